package entail

import (
	"context"
	"errors"
	"maps"
	"slices"

	"example.org/tql/backend/internal/network"
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Verdict says whether a premise entails a conclusion, and why.
type Verdict struct {
	Entailed bool
	// Proofs, for a yes, has cases for each part of the conclusion that needs them, after one case with no
	// conditions for all the other parts. Every instance of the premise is in a case of each.
	Proofs [][]Case

	// Conflict, for a no, has constraints of the conclusion that contradict each other.
	Conflict []timeline.Constraint
	// Failing, for any other no, has triples of the conclusion that no map puts in the closure together.
	Failing []Triple
	// Ground says that Failing is one ground triple, with an interval in which it fails: in dense time, between the ends.
	Ground bool
	// Ordering is an instance of the premise's unknown instants in which they fail.
	Ordering []timeline.Constraint
}

// A Triple is an RDF triple that holds throughout an interval.
type Triple struct {
	rdf.Triple
	When timeline.Interval
}

// A Case is a map that works wherever some conditions on the premise's unknown instants hold.
type Case struct {
	If []Condition
	// Images has triples of the conclusion, each with where it goes in the premise's closure. A ground triple
	// that needs no conditions is left out.
	Images []Image
}

// An Image is where a map takes a triple.
type Image struct{ Of, Is Triple }

// A Condition is a constraint whose right side has Offset units added.
type Condition struct {
	timeline.Constraint
	Offset int64
}

// Entails decides whether the premise entails a conclusion, whose unknown instants are its own.
func (p *Premise) Entails(ctx context.Context, conclusion Graph) (*Verdict, error) {
	d := p.newDecision(ctx)
	verdict := &Verdict{Entailed: true, Proofs: [][]Case{{{}}}}
	for _, part := range parts(conclusion, p.system.domain) {
		if conflict, err := part.system.settle(d.budget); conflict != nil || err != nil {
			return &Verdict{Conflict: conflict}, err
		}
		proofs, refutation, err := d.decide(part.goal, nil)
		if err != nil {
			return nil, err
		}
		if refutation != nil {
			return d.refute(part, refutation)
		}
		var cases []Case
		for _, found := range proofs {
			cases = append(cases, Case{p.conditions(found.bounds), p.images(part, found)})
		}
		if last := cases[len(cases)-1]; last.If == nil {
			verdict.Proofs[0][0].Images = append(verdict.Proofs[0][0].Images, last.Images...)
		} else {
			verdict.Proofs = append(verdict.Proofs, cases)
		}
	}
	return verdict, nil
}

func (p *part) triple(a atom) Triple { return Triple{a.under(p.blanks), p.system.labels(a.when)} }

func (p *part) ground() bool { return p.variables == 0 && p.system.unknowns() == 0 }

func (p *Premise) images(part *part, w proof) (images []Image) {
	if part.ground() && w.bounds == nil {
		return nil
	}
	for i, a := range part.atoms {
		images = append(images, Image{part.triple(a), Triple{a.under(w.binding), p.system.labels(w.covers[i])}})
	}
	return images
}

func (p *Premise) conditions(bounds []network.Bound) (conditions []Condition) {
	for _, b := range bounds {
		left, right := network.Point{Unknown: b.Left}, network.Point{Unknown: b.Right}
		c := Condition{Constraint: timeline.Constraint{Comparison: comparisonOf(b.Max)}}
		switch {
		case b.Right == 0:
			right.At = timeline.Instant(b.Max.Whole)
		case b.Left == 0:
			left.At = timeline.Instant(-b.Max.Whole)
		case b.Max.Whole == -1 && b.Max.Tiny == 0:
			c.Comparison = timeline.Before
		default:
			c.Offset = b.Max.Whole
		}
		c.Left, c.Right = p.system.label(left), p.system.label(right)
		conditions = append(conditions, c)
	}
	return conditions
}

func (d *decision) refute(part *part, s *sample) (*Verdict, error) {
	verdict := &Verdict{Ordering: d.ordering(s.instance)}
	if part.ground() {
		failing := part.triple(part.atoms[0])
		covers, err := s.fill(d.budget, s.timesOf(failing.Triple))
		failing.When = d.gap(s, covers, part.atoms[0].when)
		verdict.Failing, verdict.Ground = []Triple{failing}, true
		return verdict, err
	}
	atoms, err := fewest(part.atoms, func(atoms []atom) (bool, error) {
		w, err := newSearch(d.budget, part.with(atoms), s.closure, nil).first()
		return w == nil, err
	})
	slices.Reverse(atoms)
	// The verdict is sure, so a budget that runs out here only makes its reason longer.
	if problem := (diag.Diagnostic{}); errors.As(err, &problem) && problem.Severity == diag.Limit {
		atoms, err = part.atoms, nil
	}
	for _, a := range atoms {
		verdict.Failing = append(verdict.Failing, part.triple(a))
	}
	return verdict, err
}

// gap returns the first stretch of an interval that the covers of a sample leave out.
func (d *decision) gap(s *sample, covers []interval, want interval) timeline.Interval {
	beside := func(p network.Point, side int64) network.Point {
		if d.system.domain == network.Dense {
			return p
		}
		return network.Point{At: timeline.Instant(s.instance.Value(p).Whole).Add(side)}
	}
	for _, cover := range covers {
		if s.contains(cover, interval{want.from, want.from}) {
			want.from = beside(cover.to, +1)
		} else if s.contains(want, interval{cover.from, cover.from}) {
			want.to = beside(cover.from, -1)
			break
		}
	}
	return d.system.labels(want)
}

// ordering spells an instance as constraints. In dense time, those strictly between two integers form a chain.
func (d *decision) ordering(v network.Instance) (constraints []timeline.Constraint) {
	add := func(a network.Point, comparison timeline.Comparison, b network.Point) {
		constraints = append(constraints, timeline.Constraint{Left: d.system.label(a), Comparison: comparison, Right: d.system.label(b)})
	}
	between := map[int64][]int{}
	unknowns := d.system.all()
	slices.SortStableFunc(unknowns, func(i, j int) int { return v[i].Compare(v[j]) })
	for _, i := range unknowns {
		if v[i].Tiny == 0 {
			add(network.Point{Unknown: i}, timeline.Same, network.Point{At: timeline.Instant(v[i].Whole)})
		} else {
			floor := v[i].Whole + min(max(v[i].Tiny, -1), 0)
			between[floor] = append(between[floor], i)
		}
	}
	for _, floor := range slices.Sorted(maps.Keys(between)) {
		previous := network.Point{At: timeline.Instant(floor)}
		for _, i := range between[floor] {
			comparison := timeline.Before
			if v.Value(previous) == v[i] {
				comparison = timeline.Same
			}
			add(previous, comparison, network.Point{Unknown: i})
			previous = network.Point{Unknown: i}
		}
		add(previous, timeline.Before, network.Point{At: timeline.Instant(floor + 1)})
	}
	return constraints
}
