package tql

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"example.org/tql/backend"
	"example.org/tql/canonical"
	"example.org/tql/internal/server/service"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// A prover derives matches of conjunctive queries from one state of a knowledge base. SQL finds the named
// individuals of a match, and the canonical model of the facts about those alone gives the rest.
type prover struct {
	kb      *KnowledgeBase
	session *backend.Session
	unit    timeline.Unit
	notes   *notes

	// about has the facts about each individual that has been read.
	about     map[rdf.Term][]tbox.Assertion
	anonymous []*canonical.Individual
	// reasons has the one reason for each atom.
	reasons map[string]*reason
}

func (kb *KnowledgeBase) newProver(session *backend.Session, unit timeline.Unit, n *notes) *prover {
	return &prover{kb, session, unit, n, map[rdf.Term][]tbox.Assertion{}, nil, map[string]*reason{}}
}

func (p *prover) factsAbout(ctx context.Context, individual rdf.Term) (about []tbox.Assertion, err error) {
	about, read := p.about[individual]
	if !read {
		about, err = p.kb.factsAbout(ctx, p.session, p.unit, individual)
		p.about[individual] = about
	}
	return about, err
}

// prove returns the reason for each atom in one match of a query with one rule and an empty head. It reads
// about one individual after another, and no further than it must: a constant of the query may
// have most of the data about it.
func (p *prover) prove(ctx context.Context, query *ucq.Numbered) (atoms []*reason, holds bool, err error) {
	// A plan never names the successor in ∃R. With every variable returned it must, and the facts about that may be far fewer.
	if variables := query.Rules[0].Variables(); len(variables) > 0 {
		named := returning(query, len(variables))
		named.Rules = slices.Clone(query.Rules)
		named.Rules[0].Head = variables
		if atoms, holds, err = p.proveBy(ctx, query, named); holds || err != nil {
			return atoms, holds, err
		}
	}
	return p.proveBy(ctx, query, query)
}

// returning returns a query with so many individuals for its answers, and as yet no rules.
func returning(query *ucq.Numbered, individuals int) *ucq.Numbered {
	q := *query
	q.Query, q.Rules = &ucq.Query{Name: query.Query.Name}, nil
	for i := range individuals {
		q.Query.Answers = append(q.Query.Answers, ucq.Answer{Variable: ucq.Variable("x" + strconv.Itoa(i))})
	}
	return &q
}

// proveBy is prove with the individuals that the plan for another query finds.
func (p *prover) proveBy(ctx context.Context, query, finder *ucq.Numbered) (atoms []*reason, holds bool, err error) {
	plan, err := rewrite.Query(ctx, p.kb.theory, finder, p.kb.schema.rewriteOptions())
	if err != nil {
		return nil, false, err
	}
	var read []rdf.Term
	var facts []tbox.Assertion
	for rules := plan.Rules; ; {
		rule, named, err := p.firstMatch(ctx, plan.Query, rules)
		if rule == nil || err != nil {
			return nil, false, err
		}
		individuals := slices.Concat(subjectsOf(query), named, query.Constants)
		if len(individuals) == 0 {
			individuals = []rdf.Term{{Kind: rdf.Blank}}
		}
		for _, individual := range individuals {
			if individual = individual.Individual(); slices.Contains(read, individual) {
				continue
			}
			about, err := p.factsAbout(ctx, individual)
			if err != nil {
				return nil, false, err
			}
			read, facts = append(read, individual), append(facts, about...)
			if atoms, holds, err = p.justify(ctx, query, facts); holds || err != nil {
				return atoms, holds, err
			}
		}
		if rules = unfoldWitness(*rule); rules == nil {
			return nil, false, errors.New("the database has a match for the query, but the facts that it has about the individuals of that match give none")
		}
	}
}

// firstMatch returns the first of a plan's rules that has a match, and the individuals of one.
func (p *prover) firstMatch(ctx context.Context, query *ucq.Numbered, rules []rewrite.Rule) (matched *rewrite.Rule, named []rdf.Term, err error) {
	for _, rule := range rules {
		open := rule
		open.Head = rule.Variables()
		plan := &rewrite.Plan{Query: returning(query, len(open.Head)), Rules: []rewrite.Rule{open}}
		if len(open.Head) > 0 {
			plan.Refinement = &rewrite.Refinement{Limit: 1}
		}
		err := p.session.Answers(ctx, plan, func(t ucq.Tuple) bool {
			matched, named = &rule, slices.Clone(t.Terms)
			return false
		})
		if matched != nil || err != nil {
			return matched, named, err
		}
	}
	return nil, nil, nil
}

