package store

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/mattn/go-sqlite3"

	"example.org/tql/internal/diag"
)

// sqlite is a store in a file. It keeps the rollback journal, since a file with a write-ahead log
// cannot be read in a folder that is read-only.
type sqlite struct {
	// given is the path as the user wrote it.
	given, path string
	pool        *sqlx.DB
}

func newSQLite(given string) (database, error) {
	path, err := filepath.Abs(given)
	if err != nil {
		return nil, fmt.Errorf("finding %s: %w", given, err)
	}
	pool, err := openFile(path, patience)
	return &sqlite{given: given, path: path, pool: pool}, err
}

// sqliteDriver sets each connection up once. To do so in each transaction would make SQLite compile
// its statements again.
const sqliteDriver = "tql-store-sqlite"

func init() {
	sql.Register(sqliteDriver, &sqlite3.SQLiteDriver{ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		// The threads sort the rows of new indexes.
		_, err := conn.Exec(fmt.Sprint("PRAGMA automatic_index = OFF; PRAGMA threads = ", min(runtime.GOMAXPROCS(0), 4)), nil)
		return err
	}})
}

// openFile returns connections to a file that exists. Readers too ask to write, since the first one
// after a kill must roll the journal back; SQLite settles for reading if the file is protected.
func openFile(path string, wait time.Duration) (*sqlx.DB, error) {
	return sqlx.Open(sqliteDriver, fmt.Sprintf("file:%s?mode=rw&_mutex=no&_sync=FULL&_cache_size=-32768&_stmt_cache_size=64&_busy_timeout=%d",
		(&url.URL{Path: filepath.ToSlash(path)}).EscapedPath(), wait.Milliseconds()))
}

func (s *sqlite) name() string { return s.given }

func (s *sqlite) close() error { return s.pool.Close() }

func (s *sqlite) dialect() dialect {
	return dialect{
		words:    []string{"{bytes}", "BLOB", "{id}", "INTEGER PRIMARY KEY", "{key}", ", " + periodKey, "{clustered}", " WITHOUT ROWID"},
		greatest: "max", least: "min",
		join:    "CROSS JOIN closure %[1]s ON %[2]s",
		reindex: true,
	}
}

// smallestDatabase is the least size of a page. SQLite would take a file of one byte for an empty one.
const smallestDatabase = 512

func (s *sqlite) connect(ctx context.Context, write bool) (*sqlx.Conn, func(bool) error, error) {
	switch info, err := os.Stat(s.path); {
	case errors.Is(err, fs.ErrNotExist) && write:
		return s.connectToDraft(ctx)
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil, missing(s.given)
	case err != nil:
		return nil, nil, s.refuse("cannot read the store: %v", errors.Unwrap(err))
	case info.IsDir():
		return nil, nil, s.refuse("this is a directory").WithHelp("give the path of a file")
	case !info.Mode().IsRegular() || 0 < info.Size() && info.Size() < smallestDatabase:
		return nil, nil, foreign(s.given)
	case write:
		s.dropDraftName(info)
	}
	conn, err := s.pool.Connx(ctx)
	return conn, func(bool) error { return nil }, err
}

func (s *sqlite) refuse(format string, args ...any) diag.Diagnostic {
	return diag.Errorf(diag.Place{File: s.given}, codeBadStore, format, args...)
}

func (s *sqlite) begin(tx *transaction, write bool) (objects []string, err error) {
	if write {
		err = tx.exec("BEGIN IMMEDIATE")
	} else {
		// This takes no lock and cannot wait, and the driver would start a goroutine to watch the context.
		_, err = tx.conn.ExecContext(context.WithoutCancel(tx.ctx), "BEGIN")
	}
	if err != nil {
		return nil, err
	}
	var name string
	err = tx.each("SELECT name FROM sqlite_schema", nil, []any{&name}, func() { objects = append(objects, name) })
	return objects, err
}

func (s *sqlite) prepareSchema(*transaction) error { return nil }

// insertRows is how many rows go in one statement.
const insertRows = 256

// insert goes to the driver itself, and by way of a query, for which the driver binds all the values
// in one call to C rather than one each.
func (s *sqlite) insert(tx *transaction, into table, values []any) error {
	width := len(into.columns)
	row := "(" + placeholders(width) + ")"
	return tx.conn.Raw(func(conn any) error {
		var statement string
		var args []driver.NamedValue
		for some := range slices.Chunk(values, insertRows*width) {
			if len(some) != len(args) {
				// OR FAIL spares SQLite a journal for each statement; a failure rolls back everything anyway.
				statement = "INSERT OR FAIL INTO " + into.name + " VALUES " + strings.Repeat(row+",", len(some)/width-1) + row
				args = make([]driver.NamedValue, len(some))
			}
			for i, value := range some {
				args[i].Ordinal, args[i].Value = i+1, value
			}
			rows, err := conn.(driver.QueryerContext).QueryContext(tx.ctx, statement, args)
			if err != nil {
				return err
			}
			if err = rows.Next(nil); errors.Is(err, io.EOF) {
				err = nil
			}
			if err := cmp.Or(err, rows.Close()); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *sqlite) stream(tx *transaction, query string, yield func(page) bool) error {
	// A statement prepared by hand stays out of the driver's cache, where it would displace those that recur.
	statement, err := tx.conn.PrepareContext(tx.ctx, query)
	if err != nil {
		return err
	}
	defer func() { _ = statement.Close() }()
	rows, err := statement.QueryContext(tx.ctx)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	columns, err := rows.Columns()
	if err != nil {
		return err
	}
	for size := firstPage; ; size = min(2*size, largestPage) {
		p, err := readPage(rows, len(columns), size)
		if err != nil || !yield(p) || len(p) < size {
			return errors.Join(err, rows.Err())
		}
	}
}

func isBusy(err error) bool {
	var cause sqlite3.Error
	return errors.As(err, &cause) && cause.Code == sqlite3.ErrBusy
}

func (s *sqlite) explain(err error) error {
	var cause sqlite3.Error
	errors.As(err, &cause)
	switch {
	case cause.Code == sqlite3.ErrNotADB:
		return foreign(s.given)
	case cause.Code == sqlite3.ErrBusy:
		return locked(s.given)
	case cause.Code == sqlite3.ErrFull, cause.SystemErrno == syscall.ENOSPC, cause.SystemErrno == syscall.EDQUOT,
		errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		return fmt.Errorf("%w (SQLite also needs room for temporary files; SQLITE_TMPDIR names their folder)", diskFull(s.given))
	case cause.SystemErrno == syscall.EFBIG:
		return fmt.Errorf("%s: a file has reached the largest size that the system allows, so the store was not changed", s.given)
	case cause.Code == sqlite3.ErrError && (strings.HasPrefix(cause.Error(), "no such column") || strings.HasPrefix(cause.Error(), "no such table")):
		return misshapen(s.given)
	case cause.Code == sqlite3.ErrCorrupt:
		return damaged(s.given, cause.Error())
	case cause.ExtendedCode == sqlite3.ErrReadonlyRollback:
		return fmt.Errorf("%s: an interrupted change must be undone first; open the store once with the right to write to it and its folder", s.given)
	case cause.Code == sqlite3.ErrReadonly:
		return fmt.Errorf("%s cannot be changed: the file or its folder is read-only", s.given)
	}
	return fmt.Errorf("%s: %w", s.given, err)
}
