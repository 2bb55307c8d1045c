package canonical

import (
	"context"
	"slices"

	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// Justify finds one match of a rule with an empty head, and returns a derivation of each of the rule's
// atoms under it, in order. The rule would not hold of their facts if any one were left out.
func (m *Model) Justify(ctx context.Context, rule ucq.Conjunction[tbox.Name], constants ucq.Constants) (atoms []*Step, holds bool, err error) {
	all, err := m.minimise(ctx, func(m *Model) *Step { return m.evaluate(ctx, constants).justify(rule) })
	if err != nil || all == nil || ctx.Err() != nil {
		return nil, false, context.Cause(ctx)
	}
	return all.Premises, true, nil
}

// justify returns a step that has nothing but the atoms of a match for its premises, or nil.
func (e *evaluation) justify(rule ucq.Conjunction[tbox.Name]) *Step {
	parts := e.split(rule)
	for _, p := range parts {
		if e.match(p, rule, nil); len(p.matches.rows) == 0 {
			return nil
		}
	}
	if !agree(parts, rule.Order, func(o ucq.Order) { rule.Order = o.Grow(0) }) {
		return nil
	}
	// Once the times that they share are fixed, the parts are independent.
	for _, p := range parts {
		for _, point := range p.matches.points {
			fix(rule.Order, point)
		}
	}
	d, all := newDeriver(e.Model), &Step{Premises: make([]*Step, len(rule.Atoms))}
	for _, p := range parts {
		p.matches = table{points: p.matches.points}
		e.match(p, rule, func(s *search, o ucq.Order) {
			o = o.Grow(0)
			for i, a := range rule.Atoms {
				c := claim{letter: e.letters[predicate{a.Predicate, tbox.Kind(len(a.Nodes))}]}
				if !slices.ContainsFunc(p.atoms, func(b atom) bool {
					return b.Predicate == c.letter && b.Time == a.Time && slices.Equal(b.Nodes, a.Nodes)
				}) {
					continue
				}
				c.at, c.x = fix(o, a.Time), d.realise(s.element(a.Nodes[0]), o)
				if len(a.Nodes) == 2 {
					c.y = d.realise(s.element(a.Nodes[1]), o)
				}
				all.Premises[i] = d.steps(c)[0]
			}
		})
	}
	if !e.running() {
		return nil
	}
	return all
}

// agree calls found with a narrowing of o under which every part matches, and reports whether there is one.
func agree(parts []*part, o ucq.Order, found func(ucq.Order)) bool {
	if len(parts) == 0 {
		found(o)
		return true
	}
	matches := parts[0].matches
	return !matches.rows[0].each(o, matches.points, func(o ucq.Order) bool { return !agree(parts[1:], o, found) })
}

// fix narrows o to one instant for a point, and returns it. An order is closed, so any within the bounds will do.
func fix(o ucq.Order, point ucq.Point) timeline.Instant {
	at := o.Bounds(point).From
	if !at.Finite() {
		at = o.Bounds(point).To
	}
	if !at.Finite() {
		at = 0
	}
	o.Within(ucq.Origin, point, timeline.At(at))
	return at
}

// realise returns the individual that an element is, and fixes in o the births that this takes.
func (d *deriver) realise(x *element, o ucq.Order) *Individual {
	switch {
	case x.root != nil:
		return d.root(x.root.term)
	case x.parent != nil:
		return d.born(d.realise(x.parent, o), x.generator, fix(o, x.base))
	}
	return d.descendant(x.generator, fix(o, x.base))
}

// A lineage is the individuals that one sequence of generators gives a root.
type lineage struct {
	root      *individual
	parent    *lineage
	generator *generator
	// births is the instant 0 for a root, whose history counts from there. offsets count from the parent's birth.
	births, offsets timeline.Set
}

// descendant returns a child of a generator with a given birth, as near to a root as any. There must be one.
func (d *deriver) descendant(g *generator, birth timeline.Instant) *Individual {
	var queue []*lineage
	for _, x := range append(slices.Clip(d.named), d.somebody) {
		queue = append(queue, &lineage{root: x, births: atBirth})
	}
	for seen := (history{}); queue[0].generator != g || !queue[0].births.Covers(timeline.At(birth)); queue = queue[1:] {
		parent := queue[0]
		var h history
		if parent.root != nil {
			h = d.concepts(parent.root)
		} else {
			h = d.child(parent.generator)
		}
		for _, next := range d.generators {
			if offsets := h[next.births]; offsets != nil && seen.add(next.births, shift(parent.births, offsets)) {
				queue = append(queue, &lineage{parent: parent, generator: next, births: shift(parent.births, offsets), offsets: offsets})
			}
		}
	}
	return d.member(queue[0], birth)
}

func (d *deriver) member(l *lineage, birth timeline.Instant) *Individual {
	if l.root != nil {
		return d.root(l.root.term)
	}
	parents := l.parent.births.Intersect(shift(timeline.Set{timeline.At(birth)}, negate(l.offsets)))
	return d.born(d.member(l.parent, nearest(parents, birth)), l.generator, birth)
}
