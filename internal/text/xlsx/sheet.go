package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/internal/diag"
)

// The size of a sheet in Excel.
const (
	lastRow    = 1 << 20
	lastColumn = 1 << 14
)

// A Row is the cells of a row from the column A on. Its Number counts from 1.
type Row struct {
	Number int
	Cells  []Cell
}

// A Cell has no spaces at the ends of its text.
type Cell struct {
	Text string
	// Spanned says that the text is that of a cell to the left, which is merged with this one.
	Spanned bool
}

// ColumnName returns the letters of a column, given its index from 0.
func ColumnName(index int) string {
	if index < 26 {
		return string(rune('A' + index))
	}
	return ColumnName(index/26-1) + ColumnName(index%26)
}

// position reads a reference such as C5. The column counts from 0.
func position(reference string) (column, row int, err error) {
	digits := strings.TrimLeft(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := reference[:len(reference)-len(digits)]
	for _, letter := range letters {
		column = min(column*26+int(letter-'A')+1, lastColumn+1)
	}
	if row, err = strconv.Atoi(digits); err != nil || row < 1 || row > lastRow || column < 1 || column > lastColumn {
		return 0, 0, fmt.Errorf("%.20q is not a cell", reference)
	}
	return column - 1, row, nil
}

// Rows returns the rows of a sheet that have a value, in order. Every cell of a merged range has its value.
func (w *Workbook) Rows(sheet Sheet) ([]Row, error) {
	r := &sheetReader{Workbook: w, sheet: sheet}
	if err := w.scan(sheet.part, r.visit); err != nil {
		return nil, w.failure(err)
	}
	return r.rows, nil
}

type sheetReader struct {
	*Workbook
	sheet Sheet
	rows  []Row
	// row and column are the place of the current cell, and next is the first column that is still free.
	row, column, next int
	cell              storedCell
	rich              richText
}

// A storedCell is a cell as the file has it.
type storedCell struct {
	kind, style, value   string
	hasFormula, hasValue bool
}

func (r *sheetReader) visit(e element) (err error) {
	switch r.rich.visit(e); {
	case e.opens("row"):
		number, err := strconv.Atoi(cmp.Or(e.attr("r"), strconv.Itoa(r.row+1)))
		if err != nil || number <= r.row || number > lastRow {
			return fmt.Errorf("the row after row %d is out of order", r.row)
		}
		r.row, r.next = number, 0
	case e.opens("c"):
		r.cell, r.column = storedCell{kind: e.attr("t"), style: e.attr("s")}, r.next
		if reference := e.attr("r"); reference != "" {
			r.column, _, err = position(reference)
		}
		if err == nil && (r.column < r.next || r.row == 0) {
			err = fmt.Errorf("a cell of row %d is out of order", r.row)
		}
		r.next = r.column + 1
	case e.opens("f"):
		r.cell.hasFormula = true
	case e.opens("mergeCell"):
		return r.merge(e.attr("ref"))
	case e.end && e.name == "v":
		r.cell.value, r.cell.hasValue = string(e.text), len(e.text) > 0 || r.cell.kind == "str"
	case e.end && e.name == "c":
		return r.endCell()
	}
	return err
}

func (r *sheetReader) endCell() error {
	text, err := r.text(r.cell, r.rich.take())
	if err != nil {
		at := diag.Place{File: r.name, Line: r.row, Column: r.column + 1}
		return diag.Errorf(at, "bad-workbook", "cell %s!%s%d: %v", r.sheet.Name, ColumnName(r.column), r.row, err).
			WithHelp("open the workbook in a spreadsheet program, and save it again")
	}
	if text = strings.TrimSpace(text); text == "" {
		return nil
	}
	if len(r.rows) == 0 || r.rows[len(r.rows)-1].Number != r.row {
		r.rows = append(r.rows, Row{Number: r.row})
	}
	return r.set(&r.rows[len(r.rows)-1], r.column, Cell{Text: text})
}

// set counts the text again, since many cells may share one long string.
func (r *sheetReader) set(row *Row, column int, c Cell) error {
	missing := max(column+1-len(row.Cells), 0)
	row.Cells = append(row.Cells, make([]Cell, missing)...)
	row.Cells[column] = c
	return r.spend(len(c.Text), max(missing, 1))
}

func (r *sheetReader) text(c storedCell, inline string) (string, error) {
	switch {
	case c.kind == "inlineStr":
		return cmp.Or(inline, unescape(c.value)), nil
	case c.hasFormula && !c.hasValue:
		return "", errors.New("its formula has never been calculated")
	case !c.hasValue:
		return "", nil
	case c.kind == "s":
		i, err := strconv.Atoi(c.value)
		if err != nil || i < 0 || i >= len(r.strings) {
			return "", errors.New("its text is missing")
		}
		return r.strings[i], nil
	case c.kind == "b" && (c.value == "0" || c.value == "false"):
		return "FALSE", nil
	case c.kind == "b":
		return "TRUE", nil
	case c.kind == "str" || c.kind == "e":
		return unescape(c.value), nil
	}
	var f format
	switch style, err := strconv.Atoi(cmp.Or(c.style, "0")); {
	case err == nil && 0 <= style && style < len(r.formats):
		f = r.formats[style]
	case err != nil || style != 0:
		return "", errors.New("its style is missing, so a date cannot be told from a number")
	}
	if c.kind == "d" {
		return f.isoDate(c.value), nil
	}
	return f.spell(strings.TrimSpace(c.value), r.from1904)
}

// merge copies the value of a range to its other cells, in the rows that have any value of their own.
func (r *sheetReader) merge(reference string) error {
	first, last, _ := strings.Cut(reference, ":")
	left, top, firstErr := position(first)
	right, bottom, lastErr := position(cmp.Or(last, first))
	if err := cmp.Or(firstErr, lastErr); err != nil {
		return err
	}
	i, found := slices.BinarySearchFunc(r.rows, top, func(row Row, number int) int { return row.Number - number })
	if !found || right < left || left >= len(r.rows[i].Cells) || r.rows[i].Cells[left].Text == "" {
		return nil
	}
	for text := r.rows[i].Cells[left].Text; i < len(r.rows) && r.rows[i].Number <= bottom; i++ {
		for column := left; column <= right; column++ {
			if err := r.set(&r.rows[i], column, Cell{text, column > left}); err != nil {
				return err
			}
		}
	}
	return nil
}
