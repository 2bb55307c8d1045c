package sparql

import (
	"context"
	"fmt"
	"slices"

	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/eval"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Match is a block as one solution matched it.
type Match struct {
	// Block has the solution's values put in, and the operator's times for its Window.
	pattern.Block
	// Names has the name of each variable that is left. It is "" for a blank node.
	Names    []string
	Operator string
	// Throughout says that the triples hold at every instant of the window, and not just at one.
	Throughout bool
	// Maximal says that the operator also needs them not to hold at some other times.
	Maximal bool
}

// A Witness is one solution that gives a result.
type Witness struct {
	Matches []Match
	// Period is the one for which the solution makes a triple of a CONSTRUCT.
	Period timeline.Period
}

// A Tracer finds the solutions behind the results of a query. Its errors are those of Select.
type Tracer struct{ tracer eval.Tracer }

// Tracer returns a tracer over a source that is not a pattern.Uncertain. With a lookup, a variable that
// nothing reads is left open wherever any match of it would do, and is otherwise given its value by the lookup.
func (q *Query) Tracer(source, lookup pattern.Source) Tracer {
	return Tracer{eval.Tracer{Query: q.tree, Source: source, Lookup: lookup}}
}

// Row returns a solution that gives a row of a SELECT, in which nil is unbound, or with no row any
// solution of an ASK. It returns none if the result has no such row.
func (t Tracer) Row(ctx context.Context, row []*rdf.Term) ([]Witness, error) {
	matches, found, err := t.tracer.Solution(ctx, row)
	if !found || err != nil {
		return nil, err
	}
	return []Witness{{Matches: t.restate(matches)}}, nil
}

// Triple returns the one or two solutions that make a triple of a CONSTRUCT at the ends of one of its
// maximal periods. It returns none if the result lacks the triple, or that period.
func (t Tracer) Triple(ctx context.Context, triple rdf.Triple, period timeline.Period) (witnesses []Witness, err error) {
	makings, err := t.tracer.Triple(ctx, triple, period)
	for _, making := range makings {
		witnesses = append(witnesses, Witness{t.restate(making.Matches), making.Period})
	}
	return witnesses, err
}

func (t Tracer) restate(matches []eval.Match) (restated []Match) {
	for _, m := range matches {
		op := m.Block.Operator
		match := Match{Block: m.Pattern, Operator: string(op), Throughout: op != algebra.Occurs, Maximal: op.Binds()}
		for _, v := range m.Columns {
			match.Names = append(match.Names, t.tracer.Query.Names[v])
		}
		restated = append(restated, match)
	}
	return restated
}

// Untraced says, in a sentence each, what a result of q depends on besides the matches of its witnesses.
func (q *Query) Untraced() []string {
	var u untraced
	u.selection(q.tree.Selection)
	return u
}

type untraced []string

func (u *untraced) note(present bool, sentence string) {
	if present && !slices.Contains(*u, sentence) {
		*u = append(*u, sentence)
	}
}

const computedValues = "Values that the query computes, or lists in VALUES, have no steps."

func (u *untraced) selection(s *algebra.Selection) {
	u.pattern(s.Where)
	u.note(s.Grouped, fmt.Sprintf("A group stands for all its solutions, and an aggregate depends on them all. The steps show at most %d of each group.", eval.TracedMembers))
	u.note(len(s.Bindings) > 0 || s.Values != nil, computedValues)
	u.filters(s.Having)
	u.tests(slices.Concat(s.Inputs(), algebra.Exprs(s.Bindings)))
}

func (u *untraced) filters(filters []algebra.Expr) {
	u.note(len(filters) > 0, "The solution shown passes the filters that apply to it, which have no steps.")
	u.tests(filters)
}

func (u *untraced) tests(exprs []algebra.Expr) {
	u.note(len(algebra.Tests(exprs...)) > 0, "EXISTS and NOT EXISTS were tested, but what they found or did not find has no steps.")
}

func (u *untraced) pattern(p algebra.Pattern) {
	switch p := p.(type) {
	case *algebra.Block:
		u.filters(p.Demand.Filters)
	case *algebra.Group:
		for _, step := range p.Steps {
			switch u.filters(step.Conditions); step.Kind {
			case algebra.Minus:
				u.note(true, "That MINUS does not remove the solution rests on what is absent, and has no steps.")
			case algebra.Bind:
				u.note(true, computedValues)
				u.tests([]algebra.Expr{step.Binding.Expr})
			default:
				u.note(step.Kind == algebra.Optional, "An OPTIONAL part has steps only if it matched.")
				u.pattern(step.Pattern)
			}
		}
		u.filters(p.Filters)
	case *algebra.Union:
		u.note(true, "Of a UNION, the steps show the branch that this solution took. Another may give the same answer.")
		for _, branch := range p.Branches {
			u.pattern(branch)
		}
	case *algebra.Values:
		u.note(true, computedValues)
	case *algebra.Subquery:
		u.selection(p.Selection)
	}
}
