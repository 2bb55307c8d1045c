package trdf

import (
	"cmp"
	"regexp"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/iri"
	"example.org/tql/internal/text/table"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
	"example.org/tql/timeline"
)

// namespaceCells is where the bare names in a table live.
const namespaceCells = "http://example.org/"

// valueCell matches numbers as Turtle has them, and dates.
var valueCell = regexp.MustCompile(`^(?:[+-]?(?:\d+|\d*\.\d+)(?:[eE][+-]?\d+)?|\d{4}-\d\d-\d\d)$`)

func (r *reader) readTable() (rdf.Prefixes, error) {
	rows, problems := table.Open(r.path, r.options.Input)
	if rows == nil {
		return nil, problems
	}
	defer rows.Close()
	var err error
	for row, problem := range rows.Rows() {
		s := Statement{Line: row.Line.Line, Column: 1}
		if problem == nil {
			s.Triple, problem = r.tripleOfRow(row)
		}
		if problem == nil {
			s.Time, problem = r.spanOfRow(row)
		}
		switch {
		case problem == nil:
			err = r.emit(s)
		case r.options.Skip == nil:
			err = *problem
		default:
			r.options.Skip(parse.LeftOut(*problem, "row", s.Line, row.Last))
		}
		if err != nil {
			return nil, err
		}
	}
	if problem := rows.Problem(); problem != nil {
		return nil, *problem
	}
	return rdf.Prefixes{"": namespaceCells}, nil
}

func (r *reader) tripleOfRow(row table.Row) (t rdf.Triple, problem *diag.Diagnostic) {
	if t.Subject, problem = r.termOfCell(row.Subject); problem != nil {
		return t, problem
	}
	if t.Subject.Kind == rdf.Literal {
		return t, badCell(row.Subject, "write a name or an <iri>", "a subject cannot be a literal")
	}
	if name := row.Subject.Text; isValue(name) {
		r.warnOnce(*row.Subject.Blame(diag.Warningf(diag.Place{}, "numeric-name", "%.40s is a name here, but as an object it is a value", name).
			WithHelp("where an object refers to this subject, write :%.40s", name)))
	}
	if t.Predicate, problem = r.termOfCell(row.Predicate); problem != nil {
		return t, problem
	}
	switch {
	case t.Predicate.Kind != rdf.IRI:
		return t, badCell(row.Predicate, "write a name or an <iri>", "a predicate must be an IRI")
	case row.Object.Empty():
		t.Predicate, t.Object = rdfType, t.Predicate
		return t, nil
	case row.Predicate.Text == "a":
		t.Predicate = rdfType
	}
	t.Object, problem = r.objectOfCell(row.Object)
	return t, problem
}

func isValue(cell string) bool { return cell[0] <= '9' && valueCell.MatchString(cell) }

func (r *reader) objectOfCell(c table.Cell) (rdf.Term, *diag.Diagnostic) {
	if !isValue(c.Text) {
		return r.termOfCell(c)
	}
	if number, err := parse.Term(c.Text, parse.Options{}); err == nil {
		return number, nil
	}
	if _, err := timeline.ParseLiteral(c.Text); err != nil {
		return rdf.Term{}, badCell(c, "correct the date, or write it as a string", "%v", err)
	}
	return rdf.NewTyped(c.Text, datatypeIRIs[timeline.Day]), nil
}

func (r *reader) termOfCell(c table.Cell) (rdf.Term, *diag.Diagnostic) {
	if c.Text[0] == '<' || c.Text[0] == '"' || strings.HasPrefix(c.Text, "_:") {
		term, err := parse.Term(c.Text, parse.Options{BlankPrefix: r.options.BlankPrefix, Predeclared: standardPrefixes})
		if err != nil {
			return term, c.Blame(text.AsDiagnostic(r.path, err).WithHelp(`a cell that starts with <, " or _: must be one term of N-Triples`))
		}
		return term, nil
	}
	switch prefix, local, found := strings.Cut(c.Text, ":"); {
	case found && prefix == "":
		return rdf.NewIRI(iri.OfName(namespaceCells, local)), nil
	case found && standardPrefixes[prefix] != "":
		return rdf.NewIRI(iri.OfName(standardPrefixes[prefix], local)), nil
	case strings.HasPrefix(local, "//") && iri.IsAbsolute(c.Text):
		if !validIRI(c.Text) {
			return rdf.Term{}, badCell(c, "write a space as %20, and so on", "this IRI has a character that no IRI may have")
		}
		return rdf.NewIRI(c.Text), nil
	}
	return rdf.NewIRI(iri.OfName(namespaceCells, c.Text)), nil
}

func badCell(c table.Cell, help, format string, args ...any) *diag.Diagnostic {
	return c.Blame(diag.Errorf(diag.Place{}, "syntax", format, args...).WithHelp("%s", help))
}

func (r *reader) spanOfRow(row table.Row) (timeline.Span, *diag.Diagnostic) {
	blamed, times := row.At, []rdf.Term{rdf.NewString(row.At.Text)}
	if row.At.Empty() {
		times = []rdf.Term{rdf.NewString(cmp.Or(row.From.Trimmed(), "-inf")), rdf.NewString(cmp.Or(row.To.Trimmed(), "+inf"))}
		blamed = row.From
	}
	span, problem := r.clock.span(times)
	if problem == nil {
		return span, nil
	}
	if blamed.Empty() || r.clock.reads(times[0]) && !r.clock.reads(times[len(times)-1]) {
		blamed = row.To
	}
	return span, blamed.Blame(*problem)
}
