package trdf

import (
	"fmt"
	"io"
	"os"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
)

// A source is a file that can be read more than once.
type source struct {
	path  string
	input text.Settings
	// spool holds the text of standard input or of a pipe.
	spool *os.File
}

func openSource(path string, input text.Settings) (*source, error) {
	if info, err := os.Stat(path); path != text.Stdin && (err != nil || info.Mode().IsRegular()) {
		return &source{path: path, input: input}, nil // If it cannot be opened, reading says why.
	}
	file, err := input.OpenVerbatim(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	spool, err := os.CreateTemp("", "tql-input-")
	if err != nil {
		return nil, fmt.Errorf("keeping a copy of %s: %w", path, err)
	}
	// Where an open file can be removed, not even a kill leaves it behind.
	_ = os.Remove(spool.Name())
	s := &source{path: path, spool: spool}
	if _, err := io.Copy(spool, file); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *source) close() {
	if s.spool != nil {
		_ = s.spool.Close()
		_ = os.Remove(s.spool.Name())
	}
}

// open returns the text from its start.
func (s *source) open() (io.ReadCloser, error) {
	if s.spool == nil {
		return s.input.OpenVerbatim(s.path)
	}
	_, err := s.spool.Seek(0, io.SeekStart)
	return io.NopCloser(s.spool), err
}

// parse is parse.Read with the statements numbered from 0. Each pass gives the same numbers and
// the same blank nodes.
func (s *source) parse(options parse.Options, visit func(int, parse.Statement) error) (rdf.Prefixes, error) {
	file, err := s.open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	index := -1
	return parse.Read(file, options, func(statement parse.Statement) error {
		index++
		return visit(index, statement)
	})
}

// locate gives diagnostics, which are in the order of their lines, their file and the text of the line.
func (s *source) locate(found diag.List) {
	for i := range found {
		found[i].At.File = s.path
	}
	if len(found) == 0 {
		return
	}
	file, err := s.open()
	if err != nil {
		return // They are still right with no text.
	}
	defer func() { _ = file.Close() }()
	decoded, err := text.Decode(s.path, file)
	if err != nil {
		return
	}
	for lines := text.NewLines(s.path, decoded); len(found) > 0 && lines.Next(); {
		for ; len(found) > 0 && found[0].At.Line == lines.Line.Line; found = found[1:] {
			found[0].At.Text = lines.Line.Text
		}
	}
}
