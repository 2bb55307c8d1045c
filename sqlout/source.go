package sqlout

import (
	"fmt"
	"slices"
	"strings"

	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
)

// sourceAlias qualifies the columns of a user's table.
const sourceAlias = "r"

// column returns what is known of a source's column. With no catalog that is only its name.
func (c *compiler) column(source *mapping.Source, column mapping.Column) catalog.Column {
	if source.Rows != nil {
		return catalog.Column{Name: column.Name, Type: catalog.Text, NotNull: true}
	}
	if described := c.described(source); described != nil {
		if info, found := catalog.Find(described.Columns, column.Name); found {
			return info
		}
	}
	return catalog.Column{Name: column.Name}
}

func (c *compiler) userColumn(source *mapping.Source, column mapping.Column) sql.Expr {
	info := c.column(source, column)
	return sql.UserColumn{Table: sourceAlias, Name: info.Name, Bare: column.Bare && info.Type == catalog.Unknown}
}

// present adds the condition that a column has a value, unless that is known.
func (c *compiler) present(conditions []sql.Expr, source *mapping.Source, column mapping.Column) []sql.Expr {
	if c.column(source, column).NotNull {
		return conditions
	}
	return appendNew(conditions, sql.NotNull(c.userColumn(source, column)))
}

// texts returns the values of a template's columns, as they go into its text.
func (c *compiler) texts(source *mapping.Source, t mapping.Template) []sql.Expr {
	texts := make([]sql.Expr, len(t.Columns))
	for i, column := range t.Columns {
		typ := c.column(source, column).Type
		if texts[i] = c.dialect.lexical(c.userColumn(source, column), typ); t.Escaped && typ != catalog.Integer {
			texts[i] = c.dialect.escape(texts[i])
		}
	}
	return texts
}

func sourceTable(s *mapping.Source) []sql.Table {
	table := sql.Table{Name: s.Table, Bare: s.BareTable, SQL: s.SQL, Alias: sourceAlias}
	for _, a := range s.Rows {
		row := make([]sql.Expr, len(a.Terms))
		for i, term := range a.Terms {
			row[i] = sql.Text(term.Text)
		}
		table.Values = append(table.Values, row)
	}
	return []sql.Table{table}
}

// scan reads one fact from its source, or returns nil if its templates rule the demand out.
func (c *compiler) scan(f leaf, d demand) *relation {
	s, r := c.scanTerms(f, d)
	if r == nil {
		return nil
	}
	c.scanTime(r, s, f.source, d.window)
	r.table = newCTE(f.Name.Local()+"_facts", s)
	r.table.Storage, r.table.Comment = sql.Inlined, describe(f)
	r = validRows(r, d.window)
	if r.events = c.eventsOf(f, d); r.events == nil {
		return r
	}
	if r.events.table = r.table; r.events.stream >= 0 {
		s.Items = append(s.Items, sql.Item{Expr: r.events.column.value, As: columnStored})
		if r.events.text {
			s.Where = append(s.Where, r.events.column.textMayLieIn(d.window)...)
		}
		if valid := r.table.Selects[0]; valid != s {
			valid.Items = append(valid.Items, sql.Item{Expr: sql.Column{Name: columnStored}})
		}
	}
	return r
}

// scanTerms starts a scan with all but its time.
func (c *compiler) scanTerms(f leaf, d demand) (*sql.Select, *relation) {
	r := &relation{unique: c.identifiesRow(f.source, f.Terms), projected: f.requires != nil}
	s := &sql.Select{From: sourceTable(f.source)}
	for i, t := range f.Terms {
		k, possible := c.scanTerm(s, f.source, t, d.terms[i], keyName(i, len(f.Terms)))
		if !possible {
			return nil, nil
		}
		r.keys = append(r.keys, k)
		r.selective = r.selective || k.constant && len(t.Columns) > 0 || d.terms[i].among != nil && d.terms[i].among.selective
	}
	for _, condition := range c.required(f) {
		s.Where = appendNew(s.Where, condition)
	}
	return s, r
}

// required returns the conditions for what a leaf requires, less those that always hold.
func (c *compiler) required(f leaf) []sql.Expr {
	var conditions []sql.Expr
	for _, p := range f.requires {
		var alternatives []sql.Expr
		for _, columns := range p {
			var all []sql.Expr
			for _, column := range columns {
				all = c.present(all, f.source, column)
			}
			if len(all) == 0 {
				alternatives = nil
				break
			}
			alternatives = appendNew(alternatives, sql.Chain(sql.OpAnd, all...))
		}
		if len(alternatives) > 0 {
			conditions = append(conditions, sql.Chain(sql.OpOr, alternatives...))
		}
	}
	return conditions
}

