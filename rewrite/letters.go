package rewrite

import (
	"slices"

	"example.org/tql/normal"
	"example.org/tql/tbox"
)

// view returns what holds of named individuals under a letter.
func (r *rewriter) view(l normal.Letter) *View {
	if r.views[l] == nil {
		if r.isPivot(l) {
			r.solve(r.groups.members(l))
		} else {
			base, _ := r.definition(l)
			r.views[l] = base
		}
		r.label(r.views[l], l)
	}
	return r.views[l]
}

func (r *rewriter) arity(l normal.Letter) int {
	if r.theory.Symbol(l).Class == normal.Role {
		return 2
	}
	return 1
}

// label names a view after a letter, unless it has as good a name already.
func (r *rewriter) label(v *View, l normal.Letter) {
	symbol := r.theory.Symbol(l)
	if symbol.Name == (tbox.Name{}) || v.termLabel || v.empty() {
		return
	}
	label := symbol.Name.Local()
	if symbol.Inverse {
		label = "inverse_" + label
	}
	switch {
	case symbol.Class == normal.Concept || symbol.Class == normal.Role:
		v.Label, v.termLabel = label, true
	case v.Label == "":
		v.Label = "exists_" + label
	}
}

// definition gathers everything that is included in a letter, following plain inclusions down
// without building a view for each letter on the way. If the letter is a pivot, the bodies that
// mention its group are returned apart.
func (r *rewriter) definition(top normal.Letter) (base *View, recursive []normal.Body) {
	inGroup := func(l normal.Letter) bool { return r.isPivot(top) && r.groups.same(l, top) }
	var parts []*View
	seen := map[normal.Letter]bool{top: true}
	for queue := []normal.Letter{top}; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		if r.isPivot(l) && !inGroup(l) {
			parts = append(parts, r.view(l))
			continue
		}
		own := r.stated(l)
		for _, body := range r.bodies(l) {
			switch {
			case body.Op != normal.Basic && slices.ContainsFunc(body.Letters(), inGroup):
				recursive = append(recursive, body)
			case body.Op != normal.Basic:
				own = append(own, r.bodyView(body))
			case !seen[body.Letter]:
				seen[body.Letter] = true
				queue = append(queue, body.Letter)
			}
		}
		for _, part := range own {
			if l != top && !inGroup(l) {
				r.label(part, l)
			}
		}
		parts = append(parts, own...)
	}
	return r.or(r.arity(top), parts...), recursive
}

// stated returns the part of a letter that no rule gives: its facts, or for ∃R the projection of R.
func (r *rewriter) stated(l normal.Letter) []*View {
	switch symbol := r.theory.Symbol(l); {
	case l == r.theory.Top:
		return []*View{r.individuals()}
	case r.theory.IsIdentity(l):
		return []*View{r.identity()}
	case symbol.Class == normal.Exists:
		return []*View{r.exists(r.view(symbol.Role))}
	case symbol.Class != normal.Spawn && r.hasFacts[symbol.Name]:
		return []*View{r.data(symbol.Name, r.arity(l), symbol.Inverse)}
	}
	return nil
}

// bodies leaves out the rules that the data can never set off. Most recursion goes with them.
func (r *rewriter) bodies(head normal.Letter) []normal.Body {
	return slices.DeleteFunc(r.theory.Bodies(head), func(b normal.Body) bool {
		return !all(b.Letters(), func(l normal.Letter) bool { return r.possible[l] })
	})
}

func (r *rewriter) bodyView(b normal.Body) *View {
	switch b.Op {
	case normal.And:
		if r.theory.IsIdentity(b.Args[0].Letter) {
			return r.loops(r.bodyView(b.Args[1]))
		}
		return r.and(mapSlice(b.Args, r.bodyView)...)
	case normal.Past:
		return r.hull(r.bodyView(b.Args[0]), Reach{1, Open})
	case normal.Future:
		return r.hull(r.bodyView(b.Args[0]), Reach{Open, 1})
	default:
		return r.view(b.Letter)
	}
}

func (r *rewriter) isPivot(l normal.Letter) bool {
	r.groups.visit(l)
	return r.groups.pivot[l]
}

// groups finds the strongly connected letters and their pivots, by Tarjan's algorithm, as far as
// queries ask for them.
type groups struct {
	bodies func(normal.Letter) []normal.Body
	// found and low are Tarjan's numbers. Once a letter is done, component has its component's members.
	found, low map[normal.Letter]int
	stack      []normal.Letter
	component  map[normal.Letter][]normal.Letter
	pivot      map[normal.Letter]bool
}

func newGroups(bodies func(normal.Letter) []normal.Body) *groups {
	return &groups{
		bodies: bodies, found: map[normal.Letter]int{}, low: map[normal.Letter]int{},
		component: map[normal.Letter][]normal.Letter{}, pivot: map[normal.Letter]bool{},
	}
}

func (g *groups) visit(l normal.Letter) {
	if g.found[l] != 0 {
		return
	}
	g.found[l] = len(g.found) + 1
	g.low[l] = g.found[l]
	depth := len(g.stack)
	g.stack = append(g.stack, l)
	for _, body := range g.bodies(l) {
		for _, next := range body.Letters() {
			if g.visit(next); g.component[next] == nil {
				g.low[l] = min(g.low[l], g.low[next])
			}
		}
	}
	if g.low[l] == g.found[l] {
		g.finish(slices.Sorted(slices.Values(g.stack[depth:])))
		g.stack = g.stack[:depth]
	}
}

func (g *groups) finish(component []normal.Letter) {
	for _, l := range component {
		g.component[l] = component
	}
	for _, head := range component {
		for _, body := range g.bodies(head) {
			for _, l := range body.Letters() {
				if body.Op != normal.Basic && g.same(l, head) {
					g.pivot[l] = true
				}
			}
		}
	}
}

// same reports whether two letters that have been visited depend on each other.
func (g *groups) same(l, m normal.Letter) bool { return g.component[l][0] == g.component[m][0] }

// members returns the pivots of a letter's group.
func (g *groups) members(l normal.Letter) []normal.Letter {
	return slices.DeleteFunc(slices.Clone(g.component[l]), func(m normal.Letter) bool { return !g.pivot[m] })
}
