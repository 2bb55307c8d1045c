// Package algebra is the tree of a temporal SPARQL query, with what can be known of it before any
// data is read: which variables each pattern binds, whether it is safe, and what is needed of each block.
package algebra

import (
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
)

// Form is the sort of result that a query has.
type Form int

// The forms.
const (
	Select Form = iota
	Ask
	Construct
)

// NoLimit is the Limit of a selection or demand that has none.
const NoLimit = -1

// A Query is a whole query.
type Query struct {
	Form Form
	*Selection
	Template []TemplateTriple
	// Names has the name of each Var. It is "" for a blank node, and for the result of an aggregate or EXISTS.
	Names []string
	// Places has where each Var that has a name is first written.
	Places   map[Var]diag.Place
	Prefixes rdf.Prefixes
	Base     string
	// Spans are all the times of the query's operators and template.
	Spans []Span
	// Blocks are all the blocks, as Narrow finds them.
	Blocks []*Block
	// BeyondJoins is the first part of the query that is more than a join of blocks at given times, or nil.
	BeyondJoins *Feature
	// Comparisons are those of a variable with a constant, and Warnings what the text alone makes doubtful.
	Comparisons []Comparison
	Warnings    diag.List
	// MaxHeld, unless 0, bounds the solutions that one run may keep in memory.
	MaxHeld int
}

// A Comparison is of a variable with a constant, in either order.
type Comparison struct {
	Var      Var
	Constant rdf.Term
	At       diag.Place
}

// A TemplateTriple is a triple that CONSTRUCT makes of each solution. A constant blank node stands
// for a new one each time.
type TemplateTriple struct {
	Triple Triple
	Span   Span
}

// A Selection is a pattern and what is done with its solutions, in the order of the fields.
type Selection struct {
	Where Pattern
	// Grouped says that the solutions are grouped, which they are into one group if there are no Keys.
	Grouped    bool
	Keys       []Binding
	Aggregates []Aggregate
	Having     []Expr
	// Values is the VALUES clause that follows the query, or nil.
	Values     *Values
	Bindings   []Binding
	Order      []Ordering
	Projection []Var
	Distinct   bool
	Offset     int64
	Limit      int64
}

// A Binding gives a variable the value of an expression.
type Binding struct {
	Var  Var
	Expr Expr
}

// An Ordering is a key of ORDER BY.
type Ordering struct {
	Expr       Expr
	Descending bool
}

// A SetFunction is the name of an aggregate.
type SetFunction string

// The aggregates.
const (
	Count       SetFunction = "COUNT"
	Sum         SetFunction = "SUM"
	Avg         SetFunction = "AVG"
	Min         SetFunction = "MIN"
	Max         SetFunction = "MAX"
	Sample      SetFunction = "SAMPLE"
	GroupConcat SetFunction = "GROUP_CONCAT"
)

// An Aggregate binds Result to a value of each group.
type Aggregate struct {
	Function SetFunction
	Distinct bool
	// Arg is nil in COUNT(*).
	Arg       Expr
	Separator string
	Result    Var
}

// Inputs returns the expressions that are evaluated on the solutions before they are grouped.
func (s *Selection) Inputs() []Expr {
	exprs := Exprs(s.Keys)
	for _, a := range s.Aggregates {
		if a.Arg != nil {
			exprs = append(exprs, a.Arg)
		}
	}
	return exprs
}

// OrderKeys returns the expressions of ORDER BY.
func (s *Selection) OrderKeys() []Expr {
	exprs := make([]Expr, len(s.Order))
	for i, o := range s.Order {
		exprs[i] = o.Expr
	}
	return exprs
}

func (s *Selection) exprs() []Expr {
	return slices.Concat(s.Inputs(), s.Having, Exprs(s.Bindings), s.OrderKeys())
}

// Unsafe returns the times of s that nothing before them can bind. By Motik's Definition 5, s is safe
// if there are none.
func (s *Selection) Unsafe() []Time {
	scope := Scope{}
	scope.follow(s.Where.Scope())
	if s.Values != nil {
		scope.Possible = scope.Possible.Union(s.Values.Scope().Possible)
	}
	for _, b := range slices.Concat(s.Keys, s.Bindings) {
		scope.Possible = scope.Possible.Union(Vars{b.Var})
	}
	scope.read(s.exprs())
	return scope.Unsafe
}

// Periods returns the pairs of projected variables that a MAXINT binds, in the order written. The
// variable of a MINTIME or MAXTIME is both of a pair.
func (s *Selection) Periods() [][2]Var {
	var pairs [][2]Var
	var visit func(Pattern)
	add := func(pair [2]Var) {
		if slices.Contains(s.Projection, pair[0]) && slices.Contains(s.Projection, pair[1]) && !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	visit = func(p Pattern) {
		switch p := p.(type) {
		case *Block:
			binds := p.Operator == MaxInt || p.Operator == MinTime || p.Operator == MaxTime
			if from, to := p.Span.From, p.Span.To; binds && from.Constant == nil && to.Constant == nil {
				add([2]Var{from.Var, to.Var})
			}
		case *Union:
			for _, branch := range p.Branches {
				visit(branch)
			}
		case *Group:
			for _, step := range p.Steps {
				if step.Kind == Join || step.Kind == Optional {
					visit(step.Pattern)
				}
			}
		case *Subquery:
			for _, pair := range p.Periods() {
				add(pair)
			}
		}
	}
	visit(s.Where)
	return pairs
}
