// Package sqlout turns a plan and a mapping into SQL. It opens no connection.
//
// Every view becomes a relation (key, from, to): a diamond is a MIN or a MAX for each key, a
// conjunction a join of periods, and a recursion with no closed form a recursive CTE over thresholds.
// What a reader can use of a view (its constants, the templates that can match, its window of time)
// is passed down to the tables as a demand.
package sqlout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// Options says what is known of the database, and who will read the result.
type Options struct {
	Dialect Dialect
	// Catalog may be nil. Every column's type is then unknown, and no table has a key.
	Catalog *catalog.Catalog
	// Script allows temporary tables wherever they are faster, and not only where they are needed.
	Script bool
	// Raw leaves instants as numbers and terms with their tags, for Statement.Term to read.
	Raw bool
}

// A Statement is the SQL for a plan.
type Statement struct {
	// Setup sets the session up and fills temporary tables, and is most often empty. Query then gives the answers.
	Setup []string
	Query string
	// Checked lists the time columns that the SQL reads.
	Checked []TimeCheck
	// Unfiltered says that some rows may fail the filters of the plan's Refinement.
	Unfiltered bool
	// Unmerged says that the periods of a Raw statement are not maximal yet. The rows of each answer come
	// together, in the order of their starts.
	Unmerged bool
	// Empty says that the mapping alone rules out every answer, so the SQL need not be run.
	Empty bool

	keys  []key
	sorts []rdf.Term
}

// A TimeCheck is a column whose unreadable values fail a statement. The database's error then has
// the Complaint, followed by the value as a SQL literal.
type TimeCheck struct {
	Source    *mapping.Source
	Column    mapping.Column
	Complaint string
}

// String returns the statement as a script for a stock client.
func (s *Statement) String() string {
	var b strings.Builder
	for _, statement := range s.Setup {
		b.WriteString(statement + ";\n\n")
	}
	return b.String() + s.Query + ";\n"
}

// Term reads the value that a Raw statement gives for its nth individual.
func (s *Statement) Term(n int, value string) rdf.Term {
	term := s.keys[n].sort
	if s.keys[n].tagged {
		tag, size := utf8.DecodeRuneInString(value)
		term, value = s.sorts[tag-firstTag], value[size:]
	}
	term.Text = value
	return term
}

type compiler struct {
	options       Options
	dialect       dialect
	traits        traits
	typed         bool
	unit          timeline.Unit
	sources       []*mapping.Source
	facts         map[tbox.Name][]leaf
	constants     ucq.Constants
	queryInstants []timeline.Instant

	shapes     map[*rewrite.View][]shapes
	selections map[*mapping.Source]catalog.Selection
	streams    map[*rewrite.View]bool
	rowSets    map[*mapping.Source]rowSet
	// combined describes the sources that are made of several of the mapping's.
	combined   map[*mapping.Source]*catalog.Source
	compiled   map[request][]*relation
	groups     map[groupRequest]*relation
	instants   *relation
	sorts      []rdf.Term
	checked    []TimeCheck
	unfiltered bool
	unmerged   bool
	err        error
}

func newCompiler(sources []*mapping.Source, unit timeline.Unit, options Options) *compiler {
	c := &compiler{
		options: options, dialect: dialects[cmp.Or(options.Dialect, SQLite)], unit: unit, sources: sources, facts: map[tbox.Name][]leaf{},
		shapes: map[*rewrite.View][]shapes{}, compiled: map[request][]*relation{}, groups: map[groupRequest]*relation{},
		rowSets: map[*mapping.Source]rowSet{}, combined: map[*mapping.Source]*catalog.Source{}, streams: map[*rewrite.View]bool{},
		selections: map[*mapping.Source]catalog.Selection{},
	}
	c.traits = c.dialect.traits()
	for _, source := range sources {
		for _, f := range source.Facts {
			c.facts[f.Name] = append(c.facts[f.Name], leaf{Fact: f, source: source})
		}
	}
	return c
}

