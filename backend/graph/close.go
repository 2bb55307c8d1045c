package graph

import (
	"cmp"
	"context"

	"example.org/tql/backend/internal/logic"
	"example.org/tql/backend/rules"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Options says how to close a graph.
type Options struct {
	// Unit is what the periods count.
	Unit timeline.Unit
	// Limit is the most triples that one Close may derive. With 0 it is chosen by the size of the graph.
	Limit int
	// Progress, if not nil, is told now and then how many triples of the closure are in memory.
	Progress func(triples int)
}

// Close brings the closure up to date with what has been asserted and retracted. Its work grows
// with the change and not with the graph, except that rules which read the ends of periods are
// applied anew. The program and the unit must be those with which the graph, or its base, was closed before.
//
// The error is the base's, the context's, or a diagnostic about a rule, such as that it reached the
// limit. The closure is then incomplete, and every later Close returns the same error.
func (g *Graph) Close(ctx context.Context, program *rules.Program, options Options) error {
	if g.err != nil {
		return g.err
	}
	e := newEngine(ctx, g, program, options)
	e.remove()
	e.emit = e.derive
	for _, r := range e.axioms {
		e.apply(r)
	}
	for _, n := range g.asserted {
		r := g.rows.at(n)
		r.flags &^= fresh
		e.gain(n, g.assertedTime(r))
	}
	g.asserted, g.retracted = nil, nil
	e.eager = !g.tuning.plain
	e.propagate()
	e.readEnds()
	if g.base != nil {
		// Contradictions cannot report a failure of the base, so it must find all it needs in memory.
		g.Contradictions()
	}
	if g.err = cmp.Or(g.err, e.err, ctx.Err()); g.err == nil && options.Progress != nil {
		options.Progress(g.held)
	}
	return g.err
}

// An engine is the state of one Close.
type engine struct {
	*join
	program   *rules.Program
	options   Options
	evaluator logic.Evaluator
	schema    schema
	budget    budget

	rules    []*rule
	triggers byPredicate[trigger]
	goals    byPredicate[goal]
	axioms   []*rule
	readers  []*reader

	// The schema's queue goes first, so that the rules are seldom specialised again.
	// Once the engine is eager, rows that were never in the closure come next, while what they were derived
	// from is in the processor's cache. A row that grows again waits, so that it gathers much for each turn.
	schemaQueue, newQueue, dataQueue queue
	eager                            bool
	warm                             warmer
	batch                            batch
	// rule is the one being applied, and emit receives its conclusions.
	rule *rule
	emit func(Triple, timeline.Set)
	// rest is the copy of a residual's premises that a join may reorder.
	rest []*atom
	// delta, guarded and unheld are buffers for propagate, fire and gain.
	delta, guarded, unheld timeline.Set
}

func newEngine(ctx context.Context, g *Graph, program *rules.Program, options Options) *engine {
	e := &engine{
		join: newJoin(ctx, g), program: program, options: options, schema: schema{patterns: map[key]bool{}, awaited: map[ID]bool{}},
		triggers: byPredicate[trigger]{}, goals: byPredicate[goal]{},
	}
	e.unit, e.found = options.Unit, e.conclude
	e.evaluator = logic.Evaluator{Unit: options.Unit, Overflow: e.overflow, Value: func(v int) rdf.Term { return g.Term(e.binding[v]) }}
	all := (*logic.Program)(program).Rules()
	for i := range all {
		e.compile(&all[i])
	}
	return e
}

// post puts time in the inbox of a row.
func (e *engine) post(n uint32, when timeline.Set) {
	r := e.g.rows.at(n)
	switch {
	case len(when) == 0 || r.inbox != never:
	case e.schema.has(r.triple):
		e.schemaQueue.push(n)
	case r.flags&linked == 0 && (e.eager || e.schema.declares(r.triple)):
		e.newQueue.push(n)
	default:
		e.dataQueue.push(n)
	}
	for _, period := range when {
		e.g.pool.gather(&r.inbox, period)
	}
}

// next takes a row from the queues and empties its inbox into e.delta. It returns 0 at the end.
func (e *engine) next() uint32 {
	if !e.alive() {
		return 0
	}
	n := e.schemaQueue.pop()
	if n == 0 {
		n = e.newQueue.pop()
	}
	if n == 0 {
		n = e.dataQueue.pop()
	}
	if n == 0 {
		return 0
	}
	return e.open(n)
}

// open empties the inbox of a row into e.delta, and returns the row.
func (e *engine) open(n uint32) uint32 {
	inbox := &e.g.rows.at(n).inbox
	e.delta = append(e.delta[:0], e.g.pool.tidy(inbox)...)
	e.g.pool.keep(inbox, nil)
	return n
}

// gain posts the time for which a row is not in the closure yet, and reports whether that may be news.
// Only a row's own turn changes its closure, so the inbox never overlaps it.
func (e *engine) gain(n uint32, when timeline.Set) bool {
	r := e.g.rows.at(n)
	e.unheld = appendWithout(e.unheld[:0], when, e.g.closureTime(r))
	if len(e.unheld) == 0 {
		return false
	}
	before := r.inbox
	e.post(n, e.unheld)
	return r.inbox != before || before.pooled()
}

// derive adds a conclusion.
func (e *engine) derive(t Triple, when timeline.Set) { e.deriveRow(e.g.ensure(t), when) }

func (e *engine) deriveRow(n uint32, when timeline.Set) {
	r := e.g.rows.at(n)
	isNew := r.flags&(linked|inBase) == 0 && r.inbox == never && r.asserted == never
	if e.gain(n, when) && (isNew || e.rule.computes) {
		e.charge(1)
	}
}

// propagate moves the inboxes into the closure, and derives what follows, until nothing does.
func (e *engine) propagate() {
	for e.alive() {
		if e.batchable() {
			e.runBatch()
		} else if n := e.next(); n != 0 {
			e.fire(e.admit(n), e.delta)
		} else {
			return
		}
	}
}

// admit adds e.delta to the closure of a row, and returns its triple.
func (e *engine) admit(n uint32) Triple {
	const progressEvery = 1 << 16
	r := e.g.edit(n)
	if r.closure == never {
		if p := r.triple[1]; e.g.uses.get(uint32(p)) < r.triple.use() && e.schema.awaited[p] {
			e.schema.forget()
		}
		e.g.link(n)
		if e.g.held++; e.g.held%progressEvery == 0 && e.options.Progress != nil {
			e.options.Progress(e.g.held)
		}
	}
	e.g.pool.unite(&r.closure, e.delta)
	for _, reader := range e.readers {
		reader.notice(n, r.triple)
	}
	return r.triple
}

// fire emits every conclusion that has a triple, at some instant of when, among its premises.
func (e *engine) fire(t Triple, when timeline.Set) {
	if e.schema.has(t) {
		e.schema.forget()
		for _, triggers := range e.triggers.candidates(t) {
			for i := range triggers {
				if triggers[i].atom.admits(t) {
					e.begin(triggers[i].rule)
					e.enter(&triggers[i], t, when)
				}
			}
		}
		return
	}
	e.fireResiduals(e.specialise(t), t, when)
}

// fireResiduals only reads the residuals, which may be those of another engine with the same program.
func (e *engine) fireResiduals(residuals []residual, t Triple, when timeline.Set) {
	for i := range residuals {
		r := &residuals[i]
		common := when
		if !r.always {
			e.guarded = appendCommon(e.guarded[:0], when, r.when)
			common = e.guarded
		}
		if len(common) == 0 || !r.atom.admits(t) {
			continue
		}
		e.rule = e.rules[r.rule.number]
		e.checks, e.trail, e.binding = e.rule.checks, e.trail[:0], append(e.binding[:0], r.binding...)
		if e.unify(r.atom, t) {
			e.rest = append(e.rest[:0], r.rest...)
			e.extend(e.rest, common)
		}
	}
}

func (e *engine) enter(trigger *trigger, t Triple, when timeline.Set) {
	if e.unify(trigger.atom, t) {
		e.extend(trigger.rest, when)
	}
}

// apply emits every conclusion of a rule.
func (e *engine) apply(r *rule) {
	e.begin(r)
	e.extend(r.body, always)
}

// begin starts to apply a rule, with nothing bound.
func (e *engine) begin(r *rule) {
	e.rule = r
	e.start(r.checks)
}
