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
		if w, err := newSearch(d.budget, g, s.closure, values).first(); w == nil || err != nil {
			return nil, s, err
		}
	}
	solver := d.system.solver(d.budget)
	if d.constraints == nil {
		d.constraints = d.system.network.Restrict(d.system.all())
	}
	solver.Judge = func(v network.Instance) (outside network.Clause, refutes bool, err error) {
		if refutation, err = d.sample(d.statements, v); err != nil {
			return nil, false, err
		}
		w, err := newSearch(d.budget, g, refutation.closure, values).first()
		if w == nil || err != nil {
			return nil, true, err
		}
		found, err := d.generalize(g, w, v)
		for _, b := range found.bounds {
			outside = append(outside, d.system.domain.Not(b))
		}
		proofs = append(proofs, found)
		return outside, false, err
	}
	if v, err := solver.Solve(); v != nil || err != nil {
		const mostSamples = 8
		d.samples = append([]*sample{refutation}, d.samples[:min(len(d.samples), mostSamples-1)]...)
		return nil, refutation, err
	}
	return proofs, nil, nil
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
func (d *decision) generalize(g *goal, w *witness, v network.Instance) (proof, error) {
	values := maps.Collect(slices.All(w.binding))
	statements, asked, err := d.support(g, w, values, v)
	if err != nil {
		return proof{}, err
	}
	constants, unknowns := labelsOf(statements)
	var numbers []int
	for _, p := range unknowns {
		numbers = append(numbers, p.Unknown)
		for _, q := range slices.Concat(constants, unknowns) {
			for _, slack := range []network.Distance{{}, d.system.domain.Reach()} {
				asked[network.NotAfter(p, q, slack)], asked[network.NotAfter(q, p, slack)] = true, true
			}
		}
	}
	known := d.constraints.Restrict(numbers)
	candidates := slices.DeleteFunc(slices.Collect(maps.Keys(asked)), func(b network.Bound) bool { return !v.Implies(b) || known.Implies(b) })
	slices.SortFunc(candidates, weakestFirst(v))

	under := func(bounds []network.Bound) (*witness, error) {
		defer known.Mark()()
		// The strongest first, so that most of the rest are implied already.
		for _, b := range slices.Backward(bounds) {
			known.Add(b)
		}
		if err := d.budget.spend(len(bounds) + len(numbers)*len(numbers)); err != nil {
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

// support returns statements near a witness that are enough for it in an instance, and the bounds that
// its search asks about. A case is found by many closures, which should not each be of the whole premise.
func (d *decision) support(g *goal, w *witness, values map[int]rdf.Term, v network.Instance) ([]statement, map[network.Bound]bool, error) {
	const firstSize, growth = 16, 4
	for size := firstSize; ; size *= growth {
		statements, exhausted := d.near(g, w, size)
		if exhausted && size > len(d.statements) {
			statements = d.statements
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
		if len(statements) == len(d.statements) {
			return nil, nil, errLostWitness
		}
	}
}

// near returns at most size statements, the nearest to the terms of a witness, and whether no more can be reached.
func (d *decision) near(g *goal, w *witness, size int) (statements []statement, exhausted bool) {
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
				return statements, false
			}
			if !taken[n] {
				taken[n], statements, queue = true, append(statements, d.statements[n]), append(queue, d.statements[n].triple[:]...)
			}
		}
	}
	return statements, true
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
