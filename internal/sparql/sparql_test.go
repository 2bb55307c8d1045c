package sparql_test

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// offices returns a graph in a unit of the calendar.
func offices(t testing.TB, unit timeline.Unit) *graph {
	g := &graph{unit: unit}
	for _, fact := range []string{
		"ann leads lab 2001-03-01 2004-06-30", "bob leads lab 2004-07-01 -", "ann leads club - 1999-12-31",
		"ann livesIn rome 2000-01-01 2002-12-31", "bob livesIn oslo - -", "lab in rome - -",
	} {
		fields, period := strings.Fields(fact), timeline.Always()
		for i, end := range []*timeline.Instant{&period.From, &period.To} {
			if literal, err := timeline.ParseLiteral(fields[3+i]); err == nil {
				covered, err := literal.In(unit)
				testkit.Must(t, err)
				*end = []timeline.Instant{covered.From, covered.To}[i]
			}
		}
		g.add(triple(fields[0], fields[1], fields[2]), period)
	}
	return g
}

var selections = map[string]string{
	`SELECT ?f ?t { {?x :leads ?y} MAXINT [?f, ?t] } ORDER BY DESC(?t)`:              "2004-07-01^date INF|2001-03-01^date 2004-06-30^date|-INF 1999-12-31^date",
	`SELECT (MIN(?f) AS ?a) (MAX(?t) AS ?b) { {?x :leads ?y} MAXINT [?f, ?t] }`:      "-INF INF",
	`SELECT (SUM(?t - ?f) AS ?d) { {:ann ?p ?y} MAXINT [?f, ?t] FILTER(?f > -INF) }`: "P2312D^dayTimeDuration",
	`SELECT ?x { {?x :leads ?y} MAXINT [?f, ?t] FILTER(?t > 2010-01-01) }`:           "bob",
	`SELECT ?x { {?x :leads :lab} AT 2004 }`:                                         "ann",
	`SELECT ?x { {?x :leads :lab} OCCURS [2004] }`:                                   "ann|bob",
	`SELECT ?x { {?x :leads :lab} DURING [2001-03, "2004-06"^^xsd:gYearMonth] }`:     "ann",
	`SELECT ?x { {?x :leads :lab} DURING [2001-03, 2004] }`:                          "",
	`SELECT ?x { {?x :leads :lab} MAXINT [2001-03, 2004-06] }`:                       "ann",
	`SELECT ?x { ?x :leads :lab } AT 2004-06-30T23:00:00-05:00`:                      "bob",
	`SELECT ?x { VALUES ?t { 2005-01-01 "soon" UNDEF INF } {?x :leads :lab} AT ?t }`: "bob",
	`SELECT ?y ?t { {?x :leads ?y FILTER(?x = :ann)} MINTIME ?t }`:                   "lab 2001-03-01^date",
	`SELECT * { {} MAXINT [?f, ?t] }`:                                                "-INF INF",
	// Triples on both sides of a filter must hold at one time; those in separate braces need not.
	`SELECT ?y { ?x :leads ?y FILTER(?x = :ann) ?x :livesIn ?z }`:                                                       "lab",
	`SELECT ?y { {?x :leads ?y} FILTER(?x = :ann) {?x :livesIn ?z} } ORDER BY ?y`:                                       "club|lab",
	`SELECT ?x ?t { {?x :leads/:in/^:livesIn ?x} MAXTIME ?t }`:                                                          "ann 2002-12-31^date",
	`SELECT ?y { :bob :leads|:livesIn ?y }`:                                                                             "lab|oslo",
	`SELECT ?y { {:ann :leads ?y} MAXTIME ?t MINUS { {:bob :leads []} OCCURS [?t, +inf] } }`:                            "",
	`SELECT ?y { {:ann :leads ?y} MAXINT [?f, ?t] MINUS {:ann :livesIn []} OCCURS [?f, ?t] }`:                           "club",
	`SELECT ?x { { SELECT (MAX(?t) AS ?end) { {?x :livesIn ?z} MAXTIME ?t } } {?x :leads ?y} AT ?end }`:                 "ann",
	`SELECT ?a ?b { {?a :leads ?y} MAXINT [?f, ?t] {?b :leads ?y} MAXINT [?g, ?u] FILTER ALLEN_MEETS(?f, ?t, ?g, ?u) }`: "ann bob",
}

