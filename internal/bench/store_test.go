package bench

import (
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"example.org/tql"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/sparql"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/postgres"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// storeCopies is enough of LUBM(1) for each query to have answers.
const storeCopies = 5

// A storeEngine is a database that can keep a store, with the plain way to fill it.
type storeEngine struct {
	// place returns the DSN of an empty place for a store, and connect a stock client's handle to it.
	place   func(tb testing.TB) string
	connect func(tb testing.TB, dsn string) *sql.DB
	// definitions returns the statements that make a store's large tables, and those that index them.
	definitions func(tb testing.TB, db *sql.DB) (tables, indexes []string)
	insert      func(tb testing.TB, db *sql.DB, table string, rows [][]any)
	// join is a format that looks up the closure, under an alias and on a condition, for each row so far.
	// It keeps the written order, since neither planner can tell a rare class from a common one.
	join, greatest, least, text string
}

var storeEngines = map[string]storeEngine{
	"sqlite": {
		place: func(tb testing.TB) string { return filepath.Join(tb.TempDir(), "store.db") },
		connect: func(tb testing.TB, dsn string) *sql.DB {
			db, err := sql.Open("sqlite3", dsn+"?_mutex=no&_sync=FULL&_cache_size=-32768")
			testkit.Must(tb, err)
			db.SetMaxOpenConns(1)
			tb.Cleanup(func() { testkit.Must(tb, db.Close()) })
			return db
		},
		definitions: func(tb testing.TB, db *sql.DB) (tables, indexes []string) {
			const query = "SELECT sql FROM sqlite_schema WHERE tbl_name IN ('term', 'asserted', 'closure') AND type = "
			return firstColumn(tb, db, query+"'table'"), firstColumn(tb, db, query+"'index'")
		},
		insert:   insertByStatements,
		join:     "CROSS JOIN closure %[1]s ON %[2]s",
		greatest: "max", least: "min", text: "%s",
	},
	"postgres": {
		place: func(tb testing.TB) string { return postgres.NewDatabase(tb) },
		connect: func(tb testing.TB, dsn string) *sql.DB {
			db := postgres.Connect(tb, dsn+map[bool]string{false: "?", true: "&"}[strings.Contains(dsn, "?")]+"default_query_exec_mode=exec&search_path=tql&jit=off&random_page_cost=1.1")
			db.SetMaxOpenConns(1)
			return db
		},
		definitions: func(tb testing.TB, db *sql.DB) (tables, indexes []string) {
			const ours = " IN ('term', 'asserted', 'closure')"
			tables = firstColumn(tb, db, `SELECT 'CREATE TABLE ' || table_name || ' (' || string_agg(column_name || ' ' || data_type || ' NOT NULL', ', ' ORDER BY ordinal_position) || ')'
				FROM information_schema.columns WHERE table_schema = 'tql' AND table_name`+ours+" GROUP BY table_name")
			indexes = firstColumn(tb, db, "SELECT indexdef FROM pg_indexes WHERE schemaname = 'tql' AND tablename"+ours)
			return append([]string{"CREATE SCHEMA tql"}, tables...), append(indexes, "ANALYZE term, asserted, closure")
		},
		insert:   insertByCopy,
		join:     "CROSS JOIN LATERAL (SELECT * FROM closure %[1]s WHERE %[2]s OFFSET 0) %[1]s",
		greatest: "greatest", least: "least", text: "convert_from(%s, 'UTF8')",
	},
}

func firstColumn(tb testing.TB, db *sql.DB, query string) (values []string) {
	table, err := testkit.Fetch(tb.Context(), db, query)
	testkit.Must(tb, err)
	for _, row := range table[1:] {
		values = append(values, row[0])
	}
	return values
}

func insertByStatements(tb testing.TB, db *sql.DB, table string, rows [][]any) {
	const atOnce = 256
	tuple := "(?" + strings.Repeat(",?", len(rows[0])-1) + ")"
	text := func(n int) string {
		return "INSERT INTO " + table + " VALUES " + tuple + strings.Repeat(","+tuple, n-1)
	}
	statement, err := db.PrepareContext(tb.Context(), text(atOnce))
	testkit.Must(tb, err)
	defer func() { testkit.Must(tb, statement.Close()) }()
	var values []any
	for some := range slices.Chunk(rows, atOnce) {
		values = values[:0]
		for _, row := range some {
			values = append(values, row...)
		}
		if len(some) == atOnce {
			_, err = statement.ExecContext(tb.Context(), values...)
		} else {
			_, err = db.ExecContext(tb.Context(), text(len(some)), values...)
		}
		testkit.Must(tb, err)
	}
}

func insertByCopy(tb testing.TB, db *sql.DB, table string, rows [][]any) {
	header, err := testkit.Fetch(tb.Context(), db, "SELECT * FROM "+table)
	testkit.Must(tb, err)
	conn, err := db.Conn(tb.Context())
	testkit.Must(tb, err)
	testkit.Must(tb, conn.Raw(func(conn any) error {
		_, err := conn.(*stdlib.Conn).Conn().CopyFrom(tb.Context(), pgx.Identifier{table}, header[0], pgx.CopyFromRows(rows))
		return err
	}))
	testkit.Must(tb, conn.Close())
}

// rowsInKeyOrder reads a whole table of a store.
func rowsInKeyOrder(tb testing.TB, db *sql.DB, table string) (all [][]any) {
	order := "s, p, o, valid_from"
	if table == "term" {
		order = "id"
	}
	rows, err := db.QueryContext(tb.Context(), "SELECT * FROM "+table+" ORDER BY "+order)
	testkit.Must(tb, err)
	defer func() { testkit.Must(tb, rows.Close()) }()
	columns, err := rows.Columns()
	testkit.Must(tb, err)
	targets := make([]any, len(columns))
	for rows.Next() {
		row := make([]any, len(columns))
		for i := range row {
			targets[i] = &row[i]
		}
		testkit.Must(tb, rows.Scan(targets...))
		all = append(all, row)
	}
	testkit.Must(tb, rows.Err())
	return all
}

// bulkInsert times the writing of a store's rows, which are in memory and in order, to a new database.
func (e storeEngine) bulkInsert(tb testing.TB, store *sql.DB) time.Duration {
	names := []string{"term", "asserted", "closure"}
	rows := map[string][][]any{}
	for _, name := range names {
		rows[name] = rowsInKeyOrder(tb, store, name)
	}
	tables, indexes := e.definitions(tb, store)
	db := e.connect(tb, e.place(tb))
	// The collector should not be charged with tracing the rows.
	defer pauseCollector()()
	start := time.Now()
	execute(tb, db, append([]string{"BEGIN"}, tables...)...)
	for _, name := range names {
		e.insert(tb, db, name, rows[name])
	}
	execute(tb, db, append(indexes, "COMMIT")...)
	took := time.Since(start)
	for _, name := range names {
		if got := firstColumn(tb, db, "SELECT count(*) FROM "+name)[0]; got != fmt.Sprint(len(rows[name])) {
			tb.Fatalf("%s has %s rows of %d", name, got, len(rows[name]))
		}
	}
	return took
}

func pauseCollector() (resume func()) {
	runtime.GC()
	percent := debug.SetGCPercent(-1)
	return func() { debug.SetGCPercent(percent) }
}

// inMemory returns how long it takes to read the files and close them under a regime.
func inMemory(tb testing.TB, regime rules.Regime, paths ...string) time.Duration {
	runtime.GC()
	start := time.Now()
	g, err := tql.LoadGraph(tb.Context(), paths, tql.GraphOptions{Regime: regime})
	took := time.Since(start)
	testkit.Must(tb, err)
	testkit.Must(tb, g.Close())
	return took
}

// joinOrders has, for each of LUBM's queries, the order in which the direct SQL joins its patterns.
var joinOrders = [][]int{
	{1, 0}, {2, 4, 1, 5, 3, 0}, {1, 0}, {1, 0, 2, 3, 4}, {1, 0}, {0}, {3, 1, 2, 0},
	{3, 1, 2, 0, 4}, {3, 1, 0, 4, 5, 2}, {1, 0}, {1, 0}, {3, 1, 2, 0}, {1, 0}, {0},
}

// maxIntQuery returns one of LUBM's queries with its block under MAXINT, and the period selected.
func maxIntQuery(tb testing.TB, name string) tql.File {
	text, err := os.ReadFile(testkit.Shared(tb, "data/lubm/queries/"+name+".rq"))
	testkit.Must(tb, err)
	head, block, _ := strings.Cut(string(text), "WHERE")
	return tql.File{Name: name, Text: head + " ?from ?to WHERE {" + block + " MAXINT [?from, ?to] }"}
}

// termNumber returns SQL that finds a term by the index, as the store's format describes.
func termNumber(t rdf.Term) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%c%s\x00%s\x00%s", byte(t.Kind), t.Text, t.Datatype, t.Language))
	return fmt.Sprintf("(SELECT id FROM term WHERE hash = %d)", int64(binary.BigEndian.Uint64(sum[:])))
}

