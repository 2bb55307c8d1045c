// Package text is the one way in for users' files. However a file was saved, its reader gets
// valid UTF-8, with \n line ends unless it asks for the text verbatim, or a diag.Diagnostic that
// names the file.
package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/transform"

	"example.org/tql/internal/diag"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

const bufferSize = 64 << 10

type readCloser struct {
	io.Reader
	io.Closer
}

// Open returns the text of a file as Decode streams it, or else from the Encoding if it is not UTF-8.
// Closing leaves standard input open.
func (s Settings) Open(path string) (io.ReadCloser, error) {
	file, err := s.open(path)
	if err != nil {
		return nil, err
	}
	return readCloser{transform.NewReader(file, &normalizer{name: path, settings: s}), file}, nil
}

// OpenVerbatim is Open for languages whose strings may hold any character: CR and NUL stay as they are.
func (s Settings) OpenVerbatim(path string) (io.ReadCloser, error) {
	file, err := s.open(path)
	if err != nil {
		return nil, err
	}
	return readCloser{transform.NewReader(file, &checker{name: path, settings: s}), file}, nil
}

// open returns a file as transcode streams it.
func (s Settings) open(path string) (io.ReadCloser, error) {
	if s.sniffed != nil {
		return s.sniffed, nil
	}
	file := io.NopCloser(os.Stdin)
	if path != Stdin {
		opened, err := os.Open(path)
		if err != nil {
			return nil, unreadable(path, err)
		}
		file = opened
		if info, err := opened.Stat(); err == nil && info.IsDir() {
			_ = file.Close()
			return nil, diag.Errorf(diag.Place{File: path}, codeUnreadable, "this is a directory, not a file").
				WithHelp("name a file in it")
		}
	}
	decoded, err := s.transcode(path, file)
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return readCloser{decoded, file}, nil
}

// ReadFile returns all that Open streams.
func (s Settings) ReadFile(path string) (string, error) {
	file, err := s.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	return readWhole(path, file)
}

// Decode streams r as UTF-8 with \n line ends and no byte-order mark. It tells gzip and UTF-16 by
// their first bytes, and follows the encoding in an XML declaration. It never guesses a code page:
// reading fails at the first byte that is not UTF-8, once the text before it has been delivered.
// Errors call the input name.
func Decode(name string, r io.Reader) (io.Reader, error) {
	r, err := Settings{}.transcode(name, r)
	if err != nil {
		return nil, err
	}
	return transform.NewReader(r, &normalizer{name: name}), nil
}

// DecodeString is ReadFile for a file's bytes.
func (s Settings) DecodeString(name, content string) (string, error) {
	r, err := s.transcode(name, strings.NewReader(content))
	if err != nil {
		return "", err
	}
	decoded, err := io.ReadAll(transform.NewReader(r, &normalizer{name: name, settings: s}))
	return string(decoded), err
}

// transcode undoes the compression and the encoding that r shows. It does not check the result.
func (s Settings) transcode(name string, r io.Reader) (io.Reader, error) {
	page, err := s.codePage()
	if err != nil {
		return nil, err
	}
	buffered, head, err := peek(r)
	if err == nil && bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		if r, err = inflate(name, buffered); err == nil {
			buffered, head, err = peek(r)
		}
	}
	if err != nil {
		return nil, unreadable(name, err)
	}
	if err := refuseBinary(name, head); err != nil {
		return nil, err
	}
	r = namedReader{name, buffered}
	if order := utf16Order(head); order != nil {
		return transform.NewReader(r, utf16Decoder{order: order}), nil
	}
	if bytes.HasPrefix(head, []byte("<?xm")) {
		// What this decodes is UTF-8 from here on, so the code page leaves it alone.
		if r, err = decodeDeclared(name, r); err != nil {
			return nil, err
		}
	}
	if page == nil || bytes.HasPrefix(head, []byte("\ufeff")) {
		return r, nil
	}
	return &fallback{in: bufio.NewReaderSize(r, bufferSize), page: page}, nil
}

// Extension returns the extension that says what a file holds: in lower case, with its dot, and
// before any .gz.
func Extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// peek returns a reader of all of r, and its first 16 bytes, or as many as it has.
func peek(r io.Reader) (all io.Reader, head []byte, err error) {
	buffered := bufio.NewReaderSize(r, bufferSize)
	head, err = buffered.Peek(16)
	if errors.Is(err, io.EOF) {
		return bytes.NewReader(head), head, nil
	}
	return buffered, head, err
}

// utf16Order returns the byte order of text that starts with head, or nil if it is not UTF-16.
// With no byte-order mark, two Latin letters give it away, since UTF-8 text has no NUL.
func utf16Order(head []byte) binary.ByteOrder {
	latin := func(unit uint16) bool { return unit > 0 && unit <= 0xff }
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(head) >= 2 && order.Uint16(head) == byteOrderMark ||
			len(head) >= 4 && latin(order.Uint16(head)) && latin(order.Uint16(head[2:])) {
			return order
		}
	}
	return nil
}

// A namedReader turns the failures of a reader into diagnostics.
type namedReader struct {
	name string
	r    io.Reader
}

func (r namedReader) Read(p []byte) (int, error) {
	n, err := r.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = unreadable(r.name, err)
	}
	return n, err
}

const codeUnreadable diag.Code = "unreadable-file"

func unreadable(name string, err error) diag.Diagnostic {
	if problem, ok := errors.AsType[diag.Diagnostic](err); ok {
		return problem
	}
	at := diag.Place{File: name}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err // The place has the path already.
	}
	problem := diag.Errorf(at, codeUnreadable, "cannot read the file: %v", err)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return diag.Errorf(at, codeUnreadable, "no such file").WithHelp("check the path; a relative one starts at the current directory")
	case errors.Is(err, fs.ErrPermission):
		return problem.WithHelp("give yourself permission to read it")
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader):
		return problem.WithHelp("it is cut short or damaged; copy or compress it again")
	}
	return problem
}
