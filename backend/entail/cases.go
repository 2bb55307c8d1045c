package entail

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/network"
	"example.org/tql/rdf"
)

// A decision is one question put to a premise, which may have many goals.
type decision struct {
	*Premise
	budget *budget
	// samples are a few instances with their closures. Each may refute a goal with no splitting.
	samples []*sample
	// constraints is a copy of the network, which a solver narrows as it goes. A case must stand by the constraints alone.
	constraints *network.Network
}

type sample struct {
	instance network.Instance
	*closure
}

// A proof is a witness that works wherever some bounds hold.
type proof struct {
	*witness
	bounds []network.Bound
}

func (p *Premise) newDecision(ctx context.Context) *decision {
	return &decision{Premise: p, budget: p.budget(ctx)}
}

// decide returns proofs of a goal that cover every instance, or else an instance that refutes it.
// values has those of the variables that are fixed.
func (d *decision) decide(g *goal, values map[int]rdf.Term) (proofs []proof, refutation *sample, err error) {
	w, err := newSearch(d.budget, g, d.certain, values).first()
	if w != nil || err != nil {
		return []proof{{witness: w}}, nil, err
	}
	if err := d.takeSamples(); err != nil {
		return nil, nil, err
	}
	for _, s := range d.samples {
		if w, err = newSearch(d.budget, g, s.closure, values).first(); w == nil || err != nil {
			return nil, s, err
		}
	}
	if d.constraints == nil {
		d.constraints = d.system.network.Restrict(d.system.all())
	}
	// What follows from a part of the premise follows from it all, and most goals concern a small part.
	if near := d.near(g, w, d.neighbourhood); len(near) < len(d.statements)/2 {
		solver := &network.Solver{Network: d.constraints.Restrict(unknownsOf(near)), Spend: d.budget.spend}
		if proofs, refutation, err = d.split(g, values, solver, near); refutation == nil {
			return proofs, nil, err
		}
	}
	if proofs, refutation, err = d.split(g, values, d.system.solver(d.budget), d.statements); refutation != nil {
		const mostSamples = 8
		d.samples = append([]*sample{refutation}, d.samples[:min(len(d.samples), mostSamples-1)]...)
	}
	return proofs, refutation, err
}

// split is decide for some statements, over the instances that a solver finds.
func (d *decision) split(g *goal, values map[int]rdf.Term, solver *network.Solver, statements []statement) (proofs []proof, refutation *sample, err error) {
	solver.Judge = func(v network.Instance) (outside network.Clause, refutes bool, err error) {
		if refutation, err = d.sample(statements, v); err != nil {
			return nil, false, err
		}
		w, err := newSearch(d.budget, g, refutation.closure, values).first()
		if w == nil || err != nil {
			return nil, true, err
		}
		found, err := d.generalize(g, w, v, statements)
		for _, b := range found.bounds {
			outside = append(outside, d.system.domain.Not(b))
		}
		proofs = append(proofs, found)
		return outside, false, err
	}
	switch v, err := solver.Solve(); {
	case err != nil:
		return nil, nil, err
	case v != nil:
		return nil, refutation, nil
	}
	return proofs, nil, nil
}

func unknownsOf(statements []statement) (numbers []int) {
	_, unknowns := labelsOf(statements)
	for _, p := range unknowns {
		numbers = append(numbers, p.Unknown)
	}
	return numbers
}

func (s *system) all() (unknowns []int) {
	for i := range s.unknowns() {
		unknowns = append(unknowns, i+1)
	}
	return unknowns
}

func (d *decision) sample(statements []statement, v network.Instance) (*sample, error) {
	c, err := d.close(d.budget, statements, v)
	return &sample{v, c}, err
}

func (d *decision) takeSamples() error {
	if d.samples != nil {
		return nil
	}
	if d.system.unknowns() == 0 {
		d.samples = []*sample{{network.Instance{{}}, d.certain}}
		return nil
	}
	for _, lean := range []network.Lean{network.Apart, network.Early, network.Late} {
		solver := d.system.solver(d.budget)
		solver.Lean = lean
		v, err := solver.Solve()
		if err != nil {
			return err
		}
		s, err := d.sample(d.statements, v)
		if err != nil {
			return err
		}
		d.samples = append(d.samples, s)
	}
	return nil
}

