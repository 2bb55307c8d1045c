package xsd

import (
	"fmt"
	"math/big"
	"regexp"
	"time"

	"example.org/tql/rdf"
)

// A MomentType is a type of date. Later ones are finer.
type MomentType uint8

// The types of date.
const (
	gYear MomentType = iota
	gYearMonth
	date
	DateTime
)

var momentTypes = map[string]MomentType{
	"gYear": gYear, "gYearMonth": gYearMonth, "date": date, "dateTime": DateTime, "dateTimeStamp": DateTime,
}

var momentSpellings = [...]struct{ name, layout string }{
	{"gYear", ""}, {"gYearMonth", "-01"}, {"date", "-01-02"}, {"dateTime", "-01-02T15:04:05.999999999"},
}

// maxYear keeps every moment within the range of instants, even in milliseconds.
const maxYear = 99_999_999

// A Moment is the value of a year, a month, a date or a date-time.
type Moment struct {
	Type MomentType
	// Time is where the value starts, in its own zone, or in UTC if it has none.
	Time  time.Time
	Zoned bool
}

const zoneSyntax = `(Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?$`

var momentSyntax = regexp.MustCompile(`^(-?(?:\d{4}|[1-9]\d{4,7}))(?:-(\d\d)(?:-(\d\d)(?:T(\d\d):([0-5]\d):([0-5]\d)(?:\.(\d+))?)?)?)?` + zoneSyntax)

// MomentOf returns the value of a well-formed xsd:gYear, gYearMonth, date or dateTime.
func MomentOf(t rdf.Term) (Moment, bool) {
	want, known := momentTypes[typeOf(t)]
	if !known {
		return Moment{}, false
	}
	m := momentSyntax.FindStringSubmatch(t.Text)
	if m == nil || MomentType(bit(m[2] != "")+bit(m[3] != "")+bit(m[4] != "")) != want {
		return Moment{}, false
	}
	month, day := 1, 1
	if want >= gYearMonth {
		month = atoi(m[2])
	}
	if want >= date {
		day = atoi(m[3])
	}
	zone := time.UTC
	if len(m[8]) > 1 {
		zone = time.FixedZone("", atoi(m[8][:3])*3600+atoi(m[8][:1]+m[8][4:])*60)
	}
	midnight := time.Date(atoi(m[1]), time.Month(month), day, 0, 0, 0, 0, zone)
	clock := time.Duration(atoi(m[4])*3600+atoi(m[5])*60+atoi(m[6]))*time.Second + time.Duration(atoi((m[7] + "000000000")[:9]))
	exists := int(midnight.Month()) == month && midnight.Day() == day && clock <= 24*time.Hour
	start := midnight.Add(clock) // 24:00:00 can start a new year.
	return Moment{want, start, m[8] != ""}, exists && start.Year() <= maxYear
}

// Term returns m as a literal, without the fields that are finer than its type.
func (m Moment) Term() rdf.Term {
	spelling := momentSpellings[m.Type]
	year := fmt.Sprintf("%04d", m.Time.Year())
	if m.Time.Year() < 0 {
		year = fmt.Sprintf("%05d", m.Time.Year())
	}
	return Typed(year+m.Time.Format(spelling.layout)+m.Zone(), spelling.name)
}

// Zone spells m's zone, which is "" if it has none.
func (m Moment) Zone() string {
	if !m.Zoned {
		return ""
	}
	return m.Time.Format("Z07:00")
}

// Second returns the second of the minute, with its fraction, as an xsd:decimal.
func (m Moment) Second() rdf.Term {
	return exactly(big.NewRat(int64(m.Time.Second())*1e9+int64(m.Time.Nanosecond()), 1e9), decimal).Term()
}

func (m Moment) months() int64 { return int64(m.Time.Year())*12 + int64(m.Time.Month()) - 1 }

// since returns m - earlier: in months if neither has a day, and otherwise in seconds.
func (m Moment) since(earlier Moment) duration {
	if max(m.Type, earlier.Type) < date {
		return duration{yearMonth, big.NewRat(m.months()-earlier.months(), 1), new(big.Rat)}
	}
	seconds := big.NewRat(int64(m.Time.Nanosecond()-earlier.Time.Nanosecond()), 1e9)
	return duration{dayTime, new(big.Rat), seconds.Add(seconds, big.NewRat(m.Time.Unix()-earlier.Time.Unix(), 1))}
}

// plus adds the months, keeps the day within the month that it reaches, and then adds the seconds.
func (m Moment) plus(d duration) (Moment, bool) {
	months, seconds := floor(d.months), floor(d.seconds)
	if months.BitLen() > 31 || seconds.BitLen() > 53 {
		return m, false
	}
	fraction := new(big.Rat).Sub(d.seconds, new(big.Rat).SetInt(seconds))
	nanoseconds := floor(fraction.Mul(fraction, big.NewRat(1e9, 1))).Int64()
	t := m.Time.AddDate(0, int(months.Int64()), 0)
	if t.Day() != m.Time.Day() {
		t = t.AddDate(0, 0, -t.Day())
	}
	m.Time = time.Unix(t.Unix()+seconds.Int64(), int64(t.Nanosecond())+nanoseconds).In(t.Location())
	return m, max(m.Time.Year(), -m.Time.Year()) <= maxYear
}
