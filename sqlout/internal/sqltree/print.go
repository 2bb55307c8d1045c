package sqltree

import (
	"cmp"
	"strconv"
	"strings"

	"example.org/tql/internal/lazy"
)

// lineWidth is the length past which a list or a CASE goes one item to a line.
const lineWidth = 100

type printer struct {
	strings.Builder
	*Syntax
	indent int
	// flat forbids line breaks, to try whether something fits a line.
	flat      bool
	names     map[*CTE]string
	mentioned []*CTE
	// inPlace has the CTEs that are printed as subqueries.
	inPlace map[*CTE]bool
	// filling is the CTE that the statement puts into a variable.
	filling *CTE
	// hidden counts the tables inside snippets.
	hidden int
}

// overflows reports whether a trial has failed already, so that the rest need not be printed.
func (p *printer) overflows() bool { return p.flat && p.Len() > lineWidth }

func (p *printer) put(texts ...string) {
	for _, text := range texts {
		p.WriteString(text)
	}
}

func (p *printer) newline() {
	if p.flat {
		p.put(" ")
	} else {
		p.put("\n", strings.Repeat(" ", 2*p.indent))
	}
}

// group prints on one line if that fits, and otherwise with the line breaks that print asks for.
func (p *printer) group(print func(*printer)) {
	if p.overflows() {
		return
	}
	if p.flat || p.names == nil {
		print(p)
		return
	}
	trial := &printer{Syntax: p.Syntax, flat: true, names: p.names, inPlace: p.inPlace, filling: p.filling}
	trial.Grow(2 * lineWidth)
	print(trial)
	if 2*p.indent+trial.Len() <= lineWidth {
		p.put(trial.String())
	} else {
		print(p)
	}
}

func (p *printer) nested(print func()) {
	p.indent++
	print()
	p.indent--
}

func (p *printer) list(exprs []Expr) {
	for i, e := range exprs {
		if i > 0 {
			p.put(", ")
		}
		e.print(p)
	}
}

// Quoted spells an identifier.
func (s *Syntax) Quoted(name string) string {
	return s.Quote + strings.ReplaceAll(name, s.Quote, s.Quote+s.Quote) + s.Quote
}

// userName leaves a name that the user wrote without quotes for the database to fold.
func (s *Syntax) userName(name string, bare bool) string {
	if bare && bareName().MatchString(name) {
		return name
	}
	return s.Quoted(name)
}

var bareName = lazy.Regexp(`^[\pL_][\pL\pN_]*$`)

// isPlain reports whether a name is known to be a keyword in no dialect, and to be folded by none.
func isPlain(name string) bool {
	switch name {
	case "t_from", "t_to", "opens", "run", "term":
		return true
	}
	return name != "" && 'a' <= name[0] && name[0] <= 'z' && strings.TrimLeft(name[1:], "0123456789") == ""
}

func (s *Syntax) identifier(name string) string {
	if isPlain(name) {
		return name
	}
	return s.Quoted(name)
}

func (c Column) print(p *printer) {
	if c.Table != "" {
		p.put(p.identifier(c.Table), ".")
	}
	p.put(p.identifier(c.Name))
}

func (c UserColumn) print(p *printer) { p.put(p.identifier(c.Table), ".", p.userName(c.Name, c.Bare)) }
func (n Int) print(p *printer)        { p.put(strconv.FormatInt(int64(n), 10)) }
func (Null) print(p *printer)         { p.put("NULL") }

func (t Text) print(p *printer) { p.put(p.Literal(string(t))) }

func (e Infix) print(p *printer) {
	if e.Operator == Concat && p.ConcatFunction {
		Apply("CONCAT", e.Operands...).print(p)
		return
	}
	for i, operand := range e.Operands {
		if i > 0 {
			p.put(" ", string(e.Operator), " ")
		}
		p.operand(operand, e.Operator, i == 0)
	}
}

func (p *printer) operand(e Expr, under Operator, first bool) {
	inner, isInfix := e.(Infix)
	if isInfix && (inner.Operator.precedence() < under.precedence() || inner.Operator.precedence() == under.precedence() && under == Minus && !first) {
		e = Format("($1)", e)
	}
	e.print(p)
}

func (c Call) print(p *printer) {
	p.put(c.Function, "(")
	p.list(c.Args)
	p.put(")")
}

func (s Snippet) print(p *printer) {
	p.hidden += strings.Count(s.Text, " FROM ")
	for text := s.Text; text != "" && !p.overflows(); {
		before, after, found := strings.Cut(text, "$")
		p.put(before)
		if !found {
			return
		}
		s.Args[after[0]-'1'].print(p)
		text = after[1:]
	}
}

func (c Case) print(p *printer) {
	p.group(func(p *printer) {
		p.put("CASE")
		p.nested(func() {
			for _, when := range c.Whens {
				p.newline()
				p.group(when.print)
			}
			if c.Else != nil {
				p.newline()
				Format("ELSE $1", c.Else).print(p)
			}
		})
		p.newline()
		p.put("END")
	})
}

func (w When) print(p *printer) {
	Format("WHEN $1", w.If).print(p)
	p.nested(func() {
		p.newline()
		Format("THEN $1", w.Then).print(p)
	})
}

