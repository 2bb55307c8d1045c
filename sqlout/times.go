package sqlout

import (
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/timeline"
)

// A timeReader adds the reading of one source's times to a SELECT.
type timeReader struct {
	*compiler
	source *mapping.Source
	s      *sql.Select
}

// scanTime adds a source's time columns to s, read as instants, and tells r about them.
func (c *compiler) scanTime(r *relation, s *sql.Select, source *mapping.Source, window timeline.Period) {
	reader, t := timeReader{c, source, s}, source.Time
	open := timeline.Period{From: reader.standIn(t.OpenStart, timeline.NegInf), To: reader.standIn(t.OpenEnd, timeline.PosInf)}
	// A stand-in reaches every window, however far beyond it that lies.
	starts := timeline.Period{From: timeline.NegInf, To: max(window.To, open.From)}
	stops := timeline.Period{From: min(window.From, open.To), To: timeline.PosInf}

	var from, to sql.Expr
	r.overlaps = timeline.Always()
	switch {
	case t.Instant.Name != "":
		r.from, r.to, r.unread = end{columnAt, true}, end{columnAt, true}, t.Encoding != mapping.Ordinal
		s.Where = c.present(s.Where, source, t.Instant)
		s.Items = append(s.Items, r.timeItems(reader.read(reader.column(t.Instant, nil), window), nil)...)
		return
	case t.During.Name != "":
		from, to = reader.readRange(open)
	case t.To.Name != "":
		last := reader.column(t.To, infinity)
		last.last = true
		to = reader.unbound(reader.read(last, stops), open.To, infinity)
	case t.Until.Name != "":
		to = sql.Add(reader.unbound(reader.read(reader.column(t.Until, infinity), stops), open.To, infinity), -1)
	}
	if t.From.Name != "" {
		from = reader.unbound(reader.read(reader.column(t.From, -infinity), starts), open.From, -infinity)
	}
	if from != nil {
		r.from = end{column: columnFrom}
	}
	if to != nil {
		r.to = end{column: columnTo}
	}
	s.Items = append(s.Items, r.timeItems(from, to)...)
}

func (r timeReader) standIn(written *timeline.Literal, absent timeline.Instant) timeline.Instant {
	if written == nil {
		return absent
	}
	covered, err := written.In(r.unit)
	if err != nil {
		r.fail(diag.Errorf(r.source.At, "bad-time", "the stand-in for an open end: %v", err))
	}
	return covered.From
}

// unbound turns an instant that is at a stand-in, or beyond it, into an unbounded end.
func (r timeReader) unbound(instant sql.Expr, standIn timeline.Instant, unbounded sql.Int) sql.Expr {
	if !standIn.Finite() {
		return instant
	}
	clamp := r.dialect.least
	if unbounded < 0 {
		clamp = r.dialect.greatest
	}
	return sql.Apply("COALESCE", sql.Apply("NULLIF", clamp([]sql.Expr{instant, sql.Int(standIn)}), sql.Int(standIn)), unbounded)
}

func (r timeReader) column(column mapping.Column, null sql.Expr) timeColumn {
	info, encoding := r.compiler.column(r.source, column), r.source.Time.Encoding
	isRange := column == r.source.Time.During
	switch {
	case isRange && (!r.traits.ranges || !info.Range && info.Type != catalog.Unknown):
		r.fail(diag.Errorf(column.At, "bad-time", "during: takes a column of one of PostgreSQL's range types").WithHelp("use from: with to: or until:"))
	case info.Range && !isRange:
		r.fail(diag.Errorf(column.At, "bad-time", "the column %s holds ranges", info.Name).WithHelp("name it with during:"))
	case r.traits.looseTypes || encoding != mapping.Native:
		// In SQLite a declared type says little about the values.
	case r.unit == timeline.Integer && info.Type.IsCalendar():
		r.fail(diag.Errorf(column.At, "bad-time", "the column %s holds dates, but time is in integers", info.Name).
			WithHelp("put `time: day`, or another unit, in the mapping"))
	case r.unit > timeline.Year && slices.Contains([]catalog.Type{catalog.Integer, catalog.Decimal, catalog.Float}, info.Type):
		r.fail(diag.Errorf(column.At, "bad-time", "the column %s holds numbers, but time is in %ss", info.Name, r.unit).
			WithHelp("say what they count with `encoding:` unix, unix-ms or julian"))
	}
	return timeColumn{
		value: r.userColumn(r.source, column), typ: info.Type, loose: info.Loose, unit: r.unit, encoding: encoding,
		null: null, complaint: r.complaint(r.source, column),
	}
}

