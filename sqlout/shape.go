package sqlout

import (
	"slices"
	"strings"

	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/tbox"
	"example.org/tql/ucq"
)

// A shape is what is known of a term before any row is read: its sort, and how its text starts and ends.
type shape struct {
	// sort is the term with no text, and no datatype unless the query is Typed. Terms of different sorts are never equal.
	sort           rdf.Term
	prefix, suffix string
	// constant says that the prefix is the whole text.
	constant bool
	// path, unless empty, is the whole text with a hole for each value, none of which has a slash.
	path string
}

// hole stands for a value in a path. A text that has this character only seems to allow more than it does.
const hole = "\x00"

func (c *compiler) constantShape(t rdf.Term) shape {
	s := shape{sort: t, prefix: t.Text, constant: true}
	if s.sort.Text = ""; !c.typed {
		s.sort.Datatype = ""
	}
	return s
}

// templateShape returns all that is known of the terms that a template makes.
func (c *compiler) templateShape(source *mapping.Source, t mapping.Template) shape {
	s := c.frame(source, t)
	switch {
	case s.constant:
	case t.Escaped:
		s.path = strings.Join(t.Parts, hole)
	case len(source.Rows) > 0:
		s.prefix = sharedStart(source.Rows, slices.IndexFunc(source.Facts[0].Terms, func(own mapping.Template) bool { return own.Columns[0] == t.Columns[0] }))
	}
	return s
}

// sharedStart returns the longest start that the terms at one place of some assertions have in common.
func sharedStart(rows []*tbox.Assertion, place int) string {
	start := rows[0].Terms[place].Text
	for _, a := range rows {
		for !strings.HasPrefix(a.Terms[place].Text, start) {
			start = start[:len(start)-1]
		}
	}
	return start
}

// frame returns the shape of a template's key, which has only the text that goes round its column.
func (c *compiler) frame(source *mapping.Source, t mapping.Template) shape {
	if t.Natural {
		t.Form.Datatype = c.column(source, t.Columns[0]).Type.Datatype()
	}
	s := c.constantShape(t.Form)
	s.prefix, s.constant = t.Parts[0], len(t.Columns) == 0
	if !s.constant {
		s.suffix = t.Parts[len(t.Columns)]
	}
	return s
}

// meet returns a shape for the terms that have both shapes, if there may be any.
func (s shape) meet(t shape) (both shape, possible bool) {
	if t.constant {
		s, t = t, s
	}
	switch {
	case s.sort != t.sort:
		return s, false
	case t.constant:
		return s, s == t
	case s.constant:
		return s, strings.HasPrefix(s.prefix, t.prefix) && strings.HasSuffix(s.prefix, t.suffix) && (t.path == "" || pathsMeet(s.prefix, t.path))
	case s.path != "" && t.path != "" && !pathsMeet(s.path, t.path):
		return s, false
	}
	s.path = max(s.path, t.path)
	if len(t.prefix) > len(s.prefix) {
		s.prefix, t.prefix = t.prefix, s.prefix
	}
	if len(t.suffix) > len(s.suffix) {
		s.suffix, t.suffix = t.suffix, s.suffix
	}
	return s, strings.HasPrefix(s.prefix, t.prefix) && strings.HasSuffix(s.suffix, t.suffix)
}

// pathsMeet reports whether two paths may be filled to one text. No value has a slash, so they must agree segment by segment.
func pathsMeet(a, b string) bool {
	for {
		first, restOfA, moreOfA := strings.Cut(a, "/")
		second, restOfB, moreOfB := strings.Cut(b, "/")
		if moreOfA != moreOfB {
			return false
		}
		if _, possible := segmentShape(first).meet(segmentShape(second)); !possible || !moreOfA {
			return possible
		}
		a, b = restOfA, restOfB
	}
}

func segmentShape(segment string) shape {
	prefix, _, open := strings.Cut(segment, hole)
	if !open {
		return shape{prefix: segment, constant: true}
	}
	return shape{prefix: prefix, suffix: segment[strings.LastIndex(segment, hole)+1:]}
}

// shapes lists the shapes that a term may have, each once. An empty list allows no term.
type shapes []shape

func (a shapes) union(b shapes) shapes {
	a = slices.Clip(a)
	for _, s := range b {
		if !slices.Contains(a, s) {
			a = append(a, s)
		}
	}
	return a
}

func (a shapes) meet(b shapes) shapes {
	both := shapes{}
	for _, s := range a {
		for _, t := range b {
			if m, possible := s.meet(t); possible && !slices.Contains(both, m) {
				both = append(both, m)
			}
		}
	}
	return both
}

func (a shapes) allows(s shape) bool {
	return slices.ContainsFunc(a, func(t shape) bool {
		_, possible := s.meet(t)
		return possible
	})
}

func (a shapes) isConstant() bool { return len(a) == 1 && a[0].constant }

// shapesOf returns the shapes of each term of a view's keys.
func (c *compiler) shapesOf(v *rewrite.View) []shapes {
	if known, ok := c.shapes[v]; ok {
		return known
	}
	result := make([]shapes, v.Arity)
	include := func(i int, more shapes) { result[i] = result[i].union(more) }
	switch v.Op {
	case rewrite.Data:
		for _, f := range c.facts[v.Name] {
			for i, t := range f.Terms {
				include(i, shapes{c.templateShape(f.source, t)})
			}
		}
		if v.Inverse {
			slices.Reverse(result)
		}
	case rewrite.Witness:
		for _, rule := range v.Rules {
			byNode := c.nodeShapes(rule)
			for i, n := range rule.Head {
				include(i, byNode[n])
			}
		}
	case rewrite.And:
		copy(result, c.shapesOf(v.Args[0]))
		for _, arg := range v.Args[1:] {
			for i, other := range c.shapesOf(arg) {
				result[i] = result[i].meet(other)
			}
		}
	default:
		for _, input := range v.Inputs() {
			for i := range result {
				include(i, c.shapesOf(input)[i])
			}
		}
	}
	c.shapes[v] = result
	return result
}

// nodeShapes returns, for each term of a rule, the shapes that all its atoms allow.
func (c *compiler) nodeShapes(rule rewrite.Rule) map[ucq.Node]shapes {
	byNode := map[ucq.Node]shapes{}
	start := func(nodes []ucq.Node) {
		for _, n := range nodes {
			if _, known := byNode[n]; !known && n.IsConstant() {
				byNode[n] = shapes{c.constantShape(c.constants.Term(n))}
			}
		}
	}
	start(rule.Head)
	for _, a := range rule.Atoms {
		start(a.Nodes)
		for i, n := range a.Nodes {
			allowed := c.shapesOf(a.Predicate)[i]
			if before, known := byNode[n]; known {
				allowed = before.meet(allowed)
			}
			byNode[n] = allowed
		}
	}
	return byNode
}
