package parse

import (
	"fmt"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/function"
	"example.org/tql/internal/sparql/xsd"
)

func operation(name string, args ...algebra.Expr) algebra.Expr {
	f, _ := function.Lookup(name)
	return &algebra.Call{Name: name, Function: f, Args: args}
}

func (p *parser) expr() algebra.Expr {
	defer p.ascend(p.descend())
	return p.chain("||", algebra.Or, func() algebra.Expr { return p.chain("&&", algebra.And, p.comparison) })
}

func (p *parser) chain(symbol string, form algebra.SpecialForm, operand func() algebra.Expr) algebra.Expr {
	args := []algebra.Expr{operand()}
	for p.accept(symbol) {
		args = append(args, operand())
	}
	if len(args) == 1 {
		return args[0]
	}
	return &algebra.Special{Form: form, Args: args}
}

func (p *parser) comparison() algebra.Expr {
	left := p.sum()
	switch {
	case p.is("=", "!=", "<", "<=", ">", ">="):
		operator, right := p.next(), p.sum()
		p.noteComparison(operator.start, left, right)
		return operation(operator.text, left, right)
	case p.is("IN", "NOT"):
		negated := p.accept("NOT")
		p.expect("IN")
		in := &algebra.Special{Form: algebra.In, Args: append([]algebra.Expr{left}, p.arguments()...)}
		if negated {
			return operation("unary !", in)
		}
		return in
	}
	return left
}

// sum and term count each operator as a level of nesting, which it is in the tree.
func (p *parser) sum() algebra.Expr {
	defer p.ascend(p.depth)
	left := p.term()
	for {
		// In ?a -1 the sign of the number is the operator.
		if t := p.token; t.kind == number && strings.IndexByte("+-", t.text[0]) >= 0 {
			p.token = token{symbol, t.text[:1], t.start, t.start + 1}
		}
		if !p.is("+", "-") {
			return left
		}
		p.descend()
		left = operation(p.next().text, left, p.term())
	}
}

func (p *parser) term() algebra.Expr {
	defer p.ascend(p.depth)
	left := p.unary()
	for p.is("*", "/") {
		p.descend()
		left = operation(p.next().text, left, p.unary())
	}
	return left
}

func (p *parser) unary() algebra.Expr {
	if p.is("!", "+", "-") {
		return operation("unary "+p.next().text, p.primary())
	}
	return p.primary()
}

func (p *parser) primary() algebra.Expr {
	switch {
	case p.accept("("):
		inner := p.expr()
		p.expect(")")
		return inner
	case p.token.kind == variable:
		return p.readVariable()
	case p.token.kind == word && !p.is("TRUE", "FALSE", "INF"):
		return p.builtIn()
	}
	start, named := p.token, p.isIRI()
	term := p.constant("an expression")
	if !named || !p.is("(") {
		return &algebra.Constant{Term: term}
	}
	f, known := function.Lookup(term.Text)
	if !known {
		p.reject(start.start, unsupported, "the function "+p.spelling(start)+" is not supported",
			"the only functions with IRIs are the casts, such as xsd:integer and xsd:date")
	}
	return &algebra.Call{Name: term.Text, Function: f, Args: p.counted(start, f.MinArgs, f.MaxArgs), At: p.place(start.start)}
}

// constraint reads what may follow FILTER: an expression in brackets, or a call.
func (p *parser) constraint() algebra.Expr {
	start, bracketed := p.token, p.is("(")
	e := p.primary()
	_, isConstant := e.(*algebra.Constant)
	if !bracketed && (isConstant || start.kind == variable) {
		p.fail(start.start, "this expression needs brackets", "put it between ( and )")
	}
	return e
}

func (p *parser) arguments() []algebra.Expr {
	p.expect("(")
	if p.accept(")") {
		return nil
	}
	args := []algebra.Expr{p.expr()}
	for p.accept(",") {
		args = append(args, p.expr())
	}
	p.expect(")")
	return args
}

// counted reads the arguments of the function with a name, and checks how many they are.
func (p *parser) counted(name token, least, most int) []algebra.Expr {
	args := p.arguments()
	if len(args) < least || most != function.Any && len(args) > most {
		want := fmt.Sprint(least)
		if most > least {
			want += fmt.Sprint(" or ", most)
		}
		p.reject(name.start, "arity", fmt.Sprintf("%s cannot take %d arguments", p.spelling(name), len(args)), "give it "+want)
	}
	return args
}

