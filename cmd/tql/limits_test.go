package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/testkit"
)

const (
	million = 1_000_000
	rdfXML  = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="e:">`
	owlXML  = `<Ontology xmlns="http://www.w3.org/2002/07/owl#">`
)

// A flood is a file with a start, one piece many times, and an end. A # in the piece is its number.
type flood struct {
	file, start, piece string
	times              int
	end                string
}

func (f flood) save(t *testing.T) {
	body := strings.Repeat(f.piece, f.times)
	if strings.Contains(f.piece, "#") {
		var numbered strings.Builder
		for i := range f.times {
			numbered.WriteString(strings.ReplaceAll(f.piece, "#", fmt.Sprint(i)))
		}
		body = numbered.String()
	}
	content := []byte(f.start + body + f.end)
	if strings.HasSuffix(f.file, ".gz") {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, err := w.Write(content)
		testkit.Must(t, err)
		testkit.Must(t, w.Close())
		content = packed.Bytes()
	}
	testkit.Must(t, os.WriteFile(f.file, content, 0o600))
}

// command returns the arguments that make the command read the file.
func (f flood) command() []string {
	kind, _, _ := strings.Cut(f.file, ".")
	return append(map[string][]string{
		"tbox":    {"validate"},
		"mapping": {"validate", "-m"},
		"query":   {"query", "-d", "small.abox"},
		"facts":   {"check", "-d"},
		"graph":   {"graph", "check", "-d"},
		"rules":   {"graph", "check", "-d", "small.nt", "--rules"},
		"catalog": {"rewrite", "-e", "q :- A(?x, ?t).", "--catalog"},
	}[kind], f.file)
}

func TestFloodsGetShortRefusals(t *testing.T) {
	const header, beyond = "subject,predicate,object,at\n", "4000000000000000001"
	entities := `<!DOCTYPE r [<!ENTITY a "` + strings.Repeat("x", 100_000) + `">]>`
	alias := "sources:\n- &s\n  table: t\n  facts:\n" + strings.Repeat("  - A({id})\n", 1000)
	for _, c := range []struct {
		flood
		status int
		says   string
	}{
		{flood{"tbox.tql", "", "(", 2 * million, ""}, exitLimit, "limit of 200000 tokens"},
		{flood{"tbox.tql", "", "past ", 2 * million, "A -> B"}, exitLimit, "limit of 200000 tokens"},
		{flood{"tbox.tql", "", "past ", 1000, "A -> B"}, exitLimit, "deeper than the limit of 200"},
		{flood{"tbox.tql", "", "A -> B\n", million + 1, ""}, exitLimit, "limit of 1000000 lines"},
		{flood{"tbox.tql.gz", "", "\n", 40 * million, ""}, exitLimit, "gzip expands"},
		{flood{"tbox.ofn", "Ontology(", "ObjectComplementOf(", 200_000, ""}, exitLimit, "deeper than the limit of 100"},
		{flood{"tbox.owx", owlXML, "<ObjectComplementOf>", 200_000, ""}, exitLimit, "deeper than the limit of 100"},
		{flood{"tbox.ttl", "<e:a> <e:p> ", "(", 2 * million, ""}, exitLimit, "deeper than the limit of 10000"},

		{flood{"query.cq", "q :- ", "(", 2 * million, ""}, exitLimit, "limit of 200000 tokens"},
		{flood{"query.cq", "q :- ", "A(?x, ?t),\n", 1000, "A(?x, ?t)."}, exitLimit, "limit of 500 atoms"},
		{flood{"query.cq", "q :- A(?x, ", "9", million, ")."}, exitLimit, "on instants"},
		{flood{"query.cq", "q :- A(?x, ?t + ", "9", million, ")."}, exitLimit, "limit of 1000000000000000"},
		{flood{"query.cq", "q :- ", "B", 2 * million, "(?x, ?t)."}, exitBadInput, "knows the concept"},
		{flood{"query.rq", "ASK ", "{", 2 * million, ""}, exitLimit, "200 levels of nesting"},
		{flood{"query.rq", "ASK { FILTER ", "(!", million, ""}, exitLimit, "200 levels of nesting"},
		{flood{"query.rq", "ASK { FILTER (", "!", 2 * million, ""}, exitBadInput, "expected an expression"},
		{flood{"query.rq", "ASK { FILTER (1", "+1", million, ") }"}, exitLimit, "200 levels of nesting"},
		{flood{"query.rq", "ASK { ?s ", "(", 2 * million, ""}, exitLimit, "200 levels of nesting"},
		{flood{"query.rq", "ASK { ?s ?p ", "[ ?p ", 500_000, ""}, exitLimit, "200 levels of nesting"},
		{flood{"query.rq", "ASK { ", "?s <e:p> ?o . ", 200_000, "}"}, exitLimit, "2000 triple patterns"},
		{flood{"query.rq", "ASK { ?s a", "|a", million, " ?o }"}, exitLimit, "256 alternatives"},
		{flood{"query.rq", "ASK { { ?s ?p ?o } AT " + beyond + " }", "", 0, ""}, exitLimit, "on instants"},

		{flood{"facts.abox", "A", "(", 2 * million, ""}, exitBadInput, "expected an individual"},
		{flood{"facts.abox", `A("`, "x", 65 << 20, ""}, exitLimit, "line is longer than the limit of 64 MiB"},
		{flood{"facts.abox", "A(a, " + beyond + ")", "", 0, ""}, exitLimit, "on instants"},
		{flood{"facts.abox.gz", "", " ", 40 * million, ""}, exitLimit, "gzip expands"},
		{flood{"facts.csv", header + `"`, strings.Repeat("x", 1023) + "\n", 65 << 10, ""}, exitLimit, "cell is longer than the limit of 64 MiB"},
		{flood{"facts.csv", header + "a,A,,-" + beyond, "", 0, ""}, exitLimit, "on instants"},
		{flood{"graph.csv", header + "a,A,," + beyond, "", 0, ""}, exitLimit, "on instants"},
		{flood{"graph.trdf", "<e:a> <e:p> ", "[ <e:p> ", 500_000, ""}, exitLimit, "deeper than the limit of 10000"},
		{flood{"graph.trdf", "<e:a> <e:p> <e:b> [" + beyond + "] .", "", 0, ""}, exitLimit, "on instants"},
		{flood{"graph.ttl", "", "<< ", million, ""}, exitLimit, "deeper than the limit of 10000"},
		{flood{"graph.ttl", "<e:a> <e:p> <e:b> ", "{| <e:p> <e:b> ", 200_000, ""}, exitLimit, "deeper than the limit of 10000"},
		{flood{"graph.quin", `<e:a> <e:p> "`, "x", 65 << 20, ""}, exitLimit, "token is longer than the limit of 64 MiB"},
		{flood{"graph.rdf", rdfXML, "<e:A><e:p>", 200_000, ""}, exitLimit, "deeper than the limit of 10000"},
		{flood{"graph.rdf", entities + rdfXML + "<e:A><e:p>", "&a;", 100_000, ""}, exitLimit, "entities expand"},

		{flood{"mapping.yaml", "sources: ", "[", 2 * million, ""}, exitLimit, "deeper than the limit of 100"},
		{flood{"mapping.yaml", "", "{a: ", million, ""}, exitLimit, "deeper than the limit of 100"},
		{flood{"mapping.yaml", "", "- ", million, ""}, exitLimit, "deeper than the limit of 100"},
		{flood{"mapping.yaml", "", "? ", million, ""}, exitLimit, "deeper than the limit of 100"},
		{flood{"mapping.yaml", "", "!t &a ", 500_000, ""}, exitLimit, "deeper than the limit of 100"},
		{flood{"mapping.yaml", "prefixes:\n", " p#: e\n", 20_000, ""}, exitLimit, "more keys than the limit of 10000"},
		{flood{"mapping.yaml", "sources:\n", "-\n", million, ""}, exitLimit, "more empty values than the limit of 1000"},
		{flood{"mapping.yaml", "sources:\n", "- table:\n", 100_000, ""}, exitLimit, "more empty values than the limit of 1000"},
		{flood{"mapping.yaml", alias, "- *s\n", 2000, ""}, exitLimit, "aliases expand"},
		{flood{"mapping.yaml", "sources:\n- facts: [A(a)]\n  sql: SELECT ", "(", 2 * million, ""}, exitNo, "not closed"},
		{flood{"mapping.ttl", "<e:a> <e:p> ", "[ <e:p> ", 500_000, ""}, exitLimit, "deeper than the limit of 10000"},
		{flood{"mapping.obda", "[MappingDeclaration] @collection [[\nmappingId m\nsource SELECT 1\ntarget ", "[", 2 * million, "\n]]"}, exitNo, "error"},
		{flood{"catalog.json", "", "[", 2 * million, ""}, exitLimit, "deeper than the limit of 10000"},

		{flood{"rules.rules", "rule r test ", "!", 2 * million, ""}, exitLimit, "limit of 200000 tokens"},
		{flood{"rules.rules", "rule r test 1", ".1", 90_000, ""}, exitLimit, "limit of 10000 tokens"},
		{flood{"rules.rules", "rule r test ", "(\n", 100_000, ""}, exitLimit, "limit of 10000 tokens"},
	} {
		t.Run(fmt.Sprintf("%s %.20s", c.file, c.piece), func(t *testing.T) {
			t.Chdir(t.TempDir())
			c.save(t)
			checkRefusal(t, c.command(), c.status, c.says)
		})
	}
}

