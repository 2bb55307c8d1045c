package sqlout

import (
	"strconv"
	"strings"

	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/timeline"
)

// sqlite is the dialect of SQLite 3.39 and later.
type sqlite struct{}

func (sqlite) traits() traits {
	return traits{
		Syntax: sql.Syntax{
			Quote: `"`, Literal: sqliteLiteral, Hints: true, CrossJoinFixesOrder: true,
			DropTemporary: "DROP TABLE IF EXISTS temp.", IndexTemporary: "CREATE INDEX temp.",
			// Recent versions refuse 1,000 tables in a statement. The rest is room for those inside a user's views.
			MaxTables: 700, MaxDepth: 60,
		},
		looseTypes: true, embedded: true, noInstant: sql.Null{},
	}
}

func sqliteLiteral(text string) string { return sql.SplicedLiteral(text, "char") }

// asText needs no collation: what tql has selected is BINARY already.
func (sqlite) asText(value sql.Expr) sql.Expr { return sql.Format("CAST($1 AS TEXT)", value) }

func (d sqlite) lexical(column sql.Expr, _ catalog.Type) sql.Expr {
	return d.exact(d.asText(column), catalog.Text)
}

func (sqlite) exact(column sql.Expr, typ catalog.Type) sql.Expr {
	if typ == catalog.Integer {
		return column
	}
	return sql.Format("$1 COLLATE BINARY", column)
}

func (d sqlite) hasText(column sql.Expr, info catalog.Column, text string) sql.Expr {
	byText := sql.Binary(d.lexical(column, info.Type), sql.Equal, sql.Text(text))
	n, isInteger := asInteger(text)
	_, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	isWord := err != nil && !strings.ContainsAny(text, "eE") || !strings.ContainsAny(text, "0123456789") && !strings.HasSuffix(text, "Inf")
	switch plain := info.Comparable(); {
	case plain && (info.Type == catalog.Text || isWord):
		return sql.Binary(d.exact(column, catalog.Text), sql.Equal, sql.Text(text))
	case plain && isInteger && info.Type == catalog.Integer:
		return sql.Binary(column, sql.Equal, sql.Int(n))
	case isInteger:
		// The value may be stored either way. The list finds it by index, and the text rules out 7.0.
		return sql.Chain(sql.OpAnd, sql.Format("$1 IN ($2, $3)", column, sql.Int(n), sql.Text(text)), byText)
	case isWord:
		return sql.Format("$1 IN ($2, CAST($2 AS BLOB))", d.exact(column, catalog.Text), sql.Text(text))
	}
	return byText
}

// escape goes a character at a time, since a replace for each would nest deeper than SQLite parses.
func (sqlite) escape(text sql.Expr) sql.Expr {
	const unsafe = "'*[^A-Za-z0-9._~-]*'"
	return sql.Case{
		Whens: []sql.When{{If: sql.Format("$1 NOT GLOB "+unsafe, text), Then: text}},
		Else: sql.Format("(WITH RECURSIVE tql_escape(done, rest) AS (SELECT '', $1 UNION ALL SELECT done || "+
			"iif(unicode(rest) < 128 AND substr(rest, 1, 1) GLOB "+unsafe+", printf('%%%02X', unicode(rest)), substr(rest, 1, 1)), "+
			"substr(rest, 2) FROM tql_escape WHERE rest <> '') SELECT done FROM tql_escape WHERE rest = '')", text),
	}
}

func (sqlite) greatest(values []sql.Expr) sql.Expr { return extreme("max", values) }
func (sqlite) least(values []sql.Expr) sql.Expr    { return extreme("min", values) }

// fail raises an error that shows a value. SQLite has no RAISE outside triggers, but it quotes a bad JSON path.
func (sqlite) fail(complaint string, value sql.Expr) sql.Expr {
	return sql.Format("json_extract('{}', $1 || substr(quote($2), 1, 80))", sql.Text(complaint), value)
}

