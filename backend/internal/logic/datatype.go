package logic

import (
	"strings"

	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/rdf"
)

const (
	xsdBoolean = rdf.NamespaceXSD + "boolean"
	xsdDecimal = rdf.NamespaceXSD + "decimal"
	xsdInteger = rdf.NamespaceXSD + "integer"
	xsdString  = rdf.NamespaceXSD + "string"
	langString = rdf.NamespaceRDF + "langString"
)

func datatypeOf(t rdf.Term) string {
	switch {
	case t.Language != "":
		return langString
	case t.Datatype == "":
		return xsdString
	}
	return t.Datatype
}

// primitive returns the widest datatype that shares values with the given one, or "" if it is unknown.
func primitive(datatype string) string {
	switch strings.TrimPrefix(datatype, rdf.NamespaceXSD) {
	case "integer", "long", "int", "short", "byte", "unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte",
		"positiveInteger", "nonNegativeInteger", "negativeInteger", "nonPositiveInteger":
		return xsdDecimal
	case "normalizedString", "token", "language", "Name", "NCName", "NMTOKEN":
		return xsdString
	case "dateTimeStamp":
		return rdf.NamespaceXSD + "dateTime"
	case "string", "boolean", "decimal", "float", "double", "dateTime", "date", "gYearMonth", "gYear", "anyURI", langString:
		return datatype
	}
	return ""
}

// canonical returns the one literal that stands for all with the value of t. If the value is not
// known, because the datatype is not or the text is ill-formed, it returns t.
func canonical(t rdf.Term) (value rdf.Term, known bool) {
	if t.Kind != rdf.Literal {
		return t, false
	}
	switch primitive(datatypeOf(t)) {
	case xsdString:
		return rdf.NewString(t.Text), true
	case langString, rdf.NamespaceXSD + "anyURI":
		return t, true
	}
	if truth, ok := truthOf(t); ok {
		return xsd.Boolean(truth), true
	}
	if n, ok := xsd.NumberOf(t); ok {
		value = n.Term()
		if whole, ok := strings.CutSuffix(value.Text, ".0"); ok {
			value = rdf.NewTyped(whole, xsdInteger)
		}
		return value, true
	}
	if m, ok := xsd.MomentOf(t); ok {
		if m.Type == xsd.DateTime {
			m.Time = m.Time.UTC()
		}
		return m.Term(), true
	}
	return t, false
}

// differ reports whether a and b are literals that are known to have different values.
func differ(a, b rdf.Term) bool {
	x, known := canonical(a)
	y, bothAre := canonical(b)
	if _, isNumber := xsd.NumberOf(x); isNumber && x.Datatype == y.Datatype {
		// The two zeros of a floating type compare as equal, but are two values.
		return bothAre && x != y
	}
	return known && bothAre && !equal(x, y)
}

// fits reports whether the value of a literal is one of a datatype's.
func fits(t rdf.Term, datatype string) (truth, known bool) {
	if t.Kind != rdf.Literal {
		return false, false
	}
	have, want := primitive(datatypeOf(t)), primitive(datatype)
	switch datatype {
	case rdf.NamespaceRDFS + "Literal":
		return true, true
	case rdf.NamespaceRDF + "PlainLiteral":
		return have == xsdString || have == langString, have != ""
	}
	if have == "" || want == "" {
		return true, datatypeOf(t) == datatype
	}
	value, wellFormed := canonical(t)
	if !wellFormed || have != want {
		return false, true
	}
	if want == xsdDecimal {
		_, ok := xsd.NumberOf(rdf.NewTyped(value.Text, datatype))
		return ok, true
	}
	// The patterns of the narrower strings, and the zone of a time stamp, are not checked.
	return true, datatype == want || datatype == datatypeOf(t)
}

// compare orders two literals by value.
func compare(a, b rdf.Term) (xsd.Order, bool) {
	if order, ok := xsd.Compare(a, b); ok {
		return order, order != xsd.Unordered
	}
	return compareTimes(a, b)
}

// equal reports whether a and b are the same term, or literals that are known to have one value.
func equal(a, b rdf.Term) bool {
	if a == b {
		return true
	}
	same, known := xsd.Equal(a, b)
	return same && known
}
