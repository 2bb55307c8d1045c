package tql_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"example.org/tql"
	"example.org/tql/internal/syntax"
	"example.org/tql/internal/testkit"
)

// awkward has texts that mean something to a database, a driver or a client.
var awkward = []string{
	`\`, `\'`, `a\\b\n`, `'`, `''`, `"`, "`", `') OR ('1' = '1`, "a -- b", "/* a", "a */ /*! b", "# a", "a;\n\nb", "\n\rgo\n", "\r", "\t",
	"$1", "$$ $a$", "?", "?1 :a @a", "%s %_", "\x1a\x1b[2J", "\u202e\u00a0é𝒜", "a\x00'b", strings.Repeat("a\n", 600),
}

// fromHex spells a text in a way that owes nothing to the code under test.
var fromHex = map[string]string{
	"sqlite": "CAST(X'%x' AS TEXT)", "postgres": "convert_from(decode('%x', 'hex'), 'UTF8')", "mysql": "CONVERT(X'%x' USING utf8mb4)", "duckdb": "decode(unhex('%x'))",
}

// yamlText spells a string for a mapping. JSON's strings are YAML's too.
func yamlText(text string) string { return string(must(json.Marshal(text))) }

func TestTextsStayTextsInSQL(t *testing.T) {
	onEachServer(t, func(t *testing.T, dialect string) {
		c := mappedCase{
			schema:  "CREATE TABLE said (i INTEGER, what TEXT" + map[string]string{"mysql": " CHARACTER SET utf8mb4"}[dialect] + ");",
			mapping: "sources:\n  - table: said\n    facts:\n      - says({i}, {what})\n",
		}
		var byColumn, byTemplate string
		pairs, filled := [][]string{{"i", "y"}}, [][]string{{"y"}}
		for i, text := range awkward {
			if dialect == "postgres" && strings.Contains(text, "\x00") {
				continue
			}
			c.schema += fmt.Sprintf("INSERT INTO said VALUES (%d, "+fromHex[dialect]+");", i, text)
			byColumn += fmt.Sprintf("q(?i, ?y) :- says(?i, ?y, ?t), ?y = %s.\n", syntax.Quote(text))
			if pairs = append(pairs, []string{fmt.Sprint(i), text}); strings.Contains(text, "\x00") {
				// A mapping refuses it in a template.
				continue
			}
			template := strings.TrimSuffix(syntax.Quote(text), `"`) + `={i}"`
			c.mapping += "      - " + yamlText(fmt.Sprintf("tag%d({i}, %s)", i, template)) + "\n"
			byTemplate += fmt.Sprintf("q(?y) :- tag%d(%[1]d, ?y, ?t).\n", i)
			filled = append(filled, []string{fmt.Sprintf("%s=%d", text, i)})
		}
		c.questions = []question{{byColumn, csvText(t, pairs)}, {byTemplate, csvText(t, filled)}, {`q(?i) :- says(?i, "\u0000", ?t).`, "i\n"}}
		c.check(t, dialect)
	})
}

func TestNamesStayNamesInSQL(t *testing.T) {
	onEachServer(t, func(t *testing.T, dialect string) {
		mark := map[bool]string{true: "`", false: `"`}[dialect == "mysql"]
		quoted := func(name string) string { return mark + strings.ReplaceAll(name, mark, mark+mark) + mark }
		c, want := mappedCase{mapping: "sources:\n"}, "x,t_from,t_to\n"
		// The concepts become the names and the comments of CTEs.
		concepts := []string{"<e:a'b--c>", "<e:*/$1?;>", "<e:/*#>", "Select", "𝒜", "Ée", "Ee", "<e:\u202e>", "<e:" + strings.Repeat("é", 70) + ">", "<e:t1>"}
		for i, name := range []string{`a\`, `a'b`, `a"b`, "a`b", "a -- b", "/* a", "$1", "?", "a\nb;", ":a @b %s é"} {
			c.schema += fmt.Sprintf("CREATE TABLE %s (x INTEGER, %[1]s INTEGER); INSERT INTO %[1]s VALUES (%d, %[2]d);", quoted(name), i)
			table := `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
			c.mapping += fmt.Sprintf("  - {table: %s, at: %s, facts: [%s]}\n", yamlText(table), yamlText(name), yamlText(concepts[i]+"({x})"))
			c.tbox += fmt.Sprintf("concept %s\npersistent %[1]s\n%[1]s -> Top\n", concepts[i])
			want += fmt.Sprintf("%d,%[1]d,\n", i)
		}
		c.questions = []question{{"q(?x, [?t]) :- Top(?x, ?t).", want}}
		c.check(t, dialect)
	})
}

func TestNULIsRefusedWhereSQLCannotHoldIt(t *testing.T) {
	for dialect, table := range map[string]string{"sqlite": `"a\0b"`, "postgres": "a"} {
		mapping := tql.File{Name: "m.yaml", Text: "sources: [{table: " + table + ", facts: ['A({x})']}]"}
		rewriting, err := must(tql.ParseOntology()).Rewrite(tql.File{Name: "q", Text: `q(?y) :- A(?x, ?t), ?y = "\u0000".`}, &mapping, tql.Options{})
		testkit.Must(t, err)
		_, err = rewriting.SQL(t.Context(), tql.SQLOptions{Dialect: dialect})
		if problems := tql.Diagnostics(err); len(problems) != 1 || problems[0].Code != "nul-in-sql" {
			t.Errorf("%s gave %v", dialect, err)
		}
	}
}
