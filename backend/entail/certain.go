package entail

import (
	"context"
	"fmt"
	"strconv"

	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Certain yields each answer that a conjunction has in every instance, once, until yield returns false.
func (p *Premise) Certain(ctx context.Context, c pattern.Conjunction, yield func(answer []rdf.Term) bool) error {
	d, g := p.newDecision(ctx), p.goalOf(c)
	if conflict, err := g.system.settle(d.budget); conflict != nil || err != nil {
		return err
	}
	candidates, err := d.candidates(g, c.Answer)
	if err != nil {
		return err
	}
	for _, answer := range candidates {
		values := map[int]rdf.Term{}
		for i, v := range c.Answer {
			values[v] = answer[i]
		}
		if _, refutation, err := d.decide(g, values); err != nil || refutation == nil && !yield(answer) {
			return err
		}
	}
	return nil
}

func (p *Premise) goalOf(c pattern.Conjunction) *goal {
	g := newGoal(p.system.domain, c.Variables)
	g.visible = true
	for i, block := range c.Blocks {
		when := block.Window.Interval()
		if !block.Throughout {
			sometime := timeline.Label{Unknown: strconv.Itoa(i)}
			g.system.interval(timeline.Interval{From: when.From, To: sometime})
			g.system.interval(timeline.Interval{From: sometime, To: when.To})
			when = timeline.Interval{From: sometime, To: sometime}
		}
		for _, triple := range block.Triples {
			g.add(triple, when)
		}
	}
	return g
}

// candidates returns the answers in one instance, among which are the certain ones.
func (d *decision) candidates(g *goal, answer []int) (all [][]rdf.Term, err error) {
	if err := d.takeSamples(); err != nil {
		return nil, err
	}
	s := newSearch(d.budget, g, d.samples[0].closure, nil)
	if s == nil {
		return nil, nil
	}
	seen := map[string]bool{}
	s.answer, s.found = answer, func() bool {
		terms, key := make([]rdf.Term, len(answer)), []byte(nil)
		for i, v := range answer {
			terms[i], key = s.closure.graph.Term(s.binding[v]), fmt.Append(key, s.binding[v], " ")
		}
		if !seen[string(key)] {
			seen[string(key)], all = true, append(all, terms)
		}
		return true
	}
	s.extend(0)
	return all, s.err
}
