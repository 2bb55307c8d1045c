package xlsx

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"

	"example.org/tql/internal/lazy"
)

// A format is what a number format shows. A cell stores a date as a number of days, so nothing else marks it as one.
type format struct {
	year, month, day, clock bool
	// digits is the width to which zeros fill a whole number, as they do in 007.
	digits int
}

// builtIn returns a format that a workbook names by its number alone.
func builtIn(id string) format {
	switch n, _ := strconv.Atoi(id); {
	case n == 17:
		return format{year: true, month: true}
	case n == 22:
		return format{year: true, month: true, day: true, clock: true}
	case 18 <= n && n <= 21, 45 <= n && n <= 47, n == 32, n == 33:
		return format{clock: true}
	case 14 <= n && n <= 16, 27 <= n && n <= 36, 50 <= n && n <= 58:
		return format{year: true, month: true, day: true}
	}
	return format{}
}

var (
	// decoration matches what a format has besides its placeholders. Elapsed time, such as [h], is one of those.
	decoration = lazy.Regexp(`"[^"]*"|[\\_*].|\[[^\]]*[^\]hms][^\]]*\]|general|am/pm|a/p`)
	escape     = lazy.Regexp(`_x[0-9A-Fa-f]{4}_`)
)

func parseFormat(code string) format {
	const mostDigits = 30
	code, _, _ = strings.Cut(decoration().ReplaceAllString(strings.ToLower(code), ""), ";")
	f := format{year: strings.Contains(code, "y"), day: strings.Contains(code, "d"), clock: strings.ContainsAny(code, "hs")}
	// Beside hours or seconds, m is minutes.
	f.month = strings.Contains(code, "m") && (!f.clock || f.year || f.day)
	if strings.Trim(code, "0") == "" {
		f.digits = min(len(code), mostDigits)
	}
	return f
}

// spell returns the text of a stored number.
func (f format) spell(stored string, from1904 bool) (string, error) {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return "", fmt.Errorf("%.40q is not a number", stored)
	}
	if f.year || f.month || f.day || f.clock {
		return f.moment(value, from1904)
	}
	text := stored // Digits alone may be more than a float holds.
	if strings.Trim(stored, "-0123456789") != "" {
		text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	if strings.Trim(text, "0123456789") == "" {
		text = strings.Repeat("0", max(f.digits-len(text), 0)) + text
	}
	return text, nil
}

const millisPerDay = 24 * 60 * 60 * 1000

func (f format) moment(days float64, from1904 bool) (string, error) {
	const mostDays = 3_000_000 // Just beyond the year 9999.
	if math.Abs(days) > mostDays {
		return "", fmt.Errorf("it is formatted as a time, but %g days are beyond the calendar", days)
	}
	// A float is a little off most times of day, and a spreadsheet keeps them to the millisecond.
	millis := int64(math.Round(days * millisPerDay))
	if !f.year && !f.month && !f.day {
		sign, length := "", max(millis, -millis)
		if millis < 0 {
			sign = "-"
		}
		return fmt.Sprintf("%s%02d%s", sign, length/3_600_000, time.UnixMilli(length).UTC().Format(":04:05.999")), nil
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case from1904:
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	// Excel shows a day 0 and a leap day in 1900. Neither exists, so neither will pass for a time.
	case 0 <= days && days < 1:
		return "1900-01-00", nil
	case 60 <= days && days < 61:
		return "1900-02-29", nil
	case 1 <= days && days < 60:
		epoch = epoch.AddDate(0, 0, 1)
	}
	return f.calendar(time.UnixMilli(epoch.UnixMilli() + millis).UTC()), nil
}

// calendar spells a moment as coarsely as the format shows it, unless that would drop some of it.
func (f format) calendar(moment time.Time) string {
	switch {
	case f.clock || moment.UnixMilli()%millisPerDay != 0:
		return moment.Format("2006-01-02T15:04:05.999")
	case f.day || moment.Day() != 1:
		return moment.Format(time.DateOnly)
	case f.month || moment.Month() != time.January:
		return moment.Format("2006-01")
	}
	return moment.Format("2006")
}

// isoDate returns the text of a date that is stored in ISO 8601, as strict workbooks have it.
func (f format) isoDate(stored string) string {
	if moment, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(stored, "Z")); err == nil && (f.year || f.month || f.day) {
		return f.calendar(moment)
	}
	return stored
}

// unescape reads the escapes for characters that XML cannot hold, but for NUL, which SQL text cannot either.
// Line ends become \n.
func unescape(text string) string {
	if strings.Contains(text, "_x") {
		text = escape().ReplaceAllStringFunc(text, func(match string) string {
			if code, _ := strconv.ParseUint(match[2:6], 16, 16); code != 0 && !utf16.IsSurrogate(rune(code)) {
				return string(rune(code))
			}
			return match
		})
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}
