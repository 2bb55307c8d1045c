package table_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit/workbook"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/table"
)

func save(t testing.TB, path string, content []byte) string {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func brief(p diag.Diagnostic) string {
	return fmt.Sprintf("%d:%d %s", p.At.Line, p.At.Column, p.Message)
}

func facts(path string, input text.Settings) (lines []string) {
	t, problems := table.Open(path, input)
	for _, problem := range problems {
		lines = append(lines, brief(problem))
	}
	if t == nil {
		return lines
	}
	defer t.Close()
	for row, problem := range t.Rows() {
		if problem != nil {
			lines = append(lines, brief(*problem))
		} else {
			lines = append(lines, row.Subject.Text+" "+row.From.Text+".."+row.To.Text)
		}
	}
	if problem := t.Problem(); problem != nil {
		lines = append(lines, brief(*problem))
	}
	return lines
}

const header = "subject,predicate,from,to\n"

func TestFacts(t *testing.T) {
	t.Chdir(t.TempDir())
	for content, want := range map[string][]string{
		"\"Staff\" list; March, 2019\n# a,A,1,2\nExported:,today,,\n\n" + header + "a,A,1,2": {"a 1..2"},
		"Subject;Property;ValidFrom;End date\na;A;1;2.0":                                     {"a 1..2"},
		"subject,predicate,start_date\na,A,43549":                                            {"2:5 43549 is a number, but its column is named for dates"},
		"a,A,1,2\n" + header:              {"1:1 this row looks like a fact, but it is above the header"},
		"subject,predicate,valid until\n": {`1:19 the column "valid until" may or may not include its instant`},

		header + "a,A,01/02/2019,\nb,A,2019,\nc,A,,25/03/2019":  {"a 2019-02-01..", "b 2019..", "c ..2019-03-25"},
		header + "a,A,01/02/2019,\nb,A,1/2/19,\nc,A,,3/25/2019": {"a 2019-01-02..", `3:5 "1/2/19" does not say its century; write the year with four digits`, "c ..2019-03-25"},
		header + "a,A,25.03.2019,01/02/2019":                    {"2:16 01/02/2019 may be 2019-02-01 or 2019-01-02, and no date like it in the file shows which"},
		header + "a,A,25/03/2019,\nb,A,3/25/2019,":              {"a 2019-03-25..", "3:5 3/25/2019 has the month first, but 25/03/2019 on line 2 has the day first"},
		header + "a,A,-0044,0014\nb,A,0800-12-25,":              {"a -0044-01..0014-12", "b 0800-12-25.."},
		header + "a,A,0001,0014":                                {"a 0001..0014"},
	} {
		if diff := cmp.Diff(want, facts(save(t, "f.csv", []byte(content)), text.Settings{})); diff != "" {
			t.Errorf("%s (-want +got):\n%s", content, diff)
		}
	}
}

func TestFactsInWorkbooks(t *testing.T) {
	t.Chdir(t.TempDir())
	data := workbook.Of("Data", ",Staff", "", ",subject,predicate,from,to", ",a,A,=43549", ",Zoe\u0308,A,1.2.2019,=43550", ",c")
	notes, hidden := workbook.Of("Notes", "Read me"), workbook.Of("Old", "subject,predicate,from", "z,A,1")
	hidden.Hidden = true
	read := []string{"a 2019-03-25..", "Zoë 2019-02-01..2019-03-26", "6:3 cell Data!C6: this row has no predicate"}
	for _, c := range []struct {
		sheets []workbook.Sheet
		sheet  string
		want   []string
	}{
		{[]workbook.Sheet{hidden, data, workbook.Of("Empty")}, "", read},
		{[]workbook.Sheet{notes, data}, "", []string{"0:0 the workbook has several sheets"}},
		{[]workbook.Sheet{notes, data}, "data", read},
		{[]workbook.Sheet{hidden, data}, "Old", []string{"z 1.."}},
		{[]workbook.Sheet{data}, "Staff", []string{`0:0 the workbook has no sheet "Staff"`}},
	} {
		path := save(t, "f.xlsx", workbook.Book{Sheets: c.sheets, Formats: []string{"14"}}.Bytes(t))
		if diff := cmp.Diff(c.want, facts(path, text.Settings{Sheet: c.sheet, DateOrder: text.DayFirst})); diff != "" {
			t.Errorf("--sheet %q (-want +got):\n%s", c.sheet, diff)
		}
	}
}

// wide returns the name, header, rows and warnings of each table at a path, or its problems.
func wide(t *testing.T, path string) (lines []string) {
	t.Helper()
	entries, err := table.List(path, text.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range entries {
		w, err := e.Read()
		if err == nil {
			err = w.SpellDates(text.UnknownOrder, slices.Repeat([]table.Use{table.AsValue}, len(w.Columns)))
		}
		if problem, ok := errors.AsType[diag.Diagnostic](err); ok {
			return append(lines, brief(problem))
		} else if err != nil {
			t.Fatalf("not a diagnostic: %v", err)
		}
		lines = append(lines, e.Name+": "+strings.Join(w.Columns, "|"))
		for _, row := range w.Rows {
			if lines = append(lines, strings.Join(row.Texts, "|")); len(row.Texts) != len(w.Columns) {
				t.Errorf("%q is not as wide as %q", row.Texts, w.Columns)
			}
		}
		for _, warning := range w.Warnings {
			lines = append(lines, brief(warning))
		}
	}
	return lines
}

var (
	clean     = []string{"f: id|name|hired", "007|Doe, J|2019-03-25", "8||2019-02-01"}
	wideCases = map[string][]string{
		"id,name,hired\n007,\"Doe, J\",2019-03-25\n8,,2019-02-01":                                clean,
		"id;name;hired\n007;Doe, J;25.03.2019\n\n8; ;1.2.2019\n;;":                               clean,
		"sep=|\nid|name|hired\n007|Doe, J|3/25/2019|\n8||2/1/2019|":                              clean,
		"Staff, by name\n\nid\tname\thired\n007\tDoe, J\t25 Mar 2019\n8\t\t1 Feb 2019":           clean,
		"# From HR; x; y\nExported:;today;\nid;name;hired\n007;Doe, J;2019-03-25\n8;;2019-02-01": clean,
		"Who;;When\nid;name;hired\n007;Doe, J;2019-03-25\n8;;2019-02-01":                         clean,
		"#,name\n1,a":                  {"f: #|name", "1|a"},
		"name\nann\nbob":               {"f: name", "ann", "bob"},
		",a,2019\n0,x,5":               {"f: column A|a|2019", "0|x|5"},
		"a,n\nx,1\ny,2\nTotal,3":       {"f: a|n", "x|1", "y|2", "4:1 this last row is left out, as a row of totals"},
		"a,b\nx,25/03/2019\ny,ongoing": {"f: a|b", "x|2019-03-25", "y|ongoing"},

		"a,b\nx,01/02/2019":       {"2:3 01/02/2019 may be 2019-02-01 or 2019-01-02, and no date like it in the file shows which"},
		"a,b,c\nx,y,z\nDoe, J,y,": {"3:1 this row has 4 cells, the first one 3, and the header 3"},
		"a,b\nx,1\nDoe, J,2":      {"3:8 the header has no name for this cell's column"},
		"a,b,c\nx,1,2\ny,1":       {"3:1 this row has 2 of the header's 3 cells"},
		"\"a":                     {"1:1 this cell has no closing quote"},
		"a,A\n1,2":                {`1:3 two columns are named "A"`},
	}
)

func TestWide(t *testing.T) {
	t.Chdir(t.TempDir())
	for content, want := range wideCases {
		if diff := cmp.Diff(want, wide(t, save(t, "f.csv", []byte(content)))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", content, diff)
		}
	}
}

func TestFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	merged := workbook.Of("A", "Staff", "id,day", "1,=43549", "2")
	merged.XML += `<mergeCell ref="A1:B1"/><mergeCell ref="B3:B4"/>`
	save(t, "book.xlsx", workbook.Book{Sheets: []workbook.Sheet{merged, workbook.Of("B", "x")}, Formats: []string{"14"}}.Bytes(t))
	save(t, "one.xlsx", workbook.Book{Sheets: []workbook.Sheet{workbook.Of("Sheet1", "y")}}.Bytes(t))
	for _, name := range []string{"pay.v2.TSV", "~$book.xlsx", ".hidden.csv", "notes.txt"} {
		save(t, name, []byte("z"))
	}
	want := []string{"book_A: id|day", "1|2019-03-25", "2|2019-03-25", "book_B: x", "one: y", "pay.v2: z"}
	if diff := cmp.Diff(want, wide(t, ".")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestKinds(t *testing.T) {
	for want, columns := range map[table.Kind][]string{
		table.Integers: {"1  -20 0"},
		table.Decimals: {"1 2.5 -0.001"},
		table.Numerals: {"1 12.50", "1e3", "0.00001", "0.30000000000000004"},
		table.Texts:    {"", "1 007", "-0", "+1", "1,5", "1 n/a", "12345678901234567890", "NaN"},
	} {
		for _, column := range columns {
			w := &table.Wide{}
			for value := range strings.SplitSeq(column, " ") {
				w.Rows = append(w.Rows, table.Values{Texts: []string{value}})
			}
			if got := w.KindOf(0); got != want {
				t.Errorf("%q is of kind %d, want %d", column, got, want)
			}
		}
	}
}

func TestNumbersThatSQLComputesWith(t *testing.T) {
	t.Chdir(t.TempDir())
	const refusal = "SQL computes with the column n, but "
	for column, want := range map[string]string{
		"12,5|1.234|":            "12.5|1234|",
		"1,234.5|\u22127|+1,200": "1234.5|-7|1200",
		"1\u00a0234,5":           "1234.5",
		"1.5|1.234":              "1.5|1.234",
		"ann|bob":                "ann|bob",
		"5|1,200":                refusal + `the mark in "1,200" may be for decimals or for thousands`,
		"5|1.200":                refusal + `the mark in "1.200" may be for decimals or for thousands`,
		"5|n/a":                  refusal + `"n/a" is not a number like the others`,
		"$|5":                    refusal + `"$" is not a number like the others`,
		"5|(7)":                  refusal + `"(7)" is not a number like the others`,
		"1.5|1,5":                refusal + `"1,5" is not a number like the others`,
		"12|007":                 refusal + `as a number "007" would lose a leading zero or some digits`,
	} {
		entries, err := table.List(save(t, "f.csv", []byte("a;n\nx;"+strings.ReplaceAll(column, "|", "\nx;"))), text.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		w, err := entries[0].Read()
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		if problem, refused := errors.AsType[diag.Diagnostic](w.SpellNumbers(1)); refused {
			got, w.Rows = []string{problem.Message}, nil
		}
		for _, row := range w.Rows {
			got = append(got, row.Texts[1])
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%s is read as %q, want %s", column, got, want)
		}
	}
}

func FuzzWide(f *testing.F) {
	for content := range wideCases {
		f.Add(content)
	}
	path := filepath.Join(f.TempDir(), "f.csv")
	f.Fuzz(func(t *testing.T, content string) { wide(t, save(t, path, []byte(content))) })
}
