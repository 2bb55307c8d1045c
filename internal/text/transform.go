package text

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"example.org/tql/internal/diag"
)

const byteOrderMark = 0xfeff

// A normalizer checks UTF-8, drops a leading byte-order mark, and turns CRLF and CR into \n.
type normalizer struct {
	name     string
	settings Settings
	// lines and columns count what has been passed on: whole lines, and characters since.
	lines, columns int
	afterCR        bool
}

func (n *normalizer) Reset() { *n = normalizer{name: n.name, settings: n.settings} }

func (n *normalizer) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		c, size := src[read], 1
		switch {
		case c == '\n' && n.afterCR:
		case c == '\n' || c == '\r':
			dst[written] = '\n'
			written++
			n.lines, n.columns = n.lines+1, 0
		case c == 0:
			return written, read, badEncoding(n.place(), "this is not UTF-8 text: it has a NUL byte, as binary files and UTF-32 do")
		case c < utf8.RuneSelf:
			dst[written] = c
			written++
			n.columns++
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		default:
			var r rune
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				return written, read, n.settings.notUTF8(n.place())
			}
			if r != byteOrderMark || n.lines+n.columns > 0 {
				written += copy(dst[written:], src[read:read+size])
				n.columns++
			}
		}
		n.afterCR = c == '\r'
		read += size
	}
	return written, read, nil
}

func (n *normalizer) place() diag.Place {
	return diag.Place{File: n.name, Line: n.lines + 1, Column: n.columns + 1}
}

func badEncoding(at diag.Place, message string) diag.Diagnostic {
	return diag.Errorf(at, "bad-encoding", "%s", message).
		WithHelp("save the file as UTF-8 text (\"CSV UTF-8\" in a spreadsheet), or convert it: iconv -f ITS-ENCODING -t UTF-8")
}

// A utf16Decoder turns UTF-16 into UTF-8. Where x/text's decoder would hide damage behind U+FFFD,
// this one writes a byte that is not UTF-8, which the normalizer then reports with its line.
type utf16Decoder struct {
	transform.NopResetter
	order binary.ByteOrder
}

func (d utf16Decoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := d.decode(src[read:])
		if size == 0 && !atEOF {
			return written, read, transform.ErrShortSrc
		}
		if size == 0 || utf16.IsSurrogate(r) {
			dst[written] = 0xff
			return written + 1, len(src), nil
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// decode returns the first character of src, which is a surrogate if that lacks its partner.
// The size is 0 if src is too short to tell.
func (d utf16Decoder) decode(src []byte) (r rune, size int) {
	if len(src) < 2 {
		return 0, 0
	}
	if r = rune(d.order.Uint16(src)); !utf16.IsSurrogate(r) {
		return r, 2
	}
	if len(src) < 4 {
		return 0, 0
	}
	if pair := utf16.DecodeRune(r, rune(d.order.Uint16(src[2:]))); pair != utf8.RuneError {
		return pair, 4
	}
	return r, 2
}
