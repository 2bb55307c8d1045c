package tql

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/normal"
	"example.org/tql/rewrite"
	"example.org/tql/sqlout"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/tbox"
	"example.org/tql/tbox/owl"
	"example.org/tql/ucq"
)

// A Rewriting is a query on its way to the data: its forms give the certain answers from the
// data alone, if that is consistent.
type Rewriting struct {
	schema *schema
	theory *normal.Theory
	// One of query and sparql is nil.
	query   *ucq.Numbered
	sparql  *resolvedSPARQL
	sources []*mapping.Source
	// assumed says that the sources are the default tables, for want of a mapping.
	assumed bool
}

// Rewrite prepares to rewrite a query for the sources of a YAML mapping. It opens no database. If
// the mapping is nil, any name may have facts, in a table of that name.
//
// The forms of a query in SPARQL, as File.IsSPARQL tells, are those of its blocks. Its SQL gives the query's
// own result if that is one block and SQL can do all of it. Otherwise a comment and a warning say what is left.
func (o *Ontology) Rewrite(query File, mapping *File, options Options) (*Rewriting, error) {
	r := &Rewriting{schema: o.newSchema(options), assumed: mapping == nil}
	var err error
	if mapping != nil {
		if r.sources, err = r.schema.readMapping(*mapping); err != nil {
			return nil, err
		}
	}
	if query.IsSPARQL() {
		terms := termsOf(r.sources)
		if mapping == nil {
			// The default tables hold text, and the ontology's own facts may have IRIs.
			terms.TextSubjects, terms.IRIs = true, o.HasFacts()
		}
		r.sparql, err = r.schema.readSPARQL(query, terms, mapping != nil)
	} else {
		r.query, err = r.schema.readQuery(query, mapping != nil)
	}
	if err != nil {
		return nil, err
	}
	if mapping == nil {
		for _, e := range r.schema.vocabulary.Entries() {
			if !owl.IsHelper(e.Name) {
				_, _ = r.schema.state(e.Name, int(e.Kind), e.At) // The vocabulary's own names cannot be refused.
			}
		}
	}
	r.theory = r.schema.theory()
	return r, nil
}

const defaultTablesNote = `-- With no mapping, each concept is taken to be a table (subject, t_from, t_to) and each role
-- a table (subject, object, t_from, t_to). A NULL time is an unbounded end.
`

func defaultSources(s *schema) []*mapping.Source {
	names := slices.DeleteFunc(slices.Clone(s.stated), func(e tbox.Entry) bool { return owl.IsHelper(e.Name) })
	sources := make([]*mapping.Source, len(names))
	for i, e := range names {
		fact := mapping.Fact{Name: e.Name}
		for _, column := range []string{"subject", "object"}[:e.Kind] {
			fact.Terms = append(fact.Terms, mapping.Template{Parts: []string{"", ""}, Columns: []mapping.Column{{Name: column}}})
		}
		sources[i] = &mapping.Source{
			Table: []string{s.shortName(e.Name).Text}, Facts: []mapping.Fact{fact},
			Time: mapping.Time{From: mapping.Column{Name: "t_from"}, To: mapping.Column{Name: "t_to"}},
		}
	}
	return append(sources, mapping.Tabulate(s.ontology.tbox.Assertions)...)
}

// Plan describes the rewriting for people: its views, then its rules over them.
func (r *Rewriting) Plan(ctx context.Context) (string, error) {
	return r.describe(ctx, func(query *ucq.Numbered) (string, error) {
		plan, err := rewrite.Query(ctx, r.theory, query, r.schema.rewriteOptions())
		if err != nil {
			return "", err
		}
		return plan.Format(r.schema.shortName), nil
	})
}

// UCQOptions adjusts the union of a Rewriting. The zero value is the default.
type UCQOptions struct {
	// Pure asks for the paper's form, with no comparisons but < and =. It is an error if the query
	// bounds a distance in time from above.
	Pure bool
}

// UCQ returns a union of conjunctive queries over the data's own names, a rule a line. No rule and
// no atom is redundant. If no data could give an answer it has no rules, and is empty.
func (r *Rewriting) UCQ(ctx context.Context, options UCQOptions) (string, error) {
	return r.describe(ctx, func(query *ucq.Numbered) (string, error) { return r.union(ctx, query, options) })
}

