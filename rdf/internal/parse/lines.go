package parse

import (
	"strings"

	"example.org/tql/internal/text/iri"
	"example.org/tql/internal/text/window"
	"example.org/tql/rdf"
)

// A lineParser reads N-Triples or N-Quads, which have one statement a line.
type lineParser struct {
	*parser
	quads bool
	help  string
	// start is the start of the current statement.
	start window.Position
}

func readLines(shared *parser) error {
	p := lineParser{parser: shared, quads: shared.options.Syntax == NQuads}
	p.help = `a line of N-Triples is <subject> <predicate> <object> and a full stop; an object may be "text"` +
		"\nname the file .ttl if it is Turtle, or .nq if it has graphs"
	if p.options.Period != nil && p.options.Predeclared != nil {
		p.help = `a quintuple is <subject> <predicate> <object> start end and a full stop; with no times it holds always`
	}
	if p.quads {
		p.help = `a line of N-Quads is <subject> <predicate> <object>, perhaps <graph>, and a full stop; an object may be "text"` +
			"\nname the file .trig if it is TriG"
	}
	for p.kind != endToken {
		p.start = p.at
		if err := p.settle(p.start.Line, p.statement(), p.passLine); err != nil {
			return err
		}
	}
	return nil
}

func (p *lineParser) statement() error {
	triple, err := p.triple()
	if err != nil {
		return err
	}
	s := p.out.statement(triple.Subject, triple.Predicate, rdf.Term{}, p.start)
	if p.sees(openTermToken) && s.Predicate == rdfReifies {
		s.Reified, err = p.tripleTerm()
	} else {
		s.Object, err = p.object()
	}
	switch {
	case err != nil || p.sees('.'):
	case p.quads:
		s.Graph, err = p.resource("a graph or a full stop")
	case p.options.Period != nil && s.Reified == nil && (p.sees(timeToken) || p.sees(stringToken) || p.sees(unknownToken)):
		s.Time, err = p.period()
	}
	if err != nil {
		return err
	}
	if !p.sees('.') {
		return p.missing("a full stop")
	}
	p.advance()
	if err := p.out.send(s); err != nil || p.kind == endToken || p.at.Line != p.start.Line {
		return err
	}
	return p.unexpected("the end of the line", p.help)
}

// triple reads a subject and a predicate, and leaves the object to its caller.
func (p *lineParser) triple() (triple rdf.Triple, err error) {
	if triple.Subject, err = p.resource("a subject"); err == nil {
		triple.Predicate, err = p.iri("a predicate")
	}
	return triple, err
}

// next moves past a term. No term of N-Triples starts as a time with no quotes does.
func (p *lineParser) next() {
	if p.options.Period != nil {
		p.advanceToTime()
	} else {
		p.advance()
	}
}

// sees reports whether the current token is of a kind, and on the statement's line.
func (p *lineParser) sees(kind tokenKind) bool { return p.kind == kind && p.at.Line == p.start.Line }

func (p *lineParser) missing(wanted string) error {
	if p.at.Line == p.start.Line || p.in.Err() != nil {
		return p.unexpected(wanted, p.help)
	}
	return syntaxError(p.in.Place(p.start), "this line ends where it should have %s", wanted).WithHelp("%s", p.help)
}

func (p *lineParser) iri(wanted string) (rdf.Term, error) {
	if p.sees(openTermToken) {
		return rdf.Term{}, p.refuseTripleTerm()
	}
	if !p.sees(iriToken) {
		return rdf.Term{}, p.missing(wanted)
	}
	text := string(p.text)
	if !iri.IsAbsolute(text) {
		return rdf.Term{}, relativeIRI(p.place(), text).WithHelp("write it in full, or name the file .ttl to read it as Turtle")
	}
	if prefix, local, _ := strings.Cut(text, ":"); p.options.Predeclared[prefix] != "" {
		text = p.options.Predeclared[prefix] + local
	}
	p.next()
	return rdf.NewIRI(text), nil
}

func (p *lineParser) resource(wanted string) (rdf.Term, error) {
	if !p.sees(blankToken) {
		return p.iri(wanted)
	}
	node := p.out.labelled(string(p.text))
	p.next()
	return node, nil
}

func (p *lineParser) object() (rdf.Term, error) {
	if !p.sees(stringToken) {
		return p.resource("an object")
	}
	text := string(p.text)
	switch p.next(); {
	case p.sees(atWordToken):
		tagged := rdf.NewTagged(text, string(p.text))
		p.next()
		return tagged, nil
	case p.sees(caretsToken):
		p.advance()
		datatype, err := p.iri("a datatype")
		return rdf.NewTyped(text, datatype.Text), err
	}
	return rdf.NewString(text), nil
}