func (d sqlite) readTime(t timeColumn) sql.Expr {
	if t.encoding == mapping.Ordinal {
		if t.null == nil {
			return t.value
		}
		return sql.Apply("COALESCE", t.value, t.null)
	}
	var whens []sql.When
	switch {
	case t.unit == timeline.Integer:
		whens = []sql.When{wholeNumber(t.value, -int64(timeline.MaxInstant), int64(timeline.MaxInstant))}
	case t.encoding == mapping.Julian:
		whens = []sql.When{{If: number(t.value, sql.Format("1721059.5"), sql.Format("5373484.4999999")), Then: calendar(sql.Format("$1 + 0.0", t.value), t.unit)}}
	case encodingMillis[t.encoding] != 0:
		whens = unixTime(t)
	default:
		whens = isoTime(t)
	}
	if t.null != nil {
		whens = append(whens, sql.When{If: sql.Format("$1 IS NULL", t.value), Then: t.null})
	}
	return sql.Case{Whens: whens, Else: d.fail(t.complaint, t.value)}
}

// wholeNumber accepts 5, 5.0 and '5': the comparison with a CAST reads text as a number only if all of it is one.
func wholeNumber(value sql.Expr, least, most int64) sql.When {
	n := sql.Format("CAST($1 AS INTEGER)", value)
	return sql.When{If: sql.Format("$1 = $2 AND $2 BETWEEN $3 AND $4", value, n, sql.Int(least), sql.Int(most)), Then: n}
}

func number(value, least, most sql.Expr) sql.Expr {
	return sql.Format("$1 = CAST($1 AS NUMERIC) AND $1 + 0 BETWEEN $2 AND $3", value, least, most)
}

func unixTime(t timeColumn) []sql.When {
	tick, unit := encodingMillis[t.encoding], unitMillis[t.unit]
	first, last := firstSecond*1000/tick, endSecond*1000/tick-1
	moment := sql.Format("$1 / $2.0, 'unixepoch'", t.value, sql.Int(1000/tick))
	general := sql.When{If: number(t.value, sql.Int(first), sql.Int(last)), Then: calendar(moment, t.unit)}
	whole := wholeNumber(t.value, first, last)
	switch {
	case unit == 0:
		return []sql.When{general}
	case unit > tick:
		// Division rounds towards zero, so the count starts from the year 0 to round down before 1970 too.
		whole.Then = sql.Add(sql.Format("($1) / $2", sql.Add(whole.Then, -first), sql.Int(unit/tick)), firstSecond*1000/unit)
	case unit < tick:
		whole.Then = sql.Format("$1 * $2", whole.Then, sql.Int(tick/unit))
	}
	return []sql.When{whole, general}
}

// isoTime accepts only dates that exist. SQLite's own functions would also take 2004-02-30, 'now' and numbers.
func isoTime(t timeColumn) []sql.When {
	date := sql.When{If: isDate(t.value), Then: calendar(t.value, t.unit)}
	if t.unit == timeline.Day {
		date.Then = sql.Format("unixepoch($1) / 86400", t.value)
	}
	date.Then = sql.Add(date.Then, t.restOfDay())
	hasTime := sql.Format("$1 AND julianday($2) IS NOT NULL", startsWithDate(t.value), t.value)
	// SQLite rounds to the nearest millisecond, and instants round down.
	long := sql.Format("$1 GLOB '*.[0-9][0-9][0-9][0-9]*'", t.value)
	cut := sql.Format("substr($1, 1, instr($1, '.') + 3) || ltrim(substr($1, instr($1, '.') + 1), '0123456789')", t.value)
	moment := sql.Case{Whens: []sql.When{{If: long, Then: cut}}, Else: t.value}
	whens := []sql.When{date, {If: hasTime, Then: calendar(moment, t.unit)}, shortZone(t)}
	// within reads a month or a year as one of its days.
	within := func(isOne, first, last sql.Expr) sql.When {
		if t.last {
			return sql.When{If: isOne, Then: sql.Add(calendar(last, t.unit), t.restOfDay())}
		}
		return sql.When{If: isOne, Then: calendar(first, t.unit)}
	}
	switch firstDay := sql.Format("$1 || '-01'", t.value); {
	case t.unit <= timeline.Month:
		whens = append(whens, sql.When{If: isDate(firstDay), Then: calendar(firstDay, t.unit)})
	case t.encoding == mapping.Cells:
		// No month follows the last one of the calendar.
		whens = append(whens, within(isDate(firstDay), firstDay, sql.Format("COALESCE(date($1, '+1 month', '-1 day'), '9999-12-31')", firstDay)))
	}
	switch newYear := sql.Format("$1 || '-01-01'", t.value); {
	case t.unit == timeline.Year:
		whens = append(whens, wholeNumber(t.value, -9999, 9999))
	case t.encoding == mapping.Cells:
		whens = append(whens, within(isDate(newYear), newYear, sql.Format("$1 || '-12-31'", t.value)))
	}
	return whens
}

