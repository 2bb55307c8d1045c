package timeline

// A Label is Hurtado and Vaisman's temporal label: an instant, an unbounded end or an unknown instant.
type Label struct {
	// Unknown is the name of an unknown instant, without its question mark. If it is empty the label is At.
	Unknown string
	At      Instant
}

// An Interval is a period whose ends may be unknown. It implies that From is no later than To.
type Interval struct{ From, To Label }

// Interval returns p with its ends as labels.
func (p Period) Interval() Interval { return Interval{Label{At: p.From}, Label{At: p.To}} }

// Known returns the period that i is, and false if an end is unknown.
func (i Interval) Known() (Period, bool) {
	return Period{i.From.At, i.To.At}, i.From.Unknown == "" && i.To.Unknown == ""
}

// A Comparison is how a Constraint orders two labels.
type Comparison string

// The comparisons.
const (
	Before    Comparison = "<"
	NotAfter  Comparison = "<="
	Same      Comparison = "="
	Different Comparison = "!="
	NotBefore Comparison = ">="
	After     Comparison = ">"
)

// A Constraint compares two labels. An unknown instant is never an unbounded end.
type Constraint struct {
	Left       Label
	Comparison Comparison
	Right      Label
}

// FormatLabel spells l as temporal RDF does: ?T, -inf, +inf, or as Format.
func (u Unit) FormatLabel(l Label) string {
	switch {
	case l.Unknown != "":
		return "?" + l.Unknown
	case l.At == NegInf:
		return "-inf"
	case l.At == PosInf:
		return "+inf"
	}
	return u.Format(l.At)
}

// FormatInterval spells i as temporal RDF does: [3], [3, ?T] or [9, +inf].
func (u Unit) FormatInterval(i Interval) string {
	if i.From == i.To {
		return "[" + u.FormatLabel(i.From) + "]"
	}
	return "[" + u.FormatLabel(i.From) + ", " + u.FormatLabel(i.To) + "]"
}

// FormatConstraint spells c as temporal RDF does, without the full stop.
func (u Unit) FormatConstraint(c Constraint) string {
	return u.FormatLabel(c.Left) + " " + string(c.Comparison) + " " + u.FormatLabel(c.Right)
}
