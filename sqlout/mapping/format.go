package mapping

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/lexical"
	"example.org/tql/rdf"
	"example.org/tql/rdf/rdfio"
)

// Parse reads a mapping in YAML, R2RML or Ontop's .obda from text with \n line ends. The extension of
// file or, failing that, the text says which. Places have file as their file. The mapping's Prefixes
// are the standard ones, the given ones, which are not changed, and its own.
//
// The error is a diag.List of every problem, in the order of the text; if the text is not YAML or
// not RDF, that is the only one.
func Parse(file, text string, prefixes rdf.Prefixes) (*Mapping, error) {
	return Names{}.Parse(file, text, prefixes)
}

// Parse is the function Parse, with these names to range over. An error from List is returned as it is.
func (n Names) Parse(file, text string, prefixes rdf.Prefixes) (*Mapping, error) {
	r := reader{
		document: document{file: file, lines: strings.Split(text, "\n")},
		mapping:  Mapping{Prefixes: lexical.Scope(prefixes)},
		notation: extension,
	}
	ending := filepath.Ext(strings.TrimSuffix(strings.ToLower(file), ".gz"))
	switch syntax, isRDF := rdfio.FormatOf(file); {
	case ending == ".yaml" || ending == ".yml":
		r.readYAML(text)
	case ending == ".obda" || slices.ContainsFunc(r.lines, obdaSection.MatchString):
		r.readOBDA()
	case isRDF:
		r.readR2RML(text, syntax)
	case ending != ".r2rml" && (!strings.Contains(text, namespaceRR) || yamlSources.MatchString(text)):
		r.readYAML(text)
	case xmlStart.MatchString(text):
		r.readR2RML(text, rdfio.RDFXML)
	default:
		r.readR2RML(text, rdfio.Turtle)
	}
	if r.notation != yamlNotation {
		r.warnOfDecomposed(text)
	}
	if len(r.problems) == 0 {
		if err := r.expand(n); err != nil {
			return nil, err
		}
	}
	if len(r.problems) == 0 {
		return &r.mapping, nil
	}
	slices.SortStableFunc(r.problems, func(a, b diag.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.At.Line, b.At.Line), cmp.Compare(a.At.Column, b.At.Column))
	})
	// A node that several others refer to has its problems once for each.
	return nil, slices.Compact(r.problems)
}

var (
	obdaSection = regexp.MustCompile(`^\[(Prefix|Mapping)Declaration\]`)
	yamlSources = regexp.MustCompile(`(?m)^sources *:`)
	xmlStart    = regexp.MustCompile(`^\s*<(\?xml|!|rdf:RDF)`)
)

// A reader builds a Mapping from a document. It goes on after a problem, to find the rest.
type reader struct {
	document
	mapping  Mapping
	notation notation
	// defaults has the encoding and the stand-ins of the sources that name none.
	defaults Time
	// open has the triples whose class or predicate comes from a column.
	open []triple
}
