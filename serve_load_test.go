package tql_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"example.org/tql"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/postgres"
)

const (
	loadClients = 32
	loadRows    = 200
	loadMapping = "sources:\n  - table: a\n    at: t\n    facts:\n      - A(<http://e/{x}>)\n"
)

// loadLines has a line for each individual, whose number is also the time at which it is an A.
func loadLines(format string, count int) string {
	var b strings.Builder
	for i := range count {
		fmt.Fprintf(&b, format+"\n", i)
	}
	return b.String()
}

var loadScript = "BEGIN; CREATE TABLE a (x INTEGER, t INTEGER);" + loadLines("INSERT INTO a VALUES (%[1]d, %[1]d);", loadRows) + "COMMIT;"

// loadTBox makes the first n individuals B at time n.
const loadTBox = "past A -> B."

func servedDatabase(t *testing.T, dsn, mapping string) endpoint {
	return openMapped(t, servedPath(t, "t.tql", loadTBox), dsn, servedPath(t, "m.yaml", mapping))
}

func servedStore(t *testing.T, dsn string) endpoint {
	file := servedPath(t, "g.trdf", "@prefix : <http://e/> .\n"+loadLines("<http://e/%[1]d> a :B [%[1]d, +inf] .", loadRows))
	must(tql.LoadStore(t.Context(), dsn, []string{file}, tql.GraphOptions{}))
	g := must(tql.OpenStore(t.Context(), dsn))
	t.Cleanup(func() { testkit.Must(t, g.Close()) })
	return g
}

// A load is clients who ask, each at a time of its own, so that an answer sent to another would show.
type load struct {
	*testing.T
	server  *httptest.Server
	isStore bool
	// outage says that the database may be down.
	outage           bool
	answered, denied atomic.Int64
}

func (l *load) ask(client, turn int) {
	at := 1 + client*6
	call := getQuery("/sparql?format=csv", fmt.Sprintf("SELECT ?x { { ?x a :B } AT %d }", at), "")
	if !l.isStore && turn%2 == 1 {
		call = getQuery("/query", fmt.Sprintf("q(?x) :- B(?x, %d).", at), "")
	}
	count := at
	if l.isStore {
		count++ // There an individual is a B from its own time on, and not only after it.
	}
	got, err := call.send(l.server)
	sorted := func(text string) []string { return slices.Sorted(strings.FieldsSeq(text)) }
	switch {
	case err == nil && got.status == 200 && slices.Equal(sorted(got.body), sorted("x\n"+loadLines("http://e/%d", count))):
		l.answered.Add(1)
	case err == nil && got.status == 503 && got.header.Get("Retry-After") != "" &&
		(strings.Contains(got.body, "--max-queries") || l.outage && strings.Contains(got.body, "cannot be reached")):
		l.denied.Add(1)
	case err == nil && got.status == 500 && l.outage && strings.HasPrefix(got.body, "error: "):
		l.denied.Add(1)
	default:
		l.Errorf("%s: got %d %.300q, %v", call.target, got.status, got.body, err)
	}
}

func (l *load) run(more func(turn int) bool) {
	var clients sync.WaitGroup
	for client := range loadClients {
		clients.Go(func() {
			for turn := 0; more(turn) && !l.Failed(); turn++ {
				l.ask(client, turn)
			}
		})
	}
	clients.Wait()
}

func (l *load) round(turns int) { l.run(func(turn int) bool { return turn < turns }) }

func (l *load) footprint() (heap int64, goroutines int) {
	l.server.CloseClientConnections()
	time.Sleep(50 * time.Millisecond)
	// The second collection empties the pools.
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc), runtime.NumGoroutine()
}

