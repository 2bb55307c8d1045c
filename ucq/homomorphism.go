package ucq

import "slices"

// A Matcher looks for homomorphisms between conjunctions: maps of terms and points that keep the
// head, send each atom to an atom, and send the order to constraints that follow.
type Matcher[P any] struct {
	// Covers reports whether the general predicate holds wherever the specific one does.
	Covers func(general, specific P) bool
	// Injective forbids mapping two variables to one node.
	Injective bool
	// Spend, unless nil, is told of each step. When it returns false the search gives up.
	Spend func(steps int) bool

	// spare, unless nil, lends its memory to each search in turn.
	spare *search[P]
}

// Subsumes reports whether general maps into specific, so that it has every answer that specific has.
func (m Matcher[P]) Subsumes(general, specific Conjunction[P]) bool {
	for _, atom := range general.Atoms {
		if !slices.ContainsFunc(specific.Atoms, func(target Conjunct[P]) bool { return m.fits(atom, target) }) {
			return false
		}
	}
	return newSearch(m, general, specific).run()
}

func (m Matcher[P]) fits(atom, target Conjunct[P]) bool {
	return len(atom.Nodes) == len(target.Nodes) && m.Covers(atom.Predicate, target.Predicate)
}

const unmapped = 1<<31 - 1

type search[P any] struct {
	Matcher[P]
	general, specific Conjunction[P]
	// instants, unless nil, fixes the specific query's points, and takes the place of its order.
	instants []int64
	nodes    []Node
	points   []Point
	// targets has the time of the atom that each atom is mapped to.
	targets []Point
	// trail lists the variables in the order in which they were mapped, to undo a failed choice.
	trail []Node
}

func newSearch[P any](m Matcher[P], general, specific Conjunction[P]) *search[P] {
	s := m.spare
	if s == nil {
		s = new(search[P])
	}
	s.Matcher, s.general, s.specific, s.instants, s.trail = m, general, specific, nil, s.trail[:0]
	s.nodes, s.points, s.targets = unmap(s.nodes, int(general.Fresh())), unmap(s.points, general.Order.Size()), unmap(s.targets, len(general.Atoms))
	return s
}

func unmap[T Node | Point](images []T, size int) []T {
	images = slices.Grow(images[:0], size)[:size]
	for i := range images {
		images[i] = unmapped
	}
	return images
}

func (s *search[P]) run() bool {
	const setUp = 20
	if s.Spend != nil && !s.Spend(setUp+len(s.points)*s.general.Times) || !slices.EqualFunc(s.general.Head, s.specific.Head, s.mapNode) {
		return false
	}
	for p := range Point(s.general.Times + 1) {
		if !s.mapPoint(p, p) {
			return false
		}
	}
	return s.mapAtoms(0)
}

func (s *search[P]) mapAtoms(next int) bool {
	if next == len(s.general.Atoms) {
		return true
	}
	if s.Spend != nil && !s.Spend(len(s.specific.Atoms)+len(s.points)) {
		return false
	}
	atom := s.general.Atoms[next]
	mark, point := len(s.trail), s.points[atom.Time]
	for _, target := range s.specific.Atoms {
		if !s.fits(atom, target) {
			continue
		}
		s.targets[next] = target.Time
		if slices.EqualFunc(atom.Nodes, target.Nodes, s.mapNode) && s.mapPoint(atom.Time, target.Time) && s.mapAtoms(next+1) {
			return true
		}
		for _, n := range s.trail[mark:] {
			s.nodes[n] = unmapped
		}
		s.trail, s.points[atom.Time] = s.trail[:mark], point
	}
	return false
}

func (s *search[P]) mapNode(from, to Node) bool {
	switch {
	case from.IsConstant():
		return from == to
	case s.nodes[from] != unmapped:
		return s.nodes[from] == to
	case s.Injective && slices.Contains(s.nodes, to):
		return false
	}
	s.nodes[from], s.trail = to, append(s.trail, from)
	return true
}

func (s *search[P]) mapPoint(from, to Point) bool {
	if image := s.points[from]; image != unmapped {
		return s.follows(image, 0, to) && s.follows(to, 0, image)
	}
	for other, image := range s.points {
		if image == unmapped {
			continue
		}
		after, _ := s.general.Order.Gap(Point(other), from)
		before, _ := s.general.Order.Gap(from, Point(other))
		if !s.follows(image, after, to) || !s.follows(to, before, image) {
			return false
		}
	}
	s.points[from] = to
	return true
}

// follows reports whether a + k ≤ b holds in the specific query.
func (s *search[P]) follows(a Point, k int64, b Point) bool {
	if s.instants != nil {
		return s.instants[b]-s.instants[a] >= k
	}
	gap, _ := s.specific.Order.Gap(a, b)
	return gap >= k
}
