package backend

import (
	"context"
	"database/sql"
	"errors"
	"maps"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"example.org/tql/backend/internal/pgconnect"
	"example.org/tql/sqlout"
	"example.org/tql/sqlout/catalog"
)

type postgres struct {
	connection
	// collated says that some column has a collation of its own. A query does not tell which of its columns do.
	collated bool
}

func connectPostgres(url string) (driver, error) {
	config, shown, err := pgconnect.Parse(url, CodeBadDatabase)
	if err != nil {
		return nil, err
	}
	// tql's own SQL needs no zone or date style, but a mapping's may. Compiling a long statement to
	// machine code takes far longer than running it.
	maps.Copy(config.RuntimeParams, map[string]string{
		"default_transaction_read_only": "on", "TimeZone": "UTC", "DateStyle": "ISO, YMD", "client_encoding": "UTF8", "jit": "off",
	})
	config.DefaultQueryExecMode = pgx.QueryExecModeExec
	return &postgres{connection: connection{pgconnect.Open(config), shown}}, nil
}

func (*postgres) options() sqlout.Options { return sqlout.Options{Dialect: sqlout.Postgres} }

func (*postgres) transaction() *sql.TxOptions {
	return &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}
}

func (*postgres) diagnose(err error) (fault, string) {
	var cause *pgconn.PgError
	if !errors.As(err, &cause) {
		if reason, ok := pgconnect.Unreachable(err); ok {
			return failed, "cannot reach the server: " + reason
		}
		return failed, "the connection was lost, and any answers so far are incomplete: " + err.Error()
	}
	switch class := cause.Code[:2]; {
	case cause.Code == "42P01" && strings.Count(cause.Message, `"`) == 2:
		return missingTable, strings.Split(cause.Message, `"`)[1]
	case cause.Code == "42501":
		return failed, cause.Message + "; the user needs the SELECT privilege on what the mapping reads"
	case class == "28":
		return failed, cause.Message + "; give the password in the URL, or in " + pgconnect.PasswordVariable
	case class == "57" || class == "08":
		return failed, "the server ended the query, and any answers so far are incomplete: " + cause.Message
	case class == "42":
		return rejected, cause.Message
	case class == "22":
		return badValue, cause.Message
	}
	return failed, cause.Message
}

// An index says nothing of the tables that inherit from its own, though it does of partitions. A column that is
// not in a B-tree in its own order is given no name, like an expression, since tql's conditions cannot use it.
const postgresParts = `
WITH t AS (
  SELECT c.oid, c.relkind, c.relhassubclass, c.relname, CASE WHEN pg_table_is_visible(c.oid) THEN '' ELSE n.nspname END AS nspname,
    c.relkind = 'f' OR c.relkind = 'p' AND EXISTS (SELECT FROM pg_partition_tree(c.oid) JOIN pg_foreign_table ON ftrelid = relid) AS remote
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND NOT c.relispartition AND n.nspname <> 'information_schema' AND n.nspname NOT LIKE 'pg\_%')
SELECT t.nspname AS "schema", t.relname AS "table", t.relkind IN ('v', 'm') AS "view", t.remote, p.*
FROM t, LATERAL (
  SELECT 'column' AS kind, CASE WHEN a.attcollation IN (0, 100) THEN '' ELSE 'collated' END AS "group", a.attname::text AS "column",
    upper(COALESCE(b.typname, y.typname)) AS detail, '' AS target, a.attnotnull AND t.relkind <> 'f' AS flag, 0 AS a, a.attnum::bigint AS b, '' AS "targetSchema"
  FROM pg_attribute a JOIN pg_type y ON y.oid = a.atttypid LEFT JOIN pg_type b ON b.oid = y.typbasetype
  WHERE a.attrelid = t.oid AND a.attnum > 0 AND NOT a.attisdropped
  UNION ALL
  SELECT 'index', i.indexrelid::text, COALESCE(a.attname, ''), '', '', i.indisunique, 2 - i.indisprimary::int, k.n, ''
  FROM pg_index i CROSS JOIN unnest(i.indkey) WITH ORDINALITY k(attnum, n) LEFT JOIN pg_attribute a ON a.attrelid = t.oid AND a.attnum = k.attnum
    AND (t.relkind = 'p' OR NOT t.relhassubclass) AND a.attcollation = i.indcollation[k.n - 1]
    AND EXISTS (SELECT FROM pg_opclass o JOIN pg_am m ON m.oid = o.opcmethod WHERE o.oid = i.indclass[k.n - 1] AND o.opcdefault AND m.amname = 'btree')
  WHERE i.indrelid = t.oid AND i.indisvalid AND i.indpred IS NULL AND k.n <= i.indnkeyatts
  UNION ALL
  SELECT 'reference', f.oid::text, a.attname, u.relname, r.attname, false, 3, k.n, u.nspname
  FROM pg_constraint f CROSS JOIN unnest(f.conkey, f.confkey) WITH ORDINALITY k(attnum, target, n) JOIN t u ON u.oid = f.confrelid
    JOIN pg_attribute a ON a.attrelid = t.oid AND a.attnum = k.attnum JOIN pg_attribute r ON r.attrelid = u.oid AND r.attnum = k.target
  WHERE f.conrelid = t.oid AND f.contype = 'f') p
ORDER BY t.nspname, t.relname, p.a, CASE WHEN p.a > 0 THEN p."group" END, p.b`

func (p *postgres) tables(ctx context.Context) ([]catalog.Table, error) {
	var parts []tablePart
	if err := p.db.Unsafe().SelectContext(ctx, &parts, postgresParts); err != nil {
		return nil, err
	}
	return assemble(parts, func(part tablePart) catalog.Column {
		c := postgresColumn(part.Column, part.Detail)
		c.Loose = c.Loose || part.Group != ""
		p.collated = p.collated || part.Group != ""
		return c
	}), nil
}

func (p *postgres) column(t *sql.ColumnType, query string) catalog.Column {
	c := postgresColumn(t.Name(), t.DatabaseTypeName())
	c.Loose = c.Loose || c.Type == catalog.Text && (p.collated || strings.Contains(strings.ToUpper(query), "COLLATE"))
	return c
}

var (
	postgresTypes = map[string]catalog.Type{
		"INT2": catalog.Integer, "INT4": catalog.Integer, "INT8": catalog.Integer, "NUMERIC": catalog.Decimal,
		"FLOAT4": catalog.Float, "FLOAT8": catalog.Float, "TEXT": catalog.Text, "VARCHAR": catalog.Text, "BPCHAR": catalog.Text,
		"UUID": catalog.UUID, "BOOL": catalog.Boolean, "BYTEA": catalog.Binary,
		"DATE": catalog.Date, "TIME": catalog.Time, "TIMESTAMP": catalog.Timestamp, "TIMESTAMPTZ": catalog.TimestampTZ,
	}
	postgresRanges = map[string]catalog.Type{
		"INT4RANGE": catalog.Integer, "INT8RANGE": catalog.Integer, "NUMRANGE": catalog.Decimal,
		"DATERANGE": catalog.Date, "TSRANGE": catalog.Timestamp, "TSTZRANGE": catalog.TimestampTZ,
	}
)

func postgresColumn(name, typeName string) catalog.Column {
	if typ, isRange := postgresRanges[typeName]; isRange {
		return catalog.Column{Name: name, Type: typ, Range: true}
	}
	if typ, known := postgresTypes[typeName]; known {
		// CHAR ignores trailing spaces.
		return catalog.Column{Name: name, Type: typ, Loose: typeName == "BPCHAR"}
	}
	return catalog.Column{Name: name, Type: catalog.Other}
}
