package tql

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/random"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

func sparqlRows(t *testing.T, q *SPARQL) (rows [][]service.Value) {
	t.Helper()
	switch q.Form() {
	case FormAsk:
		yes, err := q.Ask(t.Context())
		if testkit.Must(t, err); yes {
			rows = append(rows, []service.Value{{}})
		}
	case FormConstruct:
		testkit.Must(t, q.Construct(t.Context(), func(made rdf.Triple, p timeline.Period) error {
			rows = append(rows, []service.Value{{Term: &made.Subject}, {Term: &made.Predicate}, {Term: &made.Object}, {Instant: &p.From}, {Instant: &p.To}})
			return nil
		}))
	default:
		testkit.Must(t, q.Select(t.Context(), func(solution []*rdf.Term) error {
			row := make([]service.Value, len(solution))
			for i, term := range solution {
				if term != nil {
					row[i].Term = new(*term)
				}
			}
			rows = append(rows, row)
			return nil
		}))
	}
	return rows
}

// explainAll explains all the rows of a query at once.
func explainAll(t *testing.T, q *SPARQL) string {
	t.Helper()
	rows := sparqlRows(t, q)
	explanations, errs := make([]*service.Explanation, len(rows)), make([]error, len(rows))
	var all sync.WaitGroup
	for i, row := range rows {
		all.Go(func() { explanations[i], errs[i] = q.why(t.Context(), row) })
	}
	all.Wait()
	var outlines []string
	for i, e := range explanations {
		testkit.Must(t, errs[i])
		outlines = append(outlines, strings.TrimSpace(outlineOf(t, e))+"\n\n")
	}
	slices.Sort(outlines)
	return strings.Join(outlines, "")
}

func TestWhyOverTheMuseum(t *testing.T) {
	paths, options, dsn := []string{"examples/museum/museum.trdf"}, GraphOptions{Regime: rules.OWLRL}, filepath.Join(t.TempDir(), "store.db")
	text, err := os.ReadFile("examples/museum/east-wing.rq")
	testkit.Must(t, err)
	_, err = LoadStore(t.Context(), dsn, paths, options)
	testkit.Must(t, err)
	stored, err := OpenStore(t.Context(), dsn)
	testkit.Must(t, err)
	loaded, err := LoadGraph(t.Context(), paths, options)
	testkit.Must(t, err)
	for _, g := range []*Graph{loaded, stored} {
		q, err := g.Prepare(File{Name: "query", Text: string(text)})
		testkit.Must(t, err)
		compareWithFile(t, "testdata/why/museum.golden", explainAll(t, q))
		testkit.Must(t, g.Close())
	}
}

const whyGraph = `@prefix : <http://example.org/> .
:Parent owl:intersectionOf (:Adult :Carer) .
:ann a :Adult [1, 9], :Carer [3, 12] ; :worksFor :big [1, 9], :small [3, 5] ; :age 40 .
:bob :worksFor :small [6, 7] ; :age 30 .
:big :size 900 . :small :size 4 .`

func TestWhyShowsARealSolution(t *testing.T) {
	g, err := LoadGraph(t.Context(), whyFile(t, "graph.trdf", whyGraph), GraphOptions{Regime: rules.OWLRL})
	testkit.Must(t, err)
	kb := whyBase(t, whyAxioms, whyFacts+"leads(bob, red, 1..9)\nleads(bob, blue, 3..4)\n")
	var got strings.Builder
	record := func(text string, q *SPARQL, err error) {
		testkit.Must(t, err)
		fmt.Fprintf(&got, "# %s\n%s", text, explainAll(t, q))
	}
	for _, text := range []string{
		"ASK { { :ann a :Parent } AT 4 }",
		"SELECT ?x { ?x :worksFor ?c . { ?c :size ?n } FILTER(?n < 10 && ?x = :ann) }",
		"SELECT ?a ?b { { :ann :worksFor [] } MAXINT [?a, ?b] }",
		"SELECT ?x ?c { ?x :age [] OPTIONAL { { ?x :worksFor ?c } AT 2 } }",
		"SELECT ?x { { ?x a :Adult } UNION { ?x :age 30 } MINUS { ?x a :Carer } }",
		"SELECT (COUNT(?x) AS ?n) { ?x :worksFor ?c } GROUP BY ?c HAVING (COUNT(?x) > 1)",
		"SELECT ?x { { SELECT ?x { ?x :age ?n } ORDER BY ?n LIMIT 1 } FILTER EXISTS { ?x :worksFor :small } }",
		"CONSTRUCT { :small a :Staffed [?a, ?b] } WHERE { { ?x :worksFor :small } MAXINT [?a, ?b] }",
	} {
		q, err := g.Prepare(File{Name: "query", Text: text})
		record(text, q, err)
	}
	for _, text := range []string{
		"SELECT ?x ?a ?b { { ?x :leads [] } MAXINT [?a, ?b] }",
		"SELECT ?x { { ?x a :Manager } MAXTIME ?t . { ?x a :Staff ; :leads ?team } AT ?t }",
		"SELECT ?class { { :ann a ?class } OCCURS [6, 20] }",
	} {
		q, err := kb.PrepareSPARQL(File{Name: "query", Text: text}, AnswerOptions{})
		record(text, q, err)
	}
	compareWithFile(t, "testdata/why/solutions.golden", got.String())
}

