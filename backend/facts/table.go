package facts

import (
	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/lexical"
	"example.org/tql/internal/text/table"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// readTable is ReadFile for CSV, TSV and .xlsx.
func readTable(path string, prefixes rdf.Prefixes, input text.Settings, add func(Fact) error) (Summary, error) {
	t, problems := table.Open(path, input)
	if t == nil {
		return Summary{}, problems[:min(len(problems), maxProblems)]
	}
	defer t.Close()
	r := newReader(prefixes, add)
	for row, problem := range t.Rows() {
		var fact Fact
		if problem == nil {
			fact, problem = r.factOfRow(row)
		}
		if problem != nil {
			r.report(*problem)
		} else {
			r.emit(fact)
		}
		if r.stopped {
			break
		}
	}
	return r.result(path, t.Problem())
}

func (r *reader) factOfRow(row table.Row) (Fact, *diag.Diagnostic) {
	name, problem := lexical.Name(row.Predicate.Trimmed(), r.prefixes)
	if problem != nil {
		return Fact{}, row.Predicate.Blame(*problem)
	}
	fact := Fact{Name: name, At: text.PlaceIn(row.Line, 0)}
	if row.Object.Empty() {
		fact.Terms = []rdf.Term{r.termOfCell(row.Subject)}
	} else {
		fact.Terms = []rdf.Term{r.termOfCell(row.Subject), r.termOfCell(row.Object)}
	}
	fact.Span, problem = spanOfRow(row)
	return fact, problem
}

func (r *reader) termOfCell(c table.Cell) rdf.Term {
	if iri, ok := lexical.IRI(c.Text, r.prefixes); ok {
		return rdf.NewIRI(iri)
	}
	return rdf.NewString(c.Text)
}

func spanOfRow(row table.Row) (span timeline.Span, problem *diag.Diagnostic) {
	if !row.At.Empty() {
		if span.From, problem = parseEnd(row.At.Trimmed(), timeline.NegInf); problem != nil {
			return span, row.At.Blame(problem.WithHelp("at holds one instant; a period goes in the columns from and to"))
		}
		span.To, span.Instant = span.From, true
		return span, nil
	}
	const help = "leave the cell empty for an unbounded end"
	if span.From, problem = parseEnd(row.From.Trimmed(), timeline.NegInf); problem != nil {
		return span, row.From.Blame(problem.WithHelp(help))
	}
	if span.To, problem = parseEnd(row.To.Trimmed(), timeline.PosInf); problem != nil {
		return span, row.To.Blame(problem.WithHelp(help))
	}
	return span, nil
}
