package sqlout

import (
	"slices"

	"example.org/tql/rewrite"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/timeline"
)

// columnStored has a stream's time as the table stores it.
const columnStored = "stored"

// An events is a scan of instants whose stored values sort as the instants do, or nearly. The first and last of a key
// can then be found among the stored values, and only those two need be checked and converted.
type events struct {
	// table is the scan's. A relation with another has been through a further step.
	table  *sql.CTE
	leaf   leaf
	demand demand
	column timeColumn
	// stream is the place of the term under whose keys an index has the events in order, or −1.
	stream int
	// long and text are the stream's.
	long, text bool
}

// A storedOrder is a dialect that knows which of its columns sort as their instants do.
type storedOrder interface {
	// sorts reports whether the values of a column that are times do. Any others must sort after them.
	sorts(t timeColumn) bool
	// sortable returns a value that sorts so, even if the column does not, or nil if there is no cheap one.
	// The statement fails on a value that has none.
	sortable(t timeColumn) sql.Expr
	// checkGreatest returns a condition that fails the statement if the greatest such value is no time,
	// since it might then stand for any. It is nil if the column can hold no such thing.
	checkGreatest(t timeColumn, greatest sql.Expr) sql.Expr
	// exactlyIn returns the conditions under which such a value is in a window, if there are any that are exact.
	exactlyIn(t timeColumn, window timeline.Period) (conditions []sql.Expr, ok bool)
	// storedNear returns a stored value just outside an instant that SQL computes: not after it or,
	// if after is set, beyond all of it. It is nil if there is none.
	storedNear(t timeColumn, instant sql.Expr, after bool) sql.Expr
}

// eventsOf returns nil unless a leaf is of events.
func (c *compiler) eventsOf(f leaf, d demand) *events {
	order, knows := c.dialect.(storedOrder)
	if !knows || f.source.Time.Instant.Name == "" || f.source.Time.Encoding == mapping.Ordinal {
		return nil
	}
	e := &events{leaf: f, demand: d, column: timeReader{compiler: c, source: f.source}.column(f.source.Time.Instant, nil), stream: -1}
	_, isCount := e.column.greatestCount()
	if described := c.described(f.source); described != nil && c.rowsOf(f.source).where == "" {
		for _, stream := range described.Streams {
			place := slices.IndexFunc(f.Terms, func(t mapping.Template) bool {
				return len(t.Columns) == 1 && c.natural(f.source, t) == nil && c.column(f.source, t.Columns[0]).Name == stream.Key
			})
			suits := !stream.Text && order.sorts(e.column) || stream.Text && !isCount && f.source.Time.Encoding != mapping.Julian && c.unit >= timeline.Day
			if suits && place >= 0 && !e.long && stream.Time == c.column(f.source, f.source.Time.Instant).Name {
				e.stream, e.long, e.text = place, stream.Long, stream.Text
			}
		}
	}
	if !e.text && order.sortable(e.column) == nil {
		return nil
	}
	return e
}

func (r *relation) ownEvents() *events {
	if r.events == nil || r.events.table != r.table {
		return nil
	}
	return r.events
}

// extremes returns a relation with a row for each key of r, which has as much of the key's first and last
// instant as a summary needs. It is nil unless r is events that can be summarised as they are stored.
func (c *compiler) extremes(name string, r *relation, how summary) *relation {
	e := r.ownEvents()
	if e == nil || r.unique {
		return nil
	}
	window := e.demand.window.Intersect(how.rows)
	inside, exact := c.dialect.(storedOrder).exactlyIn(e.column, window)
	first, last := how.reach.After != rewrite.Open, how.reach.Before != rewrite.Open
	switch {
	case e.text && e.canSeek(r) && !window.Empty():
		return c.seekText(name, r, window, first, last)
	case e.text || !exact || window.Empty():
		return nil
	case e.canSeek(r):
		return c.seek(name, r, window, first || !last || window.To.Finite(), last)
	case !first && !last && len(r.keyColumns()) == 0:
		// One row settles it, and a scan can stop there.
		return nil
	}
	return c.group(name, r, window, inside, first || !last, last)
}

