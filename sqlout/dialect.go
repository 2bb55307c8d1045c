package sqlout

import (
	"maps"
	"slices"
	"strings"

	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/timeline"
)

// A Dialect names the SQL of a database. The zero value is SQLite's.
type Dialect string

// The dialects.
const (
	SQLite   Dialect = "sqlite"
	Postgres Dialect = "postgres"
	MySQL    Dialect = "mysql"
	DuckDB   Dialect = "duckdb"
)

var dialects = map[Dialect]dialect{
	SQLite:   sqlite{},
	Postgres: postgres{},
	MySQL:    mysql{},
	DuckDB:   duckdb{},
}

// Dialects returns the dialects, in order.
func Dialects() []Dialect { return slices.Sorted(maps.Keys(dialects)) }

// A timeColumn is a user's column that is to be read as an instant.
type timeColumn struct {
	value sql.Expr
	typ   catalog.Type
	// loose says that the type may not hold of every value.
	loose    bool
	unit     timeline.Unit
	encoding mapping.Encoding
	// last says that a value coarser than the unit means its last instant, and not its first.
	last bool
	// null is what NULL means: −infinity in a start, and infinity in an end. It is nil if rows with
	// a NULL are left out.
	null sql.Expr
	// complaint starts the error for a value that cannot be read.
	complaint string
}

// traits are what a dialect can do, apart from how it spells things.
type traits struct {
	sql.Syntax
	// looseTypes says that any column may hold any value, and that a number needs no cast to be text.
	looseTypes bool
	// embedded says that rows cost little to fetch, and window functions much.
	embedded bool
	// groupsInRecursion says that the step of a recursive CTE may aggregate, inside a subquery.
	groupsInRecursion bool
	// ranges says that there are range types, with lower, upper, lower_inc, upper_inc and isempty.
	ranges bool
	// arrays says that = ANY (ARRAY(...)) looks each key up in an index, where a semi-join may read all of it.
	arrays bool
	// noInstant is a NULL of the type that instants have.
	noInstant sql.Expr
}

// A dialect spells what databases do not agree on.
type dialect interface {
	traits() traits
	// asText returns a value's text, in a collation that tells all texts apart.
	asText(value sql.Expr) sql.Expr
	// lexical is asText for a user's column. It spells values as XSD does, whatever the session's settings.
	lexical(column sql.Expr, typ catalog.Type) sql.Expr
	// exact makes comparisons of a Comparable column tell case and accents apart.
	exact(column sql.Expr, typ catalog.Type) sql.Expr
	// hasText tests that a column's lexical form is a text, in a way that can use an index.
	hasText(column sql.Expr, info catalog.Column, text string) sql.Expr
	// escape percent-encodes a text as iri.Escape does.
	escape(text sql.Expr) sql.Expr
	greatest(values []sql.Expr) sql.Expr
	least(values []sql.Expr) sql.Expr
	// readTime returns a column's instant. The statement fails on a value that is not a time.
	readTime(t timeColumn) sql.Expr
	// mayLieIn returns a test on the bare column that every value in the window passes, and every
	// value that readTime would refuse as well. It is nil if there is no such test that helps.
	mayLieIn(t timeColumn, window timeline.Period) sql.Expr
	// formatTime spells an instant as Unit.Format does. The statement fails where it cannot.
	formatTime(instant sql.Expr, unit timeline.Unit) sql.Expr
}

func extreme(function string, values []sql.Expr) sql.Expr {
	if len(values) == 1 {
		return values[0]
	}
	return sql.Apply(function, values...)
}

// The Unix times of the first instant of the year 0, and of the first after 9999.
const (
	firstSecond = -62_167_219_200
	endSecond   = 253_402_300_800
)

var (
	unitMillis     = map[timeline.Unit]int64{timeline.Day: 86_400_000, timeline.Second: 1000, timeline.Millisecond: 1}
	encodingMillis = map[mapping.Encoding]int64{mapping.Unix: 1000, mapping.UnixMilli: 1}
)

// restOfDay returns the instants of a day after its first, if the column is an end in a unit finer than days.
func (t timeColumn) restOfDay() int64 {
	if !t.last || t.unit <= timeline.Day {
		return 0
	}
	return unitMillis[timeline.Day]/unitMillis[t.unit] - 1
}

// storedWindow returns a range that has every stored number in the window, and the greatest number
// that is a time at all. It reports false if the column does not store a plain count.
func (t timeColumn) storedWindow(window timeline.Period) (stored timeline.Period, most int64, ok bool) {
	if t.unit == timeline.Integer {
		return window, int64(timeline.MaxInstant), true
	}
	tick, unit := encodingMillis[t.encoding], unitMillis[t.unit]
	if tick == 0 || unit < tick {
		return window, 0, false
	}
	most = endSecond * 1000 / tick
	scale := func(instant timeline.Instant) timeline.Instant {
		if !instant.Finite() {
			return instant
		}
		return max(-timeline.Instant(most), min(instant, timeline.Instant(most))) * timeline.Instant(unit/tick)
	}
	return timeline.Period{From: scale(window.From).Add(-1), To: scale(window.To.Add(1))}, most, true
}

// between returns the conditions under which a number lies in a period.
func between(value sql.Expr, p timeline.Period) []sql.Expr {
	var inside []sql.Expr
	if p.From.Finite() {
		inside = append(inside, sql.Binary(sql.Int(p.From), sql.LessOrEqual, value))
	}
	if p.To.Finite() {
		inside = append(inside, sql.Binary(value, sql.LessOrEqual, sql.Int(p.To)))
	}
	return inside
}

// nearDays returns a test of a date or timestamp against dates well outside the window. They are
// far enough that no time zone matters, and an index can serve. It is nil if there are no such dates.
func (t timeColumn) nearDays(window timeline.Period) sql.Expr {
	const slack = 2
	day := func(instant timeline.Instant, isEnd bool) (sql.Expr, bool) {
		if !instant.Finite() || max(instant, -instant) > 10_000*map[timeline.Unit]timeline.Instant{
			timeline.Year: 1, timeline.Month: 12, timeline.Day: 366, timeline.Second: 366 * 86_400, timeline.Millisecond: 366 * 86_400_000,
		}[t.unit] {
			return nil, false
		}
		days, _ := timeline.Literal{Spelling: t.unit, Value: instant}.In(timeline.Day) // Calendar units always convert.
		text := timeline.Day.Format(days.From - slack)
		if isEnd {
			text = timeline.Day.Format(days.To + slack)
		}
		return sql.Text(text), len(text) == len("2004-06-01") && !strings.HasPrefix(text, "0")
	}
	var inside []sql.Expr
	if first, ok := day(window.From, false); ok {
		inside = append(inside, sql.Binary(first, sql.LessOrEqual, t.value))
	}
	if last, ok := day(window.To, true); ok {
		inside = append(inside, sql.Binary(t.value, sql.Less, last))
	}
	if len(inside) == 0 {
		return nil
	}
	return sql.Chain(sql.OpAnd, inside...)
}
