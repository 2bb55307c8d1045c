package mapping

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"

	"example.org/tql/internal/lazy"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/typing"
)

// margin matches what gives a line of YAML its structure: the indent, the dashes of lists, and a key.
var margin = lazy.Regexp(`^[\pZ\p{Cf}]*(?:[-–−][\pZ\p{Cf}]+)*(?:[\w\p{Cf}]+:[\pZ\p{Cf}]+)?`)

// straightenMargins undoes a word processor's work on the structure of YAML. The library would
// take a no-break space for a letter.
func straightenMargins(content string) string {
	if typing.IsASCII(content) {
		return content
	}
	lines := strings.Split(content, "\n")
	for i, line := range lines {
		start := margin().FindString(line)
		end := max(len(start), len(strings.TrimRightFunc(line, func(r rune) bool { return r == ' ' || typing.IsSpace(r) || typing.IsInvisible(r) })))
		lines[i] = typing.Own.Straighten(start) + line[len(start):end] + typing.Own.Straighten(line[end:])
	}
	return strings.Join(lines, "\n")
}

// composed returns a scalar with its accents composed, unless YAML's escapes are what keeps them apart.
func composed(s scalar, node ast.Node) scalar {
	if _, isBlock := node.(*ast.LiteralNode); !text.IsComposed(s.text) && (isBlock || !text.IsComposed(node.GetToken().Origin)) {
		s.text, s.verbatim = text.Compose(s.text), false
	}
	return s
}

// asMeant returns a key or a value that is neither a fact nor SQL as it was meant, or reports why it cannot.
func (d *document) asMeant(s scalar, node ast.Node) (scalar, bool) {
	if typing.IsASCII(s.text) {
		return s, true
	}
	if node.GetToken().Indicator != token.QuotedScalarIndicator {
		if first, _ := utf8.DecodeRuneInString(s.text); typing.IsQuote(first) {
			d.fail(s.at, `write "straight quotes", or none`, "to YAML a curly quote is not a quote, but part of the value")
			return s, false
		}
		if visible := typing.Visible(s.text); visible != s.text {
			s.text, s.verbatim = visible, false
		}
	}
	return composed(s, node), true
}

// straightened returns the text of a fact with plain quotes and spaces.
func straightened(s scalar) scalar {
	if plain := typing.Template.Straighten(s.text); plain != s.text {
		s.text, s.verbatim = plain, false
	}
	return s
}

// pastedInSQL names the first character of sql if it has no place outside quotes. A database
// would take it for a part of a name.
func pastedInSQL(sql string) string {
	if r, _ := utf8.DecodeRuneInString(sql); !unicode.Is(unicode.Join_Control, r) {
		return typing.Name(r)
	}
	return ""
}

// warnOfDecomposed points out text that goes to the database as it is, and may then miss what it looks like.
func (r *reader) warnOfDecomposed(content string) {
	r.mapping.Warnings = append(r.mapping.Warnings, text.FirstDecomposed(r.file, content)...)
}

// plainSQL returns a query with plain spaces outside its quotes, and warns of an unseen character inside them.
func (r *reader) plainSQL(s scalar) scalar {
	if !strings.ContainsFunc(s.text, typing.IsUnseen) {
		return s
	}
	var plain strings.Builder
	for rest := s.text; rest != ""; {
		first, size := utf8.DecodeRuneInString(rest)
		if typing.IsSpace(first) {
			plain.WriteByte(' ')
			rest = rest[size:]
			continue
		}
		if size = sqlTokenSize(rest, false); size < 0 {
			size = len(rest)
		}
		if i := strings.IndexFunc(rest[:size], typing.IsUnseen); i >= 0 && first == '\'' {
			unseen, _ := utf8.DecodeRuneInString(rest[i:])
			r.mapping.Warnings = append(r.mapping.Warnings, text.Unseen(s.at, unseen).WithHelp("type the text again, unless the character is meant"))
		}
		plain.WriteString(rest[:size])
		rest = rest[size:]
	}
	s.text = plain.String()
	return s
}

func (r *reader) warnOfDecomposedSQL(s scalar) {
	for _, warning := range text.FirstDecomposed(r.file, s.text) {
		warning.At = s.at
		r.mapping.Warnings = append(r.mapping.Warnings, warning)
	}
}
