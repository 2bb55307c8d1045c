package tql

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/canonical"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/syntax"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// A Statement is an axiom or a fact, with the file and line that state it.
type Statement struct {
	Text string `json:"text"`
	File string `json:"file"`
	Line int    `json:"line,omitempty"`
}

func (s Statement) String() string {
	return diag.Printable(fmt.Sprintf("%s    (%s)", s.Text, diag.Place{File: s.File, Line: s.Line}))
}

// An Explanation derives an atom from facts by the ontology's own axioms. The atom would not follow
// from those facts if any one of them were left out. Names and times are spelt as in a query.
type Explanation struct {
	// Steps starts with the conclusion. Each step comes before its premises.
	Steps []Step `json:"steps"`
	// Anonymous has the individuals in the steps that have no name, each after its parent.
	Anonymous []Anonymous `json:"anonymous,omitempty"`
}

// A Step is a ground atom, which either a Fact states or an Axiom concludes from Premises.
type Step struct {
	// Predicate is a concept, a role or "bottom".
	Predicate   string     `json:"predicate"`
	Individuals []string   `json:"individuals"`
	Time        string     `json:"time"`
	Fact        *Statement `json:"fact,omitempty"`
	Axiom       *Statement `json:"axiom,omitempty"`
	// Premises are places in Explanation.Steps.
	Premises []int `json:"premises,omitempty"`
}

// An Anonymous individual is the successor along Role that an axiom gives Parent at the instant Birth.
type Anonymous struct {
	// Name is a star and a number, which no named individual can be.
	Name   string `json:"name"`
	Parent string `json:"parent"`
	Role   string `json:"role"`
	Birth  string `json:"birth"`
}

func (a Anonymous) sentence() string {
	return fmt.Sprintf("%s is anonymous: the successor of %s along %s, born at %s", a.Name, a.Parent, a.Role, a.Birth)
}

// String returns the derivation as a tree, with the conclusion on top, for a terminal.
func (e *Explanation) String() string { return strings.Join(e.lines(), "\n") }

func (e *Explanation) lines() (lines []string) {
	drawn := make([]bool, len(e.Steps))
	var draw func(i int, branch, indent string)
	draw = func(i int, branch, indent string) {
		s := e.Steps[i]
		atom := spellAtom(s.Predicate, s.Individuals, s.Time)
		switch line := branch + diag.Printable(atom); {
		case s.Fact != nil && s.Fact.Text == atom:
			lines = append(lines, line+"  is a "+Statement{"fact", s.Fact.File, s.Fact.Line}.String())
		case s.Fact != nil:
			lines = append(lines, line+"  is within the fact "+s.Fact.String())
		case drawn[i] && len(s.Premises) > 0:
			lines = append(lines, line+"  as above")
			return
		default:
			lines = append(lines, line+"  by "+s.Axiom.String())
		}
		drawn[i] = true
		for n, premise := range s.Premises {
			if n < len(s.Premises)-1 {
				draw(premise, indent+"├─ ", indent+"│  ")
			} else {
				draw(premise, indent+"└─ ", indent+"   ")
			}
		}
	}
	draw(0, "", "")
	for _, a := range e.Anonymous {
		lines = append(lines, diag.Printable(a.sentence()))
	}
	return lines
}

func (kb *KnowledgeBase) explanation(conclusion *canonical.Step, unit timeline.Unit) *Explanation {
	e := &Explanation{}
	names := map[*canonical.Individual]string{}
	var name func(*canonical.Individual) string
	name = func(x *canonical.Individual) string {
		if x.Parent == nil {
			return kb.spellTerm(x.Term)
		}
		if names[x] == "" {
			parent := name(x.Parent)
			names[x] = "*" + strconv.Itoa(len(e.Anonymous)+1)
			e.Anonymous = append(e.Anonymous, Anonymous{names[x], parent, kb.spellPredicate(x.Role), unit.Format(x.Birth)})
		}
		return names[x]
	}
	steps := conclusion.Steps()
	for _, s := range steps {
		step := Step{Predicate: kb.spellPredicate(s.Predicate), Time: unit.Format(s.At)}
		for _, x := range s.Individuals {
			step.Individuals = append(step.Individuals, name(x))
		}
		if s.Fact != nil {
			step.Fact = new(kb.factStatement(*s.Fact, unit))
		} else {
			step.Axiom = new(kb.axiomStatement(*s.Axiom))
		}
		for _, premise := range s.Premises {
			step.Premises = append(step.Premises, slices.Index(steps, premise))
		}
		e.Steps = append(e.Steps, step)
	}
	return e
}

// axiomStatement spells an axiom as the user did, if that was in TQL.
func (kb *KnowledgeBase) axiomStatement(axiom tbox.Inclusion) Statement {
	text := kb.schema.ontology.tbox.Format(axiom)
	if strings.HasSuffix(strings.TrimSuffix(axiom.At.File, ".gz"), ".tql") && axiom.At.Text != "" {
		text = strings.TrimSuffix(strings.Join(strings.Fields(withoutComment(axiom.At.Text)), " "), ".")
	}
	return Statement{strings.TrimSpace(text), axiom.At.File, axiom.At.Line}
}

func withoutComment(line string) string {
	inIRI := false
	for i, r := range line {
		if r == '#' && !inIRI {
			return line[:i]
		}
		inIRI = r == '<' || inIRI && r != '>'
	}
	return line
}

func (kb *KnowledgeBase) factStatement(a tbox.Assertion, unit timeline.Unit) Statement {
	return Statement{spellAtom(kb.spellName(a.Name), kb.spellTerms(a.Terms), unit.FormatPeriod(a.Period)), a.At.File, a.At.Line}
}

func spellAtom(predicate string, individuals []string, time string) string {
	return fmt.Sprintf("%s(%s, %s)", predicate, strings.Join(individuals, ", "), time)
}

func (kb *KnowledgeBase) spellName(name tbox.Name) string {
	return kb.schema.ontology.tbox.FormatName(name)
}

// spellPredicate spells a concept, a role, its inverse, or ⊥.
func (kb *KnowledgeBase) spellPredicate(predicate tbox.Expr) string {
	switch p := predicate.(type) {
	case tbox.Concept:
		return kb.spellName(p.Name)
	case tbox.Role:
		if p.Inverse {
			return "inverse " + kb.spellName(p.Name)
		}
		return kb.spellName(p.Name)
	}
	return "bottom"
}

// somebody spells the individual that exists only because no domain is empty.
const somebody = "*0"

func (kb *KnowledgeBase) spellTerm(t rdf.Term) string {
	switch {
	case t.Kind == rdf.IRI:
		return syntax.Abbreviate(t.Text, kb.schema.prefixes)
	case t.Kind == rdf.Blank && t.Text == "":
		return somebody
	}
	return ucq.Term{Constant: t.Individual()}.String()
}

func (kb *KnowledgeBase) spellTerms(terms []rdf.Term) (texts []string) {
	for _, t := range terms {
		texts = append(texts, kb.spellTerm(t))
	}
	return texts
}