// Compile returns the SQL that gives a plan's answers, in the columns that its query names.
func Compile(plan *rewrite.Plan, sources []*mapping.Source, options Options) (*Statement, error) {
	query := plan.Query.Query
	c := newCompiler(sources, plan.Query.Unit, options)
	c.constants, c.queryInstants, c.typed = plan.Query.Constants, plan.Query.Instants, plan.Query.Typed
	sort := ucq.Instants
	for _, a := range query.Answers {
		sort = max(sort, a.Sort)
	}
	s, matches := c.refined(plan, sort)
	if c.err != nil {
		return nil, c.err
	}
	statement := c.statement(s)
	if hasNUL := func(text string) bool { return strings.Contains(text, "\x00") }; hasNUL(statement.Query) || slices.ContainsFunc(statement.Setup, hasNUL) {
		// A client would drop the rest of the statement or of the line, closing quote and all.
		return nil, diag.Errorf(diag.Place{}, "nul-in-sql", "the query, the ontology or the mapping has a NUL character where %s cannot take one", cmp.Or(options.Dialect, SQLite)).
			WithHelp("no table, column or sql: source may have one, and on PostgreSQL no text")
	}
	statement.Unfiltered, statement.Unmerged = c.unfiltered, c.unmerged
	statement.Empty = matches == nil && plan.Refinement == nil
	if matches != nil {
		statement.keys = matches.keys
	}
	return statement, nil
}

func (c *compiler) statement(s *sql.Select) *Statement {
	script := sql.Print(s, c.traits.Syntax)
	return &Statement{Setup: script[:len(script)-1], Query: script[len(script)-1], Checked: c.checked, sorts: c.sorts}
}

// answers returns the last SELECT, which spells out the matches. They are nil if there can be none.
func (c *compiler) answers(query *ucq.Query, matches *relation) *sql.Select {
	columns := query.Columns()
	s := &sql.Select{}
	add := func(e sql.Expr) { s.Items = append(s.Items, sql.Item{Expr: e, As: columns[len(s.Items)]}) }
	switch {
	case len(query.Answers) == 0 && matches == nil:
		add(sql.Text("false"))
		return s
	case len(query.Answers) == 0:
		exists := sql.Format("EXISTS $1", sql.Subquery{Select: matches.selectKeys()})
		add(sql.Case{Whens: []sql.When{{If: exists, Then: sql.Text("true")}}, Else: sql.Text("false")})
		return s
	case matches == nil:
		for range columns {
			add(sql.Null{})
		}
		s.Where = []sql.Expr{sql.Binary(sql.Int(1), sql.Equal, sql.Int(0))}
		return s
	}
	if s.Distinct = !matches.unique; matches.isJoin() && len(matches.table.Selects[0].Items) == len(matches.keyColumns())+len(matches.instants) {
		// One DISTINCT is enough. That of the columns is the cheaper, if different columns make different texts.
		if slices.ContainsFunc(matches.keys, func(k key) bool { return k.tagged || k.typ == catalog.Unknown }) {
			matches = matches.withRepeats()
		} else {
			s.Distinct = false
		}
	}
	s.From = []sql.Table{{CTE: matches.table}}
	keys, instants := matches.keys, matches.instants
	for _, a := range query.Answers {
		switch a.Sort {
		case ucq.Individuals:
			add(c.spellTerm(keys[0]))
			keys = keys[1:]
		case ucq.Instants:
			add(c.spellInstant(sql.Column{Name: instants[0]}))
			instants = instants[1:]
		case ucq.Periods:
			add(c.spellEnd(matches.from, matches.startsFinite()))
			add(c.spellEnd(matches.to, matches.stopsFinite()))
			s.Distinct = false
		}
	}
	return s
}

func (c *compiler) spellTerm(k key) sql.Expr {
	if k.tagged && !c.options.Raw {
		return sql.Apply("substr", sql.Column{Name: k.column}, sql.Int(2))
	}
	if c.traits.looseTypes && k.typ == catalog.Text && k.prefix+k.suffix == "" && !k.constant {
		// A driver converts a bare column by its declared type.
		k.typ = catalog.Other
	}
	return c.text(k, "")
}

func (c *compiler) spellInstant(instant sql.Expr) sql.Expr {
	if c.options.Raw {
		return instant
	}
	return c.dialect.formatTime(instant, c.unit)
}

func (c *compiler) spellEnd(e end, isFinite sql.Expr) sql.Expr {
	if !e.bounded() {
		return sql.Null{}
	}
	instant := c.spellInstant(sql.Column{Name: e.column})
	if e.finite {
		return instant
	}
	return sql.Case{Whens: []sql.When{{If: isFinite, Then: instant}}}
}

// fail records the first reason why there can be no statement.
func (c *compiler) fail(err error) { c.err = cmp.Or(c.err, err) }

// complaint returns the start of the error for a value of a time column, and records that it may come.
func (c *compiler) complaint(source *mapping.Source, column mapping.Column) string {
	where := strings.Join(source.Table, ".")
	if where == "" {
		where = fmt.Sprintf("the SQL at line %d of the mapping", source.At.Line)
	}
	text := fmt.Sprintf("tql: unreadable time in %s, column %s: ", where, column.Name)
	c.checked = append(c.checked, TimeCheck{source, column, text})
	return text
}
