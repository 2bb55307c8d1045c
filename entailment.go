package tql

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"example.org/tql/backend/entail"
	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// DefaultMaxSearch is the MaxSearch of GraphOptions that leave it 0.
const DefaultMaxSearch = entail.DefaultLimit

// An Entailment says whether one temporal graph entails another, and why.
type Entailment struct {
	Entailed bool
	// Proofs, for a yes, has cases for each part of the conclusion that needs them, after one case with no
	// conditions for all the other parts. It is empty if the premise has no instance, and under rules.OWLDL.
	Proofs [][]entail.Case
	// Conflict has constraints that contradict each other: the premise's for a yes, the conclusion's for a no.
	Conflict []timeline.Constraint
	// Failing, for any other no, has triples of the conclusion that the premise does not give together.
	// A ground triple comes alone, with a period in which it fails: in dense time, between the ends.
	Failing []TemporalTriple
	// Ordering is an instance of the premise's unknown instants in which they fail.
	Ordering []timeline.Constraint

	unit     timeline.Unit
	prefixes rdf.Prefixes
	dense    bool
	// unmapped says that Failing is as the conclusion has it, and not ground.
	unmapped bool
}

// A TemporalTriple is a triple that holds throughout an interval.
type TemporalTriple = entail.Triple

// Entails decides whether the graph in one file entails that in another. Blank nodes are the same at
// all times. The conclusion's blank nodes and unknown instants are its own, whatever their names.
// A contradiction in the premise is a warning, and does not make everything follow.
func Entails(ctx context.Context, premise, conclusion string, options GraphOptions) (*Entailment, error) {
	if premise == "-" && conclusion == "-" {
		return nil, diag.Errorf(diag.Place{}, "usage", "standard input cannot be both the premise and the conclusion")
	}
	if options.Regime == rules.OWLDL {
		return entailsUnderDL(ctx, premise, conclusion, options)
	}
	program, err := options.program()
	if err != nil {
		return nil, err
	}
	var batches [2]*batch
	for i, path := range []string{premise, conclusion} {
		// The two graphs never meet, so their blank nodes can keep their labels.
		if batches[i], err = readBatch(ctx, graph.New(nil), []string{path}, func(int) string { return "" }, options); err != nil {
			return nil, err
		}
	}
	unit := *cmp.Or(options.Unit, new(max(batches[0].spelling, batches[1].spelling)))
	var graphs [2]entail.Graph
	for i, b := range batches {
		if graphs[i], err = b.withUnknowns(unit, options); err != nil {
			return nil, err
		}
	}
	graphs[0].Statements = append(graphs[0].Statements, seeds(graphs[0].Terms, graphs[1].Terms, options.Regime)...)
	e := &Entailment{unit: unit, prefixes: mergePrefixes(batches[0].prefixes, batches[1].prefixes), dense: options.Dense}
	known, err := entail.NewPremise(ctx, graphs[0], options.entailment(program, unit))
	if err != nil {
		return nil, err
	}
	if err := e.decide(ctx, known, graphs[1], options); err != nil {
		return nil, err
	}
	return e, nil
}

func (e *Entailment) decide(ctx context.Context, premise *entail.Premise, conclusion entail.Graph, options GraphOptions) error {
	if e.Conflict = premise.Conflict(); e.Conflict != nil {
		e.Entailed = true
		options.warn(diag.Warningf(diag.Place{}, "inconsistent", "the premise's constraints cannot all hold, so it entails every graph"))
		return nil
	}
	found, err := premise.Contradictions(ctx)
	if err != nil {
		return err
	}
	if len(found) > 0 {
		options.warn(diag.Warningf(diag.Place{}, "inconsistent", "the premise has a contradiction: %s", e.speller().contradiction(found[0])).
			WithHelp("`tql graph check` lists them all; the verdict is by what the rules derive in spite of them"))
	}
	v, err := premise.Entails(ctx, conclusion)
	if err == nil {
		e.Entailed, e.Proofs, e.Conflict, e.Failing, e.Ordering = v.Entailed, v.Proofs, v.Conflict, v.Failing, v.Ordering
		e.unmapped = !v.Ground
	}
	return err
}

func (e *Entailment) speller() speller {
	return speller{e.unit, mergePrefixes(e.prefixes, rdf.StandardPrefixes())}
}

// String returns the verdict on a line, and then its reasons.
func (e *Entailment) String() string {
	var text strings.Builder
	say := func(format string, args ...any) {
		text.WriteString(diag.Printable(fmt.Sprintf(format, args...)) + "\n")
	}
	s := e.speller()
	switch {
	case e.Entailed && e.Conflict != nil:
		say("entailed, since the premise has no instance: %s", s.constraints(e.Conflict))
	case e.Entailed:
		say("entailed")
		for _, cases := range e.Proofs {
			for _, c := range cases {
				s.sayCase(say, c)
			}
		}
	case e.Conflict != nil:
		say("not entailed, since the conclusion has no instance: %s", s.constraints(e.Conflict))
	default:
		say("not entailed")
		if e.Ordering != nil {
			say("if %s", s.constraints(e.Ordering))
		}
		e.sayFailure(say)
	}
	return text.String()
}

func (e *Entailment) sayFailure(say func(string, ...any)) {
	s, first := e.speller(), e.Failing[0]
	switch {
	case len(e.Failing) > 1:
		say("no one map gives all of")
		for _, t := range e.Failing {
			say("  %s", s.temporalTriple(t))
		}
	case e.unmapped:
		say("no map gives %s", s.temporalTriple(first))
	case first.When.From == first.When.To:
		say("%s fails at %s", s.triple(first.Triple), e.unit.FormatLabel(first.When.From))
	case e.dense:
		say("%s fails between %s and %s", s.triple(first.Triple), e.unit.FormatLabel(first.When.From), e.unit.FormatLabel(first.When.To))
	default:
		say("%s fails in %s", s.triple(first.Triple), e.unit.FormatInterval(first.When))
	}
}