// directSQL writes a query of one block under MAXINT as a join of the store's tables. Each row is
// tested against the period so far, and only the selected terms are read, at the end.
func (e storeEngine) directSQL(tb testing.TB, query tql.File, order []int) string {
	q, err := sparql.Parse(query.Name, query.Text, nil, "")
	testkit.Must(tb, err)
	outline, err := q.Outline(timeline.Integer)
	testkit.Must(tb, err)
	block, columns := outline.Blocks[0], map[string]string{}
	var tables, where, selected []string
	var start, end string
	for _, n := range order {
		alias := fmt.Sprint("t", n)
		var conditions []string
		for k, term := range block.Triples[n] {
			switch column := alias + "." + "spo"[k:k+1]; {
			case term.Constant != nil:
				conditions = append(conditions, column+" = "+termNumber(*term.Constant))
			case columns[block.Names[term.Variable]] != "":
				conditions = append(conditions, column+" = "+columns[block.Names[term.Variable]])
			default:
				columns[block.Names[term.Variable]] = column
			}
		}
		if tables == nil {
			tables, where, start, end = []string{"closure " + alias}, conditions, alias+".valid_from", alias+".valid_to"
			continue
		}
		conditions = append(conditions, alias+".valid_from <= "+end, alias+".valid_to >= "+start)
		tables = append(tables, fmt.Sprintf(e.join, alias, strings.Join(conditions, " AND ")))
		start, end = fmt.Sprintf("%s(%s, %s.valid_from)", e.greatest, start, alias), fmt.Sprintf("%s(%s, %s.valid_to)", e.least, end, alias)
	}
	for _, name := range q.Variables()[:len(q.Variables())-2] {
		tables = append(tables, fmt.Sprintf("JOIN term %s ON %[1]s.id = %s", name, columns[name]))
		selected = append(selected, fmt.Sprintf(e.text+` AS "%s"`, name+".text", name))
	}
	return fmt.Sprintf(`SELECT %s%s, %s AS "from", %s AS "to" FROM %s WHERE %s`, map[bool]string{true: "DISTINCT "}[outline.Result.Distinct],
		strings.Join(selected, ", "), start, end, strings.Join(tables, " "), strings.Join(where, " AND "))
}

