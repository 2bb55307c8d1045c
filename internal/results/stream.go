package results

import (
	"bufio"
	"encoding/json"
	"encoding/xml"
	"io"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
)

// A streamSyntax is a format that has a head, solutions with something between them, and a tail.
type streamSyntax struct {
	head, between, tail string
	solution            func(b *strings.Builder, terms []*rdf.Term) error
}

type stream struct {
	streamSyntax
	out            *bufio.Writer
	started, ended bool
}

func newStream(w io.Writer, syntax streamSyntax) *stream {
	return &stream{streamSyntax: syntax, out: bufio.NewWriter(w)}
}

func (s *stream) Write(solution []*rdf.Term) error {
	var b strings.Builder
	if s.started {
		b.WriteString(s.between)
	} else {
		b.WriteString(s.head)
	}
	if err := s.solution(&b, solution); err != nil {
		return err
	}
	s.started = true
	_, err := s.out.WriteString(b.String())
	return err
}

func (s *stream) Close() error {
	if s.ended {
		return nil
	}
	text := s.tail
	if s.ended = true; !s.started {
		text = s.head + text
	}
	_, _ = s.out.WriteString(text) // Flush has the error.
	return s.out.Flush()
}

// Abort leaves the tail out, so that no program takes the solutions so far for all of them.
func (s *stream) Abort() {
	if !s.ended {
		s.ended = true
		_ = s.out.Flush() // The failure that led here is the one to report.
	}
}

func tsvSyntax(variables []string) streamSyntax {
	head := "\n"
	if len(variables) > 0 {
		head = "?" + strings.Join(variables, "\t?") + "\n"
	}
	return streamSyntax{head: head, solution: func(b *strings.Builder, terms []*rdf.Term) error {
		for i, t := range terms {
			if i > 0 {
				b.WriteByte('\t')
			}
			if t != nil {
				b.WriteString(strings.ReplaceAll(t.String(), "\t", `\t`))
			}
		}
		return b.WriteByte('\n')
	}}
}

var kindNames = map[rdf.Kind]string{rdf.IRI: "uri", rdf.Literal: "literal", rdf.Blank: "bnode"}

func jsonString(text string) string {
	quoted, _ := json.Marshal(text) // A string always has a JSON form.
	return string(quoted)
}

func jsonSyntax(variables []string) streamSyntax {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = jsonString(v)
	}
	return streamSyntax{
		head: `{"head":{"vars":[` + strings.Join(names, ",") + `]},"results":{"bindings":[`, between: ",", tail: "\n]}}\n",
		solution: func(b *strings.Builder, terms []*rdf.Term) error {
			b.WriteString("\n{")
			comma := ""
			for i, t := range terms {
				if t == nil {
					continue
				}
				b.WriteString(comma + names[i] + `:{"type":"` + kindNames[t.Kind] + `","value":` + jsonString(t.Text))
				if t.Language != "" {
					b.WriteString(`,"xml:lang":` + jsonString(t.Language))
				} else if t.Datatype != "" {
					b.WriteString(`,"datatype":` + jsonString(t.Datatype))
				}
				b.WriteByte('}')
				comma = ","
			}
			return b.WriteByte('}')
		},
	}
}

const xmlStart = "<?xml version=\"1.0\"?>\n<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n"

// EscapeXML spells text for an element or an attribute.
func EscapeXML(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // A Builder never fails.
	return b.String()
}

// ForbiddenInXML reports whether XML 1.0 has no way to spell a character.
func ForbiddenInXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
}

func xmlSyntax(variables []string) streamSyntax {
	head := xmlStart + "<head>"
	for _, v := range variables {
		head += `<variable name="` + EscapeXML(v) + `"/>`
	}
	return streamSyntax{
		head: head + "</head>\n<results>\n", tail: "</results>\n</sparql>\n",
		solution: func(b *strings.Builder, terms []*rdf.Term) error {
			b.WriteString("<result>")
			for i, t := range terms {
				if t == nil {
					continue
				}
				if strings.ContainsFunc(t.Text, ForbiddenInXML) {
					return diag.Errorf(diag.Place{}, "not-xml", "a value of ?%s has a control character, which XML cannot hold", variables[i]).WithHelp("use another format")
				}
				b.WriteString(`<binding name="` + EscapeXML(variables[i]) + `"><` + kindNames[t.Kind])
				if t.Language != "" {
					b.WriteString(` xml:lang="` + EscapeXML(t.Language) + `"`)
				} else if t.Datatype != "" {
					b.WriteString(` datatype="` + EscapeXML(t.Datatype) + `"`)
				}
				b.WriteString(">" + EscapeXML(t.Text) + "</" + kindNames[t.Kind] + "></binding>")
			}
			_, err := b.WriteString("</result>\n")
			return err
		},
	}
}
