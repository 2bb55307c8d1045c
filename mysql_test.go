package tql_test

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"example.org/tql"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/answers"
	"example.org/tql/internal/testkit/mariadb"
)

func init() {
	servers["mysql"] = newMariaDB
	stops = append(stops, mariadb.Stop)
}

func newMariaDB(t testing.TB, script string) (string, *sql.DB) {
	dsn, client := mariadb.NewDatabase(t)
	client.SetMaxOpenConns(1)
	// The server refuses an empty script.
	_, err := client.ExecContext(t.Context(), "DO 0;"+script)
	testkit.Must(t, err)
	return dsn, client
}

func TestMySQLRefusals(t *testing.T) {
	dsn, client := newMariaDB(t, `CREATE TABLE n (i INT); CREATE TABLE allowed (i INT); CREATE SEQUENCE counter;
		CREATE USER reader@localhost IDENTIFIED BY 'secret'; GRANT SELECT ON allowed TO reader@localhost`)
	defer func() {
		_, err := client.Exec("DROP USER reader@localhost")
		testkit.Must(t, err)
	}()
	as := func(user string) string { return strings.Replace(dsn, "mysql://root", "mariadb://"+user, 1) }

	nowhere := "/db?socket=" + filepath.Join(t.TempDir(), "no-server")
	_, err := openWith(t.Context(), "mysql://me:secret@"+nowhere, "table: n")
	requireFailure(t, err, "cannot reach the server")
	for _, url := range []string{"mysql://me:1/secret@" + nowhere, "mysql://me:secret%@" + nowhere, "mysql://me@" + nowhere + "&password=secret"} {
		if _, err = openWith(t.Context(), url, "table: n"); len(tql.Diagnostics(err)) != 1 || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s gave %v", url, err)
		}
	}
	_, err = openWith(t.Context(), as("reader:not-secret"), "table: n")
	requireFailure(t, err, "give the password")

	t.Setenv("TQL_DB_PASSWORD", "secret")
	_, err = openWith(t.Context(), as("reader"), "table: n")
	requireFailure(t, err, "needs the SELECT privilege")
	allowed, err := openWith(t.Context(), as("reader"), "table: allowed")
	testkit.Must(t, err)
	_, err = answers.Table(t.Context(), allowed, allOfA, tql.AnswerOptions{})
	testkit.Must(t, errors.Join(err, allowed.Close()))

	t.Setenv("TQL_DB_PASSWORD", "")
	if _, err = openWith(t.Context(), dsn, "table: m"); len(tql.Diagnostics(err)) != 1 || tql.Diagnostics(err)[0].Code != "missing-table" {
		t.Errorf("a missing table gave %v", err)
	}
	_, err = openWith(t.Context(), dsn, `sql: "SELECT NEXTVAL(counter) AS i"`)
	requireFailure(t, err, "READ ONLY")
}

func TestMySQLQueriesThatEndEarly(t *testing.T) {
	dsn, client := newMariaDB(t, "CREATE TABLE n (i INT PRIMARY KEY); INSERT INTO n SELECT seq FROM seq_1_to_200000")
	const others = " FROM information_schema.processlist WHERE db = DATABASE() AND id <> CONNECTION_ID()"
	cut := func() {
		var id int
		testkit.Must(t, client.QueryRow("SELECT id"+others+" AND command = 'Query'").Scan(&id))
		must(client.Exec(fmt.Sprint("KILL CONNECTION ", id)))
	}
	checkCutConnection(t, dsn, cut)
	checkTimeout(t, dsn, client, "SELECT a.i FROM n a, n b WHERE CRC32(a.i + b.i) = 1", "SELECT COUNT(*)"+others+" AND info IS NOT NULL")
}

// These pass MariaDB's limits on the CTEs of a WITH and the tables of a join, and its patience with copies of CTEs.
func TestMySQLLargeOntologies(t *testing.T) {
	const source = "sources:\n  - {table: fact, at: t, facts: ['A0({s})', 'A0({n})']}\n"
	cases := map[string]mappedCase{
		"long conjunction": {
			tbox:      repeat(70, func(i int) string { return fmt.Sprintf("B%d & ", i) }) + "A0 -> C",
			mapping:   source + repeat(70, func(i int) string { return fmt.Sprintf("  - {table: fact, to: t, facts: ['B%d({s})']}\n", i) }),
			questions: []question{{"q(?x, ?t) :- C(?x, ?t).", "x,t\né,0\nÉ,5\n"}},
		},
		"each level reads the one below twice": {
			tbox: repeat(20, func(i int) string {
				return fmt.Sprintf("past A%d & B%[1]d -> A%d\nfuture past A%[1]d & past A0 -> B%[1]d\n", i, i+1)
			}),
			mapping:   source,
			questions: []question{{"q(?x, [?t]) :- A20(?x, ?t).", "x,t_from,t_to\né,20,\nÉ,25,\n9007199254740992,20,\n9007199254740993,25,\n"}},
		},
	}
	for name, c := range cases {
		c.schema = "CREATE TABLE fact (s VARCHAR(9), n BIGINT, t INT); INSERT INTO fact VALUES ('é', 9007199254740992, 0), ('É', 9007199254740993, 5);"
		t.Run(name, func(t *testing.T) { c.check(t, "mysql") })
	}
}