func (r *Rewriting) union(ctx context.Context, numbered *ucq.Numbered, options UCQOptions) (string, error) {
	unionOptions := r.schema.unionOptions()
	unionOptions.Strict = options.Pure
	union, err := rewrite.Expand(ctx, r.theory, numbered, unionOptions)
	if err != nil {
		return "", err
	}
	short := map[tbox.Name]tbox.Name{}
	for i, member := range union.Members {
		union.Members[i] = ucq.Relabel(member, func(name tbox.Name) tbox.Name {
			if _, known := short[name]; !known {
				short[name] = r.schema.shortName(name)
			}
			return short[name]
		})
	}
	if !options.Pure {
		return numbered.Spell(union.Members), nil
	}
	return numbered.SpellPure(union.Members)
}

// SQLOptions adjusts the SQL of a Rewriting. The zero value is the default.
type SQLOptions struct {
	// Dialect is one of Dialects. If it is empty it is the catalog's, or else sqlite.
	Dialect string
	// Catalog, unless nil, is what KnowledgeBase.Catalog returned for the mapping. With the types
	// and keys that it has, the SQL needs fewer casts and joins.
	Catalog *File
	// Script allows temporary tables wherever they are faster. Without it they are used only where
	// one statement would be too much for the database.
	Script bool
}

// Dialects returns the names of the databases that SQL can be written for.
func Dialects() []string {
	var names []string
	for _, d := range sqlout.Dialects() {
		names = append(names, string(d))
	}
	return names
}

func (o SQLOptions) compiler(sources []*mapping.Source, warn func(...Diagnostic)) (sqlout.Options, error) {
	options := sqlout.Options{Dialect: sqlout.Dialect(o.Dialect), Script: o.Script}
	if o.Catalog != nil {
		var err error
		if options.Catalog, err = catalog.Parse(o.Catalog.Name, o.Catalog.Text); err != nil {
			return options, err
		}
		saved := sqlout.Dialect(options.Catalog.Dialect)
		if options.Dialect = cmp.Or(options.Dialect, saved); options.Dialect != saved {
			return options, diag.Errorf(diag.Place{File: o.Catalog.Name}, "bad-catalog", "the catalog is of a %s database, not %s", saved, o.Dialect)
		}
		if i := slices.IndexFunc(sources, func(s *mapping.Source) bool { return s.Rows == nil && options.Catalog.Source(s) == nil }); i >= 0 {
			warn(diag.Warningf(sources[i].At, "stale-catalog", "the catalog does not have %s", sources[i]).WithHelp("make it again with `tql catalog`"))
		}
	}
	if options.Dialect != "" && !slices.Contains(sqlout.Dialects(), options.Dialect) {
		return options, diag.Errorf(diag.Place{}, "usage", "there is no dialect %q", options.Dialect).WithHelp("the dialects are %s", strings.Join(Dialects(), ", "))
	}
	return options, nil
}

// SQL returns SQL whose last statement gives the answers. It is the same on every run.
func (r *Rewriting) SQL(ctx context.Context, options SQLOptions) (string, error) {
	sources, note := r.sources, ""
	if r.assumed {
		sources, note = defaultSources(r.schema), defaultTablesNote
	}
	compiler, err := options.compiler(sources, r.schema.options.warn)
	if err != nil {
		return "", err
	}
	text, err := r.sql(ctx, sources, compiler)
	if err != nil {
		return "", err
	}
	return note + text, nil
}

func (r *Rewriting) sql(ctx context.Context, sources []*mapping.Source, options sqlout.Options) (string, error) {
	compile := func(plan *rewrite.Plan) (*sqlout.Statement, error) { return sqlout.Compile(plan, sources, options) }
	if r.sparql != nil {
		return r.sparqlSQL(ctx, compile)
	}
	plan, err := rewrite.Query(ctx, r.theory, r.query, r.schema.rewriteOptions())
	if err != nil {
		return "", err
	}
	statement, err := compile(plan)
	if err != nil {
		return "", err
	}
	return statement.String(), nil
}