// The columns of stored values.
var storedFirst, storedLast = sql.Column{Name: "first_stored"}, sql.Column{Name: "last_stored"}

// group finds the extremes in one pass.
func (c *compiler) group(name string, r *relation, window timeline.Period, inside []sql.Expr, first, last bool) *relation {
	e, order := r.events, c.dialect.(storedOrder)
	rows := c.rowsToGroup(e)
	column := e.column
	if column.value = order.sortable(column); order.sorts(e.column) {
		// What is no time sorts last. It must come through, so that it is refused.
		if most, isCount := column.greatestCount(); isCount && window.To.Finite() {
			inside = []sql.Expr{sql.Chain(sql.OpOr, sql.Chain(sql.OpAnd, inside...), sql.Binary(column.value, sql.Greater, sql.Int(most)))}
		}
	} else if inside, _ = order.exactlyIn(column, window); len(inside) > 0 {
		if hint := c.dialect.mayLieIn(e.column, window); hint != nil {
			inside = append([]sql.Expr{hint}, inside...)
		}
	}
	rows.Items, rows.Where = append(rows.Items, sql.Item{Expr: column.value, As: columnStored}), append(rows.Where, inside...)
	scan := newCTE(e.leaf.Name.Local()+"_facts", rows)
	scan.Storage, scan.Comment = sql.Inlined, describe(e.leaf)

	s, stored := r.selectKeys(), sql.Column{Name: columnStored}
	s.From, s.GroupBy = []sql.Table{{CTE: scan}}, r.keyColumns()
	if first {
		s.Items = append(s.Items, sql.Item{Expr: sql.Apply("MIN", stored), As: storedFirst.Name})
	}
	if last {
		s.Items = append(s.Items, sql.Item{Expr: sql.Apply("MAX", stored), As: storedLast.Name})
	}
	if len(s.GroupBy) == 0 {
		s.Having = []sql.Expr{sql.Format("COUNT(*) > 0")}
	}
	if check := order.checkGreatest(e.column, sql.Apply("MAX", stored)); check != nil {
		s.Having = append(s.Having, check)
	}
	return c.converted(name, r, newCTE(name+"_stored", s), window, first, last, func(_, instant sql.Expr) sql.Expr { return instant })
}

// rowsToGroup starts the scan of events, and has the subjects that are wanted looked up if an index can.
func (c *compiler) rowsToGroup(e *events) *sql.Select {
	d, source, subject := e.demand, e.leaf.source, e.leaf.Terms[0]
	rows, r := c.scanTerms(e.leaf, d)
	if among, described := d.terms[0].among, c.described(source); c.traits.arrays && among != nil && described != nil && described.Table != nil &&
		!described.Table.Remote && !r.keys[0].constant && !r.keys[0].computed && r.keys[0].comparable(among.keys[0]) &&
		slices.ContainsFunc(described.Table.Indexes, func(index []string) bool { return index[0] == c.column(source, subject.Columns[0]).Name }) {
		rows, _ = c.scanTerms(e.leaf, d.withoutKeys(0))
		keys := among.selectKeys()
		keys.Distinct = !among.unique
		rows.Where = append(rows.Where, sql.Format("$1 = ANY (ARRAY$2)", rows.Items[0].Expr, sql.Subquery{Select: keys}))
	}
	rows.Where = c.present(rows.Where, source, source.Time.Instant)
	return rows
}

// withoutKeys returns d with no relation of keys for the term at a place.
func (d demand) withoutKeys(place int) demand {
	d.terms = slices.Clone(d.terms)
	d.terms[place].among = nil
	return d
}

// converted returns the relation for a table of stored extremes.
func (c *compiler) converted(name string, r *relation, stored *sql.CTE, overlaps timeline.Period, first, last bool, guard func(value, instant sql.Expr) sql.Expr) *relation {
	result := &relation{keys: r.stored(), overlaps: overlaps, unique: true, unread: true, selective: r.selective}
	if first {
		result.from = end{columnFrom, true}
	}
	if last {
		result.to = end{columnTo, true}
	}
	read := func(value sql.Expr) sql.Expr {
		column := r.events.column
		column.value = value
		return guard(value, c.dialect.readTime(column))
	}
	s := r.selectKeys()
	s.From, s.Items = []sql.Table{{CTE: stored}}, append(s.Items, result.timeItems(read(storedFirst), read(storedLast))...)
	result.table = newCTE(name+"_ends", s)
	return result
}