// generalize turns a witness for one instance into a proof for as many as it can. The bounds that hold
// in the instance settle every slice, so the slice closure under them all is the instance's own. It keeps
// the fewest and weakest under which the map still works.
func (d *decision) generalize(g *goal, w *witness, v network.Instance, among []statement) (proof, error) {
	values := map[int]rdf.Term{}
	for _, a := range g.atoms {
		for _, term := range a.triple {
			if term.Constant == nil {
				values[term.Variable] = w.binding[term.Variable]
			}
		}
	}
	statements, asked, err := d.support(g, w, values, v, among)
	if err != nil {
		return proof{}, err
	}
	constants, unknowns := labelsOf(statements)
	for _, p := range unknowns {
		for _, q := range slices.Concat(constants, unknowns) {
			for _, slack := range []network.Distance{{}, d.system.domain.Reach()} {
				asked[network.NotAfter(p, q, slack)], asked[network.NotAfter(q, p, slack)] = true, true
			}
		}
	}
	known := d.constraints.Restrict(unknownsOf(statements))
	candidates := slices.DeleteFunc(slices.Collect(maps.Keys(asked)), func(b network.Bound) bool { return !v.Implies(b) || known.Implies(b) })
	slices.SortFunc(candidates, weakestFirst(v))

	under := func(bounds []network.Bound) (*witness, error) {
		defer known.Mark()()
		// The strongest first, so that most of the rest are implied already.
		for _, b := range slices.Backward(bounds) {
			known.Add(b)
		}
		if err := d.budget.spend(len(bounds) + len(unknowns)*len(unknowns)); err != nil {
			return nil, err
		}
		c, err := d.close(d.budget, statements, known)
		if err != nil {
			return nil, err
		}
		return newSearch(d.budget, g, c, values).first()
	}
	bounds, err := fewest(candidates, func(bounds []network.Bound) (bool, error) {
		w, err := under(bounds)
		return w != nil, err
	})
	if err != nil {
		return proof{}, err
	}
	if w, err = under(bounds); w == nil && err == nil {
		err = errLostWitness
	}
	return proof{w, bounds}, err
}

func weakestFirst(v network.Instance) func(a, b network.Bound) int {
	return func(a, b network.Bound) int {
		return cmp.Or(v.Room(b).Compare(v.Room(a)), a.Left-b.Left, a.Right-b.Right)
	}
}

// A recorder notes the bounds that it is asked about.
type recorder struct {
	network.Knowledge
	asked map[network.Bound]bool
}

func (r recorder) Implies(b network.Bound) bool {
	r.asked[b] = true
	return r.Knowledge.Implies(b)
}

// support returns statements that are enough for a witness in an instance, and the bounds that its search
// asks about. A case is found by many closures, so if it may choose among the whole premise, it takes only the nearest.
func (d *decision) support(g *goal, w *witness, values map[int]rdf.Term, v network.Instance, among []statement) ([]statement, map[network.Bound]bool, error) {
	for size := d.neighbourhood / 2; ; size *= 4 {
		statements := among
		if len(among) == len(d.statements) && size < len(among) {
			statements = d.near(g, w, size)
		}
		s, err := d.sample(statements, v)
		if err != nil {
			return nil, nil, err
		}
		if search := newSearch(d.budget, g, s.closure, values); search != nil {
			notes := recorder{v, map[network.Bound]bool{}}
			search.known = notes
			if w, err := search.first(); w != nil || err != nil {
				return statements, notes.asked, err
			}
		}
		if len(statements) == len(among) {
			return nil, nil, errLostWitness
		}
	}
}

// near returns at most size statements, the nearest to the terms of a witness.
func (d *decision) near(g *goal, w *witness, size int) (statements []statement) {
	var queue []graph.ID
	for _, a := range g.atoms {
		t := a.under(w.binding)
		queue = append(queue, d.terms.Lookup(t.Subject), d.terms.Lookup(t.Object), d.terms.Lookup(t.Predicate))
	}
	visited, taken := map[graph.ID]bool{}, map[int]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		if visited[queue[0]] {
			continue
		}
		visited[queue[0]] = true
		for _, n := range d.mentionsOf(queue[0]) {
			if len(statements) == size {
				return statements
			}
			if !taken[n] {
				taken[n], statements, queue = true, append(statements, d.statements[n]), append(queue, d.statements[n].triple[:]...)
			}
		}
	}
	return statements
}

// mentionsOf returns the places of the statements about a term. Those about the members of a class are
// not about the class, or everything would be near everything.
func (p *Premise) mentionsOf(term graph.ID) []int {
	if p.mentions == nil {
		p.mentions = map[graph.ID][]int{}
		isA := p.terms.Lookup(rdf.NewIRI(rdf.NamespaceRDF + "type"))
		for n, s := range p.statements {
			if p.mentions[s.triple[0]] = append(p.mentions[s.triple[0]], n); s.triple[1] != isA {
				p.mentions[s.triple[2]] = append(p.mentions[s.triple[2]], n)
			}
		}
	}
	return p.mentions[term]
}

var errLostWitness = errors.New("internal error: a map that works in an instance was not found again")
