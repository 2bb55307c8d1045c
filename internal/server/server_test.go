package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/output"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// faulty is data that misbehaves in the way that a query's text names, as no database does on demand.
// The tests of the root package have real data.
type faulty struct {
	service.Service
	// started gets a value when a query that waits has its slot, and release lets that query finish.
	started, release chan struct{}
}

func newFaulty() *faulty {
	return &faulty{started: make(chan struct{}, 100), release: make(chan struct{})}
}

func (*faulty) Ping(context.Context) error { return nil }

func (f *faulty) Prepare(text string, _ service.Language) (service.Query, error) {
	return faultyQuery{data: f, steps: strings.Fields(text)}, nil
}

type faultyQuery struct {
	service.Query
	data  *faulty
	steps []string
}

func (q faultyQuery) Head() service.Head {
	if q.steps[0] == "graph" {
		return service.Head{Language: service.SPARQL, Form: service.Construct}
	}
	return service.Head{Language: service.SPARQL, Form: service.Select}
}

func (q faultyQuery) Write(ctx context.Context, w io.Writer, _ output.Format) error {
	return q.run(ctx, func() error {
		_, err := io.WriteString(w, "a row\n")
		return err
	})
}

func (q faultyQuery) Rows(ctx context.Context, f func([]service.Value) error) error {
	iri := service.Value{Term: new(rdf.NewIRI("http://e/a"))}
	return q.run(ctx, func() error {
		return f([]service.Value{iri, iri, iri, {Instant: new(timeline.NegInf)}, {Instant: new(timeline.PosInf)}})
	})
}

const manyRows = heldBytes / 2

func (q faultyQuery) run(ctx context.Context, row func() error) (err error) {
	for _, step := range q.steps {
		switch step {
		case "row":
			err = row()
		case "many":
			for i := 0; i < manyRows && err == nil; i++ {
				err = row()
			}
		case "endless":
			for q.data.started <- struct{}{}; err == nil; {
				err = row()
			}
		case "wait":
			q.data.started <- struct{}{}
			select {
			case <-q.data.release:
			case <-ctx.Done():
				err = context.Cause(ctx)
			}
		case "fail":
			err = errors.New("the disk broke")
		case "limit":
			err = diag.Limitf(diag.Place{}, "over the limit")
		case "mapping":
			err = diag.Errorf(diag.Place{File: "m.yaml"}, "bad-time", "not a time")
		case "panic":
			panic("a fault")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var quiet = log.New(io.Discard, "", 0)

func newHandler(t *testing.T, data service.Service, options Options) http.Handler {
	options.Log = cmp.Or(options.Log, quiet)
	handler, err := New(data, options)
	testkit.Must(t, err)
	return handler
}

func start(t *testing.T, data service.Service, options Options) *httptest.Server {
	s := httptest.NewServer(newHandler(t, data, options))
	t.Cleanup(s.Close)
	return s
}

func target(query string) string { return "/sparql?format=xml&query=" + url.QueryEscape(query) }

// get returns the status and the body, or "broken" if the client can tell that it has no whole response.
func get(address string) string {
	response, err := http.Get(address)
	if err != nil {
		return "broken"
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return "broken"
	}
	return fmt.Sprintf("%d %s", response.StatusCode, body)
}

func expect(t *testing.T, what, got, start string) {
	t.Helper()
	if !strings.HasPrefix(got, start) {
		t.Errorf("%s: got %.200q, want it to start with %.200q", what, got, start)
	}
}

func TestNoFailureLooksLikeAnAnswer(t *testing.T) {
	s := start(t, newFaulty(), Options{MaxQueries: 1})
	for query, want := range map[string]string{
		"many":             "200 " + strings.Repeat("a row\n", manyRows),
		"row fail":         "500 error: the disk broke",
		"row limit":        "422 error: over the limit",
		"row mapping":      "500 m.yaml: error: not a time",
		"row panic":        "500 error: a fault in tql",
		"many fail":        "broken",
		"many panic":       "broken",
		"graph row fail":   "500 error: the disk broke",
		"graph row panic":  "500 error: a fault in tql",
		"graph many fail":  "broken",
		"graph many panic": "broken",
	} {
		expect(t, query, get(s.URL+target(query)), want)
		expect(t, "after "+query, get(s.URL+target("row")), "200 a row\n")
	}
}

func dial(t *testing.T, s *httptest.Server, request string) net.Conn {
	conn, err := net.Dial("tcp", s.Listener.Addr().String())
	testkit.Must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	_, err = io.WriteString(conn, request)
	testkit.Must(t, err)
	return conn
}

func TestLateFailureResetsHTTP10(t *testing.T) {
	conn := dial(t, start(t, newFaulty(), Options{}), "GET "+target("many fail")+" HTTP/1.0\r\nHost: localhost\r\n\r\n")
	if body, err := io.ReadAll(conn); err == nil {
		t.Errorf("%d bytes ended as a whole answer does", len(body))
	}
}

func TestStalledClientsHoldNoSlot(t *testing.T) {
	data := newFaulty()
	s := start(t, data, Options{MaxQueries: 1, QueryTimeout: 200 * time.Millisecond})
	dial(t, s, "POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\nrow")
	for _, query := range []string{"endless", "graph endless"} {
		dial(t, s, "GET "+target(query)+" HTTP/1.1\r\nHost: localhost\r\n\r\n")
		<-data.started
		got := get(s.URL + target("row"))
		if strings.HasPrefix(got, "503") { // A busy machine may take longer than the queue waits.
			got = get(s.URL + target("row"))
		}
		expect(t, "after "+query, got, "200 a row\n")
	}
}

func TestTimeLimit(t *testing.T) {
	var logged strings.Builder
	s := start(t, newFaulty(), Options{QueryTimeout: 300 * time.Millisecond, Log: log.New(&logged, "", 0)})
	expect(t, "early", get(s.URL+target("row wait")), "504 error: stopped at the time limit of 300ms\n  help: raise it with --query-timeout")
	expect(t, "late", get(s.URL+target("many wait")), "broken")
	s.Close()
	expect(t, "the log", logged.String(), "/sparql: an answer was broken off: error: stopped at the time limit of 300ms")
}

func TestChunkedBodyIsBounded(t *testing.T) {
	conn := dial(t, start(t, newFaulty(), Options{MaxRequest: 4}),
		"POST /sparql HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\nConnection: close\r\n\r\n5\r\nrow  \r\n0\r\n\r\n")
	reply, err := io.ReadAll(conn)
	testkit.Must(t, err)
	expect(t, "five bytes", string(reply), "HTTP/1.1 413")
}

func TestQueue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		data := newFaulty()
		handler := newHandler(t, data, Options{MaxQueries: 1})
		send := func(target string) *httptest.ResponseRecorder {
			w := httptest.NewRecorder()
			go handler.ServeHTTP(w, httptest.NewRequest("GET", target, nil))
			synctest.Wait()
			return w
		}
		check := func(what string, w *httptest.ResponseRecorder, want string) {
			expect(t, what, fmt.Sprint(w.Code, " ", w.Header().Get("Retry-After"), " ", w.Body), want)
		}
		const busy = "503 1 error: the server is at its limit of queries at once, which is 1"
		first := send(target("wait row"))
		var queued []*httptest.ResponseRecorder
		for range queueDepth {
			queued = append(queued, send(target("row")))
		}
		check("beyond the queue", send(target("row")), busy)
		check("the workbench", send("/api/query"), busy)
		check("health", send("/health"), "200  ok")
		time.Sleep(queueTime)
		synctest.Wait()
		for _, w := range queued {
			check("waited in vain", w, busy)
		}
		last := send(target("row"))
		close(data.release)
		synctest.Wait()
		check("first", first, "200  a row")
		check("waited", last, "200  a row")
	})
}

