package rewrite

import (
	"cmp"
	"context"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/normal"
	"example.org/tql/tbox"
	"example.org/tql/ucq"
)

// DefaultMembers is the Members of UnionOptions that leave it 0.
const DefaultMembers = 100_000

// UnionOptions says what union to make.
type UnionOptions struct {
	Options
	// Members bounds the size of the union, and in proportion the work of finding it.
	Members int
	// Strict asks for a union in which no time is only known to be at most another.
	Strict bool
}

// What each member that the limit allows adds to the budgets. A small limit gets those of leastScale
// members, since it is about size more than about work.
const (
	leastScale              = 1000
	candidatesPerMember     = 5
	stepsPerMember          = 5000
	unfoldingStepsPerMember = 50
)

// A Union is a rewriting as the paper has it: conjunctive queries over the data's own names.
type Union struct {
	Query   *ucq.Numbered
	Members []ucq.Conjunction[tbox.Name]
}

// Expand returns the rewriting of a query as a union with no redundant member and no redundant atom.
func Expand(ctx context.Context, theory *normal.Theory, query *ucq.Numbered, options UnionOptions) (*Union, error) {
	x := &expander{
		rewriter: newRewriter(ctx, theory, options.Options), most: cmp.Or(options.Members, DefaultMembers),
		unions: map[*View][]ucq.Member{}, symbols: map[tbox.Name]ucq.Symbol{},
	}
	x.scale = max(x.most, leastScale)
	x.budget, x.effort = x.scale*stepsPerMember, effort{width: 50 + x.scale/500, steps: x.scale * unfoldingStepsPerMember}
	x.minimizer.Spend = x.spend
	plan, err := x.plan(query)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(plan.views(), func(v *View) bool { return v.Op == Threshold }) {
		x.refuse("unfolding the ontology's recursion takes more work than the limit of %d members allows")
	}
	members := x.minimizer.Finish(x.ofRules(plan.Rules))
	complete := true
	if options.Strict {
		members, complete = query.Strict(members, x.scale*candidatesPerMember)
		members = x.minimizer.Minimize(members)
	}
	if !complete || len(members) > x.most {
		x.refuse("the union has more than %d members")
	}
	if x.err != nil {
		return nil, x.err
	}
	return &Union{query, mapSlice(members, func(q ucq.Member) ucq.Conjunction[tbox.Name] {
		return ucq.Relabel(q, func(s ucq.Symbol) tbox.Name { return x.names[s] })
	})}, nil
}

// Plan returns the plan that evaluates the union as it stands.
func (u *Union) Plan() *Plan {
	a, plan := newAlgebra(), &Plan{Query: u.Query}
	for _, member := range u.Members {
		rule := ucq.Relabel(member, func(tbox.Name) *View { return nil })
		for i, atom := range member.Atoms {
			rule.Atoms[i].Predicate = a.data(atom.Predicate, len(atom.Nodes), false)
		}
		plan.Rules = append(plan.Rules, rule)
	}
	return plan
}

type expander struct {
	*rewriter
	minimizer           ucq.Minimizer
	most, scale, budget int
	unions              map[*View][]ucq.Member
	symbols             map[tbox.Name]ucq.Symbol
	names               []tbox.Name
}

func (x *expander) refuse(reason string) {
	x.fail(diag.Limitf(diag.Place{}, reason, x.most).
		WithHelp("the plan has no such limit: use --to plan or --to sql, or --engine sql; or raise the limit with --max-ucq"))
}

func (x *expander) spend(steps int) bool {
	const stepsBetweenLooks = 1 << 16
	before := x.budget
	if x.budget -= steps; x.budget < 0 {
		x.refuse("minimising the union takes more work than the limit of %d members allows")
	}
	return x.err == nil && (before/stepsBetweenLooks == x.budget/stepsBetweenLooks || !x.stopped())
}

// ofView returns a view as a union. Its members' heads have the view's key and its time.
func (x *expander) ofView(v *View) []ucq.Member {
	if _, done := x.unions[v]; done || x.err != nil {
		return x.unions[v]
	}
	key := []ucq.Node{0, 1}[:min(v.Arity, 2)]
	var members []ucq.Member
	switch v.Op {
	case Data:
		members = []ucq.Member{x.atom(v, key)}
	case Exists:
		for _, q := range x.ofView(v.Args[0]) {
			q.Head = q.Head[:1]
			members = append(members, q)
		}
	case Or:
		for _, arg := range v.Args {
			members = append(members, x.ofView(arg)...)
		}
	case And:
		members = x.ofRule(Intersection(v.Args), nil)
	case Hull:
		members = x.ofRule(hullRule(v, key), nil)
	case Witness:
		x.unions[v] = x.minimizer.Finish(mapSlice(x.ofRules(v.Rules), withTime))
		return x.unions[v]
	case Threshold:
	}
	x.unions[v] = x.minimizer.Minimize(members)
	return x.unions[v]
}

