package trdf

import (
	"cmp"
	"fmt"

	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Label is an unknown instant, or a time as it was written.
type Label struct {
	// Unknown is the name of an unknown instant, without its question mark. If it is empty the label is Known.
	Unknown string
	Known   timeline.Literal
}

// in returns the first and the last instant that l covers in a unit.
func (l Label) in(unit timeline.Unit) (first, last timeline.Label, err error) {
	if l.Unknown != "" {
		return timeline.Label{Unknown: l.Unknown}, timeline.Label{Unknown: l.Unknown}, nil
	}
	covered, err := l.Known.In(unit)
	return timeline.Label{At: covered.From}, timeline.Label{At: covered.To}, err
}

// An UncertainStatement says that a triple holds throughout a period of which at least one end is unknown.
type UncertainStatement struct {
	rdf.Triple
	From, To Label
	// Line and Column count from 1.
	Line, Column int
}

// Spelling returns the spelling of the known end, or Integer if there is none.
func (s UncertainStatement) Spelling() timeline.Unit {
	return max(s.From.Known.Spelling, s.To.Known.Spelling)
}

// In returns the interval of s in a unit. A coarser start is its first instant, and a coarser end its last.
func (s UncertainStatement) In(unit timeline.Unit) (timeline.Interval, error) {
	from, _, fromErr := s.From.in(unit)
	_, to, toErr := s.To.in(unit)
	if err := cmp.Or(fromErr, toErr); err != nil {
		return timeline.Interval{}, err
	}
	return timeline.Interval{From: from, To: to}, nil
}

// A Constraint compares two labels. Both may be known, and either may be an unbounded end.
type Constraint struct {
	Left, Right Label
	Comparison  timeline.Comparison
	// Line and Column count from 1.
	Line, Column int
}

// Spelling returns the finer of the spellings of the two sides.
func (c Constraint) Spelling() timeline.Unit {
	return max(c.Left.Known.Spelling, c.Right.Known.Spelling)
}

// In returns constraints in a unit that together say what c does. A coarser time stands for all of its
// instants: among days, ?T <= 2004 allows the year's last day, ?T < 2004 none of its days, and ?T = 2004
// any. ?T != 2004 is then an error, since it leaves a choice between two constraints.
func (c Constraint) In(unit timeline.Unit) ([]timeline.Constraint, error) {
	leftFirst, leftLast, leftErr := c.Left.in(unit)
	rightFirst, rightLast, rightErr := c.Right.in(unit)
	if err := cmp.Or(leftErr, rightErr); err != nil {
		return nil, err
	}
	switch exact := leftFirst == leftLast && rightFirst == rightLast; {
	case exact, c.Comparison == timeline.NotAfter, c.Comparison == timeline.After:
		return []timeline.Constraint{{Left: leftFirst, Comparison: c.Comparison, Right: rightLast}}, nil
	case c.Comparison == timeline.Before, c.Comparison == timeline.NotBefore:
		return []timeline.Constraint{{Left: leftLast, Comparison: c.Comparison, Right: rightFirst}}, nil
	case c.Comparison == timeline.Same:
		return []timeline.Constraint{
			{Left: leftLast, Comparison: timeline.NotBefore, Right: rightFirst},
			{Left: leftFirst, Comparison: timeline.NotAfter, Right: rightLast},
		}, nil
	}
	coarse := c.Left.Known
	if leftFirst == leftLast {
		coarse = c.Right.Known
	}
	return nil, fmt.Errorf("%s needs one instant, but %s is several %ss; write one %s, or use < or >", c.Comparison, coarse, unit, unit)
}
