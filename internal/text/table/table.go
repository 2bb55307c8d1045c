// Package table reads CSV, TSV and .xlsx files as people and spreadsheets save them. A Table has the
// columns subject, predicate, object, and from and to or at; a Wide one has columns of the user's own.
// Dates come out in ISO 8601. What the other cells mean is for the callers to say.
package table

import (
	"cmp"
	"io"
	"iter"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
)

// A record is a row of text or of a sheet. Its cells are overwritten by the next.
type record struct {
	cells []Cell
	// line is its first line, and last the number of its last.
	line    diag.Place
	last    int
	problem *diag.Diagnostic
}

// A grid is the rows of a text or of a sheet.
type grid interface {
	next() (record, bool)
	// nextAbove is next for the rows down to the header of a Table. Their cells are not overwritten.
	nextAbove() (record, bool)
	// fit returns the problem of a row that has too few cells.
	fit(r record, width int) *diag.Diagnostic
	// failure is why the rows ended early, or nil.
	failure() *diag.Diagnostic
}

// A Row has a subject and a predicate, and an instant or a period but not both. A cell is empty if
// the table has no column for it.
type Row struct {
	Subject, Predicate, Object, From, To, At Cell
	// Line is the first line of the row, and Last the number of its last.
	Line diag.Place
	Last int
}

func (r *Row) times() [3]*Cell { return [3]*Cell{&r.From, &r.To, &r.At} }

// A Table is the rows that follow a header.
type Table struct {
	header
	rows  grid
	file  io.Closer
	dates dater
}

// Open reads the header of a file, or of the one sheet of a workbook. There is no table if there are problems.
func Open(path string, input text.Settings) (*Table, diag.List) {
	t := &Table{}
	t.dates.order.Given = input.DateOrder
	var err error
	if isWorkbook(path) {
		t.rows, err = onlySheet(path, input)
	} else {
		t.rows, t.file, err = openText(path, input)
	}
	if err != nil {
		return nil, diag.List{text.AsDiagnostic(path, err)}
	}
	var problems diag.List
	if t.header, problems = readHeader(path, t.rows); len(problems) > 0 {
		t.Close()
		return nil, problems
	}
	return t, nil
}

// openText starts with the separator that the extension suggests.
func openText(path string, input text.Settings) (*splitter, io.Closer, error) {
	file, err := input.Open(path)
	if err != nil {
		return nil, nil, err
	}
	s := &splitter{lines: text.NewLines(path, file), separator: ','}
	if text.Extension(path) == ".tsv" {
		s.separator = '\t'
	}
	return s, file, nil
}

// Close releases the file.
func (t *Table) Close() {
	if t.file != nil {
		_ = t.file.Close() // It was only read.
	}
}

// Problem says why the rows ended early: the text is unreadable, or the order of its dates is in doubt.
func (t *Table) Problem() *diag.Diagnostic { return cmp.Or(t.rows.failure(), t.dates.doubt) }

// Rows yields each row that is not blank, in order. A row that comes with a problem has only its lines.
func (t *Table) Rows() iter.Seq2[Row, *diag.Diagnostic] {
	return func(yield func(Row, *diag.Diagnostic) bool) {
		for r, more := t.rows.next(); more; r, more = t.rows.next() {
			if r.problem == nil && blank(r.cells) {
				continue
			}
			t.dates.add(t.check(r))
			if !t.dates.release(false, yield) {
				return
			}
		}
		if t.rows.failure() == nil {
			t.dates.release(true, yield)
		}
	}
}

func (h *header) row(r record) Row {
	cell := func(f field) Cell {
		switch i := h.columns[f]; {
		case i < 0:
			return Cell{}
		case i >= len(r.cells): // A sheet does not store the empty cells that end a row.
			return Cell{line: r.line, offset: i, sheet: r.cells[0].sheet}
		default:
			return r.cells[i]
		}
	}
	return Row{cell(subjectField), cell(predicateField), cell(objectField), cell(fromField), cell(toField), cell(atField), r.line, r.last}
}

func (t *Table) check(r record) (Row, *diag.Diagnostic) {
	bad := Row{Line: r.line, Last: r.last}
	if r.problem != nil {
		return bad, r.problem
	}
	if problem := t.rows.fit(r, t.width); problem != nil {
		return bad, problem
	}
	for i, c := range r.cells {
		if c.filled() && !slices.Contains(t.columns[:], i) {
			return bad, c.Blame(nameless())
		}
		// Five digits are a spreadsheet's count of days, and eight a date with no separators.
		if slices.Contains(t.dated, i) && (len(c.Text) == 5 || len(c.Text) == 8) && c.Text[0] != '-' && isWhole(c.Text) {
			return bad, c.Blame(diag.Errorf(diag.Place{}, "bad-time", "%s is a number, but its column is named for dates", c.Text).
				WithHelp("write a date such as 2019-03-25, or give the cell a date format; if time is in integers, name the column from, to or at"))
		}
	}
	switch row := t.row(r); {
	case row.Subject.Empty():
		return bad, row.Subject.Blame(syntaxError("this row has no subject").WithHelp("name the individual in every row"))
	case row.Predicate.Empty():
		return bad, row.Predicate.Blame(syntaxError("this row has no predicate").WithHelp("name the concept or role in every row"))
	case row.At.Empty() && !t.has(fromField) && !t.has(toField):
		return bad, row.At.Blame(diag.Errorf(diag.Place{}, "no-time", "this row has no time").
			WithHelp("give its instant; for a fact that holds always, add the columns from and to and leave them empty"))
	case !row.At.Empty() && (!row.From.Empty() || !row.To.Empty()):
		return bad, row.At.Blame(diag.Errorf(diag.Place{}, "bad-time", "this row has both an instant and a period").
			WithHelp("fill in either at, or from and to"))
	default:
		return row, nil
	}
}

func nameless() diag.Diagnostic {
	return syntaxError("the header has no name for this cell's column").
		WithHelp("remove the cell, or put double quotes around a value that has the separator in it")
}

func syntaxError(format string, args ...any) diag.Diagnostic {
	return diag.Errorf(diag.Place{}, "syntax", format, args...)
}
