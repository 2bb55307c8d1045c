//go:build duckdb

package backend

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/testkit"
	"example.org/tql/internal/text"
	"example.org/tql/sqlout/catalog"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/timeline"
)

func newDuckDB(t *testing.T, script string) (dsn string) {
	path := filepath.Join(t.TempDir(), "memory.duckdb")
	client, err := sql.Open("duckdb", path)
	testkit.Must(t, err)
	_, err = client.ExecContext(t.Context(), script)
	testkit.Must(t, errors.Join(err, client.Close()))
	return "duckdb:" + path
}

func timedSource(query, at string) []*mapping.Source {
	return []*mapping.Source{{SQL: query, Time: mapping.Time{Instant: mapping.Column{Name: at}}}}
}

func TestDuckDBTables(t *testing.T) {
	d, err := Open(t.Context(), newDuckDB(t, `
		CREATE SCHEMA hr;
		CREATE TABLE hr.unit (id UHUGEINT PRIMARY KEY, tags DECIMAL(4, 1)[]);
		CREATE TABLE hr.staff (unit UHUGEINT REFERENCES hr.unit (id), "Full Name" VARCHAR NOT NULL, since TIMESTAMPTZ);
		CREATE UNIQUE INDEX a ON hr.staff ("Full Name", since);
		CREATE UNIQUE INDEX b ON hr.staff (since, lower("Full Name"));
		CREATE VIEW one AS SELECT 1.5 AS n`), nil, text.Settings{})
	testkit.Must(t, err)
	defer func() { testkit.Must(t, d.Close()) }()
	want := []catalog.Table{
		{Name: []string{"one"}, View: true, Columns: []catalog.Column{{Name: "n", Type: catalog.Decimal}}},
		{
			Name: []string{"hr", "staff"},
			Columns: []catalog.Column{
				{Name: "unit", Type: catalog.Integer, Loose: true}, {Name: "Full Name", Type: catalog.Text, NotNull: true}, {Name: "since", Type: catalog.TimestampTZ},
			},
			Keys: [][]string{{"Full Name", "since"}}, Indexes: [][]string{{"Full Name", "since"}, {"since", ""}},
			ForeignKeys: []catalog.ForeignKey{{Columns: []string{"unit"}, Table: []string{"hr", "unit"}, References: []string{"id"}}},
		},
		{
			Name:    []string{"hr", "unit"},
			Columns: []catalog.Column{{Name: "id", Type: catalog.Integer, Loose: true, NotNull: true}, {Name: "tags", Type: catalog.Other}},
			Keys:    [][]string{{"id"}}, Indexes: [][]string{{"id"}},
		},
	}
	if diff := cmp.Diff(want, d.Tables); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if _, err := d.driver.pool().ExecContext(t.Context(), "DROP VIEW one"); err == nil || !strings.Contains(err.Error(), "read-only") {
		t.Errorf("writing gave %v", err)
	}
	var installs bool
	testkit.Must(t, d.driver.pool().GetContext(t.Context(), &installs, "SELECT current_setting('autoinstall_known_extensions')"))
	if installs {
		t.Error("extensions may be downloaded")
	}
}

func TestDuckDBBadInput(t *testing.T) {
	dsn := newDuckDB(t, "CREATE TABLE staff (t INTEGER)")
	absent, notes := filepath.Join(t.TempDir(), "absent.duckdb"), filepath.Join(t.TempDir(), "rows.csv")
	testkit.Must(t, os.WriteFile(notes, []byte("a,b\n1,2\n"), 0o600))
	for _, c := range []struct{ dsn, query, at, want string }{
		{"duckdb:", "", "", "names no file"},
		{"duckdb:" + absent, "", "", "there is no such database file"},
		{"duckdb:" + notes, "", "", "this is not a DuckDB database"},
		{dsn, "SELECT * FROM staf", "t", "the database has no table staf"},
		{dsn, "SELECT u FROM staff", "u", "the database rejects"},
		{dsn, "SELECT * FROM staff", "u", "has no column u"},
		{dsn, "SELECT * FROM staff a, staff b", "t", "has several columns named t"},
		{dsn, "SELECT 1 AS t, 2 AS T", "T", "has several columns named T"},
		{dsn, "SELECT 1 AS t, 2 AS t, 3 AS t_1", "t_1", "has several columns named t_1"},
	} {
		if _, err := Open(t.Context(), c.dsn, timedSource(c.query, c.at), text.Settings{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %s: got %v, want %q", c.dsn, c.query, err, c.want)
		}
	}
	if _, err := os.Stat(absent); err == nil {
		t.Error("the absent file was created")
	}
}

func TestDuckDBStopsWithTheContext(t *testing.T) {
	const endless = "WITH RECURSIVE n(t) AS (SELECT 1 UNION ALL SELECT t + 1 FROM n) SELECT t, 0 AS t_1 FROM n"
	d, err := Open(t.Context(), newDuckDB(t, "CHECKPOINT"), timedSource(endless, "t"), text.Settings{})
	testkit.Must(t, err)
	defer func() { testkit.Must(t, d.Close()) }()
	cause := errors.New("time is up")
	ctx, cancel := context.WithTimeoutCause(t.Context(), 200*time.Millisecond, cause)
	defer cancel()
	err = d.Read(ctx, timeline.Integer, func(s *Session) error {
		_, err := s.Audit(ctx)
		return err
	})
	if !errors.Is(err, cause) {
		t.Errorf("got %v, want %v", err, cause)
	}
}
