// Package store keeps a temporal RDF graph and its closure in SQLite or PostgreSQL. A row is a triple
// of term numbers with one of its maximal periods, so a block of triple patterns is one SQL join.
//
// An error about the input, such as a file that is no store, is a diag.Diagnostic. A failure of the
// database is a plain error. No error shows a password.
package store

import (
	"context"
	"errors"
	"regexp"
	"strings"
	"sync/atomic"
	"time"

	"example.org/tql/internal/diag"
)

const codeBadStore diag.Code = "bad-store"

// patience is how long a transaction waits for a lock that another program holds.
var patience = 5 * time.Second

// A Store is a temporal graph in a database. It is safe for concurrent use.
type Store struct {
	db     database
	create bool
	// idle is a finished snapshot. The next takes over what it has learnt, if the store has not changed.
	idle atomic.Pointer[Snapshot]
}

// Open opens the store in a SQLite file, or at a postgres:// URL. A missing store is an error unless
// create is set; it then comes to exist with the first Update that succeeds. What holds something
// else, or a store of a later format, is refused and left as it is.
func Open(ctx context.Context, dsn string, create bool) (*Store, error) {
	db, err := locate(dsn)
	if err != nil {
		return nil, err
	}
	s := &Store{db: db, create: create}
	err = s.Read(ctx, func(*Snapshot) error { return nil })
	if err != nil && (!create || !isMissing(err)) {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Close releases the database.
func (s *Store) Close() error { return s.db.close() }

var urlScheme = regexp.MustCompile(`^(?i)([a-z][a-z0-9+.-]+)://|^(postgres|postgresql|mysql|duckdb):`)

// locate returns the database that a DSN names, without reaching it. Whatever may hold a password is
// kept from being taken for a path, since messages show paths.
func locate(dsn string) (database, error) {
	const help = "give the path of a SQLite file, or a URL such as postgres://user@host/database"
	refuse := func(format string, args ...any) (database, error) {
		return nil, diag.Errorf(diag.Place{}, codeBadStore, format, args...).WithHelp(help)
	}
	switch scheme := urlScheme.FindString(dsn); {
	case scheme == "postgres://" || scheme == "postgresql://":
		return newPostgres(dsn)
	case scheme != "":
		return refuse("a store cannot be kept at a URL that starts with %s", scheme)
	case dsn == "" || strings.Contains(dsn, "://") || strings.Contains(dsn, "password="):
		return refuse("the name of the store is neither a path nor a URL")
	}
	return newSQLite(dsn)
}

const codeNoStore diag.Code = "no-store"

func missing(name string) error {
	return diag.Errorf(diag.Place{File: name}, codeNoStore, "there is no store here").
		WithHelp("check the name, or make the store with tql graph load")
}

func isMissing(err error) bool {
	var d diag.Diagnostic
	return errors.As(err, &d) && d.Code == codeNoStore
}
