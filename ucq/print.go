package ucq

import (
	"strconv"
	"strings"

	"example.org/tql/internal/syntax"
	"example.org/tql/rdf"
)

// Format returns q with one rule a line, each ended by a newline. IRIs are abbreviated by prefixes,
// which may be nil and are not declared in the text. Given the same prefixes, Parse reads the text
// back as q, with the columns named by the variables of the first rule.
func (q *Query) Format(prefixes rdf.Prefixes) string {
	p := printer{prefixes: prefixes}
	for _, rule := range q.Rules {
		p.rule(q, rule)
	}
	return p.String()
}

// String spells t as a query does. A literal is always quoted, so that it cannot pass for a time.
func (t Term) String() string { return spell((*printer).term, t) }

// String spells t as a query does.
func (t Time) String() string { return spell((*printer).time, t) }

// String spells a as a query does, with IRIs in full.
func (a Atom) String() string { return spell((*printer).atom, a) }

// String spells c as a query does.
func (c Comparison) String() string { return spell((*printer).comparison, c) }

// String spells e as a query does, with IRIs in full.
func (e Equality) String() string { return spell((*printer).equality, e) }

func spell[T any](write func(*printer, T), value T) string {
	var p printer
	write(&p, value)
	return p.String()
}

type printer struct {
	strings.Builder
	prefixes rdf.Prefixes
}

func (p *printer) write(texts ...string) {
	for _, text := range texts {
		p.WriteString(text)
	}
}

func (p *printer) rule(q *Query, rule Rule) {
	p.head(q, rule.Head)
	separator := " :- "
	next := func() {
		p.WriteString(separator)
		separator = ", "
	}
	for _, a := range rule.Atoms {
		next()
		p.atom(a)
	}
	for _, c := range rule.Comparisons {
		next()
		p.comparison(c)
	}
	for _, e := range rule.Equalities {
		next()
		p.equality(e)
	}
	p.WriteString(".\n")
}

func (p *printer) head(q *Query, head []Variable) {
	p.write(q.Name, "(")
	for i, v := range head {
		if i > 0 {
			p.write(", ")
		}
		if q.Answers[i].Sort == Periods {
			p.write("[?", string(v), "]")
		} else {
			p.write("?", string(v))
		}
	}
	p.write(")")
}

func (p *printer) atom(a Atom) {
	if a.Name.IRI {
		p.write(syntax.Abbreviate(a.Name.Text, p.prefixes), "(")
	} else {
		p.write(a.Name.Text, "(")
	}
	for _, t := range a.Terms {
		p.term(t)
		p.write(", ")
	}
	p.time(a.Time)
	p.write(")")
}

func (p *printer) comparison(c Comparison) {
	p.time(c.Left)
	p.write(" ", c.Operator.String(), " ")
	p.time(c.Right)
}

func (p *printer) equality(e Equality) {
	p.term(e.Left)
	p.write(" = ")
	p.term(e.Right)
}

func (p *printer) term(t Term) {
	switch c := t.Constant; {
	case t.Variable != "":
		p.write("?", string(t.Variable))
	case c.Kind == rdf.IRI:
		p.write(syntax.Abbreviate(c.Text, p.prefixes))
	case c.Kind == rdf.Blank:
		p.write("_:", c.Text)
	case c.Language != "":
		p.write(syntax.Quote(c.Text), "@", c.Language)
	case c.Datatype != "":
		p.write(syntax.Quote(c.Text), "^^", syntax.Abbreviate(c.Datatype, p.prefixes))
	default:
		p.write(syntax.Quote(c.Text))
	}
}

func (p *printer) time(t Time) {
	if t.Variable != "" {
		p.write("?", string(t.Variable))
	} else {
		p.write(t.Constant.String())
	}
	if t.Offset > 0 {
		p.write(" + ", strconv.FormatInt(t.Offset, 10))
	} else if t.Offset < 0 {
		p.write(" - ", strconv.FormatInt(-t.Offset, 10))
	}
}
