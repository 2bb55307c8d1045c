package tbox

import (
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"example.org/tql/internal/syntax"
)

// The types that classify gives to tokens, in place of Word and Symbol.
const (
	prefixToken = syntax.FirstOwnType + iota
	declarationToken
	shorthandToken
	quantifierToken
	unaryToken
	binaryToken
	arrowToken
	constantToken
)

// The grammar takes more than TQL has, so that a construct outside it gets a reason and not just
// a syntax error.
var grammar = syntax.NewGrammar[statementSyntax](map[string]lexer.TokenType{
	"Prefix": prefixToken, "Declaration": declarationToken, "Shorthand": shorthandToken, "Quantifier": quantifierToken,
	"Unary": unaryToken, "Binary": binaryToken, "Arrow": arrowToken, "Constant": constantToken,
}, advise)

type statementSyntax struct {
	Prefix      lexer.Token  `parser:"  Prefix @Prefixed"`
	Namespace   lexer.Token  `parser:"  @IRI"`
	Declaration lexer.Token  `parser:"| @Declaration"`
	Names       []nameSyntax `parser:"  @@ (',' @@)*"`
	Shorthand   lexer.Token  `parser:"| @Shorthand"`
	Subjects    []exprSyntax `parser:"  @@ (',' @@)*"`
	Left        *exprSyntax  `parser:"| @@"`
	Arrow       lexer.Token  `parser:"  @Arrow"`
	Right       *exprSyntax  `parser:"  @@"`
}

type nameSyntax struct {
	Token lexer.Token `parser:"@(Word | Prefixed | IRI)"`
}

type exprSyntax struct {
	First unarySyntax  `parser:"@@"`
	Rest  []linkSyntax `parser:"@@*"`
}

type linkSyntax struct {
	Operator lexer.Token `parser:"@Binary"`
	Operand  unarySyntax `parser:"@@"`
}

type unarySyntax struct {
	Quantifier lexer.Token  `parser:"  @Quantifier"`
	Role       *unarySyntax `parser:"  @@"`
	Filler     *unarySyntax `parser:"  ('.' @@)?"`
	Operator   lexer.Token  `parser:"| @Unary"`
	Operand    *unarySyntax `parser:"  @@"`
	Leaf       lexer.Token  `parser:"| ( @(Word | Prefixed | IRI | Constant)"`
	Group      *exprSyntax  `parser:"  | '(' @@ ')' )"`
	Inverses   []string     `parser:"  @'⁻'*"`
}

// synonyms maps the other spellings of an operator to the usual one.
var synonyms = map[string]string{
	"⊑": "->", "⊓": "&", "∃": "exists", "⊥": "bottom", "◇P": "past", "◇F": "future",
	"○": "next", "○F": "next", "○P": "previous", "□": "always", "□P": "always", "□F": "always",
	"⊔": "or", "∨": "or", "|": "or", "||": "or", "¬": "not", "!": "not", "~": "not", "∀": "forall",
	"≡": "<->", "<=>": "<->", "↔": "<->", "=": "<->", "∧": "and", "&&": "and",
}

// lookalikes gives the symbols of a temporal operator one form.
var lookalikes = strings.NewReplacer("◊", "◇", "⋄", "◇", "◯", "○", "_", "", "{", "", "}", "")

// spelling returns the usual spelling of an operator, and of any other token its text.
func spelling(t lexer.Token) string {
	if !syntax.IsName(t) {
		if usual, ok := synonyms[lookalikes.Replace(t.Value)]; ok {
			return usual
		}
	}
	return t.Value
}

var tokenTypes = map[string]lexer.TokenType{
	"prefix": prefixToken, "concept": declarationToken, "role": declarationToken, "attribute": declarationToken,
	"rigid": shorthandToken, "persistent": shorthandToken, "convex": shorthandToken, "instantaneous": shorthandToken,
	"reflexive": shorthandToken, "irreflexive": shorthandToken,
	"exists": quantifierToken, "forall": quantifierToken,
	"past": unaryToken, "future": unaryToken, "inverse": unaryToken,
	"next": unaryToken, "previous": unaryToken, "always": unaryToken, "not": unaryToken, "◇": unaryToken, "◊": unaryToken, "⋄": unaryToken,
	"&": binaryToken, "and": binaryToken, "or": binaryToken, "since": binaryToken, "until": binaryToken,
	"->": arrowToken, "=>": arrowToken, "<->": arrowToken,
	"bottom": constantToken, "⊤": constantToken,
}

// reserved are the words that are never names. If they could be, `A & past -> B` would pass for a
// statement about something called past.
var reserved = []string{"past", "future", "exists", "inverse", "bottom"}

// classify gives the keywords and operators of a line their types. A word that is not reserved is
// a keyword only where a name could not stand.
func classify(line []lexer.Token) {
	for i, t := range line {
		kind, ok := tokenTypes[spelling(t)]
		if !ok {
			continue
		}
		afterOperand := i > 0 && endsOperand(line[i-1])
		beforeOperand := i+1 < len(line) && startsOperand(line[i+1])
		switch {
		case t.Type == syntax.Symbol || slices.Contains(reserved, t.Value):
		case kind == binaryToken:
			ok = afterOperand
		case kind == unaryToken || kind == quantifierToken:
			ok = beforeOperand
		default:
			ok = i == 0 && (beforeOperand || len(line) == 1 || kind == prefixToken && line[1].Value == "<")
		}
		if ok {
			line[i].Type = kind
		}
	}
}

func startsOperand(t lexer.Token) bool {
	kind := tokenTypes[spelling(t)]
	return syntax.IsName(t) || t.Value == "(" || kind == unaryToken || kind == quantifierToken || kind == constantToken
}

func endsOperand(t lexer.Token) bool {
	return syntax.IsName(t) || t.Type == constantToken || t.Value == ")" || t.Value == "⁻"
}

// maxDepth bounds the nesting of operators and parentheses, and so every recursion over an Expr.
const maxDepth = 200

// tooDeep returns the first token of a classified line that is nested deeper than maxDepth.
func tooDeep(line []lexer.Token) (lexer.Token, bool) {
	depth := 0
	groups := []int{0} // The depth just inside each open parenthesis.
	for _, t := range line {
		inside := groups[len(groups)-1]
		switch {
		case t.Type == unaryToken || t.Type == quantifierToken:
			depth++
		case t.Value == "(":
			depth++
			groups = append(groups, depth)
		case t.Value == ")" && len(groups) > 1:
			depth, groups = inside-1, groups[:len(groups)-1]
		case t.Type == binaryToken || t.Type == arrowToken || t.Value == ",":
			depth = inside
		}
		if depth > maxDepth {
			return t, true
		}
	}
	return lexer.Token{}, false
}
