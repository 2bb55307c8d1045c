package mapping

import (
	"strings"

	"example.org/tql/internal/lazy"
	"example.org/tql/rdf"
)

var (
	escapes = strings.NewReplacer(`\`, `\\`, "{", `\{`, "}", `\}`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`)
	// plainText matches the text around columns that means the same without quotes.
	plainText = lazy.Regexp(`^[\pL\pM\pN_/.-]*$`)
)

// String spells t as a mapping does, with any IRI in full.
func (t Template) String() string {
	var b strings.Builder
	for i, part := range t.Parts {
		b.WriteString(escapes.Replace(part))
		if i < len(t.Columns) {
			b.WriteString("{" + escapes.Replace(t.Columns[i].Name) + "}")
		}
	}
	text := b.String()
	if t.Form.Kind == rdf.IRI {
		return "<" + text + ">"
	}
	if t.Form.Kind == rdf.Blank {
		return "_:" + text
	}
	if text == "" || t.Form.Language != "" || !plainText().MatchString(strings.Join(t.Parts, "")) {
		text = `"` + text + `"`
	}
	switch {
	case t.Form.Language != "":
		return text + "@" + t.Form.Language
	case t.Form.Datatype != "":
		return text + "^^<" + t.Form.Datatype + ">"
	}
	return text
}

// String names s in a message: "table payslip", or "the SQL source".
func (s *Source) String() string {
	if len(s.Table) == 0 {
		return "the SQL source"
	}
	parts := make([]string, len(s.Table))
	for i, part := range s.Table {
		if strings.ContainsAny(part, `." `) {
			part = `"` + strings.ReplaceAll(part, `"`, `""`) + `"`
		}
		parts[i] = part
	}
	return "table " + strings.Join(parts, ".")
}
