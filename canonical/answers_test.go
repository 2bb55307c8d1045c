package canonical_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/canonical"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// lines turns the semicolons of a case into line ends.
func lines(text string) string { return strings.ReplaceAll(text, "; ", "\n") }

func parseTBox(t *testing.T, text string) *tbox.TBox {
	t.Helper()
	parsed, problems := tbox.Parse(tbox.File{Name: "t.tql", Text: lines(text)})
	testkit.Must(t, problems.Err())
	return parsed
}

func newModel(t *testing.T, axioms *tbox.TBox, assertions []tbox.Assertion) *canonical.Model {
	t.Helper()
	m, err := canonical.New(t.Context(), axioms.Vocabulary, axioms.Inclusions, assertions)
	testkit.Must(t, err)
	return m
}

// parseModel takes facts about words, each at an instant or over a period with a first instant.
func parseModel(t *testing.T, axioms, data string) *canonical.Model {
	t.Helper()
	var assertions []tbox.Assertion
	for line := range strings.Lines(lines(data)) {
		words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("(), \n", r) })
		a, period := tbox.Assertion{Name: tbox.Name{Text: words[0]}, Period: timeline.Always()}, words[len(words)-1]
		for _, word := range words[1 : len(words)-1] {
			a.Terms = append(a.Terms, rdf.NewString(word))
		}
		if _, _ = fmt.Sscanf(period, "%d..%d", &a.Period.From, &a.Period.To); !strings.Contains(period, "..") {
			a.Period.To = a.Period.From
		}
		assertions = append(assertions, a)
	}
	return newModel(t, parseTBox(t, axioms), assertions)
}

// answers spells each answer as its columns with spaces between them, and yes as "yes".
func answers(ctx context.Context, t *testing.T, m *canonical.Model, query string) (rows []string, err error) {
	t.Helper()
	q, err := ucq.Parse("q.cq", query, nil)
	testkit.Must(t, err)
	numbered, problems := q.Number(timeline.Integer, func(a ucq.Atom) (tbox.Name, *diag.Diagnostic) { return a.Name, nil })
	testkit.Must(t, problems.Err())
	err = m.Answers(ctx, numbered, func(tuple ucq.Tuple) bool {
		var columns []string
		for _, term := range tuple.Terms {
			columns = append(columns, term.Text)
		}
		for _, instant := range tuple.Times {
			columns = append(columns, map[bool]string{true: fmt.Sprint(instant), false: "∞"}[instant.Finite()])
		}
		if len(columns) == 0 {
			columns = []string{"yes"}
		}
		rows = append(rows, strings.Join(columns, " "))
		return true
	})
	slices.Sort(rows)
	return rows, err
}

