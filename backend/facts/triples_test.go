package facts_test

import (
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/backend/facts"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/text"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
)

func TestTriples(t *testing.T) {
	t.Chdir(t.TempDir())
	const isA = "<" + rdf.NamespaceRDF + "type>"
	for name, c := range map[string]struct {
		content string
		want    []string
	}{
		"f.ttl":          {`<e:a> a <e:A>, _:c, "B"; <e:p> "x"@en .`, []string{"<e:A> <e:a> ..", isA + " <e:a> _:d1_c ..", isA + ` <e:a> "B" ..`, `<e:p> <e:a> "x"@en ..`}},
		"f.trig":         {"<e:g> { [] a <e:A> }", []string{"<e:A> _:d1_anon1 .."}},
		"f.NT":           {`<e:a> <e:p> "1"^^<e:t> .`, []string{`<e:p> <e:a> "1"^^e:t ..`}},
		"f.nq":           {"<e:a> <e:p> <e:b> <e:g> .", []string{"<e:p> <e:a> <e:b> .."}},
		"f.rdf":          {`<A xmlns="e:" about="e:a"/>`, []string{"<e:A> <e:a> .."}},
		"nul.ttl":        {`<e:a> <e:p> "\u0000" .`, []string{"1:13 this value has a NUL character, which SQL text cannot hold"}},
		"wrong.ttl":      {"<e:a> a <e:A> .\nex:a a <e:A> .", []string{"2:1 the prefix ex: is not declared"}},
		"f.trdf":         {"<e:a> a <e:A> [3], owl:Thing [2004-06, +inf] .", []string{"<e:A> <e:a> at 3", "<" + rdf.NamespaceOWL + "Thing> <e:a> 2004-06.."}},
		"f.quin":         {"<e:a> <rdf:type> <e:A> 3 8 .", []string{"<e:A> <e:a> 3..8"}},
		"timed.ttl":      {"<e:a> a <e:A> {| <https://schema.org/validFrom> 3 |} .", []string{"<e:A> <e:a> 3.."}},
		"backwards.trdf": {"<e:a> a <e:A> [8, 3] .", []string{"1:15 the period from 8 to 3 ends before it starts"}},
	} {
		if diff := cmp.Diff(c.want, inFile(t, name, c.content)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
	full := errors.New("full")
	if _, err := facts.ReadFile("f.ttl", 1, nil, text.Settings{}, func(facts.Fact) error { return full }); !errors.Is(err, full) {
		t.Errorf("got %v, want %v", err, full)
	}
}

func summaryOf(t *testing.T, name, content string) facts.Summary {
	t.Helper()
	testkit.Must(t, os.WriteFile(name, []byte(content), 0o600))
	summary, err := facts.ReadFile(name, 1, inherited(), text.Settings{}, func(facts.Fact) error { return nil })
	testkit.Must(t, err)
	return summary
}

func messages(warnings diag.List) (lines []string) {
	for _, w := range warnings {
		lines = append(lines, fmt.Sprintf("%s %s", w.At, w.Message))
	}
	return lines
}

func TestAxiomsInDataGiveOneWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	const declarations = "PREFIX owl: <" + rdf.NamespaceOWL + ">\n<e:p> a owl:ObjectProperty .\n"
	axioms := summaryOf(t, "f.ttl", declarations+"<e:p> owl:inverseOf <e:q>; a owl:SymmetricProperty .")
	from := func(file string) *tbox.TBox {
		return &tbox.TBox{Vocabulary: &tbox.Vocabulary{}, Inclusions: []tbox.Inclusion{{At: diag.Place{File: file}}}}
	}
	got := [][]string{
		messages(axioms.Warnings(from("other.ttl"))),
		messages(axioms.Warnings(from("./f.ttl"))),
		messages(summaryOf(t, "g.ttl", declarations).Warnings(from("other.ttl"))),
	}
	want := [][]string{{"f.ttl:3:21 this data file has axioms, such as owl:inverseOf here, and they are read as plain facts"}, nil, nil}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestATimeThatIsNotReadGivesAWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	got := messages(summaryOf(t, "f.ttl", "<e:a> a <e:A> {| <e:since> 3 |} .").Warnings(&tbox.TBox{Vocabulary: &tbox.Vocabulary{}}))
	if diff := cmp.Diff([]string{"f.ttl:1:28 <e:since> is read as data, not as the time of other triples"}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestAnIRIThatLooksLikeAWordOfTheTBox(t *testing.T) {
	t.Chdir(t.TempDir())
	known := &tbox.Vocabulary{}
	for _, name := range []tbox.Name{{Text: "e:A", IRI: true}, {Text: "other:B", IRI: true}, {Text: "C"}, {Text: "D"}} {
		_, err := known.Add(name, tbox.ConceptKind, diag.Place{})
		testkit.Must(t, err)
	}
	got := messages(summaryOf(t, "f.ttl", "[] a <e:A>, <e:B>, <e:C>, <e:D> .").Warnings(&tbox.TBox{Vocabulary: known}))
	if diff := cmp.Diff([]string{"f.ttl:1:20 <e:C> is not the TBox's word C, whose axioms do not apply to it"}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestPrefixesKeepTheirFirstMeaning(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"f.abox", "f.ttl"} {
		known := rdf.Prefixes{"same": "e:same", "other": "e:old"}
		all, warnings := summaryOf(t, name, "prefix same: <e:same>\nprefix other: <e:new>\nprefix own: <e:own>").AddPrefixes(known)
		want := rdf.StandardPrefixes()
		want["same"], want["other"], want["own"] = "e:same", "e:old", "e:own"
		if diff := cmp.Diff(
			[]any{want, []string{name + " the prefix other: is <e:new> in this file, but stays <e:old> in queries"}, rdf.Prefixes{"same": "e:same", "other": "e:old"}},
			[]any{all, messages(warnings), known},
		); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}
