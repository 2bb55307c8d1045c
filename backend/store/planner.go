package store

import (
	"math"
	"slices"

	"example.org/tql/backend/graph"
	"example.org/tql/internal/pattern"
)

const (
	// The rows of an atom are counted up to a limit that starts at firstCount, and grows up to lastCount
	// for as long as no atom is below it.
	firstCount, countGrowth, lastCount = 32, 8, 1 << 14
	// sampleLimit is how many rows show how often a term recurs.
	sampleLimit = 128
	// rememberedAtoms is the number at which a planner forgets what it has found.
	rememberedAtoms = 1 << 12
)

// A planner orders joins from samples of the indexes. The databases' own statistics are of single
// columns, and so cannot tell a rare class from a common one. It asks only what a choice depends on,
// since a sample can cost more than a small join.
type planner struct {
	tx *transaction
	// counts and fanOuts are by the constants of an atom. A fan-out is how many rows have the same term
	// at a position, on average.
	counts  map[graph.Triple]count
	fanOuts map[graph.Triple][3]float64
}

// A count is of the rows of an atom, up to a limit.
type count struct{ rows, limit int64 }

func newPlanner(tx *transaction) *planner {
	return &planner{tx, map[graph.Triple]count{}, map[graph.Triple][3]float64{}}
}

// order puts the atoms in the order in which to join them: next is always the one that should
// multiply the rows least, given the variables of those before it.
func (p *planner) order(atoms []atom, variables int) error {
	if len(p.counts)+len(p.fanOuts) > rememberedAtoms {
		clear(p.counts)
		clear(p.fanOuts)
	}
	bound := make([]bool, variables)
	for rest := atoms; len(rest) > 1; rest = rest[1:] {
		best, err := p.next(rest, bound)
		if err != nil {
			return err
		}
		rest[0], rest[best] = rest[best], rest[0]
		for _, term := range rest[0].pattern {
			if term.Constant == nil {
				bound[term.Variable] = true
			}
		}
	}
	return nil
}

// next chooses an atom that only tests, or else one that joins. A product comes after every join.
func (p *planner) next(atoms []atom, bound []bool) (int, error) {
	isBound := func(t pattern.Term) bool { return t.Constant == nil && bound[t.Variable] }
	isFree := func(t pattern.Term) bool { return t.Constant == nil && !bound[t.Variable] }
	var joining []int
	for i, a := range atoms {
		if !slices.ContainsFunc(a.pattern[:], isFree) {
			return i, nil
		}
		if slices.ContainsFunc(a.pattern[:], isBound) {
			joining = append(joining, i)
		}
	}
	switch len(joining) {
	case 0:
		return p.rarest(atoms)
	case 1:
		return joining[0], nil
	}
	best, least := 0, math.Inf(1)
	for _, i := range joining {
		fanOut, err := p.fanOut(atoms[i].constants)
		if err != nil {
			return 0, err
		}
		for k, term := range atoms[i].pattern {
			if isBound(term) && fanOut[k] < least {
				best, least = i, fanOut[k]
			}
		}
	}
	return best, nil
}

// rarest returns the atom with the fewest rows. It counts no atom much further than that one.
func (p *planner) rarest(atoms []atom) (int, error) {
	for limit := int64(firstCount); limit <= lastCount; limit *= countGrowth {
		best, least := 0, limit
		for i, a := range atoms {
			rows, err := p.count(a.constants, least)
			if err != nil {
				return 0, err
			}
			if rows < least {
				best, least = i, rows
			}
		}
		if least < limit {
			return best, nil
		}
	}
	return 0, nil
}

// count returns how many rows have the constants, or the limit if that is less.
func (p *planner) count(constants graph.Triple, limit int64) (int64, error) {
	c := p.counts[constants]
	if c.rows == c.limit && c.limit < limit {
		rows, args := sample("1", constants, limit)
		if err := p.tx.get("SELECT count(*)"+rows, args, &c.rows); err != nil {
			return 0, err
		}
		p.counts[constants] = count{c.rows, limit}
	}
	return min(c.rows, limit), nil
}

func (p *planner) fanOut(constants graph.Triple) ([3]float64, error) {
	fanOut, known := p.fanOuts[constants]
	if known {
		return fanOut, nil
	}
	var total int64
	var terms [3]int64
	rows, args := sample("s, p, o", constants, sampleLimit)
	if err := p.tx.get("SELECT count(*), count(DISTINCT s), count(DISTINCT p), count(DISTINCT o)"+rows, args, &total, &terms[0], &terms[1], &terms[2]); err != nil {
		return fanOut, err
	}
	for i, n := range terms {
		fanOut[i] = float64(total) / float64(max(n, 1))
	}
	p.fanOuts[constants] = fanOut
	return fanOut, nil
}

// sample returns a FROM clause for the first rows that have the constants, and its arguments.
func sample(columns string, constants graph.Triple, limit int64) (from string, args []any) {
	var conditions []string
	for i, id := range constants {
		if id != 0 {
			conditions, args = append(conditions, positions[i]+" = ?"), append(args, int64(id))
		}
	}
	// With a bare parameter for a limit, SQLite would compile the statement again for each value.
	return " FROM (SELECT " + columns + " FROM closure WHERE " + conjunction(conditions) + " LIMIT CAST(? AS BIGINT)) sample", append(args, limit)
}
