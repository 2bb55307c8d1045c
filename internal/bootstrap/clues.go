package bootstrap

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/internal/lazy"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/timeline"
)

// A part is what a column may be of a row's time. It is spelt as the mapping's key.
type part string

const (
	instant part = "at"
	start   part = "from"
	last    part = "to"
	after   part = "until"
)

var (
	partWords = map[part][]string{
		start: strings.Fields("from start starts started starting begin begins began since first opened created hired joined born birth"),
		last:  strings.Fields("to end ends ended ending last stop stopped finish finished thru through closed deleted fired left died death"),
		after: strings.Fields("until till expires expiry"),
	}
	// timeWords make a time of a column whose type does not.
	timeWords = strings.Fields("date day year time timestamp datetime ts at on t valid effective")
	// timeNames do so as a whole name. From, to, first and last are as often places and people.
	timeNames = strings.Fields("start starts started begin begins since end ends ended until born died when")
	// bookkeeping marks a time that says when a row was touched, not when it holds.
	bookkeeping = strings.Fields("updated modified changed update login seen")
)

// A clue is a column that may hold time.
type clue struct {
	column catalog.Column
	part   part
	// stem is the name without the words for its part and for time, which the two ends of a period share.
	stem string
	storage
}

// A storage is how a column holds time.
type storage struct {
	unit timeline.Unit
	// encoding is empty for the database's own.
	encoding string
	// openEnd is a value in the year 9999, if one was seen.
	openEnd string
}

func hasAny(words, among []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(among, word) })
}

// readName reports false if a column's name and type do not suggest time.
func readName(column catalog.Column) (clue, bool) {
	c, name := clue{column: column, part: instant}, words(column.Name)
	var stem []string
	for _, word := range name {
		marks := false
		for p, among := range partWords {
			if slices.Contains(among, word) {
				c.part, marks = p, true
			}
		}
		if !marks && !slices.Contains(timeWords, word) {
			stem = append(stem, word)
		}
	}
	c.stem = strings.Join(stem, " ")
	if column.Range || hasAny(name, bookkeeping) {
		return c, false
	}
	if column.Type.IsCalendar() {
		return c, true
	}
	// A text is a time only if its values are, but any number could be, so its name must be plainer.
	plain := len(name) == 1 && hasAny(name, timeNames) ||
		hasAny(name, timeWords) && (len(stem) == 0 && (c.part != instant || !hasAny(name, []string{"valid", "effective", "on"})) ||
			hasAny(name[len(name)-1:], []string{"at", "date", "timestamp"}))
	switch column.Type {
	case catalog.Integer:
		return c, plain
	case catalog.Text, catalog.Other:
		return c, plain || c.part != instant || hasAny(name, timeWords)
	}
	return c, false
}

var (
	isoDate     = regexp.MustCompile(`^-?\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$`)
	isoDateTime = regexp.MustCompile(`^-?\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d(:?\d\d)?)?$`)
)

var yearOrMonth = lazy.Regexp(`^-?\d{4}(-\d\d)?$`)

// asDays puts their first days for the months and years among dates, which a table in a file may have.
func asDays(values []string) []string {
	if !slices.ContainsFunc(values, func(value string) bool { return strings.LastIndex(value, "-") > 0 }) {
		return values
	}
	for i, value := range values {
		if m := yearOrMonth().FindStringSubmatch(value); m != nil && m[1] == "" {
			values[i] += "-01-01"
		} else if m != nil {
			values[i] += "-01"
		}
	}
	return values
}

// readValues reports false if some values of a column are no times. Typed says that the database
// keeps to the declared type.
func readValues(column catalog.Column, values []string, typed bool) (storage, bool) {
	var s storage
	for _, value := range values {
		if strings.HasPrefix(value, "9999-") && len(value) >= len("9999-12-31") && (s.openEnd == "" || value < s.openEnd) {
			s.openEnd = value[:len("9999-12-31")]
		}
	}
	all := func(is func(string) bool) bool {
		return len(values) > 0 && !slices.ContainsFunc(values, func(value string) bool { return !is(value) })
	}
	within := func(least, most timeline.Instant) bool {
		return all(func(value string) bool {
			n, err := strconv.ParseInt(value, 10, 64)
			return err == nil && int64(least) <= n && n <= int64(most)
		})
	}
	switch isNumber := column.Type == catalog.Integer || !typed && column.Type != catalog.Text; {
	case column.Type.IsCalendar() && (typed || len(values) == 0):
		s.unit = unitOf(column.Type)
	case column.Type == catalog.Other && typed:
		return s, false
	case all(isoDate.MatchString):
		s.unit = timeline.Day
	case all(func(value string) bool { return isoDate.MatchString(value) || isoDateTime.MatchString(value) }):
		s.unit = timeline.Second
	case !isNumber:
		return s, false
	// These are the years from 1973 to 2096.
	case within(1e8, 4e9):
		s.unit, s.encoding = timeline.Second, "unix"
	case within(1e11, 4e12):
		s.unit, s.encoding = timeline.Millisecond, "unix-ms"
	case within(1000, 9999) && slices.Contains(words(column.Name), "year"):
		s.unit = timeline.Year
	default:
		return s, within(-timeline.MaxInstant, timeline.MaxInstant) || len(values) == 0 && column.Type == catalog.Integer
	}
	if typed && column.Type == catalog.Text {
		// SQL that is written with no catalog at hand cannot know this.
		s.encoding = "text"
	}
	return s, true
}

func unitOf(t catalog.Type) timeline.Unit {
	switch {
	case t == catalog.Date:
		return timeline.Day
	case t.IsCalendar():
		return timeline.Second
	}
	return timeline.Integer
}
