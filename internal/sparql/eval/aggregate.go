package eval

import (
	"slices"
	"strings"

	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/rdf"
)

// aggregate returns a row for each group, with its keys and the results of the aggregates. It holds
// the groups, not their rows.
func (e *run) aggregate(in stream, s *algebra.Selection) stream {
	keyVars := make([]algebra.Var, len(s.Keys))
	for i, key := range s.Keys {
		keyVars[i] = key.Var
	}
	named := slices.DeleteFunc(slices.Clone(s.Where.Scope().Possible), func(v algebra.Var) bool { return e.query.Names[v] == "" })
	computed := slices.DeleteFunc(slices.Clone(s.Keys), func(key algebra.Binding) bool { return key.Expr == algebra.Expr(key.Var) })
	return func(yield func(row) bool) {
		var groups []row
		var totals [][]total
		var key []byte
		numbers, traced := map[string]int{}, members{}
		groupOf := func(r row) []total {
			key = r.appendKey(key[:0], keyVars)
			n, known := numbers[string(key)]
			if !known {
				n = len(groups)
				e.hold()
				numbers[string(key)], groups, totals = n, append(groups, r.project(keyVars)), append(totals, make([]total, len(s.Aggregates)))
			}
			traced.add(groups, n, r)
			return totals[n]
		}
		if len(s.Keys) == 0 {
			groupOf(e.emptyRow())
		}
		for r := range e.decide(e.extend(in, computed), s.Inputs()[len(s.Keys):]) {
			e.accumulate(groupOf(r), s.Aggregates, r, named)
			if e.err != nil {
				return
			}
		}
		for n, r := range groups {
			for i, a := range s.Aggregates {
				if t, ok := totals[n][i].result(a); ok {
					r.terms[a.Result] = &t
				}
			}
			if !e.alive() || !yield(r) {
				return
			}
		}
	}
}

// accumulate adds a row to the totals of its group. The named variables tell rows apart for COUNT(DISTINCT *).
func (e *run) accumulate(group []total, aggregates []algebra.Aggregate, r row, named []algebra.Var) {
	for i, a := range aggregates {
		before := group[i].size()
		if a.Arg != nil {
			t, ok := e.value(a.Arg, r)
			group[i].add(a, t, ok)
		} else if !a.Distinct || group[i].isNew(r.appendKey(nil, named)) {
			group[i].count++
		}
		if group[i].size() > before {
			e.hold()
		}
	}
}

// A total is the state of one aggregate in one group.
type total struct {
	count int64
	// value is the sum, the extreme or the sample, and key is the extreme's place in the order.
	value rdf.Term
	key   xsd.Key
	texts []string
	seen  keySet
	// spoilt says that some value was an error, or could not be added.
	spoilt bool
}

// size counts the values that t keeps.
func (t *total) size() int { return len(t.seen) + len(t.texts) }

func (t *total) isNew(key []byte) bool {
	if t.seen == nil {
		t.seen = keySet{}
	}
	return t.seen.add(key)
}

// add takes in a value, or an error if ok is false.
func (t *total) add(a algebra.Aggregate, value rdf.Term, ok bool) {
	if t.spoilt = t.spoilt || !ok; !ok || a.Distinct && !t.isNew(appendTerm(nil, &value)) {
		return
	}
	t.count++
	switch a.Function {
	case algebra.Sum, algebra.Avg:
		if t.count == 1 {
			// Only what can be summed, a number or a duration, can be multiplied.
			t.value, ok = xsd.Multiply.Apply(value, xsd.Integer(1))
		} else {
			t.value, ok = xsd.Add.Apply(t.value, value)
		}
		_, date := xsd.MomentOf(value)
		t.spoilt = t.spoilt || !ok || date
	case algebra.Min, algebra.Max:
		key := xsd.KeyOf(value)
		if order := key.Compare(t.key); t.count == 1 || order < 0 && a.Function == algebra.Min || order > 0 && a.Function == algebra.Max {
			t.value, t.key = value, key
		}
	case algebra.Sample:
		if t.count == 1 {
			t.value = value
		}
	case algebra.GroupConcat:
		t.texts, t.spoilt = append(t.texts, value.Text), t.spoilt || value.Kind == rdf.Blank
	}
}

func (t *total) result(a algebra.Aggregate) (rdf.Term, bool) {
	switch {
	case a.Function == algebra.Count:
		return xsd.Integer(t.count), true
	case a.Function == algebra.GroupConcat:
		return rdf.NewString(strings.Join(t.texts, a.Separator)), !t.spoilt
	case a.Function != algebra.Sum && a.Function != algebra.Avg:
		return t.value, t.count > 0
	case t.spoilt || t.count == 0:
		return xsd.Integer(0), !t.spoilt
	case a.Function == algebra.Avg:
		return xsd.Divide.Apply(t.value, xsd.Integer(t.count))
	}
	return t.value, true
}
