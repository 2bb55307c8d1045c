package ucq_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/syntax/golden"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

var ignorePlaces = cmpopts.IgnoreTypes(diag.Place{})

func TestParseBuildsTree(t *testing.T) {
	inherited := rdf.Prefixes{"u": "urn:u:"}
	got, err := ucq.Parse("q.cq", `prefix v: <urn:v:>
		ask(?x, [?t]) :- u:p(?x, v:a, ?t + 1),  # a comment
			-5 < ?t <= 2004-06-01, ?x = 5.
		ask(?y, [?u]) :- A(?y, ?u)`, inherited)
	if err != nil {
		t.Fatal(err)
	}
	x, at := ucq.Term{Variable: "x"}, ucq.Time{Variable: "t"}
	want := &ucq.Query{
		Name:    "ask",
		Answers: []ucq.Answer{{Variable: "x", Sort: ucq.Individuals}, {Variable: "t", Sort: ucq.Periods}},
		Rules: []ucq.Rule{{
			Head: []ucq.Variable{"x", "t"},
			Atoms: []ucq.Atom{{
				Name:  tbox.Name{Text: "urn:u:p", IRI: true},
				Terms: []ucq.Term{x, {Constant: rdf.NewIRI("urn:v:a")}},
				Time:  ucq.Time{Variable: "t", Offset: 1},
			}},
			Comparisons: []ucq.Comparison{
				{Left: ucq.Time{Constant: timeline.Literal{Value: -5}}, Operator: ucq.Less, Right: at},
				{Left: at, Operator: ucq.LessOrEqual, Right: ucq.Time{Constant: timeline.Literal{Spelling: timeline.Day, Value: 12570}}},
			},
			Equalities: []ucq.Equality{{Left: x, Right: ucq.Term{Constant: rdf.NewString("5")}}},
		}, {
			Head:  []ucq.Variable{"y", "u"},
			Atoms: []ucq.Atom{{Name: tbox.Name{Text: "A"}, Terms: []ucq.Term{{Variable: "y"}}, Time: ucq.Time{Variable: "u"}}},
		}},
	}
	if diff := cmp.Diff(want, got, ignorePlaces); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if diff := cmp.Diff(rdf.Prefixes{"u": "urn:u:"}, inherited); diff != "" {
		t.Errorf("inherited prefixes changed:\n%s", diff)
	}
}

// spellings gives queries and how they print. An individual prints in quotes and a time without,
// so the sorts show too.
var spellings = []struct{ name, text, want string }{
	{"no answers", "q:-A(a,1).q():-B(a,1)", "q() :- A(\"a\", 1).\nq() :- B(\"a\", 1)."},
	{"less is no IRI", "q(?t):-A(?x,?t),?t<?u,?u>3,2<?t,?t>-1", "q(?t) :- A(?x, ?t), ?t < ?u, ?u > 3, 2 < ?t, ?t > -1."},
	{"offsets", "q :- A(?x, ?t-1), ?t - 1 >= -3+7, ?t=2004-06 + 0.", "q() :- A(?x, ?t - 1), ?t - 1 >= -3 + 7, ?t = 2004-06."},
	{
		"times of day", "q :- A(?x, 2004-06-01T09:30+02:00), A(?x, 2004-06-01 09:30:00.5Z-5), A(?x, -0044-03-15).",
		"q() :- A(?x, 2004-06-01T07:30:00Z), A(?x, 2004-06-01T09:30:00.500Z - 5), A(?x, -0044-03-15).",
	},
	{"numbers", "q :- p(007, -1.50, 3), p(2004-06-01, 3d, 3).", `q() :- p("007", "-1.50", 3), p("2004-06-01", "3d", 3).`},
	{
		"strings", `q :- p("O'Brien \"#\" \\\n\u00e9\u0001", "a."@EN-gb, 1), p("1"^^xsd:int, "s"^^xsd:string, 1)`,
		`q() :- p("O'Brien \"#\" \\\né\u0001", "a."@en-gb, 1), p("1"^^<http://www.w3.org/2001/XMLSchema#int>, "s", 1).`,
	},
	{"prefix on the line", "prefix : <e:#> q(?x) :- :A(?x, 1), ?x=<e:#b>", "q(?x) :- <e:#A>(?x, 1), ?x = <e:#b>."},
	{"paths after a prefix", "prefix e: <e:> q :- e:A.b(e:a/b.c, 1), p(e:/a%20:b/, ?x, 1), ?x = e:a.b.", "q() :- <e:A.b>(<e:a/b.c>, 1), p(<e:/a%20:b/>, ?x, 1), ?x = <e:a.b>."},
	{"head called prefix", "prefix(?x) :- past(?x, 1)", "prefix(?x) :- past(?x, 1)."},
	{"sorts pass along", "q(?z) :- ?z = 5, ?z = ?y, ?y = ?x, A(?x, 1)", `q(?z) :- A(?x, 1), ?z = "5", ?z = ?y, ?y = ?x.`},
	{"a constant makes an individual", "q(?y) :- A(a, 1), ?y = 5, ?y = ?z, bob = ?z", `q(?y) :- A("a", 1), ?y = "5", ?y = ?z, "bob" = ?z.`},
	{"else a time", "q([?u]) :- A(a, 1), ?u = ?v, ?v = 5", `q([?u]) :- A("a", 1), ?u = ?v, ?v = 5.`},
	{"neck on its own line", "q(?x)\n:- A(?x, 1).\nq(?y)\n:- B(?y, 1)", "q(?x) :- A(?x, 1).\nq(?y) :- B(?y, 1)."},
}