func (p *parser) builtIn() algebra.Expr {
	name := p.next()
	switch algebra.SetFunction(name.text) {
	case algebra.Count, algebra.Sum, algebra.Avg, algebra.Min, algebra.Max, algebra.Sample, algebra.GroupConcat:
		return p.aggregate(name)
	}
	switch name.text {
	case "NOT":
		p.expect("EXISTS")
		return operation("unary !", p.exists())
	case "EXISTS":
		return p.exists()
	case "IF":
		return &algebra.Special{Form: algebra.If, Args: p.counted(name, 3, 3)}
	case "COALESCE":
		return &algebra.Special{Form: algebra.Coalesce, Args: p.arguments()}
	case "BOUND":
		p.expect("(")
		v := p.readVariable()
		p.expect(")")
		return &algebra.Special{Form: algebra.Bound, Args: []algebra.Expr{v}}
	}
	f, known := function.Lookup(name.text)
	if !known {
		p.unknownFunction(name)
	}
	args := p.counted(name, f.MinArgs, f.MaxArgs)
	if name.text == "REGEX" || name.text == "REPLACE" {
		p.checkRegex(name, args[1], args[f.MinArgs:])
	}
	return &algebra.Call{Name: name.text, Function: f, Args: args, At: p.place(name.start)}
}

func (p *parser) unknownFunction(name token) {
	if !p.is("(") {
		p.token = name
		p.expected("an expression")
	}
	help := "use a function of SPARQL 1.1, or one of Allen's relations such as ALLEN_BEFORE"
	if _, allen := function.Lookup("ALLEN_" + name.text); allen {
		help = "did you mean ALLEN_" + name.text + "?"
	} else if nearest, near := diag.Nearest(name.text, function.Names()); near {
		help = "did you mean " + nearest + "?"
	}
	p.reject(name.start, unsupported, "the function "+p.spelling(name)+" is not supported", help)
}

// checkRegex refuses a constant pattern that would fail on every solution.
func (p *parser) checkRegex(name token, pattern algebra.Expr, flags []algebra.Expr) {
	var texts [2]string
	for i, arg := range append([]algebra.Expr{pattern}, flags...) {
		c, ok := arg.(*algebra.Constant)
		if !ok || !xsd.IsString(c.Term) {
			return
		}
		texts[i] = c.Term.Text
	}
	if _, err := function.Compile(texts[0], texts[1]); err != nil {
		p.reject(name.start, "bad-regex", fmt.Sprintf("cannot use the pattern %.80q: %v", texts[0], err),
			`correct the pattern, or add the flag "q" to match it as plain text`)
	}
}

func (p *parser) exists() algebra.Expr {
	return &algebra.Exists{Pattern: p.timedBody().pattern(), Result: p.newVariable("")}
}

// collectAggregates says where aggregates go from here on, and returns where they went before.
func (p *parser) collectAggregates(into *[]algebra.Aggregate) *[]algebra.Aggregate {
	before := p.aggregates
	p.aggregates = into
	return before
}

// aggregate reads what follows the name of an aggregate, and returns the variable for its result.
func (p *parser) aggregate(name token) algebra.Expr {
	into := p.collectAggregates(nil)
	defer p.collectAggregates(into)
	if into == nil {
		p.fail(name.start, name.text+" cannot stand here", "use aggregates in SELECT, HAVING or ORDER BY, and not inside each other")
	}
	p.expect("(")
	a := algebra.Aggregate{Function: algebra.SetFunction(name.text), Distinct: p.accept("DISTINCT"), Separator: " "}
	if a.Function != algebra.Count || !p.accept("*") {
		a.Arg = p.expr()
	}
	if a.Function == algebra.GroupConcat && p.accept(";") {
		p.expect("SEPARATOR")
		p.expect("=")
		a.Separator = p.take(quoted, "a string").text
	}
	p.expect(")")
	a.Result = p.newVariable("")
	*into = append(*into, a)
	return a.Result
}
