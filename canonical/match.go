package canonical

import (
	"encoding/binary"
	"slices"

	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// An element is what a term matches: an individual with no parent, or a child whose birth is a point
// of the search's order. Its history counts from base.
type element struct {
	root      *individual
	generator *generator
	// parent is nil also for a child at the top of a match, which the match may not leave upwards.
	parent *element
	base   ucq.Point
}

// A search finds the homomorphisms from a part to the model, by backtracking.
type search struct {
	*evaluation
	part  *part
	moves []move
	// elements has the element of each variable, or nil.
	elements []*element
	// anonymous has the variables that may only match children.
	anonymous []ucq.Node
	// visited has the states that have been reached from the current start.
	visited map[string]bool
	// first, unless nil, is given the first match, at which the search ends.
	first func(*search, ucq.Order)
}

// match fills the matches of a part. It starts from a constant or an answer variable. If the part has
// neither, each variable in turn is the one at the top of the match.
func (e *evaluation) match(p *part, rule ucq.Conjunction[tbox.Name], first func(*search, ucq.Order)) {
	s := &search{evaluation: e, part: p, elements: make([]*element, rule.Fresh()), first: first}
	if slices.ContainsFunc(p.atoms, func(a atom) bool { return slices.ContainsFunc(a.Nodes, ucq.Node.IsConstant) }) {
		s.moves = e.route(p)
		s.advance(0, rule.Order)
		return
	}
	if e.survey(e.ctx) != nil {
		return
	}
	if len(p.head) > 0 {
		s.fromRoots(slices.MinFunc(p.head, func(a, b ucq.Node) int { return len(s.candidates(a)) - len(s.candidates(b)) }), rule.Order)
		return
	}
	for _, v := range p.variables {
		if !s.fromRoots(v, rule.Order) {
			return
		}
		// Every match with v at depth 0 is known now.
		s.anonymous = append(s.anonymous, v)
	}
	for _, v := range p.variables {
		if !s.fromChildren(v, rule.Order) {
			return
		}
	}
}

// candidates returns named individuals among which are all that a variable can match.
func (s *search) candidates(v ucq.Node) []*individual {
	fewest := s.named
	for _, a := range s.part.atoms {
		if place := slices.Index(a.Nodes, v); place >= 0 {
			l := a.Predicate
			if len(a.Nodes) == 2 {
				l = s.exists(s.facing(l, place == 1))
			}
			if len(s.extents[l]) < len(fewest) {
				fewest = s.extents[l]
			}
		}
	}
	return fewest
}

func (s *search) fromRoots(v ucq.Node, o ucq.Order) bool {
	s.moves = s.route(s.part, v)
	for _, x := range slices.Concat(s.candidates(v), s.strangers, []*individual{s.somebody}) {
		if s.visited = nil; !s.bind(v, &element{root: x}, 0, o) {
			return false
		}
	}
	return true
}

// fromChildren finds the matches that lie at or below the child that v matches, at whatever depth.
func (s *search) fromChildren(v ucq.Node, o ucq.Order) bool {
	s.moves = s.route(s.part, v)
	for _, l := range s.births.letters() {
		s.visited = nil
		top := &element{generator: s.symbols[l].generator, base: ucq.Point(o.Size())}
		if !within(o.Grow(1), ucq.Origin, top.base, s.births[l], func(o ucq.Order) bool { return s.bind(v, top, 0, o) }) {
			return false
		}
	}
	return true
}

func (s *search) element(n ucq.Node) *element {
	if n.IsConstant() {
		return &element{root: s.constants[-1-n]}
	}
	return s.elements[n]
}

// bind goes on from a move with x as the element of v, if v may match it.
func (s *search) bind(v ucq.Node, x *element, move int, o ucq.Order) bool {
	if (x.root == nil || x.root == s.somebody) && slices.Contains(s.part.head, v) || x.root != nil && slices.Contains(s.anonymous, v) {
		return true
	}
	s.elements[v] = x
	defer func() { s.elements[v] = nil }()
	return s.advance(move, o)
}

// head returns the individuals of the answer variables, if all have one.
func (s *search) head() (individuals []*individual, whole bool) {
	for _, v := range s.part.head {
		if s.elements[v] == nil {
			return nil, false
		}
		individuals = append(individuals, s.elements[v].root)
	}
	return individuals, true
}

// advance matches the moves from the ith on.
func (s *search) advance(i int, o ucq.Order) bool {
	head, whole := s.head()
	switch {
	case !s.running():
		return false
	case i == len(s.moves) && s.first != nil:
		s.first(s, o)
		return false
	case i == len(s.moves):
		return s.part.matches.add(head, o)
	case whole && s.part.matches.covers(head, o), s.moves[i].forgets && s.revisits(i, o):
		return true
	}
	m := s.moves[i]
	x := s.element(m.Nodes[0])
	if m.binds {
		return s.explore(x, m.atom, o, func(y *element, o ucq.Order) bool { return s.bind(m.Nodes[1], y, i+1, o) })
	}
	next := func(o ucq.Order) bool { return s.advance(i+1, o) }
	if len(m.Nodes) == 1 {
		return within(o, x.base, m.Time, s.historyOf(x)[m.Predicate], next)
	}
	return s.relate(x, s.element(m.Nodes[1]), m.atom, o, next)
}

// revisits reports whether the search has been at a move with all that still matters the same.
// Without it, the ways to match independent branches of a query would multiply.
func (s *search) revisits(i int, o ucq.Order) bool {
	key, points := binary.AppendVarint(nil, int64(i)), slices.Clip(s.moves[i].times)
	for _, v := range s.moves[i].live {
		x := s.elements[v]
		for ; x != nil && x.root == nil; x = x.parent {
			key, points = binary.AppendVarint(key, int64(x.generator.births)), append(points, x.base)
		}
		if key = append(key, 0); x != nil {
			key = binary.AppendVarint(key, int64(x.root.id))
		}
	}
	state := string(appendOrder(key, o, points))
	if s.visited[state] {
		return true
	}
	// Forgetting costs only time, and keeps a long search from filling the memory.
	const mostVisited = 1 << 18
	if s.visited == nil || len(s.visited) == mostVisited {
		s.visited = map[string]bool{}
	}
	s.visited[state] = true
	return false
}

func (s *search) historyOf(x *element) history {
	if x.root != nil {
		return s.concepts(x.root)
	}
	return s.child(x.generator)
}

func (s *search) loopOf(x *element) history {
	if x.root != nil {
		return s.loop(x.root)
	}
	return s.childLoop(x.generator)
}

// explore continues with each y for which a role atom holds of x and y: x itself, a named individual,
// its parent, or a child. The child's birth is a new point, which may yet prove equal to another's.
func (s *search) explore(x *element, a atom, o ucq.Order, next func(*element, ucq.Order) bool) bool {
	at := func(y *element) continuation { return func(o ucq.Order) bool { return next(y, o) } }
	if !within(o, x.base, a.Time, s.loopOf(x)[a.Predicate], at(x)) {
		return false
	}
	if x.root != nil {
		for _, l := range s.successors(x.root, a.Predicate) {
			if !within(o, ucq.Origin, a.Time, s.when(l, a.Predicate), at(&element{root: l.other()})) {
				return false
			}
		}
	}
	if x.parent != nil && !within(o, x.base, a.Time, s.edge(x.generator)[s.inverse(a.Predicate)], at(x.parent)) {
		return false
	}
	h := s.historyOf(x)
	for _, g := range s.generators {
		if h[g.births] == nil || s.edge(g)[a.Predicate] == nil {
			continue
		}
		y := &element{generator: g, parent: x, base: ucq.Point(o.Size())}
		born := func(o ucq.Order) bool { return within(o, x.base, y.base, h[g.births], at(y)) }
		if !within(o.Grow(1), y.base, a.Time, g.edge[a.Predicate], born) {
			return false
		}
	}
	return true
}

// relate continues with each way for a role atom to hold of two given elements.
func (s *search) relate(x, y *element, a atom, o ucq.Order, next continuation) bool {
	if x.root != nil && y.root != nil && x.root != y.root {
		l := s.link(x.root, y.root)
		return l.pair == nil || within(o, ucq.Origin, a.Time, s.when(l, a.Predicate), next)
	}
	// At most one of these succeeds, as each needs another difference in depth.
	if o, same := unify(x, y, o); same {
		return within(o, x.base, a.Time, s.loopOf(x)[a.Predicate], next)
	}
	if o, same := unify(x, y.parent, o); same {
		return within(o, y.base, a.Time, s.edge(y.generator)[a.Predicate], next)
	}
	if o, same := unify(x.parent, y, o); same {
		return within(o, x.base, a.Time, s.edge(x.generator)[s.inverse(a.Predicate)], next)
	}
	return true
}

// unify returns the order under which two elements are one: children are, if they have the same
// generator, birth and parent.
func unify(x, y *element, o ucq.Order) (unified ucq.Order, possible bool) {
	switch {
	case x == nil || y == nil || x.root != y.root || x.generator != y.generator:
		return o, false
	case x == y || x.root != nil:
		return o, true
	}
	if o, possible = unify(x.parent, y.parent, o); !possible {
		return o, false
	}
	o = o.Grow(0)
	return o, o.Within(x.base, y.base, timeline.At(0))
}
