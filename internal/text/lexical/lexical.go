// Package lexical holds the spellings that fact files and mappings share: words, IRIs, prefixed
// names, escapes and the suffixes of literals. The problems that it finds have no place,
// which the caller knows.
package lexical

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
)

// Errorf returns a syntax error with no place.
func Errorf(format string, args ...any) diag.Diagnostic {
	return diag.Errorf(diag.Place{}, "syntax", format, args...)
}

// BadTime returns the diagnostic for an error in reading a time. A time out of range passes a limit.
func BadTime(at diag.Place, err error) diag.Diagnostic {
	if errors.Is(err, timeline.ErrRange) {
		return diag.Limitf(at, "%v", err).WithHelp("leave an end open instead of writing a huge number")
	}
	return diag.Errorf(at, "bad-time", "%v", err).WithHelp("a time is an integer, or a date such as 2004-06-01")
}

// Scope returns a new map of the standard prefixes and the inherited ones, for a file to add to.
func Scope(inherited rdf.Prefixes) rdf.Prefixes {
	scope := rdf.StandardPrefixes()
	maps.Copy(scope, inherited)
	return scope
}

// IsWord reports whether text is letters of any script, digits, underscores and inner hyphens.
func IsWord(text string) bool {
	for i, r := range text {
		inner := r == '-' && i > 0 && i < len(text)-1
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' && !inner && !unicode.IsMark(r) {
			return false
		}
	}
	return text != ""
}

// IsPrefix reports whether text can be declared as a prefix: it is empty, or a word that does not
// start with a digit.
func IsPrefix(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return text == "" || IsWord(text) && !unicode.IsDigit(first)
}

// FitsIRI reports whether every character of text may be part of an IRI.
func FitsIRI(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool {
		return r == '<' || r == '>' || r == '"' || unicode.IsSpace(r) || unicode.IsControl(r)
	})
}

// IRI returns the IRI that text spells, as <iri> or with a declared prefix.
func IRI(text string, prefixes rdf.Prefixes) (iri string, ok bool) {
	if len(text) > len("<>") && text[0] == '<' && text[len(text)-1] == '>' {
		iri = text[1 : len(text)-1]
		return unescapeIRI(iri), FitsIRI(iri)
	}
	if prefix, local, found := strings.Cut(text, ":"); found {
		if namespace, declared := prefixes[prefix]; declared && FitsIRI(local) {
			return namespace + local, true
		}
	}
	return "", false
}

// unescapeIRI reads \u and \U as the other languages do. Any other backslash stands for itself.
func unescapeIRI(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	var b strings.Builder
	for i := 0; i < len(text); i++ {
		if strings.HasPrefix(text[i:], `\u`) || strings.HasPrefix(text[i:], `\U`) {
			if r, size, problem := Escape(text[i:]); problem == nil {
				b.WriteRune(r)
				i += size - 1
				continue
			}
		}
		b.WriteByte(text[i])
	}
	return b.String()
}

// Undeclared returns the error for text that starts with a prefix that is not declared, and
// whether it does.
func Undeclared(text string, prefixes rdf.Prefixes) (problem diag.Diagnostic, found bool) {
	prefix, local, found := strings.Cut(text, ":")
	if _, declared := prefixes[prefix]; !found || declared || !IsPrefix(prefix) {
		return problem, false
	}
	problem = diag.Errorf(diag.Place{}, "unknown-prefix", "the prefix %.40s: is not declared", prefix)
	if strings.HasPrefix(local, "//") {
		return problem.WithHelp("write an IRI in angle brackets: <%.80s>", text), true
	}
	if nearest, near := diag.Nearest(prefix, slices.Sorted(maps.Keys(prefixes))); near && len(prefix) > 2 {
		return problem.WithHelp("did you mean %s:? If not, declare the prefix; text with a colon goes in double quotes", nearest), true
	}
	return problem.WithHelp("declare the prefix, here or in the TBox; text with a colon goes in double quotes"), true
}

// Name reads all of text as the name of a concept or a role. The problem is nil if it is one.
func Name(text string, prefixes rdf.Prefixes) (name tbox.Name, problem *diag.Diagnostic) {
	if IsWord(text) {
		return tbox.Name{Text: text}, nil
	}
	if iri, ok := IRI(text, prefixes); ok {
		return tbox.Name{Text: iri, IRI: true}, nil
	}
	if undeclared, found := Undeclared(text, prefixes); found {
		return name, &undeclared
	}
	return name, new(Errorf("%.40q is not the name of a concept or a role", text).
		WithHelp("a name is a word (letters, digits, _ and inner -), prefix:local or <iri>"))
}

// Literal returns the literal with a text and a suffix, which is empty, @language or ^^datatype.
func Literal(text, suffix string, prefixes rdf.Prefixes) (term rdf.Term, problem *diag.Diagnostic) {
	if suffix == "" {
		return rdf.NewString(text), nil
	}
	if tag, ok := strings.CutPrefix(suffix, "@"); ok {
		if !IsLanguage(tag) {
			return term, new(Errorf("%.40q is not a language tag", tag).WithHelp("write one such as @en or @pt-BR"))
		}
		return rdf.NewTagged(text, tag), nil
	}
	datatype, ok := strings.CutPrefix(suffix, "^^")
	if !ok {
		return term, new(Errorf("unexpected %.40q after a string", suffix).
			WithHelp(`put a comma between terms; a quote inside a string is \"`))
	}
	if iri, ok := IRI(datatype, prefixes); ok && !strings.ContainsAny(iri, "{}") {
		return rdf.NewTyped(text, iri), nil
	}
	if undeclared, found := Undeclared(datatype, prefixes); found {
		return term, &undeclared
	}
	return term, new(Errorf("%.40q is not a datatype", datatype).WithHelp("write one such as ^^xsd:integer or ^^<iri>"))
}

// IsLanguage reports whether tag has the shape of a language tag, such as en or de-1996.
func IsLanguage(tag string) bool {
	allowed := func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }
	for part := range strings.SplitSeq(tag, "-") {
		if part == "" || strings.TrimFunc(part, allowed) != "" {
			return false
		}
		allowed = func(r rune) bool { return r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)) }
	}
	return true
}

// Escape reads the escape at the start of text, which is a backslash. The escapes are Turtle's,
// but for NUL, which SQL text cannot hold. The size is in bytes.
func Escape(text string) (r rune, size int, problem *diag.Diagnostic) {
	if len(text) >= 2 {
		if i := strings.IndexByte(`tnrbf"'\`, text[1]); i >= 0 {
			return rune("\t\n\r\b\f\"'\\"[i]), 2, nil
		}
		if i := strings.IndexByte("uU", text[1]); i >= 0 && len(text) >= 6+4*i {
			size = 6 + 4*i
			code, err := strconv.ParseUint(text[2:size], 16, 31)
			if r = rune(code); err == nil && r > 0 && r <= unicode.MaxRune && !utf16.IsSurrogate(r) {
				return r, size, nil
			}
		}
	}
	return 0, 0, new(Errorf("%.2s does not start a valid escape", text).
		WithHelp(`write \\ for a backslash; the others are \" \' \t \n \r \b \f \u00e9 and \U0001F600`))
}
