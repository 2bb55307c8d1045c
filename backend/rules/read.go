package rules

import (
	"iter"
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"example.org/tql/backend/internal/logic"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/syntax"
	"example.org/tql/rdf"
)

// The limits keep the work of reading a rule, and the depth of its expressions, small.
const (
	maxTokens = 10_000
	maxCases  = 10_000
)

// read returns the rules of a source, to which it reports its problems.
func read(source *syntax.Source) []logic.Rule {
	var rules []logic.Rule
	prefixes := rdf.StandardPrefixes()
	lines := map[string]int{}
	for tokens := range statements(source) {
		if len(tokens) > maxTokens {
			source.Report(diag.Limitf(source.Place(tokens[0].Pos), "this statement passes the limit of %d tokens", maxTokens).
				WithHelp("split it into several rules"))
			continue
		}
		switch parsed := grammar().Parse(source, tokens); {
		case parsed == nil:
		case parsed.Prefix != nil:
			source.Declare(prefixes, parsed.Prefix.Prefix, parsed.Prefix.Namespace)
		default:
			name := parsed.Rule.Name
			if line, taken := lines[name.Value]; taken {
				source.Report(diag.Errorf(source.Place(name.Pos), "duplicate-rule", "line %d has a rule named `%s` already", line, syntax.Clip(name.Value)).
					WithHelp("give each rule its own name, so that a message can tell which is meant"))
			}
			lines[name.Value] = name.Pos.Line
			rules = append(rules, expand(source, prefixes, parsed.Rule)...)
		}
	}
	return rules
}

// statements yields the tokens from each line that starts a statement up to the next such line.
func statements(source *syntax.Source) iter.Seq[[]lexer.Token] {
	return func(yield func([]lexer.Token) bool) {
		var tokens []lexer.Token
		// The other dialect would read the IRI in "?x <p> ?y" as a comparison.
		for line := range source.Lines(syntax.TBox) {
			if len(tokens) > 0 && (line[0].Value == "rule" || line[0].Value == "prefix" || tokens[0].Value == "prefix") {
				if !yield(tokens) {
					return
				}
				tokens = nil
			}
			if len(line) <= maxTokens { // A longer one is refused, and joining its numbers could take long.
				line = classify(line)
			}
			tokens = append(tokens, line...)
		}
		if len(tokens) > 0 {
			yield(tokens)
		}
	}
}

// classify marks the keywords of a line, and joins the pieces of each number or date.
func classify(line []lexer.Token) []lexer.Token {
	var tokens []lexer.Token
	for i := 0; i < len(line); i++ {
		t := line[i]
		if slices.Contains(keywords, t.Value) {
			t.Type = keyword
		}
		if startsWithDigit(t) {
			t.Type = syntax.Number
			for ; i+1 < len(line) && continuesNumber(t, line[i+1:]); i++ {
				t.Value += line[i+1].Value
			}
		}
		tokens = append(tokens, t)
	}
	return tokens
}

func startsWithDigit(t lexer.Token) bool { return '0' <= t.Value[0] && t.Value[0] <= '9' }

func continuesNumber(number lexer.Token, rest []lexer.Token) bool {
	next := rest[0]
	if next.Pos != syntax.After(number) {
		return false
	}
	isPoint := next.Value == "." && len(rest) > 1 && startsWithDigit(rest[1])
	return isPoint || startsWithDigit(next) || next.Value[0] == ':'
}

// expand returns one rule for each way to choose the values of a rule's `for` clauses.
func expand(source *syntax.Source, prefixes rdf.Prefixes, node *ruleNode) []logic.Rule {
	cases := 1
	for _, choice := range node.Choices {
		if cases *= len(choice.Terms); cases > maxCases {
			source.Report(diag.Limitf(source.Place(choice.Variable.Pos), "the `for` lists of this rule pass the limit of %d combinations", maxCases).
				WithHelp("put the values in the data, and match them with a premise"))
			return nil
		}
	}
	rules := make([]logic.Rule, cases)
	for i := range rules {
		b := builder{source: source, prefixes: prefixes, bound: map[string]logic.Expr{}}
		rest := i
		for _, choice := range node.Choices {
			b.define(choice.Variable, logic.Expr{Term: b.signed(choice.Terms[rest%len(choice.Terms)], b.refuse)})
			rest /= len(choice.Terms)
		}
		rules[i] = b.build(node)
	}
	return rules
}
