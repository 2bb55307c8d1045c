// Package results writes the solutions of SPARQL queries in the W3C's formats, and as a table.
package results

import (
	"io"

	"example.org/tql/internal/output"
	"example.org/tql/internal/syntax"
	"example.org/tql/rdf"
)

// XML is the one Format that only SPARQL results have.
const XML output.Format = "xml"

// A Writer writes solutions as they arrive. Its Close and Abort are those of an output.Writer.
type Writer interface {
	// Write adds a solution. A variable that is unbound is nil.
	Write(solution []*rdf.Term) error
	Close() error
	Abort()
}

// NewWriter returns a writer of solutions for the variables. Only a table uses the prefixes.
func NewWriter(w io.Writer, format output.Format, variables []string, prefixes rdf.Prefixes) Writer {
	switch format {
	case output.JSON:
		return newStream(w, jsonSyntax(variables))
	case XML:
		return newStream(w, xmlSyntax(variables))
	case output.TSV:
		return newStream(w, tsvSyntax(variables))
	case output.CSV, output.SafeCSV:
		return &cells{Writer: output.NewWriter(w, format, variables), spell: bare}
	default:
		return &cells{Writer: output.NewWriter(w, format, variables), spell: func(t rdf.Term) string { return Short(t, prefixes) }}
	}
}

// WriteBoolean writes the answer to an ASK query. The W3C has no CSV or TSV for it, so there it is the column "answer".
func WriteBoolean(w io.Writer, format output.Format, answer bool) error {
	text := map[bool]string{true: "true", false: "false"}[answer]
	var err error
	switch format {
	case output.JSON:
		_, err = io.WriteString(w, `{"head":{},"boolean":`+text+"}\n")
	case XML:
		_, err = io.WriteString(w, xmlStart+"<head/>\n<boolean>"+text+"</boolean>\n</sparql>\n")
	default:
		rows := output.NewWriter(w, format, []string{"answer"})
		if err = rows.Write([]output.Cell{{Text: text}}); err == nil {
			err = rows.Close()
		}
	}
	return err
}

// bare spells a term as the W3C's CSV does, with no type or language.
func bare(t rdf.Term) string {
	if t.Kind == rdf.Blank {
		return "_:" + t.Text
	}
	return t.Text
}

// Short spells a term for people: an IRI by its prefix, and a literal by its text.
func Short(t rdf.Term, prefixes rdf.Prefixes) string {
	switch {
	case t.Kind == rdf.IRI:
		return syntax.Abbreviate(t.Text, prefixes)
	case t.Language != "":
		return t.Text + "@" + t.Language
	}
	return bare(t)
}

// cells writes solutions as rows of text.
type cells struct {
	output.Writer
	spell func(rdf.Term) string
	row   []output.Cell
}

func (c *cells) Write(solution []*rdf.Term) error {
	c.row = c.row[:0]
	for _, t := range solution {
		if t == nil {
			c.row = append(c.row, output.Cell{Null: true})
		} else {
			c.row = append(c.row, output.Cell{Text: c.spell(*t)})
		}
	}
	return c.Writer.Write(c.row)
}
