package tql

import (
	"context"
	"slices"

	"example.org/tql/backend/dl"
	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// loadUnderDL is LoadGraph for rules.OWLDL.
func loadUnderDL(ctx context.Context, paths []string, options GraphOptions) (*Graph, error) {
	reasoning, err := options.underDL()
	if err != nil {
		return nil, err
	}
	g := graph.New(nil)
	b, err := readBatch(ctx, g, paths, blankPrefix(0), options)
	if err != nil {
		return nil, err
	}
	reasoning.Unit, reasoning.Prefixes = b.unit(options), mergePrefixes(b.prefixes, rdf.StandardPrefixes())
	statements, err := b.merged(g, reasoning.Unit)
	if err != nil {
		return nil, err
	}
	closure, err := dl.Close(ctx, statements, reasoning)
	if err != nil {
		return nil, err
	}
	state := reasoned{closure, g}
	return &Graph{
		unit: reasoning.Unit, prefixes: b.prefixes, close: func() error { return nil },
		read: func(_ context.Context, work func(snapshot) error) error { return work(state) },
	}, nil
}

// underDL checks that the options suit rules.OWLDL, and finds the reasoner.
func (o GraphOptions) underDL() (dl.Options, error) {
	switch {
	case len(o.Rules) > 0:
		return dl.Options{}, diag.Errorf(diag.Place{}, "usage", "rules cannot be added to owl-dl").WithHelp("leave out --rules, or use --regime owl-rl")
	case o.Dense:
		return dl.Options{}, diag.Errorf(diag.Place{}, "usage", "owl-dl works in discrete time only").WithHelp("leave out --dense, or use --regime owl-rl")
	}
	reasoner, err := dl.Konclude(o.Reasoner)
	return dl.Options{Reasoner: reasoner, MaxRuns: o.MaxSearch, Warn: o.warn, Progress: func(triples int) { o.progress("reasoning", triples) }}, err
}

// merged asserts a batch in g, and returns each of its triples once, with all its time.
func (b *batch) merged(g *graph.Graph, unit timeline.Unit) (all []dl.Statement, err error) {
	index := map[graph.Triple]int{}
	err = b.apply(unit, func(t graph.Triple, p timeline.Period, at diag.Place) {
		g.Assert(t, p)
		if _, seen := index[t]; !seen {
			index[t] = len(all)
			all = append(all, dl.Statement{Triple: rdf.Triple{Subject: g.Term(t[0]), Predicate: g.Term(t[1]), Object: g.Term(t[2])}, At: at})
		}
		all[index[t]].When = append(all[index[t]].When, p)
	})
	for i := range all {
		all[i].When = timeline.NewSet(all[i].When...)
	}
	return all, err
}

// reasoned is the snapshot of a graph under rules.OWLDL.
type reasoned struct {
	*dl.Closure
	asserted *graph.Graph
}

func (r reasoned) Contradictions(context.Context) ([]graph.Contradiction, error) {
	if len(r.Inconsistent()) == 0 {
		return nil, nil
	}
	return []graph.Contradiction{{Rule: string(rules.OWLDL), Message: "the ontology has no model", When: slices.Clone(r.Inconsistent())}}, nil
}

func (r reasoned) Triples(ctx context.Context, asserted bool, window timeline.Period, yield func(rdf.Triple, timeline.Period) bool) error {
	if !asserted {
		return diag.Errorf(diag.Place{}, "unsupported", "owl-dl has no finite closure to list").
			WithHelp("CONSTRUCT the classes and properties that you need with `tql graph query`, or use --regime owl-rl")
	}
	return inMemory{graph: r.asserted}.Triples(ctx, true, window, yield)
}

// entailsUnderDL decides whether one file entails another, which is ground, under rules.OWLDL.
func entailsUnderDL(ctx context.Context, premise, conclusion string, options GraphOptions) (*Entailment, error) {
	reasoning, err := options.underDL()
	if err != nil {
		return nil, err
	}
	g := graph.New(nil)
	given, err := readBatch(ctx, g, []string{premise}, blankPrefix(0), options)
	if err != nil {
		return nil, err
	}
	wanted, err := readBatch(ctx, g, []string{conclusion}, blankPrefix(1), options)
	if err != nil {
		return nil, err
	}
	result := &Entailment{Entailed: true, unit: max(given.unit(options), wanted.unit(options)), prefixes: mergePrefixes(wanted.prefixes, given.prefixes)}
	reasoning.Unit, reasoning.Prefixes = result.unit, mergePrefixes(result.prefixes, rdf.StandardPrefixes())
	statements, err := given.merged(g, result.unit)
	if err != nil {
		return nil, err
	}
	if reasoning.Goals, err = wanted.merged(g, result.unit); err != nil {
		return nil, err
	}
	closure, err := dl.Close(ctx, statements, reasoning)
	if err != nil {
		return nil, err
	}
	if when := closure.Inconsistent(); len(when) > 0 {
		options.warn(diag.Warningf(diag.Place{File: premise}, "inconsistent", "the premise is inconsistent, first in %s; at such times it entails only what it states",
			result.unit.FormatInterval(when[0].Interval())))
	}
	for _, goal := range reasoning.Goals {
		holds, err := closure.Holds(goal)
		if err != nil {
			return nil, err
		}
		if gaps := goal.When.Intersect(complement(holds)); len(gaps) > 0 {
			result.Entailed, result.Failing = false, []TemporalTriple{{Triple: goal.Triple, When: gaps[0].Interval()}}
			break
		}
	}
	return result, nil
}

// complement returns the instants that are not in s.
func complement(s timeline.Set) (rest timeline.Set) {
	from := timeline.NegInf
	for _, p := range s {
		if p.From.Finite() {
			rest = append(rest, timeline.Period{From: from, To: p.From - 1})
		}
		from = p.To.Add(1)
	}
	if from != timeline.PosInf {
		rest = append(rest, timeline.Period{From: from, To: timeline.PosInf})
	}
	return rest
}