func (w Window) print(p *printer) {
	Format("$1 OVER (", w.Aggregate).print(p)
	if len(w.Partition) > 0 {
		p.put("PARTITION BY ")
		p.list(w.Partition)
		p.put(" ")
	}
	Format("ORDER BY $1", w.Order).print(p)
	if w.Preceding {
		p.put(" ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING")
	}
	p.put(")")
}

func (s Subquery) print(p *printer) {
	p.put("(")
	p.nested(func() { p.group(s.Select.print) })
	p.put(")")
}

func (s *Select) print(p *printer) {
	p.group(s.printItems)
	for i, t := range s.From {
		p.newline()
		switch {
		case i == 0:
			p.put("FROM ")
		case t.InOrder && p.CrossJoinFixesOrder:
			p.put("CROSS JOIN ")
		case len(t.On) > 0:
			p.put("JOIN ")
		default:
			// To SQLite, CROSS JOIN would also fix the order of the loops.
			p.put("JOIN ")
			t.On = []Expr{Binary(Int(1), Equal, Int(1))}
		}
		t.print(p)
	}
	if len(s.From) == 0 && len(s.Where) > 0 && p.NoTable != "" {
		p.put(" FROM ", p.NoTable)
	}
	p.conditions("WHERE", s.Where)
	if len(s.GroupBy) > 0 {
		p.newline()
		p.put("GROUP BY ")
		p.list(s.GroupBy)
	}
	p.conditions("HAVING", s.Having)
	if len(s.OrderBy) > 0 {
		p.newline()
		p.put("ORDER BY ")
		p.list(s.OrderBy)
	}
	if s.Limit > 0 {
		p.newline()
		p.put("LIMIT ", strconv.Itoa(s.Limit))
	}
}

func (s *Select) printItems(p *printer) {
	p.put("SELECT")
	if s.Distinct {
		p.put(" DISTINCT")
	}
	if len(s.Items) == 0 {
		p.put(" 1 AS found")
	}
	p.nested(func() {
		for i, item := range s.Items {
			if i > 0 {
				p.put(",")
			}
			p.newline()
			item.Expr.print(p)
			if column, isColumn := item.Expr.(Column); item.As != "" && (!isColumn || column != Column{Name: item.As}) {
				p.put(" AS ", p.identifier(item.As))
			}
		}
	})
}

func (t Table) print(p *printer) {
	switch {
	case p.NoTemporary && p.names != nil && t.CTE != nil && t.CTE.Storage == Temporary && t.CTE != p.filling:
		t.CTE.printVariable(p)
		t.Alias = cmp.Or(t.Alias, p.names[t.CTE])
	case p.inPlace[t.CTE]:
		t.CTE.printBody(p)
		t.Alias = cmp.Or(t.Alias, p.names[t.CTE])
	case t.CTE != nil:
		p.mentioned = append(p.mentioned, t.CTE)
		p.put(p.identifier(p.names[t.CTE]))
	case t.Select != nil:
		Subquery{t.Select}.print(p)
	case t.Values != nil && p.NoValues:
		p.unionOf(t.Values)
	case t.Values != nil:
		p.put("(SELECT ", []string{"column1 AS s", "column1 AS s, column2 AS o"}[len(t.Values[0])-1], " FROM (VALUES")
		p.nested(func() {
			for i, row := range t.Values {
				if p.overflows() {
					return
				}
				if i > 0 {
					p.put(",")
				}
				p.newline()
				p.put("(")
				p.list(row)
				p.put(")")
			}
		})
		p.put(") AS v")
		if p.NameValues {
			p.put([]string{"(column1)", "(column1, column2)"}[len(t.Values[0])-1])
		}
		p.put(")")
	case t.SQL != "":
		// The user's text is not indented, since it may have strings that span lines. The bracket gets a
		// line of its own wherever a comment could swallow it.
		p.put("(", t.SQL)
		if strings.Contains(t.SQL, "--") || strings.Contains(t.SQL, "#") {
			p.put("\n")
		}
		p.put(")")
	default:
		for i, part := range t.Name {
			if i > 0 {
				p.put(".")
			}
			p.put(p.userName(part, i < len(t.Bare) && t.Bare[i]))
		}
	}
	if t.Alias != "" {
		p.put(" AS ", p.identifier(t.Alias))
	}
	p.nested(func() { p.conditions("ON", t.On) })
}

// unionOf prints a table of values with a SELECT for each row.
func (p *printer) unionOf(rows [][]Expr) {
	p.put("(")
	p.nested(func() {
		for i, row := range rows {
			if p.newline(); i > 0 {
				p.put("UNION ALL ")
			}
			Format([]string{"SELECT $1 AS s", "SELECT $1 AS s, $2 AS o"}[len(row)-1], row...).print(p)
		}
	})
	p.put(")")
}

func (p *printer) conditions(keyword string, conditions []Expr) {
	if len(conditions) == 0 {
		return
	}
	if all, isInfix := Chain(OpAnd, conditions...).(Infix); isInfix && all.Operator == OpAnd {
		conditions = all.Operands
	}
	p.newline()
	p.group(func(p *printer) {
		p.put(keyword, " ")
		p.nested(func() {
			for i, condition := range conditions {
				if i > 0 {
					p.newline()
					p.put("AND ")
				}
				p.operand(condition, OpAnd, i == 0)
			}
		})
	})
}
