package graph

import (
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"example.org/tql/timeline"
)

// A tuning has the sizes by which work is shared out. They affect the order of rows, and never the closure.
type tuning struct {
	// A batch has up to so many shares of so many rows. With fewer than one share waiting, rows take turns.
	shares, shareRows int
	// maxFindings bounds the memory of a share, since the limit on derived triples applies only later.
	maxFindings int
	// plain turns off batches, the order for locality, dormant rules and remembered tests.
	plain bool
}

var defaultTuning = tuning{shares: 32, shareRows: 256, maxFindings: 1 << 15}

// maxWorkers is about where the steps of a batch that one goroutine takes come to dominate.
const maxWorkers = 4

// A batch is some rows that enter the closure together. Workers then fire them against an index that
// nobody changes, and the engine adds what they found, in an order that does not depend on the workers.
type batch struct {
	turns []turn
	// periods has the time that the rows gained.
	periods timeline.Set
	shares  []share
	workers []*worker
}

// A turn is a row's place in a batch. It gained the periods from first up to end.
type turn struct {
	triple     Triple
	first, end int
	residuals  []residual
}

// A share is what some consecutive turns gave.
type share struct {
	findings []finding
	// left has the turns that the engine must fire itself.
	left []*turn
}

// A finding is a conclusion that may be news. Its row is 0 if it had none.
type finding struct {
	triple Triple
	row    uint32
	period timeline.Period
	rule   *rule
}

// batchable reports whether the next rows can be a batch. Reading a base changes the index.
func (e *engine) batchable() bool {
	t := &e.g.tuning
	return e.g.base == nil && !t.plain && e.schemaQueue.size() == 0 && e.newQueue.size()+e.dataQueue.size() >= t.shareRows
}

func (e *engine) runBatch() {
	b, t := &e.batch, &e.g.tuning
	b.turns, b.periods = b.turns[:0], b.periods[:0]
	for _, q := range [...]*queue{&e.newQueue, &e.dataQueue} {
		for room := t.shares*t.shareRows - len(b.turns); room > 0 && q.size() > 0; {
			rows := q.ahead(min(room, warmAtOnce))
			e.warm.groups(&e.g.index, rows)
			for range rows {
				n := e.open(q.pop())
				b.turns = append(b.turns, turn{triple: e.admit(n), first: len(b.periods), end: len(b.periods) + len(e.delta)})
				b.periods = append(b.periods, e.delta...)
			}
			room -= len(rows)
		}
	}
	for i := range b.turns {
		b.turns[i].residuals = e.specialise(b.turns[i].triple)
	}
	for _, s := range e.shareOut() {
		for findings := range slices.Chunk(s.findings, warmAtOnce) {
			e.adopt(findings)
		}
		for _, turn := range s.left {
			if e.alive() {
				e.fire(turn.triple, b.periods[turn.first:turn.end])
			}
		}
	}
}

func (e *engine) adopt(findings []finding) {
	e.warm.findings(&e.g.index, findings)
	for i := 0; i < len(findings) && e.alive(); i++ {
		f := &findings[i]
		if f.row == 0 {
			f.row = e.g.ensure(f.triple)
		}
		e.rule, e.guarded = f.rule, append(e.guarded[:0], f.period)
		e.deriveRow(f.row, e.guarded)
	}
}

// shareOut has the workers fire the turns of the batch.
func (e *engine) shareOut() []share {
	b, t := &e.batch, &e.g.tuning
	if b.workers == nil {
		b.shares = make([]share, t.shares)
		for range min(runtime.GOMAXPROCS(0), maxWorkers) {
			b.workers = append(b.workers, newWorker(e))
		}
	}
	shares := b.shares[:(len(b.turns)+t.shareRows-1)/t.shareRows]
	var taken atomic.Int64
	work := func(w *worker) {
		for i := int(taken.Add(1)) - 1; i < len(shares); i = int(taken.Add(1)) - 1 {
			shares[i] = w.fireShare(shares[i], b.turns[i*t.shareRows:min((i+1)*t.shareRows, len(b.turns))], b.periods)
		}
	}
	var others sync.WaitGroup
	for _, w := range b.workers[1:] {
		others.Go(func() { work(w) })
	}
	work(b.workers[0])
	others.Wait()
	return shares
}

