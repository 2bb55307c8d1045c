// Package owl reads OWL 2 ontologies as a TBox.
//
//	RDF/XML, Turtle, TriG, N-Triples, N-Quads → graph ─┐
//	functional syntax, OWL/XML ────────────────────────┴→ axioms → tbox.TBox
//
// The axioms are trees in the shape of the functional syntax. The TBox has all that OWL 2 QL can say
// about individuals, and what else TQL can express. It never says more than the axioms do, and a
// warning marks each axiom of which it says less.
package owl

import (
	"errors"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/syntax"
	"example.org/tql/internal/text/lexical"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
)

// CodeUnused marks the warning about an axiom or a triple that the TBox leaves out, in whole or in part.
const CodeUnused diag.Code = "unused-axiom"

// Read reads files, and all that they import, as one TBox. An import that is not among the files is
// looked for on the disk, beside the path that its importer has as a name, and never on the network.
//
// Read always returns a usable TBox, along with every error and warning in order of place.
func Read(files ...tbox.File) (*tbox.TBox, diag.List) {
	documents := load(files)
	prefixes := rdf.StandardPrefixes()
	names := gatherNames(documents)
	var axioms []*node
	var problems diag.List
	var order []string
	for _, d := range documents {
		if d.graph != nil {
			d.mapGraph(names)
		}
		for prefix, namespace := range d.prefixes {
			if prefixes[prefix] == "" && namespace != "" && lexical.IsPrefix(prefix) {
				prefixes[prefix] = namespace
			}
		}
		axioms, problems, order = append(axioms, d.axioms...), append(problems, d.problems...), append(order, d.file)
	}
	if extra := pastMaxAxioms(axioms); extra != nil {
		axioms, problems = nil, append(problems, diag.Limitf(extra.at, "the ontology has more than the limit of %d axioms", maxAxioms).
			WithHelp("extract the module that your data and queries use"))
	}
	t, more := translate(axioms, prefixes)
	return t, syntax.Sort(append(problems, more...), order...)
}

// maxAxioms does not count declarations and assertions, which take no reasoning.
const maxAxioms = 1_000_000

// pastMaxAxioms returns the first axiom beyond the limit, or nil.
func pastMaxAxioms(axioms []*node) *node {
	count := 0
	for _, axiom := range axioms {
		if axiom.op == "Declaration" || strings.HasSuffix(string(axiom.op), "Assertion") {
			continue
		}
		if count++; count > maxAxioms {
			return axiom
		}
	}
	return nil
}

// report adds an error, which is a diagnostic unless the system failed.
func (d *document) report(err error) {
	problem, ok := errors.AsType[diag.Diagnostic](err)
	if !ok {
		problem = diag.Errorf(d.place(0, 0), "unreadable-file", "%v", err)
	}
	d.problems = append(d.problems, problem)
}
