package tql_test

import (
	"bytes"
	"cmp"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.org/tql"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/w3c"
	"example.org/tql/rdf/rdfio"
)

type endpoint interface {
	Handler(tql.ServeOptions) (http.Handler, error)
}

func startEndpoint(t *testing.T, data endpoint, options tql.ServeOptions) *httptest.Server {
	options.Log = log.New(t.Output(), "", 0)
	s := httptest.NewServer(must(data.Handler(options)))
	t.Cleanup(s.Close)
	return s
}

func servedPath(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	testkit.Must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func servedGraph(t *testing.T, text string) *tql.Graph {
	return must(tql.LoadGraph(t.Context(), []string{servedPath(t, "g.trdf", text)}, tql.GraphOptions{}))
}

func servedFacts(t *testing.T, tbox, facts string) *tql.KnowledgeBase {
	kb := must(must(tql.ParseOntology(tql.File{Name: "t.tql", Text: tbox})).LoadFacts(t.Context(), []string{servedPath(t, "d.abox", facts)}, tql.Options{}))
	t.Cleanup(func() { testkit.Must(t, kb.Close()) })
	return kb
}

// An httpCall is a request, whose headers are lines.
type httpCall struct{ method, target, headers, body string }

func getQuery(path, query, headers string) httpCall {
	separator := "?"
	if strings.Contains(path, "?") {
		separator = "&"
	}
	return httpCall{target: path + separator + "query=" + url.QueryEscape(query), headers: headers}
}

type httpReply struct {
	status int
	header http.Header
	body   string
}

func (c httpCall) send(s *httptest.Server) (httpReply, error) {
	request := must(http.NewRequest(cmp.Or(c.method, "GET"), s.URL+c.target, strings.NewReader(c.body)))
	for line := range strings.Lines(c.headers) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
		request.Header.Add(name, value)
	}
	request.Host = cmp.Or(request.Header.Get("Host"), request.Host)
	response, err := s.Client().Do(request)
	if err != nil {
		return httpReply{}, err
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	return httpReply{response.StatusCode, response.Header, string(body)}, err
}

// An exchange has the whole body of a success, or a part of a refusal, and the lines of some headers.
type exchange struct {
	httpCall
	status        int
	want, replied string
}

func checkExchanges(t *testing.T, s *httptest.Server, exchanges map[string]exchange) {
	for name, e := range exchanges {
		t.Run(name, func(t *testing.T) {
			got := must(e.send(s))
			if got.status != e.status || e.status < 300 && got.body != e.want || !strings.Contains(got.body, e.want) {
				t.Errorf("got %d %q, want %d %q", got.status, got.body, e.status, e.want)
			}
			for line := range strings.Lines("X-Content-Type-Options: nosniff\n" + e.replied) {
				if name, want, _ := strings.Cut(line, ":"); got.header.Get(name) != strings.TrimSpace(want) {
					t.Errorf("%s is %q, want %q", name, got.header.Get(name), want)
				}
			}
		})
	}
}

const (
	gallery = `@prefix : <http://e/> . :a :in :room [1, 5] ; :title "Ü, \"x\"\ny" .`

	selectTitle   = "SELECT ?t { :a :title ?t ; :title ?t }"
	titleJSON     = `{"head":{"vars":["t"]},"results":{"bindings":[` + "\n" + `{"t":{"type":"literal","value":"Ü, \"x\"\ny"}}` + "\n]}}\n"
	titleTSV      = "?t\n\"Ü, \\\"x\\\"\\ny\"\n"
	titleCSV      = "t\r\n\"Ü, \"\"x\"\"\ny\"\r\n"
	askTrue       = `{"head":{},"boolean":true}` + "\n"
	constructRoom = "CONSTRUCT { ?x :in ?y [?f, ?t] } { { ?x :in ?y } MAXINT [?f, ?t] }"

	asForm   = "Content-Type: application/x-www-form-urlencoded"
	asDirect = "Content-Type: application/sparql-query"
)

func TestServeProtocol(t *testing.T) {
	title := func(accept string) httpCall { return getQuery("/sparql", selectTitle, "Accept: "+accept) }
	post := func(headers, body string) httpCall { return httpCall{"POST", "/sparql", headers, body} }
	query := func(text string) httpCall { return getQuery("/sparql", text, "") }
	checkExchanges(t, startEndpoint(t, servedGraph(t, gallery), tql.ServeOptions{MaxRequest: 1000, MaxHeld: 5}), map[string]exchange{
		"GET":            {query(selectTitle), 200, titleJSON, "Content-Type: application/sparql-results+json\nAccess-Control-Allow-Origin:"},
		"HEAD":           {httpCall{method: "HEAD", target: "/sparql?query=ASK%7B%7D"}, 200, "", "Content-Length: 27"},
		"form":           {post(asForm, "query="+url.QueryEscape(selectTitle)), 200, titleJSON, ""},
		"form as typed":  {post(asForm, "default-graph-uri=&query="+selectTitle), 200, titleJSON, ""},
		"direct":         {post(asDirect+"; charset=UTF-8", "\ufeff# a comment\r\n"+selectTitle), 200, titleJSON, ""},
		"CSV":            {title("text/csv"), 200, titleCSV, "Content-Type: text/csv; charset=utf-8"},
		"qualities":      {title("text/csv;q=0.5, TEXT/tab-separated-values; q=0.9, */*;q=0.1"), 200, titleTSV, ""},
		"excluded":       {title("text/*, text/csv;q=0"), 200, titleTSV, ""},
		"precise":        {title("*/*, text/csv"), 200, titleCSV, ""},
		"bad quality":    {title("text/csv;q=NaN, text/csv;q=x, application/json;q=0.1"), 200, titleJSON, "Content-Type: application/json"},
		"format":         {getQuery("/sparql?format=tsv&output=tsv&results=tsv", selectTitle, "Accept: */*"), 200, titleTSV, ""},
		"unknown format": {getQuery("/sparql?format=n3", selectTitle, "Accept: text/csv"), 200, titleCSV, ""},
		"ASK":            {query("ASK { :a :title ?t }"), 200, askTrue, ""},
		"trdf":           {getQuery("/sparql", constructRoom, "Accept: text/x-trdf"), 200, "@prefix : <http://e/> .\n:a :in :room [1, 5] .\n", ""},
		"health":         {httpCall{target: "/health"}, 200, "ok\n", ""},

		"not acceptable":  {title("text/turtle"), 406, "application/sparql-results+json", "Content-Type: text/plain; charset=utf-8"},
		"graph as JSON":   {getQuery("/sparql", constructRoom, "Accept: application/json"), 406, "text/turtle", ""},
		"not XML":         {getQuery("/sparql?format=xml", `SELECT ("\u0001" AS ?x) {}`, ""), 406, "control character", ""},
		"not RDF/XML":     {getQuery("/sparql?format=xml", `CONSTRUCT { :a :p "\u0001" } {}`, ""), 406, "control character", ""},
		"no XML name":     {getQuery("/sparql?format=xml", `CONSTRUCT { :a <http://e/1> :b } {}`, ""), 406, "no name for the property", ""},
		"no query":        {httpCall{target: "/sparql"}, 400, "has no query", ""},
		"two queries":     {httpCall{"POST", "/sparql?query=ASK%7B%7D", asDirect, "ASK {}"}, 400, "2 queries", ""},
		"syntax":          {query("SELECT * {\n  ?x }"), 400, "query:2:6", ""},
		"bad escape":      {post(asForm, "query=%zz"), 400, "percent-encode", ""},
		"not UTF-8":       {post(asDirect, "ASK { :a :p '\xff' }"), 400, "UTF-8", ""},
		"update":          {post(asForm, "update=CLEAR+ALL"), 400, "only reads", ""},
		"direct update":   {post("Content-Type: application/sparql-update", "CLEAR ALL"), 400, "only reads", ""},
		"update as query": {query("CLEAR ALL"), 400, "SPARQL Update", ""},
		"default graph":   {getQuery("/sparql?default-graph-uri=urn:g", "ASK {}", ""), 400, "default-graph-uri", ""},
		"named graph":     {post(asForm, "query=ASK{}&named-graph-uri=urn:g"), 400, "named-graph-uri", ""},
		"SERVICE":         {query("ASK { SERVICE <urn:s> { ?s ?p ?o } }"), 400, "SERVICE", ""},
		"FROM":            {query("ASK FROM <urn:g> { ?s ?p ?o }"), 400, "FROM", ""},
		"PUT":             {httpCall{"PUT", "/sparql", asDirect, "ASK {}"}, 405, "GET", "Allow: GET, HEAD, POST"},
		"no type":         {post("", "ASK {}"), 415, "application/sparql-query", ""},
		"charset":         {post(asDirect+"; charset=UTF-16", "ASK {}"), 415, "UTF-8", ""},
		"at the limit":    {post(asDirect, "ASK {}"+strings.Repeat(" ", 994)), 200, askTrue, ""},
		"large body":      {post(asDirect, "ASK {}"+strings.Repeat(" ", 995)), 413, "--max-request", ""},
		"large URL":       {query("ASK {}" + strings.Repeat(" ", 1000)), 413, "--max-request", ""},
		"large API call":  {httpCall{"POST", "/api/check", "", strings.Repeat(" ", 1001)}, 413, "--max-request", ""},
		"held":            {query("SELECT * { VALUES ?a { 1 2 3 } VALUES ?b { 1 2 3 } } ORDER BY ?b"), 422, "--max-held", ""},
		"rules":           {getQuery("/query", "q() :- A(a, 1).", ""), 400, "only SPARQL", ""},
		"no rewriting":    {getQuery("/rewrite", "ASK {}", ""), 400, "no rewriting", ""},
		"no route":        {httpCall{target: "/nothing"}, 404, "", ""},
	})
}

func TestServeRules(t *testing.T) {
	const q = "q(?x, [?t]) :- B(?x, ?t)."
	const csv = "x,t_from,t_to\na,3,\n"
	kb := servedFacts(t, "past A -> B.", "A(a, 2).")
	s := startEndpoint(t, kb, tql.ServeOptions{})
	checkExchanges(t, s, map[string]exchange{
		"GET":        {getQuery("/query", q, ""), 200, csv, "Content-Type: text/csv; charset=utf-8"},
		"direct":     {httpCall{"POST", "/query", "Content-Type: text/plain", q}, 200, csv, ""},
		"safe CSV":   {getQuery("/query?format=csv-safe", `q(?y) :- B(?x, ?t), ?y = "=1".`, ""), 200, "y\n'=1\n", "Content-Type: text/csv; charset=utf-8"},
		"safe graph": {getQuery("/sparql?format=csv-safe", `CONSTRUCT { :a :p "a;=1" } {}`, ""), 200, "subject,predicate,object,from,to\n<http://example.org/a>,<http://example.org/p>,\"\"\"a;'=1\"\"\",,\n", ""},
		"TSV":        {httpCall{"POST", "/query?format=tsv", asForm, "query=" + url.QueryEscape(q)}, 200, strings.ReplaceAll(csv, ",", "\t"), ""},
		"JSON":       {getQuery("/query", q, "Accept: application/json"), 200, "[\n" + `{"x":"a","t_from":3,"t_to":null}` + "\n]\n", ""},
		"XML":        {getQuery("/query", q, "Accept: application/xml"), 406, "text/csv", ""},
		"unknown":    {getQuery("/query", "q(?x) :- Bee(?x, ?t).", ""), 400, "query:1:10", ""},
		"no such":    {getQuery("/rewrite?to=java", q, ""), 400, "sql, plan or ucq", ""},
		"as SPARQL":  {getQuery("/sparql?format=csv", "SELECT ?x { { ?x a :B } AT 3 }", ""), 200, "x\r\nhttp://example.org/a\r\n", ""},
	})
	for _, text := range []string{q, "SELECT ?x { { ?x a :B } AT 3 }"} {
		for to, want := range map[string]string{"": "SELECT", "?to=sql": "SELECT", "?to=plan": "facts A", "?to=ucq": "A(?x, "} {
			if got := must(getQuery("/rewrite"+to, text, "").send(s)); got.status != 200 || !strings.Contains(got.body, want) {
				t.Errorf("/rewrite%s of %s: got %d %s", to, text, got.status, got.body)
			}
		}
	}
}

func TestServeInconsistentData(t *testing.T) {
	kb, call := servedFacts(t, "A & B -> bottom.", "A(a, 1).\nB(a, 1)."), getQuery("/query", "q(?x) :- A(?x, 1).", "")
	checkExchanges(t, startEndpoint(t, kb, tql.ServeOptions{}), map[string]exchange{"checked": {call, 409, "--no-check", ""}})
	checkExchanges(t, startEndpoint(t, kb, tql.ServeOptions{AnswerOptions: tql.AnswerOptions{NoCheck: true}}),
		map[string]exchange{"unchecked": {call, 200, "x\na\n", ""}})
}

func TestServeAccess(t *testing.T) {
	const token, friend = "Authorization: Bearer s3cret\n", "Origin: https://friend.example"
	ask := func(headers string) httpCall { return getQuery("/sparql", "ASK {}", headers) }
	preflight := func(origin string) httpCall {
		return httpCall{"OPTIONS", "/sparql", origin + "\nAccess-Control-Request-Method: POST", ""}
	}
	s := startEndpoint(t, servedGraph(t, gallery), tql.ServeOptions{Token: "s3cret", Origins: []string{"https://Friend.example:443/"}, Hosts: []string{"data.example"}})
	exchanges := map[string]exchange{
		"token":          {ask(token), 200, askTrue, ""},
		"wrong token":    {ask("Authorization: Bearer s3cre"), 401, "token", ""},
		"wrong scheme":   {ask("Authorization: Basic s3cret"), 401, "token", ""},
		"liveness":       {httpCall{target: "/health"}, 200, "alive\n", ""},
		"readiness":      {httpCall{target: "/health", headers: token}, 200, "ok\n", ""},
		"localhost":      {ask(token + "Host: LocalHost:80"), 200, askTrue, ""},
		"IPv6":           {ask(token + "Host: [::1]"), 200, askTrue, ""},
		"allowed host":   {ask(token + "Host: data.example:8443"), 200, askTrue, ""},
		"other host":     {ask(token + "Host: localhost.other.example"), 403, "--allow-host", ""},
		"page elsewhere": {httpCall{target: "/", headers: "Host: other.example"}, 403, "--allow-host", ""},
		"own origin":     {ask(token + "Origin: " + s.URL), 200, askTrue, "Access-Control-Allow-Origin:"},
		"behind a proxy": {ask(token + "Origin: https://data.example\nSec-Fetch-Site: same-origin"), 200, askTrue, ""},
		"friend":         {ask(token + friend + "\nSec-Fetch-Site: cross-site"), 200, askTrue, "Access-Control-Allow-" + friend},
		"friend refused": {ask(friend), 401, "token", "Access-Control-Allow-" + friend},
		"preflight":      {preflight(friend), 204, "", "Access-Control-Allow-Headers: Accept, Authorization, Content-Type"},
		"other flight":   {preflight("Origin: https://other.example"), 403, "--cors", "Access-Control-Allow-Origin:"},
		"null origin":    {ask(token + "Origin: null"), 403, "--cors", ""},
		"image":          {ask(token + "Sec-Fetch-Site: cross-site"), 403, "--cors", ""},
		"other port":     {ask(token + "Sec-Fetch-Site: same-site"), 403, "--cors", ""},
	}
	for _, path := range []string{"/sparql", "/query", "/rewrite", "/api/info", "/api/check", "/api/other", "/assets/../api/info", "/%61pi/info"} {
		exchanges["no token at "+path] = exchange{httpCall{target: path}, 401, "token", `WWW-Authenticate: Bearer realm="tql"`}
	}
	checkExchanges(t, s, exchanges)
}

func TestServeKeepsPeriodsInEachSyntax(t *testing.T) {
	const always = `_:1 :p "<&>\r\n"@en , " " , "" , 7 , _:anon1 ; <http://e/é/1x> <http://e/?a&b> .`
	const encoded = `@prefix t: <http://example.org/tql/temporal#> . :a :p :b .
		[] t:tsubj :a ; t:tpred :p ; t:tobj :b ; t:tpl [ t:interval [ t:initial 1 ; t:final 5 ] ] .
		[] t:tsubj :a ; t:tpred :p ; t:tobj :b ; t:tpl [ t:instant 9 ] .`
	const prefix = "@prefix : <http://e/> . "
	read := func(text string, format rdfio.Format) (statements []rdfio.Statement) {
		must(rdfio.Read(strings.NewReader(text), rdfio.Options{Format: format}, func(s rdfio.Statement) error {
			statements = append(statements, rdfio.Statement{Triple: s.Triple})
			return nil
		}))
		return statements
	}
	s := startEndpoint(t, servedGraph(t, prefix+always+" :a :p :b [1, 5], :b [9] ."), tql.ServeOptions{})
	for accept, format := range map[string]rdfio.Format{"*/*": rdfio.Turtle, "application/n-triples": rdfio.NTriples, "application/rdf+xml": rdfio.RDFXML} {
		got := must(getQuery("/sparql", strings.ReplaceAll(constructRoom, ":in", "?p"), "Accept: "+accept).send(s))
		if diff := w3c.Diff(read(prefix+always+encoded, rdfio.Turtle), read(got.body, format)); diff != "" {
			t.Errorf("%s: %s\n%s", format, diff, got.body)
		}
	}
}

const sparqlWrapperScript = `
import json, sys
from SPARQLWrapper import SPARQLWrapper, JSON, POST
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed
url, select, construct = sys.argv[1:]
def ask(query, **settings):
    client = SPARQLWrapper(url, **settings)
    client.setQuery(query)
    return client
def texts(client, tag):
    return [node.firstChild.data for node in client.queryAndConvert().getElementsByTagName(tag)]
print(json.dumps(texts(ask(select), "literal")), texts(ask("ASK { :a :title ?t }"), "boolean"), texts(ask("ASK { :b :title ?t }"), "boolean"))
client = ask(select, returnFormat=JSON)
client.setMethod(POST)
print(json.dumps(client.queryAndConvert()["results"]["bindings"]))
print(*sorted(" ".join("_" if t.n3()[0] == "_" else t.split("#")[-1] for t in triple) for triple in ask(construct).queryAndConvert()), sep="\n")
try:
    ask("SELECT {").query()
except QueryBadFormed:
    print("refused")
`

func TestServeRealClients(t *testing.T) {
	s := startEndpoint(t, servedGraph(t, gallery), tql.ServeOptions{})
	target := s.URL + "/sparql"
	check := func(t *testing.T, want, program string, args ...string) {
		var stderr bytes.Buffer
		command := exec.CommandContext(t.Context(), program, args...)
		command.Stderr, command.Env = &stderr, append(os.Environ(), "no_proxy=*")
		if got, err := command.Output(); err != nil || string(got) != want {
			t.Errorf("%.60q: got %q, want %q; %v\n%s", args, got, want, err, &stderr)
		}
	}
	t.Run("curl", func(t *testing.T) {
		testkit.NeedCommand(t, "curl", "--version")
		check(t, titleJSON, "curl", target, "--data-urlencode", "query="+selectTitle)
		check(t, askTrue, "curl", target, "--get", "--data-urlencode", "query=ASK { :a :title ?t }")
		turtle := must(getQuery("/sparql", constructRoom, "Accept: text/turtle").send(s))
		check(t, turtle.body, "curl", target, "-H", asDirect, "--data-binary", constructRoom)
	})
	t.Run("SPARQLWrapper", func(t *testing.T) {
		// Debian installs its modules for its own interpreter.
		const python = "/usr/bin/python3"
		testkit.NeedCommand(t, python, "-c", "import SPARQLWrapper")
		check(t, `["\u00dc, \"x\"\ny"] ['true'] ['false']
[{"t": {"type": "literal", "value": "\u00dc, \"x\"\ny"}}]
_ final 5
_ initial 1
_ interval _
_ tobj http://e/room
_ tpl _
_ tpred http://e/in
_ tsubj http://e/a
http://e/a http://e/in http://e/room
refused
`, python, "-c", sparqlWrapperScript, target, selectTitle, constructRoom)
	})
}
