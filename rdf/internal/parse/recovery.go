package parse

import (
	"errors"
	"fmt"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/window"
)

// LeftOut returns a problem whose message says which lines were skipped because of it.
func LeftOut(problem diag.Diagnostic, what string, first, last int) diag.Diagnostic {
	if last > first {
		problem.Message += fmt.Sprintf("; left out the %s on lines %d to %d", what, first, last)
	} else {
		problem.Message += fmt.Sprintf("; left out the %s on line %d", what, first)
	}
	return problem
}

// settle ends a statement that started on a line, and whose reading gave err. If bad statements are
// skipped, it emits the triples of a good one, and has pass move over the rest of a bad one.
func (p *parser) settle(line int, err error, pass func()) error {
	if p.options.Skip == nil {
		return err
	}
	if err == nil {
		return p.out.release()
	}
	problem, ok := errors.AsType[diag.Diagnostic](err)
	if !ok || problem.Severity == diag.Limit || p.in.Err() != nil {
		return err
	}
	p.out.held = p.out.held[:0]
	if pass(); p.in.Err() != nil {
		return p.in.Err()
	}
	p.options.Skip(LeftOut(problem, "statement", line, p.passedLine))
	return nil
}

// passToken is advance for a token that may be bad. It does not take the inside of a bad string or
// IRI for tokens, and reports whether such a one ran to the end of a line that has a full stop last.
func (l *lexer) passToken() (stop bool) {
	defer l.advance()
	if l.kind != badToken {
		return false
	}
	in := l.in
	last, size := in.Rune(0)
	if l.multiline && in.Has(0, l.closer) {
		size = len(l.closer)
	}
	in.Skip(size)
	for escaped := last == '\\'; l.closer != ""; {
		r, size := in.Rune(0)
		switch {
		case r == window.End || !l.multiline && (r == '\n' || r == '\r'):
			return last == '.'
		case !escaped && in.Accept(l.closer):
			return false
		case r != ' ' && r != '\t':
			last = r
		}
		escaped = !escaped && r == '\\'
		in.Skip(size)
	}
	return false
}

// passStatement moves over the rest of a bad statement that started at a position. It stops short of
// a directive, and of the brace that closes the graph around it.
func (p *turtleParser) passStatement(start window.Position) {
	if p.unstopped {
		p.unstopped = false
		return
	}
	for braces := 0; p.kind != endToken && p.in.Err() == nil; {
		switch {
		case p.at != start && p.atDirective() && (p.kind == wordToken || p.at.Line > p.passedLine):
			return
		case p.kind == '{':
			braces++
		case p.kind == '}' && braces == 0 && p.inGraph:
			return
		case p.kind == '}':
			if braces--; braces <= 0 && !p.inGraph {
				p.advance()
				return
			}
		}
		// A full stop with text right after it is more likely part of a misspelt name.
		next := p.in.Peek(0)
		stop := p.kind == '.' && (next == window.End || next == '#' || next == '}' || window.Space[next])
		if stop = p.passToken() || stop; stop && braces == 0 {
			return
		}
	}
}

func (p *lineParser) passLine() {
	for p.kind != endToken && p.in.Err() == nil && p.at.Line == p.start.Line {
		p.passToken()
	}
}
