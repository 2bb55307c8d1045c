package trdf

import (
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
	"example.org/tql/timeline"
)

var (
	encodings = []Format{NAry, Gutierrez, RDF12, NamedGraphs}

	rdfSubject   = rdf.NewIRI(rdf.NamespaceRDF + "subject")
	rdfPredicate = rdf.NewIRI(rdf.NamespaceRDF + "predicate")
	rdfObject    = rdf.NewIRI(rdf.NamespaceRDF + "object")
)

// An encodedReader reads a W3C syntax in two passes: a survey, and then the statements as the
// decoding of the survey has them.
type encodedReader struct {
	*reader
	*decoding
	source *source
}

func (r *reader) readEncoded() (rdf.Prefixes, error) {
	src, err := openSource(r.path, r.options.Input)
	if err != nil {
		return nil, err
	}
	defer src.close()
	options := r.parsing(r.options.Format)
	found, err := takeSurvey(src, options, r.options.Vocabulary)
	if err != nil {
		return nil, err
	}
	e := encodedReader{reader: r, source: src}
	if e.decoding, err = e.choose(found); err != nil {
		return nil, err
	}
	if found.period != nil && options.Syntax == parse.NTriples {
		options.Predeclared = standardPrefixes // It holds quintuples.
	}
	e.checkWrappers()
	if err := e.rejectProblems(); err != nil {
		return nil, err
	}
	if e.damaged && e.first != nil {
		e.caution(diag.Warningf(*e.first, "damaged-encoding", "what is left out may have held the time of other triples, which then hold for too long").
			WithHelp("correct the statements that are skipped"))
	}
	prefixes, err := src.parse(options, e.visit)
	if err != nil {
		return nil, err
	}
	e.checkUse()
	if err := e.rejectProblems(); err != nil {
		return nil, err
	}
	return prefixes, nil
}

// choose returns the decoding in the format that was asked for, or else in the one that the file uses.
func (e *encodedReader) choose(found *survey) (*decoding, error) {
	chosen := e.decode(found, e.options.Format)
	if e.options.Format == "" && found.period != nil {
		chosen.format, chosen.first = TRDF, found.period
	}
	for _, format := range encodings {
		if format == e.options.Format {
			continue
		}
		switch other := e.decode(found, format); {
		case other.first == nil:
		case e.options.Format != "":
			e.caution(diag.Warningf(*other.first, "other-encoding", "this looks like a time in the format %s, but the file is read as %s", format, e.options.Format).
				WithHelp("if it is one, read the file as %s", format))
		case chosen.first != nil:
			mixed := diag.List{diag.Errorf(*other.first, "mixed-encodings", "this is a time in the format %s, but line %d has one in %s", format, chosen.first.Line, chosen.format).
				WithHelp("put each in a file of its own, or name the format that is meant")}
			e.source.locate(mixed)
			return nil, mixed[0]
		default:
			chosen = other
		}
	}
	return chosen, nil
}

func (e *encodedReader) rejectProblems() error {
	problems := e.sortedProblems()
	e.problems = nil
	if e.options.Skip == nil && len(problems) > 0 {
		e.source.locate(problems[:1])
		return problems[0]
	}
	e.source.locate(problems)
	for _, problem := range problems {
		if !strings.HasSuffix(problem.Message, constraintLeftOut) && !strings.HasSuffix(problem.Message, nameLeftOut) {
			problem.Message += "; left out the triples that it gives a time to"
		}
		e.options.Skip(problem)
	}
	return nil
}

// caution is warnOnce for a place that has only its line and column.
func (e *encodedReader) caution(warning diag.Diagnostic) {
	if e.wants(warning.Code) {
		located := diag.List{warning}
		e.source.locate(located)
		e.warnOnce(located[0])
	}
}

func (e *encodedReader) visit(index int, s parse.Statement) error {
	if index >= e.count {
		return diag.Errorf(diag.Place{File: e.path}, "unreadable-file", "the file grew while it was read").WithHelp("wait until it is complete")
	}
	if e.ownStatements[index] {
		for _, statement := range e.replaced[index] {
			if err := e.emit(statement); err != nil {
				return err
			}
		}
		for _, statement := range e.uncertain[index] {
			if err := e.pass(statement); err != nil {
				return err
			}
		}
		return nil
	}
	s, stands := e.resolve(s)
	if !stands {
		return nil
	}
	if e.options.Warn != nil && !s.IsConstraint() {
		e.examine(s)
	}
	if s.Reified == nil {
		return e.pass(s)
	}
	// Terms cannot be triples, so a reifier with no time is said as RDF 1.1 would say it.
	for _, part := range [...][2]rdf.Term{{rdfSubject, s.Reified.Subject}, {rdfPredicate, s.Reified.Predicate}, {rdfObject, s.Reified.Object}} {
		s.Predicate, s.Object = part[0], part[1]
		if err := e.pass(s); err != nil {
			return err
		}
	}
	return nil
}

// examine warns of a statement that is read as data but may be meant as more.
func (e *encodedReader) examine(s parse.Statement) {
	at := diag.Place{Line: s.Line, Column: s.Column}
	about := e.byName[s.Subject]
	own := about != nil && e.ownNodes[about.number]
	switch {
	case e.unknowns.names[s.Subject] != "" || e.unknowns.names[s.Object] != "":
		e.caution(diag.Warningf(at, "detached-instant", "this triple has a blank node that is an unknown instant; it is read as data, and says nothing of that instant").
			WithHelp("write a known time as a literal in place of the node, and a constraint with a property such as <%s>", comparisonProperties[timeline.Before]))
	case own && e.wants("detached-annotation"):
		e.caution(diag.Warningf(at, "detached-annotation", "%.100s is not a time property; it stays on its node, which is no longer tied to the triples that it gives a time to", s.Predicate).
			WithHelp("if it gives a time, set it as a time property"))
	case e.wants("unread-time") && e.wants("other-encoding") && !own && e.suggestsTime(s, about):
		e.caution(diag.Warningf(at, "unread-time", "%.100s is read as data, not as the time of other triples", s.Predicate).
			WithHelp("if it says when they hold, set it as a time property, on a named graph, an annotation or an n-ary node"))
	}
}

// suggestsTime reports whether a statement has a chosen time property, or gives a time to a node
// that stands for other triples.
func (e *encodedReader) suggestsTime(s parse.Statement, about *subject) bool {
	if s.Predicate.Text == e.options.From || s.Predicate.Text == e.options.To {
		return true
	}
	if s.Object.Kind != rdf.Literal || !e.graphs[s.Subject] && about == nil {
		return false
	}
	time, err := e.reader.clock.time(s.Object)
	return err == nil && (e.graphs[s.Subject] || slices.ContainsFunc(about.notes, func(n note) bool {
		wraps := s.Subject.Kind == rdf.Blank && localName(n.predicate.Value()) == "value" && n.object != s.Object && time.Spelling != timeline.Integer
		return wraps || n.reified != nil || n.predicate.Value() == rdfSubject.Text
	}))
}
