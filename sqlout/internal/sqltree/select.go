package sqltree

import "slices"

// A Select is one SELECT. Conditions in a list must all hold.
type Select struct {
	Distinct bool
	Items    []Item
	From     []Table
	Where    []Expr
	GroupBy  []Expr
	Having   []Expr
	OrderBy  []Expr
	// Limit is 0 for none.
	Limit int
}

// An Item is one column of a result. As may be empty.
type Item struct {
	Expr Expr
	As   string
}

// A Table is one entry of FROM: a CTE or a subquery, or else a user's table, or else a user's query, or else values.
type Table struct {
	CTE    *CTE
	Select *Select
	Name   []string
	// Bare says which parts of Name are to go unquoted. It may be nil.
	Bare []bool
	SQL  string
	// Values has rows of one or two columns, s and o.
	Values [][]Expr
	Alias  string
	// On joins the table to those before it.
	On []Expr
	// InOrder asks that the table be read inside the loops over those before it.
	InOrder bool
}

// A Storage says where a CTE's rows are kept.
type Storage int

// The storages.
const (
	// Default leaves it to the database.
	Default Storage = iota
	// Inlined keeps a table's indexes usable though the CTE is mentioned twice.
	Inlined
	// Materialized lets the database index columns that the CTE computes.
	Materialized
	// Temporary is a temporary table, filled by a statement of its own.
	Temporary
)

// A CTE is a named subquery: the union of its Selects.
type CTE struct {
	// Name is a wish. The printer makes it unique.
	Name    string
	Comment string
	Selects []*Select
	// Distinct is UNION in the place of UNION ALL.
	Distinct  bool
	Recursive bool
	Storage   Storage
	// Index has the columns worth an index if the CTE is Temporary.
	Index []Expr
}

// survey returns the other CTEs that c reads, once for each mention, and the tables that only
// printing shows: it is the one walk that knows every kind of expression.
func (c *CTE) survey(syntax *Syntax) (mentioned []*CTE, hidden int) {
	p := &printer{Syntax: syntax}
	for _, s := range c.Selects {
		s.print(p)
	}
	return slices.DeleteFunc(p.mentioned, func(other *CTE) bool { return other == c }), p.hidden
}
