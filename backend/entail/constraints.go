package entail

import (
	"slices"

	"example.org/tql/backend/internal/network"
	"example.org/tql/internal/diag"
	"example.org/tql/timeline"
)

// An interval is a timeline.Interval with its unknown instants numbered.
type interval struct{ from, to network.Point }

// A system is unknown instants with their constraints.
type system struct {
	domain network.Domain
	// names has the name of each unknown instant, from 1.
	names   []string
	numbers map[string]int
	// written has each constraint once, those that intervals imply included.
	written []timeline.Constraint
	seen    map[timeline.Constraint]bool

	// The network and the open clauses together are the constraints, once they are settled.
	network *network.Network
	open    []network.Clause
}

func newSystem(domain network.Domain) *system {
	return &system{domain: domain, names: []string{""}, numbers: map[string]int{"": 0}, seen: map[timeline.Constraint]bool{}}
}

func (s *system) unknowns() int { return len(s.names) - 1 }

func (s *system) point(l timeline.Label) network.Point {
	if l.Unknown == "" {
		return network.Point{At: l.At}
	}
	if s.numbers[l.Unknown] == 0 {
		s.numbers[l.Unknown], s.names = len(s.names), append(s.names, l.Unknown)
	}
	return network.Point{Unknown: s.numbers[l.Unknown]}
}

func (s *system) label(p network.Point) timeline.Label {
	return timeline.Label{Unknown: s.names[p.Unknown], At: p.At}
}

func (s *system) labels(i interval) timeline.Interval {
	return timeline.Interval{From: s.label(i.from), To: s.label(i.to)}
}

// interval numbers the ends of i, and requires that they are in order.
func (s *system) interval(i timeline.Interval) interval {
	if _, known := i.Known(); !known && i.From != i.To {
		s.require(timeline.Constraint{Left: i.From, Comparison: timeline.NotAfter, Right: i.To})
	}
	return interval{s.point(i.From), s.point(i.To)}
}

func (s *system) require(c timeline.Constraint) {
	if !s.seen[c] {
		s.point(c.Left)
		s.point(c.Right)
		s.seen[c], s.written = true, append(s.written, c)
	}
}

func (s *system) clauses(constraints ...timeline.Constraint) (all []network.Clause) {
	for _, c := range constraints {
		all = append(all, s.domain.Compare(s.point(c.Left), c.Comparison, s.point(c.Right))...)
	}
	return all
}

// settle builds the network. If the constraints cannot hold, it returns some that contradict each other.
func (s *system) settle(b *budget) (conflict []timeline.Constraint, err error) {
	if s.unknowns() > maxUnknown {
		return nil, diag.Limitf(diag.Place{}, "there are %d unknown instants, and the limit is %d", s.unknowns(), maxUnknown)
	}
	var bounds []network.Bound
	var sources []timeline.Constraint
	for _, c := range s.written {
		for _, clause := range s.clauses(c) {
			if len(clause) > 1 {
				s.open = append(s.open, clause)
			} else {
				bounds, sources = append(bounds, clause[0]), append(sources, c)
			}
		}
	}
	s.network = network.New(s.domain, s.unknowns())
	if cycle := s.network.Cycle(bounds); cycle != nil {
		for _, i := range cycle {
			conflict = append(conflict, sources[i])
		}
		return conflict, nil
	}
	var possible bool
	if s.open, possible = s.network.Require(s.open); possible && len(s.open) > 0 {
		possible, err = s.allows(b)
	}
	if possible || err != nil {
		return nil, err
	}
	// A != takes part, so the conflict is no plain cycle.
	conflict, err = fewest(s.written, func(some []timeline.Constraint) (bool, error) {
		solver := network.Solver{Network: network.New(s.domain, s.unknowns()), Spend: b.spend}
		if solver.Clauses, possible = solver.Network.Require(s.clauses(some...)); !possible {
			return true, b.spend(len(some) * s.unknowns())
		}
		instance, err := solver.Solve()
		return instance == nil, err
	})
	slices.Reverse(conflict)
	return conflict, err
}

func (s *system) solver(b *budget, more ...network.Clause) *network.Solver {
	return &network.Solver{Network: s.network, Clauses: slices.Concat(s.open, more), Spend: b.spend}
}

// allows reports whether some instance meets the constraints and more clauses.
func (s *system) allows(b *budget, more ...network.Clause) (bool, error) {
	instance, err := s.solver(b, more...).Solve()
	return instance != nil, err
}
