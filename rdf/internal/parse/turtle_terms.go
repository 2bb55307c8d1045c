package parse

import (
	"bytes"
	"maps"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/iri"
	"example.org/tql/internal/text/xmltext"
	"example.org/tql/rdf"
)

// maxDepth bounds the parser's recursion. It is XML's bound, so that there is one limit to know.
const maxDepth = xmltext.MaxDepth

// A nodeForm is how a subject is written, which decides what may follow it.
type nodeForm int

const (
	plainForm     nodeForm = iota // An IRI, a label or [].
	describedForm                 // [ predicate object ] or << triple >>
	listForm                      // ( items )
)

func (p *turtleParser) subject() (rdf.Term, nodeForm, error) { return p.node("a subject") }

func (p *turtleParser) predicate() (rdf.Term, error) {
	if p.is(wordToken, "a") {
		p.advance()
		return rdfType, nil
	}
	return p.iri("a predicate")
}

func (p *turtleParser) object() (rdf.Term, error) {
	var datatype string
	switch {
	case p.kind == stringToken || p.kind == otherStringToken:
		return p.literal()
	case p.kind == integerToken:
		datatype = rdf.NamespaceXSD + "integer"
	case p.kind == decimalToken:
		datatype = rdf.NamespaceXSD + "decimal"
	case p.kind == doubleToken:
		datatype = rdf.NamespaceXSD + "double"
	case p.is(wordToken, "true") || p.is(wordToken, "false"):
		datatype = rdf.NamespaceXSD + "boolean"
	default:
		node, _, err := p.node("an object")
		return node, err
	}
	value := rdf.NewTyped(string(p.text), datatype)
	p.advance()
	return value, nil
}

func (p *turtleParser) literal() (rdf.Term, error) {
	text := string(p.text)
	switch p.advance(); {
	case p.kind == atWordToken:
		tagged := rdf.NewTagged(text, string(p.text))
		p.advance()
		return tagged, nil
	case p.accept(caretsToken):
		datatype, err := p.iri("a datatype")
		return rdf.NewTyped(text, datatype.Text), err
	}
	return rdf.NewString(text), nil
}

// node reads any term but a literal, and emits the triples inside it.
func (p *turtleParser) node(wanted string) (rdf.Term, nodeForm, error) {
	if p.kind != '[' && p.kind != '(' && p.kind != openReifiedToken {
		node, err := p.resource(wanted)
		return node, plainForm, err
	}
	if err := p.enter(); err != nil {
		return rdf.Term{}, plainForm, err
	}
	defer p.leave()
	if p.kind == openReifiedToken {
		reifier, err := p.reifiedTriple()
		return reifier, describedForm, err
	}
	if p.accept('(') {
		head, err := p.collection()
		return head, listForm, err
	}
	node := p.out.fresh()
	if p.advance(); p.accept(']') {
		return node, plainForm, nil
	}
	if (p.kind == integerToken || p.kind == unknownToken) && p.options.Period != nil {
		return node, describedForm, syntaxError(p.place(), "expected %s, but found a period", wanted).WithHelp(periodHelp)
	}
	if err := p.predicateObjectList(node); err != nil {
		return node, describedForm, err
	}
	return node, describedForm, p.expect(']', "]", "close each [; inside it, a semicolon goes before another predicate")
}

// enter counts one more level of nesting, which leave takes back.
func (p *turtleParser) enter() error {
	if p.depth == maxDepth {
		return diag.Limitf(p.place(), "terms are nested deeper than the limit of %d", maxDepth).
			WithHelp("give the inner blank nodes labels, and describe them in statements of their own")
	}
	p.depth++
	return nil
}

func (p *turtleParser) leave() { p.depth-- }

func (p *turtleParser) collection() (rdf.Term, error) {
	var items list
	for {
		at := p.at
		if p.accept(')') {
			return p.out.closeList(&items, at)
		}
		if p.kind == ',' || p.kind == '.' || p.kind == endToken {
			return rdf.Term{}, p.unexpected("an item or )", "write a list as ( a b c ), with no commas")
		}
		item, err := p.object()
		if err == nil {
			err = p.out.appendItem(&items, item, at)
		}
		if err != nil {
			return rdf.Term{}, err
		}
	}
}

func (p *turtleParser) resource(wanted string) (rdf.Term, error) {
	if p.kind != blankToken {
		return p.iri(wanted)
	}
	node := p.out.labelled(string(p.text))
	p.advance()
	return node, nil
}

func (p *turtleParser) iri(wanted string) (rdf.Term, error) {
	var text string
	switch p.kind {
	case iriToken:
		var ok bool
		if text, ok = iri.Resolve(p.base, string(p.text)); !ok {
			return rdf.Term{}, relativeIRI(p.place(), string(p.text)).WithHelp("write it in full, or declare @base <http://example.org/> . above it")
		}
	case nameToken:
		prefix, local, _ := bytes.Cut(p.text, []byte(":"))
		namespace, declared := p.out.prefixes[string(prefix)]
		if !declared {
			namespace, declared = p.options.Predeclared[string(prefix)]
		}
		if !declared {
			return rdf.Term{}, p.undeclared(string(prefix))
		}
		text = namespace + string(local)
	case openTermToken:
		return rdf.Term{}, p.refuseTripleTerm()
	default:
		return rdf.Term{}, p.unexpected(wanted, p.termHelp())
	}
	p.advance()
	return rdf.NewIRI(text), nil
}

// termHelp is the advice for a token that stands where a term should.
func (p *turtleParser) termHelp() string {
	switch {
	case !p.trig && (p.kind == '{' || p.isKeyword("GRAPH")):
		return "Turtle has no graphs; name the file .trig if it is TriG"
	case p.kind == wordToken:
		return `write <iri> or prefix:local; text goes in "double quotes", and can only be an object`
	}
	return tripleHelp
}

func (p *turtleParser) undeclared(prefix string) error {
	problem := diag.Errorf(p.place(), "unknown-prefix", "the prefix %.40s: is not declared", prefix)
	if namespace, standard := rdf.StandardPrefixes()[prefix]; standard {
		return problem.WithHelp("declare it above: @prefix %s: <%s> .", prefix, namespace)
	}
	if p.in.Has(0, "//") {
		return problem.WithHelp("write an IRI in angle brackets")
	}
	if nearest, near := diag.Nearest(prefix, slices.Sorted(maps.Keys(p.out.prefixes))); near && len(prefix) > 2 {
		return problem.WithHelp("did you mean %s:? If not, declare it above with @prefix", nearest)
	}
	return problem.WithHelp("declare it above: @prefix %.40s: <http://example.org/> .", prefix)
}
