package syntax

import (
	"iter"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"example.org/tql/internal/diag"
)

// The types of token. A token's value is its text as written, quotes and brackets included.
const (
	// Word is letters, digits, _ and inner hyphens. So 42 and 2004-06-01 are words.
	Word lexer.TokenType = iota + 1
	// Prefixed is prefix:local, where either part may be empty.
	Prefixed
	IRI
	Variable
	String
	// Number is a decimal fraction or a date with a time of day: the numerals that are not words.
	Number
	// Tag is @ and a language.
	Tag
	// Symbol is an operator, or any character that starts no other token.
	Symbol
	// Unclosed is a string that runs to the end of its line.
	Unclosed
	// FirstOwnType is the first of the types that a language may give to tokens itself.
	FirstOwnType
)

// A Dialect chooses how to read the few texts that the languages read differently.
type Dialect int

// The dialects.
const (
	// TBox has no numbers, so that a full stop between digits still starts a filler.
	TBox Dialect = iota
	// Query reads < after a value as a comparison, never as the start of an IRI.
	Query
)

var (
	number = regexp.MustCompile(`^(?:\d{4,6}-\d\d-\d\d[Tt ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:[Zz]|[+-]\d\d(?::?\d\d)?\b)?|\d+\.\d+(?:[eE][+-]?\d+)?)`)
	// modality is a diamond, circle or box, with its direction if it has one.
	modality = regexp.MustCompile(`^[◇◊⋄○◯□](?:_?[PF]|_\{[PF]\})?`)
	// longSymbols has each symbol before its own beginnings.
	longSymbols = []string{"<->", "<=>", ":-", "->", "=>", "<=", ">=", "!=", "<>", "==", "^^", "..", "&&", "||"}
)

// The limits on a text. maxLines bounds the axioms of a TBox and the rules of a query.
const (
	maxLines      = 1_000_000
	maxLineTokens = 200_000
)

// Lines yields the tokens of each line that has any. No token spans lines, and any text has tokens:
// it is for a grammar to refuse them. Lines reports what passes a limit, and leaves it out.
func (s *Source) Lines(dialect Dialect) iter.Seq[[]lexer.Token] {
	return func(yield func([]lexer.Token) bool) {
		if !s.withinMaxLines() {
			return
		}
		afterValue := false
		for i, rest := range s.lines {
			var tokens []lexer.Token
			for column := 1; rest != "" && rest[0] != '#'; {
				if len(tokens) > maxLineTokens {
					s.Report(diag.Limitf(s.Place(tokens[0].Pos), "this line has more than the limit of %d tokens", maxLineTokens).
						WithHelp("split it into several statements, each on its own line"))
					tokens = nil
					break
				}
				r, size := utf8.DecodeRuneInString(rest)
				if !unicode.IsSpace(r) {
					var kind lexer.TokenType
					kind, size = scan(rest, dialect, afterValue)
					tokens = append(tokens, lexer.Token{Type: kind, Value: rest[:size], Pos: lexer.Position{Line: i + 1, Column: column}})
					afterValue = dialect == Query && (kind == Variable || kind == Word || kind == Number)
				}
				column += utf8.RuneCountInString(rest[:size])
				rest = rest[size:]
			}
			if len(tokens) > 0 && !yield(tokens) {
				return
			}
		}
	}
}

func (s *Source) withinMaxLines() bool {
	count := 0
	for i, line := range s.lines {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if count++; count > maxLines {
			s.Report(diag.Limitf(s.Place(lexer.Position{Line: i + 1, Column: 1}), "this file has more than the limit of %d lines of statements", maxLines).
				WithHelp("if they are facts, give them with -d"))
			return false
		}
	}
	return true
}

// scan returns the type and the size in bytes of the token with which text starts.
func scan(text string, dialect Dialect, afterValue bool) (lexer.TokenType, int) {
	switch first := text[0]; {
	case first == '"':
		return scanString(text)
	case first == '<' && !afterValue:
		if size := iriSize(text); size > 0 {
			return IRI, size
		}
	case first == '?':
		if size := lettersSize(text[1:]); size > 0 {
			return Variable, 1 + size
		}
	case first == '@':
		if size := wordSize(text[1:]); size > 0 {
			return Tag, 1 + size
		}
	case isDigit(first) && dialect == Query:
		if size := len(number.FindString(text)); size > 0 {
			return Number, size
		}
	}
	size := wordSize(text)
	if rest := text[size:]; strings.HasPrefix(rest, ":") && !strings.HasPrefix(rest, ":-") {
		return Prefixed, size + 1 + localSize(rest[1:], dialect)
	}
	if size > 0 {
		return Word, size
	}
	return Symbol, symbolSize(text)
}

func scanString(text string) (lexer.TokenType, int) {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return String, i + 1
		}
	}
	return Unclosed, len(text)
}

// iriSize returns 0 if text, which starts with <, does not start with an IRI.
func iriSize(text string) int {
	end := 1 + strings.IndexFunc(text[1:], endsIRI)
	if text[end] != '>' || isSymbolInBrackets(text[1:end]) {
		return 0
	}
	return end + 1
}

func endsIRI(r rune) bool {
	return r == '>' || r == '<' || r == '"' || unicode.IsSpace(r) || unicode.IsControl(r)
}

// isSymbolInBrackets reports whether <text> is an operator that looks like an IRI.
func isSymbolInBrackets(text string) bool { return text == "" || text == "-" || text == "=" }

func symbolSize(text string) int {
	if text[0] >= utf8.RuneSelf {
		_, size := utf8.DecodeRuneInString(text)
		return max(size, len(modality.FindString(text)))
	}
	for _, symbol := range longSymbols {
		if strings.HasPrefix(text, symbol) {
			return len(symbol)
		}
	}
	return 1
}

// wordSize takes hyphens only where a letter follows them, so that A->B has an arrow in it.
func wordSize(text string) int {
	size := lettersSize(text)
	for size > 0 {
		rest := strings.TrimLeft(text[size:], "-")
		more := lettersSize(rest)
		if more == 0 {
			break
		}
		size = len(text) - len(rest) + more
	}
	return size
}

// localSize takes a word in a TBox, where a full stop starts a filler. A query also takes the punctuation
// of paths, as facts do, except for a full stop or a colon at the end, which belongs to the rule.
func localSize(text string, dialect Dialect) int {
	size := wordSize(text)
	for dialect == Query {
		if strings.HasPrefix(text[size:], "/") {
			size++
			continue
		}
		rest := text[size:]
		if size > 0 {
			rest = strings.TrimLeft(rest, ".:%~/-")
		}
		more := wordSize(rest)
		if more == 0 {
			break
		}
		size = len(text) - len(rest) + more
	}
	return size
}

// lettersSize counts marks as letters, since many scripts cannot spell a word without them.
func lettersSize(text string) int {
	for i, r := range text {
		if r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && (r < utf8.RuneSelf || !unicode.IsMark(r)) {
			return i
		}
	}
	return len(text)
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isWord(text string) bool { return text != "" && wordSize(text) == len(text) }

// IsName reports whether a token is a word, a prefixed name or an IRI.
func IsName(t lexer.Token) bool { return t.Type == Word || t.Type == Prefixed || t.Type == IRI }

// After returns the position that follows a token.
func After(t lexer.Token) lexer.Position {
	t.Pos.Column += utf8.RuneCountInString(t.Value)
	return t.Pos
}
