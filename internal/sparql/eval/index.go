package eval

import (
	"encoding/binary"
	"slices"

	"example.org/tql/internal/sparql/algebra"
)

// An index finds the rows that are compatible with a solution. Either side may leave a shared variable
// unbound, so the rows are parted by which they bind, and each part is hashed on demand by the
// variables that it has in common with the solution.
type index struct {
	rows []row
	// seeds has the seed that a solution must have to match each row. If it is nil, all have seed 0.
	seeds []int
	parts []*part
	key   []byte
}

type part struct {
	bound   algebra.Vars
	members []int
	// tables are by the shape of a solution on the bound variables.
	tables map[string]*table
	// whole has all the members if they bind nothing and have no seeds, and so suit every solution.
	whole *bucket
}

type table struct {
	vars    algebra.Vars
	buckets map[string]*bucket
}

// A bucket is the numbers of the rows with one key.
type bucket struct {
	members []int
	// windows is made when a block with a time variable first needs it.
	windows *windowTree
}

// newIndex indexes the rows with the numbers in members, for solutions that bind no variables of
// theirs but vars.
func newIndex(rows []row, members, seeds []int, vars algebra.Vars) *index {
	x := &index{rows: rows, seeds: seeds}
	for _, same := range partition(members, func(key []byte, i int) []byte { return rows[i].appendShape(key, vars) }) {
		p := &part{bound: rows[same[0]].bound(vars), members: same, tables: map[string]*table{}}
		if len(p.bound) == 0 && seeds == nil {
			p.whole = &bucket{members: same}
		}
		x.parts = append(x.parts, p)
	}
	return x
}

// probe passes on the buckets whose rows are compatible with a solution, and reports whether visit
// accepted them all.
func (x *index) probe(solution row, visit func(*bucket) bool) bool {
	for _, p := range x.parts {
		if b := x.find(p, solution); b != nil && !visit(b) {
			return false
		}
	}
	return true
}

// find returns the bucket of a part that is compatible with a solution, or nil.
func (x *index) find(p *part, solution row) *bucket {
	if p.whole != nil {
		return p.whole
	}
	x.key = solution.appendShape(x.key[:0], p.bound)
	t := p.tables[string(x.key)]
	if t == nil {
		t = x.hash(p.members, solution.bound(p.bound))
		p.tables[string(x.key)] = t
	}
	seed := 0
	if x.seeds != nil {
		seed = solution.seed
	}
	x.key = solution.appendKey(binary.AppendUvarint(x.key[:0], uint64(seed)), t.vars)
	return t.buckets[string(x.key)]
}

// pair passes each row that is compatible with a solution to emit, and reports whether it accepted them all.
func (x *index) pair(solution row, emit pairs) bool {
	return x.probe(solution, func(b *bucket) bool {
		return !slices.ContainsFunc(b.members, func(i int) bool { return !emit(i, solution) })
	})
}

func (x *index) hash(members []int, vars algebra.Vars) *table {
	t := &table{vars: vars, buckets: map[string]*bucket{}}
	var key []byte
	for _, i := range members {
		seed := 0
		if x.seeds != nil {
			seed = x.seeds[i]
		}
		key = x.rows[i].appendKey(binary.AppendUvarint(key[:0], uint64(seed)), vars)
		b := t.buckets[string(key)]
		if b == nil {
			b = &bucket{}
			t.buckets[string(key)] = b
		}
		b.members = append(b.members, i)
	}
	return t
}

// upTo returns the numbers from 0 to n-1.
func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// partition groups the members that have the same key, in the order of the first of each.
func partition(members []int, appendKey func(key []byte, member int) []byte) [][]int {
	var classes [][]int
	var key []byte
	numbers := map[string]int{}
	for _, member := range members {
		key = appendKey(key[:0], member)
		n, known := numbers[string(key)]
		if !known {
			n = len(classes)
			numbers[string(key)], classes = n, append(classes, nil)
		}
		classes[n] = append(classes[n], member)
	}
	return classes
}

// distinct returns the different projections of the rows, each numbered as a seed, and that number for each row.
func distinct(rows []row, vars algebra.Vars) (seeds []row, seedOf []int) {
	seedOf = make([]int, len(rows))
	for n, same := range partition(upTo(len(rows)), func(key []byte, i int) []byte { return rows[i].appendKey(key, vars) }) {
		seeds = append(seeds, row{terms: rows[same[0]].project(vars).terms, seed: n})
		for _, i := range same {
			seedOf[i] = n
		}
	}
	return seeds, seedOf
}
