package table

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/xlsx"
)

// An Origin is a file, and a sheet if that is a workbook.
type Origin struct{ File, Sheet string }

// Blame returns a problem with its place in a line. In a sheet it names the cell, whose column counts from 0.
func (o Origin) Blame(line, column int, problem diag.Diagnostic) diag.Diagnostic {
	problem.At = diag.Place{File: o.File, Line: line}
	if o.Sheet != "" {
		problem.At.Column = column + 1
		problem.Message = fmt.Sprintf("cell %s!%s%d: %s", o.Sheet, xlsx.ColumnName(column), line, problem.Message)
	}
	return problem
}

func isWorkbook(path string) bool {
	return text.Extension(path) == ".xlsx" || text.Extension(path) == ".xlsm"
}

// openWorkbook returns the sheet that the user named, or else those that are not hidden.
func openWorkbook(path string, input text.Settings) (*xlsx.Workbook, []xlsx.Sheet, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		if _, explained := input.Open(path); explained != nil {
			err = explained
		}
		return nil, nil, err
	}
	book, err := xlsx.Open(path, content)
	if err != nil {
		return nil, nil, err
	}
	sheets := slices.DeleteFunc(slices.Clone(book.Sheets), func(s xlsx.Sheet) bool {
		return input.Sheet == "" && s.Hidden || input.Sheet != "" && !strings.EqualFold(sheetName(s), text.Compose(strings.TrimSpace(input.Sheet)))
	})
	if len(sheets) == 0 && input.Sheet != "" {
		err = diag.Errorf(diag.Place{File: path}, codeSheet, "the workbook has no sheet %q", input.Sheet).WithHelp("give --sheet one of %s", listSheets(book.Sheets))
	}
	return book, sheets, err
}

const codeSheet diag.Code = "which-sheet"

func sheetName(s xlsx.Sheet) string { return text.Compose(strings.TrimSpace(s.Name)) }

func listSheets(sheets []xlsx.Sheet) string {
	const mostShown = 20
	var names []string
	for _, s := range sheets[:min(len(sheets), mostShown)] {
		names = append(names, strconv.Quote(sheetName(s)))
	}
	if len(sheets) > mostShown {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

// onlySheet returns the one sheet that is not empty. To pick among several might leave facts out.
func onlySheet(path string, input text.Settings) (*sheetGrid, error) {
	book, sheets, err := openWorkbook(path, input)
	if err != nil {
		return nil, err
	}
	only := &sheetGrid{}
	for _, sheet := range sheets {
		switch g, err := readSheet(path, book, sheet); {
		case err == nil && len(g.rows) == 0:
		case len(only.rows) > 0 || err != nil && len(sheets) > 1:
			return nil, diag.Errorf(diag.Place{File: path}, codeSheet, "the workbook has several sheets").
				WithHelp("name the one with the facts with --sheet: %s", listSheets(sheets))
		case err != nil:
			return nil, err
		default:
			only = g
		}
	}
	return only, nil
}

// A sheetGrid is the rows of a sheet that are still to read.
type sheetGrid struct {
	Origin
	rows []xlsx.Row
}

func readSheet(path string, book *xlsx.Workbook, sheet xlsx.Sheet) (*sheetGrid, error) {
	rows, err := book.Rows(sheet)
	return &sheetGrid{Origin{path, sheetName(sheet)}, rows}, err
}

func (g *sheetGrid) next() (record, bool) {
	if len(g.rows) == 0 {
		return record{}, false
	}
	row := g.rows[0]
	g.rows[0], g.rows = xlsx.Row{}, g.rows[1:]
	r := record{cells: make([]Cell, len(row.Cells)), line: diag.Place{File: g.File, Line: row.Number}, last: row.Number}
	for i, c := range row.Cells {
		r.cells[i] = Cell{text.Compose(c.Text), r.line, i, &g.Sheet, c.Spanned}
	}
	return r, true
}

func (g *sheetGrid) nextAbove() (record, bool)      { return g.next() }
func (*sheetGrid) fit(record, int) *diag.Diagnostic { return nil }
func (*sheetGrid) failure() *diag.Diagnostic        { return nil }
