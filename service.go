package tql

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"

	lru "github.com/hashicorp/golang-lru/v2"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/output"
	"example.org/tql/internal/results"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/sparql"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// servedFile is what diagnostics call a query that came to the server.
const servedFile = "query"

// defaultMaxHeld bounds the solutions that one query in SPARQL makes the server keep in memory.
const defaultMaxHeld = 1_000_000

// A queryCache has the queries that were prepared last. Each keeps its own rewriting.
type queryCache struct {
	*lru.Cache[cacheKey, service.Query]
}

type cacheKey struct {
	text     string
	language service.Language
}

func newQueryCache() queryCache {
	const size = 256
	cache, _ := lru.New[cacheKey, service.Query](size) // Only a size below 1 is refused.
	return queryCache{cache}
}

func (c queryCache) prepare(text string, language service.Language, parse func(File) (service.Query, error)) (service.Query, error) {
	const longestKept = 64 << 10
	key := cacheKey{text, language}
	if q, known := c.Get(key); known {
		return q, nil
	}
	q, err := parse(File{servedFile, text})
	if err == nil && len(text) <= longestKept {
		c.Add(key, q)
	}
	return q, err
}

// served marks the error of inconsistent data for the server.
func served(err error) error {
	if _, inconsistent := errors.AsType[*InconsistencyError](err); inconsistent {
		return &service.Inconsistency{Cause: err}
	}
	return err
}

// A preparation is what the served queries of both languages have.
type preparation struct {
	head service.Head
	// rewriting is nil over a graph.
	rewriting func(context.Context, service.Rewriting) (string, error)
}

func (p preparation) Head() service.Head { return p.head }

func (p preparation) Rewriting(ctx context.Context, to service.Rewriting) (string, error) {
	if !slices.Contains(p.head.Rewritings, to) {
		return "", diag.Errorf(diag.Place{}, "usage", "this query has no rewriting to %s", to).
			WithHelp("a store answers from its closure; over an ontology the rewritings are sql, plan and ucq")
	}
	return p.rewriting(ctx, to)
}

type servedRules struct {
	preparation
	query   *Query
	options AnswerOptions
}

func headOfRules(q *Query) service.Head {
	head := service.Head{Language: service.Rules, Form: service.Ask, Columns: q.Columns(), Unit: q.Unit(), Prefixes: q.kb.schema.prefixes}
	column := 0
	for _, a := range q.numbered.Query.Answers {
		width := 1
		if head.Form = service.Select; a.Sort != ucq.Individuals {
			width = a.Sort.Width()
			head.Periods = append(head.Periods, [2]int{column, column + width - 1})
		}
		column += width
	}
	return head
}

func (s servedRules) Rows(ctx context.Context, f func([]service.Value) error) error {
	row := make([]service.Value, len(s.head.Columns))
	for answer, err := range s.query.Answers(ctx, s.options) {
		if err != nil {
			return served(err)
		}
		for i, v := range answer {
			switch row[i] = (service.Value{Text: v.Text}); v.Kind {
			case TermValue:
				row[i].Text, row[i].Term = results.Short(v.Term, s.head.Prefixes), &answer[i].Term
			case TimeValue:
				row[i].Instant = &answer[i].Instant
			}
		}
		if err := f(row); err != nil {
			return err
		}
	}
	return nil
}

func (s servedRules) Write(ctx context.Context, w io.Writer, format output.Format) error {
	return served(s.query.Write(ctx, w, string(format), s.options))
}

func (s servedRules) Explain(ctx context.Context, row []service.Value) (*service.Explanation, error) {
	explanation, err := s.query.why(ctx, row)
	return explanation, served(err)
}

type servedSPARQL struct {
	preparation
	query *SPARQL
	// doubts has the warnings about a query over a graph, which a load may change.
	doubts *recent[[]Diagnostic]
}

func serveSPARQL(q *SPARQL, maxHeld int) servedSPARQL {
	q.query = q.query.Holding(maxHeld)
	head := service.Head{Language: service.SPARQL, Form: service.Select, Columns: q.Variables(), Unit: q.unit, Prefixes: q.query.Prefixes()}
	switch q.Form() {
	case FormAsk:
		head.Form, head.Columns = service.Ask, []string{"answer"}
	case FormConstruct:
		head.Form, head.Columns, head.Periods = service.Construct, []string{"subject", "predicate", "object", "from", "to"}, [][2]int{{3, 4}}
	}
	for _, ends := range q.query.Periods() {
		head.Periods = append(head.Periods, [2]int{slices.Index(head.Columns, ends[0]), slices.Index(head.Columns, ends[1])})
	}
	return servedSPARQL{preparation{head: head}, q, &recent[[]Diagnostic]{}}
}

func (s servedSPARQL) Rows(ctx context.Context, f func([]service.Value) error) error {
	switch s.head.Form {
	case service.Ask:
		answer, err := s.query.Ask(ctx)
		if err != nil {
			return served(err)
		}
		return f([]service.Value{{Text: strconv.FormatBool(answer)}})
	case service.Construct:
		return served(s.query.Construct(ctx, func(t rdf.Triple, p timeline.Period) error {
			return f([]service.Value{s.term(&t.Subject), s.term(&t.Predicate), s.term(&t.Object), s.instant(p.From), s.instant(p.To)})
		}))
	}
	row := make([]service.Value, len(s.head.Columns))
	return served(s.query.Select(ctx, func(solution []*rdf.Term) error {
		for i, t := range solution {
			row[i] = s.term(t)
		}
		for _, ends := range s.head.Periods {
			for _, i := range ends {
				if solution[i] == nil {
					continue
				}
				// Another branch of a UNION may bind the variable to what is no time.
				if at, isTime := sparql.TimeOf(*solution[i], s.head.Unit); isTime {
					row[i] = s.instant(at)
					row[i].Term = solution[i]
				}
			}
		}
		return f(row)
	}))
}

func (s servedSPARQL) term(t *rdf.Term) service.Value {
	if t == nil {
		return service.Value{}
	}
	return service.Value{Text: results.Short(*t, s.head.Prefixes), Term: t}
}

func (s servedSPARQL) instant(t timeline.Instant) service.Value {
	return service.Value{Text: s.head.Unit.Format(t), Instant: &t}
}

func (s servedSPARQL) Write(ctx context.Context, w io.Writer, format output.Format) error {
	return served(s.query.Write(ctx, w, ResultOptions{Format: string(format)}))
}

func (s servedSPARQL) Explain(ctx context.Context, row []service.Value) (*service.Explanation, error) {
	explanation, err := s.query.why(ctx, row)
	return explanation, served(err)
}
