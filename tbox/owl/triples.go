package owl

import (
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
)

// An Expression is an axiom or a part of one, in the shape of the functional syntax.
type Expression struct {
	// Constructor is a keyword of that syntax. It is empty in a leaf, which is Term.
	Constructor string
	Arguments   []Expression
	Term        rdf.Term
	Kind        Kind
}

// A Kind says what a leaf stands for.
type Kind uint8

// The kinds. Other is that of a facet or its bound, and of the insides of keys, rules and annotations.
const (
	Other Kind = iota
	Class
	ObjectProperty
	DataProperty
	Individual
	Datatype
	Literal
	Cardinality
)

var leafKinds = map[sort]Kind{
	classSort: Class, objectSort: ObjectProperty, chainSort: ObjectProperty, dataSort: DataProperty,
	individualSort: Individual, rangeSort: Datatype, literalSort: Literal, countSort: Cardinality,
}

// A Reading is what some triples say in OWL 2. It refers to a triple by its index in the TripleSet.
type Reading struct {
	Axioms []Axiom
	// Unused has the triples that are part of no axiom, without those that hang from them.
	Unused []int
	// Imports has the owl:imports triples, which are not followed.
	Imports []int
}

// An Axiom is an expression with the index of its main triple.
type Axiom struct {
	Expression
	Triple int
}

// A TripleSet reads parts of one graph as axioms. What kind of thing a name is, by its declaration
// or by its use, is settled by the whole graph.
type TripleSet struct {
	triples []rdf.Triple
	place   func(int) diag.Place
	names   *names
}

// NewTripleSet returns the set of some triples, each of which has a place for errors.
func NewTripleSet(triples []rdf.Triple, place func(index int) diag.Place) *TripleSet {
	whole := &document{graph: newGraph()}
	for _, t := range triples {
		whole.graph.add(t, 0, 0)
	}
	return &TripleSet{triples, place, gatherNames([]*document{whole})}
}

// Read returns what the triples with some indexes say. The error is that an axiom passes a limit.
func (s *TripleSet) Read(part []int) (Reading, error) {
	d := &document{graph: newGraph()}
	// The index of a triple goes in the place of its line, which is what axioms and problems keep.
	for _, i := range part {
		d.graph.add(s.triples[i], i, 0)
	}
	d.readHeader()
	d.mapGraph(s.names)
	var r Reading
	for _, problem := range d.problems {
		if problem.Severity != diag.Warning {
			problem.At = s.place(problem.At.Line)
			return r, problem
		}
		r.Unused = append(r.Unused, problem.At.Line)
	}
	for _, n := range d.imports {
		r.Imports = append(r.Imports, n.at.Line)
	}
	for _, n := range d.axioms {
		r.Axioms = append(r.Axioms, Axiom{n.expression(axiomSort), n.at.Line})
	}
	return r, nil
}

func (n *node) expression(s sort) Expression {
	e := Expression{Constructor: string(n.op), Term: n.term}
	if n.op == "" {
		e.Kind = leafKinds[s]
	}
	for i, arg := range n.args {
		inner := anySort
		if signature, known := signatures[n.op]; known && s != anySort {
			inner = signature.argument(i)
		}
		e.Arguments = append(e.Arguments, arg.expression(inner))
	}
	return e
}

// IsReserved reports whether a term is in the vocabulary of RDF, RDFS, OWL, XML Schema or SWRL.
func IsReserved(t rdf.Term) bool { return short(t) != "" }

// IsAnnotation reports whether a term is an annotation property, built in or declared.
func (s *TripleSet) IsAnnotation(t rdf.Term) bool { return s.names.property(t) == annotationSort }
