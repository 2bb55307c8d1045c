package table

import (
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/date"
	"example.org/tql/internal/text/lexical"
	"example.org/tql/timeline"
)

// A Use is what a mapping does with a column. Later constants ask more of its values.
type Use int

// The uses.
const (
	Unused Use = iota
	// AsValue needs the order of the column's dates, if it has any.
	AsValue
	// AsTime needs every value to be a time.
	AsTime
)

// SpellDates rewrites in ISO 8601 the dates of the columns that hold time, or mostly dates. All those
// columns have a say in the order of day and month.
func (w *Wide) SpellDates(given text.DateOrder, uses []Use) error {
	var dated []int
	order := date.Order{Given: given}
	var contradiction *diag.Diagnostic
	for column, use := range uses {
		if use != AsTime && !w.MostlyDates(column) {
			continue
		}
		dated = append(dated, column)
		for _, row := range w.Rows {
			if d, isDate, err := date.Parse(row.Texts[column]); isDate && err == nil {
				if problem := order.Learn(d, row.Line.Line); problem != nil && contradiction == nil {
					contradiction = new(w.Blame(row, column, *problem))
				}
			}
		}
	}
	var problems diag.List
	for _, row := range w.Rows {
		for _, column := range dated {
			if uses[column] == Unused || row.Texts[column] == "" {
				continue
			}
			if contradiction != nil {
				return *contradiction
			}
			problem := spellTime(&row.Texts[column], &order, uses[column])
			if problem == nil {
				continue
			}
			if problems = append(problems, w.Blame(row, column, *problem)); problem.Code == date.CodeOrder || len(problems) == mostProblems {
				return problems
			}
		}
	}
	return problems.Err()
}

// spellTime leaves a value as it is if it is no time and need not be one.
func spellTime(value *string, order *date.Order, use Use) *diag.Diagnostic {
	d, isDate, err := date.Parse(strings.TrimSpace(*value))
	switch {
	case isDate && err == nil:
		iso, problem := order.ISO(d)
		if problem == nil {
			*value = iso
		} else if use == AsTime || problem.Code == date.CodeOrder {
			return problem
		}
		return nil
	case use != AsTime:
		return nil
	case err == nil:
		*value = date.Whole(strings.TrimSpace(*value))
		_, err = timeline.ParseLiteral(*value)
	}
	if err != nil {
		return new(lexical.BadTime(diag.Place{}, err).WithHelp("correct the cell, or leave it empty for an unbounded end; an sql: source can convert a word, as NULLIF(x, 'n/a') does"))
	}
	return nil
}

// MostlyDates reports whether a column has as many dates as other values. Whole numbers, which may be years, do not count.
func (w *Wide) MostlyDates(column int) bool {
	words, dates := map[string]bool{}, 0
	for _, row := range w.Rows {
		value := row.Texts[column]
		if _, isDate, _ := date.Parse(value); isDate {
			dates++
		} else if value != "" && !isWhole(value) {
			// A word such as "ongoing" counts once, however many rows have it.
			if words[value] = true; len(words) > dates+sampleRows {
				return false
			}
		}
	}
	return dates > 0 && dates >= len(words)
}
