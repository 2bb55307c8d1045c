package owl

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/charmap"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/syntax/golden"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/text"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
)

// campus returns the text of the sample ontology in each syntax, by extension.
func campus(tb testing.TB) map[string]string {
	texts := map[string]string{}
	for _, extension := range []string{"ofn", "ttl", "rdf", "owx"} {
		content, err := text.Settings{}.ReadFile("testdata/campus." + extension)
		testkit.Must(tb, err)
		texts[extension] = content
	}
	return texts
}

func TestSyntaxesAgree(t *testing.T) {
	const want = `prefix : <http://e.org/campus#>
prefix tql: <https://example.org/tql#>

concept :Café, :Tutor, :Student
role :teaches
attribute :motto

:Tutor -> exists :teaches.:Student
:Student -> exists inverse :teaches
:Café & :Student -> bottom
:Café & :Tutor -> bottom
:Student & :Tutor -> bottom
irreflexive :teaches
past :Tutor & future :Tutor -> :Tutor
`
	name := func(local string) tbox.Name { return tbox.Name{Text: "http://e.org/campus#" + local, IRI: true} }
	individual := rdf.NewIRI(name("lüge").Text)
	assertions := []tbox.Assertion{
		{Name: name("Café"), Terms: []rdf.Term{individual}, Period: timeline.Always()},
		{Name: name("motto"), Terms: []rdf.Term{individual, rdf.NewTagged("tôt & tard", "fr")}, Period: timeline.Always()},
	}
	lines := map[string][]int{
		"ofn": {8, 9, 10, 10, 10, 11, 13}, "ttl": {10, 13, 14, 14, 14, 15, 17}, "rdf": {9, 14, 21, 21, 21, 26, 28}, "owx": {8, 13, 17, 17, 17, 18, 20},
	}
	texts := campus(t)
	for _, extension := range []string{"rdf", "owx"} {
		latin, err := charmap.ISO8859_1.NewEncoder().String(strings.Replace(texts[extension], "UTF-8", "ISO-8859-1", 1))
		testkit.Must(t, err)
		path := filepath.Join(t.TempDir(), "latin.owl")
		testkit.Must(t, os.WriteFile(path, []byte(latin), 0o600))
		texts[extension+"-latin"], err = text.Settings{}.ReadFile(path)
		testkit.Must(t, err)
	}
	for syntax, content := range texts {
		t.Run(syntax, func(t *testing.T) {
			if !Recognizes(tbox.File{Name: "-", Text: content}) {
				t.Error("not recognized by its text")
			}
			got, problems := Read(tbox.File{Name: "campus.owl", Text: content})
			if diff := cmp.Diff(want, got.String()); diff != "" || problems != nil {
				t.Errorf("problems: %v\n(-want +got):\n%s", problems, diff)
			}
			if diff := cmp.Diff(assertions, got.Assertions, cmpopts.IgnoreTypes(diag.Place{})); diff != "" {
				t.Errorf("assertions (-want +got):\n%s", diff)
			}
			var at []int
			for _, inclusion := range got.Inclusions {
				at = append(at, inclusion.At.Line)
			}
			if diff := cmp.Diff(lines[strings.TrimSuffix(syntax, "-latin")], at); diff != "" {
				t.Errorf("lines (-want +got):\n%s", diff)
			}
		})
	}
}

func TestTQLIsNotRecognized(t *testing.T) {
	for _, content := range []string{"", "<e:A> -> <e:B>", "prefix : <e:>", "Ontology -> Class", "BASE -> Top", "Class:A -> B"} {
		if Recognizes(tbox.File{Name: "-", Text: content}) {
			t.Errorf("%q is taken for OWL", content)
		}
	}
}

func TestDiagnostics(t *testing.T) {
	golden.Check(t, "testdata/mistakes", func(content string) error {
		_, problems := Read(tbox.File{Name: "t.owl", Text: content})
		return problems
	})
}

