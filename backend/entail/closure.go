package entail

import (
	"slices"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/network"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A statement is a triple of the premise, with one interval.
type statement struct {
	triple graph.Triple
	when   interval
}

// A closure is all that the rules are known to derive from some statements.
type closure struct {
	order
	graph *graph.Graph
	// slicing is nil if the graph's instants are those of time itself.
	slicing *slicing
	// covered keeps what covers has found.
	covered map[graph.Triple][]interval
}

// The steps that a closure costs: to compile the rules, and for each of its triples.
const (
	stepsOfClosure = 5000
	stepsOfTriple  = 4
)

// close returns the slice closure of some of the premise's statements, by what is known of their times.
func (p *Premise) close(b *budget, statements []statement, known network.Knowledge) (*closure, error) {
	c := &closure{order: order{known, p.system.domain}, graph: graph.New(nil), covered: map[graph.Triple][]interval{}}
	c.slicing = newSlicing(c.order, statements)
	within := map[interval]timeline.Set{}
	for _, s := range statements {
		numbers, seen := within[s.when]
		if !seen {
			numbers = c.slicing.within(s.when)
			within[s.when] = numbers
		}
		if err := b.spend(len(numbers)); err != nil {
			return nil, err
		}
		var t graph.Triple
		for i, id := range s.triple {
			t[i] = c.graph.Intern(p.terms.Term(id))
		}
		for _, period := range numbers {
			c.graph.Assert(t, period)
		}
	}
	options := p.options.Closure
	options.Progress = nil
	if err := c.graph.Close(b.ctx, p.options.Program, options); err != nil {
		return nil, err
	}
	return c, b.spend(stepsOfClosure + stepsOfTriple*c.graph.Count(graph.Triple{}))
}

// covers returns the greatest intervals in which a triple of the graph is known to hold.
func (c *closure) covers(t graph.Triple, when timeline.Set) []interval {
	covers, seen := c.covered[t]
	if !seen {
		covers = c.fill(when)
		c.covered[t] = covers
	}
	return covers
}

// fill returns the greatest intervals that some of the graph's instants are known to fill.
func (c *closure) fill(when timeline.Set) []interval {
	if c.slicing != nil {
		return c.slicing.covers(when)
	}
	covers := make([]interval, len(when))
	for i, p := range when {
		covers[i] = interval{network.Point{At: p.From}, network.Point{At: p.To}}
	}
	return covers
}

// intervals is fill less those that may be empty, which no file can state.
func (c *closure) intervals(when timeline.Set) []interval {
	return slices.DeleteFunc(c.fill(when), func(i interval) bool { return !c.notAfter(i.from, i.to) })
}

// find returns a triple in the graph's numbers, and its times. They are nil if it never holds.
func (c *closure) find(triple rdf.Triple) (graph.Triple, timeline.Set) {
	t := graph.Triple{c.graph.Lookup(triple.Subject), c.graph.Lookup(triple.Predicate), c.graph.Lookup(triple.Object)}
	if !slices.Contains(t[:], 0) {
		for _, when := range c.graph.Matches(t) {
			return t, when
		}
	}
	return t, nil
}
