// Package postgres gives tests databases on a throwaway PostgreSQL server, which it starts from the
// installed binaries. The server listens only on a Unix socket in a private folder.
package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"sync"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib" // The driver that the product uses.

	"example.org/tql/internal/testkit"
)

// shared is the one server of a test binary, started by the first test that needs it.
var shared struct {
	sync.Mutex
	server    *server
	err       error
	databases int
}

// NewDatabase returns the URL of a new, empty database that lasts until the test ends. Its user owns
// the server and needs no password. Without the binaries the test is skipped, or fails if
// TQL_TEST_STRICT is 1. The package's TestMain must call Stop.
func NewDatabase(t testing.TB) string {
	t.Helper()
	shared.Lock()
	defer shared.Unlock()
	if shared.server == nil && shared.err == nil {
		shared.server, shared.err = start()
	}
	if errors.Is(shared.err, errNotInstalled) && os.Getenv("TQL_TEST_STRICT") != "1" {
		t.Skip(shared.err)
	}
	testkit.Must(t, shared.err)
	shared.databases++
	s, name := shared.server, fmt.Sprintf("test%d", shared.databases)
	_, err := s.admin.ExecContext(t.Context(), "CREATE DATABASE "+name)
	testkit.Must(t, err)
	t.Cleanup(func() {
		_, err := s.admin.ExecContext(context.Background(), "DROP DATABASE "+name+" WITH (FORCE)")
		testkit.Must(t, err)
	})
	return s.url(name)
}

// Connect returns a handle on a database from NewDatabase, open until the test ends.
func Connect(t testing.TB, url string) *sql.DB {
	t.Helper()
	db, err := sql.Open("pgx", url)
	testkit.Must(t, err)
	t.Cleanup(func() { testkit.Must(t, db.Close()) })
	return db
}

// Restart ends the server as a crash would, calls meanwhile, and starts it again with the same
// databases. No other test may be using it.
func Restart(t testing.TB, meanwhile func()) {
	t.Helper()
	shared.Lock()
	defer shared.Unlock()
	testkit.Must(t, shared.server.Halt())
	defer func() { testkit.Must(t, shared.server.run()) }()
	meanwhile()
}

// Stop ends the server, if one was started, and removes its files.
func Stop() {
	shared.Lock()
	defer shared.Unlock()
	if shared.server == nil {
		return
	}
	if err := shared.server.stop(); err != nil {
		fmt.Fprintln(os.Stderr, "stopping PostgreSQL:", err)
	}
	shared.server = nil
}
