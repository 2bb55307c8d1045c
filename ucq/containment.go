package ucq

import "slices"

// contained reports whether the union has every answer that q has, over any data.
func (m Minimizer) contained(q Member, union []Member) bool {
	return len(union) > 0 && m.coversAll(q, q.Order, union)
}

// coversAll reports whether the union matches q's own atoms however q's times are chosen within an
// order. It tries one choice. If a member matches that, the match holds wherever a few constraints
// do, and what is left is the cases in which one of them fails.
func (m Minimizer) coversAll(q Member, order Order, union []Member) bool {
	if !m.Spend(order.size * order.size) {
		return false
	}
	instants := order.solution()
	q.Order = order
	for _, general := range union {
		s := newSearch(Matcher[Symbol]{Covers: sameSymbol, Spend: m.Spend}, general, q)
		if s.instants = instants; !s.run() {
			continue
		}
		rest := order.Grow(0)
		for _, d := range s.conditions() {
			if gap, _ := rest.Gap(d.From, d.To); gap >= d.Gap {
				continue
			}
			failing := rest.Grow(0)
			if failing.Add(d.To, 1-d.Gap, d.From) && !m.coversAll(q, failing, union) {
				return false
			}
			rest.Add(d.From, d.Gap, d.To)
		}
		return true
	}
	return false
}

// conditions returns the constraints on the specific query's points under which the match that was found is one.
func (s *search[P]) conditions() []Difference {
	var conditions []Difference
	equate := func(a, b Point, gap int64) {
		conditions = append(conditions, Difference{From: a, To: b, Gap: gap}, Difference{From: b, To: a, Gap: -gap})
	}
	for i, a := range s.general.Atoms {
		equate(s.points[a.Time], s.targets[i], 0)
	}
	for _, d := range s.general.Order.basis() {
		if d.From, d.To = s.points[d.From], s.points[d.To]; d.Exact {
			equate(d.From, d.To, d.Gap)
		} else {
			conditions = append(conditions, d)
		}
	}
	return conditions
}

// solution returns an instant for each point that satisfies the order. As the order is closed, any
// choice that agrees with the earlier ones can be completed. It keeps points apart where that is
// easy, since fewer queries match then.
func (o Order) solution() []int64 {
	instants := make([]int64, 1, o.size)
	for p := Point(1); int(p) < o.size; p++ {
		least, most := int64(unconstrained), int64(unconstrained)
		for earlier, instant := range instants {
			after, _ := o.Gap(Point(earlier), p)
			before, _ := o.Gap(p, Point(earlier))
			least, most = max(least, sum(instant, after)), max(most, sum(-instant, before))
		}
		instant, step := least, int64(1)
		switch {
		case least == unconstrained && most == unconstrained:
			instant = 0
		case least == unconstrained:
			instant, step = -most, -1
		}
		for slices.Contains(instants, instant) && (step < 0 || most == unconstrained || instant < -most) {
			instant += step
		}
		instants = append(instants, instant)
	}
	return instants
}
