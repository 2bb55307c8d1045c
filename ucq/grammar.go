package ucq

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"example.org/tql/internal/syntax"
)

// The grammars leave it open whether an operand is a name, an individual or a time. That is settled
// later, when a wrong one can be explained.
var (
	prefixGrammar = syntax.NewGrammar[prefixSyntax](nil, syntax.AdvisePrefix)
	ruleGrammar   = syntax.NewGrammar[ruleSyntax](nil, adviseRule)
	atomGrammar   = syntax.NewGrammar[atomSyntax](nil, adviseAtom)
)

type prefixSyntax struct {
	Prefix    lexer.Token `parser:"'prefix' @Prefixed"`
	Namespace lexer.Token `parser:"@IRI '.'?"`
}

type ruleSyntax struct {
	Name lexer.Token    `parser:"@Word"`
	Head []answerSyntax `parser:"('(' (@@ (',' @@)*)? ')')?"`
	Body []itemSyntax   `parser:"':-' @@ (',' @@)* '.'?"`
}

type answerSyntax struct {
	Plain  lexer.Token `parser:"  @Variable"`
	Period lexer.Token `parser:"| '[' @Variable ']'"`
}

// An itemSyntax is a chain of comparisons if it has Links, and otherwise an atom.
type itemSyntax struct {
	First     operandSyntax   `parser:"@@"`
	Arguments []operandSyntax `parser:"( '(' (@@ (',' @@)*)? ')'"`
	Links     []linkSyntax    `parser:"| @@+ )"`
}

type atomSyntax struct {
	Name      operandSyntax   `parser:"@@"`
	Arguments []operandSyntax `parser:"'(' (@@ (',' @@)*)? ')' '.'?"`
}

type linkSyntax struct {
	Operator lexer.Token   `parser:"@('<' | '<=' | '=' | '>=' | '>' | '!=' | '<>')"`
	Right    operandSyntax `parser:"@@"`
}

type operandSyntax struct {
	Pos      lexer.Position
	Value    lexer.Token   `parser:"( @(Variable | Word | Number | Prefixed | IRI)"`
	Quoted   *quotedSyntax `parser:"| @@"`
	Negative *lexer.Token  `parser:"| '-' @(Word | Number) )"`
	Offset   *offsetSyntax `parser:"@@?"`
}

type quotedSyntax struct {
	Text     lexer.Token `parser:"@String"`
	Language lexer.Token `parser:"( @Tag"`
	Datatype lexer.Token `parser:"| '^^' @(Prefixed | IRI) )?"`
}

type offsetSyntax struct {
	Sign   lexer.Token `parser:"@('+' | '-')"`
	Amount lexer.Token `parser:"@(Word | Number)"`
}

const (
	ruleHelp   = "a rule reads `q(?x, [?t]) :- A(?x, ?t), p(?x, ?y, ?u), ?t < ?u.`"
	atomHelp   = "the last argument of an atom is its time: `A(?x, ?t)` for a concept, `p(?x, ?y, ?t)` for a role"
	offsetHelp = "a time may have one whole number added or subtracted, counted in the unit of time: for `?u - ?t <= 7` write `?u <= ?t + 7`"
)

func adviseRule(m syntax.Mistake) syntax.Advice {
	neck := slices.IndexFunc(m.Before, func(t lexer.Token) bool { return t.Value == ":-" })
	if neck < 0 {
		return adviseHead(m)
	}
	advice := syntax.Advice{Expected: "a comma or a full stop", Help: "join atoms and comparisons with commas, and end each rule with a full stop; for a union, write several rules"}
	switch last := m.Last().Value; {
	case m.Open() || wantsOperand(m.Last()) && last != ":-" && last != ",":
		return adviseOperand(m)
	case last == ":-" || last == ",":
		advice = syntax.Advice{Expected: "an atom or a comparison", Help: ruleHelp}
	case last != ")" && !inComparison(m.Before[neck:]):
		advice = syntax.Advice{Expected: "`(` or a comparison", Help: "an atom reads `A(?x, ?t)`, and the comparisons are < <= = >= >"}
		if last == "not" {
			advice.Help = "a query has no negation: the data may be incomplete, so a missing fact is not a false one"
		}
	}
	return withHelpForToken(m, advice)
}