func TestServeUnderLoad(t *testing.T) {
	mapped := func(dialect string) func(*testing.T) endpoint {
		return func(t *testing.T) endpoint {
			dsn, _ := servers[dialect](t, loadScript)
			return servedDatabase(t, dsn, loadMapping)
		}
	}
	for name, open := range map[string]func(*testing.T) endpoint{
		"facts": func(t *testing.T) endpoint {
			return servedFacts(t, loadTBox, loadLines("A(<http://e/%[1]d>, %[1]d).", loadRows))
		},
		"sqlite": mapped("sqlite"), "postgres": mapped("postgres"),
		"store": func(t *testing.T) endpoint { return servedStore(t, t.TempDir()+"/store.db") },
	} {
		t.Run(name, func(t *testing.T) {
			const rounds, turns = 3, 6
			l := &load{T: t, server: startEndpoint(t, open(t), tql.ServeOptions{}), isStore: name == "store"}
			l.round(turns) // It fills the caches.
			heap, goroutines := l.footprint()
			for range rounds {
				l.round(turns)
				heapNow, goroutinesNow := l.footprint()
				t.Logf("live heap %+d KB, goroutines %+d", (heapNow-heap)>>10, goroutinesNow-goroutines)
				if heapNow > heap+512<<10 || goroutinesNow > goroutines+loadClients/2 {
					t.Error("the server grows")
				}
			}
			t.Logf("%d answers, %d refusals", l.answered.Load(), l.denied.Load())
			if l.answered.Load() < l.denied.Load() {
				t.Error("most queries were refused")
			}
		})
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) || t.Failed() {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func TestServeRecoversWhenPostgresRestarts(t *testing.T) {
	const password = "hunter2"
	dsn, _ := newPostgres(t, loadScript)
	loads := []*load{
		{T: t, server: startEndpoint(t, servedDatabase(t, dsn+"&password="+password, loadMapping), tql.ServeOptions{})},
		{T: t, server: startEndpoint(t, servedStore(t, postgres.NewDatabase(t)+"&password="+password), tql.ServeOptions{}), isStore: true},
	}
	var over atomic.Bool
	var running sync.WaitGroup
	stop := func() { over.Store(true); running.Wait() }
	defer stop()
	for _, l := range loads {
		l.outage = true
		running.Go(func() { l.run(func(int) bool { return !over.Load() }) })
		eventually(t, "there are answers", func() bool { return l.answered.Load() > loadClients })
	}
	postgres.Restart(t, func() {
		stop()
		for _, l := range loads {
			for _, call := range []httpCall{{target: "/health"}, getQuery("/sparql", "ASK { ?x a :B }", "")} {
				if got := must(call.send(l.server)); got.status != 503 || strings.Contains(got.body, password) {
					t.Errorf("%s with the database down: got %d %s", call.target, got.status, got.body)
				}
			}
		}
	})
	recovered := func() {
		for _, l := range loads {
			l.outage = false
			l.round(2)
			checkExchanges(t, l.server, map[string]exchange{"health": {httpCall{target: "/health"}, 200, "ok\n", ""}})
		}
	}
	recovered()
	// This time the server has not seen the outage, and its pool is full of dead connections.
	postgres.Restart(t, func() {})
	recovered()
}

func TestServeCancelsQueriesInPostgres(t *testing.T) {
	dsn, client := newPostgres(t, loadScript+"CREATE VIEW slow AS SELECT x, t FROM a WHERE pg_sleep(600) IS NOT NULL;")
	kb := servedDatabase(t, dsn, strings.Replace(loadMapping, "table: a", "table: slow", 1))
	sleepers := func(want int) func() bool {
		return func() bool {
			var count int
			testkit.Must(t, client.QueryRow("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'").Scan(&count))
			return count == want
		}
	}
	for _, call := range []httpCall{getQuery("/query", "q(?x) :- B(?x, 9).", ""), {"POST", "/sparql", asDirect, "SELECT ?x { { ?x a :B } AT 9 }"}} {
		ctx, leave := context.WithCancel(t.Context())
		s := startEndpoint(t, kb, tql.ServeOptions{})
		request := must(http.NewRequestWithContext(ctx, call.method, s.URL+call.target, strings.NewReader(call.body)))
		request.Header.Set("Content-Type", "application/sparql-query")
		go func() {
			if response, err := s.Client().Do(request); err == nil {
				_ = response.Body.Close()
			}
		}()
		eventually(t, "the query runs", sleepers(1))
		leave()
		eventually(t, "the query of a client that left has ended", sleepers(0))

		checkExchanges(t, startEndpoint(t, kb, tql.ServeOptions{QueryTimeout: 200 * time.Millisecond}), map[string]exchange{"timeout": {call, 504, "--query-timeout", ""}})
		eventually(t, "the query that ran out of time has ended", sleepers(0))
	}
}
