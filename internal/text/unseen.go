package text

import (
	"strings"
	"unicode/utf8"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/typing"
)

// FirstUnseen returns the warning for the first constant of a query or a rule that has a character
// which cannot be seen, if there is one. It is data there, but was more likely pasted than meant.
func FirstUnseen(file, content string, language typing.Language) diag.List {
	content = language.Straighten(content)
	offset := language.Unseen(content)
	if offset < 0 {
		return nil
	}
	start := strings.LastIndexByte(content[:offset], '\n') + 1
	line, _, _ := strings.Cut(content[start:], "\n")
	at := PlaceIn(diag.Place{File: file, Line: strings.Count(content[:start], "\n") + 1, Text: line}, offset-start)
	r, _ := utf8.DecodeRuneInString(content[offset:])
	return diag.List{Unseen(at, r).WithHelp("type the text again; if the character is meant, write it as %s", Escape(string(r)))}
}

// Unseen returns the warning for a constant with a character that cannot be seen.
func Unseen(at diag.Place, r rune) diag.Diagnostic {
	return diag.Warningf(at, "unseen-character", "this constant has %s, so it equals only text that has one too", typing.Name(r))
}
