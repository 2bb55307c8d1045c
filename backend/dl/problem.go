package dl

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/tbox/owl"
)

// An ontology is the axioms of one stretch, as they are written for the reasoner.
type ontology struct {
	*Closure
	hierarchy hierarchy
	lines     map[string]bool
}

// text returns the axioms in one order, so that stretches which say the same have the same text.
func (o ontology) text() string { return strings.Join(slices.Sorted(maps.Keys(o.lines)), "") }

func (o ontology) say(format string, args ...any) { o.lines[fmt.Sprintf(format+"\n", args...)] = true }

// ontologyOf checks and writes the axioms that some triples spell.
func (c *Closure) ontologyOf(axioms []owl.Axiom) (string, error) {
	axioms = slices.DeleteFunc(axioms, func(a owl.Axiom) bool {
		unknownRange := a.Constructor == "DataPropertyRange" && a.Arguments[1].Kind == owl.Datatype && !knownDatatype(a.Arguments[1].Term)
		if unknownRange {
			c.vocabulary.name(owl.DataProperty, a.Arguments[0].Term)
			c.warn(a.Triple, "is not checked: the reasoner does not know that datatype")
		}
		return unknownRange || a.Constructor == "AnnotationAssertion"
	})
	o := ontology{c, hierarchyOf(axioms), map[string]bool{}}
	for _, axiom := range axioms {
		if err := o.add(axiom); err != nil {
			return "", err
		}
	}
	for property := range o.hierarchy.above.reach(slices.Collect(maps.Keys(o.hierarchy.restricted))...) {
		c.restricted[property] = true
	}
	for _, goal := range c.options.Goals {
		if literal, known := spellLiteral(goal.Object); known && c.vocabulary.has(owl.DataProperty, goal.Predicate) {
			o.say("SubClassOf(DataHasValue(<%s> %s) <%s>)", c.vocabulary.name(owl.DataProperty, goal.Predicate), literal,
				c.vocabulary.valueClass(value{goal.Predicate, goal.Object}))
		}
	}
	return o.text(), nil
}

func (o ontology) add(axiom owl.Axiom) error {
	var fault string
	walk(axiom.Expression, func(e owl.Expression) {
		switch e.Kind {
		case owl.Class, owl.Individual, owl.ObjectProperty, owl.DataProperty:
			o.vocabulary.name(e.Kind, e.Term)
		default:
		}
		switch {
		case fault != "", axiom.Constructor == "DataPropertyAssertion" && e.Kind == owl.Literal:
		case (e.Kind == owl.ObjectProperty || e.Kind == owl.DataProperty) &&
			o.vocabulary.has(owl.ObjectProperty, e.Term) && o.vocabulary.has(owl.DataProperty, e.Term):
			fault = "it is not OWL 2 DL: " + o.spell(e.Term) + " is both an object property and a data property"
		case axiom.Constructor != "Declaration":
			fault = o.hierarchy.fault(e, o.spell)
		}
	})
	if fault != "" {
		return o.refuse(axiom.Triple, fault)
	}
	arguments := axiom.Arguments
	switch op := axiom.Constructor; {
	case op == "Declaration":
	case op == "DataPropertyAssertion":
		o.addValue(axiom)
	case len(arguments) < 2 && (strings.HasPrefix(op, "Disjoint") || op == "DifferentIndividuals"):
	case op == "DifferentIndividuals" && repeats(arguments):
		// Konclude takes the list as a set, and would let an individual differ from itself.
		o.say("SubClassOf(<%s> <%s>)", thing, nothing)
	default:
		o.say("%s", o.write(axiom.Expression))
	}
	return nil
}

func repeats(leaves []owl.Expression) bool {
	seen := map[rdf.Term]bool{}
	for _, e := range leaves {
		seen[e.Term] = true
	}
	return len(seen) < len(leaves)
}

// addValue writes a data property assertion, and puts its subject in the class of each value that it gives.
func (o ontology) addValue(assertion owl.Axiom) {
	property, subject, literal := assertion.Arguments[0], o.write(assertion.Arguments[1]), assertion.Arguments[2].Term
	constrained := false
	for _, upper := range slices.SortedFunc(maps.Keys(o.hierarchy.above.reach(property.Term)), func(a, b rdf.Term) int { return strings.Compare(a.Text, b.Text) }) {
		o.say("ClassAssertion(<%s> %s)", o.vocabulary.valueClass(value{upper, literal}), subject)
		constrained = constrained || o.hierarchy.constrained[upper]
	}
	if _, known := spellLiteral(literal); known {
		o.say("%s", o.write(assertion.Expression))
		return
	}
	o.say("ClassAssertion(DataSomeValuesFrom(%s <%s>) %s)", o.write(property), anyLiteral, subject)
	if constrained && !o.opaque[property.Term] {
		o.opaque[property.Term] = true
		o.warn(assertion.Triple, "has a value that the reasoner does not know: the axioms about this property's values are not applied to it, or to others like it")
	}
}

// write spells a checked expression in the functional syntax.
func (o ontology) write(e owl.Expression) string {
	switch op := e.Constructor; {
	case e.Kind == owl.Cardinality:
		return e.Term.Text
	case op == "" && e.Term.Kind == rdf.Literal:
		literal, _ := spellLiteral(e.Term)
		return literal
	case op == "" && (e.Kind == owl.Datatype || e.Kind == owl.Other):
		return "<" + e.Term.Text + ">"
	case op == "":
		return "<" + string(o.vocabulary.name(e.Kind, e.Term)) + ">"
	case len(e.Arguments) == 0 && op == "ObjectIntersectionOf":
		return "<" + string(thing) + ">"
	case len(e.Arguments) == 0:
		return "<" + string(nothing) + ">"
	case len(e.Arguments) == 1 && (op == "ObjectPropertyChain" || strings.HasSuffix(op, "UnionOf") || strings.HasSuffix(op, "IntersectionOf")):
		return o.write(e.Arguments[0])
	case op == "ObjectInverseOf" && e.Arguments[0].Constructor == op:
		return o.write(e.Arguments[0].Arguments[0])
	}
	parts := make([]string, len(e.Arguments))
	for i, argument := range e.Arguments {
		parts[i] = o.write(argument)
	}
	return e.Constructor + "(" + strings.Join(parts, " ") + ")"
}

func (c *Closure) refuse(statement int, reason string) error {
	s := c.statements[statement]
	return diag.Errorf(s.At, "unsupported-axiom", "owl-dl cannot use %s: %s", c.spellTriple(s.Triple), reason).
		WithHelp("remove or reword this axiom, or use --regime owl-rl")
}

// warn says something of a statement, once.
func (c *Closure) warn(statement int, what string) {
	if s := c.statements[statement]; !c.warned[statement] {
		c.warned[statement] = true
		c.options.Warn(diag.Warningf(s.At, owl.CodeUnused, "the triple %s %s", c.spellTriple(s.Triple), what))
	}
}
