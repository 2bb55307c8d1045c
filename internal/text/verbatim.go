package text

import (
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"example.org/tql/internal/diag"
)

// Verbatim streams r, which should be UTF-8 already, with no change but to drop a leading byte-order
// mark. Reading fails as Decode's does at the first byte that is not UTF-8.
func Verbatim(name string, r io.Reader) io.Reader {
	return transform.NewReader(r, &checker{name: name})
}

type checker struct {
	name     string
	settings Settings
	passed   Counter
	started  bool
}

func (c *checker) Reset() { *c = checker{name: c.name, settings: c.settings} }

func (c *checker) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if !c.started && utf8.FullRune(src) {
		c.started = true
		if r, size := utf8.DecodeRune(src); r == byteOrderMark {
			read = size
		}
	}
	written = copy(dst, validStart(src[read:min(len(src), read+len(dst))]))
	c.passed.Add(dst[:written])
	read += written
	switch _, size := utf8.DecodeRune(src[read:]); {
	case read == len(src):
	case !atEOF && !utf8.FullRune(src[read:]):
		err = transform.ErrShortSrc
	case size > 1 || src[read] < utf8.RuneSelf:
		err = transform.ErrShortDst
	default:
		err = c.settings.notUTF8(diag.Place{File: c.name, Line: c.passed.Lines + 1, Column: c.passed.Columns + 1})
	}
	return written, read, err
}

// validStart returns the longest start of text that is UTF-8.
func validStart(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	for end := 0; ; {
		r, size := utf8.DecodeRune(text[end:])
		if r == utf8.RuneError && size <= 1 {
			return text[:end]
		}
		end += size
	}
}

// A Counter measures UTF-8 text that comes in pieces. A line ends with LF, CRLF or CR.
type Counter struct {
	// Lines counts whole lines, and Columns the characters since.
	Lines, Columns int
	// Bytes counts all bytes, and LineStart those of the whole lines.
	Bytes, LineStart int64
	afterCR          bool
}

// Add counts a piece, which holds whole characters.
func (c *Counter) Add(piece []byte) {
	if len(piece) == 0 {
		return
	}
	last := -1
	if feeds := bytes.Count(piece, []byte("\n")); feeds > 0 {
		c.Lines += feeds
		last = bytes.LastIndexByte(piece, '\n')
	}
	if bytes.IndexByte(piece, '\r') >= 0 {
		c.Lines += bytes.Count(piece, []byte("\r")) - bytes.Count(piece, []byte("\r\n"))
		last = max(last, bytes.LastIndexByte(piece, '\r'))
	}
	if c.afterCR && piece[0] == '\n' {
		c.Lines--
	}
	if last >= 0 {
		c.Columns, c.LineStart = 0, c.Bytes+int64(last)+1
	}
	c.Columns += utf8.RuneCount(piece[last+1:])
	c.Bytes += int64(len(piece))
	c.afterCR = piece[len(piece)-1] == '\r'
}
