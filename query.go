package tql

import (
	"context"
	"iter"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/backend"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/memo"
	"example.org/tql/internal/results"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// A Query is a parsed query, ready to be answered over its knowledge base any number of times. It is
// rewritten only the first time, and is safe for concurrent use.
type Query struct {
	kb       *KnowledgeBase
	numbered *ucq.Numbered
	plans    memo.Map[Engine, *rewrite.Plan]
}

// Prepare parses a query. A name that neither the ontology nor the data knows is an error.
func (kb *KnowledgeBase) Prepare(query File) (*Query, error) { return kb.prepare(query, kb.schema) }

// prepare takes the knowledge base's schema with whatever is to be told of the query's warnings.
func (kb *KnowledgeBase) prepare(query File, reader *schema) (*Query, error) {
	numbered, err := reader.readQuery(query, true)
	if err != nil {
		return nil, err
	}
	kb.warnOfNearIRIs(query, numbered.Constants, reader.options)
	return &Query{kb: kb, numbered: numbered}, nil
}

// warnOfNearIRIs points out each word that names no individual, but is the end of an individual's IRI.
// The two are different terms, so the query would find nothing. It looks only at facts in memory.
func (kb *KnowledgeBase) warnOfNearIRIs(query File, constants []rdf.Term, options Options) {
	for _, constant := range constants {
		var meant rdf.Term
		found := constant != rdf.NewString(constant.Text)
		look := func(terms []rdf.Term) {
			for _, t := range terms {
				found = found || t.Individual() == constant
				if t.Kind == rdf.IRI && strings.HasSuffix(t.Text, constant.Text) && (t.Text == constant.Text || (tbox.Name{Text: t.Text, IRI: true}).Local() == constant.Text) {
					meant = t
				}
			}
		}
		for _, a := range kb.schema.ontology.tbox.Assertions {
			look(a.Terms)
		}
		for i := 0; i < len(kb.facts) && !found; i++ {
			look(kb.facts[i].Terms)
		}
		if !found && meant.Kind == rdf.IRI {
			options.warn(diag.Warningf(diag.Place{File: query.Name}, "text-for-iri", "%s is text, and so not the individual %s", constant, meant).
				WithHelp("if you mean that individual, write %s", results.Short(meant, kb.schema.prefixes)))
		}
	}
}

// Columns returns the names of the values of an answer. [?t] has two, t_from and t_to.
func (q *Query) Columns() []string { return q.numbered.Query.Columns() }

// Unit returns the unit in which the instants of the answers count.
func (q *Query) Unit() timeline.Unit { return q.numbered.Unit }

// A ValueKind says what a Value is.
type ValueKind int

// The kinds of Value.
const (
	// TermValue is a named individual or a data value.
	TermValue ValueKind = iota
	// TimeValue is an instant, or an end of a period.
	TimeValue
	// TruthValue is the answer to a query with an empty head.
	TruthValue
)

// A Value is one column of an answer.
type Value struct {
	Kind ValueKind
	// Text is the value as the command prints it. An unbounded end is "", and a truth "true" or "false".
	Text string
	// Term is set for a TermValue. It has no datatype, since values are told apart by their text.
	Term rdf.Term
	// Instant is set for a TimeValue, and may be an unbounded end.
	Instant timeline.Instant
}

func (v Value) String() string { return v.Text }

// An Engine is a way to find answers. All give the same ones.
type Engine string

// The engines.
const (
	// EngineSQL runs the plan as SQL. It is the default, and the one for large data.
	EngineSQL Engine = "sql"
	// EngineUCQ runs the minimal union of conjunctive queries as SQL.
	EngineUCQ Engine = "ucq"
	// EngineModel reads all the facts into memory and matches the query on their canonical model.
	EngineModel Engine = "model"
)

// AnswerOptions adjusts how a Query is answered. The zero value is the default.
type AnswerOptions struct {
	Engine Engine
	// NoCheck skips the consistency check. Over inconsistent data the answers are then those that
	// follow without the axioms that have ⊥ on their right.
	NoCheck bool
}

// Answers returns the certain answers, each once and in no set order, as the database finds them.
// An error comes last, and means that the answers before it may not be all.
func (q *Query) Answers(ctx context.Context, options AnswerOptions) iter.Seq2[[]Value, error] {
	return func(yield func([]Value, error) bool) {
		found, stopped := false, false
		err := q.run(ctx, options, func(t ucq.Tuple) bool {
			// A blank node says only that some individual exists, so it is no certain answer.
			if slices.ContainsFunc(t.Terms, func(term rdf.Term) bool { return term.Kind == rdf.Blank }) {
				return true
			}
			found, stopped = true, !yield(q.values(t), nil)
			return !stopped
		})
		switch {
		case stopped:
		case err != nil:
			yield(nil, err)
		case !found && len(q.numbered.Query.Answers) == 0:
			yield(truth(false), nil)
		}
	}
}

func (q *Query) run(ctx context.Context, options AnswerOptions, yield func(ucq.Tuple) bool) error {
	if options.Engine == EngineModel {
		return q.match(ctx, options, yield)
	}
	plan, err := q.plans.Get(options.Engine, func() (*rewrite.Plan, error) { return q.plan(ctx, options.Engine) })
	if err != nil {
		return err
	}
	return q.kb.read(ctx, q.Unit(), func(session *backend.Session) error {
		if !options.NoCheck {
			if err := q.kb.checkConsistency(ctx, session, q.Unit(), 1); err != nil {
				return err
			}
		}
		found := false
		err := session.Answers(ctx, plan, func(t ucq.Tuple) bool {
			found = true
			return yield(t)
		})
		if err != nil || found {
			return err
		}
		return q.warnOfStoredAccents(ctx, session, options.Engine)
	})
}

func (q *Query) match(ctx context.Context, options AnswerOptions, yield func(ucq.Tuple) bool) error {
	model, err := q.kb.model(ctx, q.Unit())
	if err != nil {
		return err
	}
	if !options.NoCheck {
		if err := q.kb.checkModel(ctx, model, q.Unit(), 1); err != nil {
			return err
		}
	}
	return model.Answers(ctx, q.numbered, yield)
}

func (q *Query) plan(ctx context.Context, engine Engine) (*rewrite.Plan, error) {
	switch engine {
	case "", EngineSQL:
		return rewrite.Query(ctx, q.kb.theory, q.numbered, q.kb.schema.rewriteOptions())
	case EngineUCQ:
		union, err := rewrite.Expand(ctx, q.kb.theory, q.numbered, q.kb.schema.unionOptions())
		if err != nil {
			return nil, err
		}
		return union.Plan(), nil
	default:
		return nil, diag.Errorf(diag.Place{}, "usage", "there is no engine %q", engine)
	}
}

func truth(holds bool) []Value { return []Value{{Kind: TruthValue, Text: strconv.FormatBool(holds)}} }

func (q *Query) values(t ucq.Tuple) []Value {
	if len(q.numbered.Query.Answers) == 0 {
		return truth(true)
	}
	values := make([]Value, 0, len(t.Terms)+len(t.Times))
	for _, a := range q.numbered.Query.Answers {
		if a.Sort == ucq.Individuals {
			values, t.Terms = append(values, Value{Kind: TermValue, Text: t.Terms[0].Text, Term: t.Terms[0]}), t.Terms[1:]
			continue
		}
		for range a.Sort.Width() {
			values, t.Times = append(values, Value{Kind: TimeValue, Text: q.Unit().Format(t.Times[0]), Instant: t.Times[0]}), t.Times[1:]
		}
	}
	return values
}
