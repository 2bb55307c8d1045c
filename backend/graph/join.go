package graph

import (
	"context"
	"slices"

	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// An atom is a triple pattern. Where it has no constant, it has a variable.
type atom struct {
	constants Triple
	variables [3]int
	// ends is empty, or the variables for the ends of a maximal period.
	ends []int
	// schema says that only triples of the schema can match.
	schema bool
	// distinct says that a test keeps the subject and the object apart.
	distinct bool
}

func newAtom(triple pattern.Triple, number func(rdf.Term) ID) atom {
	var a atom
	for i, term := range triple {
		if term.Constant != nil {
			a.constants[i] = number(*term.Constant)
		}
		a.variables[i] = term.Variable
	}
	return a
}

// under returns the pattern that a binding makes of a.
func (a *atom) under(binding []ID) Triple {
	t := a.constants
	for i := range t {
		if t[i] == 0 {
			t[i] = binding[a.variables[i]]
		}
	}
	return t
}

// admits reports whether t, in which 0 is a wildcard, agrees with the constants of a.
func (a *atom) admits(t Triple) bool {
	for i, constant := range a.constants {
		if constant != 0 && t[i] != 0 && constant != t[i] {
			return false
		}
	}
	return true
}

// A check is a test on some variables.
type check struct {
	variables []int
	holds     func(binding []ID) bool
}

// checks has the tests of a body under each of their variables, so that each runs as early as it can.
type checks [][]*check

func (c checks) add(holds func(binding []ID) bool, variables ...int) {
	test := &check{variables, holds}
	for _, v := range variables {
		c[v] = append(c[v], test)
	}
}

// A join finds the bindings under which some atoms hold at one time. At each step it takes the atom
// with the fewest matches under the binding so far.
type join struct {
	g   *Graph
	ctx context.Context
	// unit is that of the terms for the ends of periods.
	unit   timeline.Unit
	checks checks
	// time returns when a row counts as holding.
	time func(*row) timeline.Set
	// found receives each complete binding's time, which it must not keep. It returns false to stop.
	found func(when timeline.Set) bool
	// cached confines the join to what has been read from the base already.
	cached bool
	// window drops the bindings that hold at no instant of it.
	window timeline.Period

	// binding has 0 for the variables that are not bound, and trail lists those that are.
	binding []ID
	trail   []int
	// during is what the periods bound to ends have in common.
	during timeline.Period
	// scratch is a stack of the times of partial bindings.
	scratch timeline.Set
	steps   uint
	err     error
}

func newJoin(ctx context.Context, g *Graph) *join {
	return &join{g: g, ctx: ctx, time: g.closureTime, window: timeline.Always(), during: timeline.Always()}
}

// start empties the binding, for a body with the given checks.
func (j *join) start(c checks) {
	j.checks, j.trail = c, j.trail[:0]
	j.binding = slices.Grow(j.binding[:0], len(c))[:len(c)]
	clear(j.binding)
}

// bind reports whether a variable can have a value. Whether or not, the caller must undo it.
func (j *join) bind(variable int, id ID) bool {
	if old := j.binding[variable]; old != 0 {
		return old == id
	}
	j.binding[variable] = id
	j.trail = append(j.trail, variable)
next:
	for _, c := range j.checks[variable] {
		for _, v := range c.variables {
			if j.binding[v] == 0 {
				continue next
			}
		}
		if !c.holds(j.binding) {
			return false
		}
	}
	return true
}

// unify binds the variables of an atom to the terms of a triple that it admits, except to a wildcard.
func (j *join) unify(a *atom, t Triple) bool {
	for i, id := range t {
		if a.constants[i] == 0 && id != 0 && !j.bind(a.variables[i], id) {
			return false
		}
	}
	return true
}

func (j *join) undo(mark int) {
	for _, v := range j.trail[mark:] {
		j.binding[v] = 0
	}
	j.trail = j.trail[:mark]
}

// alive counts a step, and reports whether the work may go on.
func (j *join) alive() bool {
	if j.steps%4096 == 0 && j.err == nil {
		j.err = j.ctx.Err()
	}
	j.steps++
	return j.err == nil && j.g.err == nil
}

// extend finds the bindings that extend the present one to the atoms, at some instant of when.
// It reorders the atoms as it works, and puts them back. It returns false if it was stopped.
func (j *join) extend(atoms []*atom, when timeline.Set) bool {
	if len(atoms) == 0 {
		return j.found(when)
	}
	best := j.cheapest(atoms)
	if best < 0 {
		return true
	}
	atoms[0], atoms[best] = atoms[best], atoms[0]
	t := atoms[0].under(j.binding)
	if !j.cached {
		j.g.fetch(t)
	}
	more := j.g.scan(t, func(r *row) bool { return j.alive() && j.through(atoms[0], r, atoms[1:], when) })
	atoms[0], atoms[best] = atoms[best], atoms[0]
	return more
}

// through is extend with one atom matched to a row that it admits.
func (j *join) through(a *atom, r *row, rest []*atom, when timeline.Set) bool {
	mark, top, more := len(j.trail), len(j.scratch), true
	switch {
	case !j.unify(a, r.triple):
	case len(a.ends) > 0:
		more = j.throughPeriods(a, j.time(r), rest, when)
	default:
		j.scratch = appendCommon(j.scratch, when, j.time(r))
		common := j.scratch[top:]
		if useful := from(common, j.window.From); len(useful) > 0 && useful[0].From <= j.window.To {
			more = j.extend(rest, common)
		}
	}
	j.undo(mark)
	j.scratch = j.scratch[:top]
	return more
}

func (j *join) throughPeriods(a *atom, periods timeline.Set, rest []*atom, when timeline.Set) bool {
	mark, during, more := len(j.trail), j.during, true
	for i := 0; more && i < len(periods); i++ {
		p := periods[i]
		if j.bind(a.ends[0], j.g.Intern(xsd.Instant(p.From, j.unit))) && j.bind(a.ends[1], j.g.Intern(xsd.Instant(p.To, j.unit))) {
			j.during = during.Intersect(p)
			more = j.extend(rest, when)
		}
		j.undo(mark)
		more = more && j.alive()
	}
	j.during = during
	return more
}

// cheapest returns the place of the atom to match next, or -1 if one of them has no match.
func (j *join) cheapest(atoms []*atom) int {
	if len(atoms) == 1 {
		return 0
	}
	best, least := 0, 0
	for i, a := range atoms {
		switch cost := j.cost(a); {
		case cost == 0:
			return -1
		case i == 0 || cost < least:
			best, least = i, cost
		}
	}
	return best
}

// cost estimates the matches of an atom. It is 0 only if there are none.
func (j *join) cost(a *atom) int {
	t := a.under(j.binding)
	size := j.g.size(t)
	// A base cannot be asked for a count, so the shape of the pattern must do.
	switch {
	case j.cached || j.g.complete(t):
		return size
	case t[0] != 0:
		return size + 4
	case a.schema && t[2] != 0:
		return size + 8
	case a.schema:
		return size + 200
	case t[2] != 0:
		return size + 1000
	}
	return size + 1_000_000
}
