package rdfio_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/w3c"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/iri"
	"example.org/tql/rdf"
	"example.org/tql/rdf/rdfio"
)

// diagnostic returns err, which must be a diagnostic with a position and advice.
func diagnostic(t *testing.T, err error) diag.Diagnostic {
	t.Helper()
	problem, ok := errors.AsType[diag.Diagnostic](err)
	if !ok || problem.At.File == "" || problem.At.Line == 0 || problem.At.Column == 0 || problem.Help == "" {
		t.Fatalf("got %v, want a diagnostic with a position and advice", err)
	}
	return problem
}

func discard(rdfio.Statement) error { return nil }

var abbreviator = strings.NewReplacer(rdf.NamespaceRDF, "rdf:", rdf.NamespaceXSD, "xsd:")

func spell(s rdfio.Statement) string {
	line := fmt.Sprint(s.Subject, s.Predicate, s.Object)
	if s.Graph != (rdf.Term{}) {
		line += " " + s.Graph.String()
	}
	return abbreviator.Replace(line)
}

// transcript returns a line for each statement, and one for the error.
func transcript(t *testing.T, format rdfio.Format, r io.Reader) (lines []string) {
	t.Helper()
	_, err := rdfio.Read(r, rdfio.Options{Name: "f", Format: format}, func(s rdfio.Statement) error {
		lines = append(lines, fmt.Sprintf("%d:%d %s", s.Line, s.Column, spell(s)))
		return nil
	})
	if err != nil {
		problem := diagnostic(t, err)
		lines = append(lines, fmt.Sprintf("%d:%d %s", problem.At.Line, problem.At.Column, problem.Message))
	}
	return lines
}

// cases maps each input to its transcript.
type cases map[string][]string

func (c cases) run(t *testing.T, format rdfio.Format) {
	for content, want := range c {
		if diff := cmp.Diff(want, transcript(t, format, strings.NewReader(content))); diff != "" {
			t.Errorf("%s\n(-want +got):\n%s", content, diff)
		}
	}
}

// fuzz checks that any input gives statements or a diagnostic, however it is cut into reads.
func (c cases) fuzz(f *testing.F, format rdfio.Format) {
	for content := range c {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		whole := transcript(t, format, strings.NewReader(content))
		if diff := cmp.Diff(whole, transcript(t, format, iotest.OneByteReader(strings.NewReader(content)))); diff != "" {
			t.Errorf("(-whole +byte by byte):\n%s", diff)
		}
	})
}

