package facts_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/backend/facts"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
)

func inherited() rdf.Prefixes { return rdf.Prefixes{"ex": "e/"} }

// transcript returns a line for each fact that read finds, and then one for each problem.
func transcript(t *testing.T, read func(rdf.Prefixes, func(facts.Fact) error) error) []string {
	t.Helper()
	var lines []string
	prefixes := inherited()
	err := read(prefixes, func(f facts.Fact) error {
		lines = append(lines, spell(f))
		return nil
	})
	if diff := cmp.Diff(inherited(), prefixes); diff != "" {
		t.Errorf("the inherited prefixes changed:\n%s", diff)
	}
	problems, ok := errors.AsType[diag.List](err)
	if err != nil && !ok {
		t.Fatalf("not a diag.List: %v", err)
	}
	for _, p := range problems {
		if p.At.File == "" || p.Help == "" {
			t.Errorf("no file or no help: %v", p)
		}
		lines = append(lines, fmt.Sprintf("%d:%d %s", p.At.Line, p.At.Column, p.Message))
	}
	return lines
}

func spell(f facts.Fact) string {
	line := f.Name.String()
	for _, term := range f.Terms {
		switch {
		case term.Kind != rdf.Literal:
			line += " " + term.String()
		case term.Language != "":
			line += fmt.Sprintf(" %q@%s", term.Text, term.Language)
		case term.Datatype != "":
			line += fmt.Sprintf(" %q^^%s", term.Text, term.Datatype)
		default:
			line += fmt.Sprintf(" %q", term.Text)
		}
	}
	if f.Instant {
		return fmt.Sprintf("%s at %s", line, f.From)
	}
	return fmt.Sprintf("%s %s..%s", line, f.From, f.To)
}

// inFile saves a file in the current directory, and returns the transcript of reading it.
func inFile(t *testing.T, name, content string) []string {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return inSavedFile(t, name)
}

func inSavedFile(t *testing.T, name string) []string {
	t.Helper()
	return transcript(t, func(prefixes rdf.Prefixes, add func(facts.Fact) error) error {
		_, err := facts.ReadFile(name, 1, prefixes, text.Settings{}, add)
		return err
	})
}

func TestFormatsGiveTheSameFact(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, line := range map[string]struct{ above, text string }{
		"f.abox": {"# Staff", "lect(bob, ex:e1, 3..)"},
		"f.CSV":  {"subject,predicate,object,from,to", "bob,lect,ex:e1,3,"},
		"f.tsv":  {"subject\tpredicate\tobject\tfrom\tto", "bob\tlect\tex:e1\t3\t"},
	} {
		if err := os.WriteFile(name, []byte("\ufeff"+line.above+"\r\n"+line.text+"\r\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		var got []facts.Fact
		_, err := facts.ReadFile(name, 1, inherited(), text.Settings{}, func(f facts.Fact) error { got = append(got, f); return nil })
		want := []facts.Fact{{
			Name:  tbox.Name{Text: "lect"},
			Terms: []rdf.Term{rdf.NewString("bob"), rdf.NewIRI("e/e1")},
			Span:  timeline.Span{From: timeline.Literal{Value: 3}, To: timeline.Literal{Value: timeline.PosInf}},
			At:    diag.Place{File: name, Line: 2, Column: 1, Text: line.text},
		}}
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Errorf("%s: %v (-want +got):\n%s", name, err, diff)
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	got := [][]string{
		inSavedFile(t, "missing.abox"),
		inFile(t, "f.docx", "A(a, 1)"),
		inFile(t, "f.abox", "A(a, 1)\nA(Zo\xeb, 1)\nA(b, 1)"),
		inFile(t, "f.csv", "subject,predicate,at\n\"a\n\xeb\",A,1"),
	}
	want := [][]string{
		{"0:0 no such file"},
		{"0:0 the name of this file does not give a format of facts"},
		{`A "a" at 1`, "2:5 this character is not valid UTF-8"},
		{"3:1 this character is not valid UTF-8"},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestReadingStopsAtTwentyProblems(t *testing.T) {
	want := []string{`A "a" at 1`}
	for i := range 20 {
		want = append(want, fmt.Sprintf("%d:1 expected a fact", 2+2*i))
	}
	if diff := cmp.Diff(want, inABox(t, strings.Repeat("A(a, 1)\nwrong\n", 30))); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestReadingStopsWhenAddFails(t *testing.T) {
	full, calls := errors.New("full"), 0
	err := facts.ReadABox("f", strings.NewReader("A(a, 1)\nA(b, 2)\nwrong"), nil, func(facts.Fact) error { calls++; return full })
	if !errors.Is(err, full) || calls != 1 {
		t.Errorf("got %v after %d calls, want %v after 1", err, calls, full)
	}
}
