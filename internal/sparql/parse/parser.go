// Package parse reads temporal SPARQL into its algebra, and checks scopes and safety on the way.
//
// It descends recursively rather than using participle, because what a token is depends on where it
// stands: 2004-06 is a month after AT and a subtraction in a FILTER. The first problem ends the parse,
// by a panic with a diag.Diagnostic that Query recovers.
package parse

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/syntax"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/lexical"
	"example.org/tql/internal/text/typing"
	"example.org/tql/rdf"
)

// The limits on the size of a query, which bound the depth of every recursion over it.
const (
	maxDepth        = 200
	maxVariables    = 2000
	maxSteps        = 10_000
	maxAlternatives = 256
	maxPatterns     = 2000
)

// unsupported is the code of the refusal of a part of SPARQL.
const unsupported diag.Code = "unsupported"

type parser struct {
	file string
	// text ends in a line break, so that the lexer can always look at the next byte.
	text       string
	lineStarts []int
	token      token
	depth      int
	steps      int
	patterns   int
	// placed is the last offset whose column was counted, so that a long line is not counted again and again.
	placed    struct{ offset, column int }
	query     *algebra.Query
	variables map[string]algebra.Var
	labels    map[string]label
	// binders counts the places that may give each variable a value.
	binders map[algebra.Var]int
	// aggregates is where an aggregate goes, or nil where none may stand.
	aggregates *[]algebra.Aggregate
}

// Query reads a query. The standard prefixes and the given ones are declared already, and base
// resolves relative IRIs until the query sets its own. An error is a diag.Diagnostic.
func Query(file, content string, prefixes rdf.Prefixes, base string) (query *algebra.Query, err error) {
	p := &parser{
		file: file, text: typing.SPARQL.Straighten(content) + "\n", lineStarts: []int{0},
		query:     &algebra.Query{Prefixes: lexical.Scope(prefixes), Base: base, Places: map[algebra.Var]diag.Place{}},
		variables: map[string]algebra.Var{}, labels: map[string]label{}, binders: map[algebra.Var]int{},
	}
	defer func() {
		switch problem := recover().(type) {
		case nil:
		case diag.Diagnostic:
			query, err = nil, problem
		default:
			panic(problem)
		}
	}()
	for i, r := range p.text {
		if r == '\n' {
			p.lineStarts = append(p.lineStarts, i+1)
		} else if r == utf8.RuneError && !strings.HasPrefix(p.text[i:], "\uFFFD") {
			p.reject(i, "bad-encoding", "the query is not UTF-8", "save it as UTF-8")
		}
	}
	p.next()
	p.whole()
	p.query.Narrow()
	p.query.Warnings = append(text.FirstDecomposed(file, p.text), text.FirstUnseen(file, p.text, typing.SPARQL)...)
	p.warnOfUnbound()
	return p.query, nil
}

func (p *parser) place(offset int) diag.Place {
	line, _ := slices.BinarySearch(p.lineStarts, offset+1)
	start := p.lineStarts[line-1]
	text := ""
	if line < len(p.lineStarts) {
		text = p.text[start : p.lineStarts[line]-1]
	}
	switch last := &p.placed; {
	case last.offset <= start || last.offset > start+len(text):
		last.column = utf8.RuneCountInString(p.text[start:offset])
	case last.offset <= offset:
		last.column += utf8.RuneCountInString(p.text[last.offset:offset])
	default:
		last.column -= utf8.RuneCountInString(p.text[offset:last.offset])
	}
	p.placed.offset = offset
	return diag.Place{File: p.file, Line: line, Column: p.placed.column + 1, Text: strings.TrimSuffix(text, "\r")}
}

func (p *parser) reject(offset int, code diag.Code, message, help string) {
	panic(diag.Errorf(p.place(offset), code, "%s", message).WithHelp("%s", help))
}

func (p *parser) fail(offset int, message, help string) { p.reject(offset, syntax.Code, message, help) }

// refuse ends the parse at the current token, which starts a part of SPARQL that is not supported.
func (p *parser) refuse(what, help string) {
	p.reject(p.token.start, unsupported, what+" is not supported", help)
}

// expected ends the parse because the current token is not what must come next.
func (p *parser) expected(what string) {
	found := "the end of the query"
	if p.token.kind != endOfText {
		found = fmt.Sprintf("%q", p.spelling(p.token))
	}
	help := "write " + what + " here"
	if _, temporal := p.operator(); temporal {
		help = "a temporal operator follows the braces around triple patterns, inside WHERE { }, as in WHERE { { ?s ?p ?o } AT 5 }"
	}
	p.fail(p.token.start, "expected "+what+", found "+found, help)
}

func (p *parser) spelling(t token) string { return syntax.Clip(p.text[t.start:t.end]) }

// is reports whether the current token is one of the symbols or keywords.
func (p *parser) is(texts ...string) bool {
	return (p.token.kind == symbol || p.token.kind == word) && slices.Contains(texts, p.token.text)
}

// accept skips the current token if it is the symbol or keyword, and reports whether it was.
func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(fmt.Sprintf("%q", text))
	}
}

func (p *parser) take(k kind, what string) token {
	if p.token.kind != k {
		p.expected(what)
	}
	return p.next()
}

// within ends the parse if a count has passed its limit.
func (p *parser) within(count, limit int, what string) {
	if count > limit {
		panic(diag.Limitf(p.place(p.token.start), "the query passes the limit of %d %s", limit, what).WithHelp("simplify the query, or split it"))
	}
}

// descend enters a level of nesting, and returns the depth to pass to ascend on leaving it.
func (p *parser) descend() int {
	p.depth++
	p.within(p.depth, maxDepth, "levels of nesting")
	return p.depth - 1
}

func (p *parser) ascend(depth int) { p.depth = depth }

// newVariable returns a variable that nothing has used. Only one with a name can be selected.
func (p *parser) newVariable(name string) algebra.Var {
	p.query.Names = append(p.query.Names, name)
	p.within(len(p.query.Names), maxVariables, "variables and blank nodes")
	return algebra.Var(len(p.query.Names) - 1)
}

func (p *parser) variable() algebra.Var {
	t := p.take(variable, "a variable")
	name := t.text
	if _, known := p.variables[name]; !known {
		p.variables[name] = p.newVariable(name)
		p.query.Places[p.variables[name]] = p.place(t.start)
	}
	p.binders[p.variables[name]]++
	return p.variables[name]
}

func (p *parser) name(v algebra.Var) string { return "?" + syntax.Clip(p.query.Names[v]) }
