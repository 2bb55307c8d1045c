package eval

import (
	"context"
	"slices"

	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// TracedMembers is how many solutions of a group have their matches traced.
const TracedMembers = 3

// A trail is the matches of blocks that went into a row: one match, or else two trails. It is nil unless the run is traced.
type trail struct {
	block *algebra.Block
	// values has those of the match, and of the row that it was joined to.
	values      row
	left, right *trail
}

func (t *trail) and(other *trail) *trail {
	switch {
	case t == nil:
		return other
	case other == nil:
		return t
	}
	return &trail{left: t, right: other}
}

// members counts the traced solutions of each group.
type members map[int]int

// add gives the nth group the trail of one of its solutions, unless it has enough.
func (m members) add(groups []row, n int, solution row) {
	if solution.trail != nil && m[n] < TracedMembers {
		groups[n].trail, m[n] = groups[n].trail.and(solution.trail), m[n]+1
	}
}

// A Match is one match of a block.
type Match struct {
	Block *algebra.Block
	// Pattern has the solution's values put in, and the operator's times for its window. A variable that
	// is left is one that nothing reads, and its Need says so.
	Pattern pattern.Block
	// Columns has the query's variable for each of the pattern's.
	Columns []algebra.Var
}

// A Tracer finds the matches behind a result, by running the query as it is and keeping a trail with each row.
type Tracer struct {
	Query  *algebra.Query
	Source pattern.Source
	// Lookup, unless nil, takes the place of Source in finding values for the variables that nothing reads.
	// Those of AT and OCCURS are then left open, since any values that match will do.
	Lookup pattern.Source
}

func (t Tracer) start(ctx context.Context, known map[algebra.Var]*rdf.Term) *run {
	e, s := newRun(ctx, t.Query, t.Source), t.Query.Selection
	e.traced = true
	if s.Limit != algebra.NoLimit || s.Offset > 0 {
		// Which solutions are left then depends on all the others.
		return e
	}
	e.known = e.emptyRow()
	for _, v := range s.Where.Scope().Certain {
		if !s.Grouped || slices.ContainsFunc(s.Keys, func(key algebra.Binding) bool { return key.Var == v && key.Expr == algebra.Expr(v) }) {
			e.known.terms[v] = known[v]
		}
	}
	return e
}

// origin returns the row that the solutions of a selection must agree with.
func (e *run) origin(s *algebra.Selection) row {
	if s == e.query.Selection && e.known.terms != nil {
		return e.known
	}
	return e.emptyRow()
}

// Solution returns the matches of one solution whose projection has the values, in which nil is unbound.
func (t Tracer) Solution(ctx context.Context, values []*rdf.Term) (matches []Match, found bool, err error) {
	known := map[algebra.Var]*rdf.Term{}
	for i, value := range values {
		known[t.Query.Projection[i]] = value
	}
	e := t.start(ctx, known)
	var solution row
	err = e.solve(func(r row) bool {
		solution, found = r, true
		for i, value := range values {
			own := r.terms[t.Query.Projection[i]]
			found = found && (own == value || own != nil && value != nil && *own == *value)
		}
		return !found
	})
	if err != nil || !found {
		return nil, false, err
	}
	matches = t.matches(e, solution.trail)
	return matches, true, e.err
}

// A Making is a solution of a CONSTRUCT that makes a triple for a period.
type Making struct {
	Period  timeline.Period
	Matches []Match
}

// Triple returns the solution that makes a triple from the start of one of its maximal periods and, unless that
// lasts throughout, one that makes it until the end. It returns none if the triple has no such period.
func (t Tracer) Triple(ctx context.Context, triple rdf.Triple, period timeline.Period) ([]Making, error) {
	known := map[algebra.Var]*rdf.Term{}
	if template := t.Query.Template; len(template) == 1 && !slices.ContainsFunc(template[0].Triple[:], isBlank) {
		for i, value := range []*rdf.Term{&triple.Subject, &triple.Predicate, &triple.Object} {
			if term := template[0].Triple[i]; term.Constant == nil {
				known[term.Var] = value
			}
		}
	}
	e := t.start(ctx, known)
	var periods []timeline.Period
	var ends [2]struct {
		period timeline.Period
		row
	}
	err := e.solve(func(r row) bool {
		e.functions.NextSolution()
		for _, template := range t.Query.Template {
			made, wellFormed := e.instantiate(template.Triple, r)
			p, timed := e.window(template.Span, r)
			if !wellFormed || !timed || made != triple {
				continue
			}
			if periods = append(periods, p); p.From == period.From && (ends[0].terms == nil || p.To > ends[0].period.To) {
				ends[0].period, ends[0].row = p, r
			}
			if p.To == period.To {
				ends[1].period, ends[1].row = p, r
			}
		}
		return ends[0].terms == nil || ends[0].period != timeline.Always()
	})
	if err != nil || !slices.Contains(timeline.NewSet(periods...), period) {
		return nil, err
	}
	makings := []Making{{ends[0].period, t.matches(e, ends[0].trail)}}
	if ends[0].period != period {
		makings = append(makings, Making{ends[1].period, t.matches(e, ends[1].trail)})
	}
	return makings, e.err
}

func isBlank(t algebra.Term) bool { return t.Constant != nil && t.Constant.Kind == rdf.Blank }

func (t Tracer) matches(e *run, from *trail) []Match {
	switch {
	case from == nil:
		return nil
	case from.block == nil:
		return append(t.matches(e, from.left), t.matches(e, from.right)...)
	case len(from.block.Triples) == 0:
		return nil
	}
	b := from.block
	values := from.values.project(b.Demand.Read.Union(b.Span.Vars()))
	pointwise := b.Operator == algebra.At || b.Operator == algebra.Occurs
	if len(b.Scope().Certain.Without(b.Demand.Read)) > 0 && (t.Lookup == nil || !pointwise) {
		if t.Lookup != nil {
			e.source = t.Lookup
		}
		// If this finds nothing, the unread variables match anonymous individuals.
		e.joinBlock([]row{values}, algebra.NewBlock(b.Triples, b.Operator, b.Span), func(_ int, solution row) bool {
			values = values.merge(solution)
			return false
		})
	}
	window, _ := e.window(b.Span, values) // The block has matched in it.
	s := newScan(b, values, window)
	s.request.Need = pattern.Need{Unread: upTo(len(s.columns)), Time: pattern.Overlapping, Distinct: true}
	return []Match{{b, s.request, s.columns}}
}
