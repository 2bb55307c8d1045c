package logic

import (
	"cmp"
	"fmt"

	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Instants returns the instants that an integer, a date or an unbounded end covers.
func Instants(unit timeline.Unit, t rdf.Term) (timeline.Period, error) {
	literal, ok := xsd.TimeOf(t)
	if !ok {
		return timeline.Period{}, fmt.Errorf("%.80s is not a time", t)
	}
	return literal.In(unit)
}

// compareTimes orders two times by when they start. A number beside a date is a year.
func compareTimes(a, b rdf.Term) (order xsd.Order, ok bool) {
	x, isTime := xsd.TimeOf(a)
	y, bothAre := xsd.TimeOf(b)
	unit := max(x.Spelling, y.Spelling)
	p, errP := x.In(unit)
	q, errQ := y.In(unit)
	return xsd.Order(cmp.Compare(p.From, q.From)), isTime && bothAre && errP == nil && errQ == nil
}

// countUnits shifts a date by a number of units, or counts the units between two dates, so that a
// rule means the same in every unit. If time is in integers, the dates' spelling is the unit.
func countUnits(unit timeline.Unit, operator xsd.Operator, a, b rdf.Term) (rdf.Term, bool) {
	x, isTime := xsd.TimeOf(a)
	y, bothAre := xsd.TimeOf(b)
	if operator == xsd.Add && x.Spelling == timeline.Integer {
		x, y = y, x
	}
	shift := y.Spelling == timeline.Integer
	if !isTime || !bothAre || x.Spelling == timeline.Integer || operator != xsd.Subtract && (operator != xsd.Add || !shift) {
		return rdf.Term{}, false
	}
	if unit == timeline.Integer {
		unit = max(x.Spelling, y.Spelling)
	}
	count := func(t timeline.Literal) rdf.Term {
		if t.Spelling != timeline.Integer {
			instants, _ := t.In(unit) // A date fits every calendar unit.
			t.Value = instants.From
		}
		return xsd.Instant(t.Value, timeline.Integer)
	}
	result, ok := operator.Apply(count(x), count(y))
	if !shift {
		return result, ok
	}
	shifted, ok := xsd.TimeOf(result)
	if !ok {
		return overflow, true
	}
	return xsd.Instant(shifted.Value, unit), true
}

func overlaps(unit timeline.Unit, ends []rdf.Term) rdf.Term {
	common := timeline.Always()
	for i, end := range ends {
		instants, ok := xsd.Covered(end, unit)
		switch {
		case !ok:
			return undefined
		case i%2 == 0:
			common.From = max(common.From, instants.From)
		default:
			common.To = min(common.To, instants.To)
		}
	}
	return xsd.Boolean(xsd.HasInstant(common))
}
