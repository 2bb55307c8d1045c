package graph

import (
	"slices"
	"strings"

	"example.org/tql/backend/internal/logic"
	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A schema tells the few triples that say how to reason from the many that are reasoned about.
// The line between them affects only speed.
type schema struct {
	// patterns has the schema's predicates, and rdf:type with the schema's classes.
	patterns map[key]bool
	rdfType  ID
	// metaclasses has rdfs:Class and owl:Class, if the rules ask for their members.
	metaclasses []ID
	// residuals is good until the closure of a schema triple changes. size counts its contents.
	residuals map[key][]residual
	size      int
	// awaited has the predicates for want of whose triples some residual was left out.
	awaited map[ID]bool
}

// A residual is what is left of a trigger's rule after some premises are matched to the schema.
type residual struct {
	trigger
	binding []ID
	// when is the time for which those premises hold.
	when   timeline.Set
	always bool
}

const (
	// maxFanOut is the most residuals into which one premise may split a rule. With more
	// matches, it is cheaper to leave the order of the join to the data.
	maxFanOut = 32
	// maxResiduals bounds the memory for a schema with very many classes.
	maxResiduals = 200_000
)

// aboutIndividuals has the names of RDFS and OWL that are common outside the schema.
var aboutIndividuals = []string{"sameAs", "differentFrom", "Thing", "Nothing", "NamedIndividual", "sourceIndividual", "targetIndividual",
	"targetValue", "assertionProperty", "label", "comment", "seeAlso", "member", "Resource", "Literal", "Class"}

func isSchemaName(t *rdf.Term) bool {
	if t == nil || t.Kind != rdf.IRI {
		return false
	}
	for _, namespace := range []string{rdf.NamespaceRDFS, rdf.NamespaceOWL, logic.Namespace + "schema-"} {
		if name, ok := strings.CutPrefix(t.Text, namespace); ok {
			return !slices.Contains(aboutIndividuals, name)
		}
	}
	return t.Text == rdf.NamespaceRDF+"first" || t.Text == rdf.NamespaceRDF+"rest"
}

// note reports whether a premise is about the schema, and if so counts its matches as such.
func (s *schema) note(premise pattern.Triple, constants Triple) bool {
	name := premise[1].Constant
	if name != nil && name.Text == rdf.NamespaceRDF+"type" {
		s.rdfType, name = constants[1], premise[2].Constant
		isMetaclass := name != nil && (name.Text == rdf.NamespaceRDFS+"Class" || name.Text == rdf.NamespaceOWL+"Class")
		if isMetaclass && !slices.Contains(s.metaclasses, constants[2]) {
			s.metaclasses = append(s.metaclasses, constants[2])
		}
	}
	if !isSchemaName(name) {
		return false
	}
	s.patterns[s.key(constants)] = true
	return true
}

// A key is the part of a triple that decides which rules it can enter: its predicate and, for rdf:type, its class.
type key uint64

func (s *schema) key(t Triple) key {
	if t[1] == s.rdfType {
		return key(t[1])<<32 | key(t[2])
	}
	return key(t[1]) << 32
}

func (k key) pattern() Triple { return Triple{0, ID(k >> 32), ID(k)} }

func (s *schema) has(t Triple) bool { return s.patterns[s.key(t)] }

// declares reports whether a triple says that something is a class. It is not of the schema, but adds to
// it, which is cheaper before the members of the class are in the closure.
func (s *schema) declares(t Triple) bool {
	return t[1] == s.rdfType && slices.Contains(s.metaclasses, t[2])
}

func (s *schema) forget() { s.residuals, s.size = nil, 0 }

// specialise returns the rules that a triple outside the schema can enter, specialised to the schema.
func (e *engine) specialise(t Triple) []residual {
	s := &e.schema
	k := s.key(t)
	residuals, ok := s.residuals[k]
	if ok {
		return residuals
	}
	known := k.pattern()
	for _, triggers := range e.triggers.candidates(known) {
		for _, trigger := range triggers {
			if e.begin(trigger.rule); trigger.atom.admits(known) && e.unify(trigger.atom, known) {
				residuals = e.split(residuals, trigger, always)
			}
		}
	}
	if s.residuals == nil || s.size > maxResiduals {
		s.residuals, s.size = map[key][]residual{}, 0
	}
	s.residuals[k] = residuals
	s.size += 1 + len(residuals)
	return residuals
}

// dormant reports whether a premise cannot match until its predicate has a greater use, and if so awaits that.
func (e *engine) dormant(a *atom) bool {
	predicate, needed := a.under(e.binding)[1], reflexive
	if a.distinct {
		needed = relating
	}
	if predicate == 0 || e.g.base != nil || e.g.tuning.plain || e.g.uses.get(uint32(predicate)) >= needed {
		return false
	}
	e.schema.awaited[predicate] = true
	return true
}

// split appends the residuals of a trigger under the present binding.
func (e *engine) split(residuals []residual, t trigger, when timeline.Set) []residual {
	best, least := -1, maxFanOut+1
	for i, a := range t.rest {
		if !a.schema {
			continue
		}
		narrowed := a.under(e.binding)
		e.g.fetch(narrowed)
		switch size := e.g.size(narrowed); {
		case size == 0:
			return residuals
		case size < least && narrowed != a.constants:
			best, least = i, size
		}
	}
	if best < 0 {
		if slices.ContainsFunc(t.rest, e.dormant) {
			return residuals
		}
		return append(residuals, residual{t, slices.Clone(e.binding), when, slices.Equal(when, always)})
	}
	a := t.rest[best]
	t.rest = slices.Concat(t.rest[:best], t.rest[best+1:])
	e.g.scan(a.under(e.binding), func(r *row) bool {
		mark := len(e.trail)
		if common := when.Intersect(e.g.closureTime(r)); len(common) > 0 && e.unify(a, r.triple) {
			residuals = e.split(residuals, t, common)
		}
		e.undo(mark)
		return e.alive()
	})
	return residuals
}
