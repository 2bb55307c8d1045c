package tql_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"example.org/tql"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

var dlSeeds = flag.Uint64("dl-seeds", 3, "how many random graphs owl-dl and owl-rl are compared on")

func dlFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "g.trdf")
	const prefixes = "@prefix : <urn:x:> . @prefix owl: <" + rdf.NamespaceOWL + "> . @prefix rdfs: <" + rdf.NamespaceRDFS +
		"> . @prefix rdf: <" + rdf.NamespaceRDF + "> . @prefix xsd: <" + rdf.NamespaceXSD + "> .\n"
	testkit.Must(t, os.WriteFile(path, []byte(prefixes+text), 0o600))
	return path
}

func dlGraph(t *testing.T, regime rules.Regime, text string) *tql.Graph {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	g, err := tql.LoadGraph(ctx, []string{dlFile(t, text)}, tql.GraphOptions{Regime: regime})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return g
}

// dlAnswers returns the matches of a block, each as its values and then a maximal period.
func dlAnswers(t *testing.T, g *tql.Graph, block, filter string) (rows []string) {
	t.Helper()
	q, err := g.Prepare(tql.File{Name: "q", Text: "SELECT ?x ?y ?from ?to { {" + block + "} MAXINT [?from, ?to] " + filter + "}"})
	testkit.Must(t, err)
	testkit.Must(t, q.Select(t.Context(), func(solution []*rdf.Term) error {
		var row []string
		for _, term := range solution {
			if term != nil {
				row = append(row, strings.NewReplacer("urn:x:", "", rdf.NamespaceOWL, "").Replace(term.Text))
			}
		}
		rows = append(rows, strings.Join(row, " "))
		return nil
	}))
	slices.Sort(rows)
	return rows
}

func dlInconsistent(t *testing.T, g *tql.Graph) (when timeline.Set) {
	t.Helper()
	all, err := g.Contradictions(t.Context())
	testkit.Must(t, err)
	for _, c := range all {
		when = when.Union(c.When)
	}
	return when
}

func TestDLReasonsByCases(t *testing.T) {
	testkit.NeedKonclude(t)
	const text = `:Staff rdfs:subClassOf [ owl:unionOf (:Teacher :Clerk) ] . :Clerk owl:disjointWith :Abroad .
		:ann a :Staff [1, 10] , :Abroad [4, 6] , :Abroad [7, 8] , :Abroad [10, 20] .`
	if diff := cmp.Diff([]string{"ann 10 10", "ann 4 8"}, dlAnswers(t, dlGraph(t, rules.OWLDL, text), "?x a :Teacher", "")); diff != "" {
		t.Error(diff)
	}
	if got := dlAnswers(t, dlGraph(t, rules.OWLRL, text), "?x a :Teacher", ""); got != nil {
		t.Errorf("owl-rl found %v", got)
	}
}

