package tql

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"example.org/tql/backend"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/iri"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/tbox"
	"example.org/tql/tbox/owl"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// defaultBase is the namespace that the store gives to the plain names in a CSV file.
const defaultBase = "http://example.org/"

// MaterializeOptions adjusts Materialize. The zero value is the default.
type MaterializeOptions struct {
	// Format is trdf.TRDF if it is empty.
	Format trdf.Format
	// Base goes before words, individuals that are plain text, and relative IRIs. If it is empty it is
	// http://example.org/.
	Base string
	// NoCheck skips the consistency check, as in AnswerOptions.
	NoCheck bool
	// SkipInvalid leaves out, with a warning, the facts that have an invalid IRI.
	SkipInvalid bool
}

// Materialize writes all that is entailed about named individuals and the data's blank nodes, as temporal
// RDF: each triple once for each of its maximal periods. It reads one state of the data, and keeps in
// memory only the subjects that are plain text. After an error the output may be incomplete.
//
// Plain text is an individual, and gets an IRI, if it is the subject of some fact. Otherwise, and
// always as the object of a data property, it is a literal. RDF cannot say a fact whose subject has a
// datatype or a language, so those are left out with a warning. An invalid IRI is an error, unless SkipInvalid is set.
func (kb *KnowledgeBase) Materialize(ctx context.Context, w io.Writer, options MaterializeOptions) error {
	m := &materializer{kb: kb, unit: kb.schema.unit(timeline.Integer), base: cmp.Or(options.Base, defaultBase), individuals: map[string]bool{}, skipInvalid: options.SkipInvalid}
	if !iri.IsValid(m.base) {
		return diag.Errorf(diag.Place{}, "usage", "the base %q is not an absolute IRI", m.base).WithHelp("write one such as %s", defaultBase)
	}
	prefixes := mergePrefixes(kb.schema.prefixes, rdf.Prefixes{"": m.base})
	m.out = trdf.NewWriter(w, trdf.WriteOptions{Format: options.Format, Unit: m.unit, Prefixes: prefixes})
	err := kb.read(ctx, m.unit, func(session *backend.Session) error {
		if !options.NoCheck {
			if err := kb.checkConsistency(ctx, session, m.unit, 1); err != nil {
				return err
			}
		}
		m.session = session
		return m.writeAll(ctx)
	})
	if err != nil {
		return err
	}
	return m.out.Close()
}

type materializer struct {
	kb      *KnowledgeBase
	session *backend.Session
	unit    timeline.Unit
	base    string
	out     *trdf.Writer
	// individuals has the plain texts that are known to be subjects.
	individuals map[string]bool
	skipInvalid bool
}

func (m *materializer) writeAll(ctx context.Context) error {
	// How to write the objects of these roles is known only once every subject has been seen.
	var links []tbox.Entry
	for _, e := range m.kb.schema.vocabulary.Entries() {
		var err error
		switch {
		case owl.IsHelper(e.Name):
		case e.Kind == tbox.RoleKind && !e.Data:
			links = append(links, e)
			err = m.kb.ask(ctx, m.session, e, []ucq.Answer{{Variable: "x"}}, func(t ucq.Tuple) error {
				m.noteSubject(t.Terms[0])
				return nil
			})
		default:
			err = m.write(ctx, e)
		}
		if err != nil {
			return err
		}
	}
	for _, e := range links {
		if err := m.write(ctx, e); err != nil {
			return err
		}
	}
	return nil
}

func isPlainText(t rdf.Term) bool { return t == rdf.NewString(t.Text) }

func (m *materializer) noteSubject(t rdf.Term) {
	if isPlainText(t) {
		m.individuals[t.Text] = true
	}
}

// write writes the facts about one name.
func (m *materializer) write(ctx context.Context, e tbox.Entry) error {
	head := append([]ucq.Answer{{Variable: "x"}, {Variable: "y"}}[:e.Kind], ucq.Answer{Variable: "t", Sort: ucq.Periods})
	var example rdf.Term
	var invalid string
	unsaid, skipped := 0, 0
	err := m.kb.ask(ctx, m.session, e, head, func(t ucq.Tuple) error {
		if subject := t.Terms[0]; subject.Kind == rdf.Literal && !isPlainText(subject) {
			example, unsaid = subject, unsaid+1
			return nil
		}
		m.noteSubject(t.Terms[0])
		triple := m.triple(e, t.Terms)
		if text, found := invalidIRI(triple); found && m.skipInvalid {
			invalid, skipped = cmp.Or(invalid, text), skipped+1
			return nil
		} else if found {
			return diag.Errorf(e.At, "bad-iri", "a fact about %s has %.200q, which is not a valid IRI", e.Name, text).
				WithHelp("correct the value, or percent-encode it, as a template of R2RML or .obda does;\n--skip-invalid leaves such facts out")
		}
		err := m.out.Write(triple, timeline.Period{From: t.Times[0], To: t.Times[1]})
		if errors.Is(err, trdf.ErrUnwritable) {
			return diag.Errorf(diag.Place{}, "unwritable", "%v", err)
		}
		return err
	})
	if skipped > 0 {
		m.kb.schema.options.warn(diag.Warningf(e.At, "bad-iri", "facts about %s with an invalid IRI are left out: %d, such as the one with %.200q", e.Name, skipped, invalid))
	}
	if unsaid > 0 {
		m.kb.schema.options.warn(diag.Warningf(e.At, "literal-subject", "RDF has no literal subjects, so facts about %s are left out: %d, such as the one of %.100s", e.Name, unsaid, example).
			WithHelp("if those values are individuals, give them IRIs, or no datatype or language"))
	}
	return err
}

func (m *materializer) triple(e tbox.Entry, terms []rdf.Term) rdf.Triple {
	name := rdf.Term{Text: e.Name.Text}
	if e.Name.IRI {
		name.Kind = rdf.IRI
	}
	t := rdf.Triple{Subject: m.resource(terms[0]), Predicate: m.resource(name)}
	switch {
	case e.Kind == tbox.ConceptKind:
		t.Predicate, t.Object = rdf.NewIRI(rdf.NamespaceRDF+"type"), t.Predicate
	case terms[1].Kind != rdf.Literal || !e.Data && isPlainText(terms[1]) && m.individuals[terms[1].Text]:
		t.Object = m.resource(terms[1])
	default:
		t.Object = terms[1]
	}
	return t
}

func invalidIRI(t rdf.Triple) (text string, found bool) {
	for _, term := range [...]rdf.Term{t.Subject, t.Predicate, t.Object} {
		if term.Kind == rdf.IRI && !iri.IsValid(term.Text) {
			return term.Text, true
		}
	}
	return "", false
}

// resource returns the absolute IRI or the blank node that stands for an individual or a name.
func (m *materializer) resource(t rdf.Term) rdf.Term {
	switch {
	case t.Kind == rdf.Literal:
		return rdf.NewIRI(iri.OfName(m.base, t.Text))
	case t.Kind == rdf.Blank:
		t.Text = blankLabel(t.Text)
	case !iri.IsAbsolute(t.Text):
		t.Text = m.base + t.Text
	}
	return t
}

// blankLabel gives each text a label of its own that every syntax of RDF allows.
func blankLabel(text string) string {
	label := []byte("b")
	for _, c := range []byte(text) {
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' {
			label = append(label, c)
		} else {
			label = fmt.Appendf(label, "_%02X", c)
		}
	}
	return string(label)
}
