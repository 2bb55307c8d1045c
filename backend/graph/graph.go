package graph

import (
	"hash/maphash"
	"slices"

	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/timeline"
)

// An ID is the number of a term. No term has 0.
type ID uint32

// A Triple is a subject, a predicate and an object.
type Triple [3]ID

// A Graph is a temporal graph and its closure. After a change, its closure may be read only once
// Close has succeeded. With no base, any number of goroutines may then read it until the next change.
type Graph struct {
	index
	terms dictionary
	pool  pool
	cache
	tuning tuning
	warm   warmer

	// asserted and retracted are the changes since the last Close.
	asserted  []uint32
	retracted []loss
	// given counts the rows that were asserted or read from the base, and held those in the closure.
	given, held int
	// err is the first failure of the base or of Close. The graph is of no use after it.
	err error
}

// A loss is time that a row has lost.
type loss struct {
	row  uint32
	when timeline.Set
}

// New returns a graph that has what the base has, or an empty one if base is nil.
// The base must not change while the graph is in use.
func New(base Base) *Graph {
	g := &Graph{terms: dictionary{seed: maphash.MakeSeed(), first: 1}, tuning: defaultTuning}
	if base != nil {
		g.cache = cache{base: base, read: map[Triple]bool{}, before: map[uint32]original{}}
		g.terms.first = max(base.NextID(), 1)
	}
	g.terms.next = g.terms.first
	return g
}

// Assert says that a triple of interned terms holds for a period.
func (g *Graph) Assert(t Triple, period timeline.Period) {
	if !xsd.HasInstant(period) {
		return
	}
	n := g.ensure(t)
	r := g.edit(n)
	if r.asserted == never {
		g.given++
	}
	if r.flags&fresh == 0 {
		r.flags |= fresh
		g.asserted = append(g.asserted, n)
	}
	r.flags |= untidy
	g.pool.gather(&r.asserted, period)
}

// An Assertion is a triple of interned terms, and a period for which it holds.
type Assertion struct {
	Triple Triple
	Period timeline.Period
}

// AssertAll is Assert for each in turn, but faster in a large graph.
func (g *Graph) AssertAll(all []Assertion) {
	for some := range slices.Chunk(all, warmAtOnce) {
		for i := range some {
			g.warm.hashes = append(g.warm.hashes, some[i].Triple.hash())
		}
		g.warm.slots(&g.byTriple)
		for _, a := range some {
			g.Assert(a.Triple, a.Period)
		}
	}
}

// Retract takes a period away from when a triple is asserted, and reports whether it was asserted
// at any instant of it. The triple stays in the closure for as long as it follows from others.
func (g *Graph) Retract(t Triple, period timeline.Period) (removed bool) {
	n := g.lookup(t)
	if n == 0 || !xsd.HasInstant(period) {
		return false
	}
	r := g.edit(n)
	lost := appendCommon(nil, g.assertedTime(r), timeline.Set{period})
	if len(lost) == 0 {
		return false
	}
	g.pool.cut(&r.asserted, period)
	g.retracted = append(g.retracted, loss{n, lost})
	return true
}

// lookup returns the row of a triple, or 0.
func (g *Graph) lookup(t Triple) uint32 {
	n := g.find(t)
	if n == 0 && g.fetch(t) {
		n = g.find(t)
	}
	return n
}

// ensure returns the row of a triple, which it adds if need be.
func (g *Graph) ensure(t Triple) uint32 {
	if n := g.lookup(t); n != 0 {
		return n
	}
	return g.add(t)
}

func (g *Graph) assertedTime(r *row) timeline.Set {
	if r.flags&untidy != 0 {
		r.flags &^= untidy
		return g.pool.tidy(&r.asserted)
	}
	return g.pool.view(&r.asserted)
}

func (g *Graph) closureTime(r *row) timeline.Set { return g.pool.view(&r.closure) }

// owned returns a copy of a set that its receiver may keep. An empty one is nil.
func owned(set timeline.Set) timeline.Set {
	if len(set) == 0 {
		return nil
	}
	return slices.Clone(set)
}