func TestWhyRandomSolutionsFollowFromTheCitedFacts(t *testing.T) {
	queries := []string{
		"SELECT ?x ?a ?b { { ?x :p [] } MAXINT [?a, ?b] }",
		"SELECT ?x ?y { { ?x :p ?y . ?y a :A } OCCURS [0, 9] }",
		"SELECT ?x { { ?x a :B } MINTIME ?t . { ?x :p [ :p [] ] } AT ?t }",
		"SELECT ?x ?c { { ?x a ?c } DURING [2, 3] }",
		"ASK { [] :p [ a :B ] }",
	}
	explained := 0
	for seed := range *whyCases / 2 {
		c, text := random.Draw(seed), queries[seed%uint64(len(queries))]
		q, err := whyBase(t, c.TBox, c.ABox()).PrepareSPARQL(File{Name: "query", Text: text}, AnswerOptions{NoCheck: true})
		testkit.Must(t, err)
		for _, row := range sparqlRows(t, q) {
			e, err := q.why(t.Context(), row)
			if explained++; err != nil {
				t.Fatalf("seed %d, %s: %v\n%s", seed, text, err, c)
			}
			cited := whyBase(t, random.Declarations+reasonsBy(e, service.ByAxiom), reasonsBy(e, service.ByFact))
			for _, s := range e.Steps {
				if s.By != service.ByAxiom || strings.Contains(s.Claim, "*") {
					continue
				}
				if _, err := cited.Explain(t.Context(), File{Text: s.Claim}, ExplainOptions{NoCheck: true}); err != nil {
					t.Fatalf("seed %d: %v\n%s", seed, err, outlineOf(t, e))
				}
			}
		}
	}
	if t.Log(explained, "solutions"); explained < int(*whyCases)/4 {
		t.Error("too few cases have solutions")
	}
}

func reasonsBy(e *service.Explanation, by service.Ground) (lines string) {
	for _, s := range e.Steps {
		if s.By == by {
			lines += s.Reason + "\n"
		}
	}
	return lines
}

func TestWhyRefusesWhatIsNoSolution(t *testing.T) {
	g, err := LoadGraph(t.Context(), whyFile(t, "graph.trdf", whyGraph), GraphOptions{})
	testkit.Must(t, err)
	iri := func(name string) service.Value {
		return service.Value{Term: new(rdf.NewIRI("http://example.org/" + name))}
	}
	at := func(t timeline.Instant) service.Value { return service.Value{Instant: &t} }
	const construct = "CONSTRUCT { ?x :has :job [?a, ?b] } WHERE { { ?x :worksFor [] } MAXINT [?a, ?b] }"
	for _, c := range []struct {
		query string
		row   []service.Value
		want  diag.Code
	}{
		{"SELECT ?x { ?x :age ?n }", nil, "bad-row"},
		{"SELECT ?x { ?x :age ?n }", []service.Value{{}}, "not-an-answer"},
		{"SELECT ?x { ?x :age ?n }", []service.Value{{Term: &rdf.Term{Kind: 77}}}, "not-an-answer"},
		{"SELECT ?x { ?x :age ?n FILTER(?n > 35) }", []service.Value{iri("bob")}, "not-an-answer"},
		{"SELECT ?x { ?x :age ?n } ORDER BY ?n LIMIT 1", []service.Value{iri("ann")}, "not-an-answer"},
		{"SELECT ?x ?c { ?x :age [] OPTIONAL { ?x :worksFor ?c } }", []service.Value{iri("ann"), {}}, "not-an-answer"},
		{"ASK { :bob a :Adult }", []service.Value{{}}, "not-an-answer"},
		{construct, []service.Value{iri("ann"), iri("has"), iri("job"), at(3), at(5)}, "not-an-answer"},
		{construct, []service.Value{iri("ann"), iri("has"), {}, at(1), at(9)}, "bad-row"},
	} {
		q, err := g.Prepare(File{Name: "query", Text: c.query})
		testkit.Must(t, err)
		if e, err := q.why(t.Context(), c.row); codeOf(err) != c.want {
			t.Errorf("%s with %v: got %v and %v, want %s", c.query, c.row, e, err, c.want)
		}
	}
	dense, err := LoadGraph(t.Context(), whyFile(t, "graph.trdf", whyGraph), GraphOptions{Dense: true})
	testkit.Must(t, err)
	q, err := dense.Prepare(File{Name: "query", Text: "ASK { :ann :age 40 }"})
	testkit.Must(t, err)
	if _, err := q.why(t.Context(), []service.Value{{}}); codeOf(err) != "unsupported" {
		t.Errorf("in dense time got %v", err)
	}
}

func compareWithFile(t *testing.T, path, got string) {
	t.Helper()
	want, err := os.ReadFile(path)
	if err != nil || got != string(want) {
		t.Errorf("%s (%v) differs from:\n%s", path, err, got)
	}
}
