package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/jmoiron/sqlx"

	"example.org/tql/backend/internal/pgconnect"
	"example.org/tql/internal/diag"
)

// postgres is a store that has a schema of a PostgreSQL database to itself.
type postgres struct {
	shown, schema string
	pool          *sqlx.DB
}

const defaultSchema = "tql"

func newPostgres(url string) (database, error) {
	config, shown, err := pgconnect.Parse(url, codeBadStore)
	if err != nil {
		return nil, err
	}
	p := &postgres{shown: shown, schema: cmp.Or(config.RuntimeParams["search_path"], defaultSchema)}
	delete(config.RuntimeParams, "search_path")
	if p.schema != defaultSchema {
		p.shown += "?search_path=" + p.schema
	}
	if strings.ContainsAny(p.schema, ",\"$\x00") {
		return nil, diag.Errorf(diag.Place{File: p.shown}, codeBadStore, "search_path must be the name of one schema, with no quotes")
	}
	p.pool = pgconnect.Open(config)
	return p, nil
}

func (p *postgres) name() string { return p.shown }

func (p *postgres) close() error { return p.pool.Close() }

func (p *postgres) dialect() dialect {
	return dialect{
		words:    []string{"{bytes}", "BYTEA", "{id}", "BIGINT", "{key}", "", "{clustered}", ""},
		keys:     []string{"ALTER TABLE term ADD PRIMARY KEY (id)", "ALTER TABLE asserted ADD " + periodKey, "ALTER TABLE closure ADD " + periodKey},
		greatest: "greatest", least: "least",
		// OFFSET keeps the subquery from being flattened into a join that the planner would reorder.
		join:    "CROSS JOIN LATERAL (SELECT * FROM closure %[1]s WHERE %[2]s OFFSET 0) %[1]s",
		analyze: []string{"ANALYZE term, asserted, closure"},
	}
}

func (p *postgres) connect(ctx context.Context, _ bool) (*sqlx.Conn, func(bool) error, error) {
	conn, err := p.pool.Connx(ctx)
	return conn, func(bool) error { return nil }, err
}

func (p *postgres) begin(tx *transaction, write bool) (objects []string, err error) {
	begin := "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
	if write {
		// A writer must see what was committed while it waited for the lock.
		begin = "BEGIN ISOLATION LEVEL READ COMMITTED"
	}
	// Every query is meant to go by an index, even one planned when the tables were small.
	err = tx.exec(fmt.Sprintf("%s; SET LOCAL search_path = %s; SET LOCAL lock_timeout = %d; SET LOCAL jit = off; SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off",
		begin, pgx.Identifier{p.schema}.Sanitize(), patience.Milliseconds()))
	if err == nil && write {
		// The lock is on the name, since the schema may not exist yet.
		err = tx.exec(fmt.Sprintf("SELECT pg_advisory_xact_lock(%d)", hashOf([]byte("tql store "+p.schema))))
	}
	if err != nil {
		return nil, err
	}
	err = tx.conn.SelectContext(tx.ctx, &objects, "SELECT c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE n.nspname = $1", p.schema)
	if err == nil && len(objects) > 0 && !slices.Contains(objects, headerTable.name) {
		err = diag.Errorf(diag.Place{File: p.shown}, codeBadStore, "the schema %s is not a tql store", p.schema).
			WithHelp("a store needs a schema to itself; name another with ?search_path=NAME in the URL")
	}
	return objects, err
}

func (p *postgres) prepareSchema(tx *transaction) error {
	// IF NOT EXISTS would need the right to create schemas even where this one has been provided.
	var exists bool
	if err := tx.get("SELECT EXISTS (SELECT 1 FROM pg_namespace WHERE nspname = ?)", []any{p.schema}, &exists); err != nil || exists {
		return err
	}
	return tx.exec("CREATE SCHEMA " + pgx.Identifier{p.schema}.Sanitize())
}

func (p *postgres) insert(tx *transaction, into table, values []any) error {
	rows := slices.Collect(slices.Chunk(values, len(into.columns)))
	return tx.conn.Raw(func(conn any) error {
		_, err := conn.(*stdlib.Conn).Conn().CopyFrom(tx.ctx, pgx.Identifier{into.name}, into.columns, pgx.CopyFromRows(rows))
		return err
	})
}

// stream uses a cursor, since a connection can do nothing else while it is sending rows.
func (p *postgres) stream(tx *transaction, query string, yield func(page) bool) error {
	tx.cursors++
	cursor := "rows" + strconv.Itoa(tx.cursors)
	if err := tx.exec("DECLARE " + cursor + " NO SCROLL CURSOR FOR " + query); err != nil {
		return err
	}
	for size := firstPage; ; size = min(2*size, largestPage) {
		rows, err := fetch(tx, cursor, size)
		if err != nil {
			return err
		}
		if !yield(rows) || len(rows) < size {
			return tx.exec("CLOSE " + cursor)
		}
	}
}

func fetch(tx *transaction, cursor string, size int) (page, error) {
	// The same text has other columns in another transaction, so it must not be cached as a statement.
	rows, err := tx.conn.QueryContext(tx.ctx, fmt.Sprintf("FETCH %d FROM %s", size, cursor), pgx.QueryExecModeExec)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	p, err := readPage(rows, len(columns), size+1)
	return p, cmp.Or(err, rows.Err())
}

// The SQLSTATE codes that have a message of their own.
const (
	stateNoDatabase = "3D000"
	stateNoColumn   = "42703"
	stateNoTable    = "42P01"
	stateDiskFull   = "53100"
	stateLocked     = "55P03"
)

func (p *postgres) explain(err error) error {
	var cause *pgconn.PgError
	if !errors.As(err, &cause) {
		if reason, ok := pgconnect.Unreachable(err); ok {
			return fmt.Errorf("%s: cannot reach the server: %s", p.shown, reason)
		}
		return fmt.Errorf("%s: %w", p.shown, err)
	}
	switch cause.Code {
	case stateNoDatabase:
		return diag.Errorf(diag.Place{File: p.shown}, codeBadStore, "the server has no such database").WithHelp("check the name, or make the database with createdb")
	case stateNoColumn, stateNoTable:
		return misshapen(p.shown)
	case stateDiskFull:
		return diskFull(p.shown)
	case stateLocked:
		return locked(p.shown)
	}
	return fmt.Errorf("%s: %w", p.shown, cause)
}
