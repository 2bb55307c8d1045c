package sqlout

import (
	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/timeline"
)

// duckdb is the dialect of DuckDB. It reads every time as a TIMESTAMP in UTC, since the functions of
// a TIMESTAMPTZ follow the session's zone and calendar.
type duckdb struct{}

func (duckdb) traits() traits {
	return traits{
		Syntax: sql.Syntax{
			Quote: `"`, Literal: duckdbLiteral, Hints: true, NameValues: true,
			DropTemporary: "DROP TABLE IF EXISTS temp.", IndexTemporary: "CREATE INDEX ",
		},
		groupsInRecursion: true, noInstant: bigint(sql.Null{}),
	}
}

func duckdbLiteral(text string) string { return sql.SplicedLiteral(text, "chr") }

func varchar(value sql.Expr) sql.Expr { return sql.Format("CAST($1 AS VARCHAR)", value) }

func tryCast(value sql.Expr, typ string) sql.Expr {
	return sql.Format("TRY_CAST($1 AS "+typ+")", value)
}

func (duckdb) asText(value sql.Expr) sql.Expr { return sql.Format(`$1 COLLATE "C"`, varchar(value)) }

// inUTC returns a TIMESTAMPTZ as a TIMESTAMP, or NULL for an infinite one.
func (duckdb) inUTC(zoned sql.Expr) sql.Expr {
	return sql.Format("make_timestamp(epoch_us($1))", zoned)
}

func (d duckdb) lexical(column sql.Expr, typ catalog.Type) sql.Expr {
	switch typ {
	case catalog.Timestamp:
		return d.asText(sql.Format("replace($1, ' ', 'T')", varchar(column)))
	case catalog.TimestampTZ:
		return d.asText(sql.Format("COALESCE(replace($1, ' ', 'T') || 'Z', $2)", varchar(d.inUTC(column)), varchar(column)))
	case catalog.Binary:
		return d.asText(sql.Apply("hex", column))
	default:
		return d.asText(column)
	}
}

// exact overrides the collation of all text, since a query does not tell which columns have one. Only
// text takes a collation, so a column of unknown type is made text first.
func (d duckdb) exact(column sql.Expr, typ catalog.Type) sql.Expr {
	switch typ {
	case catalog.Text:
		return sql.Format(`$1 COLLATE "C"`, column)
	case catalog.Unknown:
		return d.asText(column)
	default:
		return column
	}
}

func (d duckdb) hasText(column sql.Expr, info catalog.Column, text string) sql.Expr {
	switch n, isInteger := asInteger(text); {
	case info.Type == catalog.Integer && isInteger && !info.Loose:
		return sql.Binary(column, sql.Equal, sql.Int(n))
	case info.Type == catalog.Text, info.Type == catalog.UUID && canonicalUUID.MatchString(text):
		return sql.Binary(d.exact(column, info.Type), sql.Equal, sql.Text(text))
	}
	// This also finds the integers that are too wide for 64 bits.
	return sql.Binary(d.lexical(column, info.Type), sql.Equal, sql.Text(text))
}

func (duckdb) matches(text sql.Expr, pattern string) sql.Expr {
	return sql.Apply("regexp_full_match", text, sql.Text(pattern))
}

func (d duckdb) escape(text sql.Expr) sql.Expr {
	return sql.Case{Whens: []sql.When{{If: d.matches(text, "[A-Za-z0-9._~-]*"), Then: text}}, Else: replaceReserved(text)}
}

func (duckdb) greatest(values []sql.Expr) sql.Expr { return extreme("GREATEST", values) }
func (duckdb) least(values []sql.Expr) sql.Expr    { return extreme("LEAST", values) }

