// Package dl answers temporal queries under OWL 2's Direct Semantics, by Motik's general algorithm:
// a reasoner that knows nothing of time is asked about each stretch in which the graph does not change.
//
//	triples with periods → stretches → axioms → a Problem each → Reasoner → triples with periods
//
// The reasoner never sees a user's file or names. It gets axioms that were checked here, over names
// made here, so it has nothing to fetch and nothing to pass over.
package dl

import "context"

// A Name is an IRI as the reasoner knows it. It needs no escape in any syntax.
type Name string

// A Problem is an ontology with no time, and the names to ask about.
type Problem struct {
	// Axioms are in the functional syntax, with full IRIs and without declarations.
	Axioms                                                 string
	Classes, ObjectProperties, DataProperties, Individuals []Name
	// Values are more classes, which stand only in assertions.
	Values []Name
}

// A Solution is what a Problem entails of its names. If it is not consistent, the rest is empty.
type Solution struct {
	Consistent bool
	// Types has the classes of each individual, and Same the individuals that it is, itself included.
	Types, Same map[Name][]Name
	// Above leads, in one step or more, from a satisfiable class to each class that subsumes it,
	// and from an unsatisfiable one to owl:Nothing.
	Above map[Name][]Name
	// Related has the subject, the property and the object of each object property assertion.
	Related map[[3]Name]bool
}

// A Reasoner decides OWL 2 DL.
type Reasoner interface {
	// Solve may miss facts about individuals, and contradictions, but gives nothing that is not entailed.
	Solve(context.Context, Problem) (Solution, error)
	Consistent(context.Context, Problem) (bool, error)
}
