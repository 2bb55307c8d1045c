package graph

import (
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// AsBase returns a closed graph with no base as the base of others, which any number of goroutines may read.
func (g *Graph) AsBase() Base { return closed{g} }

type closed struct{ g *Graph }

func (c closed) Lookup(t rdf.Term) (ID, error) { return c.g.terms.find(t), nil }

func (c closed) Term(id ID) (rdf.Term, error) { return c.g.Term(id), nil }

func (c closed) NextID() ID { return c.g.terms.next }

func (c closed) Match(pattern Triple, yield func(t Triple, asserted, closure timeline.Set)) error {
	c.g.scan(pattern, func(r *row) bool {
		if r.closure != never {
			yield(r.triple, c.g.pool.view(&r.asserted), c.g.closureTime(r))
		}
		return true
	})
	return nil
}
