// Package backend reaches data: a user's database, read through a mapping, or facts from files,
// put into an embedded one.
package backend

import (
	"context"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/memo"
	"example.org/tql/internal/text"
	"example.org/tql/rewrite"
	"example.org/tql/sqlout"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
)

// CodeBadDatabase marks the errors of a database that cannot be opened at all.
const CodeBadDatabase diag.Code = "bad-database"

// A Database is tables and the sources that say which facts they hold. It is safe for concurrent use.
type Database struct {
	Sources []*mapping.Source
	// Catalog describes the sources, and Tables all that the database has.
	Catalog *catalog.Catalog
	Tables  []catalog.Table
	// Warnings are about the tables that came from files.
	Warnings diag.List

	driver driver
	// files is nil unless the tables came from files.
	files []fileTable
	// pin keeps an embedded database alive, which goes with its last connection.
	pin *sqlx.Conn
	// statements has the SQL of each plan that has been run and is still held.
	statements memo.Weak[rewrite.Plan, *sqlout.Statement]
}

// Open opens a database for reading only, and checks the sources against its catalog. The DSN is a
// URL, or the path of a SQLite file, a CSV file, a workbook or a folder of those last two, which the input is for.
func Open(ctx context.Context, dsn string, sources []*mapping.Source, input text.Settings) (*Database, error) {
	if namesFiles(dsn) {
		return openFiles(ctx, dsn, sources, input)
	}
	driver, err := connect(dsn)
	if err != nil {
		return nil, err
	}
	d := newDatabase(driver, sources)
	if err := d.readCatalog(ctx); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func newDatabase(driver driver, sources []*mapping.Source) *Database {
	return &Database{Sources: sources, driver: driver, Catalog: catalog.New(string(driver.options().Dialect))}
}

// Close releases the database.
func (d *Database) Close() error {
	var err error
	if d.pin != nil {
		err = d.pin.Close()
	}
	return errors.Join(err, d.driver.pool().Close())
}

// Options returns those with which its SQL is made.
func (d *Database) Options() sqlout.Options {
	options := d.driver.options()
	options.Catalog, options.Raw = d.Catalog, true
	return options
}

// MissingIndexes returns statements that would make the indexes which the sources lack.
func (d *Database) MissingIndexes() []string { return sqlout.MissingIndexes(d.Sources, d.Options()) }

// failure explains an error of the database. Where the context has ended, that is the real cause.
func (d *Database) failure(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	at := diag.Place{File: d.driver.name()}
	switch kind, message := d.driver.diagnose(err); kind {
	case notADatabase:
		return diag.Errorf(at, CodeBadDatabase, "%s", message).WithHelp("--db takes a database, or tables in files named .csv, .tsv or .xlsx; for a file of facts use -d")
	case badValue:
		return diag.Errorf(at, "bad-value", "a value cannot be read: %s", message).WithHelp("correct it, or convert it or leave its row out in an sql: source")
	default:
		return fmt.Errorf("%s: %s", d.driver.name(), message)
	}
}
