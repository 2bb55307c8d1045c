package core

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A sample is a graph in the plainest form, on which definitions can be tried directly.
type sample map[rdf.Triple]timeline.Set

func blank(n int) rdf.Term { return rdf.Term{Kind: rdf.Blank, Text: "n" + strconv.Itoa(n)} }
func named(n int) rdf.Term { return rdf.NewIRI("urn:x:" + strconv.Itoa(n)) }

func (s sample) add(subject, predicate, object rdf.Term, when ...timeline.Period) {
	if when == nil {
		when = []timeline.Period{timeline.Always()}
	}
	t := rdf.Triple{Subject: subject, Predicate: predicate, Object: object}
	s[t] = s[t].Union(timeline.NewSet(when...))
}

func (s sample) sorted() []rdf.Triple {
	return slices.SortedFunc(maps.Keys(s), func(a, b rdf.Triple) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
}

func (s sample) terms() (all, blanks []rdf.Term) {
	for _, t := range s.sorted() {
		for _, term := range []rdf.Term{t.Subject, t.Object} {
			if !slices.Contains(all, term) {
				if all = append(all, term); term.Kind == rdf.Blank {
					blanks = append(blanks, term)
				}
			}
		}
	}
	return all, blanks
}

func (s sample) mapped(moves map[rdf.Term]rdf.Term) sample {
	image := func(t rdf.Term) rdf.Term {
		if to, moved := moves[t]; moved {
			return to
		}
		return t
	}
	result := sample{}
	for t, when := range s {
		result.add(image(t.Subject), t.Predicate, image(t.Object), when...)
	}
	return result
}

func (s sample) within(other sample) bool {
	for t, when := range s {
		if !slices.Equal(other[t].Intersect(when), when) {
			return false
		}
	}
	return true
}

// mapsTo tries every map, dropping one as soon as a triple that it has decided fails.
func (s sample) mapsTo(other sample) bool {
	_, blanks := s.terms()
	targets, _ := other.terms()
	moves := map[rdf.Term]rdf.Term{}
	var try func(decided int) bool
	try = func(decided int) bool {
		part := maps.Clone(s)
		maps.DeleteFunc(part, func(t rdf.Triple, _ timeline.Set) bool {
			return slices.Contains(blanks[decided:], t.Subject) || slices.Contains(blanks[decided:], t.Object)
		})
		return part.mapped(moves).within(other) && (decided == len(blanks) || slices.ContainsFunc(targets, func(target rdf.Term) bool {
			moves[blanks[decided]] = target
			return try(decided + 1)
		}))
	}
	return try(0)
}

func (s sample) lean() bool {
	for t := range s {
		less := maps.Clone(s)
		if delete(less, t); s.mapsTo(less) {
			return false
		}
	}
	return true
}

// disguised has new labels, and a copy of itself that holds for no longer.
func (s sample) disguised(random *rand.Rand, redundant bool) sample {
	_, blanks := s.terms()
	labels, first, second := random.Perm(2*len(blanks)), map[rdf.Term]rdf.Term{}, map[rdf.Term]rdf.Term{}
	for i, b := range blanks {
		first[b], second[b] = blank(labels[2*i]), blank(labels[2*i+random.IntN(2)])
	}
	result, again := s.mapped(first), s.mapped(second)
	for _, t := range again.sorted() {
		if redundant {
			result.add(t.Subject, t.Predicate, t.Object, again[t][random.IntN(len(again[t])):]...)
		}
	}
	return result
}

func closer(t testing.TB) func(*graph.Graph) error {
	program, err := rules.Load(rules.Simple)
	testkit.Must(t, err)
	return func(g *graph.Graph) error { return g.Close(t.Context(), program, graph.Options{}) }
}

// load asserts the triples in the order of a Go map, which differs each time.
func (s sample) load(t testing.TB) *graph.Graph {
	g := graph.New(nil)
	for triple, when := range s {
		for _, p := range when {
			g.Assert(graph.Triple{g.Intern(triple.Subject), g.Intern(triple.Predicate), g.Intern(triple.Object)}, p)
		}
	}
	testkit.Must(t, closer(t)(g))
	return g
}

func (s sample) core(t testing.TB, limit int) sample {
	t.Helper()
	least, err := Of(t.Context(), s.load(t), closer(t), limit)
	testkit.Must(t, err)
	return maps.Collect(least.Triples(true))
}

const ample = 50_000_000

func randomSample(random *rand.Rand) sample {
	s := sample{}
	nodes, predicates, constants, timed := 2+random.IntN(6), 1+random.IntN(2), random.IntN(3), random.IntN(2) == 0
	term := func() int { return random.IntN(nodes+constants) - constants }
	spell := func(n int) rdf.Term {
		if n < 0 {
			return named(n)
		}
		return blank(n)
	}
	for range 1 + random.IntN(2*nodes) {
		subject, object := term(), term()
		if subject == object && random.IntN(4) > 0 {
			continue
		}
		var when []timeline.Period
		if from := timeline.Instant(random.IntN(3)); timed && random.IntN(4) > 0 {
			when = []timeline.Period{{From: from, To: from + timeline.Instant(random.IntN(4))}, timeline.At(4)}[:1+random.IntN(2)]
		}
		s.add(spell(subject), named(random.IntN(predicates)), spell(object), when...)
	}
	return s
}

func TestAgainstTheDefinitions(t *testing.T) {
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := randomSample(random)
		least := s.core(t, ample)
		if !least.lean() || !least.mapsTo(s) || !s.mapsTo(least) {
			t.Fatalf("seed %d: %v is not a core of %v", seed, least, s)
		}
		if diff := cmp.Diff(least, s.disguised(random, true).core(t, ample)); diff != "" {
			t.Fatalf("seed %d: an equivalent graph has another core:\n%s", seed, diff)
		}
		moves, err := Shrink(t.Context(), s.load(t), ample)
		testkit.Must(t, err)
		if image := s.mapped(moves); (moves == nil) != (len(least) == len(s)) || !image.within(s) || moves != nil && len(image) == len(s) {
			t.Fatalf("seed %d: the lean test of %v gave %v", seed, s, moves)
		}
	}
}

