//go:build duckdb

package bench

import (
	"database/sql"
	"path/filepath"
	"testing"

	"example.org/tql/internal/testkit"
)

func init() { engines["duckdb"] = engine{dialect: "duckdb", create: createDuckDB} }

// createDuckDB gives the client a read-only handle, since DuckDB lets nobody else read a file that is open for writing.
func createDuckDB(tb testing.TB, statements []string) (string, *sql.DB) {
	path := filepath.Join(tb.TempDir(), "data.duckdb")
	db, err := sql.Open("duckdb", path+"?autoinstall_known_extensions=false")
	testkit.Must(tb, err)
	execute(tb, db, statements...)
	testkit.Must(tb, db.Close())
	db, err = sql.Open("duckdb", path+"?autoinstall_known_extensions=false&access_mode=read_only")
	testkit.Must(tb, err)
	tb.Cleanup(func() { testkit.Must(tb, db.Close()) })
	return "duckdb:" + path, db
}