// A worker is an engine that only reads the graph.
type worker struct {
	*engine
	share
	// sifted counts the findings that have been compared with the closure.
	sifted int
	// latest has, by hash, where a triple's last finding may be. Neighbouring rows conclude much the same.
	latest [1 << 11]int32
}

// errLeft stops a turn that a worker cannot finish.
var errLeft = errors.New("the turn is left to the engine")

func newWorker(e *engine) *worker {
	w := &worker{engine: newEngine(e.ctx, e.g, e.program, e.options)}
	// Small buffers would lie in the same lines of the processor's cache as another worker's.
	const room = 64
	w.binding, w.trail, w.rest = make([]ID, 0, room), make([]int, 0, room), make([]*atom, 0, room)
	w.scratch, w.guarded, w.unheld = make(timeline.Set, 0, room), make(timeline.Set, 0, room), make(timeline.Set, 0, room)
	w.emit = w.note
	w.found = func(when timeline.Set) bool {
		// Computing adds terms, and counts against the limit.
		if w.rule.computes || len(w.rule.Lets) > 0 {
			w.err = errLeft
		}
		return w.err == nil && w.conclude(when)
	}
	return w
}

// fireShare reuses the memory of an old share. What an unfinished turn found is true, and may stay.
func (w *worker) fireShare(old share, turns []turn, periods timeline.Set) share {
	w.share = share{old.findings[:0], old.left[:0]}
	w.sifted = 0
	clear(w.latest[:])
	for i := range turns {
		t := &turns[i]
		if w.fireResiduals(t.residuals, t.triple, periods[t.first:t.end]); w.err != nil {
			// If the error is a real one, the engine will meet it too.
			w.left, w.err = append(w.left, t), nil
		}
	}
	w.sift()
	return w.share
}

// note adds a conclusion to the findings.
func (w *worker) note(t Triple, when timeline.Set) {
	if len(w.findings)-w.sifted >= warmAtOnce {
		w.sift()
	}
	if len(w.findings) >= w.g.tuning.maxFindings {
		w.err = errLeft
		return
	}
	latest := &w.latest[t.hash()%uint32(len(w.latest))]
	for _, period := range when {
		if i := int(*latest); i >= len(w.findings) || w.findings[i].triple != t || !absorb(&w.findings[i].period, period) {
			*latest = int32(len(w.findings))
			w.findings = append(w.findings, finding{t, 0, period, w.rule})
		}
	}
}

// sift drops the new findings that are in the closure, or on their way there.
func (w *worker) sift() {
	x, recent := &w.g.index, w.findings[w.sifted:]
	w.warm.findings(x, recent)
	for i := range recent {
		recent[i].row = x.byTriple.find(recent[i].triple.hash(), func(uint32) bool { return true })
	}
	// So far the rows are guesses, by the hash alone.
	w.warm.findings(x, recent)
	w.findings = w.findings[:w.sifted]
	for _, f := range recent {
		if f.row != 0 && x.rows.at(f.row).triple != f.triple {
			f.row = x.find(f.triple)
		}
		if f.row != 0 {
			r := x.rows.at(f.row)
			if covers(w.g.closureTime(r), f.period) || !r.inbox.pooled() && covers(w.g.pool.view(&r.inbox), f.period) {
				continue
			}
		}
		w.latest[f.triple.hash()%uint32(len(w.latest))] = int32(len(w.findings))
		w.findings = append(w.findings, f)
	}
	w.sifted = len(w.findings)
}
