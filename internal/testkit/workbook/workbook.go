// Package workbook builds small .xlsx files for tests.
package workbook

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"strings"
	"testing"
)

// A Book has pieces of XML.
type Book struct {
	Sheets []Sheet
	// Strings is the shared strings. Formats has the number format of each style after style 0: a code, or the number of a built-in one.
	Strings  string
	Formats  []string
	From1904 bool
}

// A Sheet has the content of a worksheet element.
type Sheet struct {
	Name, XML string
	Hidden    bool
}

// Of returns a sheet of lines whose cells are separated by commas. A cell such as =43549 is a number in style 1, and any other is text.
func Of(name string, lines ...string) Sheet {
	var b strings.Builder
	for _, line := range lines {
		b.WriteString("<row>")
		for cell := range strings.SplitSeq(line, ",") {
			if number, is := strings.CutPrefix(cell, "="); is {
				fmt.Fprintf(&b, `<c s="1"><v>%s</v></c>`, number)
			} else {
				fmt.Fprintf(&b, `<c t="inlineStr"><is><t>%s</t></is></c>`, html.EscapeString(cell))
			}
		}
		b.WriteString("</row>")
	}
	return Sheet{Name: name, XML: "<sheetData>" + b.String() + "</sheetData>"}
}

// Bytes returns the file.
func (b Book) Bytes(t testing.TB) []byte {
	t.Helper()
	relation := func(id, kind, target string) string {
		return fmt.Sprintf(`<Relationship Id="%s" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/%s" Target="%s"/>`, id, kind, target)
	}
	parts := map[string]string{
		"_rels/.rels":    "<Relationships>" + relation("b", "officeDocument", "xl/workbook.xml") + "</Relationships>",
		"xl/strings.xml": "<sst>" + b.Strings + "</sst>",
	}
	var sheets, codes, styles string
	related := relation("s", "sharedStrings", "strings.xml") + relation("f", "styles", "/xl/styles.xml")
	for i, sheet := range b.Sheets {
		id := fmt.Sprint("sheet", i)
		sheets += fmt.Sprintf(`<sheet name="%s" r:id="%s" state="%s"/>`, sheet.Name, id, map[bool]string{false: "visible", true: "hidden"}[sheet.Hidden])
		related += relation(id, "worksheet", id+".xml")
		parts["xl/"+id+".xml"] = "<worksheet>" + sheet.XML + "</worksheet>"
	}
	for i, id := range b.Formats {
		if code := id; code[0] < '1' || code[0] > '9' {
			id = fmt.Sprint(164 + i)
			codes += fmt.Sprintf(`<numFmt numFmtId="%s" formatCode="%s"/>`, id, html.EscapeString(code))
		}
		styles += fmt.Sprintf(`<xf numFmtId="%s"/>`, id)
	}
	parts["xl/styles.xml"] = "<styleSheet><numFmts>" + codes + `</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/>` + styles + "</cellXfs></styleSheet>"
	parts["xl/workbook.xml"] = fmt.Sprintf(`<workbook><workbookPr date1904="%t"/><sheets>%s</sheets></workbook>`, b.From1904, sheets)
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + related + "</Relationships>"

	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, content := range parts {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = part.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}
