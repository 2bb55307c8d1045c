package parse

import (
	"slices"
	"strconv"

	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/rdf"
)

// A draft collects the triples of one block, or of the template of CONSTRUCT.
type draft struct {
	template bool
	// simple forbids property paths.
	simple  bool
	triples []algebra.Triple
	// spans has the period of each triple of a template.
	spans []algebra.Span
	// choices has, for each path with alternatives, the triples of each of them.
	choices [][][]algebra.Triple
	blanks  int
}

// A label is a blank node of a pattern, which only one block may use.
type label struct {
	variable algebra.Var
	block    *draft
}

func constant(t rdf.Term) algebra.Term { return algebra.Term{Constant: &t} }

func rdfTerm(local string) algebra.Term { return constant(rdf.NewIRI(rdf.NamespaceRDF + local)) }

func (d *draft) add(subject, predicate, object algebra.Term) {
	d.triples = append(d.triples, algebra.Triple{subject, predicate, object})
	if d.template {
		d.spans = append(d.spans, algebra.Always())
	}
}

// triplesOnly reads braces that hold nothing but triples.
func (p *parser) triplesOnly(d *draft) {
	for p.expect("{"); !p.accept("}"); {
		p.triples(d)
		if !p.accept(".") && !p.is("}") {
			p.expected(`"." or "}"`)
		}
	}
}

// triples reads a subject with all its properties.
func (p *parser) triples(d *draft) {
	before := len(d.triples) + len(d.choices)
	subject := p.node(d, "a triple pattern")
	if described := len(d.triples)+len(d.choices) > before; !described || p.isVerb() {
		p.properties(d, subject)
	}
}

func (p *parser) isA() bool { return p.token.kind == word && p.spelling(p.token) == "a" }

func (p *parser) isVerb() bool {
	return p.token.kind == variable || p.isIRI() || p.isA() || p.is("^", "(", "!")
}

func (p *parser) properties(d *draft, subject algebra.Term) {
	for {
		var verb path
		switch {
		case p.token.kind == variable:
			verb = path{{{predicate: algebra.Term{Var: p.variable()}}}}
		case d.simple:
			verb = path{{{predicate: p.predicate()}}}
		default:
			verb = p.path()
		}
		for more := true; more; more = p.accept(",") {
			p.patterns++
			p.within(p.patterns, maxPatterns, "triple patterns")
			p.connect(d, subject, verb, p.node(d, "an object"))
			if p.is("[") && d.template {
				d.spans[len(d.spans)-1] = p.period()
			} else if p.is("[") {
				p.fail(p.token.start, "a triple pattern cannot have a period", "put an operator after its braces, as in { ?s ?p ?o } MAXINT [?from, ?to]")
			}
		}
		if !p.is(";") {
			return
		}
		for p.is(";") {
			p.next()
		}
		if !p.isVerb() {
			return
		}
	}
}

func (p *parser) predicate() algebra.Term {
	if p.isA() {
		p.next()
		return rdfTerm("type")
	}
	if !p.isIRI() {
		p.expected("a predicate")
	}
	at := p.place(p.token.start)
	return algebra.Term{Constant: new(rdf.NewIRI(p.iri())), At: at}
}

// node reads a subject or an object, and adds the triples that it has inside.
func (p *parser) node(d *draft, what string) algebra.Term {
	defer p.ascend(p.descend())
	switch {
	case p.token.kind == variable:
		return algebra.Term{Var: p.variable()}
	case p.token.kind == blankLabel:
		return p.labelled(d)
	case p.accept("["):
		node := p.blank(d)
		if !p.is("]") {
			p.properties(d, node)
		}
		p.expect("]")
		return node
	case p.accept("("):
		return p.collection(d)
	}
	start := p.token.start
	term := constant(p.constant(what))
	if term.Constant.Kind == rdf.IRI {
		term.At = p.place(start)
	}
	return term
}

func (p *parser) collection(d *draft) algebra.Term {
	if p.accept(")") {
		return rdfTerm("nil")
	}
	head := p.blank(d)
	for cell := head; ; {
		d.add(cell, rdfTerm("first"), p.node(d, `an item or ")"`))
		if p.accept(")") {
			d.add(cell, rdfTerm("rest"), rdfTerm("nil"))
			return head
		}
		rest := p.blank(d)
		d.add(cell, rdfTerm("rest"), rest)
		cell = rest
	}
}

func (p *parser) blank(d *draft) algebra.Term {
	if !d.template {
		return algebra.Term{Var: p.newVariable("")}
	}
	d.blanks++
	// No written label starts with a hyphen.
	return constant(rdf.Term{Kind: rdf.Blank, Text: "-" + strconv.Itoa(d.blanks)})
}

func (p *parser) labelled(d *draft) algebra.Term {
	t := p.next()
	if d.template {
		return constant(rdf.Term{Kind: rdf.Blank, Text: t.text})
	}
	if _, known := p.labels[t.text]; !known {
		p.labels[t.text] = label{p.newVariable(""), d}
	}
	if p.labels[t.text].block != d {
		p.fail(t.start, "the blank node "+p.spelling(t)+" is used in two blocks", "use a variable to join blocks")
	}
	return algebra.Term{Var: p.labels[t.text].variable}
}

// pattern returns the block with no operator for d, or a union of them if its paths have alternatives.
func (p *parser) pattern(d *draft) algebra.Pattern {
	blocks := [][]algebra.Triple{d.triples}
	for _, choice := range d.choices {
		blocks = product(p, blocks, choice)
	}
	branches := make([]algebra.Pattern, len(blocks))
	for i, triples := range blocks {
		branches[i] = algebra.NewBlock(triples, algebra.Occurs, algebra.Always())
	}
	return algebra.NewUnion(branches)
}

// product returns each of the heads followed by each of the tails.
func product[T any](p *parser, heads, tails [][]T) [][]T {
	p.within(len(heads)*len(tails), maxAlternatives, "alternatives in the paths of a block")
	var all [][]T
	for _, head := range heads {
		for _, tail := range tails {
			all = append(all, slices.Concat(head, tail))
		}
	}
	return all
}