func adviseHead(m syntax.Mistake) syntax.Advice {
	const help = "a head lists variables, as in `q(?x, [?t])`; for a constant, put `?x = \"bob\"` in the body"
	switch last := m.Last(); {
	case len(m.Before) == 0:
		return syntax.Advice{Expected: "a rule", Help: ruleHelp}
	case m.Found.Type == syntax.Prefixed && len(m.Before) == 1:
		return syntax.Advice{Expected: "`(` or `:-`", Help: syntax.PrefixHelp}
	case !m.Open():
		return syntax.Advice{Expected: "`:-` and the body of the rule", Help: ruleHelp}
	case last.Type == syntax.Variable && m.Before[len(m.Before)-2].Value == "[":
		return syntax.Advice{Expected: "`]`", Help: "`[?t]` has one variable, and gives both ends of each period"}
	case last.Type == syntax.Variable || last.Value == "]":
		return syntax.Advice{Expected: "a comma or `)`", Help: help}
	}
	return syntax.Advice{Expected: "a variable", Help: help}
}

func adviseAtom(m syntax.Mistake) syntax.Advice {
	switch {
	case m.Open():
		return adviseOperand(m)
	case slices.ContainsFunc(m.Before, func(t lexer.Token) bool { return t.Value == ")" }):
		return syntax.Advice{Expected: "nothing after the atom", Help: "give just one atom, such as `A(bob, 3)`"}
	}
	return withHelpForToken(m, syntax.Advice{Expected: "an atom", Help: atomHelp})
}

// adviseOperand advises on a mistake among an atom's arguments, or after an operator.
func adviseOperand(m syntax.Mistake) syntax.Advice {
	advice := syntax.Advice{Expected: "a comma or `)`", Help: atomHelp}
	switch last := m.Last(); {
	case last.Value == "+" || last.Value == "-":
		advice = syntax.Advice{Expected: "a number", Help: offsetHelp}
	case last.Value == "^^":
		advice = syntax.Advice{Expected: "a datatype", Help: `write a prefixed name or an <iri>, as in "42"^^xsd:integer`}
	case wantsOperand(last):
		advice.Expected = "a variable or a constant"
		if !m.Open() {
			advice.Help = "a comparison reads `?t < ?u + 7`"
		}
	case m.Found.Type != lexer.EOF && m.Found.Pos == syntax.After(last):
		advice.Help = `put a constant in "double quotes" unless it is a word, a number, a prefixed name or an <iri>`
	}
	return withHelpForToken(m, advice)
}

// withHelpForToken replaces the help where the token found shows what its writer was after.
func withHelpForToken(m syntax.Mistake, advice syntax.Advice) syntax.Advice {
	switch m.Found.Value {
	case "<":
		if len(m.Before) == 0 || wantsOperand(m.Last()) {
			advice.Help = syntax.IRIHelp
		}
	case "'", "“", "‘":
		advice.Help = `a string goes in straight double quotes, as in "O'Brien"`
	case "?", "$":
		advice.Help = "a variable is ? and a name, as in ?x"
	case "..", "[":
		advice.Help = "an atom holds at one instant: write `A(?x, ?t), 3 <= ?t, ?t <= 8`; for periods as answers, put `[?t]` in the head"
	case "+", "-", "*":
		advice.Help = offsetHelp
	case "==", "=>":
		advice.Help = "the comparisons are < <= = >= >"
	}
	return advice
}

func wantsOperand(last lexer.Token) bool { return last.Type == syntax.Symbol && last.Value != ")" }

// inComparison reports whether the last item of a body has a comparison operator so far.
func inComparison(body []lexer.Token) bool {
	for _, t := range slices.Backward(body) {
		if _, compares := operators[t.Value]; compares || t.Value == "," {
			return compares
		}
	}
	return false
}
