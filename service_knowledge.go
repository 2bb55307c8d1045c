package tql

import (
	"context"
	"slices"

	"example.org/tql/backend"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/memo"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/syntax"
	"example.org/tql/internal/virtual"
	"example.org/tql/tbox"
	"example.org/tql/tbox/owl"
	"example.org/tql/timeline"
)

// A knowledgeService shows a knowledge base to the server.
type knowledgeService struct {
	kb      *KnowledgeBase
	options AnswerOptions
	maxHeld int
	cache   queryCache
}

func (kb *KnowledgeBase) service(options AnswerOptions) *knowledgeService {
	return &knowledgeService{kb, options, defaultMaxHeld, newQueryCache()}
}

func (s *knowledgeService) Ping(ctx context.Context) error {
	return s.kb.read(ctx, s.kb.schema.unit(timeline.Integer), func(*backend.Session) error { return nil })
}

func (s *knowledgeService) Describe(context.Context) (service.Description, error) {
	schema := s.kb.schema
	d := service.Description{
		Languages: []service.Language{service.Rules, service.SPARQL}, Unit: schema.unit(timeline.Integer), Prefixes: schema.sparqlPrefixes(s.kb.terms()),
	}
	entries := slices.DeleteFunc(slices.Clone(schema.vocabulary.Entries()), func(e tbox.Entry) bool { return owl.IsHelper(e.Name) })
	for _, stated := range []bool{true, false} {
		for _, e := range entries {
			if schema.isStated[e.Name] != stated {
				continue
			}
			name := service.Name{Rules: schema.shortName(e.Name).Text, Role: e.Kind == tbox.RoleKind, Stated: stated}
			if schema.shortName(e.Name).IRI {
				name.Rules = syntax.Abbreviate(e.Name.Text, schema.prefixes)
			}
			name.SPARQL = syntax.Abbreviate(virtual.TermOf(e.Name).Text, d.Prefixes)
			d.Names = append(d.Names, name)
		}
	}
	return d, nil
}

func (s *knowledgeService) Prepare(text string, language service.Language) (service.Query, error) {
	if language == "" {
		if language = service.Rules; (File{servedFile, text}).IsSPARQL() {
			language = service.SPARQL
		}
	}
	return s.cache.prepare(text, language, func(file File) (service.Query, error) {
		var warnings []diag.Diagnostic
		reader := s.kb.schema.warning(func(w Diagnostic) { warnings = append(warnings, w) })
		if language == service.Rules {
			q, err := s.kb.prepare(file, reader)
			if err != nil {
				return nil, err
			}
			return servedRules{s.preparation(headOfRules(q), warnings, &Rewriting{query: q.numbered}), q, s.options}, nil
		}
		q, err := s.kb.prepareSPARQL(file, s.options, reader)
		if err != nil {
			return nil, err
		}
		prepared := serveSPARQL(q, s.maxHeld)
		prepared.preparation = s.preparation(prepared.head, warnings, &Rewriting{sparql: q.resolved})
		return prepared, nil
	})
}

// preparation completes a Rewriting that has only its query.
func (s *knowledgeService) preparation(head service.Head, warnings []diag.Diagnostic, r *Rewriting) preparation {
	// What SQL leaves undone is in a comment too, so its warning need go nowhere.
	r.schema, r.theory = s.kb.schema.warning(nil), s.kb.theory
	head.Warnings, head.Rewritings = warnings, []service.Rewriting{service.SQL, service.Plan, service.UCQ}
	var texts memo.Map[service.Rewriting, string]
	return preparation{head, func(ctx context.Context, to service.Rewriting) (string, error) {
		return texts.Get(to, func() (string, error) {
			switch to {
			case service.Plan:
				return r.Plan(ctx)
			case service.UCQ:
				return r.UCQ(ctx, UCQOptions{})
			}
			db, err := s.kb.database(ctx, head.Unit)
			if err != nil {
				return "", err
			}
			options := db.Options()
			options.Raw = false
			text, err := r.sql(ctx, db.Sources, options)
			if s.kb.mapped == nil {
				text = "-- The tables are those of the database in memory that holds the facts.\n" + text
			}
			return text, err
		})
	}}
}
