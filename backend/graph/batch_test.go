package graph_test

import (
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/logic"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// closeInSteps closes half of the facts, and then the rest without the first.
func closeInSteps(t *testing.T, g *graph.Graph, program *rules.Program, facts []fact) *graph.Graph {
	t.Helper()
	testkit.Must(t, assert(g, facts[:len(facts)/2]).Close(t.Context(), program, graph.Options{}))
	g.Retract(intern(g, facts[0].Triple), facts[0].period)
	testkit.Must(t, assert(g, facts[len(facts)/2:]).Close(t.Context(), program, graph.Options{}))
	return g
}

func TestShortCutsKeepTheClosure(t *testing.T) {
	for _, regime := range []rules.Regime{rules.RDFS, rules.OWLHorst, rules.OWLRL} {
		for name, text := range map[string]string{"alone": "", "with rules": userRules} {
			t.Run(string(regime)+" "+name, func(t *testing.T) {
				program := load(t, regime, text)
				for seed := range *seeds {
					contents := func(g *graph.Graph) []string {
						return new(memory).save(t, closeInSteps(t, g, program, randomGraph(seed, regime).facts)).contents()
					}
					want := contents(graph.New(nil).Plain())
					for _, g := range []*graph.Graph{graph.New(nil), graph.New(nil).InSmallBatches()} {
						if got := contents(g); !slices.Equal(want, got) {
							t.Fatalf("seed %d (-plain +tuned):\n%s", seed, cmp.Diff(want, got))
						}
					}
				}
			})
		}
	}
}

func TestOrderOfRowsDoesNotDependOnWorkers(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	program := load(t, rules.OWLRL, userRules)
	for seed := range *seeds / 5 {
		rows := func(workers int) []graph.Change {
			runtime.GOMAXPROCS(workers)
			return slices.Collect(closeInSteps(t, graph.New(nil).InSmallBatches(), program, randomGraph(seed, rules.OWLRL).facts).Changed())
		}
		if diff := cmp.Diff(rows(1), rows(4)); diff != "" {
			t.Fatalf("seed %d (-one worker +four):\n%s", seed, diff)
		}
	}
}

func TestBatchesHeedTheLimit(t *testing.T) {
	g := graph.New(nil)
	for i := range rune(5000) {
		node := rdf.NewIRI(namespace + string('一'+i))
		g.Assert(intern(g, rdf.Triple{Subject: node, Predicate: rdf.NewIRI(namespace + "p"), Object: node}), timeline.Always())
	}
	err := g.Close(t.Context(), load(t, rules.Simple, "rule pairs  if ?x :p ?x, ?y :p ?y  then ?x :q ?y"), graph.Options{Limit: 1000})
	if problem, ok := errors.AsType[diag.Diagnostic](err); !ok || problem.Severity != diag.Limit {
		t.Errorf("got %v, want the limit", err)
	}
}

func TestTriplesAreInOrder(t *testing.T) {
	program := load(t, rules.OWLRL, userRules)
	for seed := range *seeds / 5 {
		g := closed(t, program, randomGraph(seed, rules.OWLRL).facts)
		var got, want [][]rdf.Term
		for triple := range g.Triples(false) {
			got = append(got, []rdf.Term{triple.Subject, triple.Predicate, triple.Object})
		}
		for triple := range g.Matches(graph.Triple{}) {
			if s, p := g.Term(triple[0]), g.Term(triple[1]); graph.Visible(s, p) {
				want = append(want, []rdf.Term{s, p, g.Term(triple[2])})
			}
		}
		slices.SortFunc(want, func(a, b []rdf.Term) int { return slices.CompareFunc(a, b, logic.CompareTerms) })
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("seed %d (-want +got):\n%s", seed, diff)
		}
	}
}
