package tql

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/tql/backend"
	"example.org/tql/backend/facts"
	"example.org/tql/canonical"
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// A Violation is an axiom with ⊥ on its right that the data breaks.
type Violation struct {
	Axiom Statement
	// Individual is the named individual at which, or among whose anonymous successors, it is broken.
	// It is a blank node with no label if the ontology is inconsistent whatever the data.
	Individual rdf.Term
	// Facts break the axiom together, and none of them can be spared.
	Facts []Statement
	// Explanation derives ⊥ from Facts, at one of the instants at which the axiom is broken.
	Explanation *Explanation
}

func (v Violation) String() string {
	clash, anonymous := v.Explanation.Steps[0], v.Explanation.Anonymous
	culprit := clash.Individuals[0]
	switch {
	case v.Individual == rdf.Term{Kind: rdf.Blank}:
		culprit = "whatever the data, any individual " + somebody
		if clash.Individuals[0] != somebody {
			culprit += ", through its anonymous successor " + clash.Individuals[0] + ","
		}
	case slices.ContainsFunc(anonymous, func(a Anonymous) bool { return a.Name == culprit }):
		culprit = anonymous[0].Parent + ", through its anonymous successor " + culprit + ","
	}
	lines := v.Explanation.lines()
	lines[0] = fmt.Sprintf("At %s, %s violates %s", clash.Time, diag.Printable(culprit), v.Axiom)
	return strings.Join(lines, "\n")
}

// An InconsistencyError says that no model has both the ontology and the data.
type InconsistencyError struct {
	Violations []Violation
	// More says that there are violations beyond those listed.
	More bool
}

func (e *InconsistencyError) Error() string {
	var b strings.Builder
	b.WriteString("the data is inconsistent with the ontology")
	for _, v := range e.Violations {
		fmt.Fprintf(&b, "\n\n%s", v)
	}
	if e.More {
		b.WriteString("\n\nThere are more violations than these.")
	}
	return b.String()
}

// Check reads every time in the data and warns of periods that end before they start. It then
// returns an *InconsistencyError with up to most violations, or nil if the data is consistent.
func (kb *KnowledgeBase) Check(ctx context.Context, most int) error {
	unit := kb.schema.unit(timeline.Integer)
	return kb.read(ctx, unit, func(session *backend.Session) error {
		if kb.mapped != nil {
			warnings, err := session.Audit(ctx)
			if kb.schema.options.warn(warnings...); err != nil {
				return err
			}
		}
		return kb.checkConsistency(ctx, session, unit, max(most, 1))
	})
}

func (kb *KnowledgeBase) checkConsistency(ctx context.Context, session *backend.Session, unit timeline.Unit, most int) error {
	if kb.mapped != nil {
		return kb.runChecks(ctx, session, unit, most)
	}
	_, err := kb.consistent.Get(unit, func() (struct{}, error) { return struct{}{}, kb.runChecks(ctx, session, unit, most) })
	return err
}

func (kb *KnowledgeBase) runChecks(ctx context.Context, session *backend.Session, unit timeline.Unit, most int) error {
	checks, err := kb.checks.Get(unit, func() ([]rewrite.Check, error) {
		return rewrite.Checks(ctx, kb.theory, unit, kb.schema.rewriteOptions())
	})
	if err != nil {
		return err
	}
	verdict := &InconsistencyError{}
	for _, check := range checks {
		var individuals []rdf.Term
		err := session.Answers(ctx, check.Plan, func(t ucq.Tuple) bool {
			if verdict.More = len(verdict.Violations)+len(individuals) == most; !verdict.More {
				individuals = append(individuals, t.Terms[0])
			}
			return !verdict.More
		})
		if err != nil {
			return err
		}
		for _, individual := range individuals {
			m, known, err := kb.modelAbout(ctx, session, unit, individual)
			if err != nil {
				return err
			}
			if !known && individual.Kind == rdf.Blank {
				individual.Text = ""
			}
			v, err := kb.violation(ctx, m, unit, canonical.Violation{Axiom: check.Axiom, Individual: individual})
			if err != nil {
				return err
			}
			verdict.Violations = append(verdict.Violations, v)
		}
		if verdict.More {
			break
		}
	}
	if len(verdict.Violations) == 0 {
		return nil
	}
	return verdict
}

// checkModel is checkConsistency with no SQL: it looks at the model alone.
func (kb *KnowledgeBase) checkModel(ctx context.Context, m *canonical.Model, unit timeline.Unit, most int) error {
	found, err := m.Violations(ctx, min(most, math.MaxInt-1)+1)
	if err != nil || len(found) == 0 {
		return err
	}
	verdict := &InconsistencyError{More: len(found) > most}
	for _, f := range found[:min(most, len(found))] {
		v, err := kb.violation(ctx, m, unit, f)
		if err != nil {
			return err
		}
		verdict.Violations = append(verdict.Violations, v)
	}
	return verdict
}

// violation explains a violation in a model that has the facts about its individual.
func (kb *KnowledgeBase) violation(ctx context.Context, m *canonical.Model, unit timeline.Unit, found canonical.Violation) (Violation, error) {
	v := Violation{Axiom: kb.axiomStatement(found.Axiom), Individual: found.Individual}
	clash, err := m.Refute(ctx, found)
	if err != nil {
		return v, err
	}
	if clash == nil {
		return v, fmt.Errorf("the database says that %s violates %s, but the facts that it has about that individual do not", kb.spellTerm(v.Individual), v.Axiom)
	}
	for _, f := range clash.Facts() {
		v.Facts = append(v.Facts, kb.factStatement(*f, unit))
	}
	v.Explanation = kb.explanation(clash, unit)
	return v, nil
}

// factsAbout returns the facts that have an individual as their subject or object.
func (kb *KnowledgeBase) factsAbout(ctx context.Context, session *backend.Session, unit timeline.Unit, individual rdf.Term) ([]tbox.Assertion, error) {
	if kb.mapped != nil {
		return session.About(ctx, individual)
	}
	mentions := func(terms []rdf.Term) bool {
		return slices.ContainsFunc(terms, func(t rdf.Term) bool { return t.Individual() == individual })
	}
	own := slices.DeleteFunc(slices.Clone(kb.schema.ontology.tbox.Assertions), func(a tbox.Assertion) bool { return !mentions(a.Terms) })
	var about []facts.Fact
	for _, f := range kb.facts {
		if mentions(f.Terms) {
			about = append(about, f)
		}
	}
	assertions, _, err := facts.Assert(about, unit)
	return append(assertions, own...), err
}
