package text

import "fmt"

// Settings say what a file cannot say of itself. With the zero value, a file that needs one is refused.
type Settings struct {
	// Encoding names the code page of the files that are not UTF-8 and bear no mark of another encoding.
	Encoding string
	// DateOrder settles dates such as 01/02/2024.
	DateOrder DateOrder
	// Sheet names the sheet to read in a workbook.
	Sheet string

	// sniffed, unless nil, is the one file that these settings open.
	sniffed *sniffed
}

// A DateOrder says whether the day or the month comes first in a date that ends with its year.
type DateOrder int

// The orders. With UnknownOrder the dates themselves must show theirs.
const (
	UnknownOrder DateOrder = iota
	DayFirst
	MonthFirst
)

// UnmarshalText reads dmy or mdy.
func (o *DateOrder) UnmarshalText(name []byte) error {
	switch string(name) {
	case "dmy":
		*o = DayFirst
	case "mdy":
		*o = MonthFirst
	default:
		return fmt.Errorf("%.40q is neither dmy nor mdy", name)
	}
	return nil
}
