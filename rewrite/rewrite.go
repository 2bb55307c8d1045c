package rewrite

import (
	"cmp"
	"context"
	"slices"

	"example.org/tql/normal"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// DefaultLimit is the Limit of Options that leave it 0.
const DefaultLimit = 2000

// Options says what to rewrite for.
type Options struct {
	// Stated lists the names that the data may have facts about. The plan leaves out all that needs others.
	Stated []tbox.Name
	// Limit bounds the skeletons of one part of a query, and the conjunctions of one recursion.
	Limit int
}

// An effort bounds the search for a closed form.
type effort struct {
	width, steps int
}

// smallClosedForm is the effort for SQL, where a fixpoint is cheaper than a long union of joins.
var smallClosedForm = effort{width: 5, steps: 20_000}

type rewriter struct {
	*algebra
	ctx      context.Context
	theory   *normal.Theory
	limit    int
	effort   effort
	hasFacts map[tbox.Name]bool
	names    []tbox.Name
	// possible says, by letter, whether it may hold of a named individual.
	possible []bool
	// generators are those that the data may set off, at any depth, in the order of their letters.
	generators []*normal.Generator
	groups     *groups
	views      map[normal.Letter]*View
	// err is the first reason to give up. Work after it may be cut short, and its result is not used.
	err error
}

func newRewriter(ctx context.Context, theory *normal.Theory, options Options) *rewriter {
	r := &rewriter{
		algebra: newAlgebra(), ctx: ctx, theory: theory, limit: cmp.Or(options.Limit, DefaultLimit), effort: smallClosedForm,
		hasFacts: map[tbox.Name]bool{}, names: options.Stated, views: map[normal.Letter]*View{},
	}
	for _, name := range options.Stated {
		r.hasFacts[name] = true
	}
	r.possible = theory.Possible(mapSlice(options.Stated, theory.Letter))
	r.generators = normal.Descendants(slices.DeleteFunc(slices.Clone(theory.Generators), func(g *normal.Generator) bool { return !r.possible[g.Spawn] }))
	slices.SortFunc(r.generators, func(g, h *normal.Generator) int { return cmp.Compare(g.Spawn, h.Spawn) })
	r.groups = newGroups(r.bodies)
	return r
}

func (r *rewriter) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *rewriter) stopped() bool {
	r.fail(context.Cause(r.ctx))
	return r.err != nil
}

// Query returns the plan for a query whose names are all in the theory.
func Query(ctx context.Context, theory *normal.Theory, query *ucq.Numbered, options Options) (*Plan, error) {
	return newRewriter(ctx, theory, options).plan(query)
}

func (r *rewriter) plan(query *ucq.Numbered) (*Plan, error) {
	plan := &Plan{Query: query}
	for _, rule := range query.Rules {
		if r.stopped() {
			break
		}
		var rules []Rule
		for _, variant := range r.closeLoops(ucq.Relabel(rule, func(name tbox.Name) predicate { return letter(r.theory.Letter(name)) })) {
			for _, rewritten := range r.rules(variant) {
				rules = r.addRule(rules, rewritten)
			}
		}
		plan.Rules = append(plan.Rules, rules...)
	}
	if r.err != nil {
		return nil, r.err
	}
	return plan, nil
}

// A Check finds the violations of one inclusion with ⊥ on its right.
type Check struct {
	Axiom tbox.Inclusion
	// Plan answers with the named individuals at which, or below which, the clash lies.
	Plan *Plan
}

// Checks returns a check for each inclusion that the stated names could violate.
// The data is consistent exactly if none of them has an answer.
func Checks(ctx context.Context, theory *normal.Theory, unit timeline.Unit, options Options) ([]Check, error) {
	r := newRewriter(ctx, theory, options)
	head := &ucq.Numbered{Unit: unit, Query: &ucq.Query{Name: "clash", Answers: []ucq.Answer{{Variable: "x"}}}}
	x, someone := []ucq.Node{0}, head.Constants.Node(rdf.Term{Kind: rdf.Blank, Text: "someone"})
	doomed := theory.Doomed()
	var checks []Check
	for _, clash := range theory.Clashes {
		letters := append(mapSlice(doomed[clash.Letter], func(g *normal.Generator) normal.Letter { return g.Spawn }), clash.Letter)
		v := r.or(1, mapSlice(letters, r.view)...)
		switch {
		case r.stopped():
			return nil, r.err
		case r.isTrivial(predicate{letters: letters}):
			// The domain is never empty, so this needs no data.
			checks = append(checks, Check{clash.Axiom, &Plan{Query: head, Rules: []Rule{{Head: []ucq.Node{someone}, Order: ucq.NewOrder(1)}}}})
		case !v.empty():
			rule := Rule{Head: x, Atoms: []ucq.Conjunct[*View]{{Predicate: v, Nodes: x, Time: 1}}, Order: ucq.NewOrder(2)}
			checks = append(checks, Check{clash.Axiom, &Plan{Query: head, Rules: []Rule{rule}}})
		}
	}
	return checks, nil
}
