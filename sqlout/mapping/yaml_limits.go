package mapping

import (
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/token"

	"example.org/tql/internal/diag"
)

const (
	// The library recurses on each level of nesting and on each key of a map, at a quadratic cost.
	maxNesting = 100
	maxKeys    = 10_000
	// It also moves all the tokens that follow an empty value.
	maxEmpty = 1000
	// Aliases may repeat as much text as XML's entities may.
	freeRepetition, repetitionRatio = 8 << 20, 10
)

// tokenize returns the tokens of a text, or reports the limit that they pass. The library has no way
// to stop its lexer, so it is given ever longer starts of the text.
func (d *document) tokenize(text string) (tokens token.Tokens, ok bool) {
	for size := 64 << 10; ; size *= 8 {
		if size > len(text)/2 {
			size = len(text)
		}
		tokens = lexer.Tokenize(text[:size])
		if ok = d.checkShape(tokens); !ok || size == len(text) {
			return tokens, ok
		}
	}
}

// A level is a list or a map that is shown by indentation.
type level struct{ column, keys int }

func (d *document) checkShape(tokens token.Tokens) bool {
	var levels []level
	// marks counts the tags and anchors in a row, each of which wraps what follows it.
	brackets, marks, empty := 0, 0, 0
	for _, t := range tokens {
		switch t.Type {
		case token.TagType, token.AnchorType:
			marks++
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(brackets-1, 0)
		case token.CollectEntryType:
			marks = 0
		case token.SequenceEntryType, token.MappingKeyType, token.MappingValueType:
			if marks = 0; brackets == 0 || t.Type == token.SequenceEntryType {
				if followsEmpty(levels, t) {
					empty++
				}
				levels = enter(levels, t)
			}
		default:
		}
		if len(levels)+brackets+marks > maxNesting {
			d.report(diag.Limitf(d.place(t), "this YAML is nested deeper than the limit of %d", maxNesting).WithHelp(sourceHelp))
			return false
		}
		if empty > maxEmpty {
			d.report(diag.Limitf(d.place(t), "this YAML has more empty values than the limit of %d", maxEmpty).WithHelp(sourceHelp))
			return false
		}
		if len(levels) > 0 && levels[len(levels)-1].keys > maxKeys {
			d.report(diag.Limitf(d.place(t), "this map has more keys than the limit of %d", maxKeys).WithHelp(sourceHelp))
			return false
		}
	}
	return true
}

// followsEmpty reports whether nothing was written after the dash or colon before this one.
func followsEmpty(levels []level, t *token.Token) bool {
	start := t
	if t.Type == token.MappingValueType {
		start = t.Prev
	}
	if start == nil || start.Prev == nil || len(levels) == 0 {
		return false
	}
	deeper := start.Position.Column - levels[len(levels)-1].column
	if start.Prev.Type == token.MappingValueType {
		return deeper < 0 || deeper == 0 && t.Type != token.SequenceEntryType // A list may start right under its key.
	}
	return start.Prev.Type == token.SequenceEntryType && deeper <= 0
}

// enter returns the levels that are open after the dash of an item or the colon of a key.
func enter(levels []level, t *token.Token) []level {
	entered := level{column: t.Position.Column}
	if t.Type == token.MappingValueType && t.Prev != nil {
		entered = level{t.Prev.Position.Column, 1}
	}
	for len(levels) > 0 && levels[len(levels)-1].column >= entered.column {
		if last := levels[len(levels)-1]; last.column == entered.column {
			entered.keys += last.keys
		}
		levels = levels[:len(levels)-1]
	}
	return append(levels, entered)
}

// A scale weighs a tree as if each alias were written out.
type scale struct {
	anchors      map[string]int
	bytes, limit int
	// over is the alias with which the limit was passed.
	over ast.Node
}

func (s *scale) Visit(node ast.Node) ast.Visitor {
	if node == nil || s.over != nil {
		return nil
	}
	switch node := node.(type) {
	case *ast.AnchorNode:
		before := s.bytes
		ast.Walk(s, node.Value)
		s.anchors[node.Name.GetToken().Value] = s.bytes - before
		return nil
	case *ast.AliasNode:
		if s.bytes += s.anchors[node.Value.GetToken().Value]; s.bytes > s.limit {
			s.over = node
		}
		return nil
	}
	s.bytes += 1 + len(node.GetToken().Value)
	return s
}

// checkAliases reports a document whose aliases make it far larger than its text.
func (d *document) checkAliases(root ast.Node, size int) bool {
	s := &scale{anchors: map[string]int{}, limit: freeRepetition + repetitionRatio*size}
	if ast.Walk(s, root); s.over != nil {
		d.report(diag.Limitf(d.placeOf(s.over), "aliases expand past the limit of %d MiB and %d times the size of the file", freeRepetition>>20, repetitionRatio).
			WithHelp("join the sources that share these facts into one, with UNION ALL"))
	}
	return s.over == nil
}
