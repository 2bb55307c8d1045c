package tql

import (
	"context"
	"errors"

	"example.org/tql/backend"
	"example.org/tql/internal/bootstrap"
)

// A Starter is a first mapping and TBox for a database. Comments in the mapping mark what was guessed.
type Starter struct {
	Mapping, TBox File
}

// Bootstrap drafts a YAML mapping and a TBox from a database's tables, keys and foreign keys. It reads
// a few values of the columns that may hold time, and writes nothing.
func Bootstrap(ctx context.Context, dsn string, input Input) (Starter, error) {
	db, err := backend.Open(ctx, dsn, nil, input.settings())
	if err != nil {
		return Starter{}, err
	}
	mapping, tbox, err := bootstrap.Draft(ctx, db)
	if err := errors.Join(err, db.Close()); err != nil {
		return Starter{}, err
	}
	return Starter{File{"mapping.yaml", mapping}, File{"tbox.tql", tbox}}, nil
}
