package tql

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/backend"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/sparql"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A blockProver returns the reasons for the triples of a block that has matched.
type blockProver func(sparql.Match) ([]*reason, error)

// An inquiry is the explaining of one row of a SPARQL query.
type inquiry struct {
	*SPARQL
	speller speller
	notes   notes
	// claim spells the row.
	claim string
	// terms has the row, but for the period of a CONSTRUCT.
	terms  []*rdf.Term
	period timeline.Period
}

// why finds a solution of the whole query that gives a row, and derives the blocks that it matched, all
// from one state of the data.
func (q *SPARQL) why(ctx context.Context, row []service.Value) (*service.Explanation, error) {
	in := &inquiry{SPARQL: q, speller: speller{q.unit, q.query.Prefixes()}}
	err := in.readRow(row)
	if err != nil {
		return nil, err
	}
	var top *reason
	if q.kb != nil {
		err = q.kb.read(ctx, q.unit, func(session *backend.Session) error {
			top, err = in.overKnowledgeBase(ctx, session)
			return err
		})
	} else {
		err = q.graph.read(ctx, func(state snapshot) error {
			top, err = in.overGraph(ctx, state)
			return err
		})
	}
	if err != nil {
		return nil, err
	}
	return top.explanation(append(in.notes, q.query.Untraced()...)), nil
}

func (in *inquiry) readRow(row []service.Value) error {
	switch in.Form() {
	case FormAsk:
		in.claim = "true"
		return checkWidth(row, 1)
	case FormConstruct:
		return in.readTriple(row)
	}
	variables := in.Variables()
	if err := checkWidth(row, len(variables)); err != nil {
		return err
	}
	var values []string
	for i, v := range row {
		if in.terms = append(in.terms, v.Term); v.Term != nil {
			values = append(values, "?"+variables[i]+" = "+in.spellValue(variables[i], *v.Term))
		}
	}
	in.claim = cmp.Or(strings.Join(values, ", "), "the empty row")
	return nil
}

// spellValue spells the end of a period as a time, and anything else as a term.
func (in *inquiry) spellValue(variable string, value rdf.Term) string {
	isEnd := slices.ContainsFunc(in.query.Periods(), func(ends [2]string) bool { return slices.Contains(ends[:], variable) })
	if at, isTime := sparql.TimeOf(value, in.unit); isEnd && isTime {
		return in.unit.FormatLabel(timeline.Label{At: at})
	}
	return in.speller.term(value)
}

func (in *inquiry) readTriple(row []service.Value) error {
	if err := checkWidth(row, 5); err != nil {
		return err
	}
	in.terms = []*rdf.Term{row[0].Term, row[1].Term, row[2].Term}
	if slices.Contains(in.terms, nil) || row[3].Instant == nil || row[4].Instant == nil || !isTime(*row[3].Instant) || !isTime(*row[4].Instant) {
		return badRow("the row is not three terms and the two ends of a period")
	}
	in.period = timeline.Period{From: *row[3].Instant, To: *row[4].Instant}
	in.claim = in.speller.during(in.triple(), in.period)
	return nil
}

func (in *inquiry) triple() rdf.Triple {
	return rdf.Triple{Subject: *in.terms[0], Predicate: *in.terms[1], Object: *in.terms[2]}
}

func (s speller) during(t rdf.Triple, p timeline.Period) string {
	return s.temporalTriple(TemporalTriple{Triple: t, When: p.Interval()})
}

func (in *inquiry) overKnowledgeBase(ctx context.Context, session *backend.Session) (*reason, error) {
	entailed, p := in.kb.schema.graph(in.kb.theory, in.resolved), in.kb.newProver(session, in.unit, &in.notes)
	proveIn := func(block pattern.Block) ([]*reason, error) {
		translation, err := entailed.Translate(ctx, block, nil)
		if err != nil {
			return nil, err
		}
		query := translation.Queries[0]
		for i := range query.Rules {
			one := *query
			one.Rules = query.Rules[i : i+1]
			if atoms, holds, err := p.prove(ctx, &one); holds || err != nil {
				return atoms, err
			}
		}
		return nil, errNoMatch
	}
	return in.explain(ctx, in.query.Tracer(entailed.Source(session.Answers), entailed.Lookup(session.Answers)), func(m sparql.Match) (all []*reason, err error) {
		if !m.Throughout {
			return proveIn(m.Block)
		}
		for _, at := range sample(m.Window, in.unit, &in.notes) {
			m.Window = timeline.At(at)
			atoms, err := proveIn(m.Block)
			if err != nil {
				return nil, err
			}
			all = append(all, atoms...)
		}
		return all, nil
	})
}

func (in *inquiry) explain(ctx context.Context, tracer sparql.Tracer, prove blockProver) (*reason, error) {
	witnesses, err := in.witnesses(ctx, tracer)
	if err != nil {
		return nil, err
	}
	top := byQuery(in.claim, "a solution of the query")
	for _, w := range witnesses {
		solution := top
		if len(witnesses) > 1 {
			solution = byQuery(in.speller.during(in.triple(), w.Period), top.Reason)
			top.premises = append(top.premises, solution)
		}
		for _, m := range w.Matches {
			triples, err := prove(m)
			if err != nil {
				return nil, err
			}
			solution.premises = append(solution.premises, byQuery(in.spellMatch(m), "a block of the query", triples...))
			if m.Maximal {
				in.notes.add("%s also needs its block not to hold earlier or later. That rests on what is absent, and has no steps.", m.Operator)
			}
		}
	}
	if len(witnesses) > 1 {
		top.Reason = "solutions of the query, with their periods joined"
		in.notes.add("Several solutions make up the period. The steps show one for its start and one for its end.")
	}
	return top, nil
}

func (in *inquiry) witnesses(ctx context.Context, tracer sparql.Tracer) (witnesses []sparql.Witness, err error) {
	if in.Form() == FormConstruct {
		witnesses, err = tracer.Triple(ctx, in.triple(), in.period)
	} else {
		witnesses, err = tracer.Row(ctx, in.terms)
	}
	switch {
	case err != nil || len(witnesses) > 0:
		return witnesses, err
	case in.Form() == FormAsk:
		return nil, answerIsNo()
	}
	return nil, diag.Errorf(diag.Place{}, "not-an-answer", "%s is not an answer to the query", in.claim).
		WithHelp("if it was one, the data has changed since, or a function such as RAND or NOW now has another value")
}

// spellMatch spells a block as SPARQL does, with the solution's values.
func (in *inquiry) spellMatch(m sparql.Match) string {
	var triples []string
	for _, triple := range m.Triples {
		var terms []string
		for _, t := range triple {
			switch {
			case t.Constant != nil:
				terms = append(terms, in.speller.term(*t.Constant))
			case m.Names[t.Variable] != "":
				terms = append(terms, "?"+m.Names[t.Variable])
			default:
				terms = append(terms, "_:b"+strconv.Itoa(t.Variable+1))
			}
		}
		triples = append(triples, strings.Join(terms, " "))
	}
	text := "{ " + strings.Join(triples, " . ") + " }"
	if !m.Throughout && m.Window == timeline.Always() {
		return text
	}
	return text + " " + m.Operator + " " + in.unit.FormatInterval(m.Window.Interval())
}
