package date

import (
	"strings"
	"testing"

	"example.org/tql/internal/text"
	"example.org/tql/timeline"
)

// read returns the ISO 8601 of a date, the message that refuses it, or nothing if it is no date.
func read(written string, given text.DateOrder) (result string, ok bool) {
	d, isDate, err := Parse(written)
	if err != nil {
		return err.Error(), false
	}
	if !isDate {
		return "", false
	}
	order := Order{Given: given}
	problem := order.Learn(d, 1)
	if problem == nil {
		result, problem = order.ISO(d)
	}
	if problem != nil {
		return problem.Message, false
	}
	return result, true
}

var spellings = map[string]string{
	"2019-03-25": "2019-03-25|2019-3-25|2019/03/25|2019.03.25|25.03.2019|25. 3. 2019|25/3/2019|25-03-2019|3/25/2019|25 Mar 2019|25-MAR-2019|25Mar2019|" +
		"March 25, 2019|Mar. 25th 2019|25th of March 2019|Monday, 25 March 2019|25\u00a0March\u00a02019|2019\u201103\u201125",
	"2019-01-01":                     "01/01/2019",
	"2019-09":                        "2019-09|Sept 2019|September, 2019|Sep-2019|09/2019",
	"2019-03-25T14:30:00":            "2019-03-25 14:30|25.03.2019 14:30:00|3/25/2019 2:30 PM|March 25, 2019 at 2:30\u202fp.m.|25.03.2019, 14:30",
	"2019-03-25T00:00:00":            "3/25/2019 12:00:00 AM|25 Mar 2019 12am",
	"2019-03-25T12:00:00":            "3/25/2019 12:00 PM",
	"2019-03-25T09:30:00Z":           "2019-03-25t09:30z|2019-03-25 9:30 UTC|Mon, 25 Mar 2019 09:30:00 GMT",
	"2019-03-25T09:30:00+02:00":      "2019-03-25 09:30+02|2019-03-25 09:30:00 +0200|25.03.2019 09:30 UTC+2|3/25/2019 9:30 AM +02:00",
	"1969-12-31T23:59:59.9999-05:30": "1969-12-31T23:59:59,9999-0530|31.12.1969 23:59:59.9999 \u221205:30",
	"0800-12-25":                     "0800-12-25|800-12-25|25.12.0800|25 Dec 800",
	"-0044-03-15":                    "-0044-03-15|\u22120044-03-15",

	"": "|2019|-7|1.5|03.2019|2019/03|25 Marzipan 2019|Room 12|555-12|14:30|now|1/2-2019|10.0.0.1",
}

func TestSpellings(t *testing.T) {
	for want, all := range spellings {
		for written := range strings.SplitSeq(all, "|") {
			if got, _ := read(written, text.UnknownOrder); got != want {
				t.Errorf("%q is read as %q, want %q", written, got, want)
			}
		}
	}
}

func TestOrdersAndRefusals(t *testing.T) {
	for _, c := range []struct {
		written string
		given   text.DateOrder
		want    string
	}{
		{"01/02/2019", text.DayFirst, "2019-02-01"},
		{"01.02.2019", text.MonthFirst, "2019-01-02"},
		{"2019/01/02", text.DayFirst, "2019-01-02"},
		{"01.02.2019", 0, "01.02.2019 may be 2019-02-01 or 2019-01-02"},
		{"3/25/2019", text.DayFirst, "3/25/2019 has the month first, but --date-order says the day"},
		{"25/03/19", 0, `"25/03/19" does not say its century`},
		{"Mar-19", 0, `"Mar-19" does not say its century`},
		{"15 March 44 BC", 0, `"15 March 44 BC" has an era, which is not read; ISO 8601 has a year 0, so 44 BC is the year -0043`},
		{"30.02.2019", 0, "the calendar has no 30.02.2019"},
		{"13/13/2019", 0, "the calendar has no 13/13/2019"},
		{"2019-03-00 10:00", 0, "the calendar has no"},
		{"3/25/2019 13:00 PM", 0, "the clock has no"},
		{"2019-03-25 09:30 CST", 0, "the zone of"},
	} {
		if got, _ := read(c.written, c.given); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q is read as %q, want %q", c.written, got, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, all := range spellings {
		for written := range strings.SplitSeq(all, "|") {
			f.Add(written)
		}
	}
	f.Fuzz(func(t *testing.T, written string) {
		iso, ok := read(written, text.DayFirst)
		if again, _ := read(iso, text.MonthFirst); ok && len(iso) <= longest && again != iso {
			t.Errorf("%q is spelt %s, which is spelt %s", written, iso, again)
		}
		// What ISO 8601 has already keeps its meaning.
		if want, err := timeline.ParseLiteral(written); err == nil && want.Spelling != timeline.Integer && len(written) <= longest {
			if got, _ := timeline.ParseLiteral(iso); got != want {
				t.Errorf("%q is spelt %s", written, iso)
			}
		}
	})
}
