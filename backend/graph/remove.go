package graph

import (
	"maps"
	"slices"

	"example.org/tql/timeline"
)

// remove takes out of the closure all that may have followed from what was retracted, and posts
// what still follows in one step from the rest. Propagation then restores whatever else should stay.
func (e *engine) remove() {
	e.emit = e.doubt
	for _, l := range e.g.retracted {
		e.post(l.row, l.when)
	}
	e.withdrawEnds()
	if e.schemaQueue.size()+e.newQueue.size()+e.dataQueue.size() == 0 {
		return
	}
	e.markAxioms()
	// That a class or a property is in use is proved far more cheaply from the schema than from its members.
	for _, key := range slices.Sorted(maps.Keys(e.schema.patterns)) {
		e.g.fetch(key.pattern())
	}
	var losses []loss
	for n := e.next(); n != 0; n = e.next() {
		r := e.g.edit(n)
		lost := e.unsupported(r, appendCommon(nil, e.delta, e.g.closureTime(r)))
		if len(lost) == 0 {
			continue
		}
		// The row must still hold while it fires, since it may match two premises of a rule.
		e.fire(r.triple, lost)
		if e.g.pool.keep(&r.closure, appendWithout(nil, e.g.closureTime(r), lost)); r.closure == never {
			e.g.held--
		}
		losses = append(losses, loss{n, lost})
	}
	e.rederive(losses)
}

// doubt posts a conclusion for removal.
func (e *engine) doubt(t Triple, when timeline.Set) {
	if n := e.g.lookup(t); n != 0 {
		e.unheld = appendCommon(e.unheld[:0], when, e.g.closureTime(e.g.rows.at(n)))
		e.post(n, e.unheld)
	}
}

func (e *engine) markAxioms() {
	e.emit = func(t Triple, when timeline.Set) {
		if n := e.g.lookup(t); n != 0 && slices.Equal(when, always) {
			e.g.rows.at(n).flags |= axiom
		}
	}
	for _, r := range e.axioms {
		e.apply(r)
	}
	e.emit = e.doubt
}

// certainTime is when a row holds whatever else is removed.
func (e *engine) certainTime(r *row) timeline.Set {
	if r.flags&axiom != 0 {
		return always
	}
	return e.g.assertedTime(r)
}

// unsupported returns the part of when for which a row is neither certain nor one step from certain
// rows. Without that step, the loss of one member of a class would put the class itself in doubt,
// and through it the whole graph.
func (e *engine) unsupported(r *row, when timeline.Set) timeline.Set {
	e.time = e.certainTime
	when = e.unproved(r.triple, appendWithout(nil, when, e.certainTime(r)))
	e.time = e.g.closureTime
	return when
}

// unproved returns the part of when for which no rule without computed values concludes a triple.
func (e *engine) unproved(t Triple, when timeline.Set) timeline.Set {
	// A proof from what is in memory may spare reading all the triples of a predicate.
	if e.g.base != nil {
		e.cached = true
		when = e.search(t, when)
		e.cached = false
	}
	return e.search(t, when)
}

func (e *engine) search(t Triple, when timeline.Set) timeline.Set {
	for _, goals := range e.goals.candidates(t) {
		for _, g := range goals {
			if len(when) > 0 && !g.computed() && e.aim(g, t) {
				when = e.prove(g, when)
			}
		}
	}
	return when
}

// computed reports whether it takes the values of expressions to tell what a goal concludes.
func (g goal) computed() bool {
	return len(g.rule.Lets) > 0 || len(g.rule.Conclusions[g.head].Ends) > 0
}

// aim starts a join for the ways in which a goal concludes t, in which 0 is a wildcard.
func (e *engine) aim(g goal, t Triple) bool {
	head := &g.rule.heads[g.head]
	if !head.admits(t) {
		return false
	}
	e.begin(g.rule)
	return e.unify(head, t)
}

// prove returns the part of when for which the goal that is aimed at has no proof.
func (e *engine) prove(g goal, when timeline.Set) timeline.Set {
	defer func(found func(timeline.Set) bool) { e.found = found }(e.found)
	if g.rule.Conclusions[g.head].Always {
		e.found = func(timeline.Set) bool { return false }
		if e.extend(g.rule.body, always) {
			return when
		}
		return nil
	}
	var proved timeline.Set
	missing := when
	e.found = func(part timeline.Set) bool {
		// Subtracting in batches keeps the work linear when there are many periods.
		if proved = append(proved, part...); len(proved) >= len(missing) {
			missing, proved = appendWithout(nil, missing, coalesce(proved)), proved[:0]
		}
		return len(missing) > 0
	}
	e.extend(g.rule.body, when)
	return appendWithout(nil, missing, coalesce(proved))
}

// rederive posts the lost time that follows in one step from what is left.
func (e *engine) rederive(losses []loss) {
	e.schema.forget()
	e.emit = e.derive
	// A rule that computes cannot be run backwards. It is run forwards, once for each binding of
	// the rest of its conclusion.
	type attempt struct {
		goal
		known Triple
	}
	tried := map[attempt]bool{}
	for _, l := range losses {
		if !e.alive() {
			return
		}
		t := e.g.rows.at(l.row).triple
		e.gain(l.row, appendWithout(nil, l.when, e.unproved(t, l.when)))
		for _, goals := range e.goals.candidates(t) {
			for _, g := range goals {
				if !g.computed() {
					continue
				}
				if a := (attempt{g, g.withoutLets(t)}); !tried[a] && e.aim(g, a.known) {
					tried[a] = true
					e.extend(g.rule.body, always)
				}
			}
		}
	}
}

// withoutLets returns t with a wildcard wherever the goal has a computed value.
func (g goal) withoutLets(t Triple) Triple {
	head := &g.rule.heads[g.head]
	for _, let := range g.rule.Lets {
		for i := range t {
			if head.constants[i] == 0 && head.variables[i] == let.Variable {
				t[i] = 0
			}
		}
	}
	return t
}
