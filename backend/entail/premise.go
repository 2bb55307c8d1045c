package entail

import (
	"cmp"
	"context"
	"slices"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/logic"
	"example.org/tql/backend/internal/network"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Graph is a c-temporal graph.
type Graph struct {
	// Terms numbers the terms of the statements, and has no triples.
	Terms       *graph.Graph
	Statements  []Statement
	Constraints []timeline.Constraint
}

// A Statement says that a triple holds throughout an interval.
type Statement struct {
	Triple graph.Triple
	When   timeline.Interval
}

// Options says how to reason.
type Options struct {
	Program *rules.Program
	Closure graph.Options
	// Dense makes time the real numbers.
	Dense bool
	// Limit bounds the steps of each search. If it is 0 the bound is DefaultLimit.
	Limit int
}

// A Premise is a graph from which to draw conclusions. It is not safe for concurrent use.
type Premise struct {
	options    Options
	terms      *graph.Graph
	statements []statement
	system     *system
	conflict   []timeline.Constraint
	// certain is the slice closure. It is nil if there is a conflict.
	certain *closure
	// mentions is made when a case first needs it.
	mentions map[graph.ID][]int
	// neighbourhood is how many statements near a goal are tried before all.
	neighbourhood int
}

// NewPremise settles the constraints of g and computes its slice closure. It takes over g.Terms.
func NewPremise(ctx context.Context, g Graph, options Options) (p *Premise, err error) {
	p = &Premise{options: options, terms: g.Terms, system: newSystem(network.Domain(options.Dense)), neighbourhood: 32}
	p.statements = make([]statement, len(g.Statements))
	for i, s := range g.Statements {
		p.statements[i] = statement{s.Triple, p.system.interval(s.When)}
	}
	for _, c := range g.Constraints {
		p.system.require(c)
	}
	if p.conflict, err = p.system.settle(p.budget(ctx)); p.conflict != nil || err != nil {
		return p, err
	}
	if p.system.unknowns() == 0 && !options.Dense {
		for _, s := range p.statements {
			p.terms.Assert(s.triple, timeline.Period{From: s.when.from.At, To: s.when.to.At})
		}
		p.certain = &closure{order: order{p.system.network, network.Discrete}, graph: p.terms, covered: map[graph.Triple][]interval{}}
		return p, p.terms.Close(ctx, options.Program, options.Closure)
	}
	if err := refuseArithmetic(options.Program); err != nil {
		return nil, err
	}
	// This closure is no search. Its budget only stops one whose slices would fill the memory.
	b := p.budget(ctx)
	b.spent = -graphSteps * len(p.statements)
	p.certain, err = p.close(b, p.statements, p.system.network)
	return p, err
}

// graphSteps is far more than the steps that a closure takes for each statement.
const graphSteps = 100

// refuseArithmetic finds the rules that would take the number of a slice for a time.
func refuseArithmetic(program *rules.Program) error {
	for _, rule := range (*logic.Program)(program).Rules() {
		if slices.ContainsFunc(rule.Premises, func(p logic.Premise) bool { return len(p.Ends) > 0 }) ||
			slices.ContainsFunc(rule.Conclusions, func(c logic.Conclusion) bool { return len(c.Ends) > 0 }) {
			return diag.Errorf(rule.At, "unsupported", "the rule %s reads or computes the ends of periods, which needs known instants and discrete time", rule.Name)
		}
	}
	return nil
}

func (p *Premise) budget(ctx context.Context) *budget {
	return &budget{ctx: ctx, limit: cmp.Or(p.options.Limit, DefaultLimit)}
}

// Conflict returns constraints that contradict each other, or nil if the premise has an instance. None
// can be spared. They are in the order of a cycle, unless one is a !=. An interval counts as a constraint.
// With a conflict, no other method may be called.
func (p *Premise) Conflict() []timeline.Constraint { return p.conflict }

// Closure calls f with each visible triple of the slice closure and each of its greatest intervals.
// An error from f stops it and is returned.
func (p *Premise) Closure(ctx context.Context, f func(rdf.Triple, timeline.Interval) error) error {
	for triple := range p.certain.graph.Triples(false) {
		intervals, err := p.intervals(ctx, p.certain.timesOf(triple))
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		for _, i := range intervals {
			if err := f(triple, i); err != nil {
				return err
			}
		}
	}
	return nil
}

// intervals returns the greatest that some times of the slice closure fill, less any that may be empty,
// which no file can state.
func (p *Premise) intervals(ctx context.Context, when timeline.Set) ([]timeline.Interval, error) {
	covers, err := p.certain.fill(p.budget(ctx), when)
	return p.labels(slices.DeleteFunc(covers, func(i interval) bool { return !p.certain.notAfter(i.from, i.to) })), err
}

func (p *Premise) labels(intervals []interval) []timeline.Interval {
	labelled := make([]timeline.Interval, len(intervals))
	for i, when := range intervals {
		labelled[i] = p.system.labels(when)
	}
	return labelled
}

// A Contradiction is something that the rules forbid. Its When is empty, and Intervals takes its place.
type Contradiction struct {
	graph.Contradiction
	Intervals []timeline.Interval
	// If is the case in which it arises. It is empty if that is always.
	If []Condition
}

// Contradictions returns those in the slice closure.
func (p *Premise) Contradictions(ctx context.Context) (all []Contradiction, err error) {
	for _, c := range p.certain.graph.Contradictions() {
		intervals, err := p.intervals(ctx, c.When)
		if err != nil {
			return nil, err
		}
		c.When = nil
		all = append(all, Contradiction{Contradiction: c, Intervals: intervals})
	}
	return all, nil
}

// ContradictionsByCases returns a contradiction for each case if every instance has one, and otherwise nil.
func (p *Premise) ContradictionsByCases(ctx context.Context) (all []Contradiction, err error) {
	g := newGoal(p.system.domain, 2)
	sometime := timeline.Label{Unknown: "t"}
	g.add(pattern.Triple{{Variable: 0}, {Constant: &logic.Contradicts}, {Variable: 1}}, timeline.Interval{From: sometime, To: sometime})
	d := p.newDecision(ctx)
	if _, err := g.system.settle(d.budget); err != nil {
		return nil, err
	}
	cases, refutation, err := d.decide(g, nil)
	if refutation != nil || err != nil {
		return nil, err
	}
	for _, c := range cases {
		report := logic.ReadReport(c.binding[1])
		found := graph.Contradiction{Rule: report.Rule, Message: report.Message, Terms: report.Terms}
		all = append(all, Contradiction{found, p.labels(c.covers), p.conditions(c.bounds)})
	}
	return all, nil
}
