package diag

import (
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the candidate that is fewest edits from word, case aside, and whether it is near
// enough to be what was meant. Ties go to the earlier candidate. With no candidates it returns "".
func Nearest(word string, candidates []string) (nearest string, near bool) {
	// Edits cost the product of two lengths, and nobody types a longer word than this.
	const longest = 200
	folded := func(text string) string { return strings.ToLower(text[:min(len(text), longest)]) }
	word, fewest := folded(word), -1
	for _, candidate := range candidates {
		edits := levenshtein.ComputeDistance(word, folded(candidate))
		if fewest < 0 || edits < fewest {
			nearest, fewest = candidate, edits
		}
	}
	return nearest, fewest >= 0 && fewest <= max(2, utf8.RuneCountInString(word)/3)
}
