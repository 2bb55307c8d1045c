// Package virtual shows a knowledge base to SPARQL as the temporal graph of all that it entails,
// without building that graph. A block becomes a conjunctive query, which is rewritten and run as SQL.
//
// A match gives a named individual or a value to every variable of a block. Where the ontology says only
// that some individual exists, the unread variables may be anonymous; all such matches count as one,
// and only where they add to the named ones.
package virtual

import (
	"context"
	"fmt"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"example.org/tql/internal/pattern"
	"example.org/tql/normal"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// A Graph is what is known of a knowledge base before its data is read.
type Graph struct {
	Vocabulary *tbox.Vocabulary
	Theory     *normal.Theory
	Unit       timeline.Unit
	Terms      Terms
	// Options are those of rewriting. Their Limit also bounds the readings of a block.
	Options rewrite.Options
	// Rewrite returns the plan for a query.
	Rewrite func(context.Context, *ucq.Numbered) (*rewrite.Plan, error)

	// isSubject is nil if there is no data to ask.
	isSubject func(text string) bool
	// maxReadings, unless 0, takes the place of the Limit of Options.
	maxReadings int
	// remembered, unless nil, has the plans of the blocks that were matched last.
	remembered *lru.Cache[blockKey, planned]
}

// Remember makes g keep the plans of the blocks that it matches, for a query that may run again.
func (g *Graph) Remember() {
	// A block that is given the values of earlier ones is a new block for each.
	const size = 64
	g.remembered, _ = lru.New[blockKey, planned](size) // Only a size below 1 is refused.
}

// A blockKey is the same for two blocks just if they are equal.
type blockKey struct {
	spelling string
	// plain says that texts are shown as they are stored.
	plain bool
}

type planned struct {
	*Translation
	plans []*rewrite.Plan
}

// Answers runs a plan, and calls yield with each answer until it returns false.
type Answers func(ctx context.Context, plan *rewrite.Plan, yield func(ucq.Tuple) bool) error

// Source returns the graph over the data that answers reads, which must not change while it is in use.
func (g *Graph) Source(answers Answers) pattern.Source {
	return &source{g, answers, newSubjects(*g, answers)}
}

type source struct {
	graph    *Graph
	answers  Answers
	subjects *subjects
}

func (s *source) Unit() timeline.Unit { return s.graph.Unit }

// anonymous is bound to each variable whose value the SQL does not return. No data has a blank node with this label.
var anonymous = rdf.Term{Kind: rdf.Blank, Text: " "}

func (s *source) Match(ctx context.Context, block pattern.Block, yield func([]rdf.Term, timeline.Period) bool) error {
	t, err := s.plan(ctx, block)
	if err != nil {
		return err
	}
	plans := t.plans
	binding, more := make([]rdf.Term, block.Variables), true
	emit := func(answer ucq.Tuple) bool {
		period := block.Window
		if len(answer.Times) > 0 {
			period = periodOf(answer)
		}
		if period.Intersect(block.Window).Empty() {
			return true
		}
		for i, v := range t.head {
			if binding[v] = anonymous; i < len(answer.Terms) {
				binding[v] = answer.Terms[i]
			}
			if i < t.read {
				binding[v] = s.subjects.show(binding[v], t.positions[v])
			}
		}
		more = yield(binding, period)
		return more
	}
	if len(plans) == 1 {
		return s.answers(ctx, plans[0], emit)
	}

	named := map[string][]timeline.Period{}
	key := func(answer ucq.Tuple) string { return fmt.Sprintf("%#v", answer.Terms[:t.read]) }
	err = s.answers(ctx, plans[0], func(answer ucq.Tuple) bool {
		k := key(answer)
		named[k] = append(named[k], periodOf(answer))
		return emit(answer)
	})
	if err != nil || !more {
		return err
	}
	for k, periods := range named {
		named[k] = timeline.NewSet(slices.Clip(periods)...)
	}
	return s.answers(ctx, plans[1], func(answer ucq.Tuple) bool {
		return timeline.Set(named[key(answer)]).Covers(periodOf(answer)) || emit(answer)
	})
}

// plan also finds out all that is needed to show the texts of the block's matches.
func (s *source) plan(ctx context.Context, block pattern.Block) (p planned, err error) {
	key, known := blockKey{spell(block), !s.graph.Terms.TextSubjects}, false
	if s.graph.remembered != nil {
		p, known = s.graph.remembered.Get(key)
	}
	if !known {
		g, readData := *s.graph, false
		if g.Terms.TextSubjects {
			g.isSubject = func(text string) bool {
				readData = true
				return s.subjects.has(ctx, text)
			}
		}
		if p.Translation, err = g.Translate(ctx, block, nil); err != nil {
			return p, err
		}
		if p.plans, err = p.Plans(ctx); err != nil {
			return p, err
		}
		// The translation must not keep this run's data alive.
		if g.isSubject = nil; g.remembered != nil && !readData {
			g.remembered.Add(key, p)
		}
	}
	if !s.graph.Terms.TextSubjects {
		return p, nil
	}
	if slices.ContainsFunc(p.head[:p.read], func(v int) bool { return p.positions[v] == asIndividual }) {
		s.subjects.readAll(ctx)
	}
	return p, s.subjects.err
}

func spell(block pattern.Block) string {
	var text []byte
	for _, triple := range block.Triples {
		for _, term := range triple {
			if text = fmt.Append(text, term.Variable, term.Given); term.Constant != nil {
				text = fmt.Appendf(text, "%#v", *term.Constant)
			}
			text = append(text, ' ')
		}
	}
	return string(fmt.Appendf(text, "%d %#v %#v", block.Variables, block.Window, block.Need))
}

func periodOf(answer ucq.Tuple) timeline.Period {
	return timeline.Period{From: answer.Times[0], To: answer.Times[1]}
}
