package text

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/transform"

	"example.org/tql/internal/diag"
)

// Check returns an error if the Encoding is not one that can be read.
func (s Settings) Check() error {
	_, err := s.codePage()
	return err
}

// codePage is nil if the Encoding is empty, or one that files show by themselves.
func (s Settings) codePage() (encoding.Encoding, error) {
	if s.Encoding == "" || isUnicode(s.Encoding) {
		return nil, nil
	}
	// The web's names come first: a file that is said to be Latin-1 often has Windows' quotes and euro sign.
	page, err := htmlindex.Get(s.Encoding)
	if err != nil {
		page, _ = ianaindex.IANA.Encoding(s.Encoding) // It is nil both for an unknown name and for one with no decoder.
	}
	if page == nil || !extendsASCII(page) {
		return nil, diag.Errorf(diag.Place{}, "usage", "--encoding: %.40q is not a code page that tql reads", s.Encoding).
			WithHelp("give one such as windows-1252, windows-1251, iso-8859-15, macintosh, cp850, shift_jis or gbk")
	}
	return page, nil
}

func isUnicode(label string) bool {
	return slices.Contains([]string{"utf8", "ascii", "usascii", "utf16", "utf16le", "utf16be"}, strings.ReplaceAll(strings.ToLower(label), "-", ""))
}

func extendsASCII(page encoding.Encoding) bool {
	const sample = "\x1b$B azAZ09\\~\r\n"
	decoded, err := page.NewDecoder().String(sample)
	return err == nil && decoded == sample
}

// A fallback reads text as UTF-8 or else in a code page. ASCII is the same in both, so it chooses
// at the first other byte, by what follows that, and keeps to its choice.
type fallback struct {
	in     *bufio.Reader
	page   encoding.Encoding
	chosen io.Reader
}

func (f *fallback) Read(p []byte) (int, error) {
	if f.chosen != nil {
		return f.chosen.Read(p)
	}
	if _, err := f.in.Peek(1); err != nil {
		return 0, err
	}
	ready, _ := f.in.Peek(min(len(p), f.in.Buffered())) // It is buffered.
	if ascii := slices.IndexFunc(ready, func(c byte) bool { return c >= utf8.RuneSelf }); ascii > 0 {
		return f.in.Read(p[:ascii])
	} else if ascii < 0 {
		return f.in.Read(p[:len(ready)])
	}
	ahead, err := f.in.Peek(f.in.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	if f.chosen = f.in; !mostlyUTF8(ahead) {
		f.chosen = fromCodePage(f.in, f.page)
	}
	return f.chosen.Read(p)
}

// mostlyUTF8 holds of UTF-8 with a few bad bytes too. Those must be an error: in a code page, every
// other accent of the file would turn into two wrong letters.
func mostlyUTF8(text []byte) bool {
	lead := 0
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if size > 1 {
			lead++
		} else if r == utf8.RuneError && (utf8.FullRune(text) || lead == 0) {
			lead--
		}
		text = text[size:]
	}
	return lead >= 0
}

func fromCodePage(r io.Reader, page encoding.Encoding) io.Reader {
	return transform.NewReader(r, transform.Chain(page.NewDecoder(), damageMarker{}))
}

// notUTF8 returns the error for a byte that is not UTF-8, or that the file's other encoding lacks.
func (s Settings) notUTF8(at diag.Place) diag.Diagnostic {
	if s.Encoding == "" {
		return badEncoding(at, "this character is not valid UTF-8").
			WithHelp("name the file's code page, as in --encoding windows-1252, or save it as UTF-8 (\"CSV UTF-8\" in a spreadsheet)")
	}
	return badEncoding(at, "this character is not in the encoding of the rest of the file").
		WithHelp("the file mixes encodings, is damaged, or is not in %.40s as --encoding says; correct it, and save it as UTF-8", s.Encoding)
}
