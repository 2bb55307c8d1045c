package entail

import (
	"flag"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/backend/rules"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

var cases = flag.Int("cases", 800, "the number of random cases in each test")

type trial struct {
	*testing.T
	grid
	random  *rand.Rand
	sketch  sketch
	premise *Premise
	// instances and worlds are all that the premise has on the grid.
	instances []instance
	worlds    []world
}

// forRandomPremises checks consistency itself, and calls check with the premises that have an instance.
func forRandomPremises(t *testing.T, check func(trial)) {
	program, err := rules.Load(rules.Simple, rules.File{Name: "oracle", Text: oracleRules})
	testkit.Must(t, err)
	for seed := range uint64(*cases) {
		c := trial{T: t, grid: []grid{discreteGrid, denseGrid}[seed%2], random: rand.New(rand.NewPCG(seed, 6))}
		c.sketch = c.randomSketch(c.random, 3+c.random.IntN(8), individuals[:2+c.random.IntN(2)], []string{"T", "U"})
		if seed/2%2 == 0 {
			c.sketch = c.splitSketch(c.random)
			// Far from every goal, so that the rest is a small part of the premise.
			far := fact{[3]string{"far", "q", "away"}, timeline.Always().Interval()}
			c.sketch.facts = append(c.sketch.facts, slices.Repeat([]fact{far}, 12*c.random.IntN(2))...)
		}
		c.premise, err = NewPremise(t.Context(), c.sketch.graph(), Options{Program: program, Dense: c.dense})
		testkit.Must(t, err)
		c.premise.neighbourhood = 2 + int(seed%7)
		for v := range c.grid.instances(c.sketch, true) {
			c.instances, c.worlds = append(c.instances, maps.Clone(v)), append(c.worlds, c.close(c.sketch, v))
		}
		if conflict := c.premise.Conflict(); conflict != nil || c.instances == nil {
			c.checkConflict(conflict)
		} else {
			check(c)
		}
		if t.Failed() {
			t.Fatalf("seed %d, dense %t, premise:\n%s", seed, c.dense, c.sketch)
		}
	}
}

func (c trial) satisfiable(constraints []timeline.Constraint) bool {
	for range c.grid.instances(sketch{constraints: constraints}, true) {
		return true
	}
	return false
}

func (c trial) checkConflict(conflict []timeline.Constraint) {
	if c.instances != nil || c.satisfiable(conflict) {
		c.Errorf("conflict %v, with %d instances", conflict, len(c.instances))
	}
	for i := range conflict {
		if !c.satisfiable(slices.Delete(slices.Clone(conflict), i, i+1)) {
			c.Errorf("%v can spare its constraint %d", conflict, i)
		}
	}
}

func TestEntailsAgreesWithTheDefinition(t *testing.T) {
	t.Parallel()
	var yes, no, byCases int
	forRandomPremises(t, func(c trial) {
		for range 6 {
			conclusion := c.randomSketch(c.random, 1+c.random.IntN(3), []string{"a", "_x", "_x", "_x", "_y"}, []string{"T", "X"})
			if c.random.IntN(3) == 0 {
				when := timeline.Interval{From: timeline.Label{Unknown: "X"}, To: timeline.Label{Unknown: pick(c.random, "X", "T")}}
				conclusion.facts = []fact{{[3]string{"_x", "type", "A"}, when}, {[3]string{"_x", "type", "B"}, pick(c.random, when, conclusion.facts[0].when)}}
			}
			demands := c.demands(conclusion)
			want := !slices.ContainsFunc(c.worlds, func(w world) bool { return !w.gives(conclusion, demands, "") })
			got, err := c.premise.Entails(t.Context(), conclusion.graph())
			switch {
			case err != nil || got.Entailed != want:
				t.Errorf("got %+v, %v; want %t", got, err, want)
			case want:
				yes++
				byCases += len(got.Proofs) - 1
				c.checkProofs(got.Proofs)
			default:
				no++
				c.checkRefutation(got, conclusion)
			}
			if t.Failed() {
				t.Logf("conclusion:\n%s", conclusion)
				return
			}
		}
	})
	if t.Logf("%d yes, %d of them by cases; %d no", yes, byCases, no); byCases < *cases/50 || yes < no/10 {
		t.Error("the cases are too one-sided to show much")
	}
}

func factOf(t Triple) fact {
	return fact{[3]string{nameOf(t.Subject), nameOf(t.Predicate), nameOf(t.Object)}, t.When}
}

// checkProofs checks that the cases cover every instance, and that each image holds wherever its case does.
func (c trial) checkProofs(proofs [][]Case) {
	for _, cases := range proofs {
		for i, v := range c.instances {
			covered := false
			for _, one := range cases {
				if slices.ContainsFunc(one.If, func(k Condition) bool { return !c.holds(k.Constraint, k.Offset, v) }) {
					continue
				}
				covered = true
				for _, image := range one.Images {
					if f := factOf(image.Is); c.mask(f.when, v)&^c.worlds[i][f.terms] != 0 {
						c.Errorf("%v does not hold in %v", f, v)
					}
				}
			}
			if !covered {
				c.Errorf("no case of %v has %v", cases, v)
			}
		}
	}
}

// checkRefutation checks that the failing triples do fail, in every instance with the ordering.
func (c trial) checkRefutation(got *Verdict, conclusion sketch) {
	if got.Conflict != nil {
		if c.satisfiable(got.Conflict) {
			c.Errorf("%v is no conflict", got.Conflict)
		}
		return
	}
	failing := sketch{constraints: conclusion.constraints}
	for _, f := range conclusion.facts {
		failing.constraints = append(failing.constraints, timeline.Constraint{Left: f.when.From, Comparison: timeline.NotAfter, Right: f.when.To})
	}
	for _, t := range got.Failing {
		failing.facts = append(failing.facts, factOf(t))
	}
	demands, seen := c.demands(failing), false
	for i, v := range c.instances {
		if !c.allHold(got.Ordering, v) {
			continue
		}
		seen = true
		if !got.Ground {
			if c.worlds[i].gives(failing, demands, "") {
				c.Errorf("%v hold in %v", got.Failing, v)
			}
			continue
		}
		f := failing.facts[0]
		gap := c.mask(f.when, v)
		if c.dense && f.when.From != f.when.To {
			gap &= gap << 1 & (gap >> 1)
		}
		if gap == 0 || gap&c.worlds[i][f.terms] != 0 {
			c.Errorf("%v is no gap in %v", f, v)
		}
	}
	if !seen {
		c.Errorf("no instance has the ordering %v", got.Ordering)
	}
}

func TestCertainAnswersAgreeWithTheDefinition(t *testing.T) {
	t.Parallel()
	forRandomPremises(t, func(c trial) {
		query, asked := pattern.Conjunction{Variables: 2, Answer: []int{0}}, sketch{}
		for i, f := range c.randomSketch(c.random, 2, []string{"_x", "_y"}, []string{"", ""}).facts {
			if i == 0 {
				f.terms = [3]string{"_x", "type", "A"}
			}
			var triple pattern.Triple
			for i, name := range f.terms {
				if triple[i].Variable = slices.Index([]string{"_x", "_y"}, name); name[0] != '_' {
					triple[i].Constant = new(termOf(name))
				}
			}
			window, _ := f.when.Known()
			block := pattern.TimedBlock{Triples: []pattern.Triple{triple}, Window: window, Throughout: c.random.IntN(2) == 0}
			if !block.Throughout {
				at := timeline.Label{Unknown: string(rune('X' + i))}
				asked.constraints = append(asked.constraints, timeline.Constraint{Left: at, Comparison: ">=", Right: f.when.From}, timeline.Constraint{Left: at, Comparison: "<=", Right: f.when.To})
				f.when = timeline.Interval{From: at, To: at}
			}
			query.Blocks, asked.facts = append(query.Blocks, block), append(asked.facts, f)
		}
		demands := c.demands(asked)
		want := slices.DeleteFunc(slices.Clone(individuals), func(x string) bool {
			return slices.ContainsFunc(c.worlds, func(w world) bool { return !w.gives(asked, demands, x) })
		})
		got := []string{}
		testkit.Must(t, c.premise.Certain(t.Context(), query, func(answer []rdf.Term) bool {
			got = append(got, nameOf(answer[0]))
			return true
		}))
		if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got))); diff != "" {
			t.Errorf("query:\n%s%s", asked, diff)
		}
	})
}

