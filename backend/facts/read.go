package facts

import (
	"cmp"
	"io"
	"strings"
	"unicode"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/lexical"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

// maxProblems is where reading gives up: a file in the wrong form has one on every line.
const maxProblems = 20

// ReadFile passes each fact of a file to add, in order, without holding the file in memory. The
// extension gives the format: .abox, .csv, .tsv, .xlsx or one of RDF, each perhaps with .gz. The path "-" is
// standard input, whose start shows its format. Unless it is RDF, the file may use the given prefixes,
// which are not changed, and the standard ones. Files that are given different numbers share no blank node.
//
// RDF is read as package trdf reads it, so it may have times. A triple is a concept fact if it has
// rdf:type and an IRI as its object, and otherwise a role fact.
//
// An error from add ends the reading and is returned as it is. Any other error is a diag.List of
// the file's first 20 problems, or in RDF the first; add sees no fact that follows one. A period that
// ends before it starts is a problem only in RDF.
func ReadFile(path string, number int, prefixes rdf.Prefixes, input text.Settings, add func(Fact) error) (Summary, error) {
	format, named := trdf.FormatOf(path)
	var kind text.Kind
	if !named && text.Extension(path) != ".abox" {
		// Even where the name must decide, the start of a file may show better what is wrong with it.
		found, sniffed, err := input.Sniff(path)
		if err != nil {
			return Summary{}, diag.List{text.AsDiagnostic(path, err)}
		}
		if input = sniffed; text.Nameless(path) {
			kind = cmp.Or(found, text.ABox)
		}
	}
	if named && format != trdf.CSV || kind.IsRDF() {
		return readTriples(path, number, input, add)
	}
	switch {
	case kind == text.Table || named:
		return readTable(path, prefixes, input, add)
	case kind != text.ABox && text.Extension(path) != ".abox":
		return Summary{}, diag.List{diag.Errorf(diag.Place{File: path}, "unknown-format", "the name of this file does not give a format of facts").
			WithHelp("facts are read from .abox, .csv, .tsv, .xlsx, .trdf, .quin, .ttl, .trig, .nt, .nq and .rdf files, and from -;\na database takes --db and -m")}
	}
	file, err := input.Open(path)
	if err != nil {
		return Summary{}, diag.List{text.AsDiagnostic(path, err)}
	}
	defer func() { _ = file.Close() }()
	return run(path, file, prefixes, add)
}

func run(name string, decoded io.Reader, prefixes rdf.Prefixes, add func(Fact) error) (Summary, error) {
	r := newReader(prefixes, add)
	r.lines = text.NewLines(name, decoded)
	readABox(r)
	return r.result(name, r.lines.Problem)
}

func newReader(prefixes rdf.Prefixes, add func(Fact) error) *reader {
	return &reader{prefixes: lexical.Scope(prefixes), declared: rdf.Prefixes{}, add: add}
}

// result ends the reading of a file, with the problem that cut it short if there was one.
func (r *reader) result(name string, last *diag.Diagnostic) (Summary, error) {
	if last != nil {
		r.report(*last)
	}
	if r.refusal != nil {
		return Summary{}, r.refusal
	}
	return Summary{path: name, prefixes: r.declared}, r.problems.Err()
}

// A reader is what the formats share: lines in, and facts or problems out.
type reader struct {
	// lines is nil for a table.
	lines *text.Lines
	// prefixes are all that are in scope, and declared the file's own.
	prefixes, declared rdf.Prefixes
	add                func(Fact) error
	problems           diag.List
	// refusal is the error that add returned.
	refusal error
	// stopped is set when reading must end before the file does.
	stopped bool
}

// next moves to the next line, and reports whether there is one to read.
func (r *reader) next() bool { return !r.stopped && r.lines.Next() }

func (r *reader) emit(fact Fact) {
	if len(r.problems) == 0 {
		r.refusal = r.add(fact)
		r.stopped = r.refusal != nil
	}
}

func (r *reader) report(problem diag.Diagnostic) {
	if !r.stopped {
		r.problems = append(r.problems, problem)
		r.stopped = len(r.problems) == maxProblems
	}
}

// reportAt reports a problem at a byte offset in a line.
func (r *reader) reportAt(line diag.Place, offset int, problem diag.Diagnostic) {
	problem.At = text.PlaceIn(line, offset)
	r.report(problem)
}

// parseEnd reads one end of a period. No text is the unbounded end given.
func parseEnd(spelling string, unbounded timeline.Instant) (timeline.Literal, *diag.Diagnostic) {
	if spelling == "" {
		return timeline.Literal{Value: unbounded}, nil
	}
	literal, err := timeline.ParseLiteral(spelling)
	if err != nil {
		return literal, new(lexical.BadTime(diag.Place{}, err))
	}
	return literal, nil
}

func trimLeft(s string) string { return strings.TrimLeftFunc(s, unicode.IsSpace) }
