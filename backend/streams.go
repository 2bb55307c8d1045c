package backend

import (
	"context"
	"slices"

	"example.org/tql/sqlout"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
)

// An indexReader is a driver that can tell a B-tree in the columns' own order from other indexes.
// Seeks through any other would each read the whole table.
type indexReader interface {
	hasSortedIndex(ctx context.Context, table *catalog.Table, stream catalog.Stream) (bool, error)
}

// findStreams notes the keys of a source of events under which an index has them in order.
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
		if !possible || slices.ContainsFunc(described.Streams, func(s catalog.Stream) bool { return s.Key == stream.Key && s.Time == stream.Time }) {
			continue
		}
		valid, err := reader.hasSortedIndex(ctx, described.Table, stream)
		if valid && err == nil {
			err = d.driver.pool().QueryRowContext(ctx, sample).Scan(&valid, &stream.Text, &stream.Long)
		}
		if err != nil {
			return d.failure(ctx, err)
		}
		if valid || stream.Text {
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

// hasSortedIndex has nothing to ask, since tables lists no other kind.
func (*postgres) hasSortedIndex(context.Context, *catalog.Table, catalog.Stream) (bool, error) {
	return true, nil
}