// The slice closure with the implied constraints must have the premise's instances, and say nothing false.
func TestClosureIsSoundAndConstraintsAreComplete(t *testing.T) {
	t.Parallel()
	forRandomPremises(t, func(c trial) {
		implied, err := c.premise.Implied(t.Context())
		testkit.Must(t, err)
		closed := sketch{constraints: implied}
		testkit.Must(t, c.premise.Closure(t.Context(), func(triple rdf.Triple, when timeline.Interval) error {
			closed.facts = append(closed.facts, factOf(Triple{triple, when}))
			return nil
		}))
		for i, v := range c.instances {
			if !c.allHold(implied, v) || !maps.Equal(c.close(closed, v), c.worlds[i]) {
				t.Errorf("in %v, the closure is wrong:\n%s", v, closed)
				return
			}
		}
		for _, name := range c.sketch.unknowns() {
			closed.constraints = append(closed.constraints, timeline.Constraint{Left: timeline.Label{Unknown: name}, Comparison: "=", Right: timeline.Label{Unknown: name}})
		}
		count := 0
		for range c.grid.instances(sketch{constraints: closed.constraints}, true) {
			count++
		}
		if count != len(c.instances) {
			t.Errorf("%v has %d instances, want %d", implied, count, len(c.instances))
		}
	})
}
