package sqltree

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/lazy"
)

// A Script is statements with no semicolons. The last gives the result; any before it set the session up or fill temporary tables.
type Script []string

// Print returns the script that computes a SELECT. It is one statement unless a CTE asks to be
// Temporary or the statement would be too much for the database.
func Print(result *Select, syntax Syntax) Script {
	mentions, own := map[*CTE][]*CTE{}, map[*CTE]int{}
	var ctes []*CTE
	var visit func(*CTE)
	visit = func(c *CTE) {
		if _, seen := mentions[c]; !seen {
			if syntax.NoTemporary && c.Storage == Temporary {
				c.Storage = Materialized
			}
			mentions[c], own[c] = c.survey(&syntax)
			for _, other := range mentions[c] {
				visit(other)
			}
			ctes = append(ctes, c)
		}
	}
	top := &CTE{Selects: []*Select{result}}
	visit(top)
	if ctes = ctes[:len(ctes)-1]; syntax.MaxTables > 0 {
		syntax.spill(ctes, mentions, own)
	}
	share(ctes, mentions)

	w := writer{Syntax: &syntax, ctes: ctes, mentions: mentions, names: name(ctes, result)}
	var script Script
	if syntax.Settings != "" {
		script = append(script, syntax.Settings)
	}
	for _, c := range ctes {
		if c.Storage == Temporary {
			script = append(script, w.temporaryTable(c)...)
		}
	}
	return append(script, w.statement(result, mentions[top]))
}

// spill makes temporary tables of the heaviest CTEs that a statement reads, until it is within the
// bounds. Each CTE comes after those it reads.
func (s *Syntax) spill(ctes []*CTE, mentions map[*CTE][]*CTE, hidden map[*CTE]int) {
	tables, depth := map[*CTE]int{}, map[*CTE]int{}
	for _, c := range ctes {
		for {
			tables[c], depth[c] = c.ownTables()+hidden[c], 0
			load := map[*CTE]int{}
			var heaviest *CTE
			for _, other := range mentions[c] {
				if tables[c]++; other.Storage == Temporary {
					continue
				}
				tables[c] += tables[other]
				depth[c] = max(depth[c], 1+depth[other])
				if load[other] += tables[other]; heaviest == nil || load[other] > load[heaviest] {
					heaviest = other
				}
			}
			if tables[c] <= s.MaxTables || heaviest == nil {
				break
			}
			heaviest.Storage = Temporary
		}
		if c.Recursive && s.NoTemporary {
			// A copy of a recursion costs MariaDB far more memory than its tables suggest.
			tables[c] *= 8
		}
		if depth[c] > s.MaxDepth {
			c.Storage = Temporary
		}
	}
}

// share makes a temporary table of each CTE that several statements would otherwise compute again.
func share(ctes []*CTE, mentions map[*CTE][]*CTE) {
	// statement has the CTE at the top of the first statement that was found to need each one.
	statement, several := map[*CTE]*CTE{}, map[*CTE]bool{}
	for _, c := range slices.Backward(ctes) {
		if several[c] && c.Storage != Inlined {
			c.Storage = Temporary
		}
		if c.Storage == Temporary || statement[c] == nil {
			statement[c], several[c] = c, false
		}
		for _, other := range mentions[c] {
			statement[other] = cmp.Or(statement[other], statement[c])
			several[other] = several[other] || several[c] || statement[other] != statement[c]
		}
	}
}

var readsTable = regexp.MustCompile(`(?i)\b(FROM|JOIN)\b`)

// ownTables counts the user's tables that c names.
func (c *CTE) ownTables() int {
	count := 0
	for _, s := range c.Selects {
		for _, t := range s.From {
			if t.CTE == nil || t.CTE == c {
				count += 1 + min(len(t.Values), 1) + len(readsTable.FindAllString(t.SQL, -1))
			}
		}
	}
	return count
}

func separates(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsNumber(r) }

// notWord also matches what lies beyond the Basic Multilingual Plane, which no name in MySQL may have.
var notWord = lazy.Regexp(`(?:[^\p{L}\p{N}_]|[\x{10000}-\x{10FFFF}])+`)

// name gives each CTE a name that hides no table of the user's, nor any that the user's SQL may read.
func name(ctes []*CTE, result *Select) map[*CTE]string {
	taken := map[string]bool{}
	selects := []*Select{result}
	for _, c := range ctes {
		selects = append(selects, c.Selects...)
	}
	for _, s := range selects {
		for _, t := range s.From {
			for w := range strings.FieldsFuncSeq(t.SQL+" "+strings.Join(t.Name, " "), separates) {
				taken[strings.ToLower(w)] = true
			}
		}
	}
	names, used := map[*CTE]string{}, map[string]int{}
	for _, c := range ctes {
		stem := c.Name
		if strings.ContainsFunc(stem, func(r rune) bool { return separates(r) || r > 0xffff }) {
			stem = notWord().ReplaceAllString(stem, "_")
		}
		if stem = shorten(stem); c.Storage == Temporary {
			stem = "tql_" + stem
		}
		names[c] = stem
		for taken[strings.ToLower(names[c])] {
			used[stem]++
			names[c] = fmt.Sprintf("%s_%d", stem, used[stem]+1)
		}
		taken[strings.ToLower(names[c])] = true
	}
	return names
}

