package tql

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/output"
	"example.org/tql/internal/results"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// Write writes the answers in a format: table, which is the default, csv, tsv, json, svg for a timeline,
// or csv-safe, which marks as text what a spreadsheet would run as a formula. After an error the output may be incomplete.
func (q *Query) Write(ctx context.Context, w io.Writer, format string, options AnswerOptions) error {
	layout := cmp.Or(output.Format(format), output.Table)
	switch {
	case layout == output.SVG:
		return q.draw(ctx, w, options)
	case !slices.Contains([]output.Format{output.Table, output.CSV, output.SafeCSV, output.TSV, output.JSON}, layout):
		return diag.Errorf(diag.Place{}, "usage", "a query in rules has no format %q", format)
	}
	out := output.NewWriter(w, layout, q.Columns())
	defer out.Abort()
	cells := make([]output.Cell, len(q.Columns()))
	for answer, err := range q.Answers(ctx, options) {
		if err != nil {
			return err
		}
		for i, v := range answer {
			isTime := v.Kind == TimeValue
			cells[i] = output.Cell{Text: v.Text, Null: isTime && !v.Instant.Finite(), Number: isTime && q.Unit() == timeline.Integer, Boolean: v.Kind == TruthValue}
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	return out.Close()
}

// draw writes the answers as a timeline in SVG. The head must have a time.
func (q *Query) draw(ctx context.Context, w io.Writer, options AnswerOptions) error {
	times := slices.DeleteFunc(slices.Clone(q.numbered.Query.Answers), func(a ucq.Answer) bool { return a.Sort == ucq.Individuals })
	if len(times) == 0 {
		return diag.Errorf(diag.Place{}, "usage", "the query returns no times to draw").WithHelp("put a time in its head, as in q(?x, [?t])")
	}
	picture := output.NewTimeline(q.Unit())
	for answer, err := range q.Answers(ctx, options) {
		if err != nil {
			return err
		}
		var label []string
		var instants []timeline.Instant
		for _, v := range answer {
			if v.Kind == TimeValue {
				instants = append(instants, v.Instant)
			} else {
				label = append(label, results.Short(v.Term, q.kb.schema.prefixes))
			}
		}
		for i, a := range times {
			lane := strings.Join(label, " ")
			if len(times) > 1 {
				lane += " ?" + string(a.Variable)
			}
			if err := picture.Add(lane, timeline.Period{From: instants[i], To: instants[i+a.Sort.Width()-1]}); err != nil {
				return err
			}
		}
	}
	return picture.Write(w)
}
