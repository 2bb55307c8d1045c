// Package core finds the core of a temporal graph: the least part of it onto which it can be mapped.
//
// A map sends blank nodes to terms, the same at all times, and each triple to one that holds whenever
// it does. A graph is lean if no map sends it to a proper part of itself. A retraction is a map that
// leaves its own image where it is. The terms are those of Gutierrez, Hurtado and Vaisman.
//
//	closure ──retract──▶ core ──label──▶ normal form
package core

import (
	"context"
	"slices"
	"strconv"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/logic"
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A fact is a triple with all its time.
type fact struct {
	triple graph.Triple
	when   timeline.Set
}

func covers(outer, inner timeline.Set) bool {
	return !slices.ContainsFunc(inner, func(p timeline.Period) bool { return !outer.Covers(p) })
}

// A budget counts steps. Once it has an error every search ends early, and its result means nothing.
type budget struct {
	ctx                context.Context
	limit, spent, look int
	err                error
}

func (b *budget) spend(steps int) bool {
	const stepsBetweenLooks = 1 << 14
	switch b.spent += steps; {
	case b.err != nil:
	case b.spent > b.limit:
		b.err = diag.Limitf(diag.Place{}, "the search for the core took more than %d steps", b.limit).WithHelp("raise the limit with --max-search")
	case b.spent >= b.look:
		b.look, b.err = b.spent+stepsBetweenLooks, context.Cause(b.ctx)
	}
	return b.err == nil
}

// A problem is the closure of a graph, without its bookkeeping.
type problem struct {
	*budget
	g               *graph.Graph
	visible, hidden []fact
	// blank has an entry for each term.
	blank []bool
}

func newProblem(ctx context.Context, g *graph.Graph, limit int) *problem {
	p := &problem{budget: &budget{ctx: ctx, limit: limit}, g: g, blank: []bool{false}}
	for _, term := range g.NewTerms() {
		p.blank = append(p.blank, term.Kind == rdf.Blank)
	}
	for t, when := range g.Matches(graph.Triple{}) {
		switch f := (fact{t, when}); {
		case p.shows(t):
			p.visible = append(p.visible, f)
		case !logic.IsBookkeeping(g.Term(t[0])) && !logic.IsBookkeeping(g.Term(t[1])):
			p.hidden = append(p.hidden, f)
		}
	}
	return p
}

func (p *problem) shows(t graph.Triple) bool { return graph.Visible(p.g.Term(t[0]), p.g.Term(t[1])) }

func (p *problem) ground(t graph.Triple) bool {
	return !p.blank[t[0]] && !p.blank[t[1]] && !p.blank[t[2]]
}

// Shrink returns a map of the visible closure of g to a proper part of it, or nil if that is lean.
// The map lists only the blank nodes that it moves. g must be closed, and have no base.
func Shrink(ctx context.Context, g *graph.Graph, limit int) (map[rdf.Term]rdf.Term, error) {
	p := newProblem(ctx, g, limit)
	r := newRetraction(p, p.visible)
	if !r.shrink() || p.err != nil {
		return nil, p.err
	}
	moves := map[rdf.Term]rdf.Term{}
	for from, to := range r.moved {
		moves[g.Term(from)] = g.Term(to)
	}
	return moves, nil
}

// Of returns a new graph, not yet closed, that asserts the core of the closure of g with canonical
// labels. g must have no base, and have been closed as closeGraph closes a graph.
func Of(ctx context.Context, g *graph.Graph, closeGraph func(*graph.Graph) error, limit int) (*graph.Graph, error) {
	p := newProblem(ctx, g, limit)
	facts, err := p.retractThroughHidden(closeGraph)
	if err != nil {
		return nil, err
	}
	facts = newRetraction(p, facts).core()
	if p.err != nil {
		return nil, p.err
	}
	numbers := p.label(facts)
	if p.err != nil {
		return nil, p.err
	}
	return p.build(facts, func(id graph.ID) rdf.Term {
		if p.blank[id] {
			return rdf.Term{Kind: rdf.Blank, Text: "b" + strconv.Itoa(numbers[id])}
		}
		return g.Term(id)
	}), nil
}

// retractThroughHidden returns the visible part of the core of the whole closure. That drops a blank
// node which only stands for a literal, though the closure says things of it that it can say of the
// literal only in hidden triples. If the rules cannot recover from that part all that was asserted,
// it returns the whole visible closure.
func (p *problem) retractThroughHidden(closeGraph func(*graph.Graph) error) ([]fact, error) {
	hidden := append(p.literalIdentities(), p.hidden...)
	if len(hidden) == 0 || !slices.Contains(p.blank, true) {
		return p.visible, nil
	}
	r := newRetraction(p, slices.Concat(p.visible, hidden))
	kept := slices.DeleteFunc(r.core(), func(f fact) bool { return !p.shows(f.triple) })
	if p.err != nil || len(r.moved) == 0 {
		return kept, p.err
	}
	var again *graph.Graph
	for t, when := range p.g.Triples(true) {
		image := graph.Triple{r.final(p.g.Lookup(t.Subject)), p.g.Lookup(t.Predicate), r.final(p.g.Lookup(t.Object))}
		if p.shows(image) {
			continue
		}
		if again == nil {
			again = p.build(kept, p.g.Term)
			if err := closeGraph(again); err != nil {
				return nil, err
			}
		}
		recovered := false
		for _, held := range again.Matches(translate(image, p.g.Term, again)) {
			recovered = covers(held, when)
		}
		if !recovered {
			return p.visible, nil
		}
	}
	return kept, nil
}

// literalIdentities says that each literal is always itself and a resource, if some blank node is said to
// be itself. The OWL regimes leave that out, which would keep every blank node from being mapped to a literal.
func (p *problem) literalIdentities() (identities []fact) {
	same := p.g.Lookup(rdf.NewIRI(rdf.NamespaceOWL + "sameAs"))
	if !slices.ContainsFunc(p.visible, func(f fact) bool { return p.blank[f.triple[0]] && f.triple[1] == same && f.triple[2] == f.triple[0] }) {
		return nil
	}
	a, resource := p.g.Lookup(rdf.NewIRI(rdf.NamespaceRDF+"type")), p.g.Lookup(rdf.NewIRI(rdf.NamespaceRDFS+"Resource"))
	always := timeline.Set{timeline.Always()}
	for id, term := range p.g.NewTerms() {
		if term.Kind != rdf.Literal {
			continue
		}
		if identities = append(identities, fact{graph.Triple{id, same, id}, always}); a != 0 && resource != 0 {
			identities = append(identities, fact{graph.Triple{id, a, resource}, always})
		}
	}
	return identities
}

func (p *problem) build(facts []fact, term func(graph.ID) rdf.Term) *graph.Graph {
	g := graph.New(nil)
	for _, f := range facts {
		t := translate(f.triple, term, g)
		for _, period := range f.when {
			g.Assert(t, period)
		}
	}
	return g
}

func translate(t graph.Triple, term func(graph.ID) rdf.Term, to *graph.Graph) graph.Triple {
	return graph.Triple{to.Intern(term(t[0])), to.Intern(term(t[1])), to.Intern(term(t[2]))}
}