func TestShutdown(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	data, address := newFaulty(), "http://"+listener.Addr().String()
	ctx, stop := context.WithCancel(t.Context())
	ended, replies := make(chan error), make(chan string)
	handler := newHandler(t, data, Options{})
	go func() { ended <- Run(ctx, listener, handler, quiet) }()
	for range 2 {
		go func() { replies <- get(address + target("wait row")) }()
		<-data.started
	}
	stop()
	for get(address+"/health") != "broken" {
		time.Sleep(time.Millisecond)
	}
	data.release <- struct{}{}
	expect(t, "one that finishes in time", <-replies, "200 a row\n")
	expect(t, "one that does not", <-replies, "503 error: the server is shutting down")
	testkit.Must(t, <-ended)
}

func TestWarningsFitInHeaders(t *testing.T) {
	warnings := slices.Repeat([]diag.Diagnostic{{Message: strings.Repeat("x", 1000)}}, maxWarnings+3)
	warnings[0] = diag.Warningf(diag.Place{File: "query", Line: 1, Column: 2}, "", "é, 5%%\r\nA: b")
	header := http.Header{}
	addWarnings(header, warnings)
	want := slices.Concat([]string{"query:1:2: %C3%A9%2C 5%25%0D%0AA: b"},
		slices.Repeat([]string{strings.Repeat("x", maxWarningBytes) + "..."}, maxWarnings-1), []string{"and 3 more"})
	if got := header.Values(warningHeader); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestHostIsCheckedOnLoopbackOrIfNamed(t *testing.T) {
	for _, c := range []struct {
		local, host string
		hosts       []string
		allowed     bool
	}{
		{"127.0.0.1", "other.example", nil, false},
		{"::1", "other.example", nil, false},
		{"127.0.0.1", "", nil, false},
		{"192.0.2.1", "other.example", nil, true},
		{"192.0.2.1", "other.example", []string{"data.example"}, false},
		{"192.0.2.1", "192.0.2.1:80", []string{"data.example"}, true},
	} {
		ctx := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.ParseIP(c.local)})
		r := httptest.NewRequestWithContext(ctx, "GET", "/", nil)
		r.Host = c.host
		if err := (&access{hosts: c.hosts}).checkHost(r); (err == nil) != c.allowed {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
