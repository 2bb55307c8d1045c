package eval

import (
	"encoding/binary"
	"slices"

	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// maxSubstitutions is the most sets of values for which a block is read once each, rather than once in all.
const maxSubstitutions = 32

// A blockJoin joins rows with a block.
type blockJoin struct {
	*run
	block *algebra.Block
	rows  []row
	// constants is the block's span, unbounded where it has a variable.
	constants timeline.Period
	// windows has the span in each row. It is nil unless the block tests a time variable.
	windows []timeline.Period
	emit    pairs
}

func (e *run) joinBlock(rows []row, b *algebra.Block, emit pairs) bool {
	j := &blockJoin{run: e, block: b, rows: rows}
	j.constants, _ = b.Span.In(e.unit)
	members := upTo(len(rows))
	if len(b.Scope().Unsafe) > 0 {
		j.windows = make([]timeline.Period, len(rows))
		members = slices.DeleteFunc(members, func(i int) bool {
			var ok bool
			j.windows[i], ok = e.window(b.Span, rows[i])
			return !ok
		})
	}
	// Reaching the block's own limit ends the reading, but not what the caller does next.
	more, left := true, b.Demand.Limit
	j.emit = func(i int, solution row) bool {
		if e.traced {
			solution.trail = &trail{block: b, values: rows[i].merge(solution)}
		}
		more, left = emit(i, solution), left-1
		return more && left != 0
	}
	for _, batch := range j.batches(members) {
		if !j.join(batch) {
			break
		}
	}
	return more && e.alive()
}

// A batch is rows that one scan serves, and the values that they all have.
type batch struct {
	members []int
	given   row
}

// batches substitutes the values of the rows if they are few, and otherwise makes one batch of all.
func (j *blockJoin) batches(members []int) []batch {
	if len(members) == 0 {
		return nil
	}
	// A variable that some row leaves unbound would have the whole block read anyway.
	shared := slices.DeleteFunc(j.block.Demand.Read.Without(j.block.Span.Vars()), func(v algebra.Var) bool {
		return slices.ContainsFunc(members, func(i int) bool { return j.rows[i].terms[v] == nil })
	})
	var key []byte
	seen := keySet{}
	for _, i := range members {
		if key = j.rows[i].appendKey(key[:0], shared); seen.add(key) && len(seen) > maxSubstitutions {
			return []batch{{members, j.emptyRow()}}
		}
	}
	var batches []batch
	for _, same := range partition(members, func(key []byte, i int) []byte { return j.rows[i].appendKey(key, shared) }) {
		batches = append(batches, batch{same, j.rows[same[0]].project(shared)})
	}
	return batches
}

func (j *blockJoin) join(b batch) bool {
	s := newScan(j.block, b.given, j.relevant(b.members))
	x := newIndex(j.rows, b.members, nil, j.block.Demand.Read)
	switch j.block.Operator {
	case algebra.MaxInt:
		return j.read(s, func(binding []rdf.Term, period timeline.Period) bool {
			return j.bindTimes(x, s.solution(binding), period)
		})
	case algebra.MinTime, algebra.MaxTime:
		return j.extremes(s, x)
	}
	return j.test(s, x)
}

// relevant returns a period that every maximal period of use to the rows overlaps.
func (j *blockJoin) relevant(members []int) timeline.Period {
	if j.windows == nil {
		return reach(j.block.Operator, j.constants)
	}
	period := j.windows[members[0]]
	for _, i := range members {
		period = timeline.Period{From: min(period.From, j.windows[i].From), To: max(period.To, j.windows[i].To)}
	}
	return period
}

// reach returns the times that an operator has to look at, given the constants of its span.
func reach(op algebra.Operator, constants timeline.Period) timeline.Period {
	switch op {
	case algebra.MinTime:
		constants.From = timeline.NegInf
	case algebra.MaxTime:
		constants.To = timeline.PosInf
	}
	return constants
}

// bindTimes joins a solution whose span is exactly a period.
func (j *blockJoin) bindTimes(x *index, solution row, period timeline.Period) bool {
	agrees := func(t algebra.Time, constant, actual timeline.Instant) bool {
		if t.Constant != nil {
			return constant == actual
		}
		return solution.bind(t.Var, j.instant(actual))
	}
	span := j.block.Span
	if !agrees(span.From, j.constants.From, period.From) || !agrees(span.To, j.constants.To, period.To) || !j.passes(j.block.Demand.Filters, solution) {
		return true
	}
	return x.pair(solution, j.emit)
}

// A spelt is an instant with its literal.
type spelt struct {
	at   timeline.Instant
	term *rdf.Term
}

// instant returns the literal of an instant. Ends of periods recur, so the run keeps some literals,
// once it has made enough to pay for the table.
func (e *run) instant(t timeline.Instant) *rdf.Term {
	// A prime spreads the instants that are whole days or seconds in a finer unit.
	const slots = 2039
	if e.instants == nil {
		if e.instantsMade++; e.instantsMade < slots/8 {
			return new(xsd.Instant(t, e.unit))
		}
		e.instants = make([]spelt, slots)
	}
	slot := &e.instants[uint64(t)%slots]
	if slot.term == nil || slot.at != t {
		*slot = spelt{t, new(xsd.Instant(t, e.unit))}
	}
	return slot.term
}

// extremes joins each binding at its first or last instant, which an unbounded end is not. Periods come
// in any order, so it has to see them all first.
func (j *blockJoin) extremes(s *scan, x *index) bool {
	type extent struct {
		solution row
		hull     timeline.Period
	}
	var extents []extent
	var key []byte
	numbers := map[string]int{}
	complete := j.read(s, func(binding []rdf.Term, period timeline.Period) bool {
		key = appendBinding(key[:0], binding)
		if n, known := numbers[string(key)]; known {
			hull := &extents[n].hull
			hull.From, hull.To = min(hull.From, period.From), max(hull.To, period.To)
		} else {
			numbers[string(key)], extents = len(extents), append(extents, extent{s.solution(binding), period})
			return j.hold()
		}
		return true
	})
	return complete && !slices.ContainsFunc(extents, func(found extent) bool {
		t := found.hull.From
		if j.block.Operator == algebra.MaxTime {
			t = found.hull.To
		}
		return t.Finite() && !j.bindTimes(x, found.solution, timeline.At(t))
	})
}

// test joins under AT, DURING or OCCURS.
func (j *blockJoin) test(s *scan, x *index) bool {
	covering := j.block.Operator != algebra.Occurs
	var key []byte
	seen := keySet{}
	// suits reports whether a period that overlaps a window makes a new solution. A period that covers
	// the window is the only one to overlap it, so timeless data needs no memory.
	suits := func(window, period timeline.Period, binding []rdf.Term, owner int) bool {
		if covers := window.Intersect(period) == window; covers || covering {
			return covers
		}
		key = appendBinding(binary.AppendUvarint(key[:0], uint64(owner)), binding)
		return seen.add(key) && j.hold()
	}
	return j.read(s, func(binding []rdf.Term, period timeline.Period) bool {
		if j.windows == nil && !suits(j.constants, period, binding, 0) {
			return true
		}
		solution := s.solution(binding)
		if !j.passes(j.block.Demand.Filters, solution) {
			return true
		}
		if j.windows == nil {
			return x.pair(solution, j.emit)
		}
		return x.probe(solution, func(b *bucket) bool {
			if b.windows == nil {
				b.windows = newWindowTree(b.members, j.windows, covering)
			}
			return b.windows.find(period, func(i int) bool { return !suits(j.windows[i], period, binding, i) || j.emit(i, solution) })
		})
	})
}
