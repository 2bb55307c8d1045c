package core

import (
	"cmp"
	"slices"
)

// A partition is the nodes of a component in an order of cells, each of which has the nodes that
// colour refinement cannot tell apart. A cell is known by its first place. Nothing that decides
// the order of cells depends on the numbers of the nodes.
type partition struct {
	*refiner
	// order has the nodes, and place is its inverse.
	order, place []int32
	// cell is that of each node, and end is the place after each cell.
	cell, end []int32
}

// A refiner is what the partitions of a component share.
type refiner struct {
	*budget
	links [][]link
	// colour sums the links by which a node was touched. If two sums collide, a tie is only left for the search.
	colour  []uint64
	touched []int32
	// queue has the cells by which others are yet to be split.
	queue  []int32
	queued []bool
}

// A link is an edge as one of its nodes sees it.
type link struct {
	to     int32
	colour uint64
}

// A role is the part that a node has in an edge.
type role uint64

const (
	asSubject role = iota
	asObject
	asBoth
)

// colourOf scatters shapes and roles, so that their sums seldom agree. It is small enough for a sum not to wrap to 0.
func colourOf(shape int32, r role) uint64 {
	x := uint64(shape)<<2 | uint64(r)
	for range 3 {
		x = (x ^ x>>29 + 1) * 0x9e3779b97f4a7c15
	}
	return x>>30 + 1
}

func newPartition(c *component, b *budget) *partition {
	size := len(c.nodes)
	p := &partition{
		refiner: &refiner{budget: b, links: make([][]link, size), colour: make([]uint64, size), queued: make([]bool, size)},
		order:   newClasses(size), place: newClasses(size), cell: make([]int32, size), end: make([]int32, size),
	}
	p.end[0] = int32(size)
	p.enqueue(0)
	for _, e := range c.edges {
		switch {
		case e.subject == e.object:
			p.touch(e.subject, colourOf(e.shape, asBoth))
		case e.object == constant:
			p.touch(e.subject, colourOf(e.shape, asSubject))
		case e.subject == constant:
			p.touch(e.object, colourOf(e.shape, asObject))
		default:
			p.links[e.subject] = append(p.links[e.subject], link{e.object, colourOf(e.shape, asObject)})
			p.links[e.object] = append(p.links[e.object], link{e.subject, colourOf(e.shape, asSubject)})
		}
	}
	p.refine()
	return p
}

// firstTie returns the first cell that has several nodes, or nil.
func (p *partition) firstTie() []int32 {
	for start := range int32(len(p.order)) {
		if p.end[start] > start+1 {
			return p.order[start:p.end[start]]
		}
	}
	return nil
}

// singleOut returns a finer partition, in which a node has a cell to itself.
func (p *partition) singleOut(node int32) *partition {
	finer := &partition{p.refiner, slices.Clone(p.order), slices.Clone(p.place), slices.Clone(p.cell), slices.Clone(p.end)}
	finer.touch(node, 1)
	finer.refine()
	return finer
}

func (r *refiner) touch(node int32, colour uint64) {
	if r.colour[node] == 0 {
		r.touched = append(r.touched, node)
	}
	r.colour[node] += colour
}

func (r *refiner) enqueue(cell int32) {
	if !r.queued[cell] {
		r.queued[cell], r.queue = true, append(r.queue, cell)
	}
}

// refine splits cells by the colours of the touched nodes, and then by their links to each other.
func (p *partition) refine() {
	for p.splitTouched(); len(p.queue) > 0 && p.err == nil; p.splitTouched() {
		by := p.queue[0]
		p.queue, p.queued[by] = p.queue[1:], false
		for _, node := range p.order[by:p.end[by]] {
			p.spend(len(p.links[node]))
			for _, l := range p.links[node] {
				p.touch(l.to, l.colour)
			}
		}
	}
}

func (p *partition) splitTouched() {
	slices.SortFunc(p.touched, func(a, b int32) int {
		return cmp.Or(cmp.Compare(p.cell[a], p.cell[b]), cmp.Compare(p.colour[a], p.colour[b]))
	})
	for rest := p.touched; len(rest) > 0; {
		count := 1
		for count < len(rest) && p.cell[rest[count]] == p.cell[rest[0]] {
			count++
		}
		p.split(p.cell[rest[0]], rest[:count])
		rest = rest[count:]
	}
	for _, node := range p.touched {
		p.colour[node] = 0
	}
	p.touched = p.touched[:0]
}

// split moves nodes, which are sorted by colour, to new cells at the end of theirs. It takes no time
// for the nodes that stay, and the largest part need split no others, so a long list costs n log n.
func (p *partition) split(cell int32, nodes []int32) {
	end := p.end[cell]
	parts := []int32{cell}
	for i, node := range nodes {
		to := end - int32(len(nodes)-i)
		other, from := p.order[to], p.place[node]
		p.order[from], p.place[other] = other, from
		p.order[to], p.place[node] = node, to
		if to > cell && (i == 0 || p.colour[node] != p.colour[nodes[i-1]]) {
			p.end[parts[len(parts)-1]], p.end[to] = to, end
			parts = append(parts, to)
		}
		p.cell[node] = parts[len(parts)-1]
	}
	largest := slices.MaxFunc(parts, func(a, b int32) int { return cmp.Compare(p.end[a]-a, p.end[b]-b) })
	all := p.queued[cell]
	for _, part := range parts {
		if all || part != largest {
			p.enqueue(part)
		}
	}
}
