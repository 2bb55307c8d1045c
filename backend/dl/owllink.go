package dl

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
)

const ontologyFile = "ontology.ofn"

// A request is what one run asks for.
type request uint8

const (
	consistency request = iota
	quickFacts
	carefulFacts
)

func ontologyOf(p Problem) []byte {
	b := bytes.NewBufferString("Ontology(\n")
	declare := func(entity string, names []Name) {
		for _, name := range names {
			fmt.Fprintf(b, "Declaration(%s(<%s>))\n", entity, name)
		}
	}
	declare("Class", p.Classes)
	declare("Class", p.Values)
	declare("ObjectProperty", p.ObjectProperties)
	declare("DataProperty", p.DataProperties)
	declare("NamedIndividual", p.Individuals)
	b.WriteString(p.Axioms + ")\n")
	return b.Bytes()
}

// settings turn off Konclude's short cuts for individuals. With them it finds no fault in assertions
// that break an asymmetric, irreflexive or disjoint property. Without them it lists no values of
// properties, so they stay on for quickFacts.
func (r request) settings() [][2]string {
	if r == quickFacts {
		return nil
	}
	return [][2]string{
		{"Optimization.IndividualSaturation", "false"},
		{"Optimization.IndividualsBackendCacheLoading", "false"},
		{"Precomputation.ForceFullCompletionGraphConstruction", "true"},
	}
}

// requestOf returns the OWLlink request whose response solutionOf reads.
func requestOf(p Problem, r request) []byte {
	b := bytes.NewBufferString(`<RequestMessage xmlns="http://www.owllink.org/owllink#" xmlns:owl="http://www.w3.org/2002/07/owl#">`)
	for _, s := range r.settings() {
		fmt.Fprintf(b, `<Set key="Konclude.Calculation.%s"><Literal>%s</Literal></Set>`, s[0], s[1])
	}
	ask := func(command, arguments string) {
		fmt.Fprintf(b, "<%s kb=\"urn:tql:kb\">%s</%[1]s>\n", command, arguments)
	}
	ask("CreateKB", "")
	ask("LoadOntologies", `<OntologyIRI IRI="file:`+ontologyFile+`"/>`)
	ask("IsKBSatisfiable", "")
	const end = "</RequestMessage>\n"
	if r == consistency {
		return append(b.Bytes(), end...)
	}
	ask("GetSubClassHierarchy", "")
	for _, name := range p.Individuals {
		individual := `<owl:NamedIndividual IRI="` + string(name) + `"/>`
		ask("GetFlattenedTypes", individual)
		ask("GetSameIndividuals", individual)
		for _, property := range p.ObjectProperties {
			ask("GetFlattenedObjectPropertyTargets", `<owl:ObjectProperty IRI="`+string(property)+`"/>`+individual)
		}
	}
	return append(b.Bytes(), end...)
}

// An element is a part of an OWLlink response.
type element struct {
	XMLName  xml.Name
	IRI      Name      `xml:"IRI,attr"`
	Result   string    `xml:"result,attr"`
	Children []element `xml:",any"`
}

// names returns the IRIs in e, at any depth.
func (e element) names() (all []Name) {
	if e.IRI != "" {
		all = append(all, e.IRI)
	}
	for _, child := range e.Children {
		all = append(all, child.names()...)
	}
	return all
}

// answers are matched with questions by their order, so the first that is missing or of the wrong kind spoils all.
type answers struct {
	rest []element
	err  error
}

func (a *answers) next(kind string) (e element) {
	switch {
	case a.err != nil:
	case len(a.rest) == 0:
		a.err = errors.New("its response is incomplete")
	case a.rest[0].XMLName.Local != kind:
		a.err = fmt.Errorf("its response has %s in the place of %s", a.rest[0].XMLName.Local, kind)
	default:
		e, a.rest = a.rest[0], a.rest[1:]
	}
	return e
}

func solutionOf(p Problem, r request, response []byte) (Solution, error) {
	var message element
	if err := xml.Unmarshal(response, &message); err != nil {
		return Solution{}, fmt.Errorf("its response cannot be read: %w", err)
	}
	a := answers{rest: message.Children}
	for range r.settings() {
		a.next("OK")
	}
	a.next("KB")
	a.next("OK")
	if consistent := a.next("BooleanResponse").Result != "false"; !consistent || r == consistency {
		return Solution{Consistent: consistent}, a.err
	}
	s := Solution{Consistent: true, Types: map[Name][]Name{}, Same: map[Name][]Name{}, Above: map[Name][]Name{}, Related: map[[3]Name]bool{}}
	s.addHierarchy(a.next("ClassHierarchy"))
	for _, individual := range p.Individuals {
		s.Types[individual] = append(a.next("Classes").names(), thing)
		s.Same[individual] = append(a.next("IndividualSynonyms").names(), individual)
		for _, property := range p.ObjectProperties {
			for _, object := range a.next("SetOfIndividuals").names() {
				s.Related[[3]Name{individual, property, object}] = true
			}
		}
	}
	return s, a.err
}

func (s Solution) addHierarchy(e element) {
	switch e.XMLName.Local {
	case "ClassSynset":
		equivalent := e.names()
		for i, class := range equivalent {
			s.Above[class] = append(s.Above[class], equivalent[(i+1)%len(equivalent)])
		}
	case "ClassSubClassesPair":
		if all := e.names(); len(e.Children) > 0 {
			above := e.Children[0].names()
			for _, class := range all[len(above):] {
				s.Above[class] = slices.Concat(s.Above[class], above)
			}
		}
	}
	for _, child := range e.Children {
		s.addHierarchy(child)
	}
}
