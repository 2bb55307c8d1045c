package virtual

import (
	"errors"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/tbox/owl"
)

// Namespace is where the bare words of a TBox or of data live in RDF.
const Namespace = "http://example.org/"

var rdfType = rdf.NewIRI(rdf.NamespaceRDF + "type")

// TermOf returns the IRI that a name has in RDF.
func TermOf(name tbox.Name) rdf.Term {
	if name.IRI {
		return rdf.NewIRI(name.Text)
	}
	return rdf.NewIRI(Namespace + name.Text)
}

// meanings returns the known names of a kind that a term stands for or, if it is nil, all of them.
func meanings(vocabulary *tbox.Vocabulary, term *rdf.Term, kind tbox.Kind) []tbox.Entry {
	var names []tbox.Entry
	for _, e := range vocabulary.Entries() {
		if e.Kind == kind && (term == nil || strings.HasSuffix(term.Text, e.Name.Text) && TermOf(e.Name) == *term) && !owl.IsHelper(e.Name) {
			names = append(names, e)
		}
	}
	return names
}

// A Stranger is a class or property of a query that the vocabulary does not have as such.
type Stranger struct {
	Name    tbox.Name
	Kind    tbox.Kind
	Problem diag.Diagnostic
}

// Strangers returns those among the triples, whose terms are written at the places.
func Strangers(vocabulary *tbox.Vocabulary, triples []pattern.Triple, places [][3]diag.Place) []Stranger {
	var strangers []Stranger
	for i, triple := range triples {
		position, kind := 1, tbox.RoleKind
		if p := triple[1].Constant; p != nil && *p == rdfType {
			position, kind = 2, tbox.ConceptKind
		}
		term := triple[position].Constant
		if term == nil || term.Kind != rdf.IRI || len(meanings(vocabulary, term, kind)) > 0 {
			continue
		}
		// Data may take its classes from a column.
		if kind == tbox.ConceptKind && len(meanings(vocabulary, &rdfType, tbox.RoleKind)) > 0 {
			continue
		}
		s := Stranger{Name: tbox.Name{Text: term.Text, IRI: true}, Kind: kind}
		if word := (tbox.Name{Text: strings.TrimPrefix(term.Text, Namespace)}); slices.Contains(vocabulary.Meanings(word), word) {
			s.Name = word
		}
		if _, err := vocabulary.Resolve(s.Name, kind, places[i][position]); errors.As(err, &s.Problem) {
			if s.Problem.Code != tbox.CodeUnknownName {
				s.Problem = s.Problem.WithHelp("a concept is the object of `a`, and a role is a predicate")
			}
			strangers = append(strangers, s)
		}
	}
	return strangers
}
