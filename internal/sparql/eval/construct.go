package eval

import (
	"context"

	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Construct passes each triple that q's template makes to yield, once for each of its maximal periods,
// until yield returns false. A triple that holds always goes at once; the others wait for the last solution.
func Construct(ctx context.Context, q *algebra.Query, source pattern.Source, yield func(rdf.Triple, timeline.Period) bool) error {
	e := newRun(ctx, q, source)
	var waiting []rdf.Triple
	periods := map[rdf.Triple][]timeline.Period{}
	sent := map[rdf.Triple]bool{}
	more := true
	err := e.solve(func(r row) bool {
		e.functions.NextSolution()
		for _, template := range q.Template {
			triple, wellFormed := e.instantiate(template.Triple, r)
			period, timed := e.window(template.Span, r)
			switch {
			case !more || !wellFormed || !timed || sent[triple]:
			case period == timeline.Always():
				delete(periods, triple)
				sent[triple], more = true, e.hold() && yield(triple, period)
			default:
				if periods[triple] == nil {
					waiting = append(waiting, triple)
				}
				periods[triple], more = append(periods[triple], period), e.hold()
			}
		}
		return more
	})
	if err != nil || !more {
		return err
	}
	for _, triple := range waiting {
		for _, period := range timeline.NewSet(periods[triple]...) {
			if !e.alive() || !yield(triple, period) {
				return e.err
			}
		}
	}
	return nil
}

// instantiate fails if a variable is unbound, or if RDF does not allow a term where it would stand.
func (e *run) instantiate(template algebra.Triple, r row) (rdf.Triple, bool) {
	var terms [3]rdf.Term
	for i, t := range template {
		switch {
		case t.Constant == nil && r.terms[t.Var] == nil:
			return rdf.Triple{}, false
		case t.Constant == nil:
			terms[i] = *r.terms[t.Var]
		case t.Constant.Kind == rdf.Blank:
			// No string that BNODE is given starts with a byte that is not UTF-8.
			terms[i] = e.functions.Blank("\xff" + t.Constant.Text)
		default:
			terms[i] = *t.Constant
		}
	}
	return rdf.Triple{Subject: terms[0], Predicate: terms[1], Object: terms[2]}, terms[0].Kind != rdf.Literal && terms[1].Kind == rdf.IRI
}
