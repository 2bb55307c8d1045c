package mapping

import (
	"slices"
	"strings"
	"unicode"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/lazy"
)

const tablePart = `\s*("(?:[^"]|"")+"|[^."\s](?:[^."]*[^."\s])?)\s*`

var tableName = lazy.Regexp(`^` + tablePart + `(?:\.` + tablePart + `)?$`)

// table returns the name of a table, after its schema's if it has one.
func (r *reader) table(e entry) []string {
	s, ok := r.value(e, "the name of a table")
	if !ok {
		return nil
	}
	m := tableName().FindStringSubmatch(s.text)
	if m == nil {
		r.fail(s.at, `write table or schema.table, with double quotes around a part that has a dot: main."a.b"; a query goes in sql:`,
			"%.40q is not the name of a table", s.text)
		return nil
	}
	var parts []string
	for _, part := range m[1:] {
		if strings.HasPrefix(part, `"`) {
			part = strings.ReplaceAll(part[1:len(part)-1], `""`, `"`)
		}
		if part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}

// queryStarts are the first words of the statements that return rows, in any of the dialects.
var queryStarts = []string{"SELECT", "WITH", "VALUES", "TABLE", "FROM", "("}

// query returns one SQL query, cut after its last token so that it can stand in parentheses.
func (r *reader) query(e entry) string {
	s, ok := r.written(e, "a SELECT statement")
	if !ok {
		return ""
	}
	r.warnOfDecomposedSQL(s)
	s = r.plainSQL(s)
	sql, problem := scanAnyDialect(s)
	switch {
	case problem != nil && s.cutByComment():
		r.report(problem.WithHelp("%s\nYAML takes \" #\" for a comment; write sql: | and the query on the lines below", problem.Help))
	case problem != nil:
		r.report(*problem)
	case joinsLines(sql.lineComments, r.lines[max(s.at.Line-1, 0):]):
		r.fail(s.at, "write sql: | to keep the line breaks", "YAML joins the lines of this query, so a -- comment hides what follows it")
	case !slices.Contains(queryStarts, strings.ToUpper(sql.first)):
		r.fail(s.at, "a source only reads; for a whole table write table:", "sql: needs a SELECT statement")
	}
	return strings.TrimSpace(s.text[:sql.end])
}

// view is query for the formats that leave their text as it is written.
func (r *reader) view(s scalar) string {
	s = r.plainSQL(s)
	sql, problem := scanAnyDialect(s)
	switch {
	case problem != nil:
		r.report(*problem)
	case !slices.Contains(queryStarts, strings.ToUpper(sql.first)):
		r.fail(s.at, "a source only reads; for a whole table write SELECT * FROM and its name", "this is not a SELECT statement")
	}
	return strings.TrimSpace(s.text[:sql.end])
}

// scanAnyDialect is scanSQL for a dialect that is not known yet. Only in MySQL does a backslash escape a quote.
func scanAnyDialect(s scalar) (statement, *diag.Diagnostic) {
	sql, problem := scanSQL(s, false)
	if problem != nil {
		if mysql, other := scanSQL(s, true); other == nil {
			return mysql, nil
		}
	}
	return sql, problem
}

var yamlQuoting = strings.NewReplacer(`'`, "", `"`, "", `\`, "")

// joinsLines reports whether one of a value's comments comes from more than one of the lines that start with it.
func joinsLines(comments, lines []string) bool {
	for _, comment := range comments {
		comment = strings.TrimSpace(yamlQuoting.Replace(comment))
		i := slices.IndexFunc(lines, func(line string) bool {
			return strings.Contains(line, "--") && strings.Contains(yamlQuoting.Replace(line), comment)
		})
		if i < 0 {
			return true
		}
		lines = lines[i:]
	}
	return false
}

// A statement is what scanSQL learns of a query without parsing it.
type statement struct {
	first string
	// end is the offset after the last token that is neither a comment nor a semicolon.
	end          int
	lineComments []string
}

func scanSQL(s scalar, backslashes bool) (statement, *diag.Diagnostic) {
	var sql statement
	fail := func(offset int, help, message string) (statement, *diag.Diagnostic) {
		return sql, new(diag.Errorf(s.place(offset), codeMapping, "%s", message).WithHelp("%s", help))
	}
	var open []int
	ended := false
	for offset, size := 0, 0; offset < len(s.text); offset += size {
		if size = sqlTokenSize(s.text[offset:], backslashes); size < 0 {
			return fail(offset, "close it", "this quote or comment is not closed")
		}
		token := s.text[offset : offset+size]
		switch pasted := pastedInSQL(s.text[offset:]); {
		case pasted != "":
			return fail(offset, "type the plain character in its place", "outside quotes, SQL cannot have "+pasted)
		case strings.HasPrefix(token, "--"):
			sql.lineComments = append(sql.lineComments, token)
			continue
		case strings.HasPrefix(token, "/*") || strings.TrimSpace(token) == "":
			continue
		case token == ";":
			ended = true
			continue
		case ended:
			return fail(offset, "give each query a source of its own", "sql: takes one statement, but has several")
		case token == "(":
			open = append(open, offset)
		case token == ")" && len(open) == 0:
			return fail(offset, "remove it, or add the one that opens", "this parenthesis closes nothing")
		case token == ")":
			open = open[:len(open)-1]
		}
		if sql.first == "" {
			sql.first = token
		}
		sql.end = offset + size
	}
	if len(open) > 0 {
		return fail(open[0], "close it", "this parenthesis is not closed")
	}
	return sql, nil
}

var dollarQuote = lazy.Regexp(`^\$([\pL_]\w*)?\$`)

// sqlTokenSize returns the length of the quoted text, comment, word or single byte that starts
// sql, or -1 if it is not closed. A doubled quote needs no care: it reads as two quoted texts.
func sqlTokenSize(sql string, backslashes bool) int {
	through := func(start int, closing string) int {
		i := strings.Index(sql[start:], closing)
		if i < 0 {
			return -1
		}
		return start + i + len(closing)
	}
	switch c := sql[0]; {
	case c == '\'' || c == '"' || c == '`':
		for i := 1; i < len(sql); i++ {
			if sql[i] == c {
				return i + 1
			}
			if sql[i] == '\\' && backslashes {
				i++
			}
		}
		return -1
	case c == '[':
		return through(1, "]")
	case strings.HasPrefix(sql, "/*"):
		return through(2, "*/")
	case strings.HasPrefix(sql, "--"):
		line, _, _ := strings.Cut(sql, "\n")
		return len(line)
	case c == '$' && dollarQuote().MatchString(sql):
		tag := dollarQuote().FindString(sql)
		return through(len(tag), tag)
	}
	rest := strings.TrimLeftFunc(sql, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '$' })
	return max(len(sql)-len(rest), 1)
}
