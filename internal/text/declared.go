package text

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/transform"

	"example.org/tql/internal/diag"
)

var declaredEncoding = regexp.MustCompile(`^<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"'>]*)["']`)

// decodeDeclared turns r into UTF-8 from the encoding that its XML declaration names, if any.
func decodeDeclared(name string, r io.Reader) (io.Reader, error) {
	const longestDeclaration = 1024
	head, err := io.ReadAll(io.LimitReader(r, longestDeclaration))
	if err != nil {
		return nil, err
	}
	r = io.MultiReader(bytes.NewReader(head), r)
	match := declaredEncoding.FindSubmatch(head)
	if match == nil {
		return r, nil
	}
	label := string(match[1])
	if isUnicode(label) {
		// A declaration that reads as ASCII is not in UTF-16, whatever it says: it has outlived a conversion.
		return r, nil
	}
	charset, _ := ianaindex.IANA.Encoding(label) // It is nil both for an unknown name and for one with no decoder.
	if charset == nil {
		if charset, err = htmlindex.Get(label); err != nil {
			declaration, _, _ := strings.Cut(string(match[0]), "\n")
			return nil, badEncoding(diag.Place{File: name, Line: 1, Column: 1, Text: declaration}, fmt.Sprintf("the encoding %.40q is not known", label)).
				WithHelp(`convert the file to UTF-8, and declare encoding="UTF-8"`)
		}
	}
	return fromCodePage(r, charset), nil
}

// A damageMarker spoils each U+FFFD, which is how x/text's decoders hide bytes that their encoding
// lacks, so that the check of UTF-8 reports it with its line.
type damageMarker struct{ transform.NopResetter }

func (damageMarker) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		r, size := utf8.DecodeRune(src[read:])
		switch {
		case !atEOF && !utf8.FullRune(src[read:]):
			return read, read, transform.ErrShortSrc
		case read+size > len(dst):
			return read, read, transform.ErrShortDst
		}
		copy(dst[read:], src[read:read+size])
		if r == utf8.RuneError {
			dst[read] = 0xff
		}
		read += size
	}
	return read, read, nil
}
