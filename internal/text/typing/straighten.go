package typing

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Language says what is data in a text, and so must stay as it is.
type Language int

// The languages. All have "strings" and <iris>.
const (
	// Own is tql's languages of axioms, queries and rules, which have # comments.
	Own Language = iota
	// Facts is Own, but an en dash after a number may make a period, and a prefixed name may have any sign.
	Facts
	// SPARQL is Own with 'single' and """tripled""" quotes, and with IRIs that keep every character.
	SPARQL
	// Template is a fact of a mapping. Its dashes and signs are text, and it has no comments.
	Template
)

// Straighten returns text with plain quotes, spaces, dashes and signs, and no invisible characters,
// outside its strings and comments. What could mean two things is left for the grammar to refuse.
// The lines stay the same in number.
func (l Language) Straighten(text string) string {
	if IsASCII(text) {
		return text
	}
	out := make([]byte, 0, len(text))
	for text != "" {
		plain, size := l.next(out, text)
		out, text = append(out, plain...), text[size:]
	}
	return string(out)
}

// next returns what to write for the start of text, and the size of that start.
func (l Language) next(before []byte, text string) (plain string, size int) {
	r, size := utf8.DecodeRuneInString(text)
	switch {
	case r == '"' || r == '\'' && l == SPARQL:
		size = l.stringSize(text)
	case r == '#' && l != Template:
		if size = strings.IndexAny(text, "\r\n"); size < 0 {
			size = len(text)
		}
	case r == '\\' && len(text) > 1 && text[1] < utf8.RuneSelf:
		size = 2
	case r == '<':
		if size = iriSize(text); l != SPARQL {
			return Visible(text[:size]), size
		}
	case r < utf8.RuneSelf:
	case IsSpace(r):
		return " ", size
	case IsInvisible(r):
		return "", size
	case IsDoubleQuote(r):
		return curly(text, doubleQuotes, `"`)
	case IsQuote(r) && l == SPARQL:
		return curly(text, singleQuotes, "'")
	case r == '\u2010' || r == '\u2011':
		if l != Template {
			return "-", size
		}
	case l == Template, l == Facts && isPrefixed(lastWord(before)):
	case IsMinus(r) && (r != enDash || !l.mayJoin(before, text[size:])):
		return "-", size
	case symbols[r] != "":
		return symbols[r], size
	}
	return text[:size], size
}

// Unseen returns the offset of the first character in a string or an IRI that passes for a plain
// space or for nothing, or -1. The text has been straightened, and so has none elsewhere but in comments.
func (l Language) Unseen(text string) int {
	if IsASCII(text) {
		return -1
	}
	for offset := 0; offset < len(text); {
		piece, size := l.next(nil, text[offset:])
		if i := strings.IndexFunc(piece, IsUnseen); i >= 0 && piece[0] != '#' {
			return offset + i
		}
		offset += size
	}
	return -1
}

// Visible returns text with no invisible characters.
func Visible(text string) string {
	if !strings.ContainsFunc(text, IsInvisible) {
		return text
	}
	return strings.Join(strings.FieldsFunc(text, IsInvisible), "")
}

// mayJoin reports whether an en dash may be meant as one, as in 2004–06 and e:Austria–Hungary.
func (l Language) mayJoin(before []byte, after string) bool {
	if end := bytes.TrimRight(before, " "); l == Facts && len(end) > 0 && isDigit(end[len(end)-1]) {
		return true
	}
	word := lastWord(before)
	next, _ := utf8.DecodeRuneInString(after)
	return len(word) > 0 && word[0] != '?' && word[0] != '$' && !bytes.HasSuffix(word, []byte("..")) && (unicode.IsLetter(next) || unicode.IsDigit(next))
}

// lastWord returns what follows the last space, comma, bracket or operator, but never very much.
func lastWord(before []byte) []byte {
	const longest = 200
	before = before[max(0, len(before)-longest):]
	return before[bytes.LastIndexAny(before, " \t\r\n,;()[]{}<>=+*")+1:]
}

func isPrefixed(word []byte) bool {
	return bytes.Contains(word, []byte(":")) && !isDigit(word[0]) && word[0] != '-'
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// stringSize returns the size of the string that starts text. One that is not closed ends with its line.
func (l Language) stringSize(text string) int {
	quote := text[:1]
	if long := strings.Repeat(quote, 3); l == SPARQL && strings.HasPrefix(text, long) {
		quote = long
	}
	for i := len(quote); i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], quote):
			return i + len(quote)
		case text[i] == '\\':
			i++
		case text[i] == '\n' && len(quote) == 1:
			return i
		}
	}
	return len(text)
}

// iriSize returns the size of the <iri> that starts text, or 1 if the bracket starts none.
func iriSize(text string) int {
	end := 1 + strings.IndexFunc(text[1:], func(r rune) bool { return r == '<' || r == '>' || r == '"' || r <= ' ' })
	// In ?a<?b,?c≤3,?d>4 the brackets compare.
	if first, _ := utf8.DecodeRuneInString(text[1:]); text[end] != '>' || first == '?' || first == '=' || unicode.IsSpace(first) {
		return 1
	}
	return end + 1
}

// curly puts straight quotes around a string in curly ones. If the line has a straight quote or ends
// before the curly one that closes, it takes only the first character, as it is.
func curly(text, quotes, straight string) (plain string, size int) {
	_, start := utf8.DecodeRuneInString(text)
	escaped := false
	for i, r := range text[start:] {
		if r == '\n' || !escaped && string(r) == straight {
			break
		}
		if strings.ContainsRune(quotes, r) {
			return straight + text[start:start+i] + straight, start + i + utf8.RuneLen(r)
		}
		escaped = !escaped && r == '\\'
	}
	return text[:start], start
}
