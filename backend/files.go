package backend

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/table"
	"example.org/tql/sqlout/mapping"
)

// A fileTable is a table in memory that came from a file. The rowid of each row is its line there.
type fileTable struct {
	table.Origin
	name    string
	columns []string
}

// namesFiles reports whether a DSN is the path of a CSV file, a workbook or a folder.
func namesFiles(dsn string) bool {
	if scheme, rest, found := strings.Cut(dsn, ":"); found && (connectors[scheme] != nil || strings.Contains(rest, "//")) {
		return false
	}
	info, err := os.Stat(dsn)
	return table.Named(dsn) || err == nil && info.IsDir()
}

// InFiles reports whether the tables came from CSV files or workbooks.
func (d *Database) InFiles() bool { return d.files != nil }

// openFiles copies into memory the tables that the sources name or, with no sources, all of them.
func openFiles(ctx context.Context, path string, sources []*mapping.Source, input text.Settings) (*Database, error) {
	if _, err := os.Stat(path); err != nil {
		_, err = existingFile(path)
		return nil, err
	}
	entries, err := table.List(path, input)
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, diag.Errorf(diag.Place{File: path}, CodeBadDatabase, "there are no tables here").
			WithHelp("give the path of a database file, a .csv, .tsv or .xlsx file, or a folder of such files")
	}
	driver, err := openMemory(path)
	if err != nil {
		return nil, err
	}
	d := newDatabase(driver, withCells(sources))
	d.files = []fileTable{}
	if err = d.write(ctx, func(tx *sqlx.Tx) error { return d.addFiles(ctx, tx, entries, input.DateOrder) }); err == nil {
		err = d.readCatalog(ctx)
	} else if _, isInputs := errors.AsType[diag.Diagnostic](err); !isInputs {
		err = d.failure(ctx, err)
	}
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// withCells returns copies of the sources that read times as a table in a file has them.
func withCells(sources []*mapping.Source) []*mapping.Source {
	copies := make([]*mapping.Source, len(sources))
	for i, source := range sources {
		if copies[i] = new(*source); source.Rows == nil && source.Time.Encoding <= mapping.Text {
			copies[i].Time.Encoding = mapping.Cells
		}
	}
	return copies
}

