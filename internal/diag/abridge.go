package diag

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// The most bytes that a word and a line of a message may have. Only a user's text makes one longer.
const (
	longestWord = 240
	longestLine = 1200
)

// compose is Sprintf, with the middle of any huge word or line left out.
func compose(format string, args ...any) string {
	text := fmt.Sprintf(format, args...)
	if len(text) <= longestWord {
		return text
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		words := strings.Split(abridge(line, longestLine), " ")
		for k, word := range words {
			words[k] = abridge(word, longestWord)
		}
		lines[i] = strings.Join(words, " ")
	}
	return abridge(strings.Join(lines, "\n"), 4*longestLine)
}

func abridge(text string, longest int) string {
	if len(text) <= longest {
		return text
	}
	head, tail := longest/2, len(text)-longest/2+len("…")
	for head > 0 && !utf8.RuneStart(text[head]) {
		head--
	}
	for tail < len(text) && !utf8.RuneStart(text[tail]) {
		tail++
	}
	return text[:head] + "…" + text[tail:]
}
