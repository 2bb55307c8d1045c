// Package mapping says which facts the rows of a database stand for, and reads that from YAML,
// R2RML and Ontop's .obda.
package mapping

import (
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
)

// A Mapping is a list of sources, all in one unit of time.
type Mapping struct {
	// Unit is nil if the mapping leaves it to --time or to the query.
	Unit     *timeline.Unit
	Prefixes rdf.Prefixes
	Sources  []*Source
	// Warnings are for whoever uses the mapping.
	Warnings diag.List
}

// A Source is a table or a SQL query, each row of which states some facts for one period.
type Source struct {
	// Table is a table's name, after its schema's if it has one. If it is empty, SQL is a SELECT
	// statement with no final semicolon.
	Table []string
	// BareTable says, for each part of Table, that it is an unquoted SQL identifier. It may be nil.
	BareTable []bool
	SQL       string
	// Rows, unless nil, take the place of both: their terms are written into the SQL itself.
	Rows []*tbox.Assertion
	// Time is all zero if the facts hold always.
	Time  Time
	Facts []Fact
	// At is the source's table: or sql: key.
	At diag.Place
}

// Time names the columns that say when a source's facts hold: Instant, or else any of From and
// one of To and Until. An absent column has no Name.
type Time struct {
	Instant, From, To, Until Column
	// During, in the place of all those, is a column of a range type.
	During   Column
	Encoding Encoding
	// OpenStart and OpenEnd, unless nil, stand in for unbounded ends: a start no later than the one,
	// and an end no earlier than the other.
	OpenStart, OpenEnd *timeline.Literal
}

// An Encoding says how a column stores a time.
type Encoding int

// The encodings.
const (
	// Native is the database's own type for integers, or for dates and timestamps. In SQLite, and
	// where the catalog shows a column of text, it is Text.
	Native Encoding = iota
	// Text is ISO 8601 in calendar time, and digits in integer time.
	Text
	// Unix is seconds since 1970-01-01T00:00:00Z.
	Unix
	// UnixMilli is milliseconds since then.
	UnixMilli
	// Julian is a Julian day number, as SQLite's julianday function gives it.
	Julian
	// Ordinal is the instant itself, as timeline numbers it. Only tables that tql filled have it,
	// so its values need no check, and a mapping file cannot ask for it.
	Ordinal
	// Cells is Text in which a month or a year may stand among finer times. Only tables that tql
	// read from files have it.
	Cells
)

// A Column is a column's name as the mapping spells it, and where it does.
type Column struct {
	Name string
	At   diag.Place
	// Bare says that the name is an unquoted SQL identifier, whose case the database may fold.
	Bare bool
}

// A Fact is a pattern: with a row's values filled in, it is an assertion.
type Fact struct {
	Name  tbox.Name
	Terms []Template
	At    diag.Place
}

// A Template makes a term from a row. Its text is Parts[0], the value of Columns[0], Parts[1], and
// so on, so there is one part more than there are columns. With no columns it is a constant.
type Template struct {
	// Form is the term with no Text: it gives the kind, datatype and language.
	Form    rdf.Term
	Parts   []string
	Columns []Column
	// Escaped says that values are percent-encoded, as in R2RML's templates for IRIs.
	Escaped bool
	// Natural says that the template is one column, whose SQL type gives the literal's datatype.
	Natural bool
}

// Columns returns the time columns that are present.
func (t Time) Columns() []Column {
	return slices.DeleteFunc([]Column{t.Instant, t.From, t.To, t.Until, t.During}, func(c Column) bool { return c.Name == "" })
}

// Columns returns every mention of a column in the source's times and facts.
func (s *Source) Columns() []Column {
	columns := s.Time.Columns()
	for _, f := range s.Facts {
		for _, t := range f.Terms {
			columns = append(columns, t.Columns...)
		}
	}
	return columns
}
