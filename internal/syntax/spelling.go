package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
)

// Declare adds to prefixes the declaration made by a Prefixed and an IRI token, or reports why not.
func (s *Source) Declare(prefixes rdf.Prefixes, prefix, namespace lexer.Token) {
	name, local, _ := strings.Cut(prefix.Value, ":")
	if local != "" {
		s.Report(diag.Errorf(s.Place(prefix.Pos), Code, "a prefix ends at its colon, but %s goes on", Clip(prefix.Value)).WithHelp(PrefixHelp))
	} else if iri, ok := s.Unquote(namespace); ok {
		prefixes[name] = iri
	}
}

// Expand returns the IRI that an IRI or Prefixed token stands for, or reports why there is none.
func (s *Source) Expand(t lexer.Token, prefixes rdf.Prefixes) (iri string, ok bool) {
	if t.Type == IRI {
		return s.Unquote(t)
	}
	prefix, local, _ := strings.Cut(t.Value, ":")
	namespace, ok := prefixes[prefix]
	if !ok {
		s.Report(diag.Errorf(s.Place(t.Pos), "unknown-prefix", "the prefix `%s:` is not declared", Clip(prefix)).
			WithHelp("declare it on an earlier line, as in `prefix %[1]s: <http://example.org/%[1]s#>`", Clip(prefix)))
	}
	return namespace + local, ok
}

// The escapes of one letter, and what each stands for. They are Turtle's.
const (
	escapeLetters = `tnrbf"\'`
	escaped       = "\t\n\r\b\f\"\\'"
)

// Unquote returns the text of a String or IRI token, or reports an escape that it cannot read.
func (s *Source) Unquote(t lexer.Token) (text string, ok bool) {
	rest := t.Value[1 : len(t.Value)-1]
	var b strings.Builder
	for {
		plain, escape, found := strings.Cut(rest, `\`)
		b.WriteString(plain)
		if !found {
			return b.String(), true
		}
		r, size := unescape(escape)
		if size == 0 {
			t.Value = t.Value[:len(t.Value)-len(escape)-len(`\"`)]
			s.Report(diag.Errorf(s.Place(After(t)), Code, "this backslash starts no escape").
				WithHelp(`write \\ for a backslash; the other escapes are \" \' \n \r \t \b \f \uXXXX and \UXXXXXXXX`))
			return "", false
		}
		b.WriteRune(r)
		rest = escape[size:]
	}
}

// unescape reads what follows a backslash. The size is 0 if that is no escape.
func unescape(text string) (r rune, size int) {
	switch {
	case strings.HasPrefix(text, "u"):
		size = len("uXXXX")
	case strings.HasPrefix(text, "U"):
		size = len("UXXXXXXXX")
	case text != "":
		if i := strings.IndexByte(escapeLetters, text[0]); i >= 0 {
			return rune(escaped[i]), 1
		}
	}
	if size == 0 || len(text) < size {
		return 0, 0
	}
	code, err := strconv.ParseUint(text[1:size], 16, 31)
	if err != nil || !utf8.ValidRune(rune(code)) {
		return 0, 0
	}
	return rune(code), size
}

// Quote spells text as a String token.
func Quote(text string) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, r := range text {
		switch i := strings.IndexRune(escaped, r); {
		case i >= 0 && r != '\'':
			b.WriteString(`\` + escapeLetters[i:i+1])
		case unicode.IsControl(r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	b.WriteByte('"')
	return faithful(b.String())
}

// Abbreviate spells an IRI as a prefixed name if it can, and otherwise in angle brackets. The
// longest namespace wins, and then the prefix that sorts first.
func Abbreviate(iri string, prefixes rdf.Prefixes) string {
	var bestPrefix, bestLocal string
	for prefix, namespace := range prefixes {
		local, ok := strings.CutPrefix(iri, namespace)
		// In a query, a prefix that starts with a digit could read as a time of day.
		if !ok || !isWord(local) || asRead(local) != local || prefix != "" && (!isWord(prefix) || isDigit(prefix[0])) {
			continue
		}
		if bestLocal == "" || len(local) < len(bestLocal) || local == bestLocal && prefix < bestPrefix {
			bestPrefix, bestLocal = prefix, local
		}
	}
	if bestLocal != "" {
		return bestPrefix + ":" + bestLocal
	}
	var b strings.Builder
	b.WriteByte('<')
	for _, r := range iri {
		if endsIRI(r) || r == '\\' || isSymbolInBrackets(iri) {
			fmt.Fprintf(&b, `\u%04X`, r)
		} else {
			b.WriteRune(r)
		}
	}
	b.WriteByte('>')
	return faithful(b.String())
}
