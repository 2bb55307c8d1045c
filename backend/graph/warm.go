package graph

// A warmer reads memory just before it is needed. One search of the index waits for each of its
// reads in turn, but in a short loop over many searches the processor waits for them all at once.
type warmer struct {
	hashes []uint32
	// sum keeps the compiler from dropping the reads.
	sum uint32
}

// warmAtOnce is few enough reads for all to stay in the nearest cache.
const warmAtOnce = 256

// slots reads where a table has the hashes, and forgets them.
func (w *warmer) slots(t *table) {
	var sum uint32
	for _, hash := range w.hashes {
		sum += t.first(hash)
	}
	w.sum, w.hashes = w.sum+sum, w.hashes[:0]
}

// findings prepares to find, or to add, the rows that are not known.
func (w *warmer) findings(x *index, findings []finding) {
	var sum uint32
	for i := range findings {
		if f := &findings[i]; f.row == 0 {
			w.hashes = append(w.hashes, f.triple.hash())
		} else {
			sum += x.rows.at(f.row).touch()
		}
	}
	w.sum += sum
	w.slots(&x.byTriple)
}

// groups prepares to link rows.
func (w *warmer) groups(x *index, rows []uint32) {
	var sum uint32
	for _, n := range rows {
		sum += x.rows.at(n).touch()
	}
	w.sum += sum
	for _, end := range [...]int{0, 2} {
		for _, n := range rows {
			if r := x.rows.at(n); r.flags&linked == 0 {
				w.hashes = append(w.hashes, r.triple.groupHash(end))
			}
		}
		w.slots(x.groupTable(end))
	}
}

// touch reads both ends of a row.
func (r *row) touch() uint32 { return uint32(r.triple[0]) + uint32(r.inbox[0].To) }
