package parse

import (
	"slices"
	"strconv"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/sparql/algebra"
)

func (p *parser) whole() {
	p.prologue()
	switch q := p.query; {
	case p.is("SELECT"):
		q.Form, q.Selection = algebra.Select, p.selectQuery()
	case p.accept("ASK"):
		q.Form, q.Selection = algebra.Ask, &algebra.Selection{Where: p.where()}
		p.modifiers(q.Selection)
		if q.Limit != 0 {
			q.Limit = 1
		}
	case p.accept("CONSTRUCT"):
		q.Form = algebra.Construct
		p.construct()
	case p.is("DESCRIBE"):
		p.refuse("DESCRIBE", "say which triples you want with CONSTRUCT")
	case p.is("INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"):
		p.refuse("SPARQL Update ("+p.token.text+")", "change a store with tql graph load and tql graph remove")
	default:
		p.expected("SELECT, ASK or CONSTRUCT")
	}
	p.take(endOfText, "nothing more")
}

func (p *parser) prologue() {
	whole := func() string {
		if p.token.kind != iriRef {
			p.expected("an IRI between < and >")
		}
		return p.iri()
	}
	for {
		switch {
		case p.accept("BASE"):
			p.query.Base = whole()
		case p.accept("PREFIX"):
			prefix, local, _ := strings.Cut(p.token.text, ":")
			if p.token.kind != prefixedName || local != "" {
				p.expected("a prefix that ends in a colon")
			}
			p.next()
			p.query.Prefixes[prefix] = whole()
		default:
			return
		}
	}
}

func (p *parser) refuseDataset() {
	if p.is("FROM") {
		p.refuse("FROM", "remove it, and name the data on the command line")
	}
}

func (p *parser) where() algebra.Pattern {
	p.refuseDataset()
	p.accept("WHERE")
	return p.timedBody().pattern()
}

func (p *parser) construct() {
	q, s := p.query, &algebra.Selection{}
	d := &draft{simple: true, template: p.is("{")}
	if d.template {
		p.triplesOnly(d)
		clear(p.binders) // A template only reads.
		s.Where = p.where()
	} else {
		p.refuseDataset()
		p.expect("WHERE")
		p.triplesOnly(d)
		s.Where = p.pattern(d)
	}
	var used []algebra.Var
	for i, triple := range d.triples {
		span := algebra.Always()
		if d.template {
			span = d.spans[i]
		}
		q.Template = append(q.Template, algebra.TemplateTriple{Triple: triple, Span: span})
		used = append(used, algebra.NewBlock([]algebra.Triple{triple}, algebra.MaxInt, span).Scope().Mentioned...)
	}
	q.Selection, s.Projection = s, algebra.NewVars(used...)
	p.modifiers(s)
}

// A column is an item of a SELECT clause. Its expression is nil if it is just a variable.
type column struct {
	algebra.Binding
	offset int
}

func (p *parser) selectQuery() *algebra.Selection {
	s := &algebra.Selection{}
	defer p.collectAggregates(p.collectAggregates(&s.Aggregates))
	p.expect("SELECT")
	if s.Distinct = p.accept("DISTINCT"); !s.Distinct {
		p.accept("REDUCED")
	}
	start := p.token.start
	var columns []column
	for p.token.kind == variable || p.is("(") {
		c := column{offset: p.token.start}
		if p.is("(") {
			c.Binding, c.offset = p.binding()
			s.Bindings = append(s.Bindings, c.Binding)
		} else {
			c.Var = p.readVariable()
		}
		columns = append(columns, c)
	}
	if len(columns) == 0 && !p.accept("*") {
		p.expected(`a variable, (expression AS ?variable) or "*"`)
	}
	s.Where = p.where()
	p.modifiers(s)
	if len(columns) == 0 && s.Grouped {
		p.reject(start, "ungrouped-variable", "SELECT * cannot be used with grouping", "list the keys and aggregates that you want")
	}
	p.project(s, columns)
	return s
}

