package graph

import (
	"iter"

	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Lookup returns the number of a term in a graph with no base, or 0 if it has none.
func (g *Graph) Lookup(t rdf.Term) ID { return g.terms.find(t) }

// Count returns a bound on what Matches yields, in constant time.
func (g *Graph) Count(pattern Triple) int { return g.size(pattern) }

// Matches yields the triples in the closure of a graph with no base, hidden ones included, that match
// a pattern in which 0 is a wildcard. The sets are the graph's own, and must not be changed.
func (g *Graph) Matches(pattern Triple) iter.Seq2[Triple, timeline.Set] {
	return func(yield func(Triple, timeline.Set) bool) {
		g.scan(pattern, func(r *row) bool { return r.closure == never || yield(r.triple, g.closureTime(r)) })
	}
}
