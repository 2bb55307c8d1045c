package backend

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/jmoiron/sqlx"

	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
)

var embeddedCount atomic.Int64

// Embed puts assertions into a database in memory, so that they are queried as any other is.
func Embed(ctx context.Context, assertions []tbox.Assertion) (*Database, error) {
	driver, err := openMemory("the embedded database")
	if err != nil {
		return nil, err
	}
	d := newDatabase(driver, nil)
	err = d.write(ctx, func(tx *sqlx.Tx) error {
		for _, source := range mapping.Tabulate(assertions) {
			if err := d.addTable(ctx, tx, source); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, errors.Join(d.failure(ctx, err), d.Close())
	}
	return d, nil
}

func openMemory(shown string) (driver, error) {
	// The memdb file system lets several connections see one database, and so several queries run at once.
	return openSQLite(shown, fmt.Sprintf("/tql%d?vfs=memdb&_journal_mode=OFF", embeddedCount.Add(1)))
}

// write fills a database in memory.
func (d *Database) write(ctx context.Context, fill func(*sqlx.Tx) error) (err error) {
	if d.pin, err = d.driver.pool().Connx(ctx); err != nil {
		return err
	}
	tx, err := d.pin.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // After a commit this does nothing.

	if err := fill(tx); err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, "PRAGMA analysis_limit = 1000; ANALYZE"); err != nil {
		return err
	}
	return tx.Commit()
}

// maxOwnTables is how many sources get a table each. SQLite reads its whole schema to add one, so the rest share a few.
const maxOwnTables = 256

// addTable moves a source's rows into a table.
func (d *Database) addTable(ctx context.Context, tx *sqlx.Tx, source *mapping.Source) error {
	table, rows := fmt.Sprintf("facts%d", len(d.Sources)+1), source.Rows
	source.Table, source.Time, source.Rows = []string{table}, timeColumns(rows), nil
	d.Sources = append(d.Sources, source)
	described := &catalog.Source{}
	var columns, definitions []string
	for _, term := range source.Facts[0].Terms {
		name := term.Columns[0].Name
		described.Columns = append(described.Columns, catalog.Column{Name: name, Type: catalog.Text, NotNull: true})
		columns, definitions = append(columns, name), append(definitions, name+" TEXT NOT NULL")
	}
	for _, column := range source.Time.Columns() {
		columns, definitions = append(columns, column.Name), append(definitions, column.Name+" INTEGER")
	}
	// A shared table starts with the number of the source that a row belongs to.
	var ownerColumn, owner string
	if len(d.Sources) > maxOwnTables {
		table, ownerColumn, owner = "facts_"+strings.Join(columns, "_"), "source, ", fmt.Sprintf("%d,", len(d.Sources))
		source.Table, source.SQL = nil, fmt.Sprintf("SELECT %s FROM %s WHERE source = %d", strings.Join(columns, ", "), table, len(d.Sources))
	}
	d.Catalog.Sources[catalog.Key(source)] = described
	if _, err := tx.ExecContext(ctx, fmt.Sprintf("CREATE TABLE IF NOT EXISTS %s (%s%s)", table, ownerColumn, strings.Join(definitions, ", "))); err != nil {
		return err
	}
	const rowsPerInsert = 200
	placeholders := ",(" + owner + "?" + strings.Repeat(",?", len(columns)-1) + ")"
	for batch := range slices.Chunk(rows, rowsPerInsert) {
		insert := "INSERT INTO " + table + " VALUES " + strings.Repeat(placeholders, len(batch))[1:]
		if _, err := tx.ExecContext(ctx, insert, values(batch, source.Time)...); err != nil {
			return err
		}
	}
	indexes := fmt.Sprintf("CREATE INDEX IF NOT EXISTS %[1]s_s ON %[1]s (%s%s);", table, ownerColumn, strings.Join(columns, ", "))
	if len(source.Facts[0].Terms) == 2 {
		indexes += fmt.Sprintf("CREATE INDEX IF NOT EXISTS %[1]s_o ON %[1]s (%so)", table, ownerColumn)
	}
	_, err := tx.ExecContext(ctx, indexes)
	return err
}

// timeColumns chooses the fewest columns that hold the rows' periods. Fewer make for simpler SQL.
func timeColumns(rows []*tbox.Assertion) mapping.Time {
	t := mapping.Time{Encoding: mapping.Ordinal}
	if !slices.ContainsFunc(rows, func(a *tbox.Assertion) bool { return a.Period.From != a.Period.To }) {
		t.Instant.Name = "t"
		return t
	}
	if slices.ContainsFunc(rows, func(a *tbox.Assertion) bool { return a.Period.From.Finite() }) {
		t.From.Name = "t_from"
	}
	if slices.ContainsFunc(rows, func(a *tbox.Assertion) bool { return a.Period.To.Finite() }) {
		t.To.Name = "t_to"
	}
	return t
}

func values(rows []*tbox.Assertion, t mapping.Time) []any {
	var args []any
	end := func(instant timeline.Instant) {
		if instant.Finite() {
			args = append(args, int64(instant))
		} else {
			args = append(args, nil)
		}
	}
	for _, a := range rows {
		for _, term := range a.Terms {
			args = append(args, term.Text)
		}
		if t.Instant.Name != "" || t.From.Name != "" {
			end(a.Period.From)
		}
		if t.To.Name != "" {
			end(a.Period.To)
		}
	}
	return args
}
