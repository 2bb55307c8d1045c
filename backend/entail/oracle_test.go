package entail

import (
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"example.org/tql/backend/graph"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// The oracle decides entailment from the definition, by trying every instance on a grid of 64 points.

const oracleRules = `prefix : <urn:x:>
rule subclass   if ?c :sc ?d, ?x :type ?c     then ?x :type ?d
rule transitive if ?c :sc ?d, ?d :sc ?e       then ?c :sc ?e
rule once       if ?x :type :A, ?x :p ?x      then ?x :type :D always
`

type fact struct {
	terms [3]string
	when  timeline.Interval
}

type sketch struct {
	facts       []fact
	constraints []timeline.Constraint
}

func (s sketch) String() string {
	var text strings.Builder
	for _, f := range s.facts {
		fmt.Fprintf(&text, "  %s %s .\n", strings.Join(f.terms[:], " "), timeline.Integer.FormatInterval(f.when))
	}
	for _, c := range s.constraints {
		fmt.Fprintf(&text, "  %s .\n", timeline.Integer.FormatConstraint(c))
	}
	return text.String()
}

func termOf(name string) rdf.Term {
	if name[0] == '_' {
		return rdf.Term{Kind: rdf.Blank, Text: name}
	}
	return rdf.NewIRI("urn:x:" + name)
}

func nameOf(t rdf.Term) string { return strings.TrimPrefix(t.Text, "urn:x:") }

func (s sketch) graph() Graph {
	g := Graph{Terms: graph.New(nil), Constraints: s.constraints}
	for _, f := range s.facts {
		var t graph.Triple
		for i, name := range f.terms {
			t[i] = g.Terms.Intern(termOf(name))
		}
		g.Statements = append(g.Statements, Statement{t, f.when})
	}
	return g
}

func (s sketch) unknowns() []string {
	all := map[string]bool{}
	for _, f := range s.facts {
		all[f.when.From.Unknown], all[f.when.To.Unknown] = true, true
	}
	for _, c := range s.constraints {
		all[c.Left.Unknown], all[c.Right.Unknown] = true, true
	}
	delete(all, "")
	return slices.Sorted(maps.Keys(all))
}

// A grid has room between and beyond the constants for two unknown instants of a premise, and between
// those for two of a conclusion.
type grid struct {
	dense     bool
	constants []timeline.Instant
	// scale is the points to a unit, and stride that between the values of a premise's unknown instants.
	scale, stride, first, last int64
}

var (
	discreteGrid = grid{false, []timeline.Instant{0, 1, 2, 5}, 1, 1, -8, 13}
	denseGrid    = grid{true, []timeline.Instant{0, 1, 2, 3}, 12, 4, -8, 44}
)

const (
	gridMargin = 4
	gridZero   = 13
)

type instance map[string]int64

func (g grid) value(l timeline.Label, v instance) int64 {
	switch {
	case l.Unknown != "":
		return v[l.Unknown]
	case l.At == timeline.NegInf:
		return -gridZero
	case l.At == timeline.PosInf:
		return 63 - gridZero
	}
	return int64(l.At) * g.scale
}

func (g grid) mask(i timeline.Interval, v instance) uint64 {
	return ^uint64(0) << (g.value(i.From, v) + gridZero) & (^uint64(0) >> (63 - gridZero - g.value(i.To, v)))
}

func (g grid) holds(c timeline.Constraint, offset int64, v instance) bool {
	a, b := g.value(c.Left, v), g.value(c.Right, v)+offset*g.scale
	return map[timeline.Comparison]bool{"<": a < b, "<=": a <= b, "=": a == b, "!=": a != b, ">=": a >= b, ">": a > b}[c.Comparison]
}

func (g grid) instances(s sketch, ofPremise bool) iter.Seq[instance] {
	first, last, stride := g.first, g.last, g.stride
	if !ofPremise {
		first, last, stride = first-gridMargin, last+gridMargin, 1
	}
	return func(yield func(instance) bool) {
		v := instance{}
		var assign func(names []string) bool
		assign = func(names []string) bool {
			if len(names) == 0 {
				return slices.ContainsFunc(s.facts, func(f fact) bool { return g.mask(f.when, v) == 0 }) || !g.allHold(s.constraints, v) || yield(v)
			}
			for t := first; t <= last; t += stride {
				if v[names[0]] = t; !assign(names[1:]) {
					return false
				}
			}
			return true
		}
		assign(s.unknowns())
	}
}

func (g grid) allHold(constraints []timeline.Constraint, v instance) bool {
	return !slices.ContainsFunc(constraints, func(c timeline.Constraint) bool { return !g.holds(c, 0, v) })
}

type world map[[3]string]uint64

func (g grid) close(s sketch, v instance) world {
	w := world{}
	for _, f := range s.facts {
		w[f.terms] |= g.mask(f.when, v)
	}
	for changed := true; changed; {
		changed = false
		add := func(t [3]string, when uint64) {
			if when&^w[t] != 0 {
				w[t], changed = w[t]|when, true
			}
		}
		for a, whenA := range w {
			for b, whenB := range w {
				if a[1] != "p" && b[1] == "sc" && a[2] == b[0] {
					add([3]string{a[0], a[1], b[2]}, whenA&whenB)
				}
			}
			if a[1] == "type" && a[2] == "A" && whenA&w[[3]string{a[0], "p", a[0]}] != 0 {
				add([3]string{a[0], "type", "D"}, ^uint64(0))
			}
		}
	}
	return w
}

var individuals = []string{"a", "b", "_n"}

// A demand is the times that an instance of a conclusion needs for each of its facts.
type demand []uint64

func (g grid) demands(conclusion sketch) (all []demand) {
	for v := range g.instances(conclusion, false) {
		var d demand
		for _, f := range conclusion.facts {
			d = append(d, g.mask(f.when, v))
		}
		all = append(all, d)
	}
	return all
}

// gives reports whether a world has the conclusion, with _x as x, if that is not empty.
func (w world) gives(conclusion sketch, demands []demand, x string) bool {
	for i := range len(individuals) * len(individuals) {
		blanks := map[string]string{"_x": individuals[i%len(individuals)], "_y": individuals[i/len(individuals)]}
		if x != "" && blanks["_x"] != x {
			continue
		}
		var have demand
		for _, f := range conclusion.facts {
			for i, name := range f.terms {
				if name[0] == '_' {
					f.terms[i] = blanks[name]
				}
			}
			have = append(have, w[f.terms])
		}
	next:
		for _, d := range demands {
			for i := range d {
				if d[i]&^have[i] != 0 {
					continue next
				}
			}
			return true
		}
	}
	return false
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func (g grid) randomLabel(r *rand.Rand, unknowns []string) timeline.Label {
	if len(unknowns) > 0 && r.IntN(2) == 0 {
		return timeline.Label{Unknown: pick(r, unknowns...)}
	}
	return timeline.Label{At: pick(r, g.constants...)}
}

func (g grid) randomSketch(r *rand.Rand, facts int, subjects, unknowns []string) (s sketch) {
	unknowns = unknowns[:pick(r, 0, 1, 1, 2, 2, 2)]
	for range facts {
		when := timeline.Interval{From: g.randomLabel(r, unknowns), To: g.randomLabel(r, unknowns)}
		if p, known := when.Known(); known && p.Empty() {
			when.From, when.To = when.To, when.From
		}
		switch r.IntN(12) {
		case 0:
			when.From = timeline.Label{At: timeline.NegInf}
		case 1:
			when.To = timeline.Label{At: timeline.PosInf}
		case 2, 3:
			when.To = when.From
		}
		terms := [3]string{pick(r, subjects...), "type", pick(r, "A", "A", "B")}
		switch r.IntN(10) {
		case 0:
			terms = [3]string{"A", "sc", "B"}
		case 1:
			terms = [3]string{pick(r, subjects...), "p", pick(r, subjects...)}
		case 2:
			terms = pick(r, terms, terms, [3]string{terms[0], "type", "D"}, [3]string{"D", "sc", "B"})
		}
		s.facts = append(s.facts, fact{terms, when})
	}
	for range r.IntN(1 + 2*len(unknowns)) {
		s.constraints = append(s.constraints, timeline.Constraint{
			Left: timeline.Label{Unknown: pick(r, unknowns...)}, Right: g.randomLabel(r, unknowns),
			Comparison: pick[timeline.Comparison](r, "<", "<=", "<=", "=", "!=", "!=", ">=", ">=", ">"),
		})
	}
	return s
}

// splitSketch returns a premise in which the individual that is both A and B tends to depend on the instance.
func (g grid) splitSketch(r *rand.Rand) sketch {
	s := g.randomSketch(r, r.IntN(3), individuals[:2], []string{"T", "U"})
	unknown := func() timeline.Label { return timeline.Label{Unknown: pick(r, "T", "T", "T", "U")} }
	cut := r.IntN(len(g.constants) - 1)
	early := timeline.Interval{From: timeline.Label{At: timeline.NegInf}, To: pick(r, timeline.Label{At: g.constants[cut]}, unknown())}
	late := timeline.Interval{From: pick(r, early.To, timeline.Label{At: g.constants[cut+1]}), To: timeline.Label{At: timeline.PosInf}}
	when := timeline.Interval{From: unknown(), To: unknown()}
	s.facts = append(s.facts,
		fact{[3]string{"a", "type", "B"}, early}, fact{[3]string{pick(r, "a", "b", "b"), "type", "B"}, late},
		fact{[3]string{"a", "type", "A"}, when}, fact{[3]string{"b", "type", "A"}, when})
	return s
}
