package store

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"

	"example.org/tql/internal/diag"
)

// A transaction is one connection between BEGIN and its end. It is not a sql.Tx, which would hide the
// connection that COPY needs.
type transaction struct {
	// ctx ends the statements. A call that has a context of its own puts it here with under.
	ctx     context.Context
	db      database
	conn    *sqlx.Conn
	cursors int
	// failed is the first error. It forbids a commit, even if whoever met it had no way to pass it on.
	failed error
}

// transact runs work in a transaction, and commits it if it is to write and work succeeds. work is
// given the header of the store, or nil if the place is empty. earlier is a header read before, or nil.
func transact(ctx context.Context, db database, write bool, earlier *header, work func(*transaction, *header) error) (err error) {
	tx := &transaction{ctx: ctx, db: db}
	conn, release, err := db.connect(ctx, write)
	if err != nil {
		return tx.explain(err)
	}
	tx.conn = conn
	committed := false
	defer func() {
		tx.close(committed)
		if failed := release(committed); err == nil {
			err = failed
		}
	}()
	objects, err := db.begin(tx, write)
	if err != nil {
		return tx.explain(err)
	}
	head, err := readHeader(tx, objects, earlier)
	if err != nil {
		return err
	}
	if err := work(tx, head); err != nil || !write {
		return err
	}
	if err := cmp.Or(tx.failed, context.Cause(ctx)); err != nil {
		return err
	}
	// An interrupted COMMIT would leave it unknown whether the store has changed.
	tx.ctx = context.WithoutCancel(ctx)
	err = tx.exec("COMMIT")
	committed = err == nil
	return err
}

// close rolls back unless told not to, and gives up the connection. It cannot fail: a connection
// that does not roll back is thrown away, which ends its transaction too.
func (tx *transaction) close(committed bool) {
	if !committed {
		if _, err := tx.conn.ExecContext(context.WithoutCancel(tx.ctx), "ROLLBACK"); err != nil {
			_ = tx.conn.Raw(func(any) error { return driver.ErrBadConn })
		}
	}
	_ = tx.conn.Close()
}

// under makes ctx end the statements, until restore is called.
func (tx *transaction) under(ctx context.Context) (restore func()) {
	outer := tx.ctx
	tx.ctx = ctx
	return func() { tx.ctx = outer }
}

// A failure is an error of the database that has been explained.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// explain words an error for the user, once. Where the context has ended, that is the real cause.
func (tx *transaction) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case tx.ctx.Err() != nil:
		err = context.Cause(tx.ctx)
	case !errors.As(err, new(failure)) && !errors.As(err, new(diag.Diagnostic)):
		err = failure{tx.db.explain(err)}
	}
	tx.failed = cmp.Or(tx.failed, err)
	return err
}

// exec runs statements that have no parameters.
func (tx *transaction) exec(statements ...string) error {
	for _, statement := range statements {
		if _, err := tx.conn.ExecContext(tx.ctx, statement); err != nil {
			return tx.explain(err)
		}
	}
	return nil
}

// change runs a statement with ? for its parameters, and returns how many rows it changed. Both
// drivers keep the statements that a connection has run lately, so it is seldom compiled.
func (tx *transaction) change(query string, args ...any) (int64, error) {
	result, err := tx.conn.ExecContext(tx.ctx, tx.conn.Rebind(query), args...)
	if err != nil {
		return 0, tx.explain(err)
	}
	rows, err := result.RowsAffected()
	return rows, tx.explain(err)
}

// each scans every row of a query with ? for its parameters into the targets, and calls row, which
// must not use the transaction.
func (tx *transaction) each(query string, args, targets []any, row func()) error {
	rows, err := tx.conn.QueryContext(tx.ctx, tx.conn.Rebind(query), args...)
	if err != nil {
		return tx.explain(err)
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return tx.explain(err)
		}
		row()
	}
	return tx.explain(rows.Err())
}

// get scans the one row of a query into the targets.
func (tx *transaction) get(query string, args []any, targets ...any) error {
	found := false
	if err := tx.each(query, args, targets, func() { found = true }); err != nil || found {
		return err
	}
	return damaged(tx.db.name(), "a row is missing")
}

// insert is that of the database, with its errors explained.
func (tx *transaction) insert(into table, values []any) error {
	if len(values) == 0 {
		return nil
	}
	return tx.explain(tx.db.insert(tx, into, values))
}

// stream is that of the database, with its errors explained. yield ends it by returning an error, or errDone.
func (tx *transaction) stream(query string, yield func(page) error) error {
	var stopped error
	err := tx.db.stream(tx, query, func(p page) bool {
		stopped = yield(p)
		return stopped == nil
	})
	if stopped != nil && !errors.Is(stopped, errDone) {
		return stopped
	}
	return tx.explain(err)
}

// errDone ends a stream whose reader has had enough.
var errDone = errors.New("done")

// A page is some rows of integers.
type page [][]int64

// A cell is an integer that is scanned with no reflection.
type cell int64

func (c *cell) Scan(value any) error {
	n, ok := value.(int64)
	if !ok {
		return fmt.Errorf("found a %T in place of an integer", value)
	}
	*c = cell(n)
	return nil
}

// Pages start small, for readers that want only the first rows, and double.
const firstPage, largestPage = 64, 4096

// readPage reads the next rows, up to a limit.
func readPage(rows *sql.Rows, width, limit int) (page, error) {
	row, targets := make([]int64, width), make([]any, width)
	for i := range row {
		targets[i] = (*cell)(&row[i])
	}
	cells := make([]int64, 0, limit*width)
	for len(cells) < limit*width && rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		cells = append(cells, row...)
	}
	p := make(page, len(cells)/width)
	for i := range p {
		p[i] = cells[i*width : (i+1)*width]
	}
	return p, rows.Err()
}
