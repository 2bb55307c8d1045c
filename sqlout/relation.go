package sqlout

import (
	"fmt"
	"slices"

	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/timeline"
)

// Inside a statement an unbounded end is a number far beyond every instant. Offsets move it a
// little, which is harmless: a start is only ever compared with an end, never −∞ with −∞. The
// result turns everything past the horizon back into NULL.
const (
	infinity sql.Int = 8_000_000_000_000_000_000
	horizon  sql.Int = 6_000_000_000_000_000_000
)

// The names of the time columns.
const (
	columnFrom = "t_from"
	columnTo   = "t_to"
	columnAt   = "t"
)

// A relation is a CTE whose rows each say that a key holds for a period that is not empty.
// Periods of one key may overlap.
type relation struct {
	table    *sql.CTE
	keys     []key
	from, to end
	// instants has a column for each time of an answer, in a relation that has no period.
	instants []string
	// overlaps is a period that every row is known to overlap.
	overlaps timeline.Period
	// unique says that no key has two rows.
	unique bool
	// projected says that keys have lost a term, so that one key may have many periods that overlap.
	projected bool
	// unread says that some times will be checked only if something reads them.
	unread bool
	// selective says that a constant of the query narrows the rows down.
	selective bool
	// events, unless nil, is the scan that the relation came from. ownEvents says whether it still is that scan.
	events *events
}

// An end is the start or the end of a relation's periods.
type end struct {
	// column is empty if the end is unbounded in every row.
	column string
	// finite says that it is unbounded in none.
	finite bool
}

func (e end) bounded() bool { return e.column != "" }

// isPoint reports whether every period is one instant that is written in the data or the query.
func (r *relation) isPoint() bool { return r.from.bounded() && r.from.column == r.to.column }

func (r *relation) start(table string) sql.Expr { return r.from.expr(table, -infinity) }
func (r *relation) stop(table string) sql.Expr  { return r.to.expr(table, infinity) }

func (r *relation) startsFinite() sql.Expr { return sql.Binary(r.start(""), sql.Greater, -horizon) }
func (r *relation) stopsFinite() sql.Expr  { return sql.Binary(r.stop(""), sql.Less, horizon) }

func (e end) expr(table string, unbounded sql.Int) sql.Expr {
	if !e.bounded() {
		return unbounded
	}
	return sql.Column{Table: table, Name: e.column}
}

// overlapping returns the conditions under which a row has an instant in the window.
func (r *relation) overlapping(table string, window timeline.Period) []sql.Expr {
	var conditions []sql.Expr
	if r.to.bounded() && window.From > r.overlaps.From {
		conditions = append(conditions, sql.Binary(sql.Int(window.From), sql.LessOrEqual, r.stop(table)))
	}
	if r.from.bounded() && window.To < r.overlaps.To {
		conditions = append(conditions, sql.Binary(r.start(table), sql.LessOrEqual, sql.Int(window.To)))
	}
	return conditions
}

// project returns r with the keys at the given places, which takes no SQL.
func (r *relation) project(places []int) *relation {
	projected := *r
	projected.keys = make([]key, len(places))
	for i, place := range places {
		projected.keys[i] = r.keys[place]
	}
	for i, k := range r.keys {
		if !k.constant && !slices.Contains(places, i) {
			projected.unique, projected.projected = false, true
		}
	}
	return &projected
}

// withRepeats returns r without the DISTINCT of a join, for a reader that drops repeats itself.
func (r *relation) withRepeats() *relation {
	// Once it has fused a join of two aggregates into its reader, SQLite may pair all their rows.
	isScan := func(t sql.Table) bool { return t.CTE.Storage == sql.Inlined }
	if !r.isJoin() || len(slices.DeleteFunc(slices.Clone(r.table.Selects[0].From), isScan)) > 1 {
		return r
	}
	s, repeated := *r.table.Selects[0], *r
	s.Distinct, repeated.table = false, newCTE(r.table.Name, &s)
	return &repeated
}

// isJoin reports whether r is a join, with no two rows alike.
func (r *relation) isJoin() bool {
	return len(r.table.Selects) == 1 && r.table.Selects[0].Distinct && len(r.table.Selects[0].From) > 1 && r.table.Storage == sql.Default
}

