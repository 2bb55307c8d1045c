package tql

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/output"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/results"
	"example.org/tql/internal/sparql"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

// A SPARQL is a parsed query in temporal SPARQL, ready to be answered any number of times.
type SPARQL struct {
	query *sparql.Query
	unit  timeline.Unit
	// read calls work on one state of the data.
	read func(ctx context.Context, work func(pattern.Source) error) error
	// The data is a graph, or else a knowledge base, against which the query is resolved.
	graph    *Graph
	kb       *KnowledgeBase
	resolved *resolvedSPARQL
}

// A Form is the form of a SPARQL query, which says which of its methods gives its result.
type Form = sparql.Form

// The forms.
const (
	FormSelect    = sparql.Select
	FormAsk       = sparql.Ask
	FormConstruct = sparql.Construct
)

// Prepare parses a query in temporal SPARQL. It may use the prefixes of the graph's files.
func (g *Graph) Prepare(query File) (*SPARQL, error) {
	q, err := sparql.Parse(query.Name, query.Text, g.prefixes, "")
	if err != nil {
		return nil, err
	}
	return &SPARQL{query: q, unit: g.unit, graph: g, read: func(ctx context.Context, work func(pattern.Source) error) error {
		return g.read(ctx, func(s snapshot) error { return work(s) })
	}}, nil
}

// Warnings returns what is legal in a query over a graph, but may well make it miss answers: a variable
// that nothing binds, a class or property that the graph lacks, or a date compared with a number or a
// string. Over a knowledge base it returns nothing, since Options.Warn has been told.
func (q *SPARQL) Warnings(ctx context.Context) (warnings []Diagnostic, err error) {
	if q.graph == nil {
		return nil, nil
	}
	warnings = q.query.Doubts(q.unit)
	if q.graph.uncertain != nil {
		return warnings, nil // A triple that is not certain may still be there.
	}
	err = q.read(ctx, func(source pattern.Source) error {
		more, err := q.query.DoubtsOver(ctx, source)
		warnings = append(warnings, more...)
		return err
	})
	return warnings, err
}

// Form returns the form of the query.
func (q *SPARQL) Form() Form { return q.query.Form() }

// Variables returns the names of the variables that a SELECT query returns.
func (q *SPARQL) Variables() []string { return q.query.Variables() }

// Select calls f with each solution, in which an unbound variable is nil. The solution is
// overwritten by the next. An error from f stops the query and is returned.
func (q *SPARQL) Select(ctx context.Context, f func(solution []*rdf.Term) error) error {
	solution := make([]*rdf.Term, len(q.Variables()))
	return q.read(ctx, func(source pattern.Source) error {
		var stopped error
		err := q.query.Select(ctx, source, func(row []rdf.Term) bool {
			for i := range row {
				if solution[i] = &row[i]; row[i] == sparql.Unbound {
					solution[i] = nil
				}
			}
			stopped = f(solution)
			return stopped == nil
		})
		return cmp.Or(stopped, err)
	})
}

// Ask returns whether the query has a solution.
func (q *SPARQL) Ask(ctx context.Context) (answer bool, err error) {
	err = q.read(ctx, func(source pattern.Source) error {
		answer, err = q.query.Ask(ctx, source)
		return err
	})
	return answer, err
}

// Construct calls f with each triple that the query makes, and each of its maximal periods.
// An error from f stops the query and is returned.
func (q *SPARQL) Construct(ctx context.Context, f func(rdf.Triple, timeline.Period) error) error {
	return q.read(ctx, func(source pattern.Source) error {
		var stopped error
		err := q.query.Construct(ctx, source, func(t rdf.Triple, p timeline.Period) bool {
			stopped = f(t, p)
			return stopped == nil
		})
		return cmp.Or(stopped, err)
	})
}

// ResultOptions says how to write the result of a SPARQL query. The zero value is the default.
type ResultOptions struct {
	// Format is table; the W3C's csv, tsv, json or xml; svg for a timeline; or csv-safe, as for Query.Write.
	Format string
	// GraphFormat and Vocabulary are for a CONSTRUCT query that is not drawn.
	GraphFormat trdf.Format
	Vocabulary  trdf.Vocabulary
}

// Write answers the query and writes its result.
func (q *SPARQL) Write(ctx context.Context, w io.Writer, options ResultOptions) error {
	format := cmp.Or(output.Format(options.Format), output.Table)
	switch {
	case !slices.Contains([]output.Format{output.Table, output.CSV, output.SafeCSV, output.TSV, output.JSON, results.XML, output.SVG}, format):
		return diag.Errorf(diag.Place{}, "usage", "there is no format %q", format)
	case format == output.SVG:
		return q.draw(ctx, w)
	case q.Form() == FormAsk:
		answer, err := q.Ask(ctx)
		if err != nil {
			return err
		}
		return results.WriteBoolean(w, format, answer)
	case q.Form() == FormConstruct && format == output.SafeCSV:
		return q.writeSafeGraph(ctx, w, options)
	case q.Form() == FormConstruct:
		return q.writeGraph(ctx, w, format, options)
	}
	out := results.NewWriter(w, format, q.Variables(), q.query.Prefixes())
	defer out.Abort()
	if err := q.Select(ctx, out.Write); err != nil {
		return err
	}
	return out.Close()
}

