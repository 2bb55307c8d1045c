package rewrite

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
)

// A tree is a conjunction of inputs and of diamonds on further trees, all about one key.
// Equal trees are one pointer.
type tree struct {
	inputs       []int
	past, future []*tree
	id, nodes    int
}

// A forest builds trees and compares them, within a budget of steps.
type forest struct {
	trees   map[string]*tree
	implied map[[2]*tree]bool
	budget  int
}

func newForest(budget int) *forest {
	return &forest{trees: map[string]*tree{}, implied: map[[2]*tree]bool{}, budget: budget}
}

func (f *forest) exhausted() bool { return f.budget < 0 }

// tree takes ownership of its arguments, and drops each branch that a sibling implies.
func (f *forest) tree(inputs []int, past, future []*tree) *tree {
	f.budget--
	slices.Sort(inputs)
	t := &tree{inputs: slices.Compact(inputs), past: f.strongest(past), future: f.strongest(future), id: len(f.trees), nodes: 1}
	key := t.key()
	if f.trees[key] == nil {
		for _, child := range slices.Concat(t.past, t.future) {
			t.nodes += child.nodes
		}
		f.trees[key] = t
	}
	return f.trees[key]
}

// key is equal for trees with the same parts.
func (t *tree) key() string {
	key := binary.AppendUvarint(make([]byte, 0, 32), uint64(len(t.inputs)))
	key = binary.AppendUvarint(key, uint64(len(t.past)))
	for _, i := range t.inputs {
		key = binary.AppendUvarint(key, uint64(i))
	}
	for _, child := range slices.Concat(t.past, t.future) {
		key = binary.AppendUvarint(key, uint64(child.id))
	}
	return string(key)
}

func (f *forest) conjoin(s, t *tree) *tree {
	return f.tree(slices.Concat(s.inputs, t.inputs), slices.Concat(s.past, t.past), slices.Concat(s.future, t.future))
}

func (f *forest) strongest(branches []*tree) []*tree {
	slices.SortFunc(branches, func(s, t *tree) int { return cmp.Compare(s.id, t.id) })
	var kept []*tree
	for _, t := range branches {
		if !slices.ContainsFunc(kept, func(s *tree) bool { return f.implies(s, t) }) {
			kept = append(slices.DeleteFunc(kept, func(s *tree) bool { return f.implies(t, s) }), t)
		}
	}
	return kept
}

// implies reports whether t maps into s. It is quick, but blind to cases on the order of time.
func (f *forest) implies(s, t *tree) bool {
	if !all(t.inputs, func(i int) bool { return slices.Contains(s.inputs, i) }) {
		return false
	}
	if t.nodes == 1 {
		return true
	}
	key := [2]*tree{s, t}
	result, known := f.implied[key]
	if !known {
		result = all(t.past, func(branch *tree) bool { return f.reaches(s, branch, func(t *tree) []*tree { return t.past }) }) &&
			all(t.future, func(branch *tree) bool { return f.reaches(s, branch, func(t *tree) []*tree { return t.future }) })
		f.implied[key] = result
	}
	return result
}

// reaches reports whether a node below s, always in one direction, implies t.
func (f *forest) reaches(s, t *tree, direction func(*tree) []*tree) bool {
	return slices.ContainsFunc(direction(s), func(below *tree) bool { return f.implies(below, t) || f.reaches(below, t, direction) })
}

// maxNodes is the largest tree whose placements fit the bits of a word.
const maxNodes = 60

// contained reports whether the union holds wherever the candidate does. It places the candidate's
// nodes on a line, in every order that the candidate allows, and looks for one that escapes the
// union. Leaving room between nodes only makes more diamonds true, so adjacent slots are enough.
// The result means nothing once the forest is exhausted.
func (f *forest) contained(candidate *tree, union []*tree) bool {
	if slices.ContainsFunc(union, func(t *tree) bool { return f.implies(candidate, t) }) {
		return true
	}
	if candidate.nodes > maxNodes {
		f.budget = -1
	}
	if len(union) == 0 || f.exhausted() {
		return false
	}
	nodes := []placedNode{{tree: candidate}}
	for i := 0; i < len(nodes); i++ {
		for _, child := range nodes[i].tree.past {
			nodes = append(nodes, placedNode{tree: child, parent: i})
		}
		for _, child := range nodes[i].tree.future {
			nodes = append(nodes, placedNode{tree: child, parent: i, later: true})
		}
	}
	return (&placement{f, union, nodes}).covered(1, 1)
}

type placedNode struct {
	tree         *tree
	parent, slot int
	later        bool
}

type placement struct {
	*forest
	union []*tree
	nodes []placedNode
}

// covered reports whether the union holds at the root however the nodes from placed on are added.
func (p *placement) covered(placed, slots int) bool {
	if p.unionHolds(p.nodes[:placed]) {
		return true
	}
	if placed == len(p.nodes) || p.exhausted() {
		return false
	}
	node := &p.nodes[placed]
	// Position 2i is the gap before slot i, and 2i+1 is the slot itself.
	first, last := 0, 2*p.nodes[node.parent].slot
	if node.later {
		first, last = last+2, 2*slots
	}
	for position := first; position <= last; position++ {
		slot, opened := position/2, 1-position%2
		p.shift(placed, slot, opened)
		node.slot = slot
		covered := p.covered(placed+1, slots+opened)
		p.shift(placed, slot, -opened)
		if !covered {
			return false
		}
	}
	return true
}

func (p *placement) shift(placed, from, by int) {
	for i := range p.nodes[:placed] {
		if p.nodes[i].slot >= from {
			p.nodes[i].slot += by
		}
	}
}

func (p *placement) unionHolds(placed []placedNode) bool {
	var line slotsByInput
	for _, n := range placed {
		for _, input := range n.tree.inputs {
			for len(line) <= input {
				line = append(line, 0)
			}
			line[input] |= 1 << n.slot
		}
	}
	root := placed[0].slot
	return slices.ContainsFunc(p.union, func(t *tree) bool {
		p.budget--
		first, last := line.extent(t)
		return first <= root && root <= last && line.slots(t)>>root&1 == 1
	})
}

// slotsByInput has, for each input, a bit for each slot where it holds.
type slotsByInput []uint64

func (line slotsByInput) slots(t *tree) uint64 {
	slots := ^uint64(0)
	for _, input := range t.inputs {
		if input >= len(line) {
			return 0
		}
		slots &= line[input]
	}
	return slots
}

// extent returns the first and last instant at which t holds, with first > last if there is none.
func (line slotsByInput) extent(t *tree) (first, last int) {
	const far = 1 << 20
	slots := line.slots(t)
	if slots == 0 {
		return 1, 0
	}
	first, last = -far, far
	for _, child := range t.past {
		from, to := line.extent(child)
		if from > to {
			return 1, 0
		}
		first = max(first, from+1)
	}
	for _, child := range t.future {
		from, to := line.extent(child)
		if from > to {
			return 1, 0
		}
		last = min(last, to-1)
	}
	if len(t.inputs) == 0 {
		return first, last
	}
	slots &= ^uint64(0) << max(first, 0) & (^uint64(0) >> max(63-last, 0))
	return bits.TrailingZeros64(slots), bits.Len64(slots) - 1
}
