package tql

import (
	"cmp"
	"context"
	"errors"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/backend/store"
	"example.org/tql/internal/diag"
	"example.org/tql/timeline"
)

// A StoreSummary counts what a store holds after a change.
type StoreSummary struct {
	// Asserted and Closure count triples, each once however many periods it has. Closure includes Asserted.
	Asserted, Closure int
	Contradictions    int
	// Removed counts the asserted triples from which the change took some or all of their time.
	Removed int
}

// OpenStore opens a store for reading: a SQLite file, or a postgres:// URL.
func OpenStore(ctx context.Context, dsn string) (*Graph, error) {
	s, err := store.Open(ctx, dsn, false)
	if err != nil {
		return nil, err
	}
	g := &Graph{close: s.Close, read: func(ctx context.Context, work func(snapshot) error) error {
		return s.Read(ctx, func(state *store.Snapshot) error { return work(state) })
	}}
	err = s.Read(ctx, func(state *store.Snapshot) error {
		g.unit, g.prefixes = state.Settings().Unit, state.Settings().Prefixes
		if state.Outdated() {
			g.warnings = append(g.warnings, diag.Warningf(diag.Place{}, "outdated-closure", "the store's closure was made by a release with other built-in rules").
				WithHelp("`tql graph load STORE --regime %s` makes it again", state.Settings().Regime))
		}
		return nil
	})
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return g, nil
}

// LoadStore adds the triples of files to a store, which it makes if there is none, and brings the
// closure up to date. It is one transaction: after an error the store is as it was.
func LoadStore(ctx context.Context, dsn string, paths []string, options GraphOptions) (StoreSummary, error) {
	return updateStore(ctx, dsn, true, options, func(settings *store.Settings, fresh bool, g *graph.Graph) error {
		b, err := readBatch(ctx, g, paths, blankPrefix(settings.Loads+1), options)
		if err != nil {
			return err
		}
		settings.Prefixes = mergePrefixes(settings.Prefixes, b.prefixes)
		// The store refuses another unit once it has a time in its own.
		if fresh || options.Unit != nil || settings.Unit == timeline.Integer {
			settings.Unit = b.unit(options)
		} else if err := b.fits(settings.Unit); err != nil {
			return err
		}
		return b.assert(g, settings.Unit)
	})
}

// RemoveFromStore takes the periods of the files' triples away from what a store asserts, and with
// them all that no longer follows. A triple with no period goes for all time. Blank nodes have the
// labels that an export gives them.
func RemoveFromStore(ctx context.Context, dsn string, paths []string, options GraphOptions) (StoreSummary, error) {
	removed := map[graph.Triple]bool{}
	summary, err := updateStore(ctx, dsn, false, options, func(settings *store.Settings, _ bool, g *graph.Graph) error {
		b, err := readBatch(ctx, g, paths, func(int) string { return "" }, options)
		if err != nil {
			return err
		}
		if options.Unit != nil {
			settings.Unit = *options.Unit
		} else if err := b.fits(settings.Unit); err != nil {
			return err
		}
		var missed int
		var first diag.Place
		err = b.apply(settings.Unit, func(t graph.Triple, p timeline.Period, at diag.Place) {
			if g.Retract(t, p) {
				removed[t] = true
			} else {
				missed, first = missed+1, cmp.Or(first, at)
			}
		})
		if missed > 0 {
			options.warn(diag.Warningf(first, "not-asserted", "%d of the statements removed nothing, since the store does not assert them; this is the first", missed).
				WithHelp("what the rules derive goes only with the triples that it follows from; `tql graph export --asserted` lists those"))
		}
		return err
	})
	if err == nil {
		summary.Removed = len(removed)
	}
	return summary, err
}

// fits refuses times that a store's unit would round, unless the unit has been asked for.
func (b *batch) fits(unit timeline.Unit) error {
	if b.spelling <= unit {
		return nil
	}
	problem := diag.Errorf(diag.Place{}, "finer-time", "the files have times in %ss, but the store counts in %ss", b.spelling, unit)
	if unit == timeline.Integer {
		return problem.WithHelp("write the times as integers")
	}
	return problem.WithHelp("give --time %s to round them down, or load everything into a new store", unit)
}

func updateStore(ctx context.Context, dsn string, create bool, options GraphOptions, edit func(*store.Settings, bool, *graph.Graph) error) (summary StoreSummary, err error) {
	// A mistake in the rules should show before a long read, and not after it.
	if options.Regime == rules.OWLDL || options.Dense {
		return StoreSummary{}, diag.Errorf(diag.Place{}, "usage", "a store keeps a closure under rules, in discrete time").
			WithHelp("owl-dl and dense time work on files, given with -d")
	}
	if _, err := options.program(); err != nil {
		return summary, err
	}
	s, err := store.Open(ctx, dsn, create)
	if err != nil {
		return summary, err
	}
	defer func() { err = cmp.Or(err, s.Close()) }()
	after, err := s.Update(ctx, options.closure(timeline.Integer), func(settings *store.Settings, fresh bool, g *graph.Graph) error {
		settings.Regime = cmp.Or(options.Regime, settings.Regime, rules.Simple)
		if options.Rules != nil {
			settings.Rules = options.ruleFiles()
		}
		return edit(settings, fresh, g)
	})
	return StoreSummary{Asserted: after.Asserted, Closure: after.Closure, Contradictions: after.Contradictions}, err
}