// shorten leaves room for a number within the 63 bytes that PostgreSQL keeps of a name.
func shorten(name string) string { return strings.ToValidUTF8(name[:min(len(name), 48)], "") }

type writer struct {
	*Syntax
	ctes     []*CTE
	mentions map[*CTE][]*CTE
	names    map[*CTE]string
}

func (w writer) temporaryTable(c *CTE) []string {
	if w.NoTemporary {
		return []string{w.setVariable(c)}
	}
	table := w.identifier(w.names[c])
	// The table is filled from a CTE of the same name, which is how a recursive one can refer to itself.
	p := &printer{Syntax: w.Syntax, names: w.names}
	p.put("CREATE TEMPORARY TABLE ", table, " AS\n")
	w.with(p, append(w.needed(w.mentions[c]), c))
	p.put("SELECT * FROM ", table)
	statements := []string{w.DropTemporary + table, p.String()}
	if len(c.Index) > 0 {
		index := &printer{Syntax: w.Syntax}
		index.put(w.IndexTemporary, w.Quoted(w.names[c]+" index"), " ON ", table, " (")
		index.list(c.Index)
		statements = append(statements, index.String()+")")
	}
	return statements
}

func (w writer) statement(s *Select, mentioned []*CTE) string {
	p := &printer{Syntax: w.Syntax, names: w.names}
	w.withAtMost(p, w.needed(mentioned), mentioned)
	s.print(p)
	return p.String()
}

// withAtMost is with, within MaxWith.
func (w writer) withAtMost(p *printer, ctes, mentioned []*CTE) {
	p.inPlace = w.surplus(ctes, mentioned)
	w.with(p, slices.DeleteFunc(ctes, func(c *CTE) bool { return p.inPlace[c] }))
}

// surplus returns the CTEs that do not fit one WITH, and are to be written out where they are read:
// those that are read least. A second WITH would not do, since MariaDB loses names between the two.
func (w writer) surplus(ctes, mentioned []*CTE) map[*CTE]bool {
	if w.MaxWith == 0 || len(ctes) <= w.MaxWith {
		return nil
	}
	reads := map[*CTE]int{}
	for _, c := range ctes {
		mentioned = append(slices.Clip(mentioned), w.mentions[c]...)
	}
	for _, c := range mentioned {
		reads[c]++
	}
	movable := slices.DeleteFunc(slices.Clone(ctes), func(c *CTE) bool { return c.Recursive || c.Storage == Temporary })
	slices.SortStableFunc(movable, func(a, b *CTE) int { return reads[a] - reads[b] })
	surplus := map[*CTE]bool{}
	for _, c := range movable[:min(len(movable), len(ctes)-w.MaxWith)] {
		surplus[c] = true
	}
	return surplus
}

// needed returns the CTEs that a statement must define to read those mentioned, in order.
func (w writer) needed(mentioned []*CTE) []*CTE {
	needed := map[*CTE]bool{}
	for queue := slices.Clone(mentioned); len(queue) > 0; queue = queue[1:] {
		if c := queue[0]; !needed[c] && c.Storage != Temporary {
			needed[c] = true
			queue = append(queue, w.mentions[c]...)
		}
	}
	return slices.DeleteFunc(slices.Clone(w.ctes), func(c *CTE) bool { return !needed[c] })
}

func (w writer) with(p *printer, ctes []*CTE) {
	if len(ctes) == 0 {
		return
	}
	p.put("WITH")
	if slices.ContainsFunc(ctes, func(c *CTE) bool { return c.Recursive }) {
		p.put(" RECURSIVE")
	}
	for i, c := range ctes {
		if i > 0 {
			p.put(",")
		}
		p.newline()
		c.print(p)
	}
	p.newline()
}

func (c *CTE) print(p *printer) {
	if c.Comment != "" {
		p.put("-- ", diag.Printable(strings.Join(strings.Fields(c.Comment), " ")))
		p.newline()
	}
	p.put(p.identifier(p.names[c]), " AS ")
	if p.Hints {
		p.put(map[Storage]string{Inlined: "NOT MATERIALIZED ", Materialized: "MATERIALIZED "}[c.Storage])
	}
	c.printBody(p)
}

func (c *CTE) printBody(p *printer) {
	p.put("(")
	p.nested(func() {
		for i, s := range c.Selects {
			if i > 0 {
				p.newline()
				p.put(map[bool]string{true: "UNION", false: "UNION ALL"}[c.Distinct])
			}
			p.newline()
			p.group(s.print)
		}
	})
	p.newline()
	p.put(")")
}
