package server

import (
	"bufio"
	"context"
	"encoding/hex"
	"encoding/xml"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/results"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/text/xmltext"
	"example.org/tql/rdf"
	"example.org/tql/rdf/rdfio"
	"example.org/tql/rdf/trdf"
)

// plainTriples calls f with each triple of the encoded result of a CONSTRUCT query. It reads the
// Turtle as that is written, so that every syntax has the same graph and the encoding has one writer.
func plainTriples(ctx context.Context, query service.Query, f func(rdf.Triple) error) error {
	var failure error
	next, stop := iter.Pull(func(yield func([]byte) bool) { failure = graph(trdf.Gutierrez)(ctx, chunkWriter(yield), query) })
	defer stop()
	_, err := rdfio.Read(&chunkReader{next: next}, rdfio.Options{Name: "result", Format: rdfio.Turtle, BlankPrefix: "b"},
		func(s rdfio.Statement) error { return f(s.Triple) })
	if failure != nil {
		return failure
	}
	return err
}

type chunkWriter func([]byte) bool

func (yield chunkWriter) Write(p []byte) (int, error) {
	if !yield(p) {
		return 0, io.ErrClosedPipe
	}
	return len(p), nil
}

type chunkReader struct {
	next func() ([]byte, bool)
	rest []byte
}

func (r *chunkReader) Read(p []byte) (int, error) {
	for len(r.rest) == 0 {
		var more bool
		if r.rest, more = r.next(); !more {
			return 0, io.EOF
		}
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

func writeNTriples(ctx context.Context, w io.Writer, query service.Query) error {
	out := bufio.NewWriter(w)
	err := plainTriples(ctx, query, func(t rdf.Triple) error {
		_, err := fmt.Fprintln(out, t.Subject, t.Predicate, t.Object, ".")
		return err
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

// notXML is the code of a result that XML cannot hold, here and in the package results.
const notXML diag.Code = "not-xml"

func writeRDFXML(ctx context.Context, w io.Writer, query service.Query) error {
	out := bufio.NewWriter(w)
	_, _ = out.WriteString(xml.Header + `<rdf:RDF xmlns:rdf="` + rdf.NamespaceRDF + "\">\n") // Flush has the error.
	err := plainTriples(ctx, query, func(t rdf.Triple) error {
		element, err := description(t)
		if err == nil {
			_, err = out.WriteString(element)
		}
		return err
	})
	if err != nil {
		return err
	}
	_, _ = out.WriteString("</rdf:RDF>\n")
	return out.Flush()
}

// description spells a triple as an element of RDF/XML.
func description(t rdf.Triple) (string, error) {
	namespace, local, ok := splitProperty(t.Predicate.Text)
	if !ok {
		return "", diag.Errorf(diag.Place{}, notXML, "RDF/XML has no name for the property %.200s", t.Predicate).WithHelp("ask for text/turtle")
	}
	for _, text := range []string{t.Subject.Text, namespace, t.Object.Text, t.Object.Datatype} {
		if strings.ContainsFunc(text, results.ForbiddenInXML) {
			return "", diag.Errorf(diag.Place{}, notXML, "%.200q has a control character, which XML cannot hold", text).WithHelp("ask for text/turtle")
		}
	}
	var object string
	switch o := t.Object; {
	case o.Kind != rdf.Literal:
		object = node("rdf:resource", o) + ">"
	case o.Language != "":
		object = attribute("xml:lang", o.Language) + ">" + results.EscapeXML(o.Text)
	case o.Datatype != "":
		object = attribute("rdf:datatype", o.Datatype) + ">" + results.EscapeXML(o.Text)
	default:
		object = ">" + results.EscapeXML(o.Text)
	}
	return "<rdf:Description" + node("rdf:about", t.Subject) + "><p:" + local + attribute("xmlns:p", namespace) + object + "</p:" + local + "></rdf:Description>\n", nil
}

// syntaxNames are the names in RDF's namespace that RDF/XML forbids as properties, or reads as others.
var syntaxNames = strings.Fields("RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID")

// splitProperty returns the longest end of an IRI that is a name in XML, and what comes before it.
func splitProperty(iri string) (namespace, local string, ok bool) {
	for i := strings.LastIndexAny(iri, "/#:") + 1; i < len(iri); i++ {
		if utf8.RuneStart(iri[i]) && xmltext.IsLocalName(iri[i:]) {
			return iri[:i], iri[i:], iri[:i] != rdf.NamespaceRDF || !slices.Contains(syntaxNames, iri[i:])
		}
	}
	return "", "", false
}

// node names an IRI by the given attribute. A blank node's label need not be a name in XML, so it is encoded.
func node(name string, t rdf.Term) string {
	if t.Kind == rdf.Blank {
		return attribute("rdf:nodeID", "b"+hex.EncodeToString([]byte(t.Text)))
	}
	return attribute(name, t.Text)
}

func attribute(name, value string) string { return " " + name + `="` + results.EscapeXML(value) + `"` }
