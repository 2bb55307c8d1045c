package entail

import (
	"context"
	"slices"

	"example.org/tql/backend/internal/network"
	"example.org/tql/timeline"
)

// Implied returns the closure of the constraints of a consistent premise: the tightest bounds of each
// unknown instant, the written instants between them that it cannot be, and the strongest comparison
// of each two unknown instants, unless their bounds show it.
func (p *Premise) Implied(ctx context.Context) ([]timeline.Constraint, error) {
	s := p.system
	defer s.network.Mark()()
	f := &implications{system: s, budget: p.budget(ctx), ranges: network.New(s.domain, s.unknowns())}
	for i := 1; i <= s.unknowns(); i++ {
		f.bound(i, 0)
		f.bound(0, i)
	}
	constants := s.constants()
	for i := 1; i <= s.unknowns(); i++ {
		unknown := network.Point{Unknown: i}
		f.addRange(unknown)
		for _, constant := range constants {
			f.addStrongest(unknown, constant, timeline.Different)
		}
	}
	for i := 1; i <= s.unknowns() && f.err == nil; i++ {
		for j := i + 1; j <= s.unknowns(); j++ {
			f.addStrongest(network.Point{Unknown: i}, network.Point{Unknown: j},
				timeline.Same, timeline.Before, timeline.After, timeline.NotAfter, timeline.NotBefore, timeline.Different)
		}
	}
	return f.found, f.err
}

// constants returns the instants in the constraints.
func (s *system) constants() (points []network.Point) {
	var instants []timeline.Instant
	for _, c := range s.written {
		for _, l := range []timeline.Label{c.Left, c.Right} {
			if l.Unknown == "" && l.At.Finite() {
				instants = append(instants, l.At)
			}
		}
	}
	slices.Sort(instants)
	for _, t := range slices.Compact(instants) {
		points = append(points, network.Point{At: t})
	}
	return points
}

type implications struct {
	*system
	budget *budget
	// ranges has only the bounds against constants.
	ranges *network.Network
	// instances are those met so far, each of which may refute a guess with no search.
	instances []network.Instance
	found     []timeline.Constraint
	err       error
}

// implies reports whether a clause is certain, given the open clauses too.
func (f *implications) implies(c network.Clause) bool {
	if slices.ContainsFunc(c, f.network.Implies) {
		return true
	}
	refutes := func(v network.Instance) bool { return !v.Meets(c) }
	if len(f.open) == 0 || f.err != nil || slices.ContainsFunc(f.instances, refutes) {
		return false
	}
	var denial []network.Clause
	for _, b := range c {
		denial = append(denial, network.Clause{f.domain.Not(b)})
	}
	var v network.Instance
	if v, f.err = f.solver(f.budget, denial...).Solve(); v != nil {
		f.instances = append(f.instances, v)
	}
	return v == nil && f.err == nil
}

// bound tightens the bound on left − right for as long as a != rules out its last value.
func (f *implications) bound(left, right int) {
	for most := f.network.Most(left, right); most != network.Unbounded; most = f.network.Most(left, right) {
		most.Tiny = max(most.Tiny, -1)
		tighter := network.Bound{Left: left, Right: right, Max: most.Minus(f.domain.Step())}
		if most.Tiny < 0 || !f.implies(network.Clause{tighter}) {
			f.ranges.Add(network.Bound{Left: left, Right: right, Max: most})
			return
		}
		f.network.Add(tighter)
	}
}

func (f *implications) addRange(unknown network.Point) {
	below, above := f.ranges.Most(0, unknown.Unknown), f.ranges.Most(unknown.Unknown, 0)
	first, last := network.Point{At: timeline.Instant(-below.Whole)}, network.Point{At: timeline.Instant(above.Whole)}
	if first == last {
		f.add(unknown, timeline.Same, last)
		return
	}
	if below != network.Unbounded {
		f.add(first, comparisonOf(below), unknown)
	}
	if above != network.Unbounded {
		f.add(unknown, comparisonOf(above), last)
	}
}

func comparisonOf(most network.Distance) timeline.Comparison {
	if most.Tiny < 0 {
		return timeline.Before
	}
	return timeline.NotAfter
}

// addStrongest adds the first comparison that is certain, unless the ranges show it.
func (f *implications) addStrongest(a, b network.Point, comparisons ...timeline.Comparison) {
	for _, comparison := range comparisons {
		clauses := f.domain.Compare(a, comparison, b)
		if slices.ContainsFunc(clauses, func(c network.Clause) bool { return !f.implies(c) }) {
			continue
		}
		if slices.ContainsFunc(clauses, func(c network.Clause) bool { return !slices.ContainsFunc(c, f.ranges.Implies) }) {
			f.add(a, comparison, b)
		}
		return
	}
}

func (f *implications) add(a network.Point, comparison timeline.Comparison, b network.Point) {
	switch comparison {
	case timeline.After:
		a, comparison, b = b, timeline.Before, a
	case timeline.NotBefore:
		a, comparison, b = b, timeline.NotAfter, a
	}
	f.found = append(f.found, timeline.Constraint{Left: f.label(a), Comparison: comparison, Right: f.label(b)})
}
