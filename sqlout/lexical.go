package sqlout

import (
	"net/url"
	"strconv"
	"strings"
	"unicode"

	"example.org/tql/internal/text/iri"
	"example.org/tql/sqlout/catalog"
	sql "example.org/tql/sqlout/internal/sqltree"
	"example.org/tql/sqlout/mapping"
)

// reserved has the characters that R2RML percent-encodes in a value, the percent sign first, less the rarer controls.
const reserved = "% !\"#$&'()*+,/:;<=>?@[\\]^`{|}\t\n\r"

func isUnreserved(r rune) bool {
	return r > unicode.MaxASCII || unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-._~", r)
}

// unescapeIRI returns the value whose IRI-safe form is the text, if there is one.
func unescapeIRI(text string) (value string, ok bool) {
	value, err := url.PathUnescape(text)
	return value, err == nil && iri.Escape(value) == text
}

// replaceReserved is iri.Escape for a database with a replace function, and no low limit on nesting.
func replaceReserved(text sql.Expr) sql.Expr {
	for _, r := range reserved {
		text = sql.Apply("replace", text, sql.Text(r), sql.Text(iri.Escape(string(r))))
	}
	return text
}

// A canonicalizer is a dialect in which the natural literal of some columns is not their lexical form.
type canonicalizer interface {
	natural(column sql.Expr, info catalog.Column) sql.Expr
}

// natural returns the text of the literal that R2RML makes of a plain column, or nil if that is the
// column's lexical form. Where values are told apart by their text alone, the familiar form stays.
func (c *compiler) natural(source *mapping.Source, t mapping.Template) sql.Expr {
	d, differs := c.dialect.(canonicalizer)
	if !differs || !c.typed || !t.Natural {
		return nil
	}
	return d.natural(c.userColumn(source, t.Columns[0]), c.column(source, t.Columns[0]))
}

// asInteger returns the integer whose one spelling is the text, if there is one.
func asInteger(text string) (n int64, ok bool) {
	n, err := strconv.ParseInt(text, 10, 64)
	return n, err == nil && strconv.FormatInt(n, 10) == text
}