func (d *Database) addFiles(ctx context.Context, tx *sqlx.Tx, entries []table.Entry, order text.DateOrder) error {
	taken := map[string]table.Origin{}
	for _, e := range entries {
		readers := readersOf(d.Sources, e.Name)
		if aliased := readersOf(d.Sources, e.Alias); len(readers) == 0 && len(aliased) > 0 {
			e.Name, readers = e.Alias, aliased
		}
		wanted := len(readers) > 0 || len(d.Sources) == 0
		other, clashes := taken[strings.ToLower(e.Name)]
		taken[strings.ToLower(e.Name)] = e.Origin
		var err error
		switch {
		case clashes && wanted:
			err = diag.Errorf(diag.Place{File: e.File}, CodeBadDatabase, "this file and %s would both be the table %s", other.File, e.Name).
				WithHelp("rename one of them, or give --db the one that you mean")
		case wanted:
			err = d.addFile(ctx, tx, e, readers, order)
		case !clashes:
			// A sheet of notes need not be a table at all. Its name is there to be offered for a misspelt one.
			_, err = tx.ExecContext(ctx, "CREATE TABLE "+quoteName(e.Name)+" (unread)")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func quoteName(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// mostColumns is SQLite's limit, less one for the rowid.
const mostColumns = 1999

func (d *Database) addFile(ctx context.Context, tx *sqlx.Tx, e table.Entry, readers readers, order text.DateOrder) error {
	w, err := e.Read()
	switch {
	case err != nil:
		return err
	case len(w.Columns) == 0 && len(readers) == 0:
		return nil
	case len(w.Columns) == 0:
		return diag.Errorf(diag.Place{File: e.File}, "bad-header", "the table %s is empty", e.Name).WithHelp("its first row names its columns")
	case len(w.Columns) > mostColumns:
		return diag.Limitf(diag.Place{File: e.File}, "the table %s has more than the limit of %d columns", e.Name, mostColumns)
	}
	uses := make([]table.Use, len(w.Columns))
	for i, name := range w.Columns {
		uses[i] = readers.use(name)
	}
	if err := w.SpellDates(order, uses); err != nil {
		return err
	}
	d.Warnings = append(d.Warnings, w.Warnings...)
	var definitions []string
	for i, name := range w.Columns {
		if name == "" {
			continue
		}
		declared, err := typeOf(w, i, readers)
		if err != nil {
			return err
		}
		if len(definitions) == 0 && declared != "DECIMAL" && isKey(w, i) {
			declared += " NOT NULL UNIQUE"
		}
		definitions = append(definitions, quoteName(name)+" "+declared)
	}
	if _, err := tx.ExecContext(ctx, fmt.Sprintf("CREATE TABLE %s (%s)", quoteName(e.Name), strings.Join(definitions, ", "))); err != nil {
		return err
	}
	t := fileTable{e.Origin, e.Name, w.Columns}
	d.files = append(d.files, t)
	return t.insert(ctx, tx, w.Rows)
}

// typeOf keeps 12.50 and 1.10 as they are written, unless some SQL may compute with them.
func typeOf(w *table.Wide, column int, readers readers) (string, error) {
	name := w.Columns[column]
	if readers.computeWith(name) {
		if err := w.SpellNumbers(column); err != nil {
			return "", err
		}
	}
	switch kind := w.KindOf(column); {
	case kind == table.Integers:
		return "INTEGER", nil
	case kind == table.Decimals, kind == table.Numerals && (len(readers) == 0 || readers.mention(name)):
		return "DECIMAL", nil
	}
	return "TEXT", nil
}

// isKey reports whether a column tells all the rows apart, other than by their dates.
func isKey(w *table.Wide, column int) bool {
	seen := make(map[string]bool, len(w.Rows))
	for _, row := range w.Rows {
		value := row.Texts[column]
		if value == "" || seen[value] {
			return false
		}
		seen[value] = true
	}
	return !w.MostlyDates(column)
}

// rowid returns a name of the rowid that no column hides, if there is one.
func (t fileTable) rowid() (string, bool) {
	for _, name := range []string{"rowid", "_rowid_", "oid"} {
		if !slices.ContainsFunc(t.columns, func(column string) bool { return strings.EqualFold(column, name) }) {
			return name, true
		}
	}
	return "", false
}

func (t fileTable) insert(ctx context.Context, tx *sqlx.Tx, rows []table.Values) error {
	var names []string
	rowid, numbered := t.rowid()
	if numbered {
		names = append(names, rowid)
	}
	for _, name := range t.columns {
		if name != "" {
			names = append(names, quoteName(name))
		}
	}
	const valuesPerInsert = 1000
	placeholders := ",(?" + strings.Repeat(",?", len(names)-1) + ")"
	var args []any
	for batch := range slices.Chunk(rows, max(valuesPerInsert/len(names), 1)) {
		args = args[:0]
		for _, row := range batch {
			if numbered {
				args = append(args, row.Line.Line)
			}
			for i, value := range row.Texts {
				switch {
				case t.columns[i] == "":
				case value == "":
					args = append(args, nil)
				default:
					args = append(args, value)
				}
			}
		}
		insert := fmt.Sprintf("INSERT INTO %s (%s) VALUES %s", quoteName(t.name), strings.Join(names, ", "), strings.Repeat(placeholders, len(batch))[1:])
		if _, err := tx.ExecContext(ctx, insert, args...); err != nil {
			return err
		}
	}
	return nil
}

// inCell moves the problem of a source's unreadable time to a cell that has the value, given as SQL quotes
// it. A column with the time's own name goes first. A value that the source computed is in no cell.
func (s *Session) inCell(ctx context.Context, source *mapping.Source, column, value string, problem diag.Diagnostic) diag.Diagnostic {
	for _, sameName := range []bool{true, false} {
		for _, t := range s.files {
			rowid, numbered := t.rowid()
			for i, name := range t.columns {
				if !numbered || !reads(source, t.name) || strings.EqualFold(name, column) != sameName || !sameName && !mentions(source.SQL, name) {
					continue
				}
				var line int
				query := fmt.Sprintf("SELECT %s FROM %s WHERE quote(%s) = ? LIMIT 1", rowid, quoteName(t.name), quoteName(name))
				if s.tx.GetContext(ctx, &line, query, value) == nil {
					return t.Blame(line, i, problem)
				}
			}
		}
	}
	return problem
}
