package store

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"example.org/tql/backend/rules"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// path returns the block ?0 p ?1 . ?1 p ?2 and so on.
func path(length int) pattern.Block {
	p := term("p")
	block := pattern.Block{Variables: length + 1, Window: timeline.Always()}
	for i := range length {
		block.Triples = append(block.Triples, pattern.Triple{{Variable: i}, {Constant: &p}, {Variable: i + 1}})
	}
	return block
}

func TestJoinLimit(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		dsn := place()
		s := open(t, dsn)
		update(t, s, loading(rules.Simple, holds("a p a", 1, 2), holds("a p a", 4, 5), holds("a p a", 7, 8)))
		var periods timeline.Set
		match := func(block pattern.Block) string {
			block.Window = timeline.Period{From: 2, To: 4}
			return outcome(dsn, s.Read(t.Context(), func(s *Snapshot) error {
				return s.Match(t.Context(), block, func(_ []rdf.Term, p timeline.Period) bool {
					periods = periods.Union(timeline.Set{p})
					return true
				})
			}))
		}
		same(t, "at the limit", "no error", match(path(joinLimit)))
		same(t, "periods", timeline.Set{{From: 1, To: 2}, {From: 4, To: 5}}, periods)
		same(t, "beyond it", "limit: a block has 65 triple patterns, and a store joins at most 64", match(path(joinLimit+1)))
	})
}

func TestMatchStops(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		dsn := place()
		s := open(t, dsn)
		update(t, s, loading(rules.Simple, many(0, 1000)...))
		err := s.Read(t.Context(), func(s *Snapshot) error {
			calls := 0
			testkit.Must(t, s.Match(t.Context(), path(1), func([]rdf.Term, timeline.Period) bool {
				calls++
				return calls < 100
			}))
			same(t, "calls", 100, calls)
			same(t, "answers of the next block", 1000, len(answers(t, s, path(1))))
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			return s.Match(ctx, path(1), func([]rdf.Term, timeline.Period) bool {
				cancel()
				return true
			})
		})
		same(t, "a cancelled block", "failure: context canceled", outcome(dsn, err))
		same(t, "the next transaction", sorted(many(0, 1000)), read(t, s).Closure)
	})
}

func TestTriplesInAWindowAreWholeAndInOrder(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		s := open(t, place())
		update(t, s, loading(rules.Simple, holds("_:x p a"), holds("b q a", 9, 12), holds("b p a", 7, 7), holds("b p a", 1, 5),
			holds(`b p "z"`), holds("a p a", 10, 12), holds("a p b", 0, 4), holds("a p c", 0, 20)))
		testkit.Must(t, s.Read(t.Context(), func(s *Snapshot) error {
			got, err := triples(t.Context(), s, true, timeline.Period{From: 5, To: 9})
			same(t, "triples", []fact{holds("a p c", 0, 20), holds(`b p "z"`), holds("b p a", 1, 5), holds("b p a", 7, 7), holds("b q a", 9, 12), holds("_:x p a")}, got)
			return err
		}))
	})
}

func TestTheRarestOfCommonPatternsComesFirst(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		sizes := map[string]int{"p": 400, "q": 300, "r": 350, "s": 40}
		var facts []fact
		for predicate, size := range sizes {
			for i := range size {
				facts = append(facts, holds(fmt.Sprint("s", i, " ", predicate, " o")))
			}
		}
		s := open(t, place())
		update(t, s, loading(rules.Simple, facts...))
		// The later cases meet counts that the earlier ones left unfinished.
		for _, c := range []struct{ predicates, rarest string }{{"p r s", "s"}, {"p q r", "q"}, {"p r", "r"}, {"q s", "s"}} {
			var triples []pattern.Triple
			for predicate := range strings.FieldsSeq(c.predicates) {
				triples = append(triples, pattern.Triple{{Variable: 0}, {Constant: new(term(predicate))}, {Variable: 1}})
			}
			testkit.Must(t, s.Read(t.Context(), func(s *Snapshot) error {
				atoms, err := s.encode(triples)
				testkit.Must(t, err)
				testkit.Must(t, s.planner.order(atoms, 2))
				same(t, c.predicates, term(c.rarest), *atoms[0].pattern[1].Constant)
				return nil
			}))
		}
	})
}

func TestJoinStartsFromTheRarestPatternAndStaysConnected(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		s := open(t, place())
		update(t, s, loading(rules.Simple, append(many(0, 700), holds("o1 rare x"), holds("o2 rare x"), holds("s1 few y"), holds("s2 few y"), holds("s3 few y"))...))
		p, rare, few := term("p"), term("rare"), term("few")
		testkit.Must(t, s.Read(t.Context(), func(s *Snapshot) error {
			atoms, err := s.encode([]pattern.Triple{
				{{Variable: 0}, {Constant: &few}, {Variable: 2}},
				{{Variable: 0}, {Constant: &p}, {Variable: 1}},
				{{Variable: 1}, {Constant: &rare}, {Variable: 3}},
			})
			testkit.Must(t, err)
			testkit.Must(t, s.planner.order(atoms, 4))
			var got []rdf.Term
			for _, a := range atoms {
				got = append(got, *a.pattern[1].Constant)
			}
			same(t, "order", []rdf.Term{rare, p, few}, got)
			return nil
		}))
	})
}
