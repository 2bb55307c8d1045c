package dl

import (
	"fmt"

	"example.org/tql/rdf"
	"example.org/tql/tbox/owl"
)

const (
	thing   Name = rdf.NamespaceOWL + "Thing"
	nothing Name = rdf.NamespaceOWL + "Nothing"
)

var (
	rdfType         = rdf.NewIRI(rdf.NamespaceRDF + "type")
	subClassOf      = rdf.NewIRI(rdf.NamespaceRDFS + "subClassOf")
	equivalentClass = rdf.NewIRI(rdf.NamespaceOWL + "equivalentClass")
	sameAs          = rdf.NewIRI(rdf.NamespaceOWL + "sameAs")
	owlThing        = rdf.NewIRI(string(thing))
	owlNothing      = rdf.NewIRI(string(nothing))
)

// An entity is a term in one of its uses. A class and an individual may share an IRI, and are unrelated.
type entity struct {
	kind owl.Kind
	term rdf.Term
}

// A value is a data property with one literal. The reasoner does not list values, so each is a
// class, whose instances are the individuals that have it.
type value struct{ property, literal rdf.Term }

// A vocabulary gives each entity one Name for all stretches. So a blank node is the same thing at all times.
type vocabulary struct {
	names  map[entity]Name
	terms  map[Name]rdf.Term
	ofKind map[owl.Kind][]Name
	// classOf and values lead from a value to its class and back.
	classOf map[value]Name
	values  map[Name]value
}

func newVocabulary() *vocabulary {
	return &vocabulary{
		names:  map[entity]Name{{owl.Class, owlThing}: thing, {owl.Class, owlNothing}: nothing},
		terms:  map[Name]rdf.Term{thing: owlThing, nothing: owlNothing},
		ofKind: map[owl.Kind][]Name{}, classOf: map[value]Name{}, values: map[Name]value{},
	}
}

func (v *vocabulary) has(kind owl.Kind, term rdf.Term) bool { return v.names[entity{kind, term}] != "" }

func (v *vocabulary) name(kind owl.Kind, term rdf.Term) Name {
	if !v.has(kind, term) {
		name := Name(fmt.Sprintf("urn:tql:n%d", len(v.names)))
		v.names[entity{kind, term}], v.terms[name], v.ofKind[kind] = name, term, append(v.ofKind[kind], name)
	}
	return v.names[entity{kind, term}]
}

func (v *vocabulary) valueClass(of value) Name {
	if v.classOf[of] == "" {
		name := Name(fmt.Sprintf("urn:tql:v%d", len(v.values)))
		v.classOf[of], v.values[name] = name, of
	}
	return v.classOf[of]
}

// A relation leads from each thing to some others.
type relation[T comparable] map[T][]T

func (r relation[T]) add(from, to T) { r[from] = append(r[from], to) }

// reach returns what is any number of steps from some starts, themselves included.
func (r relation[T]) reach(starts ...T) map[T]bool {
	reached := map[T]bool{}
	for queue := append([]T(nil), starts...); len(queue) > 0; queue = queue[1:] {
		if !reached[queue[0]] {
			reached[queue[0]] = true
			queue = append(queue, r[queue[0]]...)
		}
	}
	return reached
}
