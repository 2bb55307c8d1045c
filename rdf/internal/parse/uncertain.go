package parse

import (
	"strings"

	"example.org/tql/internal/text/window"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

const constraintHelp = "write a constraint as ?T1 < ?T2 . or 2 <= ?T <= 7 . with one of < <= = != >= >"

// Uncertain is a constraint or, with no Comparison, a period that has an unknown end. An unknown
// instant is a blank node whose label is its name.
type Uncertain struct {
	Left, Right rdf.Term
	Comparison  timeline.Comparison
}

// IsConstraint reports whether s is a constraint, which has no triple.
func (s Statement) IsConstraint() bool { return s.Uncertain != nil && s.Uncertain.Comparison != "" }

// IsUnknownName reports whether a name may follow the question mark of an unknown instant. As in
// SPARQL it has no hyphen, so ?T-1 is not taken for a name.
func IsUnknownName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return r == '-' || r == '.' || r == '\uFFFD' || !window.IsNamePart(r)
	})
}

func (l *lexer) scanUnknown() {
	end := l.spanName(1)
	if !IsUnknownName(string(l.in.Bytes(1, end))) {
		l.fail(0, "write ? and then letters, digits or _, as in ?T1; nothing can be added to an unknown instant", "this is not the name of an unknown instant")
		return
	}
	l.take(unknownToken, 1, end, end)
}

var (
	comparisonText = window.Only("<=>!")
	bracketedText  = window.Except('!', "<>")
)

// scanComparison takes the signs of a comparison, and reports whether there were any.
func (l *lexer) scanComparison() bool {
	in := l.in
	end := in.Span(0, comparisonText)
	opensIRI := in.Peek(0) == '<' && in.Span(1, letters) > 1 && in.Peek(in.Span(1, bracketedText)) == '>'
	if end == 0 || opensIRI || l.kind == caretsToken {
		return false
	}
	l.take(comparisonToken, 0, end, end)
	return true
}

// atConstraint reports whether a statement starts with what may be a time. No subject does.
func (p *turtleParser) atConstraint() bool {
	switch p.kind {
	case unknownToken, integerToken, stringToken, otherStringToken:
		return p.unknowns
	case wordToken:
		return p.unknowns && (p.isKeyword("now") || p.isKeyword("inf"))
	case badToken:
		sign := p.in.Peek(0)
		return p.unknowns && p.in.Err() == nil && (sign == '-' || sign == '+') && p.in.Position() == p.at && p.in.Span(1, letters) == len("-inf")
	}
	return false
}

// constraints reads a chain of comparisons, and emits each link.
func (p *turtleParser) constraints() error {
	start, first, text, problem := p.at, p.kind, string(p.text), p.problem
	// Turtle's tokens cut a time with no quotes to pieces, so its first piece is put back.
	switch first {
	case integerToken, wordToken:
		p.in.Skip(-len(text))
		p.scanTime()
	case badToken:
		p.scanTime()
	}
	links, err := p.chain(start)
	switch {
	case err != nil:
		return err
	case len(links) == 0:
		subject := lexer{in: p.in, kind: first, at: start, text: []byte(text), problem: problem}
		return subject.unexpected("a subject", tripleHelp+";\n"+constraintHelp)
	case p.kind != '.':
		return p.stop("a comparison or a full stop", constraintHelp)
	}
	for _, link := range links {
		if err := p.out.send(link); err != nil {
			return err
		}
	}
	p.advance()
	return nil
}

func (p *turtleParser) chain(at window.Position) (links []Statement, err error) {
	p.comparing = true
	defer func() { p.comparing = false }()
	left, err := p.time()
	for err == nil && p.kind == comparisonToken {
		link := &Uncertain{Left: left, Comparison: timeline.Comparison(p.text)}
		switch link.Comparison {
		case timeline.Before, timeline.NotAfter, timeline.Same, timeline.Different, timeline.NotBefore, timeline.After:
		default:
			return nil, p.unexpected("a comparison", constraintHelp)
		}
		p.advanceToTime()
		next := p.at
		if p.kind != timeToken && p.kind != unknownToken && p.kind != stringToken && p.kind != otherStringToken {
			return nil, p.unexpected("a time", constraintHelp)
		}
		if link.Right, err = p.time(); err == nil {
			err = p.check(link, at)
		}
		links = append(links, Statement{Uncertain: link, Line: at.Line, Column: at.Column})
		left, at = link.Right, next
	}
	return links, err
}

func (p *parser) check(u *Uncertain, at window.Position) error {
	if problem := p.options.Uncertain(u); problem != nil {
		problem.At = p.in.Place(at)
		return *problem
	}
	return nil
}
