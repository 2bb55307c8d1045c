package entail

import (
	"slices"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/logic"
	"example.org/tql/backend/internal/network"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A witness is a map of a goal into a closure.
type witness struct {
	binding []rdf.Term
	// covers has, for each atom, the interval of the closure in which it is put.
	covers []interval
}

// A search looks for witnesses. It matches one atom a level, the one with the fewest candidates, and on
// a dead end jumps back to the last level that had a hand in it.
type search struct {
	*goal
	closure *closure
	budget  *budget
	// known answers for the premise's unknown instants.
	known network.Knowledge
	// found, unless nil, is called with each binding, and returns whether to go on to another that differs in answer.
	found  func() bool
	answer []int

	// order has the atom of each level, and then those that are left.
	order     []int
	constants []graph.Triple
	binding   []graph.ID
	// boundAt has the level at which each variable was bound, or given.
	boundAt []int
	covers  []interval
	// floors and ceilings are the labels of the premise that bound the goal's unknown instants so far.
	floors, ceilings []limit
	err              error
}

const given = -1

type limit struct {
	unknown int
	label   network.Point
	level   int
}

// levels is a set of levels, in order.
type levels []int

func (l levels) with(more ...int) levels {
	for _, level := range more {
		if at, has := slices.BinarySearch(l, level); !has && level != given {
			l = slices.Insert(l, at, level)
		}
	}
	return l
}

// newSearch returns nil if the closure lacks a term of the goal, or one of the values given to its variables.
func newSearch(b *budget, g *goal, c *closure, values map[int]rdf.Term) *search {
	s := &search{
		goal: g, closure: c, budget: b, known: c.known, constants: make([]graph.Triple, len(g.atoms)),
		binding: make([]graph.ID, g.variables), boundAt: make([]int, g.variables), covers: make([]interval, len(g.atoms)),
	}
	for n, a := range g.atoms {
		s.order = append(s.order, n)
		for i, term := range a.triple {
			if term.Constant == nil {
				continue
			}
			if s.constants[n][i] = c.graph.Lookup(*term.Constant); s.constants[n][i] == 0 {
				return nil
			}
		}
	}
	for v, term := range values {
		if s.binding[v], s.boundAt[v] = c.graph.Lookup(term), given; s.binding[v] == 0 {
			return nil
		}
	}
	return s
}

// first returns a witness, or nil if there is none.
func (s *search) first() (*witness, error) {
	if s == nil {
		return nil, nil
	}
	if _, stopped := s.extend(0); !stopped || s.err != nil {
		return nil, s.err
	}
	w := &witness{covers: s.covers, binding: make([]rdf.Term, len(s.binding))}
	for v, id := range s.binding {
		if id != 0 {
			w.binding[v] = s.closure.graph.Term(id)
		}
	}
	return w, nil
}

func (s *search) alive(steps int) bool {
	if s.err == nil {
		s.err = s.budget.spend(steps)
	}
	return s.err == nil
}

func (s *search) pattern(n int) graph.Triple {
	t := s.constants[n]
	for i, term := range s.atoms[n].triple {
		if term.Constant == nil {
			t[i] = s.binding[term.Variable]
		}
	}
	return t
}

// extend matches the atoms from a level on. Unless it is stopped, with the witness in place or an
// error, it returns the earlier levels of which one must change for it to fare any differently.
func (s *search) extend(level int) (blame levels, stopped bool) {
	if level == len(s.order) {
		return s.complete()
	}
	n := s.choose(level)
	for _, term := range s.atoms[n].triple {
		if term.Constant == nil && s.binding[term.Variable] != 0 {
			blame = blame.with(s.boundAt[term.Variable])
		}
	}
	pattern := s.pattern(n)
	for t, when := range s.closure.graph.Matches(pattern) {
		if !s.alive(1) {
			return nil, true
		}
		jump := false
		if s.unify(n, t, level) {
			if blame, jump, stopped = s.through(level, t, when, blame); stopped {
				return nil, true
			}
		}
		for i, id := range pattern {
			if id == 0 {
				s.binding[s.atoms[n].triple[i].Variable] = 0
			}
		}
		if jump {
			break
		}
	}
	return blame, s.err != nil
}

// choose puts at a level the atom with the fewest candidates, and returns it.
func (s *search) choose(level int) int {
	best, least, looked := level, -1, 0
	for i := level; i < len(s.order) && least != 0 && least != 1; i++ {
		if count := s.closure.graph.Count(s.pattern(s.order[i])); least < 0 || count < least {
			best, least = i, count
		}
		looked++
	}
	s.alive(looked)
	s.order[level], s.order[best] = s.order[best], s.order[level]
	return s.order[level]
}

func (s *search) unify(n int, t graph.Triple, level int) bool {
	a := &s.atoms[n]
	subject, predicate := s.closure.graph.Term(t[0]), s.closure.graph.Term(t[1])
	// Only a goal that names a bookkeeping predicate matches the rules' own triples.
	named := a.triple[1].Constant != nil && logic.IsBookkeeping(predicate)
	if s.visible && !graph.Visible(subject, predicate) || !named && (logic.IsBookkeeping(subject) || logic.IsBookkeeping(predicate)) {
		return false
	}
	for i, term := range a.triple {
		switch {
		case term.Constant != nil:
		case s.binding[term.Variable] == 0:
			s.binding[term.Variable], s.boundAt[term.Variable] = t[i], level
		case s.binding[term.Variable] != t[i]:
			return false
		}
	}
	return true
}

// through puts the atom of a level in each interval of a triple in turn, and goes on. It adds to blame
// or, if the level has no hand in a dead end, returns that dead end's blame and says to jump.
func (s *search) through(level int, t graph.Triple, when timeline.Set, blame levels) (_ levels, jump, stopped bool) {
	n := s.order[level]
	floors, ceilings := len(s.floors), len(s.ceilings)
	covers, err := s.closure.covers(s.budget, t, when)
	if err != nil {
		s.err = err
		return nil, false, true
	}
	for _, cover := range covers {
		clash, fits := s.place(s.atoms[n].when, cover, level)
		if !s.alive(1 + (floors+ceilings)/8) {
			return nil, false, true
		}
		below := levels{level}.with(clash)
		if fits {
			s.covers[n] = cover
			if below, stopped = s.extend(level + 1); stopped {
				return nil, false, true
			}
		}
		s.floors, s.ceilings = s.floors[:floors], s.ceilings[:ceilings]
		if len(below) == 0 || below[len(below)-1] != level {
			return below, true, false
		}
		blame = blame.with(below[:len(below)-1]...)
	}
	return blame, false, false
}

// place requires an interval of the goal to lie in a cover. If that is not known to be possible, it
// returns the level that it clashes with.
func (s *search) place(i, cover interval, level int) (clash int, fits bool) {
	floor, ceiling := limit{i.from.Unknown, cover.from, level}, limit{i.to.Unknown, cover.to, level}
	// An end is the goal's unknown instant plus a constant, one of them zero.
	if !s.meets(floor, limit{label: network.Point{At: i.from.At}}) || !s.meets(limit{label: network.Point{At: i.to.At}}, ceiling) {
		return given, false
	}
	if floor.unknown != 0 {
		if other := slices.IndexFunc(s.ceilings, func(c limit) bool { return !s.meets(floor, c) }); other >= 0 {
			return s.ceilings[other].level, false
		}
		s.floors = append(s.floors, floor)
	}
	if ceiling.unknown != 0 {
		if other := slices.IndexFunc(s.floors, func(f limit) bool { return !s.meets(f, ceiling) }); other >= 0 {
			return s.floors[other].level, false
		}
		s.ceilings = append(s.ceilings, ceiling)
	}
	return given, true
}

// meets eliminates the goal's unknown instants from floor ≤ X, X − Y ≤ d and Y ≤ ceiling, and reports
// whether what is left is known. The goal has an instance within its limits just if every such pair meets.
func (s *search) meets(floor, ceiling limit) bool {
	most := s.system.network.Most(floor.unknown, ceiling.unknown)
	return most == network.Unbounded || s.known.Implies(network.NotAfter(floor.label, ceiling.label, most))
}

// complete is extend once every atom is matched.
func (s *search) complete() (blame levels, stopped bool) {
	if !s.separate(s.system.open) {
		for _, l := range slices.Concat(s.floors, s.ceilings) {
			blame = blame.with(l.level)
		}
		return blame, s.err != nil
	}
	if s.found == nil || !s.found() {
		return nil, true
	}
	for _, v := range s.answer {
		blame = blame.with(s.boundAt[v])
	}
	return blame, false
}

// separate reports whether each != of the goal can be made < or > within the limits.
func (s *search) separate(open []network.Clause) bool {
	if len(open) == 0 {
		return true
	}
	return slices.ContainsFunc(open[0], func(b network.Bound) bool {
		defer s.system.network.Mark()()
		return s.alive(1+len(s.floors)*len(s.ceilings)) && s.system.network.Add(b) && s.allMeet() && s.separate(open[1:])
	})
}

func (s *search) allMeet() bool {
	ceilings := append(slices.Clip(s.ceilings), limit{})
	for _, floor := range append(slices.Clip(s.floors), limit{}) {
		if slices.ContainsFunc(ceilings, func(ceiling limit) bool { return !s.meets(floor, ceiling) }) {
			return false
		}
	}
	return true
}
