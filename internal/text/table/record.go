package table

import (
	"slices"
	"strings"
	"unicode"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
)

// A Cell is one value of a row, and where it starts.
type Cell struct {
	// Text has spaces at its ends only if they were inside quotes.
	Text string
	line diag.Place
	// offset counts bytes in a line of text, and columns in a sheet.
	offset int
	// sheet is nil in text.
	sheet *string
	// spanned says that the cell is merged with the one to its left.
	spanned bool
}

// Trimmed returns the text with no spaces at its ends.
func (c Cell) Trimmed() string { return strings.TrimSpace(c.Text) }

// Empty reports whether c has nothing but spaces.
func (c Cell) Empty() bool { return c.Trimmed() == "" }

// Blame returns a problem with c as its place.
func (c Cell) Blame(problem diag.Diagnostic) *diag.Diagnostic {
	if c.sheet != nil {
		return new(Origin{c.line.File, *c.sheet}.Blame(c.line.Line, c.offset, problem))
	}
	problem.At = text.PlaceIn(c.line, c.offset)
	return &problem
}

// filled reports whether c has a value of its own.
func (c Cell) filled() bool { return !c.Empty() && !c.spanned }

func blank(cells []Cell) bool { return !slices.ContainsFunc(cells, Cell.filled) }

const separators = "\t;|,"

// separatorHint returns the separator of a line such as sep=; which Excel reads and some programs write.
func separatorHint(line string) (separator string, isHint bool) {
	separator, isHint = strings.CutPrefix(strings.Trim(line, ` "`), "sep=")
	return separator, isHint && len(separator) <= 1
}

// A splitter cuts lines into rows of cells. encoding/csv would not do: it rejects padding after a
// closing quote, takes empty cells of TSV for padding, and keeps no line to show in a message.
type splitter struct {
	// ahead has lines that come before the rest, which may be nil.
	ahead     []diag.Place
	lines     *text.Lines
	separator rune
	// rest is the part of the current line that is still to read.
	line  diag.Place
	rest  string
	cells []Cell
}

// advance moves to the next line, and reports whether there is one.
func (s *splitter) advance() bool {
	switch {
	case len(s.ahead) > 0:
		s.line, s.ahead = s.ahead[0], s.ahead[1:]
	case s.lines != nil && s.lines.Next():
		s.line = s.lines.Line
	default:
		return false
	}
	return true
}

func (s *splitter) next() (record, bool) {
	if !s.advance() {
		return record{}, false
	}
	r := record{line: s.line}
	r.problem = s.split()
	r.cells, r.last = s.cells, s.line.Line
	return r, s.failure() == nil
}

// nextAbove takes the line alone, by its own first separator. No name of a column has one in it, so the
// header settles the separator, and a stray quote in a title does no harm.
func (s *splitter) nextAbove() (record, bool) {
	if !s.advance() {
		return record{}, false
	}
	if i := strings.IndexAny(strings.TrimSpace(s.line.Text), separators); i >= 0 {
		s.separator = rune(strings.TrimSpace(s.line.Text)[i])
	}
	if _, isHint := separatorHint(s.line.Text); isHint {
		return record{line: s.line}, true
	}
	return (&splitter{ahead: []diag.Place{s.line}, separator: s.separator}).next()
}

func (s *splitter) failure() *diag.Diagnostic {
	if s.lines == nil {
		return nil
	}
	return s.lines.Problem
}

func (s *splitter) fit(r record, width int) *diag.Diagnostic {
	// A short row is not filled up, or a file that was cut short would gain an unbounded end.
	if len(r.cells) < width {
		return r.cells[0].Blame(shortRow(len(r.cells), width, s.separator))
	}
	return nil
}

func shortRow(cells, width int, separator rune) diag.Diagnostic {
	return syntaxError("this row has %d of the header's %d cells", cells, width).WithHelp("write every %q, also before an empty cell", separator)
}

// split reads into cells the row that starts on the current line.
func (s *splitter) split() *diag.Diagnostic {
	s.cells, s.rest = s.cells[:0], s.line.Text
	for {
		s.skipPadding()
		c := Cell{line: s.line, offset: len(s.line.Text) - len(s.rest)}
		if strings.HasPrefix(s.rest, `"`) {
			if problem := s.quoted(&c); problem != nil {
				return problem
			}
		} else {
			end := strings.IndexRune(s.rest, s.separator)
			if end < 0 {
				end = len(s.rest)
			}
			c.Text, s.rest = strings.TrimSpace(s.rest[:end]), s.rest[end:]
		}
		s.cells = append(s.cells, c)
		if s.rest == "" {
			return nil
		}
		s.rest = s.rest[1:]
	}
}

func (s *splitter) skipPadding() {
	s.rest = strings.TrimLeftFunc(s.rest, func(r rune) bool { return r != s.separator && unicode.IsSpace(r) })
}

// quoted reads a cell in double quotes, which may go on for several lines, up to its separator.
func (s *splitter) quoted(c *Cell) *diag.Diagnostic {
	const help = `close a quoted cell with ", and write a quote inside it twice: "say ""yes"""`
	var earlier []byte
	for s.rest = s.rest[1:]; ; {
		piece, after, closed := strings.Cut(s.rest, `"`)
		switch {
		case len(earlier) > text.MaxPiece && s.lines != nil:
			s.lines.Problem = c.Blame(text.TooLong(diag.Place{}, "cell"))
			return s.lines.Problem
		case !closed:
			if !s.advance() {
				return c.Blame(syntaxError("this cell has no closing quote").WithHelp(help))
			}
			earlier, s.rest = append(append(earlier, piece...), '\n'), s.line.Text
		case strings.HasPrefix(after, `"`):
			earlier, s.rest = append(append(earlier, piece...), '"'), after[1:]
		default:
			c.Text, s.rest = string(earlier)+piece, after
			if s.skipPadding(); s.rest != "" && rune(s.rest[0]) != s.separator {
				return c.Blame(syntaxError("this cell goes on after its closing quote").WithHelp(help))
			}
			return nil
		}
	}
}
