package entail

import (
	"cmp"
	"slices"
	"sort"

	"example.org/tql/backend/internal/network"
	"example.org/tql/timeline"
)

// A slicing cuts time into slices, and numbers them so that the rule engine can take them for instants.
// A slice is a label, or the interval between two labels that are known to be in order with none known
// to be between. Every interval of labels is a chain of slices, so these are all that Definition 5 needs.
// No slice is empty, so what holds in one holds at some time.
type slicing struct {
	order
	// spine has the labels that are in a known order, from −∞ to +∞. Slice 2i is spine[i], and
	// slice 2i + 1 reaches to the next.
	spine []network.Point
	// loose has the slices that the other labels make. They are numbered after the spine's.
	loose []interval
}

// An order compares labels by what is known of them.
type order struct {
	known  network.Knowledge
	domain network.Domain
}

func (o order) notAfter(a, b network.Point) bool {
	return o.known.Implies(network.NotAfter(a, b, network.Distance{}))
}

func (o order) contains(outer, inner interval) bool {
	return o.notAfter(outer.from, inner.from) && o.notAfter(inner.to, outer.to)
}

// continues reports whether b is known to start before a gap opens after a.
func (o order) continues(a, b interval) bool {
	return o.known.Implies(network.NotAfter(b.from, a.to, o.domain.Reach()))
}

// labelsOf returns the constants of some statements in order, with both unbounded ends, and their unknown instants.
func labelsOf(statements []statement, more ...network.Point) (constants, unknowns []network.Point) {
	all := map[network.Point]bool{{At: timeline.NegInf}: true, {At: timeline.PosInf}: true}
	for _, s := range statements {
		all[s.when.from], all[s.when.to] = true, true
	}
	for _, p := range more {
		all[p] = true
	}
	for p := range all {
		if p.Unknown == 0 {
			constants = append(constants, p)
		} else {
			unknowns = append(unknowns, p)
		}
	}
	slices.SortFunc(constants, func(a, b network.Point) int { return cmp.Compare(a.At, b.At) })
	slices.SortFunc(unknowns, func(a, b network.Point) int { return a.Unknown - b.Unknown })
	return constants, unknowns
}

// newSlicing also cuts at some more constants, where that saves a slice for each two unknown instants around one.
func newSlicing(b *budget, o order, statements []statement, more []network.Point) (*slicing, error) {
	constants, unknowns := labelsOf(statements, more...)
	s := &slicing{order: o, spine: constants}
	if v, total := o.known.(network.Instance); total {
		s.spine = append(s.spine, unknowns...)
		slices.SortStableFunc(s.spine, func(a, b network.Point) int { return v.Value(a).Compare(v.Value(b)) })
		s.spine = slices.CompactFunc(s.spine, func(a, b network.Point) bool { return v.Value(a) == v.Value(b) })
		return s, nil
	}
	return s, s.addLoose(b, s.inOrder(unknowns))
}

// floor returns the place of the last label in the spine that is known not to be after p.
func (s *slicing) floor(p network.Point) int {
	return sort.Search(len(s.spine), func(i int) bool { return !s.notAfter(s.spine[i], p) }) - 1
}

// ceiling returns the place of the first that is known not to be before p.
func (s *slicing) ceiling(p network.Point) int {
	return sort.Search(len(s.spine), func(i int) bool { return s.notAfter(p, s.spine[i]) })
}

// inOrder returns the unknown instants, each after those known to be before it, less any that equal
// an earlier one or a constant.
func (s *slicing) inOrder(unknowns []network.Point) (distinct []network.Point) {
	rank := map[network.Point][2]int{}
	for _, p := range unknowns {
		earlier, repeated := 0, s.floor(p) == s.ceiling(p)
		for _, q := range unknowns {
			if s.notAfter(q, p) {
				earlier++
				repeated = repeated || q.Unknown < p.Unknown && s.notAfter(p, q)
			}
		}
		if !repeated {
			distinct, rank[p] = append(distinct, p), [2]int{s.floor(p), earlier}
		}
	}
	slices.SortStableFunc(distinct, func(a, b network.Point) int {
		return cmp.Or(rank[a][0]-rank[b][0], rank[a][1]-rank[b][1])
	})
	return distinct
}