// read returns a column's instant, and lets the database skip the rows in which it is outside a window.
func (r timeReader) read(t timeColumn, within timeline.Period) sql.Expr {
	if condition := r.dialect.mayLieIn(t, within); condition != nil {
		if t.null != nil {
			condition = sql.Chain(sql.OpOr, condition, sql.Format("$1 IS NULL", t.value))
		}
		r.s.Where = append(r.s.Where, condition)
	}
	return r.dialect.readTime(t)
}

// readRange returns the first and last instant of a range. An empty range has NULL ends, like an unbounded one.
func (r timeReader) readRange(open timeline.Period) (from, to sql.Expr) {
	lower, upper := r.column(r.source.Time.During, -infinity), r.column(r.source.Time.During, infinity)
	whole := lower.value
	lower.value, upper.value = sql.Apply("lower", whole), sql.Apply("upper", whole)
	r.s.Where = append(r.s.Where, sql.Format("NOT isempty($1)", whole))
	from = sql.Format("$1 + CASE WHEN lower_inc($2) THEN 0 ELSE 1 END", r.unbound(r.dialect.readTime(lower), open.From, -infinity), whole)
	to = sql.Format("$1 - CASE WHEN upper_inc($2) THEN 0 ELSE 1 END", r.unbound(r.dialect.readTime(upper), open.To, infinity), whole)
	return from, to
}

// validRows drops the rows whose period is empty or misses the window.
func validRows(r *relation, window timeline.Period) *relation {
	s := r.selectKeys()
	s.Items = append(s.Items, r.timeItems(r.start(""), r.stop(""))...)
	if !r.isPoint() && (r.from.bounded() || r.to.bounded()) {
		// With one column this is always true, but it makes the database read and so check the time.
		s.Where = append(s.Where, sql.Binary(r.start(""), sql.LessOrEqual, r.stop("")))
	}
	if s.Where = append(s.Where, r.overlapping("", window)...); len(s.Where) == 0 {
		return r
	}
	valid := *r
	valid.table, valid.overlaps, valid.unread = newCTE(r.table.Name, s), window, false
	valid.table.Storage = sql.Inlined
	r.table.Name = strings.TrimSuffix(r.table.Name, "_facts") + "_rows"
	return &valid
}

// periods returns the times of a source's rows that state some fact, empty periods included.
func (c *compiler) periods(source *mapping.Source) *relation {
	r, s := &relation{}, &sql.Select{From: sourceTable(source)}
	var anyFact presence
	for _, f := range source.Facts {
		var columns []mapping.Column
		for _, t := range f.Terms {
			columns = append(columns, t.Columns...)
		}
		anyFact = append(anyFact, columns)
	}
	s.Where = c.required(leaf{source: source, requires: []presence{anyFact}})
	c.scanTime(r, s, source, timeline.Always())
	r.table = newCTE(strings.Join(append(slices.Clip(source.Table), "times"), "_"), s)
	return r
}

// writtenInstants returns the instants written in the data or in the query, which an answer's times range over.
func (c *compiler) writtenInstants() *relation {
	if c.instants != nil {
		return c.instants
	}
	var selects []*sql.Select
	for _, source := range c.sources {
		if len(source.Facts) == 0 {
			continue
		}
		r := c.periods(source)
		for _, e := range slices.Compact([]end{r.from, r.to}) {
			if !e.bounded() {
				continue
			}
			t := sql.Column{Name: e.column}
			s := &sql.Select{Items: []sql.Item{{Expr: t, As: columnAt}}, From: []sql.Table{{CTE: r.table}}}
			if !e.finite {
				s.Where = []sql.Expr{sql.Binary(r.start(""), sql.LessOrEqual, r.stop("")), sql.Format("$1 BETWEEN $2 AND $3", t, -horizon, horizon)}
			}
			selects = append(selects, s)
		}
	}
	for _, t := range c.queryInstants {
		selects = append(selects, &sql.Select{Items: []sql.Item{{Expr: sql.Int(t), As: columnAt}}})
	}
	if len(selects) == 0 {
		return nil
	}
	at := end{columnAt, true}
	table := newCTE("instants", &sql.Select{Distinct: true, Items: []sql.Item{{Expr: at.expr("", 0)}}, From: []sql.Table{{CTE: compound("written", selects)}}})
	table.Comment, table.Index, table.Storage = "The instants written in the data or in the query.", []sql.Expr{at.expr("", 0)}, sql.Materialized
	if c.options.Script {
		// Periods are joined to these by range, and SQLite indexes a CTE for equality only.
		table.Storage = sql.Temporary
	}
	c.instants = &relation{table: table, from: at, to: at, overlaps: timeline.Always()}
	return c.instants
}
