package trdf

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// datatypes has the local name of the XSD type in which each unit is written.
var datatypes = [...]string{
	timeline.Integer: "integer", timeline.Year: "gYear", timeline.Month: "gYearMonth", timeline.Day: "date",
	timeline.Second: "dateTime", timeline.Millisecond: "dateTime",
}

// spellings has the coarsest unit of each XSD type that is read as a time.
var spellings = func() map[string]timeline.Unit {
	units := map[string]timeline.Unit{"dateTimeStamp": timeline.Second}
	for unit, name := range datatypes[:timeline.Millisecond] {
		units[name] = timeline.Unit(unit)
	}
	for name := range strings.FieldsSeq(`long int short byte unsignedLong unsignedInt unsignedShort unsignedByte
		positiveInteger negativeInteger nonNegativeInteger nonPositiveInteger`) {
		units[name] = timeline.Integer
	}
	return units
}()

var (
	zoned = regexp.MustCompile(`^(-?\d{4,}(?:-\d\d){0,2})(?:Z|[+-]\d\d:\d\d)$`)
	gYear = regexp.MustCompile(`^-?\d{4,6}$`)

	sinceEver = rdf.NewTyped("-INF", rdf.NamespaceXSD+"double")
	forEver   = rdf.NewTyped("INF", rdf.NamespaceXSD+"double")
)

// A clock gives times their meaning. now is nil if the word stands for an unbounded end.
type clock struct{ now *timeline.Literal }

// span reads one instant, or the two ends of a period. Its problem has no place.
func (c clock) span(times []rdf.Term) (span timeline.Span, problem *diag.Diagnostic) {
	last := times[len(times)-1]
	var err error
	if span.From, err = c.time(times[0]); err == nil {
		span.To, err = c.time(last)
	}
	if err != nil {
		return span, unreadTime(err)
	}
	span.Instant = len(times) == 1
	switch period, err := span.In(span.Spelling()); {
	case err != nil:
		return span, badTime("%v", err)
	case period.From == timeline.PosInf || period.To == timeline.NegInf:
		return span, misplacedEnd(times[0], period.From)
	case period.Empty():
		return span, new(diag.Errorf(diag.Place{}, "empty-period", "the period from %.40s to %.40s ends before it starts", times[0].Text, last.Text).
			WithHelp("correct it; the start comes first, and both ends are included"))
	}
	return span, nil
}

// misplacedEnd is the problem of a period that starts at +inf or ends at -inf.
func misplacedEnd(start rdf.Term, from timeline.Instant) *diag.Diagnostic {
	if from == timeline.PosInf && saysNow(start) {
		return new(badTime("now has no value here, so it can only end a period").WithHelp("write the time, or say what now is"))
	}
	return new(badTime("-inf can only start a period, and +inf only end one").WithHelp("give the period a start and an end, in that order"))
}

func saysNow(time rdf.Term) bool {
	return time.Kind != rdf.Blank && strings.EqualFold(localName(strings.TrimSpace(time.Text)), "now")
}

// unreadTime is the problem for an error in reading a time.
func unreadTime(err error) *diag.Diagnostic {
	if errors.Is(err, timeline.ErrRange) {
		return new(diag.Limitf(diag.Place{}, "%v", err).WithHelp("for an unbounded end, write -inf or +inf"))
	}
	return badTime("%v", err)
}

func badTime(format string, args ...any) *diag.Diagnostic {
	return new(diag.Errorf(diag.Place{}, "bad-time", format, args...).
		WithHelp("a time is an integer, an ISO 8601 month, date or date-time, an XSD literal of such, -inf, +inf or now"))
}

func (c clock) time(term rdf.Term) (timeline.Literal, error) {
	name, isXSD := strings.CutPrefix(term.Datatype, rdf.NamespaceXSD)
	if !isXSD {
		name, isXSD = strings.CutPrefix(name, "xsd:") // As in quintuples, in a file not yet known to hold them.
	}
	unit, isTime := spellings[name]
	text := strings.TrimSpace(term.Text)
	switch {
	case term.Kind == rdf.IRI && strings.EqualFold(localName(text), "now"):
		return c.untyped("now")
	case term.Kind == rdf.Blank, strings.HasPrefix(text, "?"):
		return timeline.Literal{}, fmt.Errorf("%.100s is not a time; an unknown instant is ?T in the format trdf, or a blank node in gutierrez", term)
	case term.Kind != rdf.Literal || term.Language != "":
	case term.Datatype == "", isXSD && (name == "double" || name == "float") && strings.HasSuffix(text, "INF"):
		return c.untyped(text)
	case isXSD && isTime:
		return typed(text, name, unit)
	}
	return timeline.Literal{}, fmt.Errorf("%.100s is not a time", term)
}

func (c clock) reads(term rdf.Term) bool {
	_, err := c.time(term)
	return err == nil
}

func (c clock) untyped(text string) (timeline.Literal, error) {
	switch isNow := strings.EqualFold(text, "now"); {
	case isNow && c.now != nil:
		return *c.now, nil
	case isNow || strings.EqualFold(strings.TrimPrefix(text, "+"), "inf"):
		return timeline.Literal{Value: timeline.PosInf}, nil
	case strings.EqualFold(text, "-inf"):
		return timeline.Literal{Value: timeline.NegInf}, nil
	}
	return timeline.ParseLiteral(text)
}

// typed reads the text of an XSD type, given by its local name and its coarsest unit.
func typed(text, datatype string, unit timeline.Unit) (timeline.Literal, error) {
	if timeline.Year <= unit && unit <= timeline.Day && strings.ContainsAny(text, "Z:") {
		text = zoned.ReplaceAllString(text, "$1") // A date is the same day of the calendar in any zone.
	}
	literal, err := timeline.ParseLiteral(text)
	if unit == timeline.Year && gYear.MatchString(text) {
		literal.Spelling = timeline.Year
	}
	if err == nil && min(literal.Spelling, timeline.Second) != unit {
		err = fmt.Errorf("%.40q is not an xsd:%s", text, datatype)
	}
	return literal, err
}

// timeTerm returns the XSD literal for an instant or an unbounded end.
func timeTerm(t timeline.Instant, unit timeline.Unit) rdf.Term {
	switch t {
	case timeline.NegInf:
		return sinceEver
	case timeline.PosInf:
		return forEver
	}
	return rdf.Term{Text: unit.Format(t), Datatype: datatypeIRIs[unit]}
}

var datatypeIRIs = func() (iris [len(datatypes)]string) {
	for unit, name := range datatypes {
		iris[unit] = rdf.NamespaceXSD + name
	}
	return iris
}()

// writable returns the instants of a unit whose spelling can be read again.
func writable(unit timeline.Unit) timeline.Period {
	const lastYear = 999_999
	if unit == timeline.Integer {
		return timeline.Period{From: -timeline.MaxInstant, To: timeline.MaxInstant}
	}
	years := timeline.Span{From: timeline.Literal{Spelling: timeline.Year, Value: -lastYear}, To: timeline.Literal{Spelling: timeline.Year, Value: lastYear}}
	period, _ := years.In(unit) // Every calendar has years.
	return period
}
