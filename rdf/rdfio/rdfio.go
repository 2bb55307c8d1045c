// Package rdfio streams the statements of Turtle, TriG, N-Triples, N-Quads and RDF/XML, as RDF 1.1
// defines them. It never reads anything but the input that it is given.
//
// The XML below RDF/XML comes from internal/text/xmltext, and relative IRIs are resolved by
// internal/text/iri; readers of other syntaxes in this module share both.
package rdfio

import (
	"io"

	"example.org/tql/internal/text"
	"example.org/tql/internal/text/iri"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
)

// A Format is a syntax of RDF.
type Format string

// The formats.
const (
	Turtle   Format = "Turtle"
	TriG     Format = "TriG"
	NTriples Format = "N-Triples"
	NQuads   Format = "N-Quads"
	RDFXML   Format = "RDF/XML"
)

// FormatOf returns the format that the extension of a path stands for, in any case and before any .gz.
func FormatOf(path string) (Format, bool) {
	syntax, ok := parse.SyntaxOf(path)
	return Format(syntax), ok
}

// A Statement is a triple in a graph.
type Statement struct {
	rdf.Triple
	// Graph is the zero Term in the default graph.
	Graph rdf.Term
	// Line and Column count from 1. They point at the object in Turtle and TriG, at the subject in
	// N-Triples and N-Quads, and at the element that makes the statement in RDF/XML.
	Line, Column int
}

// Options says how to read an input.
type Options struct {
	// Name is what diagnostics call the input.
	Name   string
	Format Format
	// Base resolves relative IRIs until the input sets its own. With no base they are errors.
	Base string
	// BlankPrefix starts the label of every blank node. Inputs share no blank node if neither's
	// prefix is the start of the other's.
	BlankPrefix string
}

// Read passes each statement of UTF-8 text to emit, and returns the prefixes that the text declares,
// each with its last namespace. It takes no notice of the encoding that XML declares.
//
// Reading ends at the first error, perhaps after some statements. An error from emit or r is returned
// as it is, and any other is a diagnostic. Terms or elements may nest 10,000 deep. Memory grows
// with the longest term and the declarations, not with the statements, except that RDF/XML's rdf:ID
// values are kept to refuse a repeated one.
func Read(r io.Reader, options Options, emit func(Statement) error) (rdf.Prefixes, error) {
	return read(text.Verbatim(options.Name, r), options, emit)
}

// ReadFile is Read for a file, which may be compressed with gzip, be in UTF-16, or be in the encoding
// that its XML declaration names. Options left empty follow from the path: the base is the file's URL.
// The path "-" is standard input.
func ReadFile(path string, options Options, emit func(Statement) error) (rdf.Prefixes, error) {
	if options.Name == "" {
		options.Name = path
	}
	if options.Format == "" {
		options.Format, _ = FormatOf(path) // With none, read says so.
	}
	if options.Base == "" && path != text.Stdin {
		options.Base = iri.OfFile(path)
	}
	file, err := text.Settings{}.OpenVerbatim(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return read(file, options, emit)
}

func read(r io.Reader, options Options, emit func(Statement) error) (rdf.Prefixes, error) {
	strict := parse.Options{Name: options.Name, Syntax: parse.Syntax(options.Format), Base: options.Base, BlankPrefix: options.BlankPrefix}
	return parse.Read(r, strict, func(s parse.Statement) error {
		return emit(Statement{Triple: s.Triple, Graph: s.Graph, Line: s.Line, Column: s.Column})
	})
}
