package facts

import (
	"regexp"
	"strings"
	"unicode"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/lazy"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/lexical"
	"example.org/tql/internal/text/typing"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

const (
	factHelp = "write a fact as Concept(a, time) or role(a, b, time), one a line"
	timeHelp = "a fact ends with its time: 3, 2004-06-01, 3..8, 3.. or ..8; write `..` for always"
)

var (
	prefixLine = regexp.MustCompile(`^prefix\s+([^\s:]*):\s*(<[^>]*>)`)
	number     = regexp.MustCompile(`^[+-]?\d+(\.\d+)?([eE][+-]?\d+)?$`)
)

func readABox(r *reader) {
	s := scanner{reader: r}
	for r.next() {
		if line := &r.lines.Line.Text; !typing.IsASCII(*line) {
			*line = text.Compose(typing.Facts.Straighten(*line))
		}
		s.rest = trimLeft(r.lines.Line.Text)
		switch after, keyword := strings.CutPrefix(s.rest, "prefix"); {
		case s.rest == "" || s.rest[0] == '#':
		case keyword && trimLeft(after) != after && !strings.HasPrefix(trimLeft(after), "("):
			s.prefix()
		default:
			s.fact()
		}
	}
}

// A scanner reads the statement on the current line. Its methods that return false have reported why.
type scanner struct {
	*reader
	// rest is the part of the line that is still to read.
	rest      string
	arguments []argument
}

// An argument is a term or a time; which of them is known only once the last has been found.
type argument struct {
	offset int
	// text is the value of a quoted string, and otherwise the argument as written.
	text   string
	quoted bool
	// suffix is what follows the closing quote.
	suffix string
}

func (s *scanner) offset() int { return len(s.lines.Line.Text) - len(s.rest) }

func (s *scanner) fail(offset int, problem diag.Diagnostic) bool {
	s.reportAt(s.lines.Line, offset, problem)
	return false
}

// accept passes over a character and the space after it, if that is what comes next.
func (s *scanner) accept(c byte) bool {
	if s.rest == "" || s.rest[0] != c {
		return false
	}
	s.rest = trimLeft(s.rest[1:])
	return true
}

// token returns the text up to the next punctuation that is not inside an <iri>.
func (s *scanner) token() string {
	end := 0
	for ; end < len(s.rest); end++ {
		if c := s.rest[end]; c == '<' {
			end += max(strings.IndexAny(s.rest[end+1:], "<>"), 0)
		} else if c == ',' || c == '(' || c == ')' || c == '#' {
			break
		}
	}
	token := strings.TrimRightFunc(s.rest[:end], unicode.IsSpace)
	s.rest = s.rest[end:]
	return token
}

func (s *scanner) endOfLine() bool {
	s.accept('.')
	return s.rest == "" || s.rest[0] == '#' ||
		s.fail(s.offset(), lexical.Errorf("expected the end of the line").WithHelp("write one statement a line; a comment starts with #"))
}

func (s *scanner) prefix() {
	if m := prefixLine.FindStringSubmatch(s.rest); m != nil && lexical.IsPrefix(m[1]) {
		if namespace, ok := lexical.IRI(m[2], nil); ok {
			s.prefixes[m[1]], s.declared[m[1]] = namespace, namespace
			s.rest = trimLeft(s.rest[len(m[0]):])
			s.endOfLine()
			return
		}
	}
	s.fail(s.offset(), lexical.Errorf("this does not declare a prefix").WithHelp("write it as: prefix ex: <http://example.org/>"))
}

func (s *scanner) fact() {
	start := s.offset()
	spelling := s.token()
	if spelling == "" || !s.accept('(') {
		s.fail(start, lexical.Errorf("expected a fact").WithHelp(factHelp))
		return
	}
	name, problem := lexical.Name(spelling, s.prefixes)
	if problem != nil {
		s.fail(start, *problem)
		return
	}
	fact := Fact{Name: name, At: text.PlaceIn(s.lines.Line, start)}
	if s.readArguments() && s.endOfLine() && s.time(&fact) && s.terms(&fact) {
		s.emit(fact)
	}
}

// readArguments reads up to the closing parenthesis, and finds at least one argument.
func (s *scanner) readArguments() bool {
	s.arguments = s.arguments[:0]
	for {
		a := argument{offset: s.offset(), quoted: strings.HasPrefix(s.rest, `"`)}
		if a.quoted {
			if !s.quoted(&a) {
				return false
			}
		} else if a.text = s.token(); a.text == "" {
			return s.fail(a.offset, lexical.Errorf("expected an individual or a time").WithHelp("%s\n%s", factHelp, timeHelp))
		}
		s.arguments = append(s.arguments, a)
		if s.accept(')') {
			return true
		}
		if !s.accept(',') {
			return s.fail(s.offset(), lexical.Errorf("expected a comma or a closing parenthesis").
				WithHelp("%s; text with punctuation goes in double quotes", factHelp))
		}
	}
}

func (s *scanner) quoted(a *argument) bool {
	var unescaped []byte
	for s.rest = s.rest[1:]; ; {
		i := strings.IndexAny(s.rest, `"\`)
		if i < 0 {
			return s.fail(a.offset, lexical.Errorf("this string has no closing quote").WithHelp(`close it on this line; a line break in a string is \n`))
		}
		piece := s.rest[:i]
		if s.rest = s.rest[i:]; s.accept('"') {
			a.text, a.suffix = string(unescaped)+piece, s.token()
			return true
		}
		r, size, problem := lexical.Escape(s.rest)
		if problem != nil {
			return s.fail(s.offset(), *problem)
		}
		unescaped = append(append(unescaped, piece...), string(r)...)
		s.rest = s.rest[size:]
	}
}

func (s *scanner) time(fact *Fact) bool {
	last := s.arguments[len(s.arguments)-1]
	from, to, period := cutPeriod(last.text)
	if len(s.arguments) == 1 && period && !last.quoted {
		return s.fail(last.offset, lexical.Errorf("this fact has no individual").WithHelp(factHelp))
	}
	if len(s.arguments) == 1 || last.quoted || !period && !strings.ContainsRune("+-0123456789", rune(last.text[0])) {
		return s.fail(last.offset, diag.Errorf(diag.Place{}, "no-time", "this fact has no time").WithHelp(timeHelp))
	}
	var problem *diag.Diagnostic
	if fact.From, problem = parseEnd(strings.TrimSpace(from), timeline.NegInf); problem != nil {
		return s.fail(last.offset, problem.WithHelp(timeHelp))
	}
	if !period {
		fact.To, fact.Instant = fact.From, true
		return true
	}
	to = trimLeft(to)
	if fact.To, problem = parseEnd(to, timeline.PosInf); problem != nil {
		return s.fail(last.offset+len(last.text)-len(to), problem.WithHelp(timeHelp))
	}
	return true
}

// dashedMonth matches a year and a dash that may be followed by a month, or by the end of a later year.
var dashedMonth = lazy.Regexp(`^-?\d{4,}(-\d\d)?–\d\d?($|\D)`)

// cutPeriod splits a time at its two dots, or at the en dash with which a document writes a period.
func cutPeriod(time string) (from, to string, found bool) {
	if from, to, found = strings.Cut(time, ".."); found || strings.Count(time, "–") != 1 || dashedMonth().MatchString(time) {
		return from, to, found
	}
	return strings.Cut(time, "–")
}

func (s *scanner) terms(fact *Fact) bool {
	arguments := s.arguments[:len(s.arguments)-1]
	if len(arguments) > 2 {
		return s.fail(arguments[2].offset, lexical.Errorf("this fact has %d individuals, but a concept takes one and a role two", len(arguments)).
			WithHelp("a period is one argument, as in 3..8; text with a comma goes in double quotes"))
	}
	fact.Terms = make([]rdf.Term, len(arguments))
	for i, a := range arguments {
		var problem *diag.Diagnostic
		if fact.Terms[i], problem = a.term(s.prefixes); problem != nil {
			return s.fail(a.offset, *problem)
		}
	}
	return true
}

func (a argument) term(prefixes rdf.Prefixes) (rdf.Term, *diag.Diagnostic) {
	if a.quoted {
		return lexical.Literal(a.text, a.suffix, prefixes)
	}
	if lexical.IsWord(a.text) {
		return rdf.NewString(a.text), nil
	}
	if iri, ok := lexical.IRI(a.text, prefixes); ok {
		return rdf.NewIRI(iri), nil
	}
	if number.MatchString(a.text) {
		return rdf.NewString(a.text), nil
	}
	if problem, found := lexical.Undeclared(a.text, prefixes); found {
		return rdf.Term{}, &problem
	}
	return rdf.Term{}, new(lexical.Errorf("%.40q is not an individual", a.text).
		WithHelp(`write a word, a number, prefix:local or <iri>; other text goes in "straight double quotes"`))
}
