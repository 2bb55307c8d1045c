package graph

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"sync"

	"example.org/tql/backend/internal/logic"
)

// sortedRows yields the rows in the order of their terms. It ranks the terms first, so that the far
// more numerous rows are dealt out by subject, and compared as numbers.
func (g *Graph) sortedRows() iter.Seq[*row] {
	type ranked struct {
		key uint64
		row uint32
	}
	return func(yield func(*row) bool) {
		ranks := g.terms.ranks()
		// ends has where each subject's rows start and, once they are dealt out, where they end.
		ends := make([]uint32, len(ranks)+1)
		for n := range g.rows.last {
			ends[ranks[g.rows.at(n + 1).triple[0]]+1]++
		}
		for i := range len(ranks) {
			ends[i+1] += ends[i]
		}
		rows := make([]uint32, g.rows.last)
		for n := range g.rows.last {
			end := &ends[ranks[g.rows.at(n + 1).triple[0]]]
			rows[*end] = n + 1
			*end++
		}
		var subject []ranked
		start := uint32(0)
		for _, end := range ends {
			subject = subject[:0]
			for _, n := range rows[start:end] {
				t := &g.rows.at(n).triple
				subject = append(subject, ranked{uint64(ranks[t[1]])<<32 | uint64(ranks[t[2]]), n})
			}
			slices.SortFunc(subject, func(a, b ranked) int { return cmp.Compare(a.key, b.key) })
			for _, r := range subject {
				if !yield(g.rows.at(r.row)) {
					return
				}
			}
			start = end
		}
	}
}

// ranks returns the place of each term in the order of their spelling. It sorts two halves at once.
func (d *dictionary) ranks() []uint32 {
	ids := make([]uint32, d.next-1)
	for i := range ids {
		ids[i] = uint32(i + 1)
	}
	compare := func(a, b uint32) int {
		x, y := d.entries.get(a), d.entries.get(b)
		if x.form == y.form {
			return strings.Compare(x.text, y.text)
		}
		return logic.CompareTerms(x.term(), y.term())
	}
	low, high := ids[:len(ids)/2], ids[len(ids)/2:]
	var other sync.WaitGroup
	other.Go(func() { slices.SortFunc(low, compare) })
	slices.SortFunc(high, compare)
	other.Wait()
	ranks := make([]uint32, d.next)
	for rank := range uint32(len(ids)) {
		if len(low) == 0 || len(high) > 0 && compare(high[0], low[0]) < 0 {
			low, high = high, low
		}
		ranks[low[0]], low = rank, low[1:]
	}
	return ranks
}
