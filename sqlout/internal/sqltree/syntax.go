package sqltree

import (
	"fmt"
	"strings"
)

// A Syntax says how a database spells what the tree means, and how much it takes in one statement.
type Syntax struct {
	// Quote is the mark around an identifier.
	Quote string
	// Literal spells a string.
	Literal func(text string) string
	// ConcatFunction says that || is not concatenation.
	ConcatFunction bool
	// Hints says that a CTE may be declared MATERIALIZED or NOT MATERIALIZED.
	Hints bool
	// NameValues says that the columns of VALUES are not column1 and so on, unless the alias names them.
	NameValues bool
	// CrossJoinFixesOrder says that CROSS JOIN takes an ON, and keeps the tables in order.
	CrossJoinFixesOrder bool
	// DropTemporary and IndexTemporary start the statements that take a temporary table's and its index's name.
	DropTemporary, IndexTemporary string
	// MaxTables bounds the tables of a statement once each CTE is copied to each of its mentions, and
	// MaxDepth the nesting of those copies. 0 is no bound.
	MaxTables, MaxDepth int
	// MaxWith bounds the CTEs of one WITH. 0 is no bound.
	MaxWith int
	// Settings, unless empty, is the statement that starts every script.
	Settings string
	// NoTemporary says that a reader cannot make tables. What exceeds the bounds goes into variables, as MariaDB has them.
	NoTemporary bool
	// NoValues says that VALUES is not a table.
	NoValues bool
	// NoTable is what a SELECT with a WHERE must read if it has no table of its own.
	NoTable string
}

// SplicedLiteral is StandardLiteral with a function's call in the place of each NUL, which would end
// the statement, and of each line end, which a client that reads lines may change.
func SplicedLiteral(text, function string) string {
	const spliced = "\x00\r\n"
	if !strings.ContainsAny(text, spliced) {
		return StandardLiteral(text)
	}
	var pieces []string
	for text != "" {
		n := strings.IndexAny(text, spliced)
		if n == 0 {
			pieces, text = append(pieces, fmt.Sprintf("%s(%d)", function, text[0])), text[1:]
			continue
		} else if n < 0 {
			n = len(text)
		}
		pieces, text = append(pieces, StandardLiteral(text[:n])), text[n:]
	}
	return balanced(pieces)
}

// balanced concatenates by halves, since databases limit the depth of an expression.
func balanced(pieces []string) string {
	if len(pieces) == 1 {
		return pieces[0]
	}
	return "(" + balanced(pieces[:len(pieces)/2]) + " || " + balanced(pieces[len(pieces)/2:]) + ")"
}

// StandardLiteral spells a string as the SQL standard does.
func StandardLiteral(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
