package store

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

var regimes = []rules.Regime{rules.Simple, rules.RDFS, rules.OWLHorst, rules.OWLRL}

// dice draws from so small a vocabulary that triples join and rules fire.
type dice struct{ *rand.Rand }

func (d dice) pick(words ...string) string { return words[d.IntN(len(words))] }

func (d dice) period() timeline.Period {
	from := timeline.Instant(d.IntN(20) - 5)
	p := timeline.Period{From: from, To: from + timeline.Instant(d.IntN(8))}
	if d.IntN(5) == 0 {
		p.From = timeline.NegInf
	}
	if d.IntN(5) == 0 {
		p.To = timeline.PosInf
	}
	return p
}

func (d dice) fact() fact {
	thing := func() string { return d.pick("a", "b", "c", "_:x") }
	class := func() string { return d.pick("A", "B", "C") }
	role := func() string { return d.pick("p", "q") }
	link := thing() + " " + role() + " " + d.pick(thing(), thing(), `"v"`)
	f := holds(d.pick(link, link, link, link,
		thing()+" rdf:type "+class(),
		d.pick(thing()+" rdf:type "+class(), thing()+" owl:sameAs "+thing()),
		class()+d.pick(" rdfs:subClassOf ", " owl:disjointWith ")+class(),
		role()+d.pick(" rdfs:subPropertyOf ", " owl:inverseOf ")+role(),
		role()+d.pick(" rdfs:domain ", " rdfs:range ")+class(),
		role()+" rdf:type "+d.pick("owl:TransitiveProperty", "owl:SymmetricProperty", "owl:FunctionalProperty")))
	f.period = d.period()
	return f
}

func (d dice) facts(n int) []fact {
	facts := make([]fact, n)
	for i := range facts {
		facts[i] = d.fact()
	}
	return facts
}

// block returns random facts with some of their terms turned into variables.
func (d dice) block() pattern.Block {
	block := pattern.Block{Window: timeline.Always()}
	if d.IntN(2) == 0 {
		block.Window = d.period()
	}
	for _, f := range d.facts(1 + d.IntN(3)) {
		var triple pattern.Triple
		for i, constant := range []rdf.Term{f.Subject, f.Predicate, f.Object} {
			if variable := d.IntN(min(block.Variables+2, 3)); d.IntN(10) < [3]int{8, 2, 7}[i] {
				triple[i].Variable = min(variable, block.Variables)
				block.Variables = max(block.Variables, triple[i].Variable+1)
			} else {
				triple[i].Constant = &constant
			}
		}
		block.Triples = append(block.Triples, triple)
	}
	return block
}

// answers returns all that a source gives for a block, sorted.
func answers(t *testing.T, source pattern.Source, block pattern.Block) (rows []string) {
	t.Helper()
	testkit.Must(t, source.Match(t.Context(), block, func(binding []rdf.Term, period timeline.Period) bool {
		rows = append(rows, fmt.Sprint(binding, period))
		return true
	}))
	slices.Sort(rows)
	return rows
}

func TestMatchAgreesWithMemory(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		answered := 0
		for seed := range 8 {
			d, regime := dice{rand.New(rand.NewPCG(uint64(seed), 1))}, regimes[seed%len(regimes)]
			facts := d.facts(40)
			s, g := open(t, place()), inMemory(t, regime, facts)
			update(t, s, loading(regime, facts...))
			testkit.Must(t, s.Read(t.Context(), func(s *Snapshot) error {
				for i := range 60 {
					block := d.block()
					want := answers(t, g, block)
					same(t, fmt.Sprintf("seed %d, block %d", seed, i), want, answers(t, s, block))
					answered += min(len(want), 1)
				}
				return nil
			}))
		}
		if answered < 100 {
			t.Errorf("only %d blocks had answers, which proves little", answered)
		}
	})
}

// A ledger is what is asserted, worked out apart from the engine.
type ledger map[rdf.Triple]timeline.Set

func (n ledger) add(f fact) { n[f.Triple] = n[f.Triple].Union(timeline.NewSet(f.period)) }

