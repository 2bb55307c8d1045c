package tql

import (
	"context"
	"errors"
	"slices"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/sparql"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

const (
	// derivationBudget bounds the instances of rules that one explanation looks at, and so its memory.
	derivationBudget = 500_000
	// mostStretches bounds the derivations that are shown, one after another in time, for one triple.
	mostStretches = 8
)

// A derivable is a snapshot whose closure was made by rules.
type derivable interface {
	Deriver(ctx context.Context, budget int) (*graph.Deriver, error)
}

// ruled is a graph in memory, with the rules that closed it.
type ruled struct {
	inMemory
	program *rules.Program
}

func (r ruled) Deriver(ctx context.Context, budget int) (*graph.Deriver, error) {
	return graph.NewDeriver(ctx, r.graph.AsBase(), r.program, r.Unit(), budget), nil
}

var errNoMatch = errors.New("a block of the query has matched, but does not when it is asked again")

// A graphProver derives triples of a closure.
type graphProver struct {
	*inquiry
	deriver *graph.Deriver
	// reasons has the one reason for each claim, and folded what stands for each derivation.
	reasons map[string]*reason
	folded  map[*graph.Derivation][]*reason
}

func (in *inquiry) overGraph(ctx context.Context, state snapshot) (*reason, error) {
	closure, byRules := state.(derivable)
	if !byRules {
		return nil, diag.Errorf(diag.Place{}, "unsupported", "answers over this graph cannot be explained").
			WithHelp("explanations need a closure under rules, with known instants in discrete time; owl-dl has none, but owl-rl has")
	}
	deriver, err := closure.Deriver(ctx, derivationBudget)
	if err != nil {
		return nil, err
	}
	p := &graphProver{in, deriver, map[string]*reason{}, map[*graph.Derivation][]*reason{}}
	return in.explain(ctx, in.query.Tracer(state, nil), p.block)
}

func (p *graphProver) block(m sparql.Match) (all []*reason, err error) {
	if m.Variables > 0 {
		return nil, errNoMatch
	}
	var triples []rdf.Triple
	holds := timeline.Set{m.Window}
	for _, t := range m.Triples {
		triple := rdf.Triple{Subject: *t[0].Constant, Predicate: *t[1].Constant, Object: *t[2].Constant}
		when, err := p.deriver.When(triple)
		if err != nil {
			return nil, err
		}
		triples, holds = append(triples, triple), holds.Intersect(when)
	}
	if len(holds) == 0 {
		return nil, errNoMatch
	}
	period := holds[0]
	if !m.Throughout {
		period.To = period.From
	}
	for _, triple := range triples {
		stretches, err := p.throughout(triple, period)
		if err != nil {
			return nil, err
		}
		all = append(all, stretches...)
	}
	return all, nil
}

// throughout returns reasons for a triple, each of which takes over where the one before ends.
func (p *graphProver) throughout(triple rdf.Triple, period timeline.Period) (stretches []*reason, err error) {
	for at := period.From; ; {
		rest, skips := timeline.Period{From: at, To: period.To}, len(stretches) == mostStretches-1
		if skips {
			at = period.To
		}
		d, err := p.deriver.Derive(triple, at)
		if err != nil {
			return nil, err
		}
		if d == nil {
			return append(stretches, p.underived(triple, rest)), nil
		}
		if skips && d.Period.From > rest.From {
			p.notes.add("%s holds too, for reasons that are left out: at most %d are shown for one triple.",
				p.speller.during(triple, timeline.Period{From: rest.From, To: d.Period.From - 1}), mostStretches)
		}
		if stretches = append(stretches, p.reason(d)); d.Period.To >= period.To {
			return stretches, nil
		}
		at = d.Period.To + 1
	}
}

func (p *graphProver) underived(triple rdf.Triple, period timeline.Period) *reason {
	claim := p.speller.during(triple, period)
	if p.deriver.Exhausted() {
		p.notes.add("%s is in the closure, but the search for its derivation stopped at the limit of %d instances of rules.", claim, derivationBudget)
	} else {
		p.notes.add("%s is in the closure, but no derivation was found: another release's rules made the closure, or a rule read a period that later grew.", claim)
	}
	return &reason{Step: service.Step{Claim: claim, By: service.ByRule, Reason: "(not found)"}}
}

func (p *graphProver) reason(d *graph.Derivation) *reason {
	claim := p.speller.during(d.Triple, d.Period)
	if known := p.reasons[claim]; known != nil {
		return known
	}
	r := &reason{Step: service.Step{Claim: claim, By: service.ByFact}}
	if d.Rule != "" {
		r.By, r.Reason, r.Place, r.premises = service.ByRule, d.Rule, spellPlace(d.At.File, d.At.Line), p.premises(d)
	}
	p.reasons[claim] = r
	return r
}

// premises returns the reasons for those of a derivation, with each triple of bookkeeping replaced by its own.
func (p *graphProver) premises(d *graph.Derivation) []*reason {
	all, known := p.folded[d]
	if known {
		return all
	}
	if d.ReadsEnds {
		p.notes.add("The rule %s reads the ends of a maximal period. That premise is derived at its two ends.", d.Rule)
	}
	for _, premise := range d.Premises {
		if !premise.IsBookkeeping() {
			all = append(all, p.reason(premise))
			continue
		}
		p.notes.add("Triples that the rules keep for their own use, such as to walk a list, are replaced by what they follow from.")
		for _, r := range p.premises(premise) {
			if !slices.Contains(all, r) {
				all = append(all, r)
			}
		}
	}
	p.folded[d] = all
	return all
}
