package output

import (
	"strings"
	"unicode"

	"example.org/tql/internal/lazy"
)

const (
	// formulaSigns start a formula. Some editions for East Asia take the wide forms too.
	formulaSigns = "=+-@＝＋－＠"
	// cellBreaks start a new cell, quoted or not, for a spreadsheet that does not split at commas.
	cellBreaks = ";\t\r\n"
)

var negativeNumber = lazy.Regexp(`^-([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$`)

// appendSafeCSV puts an apostrophe before each sign that could start a formula. A negative number
// needs none. A date such as -0044-03-15 does, or it would be shown as the difference, -62.
func appendSafeCSV(b []byte, text string, alone bool) []byte {
	if !strings.ContainsAny(text, formulaSigns) || text[0] == '-' && negativeNumber().MatchString(text) {
		return appendCSV(b, text, alone)
	}
	var safe strings.Builder
	atStart, copied := true, 0
	for i, r := range text {
		if atStart && strings.ContainsRune(formulaSigns, r) {
			safe.WriteString(text[copied:i] + "'")
			copied = i
		}
		mayBeTrimmed := r == '"' || unicode.In(r, unicode.Z, unicode.C)
		atStart = atStart && mayBeTrimmed || strings.ContainsRune(cellBreaks, r)
	}
	return appendCSV(b, safe.String()+text[copied:], alone)
}
