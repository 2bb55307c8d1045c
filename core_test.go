package tql_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf/trdf"
)

// A coreCase is a graph in a file, under a regime.
type coreCase struct {
	path    string
	options tql.GraphOptions
}

func newCoreCase(t *testing.T, regime rules.Regime, text string) coreCase {
	path := filepath.Join(t.TempDir(), "graph.trdf")
	testkit.Must(t, os.WriteFile(path, []byte("@prefix : <http://example.org/> .\n"+text), 0o600))
	return coreCase{path, tql.GraphOptions{Regime: regime}}
}

// normalForm returns the text of the normal form, having checked that it is lean and equivalent to the graph.
func (c coreCase) normalForm(t *testing.T) string {
	t.Helper()
	g, err := tql.LoadCore(t.Context(), []string{c.path}, c.options)
	testkit.Must(t, err)
	var text strings.Builder
	testkit.Must(t, g.Write(t.Context(), &text, tql.Selection{}, trdf.TRDF, trdf.Vocabulary{}))
	testkit.Must(t, g.Close())
	printed := newCoreCase(t, c.options.Regime, text.String()).path
	if moves, err := tql.Shrink(t.Context(), []string{printed}, tql.GraphOptions{}); moves != nil || err != nil {
		t.Errorf("the lean test of the normal form gave %v and %v", moves, err)
	}
	for _, pair := range [][2]string{{c.path, printed}, {printed, c.path}} {
		entailment, err := tql.Entails(t.Context(), pair[0], pair[1], c.options)
		if testkit.Must(t, err); !entailment.Entailed {
			t.Errorf("the normal form is not equivalent: %v fails", entailment.Failing)
		}
	}
	return text.String()
}

func TestEquivalentGraphsHaveOneNormalForm(t *testing.T) {
	for name, c := range map[string]struct{ graph, implied string }{
		"a derived type":              {":a a :C [1, 5] . :C rdfs:subClassOf :D [3, 9] .", ":a a :D [4] . _:x a :D [3, 5] ."},
		"a blank node for a literal":  {`:a :p "x" [1, 5] . :p rdfs:range :C .`, ":a :p _:x [2, 3] ."},
		"the type of a literal":       {`:a :p "x" [1, 5] . :p rdfs:range :C .`, "_:x a :C [2, 3] ."},
		"a literal of a subproperty":  {`:a :p "x" . :p rdfs:subPropertyOf :q .`, ":a :q _:x ."},
		"a blank node for a property": {":a :p :b . :p rdfs:subPropertyOf :q .", ":p rdfs:subPropertyOf _:x ."},
		"a list twice":                {":C owl:intersectionOf (:D :E) . :a a :D, :E .", ":C owl:intersectionOf (:D :E) ."},
		"a chain and a key":           {":p owl:propertyChainAxiom (:q :q :q) . :C owl:hasKey (:q) . :a a :C ; :q :a .", ":C owl:hasKey (:q) ."},
	} {
		for _, regime := range []rules.Regime{rules.RDFS, rules.OWLHorst, rules.OWLRL} {
			t.Run(name+"/"+string(regime), func(t *testing.T) {
				want := newCoreCase(t, regime, c.graph).normalForm(t)
				if diff := cmp.Diff(want, newCoreCase(t, regime, c.implied+"\n"+c.graph).normalForm(t)); diff != "" {
					t.Error(diff)
				}
			})
		}
	}
}

// The blank node is the literal, but nothing else could say that the literal is in the class.
func TestNormalFormKeepsWhatOnlyABlankNodeCanSay(t *testing.T) {
	text := newCoreCase(t, rules.OWLRL, `:p a owl:FunctionalProperty . :a :p "x", _:v . _:v a :C [1, 5] .`).normalForm(t)
	if want := "_:b1 a <http://example.org/C> [1, 5] .\n"; !strings.Contains(text, want) {
		t.Errorf("%s lacks %s", text, want)
	}
}

func TestNormalFormsOfRandomGraphs(t *testing.T) {
	subjects := []string{":a", ":p", ":q", "_:x", "_:y", "_:z"}
	objects := append([]string{`"v"`}, subjects...)
	predicates := strings.Fields(":p :p :q a rdfs:range rdfs:subClassOf rdfs:subPropertyOf")
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		pick := func(from []string) string { return from[random.IntN(len(from))] }
		var text string
		for range 2 + random.IntN(5) {
			text += fmt.Sprintf("%s %s %s [%d, %d] .\n", pick(subjects), pick(predicates), pick(objects), random.IntN(2), 2+random.IntN(2))
		}
		regime := []rules.Regime{rules.RDFS, rules.OWLRL}[seed%2]
		first := newCoreCase(t, regime, text).normalForm(t)
		if diff := cmp.Diff(first, newCoreCase(t, regime, first+text).normalForm(t)); diff != "" || t.Failed() {
			t.Fatalf("seed %d, under %s:\n%s%s", seed, regime, text, diff)
		}
	}
}
