package diag

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// excerptWidth bounds the characters shown of a line, so that a huge line is never echoed back.
const excerptWidth = 120

// lastShownColumn bounds the work of finding an excerpt, which every problem on a huge line repeats.
const lastShownColumn = 10_000

// Error renders d for a terminal: the place and message, the line with a caret, and the help.
func (d Diagnostic) Error() string {
	var b strings.Builder
	if d.At.File != "" {
		fmt.Fprintf(&b, "%s: ", Printable(d.At.String()))
	}
	fmt.Fprintf(&b, "%s: %s", d.Severity, Printable(d.Message))
	if d.At.Text != "" && d.At.Column <= lastShownColumn {
		line, indent := excerpt(d.At)
		fmt.Fprintf(&b, "\n    %s", line)
		if d.At.Column > 0 {
			fmt.Fprintf(&b, "\n    %s^", strings.Repeat(" ", indent))
		}
	}
	if note := lookalike(d.At); note != "" && d.Severity == Error {
		fmt.Fprintf(&b, "\n  note: %s", note)
	}
	label := "help:"
	for line := range strings.Lines(d.Help) {
		fmt.Fprintf(&b, "\n  %s %s", label, Printable(strings.TrimSuffix(line, "\n")))
		label = "     "
	}
	return b.String()
}

// excerpt returns the part of the line around the place, and the cells that precede the place in it.
func excerpt(at Place) (line string, indent int) {
	needed := at.Text[:min(len(at.Text), utf8.UTFMax*(at.Column+excerptWidth+2))]
	runes := []rune(strings.ReplaceAll(needed, "\t", " "))
	column := min(max(at.Column-1, 0), len(runes))
	start := max(0, min(column-excerptWidth/2, len(runes)-excerptWidth))
	end := min(len(runes), start+excerptWidth)
	before, after := Printable(string(runes[start:column])), Printable(string(runes[column:end]))
	if start > 0 {
		before = "…" + before
	}
	if end < len(runes) {
		after += "…"
	}
	return before + after, Cells(before)
}

// Printable replaces control characters, and bytes that are not UTF-8, by escapes, so that a
// user's text cannot drive the terminal.
func Printable(text string) string {
	if !strings.ContainsFunc(text, drivesTerminal) && utf8.ValidString(text) {
		return text
	}
	var b strings.Builder
	for i, r := range text {
		switch {
		case drivesTerminal(r):
			b.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], string(r)):
			fmt.Fprintf(&b, `\x%02x`, text[i])
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// PrintableLines is Printable, but keeps line feeds and tabs.
func PrintableLines(text string) string {
	var b strings.Builder
	for {
		i := strings.IndexAny(text, "\n\t")
		if i < 0 {
			return b.String() + Printable(text)
		}
		b.WriteString(Printable(text[:i]))
		b.WriteByte(text[i])
		text = text[i+1:]
	}
}

func drivesTerminal(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.Is(unicode.Bidi_Control, r)
}

// Cells returns the width of printable text in a terminal.
func Cells(text string) int {
	cells := 0
	for _, r := range text {
		if r <= unicode.MaxASCII {
			cells++
			continue
		}
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			cells += 2
		default:
			cells++
		}
	}
	return cells
}
