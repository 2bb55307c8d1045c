package core

import (
	"cmp"
	"math/bits"
	"slices"

	"example.org/tql/backend/graph"
	"example.org/tql/timeline"
)

// A mask has a bit for each place of a triple that is known.
type mask uint8

func maskOf(pattern graph.Triple) (m mask) {
	for i, id := range pattern {
		if id != 0 {
			m |= 1 << i
		}
	}
	return m
}

func (m mask) apply(t graph.Triple) graph.Triple {
	for i := range t {
		if m&(1<<i) == 0 {
			t[i] = 0
		}
	}
	return t
}

// An index finds the facts that agree with a pattern and last long enough. It looks at time so that
// many nodes which differ only in their periods are not compared in pairs.
type index struct {
	facts []fact
	// order has the facts of each pattern together, by their first instant, and place is its inverse.
	order, place []int32
	spans        map[graph.Triple]span
	// latest is a binary tree over order, of the last instant of any fact below that is not removed.
	latest []timeline.Instant
}

// A span is the places from start up to end.
type span struct{ start, end int32 }

func (s span) size() int { return int(s.end - s.start) }

func newIndex(facts []fact, removed []bool, m mask) *index {
	leaves := 1 << bits.Len(uint(len(facts)))
	x := &index{facts: facts, place: make([]int32, len(facts)), spans: map[graph.Triple]span{}, latest: slices.Repeat([]timeline.Instant{timeline.NegInf}, 2*leaves)}
	for n := range facts {
		if !removed[n] {
			x.order = append(x.order, int32(n))
		}
	}
	slices.SortFunc(x.order, func(a, b int32) int {
		s, t := m.apply(facts[a].triple), m.apply(facts[b].triple)
		if s != t {
			return slices.Compare(s[:], t[:])
		}
		return cmp.Or(cmp.Compare(facts[a].when[0].From, facts[b].when[0].From), cmp.Compare(a, b))
	})
	var last graph.Triple
	var start int32
	for i, n := range x.order {
		f := facts[n]
		if key := m.apply(f.triple); key != last {
			last, start = key, int32(i)
		}
		x.spans[last] = span{start, int32(i + 1)}
		x.place[n], x.latest[leaves+i] = int32(i), f.when[len(f.when)-1].To
	}
	for i := leaves - 1; i > 0; i-- {
		x.latest[i] = max(x.latest[2*i], x.latest[2*i+1])
	}
	return x
}

func (x *index) remove(n int32) {
	i := len(x.latest)/2 + int(x.place[n])
	for x.latest[i] = timeline.NegInf; i > 1; i /= 2 {
		x.latest[i/2] = max(x.latest[i], x.latest[i^1])
	}
}

// next takes from a span the first fact that starts no later than when, and ends no earlier.
func (x *index) next(s *span, when timeline.Set) (n int32, found bool) {
	if s.size() <= 0 {
		return 0, false
	}
	leaves, end := len(x.latest)/2, when[len(when)-1].To
	i := leaves + int(s.start)
	for x.latest[i] < end {
		// Go to the largest subtree that starts just after this one.
		i++
		if i >>= bits.TrailingZeros(uint(i)); i == 1 {
			return 0, false
		}
	}
	for i < leaves {
		if i *= 2; x.latest[i] < end {
			i++
		}
	}
	if i -= leaves; i >= int(s.end) || x.facts[x.order[i]].when[0].From > when[0].From {
		return 0, false
	}
	s.start = int32(i + 1)
	return x.order[i], true
}
