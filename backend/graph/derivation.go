package graph

import (
	"cmp"
	"context"
	"slices"

	"example.org/tql/backend/internal/logic"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Derivation is a triple of the closure with one reason why it holds. No derivation is among its own premises.
type Derivation struct {
	Triple rdf.Triple
	// Period is how long this reason lasts. The triple may hold for longer.
	Period timeline.Period
	// Rule is empty for an asserted triple.
	Rule     string
	At       diag.Place
	Premises []*Derivation
	// ReadsEnds says that the rule reads the ends of a maximal period. Such a premise is derived at both ends.
	ReadsEnds bool
}

// IsBookkeeping reports whether the triple is one that rules keep for their own use.
func (d *Derivation) IsBookkeeping() bool {
	return slices.ContainsFunc([]rdf.Term{d.Triple.Subject, d.Triple.Predicate, d.Triple.Object}, logic.IsBookkeeping)
}

// A Deriver finds out why triples are in a closure, which keeps no record of that. It runs the rules
// backwards over the closure to find the instances that conclude a triple, and accepts an instance only
// once all its premises have derivations. It is not safe for concurrent use.
type Deriver struct {
	e      *engine
	claims map[moment]*claim
	// left is how many more instances may be looked at.
	left int

	// queue has the claims of the search at hand by their depth, and urgent those that an instance waits for alone.
	queue, urgent []*claim
	search        int
	// movable has the instances of the search whose premises have been tried at only some of their instants.
	movable []*instance
}

// A moment is a triple at an instant. An unbounded end stands for all instants far enough out.
type moment struct {
	triple Triple
	at     timeline.Instant
}

type claim struct {
	moment
	derivation *Derivation
	// ways are the instances that conclude it, once it is expanded, and uses those that wait for it.
	ways, uses []*instance
	// visited is the last search that went through it.
	visited  int
	expanded bool
}

type instance struct {
	rule       *rule
	conclusion *claim
	premises   []*claim
	// concurrent counts the premises that hold at one time, which come first.
	concurrent int
	// The conclusion lasts for a period and, unless it has a time of its own, only while those premises do.
	period  timeline.Period
	ownTime bool
	// moved says that the instance is a copy of another at a different instant, or has all its copies.
	moved   bool
	missing int
}

// NewDeriver returns a deriver for a base that was closed with a program and a unit. In all, it looks
// at no more instances of rules than the budget.
func NewDeriver(ctx context.Context, closed Base, program *rules.Program, unit timeline.Unit, budget int) *Deriver {
	e := newEngine(ctx, New(closed), program, Options{Unit: unit})
	for _, r := range e.readers {
		for i := range r.heads {
			e.goals.add(&r.heads[i], goal{r.rule, i})
		}
	}
	return &Deriver{e: e, claims: map[moment]*claim{}, left: budget}
}

// Exhausted reports whether the budget is spent.
func (d *Deriver) Exhausted() bool { return d.left <= 0 }

func (d *Deriver) intern(t rdf.Triple) Triple {
	return Triple{d.e.g.Intern(t.Subject), d.e.g.Intern(t.Predicate), d.e.g.Intern(t.Object)}
}

func (d *Deriver) failure() error { return cmp.Or(d.e.g.err, d.e.err, d.e.ctx.Err()) }

// When returns the instants at which a triple is in the closure.
func (d *Deriver) When(t rdf.Triple) (timeline.Set, error) {
	if n := d.e.g.lookup(d.intern(t)); n != 0 {
		return owned(d.e.g.closureTime(d.e.g.rows.at(n))), d.failure()
	}
	return nil, d.failure()
}

// Derive returns a derivation whose period has an instant or an unbounded end, or nil if it finds none.
func (d *Deriver) Derive(t rdf.Triple, at timeline.Instant) (*Derivation, error) {
	// Breadth first gives the shallowest derivation, but on a long transitive chain it would visit every pair.
	const breadthFirst = 256
	wanted := d.claim(moment{d.intern(t), at})
	d.queue, d.urgent, d.movable, d.search = []*claim{wanted}, nil, nil, d.search+1
	for visits := 0; wanted.derivation == nil && len(d.queue)+len(d.movable) > 0 && !d.Exhausted() && d.e.alive(); {
		if len(d.queue) == 0 {
			way := d.movable[0]
			d.movable, way.moved = d.movable[1:], true
			d.move(way, d.starts(way))
			continue
		}
		var c *claim
		if last := len(d.urgent) - 1; visits >= breadthFirst && last >= 0 {
			c, d.urgent = d.urgent[last], d.urgent[:last]
		} else {
			c, d.queue = d.queue[0], d.queue[1:]
		}
		if c.derivation == nil && c.visited != d.search {
			d.visit(c)
			visits++
		}
	}
	return wanted.derivation, d.failure()
}

func (d *Deriver) claim(m moment) *claim {
	c, g := d.claims[m], d.e.g
	if c != nil {
		return c
	}
	c = &claim{moment: m}
	d.claims[m] = c
	if n := g.lookup(m.triple); n != 0 {
		if p, asserted := around(g.assertedTime(g.rows.at(n)), m.at); asserted {
			c.derivation = &Derivation{Triple: d.terms(m.triple), Period: p}
		}
	}
	return c
}

func (d *Deriver) terms(t Triple) rdf.Triple {
	return rdf.Triple{Subject: d.e.g.Term(t[0]), Predicate: d.e.g.Term(t[1]), Object: d.e.g.Term(t[2])}
}

// around returns the period of a set that has an instant.
func around(set timeline.Set, at timeline.Instant) (timeline.Period, bool) {
	if later := from(set, at); len(later) > 0 && later[0].From <= at {
		return later[0], true
	}
	return timeline.Period{}, false
}

func (d *Deriver) visit(c *claim) {
	if c.visited = d.search; !c.expanded {
		c.expanded = true
		for _, goals := range d.e.goals.candidates(c.triple) {
			for _, g := range goals {
				if c.derivation == nil && !d.Exhausted() {
					d.expand(c, g)
				}
			}
		}
	}
	if c.derivation != nil {
		return
	}
	for _, way := range c.ways {
		d.queue = append(d.queue, way.premises...)
		if d.hasten(way); way.ownTime && !way.moved {
			d.movable = append(d.movable, way)
		}
	}
}

func (d *Deriver) hasten(way *instance) {
	if way.missing == 1 && way.conclusion.derivation == nil {
		d.urgent = append(d.urgent, way.premises...)
	}
}

// expand finds the instances of a goal that conclude a claim, until one derives it.
func (d *Deriver) expand(c *claim, g goal) {
	conclusion := &g.rule.Conclusions[g.head]
	// The premises of a conclusion with a time of its own may hold at any other.
	ownTime, when := conclusion.Always || len(conclusion.Ends) > 0, timeline.Set{timeline.At(c.at)}
	if ownTime {
		when = always
	}
	d.instances(g, c.triple, when, func(when timeline.Set) bool {
		if period, concluded := around(d.e.timeOf(conclusion, always), c.at); concluded {
			way := d.instance(g.rule, c, period, when[0].From, ownTime)
			if d.add(way); ownTime {
				d.move(way, d.assertedStarts(way.triples()))
			}
		}
		return c.derivation == nil
	})
}

// instances calls found with each way for a goal to conclude a triple bound, and with the part of when
// for which its premises hold, until found returns false or the budget is spent.
func (d *Deriver) instances(g goal, t Triple, when timeline.Set, found func(timeline.Set) bool) {
	e := d.e
	if !e.aim(g, g.withoutLets(t)) {
		return
	}
	e.found = func(when timeline.Set) bool {
		d.left--
		more := !e.compute() || g.rule.heads[g.head].under(e.binding) != t || found(when)
		for _, let := range g.rule.Lets {
			e.binding[let.Variable] = 0
		}
		return more && !d.Exhausted()
	}
	// The join reorders the atoms that it is given, and found needs them as written.
	e.extend(slices.Clone(g.rule.body), when)
}

// instance returns the instance of a rule that is bound, with its premises at an instant.
func (d *Deriver) instance(r *rule, c *claim, period timeline.Period, at timeline.Instant, ownTime bool) *instance {
	way, g := &instance{rule: r, conclusion: c, period: period, ownTime: ownTime}, d.e.g
	var ends []*claim
	for _, a := range r.body {
		t := a.under(d.e.binding)
		if len(a.ends) == 0 {
			way.premises = append(way.premises, d.claim(moment{t, at}))
			continue
		}
		for _, p := range owned(g.closureTime(g.rows.at(g.find(t)))) {
			if xsd.Instant(p.From, d.e.unit) == g.Term(d.e.binding[a.ends[0]]) {
				ends = append(ends, d.claim(moment{t, p.From}), d.claim(moment{t, p.To}))
			}
		}
	}
	way.concurrent, way.premises = len(way.premises), append(way.premises, ends...)
	return way
}

func (d *Deriver) add(way *instance) {
	for _, premise := range way.premises {
		if premise.derivation == nil {
			premise.uses, way.missing = append(premise.uses, way), way.missing+1
		}
	}
	if way.missing > 0 {
		way.conclusion.ways = append(way.conclusion.ways, way)
		return
	}
	for ready := []*instance{way}; len(ready) > 0; ready = ready[1:] {
		c := ready[0].conclusion
		if c.derivation != nil {
			continue
		}
		c.derivation = d.derivation(ready[0])
		for _, use := range c.uses {
			if use.missing--; use.missing == 0 {
				ready = append(ready, use)
			}
			d.hasten(use)
		}
	}
}

func (d *Deriver) derivation(way *instance) *Derivation {
	made := &Derivation{Triple: d.terms(way.conclusion.triple), Period: way.period, Rule: way.rule.Name, At: way.rule.At, ReadsEnds: way.rule.readsEnds}
	for i, premise := range way.premises {
		if made.Premises = append(made.Premises, premise.derivation); i < way.concurrent && !way.ownTime {
			made.Period = made.Period.Intersect(premise.derivation.Period)
		}
	}
	return made
}
