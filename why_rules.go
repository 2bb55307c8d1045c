package tql

import (
	"context"
	"slices"
	"strings"

	"example.org/tql/backend"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/server/service"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// why derives an answer from one state of the data, which it does not check for consistency: the
// derivation holds either way.
func (q *Query) why(ctx context.Context, row []service.Value) (*service.Explanation, error) {
	answer, err := q.readRow(row)
	if err != nil {
		return nil, err
	}
	var n notes
	var top *reason
	err = q.kb.read(ctx, q.Unit(), func(session *backend.Session) error {
		p := q.kb.newProver(session, q.Unit(), &n)
		if err := q.confirm(ctx, p, answer); err != nil {
			return err
		}
		if q.hasPeriod() {
			top, err = q.whyThroughout(ctx, p, answer)
		} else {
			top, err = q.whyAt(ctx, p, answer)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return top.explanation(n), nil
}

func (q *Query) hasPeriod() bool {
	return slices.ContainsFunc(q.numbered.Query.Answers, func(a ucq.Answer) bool { return a.Sort == ucq.Periods })
}

func (q *Query) readRow(row []service.Value) (answer ucq.Tuple, err error) {
	columns := q.Columns()
	if err := checkWidth(row, len(columns)); err != nil {
		return answer, err
	}
	i := 0
	for _, a := range q.numbered.Query.Answers {
		for range a.Sort.Width() {
			switch v := row[i]; {
			case a.Sort == ucq.Individuals && v.Term == nil:
				return answer, badRow("the row has no individual for %s", columns[i])
			case a.Sort == ucq.Individuals:
				answer.Terms = append(answer.Terms, v.Term.Individual())
			case v.Instant == nil || !isTime(*v.Instant) || a.Sort == ucq.Instants && !v.Instant.Finite():
				return answer, badRow("the row has no time for %s", columns[i])
			default:
				answer.Times = append(answer.Times, *v.Instant)
			}
			i++
		}
	}
	return answer, nil
}

// isTime reports whether t is an unbounded end, or an instant that offsets from the data's can reach.
func isTime(t timeline.Instant) bool {
	const most = timeline.MaxInstant + 100*timeline.Instant(timeline.MaxOffset)
	return !t.Finite() || -most <= t && t <= most
}

// confirm runs the query with the values of a row put in. That a body matches is not enough: a period
// must be maximal, and an instant or an individual one that the data or the query has.
func (q *Query) confirm(ctx context.Context, p *prover, answer ucq.Tuple) error {
	if len(q.numbered.Query.Answers) == 0 {
		return nil
	}
	bound, values := *q.numbered, answer
	bound.Rules, bound.Constants = nil, slices.Clone(bound.Constants)
	if q.hasPeriod() {
		values.Times = nil
	}
	for _, rule := range q.numbered.Rules {
		if rule, possible := bindHead(rule, &bound.Constants, values); possible {
			bound.Rules = append(bound.Rules, rule)
		}
	}
	plan, err := rewrite.Query(ctx, q.kb.theory, &bound, q.kb.schema.rewriteOptions())
	if err != nil {
		return err
	}
	found := false
	err = p.session.Answers(ctx, plan, func(t ucq.Tuple) bool {
		found = slices.Equal(t.Times, answer.Times)
		return !found
	})
	if err != nil {
		return err
	}
	if !found || slices.ContainsFunc(answer.Terms, func(t rdf.Term) bool { return t.Kind == rdf.Blank }) {
		return notAnAnswer(q.spellAnswer(answer))
	}
	return nil
}

// confirmNamed refuses an individual that neither the query nor any fact has, of which a reflexive role still holds.
func (q *Query) confirmNamed(ctx context.Context, p *prover, answer ucq.Tuple) error {
	for _, term := range answer.Terms {
		known := slices.Contains(q.numbered.Constants, term)
		for _, about := range p.about {
			known = known || slices.ContainsFunc(about, func(a tbox.Assertion) bool {
				return a.Terms[0].Individual() == term || a.Terms[len(a.Terms)-1].Individual() == term
			})
		}
		if known {
			continue
		}
		about, err := p.factsAbout(ctx, term)
		if err != nil {
			return err
		}
		if len(about) == 0 {
			return notAnAnswer(q.spellAnswer(answer))
		}
	}
	return nil
}

func (q *Query) whyThroughout(ctx context.Context, p *prover, answer ucq.Tuple) (*reason, error) {
	period := timeline.Period{From: answer.Times[0], To: answer.Times[1]}
	top := byQuery(q.spellAnswer(answer), strings.TrimSpace(q.numbered.Query.Format(q.kb.schema.prefixes)))
	for _, at := range sample(period, q.Unit(), p.notes) {
		r, err := q.whyAt(ctx, p, ucq.Tuple{Terms: answer.Terms, Times: []timeline.Instant{at}})
		if err != nil {
			return nil, err
		}
		top.premises = append(top.premises, r)
	}
	if len(top.premises) == 1 {
		top.premises[0].Claim = top.Claim
		return top.premises[0], nil
	}
	return top, nil
}

// sample returns the instants at which a period is explained, which are its finite ends, and notes what that leaves out.
func sample(period timeline.Period, unit timeline.Unit, n *notes) []timeline.Instant {
	from, to, whole := period.From, period.To, unit.FormatPeriod(period)
	switch {
	case from == to:
		return []timeline.Instant{from}
	case from.Finite() && to.Finite():
		if from+1 < to {
			n.add("The period %s is explained at its first and last instants. Those between may hold for other reasons.", whole)
		}
		return []timeline.Instant{from, to}
	case from.Finite():
		n.add("The period %s has no end, and is explained at its first instant. Later ones may hold for other reasons.", whole)
		return []timeline.Instant{from}
	case to.Finite():
		n.add("The period %s has no start, and is explained at its last instant. Earlier ones may hold for other reasons.", whole)
		return []timeline.Instant{to}
	}
	n.add("What holds at all times is explained at one instant, %s. Others may hold for other reasons.", unit.Format(0))
	return []timeline.Instant{0}
}

// whyAt derives an answer that has one instant for each time of the head, from the first rule that gives it.
func (q *Query) whyAt(ctx context.Context, p *prover, answer ucq.Tuple) (*reason, error) {
	for i, rule := range q.numbered.Rules {
		one := instantiate(q.numbered, rule, answer)
		if one == nil {
			continue
		}
		atoms, holds, err := p.prove(ctx, one)
		if err != nil {
			return nil, err
		}
		if holds {
			written := q.writtenRules()[i]
			r := byQuery(q.spellAnswer(answer), strings.TrimSpace(written.Format(q.kb.schema.prefixes)), atoms...)
			if atoms := written.Rules[0].Atoms; len(atoms) > 0 {
				r.Place = spellPlace(atoms[0].At.File, atoms[0].At.Line)
			}
			return r, q.confirmNamed(ctx, p, answer)
		}
	}
	if len(q.numbered.Query.Answers) == 0 {
		return nil, answerIsNo()
	}
	return nil, notAnAnswer(q.spellAnswer(answer))
}

// writtenRules returns each of the numbered rules as it was written, in a query of its own.
func (q *Query) writtenRules() (written []*ucq.Query) {
	for _, rule := range q.numbered.Query.Rules {
		one := *q.numbered.Query
		one.Rules = []ucq.Rule{rule}
		if n, _ := one.Number(q.Unit(), func(a ucq.Atom) (tbox.Name, *diag.Diagnostic) { return a.Name, nil }); len(n.Rules) > 0 {
			written = append(written, &one)
		}
	}
	return written
}

// spellAnswer spells the head with an answer's values. A period may have just one instant in its place.
func (q *Query) spellAnswer(answer ucq.Tuple) string {
	var values []string
	for _, a := range q.numbered.Query.Answers {
		switch a.Sort {
		case ucq.Individuals:
			values, answer.Terms = append(values, q.kb.spellTerm(answer.Terms[0])), answer.Terms[1:]
		case ucq.Periods:
			values = append(values, q.Unit().FormatPeriod(timeline.Period{From: answer.Times[0], To: answer.Times[len(answer.Times)-1]}))
		default:
			values, answer.Times = append(values, q.Unit().Format(answer.Times[0])), answer.Times[1:]
		}
	}
	return q.numbered.Query.Name + "(" + strings.Join(values, ", ") + ")"
}
