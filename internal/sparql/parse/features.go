package parse

import "example.org/tql/internal/sparql/algebra"

// beyondJoins names what each keyword or symbol starts that is more than a join of blocks at given times.
var beyondJoins = map[string]string{
	"OPTIONAL": "OPTIONAL", "MINUS": "MINUS", "UNION": "UNION", "EXISTS": "EXISTS", "GROUP": "GROUP BY",
	"SELECT": "a subquery", "|": "the property path operator |",

	string(algebra.MaxInt): "MAXINT", string(algebra.MinTime): "MINTIME", string(algebra.MaxTime): "MAXTIME",

	string(algebra.Count): "an aggregate", string(algebra.Sum): "an aggregate", string(algebra.Avg): "an aggregate",
	string(algebra.Min): "an aggregate", string(algebra.Max): "an aggregate", string(algebra.Sample): "an aggregate",
	string(algebra.GroupConcat): "an aggregate",
}

// noteFeature keeps the first token of the query that goes beyond joins, since the algebra has no places.
func (p *parser) noteFeature() {
	if p.query.BeyondJoins != nil || p.token.kind != word && p.token.kind != symbol || p.depth == 0 && p.is("SELECT") {
		return
	}
	if name, found := beyondJoins[p.token.text]; found {
		p.query.BeyondJoins = &algebra.Feature{Name: name, At: p.place(p.token.start)}
	}
}
