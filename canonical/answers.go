package canonical

import (
	"context"
	"fmt"
	"slices"

	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// Answers calls yield with each answer to a query, once, until yield returns false. A query that asks
// yes or no has one empty answer, or none. The query's constants denote whether the data mentions
// them or not, but atoms give only answers that it does mention, the paper's ind(A). Over consistent
// data these are the certain answers (Theorem 5).
func (m *Model) Answers(ctx context.Context, query *ucq.Numbered, yield func(ucq.Tuple) bool) error {
	e := m.evaluate(ctx, query.Constants)
	answers, periods := &table{points: []ucq.Point{ucq.Origin}}, false
	for _, a := range query.Query.Answers {
		if a.Sort != ucq.Individuals {
			answers.points, periods = append(answers.points, ucq.Point(len(answers.points))), a.Sort == ucq.Periods
		}
	}
	for _, rule := range query.Rules {
		if !e.rule(rule, answers) {
			break
		}
	}
	var instants []timeline.Instant
	if !periods && len(answers.points) > 1 {
		instants = m.instants(query.Instants)
	}
	for _, r := range answers.rows {
		if !e.emit(r, len(answers.points)-1, periods, instants, yield) {
			break
		}
	}
	return context.Cause(ctx)
}

// instants returns the paper's tem(A), with some more, in order.
func (m *Model) instants(more []timeline.Instant) []timeline.Instant {
	all := slices.Clone(more)
	note := func(facts []*tbox.Assertion) {
		for _, a := range facts {
			all = append(all, a.Period.From, a.Period.To)
		}
	}
	for _, x := range m.named {
		note(x.facts)
	}
	for _, p := range m.pairs {
		note(p.facts)
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(t timeline.Instant) bool { return !t.Finite() })
}

// An evaluation is the answering of one query. Its methods report whether the work is to go on.
type evaluation struct {
	*Model
	ctx context.Context
	// constants has the individual of each of the query's, and strangers those that the data lacks.
	constants, strangers []*individual
}

func (m *Model) evaluate(ctx context.Context, constants ucq.Constants) *evaluation {
	e := &evaluation{Model: m, ctx: ctx}
	for i, term := range constants {
		x := m.individual(term)
		if x.id < 0 {
			x.id, e.strangers = len(m.named)+i, append(e.strangers, x)
		}
		e.constants = append(e.constants, x)
	}
	return e
}

func (e *evaluation) running() bool { return e.ctx.Err() == nil }

func (e *evaluation) isStranger(x *individual) bool { return slices.Contains(e.strangers, x) }

// rule adds the matches of a rule to answers. Its parts are matched apart and then joined, so that
// none is matched again for each match of another.
func (e *evaluation) rule(rule ucq.Conjunction[tbox.Name], answers *table) bool {
	parts := e.split(rule)
	for _, p := range parts {
		if e.match(p, rule, nil); len(p.matches.rows) == 0 {
			return e.running()
		}
	}
	head := make([]*individual, len(rule.Head))
	for i, n := range rule.Head {
		if n.IsConstant() {
			head[i] = e.constants[-1-n]
			if e.isStranger(head[i]) && slices.ContainsFunc(rule.Atoms, func(a ucq.Conjunct[tbox.Name]) bool { return slices.Contains(a.Nodes, n) }) {
				return e.running()
			}
		}
	}
	var join func(parts []*part, o ucq.Order) bool
	join = func(parts []*part, o ucq.Order) bool {
		switch {
		case !e.running():
			return false
		case len(parts) == 0:
			return answers.add(head, o)
		}
		p := parts[0]
		for _, r := range p.matches.rows {
			if slices.ContainsFunc(r.individuals, e.isStranger) {
				continue
			}
			for i, n := range rule.Head {
				if column := slices.Index(p.head, n); column >= 0 {
					head[i] = r.individuals[column]
				}
			}
			more := true
			r.each(o, p.matches.points, func(narrowed ucq.Order) bool {
				more = join(parts[1:], narrowed)
				// Parts with answer variables come first, so at one with none the head is whole.
				return more && (len(p.head) > 0 || !answers.covers(head, o))
			})
			if !more {
				return false
			}
		}
		return true
	}
	return join(parts, rule.Order)
}

// emit yields the answers of a row that has a number of times: its periods, or else those among the instants.
func (e *evaluation) emit(r *row, times int, periods bool, instants []timeline.Instant, yield func(ucq.Tuple) bool) bool {
	answer := func(times ...timeline.Instant) bool {
		tuple := ucq.Tuple{Times: slices.Clone(times)}
		for _, x := range r.individuals {
			tuple.Terms = append(tuple.Terms, x.term)
		}
		return e.running() && yield(tuple)
	}
	if times == 1 {
		for _, p := range r.periods() {
			if periods && !answer(p.From, p.To) || slices.ContainsFunc(among(instants, p), func(t timeline.Instant) bool { return !answer(t) }) {
				return false
			}
		}
		return true
	}
	seen := map[string]bool{}
	var choose func(o ucq.Order, chosen []timeline.Instant) bool
	choose = func(o ucq.Order, chosen []timeline.Instant) bool {
		if len(chosen) == times {
			key := fmt.Sprint(chosen)
			if seen[key] {
				return true
			}
			seen[key] = true
			return answer(chosen...)
		}
		point := ucq.Point(len(chosen) + 1)
		for _, t := range among(instants, o.Bounds(point)) {
			if fixed := o.Grow(0); !e.running() || fixed.Within(ucq.Origin, point, timeline.At(t)) && !choose(fixed, append(chosen, t)) {
				return false
			}
		}
		return true
	}
	return !slices.ContainsFunc(r.orders, func(o ucq.Order) bool { return !choose(o, nil) })
}

// among returns those of some instants, in order, that lie in a period.
func among(instants []timeline.Instant, p timeline.Period) []timeline.Instant {
	from, _ := slices.BinarySearch(instants, p.From)
	to, _ := slices.BinarySearch(instants, p.To.Add(1))
	return instants[from:to]
}
