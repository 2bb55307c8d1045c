package workbench

import (
	"context"
	"errors"
	"strings"
	"unicode"
	"unicode/utf16"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/server/service"
)

// A problem is a diagnostic as the page shows it.
type problem struct {
	Severity string `json:"severity"`
	Message  string `json:"message"`
	Help     string `json:"help,omitempty"`
	Place    string `json:"place,omitempty"`
	// Span is the part of the query to mark, in UTF-16 code units as JavaScript counts, without its end.
	Span *[2]int `json:"span,omitempty"`
}

// failure reports an error about the query whose text is given.
func failure(ctx context.Context, err error, text string) reply {
	if ctx.Err() != nil {
		// A driver reports the time limit as a mere cancellation.
		err = context.Cause(ctx)
	}
	found, ok := errors.AsType[diag.List](err)
	if !ok {
		d, ok := errors.AsType[diag.Diagnostic](err)
		if !ok {
			d = diag.Diagnostic{Message: err.Error()}
		}
		found = diag.List{d}
	}
	if _, ok := errors.AsType[*service.Inconsistency](err); ok {
		found = append(diag.List{{Message: "the data contradicts the ontology, so no answer would mean anything"}}, found...)
	}
	return reply{Problems: placeAll(found, text)}
}

func placeAll(found []diag.Diagnostic, text string) []problem {
	problems := make([]problem, len(found))
	for i, d := range found {
		problems[i] = problem{Severity: d.Severity.String(), Message: d.Message, Help: d.Help, Place: d.At.String()}
		if d.At.File == "query" {
			problems[i].Place = strings.TrimPrefix(strings.TrimPrefix(d.At.String(), "query"), ":")
			problems[i].Span = span(text, d.At)
		}
	}
	return problems
}

// span returns the word or the sign at a place. Where there is none, as at the end of a query that
// stops short, it returns the last character before it that can be seen.
func span(text string, at diag.Place) *[2]int {
	if at.Line == 0 {
		return nil
	}
	runes := []rune(text)
	from := 0
	for line := 1; line < at.Line && from < len(runes); from++ {
		if runes[from] == '\n' {
			line++
		}
	}
	for column := 1; column < at.Column && from < len(runes) && runes[from] != '\n'; column++ {
		from++
	}
	to := from
	for to < len(runes) && (inWord(runes[to]) || at.Column == 0 && runes[to] != '\n') {
		to++
	}
	if to == from {
		for from > 0 && (from == len(runes) || unicode.IsSpace(runes[from])) {
			from--
		}
		to = min(from+1, len(runes))
	}
	return &[2]int{len(utf16.Encode(runes[:from])), len(utf16.Encode(runes[:to]))}
}

func inWord(r rune) bool {
	return unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) || strings.ContainsRune("_?$:-", r)
}
