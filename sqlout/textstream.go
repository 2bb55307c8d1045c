package sqlout

import (
	"slices"

	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/timeline"
)

// Dates as text in SQLite sort as their instants do only to within a day: a zone shifts one by less than
// 15 hours, and a space or a T may follow the date. So an index finds the few rows that may be the first,
// the last or in a window, and each of those is converted.

// dateNear returns a text that is below that of every later moment or, if after is set, above that of
// every earlier one. The moment is the arguments of a date function. If it is none, as one with the
// zone +02 is to SQLite, so is the bound. Years before 0 sort backwards, below the dot, and are never told apart.
func dateNear(moment sql.Expr, after bool) sql.Expr {
	if after {
		return sql.Format("COALESCE(max(date($1, '+39 hours'), '.'), '~')", moment)
	}
	return sql.Format("COALESCE(NULLIF(max(date($1, '-15 hours'), '.'), '.'), '')", moment)
}

// textNear is storedNear for dates as text, in a unit no coarser than days.
func (t timeColumn) textNear(instant sql.Expr, after bool) sql.Expr {
	if after {
		instant = sql.Add(instant, 1)
	}
	// An instant beyond the calendar is taken for its end.
	seconds := sql.Format("($1) * $2.0 / 1000", instant, sql.Int(unitMillis[t.unit]))
	return dateNear(sql.Format("$1, 'unixepoch'", clamp(sqlite{}, seconds, firstSecond, endSecond-1)), after)
}

// textMayLieIn returns conditions on the bare column that every date in a window meets.
func (t timeColumn) textMayLieIn(window timeline.Period) (conditions []sql.Expr) {
	if window.From.Finite() {
		conditions = append(conditions, sql.Binary(t.textNear(sql.Int(window.From), false), sql.LessOrEqual, t.value))
	}
	if window.To.Finite() {
		conditions = append(conditions, sql.Binary(t.value, sql.Less, t.textNear(sql.Int(window.To), true)))
	}
	return conditions
}

// seekText is seek for dates as text. With neither end wanted, it finds any one instant in the window.
func (c *compiler) seekText(name string, r *relation, window timeline.Period, first, last bool) *relation {
	column, instant := r.events.column, c.dialect.readTime(r.events.column)
	s, rows := c.seekEachKey(r)
	rows.Where = c.present(rows.Where, r.events.leaf.source, r.events.leaf.source.Time.Instant)
	among := func(value sql.Expr, conditions ...sql.Expr) *sql.Select {
		return &sql.Select{Items: []sql.Item{{Expr: value}}, From: rows.From, Where: slices.Concat(rows.Where, conditions)}
	}
	inside := append(column.textMayLieIn(window), between(instant, window)...)
	result := &relation{keys: r.stored(), overlaps: window, unique: true, selective: r.selective}
	var earliest, latest *sql.Select
	switch {
	case first && !window.From.Finite():
		edge := dateNear(sql.Subquery{Select: among(sql.Apply("MIN", column.value))}, true)
		earliest = among(sql.Apply("MIN", instant), append([]sql.Expr{sql.Binary(column.value, sql.Less, edge)}, inside...)...)
	case first:
		earliest = among(sql.Apply("MIN", instant), inside...)
	case !last:
		earliest = among(instant, inside...)
		earliest.Limit = 1
	}
	switch {
	case last && !window.To.Finite():
		edge := dateNear(sql.Subquery{Select: among(sql.Apply("MAX", column.value))}, false)
		latest = among(sql.Apply("MAX", instant), append([]sql.Expr{sql.Binary(edge, sql.LessOrEqual, column.value)}, inside...)...)
	case last:
		latest = among(sql.Apply("MAX", instant), inside...)
	}
	present := columnTo
	if latest != nil {
		result.to = end{columnTo, true}
	}
	if earliest != nil {
		result.from, present = end{columnFrom, true}, columnFrom
	}
	s.Items = append(s.Items, result.timeItems(sql.Subquery{Select: earliest}, sql.Subquery{Select: latest})...)
	result.table = newCTE(name+"_ends", s)
	result.table.Storage, result.table.Comment = sql.Materialized, describe(r.events.leaf)+", from the few rows near each end of a key's run."

	found := result.selectKeys()
	found.Items, found.Where = append(found.Items, result.timeItems(result.start(""), result.stop(""))...), []sql.Expr{sql.NotNull(sql.Column{Name: present})}
	result.table = newCTE(name+"_found", found)
	return result
}
