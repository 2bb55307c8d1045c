package dl

import (
	"context"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/tbox/owl"
	"example.org/tql/timeline"
)

func unsupported(at diag.Place, what string) error {
	return diag.Errorf(at, "unsupported", "owl-dl cannot answer in full about %s", what).
		WithHelp("it answers about rdf:type, rdfs:subClassOf and owl:equivalentClass with named classes, owl:sameAs, and a named\n" +
			"object, data or annotation property; --regime owl-rl takes any pattern")
}

// check refuses a question whose answers are not all computed. A nil term is a variable.
func (c *Closure) check(at diag.Place, subject, predicate, object *rdf.Term) error {
	if predicate == nil {
		return unsupported(at, "a variable in the place of a predicate")
	}
	var classes []*rdf.Term
	switch *predicate {
	case rdfType:
		classes = []*rdf.Term{object}
	case subClassOf, equivalentClass:
		classes = []*rdf.Term{subject, object}
	case sameAs:
	default:
		if owl.IsReserved(*predicate) && !c.triples.IsAnnotation(*predicate) {
			return unsupported(at, c.spell(*predicate))
		}
	}
	for _, class := range classes {
		if class != nil && owl.IsReserved(*class) && *class != owlThing && *class != owlNothing {
			return unsupported(at, "the built-in class "+c.spell(*class))
		}
	}
	return nil
}

func (c *Closure) refuseValues(at diag.Place, property rdf.Term) error {
	return unsupported(at, "the values of "+c.spell(property)+", since a restriction on it may imply values that no triple states")
}

// Unit returns the unit in which the periods count.
func (c *Closure) Unit() timeline.Unit { return c.options.Unit }

// Match is that of a pattern.Source. It refuses a block whose matches it may not all have.
func (c *Closure) Match(ctx context.Context, block pattern.Block, yield func([]rdf.Term, timeline.Period) bool) error {
	for _, t := range block.Triples {
		if err := c.check(diag.Place{}, t[0].Constant, t[1].Constant, t[2].Constant); err != nil {
			return err
		}
		if c.restricted[*t[1].Constant] {
			return c.refuseValues(diag.Place{}, *t[1].Constant)
		}
	}
	return c.source.Match(ctx, block, yield)
}

// nameGoals checks the goals, and has the reasoner asked about their names, which the graph may lack.
func (c *Closure) nameGoals() error {
	for _, g := range c.options.Goals {
		if g.Subject.Kind == rdf.Blank || g.Object.Kind == rdf.Blank {
			return unsupported(g.At, "a conclusion with blank nodes")
		}
		if err := c.check(g.At, &g.Subject, &g.Predicate, &g.Object); err != nil {
			return err
		}
		subject, object := owl.Individual, owl.Individual
		switch {
		case g.Predicate == rdfType:
			object = owl.Class
		case g.Predicate == subClassOf, g.Predicate == equivalentClass:
			subject, object = owl.Class, owl.Class
		case c.triples.IsAnnotation(g.Predicate):
			continue
		}
		c.vocabulary.name(subject, g.Subject)
		if g.Object.Kind == rdf.IRI {
			c.vocabulary.name(object, g.Object)
		}
	}
	return nil
}

// Holds returns the instants at which one of the goals is entailed.
func (c *Closure) Holds(goal Statement) (timeline.Set, error) {
	if _, known := spellLiteral(goal.Object); !known && goal.Object.Kind == rdf.Literal && c.restricted[goal.Predicate] {
		return nil, c.refuseValues(goal.At, goal.Predicate)
	}
	return c.entailed[goal.Triple], nil
}
