package sqlout

import (
	"regexp"
	"strings"

	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/timeline"
)

// postgres is the dialect of PostgreSQL 14 and later. Nothing in it depends on the session's time zone or date style.
type postgres struct{}

func (postgres) traits() traits {
	return traits{
		Syntax:            sql.Syntax{Quote: `"`, Literal: postgresLiteral, Hints: true, DropTemporary: "DROP TABLE IF EXISTS pg_temp.", IndexTemporary: "CREATE INDEX "},
		groupsInRecursion: true, ranges: true, arrays: true, noInstant: sql.Format("CAST(NULL AS bigint)"),
	}
}

// postgresLiteral spells a backslash in the one way that no setting changes. No text there can
// hold a NUL, so that stays for Compile to refuse.
func postgresLiteral(text string) string {
	if !strings.ContainsAny(text, "\\\n\r\t") {
		return sql.StandardLiteral(text)
	}
	return "E" + sql.StandardLiteral(strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`, "\t", `\t`).Replace(text))
}

func (postgres) asText(value sql.Expr) sql.Expr {
	return sql.Format(`CAST($1 AS text) COLLATE "C"`, value)
}

func (d postgres) lexical(column sql.Expr, typ catalog.Type) sql.Expr {
	// JSON has dates in ISO 8601 under every date style.
	switch typ {
	case catalog.Date, catalog.Timestamp:
		return d.asText(sql.Format("to_json($1) #>> '{}'", column))
	case catalog.TimestampTZ:
		return d.asText(sql.Format("(to_json($1 AT TIME ZONE 'UTC') #>> '{}') || 'Z'", column))
	case catalog.Binary:
		return d.asText(sql.Format("upper(encode($1, 'hex'))", column))
	default:
		return d.asText(column)
	}
}

// natural returns a double in canonical form, and text with any padding. For the rest it returns nil.
func (d postgres) natural(column sql.Expr, info catalog.Column) sql.Expr {
	switch {
	case info.Type == catalog.Float:
		// By way of text, a real keeps its shortest digits.
		scientific := sql.Format("ltrim(to_char(CAST(CAST($1 AS text) AS numeric), '9.9999999999999999EEEE'))", column)
		return d.asText(sql.Format("CASE CAST($1 AS text) WHEN 'Infinity' THEN 'INF' WHEN '-Infinity' THEN '-INF' WHEN 'NaN' THEN 'NaN' WHEN '-0' THEN '-0.0E0' ELSE $2 END",
			column, sql.Apply("regexp_replace", scientific, sql.Text(`[.]([0-9]*[1-9]|0)0*e[+]?(-?)0*([0-9]+)`), sql.Text(`.\1E\2\3`))))
	case info.Type == catalog.Text && info.Loose:
		return d.asText(sql.Format("concat($1)", column))
	}
	return nil
}

// exact has nothing to do: equality under a deterministic collation is that of bytes, and the others are Loose.
func (postgres) exact(column sql.Expr, _ catalog.Type) sql.Expr { return column }

var canonicalUUID = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

func (d postgres) hasText(column sql.Expr, info catalog.Column, text string) sql.Expr {
	bare, byText := sql.Binary(column, sql.Equal, sql.Text(text)), sql.Binary(d.lexical(column, info.Type), sql.Equal, sql.Text(text))
	n, isInteger := asInteger(text)
	switch {
	case strings.Contains(text, "\x00"), info.Type == catalog.Integer && !isInteger && !info.Range:
		return sql.Format("FALSE")
	case info.Range:
		return byText
	case info.Type == catalog.Integer:
		return sql.Binary(column, sql.Equal, sql.Int(n))
	case info.Type == catalog.Text && !info.Loose, info.Type == catalog.UUID && canonicalUUID.MatchString(text):
		return bare
	case info.Type == catalog.Unknown && (isInteger && n == int64(int32(n)) || canonicalUUID.MatchString(text)):
		// A literal takes the column's type, whatever that is, so an index can serve.
		return sql.Chain(sql.OpAnd, bare, byText)
	case info.Type == catalog.Unknown || info.Type == catalog.Text:
		// On a column of text this cast is none, and keeps the collation of its index.
		return sql.Chain(sql.OpAnd, sql.Format("CAST($1 AS text) = $2", column, sql.Text(text)), byText)
	}
	return byText
}

func (postgres) escape(text sql.Expr) sql.Expr {
	return sql.Case{Whens: []sql.When{{If: sql.Format("$1 !~ '[^A-Za-z0-9._~-]'", text), Then: text}}, Else: replaceReserved(text)}
}

func (postgres) greatest(values []sql.Expr) sql.Expr { return extreme("GREATEST", values) }
func (postgres) least(values []sql.Expr) sql.Expr    { return extreme("LEAST", values) }

func bigint(value sql.Expr) sql.Expr { return sql.Format("CAST($1 AS bigint)", value) }

func (d postgres) readTime(t timeColumn) sql.Expr {
	var whens []sql.When
	switch isText := t.encoding == mapping.Text || t.typ == catalog.Text; {
	case encodingMillis[t.encoding] != 0 || t.encoding == mapping.Julian:
		seconds := sql.Format("CAST($1 AS numeric)", t.value)
		switch t.encoding {
		case mapping.UnixMilli:
			seconds = sql.Format("$1 * 0.001", seconds)
		case mapping.Julian:
			seconds = sql.Format("round(CAST((CAST($1 AS double precision) - 2440587.5) * 86400 AS numeric), 3)", t.value)
		default:
		}
		whens = []sql.When{{If: sql.Format("$1 >= $2 AND $1 < $3", seconds, sql.Int(firstSecond), sql.Int(endSecond)), Then: d.instant(seconds, t.unit)}}
	case isText:
		whens = d.textTime(t)
	case t.unit == timeline.Integer || t.unit == timeline.Year && t.typ == catalog.Integer:
		valid := sql.Format("$1 BETWEEN $2 AND $3", t.value, -sql.Int(timeline.MaxInstant), sql.Int(timeline.MaxInstant))
		if t.typ != catalog.Integer {
			valid = sql.Format("$1 AND $2 = $3", valid, t.value, bigint(t.value))
		}
		whens = []sql.When{{If: valid, Then: bigint(t.value)}}
	default:
		whens = d.nativeTime(t)
	}
	if t.null != nil {
		whens = append(whens, sql.When{If: sql.Format("$1 IS NULL", t.value), Then: t.null})
	}
	return sql.Case{Whens: whens, Else: unreadable(t)}
}

// unreadable raises an error with a text of tql's own. Plain SQL's way to that is a cast that cannot succeed.
func unreadable(t timeColumn) sql.Expr {
	// postgres_fdw ships no cast through text and no function of text, and so no MIN or MAX of a time that
	// has one. A type that can fail only at its two extremes does without them.
	extremes := func(middle sql.Expr, below, above string) sql.Expr {
		when := func(condition, value string) sql.When {
			return sql.When{If: sql.Format(condition, t.value, middle), Then: sql.Format("CAST($1 AS cstring)", sql.Text(t.complaint+value))}
		}
		return sql.Apply("int8in", sql.Case{Whens: []sql.When{when("$1 < $2", below), when("$1 >= $2", above)}})
	}
	switch {
	case t.encoding == mapping.Native && t.typ == catalog.Integer:
		return extremes(sql.Int(0), "'less than -4e18'", "'more than 4e18'")
	case t.encoding == mapping.Native && t.typ.IsCalendar():
		return extremes(sql.Text("infinity"), "'-infinity'", "'infinity'")
	}
	return bigint(sql.Format("$1 || quote_literal(left(CAST($2 AS text), 80))", sql.Text(t.complaint), t.value))
}

// nativeTime reads a date or a timestamp. EXTRACT takes one with no zone to be in UTC.
func (d postgres) nativeTime(t timeColumn) []sql.When {
	instant := d.instant(sql.Format("EXTRACT(EPOCH FROM $1)", t.value), t.unit)
	switch rest := t.restOfDay(); {
	case t.typ == catalog.Date && t.unit == timeline.Day:
		instant = bigint(sql.Format("$1 - DATE '1970-01-01'", t.value))
	case t.typ != catalog.Date && t.typ.IsCalendar() && t.unit == timeline.Second:
		// A double holds whole seconds exactly, and is much quicker than the numeric of EXTRACT.
		instant = bigint(sql.Format("date_part('epoch', date_trunc('second', $1))", t.value))
	case t.typ == catalog.Date:
		instant = sql.Add(instant, rest)
	case t.typ == catalog.Unknown && rest > 0:
		instant = sql.Format("$1 + CASE WHEN pg_typeof($2) = CAST('date' AS regtype) THEN $3 ELSE 0 END", instant, t.value, sql.Int(rest))
	}
	whens := []sql.When{{If: sql.Apply("isfinite", t.value), Then: instant}}
	if t.null != nil {
		word := map[sql.Expr]sql.Text{-infinity: "-infinity", infinity: "infinity"}[t.null]
		whens = append(whens, sql.When{If: sql.Binary(t.value, sql.Equal, word), Then: t.null})
	}
	return whens
}

// textTime accepts ISO 8601 only. A cast alone would take 'now', and read 01/02/2004 by the date style.
func (d postgres) textTime(t timeColumn) []sql.When {
	const date, clock = `[0-9]{4}-[0-9]{2}-[0-9]{2}`, `[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}([.][0-9]+)?)?`
	text := d.asText(t.value)
	when := func(pattern string, instant sql.Expr) sql.When {
		return sql.When{If: sql.Format("$1 ~ $2", text, sql.Text("^"+pattern+"$")), Then: instant}
	}
	as := func(text sql.Expr, typ string) sql.Expr {
		return d.instant(sql.Format("EXTRACT(EPOCH FROM CAST($1 AS "+typ+"))", text), t.unit)
	}
	if t.unit == timeline.Integer {
		return []sql.When{when(" *[-+]?([0-9]{1,18}|[0-3][0-9]{18}) *", bigint(text))}
	}
	whens := []sql.When{
		when(date, sql.Add(as(text, "timestamp"), t.restOfDay())),
		when(date+clock, as(text, "timestamp")),
		when(date+clock+" ?(Z|[-+][0-9]{2}(:?[0-9]{2})?)", as(text, "timestamptz")),
	}
	if t.unit <= timeline.Month {
		whens = append(whens, when("[0-9]{4}-[0-9]{2}", as(sql.Format("$1 || '-01'", text), "timestamp")))
	}
	if t.unit == timeline.Year {
		whens = append(whens, when("-?[0-9]{1,4}", bigint(text)))
	}
	return whens
}

// yearOne is the Unix time at which the year 1 starts. PostgreSQL has no year 0: it calls that −1.
const yearOne sql.Int = -62_135_596_800

func utc(seconds sql.Expr) sql.Expr {
	return sql.Format("to_timestamp($1) AT TIME ZONE 'UTC'", seconds)
}

func (postgres) year(seconds sql.Expr) sql.Expr {
	return sql.Format("(EXTRACT(YEAR FROM $1) + CASE WHEN $2 < $3 THEN 1 ELSE 0 END)", utc(seconds), seconds, yearOne)
}

// instant returns the instant in which a Unix time lies.
func (d postgres) instant(seconds sql.Expr, unit timeline.Unit) sql.Expr {
	whole := sql.Apply("floor", seconds)
	switch unit {
	case timeline.Year:
		return bigint(d.year(whole))
	case timeline.Month:
		return bigint(sql.Format("$1 * 12 + EXTRACT(MONTH FROM $2) - 1", d.year(whole), utc(whole)))
	case timeline.Day:
		return bigint(sql.Format("floor($1 / 86400)", seconds))
	case timeline.Millisecond:
		return bigint(sql.Format("floor($1 * 1000)", seconds))
	default:
		return bigint(whole)
	}
}

func (postgres) mayLieIn(t timeColumn, window timeline.Period) sql.Expr {
	if window == timeline.Always() || t.encoding == mapping.Text || t.typ == catalog.Text {
		return nil
	}
	stored, most, isCount := t.storedWindow(window)
	switch {
	case isCount && t.unit == timeline.Integer:
		return sql.Chain(sql.OpAnd, between(t.value, stored)...)
	case isCount:
		// Milliseconds that were declared as seconds lie beyond the calendar, and must not just be missed.
		return sql.Chain(sql.OpOr, sql.Chain(sql.OpAnd, between(t.value, stored)...), sql.Binary(t.value, sql.Greater, sql.Int(most)))
	case t.encoding == mapping.Native && t.typ != catalog.Integer:
		return t.nearDays(window)
	}
	return nil
}

func (d postgres) formatTime(instant sql.Expr, unit timeline.Unit) sql.Expr {
	year := func(y sql.Expr) sql.Expr { return sql.Format("to_char($1, 'FM9999999999999990000')", y) }
	switch unit {
	case timeline.Integer:
		return instant
	case timeline.Year:
		return year(instant)
	case timeline.Month:
		return sql.Format("$1 || to_char(($2 % 12 + 12) % 12 + 1, '\"-\"FM00')", year(sql.Format("floor($1 / 12.0)", instant)), instant)
	default:
	}
	seconds := sql.Format(map[timeline.Unit]string{timeline.Day: "$1 * 86400.0", timeline.Second: "$1", timeline.Millisecond: "$1 * 0.001"}[unit], instant)
	layout := map[timeline.Unit]string{timeline.Day: "", timeline.Second: `"T"HH24:MI:SS"Z"`, timeline.Millisecond: `"T"HH24:MI:SS`}[unit]
	whole := sql.Apply("floor", seconds)
	var text sql.Expr = sql.Case{
		Whens: []sql.When{{If: sql.Binary(yearOne, sql.LessOrEqual, seconds), Then: sql.Apply("to_char", utc(whole), sql.Text("YYYY-MM-DD"+layout))}},
		Else:  sql.Format("$1 || to_char($2, $3)", year(sql.Format("EXTRACT(YEAR FROM $1) + 1", utc(whole))), utc(whole), sql.Text("-MM-DD"+layout)),
	}
	if unit == timeline.Millisecond {
		return sql.Format("$1 || to_char(($2 % 1000 + 1000) % 1000, '\".\"FM000\"Z\"')", text, instant)
	}
	return text
}