func (d duckdb) readTime(t timeColumn) sql.Expr {
	var whens []sql.When
	switch {
	case encodingMillis[t.encoding] != 0 || t.encoding == mapping.Julian:
		whens = []sql.When{d.countedTime(t)}
	case t.unit == timeline.Integer || t.unit == timeline.Year && t.typ == catalog.Integer:
		whens = []sql.When{d.integerTime(t)}
	case t.typ.IsCalendar():
		whens = append([]sql.When{d.nativeTime(t, t.typ)}, d.infiniteTime(t)...)
	case t.typ == catalog.Unknown:
		// DuckDB settles typeof as it plans, so that only one of these is left to run.
		for _, native := range []struct {
			typ  catalog.Type
			name sql.Text
		}{{catalog.Date, "DATE"}, {catalog.Timestamp, "TIMESTAMP"}, {catalog.TimestampTZ, "TIMESTAMP WITH TIME ZONE"}} {
			typed := t
			typed.value = tryCast(t.value, string(native.typ))
			when := d.nativeTime(typed, native.typ)
			when.If = sql.Format("typeof($1) = $2 AND $3", t.value, native.name, when.If)
			whens = append(whens, when)
		}
		whens = append(append(whens, d.textTime(t)...), d.infiniteTime(t)...)
	default:
		whens = append(d.textTime(t), d.infiniteTime(t)...)
	}
	if t.null != nil {
		whens = append(whens, sql.When{If: sql.Format("$1 IS NULL", t.value), Then: t.null})
	}
	quoted := sql.Format("'''' || replace(left($1, 80), '''', '''''') || ''''", varchar(t.value))
	return sql.Case{Whens: whens, Else: sql.Apply("error", sql.Binary(sql.Text(t.complaint), sql.Concat, quoted))}
}

// countedTime reads a Unix time or a Julian day.
func (d duckdb) countedTime(t timeColumn) sql.When {
	// By way of its text, a DOUBLE that was written as 0.3 is not a little less.
	number := tryCast(varchar(t.value), "DECIMAL(28, 9)")
	if t.typ == catalog.Integer {
		number = tryCast(t.value, "HUGEINT")
	}
	tick := encodingMillis[t.encoding]
	if t.encoding == mapping.Julian {
		number, tick = sql.Format("round(($1 - 2440587.5) * 86400000)", tryCast(t.value, "DOUBLE")), 1
	}
	micros := sql.Format("$1 * $2", number, sql.Int(1000*tick))
	if t.typ != catalog.Integer {
		micros = sql.Apply("floor", micros)
	}
	return sql.When{
		If:   sql.Format("$1 >= $2 AND $1 < $3", number, sql.Int(firstSecond*1000/tick), sql.Int(endSecond*1000/tick)),
		Then: d.instant(sql.Apply("make_timestamp", bigint(micros)), t.unit),
	}
}

// integerTime looks at the text of all but an integer, since a cast alone would round 1.5.
func (d duckdb) integerTime(t timeColumn) sql.When {
	n := tryCast(t.value, "BIGINT")
	valid := sql.Format("$1 BETWEEN $2 AND $3", n, -sql.Int(timeline.MaxInstant), sql.Int(timeline.MaxInstant))
	switch whole := d.matches(varchar(t.value), " *[-+]?[0-9]+([.]0*)? *"); t.typ {
	case catalog.Integer:
	case catalog.Unknown:
		valid = sql.Format("(typeof($1) IN ('INTEGER', 'BIGINT') OR $2) AND $3", t.value, whole, valid)
	default:
		valid = sql.Chain(sql.OpAnd, whole, valid)
	}
	return sql.When{If: valid, Then: n}
}

// nativeTime reads a finite date or timestamp. One with no zone is taken to be in UTC.
func (d duckdb) nativeTime(t timeColumn, typ catalog.Type) sql.When {
	moment, rest := t.value, int64(0)
	switch {
	case typ == catalog.Date:
		rest = t.restOfDay()
	case typ == catalog.TimestampTZ:
		moment = d.inUTC(t.value)
	case t.typ != catalog.Unknown:
		// A cast rounds nanoseconds, which may carry them into the next day. Reading their text cuts them off.
		moment = sql.Format("CASE WHEN typeof($1) = 'TIMESTAMP_NS' THEN CAST($2 AS TIMESTAMP) ELSE CAST($1 AS TIMESTAMP) END", t.value, varchar(t.value))
	}
	return sql.When{If: sql.Apply("isfinite", t.value), Then: sql.Add(d.instant(moment, t.unit), rest)}
}

// infiniteTime reads -infinity in a start, or infinity in an end, as no bound.
func (d duckdb) infiniteTime(t timeColumn) []sql.When {
	if t.null == nil || t.typ == catalog.Text {
		return nil
	}
	word := map[sql.Expr]sql.Text{-infinity: "-infinity", infinity: "infinity"}[t.null]
	isWord := sql.Binary(d.asText(t.value), sql.Equal, word)
	if !t.typ.IsCalendar() {
		isWord = sql.Format("$1 AND $2", d.matches(sql.Apply("typeof", t.value), "DATE|TIMESTAMP.*"), isWord)
	}
	return []sql.When{{If: isWord, Then: t.null}}
}

