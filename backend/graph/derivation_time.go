package graph

import (
	"slices"

	"example.org/tql/timeline"
)

// move adds copies of an instance whose conclusion has a time of its own, with the premises at other instants.
// At the first that was tried they may hold only because of that very conclusion, as when a rule makes a triple timeless.
func (d *Deriver) move(way *instance, instants []timeline.Instant) {
	g := d.e.g
	for _, at := range instants {
		if way.conclusion.derivation != nil || d.Exhausted() {
			return
		}
		if slices.ContainsFunc(way.premises[:way.concurrent], func(c *claim) bool {
			return c.at == at || !g.closureTime(g.rows.at(g.find(c.triple))).Covers(timeline.At(at))
		}) {
			continue
		}
		other := *way
		other.premises, other.missing, other.moved = slices.Clone(way.premises), 0, true
		for i, t := range way.triples() {
			other.premises[i] = d.claim(moment{t, at})
		}
		d.add(&other)
		d.queue, d.left = append(d.queue, other.premises...), d.left-1
	}
}

// triples returns those of the premises that hold at one time.
func (way *instance) triples() (all []Triple) {
	for _, premise := range way.premises[:way.concurrent] {
		all = append(all, premise.triple)
	}
	return all
}

func (d *Deriver) assertedStarts(triples []Triple) (starts []timeline.Instant) {
	for _, t := range triples {
		for _, p := range d.e.g.assertedTime(d.e.g.rows.at(d.e.g.find(t))) {
			starts = append(starts, p.From)
		}
	}
	return starts
}

// starts returns the instants at which a derivation of an instance's premises can begin: those at which
// anything does that they may follow from.
func (d *Deriver) starts(way *instance) []timeline.Instant {
	e, cone, seen := d.e, way.triples(), map[Triple]bool{}
	var starts []timeline.Instant
	for i := 0; i < len(cone) && way.conclusion.derivation == nil && !d.Exhausted(); i++ {
		t := cone[i]
		if seen[t] {
			continue
		}
		seen[t], starts = true, append(starts, d.assertedStarts(cone[i:i+1])...)
		candidates := e.goals.candidates(t)
		for _, g := range slices.Concat(candidates[:]...) {
			conclusion := &g.rule.Conclusions[g.head]
			if conclusion.Always {
				continue
			}
			d.instances(g, t, always, func(timeline.Set) bool {
				for _, p := range e.timeOf(conclusion, always) {
					starts = append(starts, p.From)
				}
				for _, a := range g.rule.body {
					cone = append(cone, a.under(e.binding))
				}
				return true
			})
		}
	}
	slices.Sort(starts)
	return slices.Compact(starts)
}
