package sparql_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// An uncertain graph has no unknown instants, so its certain answers are its answers.
type uncertain struct {
	*graph
	asked   []pattern.Conjunction
	failure error
}

func (*uncertain) Match(context.Context, pattern.Block, func([]rdf.Term, timeline.Period) bool) error {
	return errors.New("an uncertain source was asked through Match")
}

func (u *uncertain) Certain(_ context.Context, c pattern.Conjunction, yield func([]rdf.Term) bool) error {
	u.asked = append(u.asked, c)
	seen := map[string]bool{}
	var solve func(blocks []pattern.TimedBlock, binding []rdf.Term) bool
	solve = func(blocks []pattern.TimedBlock, binding []rdf.Term) bool {
		if len(blocks) > 0 {
			b := blocks[0]
			return u.extend(b.Triples, binding, timeline.NewSet(b.Window), func(next []rdf.Term, period timeline.Period) bool {
				return b.Throughout && period != b.Window || solve(blocks[1:], next)
			})
		}
		var answer []rdf.Term
		for _, v := range c.Answer {
			answer = append(answer, binding[v])
		}
		defer clear(answer)
		key := fmt.Sprint(answer)
		repeated := seen[key]
		seen[key] = true
		return repeated || yield(answer)
	}
	solve(c.Blocks, slices.Repeat([]rdf.Term{sparql.Unbound}, c.Variables))
	return u.failure
}

// results returns the lines of a query of any form.
func results(t *testing.T, source pattern.Source, text string) (lines []string) {
	t.Helper()
	switch q := parse(t, text); q.Form() {
	case sparql.Select:
		return selectRows(t, source, text)
	case sparql.Ask:
		found, err := q.Ask(t.Context(), source)
		testkit.Must(t, err)
		return []string{fmt.Sprint(found)}
	default:
		testkit.Must(t, q.Construct(t.Context(), source, func(triple rdf.Triple, period timeline.Period) bool {
			lines = append(lines, fmt.Sprint(triple, period))
			return true
		}))
		return lines
	}
}

var conjunctiveQueries = []string{
	`SELECT ?x { ?x :p ?y }`,
	`SELECT * { ?x :p ?y . ?y :q [] } AT 3`,
	`SELECT ?z ?x ?none { {?x :p ?y} DURING [2, 4] { {?y ?r ?z} OCCURS [5, +inf] {?z :q ?x} } }`,
	`SELECT ?x { ?x :p/^:q ?x } DURING [-inf, 2]`,
	`SELECT ?x ?y { {?x :p ?y FILTER(?x != :a)} AT 4 {?y :q ?z} FILTER(?x != ?y) }`,
	`SELECT ?x ?y { ?x :p :a { ?y :q :b FILTER(!BOUND(?x)) } }`,
	`SELECT ?x ?y { ?x :p :a { ?y :q :b FILTER(?x = ?y) } }`,
	`SELECT ?x ?y { ?x :p ?y { VALUES ?x { :a UNDEF } FILTER(!BOUND(?x) || BOUND(?y)) } }`,
	`SELECT ?x ?y ?n { VALUES (?x ?n) { (:a 1) (:a 1) (UNDEF 2) (:b UNDEF) } ?x :p ?y }`,
	`SELECT ?x { ?x :p ?y } VALUES (?x ?n) { (:a 1) (:a 2) (:c 3) }`,
	`SELECT ?x (STR(?x) AS ?s) (STRLEN(?s) AS ?n) { ?x :q [] } ORDER BY DESC(?s)`,
	`SELECT DISTINCT ?x ?y { {?x ?r ?y} OCCURS [3, 6] } ORDER BY ?y DESC(?x) OFFSET 1 LIMIT 3`,
	`SELECT ?x ?y ?b { ?x :p [] BIND(BOUND(?y) AS ?b) ?y :q [] }`,
	`SELECT ?x ?y { ?x :p [] BIND(?x AS ?y) ?y :q [] }`,
	`SELECT ?x { {} AT 3 {?x :p :a} {} }`,
	`SELECT ?x { VALUES ?x { 1 2 2 } {} DURING [1, 2] }`,
	`SELECT ?x { ?x :p ?y } LIMIT 0`,
	`ASK { {?x :p ?y} AT 1 {?y :p ?x} AT 7 }`,
	`ASK { ?x :p ?y FILTER(false) }`,
	`ASK {}`,
	`CONSTRUCT { ?x :r :a [1, 2] . ?x :s ?z } { {?x :p ?y} AT 3 ?y :q ?z }`,
}

func TestCertainAnswersOfGroundDataAreItsAnswers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	pick := func(names string) string { return string(names[r.IntN(len(names))]) }
	for range 60 {
		g := &graph{}
		for range r.IntN(16) {
			period := timeline.Period{From: timeline.Instant(r.IntN(8)), To: timeline.Instant(r.IntN(8))}
			if period.Empty() {
				period.From = timeline.NegInf
			}
			g.add(triple(pick("abc"), pick("pq"), pick("abc")), period)
		}
		for _, text := range conjunctiveQueries {
			want, got := results(t, g, text), results(t, &uncertain{graph: g}, text)
			if !strings.Contains(text, "ORDER BY") {
				slices.Sort(want)
				slices.Sort(got)
			}
			if diff := cmp.Diff(slices.Compact(want), got); diff != "" {
				t.Fatalf("%s\nover %v\n(-want +got):\n%s", text, g.periods, diff)
			}
		}
	}
}