func TestParseAndFormat(t *testing.T) {
	for _, c := range spellings {
		t.Run(c.name, func(t *testing.T) {
			q, err := ucq.Parse("q.cq", c.text, nil)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(c.want+"\n", q.Format(nil)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestFormatAbbreviates(t *testing.T) {
	const text = "q(?x) :- u:p(?x, <urn:u:a/b>, 1), ?x = \"1\"^^u:int.\n"
	prefixes := rdf.Prefixes{"u": "urn:u:"}
	q, err := ucq.Parse("q.cq", text, prefixes)
	if err != nil {
		t.Fatal(err)
	}
	rule := q.Rules[0]
	got := []string{q.Format(prefixes), rule.Atoms[0].String(), rule.Equalities[0].String()}
	want := []string{text, "<urn:u:p>(?x, <urn:u:a/b>, 1)", `?x = "1"^^<urn:u:int>`}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestDiagnostics(t *testing.T) {
	golden.Check(t, "testdata/mistakes", func(text string) error {
		_, err := ucq.Parse("q.cq", text, nil)
		return err
	})
}

func TestRuleSizeLimit(t *testing.T) {
	rule := "q :- A(?x, ?t)" + strings.Repeat(", A(?x, ?t)", 497) + ", 1 < ?t < 5"
	if _, err := ucq.Parse("q.cq", rule, nil); err != nil {
		t.Errorf("500 items: %v", err)
	}
	_, err := ucq.Parse("q.cq", rule+" < 6", nil)
	if problems, _ := errors.AsType[diag.List](err); len(problems) != 1 || problems[0].Severity != diag.Limit {
		t.Errorf("501 items: got %v, want one limit", err)
	}
}

func TestParseAtom(t *testing.T) {
	const text = " p(bob, ?y, 3)."
	got, err := ucq.ParseAtom("atom", text, nil)
	at := func(column int) diag.Place { return diag.Place{File: "atom", Line: 1, Column: column, Text: text} }
	want := ucq.Atom{
		Name:  tbox.Name{Text: "p"},
		Terms: []ucq.Term{{Constant: rdf.NewString("bob")}, {Variable: "y"}},
		Time:  ucq.Time{Constant: timeline.Literal{Value: 3}, At: at(13)},
		At:    at(2),
	}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("error: %v\n(-want +got):\n%s", err, diff)
	}
	for text, want := range map[string]string{
		"": "1 syntax", "A": "2 syntax", "A(a)": "1 arity", "A(?x, ?x)": "7 mixed-sorts", "A(a, 1), B(a, 1)": "8 syntax", "1 < 2": "3 syntax",
	} {
		_, err := ucq.ParseAtom("atom", text, nil)
		if problems, _ := errors.AsType[diag.List](err); len(problems) != 1 || fmt.Sprint(problems[0].At.Column, " ", problems[0].Code) != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func BenchmarkParse(b *testing.B) {
	for _, rules := range []int{1000, 30_000} {
		text := strings.Repeat("q(?x, [?t]) :- A(?x, ?t), p(?x, ?y, ?u), r(?y, \"a\", ?v), ?t < ?u, ?u <= ?v + 3.\n", rules)
		b.Run(fmt.Sprint(rules), func(b *testing.B) {
			for b.Loop() {
				if _, err := ucq.Parse("q.cq", text, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// FuzzParse checks that every error has a place and advice, and that a query prints as text that
// reads back the same.
func FuzzParse(f *testing.F) {
	for _, c := range spellings {
		f.Add(c.text)
	}
	for _, text := range golden.Inputs(f, "testdata/mistakes") {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, err := ucq.Parse("q.cq", text, nil)
		if err != nil || !utf8.ValidString(text) {
			checkAdvice(t, err)
			return
		}
		for _, prefixes := range []rdf.Prefixes{nil, {"": "e:", "u": "urn:"}} {
			second, err := ucq.Parse("q.cq", first.Format(prefixes), prefixes)
			if diff := cmp.Diff(first, second, ignorePlaces); diff != "" {
				t.Errorf("printed as %s\nerror: %v\n(-first +second):\n%s", first.Format(prefixes), err, diff)
			}
		}
	})
}

func FuzzParseAtom(f *testing.F) {
	f.Add(`<e:p>(bob, "a"@en, 2004-06-01 + 1)`)
	f.Add("A(?x, ?t")
	f.Fuzz(func(t *testing.T, text string) {
		first, err := ucq.ParseAtom("atom", text, nil)
		if err != nil || !utf8.ValidString(text) {
			checkAdvice(t, err)
			return
		}
		second, err := ucq.ParseAtom("atom", first.String(), nil)
		if diff := cmp.Diff(first, second, ignorePlaces); diff != "" {
			t.Errorf("printed as %s\nerror: %v\n(-first +second):\n%s", first, err, diff)
		}
	})
}

func checkAdvice(t *testing.T, err error) {
	t.Helper()
	problems, _ := errors.AsType[diag.List](err)
	for _, p := range problems {
		if p.At.Line == 0 || p.At.Column == 0 || p.Help == "" {
			t.Errorf("no place or no advice: %#v", p)
		}
	}
}
