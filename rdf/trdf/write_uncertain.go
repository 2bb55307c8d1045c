package trdf

import (
	"errors"
	"fmt"

	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
	"example.org/tql/timeline"
)

// unknownStem and its name label an unknown instant. A label of the data that starts so gets the stem
// twice, and no name has a hyphen.
const unknownStem = "unknown-"

// WriteInterval is Write for a period whose ends may be unknown, which only TRDF and Gutierrez can say.
func (w *Writer) WriteInterval(triple rdf.Triple, interval timeline.Interval) error {
	if period, known := interval.Known(); known || w.err != nil {
		return w.Write(triple, period)
	}
	from, to := interval.From, interval.To
	err := w.checkLabels(from, to)
	switch {
	case err != nil:
	case from == timeline.Label{At: timeline.PosInf}, to == timeline.Label{At: timeline.NegInf}:
		err = errors.New("its period is empty")
	default:
		err = checkTriple(triple)
	}
	if err != nil {
		return w.unwritable(triple, err)
	}
	line := w.line[:0]
	if w.format == TRDF {
		line = w.label(append(w.triple(line, triple), " ["...), from)
		if to != from {
			line = w.label(append(line, ", "...), to)
		}
		return w.send(append(line, "] .\n"...))
	}
	triple = apart(triple, unknownStem, "")
	if w.asserted.add(triple, heldEncoded) == heldBare {
		line = w.gutierrez(line, triple, timeline.Always())
	}
	return w.send(w.names(w.reified(line, triple, w.labelTerm(from), w.labelTerm(to)), from, to))
}

// WriteConstraint adds a constraint, which only TRDF and Gutierrez can say. Its errors are those of Write.
func (w *Writer) WriteConstraint(c timeline.Constraint) error {
	if w.err != nil {
		return w.err
	}
	property, known := comparisonProperties[c.Comparison]
	err := w.checkLabels(c.Left, c.Right)
	if err == nil && !known {
		err = fmt.Errorf("%q is not a comparison", c.Comparison)
	}
	if err != nil {
		return fmt.Errorf("the constraint %.200s %w as %s: %w", w.unit.FormatConstraint(c), ErrUnwritable, w.format, err)
	}
	line := w.line[:0]
	if w.format == TRDF {
		line = append(append(append(w.label(line, c.Left), ' '), c.Comparison...), ' ')
		return w.send(append(w.label(line, c.Right), " .\n"...))
	}
	line = w.property(append(line, "[] "...), comparesProperty, w.labelTerm(c.Left))
	line = w.property(append(line, " ; "...), property, w.labelTerm(c.Right))
	return w.send(w.names(append(line, " .\n"...), c.Left, c.Right))
}

func (w *Writer) checkLabels(labels ...timeline.Label) error {
	if w.format != TRDF && w.format != Gutierrez {
		return fmt.Errorf("only the formats %s and %s have unknown instants and constraints", TRDF, Gutierrez)
	}
	for _, l := range labels {
		if l.Unknown == "" {
			if err := w.checkRange(l.At); err != nil {
				return err
			}
		} else if !parse.IsUnknownName(l.Unknown) {
			return fmt.Errorf("%.40q is not the name of an unknown instant", l.Unknown)
		}
	}
	return nil
}

func (w *Writer) label(line []byte, l timeline.Label) []byte {
	if l.Unknown != "" {
		return append(append(line, '?'), l.Unknown...)
	}
	return w.end(line, l.At)
}

func (w *Writer) labelTerm(l timeline.Label) rdf.Term {
	if l.Unknown != "" {
		return rdf.Term{Kind: rdf.Blank, Text: unknownStem + l.Unknown}
	}
	return timeTerm(l.At, w.unit)
}

// names appends the name of each unknown instant that is new. A label would not do, since RDF does not keep it.
func (w *Writer) names(line []byte, labels ...timeline.Label) []byte {
	for _, l := range labels {
		if l.Unknown != "" && !w.named[l.Unknown] {
			w.named[l.Unknown] = true
			line = w.bare(line, rdf.Triple{Subject: w.labelTerm(l), Predicate: rdf.NewIRI(nameProperty), Object: rdf.NewString(l.Unknown)})
		}
	}
	return line
}
