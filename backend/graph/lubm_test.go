package graph_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/backend/rules"
	"example.org/tql/internal/sparql"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

func readLUBM(tb testing.TB, name string) (facts []fact) {
	tb.Helper()
	readFile(tb, testkit.Shared(tb, "data/lubm/"+name), timeline.Integer, func(f fact) { facts = append(facts, f) })
	return facts
}

func TestLUBM(t *testing.T) {
	g := closed(t, load(t, rules.OWLRL, ""), append(readLUBM(t, "univ-bench.owl"), readLUBM(t, "lubm1.nt.gz")...))
	read := func(format string, n int) string {
		text, err := os.ReadFile(testkit.Shared(t, fmt.Sprintf(format, n)))
		testkit.Must(t, err)
		return strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	for n := 1; n <= 14; n++ {
		query, err := sparql.Parse("query", read("data/lubm/queries/q%d.rq", n), nil, "")
		testkit.Must(t, err)
		got := []string{strings.Join(query.Variables(), "\t")}
		testkit.Must(t, query.Select(t.Context(), g.Source(timeline.Integer), func(row []rdf.Term) bool {
			var cells []string
			for _, term := range row {
				cells = append(cells, term.Text)
			}
			got = append(got, strings.Join(cells, "\t"))
			return true
		}))
		want := strings.Split(strings.TrimSpace(read("data/lubm/answers/q%d.tsv", n)), "\n")
		slices.Sort(got[1:])
		slices.Sort(want[1:])
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("query %d (-want +got):\n%s", n, diff)
		}
	}
	if found := g.Contradictions(); len(found) > 0 {
		t.Errorf("contradictions: %v", found)
	}
}
