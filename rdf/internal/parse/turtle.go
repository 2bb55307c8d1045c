package parse

import (
	"bytes"
	"strings"

	"example.org/tql/rdf"
)

const (
	tripleHelp = "a statement is a subject, a predicate and an object, and ends with a full stop;\n" +
		"a semicolon goes before another predicate, and a comma before another object"
	prefixHelp  = "write it as: @prefix ex: <http://example.org/> ."
	baseHelp    = "write it as: @base <http://example.org/> ."
	versionHelp = `write it as: @version "1.2" .`
	graphHelp   = "write a graph as <name> { triples }; prefixes are declared outside it"
)

// A turtleParser reads Turtle or TriG by recursive descent. Each method is a rule of the grammar:
// it starts at the current token, and leaves current the first that is not its own.
type turtleParser struct {
	*parser
	trig bool
	base string
	// depth counts the brackets and parentheses that are open.
	depth   int
	inGraph bool
	// unstopped is set when all that is wrong with a statement is that its line ends with no full stop.
	unstopped bool
}

func readTurtle(shared *parser) error {
	p := turtleParser{parser: shared, trig: shared.options.Syntax == TriG, base: shared.options.Base}
	for p.kind != endToken {
		if err := p.statement(); err != nil {
			return err
		}
	}
	return nil
}

func (p *turtleParser) statement() error {
	// A bad directive is never skipped, since the names after it could mean something else.
	if arguments, help := p.directiveRule(); arguments != nil {
		return p.directive(arguments, help)
	}
	start := p.at
	name, opensGraph, err := p.triplesOrGraphName()
	if err == nil && opensGraph {
		return p.graph(name)
	}
	return p.settle(start.Line, err, func() { p.passStatement(start) })
}

// directiveRule returns the rule for the arguments of the directive that starts here, or nil.
func (p *turtleParser) directiveRule() (arguments func() error, help string) {
	switch {
	case p.is(atWordToken, "prefix") || p.isKeyword("PREFIX"):
		return p.prefix, prefixHelp
	case p.is(atWordToken, "base") || p.isKeyword("BASE"):
		return p.setBase, baseHelp
	case p.reifiers && (p.is(atWordToken, "version") || p.isKeyword("VERSION")):
		return p.version, versionHelp
	}
	return nil, ""
}

func (p *turtleParser) atDirective() bool {
	arguments, _ := p.directiveRule()
	return arguments != nil
}

// triplesOrGraphName reads a whole statement of triples, or what comes before the brace of a graph.
func (p *turtleParser) triplesOrGraphName() (name rdf.Term, opensGraph bool, err error) {
	switch {
	case p.trig && p.isKeyword("GRAPH"):
		p.advance()
		name, err = p.name("the name of a graph", graphHelp)
		return name, true, err
	case p.trig && p.kind == '{':
		return name, true, nil
	case p.atConstraint():
		return name, false, p.constraints()
	}
	subject, form, err := p.subject()
	if err != nil || p.trig && p.kind == '{' && form == plainForm {
		return subject, true, err
	}
	if err := p.description(subject, form); err != nil {
		return name, false, err
	}
	return name, false, p.stop("a full stop", tripleHelp)
}

func (p *turtleParser) stop(wanted, help string) error {
	p.unstopped = p.kind != '.' && p.kind != badToken && p.at.Line > p.passedLine && p.at.Column == 1
	return p.expect('.', wanted, help)
}

func (p *turtleParser) is(kind tokenKind, text string) bool {
	return p.kind == kind && string(p.text) == text
}

// isKeyword is for the keywords that come from SPARQL, which may be in any case.
func (p *turtleParser) isKeyword(word string) bool {
	return p.kind == wordToken && len(p.text) == len(word) && strings.EqualFold(string(p.text), word)
}

func (p *turtleParser) expect(kind tokenKind, wanted, help string) error {
	if !p.accept(kind) {
		return p.unexpected(wanted, help)
	}
	return nil
}

