// Package canonical builds the canonical model of a knowledge base (section 4 of the paper), matches
// queries against it, and says why its atoms hold. It shares no reasoning with the rewriter, so that
// each checks the other.
//
//	inclusions ─ theory ─┐          ┌─ Answers
//	                     ├─ Model ──┼─ Derive, Justify, Violations
//	assertions ──────────┘          └─ Fragment
//
// The model is infinite in time and in depth, and is held in finite form.
//
// A letter is a basic concept or role. A history says when each letter holds of one individual or one
// pair, as periods. The history of a pair follows from the facts about that pair alone, and that of an
// individual from its own facts and its pairs, so each is worked out when it is first needed.
//
// A generator is an existential on the right of an inclusion. An individual has one anonymous child
// for each generator and each instant at which that applies: the child's birth. The paper adds a child
// only where no successor exists yet; the two models map into each other, and so answer alike. All the
// children of one generator have one history, counted from their birth, and so do their edges.
package canonical
