package network

import "slices"

// A Network is a consistent conjunction of bounds, with all that they imply.
type Network struct {
	domain Domain
	size   int
	// most has the bound on i − j at i·size + j.
	most []Distance
	// rows, unless nil, has the row of each unknown instant in a network that Restrict made.
	rows map[int]int
	// trail has the cells that were changed while there were marks.
	trail []change
	marks int
}

type change struct {
	cell int
	old  Distance
}

// New returns a network in which nothing is known of the unknown instants from 1 to unknowns.
func New(domain Domain, unknowns int) *Network {
	n := &Network{domain: domain, size: unknowns + 1}
	n.most = slices.Repeat([]Distance{Unbounded}, n.size*n.size)
	for i := range n.size {
		n.most[i*n.size+i] = Distance{}
	}
	return n
}

// Restrict returns what n says of some of its unknown instants, which keep their numbers.
func (n *Network) Restrict(unknowns []int) *Network {
	unknowns = append([]int{0}, unknowns...)
	part := &Network{domain: n.domain, size: len(unknowns), rows: map[int]int{}}
	for row, i := range unknowns {
		part.rows[i] = row
		for _, j := range unknowns {
			part.most = append(part.most, n.Most(i, j))
		}
	}
	return part
}

func (n *Network) row(unknown int) int {
	if n.rows == nil {
		return unknown
	}
	return n.rows[unknown]
}

// Most returns the tightest bound on i − j.
func (n *Network) Most(i, j int) Distance { return n.most[n.row(i)*n.size+n.row(j)] }

// Implies reports whether b holds in every instance.
func (n *Network) Implies(b Bound) bool { return !b.Max.less(n.Most(b.Left, b.Right)) }

// Allows reports whether b holds in some instance.
func (n *Network) Allows(b Bound) bool { return !b.Max.Plus(n.Most(b.Right, b.Left)).less(Distance{}) }

// Add makes b hold. If n does not allow it, Add changes nothing and returns false.
func (n *Network) Add(b Bound) bool {
	if n.Implies(b) {
		return true
	}
	if !n.Allows(b) {
		return false
	}
	left, right := n.row(b.Left), n.row(b.Right)
	// A path is shortened by the new edge only if its parts up to and from the edge both are.
	var ends []int
	for j := range n.size {
		if b.Max.Plus(n.most[right*n.size+j]).less(n.most[left*n.size+j]) {
			ends = append(ends, j)
		}
	}
	for i := range n.size {
		through := n.most[i*n.size+left].Plus(b.Max)
		if !through.less(n.most[i*n.size+right]) {
			continue
		}
		for _, j := range ends {
			n.tighten(i*n.size+j, through.Plus(n.most[right*n.size+j]))
		}
	}
	return true
}

func (n *Network) tighten(cell int, d Distance) {
	if d.less(n.most[cell]) {
		if n.marks > 0 {
			n.trail = append(n.trail, change{cell, n.most[cell]})
		}
		n.most[cell] = d
	}
}

// Mark returns a function that takes back what is added from now on. Marks are undone last first.
func (n *Network) Mark() (undo func()) {
	mark := len(n.trail)
	n.marks++
	return func() {
		for _, c := range slices.Backward(n.trail[mark:]) {
			n.most[c.cell] = c.old
		}
		n.trail = n.trail[:mark]
		n.marks--
	}
}

// Require adds what the clauses leave no choice about, and returns those that still give one.
// It returns false if it finds that they cannot hold. Only Solve is sure to find that.
func (n *Network) Require(clauses []Clause) (open []Clause, possible bool) {
	open = slices.Clone(clauses)
	for before := -1; len(open) != before; {
		before, possible = len(open), true
		open = slices.DeleteFunc(open, func(c Clause) bool {
			allowed := n.allowed(c)
			possible = possible && len(allowed) > 0
			return len(allowed) == 1 && n.Add(allowed[0]) || slices.ContainsFunc(c, n.Implies)
		})
		if !possible {
			return nil, false
		}
	}
	return open, true
}

func (n *Network) allowed(c Clause) Clause {
	return slices.DeleteFunc(slices.Clone(c), func(b Bound) bool { return !n.Allows(b) })
}

// Cycle adds bounds to an empty network in turn. At the first that it does not allow, it returns the
// places of the bounds of a cycle that contradicts itself, in order. If there is none it returns nil.
func (n *Network) Cycle(bounds []Bound) []int {
	last := slices.IndexFunc(bounds, func(b Bound) bool { return !n.Add(b) })
	if last < 0 {
		return nil
	}
	leaving := map[int][]int{}
	for i, b := range bounds[:last] {
		leaving[b.Left] = append(leaving[b.Left], i)
	}
	start, goal := bounds[last].Right, bounds[last].Left
	arrival := map[int]int{start: last}
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		for _, i := range leaving[queue[0]] {
			b := bounds[i]
			if _, seen := arrival[b.Right]; !seen && b.Max.Plus(n.Most(b.Right, goal)) == n.Most(b.Left, goal) {
				arrival[b.Right], queue = i, append(queue, b.Right)
			}
		}
	}
	cycle := []int{last}
	for at := goal; at != start; at = bounds[arrival[at]].Left {
		cycle = append(cycle, arrival[at])
	}
	slices.Reverse(cycle)
	return cycle
}
