package tql

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/normal"
	"example.org/tql/tbox"
	"example.org/tql/tbox/owl"
)

// A Diagnostic is one finding about an input: its place, what is wrong, and what to do.
type Diagnostic = diag.Diagnostic

// The severities of a Diagnostic. SeverityLimit refuses an input that may be right, but is too large.
const (
	SeverityError   = diag.Error
	SeverityWarning = diag.Warning
	SeverityLimit   = diag.Limit
)

// Diagnostics returns all the diagnostics that an error holds.
func Diagnostics(err error) []Diagnostic {
	var list diag.List
	var one Diagnostic
	switch {
	case errors.As(err, &list):
		return list
	case errors.As(err, &one):
		return []Diagnostic{one}
	}
	return nil
}

// An Ontology is a checked TQL TBox. It is safe for concurrent use.
type Ontology struct {
	tbox     *tbox.TBox
	warnings diag.List
}

// ParseOntology reads files as one ontology; with none it is empty. Each is TQL or OWL, as its name
// or else its start shows. What an OWL file imports is read from the disk, unless it is among the
// files. The error lists every mistake.
func ParseOntology(files ...File) (*Ontology, error) {
	o, problems := parseOntology(files)
	o.warnings = summarize(problems)
	if err := o.warnings.Err(); err != nil {
		return nil, err
	}
	return o, nil
}

// parseOntology returns the ontology of the statements that have no error, and every problem.
func parseOntology(files []File) (*Ontology, diag.List) {
	var inOWL, inTQL []tbox.File
	var empty diag.List
	for _, f := range files {
		if owl.Recognizes(tbox.File(f)) {
			inOWL = append(inOWL, tbox.File(f))
		} else {
			inTQL = append(inTQL, tbox.File(f))
			if strings.TrimSpace(f.Text) == "" {
				empty = append(empty, emptyFile(f.Name, "axioms"))
			}
		}
	}
	base, problems := owl.Read(inOWL...)
	problems = append(problems, decomposedIn(base)...)
	t, more := tbox.Extend(base, inTQL...)
	return &Ontology{tbox: t}, slices.Concat(empty, problems, more)
}

// summarize puts one line in the place of the warnings about unused axioms, which can be thousands.
func summarize(problems diag.List) diag.List {
	isUnused := func(p Diagnostic) bool { return p.Code == owl.CodeUnused }
	first := slices.IndexFunc(problems, isUnused)
	if first < 0 {
		return problems
	}
	rest := slices.DeleteFunc(slices.Clone(problems), isUnused)
	count := "1 axiom of the ontology is"
	if n := len(problems) - len(rest); n > 1 {
		count = fmt.Sprintf("%d axioms of the ontology are", n)
	}
	return append(rest, diag.Warningf(diag.Place{File: problems[first].At.File}, owl.CodeUnused,
		"%s outside OWL 2 QL and not used in full, so answers and violations may be missing; `tql validate` gives the reasons", count))
}

// Warnings returns what looked doubtful in reading the ontology. One warning counts all the OWL axioms
// that are not used in full. Validate lists those, and finds more by reasoning.
func (o *Ontology) Warnings() []Diagnostic { return o.warnings }

// NormalFormWarnings returns what NormalForm and ConceptNormalForm lose: a .tql file cannot hold
// the assertions of an OWL file.
func (o *Ontology) NormalFormWarnings() []Diagnostic {
	if len(o.tbox.Assertions) == 0 {
		return nil
	}
	return []Diagnostic{diag.Warningf(diag.Place{File: o.tbox.Assertions[0].At.File}, "assertions-left-out",
		"the normal form leaves out the ontology's individuals and assertions, since a .tql file holds no facts")}
}

// HasFacts reports whether the ontology states facts of its own, as an OWL file may.
func (o *Ontology) HasFacts() bool { return len(o.tbox.Assertions) > 0 }

// NormalForm returns the ontology as a .tql file in which each inclusion has at most one operator.
func (o *Ontology) NormalForm() string { return normal.Form(o.tbox).String() }

// ConceptNormalForm returns NormalForm, with inclusions that spell out when ∃R brings ∃Q about.
func (o *Ontology) ConceptNormalForm() string { return normal.ConceptForm(o.tbox).String() }
