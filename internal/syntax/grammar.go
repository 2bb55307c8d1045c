package syntax

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"example.org/tql/internal/diag"
)

// A Mistake is the first token of a statement that its grammar cannot take.
type Mistake struct {
	// Before is the tokens that were taken.
	Before []lexer.Token
	// Found is of type lexer.EOF if the statement ends too soon.
	Found lexer.Token
}

// Last returns the token before the mistake, or the zero token if there is none.
func (m Mistake) Last() lexer.Token {
	if len(m.Before) == 0 {
		return lexer.Token{}
	}
	return m.Before[len(m.Before)-1]
}

// Open reports whether a parenthesis is open at the mistake.
func (m Mistake) Open() bool {
	depth := 0
	for _, t := range m.Before {
		switch t.Value {
		case "(":
			depth++
		case ")":
			depth--
		}
	}
	return depth > 0
}

// Advice is what a language says of a Mistake.
type Advice struct {
	// Expected completes "expected …".
	Expected string
	Help     string
}

// A Grammar reads one statement into a G, a struct with participle's tags. The next token alone
// must decide each of its choices: then nothing is read twice, and a parse fails just where the
// text goes wrong.
type Grammar[G any] struct {
	// parser is built on first use, since that takes longer than most parses.
	parser func() *participle.Parser[G]
	advise func(Mistake) Advice
}

// NewGrammar builds a grammar whose tags may name this package's types of token, and those of own.
// Its first Parse panics if the tags are wrong.
func NewGrammar[G any](own map[string]lexer.TokenType, advise func(Mistake) Advice) *Grammar[G] {
	symbols := map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Word": Word, "Prefixed": Prefixed, "IRI": IRI,
		"Variable": Variable, "String": String, "Number": Number, "Tag": Tag,
	}
	maps.Copy(symbols, own)
	return &Grammar[G]{sync.OnceValue(func() *participle.Parser[G] {
		return participle.MustBuild[G](participle.Lexer(tokenTypes{symbols: symbols}), participle.UseLookahead(0))
	}), advise}
}

// Parse reads a statement of one token or more. If it cannot, it reports why to src and returns nil.
func (g *Grammar[G]) Parse(src *Source, tokens []lexer.Token) *G {
	end := lexer.EOFToken(After(tokens[len(tokens)-1]))
	stream, _ := lexer.Upgrade(&replay{tokens, end}) // A replay never fails.
	tree, err := g.parser().ParseFromLexer(stream)
	if err == nil {
		return tree
	}
	unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err)
	if !ok {
		// The only other way for participle to fail is its own bound on repetition.
		src.Report(diag.Limitf(src.Place(tokens[0].Pos), "a list in this statement reaches the limit of %d items", participle.MaxIterations).
			WithHelp("split the statement"))
		return nil
	}
	mistake := Mistake{tokens, unexpected.Unexpected}
	if i := slices.Index(tokens, mistake.Found); i >= 0 {
		mistake.Before = tokens[:i]
	}
	src.Report(explain(src.Place(mistake.Found.Pos), mistake.Found, g.advise(mistake)))
	return nil
}

func explain(at diag.Place, found lexer.Token, advice Advice) diag.Diagnostic {
	switch found.Type {
	case Unclosed:
		return diag.Errorf(at, Code, "this string is not closed").
			WithHelp(`end it with " on the same line; inside it, write \" for a quote and \n for a line break`)
	case lexer.EOF:
		return diag.Errorf(at, Code, "expected %s, but the statement ends here", advice.Expected).WithHelp("%s", advice.Help)
	}
	if found.Value == "@prefix" || found.Value == "PREFIX" {
		advice.Help = PrefixHelp
	}
	return diag.Errorf(at, Code, "expected %s, but found `%s`", advice.Expected, Clip(found.Value)).WithHelp("%s", advice.Help)
}

// Help that both languages give.
const (
	PrefixHelp = "declare a prefix as in `prefix uni: <http://example.org/uni#>`"
	IRIHelp    = "an IRI ends with > and has no spaces, as in <http://example.org/uni#Staff>"
)

// AdvisePrefix advises on a mistake in a statement that starts with the keyword prefix.
func AdvisePrefix(m Mistake) Advice {
	expected := [...]string{"a prefix and its colon", "the namespace as an <iri>", "the end of the line"}[min(len(m.Before)-1, 2)]
	if strings.HasPrefix(m.Found.Value, "<") && m.Found.Type == Symbol {
		return Advice{expected, IRIHelp}
	}
	return Advice{expected, PrefixHelp}
}

// tokenTypes tells participle the names of the types of token. It is never asked to lex.
type tokenTypes struct {
	lexer.Definition
	symbols map[string]lexer.TokenType
}

func (t tokenTypes) Symbols() map[string]lexer.TokenType { return t.symbols }

// A replay hands participle the tokens of one statement.
type replay struct {
	tokens []lexer.Token
	end    lexer.Token
}

func (r *replay) Next() (lexer.Token, error) {
	if len(r.tokens) == 0 {
		return r.end, nil
	}
	next := r.tokens[0]
	r.tokens = r.tokens[1:]
	return next, nil
}