func TestAnswers(t *testing.T) {
	const example3 = "A -> exists r; past r -> q; exists inverse q -> exists s; past q -> p; past s -> s2"
	for _, c := range []struct {
		name, axioms, data, query string
		want                      []string
	}{
		{"a billion instants", "role l; convex l", "l(a, b, 0); l(a, b, 1000000000)", "q(?x, [?t]) :- l(?x, ?y, ?t).", []string{"a 0 1000000000"}},
		{"an edge acts on the parent", example3 + "; exists p -> B", "A(a, 0)", "q([?t]) :- B(a, ?t).", []string{"2 ∞"}},
		{"a grandchild", example3, "A(a, 0)", "q(?x, [?t]) :- r(?x, ?y, 0), s2(?y, ?z, ?t).", []string{"a 2 ∞"}},
		{"a child is no answer", example3, "A(a, 0)", "q(?y) :- r(?x, ?y, ?t).", nil},
		{"one child has one birth", "A -> exists r", "A(a, 0..9)", "q() :- r(a, ?y, ?t), r(a, ?y, ?u), ?t < ?u.", nil},
		{"two children have two", "A -> exists r", "A(a, 0..9)", "q([?t]) :- r(a, ?y, ?t), r(a, ?z, ?u), ?t < ?u.", []string{"0 8"}},
		{"a child has one parent", "A -> exists r", "A(a, 0); A(b, 0)", "q(?x, ?z) :- r(?x, ?y, ?t), r(?z, ?y, ?t).", []string{"a a", "b b"}},
		{
			"two variables match one child", "A -> exists r.(exists s); past r -> p", "A(a, 0..1)",
			"q([?t]) :- r(a, ?y, ?t), p(a, ?z, 1), s(?y, ?w, ?u), s(?z, ?w, ?u).", []string{"0 0"},
		},
		{"two existentials give two children", "A -> exists r.B & exists r.C", "A(a, 0)", "q() :- B(?y, 0), C(?y, 0).", nil},
		{"a match at any depth", "A -> exists r.B; past B -> exists r.C; past C -> exists r.D", "A(a, 0)", "q([?t]) :- r(?x, ?y, ?t), D(?y, ?t).", []string{"2 ∞"}},
		{"an endless chain", "A -> exists r.A", "A(a, 3)", "q([?t]) :- r(?x, ?y, ?t), r(?y, ?z, ?t), r(?z, ?w, ?t).", []string{"3 3"}},
		{"parts compared in time", "", "A(a, 5); B(b, 3)", "q() :- A(?x, ?t), B(?y, ?u), ?t < ?u.", nil},
		{"parts joined in time", "", "A(a, 1..5); A(c, 9); B(b, 3)", "q(?x, [?t]) :- A(?x, ?t), B(?y, ?u), ?t < ?u.", []string{"a 1 2"}},
		{"instants of the data and the query", "", "A(a, 1..9); B(b, 4..)", "q(?t, ?u) :- A(a, ?t), A(a, ?u), ?t < ?u, ?u <= 6.", []string{"1 4", "1 6", "4 6"}},
		{"rules merge their periods", "", "A(a, 1..2); B(a, 3..4)", "q([?t]) :- A(a, ?t).\nq([?t]) :- B(a, ?t).", []string{"1 4"}},
		{"a loop is its own inverse", "role r, s; r & inverse r -> s", "r(a, a, 1); r(a, b, 1)", "q(?x, ?y) :- s(?x, ?y, 1).", []string{"a a"}},
		{"bottom is inert", "A -> bottom; concept B", "A(a, 1)", "q() :- B(a, 1).", nil},
		{"a child is reflexive", "reflexive k; A -> exists r", "A(a, 0)", "q(?x) :- r(?x, ?y, 0), k(?y, ?y, 7).", []string{"a"}},
		{"a value is not", "reflexive k; attribute age", "age(a, 7, 1)", "q(?x) :- k(?x, ?y, 0).", []string{"a"}},
		{"nor an anonymous value", "reflexive k; attribute age; A -> exists age", "A(a, 0)", "q() :- age(a, ?y, 0), k(?y, ?y, 0).", nil},
		{"no domain is empty", "reflexive k; exists k -> exists r.B", "", "q([?t]) :- B(?x, ?t).", []string{"∞ ∞"}},
		{"a constant denotes", "reflexive k", "A(a, 0)", "q(?x) :- A(?x, 0), k(zoe, zoe, 0).", []string{"a"}},
		{"but is no answer", "reflexive k", "A(a, 0)", "q(?x) :- k(?x, zoe, 0).", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := answers(t.Context(), t, parseModel(t, c.axioms, c.data), c.query)
			testkit.Must(t, err)
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

// complete returns the facts of the complete directed graph on n individuals.
func complete(n int) string {
	var data strings.Builder
	for i := range n * n {
		if i/n != i%n {
			fmt.Fprintf(&data, "r(a%d, a%d, 0)\n", i/n, i%n)
		}
	}
	return data.String()
}

func TestPathsDoNotMultiply(t *testing.T) {
	query := "q(?x0) :- "
	for i := range 30 {
		query += fmt.Sprintf("r(?x%d, ?x%d, 0), ", i, i+1)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	got, err := answers(ctx, t, parseModel(t, "", complete(8)), query+"B(?x30, 0).")
	if err != nil || got != nil {
		t.Errorf("got %v, %v, want no answers", got, err)
	}
}

func TestAnswersHeedTheContext(t *testing.T) {
	// No search finds quickly that 13 individuals have no clique of 14.
	var atoms []string
	for i := range 14 {
		for j := range i {
			atoms = append(atoms, fmt.Sprintf("r(?x%d, ?x%d, ?t)", i, j))
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := answers(ctx, t, parseModel(t, "", complete(13)), "q() :- "+strings.Join(atoms, ", ")+".")
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the deadline", err)
	}
}
