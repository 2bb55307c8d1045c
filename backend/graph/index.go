package graph

// A row is a triple and its times.
type row struct {
	triple Triple
	// nextSP and nextPO chain the rows of a group.
	nextSP, nextPO           uint32
	flags                    flags
	asserted, closure, inbox times
}

type flags uint8

const (
	// linked rows are in their groups. A row is linked when it first enters the closure.
	linked flags = 1 << iota
	inBase
	// fresh rows were asserted since the last Close.
	fresh
	// untidy rows have asserted time that is gathered, and not yet in order.
	untidy
	// axiom rows hold always, whatever is asserted.
	axiom
)

// A group is the rows that share a subject and a predicate, or a predicate and an object.
type group struct {
	first, size uint32
	// sibling is the next group with the same subject, or object, and cousin the next with the same predicate.
	sibling, cousin uint32
}

// A family is the groups that have one term at one position.
type family struct{ first, size uint32 }

// An index finds rows, which are numbered from 1, by any of their terms. Nothing leaves it: a triple
// that holds no more has empty times. Rows may be added during a scan, which may miss them.
type index struct {
	rows       pages[row]
	groups     pages[group]
	byTriple   table
	bySP, byPO table
	families   [3]pages[family]
	// uses has the greatest use of each predicate among the linked rows.
	uses pages[use]
}

// A use says how much a predicate relates. In most graphs, owl:sameAs relates terms only to themselves.
type use uint8

const (
	unused use = iota
	reflexive
	relating
)

func (t *Triple) use() use {
	if t[0] == t[2] {
		return reflexive
	}
	return relating
}

func (x *index) find(t Triple) uint32 {
	return x.byTriple.find(t.hash(), func(n uint32) bool { return x.rows.at(n).triple == t })
}

func (x *index) add(t Triple) uint32 {
	n := x.rows.add(row{triple: t, asserted: never, closure: never, inbox: never})
	x.byTriple.add(t.hash(), n)
	return n
}

// groupTable returns the table of the groups that have a term at position end, 0 or 2.
func (x *index) groupTable(end int) *table {
	if end == 0 {
		return &x.bySP
	}
	return &x.byPO
}

func (x *index) findGroup(t Triple, end int) uint32 {
	return x.groupTable(end).find(t.groupHash(end), func(n uint32) bool {
		first := &x.rows.at(x.groups.at(n).first).triple
		return first[end] == t[end] && first[1] == t[1]
	})
}

func (x *index) link(n uint32) {
	r := x.rows.at(n)
	if r.flags&linked != 0 {
		return
	}
	r.flags |= linked
	r.nextSP, r.nextPO = x.enter(n, r.triple, 0), x.enter(n, r.triple, 2)
	if u := x.uses.at(uint32(r.triple[1])); *u < r.triple.use() {
		*u = r.triple.use()
	}
	for position, id := range r.triple {
		x.families[position].at(uint32(id)).size++
	}
}

// enter makes a row the first of its group, and returns the one that was.
func (x *index) enter(n uint32, t Triple, end int) (next uint32) {
	number := x.findGroup(t, end)
	if number == 0 {
		number = x.groups.add(group{})
		g, siblings := x.groups.at(number), x.families[end].at(uint32(t[end]))
		g.sibling, siblings.first = siblings.first, number
		if end == 2 {
			cousins := x.families[1].at(uint32(t[1]))
			g.cousin, cousins.first = cousins.first, number
		}
		x.groupTable(end).add(t.groupHash(end), number)
	}
	g := x.groups.at(number)
	next, g.first = g.first, n
	g.size++
	return next
}

// size returns a bound on the number of linked rows that match a pattern, in which 0 is a wildcard.
func (x *index) size(t Triple) int {
	switch s, p, o := t[0] != 0, t[1] != 0, t[2] != 0; {
	case s && p && o:
		return int(min(x.find(t), 1))
	case s && p:
		return int(x.groups.get(x.findGroup(t, 0)).size)
	case p && o:
		return int(x.groups.get(x.findGroup(t, 2)).size)
	}
	size := x.rows.last
	for position, id := range t {
		if id != 0 {
			size = min(size, x.families[position].get(uint32(id)).size)
		}
	}
	return int(size)
}

// scan visits the linked rows that match a pattern, and perhaps others that match, until visit
// returns false. It reports whether it came to the end.
func (x *index) scan(t Triple, visit func(*row) bool) bool {
	switch s, p, o := t[0] != 0, t[1] != 0, t[2] != 0; {
	case s && p && o:
		n := x.find(t)
		return n == 0 || visit(x.rows.at(n))
	case s && p:
		return x.scanGroup(x.findGroup(t, 0), 0, visit)
	case p && o:
		return x.scanGroup(x.findGroup(t, 2), 2, visit)
	case s:
		return x.scanFamily(t, 0, visit)
	case p:
		return x.scanFamily(t, 1, visit)
	case o:
		return x.scanFamily(t, 2, visit)
	}
	for n := range x.rows.last {
		if !visit(x.rows.at(n + 1)) {
			return false
		}
	}
	return true
}

func (x *index) scanFamily(t Triple, position int, visit func(*row) bool) bool {
	for n := x.families[position].get(uint32(t[position])).first; n != 0; {
		g := x.groups.at(n)
		if position == 0 && t[2] != 0 {
			if !x.scan(Triple{t[0], x.rows.at(g.first).triple[1], t[2]}, visit) {
				return false
			}
		} else if !x.scanGroup(n, position, visit) {
			return false
		}
		if n = g.sibling; position == 1 {
			n = g.cousin
		}
	}
	return true
}

func (x *index) scanGroup(number uint32, position int, visit func(*row) bool) bool {
	for n := x.groups.get(number).first; n != 0; {
		r := x.rows.at(n)
		if !visit(r) {
			return false
		}
		if n = r.nextPO; position == 0 {
			n = r.nextSP
		}
	}
	return true
}
