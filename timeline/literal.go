package timeline

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// ErrRange is wrapped by the error for a number beyond MaxInstant.
var ErrRange = fmt.Errorf("beyond the limit of ±%d on instants", MaxInstant)

// A Literal is a time as it was written, before the unit of the whole input is known.
type Literal struct {
	// Spelling is how fine the text is. A bare number is Integer, though a calendar reads it as a year.
	Spelling Unit
	// Value counts in Spelling. It may be an unbounded end.
	Value Instant
}

var iso8601 = regexp.MustCompile(`^(-?\d{4,6})-(\d\d)(?:-(\d\d)(?:[Tt ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)? ?([Zz]|[+-]\d\d(?::?\d\d)?)?)?)?$`)

// ParseLiteral reads an integer, or an ISO 8601 month, date or date-time. A date-time is in UTC
// unless it has a zone, and digits past the millisecond are dropped.
func ParseLiteral(text string) (Literal, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if errors.Is(err, strconv.ErrRange) || err == nil && (Instant(n) > MaxInstant || Instant(n) < -MaxInstant) {
		return Literal{}, fmt.Errorf("the time %.40s is %w", text, ErrRange)
	}
	if err == nil {
		return Literal{Integer, Instant(n)}, nil
	}
	m := iso8601.FindStringSubmatch(text)
	if m == nil {
		return Literal{}, fmt.Errorf("%.40q is not a time; write an integer, or ISO 8601 such as 2004-06-01 or 2004-06-01T09:30:00Z", text)
	}
	spelling := Millisecond
	switch {
	case m[3] == "":
		spelling, m[3] = Month, "01"
	case m[4] == "":
		spelling = Day
	case m[7] == "":
		spelling = Second
	}
	month, day, hour, minute, second := number(m[2]), number(m[3]), number(m[4]), number(m[5]), number(m[6])
	moment := time.Date(number(m[1]), time.Month(month), day, hour, minute, second, number((m[7] + "000")[:3])*1e6, time.UTC)
	zone, zoneExists := zoneOffset(m[8])
	if int(moment.Month()) != month || moment.Day() != day || hour > 23 || minute > 59 || second > 59 || !zoneExists {
		return Literal{}, fmt.Errorf("the calendar has no %.40s", text)
	}
	return Literal{spelling, spelling.containing(moment.Add(-zone))}, nil
}

// number reads digits that a pattern has matched already; none are 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func zoneOffset(zone string) (offset time.Duration, exists bool) {
	if len(zone) < 3 {
		return 0, true
	}
	hours, minutes := number(zone[1:3]), number(strings.TrimPrefix(zone[3:], ":"))
	offset = time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute
	if zone[0] == '-' {
		offset = -offset
	}
	return offset, hours <= 14 && minutes <= 59
}

func (l Literal) String() string { return l.Spelling.Format(l.Value) }

// In returns the instants of unit that l covers. A literal as fine as the unit, or finer, covers
// the one instant in which it lies; a coarser one, such as a month among days, covers several.
func (l Literal) In(unit Unit) (Period, error) {
	switch {
	case l.Spelling == unit || !l.Value.Finite() || l.Spelling == Integer && unit == Year:
		return At(l.Value), nil
	case unit == Integer:
		return Period{}, fmt.Errorf("%s is a date, but time is in integers; write an integer or, unless the data is in a store, set the unit to %s with --time or in the mapping", l, l.Spelling)
	case l.Spelling == Integer && (max(l.Value, -l.Value) < 1000 || max(l.Value, -l.Value) > 9999):
		// A small number among dates is far more often a slip than a year of antiquity.
		return Period{}, fmt.Errorf("%s is a number, but time is in %ss; write a date such as 2004-06-01, a month such as 0800-12, or a year from 1000 on", l, unit)
	}
	spelling := max(l.Spelling, Year)
	first := unit.containing(spelling.start(l.Value))
	if spelling > unit {
		return At(first), nil
	}
	return Period{first, unit.containing(spelling.start(l.Value+1)) - 1}, nil
}
