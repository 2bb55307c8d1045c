package mapping

import (
	"errors"
	"regexp"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"example.org/tql/internal/diag"
)

const (
	codeMapping diag.Code = "bad-mapping"
	codeYAML    diag.Code = "bad-yaml"
)

// The advice for YAML's traps.
const (
	quoteHelp = "YAML gives \": \" and \" #\" meanings of their own; put the whole value in 'single quotes'"
	flowHelp  = "in a [list] YAML splits a fact at its commas and braces; write each fact on its own line, after \"- \""
)

// A document is a file with the problems found in it so far. YAML is read as maps, lists and text.
type document struct {
	file     string
	lines    []string
	anchors  map[string][]*ast.AnchorNode
	problems diag.List
}

// An entry is a key of a map and its value.
type entry struct {
	key   string
	at    diag.Place
	value ast.Node
}

// A scalar is a value as text, whatever type YAML would give it: a column may be called no or 010.
type scalar struct {
	text string
	at   diag.Place
	// verbatim says that text stands in its line just so, from at on.
	verbatim bool
}

// place returns where a byte of the text is, or failing that, where the text starts.
func (s scalar) place(offset int) diag.Place {
	at := s.at
	if s.verbatim {
		at.Column += utf8.RuneCountInString(s.text[:offset])
	}
	return at
}

// cutByComment reports whether YAML ended the text at a " #", which may have been meant as part of it.
func (s scalar) cutByComment() bool {
	_, after, _ := strings.Cut(s.at.Text, s.text)
	return s.verbatim && strings.HasPrefix(strings.TrimLeft(after, " \t"), "#")
}

func (d *document) report(problem diag.Diagnostic) { d.problems = append(d.problems, problem) }

func (d *document) fail(at diag.Place, help, format string, args ...any) {
	d.report(diag.Errorf(at, codeMapping, format, args...).WithHelp("%s", help))
}

// parse returns the root of the document, which is nil if it is empty or is not YAML.
func (d *document) parse(text string) (root ast.Node) {
	tokens, ok := d.tokenize(text)
	if !ok {
		return nil
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		d.report(d.syntaxError(err))
		return nil
	}
	for _, doc := range file.Docs {
		switch _, directive := doc.Body.(*ast.DirectiveNode); {
		case doc.Body == nil || directive:
		case root == nil:
			root = doc.Body
		default:
			d.fail(d.placeOf(doc.Body), "remove the --- and join the two lists of sources", "a mapping is one YAML document, but here starts another")
		}
	}
	if root == nil || !d.checkAliases(root, len(text)) {
		return nil
	}
	d.anchors = map[string][]*ast.AnchorNode{}
	ast.Walk(anchorFinder(d.anchors), root)
	return root
}

// An anchorFinder lists the anchors with each name, in the order of the file.
type anchorFinder map[string][]*ast.AnchorNode

func (f anchorFinder) Visit(node ast.Node) ast.Visitor {
	if anchor, ok := node.(*ast.AnchorNode); ok {
		name := anchor.Name.GetToken().Value
		f[name] = append(f[name], anchor)
	}
	return f
}

var (
	flowFacts   = regexp.MustCompile(`facts\s*:\s*\[`)
	innerColon  = regexp.MustCompile(`(\(|\w: ).*: `)
	quotedStart = regexp.MustCompile(`: +".*"[^\s,}]`)
)

func (d *document) syntaxError(err error) diag.Diagnostic {
	at, message := diag.Place{File: d.file}, err.Error()
	if located, ok := errors.AsType[yaml.Error](err); ok {
		at, message = d.place(located.GetToken()), located.GetMessage()
	}
	problem := diag.Errorf(at, codeYAML, "this is not valid YAML: %.200s", message)
	switch {
	case slices.ContainsFunc(d.lines, func(line string) bool { return strings.HasPrefix(line, "```") }):
		return problem.WithHelp("remove the lines with ```, which are Markdown's")
	case strings.HasPrefix(strings.TrimLeft(at.Text, " "), "\t"):
		return problem.WithHelp("indent with spaces; YAML does not allow tabs")
	case flowFacts.MatchString(at.Text):
		return problem.WithHelp(flowHelp)
	case strings.HasPrefix(strings.TrimLeft(at.Text, " -"), "sql:"):
		return problem.WithHelp("write sql: | and the query on the lines below, where YAML leaves it alone")
	case quotedStart.MatchString(at.Text):
		return problem.WithHelp("a value that only starts with a \"quoted\" part goes in 'single quotes' as a whole")
	case innerColon.MatchString(at.Text):
		return problem.WithHelp(quoteHelp)
	}
	return problem.WithHelp("check that quotes are closed, that a space follows each key's colon, and that the keys of a source line up")
}

func (d *document) place(t *token.Token) diag.Place {
	if t == nil || t.Position == nil {
		return diag.Place{File: d.file}
	}
	line := min(max(t.Position.Line, 1), len(d.lines))
	return diag.Place{File: d.file, Line: line, Column: max(t.Position.Column, 1), Text: d.lines[line-1]}
}

// placeOf returns where a node starts. The library places a map at its first colon.
func (d *document) placeOf(node ast.Node) diag.Place {
	if m, ok := node.(*ast.MappingNode); ok && !m.IsFlowStyle && len(m.Values) > 0 {
		node = m.Values[0].Key
	}
	return d.place(node.GetToken())
}

