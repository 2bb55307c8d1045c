package backend

import (
	"regexp"
	"slices"
	"strings"

	"example.org/tql/internal/lazy"
	"example.org/tql/internal/text/table"
	"example.org/tql/sqlout/mapping"
)

// readers are the sources that may read a table from a file. SQL is not parsed: a name anywhere in it counts.
type readers []*mapping.Source

func readersOf(sources []*mapping.Source, name string) readers {
	return slices.DeleteFunc(slices.Clone(sources), func(s *mapping.Source) bool { return !reads(s, name) })
}

func reads(s *mapping.Source, name string) bool {
	return len(s.Table) > 0 && strings.EqualFold(s.Table[len(s.Table)-1], name) || mentions(s.SQL, name)
}

// spelt returns a pattern for a name in SQL, inside any kind of quotes or none.
func spelt(name string) string {
	return strings.NewReplacer(`"`, `"+`, `'`, `'+`, "`", "`+").Replace(regexp.QuoteMeta(strings.ToValidUTF8(name, "?")))
}

const notInName = `[^\pL\pN_]`

func mentions(sql, name string) bool {
	return sql != "" && name != "" && regexp.MustCompile(`(?i)(?:^|`+notInName+`)`+spelt(name)+`(?:$|`+notInName+`)`).MatchString(sql)
}

// use takes every column for a value if there are no readers, since a mapping is then to be drafted.
func (r readers) use(column string) table.Use {
	isColumn := func(c mapping.Column) bool { return strings.EqualFold(c.Name, column) }
	use := table.Unused
	for _, s := range r {
		switch {
		// SQL may convert or leave out the values that are no times.
		case s.SQL == "" && s.Time.Encoding == mapping.Cells && slices.ContainsFunc(s.Time.Columns(), isColumn):
			return table.AsTime
		case slices.ContainsFunc(s.Columns(), isColumn) || mentions(s.SQL, column):
			use = table.AsValue
		}
	}
	if len(r) == 0 {
		return table.AsValue
	}
	return use
}

func (r readers) mention(column string) bool {
	return slices.ContainsFunc(r, func(s *mapping.Source) bool { return mentions(s.SQL, column) })
}

// computeWith reports whether some SQL plainly takes a column for a number: it has a sign of arithmetic or
// of order beside it, with no string on the other side, or is given to a function of numbers.
func (r readers) computeWith(column string) bool {
	if !r.mention(column) {
		return false
	}
	const (
		quote    = "[\"`\\]\\[]?"
		operator = `(?:[-+*/<>]|[<>]=|\bBETWEEN\b)`
		end      = `(?:$|` + notInName + `)`
	)
	name := `(?:\w+\.)?` + quote + spelt(column) + quote
	uses := regexp.MustCompile(`(?i)(?:^|` + notInName + `)` + name + `\s*` + operator + `\s*(?:[^-*\s'=>]|-\d)` +
		`|[^-/\s'<]\s*` + operator + `\s*` + name + end +
		`|\b(?:sum|avg|abs|round)\s*\(\s*` + name + `\s*[,)]` +
		`|\b(?:coalesce|ifnull)\s*\(\s*` + name + `\s*,\s*-?\d`)
	return slices.ContainsFunc(r, func(s *mapping.Source) bool { return uses.MatchString(selectAll().ReplaceAllString(s.SQL, " ")) })
}

// selectAll matches the star that is no product, with a FROM that is no column.
var selectAll = lazy.Regexp(`(?i)\*\s*FROM\b`)
