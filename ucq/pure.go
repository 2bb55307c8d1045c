package ucq

import (
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/timeline"
)

// maxChain bounds the variables that stand for one distance in the pure form.
const maxChain = 100

// Strict splits each a ≤ b of the members into a < b and a = b, as the paper's pure form needs.
// It stops early, and reports false, at more than most members.
func (n *Numbered) Strict(members []Member, most int) (strict []Member, complete bool) {
	for queue := slices.Clone(members); len(queue) > 0; queue = queue[1:] {
		if len(strict)+len(queue) > most {
			return nil, false
		}
		q := queue[0]
		basis := q.Order.basis()
		i := slices.IndexFunc(basis, n.isWeak)
		if i < 0 {
			strict = append(strict, q)
			continue
		}
		d, equal, less := basis[i], q, q
		equal.Order, less.Order = q.Order.Grow(0), q.Order.Grow(0)
		// A constraint of the basis that is not exact leaves room for both cases.
		equal.Order.Add(d.To, -d.Gap, d.From)
		less.Order.Add(d.From, d.Gap+1, d.To)
		queue = append(queue, equal.Tidy(), less)
	}
	return strict, true
}

// isWeak reports whether a constraint can be written with ≤ only. A bound can be moved by one and
// made strict, unless answers range over the written instants, which must then stay as they are.
func (n *Numbered) isWeak(d Difference) bool {
	switch {
	case d.Exact:
		return false
	case d.From == Origin:
		return n.rangesOverInstants() && slices.Contains(n.Instants, timeline.Instant(d.Gap))
	case d.To == Origin:
		return n.rangesOverInstants() && slices.Contains(n.Instants, timeline.Instant(-d.Gap))
	}
	return d.Gap == 0
}

func (n *Numbered) rangesOverInstants() bool {
	return slices.ContainsFunc(n.Query.Answers, func(a Answer) bool { return a.Sort == Instants })
}

// pure writes a constraint of a Strict member with < and = alone.
func (s *speller) pure(d Difference) {
	k := timeline.Instant(d.Gap)
	switch {
	case d.Exact && d.From == Origin && (!s.keepInstants || slices.Contains(s.Instants, k)):
		s.compare(s.constant(k), Equal, s.time(d.To))
	case d.Exact && d.From == Origin:
		s.pure(Difference{From: Origin, To: d.To, Gap: d.Gap})
		s.pure(Difference{From: d.To, To: Origin, Gap: -d.Gap})
	case d.Exact && k == 0:
		s.compare(s.time(d.From), Equal, s.time(d.To))
	case d.Exact:
		s.refuse()
	case d.From == Origin:
		base := s.nearestWritten(k, -1)
		s.chain(s.constant(base), k-base, s.time(d.To))
	case d.To == Origin:
		base := s.nearestWritten(-k, 1)
		s.chain(s.time(d.From), base+k, s.constant(base))
	default:
		s.chain(s.time(d.From), k, s.time(d.To))
	}
}

// nearestWritten returns the first constant that may be written beyond t in a direction, or t if there is none.
func (s *speller) nearestWritten(t, direction timeline.Instant) timeline.Instant {
	if !s.keepInstants {
		return t + direction
	}
	nearest := t
	for _, written := range s.Instants {
		if (written-t)*direction > 0 && (nearest == t || (nearest-written)*direction > 0) {
			nearest = written
		}
	}
	return nearest
}

// chain says that to is at least some instants after from, as the paper's δ does.
func (s *speller) chain(from Time, instants timeline.Instant, to Time) {
	if instants < 1 {
		s.refuse()
		return
	}
	if instants > maxChain {
		s.err = diag.Limitf(diag.Place{}, "the pure form needs a chain of %d variables for one distance, and the limit is %d", instants, maxChain).
			WithHelp("leave --pure out, and the distance is written as a number")
		return
	}
	for range instants - 1 {
		between := Time{Variable: s.fresh("u")}
		s.compare(from, Less, between)
		from = between
	}
	s.compare(from, Less, to)
}

func (s *speller) refuse() {
	s.err = diag.Errorf(diag.Place{}, "no-pure-form", "the query bounds a distance in time from above, which < and = alone cannot say").
		WithHelp("leave --pure out")
}
