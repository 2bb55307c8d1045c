package dl

import (
	"fmt"
	"regexp"
	"strings"

	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/rdf"
)

const anyLiteral = rdf.NamespaceRDFS + "Literal"

var (
	// Konclude reads no number that passes 64 bits.
	integerShape  = regexp.MustCompile(`^[+-]?\d{1,18}$`)
	decimalShape  = regexp.MustCompile(`^[+-]?\d{1,18}(\.\d{1,18})?$`)
	floatingShape = regexp.MustCompile(`^[+-]?\d+(\.\d+)?([eE][+-]?\d+)?$`)
	anyShape      = regexp.MustCompile(`^[^\x00]*$`)
)

// shapes has the datatypes of XML Schema that the reasoner decides, with the literals of each that it reads.
var shapes = map[string]*regexp.Regexp{
	"string": anyShape, "anyURI": anyShape, "boolean": regexp.MustCompile(`^(true|false|0|1)$`),
	"dateTime": regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,3})?(Z|[+-]\d\d:\d\d)?$`),
	"decimal":  decimalShape, "double": floatingShape, "float": floatingShape,
	"integer": integerShape, "long": integerShape, "int": integerShape, "short": integerShape, "byte": integerShape,
	"nonNegativeInteger": integerShape, "positiveInteger": integerShape, "nonPositiveInteger": integerShape, "negativeInteger": integerShape,
	"unsignedLong": integerShape, "unsignedInt": integerShape, "unsignedShort": integerShape, "unsignedByte": integerShape,
}

// facets are those that the reasoner decides. It takes xsd:pattern, for one, and ignores it.
var facets = map[string]bool{"minInclusive": true, "minExclusive": true, "maxInclusive": true, "maxExclusive": true}

func inXSD(iri string) string { return strings.TrimPrefix(iri, rdf.NamespaceXSD) }

func knownDatatype(t rdf.Term) bool { return t.Text == anyLiteral || shapes[inXSD(t.Text)] != nil }

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// spellLiteral returns a literal in the functional syntax, and false if the reasoner would not know its value.
func spellLiteral(t rdf.Term) (string, bool) {
	text, datatype := t.Text, inXSD(t.Datatype)
	if datatype == "" {
		datatype = "string"
	}
	shape := shapes[datatype]
	known := t.Kind == rdf.Literal && shape != nil && shape.MatchString(text)
	switch {
	case !known:
	case t.Language != "":
		return fmt.Sprintf(`"%s"@%s`, escapes.Replace(text), t.Language), true
	case datatype == "boolean":
		text = fmt.Sprint(text == "true" || text == "1")
	case datatype == "dateTime":
		_, known = xsd.MomentOf(t)
	case shape != anyShape:
		_, known = xsd.NumberOf(t)
		text = strings.TrimPrefix(text, "+")
	}
	return fmt.Sprintf(`"%s"^^<%s%s>`, escapes.Replace(text), rdf.NamespaceXSD, datatype), known
}