func TestAllBlocksAreAskedAtOnce(t *testing.T) {
	source := &uncertain{graph: &graph{unit: timeline.Month}}
	results(t, source, `SELECT ?z ?x { {?x ?p ?y} AT 2000 {} { {?y ?p []} DURING [2000, 2001] {?z ?p ?x} } }`)
	v := func(s, p, o int) []pattern.Triple {
		return []pattern.Triple{{{Variable: s}, {Variable: p}, {Variable: o}}}
	}
	want := []pattern.Conjunction{{Variables: 5, Answer: []int{4, 0}, Blocks: []pattern.TimedBlock{
		{Triples: v(0, 1, 2), Window: timeline.At(24000), Throughout: true},
		{Triples: v(2, 1, 3), Window: timeline.Period{From: 24000, To: 24023}, Throughout: true},
		{Triples: v(4, 1, 0), Window: timeline.Always()},
	}}}
	if diff := cmp.Diff(want, source.asked); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestAnUncertainSourceMayFail(t *testing.T) {
	source := &uncertain{graph: &graph{}, failure: errors.New("too many orderings")}
	if _, err := parse(t, `ASK { ?x :p ?y }`).Ask(t.Context(), source); !errors.Is(err, source.failure) {
		t.Errorf("got %v, want %v", err, source.failure)
	}
}

func TestRefusalsOverUnknownInstants(t *testing.T) {
	const hidden = " uses ?y, which is not returned; that"
	for text, want := range map[string]string{
		`SELECT * { {?x :p ?y} MAXINT [?f, ?t] }`:              "23 MAXINT",
		`SELECT * { {?x :p ?y} mintime 3 }`:                    "23 MINTIME",
		`SELECT * { {?x :p ?y} MAXTIME ?t }`:                   "23 MAXTIME",
		`SELECT * { VALUES ?t {1} {?x :p ?y} AT ?t }`:          "40 the time variable ?t",
		`CONSTRUCT { ?x :p :a [?y] } { ?x :p ?y }`:             "23 the time variable ?y",
		`SELECT * { ?x :p ?y OPTIONAL { ?y :p ?z } }`:          "21 OPTIONAL",
		`SELECT * { ?x :p ?y MINUS { ?y :p ?z } }`:             "21 MINUS",
		`SELECT * { {?x :p ?y} UNION {?y :p ?z} } LIMIT 0`:     "23 UNION",
		`SELECT * { ?x :p ?y FILTER NOT EXISTS {?y :p ?x} }`:   "32 EXISTS",
		`SELECT (EXISTS {?y :p ?x} AS ?e) {}`:                  "9 EXISTS",
		`SELECT (count(*) AS ?n) { ?x :p ?y }`:                 "9 an aggregate",
		`SELECT ?x { ?x :p ?y } GROUP BY ?x`:                   "24 GROUP BY",
		`SELECT * { SELECT ?x { ?x :p ?y } }`:                  "12 a subquery",
		`SELECT * { ?x :p|:q ?y }`:                             "17 the property path operator |",
		`SELECT ?x { ?x :p ?y FILTER(?y != :a) }`:              "19 a FILTER" + hidden,
		`SELECT ?x { ?x :p ?y {?x :q []} FILTER(RAND() < ?y)}`: "19 a FILTER" + hidden,
		`ASK { ?x :p ?y FILTER(?y != :a) }`:                    "13 a FILTER" + hidden,
		`SELECT ?x { ?x :p ?y } ORDER BY ?y`:                   "19 ORDER BY" + hidden,
		`SELECT ?x { ?x :p ?y } HAVING(?y)`:                    "19 HAVING" + hidden,
		`SELECT (STR(?y) AS ?s) { ?x :p ?y }`:                  "13 a computed column" + hidden,
		`SELECT ?x { ?x :p ?y VALUES ?y {:a :b} }`:             "19 VALUES" + hidden,
		`SELECT ?x { ?x :p ?y } VALUES ?y {:a :b}`:             "19 VALUES" + hidden,
		`SELECT ?z { ?x :p ?y BIND(?y AS ?z) }`:                "19 BIND" + hidden,
		`SELECT ?x { BIND(:a AS ?y) ?x :p ?y }`:                "24 BIND" + hidden,
	} {
		source := &uncertain{graph: &graph{}}
		var err error
		switch q := parse(t, text); q.Form() {
		case sparql.Select:
			err = q.Select(t.Context(), source, nil)
		case sparql.Ask:
			_, err = q.Ask(t.Context(), source)
		default:
			err = q.Construct(t.Context(), source, nil)
		}
		problem, _ := errors.AsType[diag.Diagnostic](err)
		want += " is not supported over unknown instants or in dense time"
		if got := fmt.Sprint(problem.At.Column, " ", problem.Message); got != want || problem.Help == "" || len(source.asked) > 0 {
			t.Errorf("%s\ngot  %s\nwant %s", text, got, want)
		}
	}
}