// directive reads a keyword and its arguments. Only the form with @ ends in a full stop.
func (p *turtleParser) directive(arguments func() error, help string) error {
	needsStop := p.kind == atWordToken
	p.advance()
	if err := arguments(); err != nil || !needsStop {
		return err
	}
	return p.expect('.', "a full stop", help)
}

func (p *turtleParser) prefix() error {
	if p.kind != nameToken || bytes.IndexByte(p.text, ':') < len(p.text)-1 {
		return p.unexpected("a prefix and its colon", prefixHelp)
	}
	prefix := string(p.text[:len(p.text)-1])
	if p.advance(); p.kind != iriToken {
		return p.unexpected("an IRI in angle brackets", prefixHelp)
	}
	namespace, err := p.iri("a namespace")
	if err == nil {
		p.out.prefixes[prefix] = namespace.Text
	}
	return err
}

func (p *turtleParser) setBase() error {
	if p.kind != iriToken {
		return p.unexpected("an IRI in angle brackets", baseHelp)
	}
	base, err := p.iri("a base")
	if err == nil {
		p.base = base.Text
	}
	return err
}

func (p *turtleParser) version() error {
	if p.accept(otherStringToken) {
		return nil
	}
	return p.expect(stringToken, "a version in quotes", versionHelp)
}

// name reads an IRI, a label or [].
func (p *turtleParser) name(wanted, help string) (rdf.Term, error) {
	if p.accept('[') {
		return p.out.fresh(), p.expect(']', "]", help)
	}
	return p.resource(wanted)
}

func (p *turtleParser) graph(name rdf.Term) error {
	if err := p.expect('{', "{", graphHelp); err != nil {
		return err
	}
	p.out.graph, p.inGraph = name, true
	defer func() { p.out.graph, p.inGraph = rdf.Term{}, false }()
	for p.kind != '}' && p.kind != endToken {
		start := p.at
		if p.atDirective() {
			return p.unexpected("a subject", graphHelp)
		}
		if err := p.settle(start.Line, p.triplesInGraph(), func() { p.passStatement(start) }); err != nil {
			return err
		}
	}
	return p.expect('}', "}", graphHelp)
}

func (p *turtleParser) triplesInGraph() error {
	subject, form, err := p.subject()
	if err == nil {
		err = p.description(subject, form)
	}
	if err != nil || p.kind == '}' {
		return err
	}
	return p.stop("a full stop or }", tripleHelp)
}

// description reads what is said of a subject. One that has properties in its brackets needs no more.
func (p *turtleParser) description(subject rdf.Term, form nodeForm) error {
	if form == describedForm && !p.atPredicate() {
		return nil
	}
	return p.predicateObjectList(subject)
}

// atPredicate counts any word as a predicate, so that a wrong one gets the advice for predicates.
func (p *turtleParser) atPredicate() bool {
	return p.kind == iriToken || p.kind == nameToken || p.kind == wordToken
}

func (p *turtleParser) predicateObjectList(subject rdf.Term) error {
	for {
		predicate, err := p.predicate()
		if err != nil {
			return err
		}
		for more := true; more; more = p.accept(',') {
			if err := p.triple(subject, predicate); err != nil {
				return err
			}
		}
		if p.kind != ';' {
			return nil
		}
		for p.accept(';') {
		}
		if !p.atPredicate() {
			return nil
		}
	}
}

// triple reads an object, and emits the triple that it completes.
func (p *turtleParser) triple(subject, predicate rdf.Term) error {
	if p.kind == openTermToken && predicate == rdfReifies {
		return p.tripleTerm(subject)
	}
	at := p.at
	object, err := p.object()
	if err != nil {
		return err
	}
	if p.kind == badToken {
		return p.problem // It may have been meant as part of the object.
	}
	s := p.out.statement(subject, predicate, object, at)
	if p.kind == '[' && p.options.Period != nil {
		if err := p.period(&s); err != nil {
			return err
		}
	}
	if err := p.out.send(s); err != nil {
		return err
	}
	return p.annotations(s.Triple)
}
