package rewrite

import (
	"slices"

	"example.org/tql/ucq"
)

// overViews reads skeletons over named individuals, and keeps as few rules as it can.
func (r *rewriter) overViews(skeletons []skeleton) []Rule {
	var rules []Rule
	for _, s := range skeletons {
		rule := ucq.Relabel(s, func(p predicate) *View {
			if p.witness != nil {
				return p.witness
			}
			return r.or(r.arity(p.letters[0]), mapSlice(p.letters, r.view)...)
		})
		if !slices.ContainsFunc(rule.Atoms, func(a ucq.Conjunct[*View]) bool { return a.Predicate.empty() }) {
			rules = r.addRule(rules, r.dropImplied(rule))
		}
	}
	for i := range rules {
		rules[i] = r.intersectAtoms(rules[i])
	}
	return rules
}

// addRule adds a rule to a union, unless the union has its answers already.
func (r *rewriter) addRule(union []Rule, rule Rule) []Rule {
	matcher := ucq.Matcher[*View]{Covers: func(general, specific *View) bool { return r.subset(specific, general) }}
	if slices.ContainsFunc(union, func(other Rule) bool { return matcher.Subsumes(other, rule) }) {
		return union
	}
	for i, other := range union {
		if united, ok := r.unite(other, rule); ok {
			return r.addRule(slices.Delete(union, i, i+1), united)
		}
	}
	return append(slices.DeleteFunc(union, func(other Rule) bool { return matcher.Subsumes(rule, other) }), rule)
}

// unite makes one rule of two that differ in the view of one atom, so that the rest is joined once.
func (r *rewriter) unite(p, q Rule) (united Rule, ok bool) {
	sameTerms := func(a, b ucq.Conjunct[*View]) bool { return a.Time == b.Time && slices.Equal(a.Nodes, b.Nodes) }
	if !slices.Equal(p.Head, q.Head) || !p.Order.Equal(q.Order) || !slices.EqualFunc(p.Atoms, q.Atoms, sameTerms) {
		return p, false
	}
	differences := 0
	p.Atoms = slices.Clone(p.Atoms)
	for i, a := range q.Atoms {
		if v := p.Atoms[i].Predicate; v != a.Predicate {
			if differences++; differences > 1 {
				return p, false
			}
			p.Atoms[i].Predicate = r.or(v.Arity, v, a.Predicate)
		}
	}
	return p, true
}

// dropImplied removes each atom that another atom at the same time implies, such as the concept
// that is a role's domain.
func (r *rewriter) dropImplied(rule Rule) Rule {
	for i := len(rule.Atoms) - 1; i >= 0; i-- {
		rest := slices.Delete(slices.Clone(rule.Atoms), i, i+1)
		if slices.ContainsFunc(rest, func(given ucq.Conjunct[*View]) bool { return r.implies(given, rule.Atoms[i]) }) {
			rule.Atoms = rest
		}
	}
	return rule
}

func (r *rewriter) implies(given, a ucq.Conjunct[*View]) bool {
	switch {
	case given.Time != a.Time:
		return false
	case slices.Equal(given.Nodes, a.Nodes):
		return r.subset(given.Predicate, a.Predicate)
	case len(given.Nodes) != 2 || len(a.Nodes) != 1:
		return false
	case given.Nodes[0] == a.Nodes[0]:
		return r.subset(r.exists(given.Predicate), a.Predicate)
	case given.Nodes[1] == a.Nodes[0]:
		inverse := r.inverse(given.Predicate)
		return inverse != nil && r.subset(r.exists(inverse), a.Predicate)
	}
	return false
}

// intersectAtoms makes one atom of those with the same terms and time, where the algebra can do
// better than a join.
func (r *rewriter) intersectAtoms(rule Rule) Rule {
	var atoms []ucq.Conjunct[*View]
next:
	for _, a := range rule.Atoms {
		for i, b := range atoms {
			if a.Time != b.Time || !slices.Equal(a.Nodes, b.Nodes) {
				continue
			}
			if both := r.and(a.Predicate, b.Predicate); both.Op != And {
				atoms[i].Predicate = both
				continue next
			}
		}
		atoms = append(atoms, a)
	}
	rule.Atoms = atoms
	return rule
}
