package text

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/typing"
)

// Compose returns text with its accents composed (NFC), as tql's own languages and tables are read.
func Compose(text string) string {
	if typing.IsASCII(text) {
		return text
	}
	return norm.NFC.String(text)
}

// IsComposed reports whether Compose leaves text as it is.
func IsComposed(text string) bool {
	return typing.IsASCII(text) || norm.NFC.IsNormalString(text)
}

// Decompose returns text with its accents as characters of their own (NFD).
func Decompose(text string) string { return norm.NFD.String(text) }

// Escape spells all that is not ASCII with \u and \U, which nothing composes.
func Escape(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case r < utf8.RuneSelf:
			b.WriteRune(r)
		case r <= 0xffff:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			fmt.Fprintf(&b, `\U%08X`, r)
		}
	}
	return b.String()
}

// CodeDecomposed marks the warnings about text that looks like other text and does not equal it.
const CodeDecomposed diag.Code = "decomposed-text"

// Decomposed returns the warning for text that is not composed, in a language that keeps it so.
func Decomposed(at diag.Place, text string) diag.Diagnostic {
	return diag.Warningf(at, CodeDecomposed, "%.80s is not in Unicode's composed form (NFC), so it does not equal the same text as it is usually typed", Escape(text)).
		WithHelp("convert the file, as with `uconv -x any-nfc`; or, to match this very text, write it with these escapes")
}

// FirstDecomposed returns the warning for the first word of a file's content that is not composed, if there is one.
func FirstDecomposed(file, content string) diag.List {
	if IsComposed(content) {
		return nil
	}
	at := diag.Place{File: file}
	for line := range strings.SplitSeq(content, "\n") {
		at.Line, at.Text = at.Line+1, line
		for word := range strings.FieldsSeq(line) {
			if !IsComposed(word) {
				return diag.List{Decomposed(PlaceIn(at, strings.Index(line, word)), word)}
			}
		}
	}
	return nil
}
