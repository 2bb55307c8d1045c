package tql

import (
	"cmp"
	"errors"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/typing"
	"example.org/tql/normal"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// Options adjusts rewriting and reading. The zero value is the default.
type Options struct {
	// Unit, unless nil, is the unit of time. Otherwise the mapping's is used, or else the finest
	// spelling in the facts or, if they have no dates, in the query.
	Unit *timeline.Unit
	// MaxPlan bounds the ways in which one part of a query may match anonymous individuals, and the
	// conjunctions of one recursion. If it is 0 the bound is DefaultMaxPlan.
	MaxPlan int
	// MaxUCQ bounds the members of a rewriting that is asked for as a union. If it is 0 the bound is DefaultMaxUCQ.
	MaxUCQ int
	// Input says how to read files of facts, and tables in files.
	Input Input
	// Warn, unless nil, is told of what is doubtful but does not stop the work.
	Warn func(Diagnostic)
}

// The limits of Options that leave them 0.
const (
	DefaultMaxPlan = rewrite.DefaultLimit
	DefaultMaxUCQ  = rewrite.DefaultMembers
)

func (o Options) warn(warnings ...Diagnostic) {
	for _, w := range warnings {
		if o.Warn != nil {
			o.Warn(w)
		}
	}
}

// A schema is an ontology together with what the data adds to it: names, prefixes and a unit of time.
type schema struct {
	ontology   *Ontology
	options    Options
	vocabulary *tbox.Vocabulary
	prefixes   rdf.Prefixes
	// stated has the first mention of each name that the data has facts about.
	stated   []tbox.Entry
	isStated map[tbox.Name]bool
	// spelling is the finest spelling of a time in the data.
	spelling timeline.Unit
	// listNames, unless nil, asks a database for the classes and predicates that a mapping takes from columns.
	listNames func(*mapping.Source) ([]string, error)
}

func (o *Ontology) newSchema(options Options) *schema {
	s := &schema{
		ontology: o, options: options, vocabulary: o.tbox.Vocabulary.Clone(), prefixes: o.tbox.Prefixes,
		isStated: map[tbox.Name]bool{},
	}
	for _, a := range o.tbox.Assertions {
		_, _ = s.state(a.Name, len(a.Terms), a.At) // The ontology's own names cannot be refused.
	}
	return s
}

// warning returns the schema with its warnings sent elsewhere.
func (s *schema) warning(warn func(Diagnostic)) *schema {
	other := *s
	other.options.Warn = warn
	return &other
}

// state records that the data has facts about a name, and returns the name that it stands for.
func (s *schema) state(name tbox.Name, arity int, at diag.Place) (tbox.Name, error) {
	name, err := s.vocabulary.Add(name, tbox.Kind(arity), at)
	if err == nil && !s.isStated[name] {
		s.isStated[name] = true
		s.stated = append(s.stated, tbox.Entry{Name: name, Kind: tbox.Kind(arity), At: at})
	}
	return name, err
}

// warnOfSlips points out names in the data that miss the ontology's by a letter. Their facts would
// otherwise take no part in reasoning, with nothing to show it.
func (s *schema) warnOfSlips() {
	known := s.ontology.tbox.Vocabulary
	strangers := slices.DeleteFunc(slices.Clone(s.stated), func(e tbox.Entry) bool { return len(known.Meanings(e.Name)) > 0 })
	for e, meant := range tbox.Slips(strangers, known.Entries()) {
		s.options.warn(diag.Warningf(e.At, "likely-typo", "the TBox does not know %s, which looks like a typo for %s", e.Name, meant.Name).
			WithHelp("did you mean %s? If not, declare `%s %s` in the TBox", meant.Name, e.Kind, e.Name))
	}
}

// readMapping parses a mapping, and makes its names, prefixes and unit the schema's.
func (s *schema) readMapping(file File) ([]*mapping.Source, error) {
	m, err := mapping.Names{Known: s.vocabulary.Entries(), List: s.listNames}.Parse(file.Name, file.Text, s.prefixes)
	if err != nil {
		return nil, err
	}
	s.options.warn(m.Warnings...)
	s.prefixes, s.options.Unit = m.Prefixes, cmp.Or(s.options.Unit, m.Unit)
	var problems diag.List
	for _, source := range m.Sources {
		if encoding := source.Time.Encoding; encoding > mapping.Text && (s.options.Unit == nil || *s.options.Unit == timeline.Integer) {
			problems = append(problems, diag.Errorf(source.At, "bad-encoding", "%s stores dates, but time is in integers", source).
				WithHelp("put `time: day` or `time: second` in the mapping, or leave `encoding:` out to take the numbers as they are"))
		}
		for i, f := range source.Facts {
			source.Facts[i].Name, err = s.state(f.Name, len(f.Terms), f.At)
			problems = append(problems, Diagnostics(err)...)
		}
	}
	s.warnOfSlips()
	return append(m.Sources, mapping.Tabulate(s.ontology.tbox.Assertions)...), problems.Err()
}

// shortName returns the word that stands for a name, if there is one, and otherwise the name.
func (s *schema) shortName(name tbox.Name) tbox.Name {
	if word := (tbox.Name{Text: name.Local()}); slices.Equal(s.vocabulary.Meanings(word), []tbox.Name{name}) {
		return word
	}
	return name
}

func (s *schema) theory() *normal.Theory {
	return normal.Compile(s.vocabulary, s.ontology.tbox.Inclusions)
}

func (s *schema) rewriteOptions() rewrite.Options {
	options := rewrite.Options{Limit: s.options.MaxPlan}
	for _, e := range s.stated {
		options.Stated = append(options.Stated, e.Name)
	}
	return options
}

func (s *schema) unionOptions() rewrite.UnionOptions {
	return rewrite.UnionOptions{Options: s.rewriteOptions(), Members: s.options.MaxUCQ}
}

// unit returns the unit of time for a question whose own times have a spelling. That counts only
// where the data has no dates: the way a question is written must not change what facts and offsets mean.
func (s *schema) unit(spelling timeline.Unit) timeline.Unit {
	if s.options.Unit != nil {
		return *s.options.Unit
	}
	return cmp.Or(s.spelling, spelling)
}

// readQuery parses a query, and resolves its names and times. With no data at hand, a name that the
// ontology lacks is only a warning, and joins the vocabulary.
func (s *schema) readQuery(file File, dataAtHand bool) (*ucq.Numbered, error) {
	q, err := ucq.Parse(file.Name, file.Text, s.prefixes)
	if err != nil {
		return nil, err
	}
	unit := s.unit(q.Spelling())
	numbered, problems := q.Number(unit, func(a ucq.Atom) (tbox.Name, *Diagnostic) {
		name, err := s.vocabulary.Resolve(a.Name, tbox.Kind(len(a.Terms)), a.At)
		var problem Diagnostic
		if !errors.As(err, &problem) {
			return name, nil
		}
		if problem.Code == tbox.CodeUnknownName && !dataAtHand {
			problem.Severity, problem.Message = diag.Warning, "the TBox does not know "+name.String()+", so only facts about it can match"
			name, _ = s.vocabulary.Add(name, tbox.Kind(len(a.Terms)), a.At) // An unknown name cannot be refused.
		}
		return name, &problem
	})
	if err := problems.Err(); err != nil {
		return nil, err
	}
	s.options.warn(problems...)
	s.options.warn(append(q.Doubts(unit), text.FirstUnseen(file.Name, file.Text, typing.Own)...)...)
	return numbered, nil
}
