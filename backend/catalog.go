package backend

import (
	"context"
	"errors"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/sqlout"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
)

// readCatalog describes every source, and reports all the tables and columns that are missing.
func (d *Database) readCatalog(ctx context.Context) (err error) {
	if d.Tables, err = d.driver.tables(ctx); err != nil {
		return d.failure(ctx, err)
	}
	var problems diag.List
	for _, source := range d.Sources {
		if source.Rows != nil {
			continue
		}
		if d.Catalog.Source(source) == nil {
			columns, err := d.describe(ctx, source)
			if err == nil {
				columns, err = d.withClashes(ctx, source, columns)
			}
			if err != nil {
				problem, isInputs := d.unreadableSource(source, err)
				if !isInputs || ctx.Err() != nil {
					return d.failure(ctx, err)
				}
				problems = append(problems, problem)
				continue
			}
			d.Catalog.Sources[catalog.Key(source)] = d.withTable(source, columns)
		}
		for _, column := range source.Columns() {
			problems = append(problems, d.checkColumn(ctx, source, column)...)
		}
		if err := d.findStreams(ctx, source); err != nil {
			return err
		}
	}
	return problems.Err()
}

// describe returns some columns of a source or, if none is named, all of them.
func (d *Database) describe(ctx context.Context, source *mapping.Source, named ...mapping.Column) (columns []catalog.Column, err error) {
	query := sqlout.Probe(d.driver.options().Dialect, source, named...)
	rows, err := d.driver.pool().QueryContext(ctx, query)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	types, err := rows.ColumnTypes()
	for _, t := range types {
		columns = append(columns, d.driver.column(t, query))
	}
	// Some databases refuse a statement only when it is run.
	rows.Next()
	return columns, errors.Join(rows.Err(), err)
}

// A renamer is a driver whose database renames a subquery's columns where their names clash, and leaves no sign of it.
type renamer interface {
	ownNames(ctx context.Context, query string) ([]string, error)
}

// withClashes repeats each column whose name the source also gave to another, so that a use of it is seen to be ambiguous.
func (d *Database) withClashes(ctx context.Context, source *mapping.Source, columns []catalog.Column) ([]catalog.Column, error) {
	r, renames := d.driver.(renamer)
	if !renames || source.SQL == "" {
		return columns, nil
	}
	names, err := r.ownNames(ctx, source.SQL)
	seen := columns
	for i, name := range names {
		if other, found := catalog.Find(seen, name); found && other.Name != seen[i].Name {
			columns = append(columns, other)
		}
	}
	return columns, err
}

// withTable adds what the table behind a source says, if it plainly has one.
func (d *Database) withTable(source *mapping.Source, columns []catalog.Column) *catalog.Source {
	described := &catalog.Source{Columns: columns}
	selection, plain := catalog.SelectionOf(source)
	if !plain {
		return described
	}
	table := findTable(d.Tables, selection.Table)
	if table == nil || table.View {
		return described
	}
	for i, c := range columns {
		own, found := catalog.Find(table.Columns, c.Name)
		if !found {
			return described
		}
		columns[i] = own
	}
	described.Table = &catalog.Table{Name: table.Name, Keys: table.Keys, Indexes: table.Indexes, Remote: table.Remote}
	return described
}

// unreadableSource reports false if the fault is not the mapping's.
func (d *Database) unreadableSource(source *mapping.Source, err error) (diag.Diagnostic, bool) {
	kind, message := d.driver.diagnose(err)
	if kind != missingTable {
		return diag.Errorf(source.At, "bad-source", "the database rejects %s: %s", source, message).WithHelp("try it in the database's own client"),
			kind == rejected || kind == badValue
	}
	names := make([]string, len(d.Tables))
	for i, t := range d.Tables {
		names[i] = strings.Join(t.Name, ".")
	}
	return suggest(diag.Errorf(source.At, "missing-table", "the database has no table %s", message), message, names), true
}

func (d *Database) checkColumn(ctx context.Context, source *mapping.Source, column mapping.Column) diag.List {
	described := d.Catalog.Source(source)
	names := make([]string, len(described.Columns))
	for i, c := range described.Columns {
		names[i] = c.Name
	}
	// Columns that share a name count once here, so that another case of it is ambiguous too.
	var distinct []catalog.Column
	for i, c := range described.Columns {
		if !slices.Contains(names[:i], c.Name) {
			distinct = append(distinct, c)
		}
	}
	if info, found := catalog.Find(distinct, column.Name); found {
		// SQLite renames the second of two columns with one name, and would silently read the first.
		if !slices.Contains(names[slices.Index(names, info.Name)+1:], info.Name) && !slices.Contains(names, info.Name+":1") {
			return nil
		}
		return diag.List{diag.Errorf(column.At, "ambiguous-column", "%s has several columns named %s", source, column.Name).
			WithHelp("give them different names with AS")}
	}
	// * leaves out rowid and hidden columns.
	if hidden, err := d.describe(ctx, source, column); err == nil {
		hidden[0].Name = column.Name
		described.Columns = append(described.Columns, hidden[0])
		return nil
	}
	return diag.List{suggest(diag.Errorf(column.At, "missing-column", "%s has no column %s", source, column.Name), column.Name, names)}
}

func suggest(problem diag.Diagnostic, name string, names []string) diag.Diagnostic {
	const mostShown = 20
	switch nearest, near := diag.Nearest(name, names); {
	case near:
		return problem.WithHelp("did you mean %s?", nearest)
	case len(names) == 0:
		return problem.WithHelp("the database is empty; is it the right one?")
	case len(names) > mostShown:
		names = append(names[:mostShown:mostShown], "…")
	}
	return problem.WithHelp("it has %s", strings.Join(names, ", "))
}
