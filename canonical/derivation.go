package canonical

import (
	"context"
	"slices"

	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
)

// An Individual is one element of the model. Within a derivation, the same element is the same pointer.
type Individual struct {
	// Term is the name of an individual whose Parent is nil.
	Term rdf.Term
	// An anonymous individual is the successor of Parent along Role that is born at Birth.
	Parent *Individual
	Role   tbox.Role
	Birth  timeline.Instant

	root      *individual
	generator *generator
}

// Same reports whether x and y are one element, though they may come from models of one ontology with different facts.
func (x *Individual) Same(y *Individual) bool {
	if x.Parent == nil || y.Parent == nil {
		return x.Parent == y.Parent && x.Term == y.Term
	}
	return x.generator.births == y.generator.births && x.Birth == y.Birth && x.Parent.Same(y.Parent)
}

// A Step is an atom of the model, with the reason why it holds: a Fact, or an Axiom and Premises.
// The steps of a derivation form an acyclic graph, in which no two have the same atom.
//
// The premises make the axiom's left side true, ∃R by an atom of R. The exception is what a filler says
// of an anonymous individual: its one premise is the edge from the parent, by the same axiom.
type Step struct {
	// Predicate is a tbox.Concept, a tbox.Role that is not inverse, or tbox.Bottom.
	Predicate   tbox.Expr
	Individuals []*Individual
	At          timeline.Instant

	Fact     *tbox.Assertion
	Axiom    *tbox.Inclusion
	Premises []*Step
}

// Steps returns the steps of a derivation, each once and before its premises.
func (s *Step) Steps() (steps []*Step) {
	seen := map[*Step]bool{}
	var visit func(*Step)
	visit = func(s *Step) {
		seen[s] = true
		for _, premise := range slices.Backward(s.Premises) {
			if !seen[premise] {
				visit(premise)
			}
		}
		steps = append(steps, s)
	}
	visit(s)
	slices.Reverse(steps)
	return steps
}

// Facts returns the facts at the leaves of a derivation, each once.
func (s *Step) Facts() (facts []*tbox.Assertion) {
	for _, step := range s.Steps() {
		if step.Fact != nil && !slices.Contains(facts, step.Fact) {
			facts = append(facts, step.Fact)
		}
	}
	return facts
}

// When returns the instants at which a concept holds of one term, or a role of two.
func (m *Model) When(name tbox.Name, terms []rdf.Term) timeline.Set {
	d := newDeriver(m)
	s, l := d.locate(d.goal(name, terms, 0))
	return d.record(s).final[l]
}

// Derive returns a derivation of a ground atom, or nil if it does not hold. The atom would not follow
// from the derivation's facts if any one of them were left out.
func (m *Model) Derive(ctx context.Context, name tbox.Name, terms []rdf.Term, at timeline.Instant) (*Step, error) {
	return m.minimise(ctx, func(m *Model) *Step {
		if !m.When(name, terms).Covers(timeline.At(at)) {
			return nil
		}
		d := newDeriver(m)
		return d.steps(d.goal(name, terms, at))[0]
	})
}

// minimise returns what derive gives, in m, from a set of facts none of which it can do without.
func (m *Model) minimise(ctx context.Context, derive func(*Model) *Step) (*Step, error) {
	best := derive(m)
	if best == nil {
		return nil, nil
	}
	// A fact that is needed among more is needed among fewer, so one pass will do.
	for _, spared := range best.Facts() {
		if err := context.Cause(ctx); err != nil {
			return nil, err
		}
		fewer := newModel(m.theory)
		fewer.whole = m
		for _, a := range best.Facts() {
			if a != spared {
				fewer.assert(a)
			}
		}
		if step := derive(fewer); step != nil {
			best = step
		}
	}
	return best, nil
}
