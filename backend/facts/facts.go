// Package facts reads ABoxes from files: .abox, CSV, TSV and RDF.
package facts

import (
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
)

// A Fact says that a concept holds of one term, or a role of two, from one time to another.
type Fact struct {
	Name  tbox.Name
	Terms []rdf.Term
	timeline.Span
	At diag.Place
}

// period returns when f holds, as its Span does, but with a diagnostic for an error.
func (f Fact) period(unit timeline.Unit) (timeline.Period, error) {
	period, err := f.In(unit)
	if err != nil {
		return period, diag.Errorf(f.At, "bad-time", "%v", err)
	}
	return period, nil
}

// Assert reads facts in a unit. It leaves out those that end before they start, and warns of them.
func Assert(all []Fact, unit timeline.Unit) (assertions []tbox.Assertion, warnings diag.List, err error) {
	const mostWarnings = 10
	assertions = make([]tbox.Assertion, 0, len(all))
	for _, f := range all {
		switch period, err := f.period(unit); {
		case err != nil:
			return nil, nil, err
		case !period.Empty():
			assertions = append(assertions, tbox.Assertion{Name: f.Name, Terms: f.Terms, Period: period, At: f.At})
		case len(warnings) < mostWarnings:
			warnings = append(warnings, diag.Warningf(f.At, "empty-period", "the period %s ends before it starts", unit.FormatPeriod(period)).
				WithHelp("such a fact asserts nothing; correct it if it should"))
		}
	}
	if more := len(all) - len(assertions) - len(warnings); more > 0 {
		warnings = append(warnings, diag.Warningf(diag.Place{}, "empty-period", "%d more periods end before they start", more))
	}
	return assertions, warnings, nil
}
