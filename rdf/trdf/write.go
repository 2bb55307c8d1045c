package trdf

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"strings"

	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// ErrUnwritable is wrapped by the error for a triple or a period that a format cannot say.
var ErrUnwritable = errors.New("cannot be written")

// WriteOptions says how to write a temporal graph.
type WriteOptions struct {
	// Format is TRDF if it is empty.
	Format Format
	// Unit is what the instants of the periods count.
	Unit timeline.Unit
	// Prefixes shorten IRIs in the formats that are built on Turtle.
	Prefixes rdf.Prefixes
	Vocabulary
}

// A Writer streams a temporal graph, in the order in which it is given. Its memory is flat, except
// that Gutierrez and RDF12 keep a hash of each triple, and NamedGraphs each distinct period.
type Writer struct {
	out *bufio.Writer
	speller
	format     Format
	unit       timeline.Unit
	vocabulary Vocabulary
	writable   timeline.Period
	// err is what is wrong with the options.
	err  error
	line []byte
	// graphs has the number of each period's named graph.
	graphs   map[timeline.Period]int
	asserted assertions
	// named has the unknown instants whose blank nodes have been given their names.
	named map[string]bool
}

// NewWriter returns a buffered writer to w. Wrong options are the error of its every method.
func NewWriter(w io.Writer, options WriteOptions) *Writer {
	format := cmp.Or(options.Format, TRDF)
	writer := &Writer{
		out: bufio.NewWriterSize(w, 64<<10), format: format, unit: options.Unit, vocabulary: options.in(format),
		writable: writable(options.Unit), graphs: map[timeline.Period]int{}, asserted: newAssertions(), named: map[string]bool{},
		err: cmp.Or(format.check(), options.check(format)),
	}
	if writer.err == nil {
		_, writer.err = writer.out.Write(writer.header(options.Prefixes))
	}
	return writer
}

// header settles how terms are spelt, and returns what comes before the first triple.
func (w *Writer) header(given rdf.Prefixes) (header []byte) {
	prefixes := rdf.StandardPrefixes()
	var predeclared rdf.Prefixes
	switch w.format {
	case Plain, Quintuples:
		return nil
	case CSV:
		return []byte("subject,predicate,object,from,to\n")
	case TRDF:
		predeclared = rdf.StandardPrefixes()
	case NAry:
		prefixes["nary"] = namespaceNAry
	case Gutierrez:
		prefixes["temporal"] = namespaceGutierrez
	default:
		prefixes["schema"] = namespaceSchema
	}
	maps.Copy(prefixes, given)
	w.speller, header = newTurtleSpeller(prefixes, predeclared)
	return header
}

// Write adds a triple that holds throughout a period. If the error wraps ErrUnwritable, nothing
// was written and the Writer can go on.
func (w *Writer) Write(triple rdf.Triple, period timeline.Period) error {
	if w.err != nil {
		return w.err
	}
	if err := w.check(triple, period); err != nil {
		return w.unwritable(triple, err)
	}
	line := w.line[:0]
	switch w.format {
	case TRDF:
		line = w.trdf(line, triple, period)
	case Quintuples, Plain:
		line = w.tuple(line, triple, period)
	case CSV:
		line = w.row(line, triple, period)
	case NAry:
		line = w.nary(line, triple, period)
	case Gutierrez:
		line = w.asserting(line, apart(triple, unknownStem, ""), period, w.gutierrez)
	case RDF12:
		line = w.asserting(line, triple, period, w.annotated)
	case NamedGraphs:
		line = w.inGraph(line, triple, period)
	}
	return w.send(line)
}

func (w *Writer) send(line []byte) error {
	w.line = line
	_, err := w.out.Write(line)
	return err
}

func (w *Writer) unwritable(t rdf.Triple, why error) error {
	return fmt.Errorf("%.100s %.100s %.100s %w as %s: %w", t.Subject, t.Predicate, t.Object, ErrUnwritable, w.format, why)
}

// Close writes what is buffered. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.err != nil {
		return w.err
	}
	return w.out.Flush()
}

func (w *Writer) check(t rdf.Triple, period timeline.Period) error {
	if period.Empty() || period.From == timeline.PosInf || period.To == timeline.NegInf {
		return errors.New("its period is empty")
	}
	if err := cmp.Or(w.checkRange(period.From), w.checkRange(period.To)); err != nil {
		return err
	}
	if w.format == Plain && period != timeline.Always() {
		return fmt.Errorf("it holds only at %s, and plain RDF has no time; choose another format, or take a snapshot", w.unit.FormatPeriod(period))
	}
	if w.format == Quintuples {
		for _, term := range [...]rdf.Term{t.Subject, t.Predicate, t.Object, rdf.NewIRI(t.Object.Datatype)} {
			if scheme, _, _ := strings.Cut(term.Text, ":"); term.Kind == rdf.IRI && standardPrefixes[scheme] != "" {
				return fmt.Errorf("%s would be read as a prefixed name", term)
			}
		}
	}
	return checkTriple(t)
}

func (w *Writer) checkRange(t timeline.Instant) error {
	if t.Finite() && (t < w.writable.From || t > w.writable.To) {
		return fmt.Errorf("the time %s is out of range", w.unit.Format(t))
	}
	return nil
}

var standardPrefixes = rdf.StandardPrefixes()

func (w *Writer) trdf(line []byte, t rdf.Triple, period timeline.Period) []byte {
	line = w.triple(line, t)
	if period != timeline.Always() {
		line = w.end(append(line, " ["...), period.From)
		if period.To != period.From {
			line = w.end(append(line, ", "...), period.To)
		}
		line = append(line, ']')
	}
	return append(line, " .\n"...)
}

func (w *Writer) end(line []byte, t timeline.Instant) []byte {
	switch {
	case t == timeline.NegInf:
		return append(line, "-inf"...)
	case t == timeline.PosInf:
		return append(line, "+inf"...)
	case w.unit == timeline.Year: // With no type it would be read as an integer.
		return w.term(line, timeTerm(t, w.unit))
	}
	return append(line, w.unit.Format(t)...)
}

func (w *Writer) tuple(line []byte, t rdf.Triple, period timeline.Period) []byte {
	line = w.triple(line, t)
	if period != timeline.Always() {
		line = w.term(append(line, ' '), timeTerm(period.From, w.unit))
		line = w.term(append(line, ' '), timeTerm(period.To, w.unit))
	}
	return append(line, " .\n"...)
}

func (w *Writer) row(line []byte, t rdf.Triple, period timeline.Period) []byte {
	for _, term := range [...]rdf.Term{t.Subject, t.Predicate, t.Object} {
		if term.Kind == rdf.Literal || strings.Contains(term.Text, ",") {
			line = append(append(append(line, '"'), strings.ReplaceAll(term.String(), `"`, `""`)...), `",`...)
		} else {
			line = append(w.term(line, term), ',')
		}
	}
	line = append(append(line, w.unit.Format(period.From)...), ',')
	return append(append(line, w.unit.Format(period.To)...), '\n')
}
