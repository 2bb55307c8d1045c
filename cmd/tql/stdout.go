package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"
	"unicode/utf8"

	"golang.org/x/term"

	"example.org/tql/internal/diag"
)

// errReaderGone is not worth a message: head and the like close a pipe when they have had enough.
var errReaderGone = errors.New("the reader of the output has gone")

// A checkedOutput stops the work at the first write that fails. Returning the error would not do,
// since a driver reads all the rows that are left before it closes a result.
type checkedOutput struct {
	out  io.Writer
	stop func(cause error)
}

func (o checkedOutput) Write(p []byte) (int, error) {
	n, err := o.out.Write(p)
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, syscall.EPIPE):
		err = errReaderGone
	default:
		err = fmt.Errorf("cannot write to standard output: %w; the output is incomplete", withoutPath(err))
	}
	o.stop(err)
	return n, err
}

func withoutPath(err error) error {
	if failure, found := errors.AsType[*fs.PathError](err); found {
		return withoutPath(failure.Err)
	}
	return err
}

// notWritten is the error of a command that could not fill a folder, and has removed what it wrote.
func notWritten(folder string, err error) error {
	return fmt.Errorf("cannot write to %s: %w; nothing was written", folder, withoutPath(err))
}

func isTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// A terminal shows as escapes the characters that would drive it, which formats for programs keep as they are.
type terminal struct {
	out io.Writer
	// partial is the start of a character whose rest is yet to be written.
	partial string
}

func (t *terminal) Write(p []byte) (int, error) {
	text := t.partial + string(p)
	whole := len(text)
	for i := max(0, whole-utf8.UTFMax+1); i < whole; i++ {
		if !utf8.FullRuneInString(text[i:]) {
			whole = i
		}
	}
	t.partial = text[whole:]
	if _, err := io.WriteString(t.out, diag.PrintableLines(text[:whole])); err != nil {
		return 0, err
	}
	return len(p), nil
}