// unfoldWitness returns a rule as a union with one witness spelt out, since the rules of a witness may
// have individuals that are not among its keys. It returns nil if there is no witness.
func unfoldWitness(rule rewrite.Rule) (union []rewrite.Rule) {
	i := slices.IndexFunc(rule.Atoms, func(a ucq.Conjunct[*rewrite.View]) bool { return a.Predicate.Op == rewrite.Witness })
	if i < 0 {
		return nil
	}
	witness := rule.Atoms[i]
	rule.Head, rule.Atoms = witness.Nodes, slices.Concat(rule.Atoms[:i], rule.Atoms[i+1:])
	for _, definition := range witness.Predicate.Rules {
		if definition.Times == 0 {
			definition = withFreeTime(definition)
		}
		if unfolded, possible := rule.Substitute(0, witness.Time, definition); possible {
			union = append(union, unfolded)
		}
	}
	return union
}

// withFreeTime gives a rule with no time in its head one that may be any instant.
func withFreeTime(rule rewrite.Rule) rewrite.Rule {
	points := []ucq.Point{ucq.Origin, ucq.Point(rule.Order.Size())}
	for point := ucq.Point(1); point < points[1]; point++ {
		points = append(points, point)
	}
	rule.Times, rule.Order, rule.Atoms = 1, rule.Order.Grow(1).Project(points), slices.Clone(rule.Atoms)
	for i := range rule.Atoms {
		rule.Atoms[i].Time++
	}
	return rule
}

func (p *prover) justify(ctx context.Context, query *ucq.Numbered, facts []tbox.Assertion) (atoms []*reason, holds bool, err error) {
	m, err := p.kb.modelOf(ctx, facts)
	if err != nil {
		return nil, false, err
	}
	steps, holds, err := m.Justify(ctx, query.Rules[0], query.Constants)
	for _, step := range steps {
		atoms = append(atoms, p.reason(step))
	}
	return atoms, holds, err
}

func (p *prover) reason(s *canonical.Step) *reason {
	var individuals []string
	for _, x := range s.Individuals {
		individuals = append(individuals, p.name(x))
	}
	claim := spellAtom(p.kb.spellPredicate(s.Predicate), individuals, p.unit.Format(s.At))
	if known := p.reasons[claim]; known != nil {
		return known
	}
	r := &reason{Step: service.Step{Claim: claim, By: service.ByFact}}
	var statement Statement
	if s.Fact != nil {
		statement = p.kb.factStatement(*s.Fact, p.unit)
	} else {
		r.By, statement = service.ByAxiom, p.kb.axiomStatement(*s.Axiom)
	}
	r.Reason, r.Place = statement.Text, spellPlace(statement.File, statement.Line)
	for _, premise := range s.Premises {
		r.premises = append(r.premises, p.reason(premise))
	}
	p.reasons[claim] = r
	return r
}

func (p *prover) name(x *canonical.Individual) string {
	if x.Parent == nil {
		name := p.kb.spellTerm(x.Term)
		if name == somebody {
			p.notes.add("%s is any individual at all: there is always one.", somebody)
		}
		return name
	}
	parent := p.name(x.Parent)
	if !slices.ContainsFunc(p.anonymous, x.Same) {
		p.anonymous = append(p.anonymous, x)
	}
	name := "*" + strconv.Itoa(slices.IndexFunc(p.anonymous, x.Same)+1)
	p.notes.add("%s.", Anonymous{name, parent, p.kb.spellPredicate(x.Role), p.unit.Format(x.Birth)}.sentence())
	return name
}

// instantiate returns a query with just one rule of another, whose head is given the values of an answer
// and then dropped. It returns nil if the rule cannot have them.
func instantiate(query *ucq.Numbered, rule ucq.Conjunction[tbox.Name], answer ucq.Tuple) *ucq.Numbered {
	one := &ucq.Numbered{Query: &ucq.Query{Name: query.Query.Name}, Unit: query.Unit, Constants: slices.Clone(query.Constants), Typed: query.Typed}
	rule, possible := bindHead(rule, &one.Constants, answer)
	if !possible {
		return nil
	}
	rule.Head, rule.Times = nil, 0
	one.Rules = append(one.Rules, rule.Tidy())
	return one
}

// bindHead gives the head of a rule the individuals of an answer, and as many instants as that has.
func bindHead(rule ucq.Conjunction[tbox.Name], constants *ucq.Constants, answer ucq.Tuple) (_ ucq.Conjunction[tbox.Name], possible bool) {
	for i, term := range answer.Terms {
		if rule, _, possible = rule.Merge([]ucq.Node{rule.Head[i], constants.Node(term)}); !possible {
			return rule, false
		}
	}
	rule.Order = rule.Order.Grow(0)
	for i, t := range answer.Times {
		if !rule.Order.Within(ucq.Origin, ucq.Point(i+1), timeline.At(t)) {
			return rule, false
		}
	}
	return rule, true
}

// subjectsOf returns the constants that are the subjects of a query's atoms. They tend to have fewer facts than objects.
func subjectsOf(query *ucq.Numbered) (subjects []rdf.Term) {
	for _, a := range query.Rules[0].Atoms {
		if a.Nodes[0].IsConstant() {
			subjects = append(subjects, query.Constants.Term(a.Nodes[0]))
		}
	}
	return subjects
}
