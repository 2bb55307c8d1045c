package facts_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/backend/facts"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

func inABox(t *testing.T, content string) []string {
	t.Helper()
	return transcript(t, func(prefixes rdf.Prefixes, add func(facts.Fact) error) error {
		return facts.ReadABox("f", strings.NewReader(content), prefixes, add)
	})
}

// aboxCases maps each file to its one fact or its one problem.
var aboxCases = map[string]string{
	"lect(bob, e1, 3)": `lect "bob" "e1" at 3`,
	"\n # note\n\tIll ( bea , 1980 .. 1990 ) . # x": `Ill "bea" 1980..1990`,
	"A(a, -3..)":                            `A "a" -3..`,
	"A(a, ..-8).":                           `A "a" ..-8`,
	"A(a,..)":                               `A "a" ..`,
	"A(a, 8..3)":                            `A "a" 8..3`,
	"A(a, 3..3)":                            `A "a" 3..3`,
	"A(a, 2004-06..2005-01-02 09:30+01:00)": `A "a" 2004-06..2005-01-02T08:30:00Z`,
	"Größe(東京-2, -1.50e3, 1)":               `Größe "東京-2" "-1.50e3" at 1`,
	`p("O'Brien, #1)", "", 1)`:              `p "O'Brien, #1)" "" at 1`,
	`A(" a\"\\\n\u00e9\U0001F600", 1)`:      `A " a\"\\\né😀" at 1`,
	`p("chat"@FR-ca, "4"^^<t#(a,b)>, 1)`:    `p "chat"@fr-ca "4"^^t#(a,b) at 1`,
	`A("a"^^xsd:string, 1)`:                 `A "a" at 1`,
	"<e#p>(ex:a/b.c, <e,(x)>, 1)":           `<e#p> <e/a/b.c> <e,(x)> at 1`,
	"prefix ex: <new#> .\nex:A(ex:a, 1)":    `<new#A> <new#a> at 1`,
	"prefix : <d/> # default\n:A(:a, 1)":    `<d/A> <d/a> at 1`,
	`A(<e\u0020\d>, 1)`:                     `A <e\u0020\u005Cd> at 1`,
	"prefix (a, 1)":                         `prefix "a" at 1`,

	"A(a)":                      "1:3 this fact has no time",
	"A(42)":                     "1:3 this fact has no time",
	"p(é, b)":                   "1:6 this fact has no time",
	`A(a, "2004")`:              "1:6 this fact has no time",
	"A(1..2)":                   "1:3 this fact has no individual",
	"A()":                       "1:3 expected an individual or a time",
	"A(a, )":                    "1:6 expected an individual or a time",
	"A(a, 1":                    "1:7 expected a comma or a closing parenthesis",
	"A(a, 1) B(a, 1)":           "1:9 expected the end of the line",
	"A -> B":                    "1:1 expected a fact",
	"is a(a, 1)":                `1:1 "is a" is not the name of a concept or a role`,
	"p(a, b, 1, 2)":             "1:9 this fact has 3 individuals, but a concept takes one and a role two",
	"A(a, 2001..2001-02-30)":    "1:12 the calendar has no 2001-02-30",
	"A(a, 4000000000000000001)": "1:6 the time 4000000000000000001 is beyond the limit of ±4000000000000000000 on instants",
	"A(a b, 1)":                 `1:3 "a b" is not an individual`,
	"A(?x, 1)":                  `1:3 "?x" is not an individual`,
	"A(<a b>, 1)":               `1:3 "<a b>" is not an individual`,
	"A(no:a, 1)":                "1:3 the prefix no: is not declared",
	`A("a, 1)`:                  "1:3 this string has no closing quote",
	`A("C:\dir", 1)`:            `1:6 \d does not start a valid escape`,
	`A("\ud800", 1)`:            `1:4 \u does not start a valid escape`,
	`p("a" b, 1)`:               `1:3 unexpected "b" after a string`,
	`A("a"@1, 1)`:               `1:3 "1" is not a language tag`,
	`A("a"^^int, 1)`:            `1:3 "int" is not a datatype`,
	"prefix ex <e>":             "1:1 this does not declare a prefix",
}

func TestABox(t *testing.T) {
	for content, want := range aboxCases {
		if diff := cmp.Diff([]string{want}, inABox(t, content)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", content, diff)
		}
	}
}

func TestAFactWithNoTimeSaysHowToWriteAlways(t *testing.T) {
	const want = "f:1:11: error: this fact has no time\n    lect(bob, e1)\n              ^\n" +
		"  help: a fact ends with its time: 3, 2004-06-01, 3..8, 3.. or ..8; write `..` for always"
	if diff := cmp.Diff(want, facts.ReadABox("f", strings.NewReader("lect(bob, e1)"), nil, nil).Error()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func FuzzABox(f *testing.F) {
	for content := range aboxCases {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if !strings.HasPrefix(content, "\x1f") { // Damaged gzip has errors with no help.
			inABox(t, content)
			checkReadsBack(t, content)
		}
	})
}

// checkReadsBack spells each fact as explanations do, and requires it to read as the same fact.
func checkReadsBack(t *testing.T, content string) {
	_ = facts.ReadABox("f", strings.NewReader(content), inherited(), func(f facts.Fact) error { // Bad facts are not printed.
		unit := f.Spelling()
		period, err := f.In(unit)
		// A zone can push the last year that can be read into one that cannot.
		if err != nil || strings.Contains(unit.FormatPeriod(period), "1000000-") {
			period = timeline.Always()
		}
		printed := (&tbox.TBox{}).FormatName(f.Name) + "("
		for _, term := range f.Terms {
			printed += ucq.Term{Constant: term}.String() + ", "
		}
		printed += unit.FormatPeriod(period) + ")"
		var again facts.Fact
		err = facts.ReadABox("f", strings.NewReader(printed), nil, func(f facts.Fact) error { again = f; return nil })
		if read, _ := again.In(unit); err != nil || again.Name != f.Name || !slices.Equal(again.Terms, f.Terms) || read != period {
			t.Errorf("%s is printed as %s, which reads as %s, %v", spell(f), printed, spell(again), err)
		}
		return nil
	})
}

func BenchmarkABox(b *testing.B) {
	content := strings.Repeat("lect(bob, e1, 1980..1990)\n", 100_000)
	b.SetBytes(int64(len(content)))
	for b.Loop() {
		if err := facts.ReadABox("f", strings.NewReader(content), nil, func(facts.Fact) error { return nil }); err != nil {
			b.Fatal(err)
		}
	}
}
