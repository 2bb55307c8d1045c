package text

import (
	"compress/gzip"
	"io"
	"os"
	"strings"

	"example.org/tql/internal/diag"
)

const (
	// MaxPiece bounds what a streaming reader holds at once: a line, a cell or a token. It stops a quote
	// that is never closed from pulling a whole dump into memory.
	MaxPiece = 64 << 20
	// maxWhole bounds a file that is read whole.
	maxWhole = 512 << 20
	// Real data shrinks a hundredfold at best, and one byte repeated a thousandfold.
	freeInflation, inflationRatio = 16 << 20, 500
)

// TooLong returns the refusal of a line, a cell or a token that passes MaxPiece.
func TooLong(at diag.Place, what string) diag.Diagnostic {
	return diag.Limitf(at, "this %s is longer than the limit of %d MiB", what, MaxPiece>>20).
		WithHelp("look here for a quote or a bracket that is not closed, or for missing line breaks")
}

// readWhole returns the decoded text of the file at a path.
func readWhole(path string, decoded io.Reader) (string, error) {
	tooLarge := diag.Limitf(diag.Place{File: path}, "this file is larger than the limit of %d MiB", maxWhole>>20).
		WithHelp("ontologies, mappings, rules and queries are read whole; give facts with -d, which has no such limit")
	if info, err := os.Stat(path); err == nil && info.Size() > maxWhole {
		return "", tooLarge
	}
	var text strings.Builder
	size, err := io.Copy(&text, io.LimitReader(decoded, maxWhole+1))
	switch {
	case err != nil:
		return "", err
	case size > maxWhole:
		return "", tooLarge
	}
	return text.String(), nil
}

// A counter counts the bytes that are read through it.
type counter struct {
	r     io.Reader
	bytes int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.bytes += int64(n)
	return n, err
}

// An inflater undoes gzip, unless the text outgrows the file beyond all measure.
type inflater struct {
	name    string
	in, out counter
}

func inflate(name string, compressed io.Reader) (io.Reader, error) {
	f := &inflater{name: name, in: counter{r: compressed}}
	var err error
	f.out.r, err = gzip.NewReader(&f.in)
	return f, err
}

func (f *inflater) Read(p []byte) (int, error) {
	if f.out.bytes > freeInflation+inflationRatio*f.in.bytes {
		return 0, diag.Limitf(diag.Place{File: f.name}, "gzip expands this file past the limit of %d MiB and %d times its size so far", freeInflation>>20, inflationRatio).
			WithHelp("if it is what you meant to give, decompress it first")
	}
	return f.out.Read(p)
}