// addLoose adds the slices of unknown instants that are in order. Those of a chain get consecutive
// numbers, so that an interval along it is one period to the engine.
func (s *slicing) addLoose(b *budget, unknowns []network.Point) error {
	for i, p := range unknowns {
		floor, ceiling := s.spine[s.floor(p)], s.spine[s.ceiling(p)]
		if !slices.ContainsFunc(unknowns[:i], func(q network.Point) bool { return s.contains(interval{floor, p}, interval{q, q}) }) {
			s.loose = append(s.loose, interval{floor, p})
		}
		s.loose = append(s.loose, interval{p, p})
		var next []network.Point
		for _, q := range unknowns[i+1:] {
			if s.notAfter(p, q) && !s.notAfter(ceiling, q) && !slices.ContainsFunc(next, func(r network.Point) bool { return s.notAfter(r, q) }) {
				next = append(next, q)
			}
		}
		if !slices.ContainsFunc(next, func(q network.Point) bool { return s.notAfter(q, ceiling) }) {
			next = append(next, ceiling)
		}
		for _, q := range next {
			s.loose = append(s.loose, interval{p, q})
		}
		if err := b.spend(len(next) * len(unknowns) / comparisonsInStep); err != nil {
			return err
		}
	}
	return nil
}

func (s *slicing) firstLoose() timeline.Instant { return timeline.Instant(2*len(s.spine) - 1) }

// within returns the slices that are known to lie in an interval.
func (s *slicing) within(i interval) timeline.Set {
	if i.from.At == timeline.NegInf && i.to.At == timeline.PosInf {
		return timeline.Set{timeline.Always()}
	}
	periods := []timeline.Period{{From: timeline.Instant(2 * s.ceiling(i.from)), To: timeline.Instant(2 * s.floor(i.to))}}
	for n, slice := range s.loose {
		if s.contains(i, slice) {
			periods = append(periods, timeline.At(s.firstLoose()+timeline.Instant(n)))
		}
	}
	return timeline.NewSet(periods...)
}

// covers returns the greatest intervals that some slices are known to fill: condition 2 of Definition 5.
// The ends of one need not be known to be in order.
func (s *slicing) covers(b *budget, numbers timeline.Set) ([]interval, error) {
	last := s.firstLoose() - 1
	if numbers.Covers(timeline.Period{From: 0, To: last}) {
		return []interval{{s.spine[0], s.spine[len(s.spine)-1]}}, nil
	}
	var pieces []interval
	extend := func(next interval) {
		if n := len(pieces) - 1; n >= 0 && s.continues(pieces[n], next) && s.contains(interval{pieces[n].from, next.to}, interval{next.from, pieces[n].to}) {
			pieces[n].to = next.to
		} else {
			pieces = append(pieces, next)
		}
	}
	onSpine := true
	for _, p := range numbers {
		// Rules keep a run of slices closed, since a label has all that the slices beside it have.
		if p.From <= last {
			extend(interval{s.spine[p.From/2], s.spine[min(p.To, last)/2]})
		}
		for n := max(p.From, last+1); n <= p.To; n++ {
			onSpine = false
			extend(s.loose[n-last-1])
		}
	}
	if onSpine {
		return pieces, nil
	}
	pieces, err := s.greatest(b, pieces)
	if err != nil {
		return nil, err
	}
	return s.chains(b, pieces)
}

// chains joins pieces that leave no gap, in every way.
func (s *slicing) chains(b *budget, pieces []interval) (joined []interval, err error) {
	next := make([][]int, len(pieces))
	for i, p := range pieces {
		for j, q := range pieces {
			if s.continues(p, q) {
				next[i] = append(next[i], j)
			}
		}
	}
	for i, first := range pieces {
		seen, reached, looked := make([]bool, len(pieces)), []int{i}, 0
		seen[i] = true
		var spans []interval
		for n := 0; n < len(reached); n++ {
			spans, looked = append(spans, interval{first.from, pieces[reached[n]].to}), looked+len(next[reached[n]])
			for _, j := range next[reached[n]] {
				if !seen[j] {
					seen[j], reached = true, append(reached, j)
				}
			}
		}
		spans, err := s.greatest(b, spans)
		if err = cmp.Or(err, b.spend(looked/comparisonsInStep/comparisonsInStep)); err != nil {
			return nil, err
		}
		joined = append(joined, spans...)
	}
	return s.greatest(b, joined)
}

// greatest drops each interval that is known to lie in another.
func (o order) greatest(b *budget, intervals []interval) (kept []interval, err error) {
	for _, i := range intervals {
		if err := b.spend(len(kept) / comparisonsInStep); err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(kept, func(k interval) bool { return o.contains(k, i) }) {
			kept = append(slices.DeleteFunc(kept, func(k interval) bool { return o.contains(i, k) }), i)
		}
	}
	return kept, nil
}
