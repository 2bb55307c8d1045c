package ucq

import (
	"cmp"
	"slices"

	"example.org/tql/timeline"
)

// A Symbol numbers a predicate.
type Symbol int32

// A Member is one conjunctive query of a union.
type Member = Conjunction[Symbol]

// A Minimizer removes what is redundant from unions whose members have heads of one shape.
// Containment of temporal queries is hard, so it works within a budget.
type Minimizer struct {
	// Spend is told of each piece of work. Once it returns false every result is still equivalent
	// to its input, but may not be minimal.
	Spend func(steps int) bool
}

func sameSymbol(a, b Symbol) bool { return a == b }

// A Sieve gathers the members of a union, and lets in none that an earlier one subsumes.
type Sieve struct {
	minimizer Minimizer
	matcher   Matcher[Symbol]
	kept      *index
}

// Sieve returns an empty Sieve that works within m's budget.
func (m Minimizer) Sieve() *Sieve {
	return &Sieve{m, Matcher[Symbol]{Covers: sameSymbol, Spend: m.Spend, spare: new(search[Symbol])}, newIndex(nil)}
}

// Subsumes reports whether one of the members maps into q. The head of q may have more times than theirs.
func (s *Sieve) Subsumes(q Member) bool {
	others := s.kept.within(q, -1)
	return s.matcher.Spend(1+3*len(others)) && s.subsumedBy(q, others)
}

func (s *Sieve) subsumedBy(q Member, others []Member) bool {
	return slices.ContainsFunc(others, func(general Member) bool { return s.matcher.Subsumes(general, q) })
}

// Add offers members, which it reorders, and returns how many the sieve has after that.
func (s *Sieve) Add(members []Member) int {
	// Short members subsume the most. Letting them in first keeps the set to compare with small.
	sortByLength(members)
	s.kept.members = slices.Grow(s.kept.members, len(members))
	for _, q := range members {
		if !s.Subsumes(q) {
			s.kept.add(s.core(q))
		}
	}
	return len(s.kept.members)
}

// Members returns the members that no other subsumes, the shortest first. It uses the sieve up.
func (s *Sieve) Members() []Member { return s.minimizer.dropMembers(s.kept, s.subsumedBy) }

// Prune removes the atoms and members that one homomorphism shows to be redundant.
// For queries that do not compare times, that is all of them.
func (m Minimizer) Prune(members []Member) []Member {
	sieve := m.Sieve()
	sieve.Add(members)
	return sieve.Members()
}

func sortByLength(members []Member) {
	slices.SortStableFunc(members, func(p, q Member) int { return cmp.Compare(len(p.Atoms), len(q.Atoms)) })
}

// Minimize returns an equivalent union from which no member and no atom can be removed. It
// respects the order of time: a member may be covered by several others, one for each way that its
// instants can lie.
func (m Minimizer) Minimize(members []Member) []Member { return m.Finish(m.Prune(members)) }

// Finish is Minimize for members that have been pruned.
func (m Minimizer) Finish(members []Member) []Member {
	if !slices.ContainsFunc(members, Member.comparesTimes) {
		return members
	}
	members = m.dropMembers(newIndex(members), m.contained)
	// The union means the same after each change, so the members as they were stand for it throughout.
	union := newIndex(members)
	shrunk := false
	for i, q := range members {
		for j := len(q.Atoms) - 1; j >= 0 && m.Spend(1); j-- {
			if smaller := q.without(j).Tidy(); smaller.isSafe() && m.contained(smaller, union.within(smaller, -1)) {
				q, members[i], shrunk = smaller, smaller, true
			}
		}
	}
	if shrunk {
		members = m.dropMembers(newIndex(members), m.contained)
	}
	return members
}

func (c Conjunction[P]) comparesTimes() bool {
	return c.Order.Size() > 2 || c.Order.Size() == 2 && c.Order.Bounds(1) != timeline.Always()
}

func (c Conjunction[P]) without(atom int) Conjunction[P] {
	c.Atoms = slices.Delete(slices.Clone(c.Atoms), atom, atom+1)
	return c
}

// isSafe reports whether every variable of the head is in an atom.
func (c Conjunction[P]) isSafe() bool {
	variables := c.Variables()
	return !slices.ContainsFunc(c.Head, func(n Node) bool { return !n.IsConstant() && !slices.Contains(variables, n) })
}

// core drops each atom that the query can be folded away from.
func (s *Sieve) core(q Member) Member {
	for i := len(q.Atoms) - 1; i >= 0; i-- {
		twins := 0
		for _, a := range q.Atoms {
			if a.Predicate == q.Atoms[i].Predicate {
				twins++
			}
		}
		if twins > 1 {
			if smaller := q.without(i); s.matcher.Subsumes(q, smaller) {
				q = smaller.Tidy()
			}
		}
	}
	return q
}

// dropMembers removes the members that the rest cover, the last first, and sorts the rest by length.
func (m Minimizer) dropMembers(union *index, covered func(q Member, others []Member) bool) []Member {
	members := union.members
	for i := len(members) - 1; i >= 0; i-- {
		others := union.within(members[i], i)
		if !m.Spend(1 + 3*len(others)) {
			break
		}
		union.dropped[i] = covered(members[i], others)
	}
	kept := members[:0]
	for i, q := range members {
		if !union.dropped[i] {
			kept = append(kept, q)
		}
	}
	sortByLength(kept)
	return kept
}

// An index finds the members that have no predicates but those of a given query, which are the
// only ones that can map into it. It is a trie on sorted sets of predicates.
type index struct {
	members []Member
	dropped []bool
	// children maps a node of the trie and a symbol to a node, and ends lists the members whose sets end at each.
	children map[edge]int32
	ends     [][]int32
	found    []Member
	set      []Symbol
}

type edge struct {
	from   int32
	symbol Symbol
}

func newIndex(members []Member) *index {
	x := &index{children: map[edge]int32{}, ends: make([][]int32, 1)}
	for _, q := range members {
		x.add(q)
	}
	return x
}

func (x *index) add(q Member) {
	node := int32(0)
	for _, s := range x.symbols(q) {
		e := edge{node, s}
		if node = x.children[e]; node == 0 {
			node, x.ends = int32(len(x.ends)), append(x.ends, nil)
			x.children[e] = node
		}
	}
	x.ends[node] = append(x.ends[node], int32(len(x.members)))
	x.members, x.dropped = append(x.members, q), append(x.dropped, false)
}

// symbols returns the sorted set of q's predicates. The next call overwrites it.
func (x *index) symbols(q Member) []Symbol {
	x.set = x.set[:0]
	for _, a := range q.Atoms {
		x.set = append(x.set, a.Predicate)
	}
	slices.Sort(x.set)
	return slices.Compact(x.set)
}

// within returns the members, but for one, that may map into q. The next call overwrites them.
func (x *index) within(q Member, except int) []Member {
	x.found = x.found[:0]
	x.collect(0, x.symbols(q), int32(except))
	return x.found
}

func (x *index) collect(node int32, rest []Symbol, except int32) {
	for _, i := range x.ends[node] {
		if i != except && !x.dropped[i] {
			x.found = append(x.found, x.members[i])
		}
	}
	for i, s := range rest {
		if child := x.children[edge{node, s}]; child != 0 {
			x.collect(child, rest[i+1:], except)
		}
	}
}
