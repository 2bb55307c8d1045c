// Package output writes answers as they arrive, as a table, CSV, TSV or JSON.
package output

import (
	"bufio"
	"io"
)

// A Format is a way to write answers, named as --format names it.
type Format string

// The formats.
const (
	Table Format = "table"
	CSV   Format = "csv"
	TSV   Format = "tsv"
	JSON  Format = "json"
	// SafeCSV is CSV with the values changed that a spreadsheet would run as formulas.
	SafeCSV Format = "csv-safe"
)

// A Cell is one value of an answer.
type Cell struct {
	Text string
	// Null marks an unbounded end, which is null in JSON and empty elsewhere. Number and Boolean
	// mark text that JSON has without quotes.
	Null, Number, Boolean bool
}

func (c Cell) text() string {
	if c.Null {
		return ""
	}
	return c.Text
}

// A Writer writes rows under a header. It buffers them, so it must end with Close or Abort.
// Once it has ended, both do nothing.
type Writer interface {
	// Write adds a row with a cell for each column. It does not keep the slice.
	Write(row []Cell) error
	// Close finishes the output and flushes it. It does not close the underlying writer.
	Close() error
	// Abort flushes the rows so far, but leaves JSON unclosed, so that no program takes them for
	// all the answers. If no row has come it writes nothing, not even the header.
	Abort()
}

// NewWriter returns a writer of rows with the given columns. An unknown format is Table.
func NewWriter(w io.Writer, format Format, columns []string) Writer {
	var l layout
	switch format {
	case CSV:
		l = delimited{columns, ',', appendCSV}
	case SafeCSV:
		l = delimited{columns, ',', appendSafeCSV}
	case TSV:
		l = delimited{columns, '\t', appendTSV}
	case JSON:
		l = newObjects(columns)
	default:
		l = &table{columns: columns}
	}
	return &writer{out: bufio.NewWriterSize(w, 64<<10), layout: l}
}

// A layout spells one format. Each method appends to b.
type layout interface {
	begin(b []byte) []byte
	row(b []byte, cells []Cell) []byte
	// end is told whether the rows were all the answers.
	end(b []byte, complete bool) []byte
}

type writer struct {
	out          *bufio.Writer
	layout       layout
	scratch      []byte
	begun, ended bool
}

func (w *writer) Write(row []Cell) error {
	w.scratch = w.layout.row(w.start(), row)
	_, err := w.out.Write(w.scratch)
	return err
}

func (w *writer) Close() error { return w.end(true) }

func (w *writer) Abort() {
	// The caller has an error to report already, and that one matters more.
	_ = w.end(false)
}

// start returns an empty buffer, or the first time one with the header in it.
func (w *writer) start() []byte {
	if w.begun {
		return w.scratch[:0]
	}
	w.begun = true
	return w.layout.begin(nil)
}

func (w *writer) end(complete bool) error {
	silent := w.ended || !complete && !w.begun
	w.ended = true
	if silent {
		return nil
	}
	if _, err := w.out.Write(w.layout.end(w.start(), complete)); err != nil {
		return err
	}
	return w.out.Flush()
}

func headerCells(columns []string) []Cell {
	cells := make([]Cell, len(columns))
	for i, name := range columns {
		cells[i].Text = name
	}
	return cells
}
