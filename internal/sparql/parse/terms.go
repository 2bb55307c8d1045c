package parse

import (
	"strings"

	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/internal/text/iri"
	"example.org/tql/internal/text/lexical"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

func (p *parser) isIRI() bool { return p.token.kind == iriRef || p.token.kind == prefixedName }

func (p *parser) iri() string {
	if p.token.kind == prefixedName {
		t := p.next()
		prefix, local, _ := strings.Cut(t.text, ":")
		namespace, declared := p.query.Prefixes[prefix]
		if !declared {
			p.reject(t.start, "unknown-prefix", "the prefix "+prefix+": is not declared", "start the query with PREFIX "+prefix+": <...>")
		}
		return namespace + local
	}
	t := p.take(iriRef, "an IRI")
	if strings.ContainsAny(t.text, " <>\"") {
		p.fail(t.start, "an escape in this IRI stands for a character that no IRI may have", "encode the character with %")
	}
	resolved, ok := iri.Resolve(p.query.Base, t.text)
	if !ok {
		p.reject(t.start, "relative-iri", p.spelling(t)+" is relative, and the query has no base", "write the whole IRI, or start the query with BASE <...>")
	}
	return resolved
}

// constant reads an IRI or a literal. The message for anything else says that what was expected.
func (p *parser) constant(what string) rdf.Term {
	switch {
	case p.isIRI():
		return rdf.NewIRI(p.iri())
	case p.is("TRUE", "FALSE"):
		return xsd.Boolean(p.next().text == "TRUE")
	case p.token.kind == number:
		text := p.next().text
		switch {
		case strings.ContainsAny(text, "eE"):
			return xsd.Typed(text, "double")
		case strings.Contains(text, "."):
			return xsd.Typed(text, "decimal")
		}
		return xsd.Typed(text, "integer")
	case p.token.kind == date, p.is("INF"), p.is("+", "-") && p.scan(p.token.end).text == "INF":
		literal := p.bareTime(what)
		return xsd.Instant(literal.Value, literal.Spelling)
	}
	text := p.take(quoted, what).text
	if p.token.kind == languageTag {
		return rdf.NewTagged(text, p.next().text)
	}
	if p.accept("^^") {
		return rdf.NewTyped(text, p.iri())
	}
	return rdf.NewString(text)
}

// bareTime reads an unquoted time from where the current token starts, whatever that token is.
func (p *parser) bareTime(what string) timeline.Literal {
	start := p.token.start
	text := timeSyntax.FindString(p.text[start:])
	if text == "" || p.token.kind == endOfText {
		p.expected(what)
	}
	if p.token.end > start+len(text) {
		text = p.text[start:p.token.end]
	}
	p.token.end = start + len(text)
	p.next()
	switch strings.ToLower(strings.TrimPrefix(text, "+")) {
	case "inf", "∞":
		return timeline.Literal{Value: timeline.PosInf}
	case "-inf", "-∞":
		return timeline.Literal{Value: timeline.NegInf}
	}
	literal, err := timeline.ParseLiteral(text)
	if err != nil {
		panic(lexical.BadTime(p.place(start), err).WithHelp(timeHelp))
	}
	return literal
}

const timeHelp = `a time is a variable, an integer, a date such as 2004-06-01, a literal such as "2004"^^xsd:gYear, -inf or +inf`

func (p *parser) time() algebra.Time {
	start := p.token.start
	t := algebra.Time{At: p.place(start)}
	switch p.token.kind {
	case variable:
		t.Var = p.variable()
	case quoted:
		literal, ok := xsd.TimeOf(p.constant("a time"))
		if !ok {
			p.reject(start, "bad-time", "this literal is not a time", timeHelp)
		}
		t.Constant = &literal
	default:
		t.Constant = new(p.bareTime("a time"))
	}
	return t
}

// instant reads the one time of AT, MINTIME or MAXTIME.
func (p *parser) instant() algebra.Span {
	t := p.time()
	return p.checked(algebra.Span{From: t, To: t, Instant: true})
}

// period reads [from, to], or [t] for [t, t].
func (p *parser) period() algebra.Span {
	p.expect("[")
	from := p.time()
	to := from
	if p.accept(",") {
		to = p.time()
	}
	p.expect("]")
	return p.checked(algebra.Span{From: from, To: to})
}

// checked records a span, after refusing one that holds no instant in any unit.
func (p *parser) checked(span algebra.Span) algebra.Span {
	if err := span.Check(); err != nil {
		panic(*err)
	}
	p.query.Spans = append(p.query.Spans, span)
	return span
}

// values reads the table after the keyword VALUES.
func (p *parser) values() *algebra.Values {
	var columns []algebra.Var
	bracketed := p.accept("(")
	for len(columns) == 0 && !bracketed || bracketed && !p.accept(")") {
		start, v := p.token.start, p.variable()
		if algebra.NewVars(columns...).Has(v) {
			p.fail(start, p.name(v)+" is in this VALUES twice", "remove one")
		}
		columns = append(columns, v)
	}
	var rows [][]*rdf.Term
	for p.expect("{"); !p.accept("}"); {
		start := p.token.start
		var row []*rdf.Term
		if bracketed {
			for p.expect("("); !p.accept(")"); {
				row = append(row, p.cell())
			}
		} else {
			row = append(row, p.cell())
		}
		if len(row) != len(columns) {
			p.fail(start, "this row does not have one value for each variable", "write UNDEF where a variable has no value")
		}
		rows = append(rows, row)
	}
	return algebra.NewValues(columns, rows)
}

func (p *parser) cell() *rdf.Term {
	if p.accept("UNDEF") {
		return nil
	}
	return new(p.constant("an IRI, a literal or UNDEF"))
}
