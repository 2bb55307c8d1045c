package parse

import (
	"strings"
	"unicode/utf8"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/window"
)

// A tokenKind is one of the constants below, or the character of a punctuation mark.
type tokenKind int

const (
	endToken tokenKind = -iota
	// badToken is text that is no token. No rule accepts it, so its problem surfaces in unexpected.
	badToken
	iriToken
	nameToken // prefix:local
	blankToken
	stringToken      // In one pair of double quotes, as N-Triples has it.
	otherStringToken // In single or tripled quotes.
	integerToken
	decimalToken
	doubleToken
	wordToken   // A keyword, if it is right.
	atWordToken // A language tag or a directive.
	caretsToken
	timeToken    // A time with no quotes.
	unknownToken // ?T
	comparisonToken
	openReifiedToken
	closeReifiedToken
	openTermToken
	closeTermToken
	openAnnotationToken
	closeAnnotationToken
)

// A lexer holds the current token of Turtle or one of its relatives.
type lexer struct {
	in   *window.Window
	kind tokenKind
	at   window.Position
	// text is the token without its delimiters and escapes. It is valid until the next advance.
	text []byte
	// problem is what is wrong with a badToken.
	problem error
	// closer is what would end the string or IRI that a badToken is part of.
	closer string
	// multiline is set if the current token may hold line breaks.
	multiline bool
	// passedLine is the line on which the token before the current one ended.
	passedLine int
	scratch    []byte
	// reifiers and unknowns allow the marks of RDF 1.2, and unknown instants.
	reifiers, unknowns bool
	// pasted allows a word processor's spaces, quotes and minus signs.
	pasted bool
	// comparing is set inside a constraint, where < need not start an IRI.
	comparing bool
}

var (
	commentText = window.Except(0, "\r\n")
	digits      = window.Only("0123456789")
	letters     = window.Only("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")
	subtagText  = window.Only("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789")
)

// endLine returns the line on which the current token ends. The cursor must be there.
func (l *lexer) endLine() int {
	if l.multiline {
		return l.in.Position().Line
	}
	return l.at.Line
}

// skipSpace leaves the current token behind, with the space and comments after it.
func (l *lexer) skipSpace() {
	in := l.in
	l.passedLine = l.endLine()
	for {
		in.Skip(in.Span(0, window.Space))
		if c := in.Peek(0); c == '#' {
			in.Skip(in.Span(0, commentText))
		} else if c < utf8.RuneSelf || !l.skipPastedSpace() {
			break
		}
	}
	l.at, l.closer, l.multiline = in.Position(), "", false
}

// advance moves to the next token.
func (l *lexer) advance() {
	l.skipSpace()
	l.scan()
}

func (l *lexer) scan() {
	in := l.in
	switch c := in.Peek(0); {
	case c == window.End:
		l.take(endToken, 0, 0, 0)
	case l.comparing && l.scanComparison():
	case l.scanReifierMark(c):
	case c == '?' && l.unknowns:
		l.scanUnknown()
	case c == '<':
		l.scanIRI()
	case c == '"' || c == '\'':
		l.scanString(byte(c))
	case c == '@':
		l.scanAtWord()
	case c == '_':
		l.scanBlank()
	case isDigit(c) || c == '+' || c == '-' || c == '.' && isDigit(in.Peek(1)):
		l.scanNumber()
	case strings.IndexByte(".,;[](){}", byte(c)) >= 0:
		l.take(tokenKind(c), 0, 1, 1)
	case in.Has(0, "^^"):
		l.take(caretsToken, 0, 2, 2)
	case c >= utf8.RuneSelf && l.scanCurly():
	default:
		l.scanName()
	}
	if err := in.Err(); err != nil {
		l.kind, l.problem = badToken, err
	}
}

// accept passes over the current token if it is of a kind, and reports whether it did.
func (l *lexer) accept(kind tokenKind) bool {
	found := l.kind == kind
	if found {
		l.advance()
	}
	return found
}

// take makes a token of the next size bytes, whose text lies between two indexes.
func (l *lexer) take(kind tokenKind, from, to, size int) {
	l.kind, l.text = kind, l.in.Bytes(from, to)
	l.in.Skip(size)
}

// fail makes a badToken for a problem at an index.
func (l *lexer) fail(i int, help, format string, args ...any) {
	l.in.Skip(i)
	l.kind, l.problem = badToken, syntaxError(l.in.Place(l.in.Position()), format, args...).WithHelp("%s", help)
}

func (l *lexer) place() diag.Place { return l.in.Place(l.at) }

// unexpected returns the error for finding the current token in place of what was wanted.
func (l *lexer) unexpected(wanted, help string) error {
	var found string
	switch l.kind {
	case badToken:
		return l.problem
	case endToken:
		found = "the end of the file"
	case iriToken:
		found = "an IRI"
	case blankToken:
		found = "a blank node"
	case stringToken, otherStringToken:
		found = "a string"
	case unknownToken:
		found = "an unknown instant"
	case atWordToken:
		return syntaxError(l.place(), "expected %s, but found `@%.40s`", wanted, l.text).WithHelp("%s", help)
	default:
		return syntaxError(l.place(), "expected %s, but found `%.40s`", wanted, l.text).WithHelp("%s", help)
	}
	return syntaxError(l.place(), "expected %s, but found %s", wanted, found).WithHelp("%s", help)
}

func isDigit(c int) bool { return '0' <= c && c <= '9' }

func (l *lexer) scanAtWord() {
	end := l.in.Span(1, letters)
	for end > 1 && l.in.Peek(end) == '-' && l.in.Span(end+1, subtagText) > end+1 {
		end = l.in.Span(end+1, subtagText)
	}
	if end == 1 || l.in.Peek(end) == '_' {
		l.fail(0, "write a tag such as @en or @pt-BR, or @prefix or @base", "this is not a language tag or a directive")
		return
	}
	l.take(atWordToken, 1, end, end)
}

func (l *lexer) scanNumber() {
	start := 0
	if c := l.in.Peek(0); c == '+' || c == '-' {
		start++
	}
	kind, end := integerToken, l.in.Span(start, digits)
	// A full stop with no digit or exponent after it ends the statement.
	if l.in.Peek(end) == '.' && (isDigit(l.in.Peek(end+1)) || end > start && l.spanExponent(end+1) > end+1) {
		kind, end = decimalToken, l.in.Span(end+1, digits)
	}
	if end == start {
		l.fail(0, "write a number such as -5, 1.5 or 2e3; text goes in double quotes", "this sign has no number after it")
		return
	}
	if after := l.spanExponent(end); after > end {
		kind, end = doubleToken, after
	}
	l.take(kind, 0, end, end)
}

// spanExponent returns the end of the exponent at i, or i if there is none.
func (l *lexer) spanExponent(i int) int {
	if c := l.in.Peek(i); c != 'e' && c != 'E' {
		return i
	}
	start := i + 1
	if c := l.in.Peek(start); c == '+' || c == '-' {
		start++
	}
	if end := l.in.Span(start, digits); end > start {
		return end
	}
	return i
}
