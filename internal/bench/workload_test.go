package bench

import (
	"database/sql"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"example.org/tql"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/answers"
	"example.org/tql/internal/testkit/postgres"
)

// An engine is a database, with a way to store moments in it.
type engine struct {
	dialect string
	// create runs statements in a new database, and returns its DSN and a handle as a stock client has.
	create func(tb testing.TB, statements []string) (string, *sql.DB)
	// moment is the type of a column, and encoding what a mapping must say of it.
	moment, encoding string
	// macros spell what the scripts leave open: FROM_UNIX[seconds], AT[date], LATER[moment, seconds] and SHOW[moment].
	macros map[string]string
}

var engines = map[string]engine{
	"sqlite": {"sqlite", createSQLite, "INTEGER", "unix", map[string]string{
		"FROM_UNIX": "$1", "AT": "unixepoch('$1')", "LATER": "$1 + $2", "SHOW": "strftime('%Y-%m-%dT%H:%M:%SZ', $1, 'unixepoch')",
	}},
	"postgres": {"postgres", createPostgres, "TIMESTAMP", "", map[string]string{
		"FROM_UNIX": "to_timestamp($1) AT TIME ZONE 'UTC'", "AT": "TIMESTAMP '$1'", "LATER": "$1 + INTERVAL '$2 seconds'", "SHOW": `to_char($1, 'YYYY-MM-DD"T"HH24:MI:SS"Z"')`,
	}},
}

func (e engine) expand(script string) string {
	for _, name := range []string{"FROM_UNIX", "AT", "LATER", "SHOW"} {
		script = regexp.MustCompile(`\b`+name+`\[([^],]*)(?:, ([^]]*))?\]`).ReplaceAllString(script, e.macros[name])
	}
	return strings.ReplaceAll(script, "MOMENT", e.moment)
}

func execute(tb testing.TB, db *sql.DB, statements ...string) {
	for _, statement := range statements {
		_, err := db.ExecContext(tb.Context(), statement)
		testkit.Must(tb, err)
	}
}

func createSQLite(tb testing.TB, statements []string) (string, *sql.DB) {
	path, db := testkit.NewDatabase(tb, "")
	execute(tb, db, append(statements, "ANALYZE")...)
	return path, db
}

func createPostgres(tb testing.TB, statements []string) (string, *sql.DB) {
	dsn := postgres.NewDatabase(tb)
	// By default the driver would keep each statement's plan, which no stock client does.
	db := postgres.Connect(tb, dsn+map[bool]string{false: "?", true: "&"}[strings.Contains(dsn, "?")]+"default_query_exec_mode=exec")
	db.SetMaxOpenConns(1)
	execute(tb, db, append(statements, "VACUUM ANALYZE")...)
	return dsn, db
}

// tables gathers rows to insert.
type tables map[string][]string

func (t tables) add(table, format string, values ...any) {
	t[table] = append(t[table], "("+fmt.Sprintf(format, values...)+")")
}

func (t tables) inserts() (statements []string) {
	for _, table := range slices.Sorted(maps.Keys(t)) {
		for rows := range slices.Chunk(t[table], 5000) {
			statements = append(statements, "INSERT INTO "+table+" VALUES "+strings.Join(rows, ", "))
		}
	}
	return statements
}

// A workload is a folder of testdata, and a database for it.
type workload struct {
	engine
	folder   string
	dsn      string
	db       *sql.DB
	ontology *tql.Ontology
	mapping  tql.File
	kb       *tql.KnowledgeBase
}

func newWorkload(tb testing.TB, folder string, e engine, statements []string) *workload {
	for i := range statements {
		statements[i] = e.expand(statements[i])
	}
	dsn, db := e.create(tb, statements)
	return openWorkload(tb, folder, e, dsn, db)
}

func openWorkload(tb testing.TB, folder string, e engine, dsn string, db *sql.DB) *workload {
	w := &workload{engine: e, folder: filepath.Join(testkit.Root(), "testdata", folder), dsn: dsn, db: db}
	var err error
	w.ontology, err = tql.ParseOntology(w.file(tb, "tbox.tql"))
	testkit.Must(tb, err)
	if w.mapping = w.file(tb, "mapping.yaml"); e.encoding != "" {
		w.mapping.Text = regexp.MustCompile(`, (at|to): \w+`).ReplaceAllString(w.mapping.Text, "$0, encoding: "+e.encoding)
	}
	w.kb, err = w.ontology.OpenDatabase(tb.Context(), dsn, w.mapping, tql.Options{})
	testkit.Must(tb, err)
	tb.Cleanup(func() { testkit.Must(tb, w.kb.Close()) })
	return w
}

