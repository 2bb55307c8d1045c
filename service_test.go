package tql

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/server/service"
	"example.org/tql/internal/testkit"
)

func servedRows(t *testing.T, s service.Service, text string) ([]string, error) {
	q, err := s.Prepare(text, "")
	testkit.Must(t, err)
	var rows []string
	err = q.Rows(t.Context(), func(row []service.Value) error {
		var texts []string
		for _, v := range row {
			texts = append(texts, v.Text)
		}
		rows = append(rows, strings.Join(texts, " "))
		return nil
	})
	slices.Sort(rows)
	return rows, err
}

// What is remembered is the rewriting, never an answer, a verdict on consistency, or which texts are subjects.
func TestCachedQueriesFollowTheData(t *testing.T) {
	path, db := testkit.NewDatabase(t, "CREATE TABLE f (who TEXT, whom TEXT, day INTEGER); INSERT INTO f VALUES ('a', 'b', 1)")
	o, err := ParseOntology(File{"t.tql", "role knows\nknows & inverse knows -> bottom"})
	testkit.Must(t, err)
	kb, err := o.OpenDatabase(t.Context(), path, File{"m.yaml", "sources:\n- table: f\n  at: day\n  facts:\n  - knows({who}, {whom})"}, Options{})
	testkit.Must(t, err)
	defer func() { testkit.Must(t, kb.Close()) }()
	s := kb.service(AnswerOptions{})
	queries := []string{"q(?y, [?t]) :- knows(a, ?y, ?t).", "SELECT ?y { :a :knows ?y }", "SELECT ?x { VALUES ?y { :b } ?x :knows ?y }"}
	for _, step := range []struct {
		change string
		want   [][]string
	}{
		{"SELECT 1", [][]string{{"b 1 1"}, {"b"}, nil}},
		{"INSERT INTO f VALUES ('a', 'b', 2), ('b', 'c', 2)", [][]string{{"b 1 2"}, {":b"}, {":a"}}},
		{"INSERT INTO f VALUES ('b', 'a', 2)", nil},
	} {
		_, err := db.Exec(step.change)
		testkit.Must(t, err)
		for i, query := range queries {
			got, err := servedRows(t, s, query)
			if _, refused := errors.AsType[*service.Inconsistency](err); refused != (step.want == nil) {
				t.Errorf("after %s, %s gives %v", step.change, query, err)
			} else if !refused && !cmp.Equal(step.want[i], got) {
				t.Errorf("after %s, %s gives %q, want %q", step.change, query, got, step.want[i])
			}
		}
	}
	first, _ := s.Prepare(queries[0], "")
	again, _ := s.Prepare(queries[0], "")
	if first.(servedRules).query != again.(servedRules).query {
		t.Error("the query was prepared again")
	}
}

func TestHeldSolutionsAreBounded(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.trdf")
	testkit.Must(t, os.WriteFile(path, []byte("<a:s> <a:p> 1 [1], 2 [2], 3 [3], 4 [4], 5 [5], 6 [6], 7 [7], 8 [8] ."), 0o600))
	g, err := LoadGraph(t.Context(), []string{path}, GraphOptions{})
	testkit.Must(t, err)
	s := &graphService{graph: g, maxHeld: 5, cache: newQueryCache()}
	for query, refused := range map[string]bool{
		"SELECT * { { ?s ?p ?o } MAXINT [?a, ?b] }":                                false,
		"SELECT * { { ?s ?p ?o } MAXINT [?a, ?b] } ORDER BY ?o LIMIT 2":            false,
		"SELECT (SUM(?o) AS ?n) { { ?s ?p ?o } MAXINT [?a, ?b] }":                  false,
		"SELECT * { { ?s ?p ?o } MAXINT [?a, ?b] } ORDER BY ?o":                    true,
		"SELECT DISTINCT ?o { { ?s ?p ?o } MAXINT [?a, ?b] }":                      true,
		"SELECT * { { ?s ?p ?o } MAXINT [?a, ?b] { ?s ?p ?x } AT ?a }":             true,
		"SELECT * { { ?s ?p ?o } MAXINT [?a, ?b] OPTIONAL { ?o ?p ?x } }":          true,
		"SELECT * { { ?s ?p ?o } MAXINT [?a, ?b] FILTER NOT EXISTS { ?o ?p ?x } }": true,
		"SELECT * { { ?s ?p ?o } MINTIME ?a }":                                     true,
		"SELECT ?o { { ?s ?p ?o } MAXINT [?a, ?b] } GROUP BY ?o":                   true,
		"SELECT (GROUP_CONCAT(?o) AS ?n) { { ?s ?p ?o } MAXINT [?a, ?b] }":         true,
		"CONSTRUCT { ?s ?p ?o } { { ?s ?p ?o } MAXINT [?a, ?b] }":                  true,
		"SELECT (COUNT(DISTINCT ?o) AS ?n) { { ?s ?p ?o } MAXINT [?a, ?b] }":       true,
		"SELECT * { { ?s ?p ?o } OCCURS [0, 9] }":                                  true,
	} {
		_, err := servedRows(t, s, query)
		if problems := Diagnostics(err); (len(problems) == 1 && problems[0].Severity == SeverityLimit) != refused || !refused && err != nil {
			t.Errorf("%s: %v", query, err)
		}
	}
}
