package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/lazy"
)

const (
	unpackHelp = "unpack it first; of compressed files, only gzip is read as it is"
	exportHelp = "save or export its content as plain text"
)

// signatures are the first bytes of the files that are most often given in the place of text.
var signatures = []struct{ start, kind, help string }{
	{"SQLite format 3\x00", "a SQLite database", "give a database with --db and its mapping with -m, or a store with --store"},
	{"PK\x03\x04", "a zip archive or an office document", "unpack it, or save its content as plain text or CSV"},
	{"\xd0\xcf\x11\xe0", "an old Excel or Word document", "save its content as plain text or CSV"},
	{"%PDF-", "a PDF document", exportHelp},
	{`{\rtf`, "a rich text document", exportHelp},
	{"PAR1\x15", "a Parquet file", "read it through a duckdb: database and a mapping, or export it as CSV"},
	{"BZh91AY&SY", "compressed with bzip2", unpackHelp},
	{"\xfd7zXZ\x00", "compressed with xz", unpackHelp},
	{"\x28\xb5\x2f\xfd", "compressed with zstd", unpackHelp},
	{"7z\xbc\xaf", "a 7-Zip archive", unpackHelp},
}

// refuseBinary returns an error if head is the start of a known kind of file that is not text.
func refuseBinary(name string, head []byte) error {
	for _, s := range signatures {
		if bytes.HasPrefix(head, []byte(s.start)) {
			return diag.Errorf(diag.Place{File: name}, "not-text", "this file is %s, not plain text", s.kind).WithHelp("%s", s.help)
		}
	}
	return nil
}

// A Kind is a family of formats of data.
type Kind int

// The kinds. Turtle stands for all that a reader of TriG with periods takes.
const (
	Unknown Kind = iota
	ABox
	Table
	Turtle
	NQuads
	Quintuples
	XML
)

// Nameless reports whether a path cannot show a format: it is standard input, or a pipe with no extension.
func Nameless(path string) bool { return path == Stdin || Extension(path) == "" && isStream(path) }

func isStream(path string) bool {
	info, err := os.Stat(path)
	return path == Stdin || err == nil && !info.Mode().IsRegular()
}

// IsRDF reports whether k is a syntax of RDF.
func (k Kind) IsRDF() bool { return k >= Turtle }

// A sniffed is a stream whose start has been looked at.
type sniffed struct {
	io.ReadCloser
	kind Kind
}

// Sniff tells the kind of data in a file from its start. A stream cannot be opened twice, so the file
// must then be opened with the settings that Sniff returns.
func (s Settings) Sniff(path string) (Kind, Settings, error) {
	if s.sniffed != nil {
		return s.sniffed.kind, s, nil
	}
	file, err := s.open(path)
	if err != nil {
		return Unknown, s, err
	}
	buffered := bufio.NewReaderSize(file, bufferSize)
	head, err := buffered.Peek(bufferSize)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	kind := kindOf(string(head))
	if err != nil || !isStream(path) {
		_ = file.Close()
		return kind, s, err
	}
	s.sniffed = &sniffed{readCloser{buffered, file}, kind}
	return kind, s, nil
}

const (
	node    = `(?:<[^<>\s]*>|_:\S+)`
	literal = `"(?:[^"\\]|\\.)*"[^\s,;]*`
	triple  = `(?m)^` + node + `\s+<[^<>\s]*>\s+(?:` + node + `|` + literal + `)`
)

var (
	xmlStart    = lazy.Regexp(`^<(?:[?!]|[\w.:-]+(?:\s|$))`)
	factStart   = lazy.Regexp(`^(?:<[^<>\s]*>|[^\s(),;"<\[]+)\s*\(.*,.*\)\s*\.?\s*(?:#|$)`)
	turtleStart = lazy.Regexp(`^(?:[<\[({:?@]|(?:PREFIX|BASE|GRAPH|VERSION)\s|[\pL_][\pL\d_.-]*:\S)`)
	quad        = lazy.Regexp(triple + `[ \t]+` + node + `\s*\.\s*$`)
	quintuple   = lazy.Regexp(triple + `(?:[ \t]+(?:` + literal + `|[\w+-][\w+:.-]*)){2}\s*\.\s*$`)
	row         = lazy.Regexp(`(?m)^[^#(\n][^(\n]*[,;\t|][^(\n]*[,;\t|]`)
)

func kindOf(head string) Kind {
	head = strings.ReplaceAll(strings.TrimPrefix(head, "\ufeff"), "\r", "\n")
	for line := range strings.Lines(head) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#' || strings.HasPrefix(line, "prefix "): // An .abox and Turtle have these alike.
		case factStart().MatchString(line):
			return ABox
		case xmlStart().MatchString(line):
			return XML
		case turtleStart().MatchString(line) && quad().MatchString(head):
			return NQuads
		case turtleStart().MatchString(line) && quintuple().MatchString(head):
			return Quintuples
		case turtleStart().MatchString(line):
			return Turtle
		case row().MatchString(head):
			return Table
		default:
			return Unknown
		}
	}
	return Unknown
}
