package parse

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.org/tql/internal/text/lexical"
	"example.org/tql/internal/text/window"
)

type kind uint8

const (
	endOfText kind = iota
	symbol
	word
	variable
	iriRef
	prefixedName
	blankLabel
	quoted
	languageTag
	number
	date
)

// A token's text has no escapes, quotes or sigil. That of a word is in upper case.
type token struct {
	kind       kind
	text       string
	start, end int
}

const clockSyntax = `(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?`

var (
	iriSyntax      = regexp.MustCompile("^<(?:[^<>\"{}|^`\\\\\\x00-\\x20]|\\\\[uU])*>")
	numberSyntax   = regexp.MustCompile(`^[+-]?(?:(?:\d+\.?\d*|\.\d+)[eE][+-]?\d+|\d*\.\d+|\d+)`)
	languageSyntax = regexp.MustCompile(`^@[a-zA-Z]+(?:-[a-zA-Z0-9]+)*`)
	dateSyntax     = regexp.MustCompile(`^\d{4}-\d\d-\d\d(?:\b|T)`)
	// timeSyntax is wider than a date token: in a temporal position 2004-06 cannot be a subtraction.
	timeSyntax = regexp.MustCompile(`^[+-]?(?:(?i:inf)\b|∞|\d+(?:-\d+(?:-\d+` + clockSyntax + `)?)?)`)
)

// next moves to the token after the current one, which it returns.
func (p *parser) next() token {
	p.noteFeature()
	current := p.token
	i := current.end
	for i < len(p.text) {
		if p.text[i] == '#' {
			i += strings.IndexAny(p.text[i:], "\r\n")
		} else if strings.IndexByte(" \t\r\n", p.text[i]) < 0 {
			break
		}
		i++
	}
	p.token = p.scan(i)
	if p.token.kind == endOfText {
		p.token.start = current.end
	}
	return current
}

func (p *parser) scan(i int) token {
	rest := p.text[i:]
	if rest == "" {
		return token{endOfText, "", i, i}
	}
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case first == '"' || first == '\'':
		return p.scanString(i)
	case first == '<':
		if n := len(iriSyntax.FindString(rest)); n > 0 {
			return token{iriRef, p.unescape(i+1, i+n-1), i, i + n}
		}
	case first == '?' || first == '$':
		if end := p.span(i+1, func(r rune) bool { return r != '-' && window.IsNamePart(r) }); end > i+1 {
			return token{variable, p.text[i+1 : end], i, end}
		}
	case first == '@':
		if tag := languageSyntax.FindString(rest); tag != "" {
			return token{languageTag, tag[1:], i, i + len(tag)}
		}
	case strings.HasPrefix(rest, "_:"):
		end := p.spanName(i + 2)
		if end == i+2 || p.text[i+2] == '-' || p.text[i+2] == '.' {
			p.fail(i, "a blank node needs a label after _:", "write _:name, or [] for one without a label")
		}
		return token{blankLabel, p.text[i+2 : end], i, end}
	case first == ':' || first != '_' && window.IsNameStart(first):
		return p.scanName(i)
	case dateSyntax.MatchString(rest):
		text := timeSyntax.FindString(rest)
		return token{date, text, i, i + len(text)}
	}
	if text := numberSyntax.FindString(rest); text != "" {
		return token{number, text, i, i + len(text)}
	}
	for _, pair := range [...]string{"^^", "<=", ">=", "!=", "&&", "||"} {
		if strings.HasPrefix(rest, pair) {
			size = len(pair)
		}
	}
	return token{symbol, rest[:size], i, i + size}
}

// span returns where the characters from i on stop passing a test.
func (p *parser) span(i int, test func(rune) bool) int {
	// The text ends in a line break, which passes no test.
	return i + strings.IndexFunc(p.text[i:], func(r rune) bool { return !test(r) })
}

// spanName returns the end of a name, which may have dots but not end in one.
func (p *parser) spanName(i int) int {
	end := p.span(i, func(r rune) bool { return r == '.' || window.IsNamePart(r) })
	return i + len(strings.TrimRight(p.text[i:end], "."))
}

func (p *parser) scanName(start int) token {
	colon := p.spanName(start)
	if p.text[colon] != ':' {
		end := p.span(start, func(r rune) bool { return r != '-' && window.IsNamePart(r) })
		return token{word, strings.ToUpper(p.text[start:end]), start, end}
	}
	end := colon + 1
	for i := end; ; {
		r, size := utf8.DecodeRuneInString(p.text[i:])
		switch {
		case r == '\\' && strings.IndexByte("_~.-!$&'()*+,;=/?#@%", p.text[i+1]) >= 0:
			size = 2
		case r == '%' && isHex(p.text[i+1]) && isHex(p.text[i+2]):
			size = 3
		case r != ':' && r != '.' && !window.IsNamePart(r), i == colon+1 && (r == '.' || r == '-'):
			return token{prefixedName, strings.ReplaceAll(p.text[start:end], `\`, ""), start, end}
		}
		if i += size; r != '.' {
			end = i
		}
	}
}

func isHex(c byte) bool { return strings.IndexByte("0123456789abcdefABCDEF", c) >= 0 }

func (p *parser) scanString(start int) token {
	quote := p.text[start : start+1]
	if long := strings.Repeat(quote, 3); strings.HasPrefix(p.text[start:], long) {
		quote = long
	}
	for i := start + len(quote); i < len(p.text); i++ {
		if strings.HasPrefix(p.text[i:], quote) {
			return token{quoted, p.unescape(start+len(quote), i), start, i + len(quote)}
		}
		if c := p.text[i]; c == '\\' {
			i++
		} else if len(quote) == 1 && (c == '\n' || c == '\r') {
			break
		}
	}
	p.fail(start, "this string is not closed", "end it with "+quote+"; a string of several lines needs three quotes at each end")
	return token{}
}

// unescape returns the text between two offsets with its escapes replaced.
func (p *parser) unescape(from, to int) string {
	var b strings.Builder
	for {
		plain, _, escaped := strings.Cut(p.text[from:to], `\`)
		b.WriteString(plain)
		if from += len(plain); !escaped {
			return b.String()
		}
		// A query may name NUL, which the project's other languages may not.
		if r, _, tail, err := strconv.UnquoteChar(p.text[from:to], 0); err == nil && r == 0 && p.text[from+1]|0x20 == 'u' {
			b.WriteByte(0)
			from = to - len(tail)
			continue
		}
		r, size, problem := lexical.Escape(p.text[from:to])
		if problem != nil {
			problem.At = p.place(from)
			panic(*problem)
		}
		b.WriteRune(r)
		from += size
	}
}
