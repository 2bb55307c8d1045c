package sqlout

import (
	"cmp"

	"example.org/tql/rdf"
	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/timeline"
)

// Probe returns a query with no rows that fails unless the source can be read. It has the given
// columns, or all of them if none is given.
func Probe(dialect Dialect, source *mapping.Source, columns ...mapping.Column) string {
	c := newCompiler(nil, timeline.Integer, Options{Dialect: dialect})
	s := &sql.Select{From: sourceTable(source), Where: []sql.Expr{sql.Binary(sql.Int(1), sql.Equal, sql.Int(0))}}
	for _, column := range columns {
		s.Items = append(s.Items, sql.Item{Expr: c.userColumn(source, column)})
	}
	if len(columns) == 0 {
		s.Items = []sql.Item{{Expr: sql.Format("*")}}
	}
	return c.statement(s).Query
}

// StreamSample returns a query whose three values say whether the start of a source's index has times that
// sort, whether it has dates as text, and whether its runs are long. It reports false if the types of the columns, or a condition on the rows, rule that out.
func StreamSample(source *mapping.Source, stream catalog.Stream, options Options) (query string, possible bool) {
	// A descent of an index costs about as much as reading thirty rows, and a key takes up to three.
	const rows, leastRun = 2000, 100
	c := newCompiler(nil, timeline.Integer, options)
	column := func(name string) (catalog.Column, sql.Expr) {
		return c.column(source, mapping.Column{Name: name}), c.userColumn(source, mapping.Column{Name: name})
	}
	key, keyValue := column(stream.Key)
	at, atValue := column(stream.Time)
	k, t := sql.Column{Name: "k"}, sql.Column{Name: "t"}
	first := &sql.Select{From: sourceTable(source), Items: []sql.Item{{Expr: c.dialect.exact(keyValue, key.Type), As: k.Name}, {Expr: atValue, As: t.Name}}, Limit: rows}
	first.OrderBy = []sql.Expr{first.Items[0].Expr}
	valid, long := sql.Format("TRUE"), sql.Format("COUNT($1) > $2 * COUNT(DISTINCT $1)", k, sql.Int(leastRun))
	if isNumeric(at.Type) || c.traits.looseTypes {
		// A join reads only a range of a stream, and would silently find nothing in one of text, or of another unit.
		most, _ := timeColumn{encoding: source.Time.Encoding, unit: timeline.Second}.greatestCount()
		valid = sql.Format("COALESCE(+MAX($1) <= $2, FALSE)", t, sql.Int(cmp.Or(most, int64(timeline.MaxInstant))))
	}
	dates := sql.Format("FALSE")
	if c.traits.looseTypes {
		dates = sql.Format("COALESCE(MIN($1 GLOB '[0-9][0-9][0-9][0-9]-*' AND date($1) IS NOT NULL) FILTER (WHERE $1 IS NOT NULL), FALSE)", t)
	}
	query = c.statement(&sql.Select{Items: []sql.Item{{Expr: valid}, {Expr: dates}, {Expr: long}}, From: []sql.Table{{Select: first, Alias: "sample"}}}).Query
	return query, key.Comparable() && (key.Type == catalog.Integer || key.Type == catalog.Text) &&
		(isNumeric(at.Type) || at.Type.IsCalendar() || c.traits.looseTypes) && !at.Range && c.rowsOf(source).where == ""
}

// Audit returns a statement that reads every time of a source. If some periods end before they
// start it has one row: their number, and the start and end of one of them.
func Audit(source *mapping.Source, unit timeline.Unit, options Options) (*Statement, error) {
	c := newCompiler(nil, unit, options)
	r := c.periods(source)
	return c.statement(&sql.Select{
		Items: []sql.Item{{Expr: sql.Format("COUNT(*) OVER ()")}, {Expr: r.start("")}, {Expr: r.stop("")}},
		From:  []sql.Table{{CTE: r.table}},
		Where: []sql.Expr{sql.Binary(r.start(""), sql.Greater, r.stop(""))},
		Limit: 1,
	}), c.err
}

// Rows returns a Raw statement for what one fact of a source states: its terms, then the start and
// end of its period. Where about has a term, only rows with that term are read. The statement is
// nil if there can be none.
func Rows(source *mapping.Source, fact mapping.Fact, about []*rdf.Term, unit timeline.Unit, options Options) (*Statement, error) {
	options.Raw = true
	c, d := newCompiler(nil, unit, options), everything(len(fact.Terms))
	for i, term := range about {
		if term != nil {
			d.terms[i].shapes = shapes{c.constantShape(*term)}
		}
	}
	r := c.scan(leaf{Fact: fact, source: source}, d)
	if r == nil {
		return nil, nil
	}
	s := &sql.Select{From: []sql.Table{{CTE: r.table}}}
	for _, k := range r.keys {
		s.Items = append(s.Items, sql.Item{Expr: c.spellTerm(k)})
	}
	s.Items = append(s.Items, sql.Item{Expr: c.spellEnd(r.from, r.startsFinite())}, sql.Item{Expr: c.spellEnd(r.to, r.stopsFinite())})
	statement := c.statement(s)
	statement.keys = r.keys
	return statement, c.err
}
