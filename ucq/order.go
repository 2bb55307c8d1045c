package ucq

import (
	"math"
	"slices"

	"example.org/tql/timeline"
)

// A Point is a time variable of an Order.
type Point int32

// Origin is the point that is the instant 0, so that a bound by a constant is a difference too.
const Origin Point = 0

const unconstrained = math.MinInt64

// An Order is a satisfiable conjunction of constraints a + k ≤ b, kept closed under transitivity.
// Closure makes it exact to drop a point, which is Lemma 1 of the paper without its orderings.
type Order struct {
	size int
	// gaps[a*size+b] is the greatest k for which a + k ≤ b follows.
	gaps []int64
}

// NewOrder returns the order on size points, Origin among them, with no constraints.
func NewOrder(size int) Order {
	o := Order{size, make([]int64, size*size)}
	for i := range o.gaps {
		if i%(size+1) != 0 {
			o.gaps[i] = unconstrained
		}
	}
	return o
}

// Size returns the number of points.
func (o Order) Size() int { return o.size }

// Gap returns the greatest k for which a + k ≤ b follows, if there is one.
func (o Order) Gap(a, b Point) (k int64, constrained bool) {
	k = o.gaps[int(a)*o.size+int(b)]
	return k, k != unconstrained
}

// Link is Gap, less the constraints that follow from the two points' Bounds alone.
func (o Order) Link(a, b Point) (k int64, linked bool) {
	k, constrained := o.Gap(a, b)
	down, _ := o.Gap(a, Origin)
	up, _ := o.Gap(Origin, b)
	return k, constrained && k > sum(down, up)
}

// Bounds returns the instants that a point may be.
func (o Order) Bounds(a Point) timeline.Period {
	bounds := timeline.Always()
	if k, constrained := o.Gap(Origin, a); constrained {
		bounds.From = timeline.Instant(k)
	}
	if k, constrained := o.Gap(a, Origin); constrained {
		bounds.To = timeline.Instant(-k)
	}
	return bounds
}

// Same reports whether two points must be the same instant.
func (o Order) Same(a, b Point) bool {
	return o.gaps[int(a)*o.size+int(b)] == 0 && o.gaps[int(b)*o.size+int(a)] == 0
}

// Grow returns a copy of o with more points, which are unconstrained. Add changes an order in
// place, so one that is shared must be grown first, if only by none.
func (o Order) Grow(more int) Order {
	grown := NewOrder(o.size + more)
	for a := range o.size {
		copy(grown.gaps[a*grown.size:], o.gaps[a*o.size:(a+1)*o.size])
	}
	return grown
}

// Add adds a + k ≤ b. If that cannot be satisfied it reports false and leaves o as it was.
func (o Order) Add(a Point, k int64, b Point) (satisfiable bool) {
	if back, _ := o.Gap(b, a); sum(back, k) > 0 {
		return false
	}
	if known, _ := o.Gap(a, b); known >= k {
		return true
	}
	after := o.gaps[int(b)*o.size:][:o.size]
	for i := range o.size {
		row := o.gaps[i*o.size:][:o.size]
		if toB := sum(row[a], k); toB > row[b] {
			for j, gap := range after {
				row[j] = max(row[j], sum(toB, gap))
			}
		}
	}
	return true
}

// Within adds that b − a lies in a period. After a false result o is only good for discarding.
func (o Order) Within(a, b Point, distance timeline.Period) (satisfiable bool) {
	return (!distance.From.Finite() || o.Add(a, int64(distance.From), b)) &&
		(!distance.To.Finite() || o.Add(b, -int64(distance.To), a))
}

// Project returns the order on the given points, numbered by their place. The first must be Origin.
func (o Order) Project(points []Point) Order {
	projected := Order{len(points), make([]int64, 0, len(points)*len(points))}
	for _, a := range points {
		for _, b := range points {
			projected.gaps = append(projected.gaps, o.gaps[int(a)*o.size+int(b)])
		}
	}
	return projected
}

// Equal reports whether two orders have the same points and constraints.
func (o Order) Equal(other Order) bool { return slices.Equal(o.gaps, other.gaps) }

// sum adds two gaps. The limits on instants and offsets keep every tight gap inside int64; only a
// slack or contradictory path can leave it, and saturating keeps it slack or contradictory.
func sum(a, b int64) int64 {
	switch s := a + b; {
	case a == unconstrained || b == unconstrained || a < 0 && b < 0 && s >= 0:
		return unconstrained
	case a > 0 && b > 0 && s < 0:
		return math.MaxInt64
	default:
		return s
	}
}

// A Difference is the constraint From + Gap ≤ To or, if Exact, From + Gap = To.
type Difference struct {
	From, To Point
	Gap      int64
	Exact    bool
}

// basis returns constraints from which all of o follows, none of which follows from the others.
func (o Order) basis() []Difference {
	var basis []Difference
	// Points at a fixed distance from each other are spoken for by the first of them.
	var leaders []Point
	for p := range Point(o.size) {
		i := slices.IndexFunc(leaders, func(leader Point) bool {
			there, _ := o.Gap(leader, p)
			back, _ := o.Gap(p, leader)
			return sum(there, back) == 0
		})
		if i < 0 {
			leaders = append(leaders, p)
			continue
		}
		k, _ := o.Gap(leaders[i], p)
		basis = append(basis, Difference{leaders[i], p, k, true})
	}
	for _, a := range leaders {
		for _, b := range leaders {
			k, constrained := o.Gap(a, b)
			if a != b && constrained && !slices.ContainsFunc(leaders, func(via Point) bool {
				first, _ := o.Gap(a, via)
				second, _ := o.Gap(via, b)
				return via != a && via != b && sum(first, second) == k
			}) {
				basis = append(basis, Difference{From: a, To: b, Gap: k})
			}
		}
	}
	return basis
}
