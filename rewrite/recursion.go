package rewrite

import (
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/normal"
)

// A recursion is the equations of one group: each pivot is its base, united with its bodies.
type recursion struct {
	*rewriter
	pivots []normal.Letter
	bases  map[normal.Letter]*View
	rules  map[normal.Letter][]normal.Body
}

// solve finds the views of a group's pivots.
func (r *rewriter) solve(pivots []normal.Letter) {
	g := recursion{r, pivots, map[normal.Letter]*View{}, map[normal.Letter][]normal.Body{}}
	for _, l := range pivots {
		g.bases[l], g.rules[l] = r.definition(l)
	}
	if !g.closedForm() {
		g.thresholds()
	}
	for _, l := range pivots {
		r.label(r.views[l], l)
	}
}

// An unfolding expands a recursion into a union of trees for each pivot.
type unfolding struct {
	recursion
	*forest
	// width bounds the trees in a union.
	width  int
	inputs []*View
	unions map[normal.Letter][]*tree
	// opaque, if set, gives the input that stands for a recursive diamond, which is then not unfolded.
	opaque func(normal.Body) *View
}

// closedForm unfolds the group until a round adds nothing new, and reports whether that happened
// within the effort allowed. By Lemma 2 it always would, in the end.
func (g recursion) closedForm() bool {
	u := &unfolding{recursion: g, forest: newForest(g.effort.steps), width: g.effort.width}
	if !u.run() {
		return false
	}
	u.publish()
	return true
}

// thresholds unfolds the conjunctions only. Each recursive diamond stays as an unknown of a Group.
func (g recursion) thresholds() {
	group := &Group{Arity: g.arity(g.pivots[0])}
	var diamonds []normal.Body
	u := &unfolding{recursion: g, forest: newForest(1000 * g.limit), width: g.limit}
	u.opaque = func(b normal.Body) *View {
		if !slices.ContainsFunc(diamonds, b.Equal) {
			diamonds = append(diamonds, b)
		}
		return g.intern(View{Op: Threshold, Arity: group.Arity, Group: group, Index: slices.IndexFunc(diamonds, b.Equal)})
	}
	u.run()
	for i := 0; i < len(diamonds); i++ {
		terms := mapSlice(u.unfold(diamonds[i].Args[0]), func(t *tree) Term { return u.term(t, group) })
		group.Diamonds = append(group.Diamonds, Diamond{Future: diamonds[i].Op == normal.Future, Terms: terms})
	}
	group.Label = g.theory.Symbol(g.pivots[0]).Name.Local()
	if u.exhausted() {
		g.fail(diag.Limitf(diag.Place{}, "the recursion through %s unfolds into more than %d conjunctions", group.Label, g.limit).
			WithHelp("raise the limit with --max-plan"))
	}
	u.publish()
}

func (u *unfolding) term(t *tree, group *Group) Term {
	var term Term
	var outside []*View
	for _, i := range t.inputs {
		if input := u.inputs[i]; input.Group == group {
			term.Diamonds = append(term.Diamonds, input.Index)
		} else {
			outside = append(outside, input)
		}
	}
	if len(outside) > 0 {
		term.Base = u.and(outside...)
	}
	return term
}

func (u *unfolding) publish() {
	for _, l := range u.pivots {
		u.views[l] = u.or(u.arity(l), mapSlice(u.unions[l], u.treeView)...)
	}
}

func (u *unfolding) treeView(t *tree) *View {
	conjuncts := mapSlice(t.inputs, func(i int) *View { return u.inputs[i] })
	for _, child := range t.past {
		conjuncts = append(conjuncts, u.hull(u.treeView(child), Reach{1, Open}))
	}
	for _, child := range t.future {
		conjuncts = append(conjuncts, u.hull(u.treeView(child), Reach{Open, 1}))
	}
	return u.and(conjuncts...)
}

func (u *unfolding) run() (finished bool) {
	u.unions = map[normal.Letter][]*tree{}
	tried := map[normal.Letter]map[*tree]bool{}
	for _, l := range u.pivots {
		u.unions[l], tried[l] = u.input(u.bases[l]), map[*tree]bool{}
	}
	for grew := true; grew && !u.exhausted(); {
		grew = false
		for _, l := range u.pivots {
			for _, body := range u.rules[l] {
				for _, candidate := range u.unfold(body) {
					if !tried[l][candidate] && u.admit(l, candidate) {
						grew = true
					}
					tried[l][candidate] = true
				}
			}
		}
	}
	return !u.exhausted()
}

// admit adds a tree to a pivot's union if it is new, and drops those that it makes redundant.
func (u *unfolding) admit(l normal.Letter, candidate *tree) bool {
	if u.exhausted() || u.contained(candidate, u.unions[l]) {
		return false
	}
	u.unions[l] = u.insert(u.unions[l], candidate, u.width)
	return true
}

func (u *unfolding) insert(union []*tree, t *tree, width int) []*tree {
	u.budget -= len(union)
	if slices.ContainsFunc(union, func(s *tree) bool { return u.implies(t, s) }) {
		return union
	}
	union = append(slices.DeleteFunc(slices.Clone(union), func(s *tree) bool { return u.implies(s, t) }), t)
	if len(union) > width {
		u.budget = -1
	}
	return union
}

func (u *unfolding) input(v *View) []*tree {
	if v.empty() {
		return nil
	}
	if !slices.Contains(u.inputs, v) {
		u.inputs = append(u.inputs, v)
	}
	return []*tree{u.tree([]int{slices.Index(u.inputs, v)}, nil, nil)}
}

// unfold puts the unions found so far in the place of the pivots of a body.
func (u *unfolding) unfold(b normal.Body) []*tree {
	switch {
	case !slices.ContainsFunc(b.Letters(), func(l normal.Letter) bool { return slices.Contains(u.pivots, l) }):
		return u.input(u.bodyView(b))
	case b.Op == normal.Basic:
		return u.unions[b.Letter]
	case b.Op == normal.And:
		product := u.unfold(b.Args[0])
		for _, arg := range b.Args[1:] {
			product = u.multiply(product, u.unfold(arg))
		}
		return product
	case u.opaque != nil:
		return u.input(u.opaque(b))
	case b.Op == normal.Past:
		return mapSlice(u.unfold(b.Args[0]), func(t *tree) *tree { return u.tree(nil, []*tree{t}, nil) })
	default:
		return mapSlice(u.unfold(b.Args[0]), func(t *tree) *tree { return u.tree(nil, nil, []*tree{t}) })
	}
}

func (u *unfolding) multiply(left, right []*tree) []*tree {
	var product []*tree
	for _, s := range left {
		for _, t := range right {
			if u.exhausted() {
				return nil
			}
			product = u.insert(product, u.conjoin(s, t), u.width*u.width)
		}
	}
	return product
}
