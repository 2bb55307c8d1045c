package parse

import (
	"example.org/tql/internal/text/window"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

const periodHelp = "write a period after the object, as [3], [3, 8], [9, +inf] or [2004-06-01, 2005-01-31]"

var timeText = window.Only("0123456789+-:./abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")

// advanceToTime is advance for a place where a time with no quotes may come, which Turtle's tokens
// would cut to pieces.
func (l *lexer) advanceToTime() {
	l.skipSpace()
	l.scanTime()
}

func (l *lexer) scanTime() {
	in := l.in
	end := in.Span(0, timeText)
	if end == len("2004-06-01") && in.Peek(end) == ' ' && in.Peek(end+3) == ':' {
		end = in.Span(end+1, timeText)
	}
	for end > 0 && in.Peek(end-1) == '.' {
		end--
	}
	if end == 0 && l.scanDashedTime() {
		return
	}
	if end == 0 || in.Err() != nil {
		l.scan()
		return
	}
	l.take(timeToken, 0, end, end)
}

// period reads what stands in square brackets after an object. Turtle allows no blank node there.
func (p *turtleParser) period(s *Statement) (err error) {
	at, times := p.at, p.times[:0]
	var unknown *window.Position
	for len(times) == 0 || len(times) == 1 && p.kind == ',' {
		if p.advanceToTime(); p.kind == unknownToken && unknown == nil {
			unknown = new(p.at)
		}
		time, err := p.time()
		if err != nil {
			return err
		}
		times = append(times, time)
	}
	if err := p.expect(']', "]", periodHelp); err != nil {
		return err
	}
	if unknown != nil {
		s.Uncertain = &Uncertain{Left: times[0], Right: times[len(times)-1]}
		return p.check(s.Uncertain, *unknown)
	}
	s.Time, err = p.span(times, at)
	return err
}

func (p *turtleParser) time() (rdf.Term, error) {
	switch p.kind {
	case timeToken:
		time := rdf.NewString(string(p.text))
		p.advance()
		return time, nil
	case stringToken, otherStringToken:
		return p.literal()
	case unknownToken:
		time := rdf.Term{Kind: rdf.Blank, Text: string(p.text)}
		p.advance()
		return time, nil
	}
	return rdf.Term{}, p.unexpected("a time", periodHelp)
}

func (p *parser) span(times []rdf.Term, at window.Position) (timeline.Span, error) {
	span, problem := p.options.Period(times)
	if problem != nil {
		problem.At = p.in.Place(at)
		return span, *problem
	}
	return span, nil
}

// period reads the last two terms of a quintuple. The current token is the first of them.
func (p *lineParser) period() (timeline.Span, error) {
	at := p.at
	for i, wanted := range [...]string{"a start time", "an end time"} {
		var err error
		switch {
		case p.sees(timeToken):
			p.times[i] = rdf.NewString(string(p.text))
			p.next()
		case p.sees(stringToken):
			p.times[i], err = p.object()
		case p.sees(unknownToken):
			err = syntaxError(p.place(), "a quintuple cannot have an unknown instant").WithHelp("write the graph as .trdf, which can")
		default:
			err = p.missing(wanted)
		}
		if err != nil {
			return timeline.Span{}, err
		}
	}
	return p.span(p.times[:], at)
}
