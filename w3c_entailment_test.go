package tql_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/tql"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/w3c"
	"example.org/tql/rdf"
	"example.org/tql/rdf/rdfio"
)

// An entailmentCase asks whether a premise entails a conclusion or, if there is none, is inconsistent.
type entailmentCase struct {
	premise, conclusion string
	regime              rules.Regime
	want                bool
}

func (c entailmentCase) verdict(t *testing.T) bool {
	t.Helper()
	options := tql.GraphOptions{Regime: c.regime}
	if c.conclusion != "" {
		entailment, err := tql.Entails(t.Context(), c.premise, c.conclusion, options)
		testkit.Must(t, err)
		return entailment.Entailed
	}
	g, err := tql.LoadGraph(t.Context(), []string{c.premise}, options)
	testkit.Must(t, err)
	defer func() { testkit.Must(t, g.Close()) }()
	contradictions, err := g.Contradictions(t.Context())
	testkit.Must(t, err)
	return len(contradictions) > 0
}

// runEntailmentCases requires the W3C's verdict, but for the cases with a reason to be missed. Those
// must be a no in the place of a yes, so that no reason can excuse a yes that is wrong.
func runEntailmentCases(t *testing.T, cases map[string]entailmentCase, missed map[string]string) {
	if len(cases) == 0 {
		t.Fatal("the suite has no cases")
	}
	for name := range missed {
		if !cases[name].want {
			t.Errorf("%s has a reason to be missed, but is no case whose verdict is yes", name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		t.Run(name, func(t *testing.T) {
			c := cases[name]
			if c.premise == "" {
				t.Skip("it is published only in the functional syntax, which is not RDF")
			}
			switch got, reason := c.verdict(t), missed[name]; {
			case reason == "" && got != c.want:
				t.Errorf("got %t, want %t", got, c.want)
			case reason != "" && got:
				t.Errorf("it passes, though it is said to be missed because %s", reason)
			case reason != "":
				t.Skip(reason)
			}
		})
	}
}

// The regime rdfs interprets no datatype, and each of these cases needs one to be recognised.
var missedInRDFSemantics = map[string]string{
	"datatypes-non-well-formed-literal-2":              "it needs to know that flargh is no xsd:integer",
	"datatypes-range-clash":                            "it needs to know that an integer is no xsd:string",
	"datatypes-test010":                                "it needs to know that a string is no xsd:integer",
	"datatypes-semantic-equivalence-between-datatypes": "it needs the integer 10 to be the decimal 10.0",
	"datatypes-semantic-equivalence-within-type-1":     "it needs the integer 010 to be 10",
	"datatypes-semantic-equivalence-within-type-2":     "it needs the integer 10 to be 010",
	"double-infinity":                                  "it needs two doubles that overflow to be one value",
	"double-round-same":                                "it needs two doubles that round alike to be one value",
	"float-infinity":                                   "it needs two floats that overflow to be one value",
	"float-round-same":                                 "it needs two floats that round alike to be one value",
	"literal-type":                                     "it needs rdfD1, which puts a literal in its datatype",
	"rdfs-entailment-test001":                          "it needs to parse an rdf:XMLLiteral",
	"rdfs-entailment-test002":                          "it needs to know that a string is no rdf:langString",
	"xmlsch-02-whitespace-facet-2":                     "it needs to know that an xsd:int has no spaces about it",
	"xmlsch-02-whitespace-facet-4":                     "it needs to know that an xsd:int has no spaces about it",
}

func TestRDFSemantics(t *testing.T) {
	cases := map[string]entailmentCase{}
	for _, entry := range w3c.Load(t, testkit.Shared(t, "data/w3c/rdf11/rdf-mt/manifest.ttl")).Entries() {
		// RDF entailment has no regime of its own. It lies between these two, and none of its negative cases holds under rdfs.
		regime := rules.RDFS
		if entry.Get(w3c.MF+"entailmentRegime").Text == "simple" {
			regime = rules.Simple
		}
		cases[entry.Local()] = entailmentCase{entry.Get(w3c.MF + "action").Path(), entry.Get(w3c.MF + "result").Path(), regime, entry.Type() == "PositiveEntailmentTest"}
	}
	runEntailmentCases(t, cases, missedInRDFSemantics)
}

// mergedFile writes a document in RDF/XML as N-Triples, with the others if it imports any, and returns the path.
func mergedFile(t *testing.T, folder string, documents ...rdf.Term) string {
	t.Helper()
	var text strings.Builder
	source := filepath.Join(folder, "document.rdf")
	for i, document := range documents {
		testkit.Must(t, os.WriteFile(source, []byte(document.Text), 0o600))
		for _, s := range w3c.Statements(t, source, rdfio.Options{BlankPrefix: fmt.Sprintf("d%d_", i)}) {
			fmt.Fprintln(&text, s.Subject, s.Predicate, s.Object, ".")
		}
		if !strings.Contains(text.String(), rdf.NamespaceOWL+"imports>") {
			break
		}
	}
	file, err := os.CreateTemp(folder, "*.nt")
	testkit.Must(t, err)
	_, err = file.WriteString(text.String())
	testkit.Must(t, err)
	testkit.Must(t, file.Close())
	return file.Name()
}

// entailmentCases returns the questions that the chosen test cases ask, by identifier and kind.
func (s owlSuite) entailmentCases(t *testing.T, chosen func(subject rdf.Term, want bool) bool) map[string]entailmentCase {
	cases, folder := map[string]entailmentCase{}, t.TempDir()
	for subject, properties := range s {
		documents := slices.Clone(properties["rdfXmlPremiseOntology"])
		for _, imported := range properties["importedOntology"] {
			documents = append(documents, s[imported]["rdfXmlInputOntology"]...)
		}
		for _, kind := range []struct {
			name, conclusion string
			want             bool
		}{
			{"Consistency", "", false}, {"Inconsistency", "", true},
			{"NegativeEntailment", "rdfXmlNonConclusionOntology", false}, {"PositiveEntailment", "rdfXmlConclusionOntology", true},
		} {
			if !s.says(subject, "type", kind.name+"Test") || !chosen(subject, kind.want) {
				continue
			}
			c := entailmentCase{regime: rules.OWLRL, want: kind.want}
			if len(documents) > 0 {
				c.premise = mergedFile(t, folder, documents...)
			}
			if len(documents) > 0 && kind.conclusion != "" {
				c.conclusion = mergedFile(t, folder, properties[kind.conclusion][0])
			}
			cases[properties["identifier"][0].Text+"/"+kind.name] = c
		}
	}
	return cases
}

// Theorem PR1 of OWL 2 Profiles promises only assertions of named classes, of properties and of
// owl:sameAs, from a premise in the profile. None of these cases is such.
var missedInOWLRL = map[string]string{
	"DisjointClasses-001/PositiveEntailment":                      "it concludes membership of a complement that the premise does not mention",
	"DisjointClasses-003/PositiveEntailment":                      "it concludes membership of two complements that the premise does not mention",
	"New-Feature-ObjectQCR-002/PositiveEntailment":                "it concludes membership of a complement, by refuting a cardinality",
	"New-Feature-DisjointDataProperties-002/PositiveEntailment":   "it concludes owl:AllDifferent, from disjoint data properties",
	"New-Feature-DisjointObjectProperties-001/PositiveEntailment": "it concludes owl:differentFrom, from disjoint properties",
	"New-Feature-DisjointObjectProperties-002/PositiveEntailment": "it concludes owl:AllDifferent, from disjoint properties",
	"owl2-rl-rules-fp-differentFrom/PositiveEntailment":           "it concludes owl:differentFrom, from a functional property",
	"owl2-rl-rules-ifp-differentFrom/PositiveEntailment":          "it concludes owl:differentFrom, from an inverse functional property",
	"WebOnt-differentFrom-001/PositiveEntailment":                 "it concludes owl:differentFrom, which the tables do not make symmetric",
	"New-Feature-ReflexiveProperty-001/PositiveEntailment":        "its premise has owl:ReflexiveProperty, which the profile's grammar and tables lack",
	"WebOnt-I4.6-005-Direct/PositiveEntailment":                   "it concludes an annotation, which follows only because the Direct Semantics ignores it",
	"WebOnt-equivalentClass-008-Direct/PositiveEntailment":        "it concludes an annotation, which follows only because the Direct Semantics ignores it",
	"WebOnt-I5.26-010/PositiveEntailment":                         "it concludes that a restriction exists which the premise does not mention",
	"WebOnt-I5.5-005/PositiveEntailment":                          "it concludes that a union and its list exist which the premise does not mention",
	"WebOnt-I5.8-006/PositiveEntailment":                          "it concludes a range, from xsd:byte being within xsd:short",
	"WebOnt-I5.8-008/PositiveEntailment":                          "it concludes a range, from the intersection of xsd:short and xsd:unsignedInt",
	"WebOnt-I5.8-009/PositiveEntailment":                          "it concludes a range, from 0 alone being both non-negative and non-positive",
	"chain2trans1/PositiveEntailment":                             "it concludes the schema axiom owl:TransitiveProperty, from a chain",
}

func TestOWLRL(t *testing.T) {
	suite := readOWLSuite(t)
	runEntailmentCases(t, suite.entailmentCases(t, func(subject rdf.Term, _ bool) bool { return suite.says(subject, "profile", "RL") }), missedInOWLRL)
}

// Outside the profile the rules may miss what follows, but all that they derive must follow under the RDF-Based Semantics.
func TestOWLRLIsSoundOutsideTheProfile(t *testing.T) {
	suite := readOWLSuite(t)
	runEntailmentCases(t, suite.entailmentCases(t, func(subject rdf.Term, want bool) bool {
		return !want && !suite.says(subject, "profile", "RL") && suite.says(subject, "semantics", "RDF-BASED") &&
			suite[subject]["identifier"][0].Text != "FS2RDF-literals-ar" // It is not RDF/XML.
	}), nil)
}

// The suite has its clashes of values only in the functional syntax.
func TestOWLRLValueClashes(t *testing.T) {
	const functional = ":p a owl:FunctionalProperty . "
	for text, want := range map[string]bool{
		functional + `:a :p "0"^^xsd:float, "-0"^^xsd:float .`:                                  true,
		functional + `:a :p "0"^^xsd:float, "0.0"^^xsd:float .`:                                 false,
		`:a :p 0e0, -0e0 ; a [ owl:onProperty :p ; owl:maxCardinality 1 ] .`:                    true,
		functional + `:a :p 1 ; a [ owl:onProperty :p ; owl:hasValue 2 ] .`:                     true,
		functional + `:a :p 1 ; a [ owl:onProperty :p ; owl:hasValue 1.0 ] .`:                   false,
		`:p rdfs:range xsd:integer . :a a [ owl:onProperty :p ; owl:hasValue "one" ] .`:         true,
		`:p rdfs:range xsd:integer . :a a [ owl:onProperty :p ; owl:hasValue "1"^^xsd:byte ] .`: false,
	} {
		if got := (entailmentCase{premise: newCoreCase(t, rules.OWLRL, text).path, regime: rules.OWLRL}).verdict(t); got != want {
			t.Errorf("%s: inconsistent is %t", text, got)
		}
	}
}

func TestWhatHoldsOfEverything(t *testing.T) {
	for _, c := range []struct {
		regime              rules.Regime
		premise, conclusion string
		want                bool
	}{
		{rules.RDFS, "", ":x a rdfs:Resource .", true},
		{rules.Simple, "", ":x a rdfs:Resource .", false},
		{rules.RDFS, "", ":x a rdf:Property .", false},
		{rules.RDFS, "", "rdf:_7 rdfs:subPropertyOf rdfs:member .", true},
		{rules.RDFS, "", "rdf:_07 rdfs:subPropertyOf rdfs:member .", false},
		{rules.RDFS, "", "_:p a rdfs:ContainerMembershipProperty .", true},
		{rules.RDFS, ":a :p rdf:_3 [1, 2] .", ":a :p _:x [1, 2] . _:x a rdfs:ContainerMembershipProperty .", true},
		{rules.RDFS, `:a :p "v" [1, 2] .`, ":a :p _:x [1, 2] . _:x a rdfs:Resource .", true},
		{rules.RDFS, ":a :p :b [1, 2] .", ":p a rdf:Property [1, 3] .", false},
		{rules.OWLHorst, "", ":x owl:sameAs :x .", true},
		{rules.OWLRL, "", ":x owl:sameAs :x .", true},
		{rules.OWLRL, ":a :p _:b [1, 2] .", ":a :p _:x [1, 2] . _:x owl:sameAs _:x .", true},
		{rules.OWLRL, "", ":x owl:sameAs :y .", false},
	} {
		question := entailmentCase{premise: newCoreCase(t, c.regime, c.premise).path, conclusion: newCoreCase(t, c.regime, c.conclusion).path, regime: c.regime}
		if got := question.verdict(t); got != c.want {
			t.Errorf("under %s, %q entails %q is %t", c.regime, c.premise, c.conclusion, got)
		}
	}
}
