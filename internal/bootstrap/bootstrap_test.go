package bootstrap_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/answers"
	"example.org/tql/internal/testkit/postgres"
)

func TestMain(m *testing.M) {
	m.Run()
	postgres.Stop()
}

func newPostgres(t *testing.T, script string) string {
	dsn := postgres.NewDatabase(t)
	_, err := postgres.Connect(t, dsn).ExecContext(t.Context(), script)
	testkit.Must(t, err)
	return dsn
}

func newSQLite(t *testing.T, script string) string {
	dsn, _ := testkit.NewDatabase(t, script)
	return dsn
}

// check requires a starter to be valid with no warning, and to give each query its rows, which are joined by "; ".
func check(t *testing.T, dsn string, questions map[string]string) tql.Starter {
	starter, err := tql.Bootstrap(t.Context(), dsn, tql.Input{})
	testkit.Must(t, err)
	t.Log(starter.Mapping.Text)
	problems, err := tql.Validate(t.Context(), tql.Validation{Ontology: []tql.File{starter.TBox}, Mapping: &starter.Mapping, Database: dsn})
	if err != nil || len(problems) > 0 {
		t.Fatal(err, problems)
	}
	ontology, err := tql.ParseOntology(starter.TBox)
	testkit.Must(t, err)
	kb, err := ontology.OpenDatabase(t.Context(), dsn, starter.Mapping, tql.Options{})
	testkit.Must(t, err)
	defer func() { testkit.Must(t, kb.Close()) }()
	for query, want := range questions {
		table, err := answers.Table(t.Context(), kb, tql.File{Name: "query", Text: query}, tql.AnswerOptions{})
		if err != nil {
			t.Errorf("%s: %v", query, err)
			continue
		}
		var rows []string
		for _, row := range table[1:] {
			rows = append(rows, strings.Join(row, ","))
		}
		if diff := cmp.Diff(want, strings.Join(rows, "; ")); diff != "" {
			t.Errorf("%s (-want +got):\n%s", query, diff)
		}
	}
	return starter
}

func checkOnBoth(t *testing.T, script string, questions map[string]string) {
	t.Run("sqlite", func(t *testing.T) { check(t, newSQLite(t, script), questions) })
	t.Run("postgres", func(t *testing.T) { check(t, newPostgres(t, script), questions) })
}

func TestOddNames(t *testing.T) {
	checkOnBoth(t, `
CREATE TABLE "Order Lines" ("Line No" int PRIMARY KEY, "select" text, "{a}" text, "it's ""x"": #1" text, " pad " text, "a\b" text, "名前" text, "?" text, "line-no" text, "two
lines" text);
INSERT INTO "Order Lines" VALUES (1, 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i');
CREATE TABLE "order.lines" (id int PRIMARY KEY, "select" text, "Valid From" date, "Valid: To" date);
INSERT INTO "order.lines" VALUES (1, 'z', '2020-01-01', NULL);
CREATE TABLE "past" (id int PRIMARY KEY); INSERT INTO "past" VALUES (1);
CREATE TABLE "null" (id int PRIMARY KEY, "null" date); INSERT INTO "null" VALUES (1, '2020-02-02');
CREATE TABLE "2020 ""{x}'" ("a,b)" text); INSERT INTO "2020 ""{x}'" VALUES ('v');
CREATE TABLE "role" (a int REFERENCES "past", b int REFERENCES "Order Lines"); INSERT INTO "role" VALUES (1, 1);
CREATE VIEW seen AS SELECT 1 AS one;`, map[string]string{
		`q(?x, ?a, ?b, ?c, ?d, ?e, ?f, ?g, ?h, ?i) :- OrderLines(?x, ?t), order_lines_select(?x, ?a, ?t), order_lines_a(?x, ?b, ?t),
			order_lines_it_s_x_1(?x, ?c, ?t), order_lines_pad(?x, ?d, ?t), order_lines_a_b(?x, ?e, ?t), order_lines_名前(?x, ?f, ?t),
			order_lines_column(?x, ?g, ?t), order_lines_line_no_2(?x, ?h, ?t), order_lines_two_lines(?x, ?i, ?t).`: "order_lines/1,a,b,c,d,e,f,g,h,i",
		`q(?x, ?v, [?t]) :- order_lines_2_select(?x, ?v, ?t).`: "order_lines_2/1,z,2020-01-01,",
		`q(?x, [?t]) :- Null(?x, ?t).`:                         "null/1,2020-02-02,2020-02-02",
		`q(?x, ?v) :- table_2020_x_a_b(?x, ?v, ?t).`:           "table_2020_x/v,v",
		`q(?x, ?y) :- role(?x, ?y, ?t), Past2(?x, ?t).`:        "past_2/1,order_lines/1",
	})
}