func sparqlRoute(tb testing.TB, g *tql.Graph, query tql.File) route {
	return route{"tql", func() ([][]string, error) {
		q, err := g.Prepare(query)
		if err != nil {
			return nil, err
		}
		table := [][]string{q.Variables()}
		err = q.Select(tb.Context(), func(solution []*rdf.Term) error {
			row := make([]string, len(solution))
			for i, t := range solution {
				row[i] = t.Text
			}
			table = append(table, row)
			return nil
		})
		return table, err
	}}
}

// firstTime returns the ratio for a query that is the first on a store just opened, which has then
// no terms or samples in memory. The SQL has a new connection too. Each time is the best of five.
func (e storeEngine) firstTime(tb testing.TB, dsn, script string, query tql.File) float64 {
	var ours, direct []time.Duration
	for range 5 {
		g, err := tql.OpenStore(tb.Context(), dsn)
		testkit.Must(tb, err)
		db := e.connect(tb, dsn)
		execute(tb, db, "SELECT version FROM tql_store")
		times := race(tb, []route{scriptRoute(tb, "sql", db, script), sparqlRoute(tb, g, query)})
		direct, ours = append(direct, times[0]), append(ours, times[1])
		testkit.Must(tb, errors.Join(g.Close(), db.Close()))
	}
	return float64(slices.Min(ours)) / float64(slices.Min(direct))
}

