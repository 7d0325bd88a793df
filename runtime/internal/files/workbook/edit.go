package workbook

// Sheets are added to a workbook by editing its archive: the list of sheets, the styles and the new sheets change, and
// every other part is copied as it is. A library that loads the workbook and saves it again drops what it does not know.

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"
	"time"
)

const (
	declaration   = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	mainSpace     = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relationSpace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	packageSpace  = "http://schemas.openxmlformats.org/package/2006/"
	typePrefix    = "application/vnd.openxmlformats-officedocument.spreadsheetml."
	typesPart     = "[Content_Types].xml"

	blankStyles = declaration + `<styleSheet xmlns="` + mainSpace + `"><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
		`<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

// editor is a workbook on its way into a new archive.
type editor struct {
	*Book
	edited map[string]*part // by name in the archive
	styles string
}

// IsStrict tells the variant of the format that has other namespaces, which Write cannot add to.
func (b *Book) IsStrict() bool { return !strings.Contains(readPart(b.parts[b.main]).xml, mainSpace) }

// Write writes a workbook with some tables as sheets. One that is named like a sheet of the workbook replaces its cells.
// A nil workbook is an empty one.
func (b *Book) Write(w io.Writer, tables []Table) error {
	e := &editor{Book: b, edited: map[string]*part{}}
	if b == nil {
		e.start()
	}
	if e.styles = e.stylesPart; e.parts[e.styles] == nil {
		e.styles, _ = e.addPart("styles", "styles")
		e.edited[e.styles] = &part{xml: blankStyles}
	}
	archive := zip.NewWriter(w)
	for _, table := range tables {
		if err := e.writeTable(archive, table); err != nil {
			return fmt.Errorf("the sheet %s: %w", table.Name, err)
		}
	}
	return cmp.Or(e.writeOthers(archive), archive.Close())
}

func (e *editor) start() {
	e.Book = &Book{main: "xl/workbook.xml", codes: map[int]string{}}
	relations := func(inside string) *part {
		return &part{xml: declaration + `<Relationships xmlns="` + packageSpace + `relationships">` + inside + `</Relationships>`}
	}
	e.edited["_rels/.rels"] = relations(`<Relationship Id="rId1" Type="` + relationSpace + `/officeDocument" Target="` + e.main + `"/>`)
	e.edited[relationsOf(e.main)] = relations("")
	e.edited[e.main] = &part{xml: declaration + `<workbook xmlns="` + mainSpace + `" xmlns:r="` + relationSpace + `"><bookViews><workbookView/></bookViews><sheets/></workbook>`}
	e.edited[typesPart] = &part{xml: declaration + `<Types xmlns="` + packageSpace + `content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/` + e.main + `" ContentType="` + typePrefix + `sheet.main+xml"/></Types>`}
}

// part opens a part for editing.
func (e *editor) part(name string) *part {
	file := e.parts[partName("", name)]
	if file != nil {
		name = file.Name
	}
	if e.edited[name] == nil {
		e.edited[name] = readPart(file)
	}
	return e.edited[name]
}

func readPart(file *zip.File) *part {
	if file == nil {
		return &part{err: errors.New("a part of it is missing")}
	}
	in, err := file.Open()
	if err != nil {
		return &part{err: err}
	}
	var xml strings.Builder
	_, err = io.Copy(&xml, in)
	return &part{xml: xml.String(), err: cmp.Or(err, in.Close())}
}

// addPart registers a new part, and returns its name and the id by which the workbook refers to it.
func (e *editor) addPart(stem, kind string) (name, id string) {
	types, relations := e.part(typesPart), e.part(relationsOf(e.main))
	target := stem + ".xml"
	for n := 1; ; n++ {
		if kind == "worksheet" || n > 1 {
			target = fmt.Sprint(stem, n, ".xml")
		}
		name = path.Join(path.Dir(e.main), target)
		if e.parts[name] == nil && !strings.Contains(types.xml, "/"+name) {
			break
		}
	}
	id = fmt.Sprint("rId", relations.unused("rId", 1))
	types.ensure("Types", "Override", `<Override PartName="/`+name+`" ContentType="`+typePrefix+kind+`+xml"/>`)
	relations.ensure("Relationships", "Relationship", `<Relationship Id="`+id+`" Type="`+relationSpace+"/"+kind+`" Target="`+target+`"/>`)
	return name, id
}

func (e *editor) addSheet(name string) string {
	file, id := e.addPart("worksheets/sheet", "worksheet")
	main, space := e.part(e.main), ""
	if root, _ := main.find("workbook"); !strings.Contains(main.xml[:root.inside], `xmlns:r="`+relationSpace) {
		space = ` xmlns:r="` + relationSpace + `"`
	}
	main.ensure("sheets", "sheet", fmt.Sprintf(`<sheet%s name="%s" sheetId="%d" r:id="%s"/>`, space, escape(name), main.unused(`sheetId="`, 1), id))
	return file
}

// askToRecalculate keeps the formulas on other sheets from showing what they made of a sheet's old cells.
func (e *editor) askToRecalculate() {
	main := e.part(e.main)
	calc, ok := main.find("calcPr")
	if !ok { // it follows these, in the order of the schema
		for _, name := range []string{"sheets", "functionGroups", "externalReferences", "definedNames"} {
			if before, ok := main.find(name); ok {
				calc = before
			}
		}
		main.xml = main.xml[:calc.end] + calc.prefixed(`<calcPr fullCalcOnLoad="1"/>`) + main.xml[calc.end:]
	} else if head := main.xml[calc.start:calc.inside]; !strings.Contains(head, "fullCalcOnLoad") {
		main.xml = main.xml[:calc.start] + strings.Replace(head, "calcPr", `calcPr fullCalcOnLoad="1"`, 1) + main.xml[calc.inside:]
	}
}

// style returns the index of a cell style, which it adds if need be.
func (e *editor) style(format string, bold bool) int {
	const firstCustomFormat = 164
	styles, font, id := e.part(e.styles), 0, 0
	if bold {
		font = styles.ensure("fonts", "font", `<font><b/><sz val="11"/><name val="Calibri"/></font>`)
	}
	if format != "" {
		if _, ok := styles.find("numFmts"); !ok {
			styles.insertBefore("fonts", `<numFmts count="0"/>`)
		}
		for known, code := range e.codes {
			if code == format {
				id = max(id, known)
			}
		}
		if id == 0 {
			id = styles.unused(`numFmtId="`, firstCustomFormat)
			e.codes[id] = format
			styles.ensure("numFmts", "numFmt", fmt.Sprintf(`<numFmt numFmtId="%d" formatCode="%s"/>`, id, format))
		}
	}
	return styles.ensure("cellXfs", "xf", fmt.Sprintf(`<xf numFmtId="%d" fontId="%d" fillId="0" borderId="0" applyNumberFormat="1" applyFont="1"/>`, id, font))
}

func create(archive *zip.Writer, name string) (io.Writer, error) {
	return archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC)})
}

// writeOthers writes the edited parts, and copies the rest. A sheet that has been written is edited to nil.
func (e *editor) writeOthers(archive *zip.Writer) error {
	for _, name := range slices.Sorted(maps.Keys(e.edited)) {
		if p := e.edited[name]; p != nil {
			w, err := create(archive, name)
			if err = cmp.Or(p.err, err); err == nil {
				_, err = io.WriteString(w, p.xml)
			}
			if err != nil {
				return err
			}
		}
	}
	for _, file := range e.files {
		if _, edited := e.edited[file.Name]; !edited {
			if err := archive.Copy(file); err != nil {
				return err
			}
		}
	}
	return nil
}
