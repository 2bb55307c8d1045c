// Package bootstrap drafts a mapping and a TBox from a database's schema. docs/bootstrap.md has its rules.
package bootstrap

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.org/tql/backend"
	"example.org/tql/internal/diag"
	"example.org/tql/sqlout/catalog"
)

// A table is what has been decided about one of the database's tables.
type table struct {
	// doubts says what the user should look at before trusting the draft.
	doubts []string
	catalog.Table
	// word starts the names of its roles and individuals. No other table has it.
	word string
	// concept is empty for a link table, whose rows are no individuals.
	concept string
	// key has the columns that name a row: all of them, if keyless.
	key        []catalog.Column
	keyless    bool
	references []reference
	referenced bool
	time       timeGuess
}

// A reference is a foreign key whose table and columns exist.
type reference struct {
	columns, targets []catalog.Column
	target           *table
}

// A draft is the two files as they grow.
type draft struct {
	dialect       dialect
	names         names
	mapping, tbox strings.Builder
}

// Draft returns the texts of a YAML mapping and a TBox.
func Draft(ctx context.Context, db *backend.Database) (mapping, tbox string, err error) {
	d := &draft{dialect: dialect(db.Catalog.Dialect), names: newNames()}
	tables, omitted := readTables(db.Tables)
	if len(tables) == 0 {
		return "", "", diag.Errorf(diag.Place{}, "no-tables", "the database has no tables to map").
			WithHelp("is it the right one? Views are left out, but a mapping of your own can read them")
	}
	for _, t := range tables {
		if err := t.chooseKey(ctx, db, d.dialect); err != nil {
			return "", "", err
		}
		sample := func(c catalog.Column) ([]string, error) {
			values, err := db.Texts(ctx, d.dialect.sample(t, c))
			if db.InFiles() {
				values = asDays(values)
			}
			return values, err
		}
		if t.time, err = guessTime(t, !d.dialect.isSQLite(), sample); err != nil {
			return "", "", err
		}
	}
	d.mapping.WriteString("# A starter mapping from `tql bootstrap`. Check each line that is marked as a guess.\n")
	d.tbox.WriteString("# A starter TBox from `tql bootstrap`: the domains and ranges that the schema implies.\n")
	for _, warning := range db.Warnings {
		fmt.Fprintf(&d.mapping, "# warning: %s\n", diag.Printable(warning.At.String()+": "+warning.Message))
	}
	for _, name := range omitted {
		fmt.Fprintf(&d.mapping, "# Left out, as a view or for want of columns: %q\n", name)
	}
	if unit, reason := settleUnit(tables); reason != "" {
		fmt.Fprintf(&d.mapping, "time: %s  # guess: %s\n", unit, reason)
	}
	for _, t := range tables {
		if !t.isLink() {
			t.concept = d.names.claim(capitalised(t.word))
		}
	}
	d.mapping.WriteString("sources:\n")
	for _, t := range tables {
		d.describe(t)
	}
	return d.mapping.String(), d.tbox.String(), nil
}

func readTables(all []catalog.Table) (tables []*table, omitted []string) {
	taken := newNames()
	for _, listed := range all {
		if listed.View || len(listed.Columns) == 0 {
			omitted = append(omitted, strings.Join(listed.Name, "."))
			continue
		}
		tables = append(tables, &table{Table: listed, word: taken.claim(tableWord(listed.Name))})
	}
	for _, t := range tables {
		for _, key := range t.ForeignKeys {
			if r, ok := t.resolve(key, tables); ok {
				t.references, r.target.referenced = append(t.references, r), true
			}
		}
		slices.SortStableFunc(t.references, func(a, b reference) int {
			return slices.Index(t.Columns, a.columns[0]) - slices.Index(t.Columns, b.columns[0])
		})
	}
	return tables, omitted
}

// columns reports false if one is missing, as the expression of an index is.
func (t *table) columns(names []string) ([]catalog.Column, bool) {
	columns := make([]catalog.Column, len(names))
	for i, name := range names {
		var found bool
		if columns[i], found = catalog.Find(t.Columns, name); !found {
			return nil, false
		}
	}
	return columns, len(columns) > 0
}

