package virtual

import (
	"context"
	"slices"

	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Lookup is Source for blocks with few matches, of which it gives only those among named individuals.
// It holds them in memory and asks how to show each text, where Source would first read all the subjects.
func (g *Graph) Lookup(answers Answers) pattern.Source {
	return lookup{&source{g, answers, newSubjects(*g, answers)}}
}

type lookup struct{ *source }

func (l lookup) Match(ctx context.Context, block pattern.Block, yield func([]rdf.Term, timeline.Period) bool) error {
	// The values of unread variables come as they are stored.
	block.Need = pattern.Need{Time: pattern.Whole}
	for v := range block.Variables {
		block.Need.Unread = append(block.Need.Unread, v)
	}
	t, err := l.plan(ctx, block)
	if err != nil {
		return err
	}
	var bindings [][]rdf.Term
	var periods []timeline.Period
	err = l.source.Match(ctx, block, func(binding []rdf.Term, period timeline.Period) bool {
		if !slices.Contains(binding, anonymous) {
			bindings, periods = append(bindings, slices.Clone(binding)), append(periods, period)
		}
		return true
	})
	if err != nil {
		return err
	}
	for i, binding := range bindings {
		for v, term := range binding {
			if t.positions[v] == asIndividual && isText(term) {
				l.subjects.has(ctx, term.Text)
			}
			binding[v] = l.subjects.show(term, t.positions[v])
		}
		if l.subjects.err != nil || !yield(binding, periods[i]) {
			break
		}
	}
	return l.subjects.err
}
