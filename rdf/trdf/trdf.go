// Package trdf reads and writes temporal RDF: triples that hold for periods, in each of the ways
// that time is put into RDF. What a Writer writes, ReadFile reads back as the same temporal graph,
// up to the labels of blank nodes. docs/temporal-rdf.md describes the formats.
package trdf

import (
	"fmt"
	"slices"

	"example.org/tql/internal/text"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
	"example.org/tql/timeline"
)

// A Format is a way of putting time into RDF.
type Format string

// The formats. NAry, Gutierrez, RDF12 and NamedGraphs are encodings: they say when a triple holds
// by means of other triples, in any of the W3C's syntaxes.
const (
	// TRDF is Turtle with an optional period after an object.
	TRDF Format = "trdf"
	// Quintuples is Krieger's N-Triples with a start and an end after the object.
	Quintuples Format = "quintuples"
	// NAry puts a node with the object and its times in place of the object.
	NAry Format = "nary"
	// Gutierrez is the temporal reification of Gutierrez, Hurtado and Vaisman.
	Gutierrez Format = "gutierrez"
	// RDF12 gives the times in the annotations of RDF 1.2.
	RDF12 Format = "rdf12"
	// NamedGraphs gives the times of the graph that a triple is in.
	NamedGraphs Format = "named-graphs"
	// CSV has the columns subject, predicate, object, from and to.
	CSV Format = "csv"
	// Plain is RDF with no time. It is read in any of the W3C's syntaxes, and written as N-Triples.
	Plain Format = "plain"
)

// Formats returns all the formats.
func Formats() []Format {
	return []Format{TRDF, Quintuples, NAry, Gutierrez, RDF12, NamedGraphs, CSV, Plain}
}

func (f Format) check() error {
	if !slices.Contains(Formats(), f) {
		return fmt.Errorf("%q is not a format of temporal RDF; the formats are %v", f, Formats())
	}
	return nil
}

// FormatOf returns the format that the extension of a path stands for, in any case and before any
// .gz. It is Plain for the W3C's syntaxes, though such a file may hold an encoding: to have that
// found, give ReadFile no format.
func FormatOf(path string) (Format, bool) {
	switch text.Extension(path) {
	case ".trdf":
		return TRDF, true
	case ".quin":
		return Quintuples, true
	case ".csv", ".tsv", ".xlsx", ".xlsm":
		return CSV, true
	}
	if _, ok := parse.SyntaxOf(path); ok {
		return Plain, true
	}
	return "", false
}

// A Statement says that a triple holds throughout a time, which is never empty.
type Statement struct {
	rdf.Triple
	Time timeline.Span
	// Line and Column count from 1.
	Line, Column int
}
