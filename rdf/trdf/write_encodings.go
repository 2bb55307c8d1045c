package trdf

import (
	"hash/maphash"
	"strconv"
	"strings"

	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// times appends the time properties of a period. An unbounded end has none, unless both are unbounded.
func (w *Writer) times(line []byte, period timeline.Period) []byte {
	switch {
	case period.From.Finite() == period.To.Finite():
		return w.bothTimes(line, timeTerm(period.From, w.unit), timeTerm(period.To, w.unit))
	case period.From.Finite():
		return w.property(line, w.vocabulary.From, timeTerm(period.From, w.unit))
	}
	return w.property(line, w.vocabulary.To, timeTerm(period.To, w.unit))
}

func (w *Writer) bothTimes(line []byte, from, to rdf.Term) []byte {
	line = w.property(line, w.vocabulary.From, from)
	return w.property(append(line, " ; "...), w.vocabulary.To, to)
}

func (w *Writer) bare(line []byte, t rdf.Triple) []byte { return append(w.triple(line, t), " .\n"...) }

func (w *Writer) nary(line []byte, t rdf.Triple, period timeline.Period) []byte {
	// Data that uses the encoding's own terms is wrapped too, or it would be read as part of one.
	if period == timeline.Always() && !declaresNAry(t) && t.Predicate.Text != w.vocabulary.From && t.Predicate.Text != w.vocabulary.To {
		return w.bare(line, t)
	}
	line = w.iri(append(w.pair(line, t), "[ a "...), namespaceNAry+naryClass)
	line = w.property(append(line, " ; "...), namespaceNAry+"value", t.Object)
	return append(w.times(append(line, " ; "...), period), " ] .\n"...)
}

// A holding is a set of the ways in which a triple has been written.
type holding uint8

const (
	heldBare holding = 1 << iota
	heldEncoded
)

// assertions remembers triples by a hash of 128 bits, at which a collision is beyond reach.
type assertions struct {
	seeds [2]maphash.Seed
	held  map[[2]uint64]holding
}

func newAssertions() assertions {
	return assertions{[2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}, map[[2]uint64]holding{}}
}

// add notes one more way in which a triple is written, and returns the earlier ones.
func (a assertions) add(t rdf.Triple, way holding) holding {
	key := [2]uint64{maphash.Comparable(a.seeds[0], t), maphash.Comparable(a.seeds[1], t)}
	earlier := a.held[key]
	a.held[key] = earlier | way
	return earlier
}

// asserting is for the encodings in which a bare triple holds always only if nothing gives it a
// time. A triple that comes both ways has "always" spelt out.
func (w *Writer) asserting(line []byte, t rdf.Triple, period timeline.Period, encode func([]byte, rdf.Triple, timeline.Period) []byte) []byte {
	if period == timeline.Always() && (w.format != Gutierrez || !looksReifying(t)) {
		if w.asserted.add(t, heldBare)&heldEncoded == 0 {
			return w.bare(line, t)
		}
	} else if w.asserted.add(t, heldEncoded) == heldBare {
		line = encode(line, t, timeline.Always())
	}
	return encode(line, t, period)
}

// looksReifying reports whether a triple would be read as part of Gutierrez's encoding.
func looksReifying(t rdf.Triple) bool {
	return structure[localName(t.Predicate.Text)].reifying() || uncertainRole(t.Predicate.Text) != noRole
}

func (w *Writer) gutierrez(line []byte, t rdf.Triple, period timeline.Period) []byte {
	return w.reified(line, t, timeTerm(period.From, w.unit), timeTerm(period.To, w.unit))
}

func (w *Writer) reified(line []byte, t rdf.Triple, from, to rdf.Term) []byte {
	// The definition asserts the triple too, but such a one would be read as part of an encoding.
	if !looksReifying(t) {
		line = w.bare(line, t)
	}
	line = w.property(append(line, "[] "...), namespaceGutierrez+"tsubj", t.Subject)
	line = w.property(append(line, " ; "...), namespaceGutierrez+"tpred", t.Predicate)
	line = w.property(append(line, " ; "...), namespaceGutierrez+"tobj", t.Object)
	line = append(w.iri(append(line, " ; "...), namespaceGutierrez+"tpl"), " [ "...)
	if from == to {
		return append(w.property(line, namespaceGutierrez+"instant", from), " ] .\n"...)
	}
	line = append(w.iri(line, namespaceGutierrez+"interval"), " [ "...)
	return append(w.bothTimes(line, from, to), " ] ] .\n"...)
}

func (w *Writer) annotated(line []byte, t rdf.Triple, period timeline.Period) []byte {
	return append(w.times(append(w.triple(line, t), " {| "...), period), " |} .\n"...)
}

// graphStem and a number label a graph. A label of the data that starts so gets an underscore too.
const graphStem = "period"

// apart returns t with a stem and a mark before each label that starts with the stem, so that none is
// a label of the writer's own.
func apart(t rdf.Triple, stem, mark string) rdf.Triple {
	for _, term := range [...]*rdf.Term{&t.Subject, &t.Object} {
		if term.Kind == rdf.Blank && strings.HasPrefix(term.Text, stem) {
			term.Text = stem + mark + term.Text
		}
	}
	return t
}

func (w *Writer) inGraph(line []byte, t rdf.Triple, period timeline.Period) []byte {
	t = apart(t, graphStem, "_")
	if period == timeline.Always() {
		return w.bare(line, t)
	}
	number, known := w.graphs[period]
	if !known {
		number = len(w.graphs) + 1
		w.graphs[period] = number
	}
	label := "_:" + graphStem + strconv.Itoa(number) + " "
	if !known {
		line = append(w.times(append(line, label...), period), " .\n"...)
	}
	return append(w.triple(append(append(line, label...), "{ "...), t), " }\n"...)
}
