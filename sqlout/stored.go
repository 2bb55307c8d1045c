package sqlout

import (
	"slices"
	"strings"

	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/timeline"
)

// sorts is true of a count in a column that turns every text of a number into the number. Other text sorts after numbers.
// Dates as text do not sort: their zones and spellings may differ from row to row.
func (sqlite) sorts(t timeColumn) bool {
	_, isCount := t.greatestCount()
	return isCount && !t.loose && (isNumeric(t.typ) || t.typ.IsCalendar())
}

func (d sqlite) sortable(t timeColumn) sql.Expr {
	most, isCount := t.greatestCount()
	switch {
	case !isCount:
		return nil
	case d.sorts(t):
		return t.value
	}
	// The plus keeps a column of text from making text of the number that it is compared with.
	return sql.Case{Else: d.fail(t.complaint, t.value), Whens: []sql.When{
		{If: sql.Format("+$1 <= $2", t.value, sql.Int(most)), Then: t.value},
		{If: sql.Format("$1 IS NULL OR $1 = CAST($1 AS NUMERIC) AND $1 + 0 <= $2", t.value, sql.Int(most)), Then: sql.Format("$1 + 0", t.value)},
	}}
}

func (d sqlite) checkGreatest(t timeColumn, greatest sql.Expr) sql.Expr {
	if !d.sorts(t) {
		return nil
	}
	most, _ := t.greatestCount()
	return sql.Format("iif($1 > $2, $3, TRUE)", greatest, sql.Int(most), d.fail(t.complaint, greatest))
}

func (sqlite) exactlyIn(t timeColumn, window timeline.Period) ([]sql.Expr, bool) {
	return t.countIn(window)
}

func (d sqlite) storedNear(t timeColumn, instant sql.Expr, after bool) sql.Expr {
	return t.countNear(d, instant, after)
}

// sorts takes a column of unknown type on trust where the reading of its extremes would refuse text.
func (postgres) sorts(t timeColumn) bool {
	if t.encoding == mapping.Native {
		return t.typ == catalog.Unknown || isNumeric(t.typ) || t.typ.IsCalendar()
	}
	return t.encoding != mapping.Text && isNumeric(t.typ)
}

func (d postgres) sortable(t timeColumn) sql.Expr {
	if !d.sorts(t) {
		return nil
	}
	return t.value
}

func (postgres) checkGreatest(timeColumn, sql.Expr) sql.Expr { return nil }

func (postgres) exactlyIn(t timeColumn, window timeline.Period) (conditions []sql.Expr, ok bool) {
	if t.encoding != mapping.Native || t.unit == timeline.Integer || window == timeline.Always() {
		return t.countIn(window)
	}
	// A literal takes the column's type. That is exact for a timestamp, and for a date if it is a midnight.
	ok = !isNumeric(t.typ)
	start := func(instant timeline.Instant) sql.Expr {
		covered, err := timeline.Literal{Spelling: t.unit, Value: instant}.In(timeline.Millisecond)
		text := timeline.Millisecond.Format(covered.From)
		ok = ok && err == nil && len(text) == len("2004-06-01T00:00:00.000Z") && !strings.HasPrefix(text, "0000") &&
			(strings.HasSuffix(text, "T00:00:00.000Z") || slices.Contains([]catalog.Type{catalog.Timestamp, catalog.TimestampTZ}, t.typ))
		return sql.Text(text)
	}
	if window.From.Finite() {
		conditions = append(conditions, sql.Binary(start(window.From), sql.LessOrEqual, t.value))
	}
	if window.To.Finite() {
		conditions = append(conditions, sql.Binary(t.value, sql.Less, start(window.To+1)))
	}
	return conditions, ok
}

func (d postgres) storedNear(t timeColumn, instant sql.Expr, after bool) sql.Expr {
	if !t.typ.IsCalendar() {
		return t.countNear(d, instant, after)
	}
	// The Unix times of the first and last day that PostgreSQL has a timestamp for.
	const earliest, latest = -210_866_716_800, 9_224_317_843_200
	var seconds sql.Expr
	switch t.unit {
	case timeline.Day:
		seconds = sql.Format("$1 * 86400", clamp(d, instant, earliest/86400, latest/86400))
	case timeline.Second:
		seconds = clamp(d, instant, earliest, latest)
	case timeline.Millisecond:
		seconds = sql.Format("floor($1 / 1000.0)", clamp(d, instant, earliest*1000, latest*1000))
	default:
		return nil
	}
	if after {
		seconds = sql.Add(seconds, max(unitMillis[t.unit]/1000, 1))
	}
	if t.typ == catalog.TimestampTZ {
		return sql.Apply("to_timestamp", seconds)
	}
	return sql.Format("($1)", utc(seconds))
}