func TestDLAnswers(t *testing.T) {
	testkit.NeedKonclude(t)
	for _, c := range []struct{ name, graph, block, want string }{
		{"classes of an individual", `:A rdfs:subClassOf :B [2, 3] . :a a :A [1, 5] .`, ":a a ?x", "A 1 5; B 2 3; Thing -INF INF"},
		{"an axiom counts while it is whole", `_:r owl:onProperty :p [1, 5] ; owl:someValuesFrom :B [3, 9] ; rdfs:subClassOf :C . :a :p :b . :b a :B .`,
			"?x a :C", "a 3 5"},
		{"a lapsed facet does not widen its range", `[ owl:onProperty :age ; owl:someValuesFrom [ owl:onDatatype xsd:integer ;
			owl:withRestrictions (_:least [ xsd:maxInclusive 19 ]) ] ] rdfs:subClassOf :Teen . _:least xsd:minInclusive 13 [1, 2] . :a :age 15 . :b :age 3 .`,
			"?x a :Teen", "a 1 2"},
		{"a blank node is rigid", `:a :p _:b [1, 4] . _:b a :A [1, 2] , :B [3, 4] . :A rdfs:subClassOf :C . :B rdfs:subClassOf :C .`, "?x :p [ a :C ]", "a 1 4"},
		{"no variable binds to an unnamed individual", `:a a [ owl:onProperty :p ; owl:someValuesFrom :B ] .`, "?x :p ?y", ""},
		{"a property by cases", `:a a [ owl:unionOf ([ owl:onProperty :p ; owl:hasValue :b ] [ owl:onProperty :q ; owl:hasValue :b ]) ] .
			:p rdfs:subPropertyOf :r . :q rdfs:subPropertyOf :r [1, 2] .`, "?x :r ?y", "a b 1 2"},
		{"a value by cases", `:a a [ owl:oneOf (:b :c) ] . :b :d "v" . :c :e "v" [1, 2] . :e rdfs:subPropertyOf :d .`, "?x :d ?y", "a v 1 2; b v -INF INF; c v 1 2"},
		{"equality by cases", `:a a [ owl:oneOf (:b :c) ] ; owl:differentFrom :c [1, 2] .`, ":a owl:sameAs ?x", "a -INF INF; b 1 2"},
		{"a date is a value", `:a :born "2001-02-03"^^xsd:date [1, 2] . :born rdfs:domain :P .`, "?x a :P ; :born ?y", "a 2001-02-03 1 2"},
		{"subsumption", `:A rdfs:subClassOf [ owl:unionOf (:B :C) ] . :B rdfs:subClassOf :C [1, 2] . :A owl:disjointWith :C [2, 3] .`, ":A rdfs:subClassOf ?x",
			"A -INF INF; B 2 3; C 1 2; Nothing 2 2; Thing -INF INF"},
		{"equivalence", `:A rdfs:subClassOf :B . :B rdfs:subClassOf :A [1, 2] .`, ":A owl:equivalentClass ?x", "A -INF INF; B 1 2"},
		{"Konclude's short cuts never end", `:t a owl:TransitiveProperty . :r rdfs:domain :D . :q a owl:FunctionalProperty . :c a :C .
			:a :q :d ; :p :d . :b :q :b . :d :p :b . :e :r :b ; :p :b .`, "?x a :D", "e -INF INF"},
		{"annotations", `:A rdfs:label "one" [1, 2] .`, "?x rdfs:label ?y", "A one 1 2"},
		{"an inconsistent stretch has what is stated", `:A rdfs:subClassOf :B ; owl:disjointWith :C . :a a :A [1, 5] , :C [3] .`, ":a a ?x",
			"A 1 5; B 1 2; B 4 5; C 3 3; Thing -INF 2; Thing 4 INF"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			if got := strings.Join(dlAnswers(t, dlGraph(t, rules.OWLDL, c.graph), c.block, ""), "; "); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

// Konclude misses several of these with its own settings.
func TestDLContradictions(t *testing.T) {
	testkit.NeedKonclude(t)
	for _, text := range []string{
		`:p a owl:AsymmetricProperty . :a :p :b . :b :p :a [3, 4] .`,
		`:p a owl:IrreflexiveProperty . :a :p :a [3, 4] .`,
		`:p owl:propertyDisjointWith :q . :a :p :b ; :q :b [3, 4] .`,
		`:a owl:differentFrom :a [3, 4] .`,
		`:d a owl:FunctionalProperty . :a :d 1 , 1.0 , 2 [3, 4] .`,
		`:d a owl:FunctionalProperty . :a :d true , "1"^^xsd:boolean , "0"^^xsd:boolean [3, 4] .`,
		`:d rdfs:range xsd:integer . :a :d 1 , "a \"b\" \\" [3, 4] .`,
	} {
		if got := dlInconsistent(t, dlGraph(t, rules.OWLDL, text)); !slices.Equal(got, timeline.Set{{From: 3, To: 4}}) {
			t.Errorf("%s: inconsistent in %v", text, got)
		}
	}
}

func TestDLRefusesAxioms(t *testing.T) {
	testkit.NeedKonclude(t)
	for text, want := range map[string]string{
		`:A owl:hasKey (:p) .`: "does not decide keys",
		`:p a owl:TransitiveProperty ; rdfs:subPropertyOf :q . :q a owl:FunctionalProperty .`:        "needs a simple property",
		`:p owl:propertyChainAxiom (:q :p :q) .`:                                                     "chain depends on",
		`:p a owl:ObjectProperty , owl:DatatypeProperty .`:                                           "both an object property and a data property",
		`:d owl:propertyDisjointWith :e . :a :d 1 .`:                                                 "disjoint data properties",
		`:p rdfs:subPropertyOf owl:topObjectProperty .`:                                              "owl:topObjectProperty",
		`:d rdfs:range [ owl:onDatatype xsd:string ; owl:withRestrictions ([ xsd:pattern "a" ]) ] .`: "the facet xsd:pattern",
		`:a a [ owl:onProperty :p ; owl:minCardinality 1 ; owl:maxCardinality 2 ] .`:                 "the same part of this expression",
	} {
		_, err := tql.LoadGraph(t.Context(), []string{dlFile(t, text)}, tql.GraphOptions{Regime: rules.OWLDL})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "g.trdf:2") {
			t.Errorf("%s: got %v, want %q with its place", text, err, want)
		}
	}
}

func TestDLStopsTheReasoner(t *testing.T) {
	reasoner := filepath.Join(t.TempDir(), "stuck")
	testkit.Must(t, os.WriteFile(reasoner, []byte("#!/bin/sh\nexec sleep 600\n"), 0o700))
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	_, err := tql.LoadGraph(ctx, []string{dlFile(t, ":a a :A .")}, tql.GraphOptions{Regime: rules.OWLDL, Reasoner: reasoner})
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

// randomRL draws a graph in OWL 2 RL, whose rules give all the assertions that follow. Only :t is not simple.
func randomRL(seed uint64) string {
	r := rand.New(rand.NewPCG(seed, 0))
	pick := func(among ...string) string { return among[r.IntN(len(among))] }
	var b strings.Builder
	add := func(count int, shapes ...string) {
		for range count {
			for word := range strings.FieldsSeq(pick(shapes...)) {
				if among, open := map[string]string{"C": ":A :B :C :D", "P": ":p :q :r", "T": ":p :q :r :t", "I": ":a :b :c :d :e", "D": ":u :v", "L": `"x" "y"`}[word]; open {
					word = pick(strings.Fields(among)...)
				}
				b.WriteString(word + " ")
			}
			b.WriteString(pick("", "", "[1, 2]", "[2, +inf]") + " .\n")
		}
	}
	add(7, "C rdfs:subClassOf C", "P rdfs:subPropertyOf T", "T rdfs:domain C", "T rdfs:range C", "P owl:inverseOf P", "T a owl:SymmetricProperty",
		":t a owl:TransitiveProperty", ":t owl:propertyChainAxiom ( P P )", "P a owl:FunctionalProperty", "P a owl:InverseFunctionalProperty",
		"[ owl:intersectionOf ( C C ) ] rdfs:subClassOf C", "[ owl:unionOf ( C C ) ] rdfs:subClassOf C",
		"[ owl:onProperty T ; owl:someValuesFrom C ] rdfs:subClassOf C", "C rdfs:subClassOf [ owl:onProperty T ; owl:allValuesFrom C ]",
		"C rdfs:subClassOf [ owl:onProperty T ; owl:hasValue I ]", "[ owl:onProperty T ; owl:hasValue I ] rdfs:subClassOf C",
		`C rdfs:subClassOf [ owl:onProperty P ; owl:maxCardinality "1"^^xsd:nonNegativeInteger ]`, ":u rdfs:subPropertyOf :v", "D rdfs:domain C")
	add(r.IntN(2), ":A owl:disjointWith :B", "P a owl:AsymmetricProperty", "P a owl:IrreflexiveProperty", ":p owl:propertyDisjointWith :q", ":a owl:differentFrom :b")
	add(r.IntN(2), "I owl:sameAs I")
	add(10, "I a C", "I a C", "I T I", "I T I", "I T I", "I D L")
	return b.String() + ":u a owl:DatatypeProperty . :v a owl:DatatypeProperty ."
}

func TestDLAgreesWithRL(t *testing.T) {
	testkit.NeedKonclude(t)
	for seed := range *dlSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			text := randomRL(seed)
			dl, rl := dlGraph(t, rules.OWLDL, text), dlGraph(t, rules.OWLRL, text)
			broken := dlInconsistent(t, rl)
			if got := dlInconsistent(t, dl); !slices.Equal(got, broken) {
				t.Fatalf("inconsistent in %v, but under owl-rl in %v\n%s", got, broken, text)
			}
			if len(broken) > 0 {
				return
			}
			for _, block := range []string{"?x a ?y", "?x :p ?y", "?x :q ?y", "?x :r ?y", "?x :t ?y", "?x :u ?y", "?x :v ?y", "?x owl:sameAs ?y"} {
				filter := `FILTER(isIRI(?x) && (isLiteral(?y) || isIRI(?y) && STRSTARTS(STR(?y), "urn:x:")))`
				if strings.Contains(block, "sameAs") {
					filter += " FILTER(?x != ?y)"
				}
				if diff := cmp.Diff(dlAnswers(t, rl, block, filter), dlAnswers(t, dl, block, filter)); diff != "" {
					t.Errorf("%s (-rl +dl):\n%s\n%s", block, diff, text)
				}
			}
		})
	}
}
