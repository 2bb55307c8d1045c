package sqlout

import (
	"fmt"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/rewrite"
	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// maxOperands stays below the 61 tables that MySQL joins and the 64 of SQLite.
const maxOperands = 60

// A joiner builds the SELECT for one rule.
type joiner struct {
	*compiler
	rule     rewrite.Rule
	operands []operand
	s        *sql.Select
}

// join returns the relation for a rule, or nil if it is empty. The times of the head are Instants
// or Periods, as sort says.
//
// Each time of the rule lies between the greatest start and the least end of its atoms' periods. As
// the order is closed, the times can be chosen exactly if start(a) + k ≤ end(b) for each a + k ≤ b.
func (c *compiler) join(name string, rule rewrite.Rule, d demand, sort ucq.Sort) *relation {
	rule = c.removeSelfJoins(rule)
	j := &joiner{compiler: c, rule: rule, operands: c.operands(name, rule, d), s: &sql.Select{}}
	if j.operands == nil || sort == ucq.Instants && !j.addInstants() {
		return nil
	}
	if len(j.operands) > maxOperands {
		c.fail(diag.Limitf(diag.Place{}, "the query needs a join of %d tables, and the limit is %d", len(j.operands), maxOperands).
			WithHelp("ask it in parts, or name a part of it in the TBox"))
		return nil
	}
	j.alignKeys()
	fixed := j.fixOrder()
	for _, o := range j.operands {
		j.s.From = append(j.s.From, sql.Table{CTE: o.table, Alias: o.alias, InOrder: fixed})
		j.s.Where = append(j.s.Where, o.overlapping(o.alias, rule.Order.Bounds(o.time))...)
	}
	j.equateKeys()
	j.orderTimes()

	result := &relation{overlaps: timeline.Always(), unique: true}
	for _, o := range j.operands {
		result.selective = result.selective || o.selective
		result.unique = result.unique && o.unique && !slices.ContainsFunc(o.nodes, j.isHidden)
		result.projected = result.projected || o.projected || slices.ContainsFunc(o.nodes, j.isHidden)
	}
	j.selectKeys(result)
	if sort == ucq.Instants {
		j.selectInstants(result)
	} else if rule.Times == 1 {
		j.selectPeriod(result)
	}
	if j.passThrough(result) {
		return result
	}
	// DISTINCT keeps the repeats of one join from multiplying in the next, and the joins from fusing
	// into one that has too many tables.
	j.s.Distinct = !result.unique || len(j.operands) > 1
	result.table = newCTE(name, j.s)
	return result
}

// fixOrder puts the operands in an order in which each shares a variable with an earlier one, and
// reports whether the database should keep to it. SQLite takes every aggregate to have a hundred rows,
// and would sooner pair all the rows of two than build another index.
func (j *joiner) fixOrder() bool {
	isDerived := func(o operand) bool { return o.table.Storage != sql.Inlined && len(o.nodes) > 0 }
	if len(j.operands) < 3 || len(slices.DeleteFunc(slices.Clone(j.operands), func(o operand) bool { return !isDerived(o) })) < 2 {
		return false
	}
	var bound []ucq.Node
	rank := func(o operand) int {
		connected := slices.ContainsFunc(o.nodes, func(n ucq.Node) bool { return slices.Contains(bound, n) })
		return slices.Index([]bool{connected && o.selective, connected, o.selective, isDerived(o), len(o.nodes) > 0, true}, true)
	}
	for i := range j.operands {
		slices.SortStableFunc(j.operands[i:], func(a, b operand) int { return rank(a) - rank(b) })
		bound = append(bound, j.operands[i].nodes...)
	}
	return true
}

func (j *joiner) isHidden(n ucq.Node) bool { return !slices.Contains(j.rule.Head, n) }

// pointAt returns an operand that fixes a time to one instant, if there is one.
func (j *joiner) pointAt(t ucq.Point) (o operand, found bool) {
	i := slices.IndexFunc(j.operands, func(o operand) bool { return j.same(o.time, t) && o.isPoint() })
	if i < 0 {
		return o, false
	}
	return j.operands[i], true
}

func (j *joiner) same(a, b ucq.Point) bool { return j.rule.Order.Same(a, b) }

// addInstants lets each time of the head range over the written instants, unless an atom gives it one.
func (j *joiner) addInstants() (possible bool) {
	for t := ucq.Point(1); int(t) <= j.rule.Times; t++ {
		if _, found := j.pointAt(t); !found {
			instants := j.writtenInstants()
			if instants == nil {
				return false
			}
			j.operands = append(j.operands, operand{relation: instants, alias: fmt.Sprintf("i%d", t), time: t})
		}
	}
	return true
}

// An occurrence is one place of one operand.
type occurrence struct{ operand, place int }

func (j *joiner) occurrences(n ucq.Node) []occurrence {
	var found []occurrence
	for i, o := range j.operands {
		for place, m := range o.nodes {
			if m == n {
				found = append(found, occurrence{i, place})
			}
		}
	}
	return found
}

func (j *joiner) key(at occurrence) key { return j.operands[at.operand].keys[at.place] }

func (j *joiner) column(at occurrence) sql.Expr {
	return sql.Column{Table: j.operands[at.operand].alias, Name: j.key(at).column}
}

// alignKeys brings all occurrences of each variable into columns that can be compared and indexed.
func (j *joiner) alignKeys() {
	for _, n := range j.rule.Variables() {
		occurrences := j.occurrences(n)
		if len(occurrences) < 2 {
			continue
		}
		keys := make([]key, len(occurrences))
		for i, at := range occurrences {
			keys[i] = j.key(at)
		}
		target := keys[0]
		if slices.ContainsFunc(keys, func(k key) bool { return !k.comparable(target) }) {
			target = common(keys)
		}
		for _, at := range occurrences {
			if k := j.key(at); !k.comparable(target) || k.computed {
				j.operands[at.operand].relation = j.store(j.operands[at.operand].relation, at.place, target)
			}
		}
	}
}

// store copies a relation into a table that the database can index, with one key converted.
func (c *compiler) store(r *relation, place int, target key) *relation {
	stored := *r
	stored.keys = r.stored()
	s := &sql.Select{From: []sql.Table{{CTE: r.table}}}
	for i, k := range r.keys {
		column := sql.Expr(sql.Column{Name: k.column})
		if i == place && !k.comparable(target) {
			column, _ = c.convert(k, "", target)
			stored.keys[i], stored.keys[i].computed = target, false
		}
		if !stored.keys[i].constant {
			stored.keys[i].column = keyName(i, len(r.keys))
			s.Items = append(s.Items, sql.Item{Expr: column, As: stored.keys[i].column})
		}
	}
	s.Items = append(s.Items, r.timeItems(r.start(""), r.stop(""))...)
	stored.table = newCTE(r.table.Name+"_text", s)
	stored.table.Storage = sql.Materialized
	return &stored
}

// on adds a condition on two operands to the join of the later one.
func (j *joiner) on(a, b int, condition sql.Expr) {
	if later := max(a, b); later > 0 {
		j.s.From[later].On = append(j.s.From[later].On, condition)
	} else {
		j.s.Where = append(j.s.Where, condition)
	}
}

func (j *joiner) equateKeys() {
	for _, n := range j.rule.Variables() {
		occurrences := j.occurrences(n)
		for i, at := range occurrences {
			if i == 0 || j.key(at).constant {
				continue
			}
			first := occurrences[0]
			j.on(first.operand, at.operand, sql.Binary(j.column(at), sql.Equal, j.column(first)))
			if j.key(at).origin != j.key(first).origin {
				// The types are unknown and may differ. The comparison above would then take '07' for 7.
				j.on(first.operand, at.operand, sql.Binary(j.dialect.asText(j.column(at)), sql.Equal, j.dialect.asText(j.column(first))))
			}
		}
	}
}

// stands reports whether an operand's period is needed to compare its time with others. Once an
// instant is known for a time, that instant stands for all its atoms.
func (j *joiner) stands(o operand) bool {
	point, found := j.pointAt(o.time)
	return !found || point.alias == o.alias
}

func (j *joiner) orderTimes() {
	for a, early := range j.operands {
		for b, late := range j.operands {
			k, linked := j.rule.Order.Link(early.time, late.time)
			needed := j.stands(early) && j.stands(late) || j.same(early.time, late.time) && (j.stands(early) || j.stands(late))
			if a == b || !linked || !needed || !early.from.bounded() || !late.to.bounded() {
				continue
			}
			operator := sql.LessOrEqual
			if back, fixed := j.rule.Order.Gap(late.time, early.time); fixed && back == -k && early.isPoint() && late.isPoint() {
				if a > b {
					continue
				}
				operator = sql.Equal
			}
			j.on(a, b, compare(early.start(early.alias), k, operator, late.stop(late.alias), a > b))
			narrowings := []sql.Expr{j.narrowStream(late, sql.Add(early.start(early.alias), k), false), j.narrowStream(early, sql.Add(late.stop(late.alias), -k), true)}
			if operator == sql.Equal {
				narrowings = append(narrowings, j.narrowStream(late, sql.Add(early.start(early.alias), k), true), j.narrowStream(early, sql.Add(late.stop(late.alias), -k), false))
			}
			for _, condition := range slices.DeleteFunc(narrowings, func(e sql.Expr) bool { return e == nil }) {
				j.on(a, b, condition)
			}
		}
	}
}

// compare returns left + k op right. It leaves one side bare, so that an index on it can serve.
func compare(left sql.Expr, k int64, op sql.Operator, right sql.Expr, bareLeft bool) sql.Expr {
	switch {
	case k == 1 && op == sql.LessOrEqual:
		return sql.Binary(left, sql.Less, right)
	case bareLeft:
		return sql.Binary(left, op, sql.Add(right, -k))
	}
	return sql.Binary(sql.Add(left, k), op, right)
}

func (j *joiner) selectKeys(result *relation) {
	for place, n := range j.rule.Head {
		if n.IsConstant() {
			result.keys = append(result.keys, key{shape: j.constantShape(j.constants.Term(n)), typ: catalog.Text})
			continue
		}
		first := j.occurrences(n)[0]
		k := j.key(first)
		if !k.constant {
			k.column = keyName(place, len(j.rule.Head))
			j.s.Items = append(j.s.Items, sql.Item{Expr: j.column(first), As: k.column})
		}
		result.keys = append(result.keys, k)
	}
}

func (j *joiner) selectInstants(result *relation) {
	result.instants = instantNames(j.rule.Times)
	for i, name := range result.instants {
		o, _ := j.pointAt(ucq.Point(i + 1))
		j.s.Items = append(j.s.Items, sql.Item{Expr: o.start(o.alias), As: name})
	}
}

// selectPeriod gives the instants that the time of the head can be.
func (j *joiner) selectPeriod(result *relation) {
	const t ucq.Point = 1
	if o, found := j.pointAt(t); found {
		result.from, result.to = end{columnAt, true}, end{columnAt, true}
		j.s.Items = append(j.s.Items, result.timeItems(o.start(o.alias), nil)...)
		return
	}
	var starts, stops []sql.Expr
	bounds := j.rule.Order.Bounds(t)
	if result.from.finite = bounds.From.Finite(); result.from.finite {
		starts = append(starts, sql.Int(bounds.From))
	}
	if result.to.finite = bounds.To.Finite(); result.to.finite {
		stops = append(stops, sql.Int(bounds.To))
	}
	for _, o := range j.operands {
		if k, linked := j.rule.Order.Link(o.time, t); linked && o.from.bounded() && j.stands(o) {
			starts = append(starts, sql.Add(o.start(o.alias), k))
			result.from.finite = result.from.finite || o.from.finite
		}
		if k, linked := j.rule.Order.Link(t, o.time); linked && o.to.bounded() && j.stands(o) {
			stops = append(stops, sql.Add(o.stop(o.alias), -k))
			result.to.finite = result.to.finite || o.to.finite
		}
	}
	var from, to sql.Expr
	if len(starts) > 0 {
		result.from.column, from = columnFrom, j.dialect.greatest(starts)
	}
	if len(stops) > 0 {
		result.to.column, to = columnTo, j.dialect.least(stops)
	}
	j.s.Items = append(j.s.Items, result.timeItems(from, to)...)
}

// passThrough points result at the one operand's own table, if the SELECT would only rename columns.
func (j *joiner) passThrough(result *relation) bool {
	if len(j.operands) != 1 || len(j.s.Where) > 0 {
		return false
	}
	original := map[string]string{}
	for _, item := range j.s.Items {
		column, isColumn := item.Expr.(sql.Column)
		if !isColumn {
			return false
		}
		original[item.As] = column.Name
	}
	for i := range result.keys {
		result.keys[i].column = original[result.keys[i].column]
	}
	for i := range result.instants {
		result.instants[i] = original[result.instants[i]]
	}
	result.from.column, result.to.column = original[result.from.column], original[result.to.column]
	result.table = j.operands[0].table
	return true
}
