package store

import (
	"cmp"
	"context"

	"example.org/tql/backend/graph"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A Snapshot is a store as it was at one moment. It is not safe for concurrent use.
type Snapshot struct {
	tx      *transaction
	head    *header
	terms   *dictionary
	planner *planner
}

var _ pattern.Source = (*Snapshot)(nil)

// Read runs work in one read-only transaction, and returns its error. The snapshot is of no use afterwards.
func (s *Store) Read(ctx context.Context, work func(*Snapshot) error) error {
	earlier := cmp.Or(s.idle.Swap(nil), &Snapshot{})
	return transact(ctx, s.db, false, earlier.head, func(tx *transaction, head *header) (err error) {
		if head == nil {
			return missing(s.db.name())
		}
		now := &Snapshot{tx: tx, head: head}
		if earlier.head != nil && earlier.head.stamp == head.stamp {
			now.terms, now.planner = earlier.terms, earlier.planner
			now.terms.tx, now.planner.tx = tx, tx
		} else {
			if now.terms, err = newDictionary(tx); err != nil {
				return err
			}
			now.planner = newPlanner(tx)
		}
		if err := work(now); err != nil {
			return err
		}
		if tx.failed == nil {
			s.idle.Store(now)
		}
		return nil
	})
}

// Settings returns a copy of the store's settings.
func (s *Snapshot) Settings() Settings { return s.head.clone() }

// Unit returns the unit in which the periods count.
func (s *Snapshot) Unit() timeline.Unit { return s.head.Unit }

// Outdated reports whether the closure was made by a release with other rules for the regime. It may
// then differ from what this release would derive, until the next Update.
func (s *Snapshot) Outdated() bool { return s.head.digest != s.head.rulesDigest() }

// Contradictions returns those of the closure.
func (s *Snapshot) Contradictions(ctx context.Context) ([]graph.Contradiction, error) {
	defer s.tx.under(ctx)()
	return graph.Contradictions(ctx, base{s.terms})
}

// Match calls yield for each binding of a block in the closure, and each of its maximal periods that
// overlaps the window, until yield returns false. The order is not defined. A block of more than 64
// triple patterns is refused.
func (s *Snapshot) Match(ctx context.Context, block pattern.Block, yield func(binding []rdf.Term, period timeline.Period) bool) error {
	defer s.tx.under(ctx)()
	if len(block.Triples) > joinLimit {
		return diag.Limitf(diag.Place{}, "a block has %d triple patterns, and a store joins at most %d", len(block.Triples), joinLimit).
			WithHelp("no flag raises this limit; split the block, or query the files with -d")
	}
	atoms, err := s.encode(block.Triples)
	if err != nil || len(atoms) == 0 || block.Window.Empty() {
		return err
	}
	if err := s.planner.order(atoms, block.Variables); err != nil {
		return err
	}
	n := block.Variables
	binding := make([]rdf.Term, n)
	return s.tx.stream(joinQuery(s.tx.db.dialect(), atoms, n, block.Window), func(rows page) error {
		terms, err := s.terms.decode(rows, n)
		if err != nil {
			return err
		}
		for i, row := range rows {
			for k := range binding {
				binding[k] = *terms[i*n+k]
			}
			if allVisible(block.Triples, binding) && !yield(binding, periodOf(row[n:])) {
				return errDone
			}
		}
		return nil
	})
}

// encode returns the atoms of the triples, or none if the store lacks one of their constants.
func (s *Snapshot) encode(triples []pattern.Triple) ([]atom, error) {
	atoms := make([]atom, len(triples))
	for i, triple := range triples {
		atoms[i].pattern = triple
		for k, term := range triple {
			if term.Constant == nil {
				continue
			}
			id, err := s.terms.number(*term.Constant)
			if err != nil || id == 0 {
				return nil, err
			}
			atoms[i].constants[k] = id
		}
	}
	return atoms, nil
}

// allVisible reports whether a binding matches none of the triples that the engine keeps for itself.
func allVisible(triples []pattern.Triple, binding []rdf.Term) bool {
	value := func(t pattern.Term) rdf.Term {
		if t.Constant != nil {
			return *t.Constant
		}
		return binding[t.Variable]
	}
	for _, t := range triples {
		if !graph.Visible(value(t[0]), value(t[1])) {
			return false
		}
	}
	return true
}
