package core

import (
	"cmp"
	"slices"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/logic"
	"example.org/tql/timeline"
)

// An edge is a visible fact that has a blank node. Its shape is the rank of all that it says but which
// blank nodes it has. Its subject and object are nodes of a component, or constant.
type edge struct{ shape, subject, object int32 }

const constant = -1

func compareEdges(a, b edge) int {
	return cmp.Or(cmp.Compare(a.shape, b.shape), cmp.Compare(a.subject, b.subject), cmp.Compare(a.object, b.object))
}

// A component is blank nodes that facts connect.
type component struct {
	nodes []graph.ID
	edges []edge
}

// A labelling is an order of a component's nodes. Its certificate is the edges, sorted, with each node
// replaced by its place. The least certificate depends on nothing but the component's structure.
type labelling struct {
	order       []int32
	certificate []edge
	// path has the nodes that were singled out to reach it.
	path []int32
}

func (l labelling) compare(other labelling) int {
	return slices.CompareFunc(l.certificate, other.certificate, compareEdges)
}

// label numbers the blank nodes of visible facts from 1, so that isomorphic graphs become equal.
func (p *problem) label(facts []fact) (numbers []int) {
	type labelled struct {
		nodes []graph.ID
		labelling
	}
	var all []labelled
	for _, c := range p.components(facts) {
		l := labeller{budget: p.budget, component: c}
		if l.explore(newPartition(c, p.budget), nil); p.err != nil {
			return nil
		}
		all = append(all, labelled{c.nodes, l.best})
	}
	slices.SortFunc(all, func(a, b labelled) int { return a.compare(b.labelling) })
	numbers = make([]int, len(p.blank))
	count := 0
	for _, c := range all {
		for _, node := range c.order {
			count++
			numbers[c.nodes[node]] = count
		}
	}
	return numbers
}

func (p *problem) compareShapes(a, b fact) int {
	for i, x := range a.triple {
		if y := b.triple[i]; x != y && (!p.blank[x] || !p.blank[y]) {
			return logic.CompareTerms(p.g.Term(x), p.g.Term(y))
		}
	}
	return slices.CompareFunc(a.when, b.when, func(x, y timeline.Period) int {
		return cmp.Or(cmp.Compare(x.From, y.From), cmp.Compare(x.To, y.To))
	})
}

func (p *problem) components(all []fact) (components []*component) {
	var facts []fact
	connected := newClasses(len(p.blank))
	for _, f := range all {
		if !p.ground(f.triple) {
			facts = append(facts, f)
		}
		if p.blank[f.triple[0]] && p.blank[f.triple[2]] {
			connected.join(int32(f.triple[0]), int32(f.triple[2]))
		}
	}
	slices.SortFunc(facts, p.compareShapes)
	byRoot, local := make([]*component, len(p.blank)), slices.Repeat([]int32{constant}, len(p.blank))
	var shape int32
	for i, f := range facts {
		if i > 0 && p.compareShapes(facts[i-1], f) != 0 {
			shape++
		}
		var c *component
		for _, id := range f.triple {
			if !p.blank[id] {
				continue
			}
			root := connected.find(int32(id))
			if byRoot[root] == nil {
				byRoot[root] = &component{}
				components = append(components, byRoot[root])
			}
			if c = byRoot[root]; local[id] == constant {
				local[id], c.nodes = int32(len(c.nodes)), append(c.nodes, id)
			}
		}
		c.edges = append(c.edges, edge{shape, local[f.triple[0]], local[f.triple[2]]})
	}
	return components
}

// A labeller finds the least labelling of a component. Where refinement cannot tell nodes apart it
// singles out each in turn, but for those that a symmetry takes to one that it has tried.
type labeller struct {
	*budget
	*component
	first, best labelling
	symmetries  [][]int32
}

// explore tries the labellings that refine a partition, and returns the depth at which to go on.
func (l *labeller) explore(p *partition, path []int32) (depth int) {
	cell := p.firstTie()
	if cell == nil {
		return l.reach(p, path)
	}
	orbits, used := newClasses(len(l.nodes)), 0
	var tried []int32
	for _, node := range cell {
		for ; used < len(l.symmetries) && l.spend(len(l.nodes)); used++ {
			if symmetry := l.symmetries[used]; !slices.ContainsFunc(path, func(n int32) bool { return symmetry[n] != n }) {
				for from, to := range symmetry {
					orbits.join(int32(from), to)
				}
			}
		}
		if slices.ContainsFunc(tried, func(n int32) bool { return orbits.find(n) == orbits.find(node) }) {
			continue
		}
		// A copy of the partition is held at each depth, so its price also bounds the memory.
		if tried = append(tried, node); !l.spend(4 * len(l.nodes)) {
			return -1
		}
		if depth := l.explore(p.singleOut(node), append(slices.Clip(path), node)); depth < len(path) {
			return depth
		}
	}
	return len(path)
}

// reach takes note of a partition with no ties. If it repeats an earlier certificate, then all that
// lies beyond the fork of their paths mirrors what has been explored.
func (l *labeller) reach(p *partition, path []int32) (depth int) {
	place := func(node int32) int32 {
		if node == constant {
			return constant
		}
		return p.place[node]
	}
	found := labelling{p.order, make([]edge, len(l.edges)), path}
	for i, e := range l.edges {
		found.certificate[i] = edge{e.shape, place(e.subject), place(e.object)}
	}
	slices.SortFunc(found.certificate, compareEdges)
	l.spend(len(l.edges))
	if l.first.order == nil {
		l.first, l.best = found, found
		return len(path)
	}
	for _, earlier := range [...]labelling{l.first, l.best} {
		if found.compare(earlier) != 0 {
			continue
		}
		symmetry := make([]int32, len(l.nodes))
		for i, node := range earlier.order {
			symmetry[node] = found.order[i]
		}
		l.symmetries = append(l.symmetries, symmetry)
		for path[depth] == earlier.path[depth] {
			depth++
		}
		return depth
	}
	if found.compare(l.best) < 0 {
		l.best = found
	}
	return len(path)
}

// classes are disjoint sets of numbers, each number with its parent.
type classes []int32

func newClasses(size int) classes {
	c := make(classes, size)
	for i := range c {
		c[i] = int32(i)
	}
	return c
}

func (c classes) find(n int32) int32 {
	for c[n] != n {
		c[n] = c[c[n]]
		n = c[n]
	}
	return n
}

func (c classes) join(a, b int32) { c[c.find(a)] = c.find(b) }
