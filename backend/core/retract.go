package core

import (
	"container/heap"
	"slices"

	"example.org/tql/backend/graph"
)

// A retraction shrinks a graph by asking once of each blank node whether some retraction moves it.
// If one does, all that it moves are removed. If none does, none of a smaller graph will, so the node
// is a constant from then on. That makes its neighbours quick to decide: a list is settled cell by cell.
type retraction struct {
	*problem
	// apart has the ground facts to which nothing can be mapped, and facts the rest.
	apart, facts []fact
	removed      []bool
	indexes      [8]*index
	// around lists the facts of each blank node.
	around [][]int32
	// image is where each term goes, or 0 if that is open. level is the choice that decided it, or 0 for a constant.
	image []graph.ID
	level []int32
	moved map[graph.ID]graph.ID
	queue openings
	search
}

func newRetraction(p *problem, all []fact) *retraction {
	terms := len(p.blank)
	r := &retraction{problem: p, around: make([][]int32, terms), image: make([]graph.ID, terms), level: make([]int32, terms), moved: map[graph.ID]graph.ID{}}
	for id, blank := range p.blank {
		if !blank {
			r.image[id] = graph.ID(id)
		}
	}
	wanted := map[graph.Triple]bool{}
	var masks []mask
	for _, f := range all {
		if pattern := r.pattern(f.triple); pattern != f.triple {
			if wanted[pattern] = true; !slices.Contains(masks, maskOf(pattern)) {
				masks = append(masks, maskOf(pattern))
			}
		}
	}
	for _, f := range all {
		if !slices.ContainsFunc(masks, func(m mask) bool { return wanted[m.apply(f.triple)] }) {
			r.apart = append(r.apart, f)
			continue
		}
		for i, id := range f.triple {
			if p.blank[id] && slices.Index(f.triple[:], id) == i {
				r.around[id] = append(r.around[id], int32(len(r.facts)))
			}
		}
		r.facts = append(r.facts, f)
	}
	r.removed = make([]bool, len(r.facts))
	for n := range r.facts {
		r.offer(int32(n))
	}
	return r
}

// pattern returns the image of a triple, with 0 where that is open.
func (r *retraction) pattern(t graph.Triple) graph.Triple {
	return graph.Triple{r.image[t[0]], r.image[t[1]], r.image[t[2]]}
}

// candidates are the facts, not yet looked at, that agree with a pattern.
type candidates struct {
	*index
	span
}

func (r *retraction) candidates(pattern graph.Triple) candidates {
	m := maskOf(pattern)
	if r.indexes[m] == nil {
		r.indexes[m] = newIndex(r.facts, r.removed, m)
	}
	return candidates{r.indexes[m], r.indexes[m].spans[pattern]}
}

// take returns the next candidate that holds whenever fact n does.
func (r *retraction) take(c *candidates, n int32) (t graph.Triple, found bool) {
	for when := r.facts[n].when; r.spend(1); {
		other, found := c.next(&c.span, when)
		if !found {
			break
		}
		if covers(r.facts[other].when, when) {
			return r.facts[other].triple, true
		}
	}
	return t, false
}

// choices returns how many images fact n can have. If they are more than a few it is an upper bound.
func (r *retraction) choices(n int32) int {
	const few = 3
	c := r.candidates(r.pattern(r.facts[n].triple))
	bound := c.size()
	for count := range min(few, bound) {
		if _, found := r.take(&c, n); !found {
			return count
		}
	}
	return bound
}

// An opening is a fact from which to search for a way to move its blank nodes.
type opening struct{ choices, fact int32 }

// openings is a heap, with the fewest choices first.
type openings []opening

func (q openings) Len() int      { return len(q) }
func (q openings) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *openings) Push(o any)   { *q = append(*q, o.(opening)) }

func (q openings) Less(i, j int) bool {
	return q[i].choices < q[j].choices || q[i].choices == q[j].choices && q[i].fact < q[j].fact
}

func (q *openings) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

func (r *retraction) offer(n int32) {
	if t := r.facts[n].triple; !r.removed[n] && r.pattern(t) != t {
		heap.Push(&r.queue, opening{int32(r.choices(n)), n})
	}
}

// shrink removes some blank nodes, and reports whether any could be.
func (r *retraction) shrink() bool {
	for len(r.queue) > 0 && r.err == nil {
		n := r.queue[0].fact
		pattern := r.pattern(r.facts[n].triple)
		open := slices.Index(pattern[:], 0)
		if open < 0 || r.removed[n] {
			heap.Pop(&r.queue)
			continue
		}
		node := r.facts[n].triple[open]
		if r.move(node, n) {
			r.removeMoved()
			return true
		}
		r.image[node], r.level[node] = node, 0
		for _, n := range r.around[node] {
			r.offer(n)
		}
	}
	return false
}

// removeMoved applies the retraction that move found.
func (r *retraction) removeMoved() {
	for _, node := range r.trail {
		if r.image[node] == node {
			continue
		}
		r.moved[node] = r.image[node]
		for _, n := range r.around[node] {
			for _, x := range r.indexes {
				if x != nil && !r.removed[n] {
					x.remove(n)
				}
			}
			r.removed[n] = true
		}
	}
	r.undo(0)
}

// core returns the facts that no retraction removes.
func (r *retraction) core() []fact {
	for r.shrink() {
	}
	kept := r.apart
	for n, f := range r.facts {
		if !r.removed[n] {
			kept = append(kept, f)
		}
	}
	return kept
}

// final returns where a term is after all the moves.
func (r *retraction) final(id graph.ID) graph.ID {
	end := id
	for r.moved[end] != 0 {
		end = r.moved[end]
	}
	for id != end {
		next := r.moved[id]
		r.moved[id], id = end, next
	}
	return end
}
