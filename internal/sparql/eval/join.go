package eval

import (
	"slices"

	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/rdf"
)

// pairs takes the number of a row and a solution that is compatible with it, and reports whether it
// wants more. Like the consumer of a stream, it must not read the source.
type pairs func(i int, solution row) bool

// join pairs the rows with the solutions of p, and reports whether it got through them all. The fixed
// variables are those that an enclosing EXISTS has substituted, which all of p sees.
func (e *run) join(rows []row, p algebra.Pattern, fixed algebra.Vars, emit pairs) bool {
	if len(rows) == 0 {
		return true
	}
	var solutions stream
	var seedOf []int
	switch p := p.(type) {
	case *algebra.Block:
		return e.joinBlock(rows, p, emit)
	case *algebra.Union:
		return !slices.ContainsFunc(p.Branches, func(branch algebra.Pattern) bool { return !e.join(rows, branch, fixed, emit) })
	case *algebra.Values:
		solutions = e.table(p)
	case *algebra.Subquery:
		solutions = e.selection(p.Selection)
	case *algebra.Group:
		passed := fixed.Intersect(p.Scope().Mentioned).Union(p.Scope().Needs()).Union(narrowing(p, rows))
		var seeds []row
		seeds, seedOf = distinct(rows, passed)
		solutions = e.group(seeds, passed, p, fixed)
	}
	x := newIndex(rows, upTo(len(rows)), seedOf, p.Scope().Possible)
	for solution := range solutions {
		if !e.alive() || !x.pair(solution, emit) {
			return false
		}
	}
	return e.alive()
}

// narrowing returns the variables whose values in the rows a group may be given without a change of
// meaning. The join that it can take first binds them anyway, before anything can ask whether they are bound.
func narrowing(g *algebra.Group, rows []row) algebra.Vars {
	if len(g.Steps) == 0 || g.Steps[0].Kind != algebra.Join {
		return nil
	}
	known := slices.DeleteFunc(slices.Clone(g.Scope().Certain), func(v algebra.Var) bool {
		return slices.ContainsFunc(rows, func(r row) bool { return r.terms[v] == nil })
	})
	return known.Intersect(g.Steps[nextStep(g.Steps, known)].Pattern.Scope().Certain)
}

func (e *run) table(values *algebra.Values) stream {
	return func(yield func(row) bool) {
		for _, cells := range values.Rows {
			if !yield(e.tableRow(values, cells)) {
				return
			}
		}
	}
}

func (e *run) tableRow(values *algebra.Values, cells []*rdf.Term) row {
	r := e.emptyRow()
	for i, v := range values.Columns {
		r.terms[v] = cells[i]
	}
	return r
}

func (e *run) innerJoin(in stream, p algebra.Pattern, fixed algebra.Vars) stream {
	return func(yield func(row) bool) {
		rows := e.collect(in)
		e.join(rows, p, fixed, func(i int, solution row) bool { return e.alive() && yield(rows[i].merge(solution)) })
	}
}

func (e *run) leftJoin(in stream, step algebra.Step, fixed algebra.Vars) stream {
	return func(yield func(row) bool) {
		rows := e.collect(in)
		// While the conditions are tested, a candidate's seed is the number of its row.
		candidates := func(yield func(row) bool) {
			e.join(rows, step.Pattern, fixed, func(i int, solution row) bool {
				candidate := rows[i].merge(solution)
				candidate.seed = i
				return e.alive() && yield(candidate)
			})
		}
		extended := make([]bool, len(rows))
		for r := range e.filter(candidates, step.Conditions) {
			extended[r.seed] = true
			if !yield(row{r.terms, rows[r.seed].seed, r.trail}) {
				return
			}
		}
		for i, r := range rows {
			if !extended[i] && (!e.alive() || !yield(r)) {
				return
			}
		}
	}
}

// minus drops the rows that are compatible with a solution of p and share a variable with it. A time
// variable that p needs counts as shared; a fixed one is a constant, and does not.
func (e *run) minus(in stream, p algebra.Pattern, fixed algebra.Vars) stream {
	return func(yield func(row) bool) {
		rows := e.collect(in)
		needs, shared := p.Scope().Needs(), p.Scope().Possible.Without(fixed)
		seeds, seedOf := distinct(rows, shared.Union(needs).Union(fixed))
		dropped := make([]bool, len(seeds))
		seeds = slices.DeleteFunc(seeds, func(seed row) bool { return len(needs)+len(seed.bound(shared)) == 0 })
		e.satisfy(seeds, p, fixed, dropped, func(seed, solution row) bool {
			return len(needs) > 0 || slices.ContainsFunc(shared, func(v algebra.Var) bool { return seed.terms[v] != nil && solution.terms[v] != nil })
		})
		for i, r := range rows {
			if !dropped[seedOf[i]] && (!e.alive() || !yield(r)) {
				return
			}
		}
	}
}

// satisfy marks the seeds for which p has a solution that counts. It stops reading once all are marked.
func (e *run) satisfy(seeds []row, p algebra.Pattern, fixed algebra.Vars, marks []bool, counts func(seed, solution row) bool) {
	open := len(seeds)
	e.join(seeds, p, fixed, func(i int, solution row) bool {
		if seed := seeds[i]; !marks[seed.seed] && counts(seed, solution) {
			marks[seed.seed] = true
			open--
		}
		return open > 0 && e.alive()
	})
}

// decide binds the result of each EXISTS in the expressions, in every row.
func (e *run) decide(in stream, exprs []algebra.Expr) stream {
	tests := algebra.Tests(exprs...)
	if len(tests) == 0 {
		return in
	}
	return func(yield func(row) bool) {
		rows := e.collect(in)
		for i, r := range rows {
			rows[i] = r.clone()
		}
		for _, test := range tests {
			e.exists(rows, test)
		}
		slices.Values(rows)(func(r row) bool { return e.alive() && yield(r) })
	}
}

func (e *run) exists(rows []row, test *algebra.Exists) {
	mentioned := test.Pattern.Scope().Mentioned
	seeds, seedOf := distinct(rows, mentioned)
	found := make([]bool, len(seeds))
	// Only bound variables are substituted, so seeds that bind different ones are run apart.
	for _, same := range partition(upTo(len(seeds)), func(key []byte, i int) []byte { return seeds[i].appendShape(key, mentioned) }) {
		alike := make([]row, len(same))
		for k, i := range same {
			alike[k] = seeds[i]
		}
		e.satisfy(alike, test.Pattern, alike[0].bound(mentioned), found, func(_, _ row) bool { return true })
	}
	no, yes := xsd.Boolean(false), xsd.Boolean(true)
	for i, r := range rows {
		if r.terms[test.Result] = &no; found[seedOf[i]] {
			r.terms[test.Result] = &yes
		}
	}
}