func describe(f leaf) string {
	terms := make([]string, len(f.Terms))
	for i, t := range f.Terms {
		terms[i] = t.String()
	}
	if f.requires != nil {
		terms = append(terms, "…")
	}
	text := fmt.Sprintf("%s(%s)", f.Name.Local(), strings.Join(terms, ", "))
	if f.others > 0 {
		text += fmt.Sprintf(", and %d more from the same table", f.others)
	}
	return text
}

// scanTerm adds a template's column and conditions to s.
func (c *compiler) scanTerm(s *sql.Select, source *mapping.Source, t mapping.Template, w wanted, name string) (k key, possible bool) {
	k = key{shape: c.frame(source, t), typ: catalog.Text}
	if w.shapes != nil && !w.shapes.allows(c.templateShape(source, t)) {
		return k, false
	}
	if k.constant {
		return k, true
	}
	if w.shapes.isConstant() {
		condition := c.matchConstant(source, t, w.shapes[0].prefix)
		s.Where = append(s.Where, condition)
		return key{shape: w.shapes[0], typ: catalog.Text}, condition != nil
	}
	for _, column := range t.Columns {
		s.Where = c.present(s.Where, source, column)
	}
	info, value := c.column(source, t.Columns[0]), c.userColumn(source, t.Columns[0])
	k.column, k.escaped = name, t.Escaped && len(t.Columns) == 1 && info.Type != catalog.Integer
	switch natural := c.natural(source, t); {
	case len(t.Columns) > 1:
		// Different values may fill a template to the same text, so only the text identifies a term.
		inner := slices.Clone(t.Parts)
		inner[0], inner[len(t.Columns)] = "", ""
		value, k.computed = fill(inner, c.texts(source, t)), true
	case natural != nil:
		value, k.computed = natural, true
	case !info.Comparable():
		value, k.computed = c.dialect.lexical(value, info.Type), true
	default:
		value, k.typ = c.dialect.exact(value, info.Type), info.Type
		if info.Type == catalog.Unknown {
			k.origin = origin{catalog.Key(source), info.Name}
		}
	}
	s.Items = append(s.Items, sql.Item{Expr: value, As: name})
	// A semi-join cannot be sent to a shard, and would keep the aggregate above it at home too.
	described := c.described(source)
	remote := described != nil && described.Table != nil && described.Table.Remote
	if w.among != nil && !remote && k.comparable(w.among.keys[0]) {
		s.Where = append(s.Where, sql.Format("$1 IN $2", value, sql.Subquery{Select: w.among.selectKeys()}))
	}
	return k, true
}

func appendNew(conditions []sql.Expr, condition sql.Expr) []sql.Expr {
	if slices.ContainsFunc(conditions, func(e sql.Expr) bool { return fmt.Sprint(e) == fmt.Sprint(condition) }) {
		return conditions
	}
	return append(conditions, condition)
}

// matchConstant returns the condition under which a template makes a text, or nil if it never does.
// It compares the columns themselves where it can, so that their indexes serve.
func (c *compiler) matchConstant(source *mapping.Source, t mapping.Template, text string) sql.Expr {
	if natural := c.natural(source, t); natural != nil {
		return sql.Binary(natural, sql.Equal, sql.Text(text))
	}
	const mostSplits = 16
	ways := splits(t.Parts, text, mostSplits+1)
	if len(ways) > mostSplits {
		return sql.Binary(fill(t.Parts, c.texts(source, t)), sql.Equal, sql.Text(text))
	}
	var alternatives []sql.Expr
	for _, values := range ways {
		var equalities []sql.Expr
		for i, value := range values {
			possible := true
			if t.Escaped {
				value, possible = unescapeIRI(value)
			}
			if possible {
				equalities = append(equalities, c.dialect.hasText(c.userColumn(source, t.Columns[i]), c.column(source, t.Columns[i]), value))
			}
		}
		if len(equalities) == len(values) {
			alternatives = append(alternatives, sql.Chain(sql.OpAnd, equalities...))
		}
	}
	if len(alternatives) == 0 {
		return nil
	}
	return sql.Chain(sql.OpOr, alternatives...)
}

// splits returns up to most ways to choose values that, put between the parts, give the text.
func splits(parts []string, text string, most int) [][]string {
	rest, found := strings.CutPrefix(text, parts[0])
	if !found {
		return nil
	}
	if len(parts) == 2 {
		if value, found := strings.CutSuffix(rest, parts[1]); found {
			return [][]string{{value}}
		}
		return nil
	}
	var ways [][]string
	for cut := range rest + " " {
		for _, later := range splits(parts[1:], rest[cut:], most-len(ways)) {
			ways = append(ways, append([]string{rest[:cut]}, later...))
		}
		if len(ways) >= most {
			break
		}
	}
	return ways
}
