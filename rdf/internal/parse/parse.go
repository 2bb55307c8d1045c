// Package parse has the parsers behind rdfio and trdf: the five syntaxes of RDF 1.1, and on request
// periods, the reifiers of RDF 1.2, and recovery from bad statements.
package parse

import (
	"io"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/window"
	"example.org/tql/internal/text/xmltext"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Syntax is a way of writing triples. Its values are those of rdfio.Format.
type Syntax string

// The syntaxes.
const (
	Turtle   Syntax = "Turtle"
	TriG     Syntax = "TriG"
	NTriples Syntax = "N-Triples"
	NQuads   Syntax = "N-Quads"
	RDFXML   Syntax = "RDF/XML"
)

var syntaxes = map[string]Syntax{
	".ttl": Turtle, ".trig": TriG, ".nt": NTriples, ".nq": NQuads, ".rdf": RDFXML, ".owl": RDFXML, ".xml": RDFXML,
}

// SyntaxOf returns the syntax that the extension of a path stands for, in any case and before any .gz.
func SyntaxOf(path string) (Syntax, bool) {
	syntax, ok := syntaxes[text.Extension(path)]
	return syntax, ok
}

// A Statement is a triple in a graph.
type Statement struct {
	rdf.Triple
	// Graph is the zero Term in the default graph.
	Graph rdf.Term
	// Reified, if it is set, is the object in place of Object, and the predicate is rdf:reifies.
	Reified *rdf.Triple
	// Time is unbounded unless a period follows the object.
	Time timeline.Span
	// Uncertain, if it is set, stands in place of Time or, for a constraint, of the triple too.
	Uncertain    *Uncertain
	Line, Column int
}

// Options says how to read an input. The fields up to BlankPrefix are as in rdfio.Options.
type Options struct {
	Name        string
	Syntax      Syntax
	Base        string
	BlankPrefix string
	// Predeclared prefixes need no declaration in Turtle and TriG. In N-Triples and N-Quads they
	// stand for their namespace at the start of an IRI, as in Krieger's <rdf:type>.
	Predeclared rdf.Prefixes
	// Period, if it is set, lets times follow an object: one or two in square brackets in Turtle and
	// TriG, and two with no brackets in N-Triples. It gives their meaning, or a problem with no
	// place. A time with no quotes comes as a plain string.
	Period func(times []rdf.Term) (timeline.Span, *diag.Diagnostic)
	// Uncertain must be set if Period is. It returns the problem, with no place, of a period that has an
	// unknown end or of a constraint.
	Uncertain func(*Uncertain) *diag.Diagnostic
	// Reifiers allows RDF 1.2's annotations and reified triples, and a triple term after rdf:reifies.
	Reifiers bool
	// Skip, if it is set, takes the problem of each bad statement, none of whose triples is then
	// emitted. Bad directives, limits, unreadable text and bad RDF/XML still end the reading.
	Skip func(diag.Diagnostic)
}

// Read passes each statement of valid UTF-8 text to emit, and returns the prefixes that the text
// declares. An error from emit or r is returned as it is, and any other is a diagnostic.
func Read(r io.Reader, options Options, emit func(Statement) error) (rdf.Prefixes, error) {
	out := &output{receive: emit, blankPrefix: options.BlankPrefix, prefixes: rdf.Prefixes{}}
	var err error
	switch options.Syntax {
	case Turtle, TriG:
		err = readTurtle(newParser(window.New(options.Name, r), options, out))
	case NTriples, NQuads:
		err = readLines(newParser(window.New(options.Name, r), options, out))
	case RDFXML:
		err = readXML(xmltext.NewDecoder(options.Name, r), options.Base, out)
	default:
		err = diag.Errorf(diag.Place{File: options.Name}, "unknown-format", "the RDF format of this file is not known").
			WithHelp("end its name with .ttl, .trig, .nt, .nq or .rdf")
	}
	if err != nil {
		return nil, err
	}
	return out.prefixes, nil
}

// Term reads all of text as one IRI, labelled blank node or literal of Turtle.
func Term(text string, options Options) (rdf.Term, error) {
	p := turtleParser{parser: newParser(window.Over(text), options, &output{blankPrefix: options.BlankPrefix})}
	if p.kind == '[' || p.kind == '(' {
		return rdf.Term{}, p.unexpected("a term", p.termHelp())
	}
	term, err := p.object()
	if err == nil && p.kind != endToken {
		err = p.unexpected("the end of the term", `a quote inside a string is \"`)
	}
	return term, err
}

// A parser is what Turtle and N-Triples share above their tokens.
type parser struct {
	*lexer
	options Options
	out     *output
	// times has room for the times of one period.
	times [2]rdf.Term
}

func newParser(in *window.Window, options Options, out *output) *parser {
	out.holding = options.Skip != nil
	l := &lexer{in: in, reifiers: options.Reifiers, unknowns: options.Period != nil, pasted: options.Period != nil}
	l.advance()
	return &parser{lexer: l, options: options, out: out}
}
