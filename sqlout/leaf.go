package sqlout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/tql/rewrite"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
)

// A leaf is one scan of a source: the terms to take from each row that states something.
type leaf struct {
	mapping.Fact
	source *mapping.Source
	// requires lists what a row must have besides the columns of the terms.
	requires []presence
	// others counts the facts whose conditions on the rows the source has taken in.
	others int
}

// A presence is met by a row that has values in all the columns of any one of its lists.
type presence [][]mapping.Column

// leaves returns the scans for the plain facts in a view that can meet a demand, and the rest of its union.
// Facts that take the same terms from the same rows share a scan.
func (c *compiler) leaves(v *rewrite.View, terms []wanted) (leaves []leaf, rest []*rewrite.View) {
	index := map[string]int{}
	for _, part := range v.Disjuncts() {
		data := factsOf(part)
		if data == nil {
			rest = append(rest, part)
			continue
		}
		for _, l := range c.facts[data.Name] {
			if l = l.oriented(data.Inverse, v.Arity); !c.fits(l, terms) {
				continue
			}
			identity := c.rowsOf(l.source).String() + c.spellTime(l.source) + c.spellTerms(l.source, l.Terms)
			if i, seen := index[identity]; seen {
				leaves[i] = c.either(leaves[i], l)
			} else {
				index[identity], leaves = len(leaves), append(leaves, l)
			}
		}
	}
	// A scan of a whole table has all that a scan of some of its rows would add.
	whole := map[string]bool{}
	identity := func(l leaf) string {
		return c.rowsOf(l.source).table + c.spellTime(l.source) + c.spellTerms(l.source, l.Terms)
	}
	for _, l := range leaves {
		if c.rowsOf(l.source).where == "" && len(c.required(l)) == 0 {
			whole[identity(l)] = true
		}
	}
	return c.mergeSelections(slices.DeleteFunc(leaves, func(l leaf) bool { return c.rowsOf(l.source).where != "" && whole[identity(l)] })), rest
}

// factsOf returns the plain facts that a view is, or is a projection of, or else nil.
func factsOf(v *rewrite.View) *rewrite.View {
	if v.Op == rewrite.Exists {
		v = v.Args[0]
	}
	if v.Op != rewrite.Data {
		return nil
	}
	return v
}

// mergeSelections reads a table once for the leaves that differ only in their condition on its rows,
// as the classes of a hierarchy do when one column tells them apart.
func (c *compiler) mergeSelections(leaves []leaf) (merged []leaf) {
	if len(leaves) < 2 {
		return leaves
	}
	// A database nests a chain of conditions, and limits the depth.
	const mostConditions = 200
	var groups [][]leaf
	open := map[string]int{}
	for _, l := range leaves {
		selection := c.selectionOf(l.source)
		identity := fmt.Sprint(selection.From, c.spellTime(l.source), c.spellTerms(l.source, l.Terms), c.required(l), c.described(l.source) == nil)
		for _, t := range l.Terms {
			for _, column := range t.Columns {
				identity += fmt.Sprint(column.Bare)
			}
		}
		if i, found := open[identity]; found && selection.Where != "" && len(groups[i]) < mostConditions {
			groups[i] = append(groups[i], l)
			continue
		}
		if groups = append(groups, []leaf{l}); selection.Where != "" {
			open[identity] = len(groups) - 1
		}
	}
	for _, group := range groups {
		l := group[0]
		if len(group) > 1 {
			var conditions []string
			for _, other := range group {
				selection := c.selectionOf(other.source)
				conditions = append(conditions, selection.Where)
			}
			l.source, l.others = c.reselect(l.source, catalog.AnyOf(conditions)), len(group)-1
		}
		merged = append(merged, l)
	}
	return merged
}

// reselect returns a selection with another condition.
func (c *compiler) reselect(source *mapping.Source, where string) *mapping.Source {
	other := *source
	selection := c.selectionOf(source)
	other.SQL = "SELECT * FROM " + selection.From + " WHERE " + where
	selection.Where = where
	c.combined[&other], c.selections[&other] = c.described(source), selection
	return &other
}

// oriented turns a role round if asked, and keeps as many terms as a view has. A term that is dropped must still be there.
func (l leaf) oriented(inverse bool, arity int) leaf {
	if inverse {
		l.Terms = []mapping.Template{l.Terms[1], l.Terms[0]}
	}
	if len(l.Terms) > arity {
		l.Terms, l.requires = l.Terms[:arity], []presence{{l.Terms[arity].Columns}}
	}
	return l
}

