package server

import (
	"context"
	"io"

	"example.org/tql/internal/output"
	"example.org/tql/internal/results"
	"example.org/tql/internal/server/service"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

var (
	answerOffers = []offer{
		{"text/csv", "csv", table(output.CSV)},
		{"text/csv", "csv-safe", table(output.SafeCSV)},
		{"text/tab-separated-values", "tsv", table(output.TSV)},
		{"application/json", "json", table(output.JSON)},
	}
	solutionOffers = []offer{
		{"application/sparql-results+json", "json", table(output.JSON)},
		{"application/sparql-results+xml", "xml", table(results.XML)},
		{"text/csv", "csv", withCRLF(table(output.CSV))},
		{"text/csv", "csv-safe", withCRLF(table(output.SafeCSV))},
		{"text/tab-separated-values", "tsv", table(output.TSV)},
		{"application/json", "", table(output.JSON)},
		{"application/xml", "", table(results.XML)},
		{"text/xml", "", table(results.XML)},
	}
	// Plain RDF has no time, so in the W3C's syntaxes a triple's periods are in Gutierrez's encoding.
	graphOffers = []offer{
		{"text/turtle", "turtle", graph(trdf.Gutierrez)},
		{"application/n-triples", "ntriples", writeNTriples},
		{"application/rdf+xml", "xml", writeRDFXML},
		{"text/x-trdf", "trdf", graph(trdf.TRDF)},
		{"text/csv", "csv", graph(trdf.CSV)},
		{"text/csv", "csv-safe", table(output.SafeCSV)},
		{"application/x-turtle", "", graph(trdf.Gutierrez)},
		{"text/n3", "", graph(trdf.Gutierrez)},
		{"application/xml", "", writeRDFXML},
	}
)

func offersFor(head service.Head) []offer {
	switch {
	case head.Language == service.Rules:
		return answerOffers
	case head.Form == service.Construct:
		return graphOffers
	}
	return solutionOffers
}

func table(format output.Format) resultWriter {
	return func(ctx context.Context, w io.Writer, query service.Query) error { return query.Write(ctx, w, format) }
}

func graph(format trdf.Format) resultWriter {
	return func(ctx context.Context, w io.Writer, query service.Query) error {
		head := query.Head()
		out := trdf.NewWriter(w, trdf.WriteOptions{Format: format, Unit: head.Unit, Prefixes: head.Prefixes})
		err := query.Rows(ctx, func(row []service.Value) error {
			return out.Write(rdf.Triple{Subject: *row[0].Term, Predicate: *row[1].Term, Object: *row[2].Term},
				timeline.Period{From: *row[3].Instant, To: *row[4].Instant})
		})
		if err != nil {
			return err
		}
		return out.Close()
	}
}

// withCRLF ends the records of CSV as the W3C's format does.
func withCRLF(write resultWriter) resultWriter {
	return func(ctx context.Context, w io.Writer, query service.Query) error {
		return write(ctx, &crlfWriter{out: w}, query)
	}
}

type crlfWriter struct {
	out io.Writer
	// quoted says that a line feed is part of a value.
	quoted  bool
	scratch []byte
}

func (w *crlfWriter) Write(p []byte) (int, error) {
	w.scratch = w.scratch[:0]
	for _, c := range p {
		if c == '"' {
			w.quoted = !w.quoted
		} else if c == '\n' && !w.quoted {
			w.scratch = append(w.scratch, '\r')
		}
		w.scratch = append(w.scratch, c)
	}
	if _, err := w.out.Write(w.scratch); err != nil {
		return 0, err
	}
	return len(p), nil
}