func TestLimits(t *testing.T) {
	nest := func(open, inner, end string, n int) string {
		return strings.Repeat(open, n-1) + inner + strings.Repeat(end, n-1)
	}
	for syntax, file := range map[string]func(int) tbox.File{
		"functional": func(n int) tbox.File {
			return functionalFile("SubClassOf(:A " + nest("ObjectSomeValuesFrom(:p ", ":B", ")", n) + ")")
		},
		"Turtle": func(n int) tbox.File {
			return turtleFile(":A rdfs:subClassOf " + nest("[ owl:onProperty :p ; owl:someValuesFrom ", ":B", "]", n) + " .")
		},
		"OWL/XML": func(n int) tbox.File {
			return tbox.File{Name: "t.owl", Text: `<Ontology xmlns="` + rdf.NamespaceOWL + `"><SubClassOf><Class IRI="e:A"/>` +
				nest(`<ObjectSomeValuesFrom><ObjectProperty IRI="e:p"/>`, `<Class IRI="e:B"/>`, "</ObjectSomeValuesFrom>", n) + "</SubClassOf></Ontology>"}
		},
	} {
		if _, problems := Read(file(maxDepth)); problems != nil {
			t.Errorf("%s at the limit: %v", syntax, problems)
		}
		for _, depth := range []int{maxDepth + 1, 5000} {
			if got := outline(Read(file(depth))); got != "limit" {
				t.Errorf("%s, %d deep: got %s, want one limit", syntax, depth, got)
			}
		}
	}
	doubling := ":A rdfs:subClassOf _:x0 . _:x60 owl:complementOf :B ."
	for i := range 60 {
		doubling += fmt.Sprintf(" _:x%d owl:intersectionOf (_:x%d _:x%[2]d) .", i, i+1)
	}
	if got := outline(Read(turtleFile(doubling))); got != "limit" {
		t.Errorf("shared blank nodes: got %s, want one limit", got)
	}
}

// FuzzRead checks, for every syntax, that each problem has advice, that each asserted name is in the
// vocabulary, and that the TBox prints as a .tql file that reads back the same.
func TestAxiomLimit(t *testing.T) {
	inclusion, fact := apply("SubClassOf"), apply("ClassAssertion")
	within := append(slices.Repeat([]*node{inclusion}, maxAxioms), fact)
	if pastMaxAxioms(within) != nil || pastMaxAxioms(append(within, inclusion)) != inclusion {
		t.Error("the limit is not on inclusions alone")
	}
}

func FuzzRead(f *testing.F) {
	for _, content := range campus(f) {
		f.Add(content)
	}
	for _, c := range translations {
		f.Add(functionalFile(c.functional).Text)
		f.Add(turtleFile(c.turtle).Text)
	}
	for _, content := range golden.Inputs(f, "testdata/mistakes") {
		f.Add(content)
	}
	path := filepath.Join(f.TempDir(), "t.owl")
	f.Fuzz(func(t *testing.T, content string) {
		// An import could name any file on the machine.
		if !utf8.ValidString(content) || len(parse(tbox.File{Name: path, Text: content}, 0).imports) > 0 {
			return
		}
		first, problems := Read(tbox.File{Name: path, Text: content})
		if i := slices.IndexFunc(problems, func(p diag.Diagnostic) bool { return p.At.File == "" || p.Help == "" }); i >= 0 {
			t.Errorf("no place or no advice: %#v", problems[i])
		}
		if problems.Err() != nil {
			return
		}
		for _, a := range first.Assertions {
			if _, err := first.Vocabulary.Resolve(a.Name, tbox.Kind(len(a.Terms)), a.At); err != nil {
				t.Error(err)
			}
		}
		second, problems := tbox.Parse(tbox.File{Name: "t.tql", Text: first.String()})
		if diff := cmp.Diff(first.String(), second.String()); diff != "" || problems != nil {
			t.Errorf("problems: %v\n(-first +second):\n%s", problems, diff)
		}
	})
}
