package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/lazy"
)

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
	amount  = lazy.Regexp(`^[-+(\x{2212}]?\p{Sc}? ?\pN[\pN.,．'\p{Zs}]*[-%)\p{Sc}]?$`)
)

func looksNumeric(text string) bool { return numeral().MatchString(text) || amount().MatchString(text) }

// KindOf returns the kind of a column. One with no values is one of text.
func (w *Wide) KindOf(column int) (kind Kind) {
	empty := true
	for _, row := range w.Rows {
		if value := row.Texts[column]; value != "" {
			if kind, empty = max(kind, kindOf(value)), false; kind == Texts {
				return kind
			}
		}
	}
	if empty {
		return Texts
	}
	return kind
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

// A notation is a way to write numbers. Its pattern has groups for the sign, the whole part and the fraction.
type notation func() *regexp.Regexp

var (
	pointNotation notation = lazy.Regexp(`^([-+\x{2212}]?)(\d+|[1-9]\d{0,2}(?:[,'\x{2019}\p{Zs}]\d{3})+)(?:\.(\d+(?:[eE][-+]?\d{1,2})?))?$`)
	commaNotation notation = lazy.Regexp(`^([-+\x{2212}]?)(\d+|[1-9]\d{0,2}(?:[.\p{Zs}]\d{3})+)(?:,(\d+(?:[eE][-+]?\d{1,2})?))?$`)
)

// read returns the plain numerals of a column's rows, as far down as they are in the notation.
func (n notation) read(rows []Values, column int) (numerals []string) {
	for _, row := range rows {
		value := row.Texts[column]
		if m := n().FindStringSubmatch(value); m != nil {
			whole := strings.Join(strings.FieldsFunc(m[2], func(r rune) bool { return r < '0' || r > '9' }), "")
			if value = strings.TrimSuffix(whole+"."+m[3], "."); m[1] != "" && m[1] != "+" && value != "0" {
				value = "-" + value
			}
		} else if value != "" {
			break
		}
		numerals = append(numerals, value)
	}
	return numerals
}

// SpellNumbers rewrites as plain numerals a column that SQL takes for numbers, if one notation alone fits
// all its values, as with 12,5 or 1,234.5. A column in which nothing looks like a number stays as it is.
func (w *Wide) SpellNumbers(column int) error {
	const help = "write numbers as 1234.5 and leave a missing one empty, or convert the column in the SQL with CAST"
	kind := w.KindOf(column)
	// Where a semicolon is the separator, a comma is likely to be the decimal mark.
	inDoubt := kind != Integers && w.separator == ';'
	if kind != Texts && !inDoubt || w.MostlyDates(column) || !slices.ContainsFunc(w.Rows, func(row Values) bool { return looksNumeric(row.Texts[column]) }) {
		return nil
	}
	point, comma := pointNotation.read(w.Rows, column), commaNotation.read(w.Rows, column)
	blame := func(i int, format string) error {
		return w.Blame(w.Rows[i], column, diag.Errorf(diag.Place{}, "bad-number", format, w.Columns[column], w.Rows[i].Texts[column]).WithHelp(help))
	}
	switch fitting := max(len(point), len(comma)); {
	case fitting < len(w.Rows) && kind != Texts:
		return nil
	case fitting < len(w.Rows):
		return blame(fitting, "SQL computes with the column %s, but %.40q is not a number like the others")
	case len(point) < len(comma):
		point = comma
	case len(point) == len(comma):
		for i := range point {
			if point[i] != comma[i] {
				return blame(i, "SQL computes with the column %s, but the mark in %.40q may be for decimals or for thousands")
			}
		}
	}
	for i, row := range w.Rows {
		if point[i] != "" && kindOf(point[i]) == Texts {
			return blame(i, "SQL computes with the column %s, but as a number %.40q would lose a leading zero or some digits")
		}
		row.Texts[column] = point[i]
	}
	return nil
}