func (n ledger) remove(f fact) {
	var rest timeline.Set
	if f.period.From.Finite() {
		rest = append(rest, timeline.Period{From: timeline.NegInf, To: f.period.From - 1})
	}
	if f.period.To.Finite() {
		rest = append(rest, timeline.Period{From: f.period.To + 1, To: timeline.PosInf})
	}
	n[f.Triple] = n[f.Triple].Intersect(rest)
}

func (n ledger) facts() (facts []fact) {
	for triple, periods := range n {
		for _, period := range periods {
			facts = append(facts, fact{triple, period})
		}
	}
	return sorted(facts)
}

func TestStepsEqualTheNetResult(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		for seed := range 12 {
			d, regime := dice{rand.New(rand.NewPCG(uint64(seed), 2))}, regimes[seed%len(regimes)]
			stepwise, asserted := open(t, place()), ledger{}
			var summary Summary
			for step := range 5 {
				// A third of the seeds change the regime on the way.
				if seed >= 8 && step == 2 {
					regime = regimes[(seed+1)%len(regimes)]
				}
				var removed []fact
				for _, f := range asserted.facts() {
					if f.period = d.period(); step%2 == 0 && d.IntN(3) == 0 {
						removed = append(removed, f)
						asserted.remove(f)
					}
				}
				added := d.facts(6)
				for _, f := range added {
					asserted.add(f)
				}
				summary = update(t, stepwise, func(settings *Settings, fresh bool, g *graph.Graph) error {
					_ = removing(removed...)(settings, fresh, g)
					return loading(regime, added...)(settings, fresh, g)
				})
			}
			atOnce := open(t, place())
			wantSummary := update(t, atOnce, loading(regime, asserted.facts()...))
			want := read(t, atOnce)
			want.Settings.Loads, want.Asserted = 5, asserted.facts()
			same(t, fmt.Sprintf("seed %d, contents", seed), want, read(t, stepwise))
			same(t, fmt.Sprintf("seed %d, summary", seed), wantSummary, summary)
		}
	})
}

// A reader keeps terms and samples between snapshots, and a change of regime numbers the terms anew.
func TestAReaderFollowsTheChangesOfAnother(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		d, dsn, asserted := dice{rand.New(rand.NewPCG(1, 3))}, place(), ledger{}
		writer, reader := open(t, dsn), open(t, dsn)
		blocks := make([]pattern.Block, 30)
		for i := range blocks {
			blocks[i] = d.block()
		}
		for step := range 6 {
			regime, removed, added := regimes[step/2], asserted.facts(), d.facts(4+6*step)
			removed = removed[:len(removed)/2]
			for _, f := range removed {
				asserted.remove(f)
			}
			for _, f := range added {
				asserted.add(f)
			}
			update(t, writer, func(settings *Settings, fresh bool, g *graph.Graph) error {
				_ = removing(removed...)(settings, fresh, g)
				settings.Prefixes["step"] = fmt.Sprint(example, step)
				return loading(regime, added...)(settings, fresh, g)
			})
			want := inMemory(t, regime, asserted.facts())
			for i, block := range slices.Concat(blocks, blocks) {
				testkit.Must(t, reader.Read(t.Context(), func(s *Snapshot) error {
					same(t, "prefix", fmt.Sprint(example, step), s.Settings().Prefixes["step"])
					same(t, fmt.Sprintf("step %d, block %d", step, i), answers(t, want, block), answers(t, s, block))
					return nil
				}))
			}
		}
	})
}

// inMemory returns the closure of the facts, with no store.
func inMemory(t *testing.T, regime rules.Regime, facts []fact) pattern.Source {
	t.Helper()
	g := graph.New(nil)
	program, err := rules.Load(regime)
	testkit.Must(t, err)
	testkit.Must(t, loading(regime, facts...)(&Settings{}, true, g))
	testkit.Must(t, g.Close(t.Context(), program, graph.Options{}))
	return g.Source(timeline.Integer)
}
