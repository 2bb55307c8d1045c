// Package window gives a lexer of bulk data a view of a stream. The lexer looks as far ahead of a
// cursor as one token needs, and then skips it; memory grows only with the longest token.
package window

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
)

const (
	// End is what lies past the last byte of the text, or of what could be read of it.
	End = -1
	// chunk is the room made for a read, and how much text is kept behind the cursor for messages.
	chunk = 64 << 10
)

// A Window is a cursor in UTF-8 text. The indexes that its methods take count bytes from the cursor.
type Window struct {
	name   string
	r      io.Reader
	buffer []byte
	cursor int
	// dropped counts the bytes before the buffer.
	dropped int64
	counted text.Counter
	// stop is why r has no more to give. It is the failure only once the lexer has looked that far.
	stop, failure error
}

// New returns a window at the start of r. Places have name as their file.
func New(name string, r io.Reader) *Window { return &Window{name: name, r: r} }

// Over returns a window on all of a text.
func Over(text string) *Window { return &Window{buffer: []byte(text), stop: io.EOF} }

// Err returns why the lexer has met End before the end of the text, or nil if it has not.
// Such an error explains, and so replaces, whatever the lexer made of that End.
func (w *Window) Err() error { return w.failure }

// Peek returns the byte at an index, or End.
func (w *Window) Peek(i int) int {
	if i += w.cursor; i < len(w.buffer) {
		return int(w.buffer[i])
	}
	return w.peekFar(i - w.cursor)
}

func (w *Window) peekFar(i int) int {
	for w.cursor+i >= len(w.buffer) {
		if !w.extend() {
			return End
		}
	}
	return int(w.buffer[w.cursor+i])
}

// Rune returns the character at an index and its size, or End and 0.
func (w *Window) Rune(i int) (r rune, size int) {
	switch c := w.Peek(i); {
	case c == End:
		return End, 0
	case c < utf8.RuneSelf:
		return rune(c), 1
	}
	for !utf8.FullRune(w.buffer[w.cursor+i:]) && w.extend() {
	}
	return utf8.DecodeRune(w.buffer[w.cursor+i:])
}

// Has reports whether a text stands at an index.
func (w *Window) Has(i int, text string) bool {
	for k := range len(text) {
		if w.Peek(i+k) != int(text[k]) {
			return false
		}
	}
	return true
}

// Accept skips a text if it stands at the cursor, and reports whether it did.
func (w *Window) Accept(text string) bool {
	found := w.Has(0, text)
	if found {
		w.Skip(len(text))
	}
	return found
}

// Span returns the first index, from i on, that does not hold a byte of a set.
func (w *Window) Span(i int, set *Set) int {
	for w.Peek(i) != End {
		for k, c := range w.buffer[w.cursor+i:] {
			if !set[c] {
				return i + k
			}
		}
		i = len(w.buffer) - w.cursor
	}
	return i
}

// Bytes returns text that has been looked at. It is valid until the next look ahead.
func (w *Window) Bytes(from, to int) []byte { return w.buffer[w.cursor+from : w.cursor+to] }

// Skip moves the cursor over whole characters that have been looked at.
func (w *Window) Skip(n int) { w.cursor += n }

// Offset returns the number of bytes before the cursor.
func (w *Window) Offset() int64 { return w.dropped + int64(w.cursor) }

// A Position is where the cursor was. Line and Column count from 1, Column in characters.
type Position struct {
	Line, Column int
	lineStart    int64
}

// Position returns where the cursor is.
func (w *Window) Position() Position {
	w.counted.Add(w.buffer[w.counted.Bytes-w.dropped : w.cursor])
	return Position{Line: w.counted.Lines + 1, Column: w.counted.Columns + 1, lineStart: w.counted.LineStart}
}

// Place returns a position with its file and the text of its line. There is no text if the line
// starts more than 64 KiB before the cursor and has been dropped.
func (w *Window) Place(at Position) diag.Place {
	place := diag.Place{File: w.name, Line: at.Line, Column: at.Column}
	start := int(at.lineStart - w.dropped)
	if start < 0 {
		return place
	}
	end := bytes.IndexAny(w.buffer[start:], "\r\n")
	for end < 0 && w.stop == nil && len(w.buffer)-w.cursor < chunk {
		searched := len(w.buffer)
		w.read()
		if end = bytes.IndexAny(w.buffer[searched:], "\r\n"); end >= 0 {
			end += searched - start
		}
	}
	if end < 0 {
		end = len(w.buffer) - start
	}
	place.Text = string(w.buffer[start : start+end])
	return place
}

// extend tries to add to the buffer, and reports whether there was anything left to try.
func (w *Window) extend() bool {
	if w.stop == nil && len(w.buffer)-w.cursor > text.MaxPiece {
		w.stop = text.TooLong(w.Place(w.Position()), "token")
	}
	if w.stop != nil {
		if w.failure == nil && !errors.Is(w.stop, io.EOF) {
			w.failure = w.withLine(w.stop)
		}
		return false
	}
	if w.cursor > 3*chunk {
		w.Position() // What is dropped must have been counted.
		drop := w.cursor - chunk
		w.buffer = w.buffer[:copy(w.buffer, w.buffer[drop:])]
		w.cursor, w.dropped = chunk, w.dropped+int64(drop)
	}
	w.read()
	return true
}

func (w *Window) read() {
	if len(w.buffer) == cap(w.buffer) {
		w.buffer = slices.Grow(w.buffer, max(len(w.buffer), 1024))
	}
	n, err := w.r.Read(w.buffer[len(w.buffer):cap(w.buffer)])
	w.buffer, w.stop = w.buffer[:len(w.buffer)+n], err
}

// withLine gives a decoder's complaint, which is about what follows the buffer, the text of its line.
func (w *Window) withLine(err error) error {
	problem, ok := errors.AsType[diag.Diagnostic](err)
	start := bytes.LastIndexAny(w.buffer, "\r\n") + 1
	if !ok || problem.At.Line == 0 || problem.Severity == diag.Limit || start == 0 && w.dropped > 0 {
		return err
	}
	problem.At.Text = string(w.buffer[start:]) + string(utf8.RuneError)
	return problem
}
