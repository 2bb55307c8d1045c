package virtual

import (
	"cmp"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/tbox"
)

// A reading is a block with a known name chosen for each class and predicate.
type reading struct {
	atoms []atom
	// values has the constant that each variable has been given, or nil.
	values []*rdf.Term
}

type atom struct {
	entry tbox.Entry
	terms []pattern.Term
}

// value returns the constant that a term is in the reading, or nil.
func (r reading) value(t pattern.Term) *rdf.Term {
	if t.Constant != nil {
		return t.Constant
	}
	return r.values[t.Variable]
}

// with returns the reading in which a term is a constant, unless it is another already.
func (r reading) with(t pattern.Term, constant rdf.Term) (_ reading, possible bool) {
	if known := r.value(t); known != nil {
		return r, *known == constant
	}
	r.values = slices.Clone(r.values)
	r.values[t.Variable] = &constant
	return r, true
}

// readings returns every reading of a block, with the filters that only one term passes applied.
func (g *Graph) readings(block pattern.Block) ([]reading, error) {
	first := reading{values: make([]*rdf.Term, block.Variables)}
	for _, f := range block.Need.Filters {
		if f.Operator != pattern.SameTerm {
			continue
		}
		var possible bool
		if first, possible = first.with(pattern.Term{Variable: f.Variable}, f.Constant); !possible {
			return nil, nil
		}
	}
	all, limit := []reading{first}, cmp.Or(g.maxReadings, g.Options.Limit, rewrite.DefaultLimit)
	for _, triple := range block.Triples {
		var next []reading
		for _, r := range all {
			if next = append(next, g.extend(r, triple)...); len(next) > limit {
				return nil, diag.Limitf(diag.Place{}, "the variables for classes and predicates in one block stand for more than %d choices of names", limit).
					WithHelp("write the names, or put the triple patterns in blocks of their own, or raise the limit with --max-plan")
			}
		}
		all = next
	}
	return all, nil
}

// extend returns the readings that add an atom for a triple to r.
func (g *Graph) extend(r reading, triple pattern.Triple) []reading {
	subject, predicate, object := triple[0], triple[1], triple[2]
	var extended []reading
	choose := func(r reading, named pattern.Term, kind tbox.Kind, terms ...pattern.Term) {
		for _, e := range meanings(g.Vocabulary, r.value(named), kind) {
			chosen, _ := r.with(named, TermOf(e.Name)) // A constant has only its own meanings.
			for _, a := range g.atoms(chosen, atom{e, terms}) {
				chosen.atoms = append(slices.Clip(r.atoms), a)
				extended = append(extended, chosen)
			}
		}
	}
	if typed, possible := r.with(predicate, rdfType); possible {
		choose(typed, object, tbox.ConceptKind, subject)
	}
	choose(r, predicate, tbox.RoleKind, subject, object)
	return extended
}

// atoms returns an atom with each choice of the terms that the data may have for its constants.
func (g *Graph) atoms(r reading, a atom) []atom {
	all := []atom{a}
	for place, term := range a.terms {
		constant := r.value(term)
		if constant == nil {
			continue
		}
		var next []atom
		for _, stored := range g.stored(*constant, g.position(a.entry, place), term.Constant != nil && !term.Given) {
			for _, b := range all {
				b.terms = slices.Clone(b.terms)
				b.terms[place] = pattern.Term{Constant: &stored}
				next = append(next, b)
			}
		}
		all = next
	}
	return all
}
