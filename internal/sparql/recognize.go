package sparql

import (
	"path/filepath"
	"regexp"
	"strings"

	"example.org/tql/internal/text/typing"
)

// start passes over comments and declarations of prefixes, which rules have too, to a keyword of SPARQL.
// A rule's head may have a keyword for its name, but not with a bracket and :- after it.
var (
	start = regexp.MustCompile(`(?i)^\x{FEFF}?(?:\s|#.*\n|prefix\s*[^\s:]*:\s*<[^>]*>)*(?:base|select|ask|construct|describe|insert|delete)(?:[\s{<?$*(#]|$)`)
	head  = regexp.MustCompile(`^[\s(]*[^(){}]*\)\s*(?::-|<-|←)`)
)

// Recognize reports whether a query is in SPARQL rather than in rules: by the ending of its file's
// name if that is .rq, .sparql or .cq, and otherwise by how its text starts.
func Recognize(file, text string) bool {
	switch filepath.Ext(strings.TrimSuffix(strings.ToLower(file), ".gz")) {
	case ".rq", ".sparql":
		return true
	case ".cq":
		return false
	}
	text = typing.SPARQL.Straighten(text)
	opening := start.FindString(text)
	return opening != "" && !head.MatchString(text[len(opening):])
}
