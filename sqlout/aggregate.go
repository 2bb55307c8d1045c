package sqlout

import (
	"example.org/tql/rewrite"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/timeline"
)

// A summary gives each key one period.
type summary struct {
	reach rewrite.Reach
	// Only the rows that overlap rows count, and only the periods that overlap results are kept.
	rows, results timeline.Period
}

// span returns the summary that keeps what a reach needs of the rows in a window, and no more.
func span(reach rewrite.Reach, rows timeline.Period) summary {
	return summary{rewrite.Reach{After: min(reach.After, 0), Before: min(reach.Before, 0)}, rows, timeline.Always()}
}

// hull summarises a union. It summarises each branch first, where the branch's own index may serve,
// so that only a row a key is left to sort.
func (c *compiler) hull(name string, branches []*relation, how summary) *relation {
	if len(branches) == 0 {
		return nil
	}
	if len(branches) == 1 {
		return c.aggregate(name, branches[0], how)
	}
	parts := make([]*relation, len(branches))
	for i, b := range branches {
		parts[i] = b
		if !b.unique || len(b.overlapping("", how.rows)) > 0 {
			parts[i] = c.aggregate(b.table.Name+"_span", b, span(how.reach, how.rows))
		}
	}
	how.rows = timeline.Always()
	return c.aggregate(name, c.union(name+"_parts", parts), how)
}

// aggregate summarises one relation. A diamond is a MIN or a MAX for each key.
func (c *compiler) aggregate(name string, r *relation, how summary) *relation {
	ends := c.extremes(name, r, how)
	if ends != nil {
		r, how.rows = ends, timeline.Always()
	} else if !r.unique {
		r = r.withRepeats()
	}
	result := &relation{keys: r.stored(), overlaps: how.results, unique: true, selective: r.selective}
	s := r.selectKeys()
	s.Where = r.overlapping("", how.rows)
	first, last := r.start(""), r.stop("")
	if !r.unique {
		first, last = sql.Apply("MIN", first), sql.Apply("MAX", last)
	}
	first, last = sql.Add(first, how.reach.After), sql.Add(last, -how.reach.Before)

	var keep []sql.Expr
	if how.reach.After != rewrite.Open && r.from.bounded() {
		result.from = end{columnFrom, r.from.finite}
		if how.results.To.Finite() && r.overlaps.To.Add(how.reach.After) > how.results.To {
			keep = append(keep, sql.Binary(first, sql.LessOrEqual, sql.Int(how.results.To)))
		}
	}
	if how.reach.Before != rewrite.Open && r.to.bounded() {
		result.to = end{columnTo, r.to.finite}
		if how.results.From.Finite() && r.overlaps.From.Add(-how.reach.Before) < how.results.From {
			keep = append(keep, sql.Binary(sql.Int(how.results.From), sql.LessOrEqual, last))
		}
	}
	if result.from.bounded() && result.to.bounded() && how.reach != (rewrite.Reach{}) {
		keep = append(keep, sql.Binary(first, sql.LessOrEqual, last))
	}
	s.Items = append(s.Items, result.timeItems(first, last)...)

	timeless := !result.from.bounded() && !result.to.bounded()
	if timeless && r.unread {
		// Nothing else would read these times, and one that is unreadable must not pass for a fact.
		s.Where = append(s.Where, sql.NotNull(r.start("")))
	}
	switch s.GroupBy = r.keyColumns(); {
	case r.unique && len(s.Where)+len(keep) == 0 && max(how.reach.After, how.reach.Before) <= 0 && result.from == r.from && result.to == r.to:
		result.table, result.keys = r.table, r.keys
		return result
	case r.unique:
		s.GroupBy, s.Where, result.keys = nil, append(s.Where, keep...), r.keys
	case len(s.GroupBy) > 0:
		s.Having = keep
	case timeless:
		s.Limit = 1
	default:
		// With no key to group by, an aggregate makes a row even of nothing.
		s.Having = append(keep, sql.Format("COUNT(*) > 0"))
	}
	if ends != nil {
		// It is read only here, and SQLite would copy it if the result is read twice.
		ends.table.Storage = sql.Inlined
	}
	result.table = newCTE(name, s)
	return result
}

// coalesce merges each key's periods that overlap or touch into maximal ones.
func (c *compiler) coalesce(name string, r *relation) *relation {
	if r.unique {
		return r
	}
	if !r.from.bounded() || !r.to.bounded() {
		return c.aggregate(name, r, span(rewrite.Reach{}, timeline.Always()))
	}
	result := &relation{
		keys: r.stored(), from: end{columnFrom, r.from.finite}, to: end{columnTo, r.to.finite},
		overlaps: r.overlaps, selective: r.selective,
	}
	keys, from, to := r.keyColumns(), result.start(""), result.stop("")
	step := func(input *sql.CTE, items ...sql.Item) *sql.Select {
		s := r.selectKeys()
		s.From, s.Items = []sql.Table{{CTE: input}}, append(s.Items, items...)
		return s
	}

	reached := sql.Window{Aggregate: sql.Apply("MAX", r.stop("")), Partition: keys, Order: r.start(""), Preceding: true}
	opens := sql.Case{Whens: []sql.When{{If: sql.Binary(r.start(""), sql.LessOrEqual, sql.Add(reached, 1)), Then: sql.Int(0)}}, Else: sql.Int(1)}
	marked := newCTE(name+"_gaps", step(r.table, append(result.timeItems(r.start(""), r.stop("")), sql.Item{Expr: opens, As: "opens"})...))
	marked.Comment = "A row opens a new period unless an earlier one reaches or touches it."

	// The default frame takes in ties, so rows that start together get one number in whatever order they come.
	count := sql.Window{Aggregate: sql.Apply("SUM", sql.Column{Name: "opens"}), Partition: keys, Order: from}
	numbered := newCTE(name+"_runs", step(marked, append(result.timeItems(from, to), sql.Item{Expr: count, As: "run"})...))

	merged := step(numbered, result.timeItems(sql.Apply("MIN", from), sql.Apply("MAX", to))...)
	merged.GroupBy = append(keys, sql.Column{Name: "run"})
	result.table = newCTE(name, merged)
	return result
}
