package tql

import (
	"fmt"
	"strings"

	"example.org/tql/backend/entail"
	"example.org/tql/backend/graph"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/results"
	"example.org/tql/internal/syntax"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A speller writes the parts of a temporal graph for people.
type speller struct {
	unit     timeline.Unit
	prefixes rdf.Prefixes
}

func (s speller) term(t rdf.Term) string {
	switch {
	case t.Kind == rdf.IRI:
		return results.Short(t, s.prefixes)
	case t.Datatype != "":
		return syntax.Quote(t.Text) + "^^" + syntax.Abbreviate(t.Datatype, s.prefixes)
	}
	return t.String()
}

func (s speller) triple(t rdf.Triple) string {
	return s.term(t.Subject) + " " + s.term(t.Predicate) + " " + s.term(t.Object)
}

func (s speller) temporalTriple(t TemporalTriple) string {
	if t.When == timeline.Always().Interval() {
		return s.triple(t.Triple)
	}
	return s.triple(t.Triple) + " " + s.unit.FormatInterval(t.When)
}

func (s speller) constraints(constraints []timeline.Constraint) string {
	texts := make([]string, len(constraints))
	for i, c := range constraints {
		texts[i] = s.unit.FormatConstraint(c)
	}
	return strings.Join(texts, ", ")
}

func (s speller) conditions(conditions []entail.Condition) string {
	texts := make([]string, len(conditions))
	for i, c := range conditions {
		switch texts[i] = s.unit.FormatConstraint(c.Constraint); {
		case c.Offset > 0:
			texts[i] += fmt.Sprintf(" + %d", c.Offset)
		case c.Offset < 0:
			texts[i] += fmt.Sprintf(" - %d", -c.Offset)
		}
	}
	return strings.Join(texts, ", ")
}

func (s speller) sayCase(say func(format string, args ...any), c entail.Case) {
	indent := ""
	if c.If != nil {
		say("if %s", s.conditions(c.If))
		indent = "  "
	}
	for _, image := range c.Images {
		say("%s%s  ->  %s", indent, s.temporalTriple(image.Of), s.temporalTriple(image.Is))
	}
}

func (s speller) contradiction(c entail.Contradiction) Contradiction {
	var shorter, periods []string
	for _, t := range c.Terms {
		if t.Kind == rdf.IRI {
			shorter = append(shorter, t.String(), results.Short(t, s.prefixes))
		}
	}
	for _, i := range c.Intervals {
		periods = append(periods, "["+s.unit.FormatLabel(i.From)+", "+s.unit.FormatLabel(i.To)+"]")
	}
	text := fmt.Sprintf("%s %s (%s)", strings.Join(periods, " "), strings.NewReplacer(shorter...).Replace(c.Message), c.Rule)
	if c.If != nil {
		text += ", if " + s.conditions(c.If)
	}
	return Contradiction{c.Rule, c.Message, c.Terms, c.When, diag.Printable(text)}
}

func (s speller) knownContradiction(c graph.Contradiction) Contradiction {
	labelled := entail.Contradiction{Contradiction: c}
	for _, p := range c.When {
		labelled.Intervals = append(labelled.Intervals, p.Interval())
	}
	return s.contradiction(labelled)
}