// circulant links each of some nodes to those at given distances ahead of it.
func (s sample) circulant(first, size int, distances ...int) sample {
	for i := range size {
		for _, d := range distances {
			s.add(blank(first+i), named(0), blank(first+(i+d)%size))
		}
	}
	return s
}

func TestSymmetricGraphs(t *testing.T) {
	// Refinement cannot tell the nodes of these cycles apart, though no symmetry exchanges them.
	wheel := sample{}.circulant(0, 3, 1).circulant(3, 4, 1).circulant(7, 5, 1)
	for i := range 12 {
		wheel.add(blank(12), named(1), blank(i))
	}
	for name, c := range map[string]struct {
		sample
		triples int
	}{
		"cycle":                   {sample{}.circulant(0, 101, 1), 101},
		"cycles that divide":      {sample{}.circulant(0, 12, 1).circulant(12, 4, 1).circulant(16, 6, 1), 10},
		"even undirected cycle":   {sample{}.circulant(0, 20, 1, 19), 2},
		"odd undirected cycles":   {sample{}.circulant(0, 9, 1, 8).circulant(9, 7, 1, 6), 14},
		"clique":                  {sample{}.circulant(0, 12, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11), 132},
		"two cliques":             {sample{}.circulant(0, 4, 1, 2, 3).circulant(4, 5, 1, 2, 3, 4), 20},
		"Paley graph":             {sample{}.circulant(0, 13, 1, 3, 4, 9, 10, 12), 78},
		"tournament":              {sample{}.circulant(0, 11, 1, 3, 4, 5, 9), 55},
		"cycles about one centre": {wheel, 24},
	} {
		t.Run(name, func(t *testing.T) {
			want := c.core(t, ample)
			if len(want) != c.triples {
				t.Fatalf("the core has %d triples, want %d", len(want), c.triples)
			}
			for seed := range uint64(6) {
				if diff := cmp.Diff(want, c.disguised(rand.New(rand.NewPCG(seed, 0)), seed%2 == 0).core(t, ample)); diff != "" {
					t.Fatalf("seed %d:\n%s", seed, diff)
				}
			}
		})
	}
}

