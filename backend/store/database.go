package store

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"
)

// A database is what differs between SQLite and PostgreSQL. Its methods return the driver's errors
// or diagnostics; a transaction explains the former.
type database interface {
	// name says where the store is, with no password.
	name() string
	// connect returns a connection for one transaction. A writer's may be to a draft of a new store.
	// release is called when the connection is closed, and tells whether a commit has come to last.
	connect(ctx context.Context, write bool) (conn *sqlx.Conn, release func(committed bool) error, err error)
	// begin starts the transaction, which excludes other writers if it is to write. It returns the
	// names of the tables and the like that are in the place of the store.
	begin(tx *transaction, write bool) (objects []string, err error)
	// prepareSchema readies an empty place for the tables.
	prepareSchema(tx *transaction) error
	// insert adds rows to a table. The values are those of the rows, one row after another,
	// and each is an int64, a string or bytes.
	insert(tx *transaction, into table, values []any) error
	// stream reads a query of integer columns a page at a time, until yield returns false. yield may
	// run other queries.
	stream(tx *transaction, query string, yield func(page) bool) error
	dialect() dialect
	// explain returns what an error of the driver means to a user.
	explain(err error) error
	close() error
}

// A dialect is the SQL in which the databases differ.
type dialect struct {
	// words spells {bytes}, {id}, {key} and {clustered} in the schema.
	words []string
	// keys adds the primary keys that the schema leaves out, because they are quicker to build over the rows.
	keys []string
	// greatest and least name the functions of two or more numbers.
	greatest, least string
	// join is a format for joining the closure, under an alias and on a condition, by looking up an
	// index for each row so far. The planner must not reorder it.
	join string
	// analyze updates the planner's statistics, if it needs any.
	analyze []string
	// reindex says that indexes may be dropped for a rewrite at no cost to readers.
	reindex bool
}

func locked(name string) error {
	return fmt.Errorf("%s is locked by another program that is using it; try again when that is done", name)
}

func diskFull(name string) error {
	return fmt.Errorf("%s: the disk is full, so the store was not changed; free some space and try again", name)
}