// canSeek reports whether r has no key but the stream's, and no condition on the others that a seek would have to look past.
func (e *events) canSeek(r *relation) bool {
	if !e.long {
		return false
	}
	for i, w := range e.demand.terms {
		name := sql.Expr(sql.Column{Name: keyName(i, len(e.demand.terms))})
		if i != e.stream && len(e.leaf.Terms[i].Columns) > 0 && (w.shapes.isConstant() || w.among != nil || slices.Contains(r.keyColumns(), name)) {
			return false
		}
	}
	return len(r.keyColumns()) == 1 || e.demand.terms[e.stream].shapes.isConstant()
}

// seek finds each extreme by one descent of the stream's index, and reads nothing between them.
// Each descent is bounded only on the side that it starts from, so that it ends at a value that is no
// time if there is nothing else. The first instant then shows whether the key has any in the window.
func (c *compiler) seek(name string, r *relation, window timeline.Period, first, last bool) *relation {
	e := r.events
	s, rows := c.seekEachKey(r)
	descend := func(function string, window timeline.Period, as sql.Column) {
		inside, _ := c.dialect.(storedOrder).exactlyIn(e.column, window)
		s.Items = append(s.Items, sql.Item{As: as.Name, Expr: sql.Subquery{Select: &sql.Select{
			Items: []sql.Item{{Expr: sql.Apply(function, e.column.value)}}, From: rows.From, Where: slices.Concat(rows.Where, inside),
		}}})
	}
	if first {
		descend("MIN", timeline.Period{From: window.From, To: timeline.PosInf}, storedFirst)
	}
	if last {
		descend("MAX", timeline.Period{From: timeline.NegInf, To: window.To}, storedLast)
	}
	stored := newCTE(name+"_stored", s)
	stored.Storage, stored.Comment = sql.Materialized, describe(e.leaf)+", by a descent of the index for each end."
	ends := c.converted(name, r, stored, timeline.Always(), first, last, func(value, instant sql.Expr) sql.Expr {
		return sql.Case{Whens: []sql.When{{If: sql.NotNull(value), Then: instant}}}
	})

	found := ends.selectKeys()
	found.Items = append(found.Items, ends.timeItems(ends.start(""), ends.stop(""))...)
	switch {
	case first && window.To.Finite():
		found.Where = []sql.Expr{sql.Binary(ends.start(""), sql.LessOrEqual, sql.Int(window.To))}
	case first:
		found.Where = []sql.Expr{sql.NotNull(ends.start(""))}
	case window.From.Finite():
		found.Where = []sql.Expr{sql.Binary(sql.Int(window.From), sql.LessOrEqual, ends.stop(""))}
	default:
		found.Where = []sql.Expr{sql.NotNull(ends.stop(""))}
	}
	ends.table.Storage = sql.Inlined
	ends.table, ends.overlaps, ends.unread = newCTE(name+"_found", found), window, false
	return ends
}

// seekEachKey starts a SELECT with a row for each key of a stream, and a subquery of that key's events.
func (c *compiler) seekEachKey(r *relation) (s, rows *sql.Select) {
	rows, _ = c.scanTerms(r.events.leaf, r.events.demand.withoutKeys(r.events.stream))
	s = &sql.Select{}
	if keys := r.keyColumns(); len(keys) > 0 {
		named := sql.Column{Table: "k", Name: keys[0].(sql.Column).Name}
		value := rows.Items[slices.IndexFunc(rows.Items, func(item sql.Item) bool { return item.As == named.Name })].Expr
		s.From, s.Items = []sql.Table{{CTE: c.streamKeys(r, value, named), Alias: named.Table}}, []sql.Item{{Expr: named, As: named.Name}}
		rows.Where = append(rows.Where, sql.Binary(value, sql.Equal, named))
	}
	return s, rows
}

