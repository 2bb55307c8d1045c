package tql

import (
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// An Entailment says whether one temporal graph entails another, and why.
type Entailment struct {
	Entailed bool
	// Failing, for a no, has triples of the conclusion that the premise does not give together.
	// A ground triple comes alone, with a period in which it fails.
	Failing []TemporalTriple

	unit     timeline.Unit
	prefixes rdf.Prefixes
}

// A TemporalTriple is a triple that holds throughout an interval.
type TemporalTriple struct {
	rdf.Triple
	When timeline.Interval
}
