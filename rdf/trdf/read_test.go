package trdf_test

import (
	"fmt"
	"os"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

func inTRDF(content string, want ...string) reading {
	return reading{name: "f.trdf", content: "@prefix : <e:> .\n" + content, want: want}
}

func skipping(r reading) reading { r.skip = true; return r }

func with(options trdf.ReadOptions, r reading) reading { r.options = options; return r }

var trdfReadings = []reading{
	inTRDF(":a :p :b [50, 120], :c[3], :d [-inf,8]; a :A [ 9 , +inf ], rdf:List .",
		"<a> <p> <b> 50..120", "<a> <p> <c> 3", "<a> <p> <d> ..8", "<a> <rdf:type> <A> 9..", "<a> <rdf:type> <rdf:List> .."),
	inTRDF(":a :p [ :q 1 [2] ] [3, 4], [] [5] .", `_:anon1 <q> "1"^^<xsd:integer> 2`, "<a> <p> _:anon1 3..4", "<a> <p> _:anon2 5"),
	inTRDF(":a :p :b [2004-06, 2004-06-01], :b [2004-06-01 09:30+02:00], :b [1999, 2004-06-01T00:00:00.250Z].",
		"<a> <p> <b> 2004-06..2004-06-01 day", "<a> <p> <b> 2004-06-01T07:30:00Z second", "<a> <p> <b> 1999..2004-06-01T00:00:00.250Z millisecond"),
	inTRDF(`:a :p :b ["-0044"^^xsd:gYear, "2004-06-01+02:00"^^xsd:date], :b ["3"^^xsd:int, "INF"^^xsd:double] .`,
		"<a> <p> <b> -0044..2004-06-01 day", "<a> <p> <b> 3.."),
	inTRDF(":a :p :b [3, now] .", "<a> <p> <b> 3.."),
	with(trdf.ReadOptions{Now: &timeline.Literal{Value: 7}}, inTRDF(":a :p :b [3, NOW], :c [now], :d [8, now] .",
		"<a> <p> <b> 3..7", "<a> <p> <c> 7", "error 2:33 the period from 8 to now ends before it starts")),
	inTRDF(":a :p :b [now] .", "error 2:10 now has no value here, so it can only end a period"),
	inTRDF(":a :p :b [+inf, +inf] .", "error 2:10 -inf can only start a period, and +inf only end one"),
	inTRDF(":a :p :b [1, 2, 3] .", "error 2:15 expected ], but found `,`"),
	inTRDF(":a :p :b [] .", "error 2:11 expected a time, but found `]`"),
	inTRDF(":a :p [1, 2] .", "error 2:8 expected an object, but found a period"),
	inTRDF(":a :p :b [2003-02-29] .", "error 2:10 the calendar has no 2003-02-29"),
	inTRDF(`:a :p :b ["2004"^^xsd:date] .`, `error 2:10 "2004" is not an xsd:date`),
	inTRDF(`:a :p :b ["4"^^xsd:duration] .`, `error 2:10 "4"^^<xsd:duration> is not a time`),
	inTRDF(":a :p :b [3, 2004-06-01] .", "error 2:10 3 is a number, but time is in days; write a date such as 2004-06-01, a month such as 0800-12, or a year from 1000 on"),

	skipping(inTRDF(":a :p :b [1],\n  :c [3, 2];\n  :q :d .\n:z :p :b .",
		"skip 3:6 the period from 3 to 2 ends before it starts; left out the statement on lines 2 to 4", "<z> <p> <b> ..")),
	skipping(inTRDF(":a :p :b [1]\n:z :p :b .", "skip 3:1 expected a full stop, but found `:z`; left out the statement on line 2", "<z> <p> <b> ..")),
	skipping(inTRDF(":a :p :b [1, 2 .\n:z :p :b .", "skip 2:16 expected ], but found `.`; left out the statement on line 2", "<z> <p> <b> ..")),
	skipping(inTRDF(":a :p \"open .\n:z :p :b .", "skip 2:7 this string has no closing quote; left out the statement on line 2", "<z> <p> <b> ..")),
	skipping(inTRDF(":a :p <e:b c. d> . :z :p :b .", "skip 2:11 an IRI cannot have the character ' '; left out the statement on line 2", "<z> <p> <b> ..")),
	skipping(inTRDF(":a :p '''\\q .\n:in :a :string .\n''' .\n:z :p :b .",
		"skip 2:10 this escape is not valid; left out the statement on lines 2 to 4", "<z> <p> <b> ..")),
	skipping(inTRDF(":a :p\nPREFIX : <e:new>\n:z :p :b .", "skip 3:1 expected an object, but found `PREFIX`; left out the statement on line 2", "<newz> <newp> <newb> ..")),
	skipping(inTRDF("@prefix : e .\n:z :p :b .", "error 2:11 expected an IRI in angle brackets, but found `e`")),
}

var quintupleReadings = []reading{
	{name: "f.quin", content: "<e:a> <rdf:type> _:b 3 8.\n<e:a> <e:p> \"x\"@en \"1\"^^<xsd:long> +inf .\n<e:a> <e:p> \"x\" 2004-06-01 now .\n<e:a> <e:p> <e:b> .",
		want: []string{"<a> <rdf:type> _:b 3..8", `<a> <p> "x"@en 1..`, `<a> <p> "x" 2004-06-01.. day`, "<a> <p> <b> .."}},
	{name: "f.nt", content: `<e:a> <e:p> "1"^^<xsd:int> "3"^^<xsd:int> "8"^^<xsd:int> .`, want: []string{`<a> <p> "1"^^<xsd:int> 3..8`}},
	{name: "f.quin", skip: true, content: "<e:a> <e:p> <e:b> 3 .\n<e:a> <e:p> \"b 3 4 .\n<e:a> <e:p> <e:b> 3 4 . x\n<e:z> <e:p> <e:b> 3 3 .", want: []string{
		"skip 1:21 expected an end time, but found `.`; left out the statement on line 1",
		"skip 2:13 this string has no closing quote; left out the statement on line 2",
		"skip 3:25 expected the end of the line, but found `x`; left out the statement on line 3", "<z> <p> <b> 3..3"}},
}

func inCSV(rows string, want ...string) reading {
	return reading{name: "f.csv", content: "subject,predicate,object,from,to\n" + rows, want: want}
}

var tableReadings = []reading{
	inCSV("Zoë,knows,Bob (100%),1,\nbob,Ill,,,2004-06-01\n_:b,a,rdf:List,-inf,now\n<e:a>,https://x.org/p,:42,,",
		"<:Zoë> <:knows> <:Bob%20(100%25)> 1..", "<:bob> <rdf:type> <:Ill> ..2004-06-01 day", "_:b <rdf:type> <rdf:List> ..", "<a> <https://x.org/p> <:42> .."),
	inCSV("a,p,42,,\na,p,1.5,,\na,p,2004-06-01,,\na,p,\"\"\"Bob\"\"@en\",,",
		`<:a> <:p> "42"^^<xsd:integer> ..`, `<:a> <:p> "1.5"^^<xsd:decimal> ..`, `<:a> <:p> "2004-06-01"^^<xsd:date> ..`, `<:a> <:p> "Bob"@en ..`),
	inCSV("1,p,b,,\n2,p,b,,", "warning 2:1 1 is a name here, but as an object it is a value", "<:1> <:p> <:b> ..", "<:2> <:p> <:b> .."),
	{name: "f.tsv", content: "At\tSubject\tPredicate\n3\ta\tA", want: []string{"<:a> <rdf:type> <:A> 3"}},
	inCSV("a,p,b,8,3", "error 2:7 the period from 8 to 3 ends before it starts"),
	skipping(inCSV("a,p,b,1,x\na,p,b\na,_:p,b,,\na,p,<b,,\nz,p,b,,\na,p,\"b,,\na,p,c,,\n",
		`skip 2:9 "x" is not a time; write an integer, or ISO 8601 such as 2004-06-01 or 2004-06-01T09:30:00Z; left out the row on line 2`,
		"skip 3:1 this row has 3 of the header's 5 cells; left out the row on line 3",
		"skip 4:3 a predicate must be an IRI; left out the row on line 4",
		"skip 5:5 this IRI is not closed; left out the row on line 5", "<:z> <:p> <:b> ..",
		"skip 7:5 this cell has no closing quote; left out the row on lines 7 to 8")),
	{name: "f.csv", skip: true, content: "subject,predicate\n", want: []string{"error 1:1 there is no column for the time"}},
}

func TestTRDF(t *testing.T)       { run(t, trdfReadings) }
func TestQuintuples(t *testing.T) { run(t, quintupleReadings) }
func TestCSV(t *testing.T)        { run(t, tableReadings) }

func FuzzTRDF(f *testing.F)       { fuzz(f, "f.trdf", trdfReadings) }
func FuzzQuintuples(f *testing.F) { fuzz(f, "f.quin", quintupleReadings) }
func FuzzCSV(f *testing.F)        { fuzz(f, "f.csv", tableReadings) }

func TestYAGO(t *testing.T) {
	got := map[diag.Code]int{}
	options := trdf.ReadOptions{Skip: func(d diag.Diagnostic) { got[d.Code]++ }, Warn: func(d diag.Diagnostic) { got[d.Code]++ }}
	_, err := trdf.ReadFile(testkit.Shared(t, "data/yago11k/facts.csv"), options, func(trdf.Statement) error { got["read"]++; return nil })
	testkit.Must(t, err)
	if diff := cmp.Diff(map[diag.Code]int{"empty-period": 70, "read": 20439}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// generate writes a file of distinct triples with periods within 0..1000.
func generate(t testing.TB, format trdf.Format, count int) string {
	path := save(t, "generated", "")
	file, err := os.Create(path)
	testkit.Must(t, err)
	w := trdf.NewWriter(file, trdf.WriteOptions{Format: format})
	for i := range count {
		person := func(n int) rdf.Term {
			return rdf.NewIRI(fmt.Sprint("http://example.org/university/department/person", n))
		}
		triple := rdf.Triple{Subject: person(i / 8), Predicate: rdf.NewIRI("http://example.org/university#knows"), Object: person(i)}
		testkit.Must(t, w.Write(triple, timeline.Period{From: timeline.Instant(i % 499), To: timeline.Instant(500 + i%501)}))
	}
	testkit.Must(t, w.Close())
	testkit.Must(t, file.Close())
	return path
}

func TestMemoryIsFlat(t *testing.T) {
	const count = 50_000
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for _, format := range []trdf.Format{trdf.TRDF, trdf.Quintuples, trdf.CSV} {
		path := generate(t, format, count)
		before, seen := heap(), 0
		_, err := trdf.ReadFile(path, trdf.ReadOptions{Format: format, Skip: func(diag.Diagnostic) {}}, func(trdf.Statement) error {
			if seen++; seen == count && heap()-before > 1<<20 {
				t.Errorf("%s: the heap grew by more than 1 MiB", format)
			}
			return nil
		})
		if err != nil || seen != count {
			t.Errorf("%s: read %d of %d: %v", format, seen, count, err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, format := range timedFormats() {
		b.Run(string(format), func(b *testing.B) {
			path := generate(b, format, 100_000)
			for b.Loop() {
				_, err := trdf.ReadFile(path, trdf.ReadOptions{Format: format}, func(trdf.Statement) error { return nil })
				testkit.Must(b, err)
			}
		})
	}
}
