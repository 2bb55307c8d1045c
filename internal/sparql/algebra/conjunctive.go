package algebra

import (
	"cmp"

	"example.org/tql/internal/diag"
)

// A Feature is a part of SPARQL, as a message names it, and the place where a query uses it.
type Feature struct {
	Name string
	At   diag.Place
}

const (
	uncertainTime   = "over unknown instants or in dense time"
	conjunctiveHelp = "there, a query joins blocks that have no operator, or AT, DURING or OCCURS with constant times;\n" +
		"FILTER, BIND, VALUES and ORDER BY may use the variables that it returns"
)

// CheckConjunctive returns a diagnostic unless the certain answers of q follow from those of the
// conjunction of its Blocks. They do if all else in q looks only at the variables that q returns, since
// those alone have one value in every ordering of the unknown instants.
func (q *Query) CheckConjunctive() error {
	if q.BeyondJoins != nil {
		return notConjunctive(q.BeyondJoins.At, q.BeyondJoins.Name)
	}
	for _, span := range q.Spans {
		for _, t := range [...]Time{span.From, span.To} {
			if t.Constant == nil {
				return notConjunctive(t.At, "the time variable ?"+q.Names[t.Var])
			}
		}
	}
	c := concealed{query: q}
	for _, b := range q.Blocks {
		c.vars = c.vars.Union(b.scope.Certain)
	}
	c.vars = c.vars.Without(NewVars(q.Projection...))
	err := cmp.Or(c.pattern(q.Where), c.check("HAVING", Reads(q.Having...)),
		c.check("a computed column", Reads(Exprs(q.Bindings)...)), c.check("ORDER BY", Reads(q.OrderKeys()...)))
	if err == nil && q.Values != nil {
		err = c.pattern(q.Values)
	}
	return err
}

func notConjunctive(at diag.Place, what string) error {
	return diag.Errorf(at, "unsupported", "%s is not supported %s", what, uncertainTime).WithHelp(conjunctiveHelp)
}

// concealed has the variables of a query's triples that it does not return.
type concealed struct {
	query *Query
	vars  Vars
}

func (c concealed) check(user string, used Vars) error {
	found := used.Intersect(c.vars)
	if len(found) == 0 {
		return nil
	}
	name := "?" + c.query.Names[found[0]]
	help := [...]string{Select: "add %s to SELECT", Ask: "write a SELECT of %s in place of ASK", Construct: "use %s in the template"}[c.query.Form]
	return diag.Errorf(c.query.Places[found[0]], "unsupported", "%s uses %s, which is not returned; that is not supported %s", user, name, uncertainTime).
		WithHelp("return it: "+help+"; an answer then needs one value of it that is certain", name)
}

func (c concealed) pattern(p Pattern) error {
	switch p := p.(type) {
	case *Block:
		return c.check("a FILTER", Reads(p.Demand.Filters...))
	case *Values:
		return c.check("VALUES", p.scope.Possible)
	case *Group:
		err := c.check("a FILTER", Reads(p.Filters...))
		for _, step := range p.Steps {
			if step.Kind == Bind {
				err = cmp.Or(err, c.check("BIND", Reads(step.Binding.Expr, step.Binding.Var)))
			} else {
				err = cmp.Or(err, c.pattern(step.Pattern))
			}
		}
		return err
	}
	return notConjunctive(diag.Place{}, "this pattern")
}