// chooseKey takes the first key that every row has.
func (t *table) chooseKey(ctx context.Context, db *backend.Database, d dialect) error {
	for i, names := range t.Keys {
		key, ok := t.columns(names)
		whole := ok && !slices.ContainsFunc(key, func(c catalog.Column) bool { return !c.NotNull })
		if ok && !whole && i == 0 && d.isSQLite() {
			found, err := db.Texts(ctx, d.wholePrimaryKey(t, key))
			if err != nil {
				return err
			}
			whole = len(found) > 0
		}
		if whole {
			t.key = key
			return nil
		}
	}
	t.key, t.keyless = t.Columns, true
	return nil
}

// resolve allows for SQLite, where a foreign key may spell its table in another case, leave the
// primary key unnamed, or point at nothing.
func (t *table) resolve(key catalog.ForeignKey, tables []*table) (reference, bool) {
	i := slices.IndexFunc(tables, func(u *table) bool { return slices.Equal(u.Name, key.Table) })
	if i < 0 {
		i = slices.IndexFunc(tables, func(u *table) bool { return slices.EqualFunc(u.Name, key.Table, strings.EqualFold) })
	}
	if i < 0 {
		return reference{}, false
	}
	target, names := tables[i], key.References
	if slices.Contains(names, "") && len(target.Keys) > 0 {
		names = target.Keys[0]
	}
	columns, found := t.columns(key.Columns)
	targets, foundTargets := target.columns(names)
	return reference{columns, targets, target}, found && foundTargets && len(columns) == len(targets)
}

func (t *table) refersBy(c catalog.Column) bool {
	return slices.ContainsFunc(t.references, func(r reference) bool { return slices.Contains(r.columns, c) })
}

// values returns the columns that are neither a reference nor the time. A part of a composite
// reference is a value too, since it is there even when another part is NULL.
func (t *table) values() []catalog.Column {
	return slices.DeleteFunc(slices.Clone(t.Columns), func(c catalog.Column) bool {
		return t.time.uses(c) || slices.ContainsFunc(t.references, func(r reference) bool { return slices.Equal(r.columns, []catalog.Column{c}) })
	})
}

// isLink reports whether a row says nothing but that two others are related.
func (t *table) isLink() bool {
	return len(t.references) == 2 && !t.referenced && !slices.ContainsFunc(t.values(), func(c catalog.Column) bool { return !t.refersBy(c) })
}

// describe writes a table's sources and axioms.
func (d *draft) describe(t *table) {
	own := &source{dialect: d.dialect, table: t}
	sources := []*source{own}
	d.tbox.WriteString("\n")
	if t.concept == "" {
		role, from, to := d.names.claim(t.word), t.references[0], t.references[1]
		own.state(role, own.referent(from), own.referent(to))
		d.declare(role, from.target.concept, to.target.concept)
		own.write(&d.mapping)
		return
	}
	own.state(t.concept, own.subject())
	fmt.Fprintf(&d.tbox, "concept %s\n", t.concept)
	for _, c := range t.values() {
		role := d.names.claim(roleWord(t, c))
		own.state(role, own.subject(), own.value(c))
		d.declare(role, t.concept, "")
	}
	for _, r := range t.references {
		role, s := d.names.claim(roleWord(t, r.columns...)), own
		if r.needsJoin() {
			// The join drops rows, so it must not carry the other facts.
			s = &source{dialect: d.dialect, table: t}
			sources = append(sources, s)
		}
		s.state(role, s.subject(), s.referent(r))
		d.declare(role, t.concept, r.target.concept)
	}
	for _, s := range sources {
		s.write(&d.mapping)
	}
}

// declare writes a role with its domain and, unless that is empty, its range.
func (d *draft) declare(role, domain, objects string) {
	fmt.Fprintf(&d.tbox, "role %s\nexists %[1]s -> %s\n", role, domain)
	if objects != "" {
		fmt.Fprintf(&d.tbox, "exists inverse %s -> %s\n", role, objects)
	}
}
