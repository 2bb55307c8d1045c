package store

import (
	"context"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
)

// Deriver returns a deriver for the closure, with a budget. It reads the store as it needs to, and is of
// no use once the snapshot is not.
func (s *Snapshot) Deriver(ctx context.Context, budget int) (*graph.Deriver, error) {
	program, err := rules.Load(s.head.Regime, s.head.Rules...)
	if err != nil {
		return nil, err
	}
	return graph.NewDeriver(ctx, base{s.terms}, program, s.head.Unit, budget), nil
}
