package tql

import (
	"context"
	"errors"
	"sync"

	"example.org/tql/backend"
	"example.org/tql/backend/facts"
	"example.org/tql/internal/memo"
	"example.org/tql/internal/virtual"
	"example.org/tql/normal"
	"example.org/tql/rewrite"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
)

// A KnowledgeBase is an ontology with data. It is safe for concurrent use, and must be closed.
type KnowledgeBase struct {
	schema *schema
	theory *normal.Theory
	// mapped is the user's database. If it is nil, the data is the facts.
	mapped *backend.Database
	facts  []facts.Fact

	termsOnce  sync.Once
	foundTerms virtual.Terms
	checks     memo.Map[timeline.Unit, []rewrite.Check]
	// consistent has the units in which the facts, which never change, have passed the checks.
	consistent memo.Map[timeline.Unit, struct{}]

	mu sync.Mutex
	// embedded has the facts in each unit of time that has been asked for.
	embedded map[timeline.Unit]*backend.Database
}

// OpenDatabase opens a database for reading only, with a mapping that says which facts it holds.
// The DSN is the path of a SQLite file, or a postgres://, mysql:// or duckdb: URL. It may also be the path
// of a .csv, .tsv or .xlsx file, or of a folder of them, whose tables are then read into memory.
// A table or column that the database lacks is an error.
func (o *Ontology) OpenDatabase(ctx context.Context, dsn string, mapping File, options Options) (*KnowledgeBase, error) {
	s := o.newSchema(options)
	s.listNames = nameLister(ctx, dsn, options.Input)
	sources, err := s.readMapping(mapping)
	if err != nil {
		return nil, err
	}
	db, err := backend.Open(ctx, dsn, sources, options.Input.settings())
	if err != nil {
		return nil, err
	}
	options.warn(db.Warnings...)
	return &KnowledgeBase{schema: s, theory: s.theory(), mapped: db}, nil
}

// LoadFacts reads facts from .abox, CSV, TSV and RDF files into memory. Queries may use the prefixes that
// the files declare.
func (o *Ontology) LoadFacts(ctx context.Context, paths []string, options Options) (*KnowledgeBase, error) {
	s := o.newSchema(options)
	kb := &KnowledgeBase{schema: s, embedded: map[timeline.Unit]*backend.Database{}}
	for i, path := range paths {
		before := len(kb.facts)
		// One file's prefixes must not change what the cells of the next one mean.
		summary, err := facts.ReadFile(path, i+1, o.tbox.Prefixes, options.Input.settings(), func(f facts.Fact) (err error) {
			if f.Name, err = s.state(f.Name, len(f.Terms), f.At); err != nil {
				return err
			}
			s.spelling = max(s.spelling, f.Spelling())
			kb.facts = append(kb.facts, f)
			return context.Cause(ctx)
		})
		if err != nil {
			return nil, err
		}
		if len(kb.facts) == before {
			s.options.warn(emptyFile(path, "facts"))
		}
		prefixes, clashes := summary.AddPrefixes(s.prefixes)
		s.prefixes = prefixes
		s.options.warn(append(summary.Warnings(o.tbox), clashes...)...)
	}
	s.warnOfSlips()
	kb.theory = s.theory()
	return kb, nil
}

// Close releases the database.
func (kb *KnowledgeBase) Close() error {
	if kb.mapped != nil {
		return kb.mapped.Close()
	}
	kb.mu.Lock()
	defer kb.mu.Unlock()
	var errs []error
	for _, db := range kb.embedded {
		errs = append(errs, db.Close())
	}
	return errors.Join(errs...)
}

// read calls work on one state of the data.
func (kb *KnowledgeBase) read(ctx context.Context, unit timeline.Unit, work func(*backend.Session) error) error {
	db, err := kb.database(ctx, unit)
	if err != nil {
		return err
	}
	return db.Read(ctx, unit, work)
}

// assertions returns all the facts, in memory.
func (kb *KnowledgeBase) assertions(ctx context.Context, unit timeline.Unit) (all []tbox.Assertion, err error) {
	if kb.mapped == nil {
		all, warnings, err := facts.Assert(kb.facts, unit)
		kb.schema.options.warn(warnings...)
		return append(all, kb.schema.ontology.tbox.Assertions...), err
	}
	err = kb.mapped.Read(ctx, unit, func(session *backend.Session) error {
		all, err = session.All(ctx)
		return err
	})
	return all, err
}

func (kb *KnowledgeBase) database(ctx context.Context, unit timeline.Unit) (*backend.Database, error) {
	if kb.mapped != nil {
		return kb.mapped, nil
	}
	kb.mu.Lock()
	defer kb.mu.Unlock()
	if kb.embedded[unit] == nil {
		assertions, err := kb.assertions(ctx, unit)
		if err != nil {
			return nil, err
		}
		db, err := backend.Embed(ctx, assertions)
		if err != nil {
			return nil, err
		}
		kb.embedded[unit] = db
	}
	return kb.embedded[unit], nil
}
