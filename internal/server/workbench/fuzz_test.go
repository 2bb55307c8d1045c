package workbench_test

import (
	"encoding/json"
	"net/http"
	"testing"

	"example.org/tql"
	"example.org/tql/internal/testkit"
)

// FuzzRow checks that any row sent back for an explanation gets a reply or a refusal.
func FuzzRow(f *testing.F) {
	g, err := tql.LoadGraph(f.Context(), []string{example("museum/museum.trdf")}, tql.GraphOptions{})
	testkit.Must(f, err)
	overGraph, err := g.Handler(tql.ServeOptions{})
	testkit.Must(f, err)
	questions := map[string]http.Handler{
		"q(?x, [?t]) :- Grounded(?x, ?t).":                 fleet(f, tql.ServeOptions{}),
		"SELECT ?s ?a ?b { { ?s ?p ?o } MAXINT [?a, ?b] }": overGraph,
	}
	f.Add(`[{"text":"D-ABCD","term":{"text":"D-ABCD"}},{"instant":"19814"},{"instant":"19843"}]`)
	f.Add(`[{"term":{"kind":9}},{"instant":"9223372036854775806"},{"instant":"-9223372036854775807"}]`)
	f.Add(`[{},{"term":{"kind":1,"text":"e:a"}},{}]`)
	f.Fuzz(func(t *testing.T, row string) {
		for query, handler := range questions {
			w := call(handler, "POST", "/api/explain", `{"text":"`+query+`","row":`+row+`}`)
			if replied := w.Code == http.StatusOK && json.Valid(w.Body.Bytes()); !replied && w.Code != http.StatusBadRequest {
				t.Errorf("%s: %d %s", query, w.Code, w.Body)
			}
		}
	})
}
