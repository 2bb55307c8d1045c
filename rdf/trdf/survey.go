package trdf

import (
	"strings"
	"unique"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
	"example.org/tql/timeline"
)

// A note is a statement that may be part of an encoding, less its subject.
type note struct {
	predicate unique.Handle[string]
	object    rdf.Term
	reified   *rdf.Triple
	// index is the statement's number in the file.
	index        int
	line, column int32
}

func (n note) place() diag.Place { return diag.Place{Line: int(n.line), Column: int(n.column)} }

// A subject is a term that has notes. Its number is its place in the survey.
type subject struct {
	name   rdf.Term
	number int
	notes  []note
}

// A survey is what the first pass keeps of a file. The triples of an encoding may come in any order,
// so none can be emitted until all have been seen.
type survey struct {
	vocabulary Vocabulary
	// subjects are in the order of the file, and byName has the same.
	subjects []*subject
	byName   map[rdf.Term]*subject
	// count is the number of statements.
	count  int
	graphs map[rdf.Term]bool
	// period is the first statement that has a period of its own, or is a constraint.
	period *diag.Place
	// damaged is set if a bad statement was skipped.
	damaged bool
}

func takeSurvey(src *source, options parse.Options, vocabulary Vocabulary) (*survey, error) {
	s := &survey{vocabulary: vocabulary, byName: map[rdf.Term]*subject{}, graphs: map[rdf.Term]bool{}}
	if options.Skip != nil {
		options.Skip = func(diag.Diagnostic) { s.damaged = true } // The second pass reports it.
	}
	_, err := src.parse(options, s.add)
	return s, err
}

func (s *survey) add(index int, statement parse.Statement) error {
	s.count++
	if statement.Graph != (rdf.Term{}) {
		s.graphs[statement.Graph] = true
	}
	if s.period == nil && (statement.Time != timeline.Unbounded() || statement.Uncertain != nil) {
		s.period = &diag.Place{Line: statement.Line, Column: statement.Column}
	}
	if statement.IsConstraint() || !s.matters(statement) {
		return nil
	}
	about := s.byName[statement.Subject]
	if about == nil {
		about = &subject{name: statement.Subject, number: len(s.subjects)}
		s.subjects, s.byName[about.name] = append(s.subjects, about), about
	}
	object := statement.Object
	object.Datatype = unique.Make(object.Datatype).Value()
	about.notes = append(about.notes, note{
		predicate: unique.Make(statement.Predicate.Text), object: object, reified: statement.Reified,
		index: index, line: int32(statement.Line), column: int32(statement.Column),
	})
	return nil
}

func (s *survey) matters(statement parse.Statement) bool {
	predicate := statement.Predicate.Text
	switch local := localName(predicate); local {
	case "starts", "ends", "initial", "final", "validFrom", "validThrough":
		return true
	default:
		return structure[local] != noRole || uncertainRole(predicate) != noRole || predicate == s.vocabulary.From || predicate == s.vocabulary.To ||
			statement.Reified != nil || declaresNAry(statement.Triple) || predicate == rdfSubject.Text
	}
}

// roleOf returns the role that a note would have in an encoding.
func (v Vocabulary) roleOf(n note, format Format) role {
	predicate, full := n.predicate.Value(), v.in(format)
	isDefault := func(property string) bool {
		if format == NAry || format == Gutierrez {
			return localName(predicate) == localName(property)
		}
		return strings.TrimPrefix(predicate, "http:") == strings.TrimPrefix(property, "https:")
	}
	switch {
	case n.reified != nil:
		return reifiesRole
	case predicate == full.From:
		return fromRole
	case predicate == full.To:
		return toRole
	case v.From == "" && isDefault(full.From):
		return fromRole
	case v.To == "" && isDefault(full.To):
		return toRole
	case declaresNAry(rdf.Triple{Predicate: rdf.NewIRI(predicate), Object: n.object}):
		return classRole
	case uncertainRole(predicate) != noRole:
		return uncertainRole(predicate)
	}
	return structure[localName(predicate)]
}