func TestKeysAndReferences(t *testing.T) {
	checkOnBoth(t, `
CREATE TABLE city (land text, name text, code text UNIQUE, PRIMARY KEY (land, name));
INSERT INTO city VALUES ('a/b', 'c', 'one'), ('a', 'b/c', 'two'), ('a%2Fb', 'c', NULL);
CREATE TABLE person (id int PRIMARY KEY, boss int REFERENCES person, town text, land text, works text REFERENCES city (code),
	FOREIGN KEY (town, land) REFERENCES city (name, land));
INSERT INTO person VALUES (1, NULL, 'c', 'a/b', 'two'), (2, 1, NULL, 'a', NULL);
CREATE TABLE visit (who int REFERENCES person, city text REFERENCES city (code), starts date, ends date);
INSERT INTO visit VALUES (2, 'one', '2020-01-01', '9999-12-31');
CREATE TABLE note (about int NOT NULL, words text);
INSERT INTO note VALUES (1, NULL), (1, ''), (1, 'x'), (1, 'x');`, map[string]string{
		`q(?x) :- City(?x, ?t).`:                        "city/a%252Fb/c; city/a%2Fb/c; city/a/b/c",
		`q(?x, ?y) :- person_boss(?x, ?y, ?t).`:         "person/2,person/1",
		`q(?x, ?y) :- person_land(?x, ?y, ?t).`:         "person/1,a/b; person/2,a",
		`q(?x, ?y) :- person_town_land(?x, ?y, ?t).`:    "person/1,city/a%2Fb/c",
		`q(?x, ?y) :- person_works(?x, ?y, ?t).`:        "person/1,city/a/b/c",
		`q(?x, ?y, [?t]) :- visit(?x, ?y, ?t).`:         "person/2,city/a%2Fb/c,2020-01-01,",
		`q(?x) :- Note(?x, ?t), note_about(?x, 1, ?t).`: "note/1/; note/1/%00; note/1/x",
	})
}

func TestKeysWithNullNameNoRows(t *testing.T) {
	check(t, newSQLite(t, `
CREATE TABLE a (code text UNIQUE, n int); INSERT INTO a VALUES ('x', 1);
CREATE TABLE b (code text PRIMARY KEY, n int); INSERT INTO b VALUES (NULL, 2);`), map[string]string{
		`q(?x, ?y) :- A(?x, ?t), B(?y, ?t).`: "a/x/1,b/%00/2",
	})
}

func TestPostgresSchemasAndRanges(t *testing.T) {
	check(t, newPostgres(t, `
CREATE SCHEMA "Hotel A";
CREATE TABLE "Hotel A".room (id uuid PRIMARY KEY, photo bytea, extras jsonb, open_on boolean);
CREATE TABLE room (id int PRIMARY KEY, twin uuid REFERENCES "Hotel A".room, stay daterange);
INSERT INTO "Hotel A".room VALUES ('00000000-0000-0000-0000-000000000001', '\xff', '[1]', true);
INSERT INTO room SELECT 1, id, '[2020-01-01,2020-01-05)' FROM "Hotel A".room;`), map[string]string{
		`q(?x, ?p, ?e, [?t]) :- room_twin(?x, ?y, ?t), hotel_a_room_photo(?y, ?p, ?t), hotel_a_room_extras(?y, ?e, ?t).`: "room/1,FF,[1],2020-01-01,2020-01-04",
	})
}

var guessed = regexp.MustCompile(`(?m)^ *(\w+: \S+)  # guess`)

