// Package diag says what is wrong with an input, where, and what to do about it.
package diag

import (
	"fmt"
	"slices"
	"strings"
)

// A Place is a position in a user's file. Line and Column count from 1, Column in characters;
// either is 0 when unknown.
type Place struct {
	File         string
	Line, Column int
	// Text is the whole line, so that a message can show it without reading the file again.
	Text string
}

func (p Place) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Severity says whether a Diagnostic stops the work.
type Severity int

// The severities. A Limit is an error in input that may well be right, but is too large.
const (
	Error Severity = iota
	Warning
	Limit
)

func (s Severity) String() string { return [...]string{"error", "warning", "error"}[s] }

// A Code names a kind of Diagnostic for programs, in lower case with hyphens.
type Code string

// A Diagnostic is one finding about an input.
type Diagnostic struct {
	Severity Severity
	Code     Code
	At       Place
	Message  string
	// Help says what to do. It may have several lines.
	Help string
}

// Errorf returns an error at a place.
func Errorf(at Place, code Code, format string, args ...any) Diagnostic {
	return Diagnostic{Severity: Error, Code: code, At: at, Message: compose(format, args...)}
}

// Warningf returns a warning at a place.
func Warningf(at Place, code Code, format string, args ...any) Diagnostic {
	return Diagnostic{Severity: Warning, Code: code, At: at, Message: compose(format, args...)}
}

// Limitf returns the refusal of an input that passes a stated limit. The message names the limit.
func Limitf(at Place, format string, args ...any) Diagnostic {
	return Diagnostic{Severity: Limit, Code: "limit", At: at, Message: compose(format, args...)}
}

// WithHelp returns d with advice on what to do.
func (d Diagnostic) WithHelp(format string, args ...any) Diagnostic {
	d.Help = compose(format, args...)
	return d
}

// A List is the findings about an input, in the order in which to read them.
type List []Diagnostic

// Err returns l as an error if anything in it is more than a warning, and otherwise nil.
func (l List) Err() error {
	if slices.ContainsFunc(l, func(d Diagnostic) bool { return d.Severity != Warning }) {
		return l
	}
	return nil
}

func (l List) Error() string {
	texts := make([]string, len(l))
	for i, d := range l {
		texts[i] = d.Error()
	}
	return strings.Join(texts, "\n")
}

// Unwrap lets errors.As find the diagnostics that are more than warnings.
func (l List) Unwrap() []error {
	var errs []error
	for _, d := range l {
		if d.Severity != Warning {
			errs = append(errs, d)
		}
	}
	return errs
}
