// Package typing knows the characters that word processors and web pages put in the place of plain
// ones, and undoes what they have done to the text of a language.
package typing

import (
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The classes of stand-in.
const (
	doubleQuotes = "“”„‟"
	singleQuotes = "‘’‚‛"
	// hyphens can only be a hyphen or a minus. An en dash may also make a range.
	hyphens = "\u2010\u2011\u2212"
	enDash  = '–'
	// invisibles leaves out the joiners, with which some scripts spell.
	invisibles = "\u00ad\u200b\u200e\u200f\u2060\ufeff"
)

var symbols = map[rune]string{'…': "..", '→': "->", '⟶': "->", '≤': "<=", '≥': ">=", '≠': "!="}

// IsSpace reports whether r is a space other than ASCII's. Ogham's is a letter to Turtle and SPARQL.
func IsSpace(r rune) bool { return r >= utf8.RuneSelf && r != '\u1680' && unicode.Is(unicode.Zs, r) }

// IsInvisible reports whether r shows as nothing and means nothing.
func IsInvisible(r rune) bool { return r >= utf8.RuneSelf && strings.ContainsRune(invisibles, r) }

// IsUnseen reports whether r passes for a plain space or for nothing. The wide space of East Asian text does not.
func IsUnseen(r rune) bool { return IsSpace(r) && r != '\u3000' || IsInvisible(r) }

// IsQuote reports whether r is a curly quote, single or double.
func IsQuote(r rune) bool { return IsDoubleQuote(r) || strings.ContainsRune(singleQuotes, r) }

// IsDoubleQuote reports whether r is a curly double quote. Which of them opens differs by country.
func IsDoubleQuote(r rune) bool { return strings.ContainsRune(doubleQuotes, r) }

// IsMinus reports whether r, before a number, stands for a minus sign.
func IsMinus(r rune) bool { return r == enDash || strings.ContainsRune(hyphens, r) }

// Name describes a character that is easily taken for another, or not seen. For any other it is empty.
func Name(r rune) string {
	var name string
	switch {
	case r < utf8.RuneSelf:
		return ""
	case r == '\u00a0' || r == '\u202f':
		name = "a no-break space"
	case IsSpace(r):
		name = "a typographic space"
	case unicode.Is(unicode.Cf, r):
		name = "an invisible character"
	case IsQuote(r):
		name = "a curly quote"
	case r == enDash:
		name = "an en dash"
	case IsMinus(r) || unicode.Is(unicode.Pd, r):
		name = "a typographic dash"
	case r == '…':
		name = "an ellipsis"
	case symbols[r] != "":
		name = "a sign for " + symbols[r]
	default:
		return ""
	}
	return fmt.Sprintf("%s (%U)", name, r)
}

// IsASCII reports whether text has nothing but ASCII.
func IsASCII(text string) bool {
	var all uint64
	for ; len(text) >= 8; text = text[8:] {
		all |= binary.LittleEndian.Uint64([]byte(text[:8]))
	}
	for i := range len(text) {
		all |= uint64(text[i])
	}
	return all&0x8080808080808080 == 0
}
