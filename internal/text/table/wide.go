package table

import (
	"cmp"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/date"
	"example.org/tql/internal/text/xlsx"
)

const (
	// sampleRows is how many rows show the separator and the header.
	sampleRows = 100
	// mostProblems is where reading gives up: a file in the wrong form has one on every line.
	mostProblems = 20
)

// A Wide is a table with columns of the user's own, held in memory.
type Wide struct {
	Origin
	// Columns has no name for a column that has no values either.
	Columns  []string
	Rows     []Values
	Warnings diag.List

	separator rune
}

// Values are the cells of a row, one for each column. A cell of nothing but spaces is empty.
type Values struct {
	Line  diag.Place
	Texts []string
}

// Blame returns a problem with a cell as its place.
func (w *Wide) Blame(row Values, column int, problem diag.Diagnostic) diag.Diagnostic {
	// Few cells are ever blamed, so their offsets are found again and not kept.
	if r, _ := (&splitter{ahead: []diag.Place{row.Line}, separator: w.separator}).next(); w.Sheet == "" && column < len(r.cells) {
		return *r.cells[column].Blame(problem)
	}
	return w.Origin.Blame(row.Line.Line, column, problem)
}

func readWide(w *Wide, rows grid) (*Wide, error) {
	var sample []record
	for len(sample) < sampleRows {
		r, more := rows.next()
		if !more {
			break
		}
		if r.cells = slices.Clone(r.cells); r.problem != nil || !blank(r.cells) {
			sample = append(sample, r)
		}
	}
	if problem := rows.failure(); problem != nil {
		return nil, *problem
	}
	if len(sample) == 0 {
		return w, nil
	}
	at := headerAmong(sample)
	if sample[at].problem != nil {
		return nil, *sample[at].problem
	}
	b := &wideBuilder{Wide: w, grid: rows, header: sample[at].cells}
	b.nameColumns()
	for _, r := range sample[at+1:] {
		b.add(r)
	}
	for r, more := rows.next(); more && len(b.problems) < mostProblems; r, more = rows.next() {
		b.add(r)
	}
	if problem := rows.failure(); problem != nil {
		return nil, *problem
	}
	b.finish()
	return w, b.problems.Err()
}

func (r record) filled() (count int) {
	for _, c := range r.cells {
		if c.filled() && r.problem == nil {
			count++
		}
	}
	return count
}

// headerAmong returns the first row that is about as full as the fullest, and is no title.
func headerAmong(rows []record) int {
	fullest := slices.MaxFunc(rows, func(a, b record) int { return a.filled() - b.filled() }).filled()
	for i, r := range rows {
		switch filled := r.filled(); {
		case filled == fullest && !r.isRemark():
			return i
		case filled == fullest && (r.cells[0].Text == "#" || i == len(rows)-1 || !rows[i+1].allWords() && !rows[i+1].isRemark()):
			return i // It looks like a remark, but no other header follows.
		case 2*filled <= fullest || r.isRemark():
		case i+1 < len(rows) && rows[i+1].filled() > filled && rows[i+1].allWords() && (r.hasGap() || rows[i+1].line.Line > r.last+1):
			// A title with separators in it, or names for groups of columns.
		default:
			return i
		}
	}
	return 0
}

func (r record) allWords() bool {
	return !slices.ContainsFunc(r.cells, func(c Cell) bool {
		_, isDate, _ := date.Parse(c.Text)
		return isDate || looksNumeric(c.Text)
	})
}

// hasGap reports whether an empty cell lies between two that are filled.
func (r record) hasGap() bool {
	first := slices.IndexFunc(r.cells, Cell.filled)
	return slices.ContainsFunc(r.cells[first+r.filled():], Cell.filled)
}

// A wideBuilder checks rows against a header, and adds them to a table.
type wideBuilder struct {
	*Wide
	grid   grid
	header []Cell
	// firstWidth is the number of cells in the first row of values.
	firstWidth int
	problems   diag.List
}

func (b *wideBuilder) report(problem *diag.Diagnostic) {
	if len(b.problems) < mostProblems {
		b.problems = append(b.problems, *problem)
	}
}

func (b *wideBuilder) nameColumns() {
	seen := map[string]bool{}
	for i, c := range b.header {
		if !c.filled() {
			continue
		}
		name := strings.Join(strings.Fields(c.Text), " ")
		if seen[strings.ToLower(name)] {
			b.report(c.Blame(diag.Errorf(diag.Place{}, codeBadHeader, "two columns are named %.40q", name).
				WithHelp("rename one of them; if this row is not the header, add one above it")))
		}
		seen[strings.ToLower(name)] = true
		b.Columns = append(append(b.Columns, make([]string, i-len(b.Columns))...), name)
	}
}

func (b *wideBuilder) add(r record) {
	if r.problem == nil && blank(r.cells) {
		return
	}
	if r.problem == nil {
		r.problem = cmp.Or(b.grid.fit(r, len(b.Columns)), b.overflow(r))
	}
	if r.problem != nil {
		b.report(r.problem)
		return
	}
	texts := make([]string, max(len(b.Columns), len(r.cells)))
	for i, c := range r.cells {
		if !c.Empty() {
			texts[i] = c.Text
		}
	}
	b.Rows = append(b.Rows, Values{r.line, texts})
}

// overflow returns the problem of a row of text whose cells may have been shifted by a separator in a value.
func (b *wideBuilder) overflow(r record) *diag.Diagnostic {
	if b.Sheet != "" || len(r.cells) < len(b.Columns) {
		return nil
	}
	if i := slices.IndexFunc(r.cells[len(b.Columns):], Cell.filled); i >= 0 {
		return r.cells[len(b.Columns)+i].Blame(nameless())
	}
	// Some programs end every row but the header with a separator.
	b.firstWidth = cmp.Or(b.firstWidth, len(r.cells))
	if len(r.cells) == b.firstWidth || max(len(r.cells), b.firstWidth) <= len(b.header) {
		return nil
	}
	return r.cells[0].Blame(syntaxError("this row has %d cells, the first one %d, and the header %d", len(r.cells), b.firstWidth, len(b.header)).
		WithHelp("put double quotes around a value that has %q in it", b.separator))
}

// finish drops a row of totals, and names each column that has values but no name after its letter in a sheet.
func (b *wideBuilder) finish() {
	if last := len(b.Rows) - 1; last > 0 && isTotal(b.Rows[last].Texts) {
		b.Warnings = append(b.Warnings, b.Blame(b.Rows[last], 0, diag.Warningf(diag.Place{}, "totals", "this last row is left out, as a row of totals").
			WithHelp("remove it or, if it is data, move it up")))
		b.Rows = b.Rows[:last]
	}
	for _, row := range b.Rows {
		for i, value := range row.Texts {
			if value != "" && (i >= len(b.Columns) || b.Columns[i] == "") {
				b.Columns = append(b.Columns, make([]string, max(i+1-len(b.Columns), 0))...)
				b.Columns[i] = "column " + xlsx.ColumnName(i)
			}
		}
	}
	for i, row := range b.Rows {
		b.Rows[i].Texts = append(row.Texts, make([]string, max(len(b.Columns)-len(row.Texts), 0))...)[:len(b.Columns)]
	}
}

func isTotal(texts []string) bool {
	values := slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return text == "" })
	label := strings.ToLower(strings.TrimSuffix(values[0], ":"))
	return len(texts) > 1 && slices.Contains([]string{"total", "totals", "grand total", "sum"}, label) &&
		!slices.ContainsFunc(values[1:], func(text string) bool { return !looksNumeric(text) })
}
