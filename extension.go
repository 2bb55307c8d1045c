package tql

import (
	"cmp"
	"context"

	"example.org/tql/backend"
	"example.org/tql/rewrite"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// ask calls each with the answers to the query with a head and the body name(?x, ?t) or name(?x, ?y, ?t).
func (kb *KnowledgeBase) ask(ctx context.Context, session *backend.Session, e tbox.Entry, head []ucq.Answer, each func(ucq.Tuple) error) error {
	rule := ucq.Rule{Atoms: []ucq.Atom{{Name: e.Name, Terms: []ucq.Term{{Variable: "x"}, {Variable: "y"}}[:e.Kind], Time: ucq.Time{Variable: "t"}}}}
	for _, a := range head {
		rule.Head = append(rule.Head, a.Variable)
	}
	query := &ucq.Query{Name: "q", Answers: head, Rules: []ucq.Rule{rule}}
	numbered, _ := query.Number(kb.schema.unit(timeline.Integer), func(a ucq.Atom) (tbox.Name, *Diagnostic) { return a.Name, nil }) // It has nothing to refuse.
	numbered.Typed = true
	plan, err := rewrite.Query(ctx, kb.theory, numbered, kb.schema.rewriteOptions())
	if err != nil {
		return err
	}
	var refusal error
	err = session.Answers(ctx, plan, func(t ucq.Tuple) bool {
		refusal = each(t)
		return refusal == nil
	})
	return cmp.Or(refusal, err)
}

// nameLister returns a mapping.Names.List that asks a database. It opens the database for itself,
// since the knowledge base cannot before its sources are known.
func nameLister(ctx context.Context, dsn string, input Input) func(*mapping.Source) ([]string, error) {
	return func(source *mapping.Source) (names []string, err error) {
		empty, err := ParseOntology()
		if err != nil {
			return nil, err
		}
		s, e := empty.newSchema(Options{}), tbox.Entry{Name: source.Facts[0].Name, Kind: tbox.ConceptKind}
		_, _ = s.state(e.Name, 1, source.At) // The first name cannot be refused.
		db, err := backend.Open(ctx, dsn, []*mapping.Source{source}, input.settings())
		if err != nil {
			return nil, err
		}
		kb := &KnowledgeBase{schema: s, theory: s.theory(), mapped: db}
		defer func() { _ = kb.Close() }() // It was only read, so closing loses nothing.
		err = kb.read(ctx, timeline.Integer, func(session *backend.Session) error {
			return kb.ask(ctx, session, e, []ucq.Answer{{Variable: "x"}}, func(t ucq.Tuple) error {
				names = append(names, t.Terms[0].Text)
				return nil
			})
		})
		return names, err
	}
}
