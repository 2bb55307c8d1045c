package tql

import (
	"context"

	"strconv"
	"sync"

	"example.org/tql/backend/entail"
	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

// An uncertainGraph has unknown instants or dense time, so that its triples have no maximal periods.
type uncertainGraph struct {
	speller
	written entail.Graph
	// mutex guards the premise, which remembers as it works.
	mutex   sync.Mutex
	premise *entail.Premise
}

func loadUncertain(ctx context.Context, b *batch, program *rules.Program, options GraphOptions) (*Graph, error) {
	g := &Graph{unit: b.unit(options), prefixes: b.prefixes, close: func() error { return nil }}
	u := &uncertainGraph{speller: speller{g.unit, g.Prefixes()}}
	var err error
	if u.written, err = b.withUnknowns(g.unit, options); err != nil {
		return nil, err
	}
	if u.premise, err = entail.NewPremise(ctx, u.written, options.entailment(program, g.unit)); err != nil {
		return nil, err
	}
	g.uncertain, g.read = u, func(_ context.Context, work func(snapshot) error) error { return work(u) }
	return g, nil
}

// withUnknowns returns the batch as a c-temporal graph, and uses it up. Each file's unknown instants are
// its own, as its blank nodes are.
func (b *batch) withUnknowns(unit timeline.Unit, options GraphOptions) (entail.Graph, error) {
	g := entail.Graph{Terms: b.terms}
	err := b.applyKnown(unit, func(t graph.Triple, p timeline.Period, _ diag.Place) {
		g.Statements = append(g.Statements, entail.Statement{Triple: t, When: p.Interval()})
	})
	if err != nil {
		return g, err
	}
	owners := map[string]int{}
	for i, file := range b.unknowns {
		rename := b.renamer(i, owners, options)
		for _, s := range file.statements {
			when, err := s.In(unit)
			if err != nil {
				return g, diag.Errorf(diag.Place{File: b.paths[i], Line: s.Line}, "bad-time", "%v", err)
			}
			triple := graph.Triple{b.terms.Intern(s.Subject), b.terms.Intern(s.Predicate), b.terms.Intern(s.Object)}
			g.Statements = append(g.Statements, entail.Statement{Triple: triple, When: timeline.Interval{From: rename(when.From), To: rename(when.To)}})
		}
		for _, written := range file.constraints {
			constraints, err := written.In(unit)
			if err != nil {
				return g, diag.Errorf(diag.Place{File: b.paths[i], Line: written.Line}, "bad-time", "%v", err)
			}
			for _, c := range constraints {
				g.Constraints = append(g.Constraints, timeline.Constraint{Left: rename(c.Left), Comparison: c.Comparison, Right: rename(c.Right)})
			}
		}
	}
	return g, nil
}

// renamer returns the function that gives a file's unknown instants names that no earlier file has taken.
func (b *batch) renamer(file int, owners map[string]int, options GraphOptions) func(timeline.Label) timeline.Label {
	names := map[string]string{"": ""}
	return func(l timeline.Label) timeline.Label {
		name, named := names[l.Unknown]
		if !named {
			name = l.Unknown
			for _, taken := owners[name]; taken; _, taken = owners[name] {
				name += "_" + strconv.Itoa(file+1)
			}
			if name != l.Unknown {
				options.warn(diag.Warningf(diag.Place{File: b.paths[file]}, "renamed", "?%s is not the ?%[1]s of %s, and is called ?%s", l.Unknown, b.paths[owners[l.Unknown]], name).
					WithHelp("an unknown instant belongs to its file; put all that is said of it in one"))
			}
			names[l.Unknown], owners[name] = name, file
		}
		return timeline.Label{Unknown: name, At: l.At}
	}
}

var errNoPeriods = diag.Errorf(diag.Place{}, "unsupported", "with unknown instants or in dense time, triples have no maximal periods to list, draw or take a snapshot of").
	WithHelp("`tql graph closure` prints the intervals that are certain, and a query with AT gives what is certain at one time")

func (u *uncertainGraph) Unit() timeline.Unit { return u.unit }

func (u *uncertainGraph) Match(context.Context, pattern.Block, func([]rdf.Term, timeline.Period) bool) error {
	return errNoPeriods
}

func (u *uncertainGraph) Triples(context.Context, bool, timeline.Period, func(rdf.Triple, timeline.Period) bool) error {
	return errNoPeriods
}

func (u *uncertainGraph) Contradictions(context.Context) ([]graph.Contradiction, error) {
	return nil, errNoPeriods
}

func (u *uncertainGraph) Certain(ctx context.Context, c pattern.Conjunction, yield func([]rdf.Term) bool) error {
	return u.withPremise(func() error { return u.premise.Certain(ctx, c, yield) })
}

// withPremise refuses a graph with no instance, from which everything would follow.
func (u *uncertainGraph) withPremise(work func() error) error {
	if conflict := u.premise.Conflict(); conflict != nil {
		return &ConflictError{conflict, u.constraints(conflict)}
	}
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return work()
}

// A ConflictError says that the constraints on a graph's unknown instants cannot all hold.
type ConflictError struct {
	// Constraints contradict each other, and none can be spared. An interval counts as one.
	Constraints []timeline.Constraint
	text        string
}

func (e *ConflictError) Error() string { return "these constraints cannot all hold: " + e.text }

func (u *uncertainGraph) contradictions(ctx context.Context) (all []Contradiction, err error) {
	err = u.withPremise(func() error {
		found, err := u.premise.Contradictions(ctx)
		if found == nil && err == nil {
			found, err = u.premise.ContradictionsByCases(ctx)
		}
		for _, c := range found {
			all = append(all, u.contradiction(c))
		}
		return err
	})
	return all, err
}

// write writes the graph as it was read, or else its slice closure with the implied constraints.
func (u *uncertainGraph) write(ctx context.Context, out *trdf.Writer, asserted bool) error {
	if asserted {
		for _, s := range u.written.Statements {
			term := u.written.Terms.Term
			if err := out.WriteInterval(rdf.Triple{Subject: term(s.Triple[0]), Predicate: term(s.Triple[1]), Object: term(s.Triple[2])}, s.When); err != nil {
				return err
			}
		}
		return writeConstraints(out, u.written.Constraints)
	}
	return u.withPremise(func() error {
		implied, err := u.premise.Implied(ctx)
		if err != nil {
			return err
		}
		if err := u.premise.Closure(ctx, out.WriteInterval); err != nil {
			return err
		}
		return writeConstraints(out, implied)
	})
}

func writeConstraints(out *trdf.Writer, constraints []timeline.Constraint) error {
	for _, c := range constraints {
		if err := out.WriteConstraint(c); err != nil {
			return err
		}
	}
	return nil
}
