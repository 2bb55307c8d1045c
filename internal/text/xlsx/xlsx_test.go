package xlsx

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit/workbook"
)

// transcript has a line for each row of the first sheet, or the error's message.
func transcript(t *testing.T, content []byte) (lines []string) {
	t.Helper()
	var rows []Row
	w, err := Open("b.xlsx", content)
	if err == nil && len(w.Sheets) > 0 {
		w.cellsLeft = 100_000
		rows, err = w.Rows(w.Sheets[0])
	}
	if err != nil {
		problem, ok := errors.AsType[diag.Diagnostic](err)
		if !ok || problem.Help == "" {
			t.Fatalf("not a diagnostic with help: %v", err)
		}
		return []string{problem.Message}
	}
	for _, row := range rows {
		line := fmt.Sprint(row.Number)
		for _, c := range row.Cells {
			line += "|" + c.Text
		}
		lines = append(lines, line)
	}
	return lines
}

func TestNumbersByTheirFormat(t *testing.T) {
	for _, c := range []struct {
		stored, format, want string
		from1904             bool
	}{
		{"43549", "14", "2019-03-25", false},
		{"42087", "14", "2019-03-25", true},
		{"43549", `[$-409]d\ mmmm\ yyyy;@`, "2019-03-25", false},
		{"43549", "22", "2019-03-25T00:00:00", false},
		{"43549.604166666664", "14", "2019-03-25T14:30:00", false},
		{"25568.99999421296", "yyyy-mm-dd hh:mm:ss.000", "1969-12-31T23:59:59.5", false},
		{"43525", "17", "2019-03", false},
		{"43549", "mmm yyyy", "2019-03-25", false},
		{"43466", "yyyy", "2019", false},
		{"1", "14", "1900-01-01", false},
		{"60", "14", "1900-02-29", false},
		{"61", "14", "1900-03-01", false},
		{"-1", "14", "1899-12-29", false},
		{"0.5", "h:mm AM/PM", "12:00:00", false},
		{"1.5", "[h]:mm", "36:00:00", false},
		{"7", "000", "007", false},
		{"5", `0 "days"`, "5", false},
		{"-5", `0;[Red]\-0`, "-5", false},
		{"5", `#,##0.00\ [$USD]`, "5", false},
		{"0.25", "9", "0.25", false},
		{"1.1000000000000001", "General", "1.1", false},
		{"1.2E+15", "0.00E+00", "1200000000000000", false},
		{"12345678901234567891", "General", "12345678901234567891", false},
	} {
		book := workbook.Book{Sheets: []workbook.Sheet{workbook.Of("S", "="+c.stored)}, Formats: []string{c.format}, From1904: c.from1904}
		if diff := cmp.Diff([]string{"1|" + c.want}, transcript(t, book.Bytes(t))); diff != "" {
			t.Errorf("%s as %s (-want +got):\n%s", c.stored, c.format, diff)
		}
	}
}

var sheets = map[string][]string{
	`<row r="2"><c r="B2" t="s"><v>0</v></c><c r="D2" t="s"><v>1</v></c></row><row/><row><c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c><c s="0"/></row>`: {"2||ab||a\nb_x0041_", "4|TRUE|#N/A"},
	`<row><c><f>1+1</f><v>2</v></c><c t="str"><f>""</f><v/></c><c t="d" s="1"><v>2019-03-25T00:00:00Z</v></c></row>`:                                    {"1|2||2019-03-25"},
	`<row><c><v>1</v></c></row><row><c r="C2"><v>2</v></c></row><mergeCell ref="A1:B3"/>`:                                                               {"1|1|1", "2|1|1|2"},

	`<row><c r="B1"><f>1+1</f><v></v></c></row>`:             {"cell S!B1: its formula has never been calculated"},
	`<row><c t="s"><v>2</v></c></row>`:                       {"cell S!A1: its text is missing"},
	`<row><c s="9"><v>2</v></c></row>`:                       {"cell S!A1: its style is missing, so a date cannot be told from a number"},
	`<row r="2"/><row r="1"/>`:                               {"cannot read the workbook: xl/sheet0.xml: the row after row 2 is out of order"},
	`<row><c><v>1</v></c>`:                                   {"cannot read the workbook: xl/sheet0.xml: EOF"},
	strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 7): {"the workbook passes the limit of 512 MiB unpacked, or of 20000000 cells"},
}

func bookOf(sheet, format string) workbook.Book {
	return workbook.Book{
		Sheets:  []workbook.Sheet{{Name: "S", XML: sheet}},
		Strings: `<si><r><t> a</t></r><r><t>b</t></r><rPh><t>c</t></rPh></si><si><t>a_x000D_&#10;b_x005F_x0041_</t></si>`,
		Formats: []string{format},
	}
}

func TestSheets(t *testing.T) {
	for sheet, want := range sheets {
		if diff := cmp.Diff(want, transcript(t, bookOf(sheet, "14").Bytes(t))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", sheet, diff)
		}
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	whole := bookOf("", "14").Bytes(t)
	for content, want := range map[string]string{
		"a,b": "it is not a whole ZIP archive", string(whole[:len(whole)/2]): "it is not a whole ZIP archive",
		"\xd0\xcf\x11\xe0": "it has a password, or is in the older format .xls",
	} {
		if diff := cmp.Diff([]string{"cannot read the workbook: " + want}, transcript(t, []byte(content))); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	}
}

func TestUnpackingIsBounded(t *testing.T) {
	w, err := Open("b.xlsx", bookOf(strings.Repeat(" ", 1000), "14").Bytes(t))
	if err != nil {
		t.Fatal(err)
	}
	w.bytesLeft = 1000
	_, err = w.Rows(w.Sheets[0])
	if problem, _ := errors.AsType[diag.Diagnostic](err); problem.Severity != diag.Limit {
		t.Errorf("got %v, want a limit", err)
	}
}

func FuzzSheet(f *testing.F) {
	for sheet := range sheets {
		f.Add(sheet, "d/m/yy h:mm")
	}
	f.Fuzz(func(t *testing.T, sheet, format string) { transcript(t, bookOf(sheet, "@"+format).Bytes(t)) })
}
