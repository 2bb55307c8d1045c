// Package service is where the server meets its data, which is an ontology with facts, or a temporal graph.
// Errors about a query hold a diag.Diagnostic, and those of inconsistent data an *Inconsistency.
// Any other is a failure of the database, or the cause of a context that ended.
package service

import (
	"context"
	"io"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/output"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Service answers queries. It is safe for concurrent use.
type Service interface {
	Describe(ctx context.Context) (Description, error)
	// Prepare parses a query, whose diagnostics are placed in a file called "query". With no language, the
	// text shows it. The queries that were prepared last are remembered, with their rewritings.
	Prepare(text string, language Language) (Query, error)
	// Ping reports whether the data can be reached.
	Ping(ctx context.Context) error
}

// A Language is one in which queries are written.
type Language string

// The languages.
const (
	Rules  Language = "cq"
	SPARQL Language = "sparql"
)

// A Description is what someone needs in order to write queries.
type Description struct {
	// Languages is both for an ontology, and SPARQL alone for a graph.
	Languages []Language
	Unit      timeline.Unit
	// Prefixes need no declaration in a query.
	Prefixes rdf.Prefixes
	// Names has those with facts first.
	Names []Name
	// Warnings is what is doubtful about the data as a whole.
	Warnings []string
}

// A Name is a concept or class, or a role or property.
type Name struct {
	// Rules and SPARQL are its spellings. Rules is empty for a graph.
	Rules, SPARQL string
	Role          bool
	// Stated says that the data has facts about it, or a mapping for them. The others only follow.
	Stated bool
}

// A Form is the sort of result that a query has.
type Form string

// The forms. A query in rules is Ask if its head is empty, and otherwise Select.
const (
	Select    Form = "select"
	Ask       Form = "ask"
	Construct Form = "construct"
)

// A Query is ready to be answered any number of times, by several goroutines at once.
type Query interface {
	Head() Head
	// Rows calls f with each answer, which the next overwrites. An Ask has one, whose Text is true or false.
	// A Construct has one for each triple and maximal period. An error from f stops the query and is returned.
	Rows(ctx context.Context, f func([]Value) error) error
	// Write writes the result of a Select or an Ask as the command does: in CSV, TSV or JSON, or for SPARQL in XML too.
	// In output.SafeCSV it also writes that of a Construct.
	// After an error, what was written is incomplete.
	Write(ctx context.Context, w io.Writer, format output.Format) error
	// Rewriting returns one of the Head's Rewritings, and reads no data.
	Rewriting(ctx context.Context, to Rewriting) (string, error)
	// Explain says why a row that Rows gave is an answer. It needs only the Term and Instant of each value.
	Explain(ctx context.Context, row []Value) (*Explanation, error)
}

// A Head is what is known of a query before it runs.
type Head struct {
	Language Language
	Form     Form
	// Columns is "answer" for an Ask, and subject, predicate, object, from and to for a Construct.
	Columns []string
	// Periods has the pairs of columns that are the ends of a period. An instant is a pair of one column.
	Periods  [][2]int
	Unit     timeline.Unit
	Prefixes rdf.Prefixes
	Warnings []diag.Diagnostic
	// Rewritings has the forms that Rewriting can give.
	Rewritings []Rewriting
}

// A Rewriting is a form of a query on its way to the data.
type Rewriting string

// The rewritings.
const (
	SQL  Rewriting = "sql"
	Plan Rewriting = "plan"
	UCQ  Rewriting = "ucq"
)

// A Value is one column of an answer. The zero value is an unbound variable.
type Value struct {
	// Text is for people: an IRI is shortened, and an unbounded end is empty.
	Text string
	// Term is nil for the times and the truth of a query in rules, and for the times of a Construct.
	Term *rdf.Term
	// Instant is set in the columns of Periods, and may be an unbounded end.
	Instant *timeline.Instant
}

// An Explanation derives an answer.
type Explanation struct {
	// Steps starts with the answer. Each step comes before its premises, and may be a premise of several.
	Steps []Step `json:"steps"`
	// Notes says what the steps cannot, such as who an anonymous individual is, or what is left unexplained.
	Notes []string `json:"notes,omitempty"`
}

// A Step is a claim and the reason for it.
type Step struct {
	// Claim is an atom or a triple with its time, such as Grounded(D-ABCD, 2024-04-01).
	Claim string `json:"claim"`
	By    Ground `json:"by"`
	// Reason is the text of the fact, axiom or query, or the name of the rule. Place is where that stands, if known.
	Reason   string `json:"reason,omitempty"`
	Place    string `json:"place,omitempty"`
	Premises []int  `json:"premises,omitempty"`
}

// A Ground is the sort of reason that a Step has.
type Ground string

// The grounds.
const (
	ByQuery Ground = "query"
	ByFact  Ground = "fact"
	ByAxiom Ground = "axiom"
	ByRule  Ground = "rule"
)

// An Inconsistency says that no model has both the ontology and the data.
type Inconsistency struct{ Cause error }

func (e *Inconsistency) Error() string { return e.Cause.Error() }

func (e *Inconsistency) Unwrap() error { return e.Cause }
