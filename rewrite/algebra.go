package rewrite

import (
	"cmp"
	"encoding/binary"
	"slices"

	"example.org/tql/tbox"
)

// An algebra builds views. It simplifies as it goes and returns one pointer for equal views.
type algebra struct {
	views    map[viewKey]*View
	subsets  map[[2]*View]bool
	inverses map[*View]*View
	// diagonals has the view that pairs each individual of a view with itself.
	diagonals map[*View]*View
	count     int
}

type viewKey struct {
	op           Op
	arity, index int
	name         tbox.Name
	inverse      bool
	reach        Reach
	group        *Group
	args         string
}

func newAlgebra() *algebra {
	return &algebra{views: map[viewKey]*View{}, subsets: map[[2]*View]bool{}, inverses: map[*View]*View{}, diagonals: map[*View]*View{}}
}

func (a *algebra) intern(v View) *View {
	var args []byte
	for _, arg := range v.Args {
		args = binary.AppendUvarint(args, uint64(arg.id))
	}
	key := viewKey{v.Op, v.Arity, v.Index, v.Name, v.Inverse, v.Reach, v.Group, string(args)}
	if a.views[key] == nil {
		a.views[key] = a.number(v)
	}
	return a.views[key]
}

func (a *algebra) number(v View) *View {
	a.count++
	v.id = a.count
	return &v
}

func (a *algebra) data(name tbox.Name, arity int, inverse bool) *View {
	return a.intern(View{Op: Data, Arity: arity, Name: name, Inverse: inverse})
}

// exists moves the projection below unions and one-sided hulls, which leaves fewer keys to aggregate.
// It may not pass a two-sided hull: the gap between two objects' periods would fill.
func (a *algebra) exists(role *View) *View {
	switch {
	case role.Op == Or:
		return a.or(1, mapSlice(role.Args, a.exists)...)
	case role.Op == Hull && role.Reach.oneSided():
		return a.hull(a.exists(role.Args[0]), role.Reach)
	}
	return a.intern(View{Op: Exists, Arity: 1, Args: []*View{role}})
}

// inverse turns a role's pairs round. It returns nil for a view that rests on a Group, whose
// mirror image is a group of its own.
func (a *algebra) inverse(role *View) *View {
	if inverse, known := a.inverses[role]; known {
		return inverse
	}
	args := mapSlice(role.Args, a.inverse)
	var inverse *View
	switch {
	case slices.Contains(args, nil):
	case role.Op == Data:
		inverse = a.data(role.Name, 2, !role.Inverse)
	case role.Op == Or:
		inverse = a.or(2, args...)
	case role.Op == And:
		inverse = a.and(args...)
	case role.Op == Hull:
		inverse = a.hull(args[0], role.Reach)
	}
	a.inverses[role] = inverse
	return inverse
}

func (r Reach) oneSided() bool { return r.After == Open || r.Before == Open }

// neverEmpty reports whether every key gets a period that has an instant.
func (r Reach) neverEmpty() bool { return r.oneSided() || r == Reach{} }

// hull fuses a hull of a hull into one aggregate. An inner hull that drops keys must stay, unless
// the outer one drops at least the same.
func (a *algebra) hull(of *View, reach Reach) *View {
	if of.empty() {
		return of
	}
	if of.Op == Hull && (of.Reach.neverEmpty() || !reach.oneSided()) {
		add := func(inner, outer int64) int64 {
			if inner == Open || outer == Open {
				return Open
			}
			return inner + outer
		}
		return a.hull(of.Args[0], Reach{add(of.Reach.After, reach.After), add(of.Reach.Before, reach.Before)})
	}
	return a.intern(View{Op: Hull, Arity: of.Arity, Args: []*View{of}, Reach: reach})
}

// or returns the union of views of an arity.
func (a *algebra) or(arity int, views ...*View) *View {
	args := flatten(Or, views)
	// C ∪ ◇P C is C's hull from its first instant on, and likewise for the other diamonds. This turns
	// persistence and convexity into one aggregate, which then absorbs C.
	for i, v := range args {
		if v.Op == Hull && max(v.Reach.After, v.Reach.Before) == 1 && a.subset(v.Args[0], a.union(arity, args)) {
			args[i] = a.hull(v.Args[0], Reach{min(v.Reach.After, 0), min(v.Reach.Before, 0)})
		}
	}
	return a.union(arity, a.absorb(flatten(Or, args), a.subset))
}

func (a *algebra) union(arity int, args []*View) *View {
	if len(args) == 1 {
		return args[0]
	}
	return a.intern(View{Op: Or, Arity: arity, Args: slices.Clone(args)})
}

