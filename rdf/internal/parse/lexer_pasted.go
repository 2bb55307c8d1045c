package parse

import (
	"unicode/utf8"

	"example.org/tql/internal/text/typing"
	"example.org/tql/internal/text/window"
)

// pastedRune returns the character at the cursor if it may be a word processor's, and otherwise a size of 0.
func (l *lexer) pastedRune() (r rune, size int) {
	if l.in.Peek(0) < utf8.RuneSelf || !l.pasted {
		return 0, 0
	}
	return l.in.Rune(0)
}

// skipPastedSpace passes over a no-break or an invisible space, and reports whether there was one.
func (l *lexer) skipPastedSpace() bool {
	r, size := l.pastedRune()
	found := size > 0 && (typing.IsSpace(r) || typing.IsInvisible(r))
	if found {
		l.in.Skip(size)
	}
	return found
}

// scanCurly reads a string in curly quotes that has no escape or straight quote, and reports whether there was one.
func (l *lexer) scanCurly() bool {
	r, start := l.pastedRune()
	if !typing.IsDoubleQuote(r) {
		return false
	}
	for end := start; ; {
		r, size := l.in.Rune(end)
		switch {
		case r == window.End || r == '"' || r == '\\' || r == '\n' || r == '\r':
			return false
		case typing.IsDoubleQuote(r):
			l.take(stringToken, start, end, end+size)
			return true
		}
		end += size
	}
}

// scanDashedTime reads a time that starts with a dash for a minus sign, and reports whether there was one.
func (l *lexer) scanDashedTime() bool {
	r, start := l.pastedRune()
	if !typing.IsMinus(r) {
		return false
	}
	end := l.in.Span(start, timeText)
	for end > start && l.in.Peek(end-1) == '.' {
		end--
	}
	if end == start {
		return false
	}
	l.scratch = append(append(l.scratch[:0], '-'), l.in.Bytes(start, end)...)
	l.kind, l.text = timeToken, l.scratch
	l.in.Skip(end)
	return true
}
