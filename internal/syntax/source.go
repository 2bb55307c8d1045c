// Package syntax is what the TBox language and the query language share: their tokens, the
// spelling of names and strings, and the turning of a failed parse into advice.
//
// A language cuts the tokens of a Source into statements and gives each to a Grammar on its own,
// so that one mistake never hides the next.
package syntax

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/typing"
)

// Code marks a diagnostic about text that cannot be read at all.
const Code diag.Code = "syntax"

// A Source is a text being read, and the problems found in it so far.
type Source struct {
	file  string
	lines []string
	// Problems are in the order in which they were reported.
	Problems diag.List
}

// NewSource returns the source for UTF-8 text. Places are in the text as it is
// read: with its accents composed, and with plain characters for a word processor's.
func NewSource(file, content string) *Source {
	return &Source{file: file, lines: strings.Split(asRead(text.UnixLines(content)), "\n")}
}

func asRead(content string) string { return text.Compose(typing.Own.Straighten(content)) }

// faithful returns a string or an IRI with escapes, if reading would change it otherwise.
func faithful(token string) string {
	if asRead(token) != token {
		return text.Escape(token)
	}
	return token
}

// Place returns the place of a position in s.
func (s *Source) Place(pos lexer.Position) diag.Place {
	return diag.Place{File: s.file, Line: pos.Line, Column: pos.Column, Text: s.lines[pos.Line-1]}
}

// Report adds a problem.
func (s *Source) Report(problem diag.Diagnostic) { s.Problems = append(s.Problems, problem) }

// Sort orders problems by their place, with files in the order given, and drops repeats.
func Sort(problems diag.List, files ...string) diag.List {
	rank := make(map[string]int, len(files))
	for i, file := range slices.Backward(files) {
		rank[file] = i
	}
	slices.SortStableFunc(problems, func(a, b diag.Diagnostic) int {
		return cmp.Or(cmp.Compare(rank[a.At.File], rank[b.At.File]), cmp.Compare(a.At.Line, b.At.Line),
			cmp.Compare(a.At.Column, b.At.Column), cmp.Compare(a.Code, b.Code))
	})
	return slices.Compact(problems)
}

// Clip shortens a user's text to a length that suits a message.
func Clip(text string) string {
	if clipped := fmt.Sprintf("%.80s", text); len(clipped) < len(text) {
		return clipped + "…"
	}
	return text
}
