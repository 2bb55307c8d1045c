package text_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
)

func inUTF16(order binary.AppendByteOrder, s string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, s)
	_ = w.Close()
	return b.String()
}

// An outcome is the text that was delivered, and the place and code of the error that ended it.
type outcome struct{ Text, Problem string }

func describe(err error) string {
	if problem, ok := errors.AsType[diag.Diagnostic](err); ok {
		return problem.At.String() + " " + string(problem.Code)
	}
	if err != nil {
		return "not a diagnostic: " + err.Error()
	}
	return ""
}

func decode(r io.Reader) outcome {
	decoded, err := text.Decode("f", r)
	if err != nil {
		return outcome{"", describe(err)}
	}
	all, err := io.ReadAll(decoded)
	return outcome{string(all), describe(err)}
}

func TestDecode(t *testing.T) {
	const clean = "Zoë 😀\n\n東京\n"
	windows := "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n")
	packed := gzipped(clean)
	for name, c := range map[string]struct {
		input string
		want  outcome
	}{
		"empty":             {"", outcome{}},
		"one byte":          {"a", outcome{Text: "a"}},
		"UTF-8":             {clean, outcome{Text: clean}},
		"mark and CRLF":     {windows, outcome{Text: clean}},
		"CR":                {"a\r\rb\r", outcome{Text: "a\n\nb\n"}},
		"inner mark":        {"a\ufeff\ufffd", outcome{Text: "a\ufeff\ufffd"}},
		"UTF-16LE":          {inUTF16(binary.LittleEndian, windows), outcome{Text: clean}},
		"UTF-16BE":          {inUTF16(binary.BigEndian, windows), outcome{Text: clean}},
		"UTF-16, no mark":   {inUTF16(binary.LittleEndian, clean), outcome{Text: clean}},
		"gzip of UTF-16":    {gzipped(inUTF16(binary.BigEndian, windows)), outcome{Text: clean}},
		"many buffers":      {strings.Repeat("é\r\n", 50_000), outcome{Text: strings.Repeat("é\n", 50_000)}},
		"Latin-1":           {"a\r\nZo\xeb\n", outcome{"a\nZo", "f:2:3 bad-encoding"}},
		"half a character":  {"é\xc3", outcome{"é", "f:1:2 bad-encoding"}},
		"binary":            {"ELF\x00", outcome{"ELF", "f:1:4 bad-encoding"}},
		"SQLite":            {"SQLite format 3\x00", outcome{"", "f not-text"}},
		"gzip of a PDF":     {gzipped("%PDF-1.7"), outcome{"", "f not-text"}},
		"UTF-32":            {"\xff\xfe\x00\x00a\x00\x00\x00", outcome{"", "f:1:1 bad-encoding"}},
		"lone surrogate":    {"\xff\xfe\n\x00\x00\xd8a\x00", outcome{"\n", "f:2:1 bad-encoding"}},
		"odd UTF-16":        {"\xff\xfea\x00b", outcome{"a", "f:1:2 bad-encoding"}},
		"gzip cut short":    {packed[:len(packed)-4], outcome{clean, "f unreadable-file"}},
		"gzip with no head": {"\x1f\x8b", outcome{"", "f unreadable-file"}},
	} {
		t.Run(name, func(t *testing.T) {
			for _, r := range []io.Reader{strings.NewReader(c.input), iotest.OneByteReader(strings.NewReader(c.input))} {
				if diff := cmp.Diff(c.want, decode(r)); diff != "" {
					t.Errorf("(-want +got):\n%s", diff)
				}
			}
		})
	}
}

func TestReadFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("a.gz", []byte(gzipped("a\r\n")), 0o600), os.Mkdir("folder", 0o700)); err != nil {
		t.Fatal(err)
	}
	stdin, err := os.Open("a.gz")
	if err != nil {
		t.Fatal(err)
	}
	defer func(real *os.File) { os.Stdin, _ = real, stdin.Close() }(os.Stdin)
	os.Stdin = stdin

	want := map[string]outcome{
		"a.gz":    {Text: "a\n"},
		"-":       {Text: "a\n"},
		"missing": {Problem: "missing unreadable-file"},
		"folder":  {Problem: "folder unreadable-file"},
	}
	got := map[string]outcome{}
	for path := range want {
		content, err := text.Settings{}.ReadFile(path)
		got[path] = outcome{content, describe(err)}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestExtension(t *testing.T) {
	for path, want := range map[string]string{"a.csv": ".csv", "A.CSV.GZ": ".csv", "a.gz": "", "-": "", filepath.Join("a.b", "c"): ""} {
		if got := text.Extension(path); got != want {
			t.Errorf("Extension(%q) = %q, want %q", path, got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\ufeffé", "\xff\xfea\x00=\xd8\x00\xde", gzipped("a")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		got := decode(strings.NewReader(input))
		if !utf8.ValidString(got.Text) || strings.ContainsAny(got.Text, "\r\x00") || strings.HasPrefix(got.Problem, "not a") {
			t.Errorf("got %q", got)
		}
	})
}
