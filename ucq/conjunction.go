package ucq

import (
	"slices"

	"example.org/tql/rdf"
)

// A Node is an individual term of a Conjunction: a variable from 0 up, or a constant below 0.
type Node int32

// IsConstant reports whether n is one of the Constants.
func (n Node) IsConstant() bool { return n < 0 }

// Constants numbers the individual constants of a query, from -1 down.
type Constants []rdf.Term

// Node returns the number of a constant, datatype and all, and adds it if it is new.
func (c *Constants) Node(t rdf.Term) Node {
	if !slices.Contains(*c, t) {
		*c = append(*c, t)
	}
	return Node(-1 - slices.Index(*c, t))
}

// Term returns the constant with a number.
func (c Constants) Term(n Node) rdf.Term { return c[-1-n] }

// A Conjunct is an atom in numbered form. P is what stands for its predicate, which changes along
// the pipeline: a name, then letters, then a view.
type Conjunct[P any] struct {
	Predicate P
	Nodes     []Node
	Time      Point
}

// A Conjunction is a conjunctive query in numbered form, with its comparisons closed into an Order.
// Its slices may be shared, so operations return a new one.
type Conjunction[P any] struct {
	// Head has the individuals of an answer. They may repeat or be constants.
	Head []Node
	// Times is the number of times in an answer. They are the points from 1 to Times.
	Times int
	Atoms []Conjunct[P]
	Order Order
}

// Relabel returns c with other predicates.
func Relabel[P, Q any](c Conjunction[P], predicate func(P) Q) Conjunction[Q] {
	atoms := make([]Conjunct[Q], len(c.Atoms))
	for i, a := range c.Atoms {
		atoms[i] = Conjunct[Q]{predicate(a.Predicate), a.Nodes, a.Time}
	}
	return Conjunction[Q]{c.Head, c.Times, atoms, c.Order}
}

// Variables returns the variables of the atoms, in the order in which they first occur.
func (c Conjunction[P]) Variables() []Node {
	var variables []Node
	for _, a := range c.Atoms {
		for _, n := range a.Nodes {
			if !n.IsConstant() && !slices.Contains(variables, n) {
				variables = append(variables, n)
			}
		}
	}
	return variables
}

// Fresh returns a variable above all that c has.
func (c Conjunction[P]) Fresh() Node {
	fresh := Node(0)
	for _, a := range c.Atoms {
		for _, n := range a.Nodes {
			fresh = max(fresh, n+1)
		}
	}
	for _, n := range c.Head {
		fresh = max(fresh, n+1)
	}
	return fresh
}

// Merge makes the nodes one, and returns that one. Two different constants cannot merge.
func (c Conjunction[P]) Merge(nodes []Node) (merged Conjunction[P], into Node, possible bool) {
	into = slices.Min(nodes)
	if slices.ContainsFunc(nodes, func(n Node) bool { return n.IsConstant() && n != into }) {
		return c, into, false
	}
	rename := func(old []Node) []Node {
		renamed := slices.Clone(old)
		for i, n := range renamed {
			if slices.Contains(nodes, n) {
				renamed[i] = into
			}
		}
		return renamed
	}
	c.Head, c.Atoms = rename(c.Head), slices.Clone(c.Atoms)
	for i := range c.Atoms {
		c.Atoms[i].Nodes = rename(c.Atoms[i].Nodes)
	}
	return c, into, true
}

// Tidy makes one point of those that must be equal, and drops the points that neither the head nor
// an atom has. The rest are numbered in the order of their first use.
func (c Conjunction[P]) Tidy() Conjunction[P] {
	kept := make([]Point, c.Times+1, c.Order.Size())
	for i := range kept {
		kept[i] = Point(i)
	}
	c.Atoms = slices.Clone(c.Atoms)
	for i, a := range c.Atoms {
		same := slices.IndexFunc(kept[1:], func(p Point) bool { return c.Order.Same(p, a.Time) })
		if same < 0 {
			same, kept = len(kept)-1, append(kept, a.Time)
		}
		c.Atoms[i].Time = Point(same + 1)
	}
	c.Order = c.Order.Project(kept)
	return c
}

// Substitute adds the atoms of a definition, whose head has one time, to c. The definition's head
// stands for a time of c and for the terms of c's head from a place on, which leave that head.
func (c Conjunction[P]) Substitute(place int, time Point, definition Conjunction[P]) (result Conjunction[P], possible bool) {
	arguments := c.Head[place : place+len(definition.Head)]
	fresh, first := c.Fresh(), Point(c.Order.Size())
	node := func(n Node) Node {
		if n.IsConstant() {
			return n
		}
		if i := slices.Index(definition.Head, n); i >= 0 {
			return arguments[i]
		}
		return fresh + n
	}
	point := func(p Point) Point {
		if p > 1 {
			return first + p - 2
		}
		return p * time
	}
	c.Atoms = slices.Grow(slices.Clip(c.Atoms), len(definition.Atoms))
	for _, a := range definition.Atoms {
		nodes := make([]Node, len(a.Nodes))
		for i, n := range a.Nodes {
			nodes[i] = node(n)
		}
		c.Atoms = append(c.Atoms, Conjunct[P]{a.Predicate, nodes, point(a.Time)})
	}
	if definition.comparesTimes() {
		c.Order = c.Order.Grow(definition.Order.Size() - 2)
		for _, d := range definition.Order.basis() {
			if !c.Order.Add(point(d.From), d.Gap, point(d.To)) || d.Exact && !c.Order.Add(point(d.To), -d.Gap, point(d.From)) {
				return c, false
			}
		}
	}
	// A constant or a repeated variable in the definition's head is an equality.
	for i, n := range definition.Head {
		if image := node(n); image != arguments[i] {
			if c, _, possible = c.Merge([]Node{image, arguments[i]}); !possible {
				return c, false
			}
			arguments = c.Head[place : place+len(arguments)]
		}
	}
	c.Head = slices.Concat(c.Head[:place], c.Head[place+len(arguments):])
	if definition.comparesTimes() {
		c = c.Tidy()
	}
	return c, true
}