func checkRefusal(t *testing.T, args []string, status int, says string) {
	t.Helper()
	flood{file: "small.abox", start: "A(a, 1)"}.save(t)
	flood{file: "small.nt", start: "<e:a> <e:p> <e:b> ."}.save(t)
	var stderr strings.Builder
	if got := run(args, io.Discard, &stderr); got != status || !strings.Contains(stderr.String(), says) || stderr.Len() > 1000 {
		t.Errorf("status %d and %d bytes, want %d and a short message with %q:\n%.1000s", got, stderr.Len(), status, says, &stderr)
	}
}

func TestAHugeFileIsNotRead(t *testing.T) {
	t.Chdir(t.TempDir())
	flood{file: "tbox.tql", piece: "A -> B\n", times: 100_000}.save(t)
	testkit.Must(t, os.Truncate("tbox.tql", 513<<20))
	checkRefusal(t, []string{"validate", "tbox.tql"}, exitLimit, "limit of 512 MiB")
}

func TestOnlyTheFirstErrorsArePrinted(t *testing.T) {
	t.Chdir(t.TempDir())
	flood{"tbox.tql", "", "A ->\n", 1000, strings.Repeat("(", 201)}.save(t)
	var stderr strings.Builder
	status := run([]string{"normalize", "tbox.tql"}, io.Discard, &stderr)
	if text := stderr.String(); status != exitLimit || strings.Count(text, ": error: ") != 101 || !strings.Contains(text, "limit of 200") || !strings.HasSuffix(text, "and 900 more errors\n") {
		t.Errorf("status %d, and a report that ends:\n%s", status, text[max(len(text)-500, 0):])
	}
}

// The embedded database keeps the facts of all but the first few hundred names in shared tables.
func TestManyNamesKeepTheirFactsApart(t *testing.T) {
	t.Chdir(t.TempDir())
	flood{file: "f.abox", piece: "A#(a#, #)\nB#(a#, #..)\np#(a#, <e:#>, ..#)\n", times: 120}.save(t)
	flood{file: "t.tql", start: "A3 -> C\nA118 -> C\nA119 -> C\nexists p117 -> C\nB116 -> C\n"}.save(t)
	want := []string{"a116,116,", "a117,,117", "a118,118,118", "a119,119,119", "a3,3,3", "x,t_from,t_to"}
	for _, engine := range []string{"sql", "ucq", "model"} {
		var out strings.Builder
		run([]string{"query", "-t", "t.tql", "-d", "f.abox", "--engine", engine, "--format", "csv", "-e", "q(?x, [?t]) :- C(?x, ?t)."}, &out, &out)
		if diff := cmp.Diff(want, slices.Sorted(strings.FieldsSeq(out.String()))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", engine, diff)
		}
	}
}
