package sqlout

import (
	"cmp"
	"slices"

	"example.org/tql/rewrite"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/ucq"
)

// matches returns the union of rules, less what the filters rule out. It is nil if it is empty.
// Unless enough is 0, that many different rows will do.
func (c *compiler) matches(name string, rules []rewrite.Rule, sort ucq.Sort, filters []rewrite.Filter, enough int64) *relation {
	var branches []*relation
	for _, rule := range rules {
		if r := c.join(name, rule, everything(len(rule.Head)), sort); r != nil {
			branches = append(branches, c.filter(r, filters))
		}
	}
	if enough > 0 && len(branches) > 1 && !c.unfiltered {
		// A database may compute every branch of a long union in full before it gives a row.
		for i, r := range branches {
			s, first := r.selectKeys(), *r
			s.Distinct, s.Limit = true, int(enough)
			first.table, branches[i] = newCTE(r.table.Name+"_first", s), &first
		}
	}
	return c.union(name+"_matches", branches)
}

// refined returns the last SELECT of a plan, and the relation that it reads.
func (c *compiler) refined(plan *rewrite.Plan, sort ucq.Sort) (*sql.Select, *relation) {
	query, how := plan.Query.Query, cmp.Or(plan.Refinement, &rewrite.Refinement{})
	var enough int64
	if sort != ucq.Periods && how.Otherwise == nil && (!how.Distinct || keepsAll(plan)) {
		enough = how.Limit
	}
	matches := c.matches(query.Name, plan.Rules, sort, how.Filters, enough)
	if matches != nil && sort == ucq.Periods {
		matches = matches.withRepeats()
	}
	// In one process, sorting the periods for the reader to merge costs half of what the windows do.
	c.unmerged = sort == ucq.Periods && matches != nil && !matches.unique && matches.from.bounded() && matches.to.bounded() &&
		c.options.Raw && c.traits.embedded && how.Covering == nil && how.Limit == 0 && !how.Distinct
	if sort == ucq.Periods && matches != nil && !c.unmerged {
		matches = c.coalesce(query.Name+"_periods", matches)
	} else if sort != ucq.Periods && plan.Refinement != nil && len(query.Answers) > 0 {
		matches = c.supplement(query.Name, repeated(matches, len(query.Answers)), c.matches(query.Name+"_certain", how.Otherwise, sort, how.Filters, 0))
	}
	s := c.answers(query, matches)
	if c.unmerged {
		for _, column := range append(matches.keyColumns(), matches.start("")) {
			// A bare name might be taken for a column of the result.
			s.OrderBy = append(s.OrderBy, sql.Column{Table: "m", Name: column.(sql.Column).Name})
		}
		s.From[0].Alias = "m"
	}
	if how.Covering != nil && matches != nil {
		if matches.from.bounded() {
			s.Where = append(s.Where, sql.Binary(matches.start(""), sql.LessOrEqual, max(sql.Int(how.Covering.From), -horizon)))
		}
		if matches.to.bounded() {
			s.Where = append(s.Where, sql.Binary(min(sql.Int(how.Covering.To), horizon), sql.LessOrEqual, matches.stop("")))
		}
	}
	if how.Columns != nil {
		items := make([]sql.Item, len(how.Columns))
		for i, column := range how.Columns {
			items[i] = sql.Item{Expr: s.Items[column.Index].Expr, As: column.Name}
		}
		if s.Distinct && !how.Distinct && len(items) < len(s.Items) {
			// Rows that differ only in a column that is left out are not repeats.
			s = pick(s, how.Columns)
		} else {
			s.Items = items
		}
	}
	if s.Distinct = s.Distinct || how.Distinct; !c.unfiltered {
		s.Limit = int(how.Limit)
	}
	return s, matches
}

// pick returns some columns of the rows of s.
func pick(s *sql.Select, columns []rewrite.Column) *sql.Select {
	for i := range s.Items {
		s.Items[i].As = keyName(i, len(s.Items))
	}
	picked := &sql.Select{From: []sql.Table{{CTE: newCTE("solutions", s)}}}
	for _, column := range columns {
		picked.Items = append(picked.Items, sql.Item{Expr: sql.Column{Name: s.Items[column.Index].As}, As: column.Name})
	}
	return picked
}

// repeated returns the first keys of a relation with no times, once for each different row that has them.
// The result claims to be unique if it has lost a key, so that its repeats are kept.
func repeated(r *relation, keys int) *relation {
	if r == nil || len(r.keys) == keys {
		return r
	}
	result := *r
	if !r.unique {
		s := r.selectKeys()
		s.Distinct, result.table = true, newCTE(r.table.Name+"_distinct", s)
	}
	result.keys, result.unique = r.keys[:keys], true
	return &result
}

// supplement returns all the rows of named, and one for each key that only certain has. Either may be nil.
func (c *compiler) supplement(name string, named, certain *relation) *relation {
	if named == nil {
		return certain
	}
	if certain == nil {
		return named
	}
	both, selects := c.align([]*relation{named, certain})
	isNamed := sql.Column{Name: "named"}
	for i, s := range selects {
		s.Items = append(s.Items, sql.Item{Expr: sql.Int(1 - i), As: isNamed.Name})
	}
	both.table = newCTE(name+"_either", selects...)
	kept, added := both.selectKeys(), both.selectKeys()
	kept.Where = []sql.Expr{sql.Binary(isNamed, sql.Equal, sql.Int(1))}
	added.GroupBy, added.Having = both.keyColumns(), []sql.Expr{sql.Binary(sql.Apply("MAX", isNamed), sql.Equal, sql.Int(0))}
	// SQLite allows HAVING with no GROUP BY only beside an aggregate.
	kept.Items = append(slices.Clip(kept.Items), sql.Item{Expr: isNamed})
	added.Items = append(slices.Clip(added.Items), sql.Item{Expr: sql.Apply("MAX", isNamed)})
	result := *both
	result.table, result.unique = newCTE(name+"_solutions", kept, added), true
	result.table.Comment = "Every match among named individuals, and one more where only anonymous ones match."
	return &result
}

// keepsAll reports whether a plan's Refinement returns every individual in the heads of its rules.
func keepsAll(plan *rewrite.Plan) bool {
	return !slices.ContainsFunc(plan.Rules, func(r rewrite.Rule) bool { return len(r.Head) > len(plan.Refinement.Columns) })
}
