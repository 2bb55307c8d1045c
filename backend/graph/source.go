package graph

import (
	"context"
	"errors"
	"iter"

	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Triples yields the visible triples of a graph with no base: the closure, or else just what is
// asserted, which needs no Close. They are in the order of their terms' spelling, subject first.
func (g *Graph) Triples(asserted bool) iter.Seq2[rdf.Triple, timeline.Set] {
	time := g.closureTime
	if asserted {
		time = g.assertedTime
	}
	return func(yield func(rdf.Triple, timeline.Set) bool) {
		for r := range g.sortedRows() {
			t := rdf.Triple{Subject: g.Term(r.triple[0]), Predicate: g.Term(r.triple[1]), Object: g.Term(r.triple[2])}
			if when := time(r); len(when) > 0 && Visible(t.Subject, t.Predicate) && !yield(t, owned(when)) {
				return
			}
		}
	}
}

// Source returns the visible closure of a graph with no base, for queries. Its periods count in unit.
func (g *Graph) Source(unit timeline.Unit) pattern.Source { return source{g, unit} }

type source struct {
	g    *Graph
	unit timeline.Unit
}

func (s source) Unit() timeline.Unit { return s.unit }

func (s source) Match(ctx context.Context, block pattern.Block, yield func([]rdf.Term, timeline.Period) bool) error {
	g := s.g
	switch {
	case g.err != nil:
		return g.err
	case g.base != nil:
		return errors.New("a graph with a base cannot be queried; query the base")
	case len(g.asserted)+len(g.retracted) > 0:
		return errors.New("the graph has changed since it was closed")
	}
	atoms, checks, possible := s.compile(block)
	if !possible || block.Window.Empty() {
		return ctx.Err()
	}
	j := newJoin(ctx, g)
	j.window = block.Window
	terms := make([]rdf.Term, block.Variables)
	j.found = func(when timeline.Set) bool {
		for _, period := range from(when, block.Window.From) {
			if period.From > block.Window.To {
				break
			}
			for v, id := range j.binding {
				terms[v] = g.Term(id)
			}
			if !yield(terms, period) {
				return false
			}
		}
		return true
	}
	j.start(checks)
	if j.alive() {
		j.extend(atoms, always)
	}
	return j.err
}

// compile returns the atoms of a block and the checks that keep hidden triples from matching.
// A block is not possible if a constant rules out every visible triple.
func (s source) compile(block pattern.Block) (atoms []*atom, visible checks, possible bool) {
	visible, possible = make(checks, block.Variables), true
	for _, triple := range block.Triples {
		a := newAtom(triple, func(t rdf.Term) ID {
			id := s.g.terms.find(t)
			possible = possible && id != 0
			return id
		})
		atoms = append(atoms, &a)
		for i, shown := range []func(rdf.Term) bool{visibleSubject, visiblePredicate} {
			if term := triple[i]; term.Constant != nil {
				possible = possible && shown(*term.Constant)
			} else {
				visible.add(func(binding []ID) bool { return shown(s.g.Term(binding[term.Variable])) }, term.Variable)
			}
		}
	}
	return atoms, visible, possible
}
