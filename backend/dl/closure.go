package dl

import (
	"cmp"
	"context"
	"maps"
	"regexp"
	"slices"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/syntax"
	"example.org/tql/rdf"
	"example.org/tql/tbox/owl"
	"example.org/tql/timeline"
)

// defaultMaxRuns is the limit on the runs of the reasoner for one graph.
const defaultMaxRuns = 2000

// A Statement is a triple with all the time at which it is asserted, and the first place where it is.
type Statement struct {
	rdf.Triple
	When timeline.Set
	At   diag.Place
}

// Options says how to close a graph. Reasoner, Warn and Progress must be set.
type Options struct {
	Reasoner Reasoner
	Unit     timeline.Unit
	// Prefixes shorten the names in messages.
	Prefixes rdf.Prefixes
	// MaxRuns bounds the runs of the reasoner. 0 is the default, 2,000.
	MaxRuns int
	// Goals are the ground triples that Holds will be asked about.
	Goals    []Statement
	Warn     func(diag.Diagnostic)
	Progress func(triples int)
}

// A Closure is what a temporal graph entails of its own names, as a source for queries.
type Closure struct {
	options    Options
	statements []Statement
	triples    *owl.TripleSet
	vocabulary *vocabulary
	// restricted has the data properties to which a class expression may give values that no triple states.
	restricted map[rdf.Term]bool
	// warned has the statements, and opaque the data properties, that have had their warning.
	warned map[int]bool
	opaque map[rdf.Term]bool

	runs         int
	entailed     map[rdf.Triple]timeline.Set
	inconsistent timeline.Set
	source       pattern.Source
}

// Close reasons over statements, no two of which have the same triple.
func Close(ctx context.Context, statements []Statement, options Options) (*Closure, error) {
	options.MaxRuns = cmp.Or(options.MaxRuns, defaultMaxRuns)
	triples := make([]rdf.Triple, len(statements))
	for i, s := range statements {
		triples[i] = s.Triple
	}
	c := &Closure{
		options: options, statements: statements, vocabulary: newVocabulary(),
		triples:    owl.NewTripleSet(triples, func(i int) diag.Place { return statements[i].At }),
		restricted: map[rdf.Term]bool{}, warned: map[int]bool{}, opaque: map[rdf.Term]bool{}, entailed: map[rdf.Triple]timeline.Set{},
	}
	if err := c.nameGoals(); err != nil {
		return nil, err
	}
	states, err := c.states(ctx)
	if err != nil {
		return nil, err
	}
	for _, s := range states {
		solution, err := c.solve(ctx, c.problem(s.axioms))
		if err != nil {
			return nil, err
		}
		c.record(solution, timeline.NewSet(s.when...))
		options.Progress(len(c.entailed))
	}
	c.recordStated()
	return c, c.index(ctx)
}

var valueClassName = regexp.MustCompile(`(?m)^ClassAssertion\(<(urn:tql:v\d+)>`)

// problem asks about the names of all stretches, since an axiom may say something of every individual.
func (c *Closure) problem(axioms string) Problem {
	names := c.vocabulary.ofKind
	p := Problem{axioms, slices.Clone(names[owl.Class]), names[owl.ObjectProperty], names[owl.DataProperty], names[owl.Individual], nil}
	seen := map[Name]bool{}
	// The class of a goal's value has an axiom, like any other class.
	for _, goal := range c.options.Goals {
		if name := c.vocabulary.classOf[value{goal.Predicate, goal.Object}]; name != "" && !seen[name] {
			seen[name], p.Classes = true, append(p.Classes, name)
		}
	}
	for _, found := range valueClassName.FindAllStringSubmatch(axioms, -1) {
		if name := Name(found[1]); !seen[name] {
			seen[name], p.Values = true, append(p.Values, name)
		}
	}
	return p
}

func (c *Closure) record(s Solution, when timeline.Set) {
	if !s.Consistent {
		c.inconsistent = c.inconsistent.Union(when)
		return
	}
	terms := c.vocabulary.terms
	add := func(subject Name, predicate, object rdf.Term) {
		t := rdf.Triple{Subject: terms[subject], Predicate: predicate, Object: object}
		c.entailed[t] = c.entailed[t].Union(when)
	}
	for individual, classes := range s.Types {
		for _, class := range classes {
			if v, isValue := c.vocabulary.values[class]; isValue {
				add(individual, v.property, v.literal)
			} else {
				add(individual, rdfType, terms[class])
			}
		}
		for _, same := range s.Same[individual] {
			add(individual, sameAs, terms[same])
		}
	}
	for r := range s.Related {
		add(r[0], terms[r[1]], terms[r[2]])
	}
	classes := append([]Name{thing, nothing}, c.vocabulary.ofKind[owl.Class]...)
	above := map[Name]map[Name]bool{}
	for _, class := range classes {
		if above[class] = relation[Name](s.Above).reach(class, thing); above[class][nothing] {
			above[class] = relation[Name](nil).reach(classes...)
		}
	}
	for _, class := range classes {
		for upper := range above[class] {
			// The classes of values are not in above.
			if above[upper] != nil {
				add(class, subClassOf, terms[upper])
			}
			if above[upper][class] {
				add(class, equivalentClass, terms[upper])
			}
		}
	}
}

// recordStated adds the statements that queries can match. That is how annotations get in, and it
// is all that an inconsistent stretch has.
func (c *Closure) recordStated() {
	isClass := func(t rdf.Term) bool { return c.vocabulary.has(owl.Class, t) }
	for _, s := range c.statements {
		shown := !owl.IsReserved(s.Predicate) || c.triples.IsAnnotation(s.Predicate)
		switch s.Predicate {
		case rdfType:
			shown = isClass(s.Object)
		case subClassOf, equivalentClass:
			shown = isClass(s.Subject) && isClass(s.Object)
		case sameAs:
			shown = s.Object.Kind != rdf.Literal
		}
		if shown {
			c.entailed[s.Triple] = c.entailed[s.Triple].Union(s.When)
		}
	}
}

// index puts what is entailed in a graph, which joins patterns. The order is fixed, so that of answers is too.
func (c *Closure) index(ctx context.Context) error {
	program, err := rules.Load(rules.Simple)
	if err != nil {
		return err
	}
	order := func(a, b rdf.Term) int {
		return cmp.Or(cmp.Compare(a.Text, b.Text), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Datatype, b.Datatype), cmp.Compare(a.Language, b.Language))
	}
	g := graph.New(nil)
	for _, t := range slices.SortedFunc(maps.Keys(c.entailed), func(a, b rdf.Triple) int {
		return cmp.Or(order(a.Subject, b.Subject), order(a.Predicate, b.Predicate), order(a.Object, b.Object))
	}) {
		for _, p := range c.entailed[t] {
			g.Assert(graph.Triple{g.Intern(t.Subject), g.Intern(t.Predicate), g.Intern(t.Object)}, p)
		}
	}
	c.source = g.Source(c.options.Unit)
	return g.Close(ctx, program, graph.Options{Unit: c.options.Unit})
}

// Inconsistent returns the instants at which the graph has no model.
func (c *Closure) Inconsistent() timeline.Set { return c.inconsistent }

func (c *Closure) spell(t rdf.Term) string {
	switch t.Kind {
	case rdf.IRI:
		return syntax.Abbreviate(t.Text, c.options.Prefixes)
	case rdf.Blank:
		return "[…]"
	default:
		return syntax.Clip(t.String())
	}
}

func (c *Closure) spellTriple(t rdf.Triple) string {
	return c.spell(t.Subject) + " " + c.spell(t.Predicate) + " " + c.spell(t.Object)
}
