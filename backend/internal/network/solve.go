package network

import (
	"maps"
	"slices"
)

// An Instance has the distance of each unknown instant from zero, which comes first.
type Instance []Distance

// Implies reports whether b holds.
func (v Instance) Implies(b Bound) bool { return !v.Room(b).less(Distance{}) }

// Room returns by how much b holds.
func (v Instance) Room(b Bound) Distance { return b.Max.Minus(v[b.Left].Minus(v[b.Right])) }

// Meets reports whether c holds.
func (v Instance) Meets(c Clause) bool { return slices.ContainsFunc(c, v.Implies) }

// Value returns the distance of p from zero. Unbounded ends are beyond every other.
func (v Instance) Value(p Point) Distance {
	if p.Unknown == 0 {
		return Distance{Whole: int64(p.At)}
	}
	return v[p.Unknown]
}

// A Lean says towards which end of its range an Instance puts each unknown instant.
type Lean int

// The leans. Apart keeps clear of the bounds where it can, since instants that coincide only add overlaps.
const (
	Apart Lean = iota
	Early
	Late
)

// Instance returns an instance of n. A network has all that it implies, so no choice is ever taken back.
func (n *Network) Instance(lean Lean) Instance {
	v := make(Instance, n.size)
	for i := 1; i < n.size; i++ {
		// below is the bound on −i.
		below, above := Unbounded, Unbounded
		for j := range i {
			if d := n.most[j*n.size+i].Minus(v[j]); d.less(below) {
				below = d
			}
			if d := n.most[i*n.size+j].Plus(v[j]); d.less(above) {
				above = d
			}
		}
		v[i] = n.choose(below, above, lean)
	}
	if n.rows == nil {
		return v
	}
	spread := make(Instance, slices.Max(slices.Collect(maps.Keys(n.rows)))+1)
	for unknown, row := range n.rows {
		spread[unknown] = v[row]
	}
	return spread
}

func (n *Network) choose(below, above Distance, lean Lean) Distance {
	var margin Distance
	if lean == Apart {
		margin = n.domain.Step()
	}
	switch {
	case below == Unbounded && above == Unbounded:
		return Distance{}
	case below == Unbounded || lean == Late && above != Unbounded:
		return above.Minus(margin)
	case above.Plus(below).less(margin):
		return above
	}
	return margin.Minus(below)
}

// A Solver searches the instances of a network.
type Solver struct {
	Network *Network
	// Clauses must hold. Judge's are added to them.
	Clauses []Clause
	// Lean is for the instances that are tried.
	Lean Lean
	// Spend is told of the work as it is done, and its error ends the search.
	Spend func(steps int) error
	// Judge, unless nil, is shown each instance that meets the clauses. To reject it, it returns a
	// clause that the instance does not meet. That clause may be empty.
	Judge func(Instance) (rejection Clause, accepted bool, err error)
}

// Solve returns an instance that meets the clauses and that Judge accepts, or nil if there is none.
// It splits only on a clause that an instance has failed, and leaves the network as it was.
func (s *Solver) Solve() (Instance, error) {
	n := s.Network
	const cellsInStep = 8
	if err := s.Spend(1 + len(s.Clauses) + len(n.most)/cellsInStep); err != nil {
		return nil, err
	}
	v := n.Instance(s.Lean)
	split, failed := s.narrowestFailed(v)
	if !failed {
		if s.Judge == nil {
			return v, nil
		}
		rejection, accepted, err := s.Judge(v)
		if accepted || err != nil {
			return v, err
		}
		split, s.Clauses = rejection, append(slices.Clip(s.Clauses), rejection)
	}
	defer n.Mark()()
	for _, b := range split {
		if v, err := s.solveWith(b); v != nil || err != nil {
			return v, err
		}
		if !n.Add(n.domain.Not(b)) {
			break
		}
	}
	return nil, nil
}

func (s *Solver) solveWith(b Bound) (Instance, error) {
	defer s.Network.Mark()()
	if !s.Network.Add(b) {
		return nil, nil
	}
	return s.Solve()
}

func (s *Solver) narrowestFailed(v Instance) (narrowest Clause, failed bool) {
	for _, c := range s.Clauses {
		if !v.Meets(c) {
			if allowed := s.Network.allowed(c); !failed || len(allowed) < len(narrowest) {
				narrowest, failed = allowed, true
			}
		}
	}
	return narrowest, failed
}
