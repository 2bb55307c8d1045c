package table

import (
	"strconv"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/lazy"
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

// A Kind is what all the values of a column are. Later constants take in the earlier.
type Kind int

// The kinds.
const (
	// Integers and Decimals are printed by a database just as they were written.
	Integers Kind = iota
	Decimals
	// Numerals are numbers that it would print in another way, such as 12.50 and 1e3.
	Numerals
	Texts
)

var (
	numeral = lazy.Regexp(`^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d{1,2})?$`)
	amount  = lazy.Regexp(`^[-+(\x{2212}]?\p{Sc}? ?\d[\d.,'\p{Zs}]*[-%)\p{Sc}]?$`)
)

func looksNumeric(text string) bool { return numeral().MatchString(text) || amount().MatchString(text) }

// KindOf returns the kind of a column, and the first row that makes it one of text. A column with no values is one of text.
func (w *Wide) KindOf(column int) (kind Kind, culprit *Values) {
	empty := true
	for i, row := range w.Rows {
		if value := row.Texts[column]; value != "" {
			if kind, empty = max(kind, kindOf(value)), false; kind == Texts {
				return kind, &w.Rows[i]
			}
		}
	}
	if empty {
		return Texts, nil
	}
	return kind, nil
}

func kindOf(value string) Kind {
	// A float holds this many digits, and SQLite prints a smaller number than this with an exponent.
	const mostDigits, tiny = 15, "0.0000"
	switch digits := strings.TrimPrefix(value, "-"); {
	case isWhole(value):
		if n, err := strconv.ParseInt(value, 10, 64); err != nil || strconv.FormatInt(n, 10) != value {
			return Texts
		}
		return Integers
	case !numeral().MatchString(value):
		return Texts
	case strings.ContainsAny(value, "eE") || strings.HasSuffix(value, "0") || strings.HasPrefix(digits, tiny) || len(digits) > mostDigits+1:
		return Numerals
	}
	return Decimals
}

// HasNumbers reports whether a person would take some value of a column for a number.
func (w *Wide) HasNumbers(column int) bool {
	for _, row := range w.Rows {
		if value := row.Texts[column]; looksNumeric(value) {
			if _, isDate, _ := date.Parse(value); !isDate {
				return true
			}
		}
	}
	return false
}
