package date

import (
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/timeline"
)

// CodeOrder marks the problems that put in doubt every date of a file, and not just one.
const CodeOrder diag.Code = "date-order"

const separators = "-/."

// An Order settles whether the day or the month comes first in the dates of one file. Each separator
// has its own, since 25.03.2019 says nothing of whoever wrote 01/02/2019.
type Order struct {
	// Given is the user's word, which no date may contradict.
	Given text.DateOrder
	shown [len(separators)]witness
}

// A witness is the first date that can be read in one order only.
type witness struct {
	order   text.DateOrder
	written string
	line    int
}

var firstPart = map[text.DateOrder]string{text.DayFirst: "day", text.MonthFirst: "month"}

func (o *Order) witness(d Date) *witness { return &o.shown[strings.IndexByte(separators, d.separator)] }

// shows returns the only order in which d can be a date, if there is just one.
func (d Date) shows() text.DateOrder {
	switch first, second := d.month, d.day; {
	case d.separator == 0 || min(first, second) < 1 || min(first, second) > 12 || max(first, second) > 31:
	case first > 12:
		return text.DayFirst
	case second > 12:
		return text.MonthFirst
	}
	return text.UnknownOrder
}

// Learn takes note of a date on a line. The problem, which has no place, is that it contradicts what is known.
func (o *Order) Learn(d Date, line int) *diag.Diagnostic {
	order := d.shows()
	if order == text.UnknownOrder {
		return nil
	}
	switch w := o.witness(d); {
	case o.Given != text.UnknownOrder && o.Given != order:
		return new(diag.Errorf(diag.Place{}, CodeOrder, "%s has the %s first, but --date-order says the %s", d.written, firstPart[order], firstPart[o.Given]).
			WithHelp("correct the date or the flag"))
	case w.order == text.UnknownOrder:
		*w = witness{order, d.written, line}
	case w.order != order:
		return new(diag.Errorf(diag.Place{}, CodeOrder, "%s has the %s first, but %s on line %d has the %s first", d.written, firstPart[order], w.written, w.line, firstPart[w.order]).
			WithHelp("write all the dates in one order, or as 2019-03-25"))
	}
	return nil
}

// Settles reports whether d has at most one reading, by what has been learnt so far.
func (o *Order) Settles(d Date) bool {
	return d.separator == 0 || d.month == d.day || max(d.month, d.day) > 12 || min(d.month, d.day) < 1 ||
		o.Given != text.UnknownOrder || o.witness(d).order != text.UnknownOrder
}

// ISO spells a date that has been learnt. The problem has no place.
func (o *Order) ISO(d Date) (string, *diag.Diagnostic) {
	swapped := d
	swapped.month, swapped.day = d.day, d.month
	if !o.Settles(d) {
		return "", new(diag.Errorf(diag.Place{}, CodeOrder, "%s may be %s or %s, and no date like it in the file shows which", d.written, swapped.iso(), d.iso()).
			WithHelp("add --date-order dmy if the day comes first, or --date-order mdy if the month does"))
	}
	if d.separator != 0 && (o.Given == text.DayFirst || o.witness(d).order == text.DayFirst) {
		d = swapped
	}
	iso := d.iso()
	if _, err := timeline.ParseLiteral(iso); err != nil {
		return "", new(diag.Errorf(diag.Place{}, "bad-time", "the calendar has no %s", d.written).WithHelp("correct the date"))
	}
	return iso, nil
}