func (x *expander) atom(v *View, key []ucq.Node) ucq.Member {
	if _, known := x.symbols[v.Name]; !known {
		x.symbols[v.Name], x.names = ucq.Symbol(len(x.names)), append(x.names, v.Name)
	}
	nodes := key
	if v.Inverse {
		nodes = []ucq.Node{1, 0}
	}
	return ucq.Member{Head: key, Times: 1, Order: ucq.NewOrder(2), Atoms: []ucq.Conjunct[ucq.Symbol]{{Predicate: x.symbols[v.Name], Nodes: nodes, Time: 1}}}
}

// withTime gives a member that holds always a time in its head, which may be anything.
func withTime(q ucq.Member) ucq.Member {
	if q.Times == 1 {
		return q
	}
	points := []ucq.Point{ucq.Origin, ucq.Point(q.Order.Size())}
	for p := 1; p < q.Order.Size(); p++ {
		points = append(points, ucq.Point(p))
	}
	q.Times, q.Order, q.Atoms = 1, q.Order.Grow(1).Project(points), slices.Clone(q.Atoms)
	for i := range q.Atoms {
		q.Atoms[i].Time++
	}
	return q
}

// Intersection returns the rule that joins views on their keys and their time.
func Intersection(views []*View) Rule {
	rule := Rule{Head: []ucq.Node{0, 1}[:views[0].Arity], Times: 1, Order: ucq.NewOrder(2)}
	for _, v := range views {
		rule.Atoms = append(rule.Atoms, ucq.Conjunct[*View]{Predicate: v, Nodes: rule.Head, Time: 1})
	}
	return rule
}

// hullRule says a hull with an instant of its argument before the time, one after it, or both.
func hullRule(v *View, key []ucq.Node) Rule {
	const now, before, after = 1, 2, 3
	rule := Rule{Head: key, Times: 1, Order: ucq.NewOrder(4)}
	if v.Reach.After != Open {
		rule.Order.Add(before, v.Reach.After, now)
	}
	if v.Reach.After != Open || v.Reach.Before == Open {
		rule.Atoms = append(rule.Atoms, ucq.Conjunct[*View]{Predicate: v.Args[0], Nodes: key, Time: before})
	}
	if v.Reach.Before != Open {
		rule.Order.Add(now, v.Reach.Before, after)
		rule.Atoms = append(rule.Atoms, ucq.Conjunct[*View]{Predicate: v.Args[0], Nodes: key, Time: after})
	}
	return rule.Tidy()
}

// ofRules returns the pruned union of rules. The short ones go first, as their members cut the products of the others short.
func (x *expander) ofRules(rules []Rule) []ucq.Member {
	finished := x.minimizer.Sieve()
	for _, rule := range slices.SortedStableFunc(slices.Values(rules), func(a, b Rule) int { return cmp.Compare(len(a.Atoms), len(b.Atoms)) }) {
		if finished.Add(x.ofRule(rule, finished)) > x.scale*candidatesPerMember {
			x.refuse("the union grows past what the limit of %d members allows")
			return nil
		}
	}
	return finished.Members()
}

// ofRule multiplies a rule out, an atom at a time. The partial results keep in their heads all
// that the atoms still to come refer to, and are pruned as they grow. One that a finished member
// subsumes is dropped, since more atoms cannot change that. finished may be nil.
func (x *expander) ofRule(rule Rule, finished *ucq.Sieve) []ucq.Member {
	live := slices.Clip(rule.Head)
	for _, a := range rule.Atoms {
		live = append(live, a.Nodes...)
	}
	// The head of a partial result is the rule's head, then the terms of each atom to come.
	partials := []ucq.Member{{Head: live, Times: rule.Order.Size() - 1, Order: rule.Order}}
	for i, a := range rule.Atoms {
		alternatives := x.ofView(a.Predicate)
		if len(partials)*len(alternatives) > x.scale*candidatesPerMember {
			x.refuse("the union grows past what the limit of %d members allows")
		}
		if !x.spend(len(partials) * len(alternatives) * (100 + 20*i)) {
			return nil
		}
		next := make([]ucq.Member, 0, len(partials)*len(alternatives))
		for _, partial := range partials {
			for _, q := range alternatives {
				if joined, possible := partial.Substitute(len(rule.Head), a.Time, q); possible {
					next = append(next, joined)
				}
			}
		}
		if finished != nil && i < len(rule.Atoms)-1 {
			next = slices.DeleteFunc(next, func(q ucq.Member) bool {
				q.Head = q.Head[:len(rule.Head)]
				return finished.Subsumes(q)
			})
		}
		if partials = next; i > 0 && i < len(rule.Atoms)-1 {
			partials = x.minimizer.Prune(partials)
		}
	}
	for i, q := range partials {
		if q.Times != rule.Times {
			q.Times = rule.Times
			partials[i] = q.Tidy()
		}
	}
	return partials
}