func (c *compiler) fits(l leaf, terms []wanted) bool {
	for i, t := range l.Terms {
		if terms[i].shapes != nil && !terms[i].shapes.allows(c.templateShape(l.source, t)) {
			return false
		}
	}
	return true
}

// either returns the scan for two leaves that differ only in what they require.
func (c *compiler) either(a, b leaf) leaf {
	switch {
	case len(c.required(a)) == 0:
		return a
	case len(c.required(b)) == 0:
		return b
	}
	a.source, a.requires = c.combine(a.source, b.source), []presence{slices.Concat(a.requires[0], b.requires[0])}
	return a
}

// A rowSet identifies the rows of a source: those of a table that meet a condition.
type rowSet struct{ table, where string }

func (r rowSet) String() string { return fmt.Sprintf("%q %q", r.table, r.where) }

// selectionOf is empty for a source that is not a plain selection.
func (c *compiler) selectionOf(source *mapping.Source) catalog.Selection {
	selection, known := c.selections[source]
	if !known {
		selection, _ = catalog.SelectionOf(source)
		c.selections[source] = selection
	}
	return selection
}

func (c *compiler) rowsOf(source *mapping.Source) rowSet {
	rows, known := c.rowSets[source]
	if known {
		return rows
	}
	switch described := c.described(source); {
	case source.Rows != nil:
		rows.table = fmt.Sprintf("rows %p", source)
	case described != nil && described.Table != nil:
		selection := c.selectionOf(source)
		rows = rowSet{fmt.Sprintf("table %q", described.Table.Name), selection.Where}
	default:
		rows.table = fmt.Sprintf("source %q %v", catalog.Key(source), source.BareTable)
	}
	c.rowSets[source] = rows
	return rows
}

func (c *compiler) spellTerms(source *mapping.Source, terms []mapping.Template) string {
	var b strings.Builder
	for _, t := range terms {
		fmt.Fprintf(&b, " %q %q %v", c.frame(source, t).sort, t.Parts, t.Escaped)
		for _, column := range t.Columns {
			fmt.Fprintf(&b, " %q", c.column(source, column).Name)
		}
	}
	return b.String()
}

// spellTime is "" for facts that hold always, and equal for sources that read a row's time alike.
func (c *compiler) spellTime(source *mapping.Source) string {
	t := source.Time
	if len(t.Columns()) == 0 {
		return ""
	}
	return fmt.Sprintf("%q %d %v %v", []string{t.Instant.Name, t.From.Name, t.To.Name, t.Until.Name, t.During.Name}, t.Encoding, t.OpenStart, t.OpenEnd)
}

// combine returns a source with the columns of two sources over one table, and the rows that both have.
func (c *compiler) combine(a, b *mapping.Source) *mapping.Source {
	combined := *a
	if c.spellTime(a) == "" {
		combined.Time = b.Time
	}
	if catalog.Key(a) == catalog.Key(b) {
		c.combined[&combined], c.rowSets[&combined] = c.described(a), c.rowsOf(a)
		return &combined
	}
	first := c.selectionOf(a)
	second := c.selectionOf(b)
	rows := c.rowsOf(a)
	if where := c.rowsOf(b).where; rows.where == "" {
		rows.where = where
	} else if where != "" && where != rows.where {
		rows.where = "(" + rows.where + ") AND (" + where + ")"
	}
	if from := cmp.Or(first.From, second.From); from != "" {
		combined.Table, combined.SQL = nil, "SELECT * FROM "+from
	}
	if rows.where != "" {
		combined.SQL += " WHERE " + rows.where
	}
	described := &catalog.Source{Table: c.described(a).Table, Columns: slices.Clone(c.described(a).Columns)}
	for _, column := range c.described(b).Columns {
		if !slices.Contains(described.Columns, column) {
			described.Columns = append(described.Columns, column)
		}
	}
	c.combined[&combined], c.rowSets[&combined] = described, rows
	return &combined
}

// described returns what the catalog says of a source, or nil.
func (c *compiler) described(source *mapping.Source) *catalog.Source {
	if described, isCombined := c.combined[source]; isCombined {
		return described
	}
	return c.options.Catalog.Source(source)
}
