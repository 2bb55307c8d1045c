package tql

import (
	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
)

// An Input says what files cannot say of themselves. With the zero value, a file that needs it is refused.
type Input struct {
	// Encoding names the code page, such as windows-1252, of the files that are not UTF-8 and bear no
	// mark of another encoding.
	Encoding string
	// DateOrder settles dates such as 01/02/2024 in tables.
	DateOrder DateOrder
	// Sheet names the sheet to read in a workbook.
	Sheet string
}

// A DateOrder says whether the day or the month comes first in a date that ends with its year.
// If it is zero, the dates of a column must show their order.
type DateOrder = text.DateOrder

// The orders of dates.
const (
	DayFirst   = text.DayFirst
	MonthFirst = text.MonthFirst
)

// A File is a text and the name by which diagnostics refer to it.
type File struct {
	Name, Text string
}

// ReadFile reads a file, or standard input if the path is "-". It undoes gzip, UTF-16 and Windows line ends.
func ReadFile(path string) (File, error) { return Input{}.ReadFile(path) }

// ReadFile is the function ReadFile, for a file that may be in the Encoding.
func (in Input) ReadFile(path string) (File, error) {
	content, err := in.settings().ReadFile(path)
	return File{path, content}, err
}

// emptyFile returns the warning for a file that has nothing of what it was given for.
func emptyFile(name, lacking string) Diagnostic {
	return diag.Warningf(diag.Place{File: name}, "empty-file", "there are no %s in this file", lacking).
		WithHelp("check that it was saved in full, or that the command which writes it did not fail")
}

func (in Input) settings() text.Settings {
	return text.Settings{Encoding: in.Encoding, DateOrder: in.DateOrder, Sheet: in.Sheet}
}