func (e storeEngine) besideDirectSQL(b *testing.B, dsn string) {
	g, err := tql.OpenStore(b.Context(), dsn)
	testkit.Must(b, err)
	defer func() { testkit.Must(b, g.Close()) }()
	db := e.connect(b, dsn)
	var sum, firsts, count float64
	for i, order := range joinOrders {
		name := fmt.Sprint("q", i+1)
		b.Run(name, func(b *testing.B) {
			query := maxIntQuery(b, name)
			script := e.directSQL(b, query, order)
			best := bestOf(b, []route{scriptRoute(b, "sql", db, script), sparqlRoute(b, g, query)})
			ratio, first := float64(best[1])/float64(best[0]), e.firstTime(b, dsn, script, query)
			sum, firsts, count = sum+math.Log(ratio), firsts+math.Log(first), count+1
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(best[0].Seconds()*1000, "sql-ms")
			b.ReportMetric(ratio, "tql/sql")
			b.ReportMetric(first, "first/sql")
		})
	}
	b.Run("mean", func(b *testing.B) {
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(math.Exp(sum/count), "tql/sql")
		b.ReportMetric(math.Exp(firsts/count), "first/sql")
	})
}

// BenchmarkStore sets the whole of `tql graph load` beside a bulk insert of the rows that it leaves,
// and LUBM's queries under MAXINT beside direct SQL on the store.
func BenchmarkStore(b *testing.B) {
	data, ontology := lubm(b, storeCopies)
	for _, name := range []string{"sqlite", "postgres"} {
		b.Run(name, func(b *testing.B) {
			e := storeEngines[name]
			for _, regime := range []rules.Regime{rules.Simple, rules.OWLRL} {
				b.Run(string(regime), func(b *testing.B) {
					dsn := e.place(b)
					load := measure(b, io.Discard, command(b), "graph", "load", dsn, ontology, data, "--regime", string(regime))
					b.Run("load", func(b *testing.B) {
						bulk, reading := e.bulkInsert(b, e.connect(b, dsn)), inMemory(b, rules.Simple, ontology, data)
						b.ReportMetric(0, "ns/op")
						b.ReportMetric(bulk.Seconds(), "bulk-s")
						b.ReportMetric(load.wall.Seconds(), "load-s")
						b.ReportMetric(load.processor.Seconds(), "load-cpu-s")
						b.ReportMetric(reading.Seconds(), "reading-s")
						b.ReportMetric(float64(load.wall)/float64(bulk), "load/bulk")
						if regime != rules.Simple {
							b.ReportMetric((inMemory(b, regime, ontology, data) - reading).Seconds(), "reasoning-s")
						}
					})
					if regime == rules.OWLRL {
						e.besideDirectSQL(b, dsn)
					}
				})
			}
		})
	}
}
