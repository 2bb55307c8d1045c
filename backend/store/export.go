package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/logic"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// subjectsAtOnce is how many subjects have their triples sorted together.
const subjectsAtOnce = 256

// A fact is a triple with one of its maximal periods.
type fact struct {
	rdf.Triple
	period timeline.Period
}

// Triples calls yield for each triple of the closure, or each asserted one, and each of its maximal
// periods that overlaps the window, until yield returns false. The period is whole. The order is by
// subject, predicate, object and time, and so does not depend on how the store was loaded.
func (s *Snapshot) Triples(ctx context.Context, asserted bool, window timeline.Period, yield func(rdf.Triple, timeline.Period) bool) error {
	defer s.tx.under(ctx)()
	if window.Empty() {
		return nil
	}
	from := closureTable
	if asserted {
		from = assertedTable
	}
	// The database sorts only the subjects, which is far less text than the triples.
	subjects := "SELECT id FROM term WHERE EXISTS (SELECT 1 FROM " + from.name + " WHERE s = id) ORDER BY kind, text, datatype, language"
	return s.tx.stream(subjects, func(rows page) error {
		for some := range slices.Chunk(rows, subjectsAtOnce) {
			facts, err := s.factsAbout(some, from, window)
			if err != nil {
				return err
			}
			for _, f := range facts {
				if graph.Visible(f.Subject, f.Predicate) && !yield(f.Triple, f.period) {
					return errDone
				}
			}
		}
		return nil
	})
}

// factsAbout returns the facts about the subjects, in order.
func (s *Snapshot) factsAbout(subjects page, from table, window timeline.Period) (facts []*fact, err error) {
	ids := make([]string, len(subjects))
	for i, row := range subjects {
		ids[i] = fmt.Sprint(row[0])
	}
	conditions := append(overlapping(from.name, window), "s IN ("+strings.Join(ids, ",")+")")
	err = s.terms.facts(from, conditions, func(_ graph.Triple, f fact) { facts = append(facts, &f) })
	slices.SortFunc(facts, compareFacts)
	return facts, err
}

// facts calls yield for the rows of a table that meet the conditions, in no order.
func (d *dictionary) facts(from table, conditions []string, yield func(graph.Triple, fact)) error {
	return d.tx.stream("SELECT s, p, o, valid_from, valid_to FROM "+from.name+" WHERE "+conjunction(conditions), func(rows page) error {
		terms, err := d.decode(rows, 3)
		if err != nil {
			return err
		}
		for i, row := range rows {
			yield(tripleOf(row), fact{rdf.Triple{Subject: *terms[3*i], Predicate: *terms[3*i+1], Object: *terms[3*i+2]}, periodOf(row[3:])})
		}
		return nil
	})
}

// compareFacts agrees on subjects with the databases, which compare the columns of terms as bytes.
func compareFacts(a, b *fact) int {
	switch {
	case a.Subject != b.Subject:
		return logic.CompareTerms(a.Subject, b.Subject)
	case a.Predicate != b.Predicate:
		return logic.CompareTerms(a.Predicate, b.Predicate)
	}
	return cmp.Or(logic.CompareTerms(a.Object, b.Object), cmp.Compare(a.period.From, b.period.From))
}
