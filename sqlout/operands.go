package sqlout

import (
	"cmp"
	"fmt"
	"slices"

	"example.org/tql/rewrite"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// An operand is one atom of a join.
type operand struct {
	*relation
	alias string
	// nodes has the rule's term for each key.
	nodes []ucq.Node
	time  ucq.Point
}

// An operandBuilder compiles a rule's atoms, each for no more than the rule can use of it.
type operandBuilder struct {
	*compiler
	name   string
	rule   rewrite.Rule
	wanted map[ucq.Node]wanted
	// keys has, for each variable, a relation so far with all its values. Only a stream is sure to gain by it.
	keys map[ucq.Node]*relation
	// bounds is the rule's order, with the window of the demand added.
	bounds ucq.Order
}

// operands returns a relation for each atom of a rule, or nil if one of them is empty.
func (c *compiler) operands(name string, rule rewrite.Rule, d demand) []operand {
	b := operandBuilder{c, name, rule, map[ucq.Node]wanted{}, map[ucq.Node]*relation{}, rule.Order.Grow(0)}
	for n, allowed := range c.nodeShapes(rule) {
		b.wanted[n] = wanted{shapes: allowed}
	}
	for i, n := range rule.Head {
		w := b.wanted[n]
		if d.terms[i].shapes != nil {
			w.shapes = w.shapes.meet(d.terms[i].shapes)
		}
		w.among = cmp.Or(w.among, d.terms[i].among)
		b.wanted[n] = w
	}
	for _, w := range b.wanted {
		if len(w.shapes) == 0 {
			return nil
		}
	}
	if rule.Times == 1 && !b.bounds.Within(ucq.Origin, 1, d.window) {
		return nil
	}

	operands := make([]operand, len(rule.Atoms))
	pending := make([]int, len(rule.Atoms))
	for i := range pending {
		// Among equals the last goes first: people tend to name the broad class, then narrow it down.
		pending[i] = len(pending) - 1 - i
	}
	for len(pending) > 0 {
		i := slices.MinFunc(pending, func(i, j int) int { return cmp.Compare(b.cost(i), b.cost(j)) })
		pending = slices.DeleteFunc(pending, func(j int) bool { return j == i })
		if operands[i] = b.operand(i); operands[i].relation == nil {
			return nil
		}
		b.passSideways(operands[i], i)
	}
	c.limitOverlaps(operands)
	return operands
}

// The costs of an atom, as far as they show without statistics.
const (
	costSelective = iota
	// costTimeless is of facts that hold always, which are most often about entities and so fewer than events.
	costTimeless
	costScan
	costDerived
	// costStream is of a view that can seek just the keys that the others have.
	costStream
)

func (b operandBuilder) cost(i int) int {
	a := b.rule.Atoms[i]
	if slices.ContainsFunc(a.Nodes, func(n ucq.Node) bool {
		w := b.wanted[n]
		return w.shapes.isConstant() || w.among != nil && w.among.selective
	}) {
		return costSelective
	}
	switch {
	case b.isTimeless(a.Predicate):
		return costTimeless
	case b.readsStream(a.Predicate):
		return costStream
	case isPlain(a.Predicate):
		return costScan
	}
	return costDerived
}

// isPlain reports whether a view is a union of facts as they are stated.
func isPlain(v *rewrite.View) bool {
	return !slices.ContainsFunc(v.Disjuncts(), func(part *rewrite.View) bool { return factsOf(part) == nil })
}

// isTimeless reports whether a view is plain, and from sources that have no times.
func (c *compiler) isTimeless(v *rewrite.View) bool {
	return isPlain(v) && !slices.ContainsFunc(v.Disjuncts(), func(part *rewrite.View) bool {
		return slices.ContainsFunc(c.facts[factsOf(part).Name], func(l leaf) bool { return len(l.source.Time.Columns()) > 0 })
	})
}

func (c *compiler) readsStream(v *rewrite.View) bool {
	if reads, known := c.streams[v]; known {
		return reads
	}
	c.streams[v] = v.Op == rewrite.Data && slices.ContainsFunc(c.facts[v.Name], func(l leaf) bool {
		return c.described(l.source) != nil && slices.ContainsFunc(c.described(l.source).Streams, func(s catalog.Stream) bool { return s.Long })
	}) || slices.ContainsFunc(v.Inputs(), c.readsStream)
	return c.streams[v]
}

// passSideways lets the atoms still to come keep only the keys that an operand has. A database does
// not move a join below an aggregate by itself, and would compute the aggregate for every key.
func (b operandBuilder) passSideways(o operand, atom int) {
	narrows := o.selective || isPlain(b.rule.Atoms[atom].Predicate) || b.bounds.Bounds(o.time) != timeline.Always()
	for place, n := range o.nodes {
		if o.keys[place].constant {
			continue
		}
		b.keys[n] = cmp.Or(b.keys[n], o.project([]int{place}))
		if w := b.wanted[n]; narrows && (w.among == nil || o.selective && !w.among.selective) {
			w.among = o.project([]int{place})
			b.wanted[n] = w
		}
	}
}

// operand compiles an atom. If the rest of the rule looks at only one end of its periods, or at
// neither, each key needs just one row, which turns a join on time into a semi-join.
func (b operandBuilder) operand(i int) operand {
	a := b.rule.Atoms[i]
	d := demand{window: b.bounds.Bounds(a.Time)}
	o := operand{alias: fmt.Sprintf("a%d", i+1), time: a.Time}
	reach, suffix := b.reach(i)
	var places []int
	for place, n := range a.Nodes {
		w := b.wanted[n]
		switch {
		case b.readsStream(a.Predicate) && (reach != rewrite.Reach{} || !isPlain(a.Predicate)):
			w.among = cmp.Or(w.among, b.keys[n])
		case w.among != nil && !w.among.selective && isPlain(a.Predicate):
			w.among = nil // Between two scans the database's own join does better.
		}
		d.terms = append(d.terms, w)
		if b.isShared(n) {
			places, o.nodes = append(places, place), append(o.nodes, n)
		}
	}
	name := nameOf(a.Predicate, b.name)
	var branches []*relation
	var hasFrom, hasTo, repeats bool
	for _, branch := range b.branches(a.Predicate, d, name) {
		branch = branch.project(places)
		branches = append(branches, branch)
		hasFrom, hasTo = hasFrom || branch.from.bounded(), hasTo || branch.to.bounded()
		repeats = repeats || branch.unread || !branch.unique && (branch.projected || branch.from.bounded() || branch.to.bounded())
	}
	if repeats && (!hasFrom || !hasTo || reach != rewrite.Reach{}) {
		o.relation = b.hull(name+suffix, branches, span(reach, d.window))
		if o.relation != nil {
			o.overlaps = d.window
		}
	} else {
		o.relation = b.union(name, branches)
	}
	return o
}

// isShared reports whether a term is a variable that something besides one place of one atom speaks of.
func (b operandBuilder) isShared(n ucq.Node) bool {
	uses := 0
	for _, a := range b.rule.Atoms {
		for _, m := range a.Nodes {
			if m == n {
				uses++
			}
		}
	}
	return !n.IsConstant() && (uses > 1 || slices.Contains(b.rule.Head, n))
}

// reach says which ends of an atom's periods the other atoms and the head compare with, and
// gives a word for that.
func (b operandBuilder) reach(i int) (reach rewrite.Reach, suffix string) {
	var others []ucq.Point
	for j, a := range b.rule.Atoms {
		if j != i && !b.isTimeless(a.Predicate) {
			others = append(others, a.Time)
		}
	}
	t := b.rule.Atoms[i].Time
	for head := ucq.Point(1); int(head) <= b.rule.Times; head++ {
		if head == t {
			return rewrite.Reach{}, "_span"
		}
		others = append(others, head)
	}
	reach = rewrite.Reach{After: rewrite.Open, Before: rewrite.Open}
	suffix = "_ever"
	for _, other := range others {
		if _, linked := b.rule.Order.Link(t, other); linked {
			reach.After, suffix = 0, "_first"
		}
		if _, linked := b.rule.Order.Link(other, t); linked {
			reach.Before, suffix = 0, "_last"
		}
	}
	if reach == (rewrite.Reach{}) {
		suffix = "_span"
	}
	return reach, suffix
}

// limitOverlaps coalesces all but one of the projections that meet in a join. Each may have a period for
// every object that a subject has, and the join would pair them all.
func (c *compiler) limitOverlaps(operands []operand) {
	var crowded []int
	for i, o := range operands {
		if o.projected && !o.isPoint() && o.from.bounded() && o.to.bounded() {
			crowded = append(crowded, i)
		}
	}
	if len(crowded) < 2 {
		return
	}
	for _, i := range crowded[1:] {
		operands[i].relation = c.coalesce(operands[i].table.Name+"_merged", operands[i].relation)
	}
}
