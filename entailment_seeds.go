package tql

import (
	"example.org/tql/backend/entail"
	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// seeds returns what RDF Schema says of every name, for the names of a conclusion. There is no end to
// names, so a closure has it only for those in use, and only while they are.
func seeds(premise, conclusion *graph.Graph, regime rules.Regime) (statements []entail.Statement) {
	if regime != rules.RDFS && regime != rules.OWLHorst {
		return nil
	}
	isA, resource := premise.Intern(rdf.NewIRI(rdf.NamespaceRDF+"type")), premise.Intern(rdf.NewIRI(rdf.NamespaceRDFS+"Resource"))
	for _, term := range conclusion.NewTerms() {
		if term.Kind == rdf.IRI {
			statements = append(statements, entail.Statement{Triple: graph.Triple{premise.Intern(term), isA, resource}, When: timeline.Always().Interval()})
		}
	}
	return statements
}
