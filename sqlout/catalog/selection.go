package catalog

import (
	"strings"

	"example.org/tql/internal/lazy"
	"example.org/tql/sqlout/mapping"
)

// A Selection is a source that has some rows of one table, with its columns as they are.
type Selection struct {
	// From is the table's name as the SQL spells it, and Where a condition on its rows. Both are
	// empty if the source names its table and has no SQL.
	From, Where string
	// Table has the parts of the name, without quotes.
	Table []string
}

const identifier = "(?:[\\pL_][\\pL\\pN_]*|\"[^\".]+\"|`[^`.]+`)"

var (
	simpleSelect = lazy.Regexp(`(?is)^\s*SELECT\s+(?:\*|` + identifier + `(?:\s*,\s*` + identifier + `)*)\s+FROM\s+(` +
		identifier + `(?:\.` + identifier + `)?)(?:\s+WHERE\s+(.+?))?\s*$`)
	// A condition must not run on into another clause, nor hide what follows it in a comment.
	notACondition = lazy.Regexp(`(?i)--|#|/\*|\b(GROUP|HAVING|WINDOW|QUALIFY|ORDER|LIMIT|OFFSET|FETCH|FOR|UNION|EXCEPT|INTERSECT|USING)\b`)
)

// SelectionOf recognises the plainest queries only. To miss one costs a join, never an answer.
func SelectionOf(source *mapping.Source) (Selection, bool) {
	if source.SQL == "" {
		return Selection{Table: source.Table}, source.Table != nil
	}
	m := simpleSelect().FindStringSubmatch(source.SQL)
	if m == nil || notACondition().MatchString(m[2]) {
		return Selection{}, false
	}
	s := Selection{From: m[1], Where: m[2]}
	for part := range strings.SplitSeq(m[1], ".") {
		s.Table = append(s.Table, strings.Trim(part, "\"`"))
	}
	return s, true
}

var equality = lazy.Regexp(`^(` + identifier + `) ?= ?('[^'\\]*'|[0-9]{1,18})$`)

// AnyOf returns the condition that one of some selections' conditions holds. Equalities of one column
// become a list, which a database can hash.
func AnyOf(conditions []string) string {
	var column string
	var values []string
	for _, condition := range conditions {
		m := equality().FindStringSubmatch(condition)
		if m == nil || values != nil && (m[1] != column || (m[2][0] == '\'') != (values[0][0] == '\'')) {
			return "(" + strings.Join(conditions, ")\n    OR (") + ")"
		}
		column, values = m[1], append(values, m[2])
	}
	return column + " IN (" + strings.Join(values, ", ") + ")"
}
