package trdf

import (
	"cmp"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
	"example.org/tql/timeline"
)

func (c clock) label(time rdf.Term) (Label, error) {
	if time.Kind == rdf.Blank {
		return Label{Unknown: time.Text}, nil
	}
	known, err := c.time(time)
	return Label{Known: known}, err
}

func (c clock) labels(u *parse.Uncertain) (left, right Label, err error) {
	left, leftErr := c.label(u.Left)
	right, rightErr := c.label(u.Right)
	return left, right, cmp.Or(leftErr, rightErr)
}

// checkUncertain returns the problem of a constraint or of a period with an unknown end. It has no place.
func (r *reader) checkUncertain(u *parse.Uncertain) *diag.Diagnostic {
	left, right, err := r.clock.labels(u)
	isPeriod := u.Comparison == ""
	switch {
	case err != nil:
		return unreadTime(err)
	case isPeriod && r.options.Uncertain == nil:
		return unusable("unknown instants")
	case isPeriod && (left.Known.Value == timeline.PosInf || right.Known.Value == timeline.NegInf):
		return misplacedEnd(u.Left, left.Known.Value)
	case isPeriod:
		return nil
	case r.options.Constraint == nil:
		return unusable("constraints on unknown instants")
	}
	// As +inf, a now that is not the later side would make the graph contradict itself.
	leftIsLater := u.Comparison == timeline.After || u.Comparison == timeline.NotBefore
	rightIsLater := u.Comparison == timeline.Before || u.Comparison == timeline.NotAfter
	if r.clock.now == nil && u.Comparison != timeline.Different && (saysNow(u.Left) && !leftIsLater || saysNow(u.Right) && !rightIsLater) {
		return new(badTime("now has no value here, so it can only be the later side of a constraint").WithHelp("write the time, or say what now is"))
	}
	return nil
}

func unusable(what string) *diag.Diagnostic {
	return new(diag.Errorf(diag.Place{}, "unsupported", "%s cannot be used here", what).
		WithHelp("the `tql graph` commands read them from files (-d); stores and TQL facts do not take them"))
}

// passUncertain emits a statement in which checkUncertain has found no problem.
func (r *reader) passUncertain(s parse.Statement) error {
	left, right, err := r.clock.labels(s.Uncertain)
	switch {
	case err != nil:
		return err
	case !s.IsConstraint():
		return r.options.Uncertain(UncertainStatement{Triple: s.Triple, From: left, To: right, Line: s.Line, Column: s.Column})
	}
	return r.options.Constraint(Constraint{Left: left, Right: right, Comparison: s.Uncertain.Comparison, Line: s.Line, Column: s.Column})
}
