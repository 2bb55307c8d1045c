package entail

import (
	"cmp"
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
	var more []network.Point
	if known == p.system.network {
		more = p.system.constants()
	}
	var err error
	if c.slicing, err = newSlicing(b, c.order, statements, more); err != nil {
		return nil, err
	}
	within := map[interval]timeline.Set{}
	for _, s := range statements {
		numbers, seen := within[s.when]
		if !seen {
			numbers = c.slicing.within(s.when)
			within[s.when], err = numbers, b.spend(len(c.slicing.loose)/comparisonsInStep)
		}
		if err := cmp.Or(err, b.spend(len(numbers))); err != nil {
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
func (c *closure) covers(b *budget, t graph.Triple, when timeline.Set) (covers []interval, err error) {
	covers, seen := c.covered[t]
	if !seen {
		if covers, err = c.fill(b, when); err == nil {
			c.covered[t] = covers
		}
	}
	return covers, err
}

// fill returns the greatest intervals that some of the graph's instants are known to fill.
func (c *closure) fill(b *budget, when timeline.Set) ([]interval, error) {
	if c.slicing != nil {
		return c.slicing.covers(b, when)
	}
	covers := make([]interval, len(when))
	for i, p := range when {
		covers[i] = interval{network.Point{At: p.From}, network.Point{At: p.To}}
	}
	return covers, nil
}

// timesOf returns the instants of the graph at which a triple holds.
func (c *closure) timesOf(triple rdf.Triple) timeline.Set {
	t := graph.Triple{c.graph.Lookup(triple.Subject), c.graph.Lookup(triple.Predicate), c.graph.Lookup(triple.Object)}
	if !slices.Contains(t[:], 0) {
		for _, when := range c.graph.Matches(t) {
			return when
		}
	}
	return nil
}
