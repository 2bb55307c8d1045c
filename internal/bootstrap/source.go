package bootstrap

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/internal/lazy"
	"example.org/tql/rdf"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
)

// ownRow is the alias of a source's table in its SQL.
const ownRow = "r"

// A source is one entry of the mapping. It is a plain table unless a term needs SQL.
type source struct {
	dialect  dialect
	table    *table
	computed []computed
	joins    []string
	facts    []string
}

type computed struct{ expression, name string }

func (s *source) state(name string, terms ...string) {
	s.facts = append(s.facts, name+"("+strings.Join(terms, ", ")+")")
}

// compute returns the name of a new column for an expression.
func (s *source) compute(expression string, from catalog.Column) string {
	if i := slices.IndexFunc(s.computed, func(c computed) bool { return c.expression == expression }); i >= 0 {
		return s.computed[i].name
	}
	taken := names{}
	for _, c := range s.table.Columns {
		taken.claim(c.Name)
	}
	for _, c := range s.computed {
		taken.claim(c.name)
	}
	// PostgreSQL cuts names off at 63 bytes.
	stem := fmt.Sprintf("%.12s", strings.Join(words(from.Name), "_"))
	name := taken.claim("tql_" + stem)
	s.computed = append(s.computed, computed{expression, name})
	return name
}

func (s *source) qualified(row string, c catalog.Column) string {
	return row + "." + s.dialect.quote(c.Name)
}

// column returns the name under which a mapping can read a column. Braces drop the spaces around a name.
func (s *source) column(row string, c catalog.Column) string {
	if row == ownRow && c.Name != "" && c.Name == strings.TrimSpace(c.Name) {
		return c.Name
	}
	return s.compute(s.qualified(row, c), c)
}

func (s *source) value(c catalog.Column) string {
	term := mapping.Template{Parts: []string{"", ""}, Columns: []mapping.Column{{Name: s.column(ownRow, c)}}}.String()
	// SPARQL compares and adds only what has a numeric type.
	if slices.Contains([]catalog.Type{catalog.Integer, catalog.Decimal, catalog.Float}, c.Type) && !c.Range {
		return term + "^^xsd:" + strings.TrimPrefix(c.Type.Datatype(), rdf.NamespaceXSD)
	}
	return term
}

func mayHaveSlash(c catalog.Column) bool { return c.Type == catalog.Text || c.Type == catalog.Other }

// individual returns the term for a row of a table, given the columns that hold its key.
func (s *source) individual(of *table, row string, columns []catalog.Column) string {
	term := mapping.Template{Parts: []string{of.word + "/"}}
	for i, c := range columns {
		var name string
		switch encoded := s.dialect.withoutSlashes(s.qualified(row, c)); {
		case of.keyless && !c.NotNull:
			name = s.compute(orNull(encoded), c)
		case mayHaveSlash(of.key[i]) && slices.ContainsFunc(of.key[i+1:], mayHaveSlash):
			// Or else the keys (a/b, c) and (a, b/c) would name one individual.
			name = s.compute(encoded, c)
		default:
			name = s.column(row, c)
		}
		term.Columns, term.Parts = append(term.Columns, mapping.Column{Name: name}), append(term.Parts, "/")
	}
	term.Parts[len(columns)] = ""
	return term.String()
}

func (s *source) subject() string { return s.individual(s.table, ownRow, s.table.key) }

// needsJoin reports whether a reference's own columns cannot spell the name of the row that it refers to.
func (r reference) needsJoin() bool {
	if r.target.keyless || len(r.targets) != len(r.target.key) {
		return true
	}
	for i, c := range r.targets {
		if !slices.Contains(r.target.key, c) || c.Loose || c.Type == catalog.Decimal || c.Type != r.columns[i].Type {
			return true
		}
	}
	return false
}

// referent returns the term for the row that a reference refers to.
func (s *source) referent(r reference) string {
	if !r.needsJoin() {
		columns := make([]catalog.Column, len(r.columns))
		for i, c := range r.target.key {
			columns[i] = r.columns[slices.Index(r.targets, c)]
		}
		return s.individual(r.target, ownRow, columns)
	}
	row, equalities := fmt.Sprintf("p%d", len(s.joins)+1), make([]string, len(r.columns))
	for i, c := range r.columns {
		equalities[i] = s.qualified(row, r.targets[i]) + " = " + s.qualified(ownRow, c)
	}
	s.joins = append(s.joins, fmt.Sprintf("JOIN %s %s ON %s", s.dialect.quote(r.target.Name...), row, strings.Join(equalities, " AND ")))
	return s.individual(r.target, row, r.target.key)
}

func (s *source) write(b *strings.Builder) {
	var times strings.Builder
	for _, setting := range s.table.time.settings {
		value := setting.value
		if setting.column != nil {
			value = s.column(ownRow, *setting.column)
		}
		fmt.Fprintf(&times, "    %s: %s  # guess: %s\n", setting.key, scalar(value), setting.reason)
	}
	if s.table.keyless && s.table.concept != "" {
		b.WriteString("  # This table has no key, so a row is named by all its values, and equal rows are one individual.\n")
	}
	for _, doubt := range s.table.doubts {
		fmt.Fprintf(b, "  # warning: %s\n", doubt)
	}
	if remark := s.table.time.remark; remark != "" {
		fmt.Fprintf(b, "  # guess: %s\n", remark)
	}
	fmt.Fprintf(b, "  - %s\n%s    facts:\n", s.rows(), &times)
	for _, fact := range s.facts {
		fmt.Fprintf(b, "      - %s\n", scalar(fact))
	}
}

var plainName = lazy.Regexp(`^[\pL\pN_]+$`)

// rows returns the table: or sql: key.
func (s *source) rows() string {
	if len(s.computed) == 0 {
		parts := slices.Clone(s.table.Name)
		for i, part := range parts {
			if !plainName().MatchString(part) {
				parts[i] = `"` + strings.ReplaceAll(part, `"`, `""`) + `"`
			}
		}
		return "table: " + scalar(strings.Join(parts, "."))
	}
	lines := []string{"SELECT " + ownRow + ".*"}
	for i, c := range s.computed {
		lines[i] += ","
		lines = append(lines, "  "+c.expression+" AS "+s.dialect.quote(c.name))
	}
	lines = append(append(lines, "FROM "+s.dialect.quote(s.table.Name...)+" "+ownRow), s.joins...)
	if !printable(strings.Join(lines, "")) {
		return "sql: " + scalar(strings.Join(lines, " "))
	}
	return "sql: |\n      " + strings.Join(lines, "\n      ")
}

func printable(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) })
}

var plainScalar = lazy.Regexp(`^[\pL\pN_]([\pL\pN_ ,./(){}-]*[\pL\pN_)])?$`)

// scalar spells text for YAML, with quotes only where they are needed.
func scalar(text string) string {
	switch {
	case plainScalar().MatchString(text) && !strings.EqualFold(text, "null"):
		return text
	case printable(text):
		return "'" + strings.ReplaceAll(text, "'", "''") + "'"
	}
	return strconv.Quote(text)
}
