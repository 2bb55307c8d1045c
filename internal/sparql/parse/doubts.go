package parse

import (
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/sparql/algebra"
)

// readVariable is variable for a place that gives it no value.
func (p *parser) readVariable() algebra.Var {
	v := p.variable()
	p.binders[v]--
	return v
}

// noteComparison keeps a comparison if it is of a variable with a constant.
func (p *parser) noteComparison(offset int, left, right algebra.Expr) {
	if _, swapped := left.(*algebra.Constant); swapped {
		left, right = right, left
	}
	v, isVariable := left.(algebra.Var)
	// Finding a place takes time in step with the line, and a few are enough to warn of.
	if constant, isConstant := right.(*algebra.Constant); isVariable && isConstant && len(p.query.Comparisons) < maxAlternatives {
		p.query.Comparisons = append(p.query.Comparisons, algebra.Comparison{Var: v, Constant: constant.Term, At: p.place(offset)})
	}
}

// warnOfUnbound points out the variables that are read, and that nothing anywhere in the query binds.
func (p *parser) warnOfUnbound() {
	var bound []string
	for v, name := range p.query.Names {
		if p.binders[algebra.Var(v)] > 0 {
			bound = append(bound, name)
		}
	}
	const mostWarnings = 20
	for v, name := range p.query.Names {
		if name == "" || p.binders[algebra.Var(v)] > 0 || len(p.query.Warnings) >= mostWarnings {
			continue
		}
		help := "bind it in a triple pattern, or leave it out"
		if nearest, near := diag.Nearest(name, bound); near && (len(name) > 2 || strings.EqualFold(name, nearest)) {
			help = "did you mean ?" + nearest + "?"
		}
		p.query.Warnings = append(p.query.Warnings, diag.Warningf(p.query.Places[algebra.Var(v)], "unbound-variable",
			"nothing gives %s a value", p.name(algebra.Var(v))).WithHelp("%s", help))
	}
}
