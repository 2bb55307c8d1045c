// Package eval runs the algebra of a query over a pattern.Source.
//
// A source cannot be read while it is being read, so a join never looks up one row at a time. It holds
// the rows so far in a hash index and streams the next pattern past them; the rows of the last step
// stream on to the caller. A pattern that depends on the rows so far, through a time variable or
// because it is inside EXISTS, is run once for all of them: each distinct set of values is a seed, and
// each solution remembers the seed that it grew from.
package eval

import (
	"context"
	"encoding/binary"
	"iter"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/function"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A row is a solution. It is not changed once it has been passed on.
type row struct {
	// terms has the value of each variable of the query, or nil.
	terms []*rdf.Term
	// seed numbers the seed that the row grew from.
	seed  int
	trail *trail
}

// A stream may be reading the source while it yields, so its consumer must not start another.
type stream = iter.Seq[row]

func (r row) clone() row { return row{slices.Clone(r.terms), r.seed, r.trail} }

// merge returns r with the variables that only a compatible row binds.
func (r row) merge(other row) row {
	r = r.clone()
	r.trail = r.trail.and(other.trail)
	for v, t := range other.terms {
		if t != nil {
			r.terms[v] = t
		}
	}
	return r
}

// bind gives v a value, and reports whether that agrees with any that it has.
func (r row) bind(v algebra.Var, t *rdf.Term) bool {
	if r.terms[v] == nil {
		r.terms[v] = t
		return true
	}
	return *r.terms[v] == *t
}

// project returns r with only the variables.
func (r row) project(vars []algebra.Var) row {
	kept := row{terms: make([]*rdf.Term, len(r.terms))}
	for _, v := range vars {
		kept.terms[v] = r.terms[v]
	}
	return kept
}

// bound returns those of the variables that r binds.
func (r row) bound(vars algebra.Vars) algebra.Vars {
	return slices.DeleteFunc(slices.Clone(vars), func(v algebra.Var) bool { return r.terms[v] == nil })
}

// appendKey adds bytes that are equal for two rows just if they agree on the variables.
func (r row) appendKey(key []byte, vars []algebra.Var) []byte {
	for _, v := range vars {
		key = appendTerm(key, r.terms[v])
	}
	return key
}

// appendShape adds bytes that say which of the variables r binds.
func (r row) appendShape(key []byte, vars []algebra.Var) []byte {
	for _, v := range vars {
		key = append(key, 0)
		if r.terms[v] != nil {
			key[len(key)-1] = 1
		}
	}
	return key
}

func appendTerm(key []byte, t *rdf.Term) []byte {
	if t == nil {
		return append(key, 0)
	}
	key = append(key, 1+byte(t.Kind))
	for _, field := range [...]string{t.Text, t.Datatype, t.Language} {
		key = append(binary.AppendUvarint(key, uint64(len(field))), field...)
	}
	return key
}

// A keySet remembers keys.
type keySet map[string]struct{}

// add reports whether key is new.
func (s keySet) add(key []byte) bool {
	_, known := s[string(key)]
	if !known {
		s[string(key)] = struct{}{}
	}
	return !known
}

// A run is one evaluation of a query. After a failure its streams end early, so what they have given
// may be wrong: nothing goes to the caller unless the run is still alive.
type run struct {
	ctx       context.Context
	source    pattern.Source
	unit      timeline.Unit
	query     *algebra.Query
	functions *function.Context
	// traced says that rows keep trails. known then has values that the solutions of use all have, if any.
	traced bool
	known  row
	// arguments is the stack of the calls that are being evaluated.
	arguments []rdf.Term
	// instants is the table of instant, and instantsMade counts its calls before there is one.
	instants     []spelt
	instantsMade int
	// held counts what the run has kept in memory, whether or not it still does.
	held int
	err  error
}

func newRun(ctx context.Context, q *algebra.Query, source pattern.Source) *run {
	e := &run{ctx: ctx, source: source, unit: source.Unit(), query: q}
	e.functions = function.NewContext(e.unit, q.Base)
	for _, span := range q.Spans {
		_, err := span.In(e.unit)
		e.fail(err)
	}
	return e
}

// fail ends the run, unless err is nil.
func (e *run) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

// alive reports whether the run should go on.
func (e *run) alive() bool {
	e.fail(e.ctx.Err())
	return e.err == nil
}

// hold counts one more solution or value that is kept in memory, and reports whether the run should go on.
func (e *run) hold() bool {
	if e.held++; e.held > e.query.MaxHeld && e.query.MaxHeld > 0 {
		e.fail(diag.Limitf(diag.Place{}, "the query needs more than %d solutions in memory to join, sort or group them", e.query.MaxHeld).
			WithHelp("narrow the query, or raise the limit with --max-held"))
	}
	return e.err == nil
}

// collect returns the rows of a stream, or some of them if the run fails.
func (e *run) collect(in stream) (rows []row) {
	in(func(r row) bool {
		rows = append(rows, r)
		return e.hold()
	})
	return rows
}

func (e *run) emptyRow() row { return row{terms: make([]*rdf.Term, len(e.query.Names))} }

// solve passes on the solutions of the whole query until yield returns false, and returns any failure.
func (e *run) solve(yield func(row) bool) error {
	solutions := e.selection(e.query.Selection)
	if source, uncertain := e.source.(pattern.Uncertain); uncertain {
		if err := e.query.CheckConjunctive(); err != nil {
			return err
		}
		// How often an answer is found depends on the unknown instants, so only the set is certain.
		set := *e.query.Selection
		set.Distinct = true
		solutions = e.modify(e.certain(source), &set)
	}
	for r := range solutions {
		if !e.alive() || !yield(r) {
			return e.err
		}
	}
	e.alive()
	return e.err
}

// Select passes the values of q's projection in each solution to yield, until it returns false. A
// variable with no value has unbound. The slice is overwritten by the next.
func Select(ctx context.Context, q *algebra.Query, source pattern.Source, unbound rdf.Term, yield func([]rdf.Term) bool) error {
	values := make([]rdf.Term, len(q.Projection))
	return newRun(ctx, q, source).solve(func(r row) bool {
		for i, v := range q.Projection {
			if values[i] = unbound; r.terms[v] != nil {
				values[i] = *r.terms[v]
			}
		}
		return yield(values)
	})
}
