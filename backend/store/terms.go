package store

import (
	"crypto/sha256"
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
	"strings"

	"example.org/tql/backend/graph"
	"example.org/tql/rdf"
)

func hashOf(data []byte) int64 {
	sum := sha256.Sum256(data)
	return int64(binary.BigEndian.Uint64(sum[:]))
}

// hashTerm is part of the format. Terms that share a hash are told apart by their columns.
func hashTerm(t rdf.Term) int64 {
	var space [256]byte
	data := append(space[:0], byte(t.Kind))
	data = append(append(data, t.Text...), 0)
	data = append(append(data, t.Datatype...), 0)
	return hashOf(append(data, t.Language...))
}

func termSize(t rdf.Term) int {
	const overhead = 128
	return overhead + len(t.Text) + len(t.Datatype) + len(t.Language)
}

const (
	// cacheBytes is the size at which the cache of terms is emptied.
	cacheBytes = 32 << 20
	// termsAtOnce is the most terms that one query asks for.
	termsAtOnce = 512
	// hashesPerLookup is about how many hashes can be read in the time of one lookup.
	hashesPerLookup = 16
)

// A dictionary translates between the terms of a store and their numbers.
type dictionary struct {
	tx *transaction
	// next is the first number that no term has.
	next  graph.ID
	cache map[graph.ID]*rdf.Term
	// numbers has the constants of queries, with 0 for those that the store lacks.
	numbers map[rdf.Term]graph.ID
	// cached is the size of both.
	cached int
	// hashes has those of all terms, in order, once there have been misses enough to pay for reading
	// them. A large load then asks nothing about its new terms.
	hashes []int64
	misses int
}

func newDictionary(tx *transaction) (*dictionary, error) {
	d := &dictionary{tx: tx, cache: map[graph.ID]*rdf.Term{}, numbers: map[rdf.Term]graph.ID{}}
	return d, tx.get("SELECT coalesce(max(id), 0) + 1 FROM term", nil, &d.next)
}

// Lookup returns the number of a term, or 0 if the store does not have it.
func (d *dictionary) Lookup(term rdf.Term) (graph.ID, error) {
	hash := hashTerm(term)
	if _, present := slices.BinarySearch(d.hashes, hash); d.hashes != nil && !present {
		return 0, nil
	}
	var found graph.ID
	err := d.read("hash = ?", []any{hash}, func(id graph.ID, candidate rdf.Term) {
		if candidate == term {
			found = id
		}
	})
	if err != nil || found != 0 {
		return found, err
	}
	if d.misses++; d.hashes != nil || d.misses < int(d.next)/hashesPerLookup {
		return 0, nil
	}
	hashes := make([]int64, 0, d.next)
	if err := d.tx.each("SELECT hash FROM term ORDER BY hash", nil, []any{&hash}, func() { hashes = append(hashes, hash) }); err != nil {
		return 0, err
	}
	d.hashes = hashes
	return 0, nil
}

// number is Lookup for a reader, which remembers the answer.
func (d *dictionary) number(term rdf.Term) (graph.ID, error) {
	if id, known := d.numbers[term]; known {
		return id, nil
	}
	id, err := d.Lookup(term)
	if err == nil {
		d.trim()
		// The term may be a part of a long query, which the cache should not keep.
		term.Text, term.Datatype, term.Language = strings.Clone(term.Text), strings.Clone(term.Datatype), strings.Clone(term.Language)
		d.numbers[term], d.cached = id, d.cached+termSize(term)
	}
	return id, err
}

// trim empties the caches if they are full.
func (d *dictionary) trim() {
	if d.cached > cacheBytes {
		clear(d.cache)
		clear(d.numbers)
		d.cached = 0
	}
}

// Term returns the term with a number.
func (d *dictionary) Term(id graph.ID) (rdf.Term, error) {
	terms, err := d.decode(page{{int64(id)}}, 1)
	if err != nil {
		return rdf.Term{}, err
	}
	return *terms[0], nil
}

// NextID returns the first number that no term has.
func (d *dictionary) NextID() graph.ID { return d.next }

// decode returns the terms in the first columns of a page, one row after another. They must not be changed.
func (d *dictionary) decode(rows page, columns int) ([]*rdf.Term, error) {
	d.trim()
	terms := make([]*rdf.Term, 0, len(rows)*columns)
	var wanted []graph.ID
	for _, row := range rows {
		for _, id := range row[:columns] {
			term := d.cache[graph.ID(id)]
			if terms = append(terms, term); term == nil {
				wanted = append(wanted, graph.ID(id))
			}
		}
	}
	if err := d.load(wanted); err != nil {
		return nil, err
	}
	for i, term := range terms {
		if term == nil {
			terms[i] = d.cache[graph.ID(rows[i/columns][i%columns])]
		}
	}
	return terms, nil
}

// load puts terms in the cache.
func (d *dictionary) load(wanted []graph.ID) error {
	slices.Sort(wanted)
	for some := range slices.Chunk(slices.Compact(wanted), termsAtOnce) {
		// Padding to a power of two lets a few prepared statements serve for every number of terms.
		args := make([]any, 1<<bits.Len(uint(len(some)-1)))
		for i := range args {
			args[i] = int64(some[min(i, len(some)-1)])
		}
		found := make([]rdf.Term, 0, len(some))
		err := d.read("id IN ("+placeholders(len(args))+")", args, func(id graph.ID, term rdf.Term) {
			found = append(found, term)
			d.cache[id] = &found[len(found)-1]
			d.cached += termSize(term)
		})
		if err != nil {
			return err
		}
		if len(found) < len(some) {
			return d.tx.explain(failure{damaged(d.tx.db.name(), "a term is missing")})
		}
	}
	return nil
}

func (d *dictionary) read(condition string, args []any, yield func(graph.ID, rdf.Term)) error {
	var id, kind int64
	var term rdf.Term
	return d.tx.each("SELECT id, kind, text, datatype, language FROM term WHERE "+condition, args,
		[]any{(*cell)(&id), (*cell)(&kind), &term.Text, &term.Datatype, &term.Language}, func() {
			term.Kind = rdf.Kind(kind)
			yield(graph.ID(id), term)
		})
}

// batchBytes is about how much text goes to the database at once.
const batchBytes = 2 << 20

func writeTerms(tx *transaction, terms iter.Seq2[graph.ID, rdf.Term]) error {
	var values []any
	size := 0
	for id, t := range terms {
		values = append(values, int64(id), hashTerm(t), int64(t.Kind), []byte(t.Text), []byte(t.Datatype), []byte(t.Language))
		// Whole statements are sent where the terms are of a usual size, so that few are prepared.
		if size += termSize(t); size < batchBytes && len(values) < 16*insertRows*len(termTable.columns) {
			continue
		}
		if err := tx.insert(termTable, values); err != nil {
			return err
		}
		values, size = values[:0], 0
	}
	return tx.insert(termTable, values)
}
