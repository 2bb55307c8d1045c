package graph_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/logic"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

func TestEveryTripleHasADerivation(t *testing.T) {
	for _, regime := range []rules.Regime{rules.Simple, rules.RDFS, rules.OWLHorst, rules.OWLRL} {
		t.Run(string(regime), func(t *testing.T) {
			program := load(t, regime, map[rules.Regime]string{rules.Simple: userRules}[regime])
			var derived, missed int
			for seed := range *seeds {
				facts := randomGraph(seed, regime).facts
				g := closed(t, program, facts)
				d := graph.NewDeriver(t.Context(), g.AsBase(), program, timeline.Integer, 1<<22)
				a := audit{t, seed, (*logic.Program)(program), g, facts, map[*graph.Derivation]bool{}}
				for triple, when := range g.Triples(false) {
					for _, at := range endsOf(when) {
						derivation, err := d.Derive(triple, at)
						testkit.Must(t, err)
						// The rules that read ends also read periods that grow afterwards, which the closure has lost.
						if derivation == nil && regime == rules.Simple {
							missed++
							continue
						}
						if derived++; derivation == nil || derivation.Triple != triple || derivation.Period.From > at || derivation.Period.To < at {
							t.Fatalf("seed %d: for %v at %d got %+v", seed, triple, at, derivation)
						}
						a.check(derivation)
					}
				}
			}
			if t.Log(derived, "derived,", missed, "missed"); missed*50 > derived {
				t.Error("too many triples have no derivation")
			}
		})
	}
}

func endsOf(set timeline.Set) (ends []timeline.Instant) {
	for _, p := range set {
		ends = append(ends, p.From, p.To)
	}
	return ends
}

// An audit checks derivations against the text of the rules, with none of the engine's joins.
type audit struct {
	*testing.T
	seed    uint64
	program *logic.Program
	closure *graph.Graph
	facts   []fact
	// done is false for a derivation whose premises are being checked.
	done map[*graph.Derivation]bool
}

func (a audit) check(d *graph.Derivation) {
	if done, begun := a.done[d]; done {
		return
	} else if begun {
		a.Fatalf("seed %d: %v rests on itself", a.seed, d.Triple)
	}
	a.done[d] = false
	var asserted, holds []timeline.Period
	for _, f := range a.facts {
		if f.Triple == d.Triple {
			asserted = append(asserted, f.period)
		}
	}
	for _, when := range a.closure.Matches(graph.Triple{a.closure.Lookup(d.Triple.Subject), a.closure.Lookup(d.Triple.Predicate), a.closure.Lookup(d.Triple.Object)}) {
		holds = append(holds, when...)
	}
	switch {
	case d.Period.Empty() || !timeline.NewSet(holds...).Covers(d.Period):
		a.Fatalf("seed %d: %+v is not in the closure", a.seed, d)
	case d.Rule == "" && (len(d.Premises) > 0 || !timeline.NewSet(asserted...).Covers(d.Period)):
		a.Fatalf("seed %d: %+v is not asserted", a.seed, d)
	case d.Rule != "" && !slices.ContainsFunc(a.program.Rules(), func(r logic.Rule) bool { return r.Name == d.Rule && isInstance(d, r) }):
		a.Fatalf("seed %d: %+v is no instance of its rule", a.seed, d)
	}
	for _, premise := range d.Premises {
		a.check(premise)
	}
	a.done[d] = true
}

func isInstance(d *graph.Derivation, r logic.Rule) bool {
	values := map[int]rdf.Term{}
	bind := func(v int, t rdf.Term) bool {
		old, bound := values[v]
		values[v] = t
		return !bound || old == t
	}
	fits := func(p pattern.Triple, t rdf.Triple) bool {
		for i, term := range []rdf.Term{t.Subject, t.Predicate, t.Object} {
			if c := p[i].Constant; c != nil && *c != term || c == nil && !bind(p[i].Variable, term) {
				return false
			}
		}
		return true
	}
	rest, common := d.Premises, timeline.Always()
	for _, p := range r.Premises {
		if len(p.Ends) > 0 {
			continue
		}
		if len(rest) == 0 || !fits(p.Triple, rest[0].Triple) {
			return false
		}
		rest, common = rest[1:], common.Intersect(rest[0].Period)
	}
	for _, p := range r.Premises {
		if len(p.Ends) == 0 {
			continue
		}
		if len(rest) < 2 || !fits(p.Triple, rest[0].Triple) || !fits(p.Triple, rest[1].Triple) ||
			!bind(p.Ends[0], xsd.Instant(rest[0].Period.From, timeline.Integer)) || !bind(p.Ends[1], xsd.Instant(rest[1].Period.To, timeline.Integer)) {
			return false
		}
		rest = rest[2:]
	}
	evaluator := logic.Evaluator{Value: func(v int) rdf.Term { return values[v] }}
	for _, let := range r.Lets {
		values[let.Variable], _ = evaluator.Evaluate(&let.Value)
	}
	if len(rest) > 0 || common.Empty() || slices.ContainsFunc(r.Tests, func(test logic.Expr) bool { return !evaluator.Holds(&test) }) {
		return false
	}
	return slices.ContainsFunc(r.Conclusions, func(c logic.Conclusion) bool {
		var terms [3]rdf.Term
		for i, term := range c.Triple {
			if terms[i] = values[term.Variable]; term.Constant != nil {
				terms[i] = *term.Constant
			}
		}
		return d.Triple == rdf.Triple{Subject: terms[0], Predicate: terms[1], Object: terms[2]} &&
			(c.Always || len(c.Ends) > 0 || common.Intersect(d.Period) == d.Period)
	})
}

func TestALongChainIsDerivedWithinItsBudget(t *testing.T) {
	const links = 150
	var text strings.Builder
	text.WriteString(":p a owl:TransitiveProperty .\n")
	for i := range links {
		fmt.Fprintf(&text, ":n%d :p :n%d .\n", i, i+1)
	}
	program, facts := load(t, rules.OWLRL, ""), parse(t, text.String(), timeline.Integer)
	g, wanted := closed(t, program, facts), parse(t, fmt.Sprintf(":n0 :p :n%d .", links), timeline.Integer)[0].Triple
	for budget, enough := range map[int]bool{100: false, 100_000: true} {
		d := graph.NewDeriver(t.Context(), g.AsBase(), program, timeline.Integer, budget)
		derivation, err := d.Derive(wanted, 0)
		testkit.Must(t, err)
		if (derivation != nil) != enough || d.Exhausted() == enough {
			t.Fatalf("with a budget of %d got %v", budget, derivation)
		}
		if enough {
			audit{t, 0, (*logic.Program)(program), g, facts, map[*graph.Derivation]bool{}}.check(derivation)
		}
	}
}
