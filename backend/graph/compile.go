package graph

import (
	"slices"

	"example.org/tql/backend/internal/logic"
	"example.org/tql/rdf"
)

// A rule is a logic.Rule with the terms of one graph.
type rule struct {
	*logic.Rule
	// number is the rule's place in the program.
	number int
	body   []*atom
	heads  []atom
	checks checks
	// lateTests has the tests that need computed values, under the last let that each needs.
	lateTests [][]*logic.Expr
	// distinct has the pairs of variables that a test keeps apart.
	distinct [][2]int
	// computes says that the rule can make terms or times without end.
	computes bool
	// readsEnds says that a premise binds the ends of periods.
	readsEnds bool
}

// A trigger is a premise of a rule, and the other premises.
type trigger struct {
	rule *rule
	atom *atom
	rest []*atom
}

// A goal is a conclusion of a rule.
type goal struct {
	rule *rule
	head int
}

// byPredicate files things under the predicate of their atom, or under 0 if that is a variable.
type byPredicate[T any] map[ID][]T

func (m byPredicate[T]) add(a *atom, item T) { m[a.constants[1]] = append(m[a.constants[1]], item) }

func (m byPredicate[T]) candidates(t Triple) [2][]T { return [2][]T{m[t[1]], m[0]} }

// compile adds a rule to the engine, unless a test on constants says that it never applies.
func (e *engine) compile(source *logic.Rule) {
	r := &rule{Rule: source, number: len(e.rules), checks: make(checks, source.Variables), lateTests: make([][]*logic.Expr, len(source.Lets))}
	e.rules = append(e.rules, r)
	e.begin(r)
	for i := range r.Tests {
		if !e.compileTest(r, &r.Tests[i]) {
			return
		}
	}
	e.compileBody(r)
	r.computes = slices.ContainsFunc(r.Lets, func(l logic.Let) bool { return !l.Bounded })
	for _, c := range r.Conclusions {
		r.heads = append(r.heads, newAtom(c.Triple, e.g.Intern))
		r.computes = r.computes || len(c.Ends) > 0
	}
	if r.readsEnds {
		e.readers = append(e.readers, &reader{rule: r})
		return
	}
	if len(r.body) == 0 {
		e.axioms = append(e.axioms, r)
	}
	for i, a := range r.body {
		e.triggers.add(a, r.trigger(i))
	}
	for i := range r.heads {
		e.goals.add(&r.heads[i], goal{r, i})
	}
}

func (r *rule) trigger(i int) trigger {
	return trigger{r, r.body[i], slices.Concat(r.body[:i], r.body[i+1:])}
}

func (e *engine) compileBody(r *rule) {
	namesBookkeeping := false
	for _, premise := range r.Premises {
		a := newAtom(premise.Triple, e.g.Intern)
		a.ends, a.schema = premise.Ends, e.schema.note(premise.Triple, a.constants)
		s, o := a.variables[0], a.variables[2]
		a.distinct = a.constants[0] == 0 && a.constants[2] == 0 && slices.Contains(r.distinct, [2]int{min(s, o), max(s, o)})
		r.body = append(r.body, &a)
		r.readsEnds = r.readsEnds || len(a.ends) > 0
		if p := premise.Triple[1].Constant; p != nil && logic.IsBookkeeping(*p) {
			namesBookkeeping = true
		}
	}
	for _, a := range r.body {
		if v := a.variables[1]; a.constants[1] == 0 && !namesBookkeeping {
			r.checks.add(func(binding []ID) bool { return !logic.IsBookkeeping(e.g.Term(binding[v])) }, v)
		}
	}
}

// compileTest returns false for a test that can never hold.
func (e *engine) compileTest(r *rule, test *logic.Expr) bool {
	variables := test.Variables()
	if len(variables) == 0 {
		return e.evaluator.Holds(test)
	}
	for i, let := range slices.Backward(r.Lets) {
		if slices.Contains(variables, let.Variable) {
			r.lateTests[i] = append(r.lateTests[i], test)
			return true
		}
	}
	holds := func([]ID) bool { return e.evaluator.Holds(test) }
	unequal, differ := test.Function == logic.Operators["!="], test.Function == logic.Functions["differ"]
	if (unequal || differ) && len(variables) == 2 && test.Arguments[0].Function == nil && test.Arguments[1].Function == nil {
		// The regimes ask this several times for each triple, and only literals need their values.
		holds = func(binding []ID) bool {
			a, b := binding[variables[0]], binding[variables[1]]
			return a != b && (unequal && e.g.Term(a).Kind != rdf.Literal || e.evaluator.Holds(test))
		}
		r.distinct = append(r.distinct, [2]int(variables))
	}
	if len(variables) == 1 && e.g.base == nil && !e.g.tuning.plain {
		holds = e.remembered(holds, variables[0])
	}
	r.checks.add(holds, variables...)
	return true
}

// remembered returns a test on one variable that is worked out once for each term.
func (e *engine) remembered(holds func([]ID) bool, variable int) func([]ID) bool {
	var verdicts pages[struct{ known, holds bool }]
	return func(binding []ID) bool {
		v := verdicts.at(uint32(binding[variable]))
		if !v.known {
			v.holds = holds(binding)
			v.known = e.err == nil
		}
		return v.holds
	}
}
