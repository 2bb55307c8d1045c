package core

import (
	"cmp"
	"slices"

	"example.org/tql/backend/graph"
)

// A search looks for a retraction that moves one node. Whatever it does not touch stays where it is,
// so it visits only the facts of nodes that move, however large their component. It keeps its own
// stack, since it may go as deep as a list is long.
type search struct {
	stack []choice
	// trail has the nodes that the choices have given an image.
	trail []graph.ID
	// agenda holds linked lists of facts that need an image. They share their tails.
	agenda []task
}

type task struct {
	fact, choices int32
	// next is a place in the agenda, or done.
	next int32
}

const done = -1

// A choice is that of an image for a task's fact. Its level is its place in the stack, from 1.
type choice struct {
	task
	// trail and agenda are their lengths before the choice.
	trail, agenda int
	// stay is the image that moves no more nodes. It is tried first, and then the others.
	stay   graph.Triple
	begun  bool
	others candidates
	// blame has the earlier levels that ruled out some image, in order. Changing any other cannot
	// help, so a dead end goes straight back to the last of them.
	blame []int32
}

func (c *choice) accuse(level int32) {
	if i, found := slices.BinarySearch(c.blame, level); !found && level > 0 {
		c.blame = slices.Insert(c.blame, i, level)
	}
}

// move reports whether a retraction moves a node of fact n. If so it is left in image and trail.
func (r *retraction) move(node graph.ID, n int32) bool {
	r.stack, r.agenda = r.stack[:0], r.agenda[:0]
	r.begin(task{fact: n, next: done})
	for r.err == nil {
		c := &r.stack[len(r.stack)-1]
		r.undo(c.trail)
		r.agenda = r.agenda[:c.agenda]
		target, found := r.nextImage(c)
		if !found {
			if !r.jumpBack() {
				break
			}
			continue
		}
		if !r.assign(c, target) || r.image[node] == node {
			continue
		}
		next, possible := r.schedule(c)
		if !possible {
			continue
		}
		if next == done {
			return true
		}
		r.begin(r.agenda[next])
	}
	r.undo(0)
	return false
}

func (r *retraction) settled(n int32) bool {
	return maskOf(r.pattern(r.facts[n].triple)) == 0b111
}

func (r *retraction) begin(t task) {
	triple := r.facts[t.fact].triple
	pattern := r.pattern(triple)
	c := choice{task: t, trail: len(r.trail), agenda: len(r.agenda), others: r.candidates(pattern)}
	for i, id := range triple {
		c.stay[i] = cmp.Or(pattern[i], id)
		r.blame(&c, id)
	}
	r.stack = append(r.stack, c)
}

// blame holds against a choice the earlier one, if any, that gave a term its image.
func (r *retraction) blame(c *choice, id graph.ID) {
	if r.image[id] != 0 && r.level[id] > 0 && r.stack[r.level[id]-1].trail < c.trail {
		c.accuse(r.level[id])
	}
}

func (r *retraction) nextImage(c *choice) (graph.Triple, bool) {
	if !c.begun {
		c.begun = true
		// The first choice must move something.
		if len(r.stack) > 1 {
			exact := r.candidates(c.stay)
			if _, found := r.take(&exact, c.fact); found {
				return c.stay, true
			}
		}
	}
	for {
		if t, found := r.take(&c.others, c.fact); !found || t != c.stay {
			return t, found
		}
	}
}

// assign sends the fact of a choice to a target, whose terms must then stay where they are.
func (r *retraction) assign(c *choice, target graph.Triple) bool {
	for i, id := range r.facts[c.fact].triple {
		for _, from := range [...]graph.ID{id, target[i]} {
			if r.image[from] == 0 {
				r.image[from], r.level[from] = target[i], int32(len(r.stack))
				r.trail = append(r.trail, from)
			} else if r.image[from] != target[i] {
				r.blame(c, from)
				return false
			}
		}
	}
	return true
}

// schedule checks that each fact which a choice disturbs can still have an image. It puts those of the
// nodes that moved at the head of the agenda, the most constrained first, and returns that head.
func (r *retraction) schedule(c *choice) (head int32, possible bool) {
	for _, node := range r.trail[c.trail:] {
		if r.image[node] == node {
			continue
		}
		for _, n := range r.around[node] {
			if r.removed[n] || n == c.fact {
				continue
			}
			choices := r.choices(n)
			if !r.spend(1) || choices == 0 {
				for _, id := range r.facts[n].triple {
					r.blame(c, id)
				}
				return done, false
			}
			if !r.settled(n) {
				r.agenda = append(r.agenda, task{fact: n, choices: int32(choices)})
			}
		}
	}
	slices.SortStableFunc(r.agenda[c.agenda:], func(a, b task) int { return cmp.Compare(b.choices, a.choices) })
	head = c.next
	for i := c.agenda; i < len(r.agenda); i++ {
		r.agenda[i].next, head = head, int32(i)
	}
	return head, true
}

// jumpBack leaves a choice that has no image left, and reports whether an earlier one is to blame.
func (r *retraction) jumpBack() bool {
	blame := r.stack[len(r.stack)-1].blame
	if len(blame) == 0 {
		return false
	}
	r.stack = r.stack[:blame[len(blame)-1]]
	for _, level := range blame[:len(blame)-1] {
		r.stack[len(r.stack)-1].accuse(level)
	}
	return r.spend(len(blame))
}

func (r *retraction) undo(length int) {
	for _, node := range r.trail[length:] {
		r.image[node] = 0
	}
	r.trail = r.trail[:length]
}
