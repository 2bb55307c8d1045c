package table

import (
	"cmp"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/date"
	"example.org/tql/internal/text/lexical"
)

// A dater spells the times of a Table in ISO 8601. A stream cannot be read twice, so from a row whose
// meaning depends on later ones, the rows wait until those have come.
type dater struct {
	order date.Order
	// calendar says that some time is a date.
	calendar bool
	waiting  []waitingRow
	// doubt is a problem with the order of day and month, which ends the reading.
	doubt *diag.Diagnostic
}

type waitingRow struct {
	Row
	problem *diag.Diagnostic
	// dates has each of the row's times that is still to be spelt.
	dates [3]*date.Date
}

func (d *dater) add(row Row, problem *diag.Diagnostic) {
	w := waitingRow{Row: row, problem: problem}
	for i, c := range w.times() {
		if c.Text = c.Trimmed(); date.Plain(c.Text) {
			d.calendar = true
			continue
		}
		switch written, isDate, err := date.Parse(c.Text); {
		case err != nil:
			w.problem = cmp.Or(w.problem, c.Blame(lexical.BadTime(diag.Place{}, err).WithHelp("ISO 8601, such as 2019-03-25T14:30:00+01:00, is always read")))
		case isDate:
			d.calendar, w.dates[i] = true, new(written)
			if doubt := d.order.Learn(written, row.Line.Line); doubt != nil && d.doubt == nil {
				d.doubt = c.Blame(*doubt)
			}
		default:
			c.Text = date.Whole(c.Text)
		}
	}
	d.waiting = append(d.waiting, w)
}

// release yields the rows that need not wait, and reports whether to read on.
func (d *dater) release(atEnd bool, yield func(Row, *diag.Diagnostic) bool) bool {
	done := 0
	for ; d.doubt == nil && done < len(d.waiting) && (atEnd || d.settles(&d.waiting[done])); done++ {
		w := &d.waiting[done]
		if w.problem == nil {
			w.problem = d.spell(w)
		}
		if w.problem != nil && w.problem.Code == date.CodeOrder {
			d.doubt = w.problem
		} else if !yield(w.Row, w.problem) {
			return false
		}
	}
	if done == len(d.waiting) {
		d.waiting = d.waiting[:0]
	} else {
		d.waiting = d.waiting[done:]
	}
	return d.doubt == nil
}

func (d *dater) settles(w *waitingRow) bool {
	times := w.times()
	return !slices.ContainsFunc(w.dates[:], func(written *date.Date) bool { return written != nil && !d.order.Settles(*written) }) &&
		(d.calendar || !slices.ContainsFunc(times[:], func(c *Cell) bool { return isEarlyYear(c.Text) }))
}

func (d *dater) spell(w *waitingRow) *diag.Diagnostic {
	for i, c := range w.times() {
		switch {
		case w.dates[i] != nil:
			iso, problem := d.order.ISO(*w.dates[i])
			if problem != nil {
				return c.Blame(*problem)
			}
			c.Text = iso
		// Read as a number, 0800 would lose the zero that marks it as a year. Its first or last month means the same.
		case d.calendar && isEarlyYear(c.Text) && c == &w.To:
			c.Text += "-12"
		case d.calendar && isEarlyYear(c.Text):
			c.Text += "-01"
		}
	}
	return nil
}

func isWhole(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

// isEarlyYear reports whether text is like 0800 or -0044.
func isEarlyYear(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	return len(digits) == 4 && digits[0] == '0' && isWhole(text)
}