// project sets the projection of s to the columns, or to all that is in scope if there are none.
func (p *parser) project(s *algebra.Selection, columns []column) {
	inScope := s.Where.Scope().Possible
	if s.Grouped {
		inScope = nil
		for _, key := range s.Keys {
			inScope = inScope.Union(algebra.Vars{key.Var})
		}
	}
	if s.Values != nil {
		inScope = inScope.Union(s.Values.Scope().Possible)
	}
	hidden := func(v algebra.Var) bool { return p.query.Names[v] == "" }
	if len(columns) == 0 {
		s.Projection = slices.DeleteFunc(slices.Clone(inScope), hidden)
	}
	for _, c := range columns {
		reads := algebra.Vars{c.Var}
		if c.Expr != nil {
			if inScope.Has(c.Var) || slices.Contains(s.Projection, c.Var) {
				p.rebound(c.offset, c.Var)
			}
			reads = algebra.Reads(c.Expr)
		}
		if loose := slices.DeleteFunc(reads.Without(inScope), hidden); s.Grouped && len(loose) > 0 {
			name := p.name(loose[0])
			p.reject(c.offset, "ungrouped-variable", name+" has no single value in a group", "add it to GROUP BY, or use an aggregate such as SAMPLE("+name+")")
		}
		if inScope = inScope.Union(algebra.Vars{c.Var}); !slices.Contains(s.Projection, c.Var) {
			s.Projection = append(s.Projection, c.Var)
		}
	}
}

// modifiers reads all that may follow the pattern of s, and checks that s is safe.
func (p *parser) modifiers(s *algebra.Selection) {
	defer p.collectAggregates(p.collectAggregates(nil))
	p.clause("GROUP BY", func() { s.Keys = append(s.Keys, p.groupKey(s)) })
	p.collectAggregates(&s.Aggregates)
	p.clause("HAVING", func() { s.Having = append(s.Having, p.constraint()) })
	p.clause("ORDER BY", func() { s.Order = append(s.Order, p.ordering()) })
	s.Grouped = len(s.Keys)+len(s.Aggregates) > 0
	s.Limit = p.count("LIMIT", algebra.NoLimit)
	s.Offset = p.count("OFFSET", 0)
	if s.Limit == algebra.NoLimit {
		s.Limit = p.count("LIMIT", algebra.NoLimit)
	}
	if p.accept("VALUES") {
		s.Values = p.values()
	}
	if unsafe := s.Unsafe(); len(unsafe) > 0 {
		name := p.name(unsafe[0].Var)
		panic(diag.Errorf(unsafe[0].At, "unsafe", "%s is not bound before this block, and AT, DURING and OCCURS can only test a time", name).
			WithHelp("use MAXINT, MINTIME or MAXTIME to find times, or bind %s earlier in the same query or subquery", name))
	}
}

// clause reads one or more items after the keywords, if they are there.
func (p *parser) clause(keywords string, item func()) {
	first, second, two := strings.Cut(keywords, " ")
	if !p.accept(first) {
		return
	}
	if two {
		p.expect(second)
	}
	for item(); p.token.kind != endOfText && !p.is("}", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"); {
		item()
	}
}

func (p *parser) groupKey(s *algebra.Selection) algebra.Binding {
	var expr algebra.Expr
	switch {
	case p.token.kind == variable:
		expr = p.readVariable()
	case p.accept("("):
		expr = p.expr()
		if p.accept("AS") {
			offset, v := p.token.start, p.variable()
			if s.Where.Scope().Possible.Has(v) && expr != algebra.Expr(v) {
				p.rebound(offset, v)
			}
			p.expect(")")
			return algebra.Binding{Var: v, Expr: expr}
		}
		p.expect(")")
	default:
		expr = p.constraint()
	}
	v, plain := expr.(algebra.Var)
	if !plain {
		v = p.newVariable("")
	}
	return algebra.Binding{Var: v, Expr: expr}
}

func (p *parser) ordering() algebra.Ordering {
	if p.token.kind == variable {
		return algebra.Ordering{Expr: p.readVariable()}
	}
	descending := p.is("DESC")
	if (p.accept("ASC") || p.accept("DESC")) && !p.is("(") {
		p.expected(`"("`)
	}
	return algebra.Ordering{Expr: p.constraint(), Descending: descending}
}

// count reads a keyword and the number after it, if the keyword is there.
func (p *parser) count(keyword string, absent int64) int64 {
	if !p.accept(keyword) {
		return absent
	}
	if p.token.kind != number || strings.Trim(p.token.text, "0123456789") != "" {
		p.expected("a whole number")
	}
	// Out of range, ParseInt returns the greatest number, and no result is that long.
	n, _ := strconv.ParseInt(p.next().text, 10, 64)
	return n
}
