package graph

import (
	"cmp"
	"slices"

	"example.org/tql/timeline"
)

// times is a set of instants with no pointer in it. Most sets are one period, which it holds
// itself. If From is PosInf, it is empty or To is the set's number in a pool.
type times [1]timeline.Period

var (
	never  = times{{From: timeline.PosInf}}
	always = timeline.Set{timeline.Always()}
)

// A pool holds the sets of several periods. Each belongs to one times value.
type pool struct {
	sets pages[timeline.Set]
	free []uint32
}

func (t *times) pooled() bool { return t[0].From == timeline.PosInf && t[0].To != 0 }

// view returns the periods of t, which are good until t changes.
func (p *pool) view(t *times) timeline.Set {
	switch {
	case t[0].From != timeline.PosInf:
		return t[:]
	case t[0].To == 0:
		return nil
	}
	return p.sets.get(uint32(t[0].To))
}

// keep makes t the set, which it takes over if there are several periods.
func (p *pool) keep(t *times, set timeline.Set) {
	if len(set) > 1 {
		if !t.pooled() {
			*t = times{{From: timeline.PosInf, To: timeline.Instant(p.allocate())}}
		}
		*p.sets.at(uint32(t[0].To)) = set
		return
	}
	if t.pooled() {
		*p.sets.at(uint32(t[0].To)) = nil
		p.free = append(p.free, uint32(t[0].To))
	}
	if len(set) == 1 {
		t[0] = set[0]
	} else {
		*t = never
	}
}

func (p *pool) allocate() uint32 {
	if last := len(p.free) - 1; last >= 0 {
		number := p.free[last]
		p.free = p.free[:last]
		return number
	}
	return p.sets.add(nil)
}

// gather adds a period in constant amortised time, but leaves t out of order until it is tidied.
func (p *pool) gather(t *times, period timeline.Period) {
	periods := p.view(t)
	if len(periods) == 0 {
		t[0] = period
		return
	}
	if absorb(&periods[len(periods)-1], period) {
		return
	}
	if len(periods) == cap(periods) && len(periods) > 2 {
		periods = coalesce(periods)
		periods = slices.Grow(periods, len(periods))
	}
	p.keep(t, append(periods, period))
}

// absorb widens p to take in q if no instant lies between them, and reports whether it did.
func absorb(p *timeline.Period, q timeline.Period) bool {
	touches := q.From <= p.To.Add(1) && p.From <= q.To.Add(1)
	if touches {
		p.From, p.To = min(p.From, q.From), max(p.To, q.To)
	}
	return touches
}

// tidy makes what was gathered a proper set, and returns its view.
func (p *pool) tidy(t *times) timeline.Set {
	if t.pooled() {
		p.keep(t, coalesce(p.view(t)))
	}
	return p.view(t)
}

// unite adds a set to a tidy t. Time that comes after all the rest is added in place.
func (p *pool) unite(t *times, set timeline.Set) {
	old := p.view(t)
	inOrder := len(old) == 0 || old[len(old)-1].From <= set[0].From
	for _, period := range set {
		p.gather(t, period)
	}
	if !inOrder {
		p.tidy(t)
	}
}

// cut takes a period out of a tidy t, in place.
func (p *pool) cut(t *times, period timeline.Period) {
	set := p.view(t)
	first := len(set) - len(from(set, period.From))
	end := first
	for end < len(set) && set[end].From <= period.To {
		end++
	}
	left := appendWithout(nil, set[first:end], timeline.Set{period})
	if first == 0 && len(left) == 0 {
		p.keep(t, set[end:])
	} else {
		p.keep(t, slices.Replace(set, first, end, left...))
	}
}

// coalesce is timeline.NewSet in place, for periods that are not empty.
func coalesce(periods []timeline.Period) timeline.Set {
	slices.SortFunc(periods, func(a, b timeline.Period) int { return cmp.Compare(a.From, b.From) })
	n := 0
	for _, p := range periods {
		if n > 0 && p.From <= periods[n-1].To.Add(1) {
			periods[n-1].To = max(periods[n-1].To, p.To)
		} else {
			periods[n] = p
			n++
		}
	}
	return periods[:n]
}

// from returns the periods of s that do not end before t.
func from(s timeline.Set, t timeline.Instant) timeline.Set {
	low, high := 0, len(s)
	for low < high {
		if middle := (low + high) / 2; s[middle].To < t {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return s[low:]
}

func covers(s timeline.Set, p timeline.Period) bool {
	s = from(s, p.To)
	return len(s) > 0 && s[0].From <= p.From
}

// appendCommon appends the instants in both sets. Its time grows with the smaller set and the
// result, and only as the logarithm of the larger.
func appendCommon(result, a, b timeline.Set) timeline.Set {
	if len(a) > len(b) {
		a, b = b, a
	}
	for _, p := range a {
		b = from(b, p.From)
		for _, q := range b {
			if q.From > p.To {
				break
			}
			result = append(result, p.Intersect(q))
		}
	}
	return result
}

// appendWithout appends the instants of a that are not in b.
func appendWithout(result, a, b timeline.Set) timeline.Set {
next:
	for _, p := range a {
		b = from(b, p.From)
		for _, q := range b {
			if q.From > p.To {
				break
			}
			if q.From > p.From {
				result = append(result, timeline.Period{From: p.From, To: q.From - 1})
			}
			if q.To >= p.To {
				continue next
			}
			p.From = q.To + 1
		}
		result = append(result, p)
	}
	return result
}
