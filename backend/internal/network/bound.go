// Package network reasons about constraints between unknown instants, in discrete or dense time.
//
// Every constraint but != is a Bound on the distance between two instants. A Network is a conjunction
// of bounds, closed under addition along paths: Hurtado and Vaisman's inequality graph, with distances,
// since in discrete time it matters whether two instants are neighbours. A Clause is a disjunction of
// bounds, and Solve looks for an Instance of a network that meets some clauses.
package network

import (
	"cmp"
	"math"

	"example.org/tql/timeline"
)

// A Distance is Whole + Tiny·ε, for an ε above zero and below every real gap. Only dense time has
// an ε, which turns x < y into x − y ≤ −ε.
type Distance struct{ Whole, Tiny int64 }

// Unbounded is more than any distance.
var Unbounded = Distance{Whole: math.MaxInt64}

// Compare orders distances.
func (d Distance) Compare(e Distance) int {
	return cmp.Or(cmp.Compare(d.Whole, e.Whole), cmp.Compare(d.Tiny, e.Tiny))
}

func (d Distance) less(e Distance) bool {
	return d.Whole < e.Whole || d.Whole == e.Whole && d.Tiny < e.Tiny
}

// Plus saturates. No two instants are far enough apart to overflow, so a sum that does is either
// on no shortest path, or part of a contradiction anyway.
func (d Distance) Plus(e Distance) Distance {
	switch {
	case d == Unbounded || e == Unbounded || e.Whole > 0 && d.Whole >= math.MaxInt64-e.Whole:
		return Unbounded
	case e.Whole < 0 && d.Whole < -math.MaxInt64-e.Whole:
		return Distance{Whole: -math.MaxInt64}
	}
	return Distance{d.Whole + e.Whole, d.Tiny + e.Tiny}
}

// Minus returns d − e, for a finite e.
func (d Distance) Minus(e Distance) Distance { return d.Plus(Distance{-e.Whole, -e.Tiny}) }

// A Point is a label with its unknown instant numbered, from 1. If Unknown is 0 it is the constant At.
type Point struct {
	Unknown int
	At      timeline.Instant
}

// A Bound says that Left − Right ≤ Max. They are unknown instants, or 0 for the instant zero.
// Max.Tiny is 0 or −1.
type Bound struct {
	Left, Right int
	Max         Distance
}

// NotAfter returns the bound a ≤ b + slack. One between constants is just true or false.
func NotAfter(a, b Point, slack Distance) Bound {
	switch {
	case a.At.Finite() && b.At.Finite():
		limit := Distance{Whole: int64(b.At - a.At)}.Plus(slack)
		limit.Tiny = max(limit.Tiny, -1)
		return Bound{a.Unknown, b.Unknown, limit}
	case a.At < b.At || a.At == b.At && !slack.less(Distance{}):
		return Bound{}
	}
	return Bound{Max: Distance{Whole: -1}}
}

// A Domain is a kind of time.
type Domain bool

// The domains.
const (
	Discrete Domain = false
	Dense    Domain = true
)

// Step returns the least distance between two different instants.
func (t Domain) Step() Distance {
	if t == Dense {
		return Distance{Tiny: 1}
	}
	return Distance{Whole: 1}
}

// Reach returns how long after the end of one period another may start, and leave no gap.
func (t Domain) Reach() Distance {
	if t == Dense {
		return Distance{}
	}
	return t.Step()
}

// Before returns the bound a < b.
func (t Domain) Before(a, b Point) Bound { return NotAfter(a, b, Distance{}.Minus(t.Step())) }

// Not returns the bound that holds just when b does not.
func (t Domain) Not(b Bound) Bound {
	return Bound{b.Right, b.Left, Distance{}.Minus(b.Max).Minus(t.Step())}
}

// A Clause holds if one of its bounds does.
type Clause []Bound

// Compare returns the clauses that together say how a compares with b.
func (t Domain) Compare(a Point, comparison timeline.Comparison, b Point) []Clause {
	switch comparison {
	case timeline.Before:
		return []Clause{{t.Before(a, b)}}
	case timeline.After:
		return []Clause{{t.Before(b, a)}}
	case timeline.NotAfter:
		return []Clause{{NotAfter(a, b, Distance{})}}
	case timeline.NotBefore:
		return []Clause{{NotAfter(b, a, Distance{})}}
	case timeline.Same:
		return []Clause{{NotAfter(a, b, Distance{})}, {NotAfter(b, a, Distance{})}}
	}
	return []Clause{{t.Before(a, b), t.Before(b, a)}}
}

// Knowledge is what is known of some unknown instants.
type Knowledge interface {
	// Implies reports whether a bound is certain.
	Implies(Bound) bool
}
