package parse

import (
	"slices"

	"example.org/tql/internal/sparql/algebra"
)

// A path of fixed length is its alternatives, each a sequence of hops.
type path [][]hop

type hop struct {
	predicate algebra.Term
	inverse   bool
}

const pathHelp = "paths may use /, ^ and |; for a transitive property, let a regime such as rdfs or owl-rl close the graph"

func (p *parser) path() path {
	defer p.ascend(p.descend())
	var alternatives path
	for more := true; more; more = p.accept("|") {
		sequence := p.pathElement()
		for p.accept("/") {
			sequence = product(p, sequence, p.pathElement())
			p.within(len(sequence[0]), maxVariables, "hops in a path")
		}
		alternatives = append(alternatives, sequence...)
		p.within(len(alternatives), maxAlternatives, "alternatives in the paths of a block")
	}
	return alternatives
}

func (p *parser) pathElement() path {
	inverse := p.accept("^")
	var element path
	switch {
	case p.is("!"):
		p.refuse("the property path operator !", pathHelp)
	case p.accept("("):
		element = p.path()
		p.expect(")")
	default:
		element = path{{{predicate: p.predicate()}}}
	}
	if p.is("*", "+", "?") {
		p.refuse("the property path operator "+p.token.text, pathHelp)
	}
	if inverse {
		for _, sequence := range element {
			slices.Reverse(sequence)
			for i := range sequence {
				sequence[i].inverse = !sequence[i].inverse
			}
		}
	}
	return element
}

// connect adds the triples for a path from subject to object, with a blank node between each two hops.
func (p *parser) connect(d *draft, subject algebra.Term, verb path, object algebra.Term) {
	choice := make([][]algebra.Triple, len(verb))
	for i, sequence := range verb {
		from := subject
		for k, h := range sequence {
			to := object
			if k < len(sequence)-1 {
				to = p.blank(d)
			}
			triple := algebra.Triple{from, h.predicate, to}
			if h.inverse {
				slices.Reverse(triple[:])
			}
			choice[i], from = append(choice[i], triple), to
		}
	}
	if len(choice) > 1 {
		d.choices = append(d.choices, choice)
		return
	}
	for _, triple := range choice[0] {
		d.add(triple[0], triple[1], triple[2])
	}
}
