package pattern

import (
	"context"

	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Conjunction is blocks that must all hold, each at its own time. It has at least one block.
type Conjunction struct {
	Blocks []TimedBlock
	// Variables counts the variables, blank nodes included, which are numbered from 0 across all the
	// blocks. Each is in some triple.
	Variables int
	// Answer lists the variables that the query returns, each once.
	Answer []int
}

// A TimedBlock is one or more triple patterns that must hold together, in a window that is not empty.
type TimedBlock struct {
	Triples []Triple
	Window  timeline.Period
	// Throughout says that they hold at every instant of the window, as under AT and DURING. Otherwise
	// they hold at some one instant of it, as under OCCURS or with no operator.
	Throughout bool
}

// An Uncertain is a Source that is asked only through Certain, never through Match. Certain answers
// cannot be joined block by block: the value of a variable that is not returned may differ from one
// ordering of the unknown instants to another.
type Uncertain interface {
	Source
	// Certain yields each distinct certain answer once: the terms of c.Answer, in order. With no Answer
	// it yields once for yes. It stops when yield returns false, and may overwrite an answer with the next.
	Certain(ctx context.Context, c Conjunction, yield func(answer []rdf.Term) bool) error
}
