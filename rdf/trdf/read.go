package trdf

import (
	"cmp"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/iri"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
	"example.org/tql/timeline"
)

// ReadOptions says how to read a temporal graph.
type ReadOptions struct {
	// Format, if it is empty, follows from the extension. For the W3C's syntaxes and standard input
	// it follows from what the text holds.
	Format Format
	Vocabulary
	// Input says what the file cannot say of itself.
	Input text.Settings
	// Now is what the time "now" means. If it is nil, "now" is an unbounded end.
	Now *timeline.Literal
	// BlankPrefix starts the label of every blank node. Files share no blank node if neither's prefix
	// is the start of the other's.
	BlankPrefix string
	// Skip, if it is set, takes each bad statement, row or encoded triple, which is then left out
	// whole; the message says what was. A bad directive or header, bad RDF/XML, unreadable text and
	// a limit are still errors.
	Skip func(diag.Diagnostic)
	// Warn, if it is set, takes the signs that the file may mean more than was read, one of each kind.
	Warn func(diag.Diagnostic)
	// Uncertain takes each triple whose period has an unknown end, and Constraint each comparison of
	// times. Where one is nil, what it would take is bad input. Their errors are returned as they are.
	Uncertain  func(UncertainStatement) error
	Constraint func(Constraint) error
}

// ReadFile passes each statement of a file to emit, in order, and returns the prefixes that the file
// declares; CSV declares the empty one. The file may be compressed with gzip or be in UTF-16, and the
// path "-" is standard input.
//
// Reading ends at the first error, perhaps after some statements. An error from emit is returned as
// it is, and one about the file is a diagnostic. TRDF, Quintuples and CSV are read once, in flat
// memory. The rest are read twice, and the triples that encode times are kept in between.
func ReadFile(path string, options ReadOptions, emit func(Statement) error) (rdf.Prefixes, error) {
	byName, known := FormatOf(path)
	if options.Format == "" && byName != Plain {
		options.Format = byName
	}
	var kind text.Kind
	if !known && options.Format != CSV {
		var err error
		if kind, options.Input, err = options.Input.Sniff(path); err != nil {
			return nil, err
		}
	}
	if options.Format == "" && text.Nameless(path) {
		options.Format = map[text.Kind]Format{text.Table: CSV, text.Quintuples: Quintuples}[kind]
	}
	if options.Format == "" && !known && !text.Nameless(path) {
		return nil, diag.Errorf(diag.Place{File: path}, "unknown-format", "the name of this file does not give a format of RDF").
			WithHelp("end it with .trdf, .quin, .csv, .tsv, .xlsx, .ttl, .trig, .nt, .nq or .rdf, or name the format")
	}
	if err := cmp.Or(cmp.Or(options.Format, Plain).check(), options.check(options.Format)); err != nil {
		return nil, err
	}
	r := reader{path: path, options: options, clock: clock{options.Now}, sniffed: kind}
	r.emit = func(s Statement) error {
		r.checkAccents(&s)
		return emit(s)
	}
	switch options.Format {
	case TRDF, Quintuples:
		return r.readDirect()
	case CSV:
		return r.readTable()
	}
	return r.readEncoded()
}

// A reader reads one file.
type reader struct {
	path    string
	options ReadOptions
	clock   clock
	emit    func(Statement) error
	warned  []diag.Code
	// sniffed is what the start of the file shows, if its name shows nothing.
	sniffed text.Kind
}

// parsing returns how to parse the file if it is in a format, which is empty if that is not known.
func (r *reader) parsing(format Format) parse.Options {
	options := parse.Options{Name: r.path, BlankPrefix: r.options.BlankPrefix, Skip: r.options.Skip, Uncertain: r.checkUncertain}
	if r.path != text.Stdin {
		options.Base = iri.OfFile(r.path)
	}
	syntax, named := parse.SyntaxOf(r.path)
	switch r.sniffed {
	case text.XML:
		syntax, named = parse.RDFXML, true
	case text.NQuads:
		syntax, named = parse.NQuads, true
	}
	switch format {
	case TRDF:
		options.Syntax, options.Period, options.Predeclared = parse.Turtle, r.clock.span, standardPrefixes
	case Quintuples:
		options.Syntax, options.Period, options.Predeclared = parse.NTriples, r.clock.span, standardPrefixes
	case "":
		options.Syntax, options.Period, options.Reifiers = cmp.Or(syntax, parse.TriG), r.clock.span, true
		if !named {
			options.Predeclared = standardPrefixes
		}
	default:
		// TriG takes in Turtle and N-Triples, so what a Writer wrote is read under any of their names.
		if !named || format != Plain && (syntax == parse.Turtle || syntax == parse.NTriples) {
			syntax = parse.TriG
		}
		options.Syntax, options.Reifiers = syntax, true
	}
	return options
}

// readDirect reads a format whose statements have their own times.
func (r *reader) readDirect() (rdf.Prefixes, error) {
	file, err := r.options.Input.OpenVerbatim(r.path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return parse.Read(file, r.parsing(r.options.Format), r.pass)
}

func (r *reader) pass(s parse.Statement) error {
	if s.Uncertain != nil {
		return r.passUncertain(s)
	}
	return r.emit(Statement{Triple: s.Triple, Time: s.Time, Line: s.Line, Column: s.Column})
}

// checkAccents warns of a term that queries and files of facts would miss, since theirs are composed.
func (r *reader) checkAccents(s *Statement) {
	for _, term := range [...]string{s.Subject.Text, s.Predicate.Text, s.Object.Text} {
		if !text.IsComposed(term) && r.wants(text.CodeDecomposed) {
			r.warnOnce(text.Decomposed(diag.Place{File: r.path, Line: s.Line, Column: s.Column}, term))
		}
	}
}

// wants reports whether a warning of a kind would be passed on. A file gives each kind once.
func (r *reader) wants(code diag.Code) bool {
	return r.options.Warn != nil && !slices.Contains(r.warned, code)
}

func (r *reader) warnOnce(warning diag.Diagnostic) {
	if r.wants(warning.Code) {
		r.warned = append(r.warned, warning.Code)
		r.options.Warn(warning)
	}
}
