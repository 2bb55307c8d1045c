package tql_test

import (
	"fmt"
	"strings"
	"testing"

	"example.org/tql"
)

func TestServeTakesPastedText(t *testing.T) {
	s := startEndpoint(t, servedFacts(t, "past A -> Invité.", "A(a, 2)."), tql.ServeOptions{})
	checkExchanges(t, s, map[string]exchange{
		"rules":  {getQuery("/query", "\ufeff# who\rq(?x) :-\u00a0Invite\u0301(?x, ?t), ?t ≤ 3, ?x = “a”.", ""), 200, "x\na\n", ""},
		"SPARQL": {getQuery("/sparql?format=csv", "# who\rSELECT\u00a0?x { { ?x a :Invité } AT\u200b 3 }", ""), 200, "x\r\nhttp://example.org/a\r\n", ""},
	})
}

func TestServeWarnsOfDoubtfulSPARQL(t *testing.T) {
	s := startEndpoint(t, servedGraph(t, "<e:a> <e:p> <e:b> [1, 2] ."), tql.ServeOptions{})
	headers := fmt.Sprint(must(getQuery("/sparql", "SELECT ?y { ?x <e:q> ?z }", "").send(s)).header)
	for _, want := range []string{"nothing gives ?y a value", "no triple of the graph has the property <e:q>"} {
		if !strings.Contains(headers, want) {
			t.Errorf("the headers lack %q: %s", want, headers)
		}
	}
}

func TestInputReadsCodePages(t *testing.T) {
	path := servedPath(t, "a.tql", "Invit\xe9 -> Guest\r\n")
	if _, err := tql.ReadFile(path); err == nil || !strings.Contains(err.Error(), "--encoding") {
		t.Errorf("got %v, want an error that names the flag", err)
	}
	if got := must(tql.Input{Encoding: "windows-1252"}.ReadFile(path)).Text; got != "Invité -> Guest\n" {
		t.Errorf("got %q", got)
	}
}