func (w *workload) file(tb testing.TB, name string) tql.File {
	file, err := tql.ReadFile(filepath.Join(w.folder, name))
	testkit.Must(tb, err)
	return file
}

// A route is one way to ask a question. It returns the header and the rows, in any order.
type route struct {
	name string
	ask  func() ([][]string, error)
}

func (w *workload) emitted(tb testing.TB, name string, withCatalog bool) string {
	options := tql.SQLOptions{Dialect: w.dialect}
	if withCatalog {
		saved, err := w.kb.Catalog()
		testkit.Must(tb, err)
		options.Catalog = &tql.File{Name: "catalog", Text: saved}
	}
	rewriting, err := w.ontology.Rewrite(w.file(tb, name+".cq"), &w.mapping, tql.Options{})
	testkit.Must(tb, err)
	script, err := rewriting.SQL(tb.Context(), options)
	testkit.Must(tb, err)
	return script
}

func scriptRoute(tb testing.TB, name string, db *sql.DB, script string) route {
	return route{name, func() ([][]string, error) { return testkit.Fetch(tb.Context(), db, script) }}
}

// routes returns the expert's SQL, the SQL of `tql rewrite` without and with a catalog, and `tql query` from parsing the query on.
func (w *workload) routes(tb testing.TB, name string) []route {
	query, expert := w.file(tb, name+".cq"), name+"."+w.dialect+".sql"
	if _, err := os.Stat(filepath.Join(w.folder, expert)); err != nil {
		expert = name + ".expert.sql"
	}
	return []route{
		scriptRoute(tb, "expert", w.db, w.expand(w.file(tb, expert).Text)),
		scriptRoute(tb, "rewrite", w.db, w.emitted(tb, name, false)),
		scriptRoute(tb, "catalog", w.db, w.emitted(tb, name, true)),
		{"query", func() ([][]string, error) { return answers.Fetch(tb.Context(), w.kb, query, tql.AnswerOptions{}) }},
	}
}

// race runs each route once, fails unless all give the rows of the first, and returns their times.
func race(tb testing.TB, routes []route) (times []time.Duration) {
	var want [][]string
	for i, r := range routes {
		start := time.Now()
		got, err := r.ask()
		times = append(times, time.Since(start))
		testkit.Must(tb, err)
		if got = testkit.Sorted(got); i == 0 {
			want = got
		}
		if len(got) < 2 || !slices.EqualFunc(want, got, slices.Equal) {
			tb.Fatalf("%s has %d rows (-%s +%[1]s):\n%.3000[4]s", r.name, len(got)-1, routes[0].name, cmp.Diff(want, got))
		}
	}
	return times
}

// bestOf races the routes at least five times, and a quick query for a second, and returns the best time of each.
func bestOf(tb testing.TB, routes []route) []time.Duration {
	best := race(tb, routes)
	for round, start := 1, time.Now(); round < 5 || time.Since(start) < time.Second; round++ {
		for i, took := range race(tb, routes) {
			best[i] = min(best[i], took)
		}
	}
	return best
}

// besideTheExpert reports the ratio of each route to the expert's, for each query and then as a geometric mean.
func (w *workload) besideTheExpert(b *testing.B, queries []string) {
	products, count := map[string]float64{}, 0.0
	for _, name := range queries {
		b.Run(name, func(b *testing.B) {
			routes := w.routes(b, name)
			best := bestOf(b, routes)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(best[0].Seconds()*1000, "expert-ms")
			for i, r := range routes[1:] {
				ratio := float64(best[i+1]) / float64(best[0])
				products[r.name] += math.Log(ratio)
				b.ReportMetric(ratio, r.name+"/expert")
			}
			count++
		})
	}
	b.Run("mean", func(b *testing.B) {
		b.ReportMetric(0, "ns/op")
		for name, sum := range products {
			b.ReportMetric(math.Exp(sum/count), name+"/expert")
		}
	})
}

func (w *workload) checkRows(t *testing.T, queries []string) {
	for _, name := range queries {
		t.Run(name, func(t *testing.T) { race(t, w.routes(t, name)) })
	}
}
