package eval

import (
	"cmp"
	"math"
	"slices"

	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/xsd"
)

// selection returns the projected solutions of a query or subquery.
func (e *run) selection(s *algebra.Selection) stream {
	return e.modify(func(yield func(row) bool) {
		e.join([]row{e.origin(s)}, s.Where, nil, func(_ int, solution row) bool { return yield(solution) })
	}, s)
}

// modify does to the solutions of its pattern all that a selection does.
func (e *run) modify(out stream, s *algebra.Selection) stream {
	if s.Grouped {
		out = e.aggregate(out, s)
	}
	out = e.filter(out, s.Having)
	if s.Values != nil {
		out = e.innerJoin(out, s.Values, nil)
	}
	out = e.extend(out, s.Bindings)
	if len(s.Order) > 0 {
		out = e.sorted(out, s)
	}
	return func(yield func(row) bool) {
		if s.Limit == 0 {
			return
		}
		var key []byte
		seen, skip, left := keySet{}, s.Offset, s.Limit
		for r := range out {
			if s.Distinct {
				if key = r.appendKey(key[:0], s.Projection); !seen.add(key) {
					continue
				}
				if !e.hold() {
					return
				}
			}
			if skip > 0 {
				skip--
				continue
			}
			projected := r.project(s.Projection)
			projected.trail = r.trail
			if left--; !yield(projected) || left == 0 {
				return
			}
		}
	}
}

// sorted orders rows, and keeps ties as they came. Under a LIMIT it holds only the best so far.
func (e *run) sorted(in stream, s *algebra.Selection) stream {
	type keyed struct {
		row
		keys    []xsd.Key
		arrival int
	}
	compare := func(a, b keyed) int {
		for i, o := range s.Order {
			if c := a.keys[i].Compare(b.keys[i]); c != 0 && o.Descending {
				return -c
			} else if c != 0 {
				return c
			}
		}
		return cmp.Compare(a.arrival, b.arrival)
	}
	enough := math.MaxInt32
	if s.Limit != algebra.NoLimit && !s.Distinct && max(s.Limit, s.Offset) < math.MaxInt32/2 {
		enough = int(s.Offset + s.Limit)
	}
	return func(yield func(row) bool) {
		var all []keyed
		arrivals := 0
		for r := range e.decide(in, s.OrderKeys()) {
			keys := make([]xsd.Key, len(s.Order))
			for i, o := range s.Order {
				if t, ok := e.value(o.Expr, r); ok {
					keys[i] = xsd.KeyOf(t)
				}
			}
			if arrivals++; arrivals <= enough && !e.hold() {
				return
			}
			if all = append(all, keyed{r, keys, arrivals}); len(all)/2 > enough {
				slices.SortFunc(all, compare)
				all = all[:enough]
			}
		}
		if !e.alive() {
			return
		}
		slices.SortFunc(all, compare)
		slices.Values(all)(func(k keyed) bool { return yield(k.row) })
	}
}
