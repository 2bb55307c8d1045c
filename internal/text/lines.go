package text

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"example.org/tql/internal/diag"
)

// Lines reads decoded text a line at a time, and composes its accents.
type Lines struct {
	in *bufio.Reader
	// Line is the current line, with no column.
	Line diag.Place
	// Problem is why Next stopped before the end of the text, or nil.
	Problem *diag.Diagnostic
}

// NewLines returns the lines of what Open or Decode streams. Places have name as their file.
func NewLines(name string, decoded io.Reader) *Lines {
	return &Lines{in: bufio.NewReader(decoded), Line: diag.Place{File: name}}
}

// Next moves to the next line, and reports whether there is one.
func (l *Lines) Next() bool {
	if l.Problem != nil {
		return false
	}
	line, err := l.read()
	if err != nil && !errors.Is(err, io.EOF) {
		l.Problem = new(AsDiagnostic(l.Line.File, err))
		if l.Problem.At.Line > 0 && l.Problem.Severity != diag.Limit {
			l.Problem.At.Text = line + string(utf8.RuneError)
		}
		return false
	}
	if line == "" {
		return false
	}
	l.Line.Line++
	l.Line.Text = Compose(strings.TrimSuffix(line, "\n"))
	return true
}

// read is ReadString, within the limit on a line.
func (l *Lines) read() (string, error) {
	var pieces []string
	for size := 0; size <= MaxPiece; {
		piece, err := l.in.ReadSlice('\n')
		if !errors.Is(err, bufio.ErrBufferFull) {
			if pieces == nil {
				return string(piece), err
			}
			return strings.Join(append(pieces, string(piece)), ""), err
		}
		pieces, size = append(pieces, string(piece)), size+len(piece)
	}
	return "", TooLong(diag.Place{File: l.Line.File, Line: l.Line.Line + 1}, "line")
}

// UnixLines returns text that has not come through Decode with \n for each CRLF and CR.
func UnixLines(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// PlaceIn returns the place of a byte offset in a line.
func PlaceIn(line diag.Place, offset int) diag.Place {
	line.Column = utf8.RuneCountInString(line.Text[:offset]) + 1
	return line
}

// AsDiagnostic returns the diagnostic in an error from reading a file, or makes one of it.
func AsDiagnostic(name string, err error) diag.Diagnostic {
	if problem, ok := errors.AsType[diag.Diagnostic](err); ok {
		return problem
	}
	return diag.Errorf(diag.Place{File: name}, codeUnreadable, "%v", err)
}
