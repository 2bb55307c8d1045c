// Package sparql is temporal SPARQL: SPARQL 1.1 with Motik's six operators, over any pattern.Source.
//
//	text ── parse ──▶ algebra ── eval ──▶ rows, a verdict or triples
//	                               │
//	                      function, xsd and the Source
//
// A block is triple patterns that must hold at one time. Its span is the times after its operator. A
// query is safe if every time variable that AT, DURING or OCCURS tests can be bound before it.
package sparql

import (
	"context"
	"errors"
	"maps"

	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/eval"
	"example.org/tql/internal/sparql/parse"
	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Form is the sort of result that a query has.
type Form int

// The forms.
const (
	Select    = Form(algebra.Select)
	Ask       = Form(algebra.Ask)
	Construct = Form(algebra.Construct)
)

// Unbound stands in a row for a variable with no value. It is a blank node with no label, which no data has.
var Unbound = rdf.Term{Kind: rdf.Blank}

// A Query is a safe query. It may be run many times, and by several goroutines at once.
type Query struct{ tree *algebra.Query }

// Parse reads and checks a query. rdf:, rdfs:, owl:, xsd: and the given prefixes are declared already.
// base resolves relative IRIs, which are errors if it is "" and the query has no BASE. An error is a
// diag.Diagnostic in file.
func Parse(file, text string, prefixes rdf.Prefixes, base string) (*Query, error) {
	tree, err := parse.Query(file, text, prefixes, base)
	if err != nil {
		return nil, err
	}
	return &Query{tree}, nil
}

// Holding returns q with a limit on the solutions that one run of it may keep in memory.
func (q *Query) Holding(most int) *Query {
	tree := *q.tree
	tree.MaxHeld = most
	return &Query{&tree}
}

// Form returns the form of q.
func (q *Query) Form() Form { return Form(q.tree.Form) }

// Variables returns the names of the columns of a SELECT, without question marks. Other forms have none.
func (q *Query) Variables() []string {
	if q.Form() != Select {
		return nil
	}
	names := make([]string, len(q.tree.Projection))
	for i, v := range q.tree.Projection {
		names[i] = q.tree.Names[v]
	}
	return names
}

// Periods returns the pairs of selected variables that a MAXINT binds, in the order written. The
// variable of a MINTIME or MAXTIME is both of a pair.
func (q *Query) Periods() [][2]string {
	if q.Form() != Select {
		return nil
	}
	var pairs [][2]string
	for _, pair := range q.tree.Periods() {
		pairs = append(pairs, [2]string{q.tree.Names[pair[0]], q.tree.Names[pair[1]]})
	}
	return pairs
}

// Prefixes returns a new map of all the prefixes that q could use.
func (q *Query) Prefixes() rdf.Prefixes { return maps.Clone(q.tree.Prefixes) }

// Spelling returns the finest spelling of a time after an operator or in a template's period.
func (q *Query) Spelling() timeline.Unit {
	finest := timeline.Integer
	for _, span := range q.tree.Spans {
		for _, t := range [...]algebra.Time{span.From, span.To} {
			if t.Constant != nil {
				finest = max(finest, t.Constant.Spelling)
			}
		}
	}
	return finest
}

// Select passes each row of a SELECT to yield, until it returns false. A row has a term, or Unbound,
// for each of Variables, and is overwritten by the next. yield must not use the source.
//
// The error is the source's or the context's, or says that a time does not fit the source's unit, that
// a regular expression from the data is not supported, or that a computed string is too long. Rows
// that came before an error are right, but they are not all.
//
// Over a pattern.Uncertain the rows are the certain answers, each once. A query that is more than a
// conjunction is then refused with a diagnostic, before any row.
func (q *Query) Select(ctx context.Context, source pattern.Source, yield func(row []rdf.Term) bool) error {
	if q.Form() != Select {
		return errors.New("the query is not a SELECT")
	}
	return eval.Select(ctx, q.tree, source, Unbound, yield)
}

// Ask reports whether an ASK has a solution. Its errors are those of Select.
func (q *Query) Ask(ctx context.Context, source pattern.Source) (bool, error) {
	if q.Form() != Ask {
		return false, errors.New("the query is not an ASK")
	}
	found := false
	err := eval.Select(ctx, q.tree, source, Unbound, func([]rdf.Term) bool {
		found = true
		return false
	})
	return found, err
}

// Construct passes each triple of a CONSTRUCT to yield, once for each of its maximal periods, until
// it returns false. yield must not use the source. Its errors are those of Select.
func (q *Query) Construct(ctx context.Context, source pattern.Source, yield func(rdf.Triple, timeline.Period) bool) error {
	if q.Form() != Construct {
		return errors.New("the query is not a CONSTRUCT")
	}
	return eval.Construct(ctx, q.tree, source, yield)
}

// TimeOf returns the instant or unbounded end that a time variable is bound to. For a coarser time it
// returns the first instant. It fails if t is not a time, or does not fit the unit.
func TimeOf(t rdf.Term, unit timeline.Unit) (timeline.Instant, bool) {
	covered, ok := xsd.Covered(t, unit)
	return covered.From, ok
}
