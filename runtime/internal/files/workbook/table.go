package workbook

import (
	"archive/zip"
	"bufio"
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
)

// Table is a sheet to be written: a row of bold headings that stays in view, and rows of cells.
type Table struct {
	Name    string
	Columns []Column
	Rows    int
}

// Column is a column of a Table.
type Column struct {
	Heading    string
	Width      int    // in characters
	DateFormat string // for the cells that are dates
	Cell       func(row int) (v Value, date time.Time)
}

const longestText = 32_767

func (e *editor) writeTable(archive *zip.Writer, table Table) error {
	if table.Rows >= MaxRows || len(table.Columns) > MaxColumns {
		return fmt.Errorf("its %d rows and %d columns are more than a sheet holds; write a .csv file", table.Rows, len(table.Columns))
	}
	name, before, after := e.placeFor(table)
	w, err := create(archive, name)
	if err != nil {
		return err
	}
	e.edited[name] = nil
	out, bold := bufio.NewWriterSize(w, 1<<16), e.style("", true)
	letters, dateStyles := make([]string, len(table.Columns)), make([]int, len(table.Columns))
	fmt.Fprint(out, before, `<sheetData><row r="1">`)
	for i, column := range table.Columns {
		if letters[i] = strings.TrimSuffix(Address{Column: i}.String(), "1"); column.DateFormat != "" {
			dateStyles[i] = e.style(column.DateFormat, false)
		}
		writeCell(out, letters[i]+"1", Value{Kind: Text, Text: column.Heading}, bold)
	}
	for row := range table.Rows {
		number := strconv.Itoa(row + 2)
		_, _ = out.WriteString(`</row><row r="` + number + `">`) // Flush reports any failure
		for i, column := range table.Columns {
			v, date := column.Cell(row)
			style := 0
			if !date.IsZero() {
				v, style = Value{Kind: Number, Number: float64(date.Unix()-e.epoch().Unix()) / (24 * 60 * 60)}, dateStyles[i]
			} else if len(v.Text) > longestText && len(utf16.Encode([]rune(v.Text))) > longestText {
				return fmt.Errorf("a text in row %s is longer than a cell holds; write a .csv file", number)
			}
			writeCell(out, letters[i]+number, v, style)
		}
	}
	fmt.Fprint(out, "</row></sheetData>", after)
	return out.Flush()
}

// placeFor returns the part for a table, and the XML around its cells. A sheet that is there keeps its charts and its view.
func (e *editor) placeFor(table Table) (name, before, after string) {
	// Readers that stream, such as openpyxl's, stop at the size that a sheet declares.
	dimension := fmt.Sprintf(`<dimension ref="A1:%s"/>`, Address{table.Rows, max(len(table.Columns), 1) - 1})
	if sheet := e.Sheet(table.Name); sheet != nil && e.parts[sheet.part] != nil {
		e.askToRecalculate()
		e.stretchListObject(sheet, table)
		old := readPart(e.parts[sheet.part])
		name = e.parts[sheet.part].Name
		if cells, ok := old.find("sheetData"); ok && len(sheet.Rows) > 0 {
			if cells.prefix != "" { // our elements have none
				old.setDefaultSpace("worksheet", mainSpace)
				cells, _ = old.find("sheetData")
			}
			head := &part{xml: opening("dimension").ReplaceAllLiteralString(strings.Replace(old.xml[:cells.start], "</"+cells.prefix+"dimension>", "", 1), dimension)}
			if widths, ok := head.find("cols"); ok {
				head.xml = head.xml[:widths.start] + head.xml[widths.end:]
			}
			return name, head.xml + widthsOf(table), stretch(old.xml[cells.end:], table)
		}
	}
	if name == "" {
		name = e.addSheet(table.Name)
	}
	const frozen = `<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`
	return name, declaration + `<worksheet xmlns="` + mainSpace + `">` + dimension + frozen + widthsOf(table), "</worksheet>"
}

// stretchListObject keeps a range that someone has formatted as a table around the sheet's rows, however many they now are.
func (e *editor) stretchListObject(sheet *Sheet, table Table) {
	if related, _ := e.relations(sheet.part); e.parts[related["table"]] != nil {
		list := e.part(related["table"])
		list.xml = stretch(list.xml, table)
	}
}

// stretch moves the last row of the tables and filters that start at A1.
func stretch(xml string, table Table) string {
	ranges := regexp.MustCompile(`(<(?:\w+:)?(?:table|autoFilter)\s(?:[^>]*\s)?ref="A1:[A-Z]+)\d+`)
	return ranges.ReplaceAllString(xml, "${1}"+strconv.Itoa(max(table.Rows, 1)+1))
}

func widthsOf(table Table) (xml string) {
	for i, column := range table.Columns {
		xml += fmt.Sprintf(`<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, column.Width)
	}
	if xml == "" {
		return ""
	}
	return "<cols>" + xml + "</cols>"
}

// writeCell writes a text as an inline string, which no spreadsheet takes for a formula.
func writeCell(out *bufio.Writer, name string, v Value, style int) {
	start := `<c r="` + name + `"`
	if style != 0 {
		start += ` s="` + strconv.Itoa(style) + `"`
	}
	switch v.Kind {
	case Text:
		_, _ = out.WriteString(start + ` t="inlineStr"><is><t xml:space="preserve">` + escape(v.Text) + `</t></is></c>`)
	case Truth:
		_, _ = out.WriteString(start + ` t="b"><v>` + strconv.Itoa(int(v.Number)) + `</v></c>`)
	case Number:
		_, _ = out.WriteString(start + `><v>` + strconv.FormatFloat(v.Number, 'G', 15, 64) + `</v></c>`) // a sheet holds 15 digits
	}
}

// escape is the reverse of unescape and unguard.
func escape(text string) string {
	var out strings.Builder
	for at, r := range text {
		switch {
		case r == '<' || r == '>' || r == '&' || r == '"':
			out.WriteString(html.EscapeString(string(r)))
		case r < ' ' && r != '\n' && r != '\t' || r == 0xfffe || r == 0xffff || r == '_' && guarded().MatchString(text[at:min(at+7, len(text))]):
			fmt.Fprintf(&out, "_x%04X_", r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
