package rewrite

import (
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/normal"
	"example.org/tql/ucq"
)

// individuals returns the view that holds always of every individual that the data names.
func (r *rewriter) individuals() *View {
	var mentions []*View
	for _, name := range r.names {
		symbol := r.theory.Symbol(r.theory.Letter(name))
		if symbol.Class == normal.Concept {
			mentions = append(mentions, r.data(name, 1, false))
			continue
		}
		if mentions = append(mentions, r.exists(r.data(name, 2, false))); !symbol.Data {
			mentions = append(mentions, r.exists(r.data(name, 2, true)))
		}
	}
	return r.hull(r.or(1, mentions...), Reach{Open, Open})
}

func (r *rewriter) identity() *View { return r.diagonal("identity", r.individuals(), []ucq.Node{0}) }

// loops returns the pairs of a role that have one individual twice.
func (r *rewriter) loops(role *View) *View { return r.diagonal("loops", role, []ucq.Node{0, 0}) }

func (r *rewriter) diagonal(label string, of *View, nodes []ucq.Node) *View {
	if of.empty() {
		return r.or(2)
	}
	if r.diagonals[of] == nil {
		rule := Rule{Head: []ucq.Node{0, 0}, Times: 1, Atoms: []ucq.Conjunct[*View]{{Predicate: of, Nodes: nodes, Time: 1}}, Order: ucq.NewOrder(2)}
		r.diagonals[of] = r.number(View{Op: Witness, Arity: 2, Label: label, Rules: []Rule{rule}})
	}
	return r.diagonals[of]
}

// closeLoops returns the query and its variants in which some reflexive roles hold because their two
// ends are one individual. Views know that of named individuals, but the anonymous tree has no loops.
func (r *rewriter) closeLoops(query skeleton) []skeleton {
	variants := []skeleton{query}
	for i, a := range query.Atoms {
		named := all(a.Nodes, func(n ucq.Node) bool { return slices.Contains(query.Head, n) })
		if len(a.Nodes) != 2 || named || r.theory.Loop[a.Predicate.letters[0]] == nil {
			continue
		}
		for _, variant := range variants {
			if merged, into, possible := variant.Merge(variant.Atoms[i].Nodes); possible {
				merged.Atoms[i].Predicate, merged.Atoms[i].Nodes = letter(r.theory.Top), []ucq.Node{into}
				variants = append(variants, merged)
			}
		}
		if len(variants) > r.limit {
			r.fail(diag.Limitf(diag.Place{}, "the query's reflexive roles can hold in more than %d ways", r.limit).WithHelp("raise the limit with --max-plan"))
			return nil
		}
	}
	return variants
}

// isTrivial reports whether a concept holds always of every individual.
func (r *rewriter) isTrivial(p predicate) bool {
	return slices.ContainsFunc(p.letters, func(l normal.Letter) bool { return r.theory.Bare[l] != nil })
}

// dropTrivial removes what holds of every individual from constants, which need not be in the data,
// and from variables that nothing else speaks of, since the domain is never empty. It stays on an
// answer, which the data must name.
func (r *rewriter) dropTrivial(query skeleton) skeleton {
	needed := func(n ucq.Node) bool {
		return slices.Contains(query.Head, n) || !n.IsConstant() &&
			slices.ContainsFunc(query.Atoms, func(a atom) bool { return slices.Contains(a.Nodes, n) && !r.isTrivial(a.Predicate) })
	}
	atoms := slices.DeleteFunc(slices.Clone(query.Atoms), func(a atom) bool { return r.isTrivial(a.Predicate) && !needed(a.Nodes[0]) })
	if len(atoms) == len(query.Atoms) {
		return query
	}
	query.Atoms = atoms
	return query.Tidy()
}
