package mapping

import (
	"strings"

	"example.org/tql/internal/lazy"
)

const identifierPart = `"(?:[^"]|"")+"|` + "`(?:[^`]|``)+`" + `|\[[^\]]+\]|[^."\s\[` + "`" + `](?:[^."]*[^."\s])?`

var (
	firstIdentifier = lazy.Regexp(`^\s*(` + identifierPart + `)\s*(\.|$)`)
	bareIdentifier  = lazy.Regexp(`^[\pL_][\pL\pN_$]*$`)
)

// identifiers reads a SQL name such as hr."Pay Slip", and says which of its parts are bare. A part that
// needs quotes and lacks them is taken as if it had them. It returns nil if text is no name.
func identifiers(text string) (parts []string, bare []bool) {
	for {
		m := firstIdentifier().FindStringSubmatch(text)
		if m == nil {
			return nil, nil
		}
		part := m[1]
		bare = append(bare, bareIdentifier().MatchString(part))
		switch quote := part[:1]; quote {
		case `"`, "`":
			part = strings.ReplaceAll(part[1:len(part)-1], quote+quote, quote)
		case "[":
			part = part[1 : len(part)-1]
		}
		if parts, text = append(parts, part), text[len(m[0]):]; m[2] == "" {
			return parts, bare
		}
	}
}

// column reads the name of a column as SQL spells it.
func (r *reader) column(s scalar) Column {
	parts, bare := identifiers(s.text)
	if len(parts) != 1 {
		r.fail(s.at, `write one SQL identifier, such as name or "First Name", with no table before it; in a query, name the column with AS`,
			"%.40q is not the name of a column", s.text)
		return Column{Name: s.text, At: s.at}
	}
	return Column{Name: parts[0], At: s.at, Bare: bare[0]}
}

// quote spells a name for a query over s. The dialect is not known, so it uses the quotes that s does.
func (s *Source) quote(name string) string {
	quote := `"`
	if strings.Contains(s.SQL, "`") && !strings.Contains(s.SQL, `"`) {
		quote = "`"
	}
	return quote + strings.ReplaceAll(name, quote, quote+quote) + quote
}

// from spells s as an item of a FROM clause.
func (s *Source) from(alias string) string {
	if len(s.Table) == 0 {
		return "(" + s.SQL + ") AS " + alias
	}
	parts := make([]string, len(s.Table))
	for i, part := range s.Table {
		if parts[i] = part; !s.BareTable[i] {
			parts[i] = s.quote(part)
		}
	}
	return strings.Join(parts, ".") + " AS " + alias
}

// refer spells a column of s. A bare name gets quotes if the query gives it them, lest its case be folded.
func (s *Source) refer(alias string, c Column) string {
	if quoted := s.quote(c.Name); !c.Bare || strings.Contains(s.SQL, quoted) {
		return alias + "." + quoted
	}
	return alias + "." + c.Name
}
