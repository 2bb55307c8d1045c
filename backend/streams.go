package backend

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"example.org/tql/sqlout"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
)

// An indexReader is a driver that can tell a B-tree in the columns' own order from other indexes.
// Seeks through any other would each read the whole table.
type indexReader interface {
	hasSortedIndex(ctx context.Context, table *catalog.Table, stream catalog.Stream) (bool, error)
}

// findStreams notes the keys of a source of events that have long runs in an index.
func (d *Database) findStreams(ctx context.Context, source *mapping.Source) error {
	reader, can := d.driver.(indexReader)
	described := d.Catalog.Source(source)
	at, timed := catalog.Find(described.Columns, source.Time.Instant.Name)
	if !can || !timed || described.Table == nil || described.Table.Remote {
		return nil
	}
	for _, index := range described.Table.Indexes {
		if len(index) < 2 || index[1] != at.Name {
			continue
		}
		stream := catalog.Stream{Key: index[0], Time: at.Name}
		sample, possible := sqlout.StreamSample(source, stream, d.Options())
		if !possible || slices.Contains(described.Streams, stream) {
			continue
		}
		long, err := reader.hasSortedIndex(ctx, described.Table, stream)
		if long && err == nil {
			err = d.driver.pool().GetContext(ctx, &long, sample)
		}
		if err != nil {
			return d.failure(ctx, err)
		}
		if long {
			described.Streams = append(described.Streams, stream)
		}
	}
	return nil
}

func (s *sqlite) hasSortedIndex(ctx context.Context, table *catalog.Table, stream catalog.Stream) (found bool, err error) {
	err = s.db.GetContext(ctx, &found, `SELECT EXISTS (
		SELECT 1 FROM pragma_index_list(?) i, pragma_index_xinfo(i.name) k, pragma_index_xinfo(i.name) t
		WHERE NOT i.partial AND k.seqno = 0 AND k.name = ? AND upper(k.coll) = 'BINARY' AND t.seqno = 1 AND t.name = ? AND upper(t.coll) = 'BINARY')`,
		table.Name[0], stream.Key, stream.Time)
	return found, err
}

func (p *postgres) hasSortedIndex(ctx context.Context, table *catalog.Table, stream catalog.Stream) (found bool, err error) {
	err = p.db.GetContext(ctx, &found, `SELECT EXISTS (
		SELECT FROM pg_index i JOIN pg_opclass o ON o.oid = i.indclass[0] JOIN pg_am m ON m.oid = o.opcmethod
		  JOIN pg_class c ON c.oid = i.indrelid
		  JOIN pg_attribute k ON k.attrelid = c.oid AND k.attnum = i.indkey[0] JOIN pg_attribute t ON t.attrelid = c.oid AND t.attnum = i.indkey[1]
		WHERE c.oid = to_regclass($1) AND (c.relkind = 'p' OR NOT c.relhassubclass) AND k.attname = $2 AND t.attname = $3
		  AND m.amname = 'btree' AND o.opcdefault AND i.indcollation[0] = k.attcollation AND i.indisvalid AND i.indpred IS NULL)`,
		pgx.Identifier(table.Name).Sanitize(), stream.Key, stream.Time)
	return found, err
}
