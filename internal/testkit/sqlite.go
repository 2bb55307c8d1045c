package testkit

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	_ "github.com/mattn/go-sqlite3" // The driver that the product uses.
)

// NewDatabase runs a script in a new SQLite file, and returns the file's path and an open handle.
func NewDatabase(t testing.TB, script string) (string, *sql.DB) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.db")
	db, err := sql.Open("sqlite3", path+"?_sync=OFF&_journal_mode=MEMORY")
	Must(t, err)
	// Temporary tables belong to one connection.
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { Must(t, db.Close()) })
	_, err = db.ExecContext(t.Context(), "PRAGMA user_version = 1;"+script)
	Must(t, err)
	return path, db
}

// RunScript is Fetch with the rows sorted.
func RunScript(t testing.TB, db *sql.DB, script string) ([][]string, error) {
	table, err := Fetch(t.Context(), db, script)
	if err != nil {
		return nil, err
	}
	return Sorted(table), nil
}

// Fetch runs SQL as a stock client would, and returns the last statement's header and rows, with "" for
// NULL. Statements end with a semicolon and an empty line.
func Fetch(ctx context.Context, db *sql.DB, script string) (table [][]string, err error) {
	statements := strings.Split(script, ";\n\n")
	for _, setup := range statements[:len(statements)-1] {
		if _, err := db.ExecContext(ctx, setup); err != nil {
			return nil, err
		}
	}
	rows, err := db.QueryContext(ctx, statements[len(statements)-1])
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	header, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	table = [][]string{header}
	values, targets := make([]sql.NullString, len(header)), make([]any, len(header))
	for i := range values {
		targets[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		row := make([]string, len(values))
		for i, v := range values {
			row[i] = v.String
		}
		table = append(table, row)
	}
	return table, rows.Err()
}

// Sorted sorts the rows below a table's header, in place.
func Sorted(table [][]string) [][]string {
	slices.SortFunc(table[1:], func(a, b []string) int { return slices.CompareFunc(a, b, cmp.Compare) })
	return table
}
