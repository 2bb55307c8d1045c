package text_test

import (
	"encoding/binary"
	"os"
	"strings"
	"testing"

	"example.org/tql/internal/text"
)

func TestCodePages(t *testing.T) {
	ascii := strings.Repeat("a", 70_000)
	for name, c := range map[string]struct{ encoding, input, want, problem string }{
		"Windows":          {"windows-1252", "Zo\xeb \x80\r\n", "Zoë €\n", ""},
		"Latin-1":          {"LATIN1", "\x93a\x94", "“a”", ""},
		"last byte":        {"cp1252", "caf\xe9", "café", ""},
		"DOS":              {"cp850", "\x82", "é", ""},
		"Japanese":         {"shift_jis", "\x93\x8c\x8b\x9e\x95\x5c", "東京表", ""},
		"late":             {"cp1252", ascii + "\xe9.", ascii + "é.", ""},
		"by chance UTF-8":  {"cp1252", "\x84Gr\xfc\xdf\x93", "„Grüß“", ""},
		"gzip":             {"cp1252", gzipped("\xe9."), "é.", ""},
		"UTF-8":            {"cp1252", "Zoë", "Zoë", ""},
		"UTF-16":           {"cp1252", inUTF16(binary.LittleEndian, "Zoë"), "Zoë", ""},
		"declared":         {"cp1252", `<?xml version="1.0" encoding="koi8-r"?>` + "\xc1", `<?xml version="1.0" encoding="koi8-r"?>а`, ""},
		"marked":           {"cp1252", "\ufeff\xe9\xe9.", "", "f:1:1 bad-encoding"},
		"mixed":            {"cp1252", "é\n\xe9.", "é\n", "f:2:1 bad-encoding"},
		"mixed, far apart": {"cp1252", "é" + ascii + "\n\xe9\xe9.", "é" + ascii + "\n", "f:2:1 bad-encoding"},
		"not in the page":  {"cp1252", "\xe9\x81\xe9.", "é", "f:1:2 bad-encoding"},
		"unknown":          {"klingon", "a", "", " usage"},
		"not ASCII":        {"ibm037", "a", "", " usage"},
		"stateful":         {"iso-2022-jp", "a", "", " usage"},
	} {
		got, err := text.Settings{Encoding: c.encoding}.DecodeString("f", c.input)
		if got != c.want || describe(err) != c.problem {
			t.Errorf("%s: got %.40q and %q, want %.40q and %q", name, got, describe(err), c.want, c.problem)
		}
	}
}

func TestSniff(t *testing.T) {
	t.Chdir(t.TempDir())
	for content, want := range map[string]text.Kind{
		"":                                  text.Unknown,
		"A a":                               text.Unknown,
		"# a, b, c\nA(a, 3)":                text.ABox,
		"prefix e: <e:>\n<e:A>(e:a, 3..).":  text.ABox,
		"\ufeffsubject;predicate;at\r\n":    text.Table,
		"Staff (2020)\n\ns\tp\tat\n":        text.Table,
		"prefix e: <e:>\ne:a e:p (1), 2 .":  text.Turtle,
		`<e:a> <e:p> "x <e:g>" [1, 2] .`:    text.Turtle,
		`<e:a> <e:p> "x"@en <e:g> .`:        text.NQuads,
		`<e:a> <e:p> "x" "1"^^<e:t> +inf .`: text.Quintuples,
		`<e:a> <e:p> "x"; a "y" .`:          text.Turtle,
		"<rdf:RDF\n":                        text.XML,
	} {
		if err := os.WriteFile("f", []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, _, err := (text.Settings{}).Sniff("f"); got != want || err != nil {
			t.Errorf("%q: got %v and %v, want %v", content, got, err, want)
		}
	}
}