func (q *SPARQL) writeGraph(ctx context.Context, w io.Writer, format output.Format, options ResultOptions) error {
	fallback, possible := map[output.Format]trdf.Format{output.Table: "trdf", output.CSV: "csv"}[format]
	if !possible {
		return diag.Errorf(diag.Place{}, "usage", "a CONSTRUCT query gives a graph, which has no %s form", format).WithHelp("choose a format of graphs with --to")
	}
	out := trdf.NewWriter(w, trdf.WriteOptions{
		Format: cmp.Or(options.GraphFormat, fallback), Unit: q.unit, Prefixes: q.query.Prefixes(), Vocabulary: options.Vocabulary,
	})
	if err := q.Construct(ctx, out.Write); err != nil {
		return err
	}
	return out.Close()
}

// writeSafeGraph writes the columns of a graph in CSV, for a spreadsheet.
func (q *SPARQL) writeSafeGraph(ctx context.Context, w io.Writer, options ResultOptions) error {
	if cmp.Or(options.GraphFormat, trdf.CSV) != trdf.CSV {
		return diag.Errorf(diag.Place{}, "usage", "a graph cannot be both %s and %s", output.SafeCSV, options.GraphFormat).WithHelp("leave out --format or --to")
	}
	out := output.NewWriter(w, output.SafeCSV, []string{"subject", "predicate", "object", "from", "to"})
	defer out.Abort()
	err := q.Construct(ctx, func(t rdf.Triple, p timeline.Period) error {
		return out.Write([]output.Cell{
			{Text: t.Subject.String()}, {Text: t.Predicate.String()}, {Text: t.Object.String()}, {Text: q.unit.Format(p.From)}, {Text: q.unit.Format(p.To)},
		})
	})
	if err != nil {
		return err
	}
	return out.Close()
}

func (q *SPARQL) draw(ctx context.Context, w io.Writer) error {
	picture := output.NewTimeline(q.unit)
	var err error
	switch periods := q.query.Periods(); {
	case q.Form() == FormConstruct:
		err = q.Construct(ctx, drawTriple(picture, q.query.Prefixes()))
	case len(periods) == 0:
		return diag.Errorf(diag.Place{}, "usage", "the query returns no periods to draw").
			WithHelp("select both ends of a MAXINT [?from, ?to] or the time of a MINTIME or MAXTIME, or CONSTRUCT triples with periods")
	default:
		err = q.Select(ctx, func(solution []*rdf.Term) error { return q.drawSolution(picture, solution, periods) })
	}
	if err != nil {
		return err
	}
	return picture.Write(w)
}

// drawSolution adds each period of a solution, in a lane named by the solution's other values.
func (q *SPARQL) drawSolution(picture *output.Timeline, solution []*rdf.Term, periods [][2]string) error {
	variables := q.Variables()
	var label []string
	for i, t := range solution {
		if t != nil && !slices.ContainsFunc(periods, func(ends [2]string) bool { return slices.Contains(ends[:], variables[i]) }) {
			label = append(label, results.Short(*t, q.query.Prefixes()))
		}
	}
	for _, ends := range periods {
		from, to := solution[slices.Index(variables, ends[0])], solution[slices.Index(variables, ends[1])]
		if from == nil || to == nil {
			continue
		}
		lane := strings.Join(label, " ")
		if len(periods) > 1 {
			lane += " ?" + ends[0]
		}
		// Another branch of a UNION may bind the variables to what is no time.
		first, starts := sparql.TimeOf(*from, q.unit)
		last, stops := sparql.TimeOf(*to, q.unit)
		if !starts || !stops {
			continue
		}
		if err := picture.Add(lane, timeline.Period{From: first, To: last}); err != nil {
			return err
		}
	}
	return nil
}

func drawTriple(picture *output.Timeline, prefixes rdf.Prefixes) func(rdf.Triple, timeline.Period) error {
	return func(t rdf.Triple, p timeline.Period) error {
		return picture.Add(results.Short(t.Subject, prefixes)+" "+results.Short(t.Predicate, prefixes)+" "+results.Short(t.Object, prefixes), p)
	}
}

// Draw writes a part of the graph as a timeline in SVG.
func (g *Graph) Draw(ctx context.Context, w io.Writer, part Selection) error {
	picture := output.NewTimeline(g.unit)
	if err := g.Triples(ctx, part, drawTriple(picture, g.Prefixes())); err != nil {
		return err
	}
	return picture.Write(w)
}
