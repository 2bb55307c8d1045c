package catalog_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"example.org/tql"
	"example.org/tql/internal/testkit"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
)

// FuzzCatalog checks that a catalog reads back as it is saved, and that rewriting takes it or says why not.
func FuzzCatalog(f *testing.F) {
	f.Add(`{"version":1,"dialect":"sqlite","sources":{"t":{"columns":[{"name":"id","type":"integer","notNull":true},{"name":"at","type":"integer"}],
		"table":{"name":["t"],"keys":[["id"]],"indexes":[["id","at"]]},"streams":[{"key":"id","time":"at","long":true}]}}}`)
	f.Add(`{"version":1,"dialect":"postgres","sources":{"t":{"columns":[{"name":"id"},{"name":"at"}],"table":{"keys":[[]],"indexes":[[]]},"streams":[{}]}}}`)
	f.Add(`{"version":1,"sources":{"t":null}}`)
	ontology, err := tql.ParseOntology(tql.File{Name: "t.tql", Text: "past A -> B"})
	testkit.Must(f, err)
	rewriting, err := ontology.Rewrite(tql.File{Name: "q.cq", Text: "q(?x, [?t]) :- B(?x, ?t), A(?x, ?u), ?u < ?t + 3."},
		&tql.File{Name: "m.yaml", Text: "sources:\n- table: t\n  at: at\n  facts:\n  - A({id})\n"}, tql.Options{})
	testkit.Must(f, err)
	f.Fuzz(func(t *testing.T, text string) {
		first, err := catalog.Parse("c.json", text)
		if err != nil {
			return
		}
		saved, err := json.Marshal(first)
		testkit.Must(t, err)
		second, err := catalog.Parse("c.json", string(saved))
		if diff := cmp.Diff(first, second, cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("%v (-first +second):\n%s", err, diff)
		}
		if _, err := rewriting.SQL(t.Context(), tql.SQLOptions{Catalog: &tql.File{Name: "c.json", Text: text}}); err != nil && tql.Diagnostics(err) == nil {
			t.Errorf("not a diagnostic: %v", err)
		}
	})
}

// FuzzSelection checks that the parts of a selection make the same selection again.
func FuzzSelection(f *testing.F) {
	f.Add("select a, \"b c\" from main.`t` where a = 'x'\n")
	f.Add("SELECT * FROM t WHERE a = 1 ORDER BY a")
	f.Fuzz(func(t *testing.T, sql string) {
		first, ok := catalog.SelectionOf(&mapping.Source{SQL: sql})
		if !ok {
			return
		}
		rebuilt := "SELECT * FROM " + first.From
		if first.Where != "" {
			rebuilt += " WHERE " + first.Where
		}
		second, _ := catalog.SelectionOf(&mapping.Source{SQL: rebuilt})
		if diff := cmp.Diff(first, second); diff != "" || !strings.Contains(sql, first.Where) {
			t.Errorf("(-first +second):\n%s", diff)
		}
	})
}