// streamKeys returns the keys to seek: those that the reader wants, or else all, by leaps through the index.
func (c *compiler) streamKeys(r *relation, value sql.Expr, named sql.Column) *sql.CTE {
	e := r.events
	own := r.keys[slices.IndexFunc(r.keys, func(k key) bool { return k.column == named.Name })]
	if among := e.demand.terms[e.stream].among; among != nil && own.comparable(among.keys[0]) {
		return newCTE(among.table.Name+"_keys", &sql.Select{
			Distinct: !among.unique, From: []sql.Table{{CTE: among.table}}, Items: []sql.Item{{Expr: among.keyColumns()[0], As: named.Name}},
		})
	}
	least := func(conditions ...sql.Expr) []sql.Item {
		s := &sql.Select{Items: []sql.Item{{Expr: sql.Apply("MIN", value)}}, From: sourceTable(e.leaf.source), Where: conditions}
		return []sql.Item{{Expr: sql.Subquery{Select: s}, As: named.Name}}
	}
	keys := newCTE(e.leaf.Name.Local() + "_keys")
	keys.Recursive, keys.Comment = true, "Each key is found from the one before by a descent of the index."
	keys.Selects = []*sql.Select{
		{Items: least()},
		{Items: least(sql.Binary(value, sql.Greater, named)), From: []sql.Table{{CTE: keys, Alias: named.Table}}, Where: []sql.Expr{sql.NotNull(named)}},
	}
	return keys
}

// narrowStream returns a condition on the stored time of a stream that follows from one on its instant,
// so that a join reads only a range of each key's run. The instant is not before bound or, if upper is
// set, not after it. The condition is nil if o is no stream.
func (c *compiler) narrowStream(o operand, bound sql.Expr, upper bool) sql.Expr {
	e := o.ownEvents()
	if e == nil || e.stream < 0 {
		return nil
	}
	near, stored := c.dialect.(storedOrder).storedNear(e.column, bound, upper), sql.Column{Table: o.alias, Name: columnStored}
	if e.text {
		near = e.column.textNear(bound, upper)
	}
	switch {
	case near == nil:
		return nil
	case upper:
		return sql.Binary(stored, sql.Less, near)
	}
	return sql.Binary(near, sql.LessOrEqual, stored)
}

// greatestCount returns the greatest number that is a time, if the column stores a plain count.
func (t timeColumn) greatestCount() (most int64, isCount bool) {
	if t.unit == timeline.Integer {
		return int64(timeline.MaxInstant), true
	}
	if tick := encodingMillis[t.encoding]; tick != 0 {
		return endSecond*1000/tick - 1, true
	}
	return 0, false
}

// countIn is exactlyIn for a plain count.
func (t timeColumn) countIn(window timeline.Period) (conditions []sql.Expr, ok bool) {
	stored, _, ok := t.storedWindow(window)
	if t.unit == timeline.Integer {
		stored = timeline.Period{From: window.From.Add(-1), To: window.To.Add(1)}
	}
	if stored.From.Finite() {
		conditions = append(conditions, sql.Binary(sql.Int(stored.From+1), sql.LessOrEqual, t.value))
	}
	if stored.To.Finite() {
		conditions = append(conditions, sql.Binary(t.value, sql.Less, sql.Int(stored.To)))
	}
	return conditions, ok || window == timeline.Always()
}

// countNear is storedNear for a plain count.
func (t timeColumn) countNear(d dialect, instant sql.Expr, after bool) sql.Expr {
	_, most, isCount := t.storedWindow(timeline.Always())
	if after {
		instant = sql.Add(instant, 1)
	}
	switch {
	case !isCount:
		return nil
	case t.unit == timeline.Integer || unitMillis[t.unit] == encodingMillis[t.encoding]:
		return instant
	}
	return sql.Format("$1 * $2", clamp(d, instant, -most, most), sql.Int(unitMillis[t.unit]/encodingMillis[t.encoding]))
}

func clamp(d dialect, value sql.Expr, least, most int64) sql.Expr {
	return d.greatest([]sql.Expr{d.least([]sql.Expr{value, sql.Int(most)}), sql.Int(least)})
}
