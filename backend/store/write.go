package store

import (
	"cmp"
	"slices"
	"sync"

	"example.org/tql/backend/graph"
	"example.org/tql/timeline"
)

// writeGraph writes the new terms and the changed triples of a closed graph, and adjusts the counts.
func writeGraph(tx *transaction, g *graph.Graph, n *counts) error {
	asserted, closure := &rowWriter{tx: tx, table: assertedTable}, &rowWriter{tx: tx, table: closureTable}
	for change := range g.Changed() {
		a, err := asserted.replace(change.Triple, change.InBase, change.Asserted)
		if err != nil {
			return err
		}
		c, err := closure.replace(change.Triple, change.InBase, change.Closure)
		if err != nil {
			return err
		}
		if (a != 0 || c != 0) && graph.Visible(g.Term(change.Triple[0]), g.Term(change.Triple[1])) {
			n.asserted, n.closure = n.asserted+a, n.closure+c
		}
	}
	var sorting sync.WaitGroup
	sorting.Go(asserted.sort)
	sorting.Go(closure.sort)
	err := writeTerms(tx, g.NewTerms())
	if sorting.Wait(); err != nil {
		return err
	}
	if err := asserted.flush(); err != nil {
		return err
	}
	return closure.flush()
}

// runRows is how many rows are sorted before they are written. In the order of the key they fill
// each page in turn, where in any other they would come back to pages that have left the cache.
const runRows = 1 << 21

// A rowWriter changes the periods of triples in one table.
type rowWriter struct {
	tx    *transaction
	table table
	// pending has the rows to write, in bins of subjectsInBin consecutive subjects, and rows counts them.
	// Small bins are quicker to grow and to sort than one long slice.
	pending [][]row
	rows    int
}

const subjectsInBin = 1 << 9

type row struct {
	triple graph.Triple
	period timeline.Period
}

// replace gives a triple its periods, and returns by how much that changes the number of triples.
// stored says whether the triple may have rows already. It must be called once at most for a triple.
func (w *rowWriter) replace(t graph.Triple, stored bool, periods timeline.Set) (growth int, err error) {
	if stored {
		deleted, err := w.tx.change("DELETE FROM "+w.table.name+" WHERE s = ? AND p = ? AND o = ?", int64(t[0]), int64(t[1]), int64(t[2]))
		if err != nil {
			return 0, err
		}
		growth = -int(min(deleted, 1))
	}
	bin := int(t[0] / subjectsInBin)
	if missing := bin + 1 - len(w.pending); missing > 0 {
		w.pending = append(w.pending, make([][]row, missing)...)
	}
	for _, period := range periods {
		w.pending[bin] = append(w.pending[bin], row{t, period})
	}
	if w.rows += len(periods); w.rows >= runRows {
		w.sort()
		err = w.flush()
	}
	return growth + min(len(periods), 1), err
}

// sort puts the pending rows in the order of the key.
func (w *rowWriter) sort() {
	for _, bin := range w.pending {
		slices.SortFunc(bin, compareRows)
	}
}

func compareRows(a, b row) int {
	for i, id := range a.triple {
		if id != b.triple[i] {
			return cmp.Compare(id, b.triple[i])
		}
	}
	return cmp.Compare(a.period.From, b.period.From)
}

// flush writes the pending rows.
func (w *rowWriter) flush() error {
	var values []any
	for _, bin := range w.pending {
		for _, r := range bin {
			values = append(values, int64(r.triple[0]), int64(r.triple[1]), int64(r.triple[2]), int64(r.period.From), int64(r.period.To))
			if len(values) < 64*insertRows*len(w.table.columns) {
				continue
			}
			if err := w.tx.insert(w.table, values); err != nil {
				return err
			}
			values = values[:0]
		}
	}
	w.pending, w.rows = nil, 0
	return w.tx.insert(w.table, values)
}
