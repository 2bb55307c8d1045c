package table

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/date"
)

// A field is what a column of a table holds.
type field int

const (
	subjectField field = iota
	predicateField
	objectField
	fromField
	toField
	atField
	fieldCount
)

// fieldsByName has each name as columnName spells it.
var fieldsByName = func() map[string]field {
	fields := map[string]field{
		"subject": subjectField, "predicate": predicateField, "property": predicateField, "object": objectField,
		"at": atField, "date": atField, "time": atField, "datetime": atField, "timestamp": atField, "instant": atField, "when": atField,
	}
	for f, words := range map[field]string{fromField: "from start starts begin begins since", toField: "to end ends through thru"} {
		for word := range strings.FieldsSeq(words) {
			for _, prefix := range []string{"", "valid", "effective", "date", "time", "period"} {
				fields[prefix+word] = f
			}
			for _, suffix := range []string{"date", "time", "year", "at"} {
				fields[word+suffix] = f
			}
		}
	}
	return fields
}()

const codeBadHeader diag.Code = "bad-header"

const headerHelp = "a header names the columns: subject,predicate,object,from,to or subject,predicate,object,at"

// mostTitles is how many rows with values may lie above a header.
const mostTitles = 20

// A header says where a table has its fields.
type header struct {
	// columns has the index of each field's column, or -1.
	columns [fieldCount]int
	// width counts the columns up to the last that has a name.
	width int
	// dated has the columns whose names say that they hold dates.
	dated []int
}

func (h *header) has(f field) bool { return h.columns[f] >= 0 }

// readHeader reads up to the first row that names two fields. What lies above it is a title.
func readHeader(file string, rows grid) (header, diag.List) {
	var titles []record
	for len(titles) <= mostTitles {
		r, more := rows.nextAbove()
		if !more {
			break
		}
		if r.problem == nil && namesIn(r.cells) >= 2 {
			h, problems := parseHeader(r.cells)
			if i := slices.IndexFunc(titles, h.mayBeFact); len(problems) == 0 && i >= 0 {
				problems = diag.List{*titles[i].cells[0].Blame(diag.Errorf(diag.Place{}, codeBadHeader, "this row looks like a fact, but it is above the header").
					WithHelp("move it below the header or, if it is a title, start it with #"))}
			}
			return h, problems
		}
		if r.problem != nil || !blank(r.cells) {
			titles = append(titles, r)
		}
	}
	switch {
	case rows.failure() != nil:
		return header{}, diag.List{*rows.failure()}
	case len(titles) == 0:
		return header{}, diag.List{diag.Errorf(diag.Place{File: file}, codeBadHeader, "the file is empty").WithHelp(headerHelp)}
	case titles[0].problem != nil:
		return header{}, diag.List{*titles[0].problem}
	}
	return header{}, diag.List{*titles[0].cells[0].Blame(diag.Errorf(diag.Place{}, codeBadHeader, "this row is not a header").
		WithHelp(headerHelp + ";\n" + ownColumnsHelp))}
}

const ownColumnsHelp = "a table with columns of your own takes --db, and a mapping with -m"

func namesIn(cells []Cell) (count int) {
	for _, c := range cells {
		if _, known := fieldsByName[columnName(c)]; known && c.filled() {
			count++
		}
	}
	return count
}

// mayBeFact reports whether a row would be read if it were below the header.
func (h *header) mayBeFact(r record) bool {
	if r.problem != nil || r.isRemark() || r.cells[0].sheet == nil && len(r.cells) < h.width {
		return false
	}
	row := h.row(r)
	for _, c := range row.times() {
		if _, isDate, _ := date.Parse(c.Trimmed()); !isDate && !c.Empty() && !isWhole(c.Trimmed()) {
			return false
		}
	}
	return row.Subject.filled() && row.Predicate.filled() && !strings.Contains(row.Predicate.Trimmed(), " ")
}

// isRemark reports whether a row's first cell marks it as a note above a table, as # or "Exported:" does.
func (r record) isRemark() bool {
	return len(r.cells) > 0 && (strings.HasPrefix(r.cells[0].Text, "#") || strings.HasSuffix(r.cells[0].Text, ":"))
}

func parseHeader(cells []Cell) (h header, problems diag.List) {
	for f := range h.columns {
		h.columns[f] = -1
	}
	fail := func(c Cell, help, format string, args ...any) {
		problems = append(problems, *c.Blame(diag.Errorf(diag.Place{}, codeBadHeader, format, args...).WithHelp("%s", help)))
	}
	for i, c := range cells {
		switch f, known := fieldsByName[columnName(c)]; {
		case !c.filled():
		case strings.Contains(columnName(c), "until"):
			fail(c, "if it has the last instant of each period, name it to; if the first one after, read the file with --db and until: in a mapping",
				"the column %.40q may or may not include its instant", c.Trimmed())
		case !known:
			help := "remove it; " + headerHelp + ";\n" + ownColumnsHelp
			if nearest, near := diag.Nearest(columnName(c), slices.Sorted(maps.Keys(fieldsByName))); near && len(nearest) > 2 {
				help = "did you mean " + nearest + "?"
			}
			fail(c, help, "unknown column %.40q", c.Trimmed())
		case h.has(f):
			fail(c, "remove one of them", "the column %q repeats %q", c.Trimmed(), cells[h.columns[f]].Trimmed())
		default:
			if h.columns[f], h.width = i, i+1; strings.Contains(columnName(c), "date") {
				h.dated = append(h.dated, i)
			}
		}
	}
	switch {
	case len(problems) > 0: // A misspelt column would be reported again as missing.
	case !h.has(subjectField):
		fail(cells[0], headerHelp, "there is no subject column")
	case !h.has(predicateField):
		fail(cells[0], headerHelp, "there is no predicate column")
	case !h.has(atField) && !h.has(fromField) && !h.has(toField):
		fail(cells[0], "add at, or from and to; leave both of those empty for a fact that holds always", "there is no column for the time")
	}
	return h, problems
}

// columnName makes "Valid From", ValidFrom and valid_from one name.
func columnName(c Cell) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' || r == '.' {
			return -1
		}
		return unicode.ToLower(r)
	}, c.Text)
}