func isDate(text sql.Expr) sql.Expr { return sql.Format("$1 = date($1, '+0 days')", text) }

// startsWithDate tries the longer date of a year before 0 only where the usual one fails.
func startsWithDate(text sql.Expr) sql.Expr {
	return sql.Format("($1 OR $2)", isDate(sql.Format("substr($1, 1, 10)", text)), isDate(sql.Format("substr($1, 1, 11)", text)))
}

// shortZone reads a date-time that ends in +02 or +0200. SQLite knows only +02:00.
func shortZone(t timeColumn) sql.When {
	local := sql.Format("rtrim(rtrim($1, '0123456789'), '+- ')", t.value)
	zone := sql.Format("iif($1 GLOB '*[+-]??', substr($1, -3) || ':00', substr($1, -5, 3) || ':' || substr($1, -2))", t.value)
	return sql.When{
		If:   sql.Format("$1 AND $2 GLOB '*:*[+-][0-9][0-9]*' AND julianday($3 || $4) IS NOT NULL", startsWithDate(t.value), t.value, local, zone),
		Then: calendar(sql.Format("substr($1, 1, 23 + ($2 GLOB '-*')) || $3", local, t.value, zone), t.unit),
	}
}

// calendar returns the instant in which a moment lies. The moment is the arguments of a date function.
func calendar(moment sql.Expr, unit timeline.Unit) sql.Expr {
	return sql.Format(map[timeline.Unit]string{
		timeline.Year:        "CAST(strftime('%Y', $1) AS INTEGER)",
		timeline.Month:       "strftime('%Y', $1) * 12 + strftime('%m', $1) - 1",
		timeline.Day:         "unixepoch(date($1)) / 86400",
		timeline.Second:      "unixepoch($1)",
		timeline.Millisecond: "unixepoch($1) * 1000 + substr(strftime('%f', $1), 4)",
	}[unit], moment)
}

func (sqlite) mayLieIn(t timeColumn, window timeline.Period) sql.Expr {
	// Ordinal columns are read bare, so the exact test uses their indexes already.
	if window == timeline.Always() || t.encoding == mapping.Ordinal || t.typ == catalog.Text {
		return nil
	}
	window, most, isCount := t.storedWindow(window)
	if !isCount {
		return nil
	}
	// Text sorts above every number, unless the column turns the number into text.
	passes := []sql.Expr{sql.Chain(sql.OpAnd, between(t.value, window)...)}
	if window.To.Finite() {
		passes = append(passes, sql.Binary(t.value, sql.Greater, sql.Int(most)))
	}
	if t.typ != catalog.Integer {
		passes = append(passes, sql.Binary(sql.Text(""), sql.LessOrEqual, t.value))
	}
	return sql.Chain(sql.OpOr, passes...)
}

func (d sqlite) formatTime(instant sql.Expr, unit timeline.Unit) sql.Expr {
	year := func(y sql.Expr) sql.Expr { return sql.Format("printf(iif($1 < 0, '%05d', '%04d'), $1)", y) }
	var text sql.Expr
	switch unit {
	case timeline.Integer:
		return instant
	case timeline.Year:
		return year(instant)
	case timeline.Month:
		month := sql.Format("($1 % 12 + 12) % 12", instant)
		return sql.Format("$1 || printf('-%02d', $2 + 1)", year(sql.Format("($1 - $2) / 12", instant, month)), month)
	case timeline.Day:
		text = sql.Format("date($1 * 86400, 'unixepoch')", instant)
	case timeline.Second:
		text = sql.Format("replace(datetime($1, 'unixepoch'), ' ', 'T') || 'Z'", instant)
	case timeline.Millisecond:
		text = sql.Format("replace(datetime($1 / 1000.0, 'unixepoch'), ' ', 'T') || printf('.%03dZ', ($1 % 1000 + 1000) % 1000)", instant)
	}
	// Beyond its calendar SQLite gives NULL, which would pass for an unbounded end.
	return sql.Apply("COALESCE", text, d.fail("tql: SQLite has no date for the "+unit.String()+" numbered ", instant))
}
