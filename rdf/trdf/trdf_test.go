package trdf_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/w3c"
	"example.org/tql/rdf"
	"example.org/tql/rdf/rdfio"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

func save(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	testkit.Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

var abbreviator = strings.NewReplacer(rdf.NamespaceRDF, "rdf:", rdf.NamespaceXSD, "xsd:", "http://example.org/", ":", "<e:", "<")

func spell(s trdf.Statement) string {
	time := fmt.Sprintf("%s..%s", s.Time.From, s.Time.To)
	if s.Time.Instant {
		time = s.Time.From.String()
	}
	if unit := s.Time.Spelling(); unit != timeline.Integer {
		time += " " + unit.String()
	}
	return fmt.Sprint(s.Subject, " ", s.Predicate, " ", s.Object, " ", time)
}

// A reading is a file and its transcript: a line for each statement, skip, warning and error.
type reading struct {
	name, content string
	options       trdf.ReadOptions
	skip          bool
	// ground says that the caller takes no unknown instants.
	ground bool
	want   []string
}

func (r reading) transcript(t *testing.T, path string) (lines []string) {
	t.Helper()
	add := func(line string) { lines = append(lines, abbreviator.Replace(line)) }
	note := func(kind string) func(diag.Diagnostic) {
		return func(d diag.Diagnostic) {
			if d.At.File != path || d.Help == "" && d.Code != "unreadable-file" {
				t.Errorf("no file or no advice: %v", d)
			}
			add(fmt.Sprintf("%s %d:%d %s", kind, d.At.Line, d.At.Column, d.Message))
		}
	}
	r.options.Warn = note("warning")
	if !r.ground {
		r.options = takeUnknowns(r.options, add)
	}
	if r.skip {
		r.options.Skip = note("skip")
	}
	_, err := trdf.ReadFile(path, r.options, func(s trdf.Statement) error { add(spell(s)); return nil })
	if problem, ok := errors.AsType[diag.Diagnostic](err); ok {
		note("error")(problem)
	} else if err != nil {
		t.Fatalf("not a diagnostic: %v", err)
	}
	return lines
}

func run(t *testing.T, readings []reading) {
	for _, r := range readings {
		if diff := cmp.Diff(r.want, r.transcript(t, save(t, r.name, r.content))); diff != "" {
			t.Errorf("%s:\n%s\n(-want +got):\n%s", r.name, r.content, diff)
		}
	}
}

// fuzz checks that any input gives statements or diagnostics, that skipping changes nothing in a
// good file, and that whatever is read reads back the same from each format.
func fuzz(f *testing.F, name string, seeds []reading) {
	for _, r := range seeds {
		f.Add(r.content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		path := save(t, name, content)
		strict, lenient := reading{}.transcript(t, path), reading{skip: true}.transcript(t, path)
		var last *trdf.Statement
		_, err := trdf.ReadFile(path, takeUnknowns(trdf.ReadOptions{}, func(string) {}), func(s trdf.Statement) error {
			period, err := s.Time.In(s.Time.Spelling())
			if err != nil || period.Empty() {
				t.Errorf("%s has no period: %v", spell(s), err)
			}
			if err := trdf.NewWriter(new(strings.Builder), trdf.WriteOptions{}).Write(s.Triple, timeline.Always()); err != nil {
				t.Error(err)
			}
			last = &s
			return nil
		})
		if formats := timedFormats(); last != nil {
			checkReadsBack(t, *last, formats[len(content)%len(formats)])
		}
		if diff := cmp.Diff(strict, lenient); err == nil && diff != "" {
			t.Errorf("(-strict +skipping):\n%s", diff)
		}
	})
}

func checkReadsBack(t *testing.T, s trdf.Statement, format trdf.Format) {
	unit := s.Time.Spelling()
	period, _ := s.Time.In(unit)
	var text strings.Builder
	w := trdf.NewWriter(&text, trdf.WriteOptions{Format: format, Unit: unit})
	if err := w.Write(s.Triple, period); errors.Is(err, trdf.ErrUnwritable) {
		return
	}
	testkit.Must(t, w.Close())
	var got []rdfio.Statement
	_, err := trdf.ReadFile(save(t, "written", text.String()), trdf.ReadOptions{Format: format}, func(s trdf.Statement) error {
		period, err := s.Time.In(unit)
		got = append(got, asQuad(s.Triple, period))
		return err
	})
	if diff := w3c.Diff([]rdfio.Statement{asQuad(s.Triple, period)}, got); err != nil || diff != "" {
		t.Errorf("as %s: %v\n%s\n%s", format, err, diff, &text)
	}
}

func TestSkippingEndsWhereverAFileIsDamaged(t *testing.T) {
	const damage = "\"'<>[]{}().;,@\\?|~#\n"
	r, folder := rand.New(rand.NewPCG(1, 0)), t.TempDir()
	for _, seed := range slices.Concat(trdfReadings, quintupleReadings, tableReadings, encodedReadings, uncertainReadings) {
		for range 20 {
			at := r.IntN(len(seed.content) + 1)
			content := seed.content[:at] + string(damage[r.IntN(len(damage))]) + seed.content[min(at+r.IntN(9), len(seed.content)):]
			path := filepath.Join(folder, seed.name)
			testkit.Must(t, os.WriteFile(path, []byte(content), 0o600))
			reading{skip: true}.transcript(t, path)
		}
	}
}

func TestFormatOf(t *testing.T) {
	want := map[string]trdf.Format{"a.TRDF.gz": trdf.TRDF, "a.quin": trdf.Quintuples, "a.tsv": trdf.CSV, "a.owl": trdf.Plain, "a.txt": ""}
	got := map[string]trdf.Format{}
	for path := range want {
		got[path], _ = trdf.FormatOf(path)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestTheCallersErrorIsNeverSkipped(t *testing.T) {
	full := diag.Errorf(diag.Place{}, "full", "full")
	for name, content := range map[string]string{
		"f.trdf": "<e:a> a <e:A> .", "f.quin": "<e:a> <e:p> <e:b> .", "f.trig": "{ <e:a> a <e:A> }", "f.csv": "subject,predicate,at\na,A,1",
	} {
		options := trdf.ReadOptions{Skip: func(d diag.Diagnostic) { t.Errorf("%s: skipped %v", name, d) }}
		if _, err := trdf.ReadFile(save(t, name, content), options, func(trdf.Statement) error { return full }); !errors.Is(err, full) {
			t.Errorf("%s: got %v, want %v", name, err, full)
		}
	}
}

func TestStandardInput(t *testing.T) {
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	for _, content := range []string{"<e:a> <e:p> owl:x [3, +inf] .", "<e:a> <e:p> owl:x {| <https://schema.org/validFrom> 3 |} ."} {
		file, err := os.Open(save(t, "in", content))
		testkit.Must(t, err)
		os.Stdin = file
		if diff := cmp.Diff([]string{"<a> <p> <" + rdf.NamespaceOWL + "x> 3.."}, reading{}.transcript(t, "-")); diff != "" {
			t.Errorf("%s (-want +got):\n%s", content, diff)
		}
		testkit.Must(t, file.Close())
	}
}

func TestABadEncodingShowsItsLine(t *testing.T) {
	const line = `<e:g> <https://schema.org/validFrom> "soon" .`
	path := save(t, "f.trig", "<e:g> { <e:a> a <e:A> }\r\n"+line+"\r\n")
	_, err := trdf.ReadFile(path, trdf.ReadOptions{}, func(trdf.Statement) error { return nil })
	problem, _ := errors.AsType[diag.Diagnostic](err)
	if diff := cmp.Diff(diag.Place{File: path, Line: 2, Column: 38, Text: line}, problem.At); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestSkippingEndsAtTextThatIsNotUTF8(t *testing.T) {
	for _, name := range []string{"f.trdf", "f.trig", "f.quin", "f.nq"} {
		lines := reading{skip: true}.transcript(t, save(t, name, "<e:a> ] <e:b> <e:c> \xa9 ."))
		if len(lines) != 1 || !strings.HasPrefix(lines[0], "error 1:21 ") || !strings.Contains(lines[0], "UTF-8") {
			t.Errorf("%s: got %q", name, lines)
		}
	}
}
