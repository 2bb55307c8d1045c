package eval

import (
	"slices"

	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/rdf"
)

// certain returns the solutions of a conjunctive query's pattern that hold however the unknown instants
// lie. They bind only those variables of the triples that the query returns.
func (e *run) certain(source pattern.Uncertain) stream {
	return func(yield func(row) bool) {
		c, returned := e.conjunction()
		more := true
		take := func(terms []rdf.Term) bool {
			answer := e.emptyRow()
			for i, v := range returned {
				answer.terms[v] = new(terms[i])
			}
			more = more && e.alive() && !slices.ContainsFunc(e.around(e.query.Where, answer), func(r row) bool { return !yield(r) })
			return more
		}
		switch {
		case !e.alive():
		case len(c.Blocks) == 0:
			take(nil)
		default:
			e.fail(source.Certain(e.ctx, c, take))
		}
	}
}

// conjunction returns all the blocks of the query as one request, and the variable for each term of an
// answer. A block with no triples holds always, so it is left out.
func (e *run) conjunction() (c pattern.Conjunction, returned []algebra.Var) {
	numbering := scan{given: e.emptyRow()}
	for _, b := range e.query.Blocks {
		if len(b.Triples) > 0 {
			window, _ := b.Span.In(e.unit) // newRun has reported any constant that does not fit.
			c.Blocks = append(c.Blocks, pattern.TimedBlock{Triples: numbering.triples(b), Window: window, Throughout: b.Operator != algebra.Occurs})
		}
	}
	c.Variables = len(numbering.columns)
	for _, v := range e.query.Projection {
		if number := slices.Index(numbering.columns, v); number >= 0 {
			c.Answer, returned = append(c.Answer, number), append(returned, v)
		}
	}
	return c, returned
}

// around returns the solutions of p that agree with an answer to the conjunction. Each block gives just
// its own variables, so a filter sees no more than its group binds.
func (e *run) around(p algebra.Pattern, answer row) []row {
	switch p := p.(type) {
	case *algebra.Block:
		if r := answer.project(p.Scope().Certain); e.passes(p.Demand.Filters, r) {
			return []row{r}
		}
	case *algebra.Values:
		var rows []row
		for _, cells := range p.Rows {
			if answer.admits(p.Columns, cells) {
				rows = append(rows, e.tableRow(p, cells))
			}
		}
		return rows
	case *algebra.Group:
		rows := []row{e.emptyRow()}
		for _, step := range p.Steps {
			if step.Kind == algebra.Bind {
				rows = slices.Collect(e.extend(slices.Values(rows), []algebra.Binding{step.Binding}))
			} else {
				rows = e.product(rows, e.around(step.Pattern, answer), step.Pattern.Scope().Possible)
			}
		}
		return slices.Collect(e.filter(slices.Values(rows), p.Filters))
	}
	return nil
}

// admits reports whether r is compatible with a row of VALUES.
func (r row) admits(columns []algebra.Var, cells []*rdf.Term) bool {
	for i, v := range columns {
		if r.terms[v] != nil && cells[i] != nil && *r.terms[v] != *cells[i] {
			return false
		}
	}
	return true
}

// product joins rows with solutions that bind no more than some variables.
func (e *run) product(rows, solutions []row, vars algebra.Vars) (joined []row) {
	cells := make([]*rdf.Term, len(vars))
	for _, solution := range solutions {
		for i, v := range vars {
			cells[i] = solution.terms[v]
		}
		for _, r := range rows {
			if !e.alive() {
				return nil
			}
			if r.admits(vars, cells) {
				joined = append(joined, r.merge(solution))
			}
		}
	}
	return joined
}
