package table

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
)

// An Entry is a wide table that has not been read yet.
type Entry struct {
	Origin
	// Name is that of its file or sheet. Alias, unless empty, is the name of a workbook that has no other sheet.
	Name, Alias string
	// Read returns a table with no columns if the file or sheet is empty.
	Read func() (*Wide, error)
}

// Named reports whether the extension of a path is that of a table or a workbook.
func Named(path string) bool {
	return isWorkbook(path) || slices.Contains([]string{".csv", ".tsv"}, text.Extension(path))
}

// List returns the tables of a file, of a workbook, or of the files that are directly in a folder.
func List(path string, input text.Settings) ([]Entry, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return listFile(path, input)
	}
	files, err := os.ReadDir(path)
	if err != nil {
		return nil, text.AsDiagnostic(path, err)
	}
	var all []Entry
	for _, file := range files {
		// Excel keeps a lock named ~$book.xlsx beside an open workbook.
		if name := file.Name(); file.IsDir() || !Named(name) || strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") {
			continue
		}
		entries, err := listFile(filepath.Join(path, file.Name()), input)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			if e.Name, e.Alias = stem(e.File), ""; len(entries) > 1 {
				e.Name += "_" + e.Sheet
			}
			all = append(all, e)
		}
	}
	return all, nil
}

func stem(path string) string {
	name := filepath.Base(path)
	if extension := filepath.Ext(name); strings.EqualFold(extension, ".gz") {
		name = strings.TrimSuffix(name, extension)
	}
	return text.Compose(strings.TrimSuffix(name, filepath.Ext(name)))
}

func listFile(path string, input text.Settings) ([]Entry, error) {
	if !isWorkbook(path) {
		return []Entry{{Origin: Origin{File: path}, Name: stem(path), Read: func() (*Wide, error) { return readWideText(path, input) }}}, nil
	}
	book, sheets, err := openWorkbook(path, input)
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(sheets))
	for i, sheet := range sheets {
		entries[i] = Entry{Origin: Origin{path, sheetName(sheet)}, Name: sheetName(sheet), Read: func() (*Wide, error) {
			g, err := readSheet(path, book, sheet)
			if err != nil {
				return nil, err
			}
			return readWide(&Wide{Origin: g.Origin}, g)
		}}
	}
	if len(entries) == 1 {
		entries[0].Alias = stem(path)
	}
	return entries, nil
}

func readWideText(path string, input text.Settings) (*Wide, error) {
	s, file, err := openText(path, input)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	for len(s.ahead) < sampleRows && s.lines.Next() {
		s.ahead = append(s.ahead, s.lines.Line)
	}
	if len(s.ahead) > 0 {
		if hint, isHint := separatorHint(s.ahead[0].Text); isHint && hint != "" {
			s.separator, s.ahead = rune(hint[0]), s.ahead[1:]
		} else {
			s.separator = likeliestSeparator(s.ahead, s.separator)
		}
	}
	return readWide(&Wide{Origin: Origin{File: path}, separator: s.separator}, s)
}

// likeliestSeparator returns the one that cuts the most lines into one number of cells. A tie goes to
// the most cells, and then to the separator that values have least often.
func likeliestSeparator(lines []diag.Place, otherwise rune) rune {
	var most [2]int
	for _, separator := range separators {
		s, rowsByWidth := &splitter{ahead: lines, separator: separator}, map[int]int{}
		for r, more := s.next(); more; r, more = s.next() {
			if width := len(r.cells); r.problem == nil && width > 1 {
				rowsByWidth[width]++
				if score := [2]int{rowsByWidth[width], width}; slices.Compare(score[:], most[:]) > 0 {
					most, otherwise = score, separator
				}
			}
		}
	}
	return otherwise
}
