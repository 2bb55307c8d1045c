package facts

import (
	"fmt"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/tbox"
)

// readTriples is ReadFile for RDF.
func readTriples(path string, number int, input text.Settings, add func(Fact) error) (Summary, error) {
	summary := Summary{path: path, seen: map[tbox.Name]bool{}}
	var refusal error
	var err error
	options := trdf.ReadOptions{
		Input:       input,
		BlankPrefix: fmt.Sprintf("d%d_", number),
		Warn:        func(warning diag.Diagnostic) { summary.warnings = append(summary.warnings, warning) },
	}
	summary.prefixes, err = trdf.ReadFile(path, options, func(s trdf.Statement) error {
		fact := factOf(s, path)
		for _, term := range [...]rdf.Term{s.Subject, s.Object} {
			// SQLite's functions end a text at a NUL, so answers would be wrong.
			if strings.IndexByte(term.Text, 0) >= 0 {
				return diag.Errorf(fact.At, "bad-value", "this value has a NUL character, which SQL text cannot hold").WithHelp("remove it")
			}
		}
		summary.note(fact)
		refusal = add(fact)
		return refusal
	})
	switch {
	case refusal != nil:
		return Summary{}, refusal
	case err != nil:
		return Summary{}, diag.List{text.AsDiagnostic(path, err)}
	}
	return summary, nil
}

func factOf(s trdf.Statement, path string) Fact {
	fact := Fact{Span: s.Time, At: diag.Place{File: path, Line: s.Line, Column: s.Column}}
	if s.Predicate.Text == rdf.NamespaceRDF+"type" && s.Object.Kind == rdf.IRI {
		fact.Name, fact.Terms = tbox.Name{Text: s.Object.Text, IRI: true}, []rdf.Term{s.Subject}
	} else {
		fact.Name, fact.Terms = tbox.Name{Text: s.Predicate.Text, IRI: true}, []rdf.Term{s.Subject, s.Object}
	}
	return fact
}
