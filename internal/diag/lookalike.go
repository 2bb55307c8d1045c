package diag

import (
	"fmt"
	"unicode"

	"example.org/tql/internal/text/typing"
)

// lookalike names a character of the line that may be the cause of an error there, and that a reader
// of the line would take for a plain one: any in the word at the place, or else one that cannot be seen.
func lookalike(at Place) string {
	var unseen string
	column, inWord := 0, false
	for _, r := range at.Text {
		if column++; column > lastShownColumn {
			break
		}
		inWord = (inWord || column == at.Column) && r != ' '
		name := typing.Name(r)
		switch {
		case name == "":
		case inWord:
			return fmt.Sprintf("column %d has %s", column, name)
		case unseen == "" && unicode.In(r, unicode.Zs, unicode.Cf):
			unseen = fmt.Sprintf("column %d has %s", column, name)
		}
	}
	return unseen
}