// resolve returns the node behind an anchor, an alias or !!str. It leaves an alias that has no
// anchor, and any other tag, for the caller to reject as the wrong sort of value.
func (d *document) resolve(node ast.Node) ast.Node {
	if alias, ok := node.(*ast.AliasNode); ok {
		anchors := d.anchors[alias.Value.GetToken().Value]
		if earlier := sort.Search(len(anchors), func(i int) bool { return anchors[i].Start.Position.Offset >= alias.Start.Position.Offset }); earlier > 0 {
			node = anchors[earlier-1]
		}
	}
	if anchor, ok := node.(*ast.AnchorNode); ok {
		node = anchor.Value
	}
	if tag, ok := node.(*ast.TagNode); ok && tag.Start.Value == "!!str" && tag.Value != nil {
		node = tag.Value
	}
	return node
}

func isNull(node ast.Node) bool { return node == nil || node.Type() == ast.NullType }

// text returns a node as a scalar, if it is one and is not null.
func (d *document) text(node ast.Node) (scalar, bool) {
	switch node := node.(type) {
	case *ast.LiteralNode:
		return scalar{text: node.Value.Value, at: d.place(node.Start)}, true
	case *ast.StringNode, *ast.BoolNode, *ast.IntegerNode, *ast.FloatNode, *ast.InfinityNode, *ast.NanNode, *ast.MergeKeyNode:
		return locate(spelling(node.GetToken()), d.place(node.GetToken())), true
	}
	return scalar{}, false
}

var lineBreak = regexp.MustCompile(`[ \t]*\n[ \t]*`)

// spelling returns the text of a scalar. The library drops the tabs inside one that has no quotes,
// which would make one word of two.
func spelling(t *token.Token) string {
	written := strings.TrimSpace(t.Origin)
	if t.Indicator == token.QuotedScalarIndicator || !strings.Contains(written, "\t") {
		return t.Value
	}
	return lineBreak.ReplaceAllString(written, " ")
}

// locate finds text in the line of at, as near to at as it can: the library's column is that of the
// opening quote, and is off by any space that follows the text.
func locate(text string, at diag.Place) scalar {
	s := scalar{text: text, at: at}
	// A mapping that a program wrote may be one line, which must not be counted for each value.
	const farthest = 2000
	if at.Column > farthest {
		return s
	}
	near := len(at.Text)
	column := 0
	for offset := range at.Text {
		if column++; column == at.Column+1 {
			near = offset
			break
		}
	}
	i := strings.LastIndex(at.Text[:min(near+len(text), len(at.Text))], text)
	if i < 0 {
		if i = strings.Index(at.Text[near:], text); i < 0 {
			return s
		}
		i += near
	}
	s.at.Column, s.verbatim = utf8.RuneCountInString(at.Text[:i])+1, true
	return s
}

// value returns the text of an entry, or reports that it must be what is described.
func (d *document) value(e entry, description string) (scalar, bool) {
	s, ok := d.written(e, description)
	if !ok {
		return s, false
	}
	return d.asMeant(s, e.value)
}

// written is value for text that must stay as it is.
func (d *document) written(e entry, description string) (scalar, bool) {
	s, ok := d.text(e.value)
	if ok && strings.TrimSpace(s.text) != "" {
		return s, true
	}
	help := "write it after the colon, or remove the key"
	switch e.value.(type) {
	case *ast.MappingNode:
		help = "write it without braces, on the key's line; if it has \": \" in it, put it in 'single quotes'"
	case *ast.SequenceNode:
		help = "write just one, without brackets"
	case *ast.NullNode:
		help += "; a name such as null goes in quotes"
	case *ast.AliasNode, *ast.TagNode:
		help = "a value that starts with * or ! goes in 'single quotes'"
	}
	d.fail(e.at, help, "%s: needs %s", e.key, description)
	return s, false
}

// entries returns the entries of a map, less any that repeat a key, which it reports.
func (d *document) entries(m *ast.MappingNode) []entry {
	var entries []entry
	first := map[string]int{}
	for _, pair := range m.Values {
		key, ok := d.text(pair.Key)
		if !ok {
			d.fail(d.placeOf(pair.Key), "write a word before the colon", "this is not a key")
			continue
		}
		if key, ok = d.asMeant(key, pair.Key); !ok {
			continue
		}
		if line, repeated := first[key.text]; repeated {
			d.fail(key.at, "remove one of them; each source starts with \"- \"", "the key %.40q is on line %d already", key.text, line)
			continue
		}
		first[key.text] = key.at.Line
		entries = append(entries, entry{key.text, key.at, d.resolve(pair.Value)})
	}
	return entries
}

// fields returns the entries of a map by key, and reports those whose key is not among the known.
// A misspelt key stands in for the one that was meant, so that it causes no second error.
func (d *document) fields(m *ast.MappingNode, owner string, known ...string) map[string]entry {
	fields := map[string]entry{}
	for _, e := range d.entries(m) {
		if slices.Contains(known, e.key) {
			fields[e.key] = e
			continue
		}
		help := "the keys of " + owner + " are " + strings.Join(known, ", ")
		// Any short word is two edits from "at" or "to".
		if nearest, near := diag.Nearest(e.key, known); near && (len(nearest) > 2 || strings.EqualFold(e.key, nearest)) {
			help = "did you mean " + nearest + "?"
			if _, taken := fields[nearest]; !taken {
				fields[nearest] = entry{nearest, e.at, e.value}
			}
		}
		d.report(diag.Errorf(e.at, "unknown-key", "unknown key %.40q", e.key).WithHelp("%s", help))
	}
	return fields
}