// keyColumns returns the columns of the keys, each once.
func (r *relation) keyColumns() []sql.Expr {
	var columns []sql.Expr
	for _, k := range r.keys {
		if column := sql.Expr(sql.Column{Name: k.column}); !k.constant && !slices.Contains(columns, column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// selectKeys starts a SELECT of r's keys, under the same names.
func (r *relation) selectKeys() *sql.Select {
	s := &sql.Select{From: []sql.Table{{CTE: r.table}}}
	for _, column := range r.keyColumns() {
		s.Items = append(s.Items, sql.Item{Expr: column})
	}
	return s
}

// stored returns r's keys as they are once a step has put them into a table of its own.
func (r *relation) stored() []key {
	keys := slices.Clone(r.keys)
	for i := range keys {
		keys[i].computed = false
	}
	return keys
}

// keyName names the column of a key: subject and object where that fits.
func keyName(place, arity int) string {
	if arity <= 2 {
		return [...]string{"s", "o"}[place]
	}
	return fmt.Sprintf("k%d", place+1)
}

func newCTE(name string, selects ...*sql.Select) *sql.CTE {
	return &sql.CTE{Name: name, Selects: selects}
}

// union returns one relation for the rows of all the branches, or nil if there are none.
func (c *compiler) union(name string, branches []*relation) *relation {
	switch len(branches) {
	case 0:
		return nil
	case 1:
		return branches[0]
	}
	result, selects := c.align(branches)
	result.table = compound(name, selects)
	return result
}

// align returns a SELECT for each branch, all with the same columns, and the relation that they make but for its table.
func (c *compiler) align(branches []*relation) (*relation, []*sql.Select) {
	result := &relation{instants: instantNames(len(branches[0].instants)), overlaps: branches[0].overlaps, selective: true}
	result.from.finite, result.to.finite = true, true
	selects := make([]*sql.Select, len(branches))
	points := true
	for i, b := range branches {
		selects[i] = &sql.Select{From: []sql.Table{{CTE: b.table}}}
		points = points && b.isPoint()
		result.from, result.to = result.from.unite(b.from, columnFrom), result.to.unite(b.to, columnTo)
		result.overlaps = timeline.Period{From: min(result.overlaps.From, b.overlaps.From), To: max(result.overlaps.To, b.overlaps.To)}
		result.projected, result.unread = result.projected || b.projected, result.unread || b.unread
		result.selective = result.selective && b.selective
	}
	for place := range branches[0].keys {
		result.keys = append(result.keys, c.alignKey(branches, place, selects))
	}
	if points {
		result.from.column, result.to.column = columnAt, columnAt
	}
	for i, b := range branches {
		selects[i].Items = append(selects[i].Items, result.timeItems(b.start(""), b.stop(""))...)
		for j, column := range b.instants {
			selects[i].Items = append(selects[i].Items, sql.Item{Expr: sql.Column{Name: column}, As: result.instants[j]})
		}
	}
	return result, selects
}

func (c *compiler) alignKey(branches []*relation, place int, selects []*sql.Select) key {
	keys := make([]key, len(branches))
	for i, b := range branches {
		keys[i] = b.keys[place]
	}
	target := common(keys)
	if target.constant {
		return target
	}
	target.column = keyName(place, len(branches[0].keys))
	for i, k := range keys {
		column, computed := c.convert(k, "", target)
		target.computed = target.computed || computed
		selects[i].Items = append(selects[i].Items, sql.Item{Expr: column, As: target.column})
	}
	return target
}

func (e end) unite(other end, name string) end {
	if other.bounded() {
		e.column = name
	}
	e.finite = e.finite && other.finite
	return e
}

// timeItems returns the items that fill r's time columns.
func (r *relation) timeItems(from, to sql.Expr) []sql.Item {
	var items []sql.Item
	if r.from.bounded() {
		items = append(items, sql.Item{Expr: from, As: r.from.column})
	}
	if r.to.bounded() && !r.isPoint() {
		items = append(items, sql.Item{Expr: to, As: r.to.column})
	}
	return items
}

func instantNames(count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprintf("t%d", i+1)
	}
	return names
}

// compound returns the UNION ALL of the selects, in parts if there are more than SQLite takes at once.
func compound(name string, selects []*sql.Select) *sql.CTE {
	const most = 100
	if len(selects) <= most {
		return newCTE(name, selects...)
	}
	var parts []*sql.Select
	for chunk := range slices.Chunk(selects, most) {
		part := newCTE(name+"_part", chunk...)
		part.Storage = sql.Materialized
		parts = append(parts, &sql.Select{Items: []sql.Item{{Expr: sql.Format("*")}}, From: []sql.Table{{CTE: part}}})
	}
	return compound(name, parts)
}
