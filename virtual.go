package tql

import (
	"context"
	"maps"
	"slices"

	"example.org/tql/backend"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql"
	"example.org/tql/internal/virtual"
	"example.org/tql/normal"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// IsSPARQL reports whether a file holds SPARQL rather than rules. The endings .rq, .sparql and .cq
// settle it; otherwise the way in which the text starts does.
func (f File) IsSPARQL() bool { return sparql.Recognize(f.Name, f.Text) }

// PrepareSPARQL parses a query in temporal SPARQL over all that the knowledge base entails. It may use
// the prefixes of the ontology and the data. Words are IRIs in http://example.org/, as Materialize
// writes them, and that is the empty prefix if nothing else is. A class or property that neither the ontology nor the data
// knows is an error, and so is EngineModel.
//
// Each run reads one state of the data, and first checks that it is consistent unless told not to.
func (kb *KnowledgeBase) PrepareSPARQL(query File, options AnswerOptions) (*SPARQL, error) {
	return kb.prepareSPARQL(query, options, kb.schema)
}

func (kb *KnowledgeBase) prepareSPARQL(query File, options AnswerOptions, reader *schema) (*SPARQL, error) {
	if options.Engine == EngineModel {
		return nil, diag.Errorf(diag.Place{}, "usage", "the model engine does not answer SPARQL").WithHelp("use the engine sql or ucq")
	}
	terms := kb.terms()
	q, err := reader.readSPARQL(query, terms, true)
	if err != nil {
		return nil, err
	}
	graph := kb.schema.graph(kb.theory, q)
	graph.Rewrite = func(ctx context.Context, block *ucq.Numbered) (*rewrite.Plan, error) {
		return (&Query{kb: kb, numbered: block}).plan(ctx, options.Engine)
	}
	graph.Remember()
	return &SPARQL{query: q.Query, unit: q.unit, kb: kb, resolved: q, read: func(ctx context.Context, work func(pattern.Source) error) error {
		return kb.read(ctx, q.unit, func(session *backend.Session) error {
			if !options.NoCheck {
				if err := kb.checkConsistency(ctx, session, q.unit, 1); err != nil {
					return err
				}
			}
			return work(graph.Source(session.Answers))
		})
	}}, nil
}

func (kb *KnowledgeBase) terms() virtual.Terms {
	kb.termsOnce.Do(func() { kb.foundTerms = kb.findTerms() })
	return kb.foundTerms
}

func (kb *KnowledgeBase) findTerms() virtual.Terms {
	if kb.mapped != nil {
		return termsOf(kb.mapped.Sources)
	}
	terms := termsOf(mapping.Tabulate(kb.schema.ontology.tbox.Assertions))
	for _, f := range kb.facts {
		terms.Note(f.Terms...)
	}
	return terms
}

func termsOf(sources []*mapping.Source) (terms virtual.Terms) {
	for _, source := range sources {
		for _, f := range source.Facts {
			terms.Note(f.Terms[0].Form, f.Terms[len(f.Terms)-1].Form)
		}
	}
	return terms
}

// A resolvedSPARQL is a query whose names and times suit a schema.
type resolvedSPARQL struct {
	*sparql.Query
	unit    timeline.Unit
	outline *sparql.Outline
	terms   virtual.Terms
}

// sparqlPrefixes returns those that a query in SPARQL need not declare.
func (s *schema) sparqlPrefixes(terms virtual.Terms) rdf.Prefixes {
	prefixes := rdf.Prefixes{}
	if terms.TextSubjects || slices.ContainsFunc(s.vocabulary.Entries(), func(e tbox.Entry) bool { return !e.Name.IRI }) {
		prefixes[""] = virtual.Namespace
	}
	maps.Copy(prefixes, s.prefixes)
	return prefixes
}

// readSPARQL is readQuery for SPARQL.
func (s *schema) readSPARQL(file File, terms virtual.Terms, dataAtHand bool) (*resolvedSPARQL, error) {
	q, err := sparql.Parse(file.Name, file.Text, s.sparqlPrefixes(terms), "")
	if err != nil {
		return nil, err
	}
	unit := s.unit(q.Spelling())
	outline, err := q.Outline(unit)
	if err != nil {
		return nil, err
	}
	var problems diag.List
	for _, block := range outline.Blocks {
		for _, stranger := range virtual.Strangers(s.vocabulary, block.Triples, block.Places) {
			problem := stranger.Problem
			if problem.Code == tbox.CodeUnknownName && !dataAtHand {
				problem.Severity, problem.Message = diag.Warning, "the TBox does not know "+stranger.Name.String()+", so only facts about it can match"
				if _, err := s.vocabulary.Add(stranger.Name, stranger.Kind, problem.At); err != nil {
					return nil, err
				}
			}
			if !slices.Contains(problems, problem) {
				problems = append(problems, problem)
			}
		}
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	s.options.warn(append(problems, q.Doubts(unit)...)...)
	return &resolvedSPARQL{q, unit, outline, terms}, nil
}

// graph returns the graph of all that follows from the schema's data, for a query.
func (s *schema) graph(theory *normal.Theory, q *resolvedSPARQL) *virtual.Graph {
	options := s.rewriteOptions()
	return &virtual.Graph{
		Vocabulary: s.vocabulary, Theory: theory, Unit: q.unit, Terms: q.terms, Options: options,
		Rewrite: func(ctx context.Context, block *ucq.Numbered) (*rewrite.Plan, error) {
			return rewrite.Query(ctx, theory, block, options)
		},
	}
}