func TestSelect(t *testing.T) {
	for text, want := range selections {
		if got := strings.Join(selectRows(t, offices(t, timeline.Day), text), "|"); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestTimesAreBoundInTheUnitOfTheSource(t *testing.T) {
	for unit, want := range map[timeline.Unit]string{
		timeline.Year: "2004^gYear", timeline.Month: "2004-07^gYearMonth", timeline.Day: "2004-07-01^date",
		timeline.Second: "2004-07-01T00:00:00Z^dateTime", timeline.Millisecond: "2004-07-01T00:00:00.000Z^dateTime",
	} {
		g := offices(t, unit)
		var spelt []string
		var read timeline.Set
		testkit.Must(t, parse(t, `SELECT * { {:bob :leads :lab} MAXINT [?f, ?t] }`).Select(t.Context(), g, func(row []rdf.Term) bool {
			from, _ := sparql.TimeOf(row[0], unit)
			to, _ := sparql.TimeOf(row[1], unit)
			spelt, read = append(spelt, brief(row[0]), brief(row[1])), append(read, timeline.Period{From: from, To: to})
			return true
		}))
		if diff := cmp.Diff([]string{want, "INF"}, spelt) + cmp.Diff(g.periods[triple("bob", "leads", "lab")], read); diff != "" {
			t.Errorf("%s (-want +got):\n%s", unit, diff)
		}
	}
}

func TestConstructCoalesces(t *testing.T) {
	var got []string
	q := parse(t, `CONSTRUCT { ?y :is :led [?f, ?t], :known . ?x :left ?y [?t] . ?x :is :old [1990, 1991-02] . ?x :is :lost [?f, ?none] }
		{ {?x :leads ?y} MAXINT [?f, ?t] }`)
	testkit.Must(t, q.Construct(t.Context(), offices(t, timeline.Day), func(made rdf.Triple, period timeline.Period) bool {
		got = append(got, fmt.Sprintln(brief(made.Subject), brief(made.Predicate), brief(made.Object), timeline.Day.FormatPeriod(period)))
		return true
	}))
	want := `lab is known ..
club is known ..
lab is led 2001-03-01..
ann left lab 2004-06-30
ann is old 1990-01-01..1991-02-28
bob is old 1990-01-01..1991-02-28
club is led ..1999-12-31
ann left club 1999-12-31
`
	if diff := cmp.Diff(want, strings.Join(got, "")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestDescription(t *testing.T) {
	q := parse(t, `SELECT ?a ?b ?c ?e ?f { {?x :p ?y} MAXINT [?a, ?b] OPTIONAL { {?x :p ?y} MAXINT [?c, ?d] {?x :q 2004-01-01} AT 2004-06 }
		{ SELECT * { {?x :p ?y} MAXINT [?e, ?f] } } }`)
	want := []any{sparql.Select, []string{"a", "b", "c", "e", "f"}, [][2]string{{"a", "b"}, {"e", "f"}}, timeline.Month}
	if diff := cmp.Diff(want, []any{q.Form(), q.Variables(), q.Periods(), q.Spelling()}); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestFirstAndLastTimesArePeriods(t *testing.T) {
	q := parse(t, `SELECT ?first ?last ?a ?b { {?x :p ?y} MINTIME ?first {?x :p ?y} MAXINT [?a, ?b] {?x :q ?y} AT ?a
		{?x :q ?y} MAXTIME ?last {?x :r ?y} MAXTIME ?unselected {?x :r ?y} MINTIME 3 }`)
	if diff := cmp.Diff([][2]string{{"first", "first"}, {"a", "b"}, {"last", "last"}}, q.Periods()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// The ends are more than the evaluator keeps literals for, so they displace each other.
func TestManyEndsKeepTheirOwnValues(t *testing.T) {
	const length = 3000
	var want, got []string
	for i := range length {
		want = append(want, fmt.Sprint(10*i, 10*i+1))
	}
	err := parse(t, `SELECT ?a ?b { {?x :next ?y} MAXINT [?a, ?b] } ORDER BY ?a`).Select(t.Context(), chain(length), func(row []rdf.Term) bool {
		got = append(got, row[0].Text+" "+row[1].Text)
		return true
	})
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("error %v (-want +got):\n%s", err, diff)
	}
}

// chain returns a graph in which each number is linked to the next, at the instants 10i and 10i+1.
func chain(length int) *graph {
	g := &graph{}
	for i := range length {
		g.add(triple(strconv.Itoa(i), "next", strconv.Itoa(i+1)), timeline.Period{From: timeline.Instant(10 * i), To: timeline.Instant(10*i + 1)})
	}
	return g
}

func TestWhatIsAskedOfTheSource(t *testing.T) {
	const length = 20_000
	g := chain(length)
	type work struct{ Rows, Requests, Matches int }
	for text, want := range map[string]work{
		`SELECT * { ?x :next ?y } LIMIT 3`:                                             {3, 1, 3},
		`SELECT * { ?x :next ?y OPTIONAL { ?y :next ?z } } LIMIT 3`:                    {3, 4, 6},
		`SELECT * { {?x :next ?y} OCCURS [10, 20] }`:                                   {2, 1, 2},
		`SELECT * { {:5 :next ?y} MAXTIME ?t {?x :next ?z} AT ?t }`:                    {1, 2, 2},
		`SELECT * { {?x :next ?y} {?y :next ?z} }`:                                     {length - 1, 2, 2 * length},
		`SELECT * { {?x :next ?y} {?z :next ?w} {?y :next ?z} }`:                       {length - 2, 3, 3 * length},
		`SELECT * { {?x :next ?y} MAXINT [?f, ?t] {?z :next ?w} DURING [?f, ?t] }`:     {length, 2, 2 * length},
		`SELECT * { {?x :next ?y} MAXINT [?f, ?t] {?z :next ?w} OCCURS [?f, ?t] }`:     {length, 2, 2 * length},
		`SELECT * { {?x :next ?y} MINTIME ?t { {?z :next ?w} {?x :next ?z} AT ?t } }`:  {length - 1, 3, 3 * length},
		`SELECT * { ?x :next ?y OPTIONAL { ?y :next ?z OPTIONAL { ?z :next ?w } } }`:   {length, 3, 3 * length},
		`SELECT * { ?x :next ?y FILTER NOT EXISTS { ?y :next ?z FILTER(?z != ?x) } }`:  {1, 2, 2 * length},
		`SELECT * { ?x :next ?y MINUS { ?z :next ?w } FILTER EXISTS { ?a :next ?b } }`: {length, 2, length + 1},
	} {
		g.requests, g.matches = nil, 0
		start := time.Now()
		if diff := cmp.Diff(want, work{len(selectRows(t, g, text)), len(g.requests), g.matches}); diff != "" {
			t.Errorf("%s (-want +got):\n%s", text, diff)
		}
		t.Log(time.Since(start), text)
	}
}

// A broken source fails on every request but the first.
type broken struct{ *graph }

var errBroken = errors.New("broken")

func (b broken) Match(ctx context.Context, block pattern.Block, yield func([]rdf.Term, timeline.Period) bool) error {
	if len(b.requests) == 0 {
		return b.graph.Match(ctx, block, yield)
	}
	return errBroken
}

func TestAFailureGivesNoWrongRow(t *testing.T) {
	for _, text := range []string{
		`SELECT * { ?x :next ?y OPTIONAL { ?y :next ?z } }`,
		`SELECT * { ?x :next ?y MINUS { ?y :next ?z } }`,
		`SELECT * { ?x :next ?y FILTER NOT EXISTS { ?y :next ?z } }`,
		`SELECT (COUNT(*) AS ?n) { {?x :next ?y} UNION {?y :next ?z} }`,
		`SELECT * { {?x :next ?y} UNION {?y :next ?z} } ORDER BY ?x LIMIT 1`,
	} {
		err := parse(t, text).Select(t.Context(), broken{chain(3)}, func(row []rdf.Term) bool {
			t.Errorf("%s gives %v", text, row)
			return true
		})
		if !errors.Is(err, errBroken) {
			t.Errorf("%s ends with %v", text, err)
		}
	}
}

func TestAProductHeedsTheContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	err := parse(t, `SELECT (COUNT(*) AS ?n) { {?a :next ?b} {?c :next ?d} }`).Select(ctx, chain(20_000), func([]rdf.Term) bool { return true })
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("the query ends with %v", err)
	}
}
