package dl

import (
	"slices"
	"strings"

	"example.org/tql/rdf"
	"example.org/tql/tbox/owl"
)

// walk visits an expression and all its parts.
func walk(e owl.Expression, visit func(owl.Expression)) {
	visit(e)
	for _, argument := range e.Arguments {
		walk(argument, visit)
	}
}

// properties returns the names of the properties among the arguments of e, inverted or not.
func properties(e owl.Expression) (all []rdf.Term) {
	for _, argument := range e.Arguments {
		if argument.Kind == owl.ObjectProperty || argument.Kind == owl.DataProperty {
			all = append(all, argument.Term)
		} else if argument.Constructor == "ObjectInverseOf" || argument.Constructor == "ObjectPropertyChain" {
			all = append(all, properties(argument)...)
		}
	}
	return all
}

// A hierarchy is what the axioms of one stretch say of their properties.
type hierarchy struct {
	// above leads from a property to those that it or its inverse is below, and into adds the steps through chains.
	above, into relation[rdf.Term]
	// composite has the properties that are not simple: a transitive one or a chain implies them.
	composite map[rdf.Term]bool
	// restricted has the data properties in class expressions, and constrained all whose values some axiom looks at.
	restricted, constrained map[rdf.Term]bool
}

func hierarchyOf(axioms []owl.Axiom) hierarchy {
	h := hierarchy{above: relation[rdf.Term]{}, into: relation[rdf.Term]{}, restricted: map[rdf.Term]bool{}, constrained: map[rdf.Term]bool{}}
	var composite []rdf.Term
	for _, axiom := range axioms {
		walk(axiom.Expression, func(e owl.Expression) {
			switch named := properties(e); e.Constructor {
			case "TransitiveObjectProperty":
				composite = append(composite, named...)
			case "SubObjectPropertyOf", "SubDataPropertyOf":
				upper := named[len(named)-1]
				for _, lower := range named[:len(named)-1] {
					h.into.add(lower, upper)
				}
				if len(named) == 2 {
					h.above.add(named[0], upper)
				} else {
					composite = append(composite, upper)
				}
			case "EquivalentObjectProperties", "EquivalentDataProperties", "InverseObjectProperties":
				for i, p := range named {
					h.above.add(p, named[(i+1)%len(named)])
					h.into.add(p, named[(i+1)%len(named)])
				}
			case "DataSomeValuesFrom", "DataAllValuesFrom", "DataHasValue", "DataMinCardinality", "DataMaxCardinality", "DataExactCardinality":
				h.restricted[named[0]], h.constrained[named[0]] = true, true
			case "FunctionalDataProperty", "NegativeDataPropertyAssertion":
				h.constrained[named[0]] = true
			case "DataPropertyRange":
				h.constrained[named[0]] = h.constrained[named[0]] || e.Arguments[1].Term.Text != anyLiteral
			}
		})
	}
	h.composite = h.above.reach(composite...)
	return h
}

var needSimple = []string{
	"ObjectMinCardinality", "ObjectMaxCardinality", "ObjectExactCardinality", "ObjectHasSelf", "FunctionalObjectProperty",
	"InverseFunctionalObjectProperty", "IrreflexiveObjectProperty", "AsymmetricObjectProperty", "DisjointObjectProperties",
}

// ignored has the axioms that Konclude passes over in silence.
var ignored = map[string]string{
	"HasKey": "keys", "DLSafeRule": "SWRL rules", "DatatypeDefinition": "definitions of datatypes", "DisjointDataProperties": "disjoint data properties",
}

// fault says why the reasoner cannot be trusted with e, whatever its parts are, or returns "".
func (h hierarchy) fault(e owl.Expression, spell func(rdf.Term) string) string {
	const lacks, notDL = "the reasoner does not decide ", "it is not OWL 2 DL: "
	switch op := e.Constructor; {
	case ignored[op] != "":
		return lacks + ignored[op]
	case (e.Kind == owl.ObjectProperty || e.Kind == owl.DataProperty) && owl.IsReserved(e.Term):
		return lacks + spell(e.Term)
	case e.Kind == owl.Datatype && !knownDatatype(e.Term):
		return lacks + "the datatype " + spell(e.Term)
	case e.Kind == owl.Literal:
		if _, known := spellLiteral(e.Term); !known {
			return "the reasoner does not know the value of " + spell(e.Term)
		}
	case e.Kind == owl.Cardinality && len(e.Term.Text) > 9:
		return lacks + "cardinalities of more than 9 digits"
	case strings.HasPrefix(op, "Data") && strings.HasSuffix(op, "Cardinality") && !slices.Contains([]string{"0", "1"}, e.Arguments[0].Term.Text):
		return lacks + "cardinalities above 1 on data properties"
	case len(e.Arguments) == 0 && (strings.HasPrefix(op, "Data") || op == "ObjectPropertyChain"), op == "DisjointUnion" && len(e.Arguments) < 3:
		return notDL + "its list is too short"
	case op == "DatatypeRestriction":
		for pair := range slices.Chunk(e.Arguments[1:], 2) {
			if _, known := spellLiteral(pair[1].Term); !known || !facets[inXSD(pair[0].Term.Text)] {
				return lacks + "the facet " + spell(pair[0].Term) + " " + spell(pair[1].Term)
			}
		}
	case slices.Contains(needSimple, op):
		for _, p := range properties(e) {
			if h.composite[p] {
				return notDL + op + " needs a simple property, and " + spell(p) + " is transitive, or follows from a chain or a transitive property"
			}
		}
	case op == "SubObjectPropertyOf" && !h.regular(e):
		return notDL + "the property chain depends on the property that it defines"
	}
	return ""
}

// regular reports whether a chain, if there is one, uses its own property only at one end, or twice and alone.
func (h hierarchy) regular(inclusion owl.Expression) bool {
	links, upper := inclusion.Arguments[0].Arguments, inclusion.Arguments[1]
	if len(links) < 2 {
		return true
	}
	named := properties(inclusion)
	inner, own := named[:len(links)], named[len(links)]
	isOwn := func(i int) bool { return inner[i] == own && links[i].Constructor == upper.Constructor }
	switch last := len(links) - 1; {
	case last == 1 && isOwn(0) && isOwn(1):
		return true
	case isOwn(0):
		inner = inner[1:]
	case isOwn(last):
		inner = inner[:last]
	}
	dependent := h.into.reach(own)
	return !slices.ContainsFunc(inner, func(p rdf.Term) bool { return dependent[p] })
}

// slots gives the part of an expression or a list that each predicate fills. A blank node has each part once.
var slots = func() map[string]string {
	all := map[string]string{rdf.NamespaceRDF + "first": "first", rdf.NamespaceRDF + "rest": "rest"}
	for _, rivals := range []string{
		"intersectionOf unionOf complementOf oneOf onProperty onDatatype datatypeComplementOf",
		"someValuesFrom allValuesFrom hasValue hasSelf minCardinality maxCardinality cardinality " +
			"minQualifiedCardinality maxQualifiedCardinality qualifiedCardinality",
		"onClass onDataRange", "withRestrictions", "members distinctMembers", "sourceIndividual", "assertionProperty", "targetIndividual targetValue",
	} {
		for predicate := range strings.FieldsSeq(rivals) {
			all[rdf.NamespaceOWL+predicate] = rivals
		}
	}
	return all
}()
