package trdf

import (
	"cmp"
	"fmt"
	"strings"

	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Vocabulary has the IRIs of the properties that give the first and the last instant in an
// encoding. An empty one means the format's default. Formats that are not encodings ignore it.
type Vocabulary struct{ From, To string }

// The papers give their vocabularies no namespace. These are the ones that are written; any is read.
const (
	namespaceNAry      = "http://example.org/tql/nary#"
	namespaceGutierrez = "http://example.org/tql/temporal#"
	namespaceSchema    = "https://schema.org/"
	// naryClass is the local name of the class of n-ary nodes.
	naryClass = "RangePlusTime"
)

var rdfType = rdf.NewIRI(rdf.NamespaceRDF + "type")

// in returns v with the defaults of a format filled in.
func (v Vocabulary) in(format Format) Vocabulary {
	defaults := Vocabulary{namespaceSchema + "validFrom", namespaceSchema + "validThrough"}
	switch format {
	case NAry:
		defaults = Vocabulary{namespaceNAry + "starts", namespaceNAry + "ends"}
	case Gutierrez:
		defaults = Vocabulary{namespaceGutierrez + "initial", namespaceGutierrez + "final"}
	}
	return Vocabulary{cmp.Or(v.From, defaults.From), cmp.Or(v.To, defaults.To)}
}

func (v Vocabulary) check(format Format) error {
	v = v.in(format)
	if v.From == v.To {
		return fmt.Errorf("<%s> cannot be the property of both the start and the end", v.From)
	}
	for _, property := range [...]string{v.From, v.To} {
		if !validIRI(property) {
			return fmt.Errorf("the time property %q is not an absolute IRI", property)
		}
		if _, taken := structure[localName(property)]; taken || uncertainRole(property) != noRole || property == rdfType.Text {
			return fmt.Errorf("<%s> cannot be a time property, since the encodings give it another meaning", property)
		}
	}
	return nil
}

// A role is what a triple may say of a node of an encoding.
type role uint8

const (
	noRole role = iota
	fromRole
	toRole
	classRole
	valueRole
	subjectRole
	predicateRole
	objectRole
	temporalRole
	instantRole
	intervalRole
	nameRole
	comparesRole
	comparisonRole
	reifiesRole
)

// structure has the local names of the papers' properties, other than those of the two times.
var structure = map[string]role{
	"value": valueRole, "tsubj": subjectRole, "tpred": predicateRole, "tobj": objectRole,
	"tpl": temporalRole, "temporal": temporalRole, "instant": instantRole, "interval": intervalRole,
}

// The papers have no properties for the name of an unknown instant or for a constraint. These are
// common words, so they count only in tql's namespace.
const (
	nameProperty     = namespaceGutierrez + "unknown"
	comparesProperty = namespaceGutierrez + "compares"
)

var comparisonProperties = map[timeline.Comparison]string{
	timeline.Before: namespaceGutierrez + "before", timeline.NotAfter: namespaceGutierrez + "notAfter",
	timeline.Same: namespaceGutierrez + "same", timeline.Different: namespaceGutierrez + "different",
	timeline.NotBefore: namespaceGutierrez + "notBefore", timeline.After: namespaceGutierrez + "after",
}

// comparisonOf returns the comparison that a property stands for, or "".
func comparisonOf(property string) timeline.Comparison {
	for comparison, iri := range comparisonProperties {
		if iri == property {
			return comparison
		}
	}
	return ""
}

// uncertainRole returns the role of a property that names or compares instants, or noRole.
func uncertainRole(property string) role {
	switch local, ours := strings.CutPrefix(property, namespaceGutierrez); {
	case !ours || structure[local] != noRole:
	case property == nameProperty:
		return nameRole
	case property == comparesProperty:
		return comparesRole
	case comparisonOf(property) != "":
		return comparisonRole
	}
	return noRole
}

// reifying reports whether r is one of the three roles that name a triple for Gutierrez.
func (r role) reifying() bool { return r == subjectRole || r == predicateRole || r == objectRole }

func localName(iri string) string {
	i := len(iri)
	for i > 0 && iri[i-1] != '#' && iri[i-1] != '/' && iri[i-1] != ':' {
		i--
	}
	return iri[i:]
}

func declaresNAry(t rdf.Triple) bool {
	return strings.HasSuffix(t.Object.Text, naryClass) && t.Object.Kind == rdf.IRI && localName(t.Object.Text) == naryClass &&
		(t.Predicate == rdfType || t.Predicate.Text == "rdf:type") // Krieger writes <rdf:type>.
}
