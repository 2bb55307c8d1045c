// Package date rewrites the dates that people and spreadsheets put in tables, such as 25.03.2019 or
// March 25, 2019 2:30 PM, in the ISO 8601 that package timeline reads.
package date

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/tql/internal/lazy"
)

// A Date is a month, a day or a moment as it was written. The calendar may not have it.
type Date struct {
	written string
	year    int
	// month and day are in the order written if there is a separator. A month has the day noDay.
	month, day int
	// separator is set if the year comes last, and nothing but the numbers tells the day from the month.
	separator byte
	// clock is empty, or the time of day in ISO 8601, with its T.
	clock string
}

const noDay = -1

var (
	marks     = strings.NewReplacer("\u2212", "-", "\u2010", "-", "\u2011", "-", "\u2013", "-")
	yearFirst = lazy.Regexp(`^(-?\d{3,6})(?:-(\d\d?)-(\d\d?)|/(\d\d?)/(\d\d?)|\. ?(\d\d?)\. ?(\d\d?)\.?|-(\d\d))$`)
	yearLast  = lazy.Regexp(`^(\d\d?)([-/.]) ?(\d\d?)([-/.]) ?(\d{1,4})$`)
	monthYear = lazy.Regexp(`^(\d\d?)/(\d{4})$`)
	dayName   = lazy.Regexp(`^(?:(\d\d?)(?:st|nd|rd|th|\.)?(?: of |[-/ ])?)?([a-z]{3,9})\.?,?[-/ ]?(\d{1,4})$`)
	nameDay   = lazy.Regexp(`^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{1,4})$`)
	weekday   = lazy.Regexp(`^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? `)
	withClock = lazy.Regexp(`^(.*?\d\.?)(?:t|,? (?:at )?)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\.?)?| ?([ap])\.?m\.?) ?([-+a-z].*)?$`)
	offset    = lazy.Regexp(`^(?:utc|gmt)? ?([-+])(\d\d?)(?::?(\d\d))?$`)
	era       = lazy.Regexp(`(\d{1,6}) ?b\.? ?c\.?(?:e\.?)?$`)

	months = strings.Fields("january february march april may june july august september october november december")
)

// longest is more than any date takes, and spares the patterns a column of prose.
const longest = 80

// Parse reports false if text is not shaped like a date; a number is not. With true, an error says why
// the text cannot be read.
func Parse(text string) (d Date, isDate bool, err error) {
	if Plain(text) {
		return Date{written: text}, true, nil
	}
	if len(text) > longest || !strings.ContainsAny(text, "0123456789") || strings.Trim(text, "0123456789.") == "" && strings.Count(text, ".") < 2 {
		return d, false, nil
	}
	rest := strings.Join(strings.Fields(marks.Replace(strings.ToLower(text))), " ")
	if m := era().FindStringSubmatch(rest); m != nil {
		return d, true, fmt.Errorf("%q has an era, which is not read; ISO 8601 has a year 0, so %s BC is the year %s", text, m[1], spellYear(1-number(m[1])))
	}
	rest = rest[len(weekday().FindString(rest)):]
	clock := withClock().FindStringSubmatch(rest)
	if clock != nil {
		rest = clock[1]
	}
	d, year := calendarPart(rest)
	d.written, d.year = text, number(year)
	switch {
	case year == "" || clock != nil && d.day == noDay:
		return d, false, nil
	case len(year) < 3:
		return d, true, fmt.Errorf("%q does not say its century; write the year with four digits", text)
	case clock != nil:
		d.clock, err = clockPart(text, clock[2:])
	}
	return d, true, err
}

// Plain reports whether text has the shape of 2019-03-25 or 2019-03-25T14:30:00, perhaps with a Z. Most
// cells do, and need neither patterns nor rewriting.
func Plain(text string) bool {
	const shape = "0000-00-00T00:00:00Z"
	if len(text) != len(time.DateOnly) && len(text) != len(time.DateTime) && len(text) != len(shape) {
		return false
	}
	for i, c := range []byte(text) {
		if c != shape[i] && (shape[i] != '0' || c < '0' || c > '9') {
			return false
		}
	}
	return true
}

// calendarPart returns no year if text is no month or day.
func calendarPart(text string) (d Date, year string) {
	day := func(digits string) int {
		if digits == "" {
			return noDay
		}
		return number(digits)
	}
	if m := yearFirst().FindStringSubmatch(text); m != nil && (m[8] == "" || len(strings.TrimPrefix(m[1], "-")) > 3) {
		return Date{month: number(cmp.Or(m[2], m[4], m[6], m[8])), day: day(cmp.Or(m[3], m[5], m[7]))}, m[1]
	}
	if m := yearLast().FindStringSubmatch(text); m != nil && m[2] == m[4] {
		return Date{month: number(m[1]), day: number(m[3]), separator: m[2][0]}, m[5]
	}
	if m := monthYear().FindStringSubmatch(text); m != nil {
		return Date{month: number(m[1]), day: noDay}, m[2]
	}
	if m := dayName().FindStringSubmatch(text); m != nil && monthNamed(m[2]) > 0 {
		return Date{month: monthNamed(m[2]), day: day(m[1])}, m[3]
	}
	if m := nameDay().FindStringSubmatch(text); m != nil && monthNamed(m[1]) > 0 {
		return Date{month: monthNamed(m[1]), day: number(m[2])}, m[3]
	}
	return d, ""
}

func monthNamed(name string) int {
	return 1 + slices.IndexFunc(months, func(month string) bool {
		return name == month || name == month[:3] || name == "sept" && month == "september"
	})
}

// clockPart spells a time of day, given the groups of withClock that follow the date.
func clockPart(text string, m []string) (string, error) {
	hour, fraction, half, zone := number(m[0]), m[3], cmp.Or(m[4], m[5]), m[6]
	if half != "" {
		if hour > 12 || hour == 0 && half == "p" {
			return "", fmt.Errorf("the clock has no %q", text)
		}
		if hour %= 12; half == "p" {
			hour += 12
		}
	}
	if fraction != "" {
		fraction = "." + fraction
	}
	switch o := offset().FindStringSubmatch(zone); {
	case o != nil:
		zone = fmt.Sprintf("%s%02d:%02d", o[1], number(o[2]), number(o[3]))
	case zone == "z" || zone == "utc" || zone == "gmt":
		zone = "Z"
	case zone != "":
		return "", fmt.Errorf("the zone of %q is not read, since one name may mean several; write Z, UTC or an offset such as +01:00", text)
	}
	return fmt.Sprintf("T%02d:%02d:%02d%s%s", hour, number(m[1]), number(m[2]), fraction, zone), nil
}

// number reads digits that a pattern has matched already; none are 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func spellYear(year int) string {
	if year < 0 {
		return fmt.Sprintf("-%04d", -year)
	}
	return fmt.Sprintf("%04d", year)
}

func (d Date) iso() string {
	if Plain(d.written) {
		return d.written
	}
	if d.day == noDay {
		return fmt.Sprintf("%s-%02d", spellYear(d.year), d.month)
	}
	return fmt.Sprintf("%s-%02d-%02d%s", spellYear(d.year), d.month, d.day, d.clock)
}

// Whole returns the digits of a whole number that a program wrote as 2019.0, or a word processor with
// its own minus sign. Any other text stays as it is.
func Whole(text string) string {
	digits, zeros, _ := strings.Cut(strings.Replace(text, "\u2212", "-", 1), ".")
	if len(digits) == len(text) || strings.Trim(zeros, "0") != "" {
		return text
	}
	if _, err := strconv.ParseInt(digits, 10, 64); err != nil {
		return text
	}
	return digits
}
