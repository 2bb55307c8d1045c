package backend

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"github.com/jmoiron/sqlx"
	"github.com/mattn/go-sqlite3"

	"example.org/tql/internal/diag"
	"example.org/tql/sqlout"
	"example.org/tql/sqlout/catalog"
)

type sqlite struct {
	connection
	// derived has the definition of each view and virtual table, by its name in lower case.
	derived map[string]string
	// inMemory says that there are no files, not even temporary ones.
	inMemory bool
}

// existingFile returns the absolute path of a database file, which must be there.
func existingFile(path string) (string, error) {
	at := diag.Place{File: path}
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return "", diag.Errorf(at, CodeBadDatabase, "there is no such database file").WithHelp("check the path; tql only reads a database, and never creates one")
	case err != nil:
		return "", diag.Errorf(at, CodeBadDatabase, "cannot read the database: %v", errors.Unwrap(err))
	case info.IsDir():
		return "", diag.Errorf(at, CodeBadDatabase, "this is a directory").WithHelp("give the path of a database file")
	}
	return filepath.Abs(path)
}

func connectSQLite(path string) (driver, error) {
	absolute, err := existingFile(path)
	if err != nil {
		return nil, err
	}
	return openSQLite(path, (&url.URL{Path: filepath.ToSlash(absolute)}).EscapedPath()+"?mode=ro&_busy_timeout=5000")
}

func openSQLite(shown, uri string) (driver, error) {
	// database/sql never uses a connection from two goroutines at once, so SQLite's own locks can go.
	db, err := sqlx.Open("sqlite3", "file:"+uri+"&_mutex=no")
	if err != nil {
		return nil, fmt.Errorf("opening %s: %w", shown, err)
	}
	return &sqlite{connection{db, shown}, map[string]string{}, strings.Contains(uri, "?vfs=memdb")}, nil
}

func (*sqlite) options() sqlout.Options     { return sqlout.Options{Dialect: sqlout.SQLite, Script: true} }
func (*sqlite) transaction() *sql.TxOptions { return nil }

func (s *sqlite) diagnose(err error) (fault, string) {
	var cause sqlite3.Error
	errors.As(err, &cause)
	switch table, isMissing := strings.CutPrefix(err.Error(), "no such table: "); {
	case isMissing:
		return missingTable, table
	case cause.Code == sqlite3.ErrNotADB:
		return notADatabase, "this is not a SQLite database"
	case cause.Code == sqlite3.ErrBusy:
		return failed, "it is locked by a program that is writing to it; try again when that is done"
	case !s.inMemory && (cause.Code == sqlite3.ErrFull || slices.Contains([]syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG}, cause.SystemErrno)):
		// The database itself is only read.
		return failed, "there is no room for SQLite's temporary files; free some space, or name another folder in SQLITE_TMPDIR"
	case cause.Code == sqlite3.ErrError:
		return rejected, err.Error()
	}
	return failed, err.Error()
}

// The pragmas list only ordinary tables here: a view's, or a virtual table's, may fail.
const sqliteParts = `
WITH t AS (SELECT name FROM sqlite_schema WHERE type = 'table' AND sql NOT LIKE 'CREATE VIRTUAL%' AND name NOT LIKE 'sqlite\_%' ESCAPE '\')
SELECT t.name AS "table", 'column' AS kind, '' AS "group", c.name AS "column", c.type AS detail, '' AS target, c."notnull" AS flag, 0 AS a, c.cid AS b
  FROM t, pragma_table_xinfo(t.name) c
UNION ALL SELECT t.name, 'index', '', c.name, '', '', 1, 1, c.pk FROM t, pragma_table_info(t.name) c WHERE c.pk > 0
UNION ALL SELECT t.name, 'index', i.name, COALESCE(c.name, ''), '', '', i."unique", 2, c.seqno
  FROM t, pragma_index_list(t.name) i, pragma_index_info(i.name) c WHERE NOT i.partial AND i.origin <> 'pk'
UNION ALL SELECT t.name, 'reference', f.id, f."from", f."table", COALESCE(f."to", ''), 0, 3, f.seq FROM t, pragma_foreign_key_list(t.name) f
ORDER BY 1, 8, 3, 9`

func (s *sqlite) tables(ctx context.Context) ([]catalog.Table, error) {
	var derived []struct{ Name, SQL string }
	if err := s.db.SelectContext(ctx, &derived, `SELECT name, sql FROM sqlite_schema WHERE type = 'view' OR sql LIKE 'CREATE VIRTUAL%' ORDER BY name`); err != nil {
		return nil, err
	}
	var parts []tablePart
	if err := s.db.Unsafe().SelectContext(ctx, &parts, sqliteParts); err != nil {
		return nil, err
	}
	tables := assemble(parts, func(p tablePart) catalog.Column { return declaredAs(p.Column, p.Detail) })
	for _, d := range derived {
		s.derived[strings.ToLower(d.Name)] = d.SQL
		tables = append(tables, catalog.Table{Name: []string{d.Name}, View: true})
	}
	return tables, nil
}

func (s *sqlite) column(t *sql.ColumnType, query string) catalog.Column {
	c := declaredAs(t.Name(), t.DatabaseTypeName())
	c.Loose = c.Loose || s.mayMixTypes(query)
	return c
}

// declaredAs follows SQLite's rules for what a declared type does to the values that are stored,
// and beyond them takes the declaration at its word.
func declaredAs(name, declared string) catalog.Column {
	declared = strings.ToUpper(declared)
	for _, rule := range []struct {
		typ   catalog.Type
		words []string
	}{
		{catalog.Integer, []string{"INT"}}, {catalog.Text, []string{"CHAR", "CLOB", "TEXT"}}, {catalog.Float, []string{"REAL", "FLOA", "DOUB"}},
		{catalog.Timestamp, []string{"TIMESTAMP", "DATETIME"}}, {catalog.Date, []string{"DATE"}}, {catalog.Decimal, []string{"DEC", "NUM"}},
		{catalog.Boolean, []string{"BOOL"}},
	} {
		if slices.ContainsFunc(rule.words, func(word string) bool { return strings.Contains(declared, word) }) {
			return catalog.Column{Name: name, Type: rule.typ}
		}
	}
	return catalog.Column{Name: name, Type: catalog.Other}
}

var unites = regexp.MustCompile(`(?i)\b(UNION|VIRTUAL)\b`)

// mayMixTypes reports whether SQL may read a union or a virtual table. Their declared types do not
// hold of all their values.
func (s *sqlite) mayMixTypes(query string) bool {
	seen := map[string]bool{}
	for queue := []string{query}; len(queue) > 0; queue = queue[1:] {
		text := strings.ToLower(queue[0])
		if (strings.Contains(text, "union") || strings.Contains(text, "virtual")) && unites.MatchString(text) {
			return true
		}
		for name, definition := range s.derived {
			if !seen[name] && strings.Contains(text, name) {
				seen[name], queue = true, append(queue, definition)
			}
		}
	}
	return false
}
