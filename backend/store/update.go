package store

import (
	"context"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Summary counts what is in a store. A triple counts once, however many periods it has.
type Summary struct {
	// Closure includes Asserted.
	Asserted, Closure int
	Contradictions    int
}

// Update changes the store in one transaction, and sums up the result. If it fails, as it does with
// edit's error, the store is as before.
//
// edit asserts and retracts in g, and may change the settings; the unit only while no asserted period
// has a finite end. fresh says that the store is being made. The closure is then brought up to date,
// or made anew if the rules are no longer those that made it. options.Unit is ignored.
func (s *Store) Update(ctx context.Context, options graph.Options, edit func(settings *Settings, fresh bool, g *graph.Graph) error) (Summary, error) {
	var summary Summary
	err := transact(ctx, s.db, true, nil, func(tx *transaction, head *header) (err error) {
		var before counts
		switch {
		case head != nil:
			before = head.counts
			head, err = revise(tx, head, options, edit)
		case s.create:
			head, err = build(tx, options, edit)
		default:
			err = missing(s.db.name())
		}
		if err != nil {
			return err
		}
		summary, err = conclude(tx, before, head)
		return err
	})
	if err != nil {
		return Summary{}, err
	}
	return summary, nil
}

type editor = func(settings *Settings, fresh bool, g *graph.Graph) error

// build makes a store in an empty place, and returns its header.
func build(tx *transaction, options graph.Options, edit editor) (*header, error) {
	// The tables come first, so that a user who may not make them is told before the long part.
	if err := createTables(tx); err != nil {
		return nil, err
	}
	head, g := &header{Settings: Settings{Regime: rules.Simple, Prefixes: rdf.Prefixes{}}}, graph.New(nil)
	if err := edit(&head.Settings, true, g); err != nil {
		return nil, err
	}
	head.Loads, head.digest = 1, head.rulesDigest()
	program, err := rules.Load(head.Regime, head.Rules...)
	if err != nil {
		return nil, err
	}
	if err := head.closeAndWrite(tx, g, program, options); err != nil {
		return nil, err
	}
	return head, tx.exec(append(tx.db.dialect().keys, createIndexes...)...)
}

// revise changes a store, and returns its new header.
func revise(tx *transaction, before *header, options graph.Options, edit editor) (*header, error) {
	terms, err := newDictionary(tx)
	if err != nil {
		return nil, err
	}
	head, g := &header{Settings: before.clone(), counts: before.counts}, graph.New(base{terms})
	if err := edit(&head.Settings, false, g); err != nil {
		return nil, err
	}
	head.Loads, head.digest = before.Loads+1, head.rulesDigest()
	if err := checkUnit(tx, before.Unit, head.Unit); err != nil {
		return nil, err
	}
	program, err := rules.Load(head.Regime, head.Rules...)
	if err != nil {
		return nil, err
	}
	// A user's rules may compute with times, which mean something else in another unit.
	if head.digest == before.digest && (head.Unit == before.Unit || len(head.Rules) == 0) {
		return head, head.closeAndWrite(tx, g, program, options)
	}
	return head, head.rebuild(tx, terms, g, program, options)
}

// checkUnit refuses a change of unit that would change what the stored times mean.
func checkUnit(tx *transaction, from, to timeline.Unit) error {
	if from == to {
		return nil
	}
	var finite bool
	err := tx.get("SELECT EXISTS (SELECT 1 FROM asserted WHERE valid_from > ? OR valid_to < ?)", []any{int64(timeline.NegInf), int64(timeline.PosInf)}, &finite)
	if err != nil || !finite {
		return err
	}
	return diag.Errorf(diag.Place{File: tx.db.name()}, codeBadStore, "the store has times in the unit %s, so its unit cannot become %s", from, to).
		WithHelp("give --time %s, or load everything into a new store", from)
}

// closeAndWrite closes a graph, writes what has changed in it, and adjusts the counts.
func (h *header) closeAndWrite(tx *transaction, g *graph.Graph, program *rules.Program, options graph.Options) error {
	options.Unit = h.Unit
	if err := g.Close(tx.ctx, program, options); err != nil {
		return err
	}
	return writeGraph(tx, g, &h.counts)
}

// rebuild replaces the contents of the store by the closure of what is asserted after an edit.
func (h *header) rebuild(tx *transaction, terms *dictionary, edited *graph.Graph, program *rules.Program, options graph.Options) error {
	g, err := assertedAfter(terms, edited)
	if err != nil {
		return err
	}
	var first, last []string
	if tx.db.dialect().reindex {
		first, last = dropIndexes, createIndexes
	}
	// PostgreSQL's TRUNCATE would be quicker, but a reader that began before it would find no rows.
	if err := tx.exec(append(first, "DELETE FROM closure", "DELETE FROM asserted", "DELETE FROM term")...); err != nil {
		return err
	}
	h.counts = counts{}
	if err := h.closeAndWrite(tx, g, program, options); err != nil {
		return err
	}
	return tx.exec(last...)
}

// assertedAfter returns what is asserted in the store as edited, in a graph that has no base.
func assertedAfter(terms *dictionary, edited *graph.Graph) (*graph.Graph, error) {
	g := graph.New(nil)
	assert := func(s, p, o rdf.Term, period timeline.Period) {
		g.Assert(graph.Triple{g.Intern(s), g.Intern(p), g.Intern(o)}, period)
	}
	replaced := map[graph.Triple]bool{}
	for change := range edited.Changed() {
		if change.InBase {
			replaced[change.Triple] = true
		}
		for _, period := range change.Asserted {
			assert(edited.Term(change.Triple[0]), edited.Term(change.Triple[1]), edited.Term(change.Triple[2]), period)
		}
	}
	return g, terms.facts(assertedTable, nil, func(t graph.Triple, f fact) {
		if !replaced[t] {
			assert(f.Subject, f.Predicate, f.Object, f.period)
		}
	})
}

// conclude writes the header, and sums up the store.
func conclude(tx *transaction, before counts, head *header) (Summary, error) {
	// Statistics are gathered only when the store has doubled, so that a small update stays cheap.
	if head.closure > 2*before.closure {
		if err := tx.exec(tx.db.dialect().analyze...); err != nil {
			return Summary{}, err
		}
	}
	if err := head.write(tx); err != nil {
		return Summary{}, err
	}
	terms, err := newDictionary(tx)
	if err != nil {
		return Summary{}, err
	}
	contradictions, err := graph.Contradictions(tx.ctx, base{terms})
	return Summary{Asserted: head.asserted, Closure: head.closure, Contradictions: len(contradictions)}, err
}
