package tql

import (
	"cmp"
	"context"
	"io"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

// A Graph is temporal RDF closed under some rules: each triple with its maximal periods. It is in
// memory or in a store, and must be closed.
type Graph struct {
	unit     timeline.Unit
	prefixes rdf.Prefixes
	warnings []Diagnostic
	// read calls work on one state of the graph.
	read  func(ctx context.Context, work func(snapshot) error) error
	close func() error
	// uncertain is set if there are unknown instants, or time is dense.
	uncertain *uncertainGraph
}

// A snapshot is one state of a graph.
type snapshot interface {
	pattern.Source
	Contradictions(context.Context) ([]graph.Contradiction, error)
	Triples(ctx context.Context, asserted bool, window timeline.Period, yield func(rdf.Triple, timeline.Period) bool) error
}

// LoadGraph reads files into memory and computes their closure. With unknown instants, or in dense time,
// that is the slice closure, and queries give certain answers. If the constraints cannot hold, the
// methods that reason return a *ConflictError.
func LoadGraph(ctx context.Context, paths []string, options GraphOptions) (*Graph, error) {
	if options.Regime == rules.OWLDL {
		return loadUnderDL(ctx, paths, options)
	}
	program, err := options.program()
	if err != nil {
		return nil, err
	}
	b, err := readBatch(ctx, graph.New(nil), paths, blankPrefix(0), options)
	if err != nil {
		return nil, err
	}
	if options.Dense || b.known() != nil {
		return loadUncertain(ctx, b, program, options)
	}
	c, err := b.closure(ctx, program, options)
	if err != nil {
		return nil, err
	}
	state := ruled{inMemory{c.graph.Source(c.unit), c.graph}, program}
	return &Graph{
		unit: c.unit, prefixes: b.prefixes, close: func() error { return nil },
		read: func(_ context.Context, work func(snapshot) error) error { return work(state) },
	}, nil
}

type inMemory struct {
	pattern.Source
	graph *graph.Graph
}

func (m inMemory) Contradictions(context.Context) ([]graph.Contradiction, error) {
	return m.graph.Contradictions(), nil
}

func (m inMemory) Triples(ctx context.Context, asserted bool, window timeline.Period, yield func(rdf.Triple, timeline.Period) bool) error {
	for triple, when := range m.graph.Triples(asserted) {
		for _, p := range when {
			if !p.Intersect(window).Empty() && !yield(triple, p) {
				return nil
			}
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

// Close releases the graph.
func (g *Graph) Close() error { return g.close() }

// Warnings returns what was doubtful about a store when it was opened.
func (g *Graph) Warnings() []Diagnostic { return g.warnings }

// Unit returns the unit in which the graph's periods count.
func (g *Graph) Unit() timeline.Unit { return g.unit }

// Prefixes returns those that the graph's files declared. Queries may use them too.
func (g *Graph) Prefixes() rdf.Prefixes { return mergePrefixes(g.prefixes, rdf.StandardPrefixes()) }

// A Selection is a part of a graph. The zero value is the whole closure.
type Selection struct {
	// Asserted leaves out what the rules derived.
	Asserted bool
	// At, unless nil, asks for a snapshot: the triples that hold at that time, each as holding always.
	At *timeline.Literal
}

// Triples calls f with each triple and each of its maximal periods, in the same order on every run.
// An error from f stops it and is returned.
func (g *Graph) Triples(ctx context.Context, part Selection, f func(rdf.Triple, timeline.Period) error) error {
	window := timeline.Always()
	if part.At != nil {
		covered, err := part.At.In(g.unit)
		if err != nil {
			return diag.Errorf(diag.Place{}, "bad-time", "%v", err)
		}
		window = timeline.At(covered.From)
	}
	return g.read(ctx, func(s snapshot) error {
		var stopped error
		err := s.Triples(ctx, part.Asserted, window, func(t rdf.Triple, p timeline.Period) bool {
			if part.At != nil {
				p = timeline.Always()
			}
			stopped = f(t, p)
			return stopped == nil
		})
		return cmp.Or(stopped, err)
	})
}

// Write writes a part of the graph in a format. The vocabulary is for the formats that have time properties.
func (g *Graph) Write(ctx context.Context, w io.Writer, part Selection, format trdf.Format, vocabulary trdf.Vocabulary) error {
	out := trdf.NewWriter(w, trdf.WriteOptions{Format: format, Unit: g.unit, Prefixes: g.prefixes, Vocabulary: vocabulary})
	var err error
	if g.uncertain != nil && part.At == nil {
		err = g.uncertain.write(ctx, out, part.Asserted)
	} else {
		type line struct {
			triple rdf.Triple
			period timeline.Period
		}
		err = relay(func(send func(line) error) error {
			return g.Triples(ctx, part, func(t rdf.Triple, p timeline.Period) error { return send(line{t, p}) })
		}, func(l *line) error { return out.Write(l.triple, l.period) })
	}
	if err != nil {
		return err
	}
	return out.Close()
}

// A Contradiction is something that the rules forbid, and when it holds.
type Contradiction struct {
	Rule    string
	Message string
	Terms   []rdf.Term
	// When is empty for a graph with unknown instants or in dense time. String has the intervals.
	When timeline.Set
	// text is all that for people.
	text string
}

func (c Contradiction) String() string { return c.text }

// Contradictions returns what the graph says that its rules forbid. Queries still answer from the
// closure, and not everything, as logic would have it.
func (g *Graph) Contradictions(ctx context.Context) (all []Contradiction, err error) {
	if g.uncertain != nil {
		return g.uncertain.contradictions(ctx)
	}
	spell := speller{g.unit, g.Prefixes()}
	err = g.read(ctx, func(s snapshot) error {
		found, err := s.Contradictions(ctx)
		for _, c := range found {
			all = append(all, spell.knownContradiction(c))
		}
		return err
	})
	return all, err
}