// and returns the intersection of one or more views.
func (a *algebra) and(views ...*View) *View {
	if i := slices.IndexFunc(views, (*View).empty); i >= 0 {
		return views[i]
	}
	// Two hulls of one view meet in the tighter of each end.
	var args []*View
	for _, v := range flatten(And, views) {
		i := slices.IndexFunc(args, func(w *View) bool { return v.Op == Hull && w.Op == Hull && v.Args[0] == w.Args[0] })
		if i < 0 {
			args = append(args, v)
			continue
		}
		args[i] = a.hull(v.Args[0], Reach{max(v.Reach.After, args[i].Reach.After), max(v.Reach.Before, args[i].Reach.Before)})
	}
	args = a.absorb(flatten(And, args), func(v, w *View) bool { return a.subset(w, v) })
	if len(args) == 1 {
		return args[0]
	}
	if factored := a.factor(args); factored != nil {
		return factored
	}
	return a.intern(View{Op: And, Arity: args[0].Arity, Args: args})
}

// factor takes what all operands share out of a join: (A ∪ C) ∩ (B ∪ C) is C ∪ (A ∩ B).
// It returns nil if they share nothing.
func (a *algebra) factor(args []*View) *View {
	shared := flatten(Or, args[:1])
	for _, arg := range args[1:] {
		shared = slices.DeleteFunc(shared, func(v *View) bool { return !slices.Contains(arg.Disjuncts(), v) })
	}
	if len(shared) == 0 {
		return nil
	}
	arity := args[0].Arity
	rest := mapSlice(args, func(arg *View) *View {
		return a.union(arity, slices.DeleteFunc(slices.Clone(arg.Disjuncts()), func(v *View) bool { return slices.Contains(shared, v) }))
	})
	return a.or(arity, append(shared, a.and(rest...))...)
}

// Disjuncts returns the views whose union v is.
func (v *View) Disjuncts() []*View {
	if v.Op == Or {
		return v.Args
	}
	return []*View{v}
}

// flatten returns the operands of an associative operator, each once, in a fixed order.
func flatten(op Op, views []*View) []*View {
	var args []*View
	for _, v := range views {
		if v.Op == op {
			args = append(args, v.Args...)
		} else {
			args = append(args, v)
		}
	}
	slices.SortFunc(args, byID)
	return slices.Compact(args)
}

func byID(v, w *View) int { return cmp.Compare(v.id, w.id) }

// absorb drops each operand that another one makes redundant. Plain facts never do that to each
// other, which keeps a union over a large hierarchy linear.
func (a *algebra) absorb(args []*View, redundant func(v, given *View) bool) []*View {
	derived := slices.DeleteFunc(slices.Clone(args), (*View).plain)
	dropped := map[*View]bool{}
	for _, v := range args {
		others := args
		if v.plain() {
			others = derived
		}
		dropped[v] = slices.ContainsFunc(others, func(w *View) bool { return w != v && !dropped[w] && redundant(v, w) })
	}
	return slices.DeleteFunc(args, func(v *View) bool { return dropped[v] })
}

func (v *View) plain() bool { return v.Op == Data || v.Op == Exists && v.Args[0].Op == Data }

// subset reports whether v's form shows that w holds wherever v does. It may miss cases.
func (a *algebra) subset(v, w *View) bool {
	if v == w || v.plain() && w.plain() {
		return v == w
	}
	key := [2]*View{v, w}
	result, known := a.subsets[key]
	if !known {
		result = a.decideSubset(v, w)
		a.subsets[key] = result
	}
	return result
}

func (a *algebra) decideSubset(v, w *View) bool {
	inW := func(arg *View) bool { return a.subset(arg, w) }
	hasV := func(arg *View) bool { return a.subset(v, arg) }
	switch {
	case v.Op == Or:
		return all(v.Args, inW)
	case w.Op == And:
		return all(w.Args, hasV)
	case w.Op == Or && slices.ContainsFunc(w.Args, hasV), v.Op == And && slices.ContainsFunc(v.Args, inW):
		return true
	case w.Op == Hull && v.Op == Hull && v.Reach.After >= w.Reach.After && v.Reach.Before >= w.Reach.Before && a.subset(v.Args[0], w.Args[0]):
		return true
	case w.Op == Hull:
		return max(w.Reach.After, w.Reach.Before) <= 0 && hasV(w.Args[0])
	}
	return v.Op == Exists && w.Op == Exists && a.subset(v.Args[0], w.Args[0])
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

func mapSlice[T, U any](items []T, f func(T) U) []U {
	mapped := make([]U, len(items))
	for i, item := range items {
		mapped[i] = f(item)
	}
	return mapped
}
