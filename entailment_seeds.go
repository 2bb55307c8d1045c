package tql

import (
	"regexp"
	"slices"

	"example.org/tql/backend/entail"
	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/lazy"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

var membershipProperty = lazy.Regexp("^" + regexp.QuoteMeta(rdf.NamespaceRDF) + "_[1-9][0-9]*$")

// seeds returns what a regime says of everything at all times, for the terms that a conclusion can be
// about. There is no end to terms, so a closure has it only for those in use, and only while they are.
func seeds(premise, conclusion *graph.Graph, regime rules.Regime) (statements []entail.Statement) {
	if !slices.Contains([]rules.Regime{rules.RDFS, rules.OWLHorst, rules.OWLRL}, regime) {
		return nil
	}
	var names []rdf.Term
	anything := false
	for _, term := range conclusion.NewTerms() {
		if anything = anything || term.Kind == rdf.Blank; term.Kind == rdf.IRI {
			names = append(names, term)
		}
	}
	// A blank node may stand for any term of the premise, or for a membership property that neither names.
	for _, term := range premise.NewTerms() {
		if anything || isMembership(term) {
			names = append(names, term)
		}
	}
	if anything {
		names = append(names, rdf.NewIRI(rdf.NamespaceRDF+"_1"))
	}
	say := func(subject rdf.Term, predicate string, object rdf.Term) {
		triple := graph.Triple{premise.Intern(subject), premise.Intern(rdf.NewIRI(predicate)), premise.Intern(object)}
		statements = append(statements, entail.Statement{Triple: triple, When: timeline.Always().Interval()})
	}
	for _, term := range names {
		switch {
		case regime == rules.OWLRL:
			say(term, rdf.NamespaceOWL+"sameAs", term)
		case isMembership(term):
			say(term, rdf.NamespaceRDF+"type", rdf.NewIRI(rdf.NamespaceRDF+"Property"))
		default:
			say(term, rdf.NamespaceRDF+"type", rdf.NewIRI(rdf.NamespaceRDFS+"Resource"))
		}
	}
	return statements
}

func isMembership(t rdf.Term) bool {
	return t.Kind == rdf.IRI && membershipProperty().MatchString(t.Text)
}