// Two permutations give every node the same degrees, so only the search can label them.
func TestRegularGraphs(t *testing.T) {
	for seed := range uint64(200) {
		random, s := rand.New(rand.NewPCG(seed, 0)), sample{}
		size := 4 + random.IntN(8)
		for predicate := range 2 {
			for from, to := range random.Perm(size) {
				s.add(blank(from), named(predicate), blank(to))
			}
		}
		if diff := cmp.Diff(s.core(t, ample), s.disguised(random, true).core(t, ample)); diff != "" {
			t.Fatalf("seed %d:\n%s", seed, diff)
		}
	}
}

// largeShapes add the i-th of n parts to a graph. Their cores have perPart triples for each, and rest more.
var largeShapes = map[string]struct {
	add           func(s sample, i, n int)
	perPart, rest int
}{
	"distinct values": {func(s sample, i, _ int) {
		s.add(blank(2*i), named(-1), blank(2*i+1))
		s.add(blank(2*i+1), named(-2), named(i))
	}, 2, 0},
	"distinct times": {func(s sample, i, _ int) {
		s.add(blank(i), named(-1), named(0))
		s.add(blank(i), named(-2), named(0), timeline.At(timeline.Instant(i)))
	}, 2, 0},
	"copies": {func(s sample, i, _ int) {
		s.add(blank(2*i), named(-1), blank(2*i+1))
		s.add(blank(2*i+1), named(-2), named(i%3))
	}, 0, 6},
	"hub": {func(s sample, i, _ int) {
		s.add(blank(-1), named(-1), blank(i))
		s.add(blank(i), named(-2), named(i))
	}, 2, 0},
	"hub of copies": {func(s sample, i, _ int) { s.add(blank(-1), named(-1), blank(i)) }, 0, 1},
	"list":          {func(s sample, i, n int) { s.cell(0, i, n) }, 2, 1},
	"two lists": {func(s sample, i, n int) {
		s.cell(0, i, n)
		s.cell(n, i, n)
	}, 2, 1},
}

// cell adds to a list whose members are all the same.
func (s sample) cell(head, i, n int) {
	rest := blank(head + i + 1)
	if i == n-1 {
		rest = named(-4)
	}
	s.add(named(0), named(-3), blank(head))
	s.add(blank(head+i), named(-1), named(0))
	s.add(blank(head+i), named(-2), rest)
}

func TestStepsAreLinear(t *testing.T) {
	const parts, stepsPerPart = 3000, 100
	for name, shape := range largeShapes {
		t.Run(name, func(t *testing.T) {
			s := sample{}
			for i := range parts {
				shape.add(s, i, parts)
			}
			if got, want := len(s.core(t, parts*stepsPerPart)), parts*shape.perPart+shape.rest; got != want {
				t.Errorf("the core has %d triples, want %d", got, want)
			}
		})
	}
}

func BenchmarkCore(b *testing.B) {
	const parts = 100_000
	for name, shape := range largeShapes {
		b.Run(name, func(b *testing.B) {
			s := sample{}
			for i := range parts {
				shape.add(s, i, parts)
			}
			g := s.load(b)
			for b.Loop() {
				_, err := Of(b.Context(), g, closer(b), ample)
				testkit.Must(b, err)
			}
		})
	}
}

func TestEveryBudgetGivesTheCoreOrALimit(t *testing.T) {
	s := sample{}.circulant(0, 6, 1).circulant(6, 3, 1)
	want := s.core(t, ample)
	for limit := 1; ; limit++ {
		least, err := Of(t.Context(), s.load(t), closer(t), limit)
		if err == nil {
			if diff := cmp.Diff(want, sample(maps.Collect(least.Triples(true)))); diff != "" || limit == 1 {
				t.Errorf("with %d steps:\n%s", limit, diff)
			}
			return
		}
		if d, _ := errors.AsType[diag.Diagnostic](err); d.Severity != diag.Limit {
			t.Fatalf("with %d steps: %v", limit, err)
		}
	}
}