func TestFormatOf(t *testing.T) {
	want := map[string]rdfio.Format{
		"a.ttl": rdfio.Turtle, "a.TriG": rdfio.TriG, "a.nt.gz": rdfio.NTriples, "a.nq": rdfio.NQuads,
		"a.rdf": rdfio.RDFXML, "a.owl": rdfio.RDFXML, "a.xml.GZ": rdfio.RDFXML,
	}
	got := map[string]rdfio.Format{}
	for _, path := range []string{"a.ttl", "a.TriG", "a.nt.gz", "a.nq", "a.rdf", "a.owl", "a.xml.GZ", "a.csv", "ttl", "a.gz"} {
		if format, ok := rdfio.FormatOf(path); ok {
			got[path] = format
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// samples say the same, and declare e: where they can.
var samples = map[rdfio.Format]string{
	rdfio.Turtle:   `PREFIX e: <e:old> PREFIX e: <e:> _:a e:p "Zoë" .`,
	rdfio.TriG:     `PREFIX e: <e:> { _:a e:p "Zoë" }`,
	rdfio.NTriples: `_:a <e:p> "Zoë" .`,
	rdfio.NQuads:   `_:a <e:p> "Zoë" .`,
	rdfio.RDFXML:   `<Description xmlns="` + rdf.NamespaceRDF + `" xmlns:r="` + rdf.NamespaceRDF + `" xmlns:e="e:" r:nodeID="a" e:p="Zoë"/>`,
}

func TestPrefixesAreReturned(t *testing.T) {
	got := map[rdfio.Format]rdf.Prefixes{}
	for format, content := range samples {
		var err error
		got[format], err = rdfio.Read(strings.NewReader(content), rdfio.Options{Format: format}, discard)
		testkit.Must(t, err)
	}
	want := map[rdfio.Format]rdf.Prefixes{
		rdfio.Turtle: {"e": "e:"}, rdfio.TriG: {"e": "e:"}, rdfio.NTriples: {}, rdfio.NQuads: {},
		rdfio.RDFXML: {"e": "e:", "": rdf.NamespaceRDF, "r": rdf.NamespaceRDF},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestTheCallersErrorsComeBack(t *testing.T) {
	failure := errors.New("failure")
	for format, content := range samples {
		options := rdfio.Options{Format: format}
		_, ofEmit := rdfio.Read(strings.NewReader(content), options, func(rdfio.Statement) error { return failure })
		_, ofReader := rdfio.Read(io.MultiReader(strings.NewReader(content), iotest.ErrReader(failure)), options, discard)
		if !errors.Is(ofEmit, failure) || !errors.Is(ofReader, failure) {
			t.Errorf("%s: got %v and %v", format, ofEmit, ofReader)
		}
	}
}

func compress(t *testing.T, content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, content)
	testkit.Must(t, errors.Join(err, w.Close()))
	return packed.String()
}

func TestFilesAsTheyAreSaved(t *testing.T) {
	t.Chdir(t.TempDir())
	utf16 := func(content string) string {
		encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(content)
		testkit.Must(t, err)
		return encoded
	}
	declare := func(encoding string) string {
		return "<?xml version='1.0' encoding='" + encoding + "'?>" + samples[rdfio.RDFXML]
	}
	for name, content := range map[string]string{
		"bom.ttl":       "\ufeff" + samples[rdfio.Turtle],
		"packed.nt.gz":  compress(t, samples[rdfio.NTriples]),
		"wide.trig":     utf16(samples[rdfio.TriG]),
		"wide.rdf":      utf16(declare("UTF-16")),
		"converted.rdf": declare("UTF-16"),
		"latin.owl.gz":  compress(t, strings.Replace(declare("ISO-8859-1"), "ë", "\xeb", 1)),
		"windows.xml":   strings.Replace(declare("cp1252"), "ë", "\xeb", 1),
	} {
		testkit.Must(t, os.WriteFile(name, []byte(content), 0o600))
		want := []rdfio.Statement{{Triple: rdf.Triple{Subject: rdf.Term{Kind: rdf.Blank, Text: "f_a"}, Predicate: rdf.NewIRI("e:p"), Object: rdf.NewString("Zoë")}}}
		if diff := cmp.Diff(want, w3c.Statements(t, name, rdfio.Options{BlankPrefix: "f_"})); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestDamagedFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	packed := compress(t, samples[rdfio.NTriples])
	for _, c := range []struct{ name, content, want string }{
		{"f.nt.gz", packed[:len(packed)-4], "f.nt.gz: error: cannot read the file: unexpected EOF"},
		{"f.rdf", "<?xml version='1.0' encoding='klingon'?><a/>", `f.rdf:1:1: error: the encoding "klingon" is not known`},
		{"f.rdf", "<?xml version='1.0' encoding='windows-1252'?>\n<a \x81/>", "f.rdf:2:4: error: this character is not valid UTF-8"},
		{"f.json", "{}", "f.json: error: the RDF format of this file is not known"},
	} {
		testkit.Must(t, os.WriteFile(c.name, []byte(c.content), 0o600))
		_, err := rdfio.ReadFile(c.name, rdfio.Options{}, discard)
		got, _, _ := strings.Cut(fmt.Sprint(err), "\n")
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	}
}

func TestTheBaseIsTheFile(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile("my data.ttl", []byte("<> <#p> <b> ."), 0o600))
	folder := iri.OfFile(".")
	want := []rdfio.Statement{{Triple: rdf.Triple{
		Subject: rdf.NewIRI(folder + "/my%20data.ttl"), Predicate: rdf.NewIRI(folder + "/my%20data.ttl#p"), Object: rdf.NewIRI(folder + "/b"),
	}}}
	if diff := cmp.Diff(want, w3c.Statements(t, "my data.ttl", rdfio.Options{})); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestAnErrorFarIntoAFileShowsItsLine(t *testing.T) {
	content := strings.Repeat("<e:a> <e:p> \"é\" .\r\n", 100_000) + "<e:é> foaf:name 1 . # more\r\n"
	const want = "f:100001:7: error: the prefix foaf: is not declared\n    <e:é> foaf:name 1 . # more\n          ^\n" +
		"  help: declare it above: @prefix foaf: <http://example.org/> ."
	_, err := rdfio.Read(strings.NewReader(content), rdfio.Options{Name: "f", Format: rdfio.Turtle}, discard)
	if diff := cmp.Diff(want, fmt.Sprint(err)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestLimits(t *testing.T) {
	bomb := `<!DOCTYPE a [<!ENTITY e0 "">`
	for i := range 30 {
		bomb += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	const deep = "are nested deeper than the limit of 10000"
	const large = "entities expand past the limit of 8 MiB and 10 times the size of the file so far"
	for _, c := range []struct {
		format        rdfio.Format
		content, want string
	}{
		{rdfio.Turtle, strings.Repeat("(", 1e6), "terms " + deep},
		{rdfio.TriG, strings.Repeat("[ a ", 1e6), "terms " + deep},
		{rdfio.RDFXML, strings.Repeat(`<a xmlns="e:">`, 1e5), "elements " + deep},
		{rdfio.RDFXML, `<a xmlns="e:"><p parseType="Literal">` + strings.Repeat("<b>", 1e5), "elements " + deep},
		{rdfio.RDFXML, bomb + `]><a about="&e30;"/>`, large},
		{rdfio.RDFXML, `<!DOCTYPE a [<!ENTITY e "` + strings.Repeat("x", 1e5) + `">]><a xmlns="e:"><p>` + strings.Repeat("&e;", 1e5), large},
	} {
		_, err := rdfio.Read(strings.NewReader(c.content), rdfio.Options{Name: "f", Format: c.format}, discard)
		problem := diagnostic(t, err)
		if diff := cmp.Diff([]any{diag.Limit, c.want}, []any{problem.Severity, problem.Message}); diff != "" {
			t.Errorf("%.40s (-want +got):\n%s", c.content, diff)
		}
	}
}

func TestMemoryIsFlat(t *testing.T) {
	heap := func() int64 {
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	const count = 200_000
	for format, content := range map[rdfio.Format]string{
		rdfio.NTriples: strings.Repeat("_:a <e:p> \"a value of some length\" .\n", count),
		rdfio.Turtle:   "[] <e:p> " + strings.Repeat(`"all on one line, in one statement", `, count) + "1 .",
		rdfio.RDFXML:   `<a xmlns="e:">` + strings.Repeat("<p>all on one line, in one node</p>", count) + "</a>",
	} {
		before, seen := heap(), 0
		_, err := rdfio.Read(strings.NewReader(content), rdfio.Options{Format: format}, func(rdfio.Statement) error {
			if seen++; seen == count && heap()-before > 1<<20 {
				t.Errorf("%s: the heap grew by %d bytes", format, heap()-before)
			}
			return nil
		})
		testkit.Must(t, err)
	}
}

func BenchmarkRead(b *testing.B) {
	lubm, npd := testkit.Shared(b, "data/lubm/lubm1.nt.gz"), testkit.Shared(b, "data/npd/npd-v2-ql.owl")
	plain, err := text.Settings{}.ReadFile(lubm)
	testkit.Must(b, err)
	measure := func(name string, read func(emit func(rdfio.Statement) error) (rdf.Prefixes, error)) {
		b.Run(name, func(b *testing.B) {
			triples := 0
			for b.Loop() {
				_, err := read(func(rdfio.Statement) error { triples++; return nil })
				testkit.Must(b, err)
			}
			b.ReportMetric(float64(triples)/b.Elapsed().Seconds(), "triples/s")
		})
	}
	for name, path := range map[string]string{"lubm.nt.gz": lubm, "npd.owl": npd} {
		measure(name, func(emit func(rdfio.Statement) error) (rdf.Prefixes, error) {
			return rdfio.ReadFile(path, rdfio.Options{}, emit)
		})
	}
	for name, format := range map[string]rdfio.Format{"lubm.nt": rdfio.NTriples, "lubm.ttl": rdfio.Turtle} {
		measure(name, func(emit func(rdfio.Statement) error) (rdf.Prefixes, error) {
			return rdfio.Read(strings.NewReader(plain), rdfio.Options{Format: format}, emit)
		})
	}
}
