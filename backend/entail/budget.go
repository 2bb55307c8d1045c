package entail

import (
	"context"

	"example.org/tql/internal/diag"
)

// DefaultLimit is the Limit of Options that leave it 0.
const DefaultLimit = 50_000_000

// maxUnknown bounds the unknown instants that are reasoned about together, whose network is their square.
const maxUnknown = 2000

// comparisonsInStep is how many comparisons of labels take about as long as one step of a search.
const comparisonsInStep = 8

// A budget counts the steps of one question.
type budget struct {
	ctx          context.Context
	limit, spent int
}

func (b *budget) spend(steps int) error {
	const stepsBetweenLooks = 1 << 12
	before := b.spent
	if b.spent += steps; b.spent > b.limit {
		return diag.Limitf(diag.Place{}, "the search reached its limit of %d steps with no verdict", b.limit).WithHelp("raise it with --max-search")
	}
	if before/stepsBetweenLooks != b.spent/stepsBetweenLooks {
		return context.Cause(b.ctx)
	}
	return nil
}

// fewest returns items that are enough, and of which none can be spared. It prefers the earlier ones.
// All the items together must be enough, and more items never less so.
func fewest[T any](items []T, enough func([]T) (bool, error)) ([]T, error) {
	var kept []T
	for {
		// The shortest prefix that is enough ends in an item that is needed.
		low, high := 0, len(items)
		for low < high {
			middle := (low + high) / 2
			if len(kept) > 0 && low == 0 {
				middle = 0 // Most often what is kept is enough already.
			}
			ok, err := enough(append(kept[:len(kept):len(kept)], items[:middle]...))
			switch {
			case err != nil:
				return nil, err
			case ok:
				high = middle
			default:
				low = middle + 1
			}
		}
		if high == 0 {
			return kept, nil
		}
		kept, items = append(kept, items[high-1]), items[:high-1]
	}
}
