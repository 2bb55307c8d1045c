package eval

import (
	"slices"

	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A scan is one reading of a block from the source. It is the only place where Match is called, and
// with the block's Demand it holds all that the reader could make use of.
type scan struct {
	block *algebra.Block
	// given has the values that are substituted for variables.
	given   row
	request pattern.Block
	// columns has the query's variable for each of the request's.
	columns []algebra.Var
	// read has the numbers of the columns that anything reads.
	read []int
}

func newScan(b *algebra.Block, given row, window timeline.Period) *scan {
	s := &scan{block: b, given: given}
	s.request = pattern.Block{Window: window, Triples: s.triples(b)}
	s.request.Variables = len(s.columns)
	s.request.Need = s.need()
	s.read = slices.DeleteFunc(upTo(len(s.columns)), func(i int) bool { return !b.Demand.Read.Has(s.columns[i]) })
	return s
}

// triples returns those of a block as a source takes them, and gives each new variable a column.
func (s *scan) triples(b *algebra.Block) []pattern.Triple {
	triples := make([]pattern.Triple, len(b.Triples))
	for i, triple := range b.Triples {
		for k, term := range triple {
			triples[i][k] = s.term(term)
		}
	}
	return triples
}

func (s *scan) term(t algebra.Term) pattern.Term {
	switch {
	case t.Constant != nil:
		return pattern.Term{Constant: t.Constant}
	case s.given.terms[t.Var] != nil:
		return pattern.Term{Constant: s.given.terms[t.Var], Given: true}
	case !slices.Contains(s.columns, t.Var):
		s.columns = append(s.columns, t.Var)
	}
	return pattern.Term{Variable: slices.Index(s.columns, t.Var)}
}

// solution returns a new row with the given values and those of a binding that anything reads.
func (s *scan) solution(binding []rdf.Term) row {
	r, values := s.given.clone(), make([]rdf.Term, len(s.read))
	for k, i := range s.read {
		values[k] = binding[i]
		r.terms[s.columns[i]] = &values[k]
	}
	return r
}

func appendBinding(key []byte, binding []rdf.Term) []byte {
	for i := range binding {
		key = appendTerm(key, &binding[i])
	}
	return key
}

// read passes on the matches of a scan, and reports whether it got through them all.
func (e *run) read(s *scan, yield func([]rdf.Term, timeline.Period) bool) bool {
	more := e.alive()
	if len(s.request.Triples) == 0 || !more {
		return more && yield(nil, timeline.Always())
	}
	e.fail(e.source.Match(e.ctx, s.request, func(binding []rdf.Term, period timeline.Period) bool {
		more = more && e.alive() && yield(binding, period)
		return more
	}))
	return more && e.alive()
}