// textTime accepts ISO 8601 only. A cast alone would take 'epoch', drop an offset, or assume the session's zone.
func (d duckdb) textTime(t timeColumn) []sql.When {
	const date, clock = `[0-9]{4}-[0-9]{2}-[0-9]{2}`, `[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}([.][0-9]+)?)?`
	text := varchar(t.value)
	when := func(pattern string, moment sql.Expr, rest int64) sql.When {
		return sql.When{If: sql.Chain(sql.OpAnd, d.matches(text, pattern), sql.NotNull(moment)), Then: sql.Add(d.instant(moment, t.unit), rest)}
	}
	// DuckDB takes no space before an offset.
	zoned := tryCast(sql.Format("replace(replace(replace($1, ' +', '+'), ' -', '-'), ' Z', 'Z')", text), "TIMESTAMPTZ")
	whens := []sql.When{
		when(date, tryCast(text, "DATE"), t.restOfDay()),
		when(date+clock, tryCast(text, "TIMESTAMP"), 0),
		when(date+clock+" ?(Z|[-+][0-9]{2}(:?[0-9]{2})?)", d.inUTC(zoned), 0),
	}
	if t.unit <= timeline.Month {
		whens = append(whens, when("[0-9]{4}-[0-9]{2}", tryCast(sql.Format("$1 || '-01'", text), "DATE"), 0))
	}
	if t.unit == timeline.Year {
		whens = append(whens, sql.When{If: d.matches(text, "-?[0-9]{1,4}"), Then: bigint(text)})
	}
	return whens
}

// instant returns the instant in which a DATE or a TIMESTAMP lies.
func (duckdb) instant(moment sql.Expr, unit timeline.Unit) sql.Expr {
	return sql.Format(map[timeline.Unit]string{
		timeline.Year:        "year($1)",
		timeline.Month:       "year($1) * 12 + month($1) - 1",
		timeline.Day:         "CAST($1 AS DATE) - DATE '1970-01-01'",
		timeline.Second:      "epoch_us(date_trunc('second', $1)) // 1000000",
		timeline.Millisecond: "epoch_us(date_trunc('millisecond', $1)) // 1000",
	}[unit], moment)
}

// mayLieIn needs to know the type: DuckDB refuses to compare text with a number.
func (duckdb) mayLieIn(t timeColumn, window timeline.Period) sql.Expr {
	_, _, isCount := t.storedWindow(window)
	switch {
	case t.typ == catalog.Integer && isCount:
	case t.typ.IsCalendar() && !isCount:
		if t.typ == catalog.Timestamp {
			// The window may lie beyond the years that TIMESTAMP_NS has.
			t.value = sql.Format("CAST($1 AS TIMESTAMP)", t.value)
		}
	default:
		return nil
	}
	return postgres{}.mayLieIn(t, window)
}

func (duckdb) formatTime(instant sql.Expr, unit timeline.Unit) sql.Expr {
	year := func(y sql.Expr) sql.Expr {
		return sql.Format("printf(CASE WHEN $1 < 0 THEN '%05d' ELSE '%04d' END, $1)", y)
	}
	switch unit {
	case timeline.Integer:
		return instant
	case timeline.Year:
		return year(instant)
	case timeline.Month:
		// Division rounds towards zero, so the month is taken off first.
		month := sql.Format("($1 % 12 + 12) % 12", instant)
		return sql.Format("$1 || printf('-%02d', $2 + 1)", year(sql.Format("($1 - $2) // 12", instant, month)), month)
	default:
	}
	moment := sql.Format("make_timestamp($1 * $2)", bigint(instant), sql.Int(1000*unitMillis[unit]))
	clock := map[timeline.Unit]sql.Text{timeline.Second: "T%H:%M:%SZ", timeline.Millisecond: "T%H:%M:%S.%gZ"}[unit]
	return sql.Format("$1 || strftime($2, $3)", year(sql.Apply("year", moment)), moment, "-%m-%d"+clock)
}