func TestGuessesOfTime(t *testing.T) {
	for _, c := range []struct{ columns, row, want string }{
		{"valid_from date, valid_until timestamp", "'2020-01-01', '2020-01-02 10:00:00'", "time: second, from: valid_from, until: valid_until"},
		{"hire_start date, leave_start date, leave_end date", "NULL, NULL, NULL", "time: day, from: leave_start, to: leave_end"},
		{"first_year int, last_year int", "1990, 1995", "time: year, from: first_year, to: last_year"},
		{"updated_at timestamp, sold date", "NULL, '2020-01-01'", "time: day, at: sold"},
		{"since date", "'2020-01-01'", "time: day, from: since"},
		{"day int", "5", "time: integer, at: day"},
		{"seen_by int, logged_at bigint", "1, 1600000000", "time: second, at: logged_at, encoding: unix"},
		{"ts bigint", "1600000000000", "time: millisecond, at: ts, encoding: unix-ms"},
		{"from_city text, to_city text, from_id int, to_id int", "'a', 'b', 1, 2", ""},
		{"start_time text, end_time text, first_name text, last_name text", "'09:30', '10:00', 'a', 'b'", ""},
	} {
		for name, create := range map[string]func(*testing.T, string) string{"sqlite": newSQLite, "postgres": newPostgres} {
			t.Run(name+" "+c.columns, func(t *testing.T) {
				dsn := create(t, "CREATE TABLE x (id int PRIMARY KEY, "+c.columns+"); INSERT INTO x VALUES (1, "+c.row+");")
				var got []string
				for _, m := range guessed.FindAllStringSubmatch(check(t, dsn, map[string]string{`q(?x) :- X(?x, ?t).`: "x/1"}).Mapping.Text, -1) {
					got = append(got, m[1])
				}
				if diff := cmp.Diff(c.want, strings.Join(got, ", ")); diff != "" {
					t.Errorf("(-want +got):\n%s", diff)
				}
			})
		}
	}
}

func TestDatesAsTextOutrankNumbers(t *testing.T) {
	checkOnBoth(t, `
CREATE TABLE a (id int PRIMARY KEY, starts text, ends text); INSERT INTO a VALUES (1, '2020-01-01', '2020-03-01');
CREATE TABLE b (id int PRIMARY KEY, day int); INSERT INTO b VALUES (1, 7);`, map[string]string{
		`q(?x, [?t]) :- A(?x, ?t).`:             "a/1,2020-01-01,2020-03-01",
		`q(?x, ?d, [?t]) :- b_day(?x, ?d, ?t).`: "b/1,7,,",
	})
}

func TestStaff(t *testing.T) {
	tables, err := os.ReadFile(filepath.Join(testkit.Root(), "examples", "sharded", "tables.sql"))
	testkit.Must(t, err)
	checkOnBoth(t, strings.Split(string(tables), "CREATE INDEX")[0]+`
INSERT INTO payslip VALUES (1, 2, 30), (1, 2, 60); INSERT INTO absence VALUES (1, 50, NULL);`, map[string]string{
		`q(?p, [?t]) :- payslip_person(?x, ?p, ?t), absence_person(?y, ?p, ?t).`: "1,60,60",
	})
}

func TestCongress(t *testing.T) {
	script, err := os.ReadFile(testkit.Shared(t, "data/congress/congress.sql"))
	testkit.Must(t, err)
	whole := "BEGIN;" + string(script) + "COMMIT;"
	_, db := testkit.NewDatabase(t, whole)
	table, err := testkit.RunScript(t, db, `SELECT DISTINCT name FROM person JOIN term ON person = id
		WHERE office = 'sen' AND state = 'VT' AND starts <= '2010-06-01' AND ends >= '2010-06-01'`)
	if err != nil || len(table) != 2 {
		t.Fatal(table, err)
	}
	checkOnBoth(t, whole, map[string]string{
		`q(?n) :- term_office(?x, "sen", ?t), term_state(?x, "VT", ?t), term_person(?x, ?p, ?t), person_name(?p, ?n, ?t), ?t = 2010-06-01.`: table[1][0],
	})
}
