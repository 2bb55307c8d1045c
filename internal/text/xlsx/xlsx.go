// Package xlsx reads the cells of an Excel workbook as text. Dates come out in ISO 8601, and numbers
// with all their digits, however they are shown.
package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"example.org/tql/internal/diag"
)

// The limits on what is read of one workbook. A small file can unpack to any size.
const (
	maxBytes = 512 << 20
	maxCells = 20_000_000
)

// A Workbook is an open .xlsx file.
type Workbook struct {
	Sheets []Sheet

	name    string
	parts   map[string]*zip.File
	strings []string
	// formats has the number format of each style.
	formats  []format
	from1904 bool
	// bytesLeft and cellsLeft count down to the limits.
	bytesLeft, cellsLeft int
}

// A Sheet is a worksheet; charts are left out.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// Open reads all of a workbook but its sheets. Its errors are diagnostics, with name as their file.
func Open(name string, content []byte) (*Workbook, error) {
	w := &Workbook{name: name, parts: map[string]*zip.File{}, bytesLeft: maxBytes, cellsLeft: maxCells}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	switch {
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		return nil, w.failure(errors.New("it has a password, or is in the older format .xls"))
	case err != nil:
		return nil, w.failure(errors.New("it is not a whole ZIP archive"))
	}
	for _, file := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	if err := w.readBook(); err != nil {
		return nil, w.failure(err)
	}
	return w, nil
}

func (w *Workbook) failure(err error) error {
	if problem, ok := errors.AsType[diag.Diagnostic](err); ok {
		return problem
	}
	return diag.Errorf(diag.Place{File: w.name}, "bad-workbook", "cannot read the workbook: %.200s", err.Error()).
		WithHelp("save it again as .xlsx with no password, or as CSV")
}

func (w *Workbook) spend(size, cells int) error {
	w.bytesLeft, w.cellsLeft = w.bytesLeft-size, w.cellsLeft-cells
	if w.bytesLeft < 0 || w.cellsLeft < 0 {
		return diag.Limitf(diag.Place{File: w.name}, "the workbook passes the limit of %d MiB unpacked, or of %d cells", maxBytes>>20, maxCells).
			WithHelp("save the sheet as CSV, which has no such limit")
	}
	return nil
}

// An element is a start tag, or an end tag with the text before it.
type element struct {
	name  string
	attrs []xml.Attr
	end   bool
	text  []byte
}

func (e element) attr(name string) string {
	for _, a := range e.attrs {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

func (e element) opens(name string) bool { return !e.end && e.name == name }

// scan visits the tags of a part. It keeps no stack, so nesting costs nothing.
func (w *Workbook) scan(part string, visit func(element) error) error {
	file := w.parts[strings.ToLower(part)]
	if file == nil {
		return fmt.Errorf("it has no part %s", part)
	}
	// Package zip fails a part that is longer than it declares.
	if err := w.spend(int(min(file.UncompressedSize64, maxBytes+1)), 0); err != nil {
		return err
	}
	content, err := file.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	var text []byte
	for decoder, depth := xml.NewDecoder(content), 0; err == nil; {
		var token xml.Token
		switch token, err = decoder.RawToken(); t := token.(type) {
		case xml.StartElement:
			text, depth, err = text[:0], depth+1, visit(element{name: t.Name.Local, attrs: t.Attr})
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			depth, err = depth-1, visit(element{name: t.Name.Local, end: true, text: text})
		}
		if errors.Is(err, io.EOF) && depth == 0 {
			return nil
		}
	}
	return fmt.Errorf("%s: %w", part, err)
}

// A relation leads from one part to another. Its kind is the last word of its type.
type relation struct{ kind, part string }

// relations returns those of a part, by their ids.
func (w *Workbook) relations(part string) (map[string]relation, error) {
	folder, name := path.Split(part)
	found := map[string]relation{}
	return found, w.scan(folder+"_rels/"+name+".rels", func(e element) error {
		if e.opens("Relationship") {
			target, absolute := strings.CutPrefix(e.attr("Target"), "/")
			if !absolute {
				target = path.Join(folder, target)
			}
			found[e.attr("Id")] = relation{path.Base(e.attr("Type")), target}
		}
		return nil
	})
}

func (w *Workbook) readBook() error {
	roots, err := w.relations("")
	if err != nil {
		return err
	}
	book := "xl/workbook.xml"
	for _, r := range roots {
		if r.kind == "officeDocument" {
			book = r.part
		}
	}
	related, err := w.relations(book)
	if err != nil {
		return err
	}
	for _, r := range related {
		switch r.kind {
		case "sharedStrings":
			err = errors.Join(err, w.readStrings(r.part))
		case "styles":
			err = errors.Join(err, w.readStyles(r.part))
		}
	}
	return errors.Join(err, w.scan(book, func(e element) error {
		switch r := related[e.attr("id")]; {
		case e.opens("workbookPr") && e.attr("date1904") != "":
			w.from1904 = e.attr("date1904") == "1" || e.attr("date1904") == "true"
		case e.opens("sheet") && !strings.HasSuffix(r.kind, "sheet"):
			return fmt.Errorf("the sheet %q is missing", e.attr("name"))
		case e.opens("sheet") && r.kind == "worksheet":
			w.Sheets = append(w.Sheets, Sheet{unescape(e.attr("name")), strings.HasSuffix(strings.ToLower(e.attr("state")), "hidden"), r.part})
		}
		return nil
	}))
}

// A richText gathers the runs of a string, without the guides to its pronunciation.
type richText struct {
	text     []byte
	phonetic bool
}

func (r *richText) visit(e element) {
	switch {
	case e.name == "rPh":
		r.phonetic = !e.end
	case e.name == "t" && e.end && !r.phonetic:
		r.text = append(r.text, e.text...)
	}
}

func (r *richText) take() string {
	text := unescape(string(r.text))
	r.text = r.text[:0]
	return text
}

func (w *Workbook) readStrings(part string) error {
	var rich richText
	return w.scan(part, func(e element) error {
		if rich.visit(e); e.name != "si" || !e.end {
			return nil
		}
		w.strings = append(w.strings, rich.take())
		return w.spend(0, 1)
	})
}

func (w *Workbook) readStyles(part string) error {
	own, inCellStyles := map[string]format{}, false
	return w.scan(part, func(e element) error {
		switch id := e.attr("numFmtId"); {
		case e.name == "cellXfs":
			inCellStyles = !e.end
		case e.opens("numFmt"):
			own[id] = parseFormat(e.attr("formatCode"))
		case e.opens("xf") && inCellStyles:
			f, isOwn := own[id]
			if !isOwn {
				f = builtIn(id)
			}
			w.formats = append(w.formats, f)
			return w.spend(0, 1)
		}
		return nil
	})
}
