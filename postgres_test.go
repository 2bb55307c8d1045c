package tql_test

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.org/tql"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/answers"
)

func openWith(ctx context.Context, dsn, source string) (*tql.KnowledgeBase, error) {
	ontology, err := tql.ParseOntology()
	if err != nil {
		return nil, err
	}
	return ontology.OpenDatabase(ctx, dsn, tql.File{Name: "m.yaml", Text: "sources:\n  - {" + source + ", at: i, facts: ['A({i})']}"}, tql.Options{})
}

// requireFailure wants an error that the command exits with 4 on, and that shows no password.
func requireFailure(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || tql.Diagnostics(err) != nil || !strings.Contains(err.Error(), words) || strings.Contains(err.Error(), "secret") {
		t.Errorf("got %v, want a failure that says %q", err, words)
	}
}

var allOfA = tql.File{Name: "q", Text: "q(?x, ?t) :- A(?x, ?t)."}

func TestPostgresRefusals(t *testing.T) {
	dsn, client := newPostgres(t, "CREATE TABLE n (i integer); CREATE SEQUENCE counter; CREATE ROLE reader LOGIN PASSWORD 'secret'")
	as := func(user *url.Userinfo) string {
		u, err := url.Parse(dsn)
		testkit.Must(t, err)
		u.User = user
		return u.String()
	}
	_, err := openWith(t.Context(), "postgres://me:secret@/db?host="+filepath.Join(t.TempDir(), "no-server"), "table: n")
	requireFailure(t, err, "cannot reach the server")

	// The throwaway server trusts everyone else.
	var rules string
	testkit.Must(t, client.QueryRow("SHOW hba_file").Scan(&rules))
	_, err = client.Exec("COPY (VALUES ('local all reader scram-sha-256'), ('local all all trust')) TO '" + rules + "'; SELECT pg_reload_conf()")
	testkit.Must(t, err)
	for range 100 {
		if _, err = openWith(t.Context(), as(url.UserPassword("reader", "not-secret")), "table: n"); strings.Contains(err.Error(), "authentication") {
			break
		}
		time.Sleep(20 * time.Millisecond)
	}
	requireFailure(t, err, "password authentication failed")

	t.Setenv("TQL_DB_PASSWORD", "secret")
	_, err = openWith(t.Context(), as(url.User("reader")), "table: n")
	requireFailure(t, err, "permission denied for table n")

	if _, err = openWith(t.Context(), dsn, "table: m"); len(tql.Diagnostics(err)) != 1 || tql.Diagnostics(err)[0].Code != "missing-table" {
		t.Errorf("a missing table gave %v", err)
	}
	kb, err := openWith(t.Context(), dsn, `sql: "SELECT nextval('counter') AS i"`)
	testkit.Must(t, err)
	defer func() { testkit.Must(t, kb.Close()) }()
	_, err = answers.Table(t.Context(), kb, allOfA, tql.AnswerOptions{})
	requireFailure(t, err, "read-only")
}

func TestPostgresQueriesThatEndEarly(t *testing.T) {
	dsn, client := newPostgres(t, "CREATE TABLE n (i integer PRIMARY KEY); INSERT INTO n SELECT generate_series(1, 300000)")
	const others = " FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid() AND backend_type = 'client backend'"
	checkCutConnection(t, dsn, func() { must(client.Exec("SELECT pg_terminate_backend(pid)" + others)) })
	checkTimeout(t, dsn, client, "SELECT 1 AS i FROM pg_sleep(60)", "SELECT count(*)"+others+" AND wait_event = 'PgSleep'")
}

// checkCutConnection wants a failure if cut is called while the rows of the large table n are being read.
func checkCutConnection(t *testing.T, dsn string, cut func()) {
	kb := must(openWith(t.Context(), dsn, "table: n"))
	defer func() { _ = kb.Close() }() // Its connection has been cut.
	query, err := kb.Prepare(allOfA)
	testkit.Must(t, err)
	for _, err := range query.Answers(t.Context(), tql.AnswerOptions{}) {
		testkit.Must(t, err)
		// Leaving early must not spoil the next query.
		break
	}
	count := 0
	for _, err = range query.Answers(t.Context(), tql.AnswerOptions{}) {
		if count++; count == 1 {
			cut()
		}
	}
	requireFailure(t, err, "incomplete")
}

// checkTimeout wants a slow source to be stopped on the server, where countBusy counts who is running it.
func checkTimeout(t *testing.T, dsn string, client *sql.DB, slowSQL, countBusy string) {
	slow := must(openWith(t.Context(), dsn, `sql: "`+slowSQL+`"`))
	defer func() { testkit.Must(t, slow.Close()) }()
	cause := errors.New("time is up")
	ctx, cancel := context.WithTimeoutCause(t.Context(), 300*time.Millisecond, cause)
	defer cancel()
	if _, err := answers.Table(ctx, slow, allOfA, tql.AnswerOptions{}); !errors.Is(err, cause) {
		t.Errorf("got %v, want %v", err, cause)
	}
	testkit.AwaitIdle(t, client, countBusy)
}
