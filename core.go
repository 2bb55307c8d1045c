package tql

import (
	"cmp"
	"context"

	"example.org/tql/backend/core"
	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
)

// LoadCore reads files and returns their normal form: the core of their closure. Its blank nodes are
// labelled by its structure alone, and it has none of the files' prefixes. Its contradictions are theirs.
func LoadCore(ctx context.Context, paths []string, options GraphOptions) (*Graph, error) {
	whole, err := loadClosure(ctx, paths, options)
	if err != nil {
		return nil, err
	}
	least, err := core.Of(ctx, whole.graph, whole.close, cmp.Or(options.MaxSearch, DefaultMaxSearch))
	if err != nil {
		return nil, err
	}
	none, err := rules.Load(rules.Simple)
	if err != nil {
		return nil, err
	}
	if err := least.Close(ctx, none, graph.Options{Unit: whole.unit}); err != nil {
		return nil, err
	}
	state := normalForm{inMemory{least.Source(whole.unit), least}, whole.graph.Contradictions()}
	return &Graph{
		unit: whole.unit, close: func() error { return nil },
		read: func(_ context.Context, work func(snapshot) error) error { return work(state) },
	}, nil
}

type normalForm struct {
	inMemory
	contradictions []graph.Contradiction
}

func (n normalForm) Contradictions(context.Context) ([]graph.Contradiction, error) {
	return n.contradictions, nil
}

// Shrink reads files and returns a map that sends their closure to a proper part of it, or nil if the
// closure is lean. The map lists only the blank nodes that it moves.
func Shrink(ctx context.Context, paths []string, options GraphOptions) (map[rdf.Term]rdf.Term, error) {
	whole, err := loadClosure(ctx, paths, options)
	if err != nil {
		return nil, err
	}
	return core.Shrink(ctx, whole.graph, cmp.Or(options.MaxSearch, DefaultMaxSearch))
}

func loadClosure(ctx context.Context, paths []string, options GraphOptions) (*knownClosure, error) {
	switch {
	case options.Regime == rules.OWLDL:
		return nil, diag.Errorf(diag.Place{}, "unsupported", "a normal form is the core of a closure, and owl-dl has no closure").WithHelp("use owl-rl")
	case options.Dense:
		return nil, diag.Errorf(diag.Place{}, "unsupported", "a core is found only in discrete time")
	}
	program, err := options.program()
	if err != nil {
		return nil, err
	}
	b, err := readBatch(ctx, graph.New(nil), paths, blankPrefix(0), options)
	if err != nil {
		return nil, err
	}
	return b.closure(ctx, program, options)
}
