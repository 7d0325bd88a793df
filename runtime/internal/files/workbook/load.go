package workbook

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// sheetReader gathers the cells of a sheet from its tags.
type sheetReader struct {
	*Sheet
	at     Address // of the last cell
	arena  []Cell  // ends in the cells of the last row
	shared map[string]sharedFormula
	damage error
}

type sharedFormula struct {
	text   string
	origin Address
}

func (r *sheetReader) visit(t *tags) {
	switch {
	case t.closes || r.damage != nil:
	case string(t.name) == "c":
		r.readCell(t)
	case string(t.name) == "row":
		r.at = Address{r.at.Row + 1, -1}
		if at, ok := parseAddress(t.attribute("r"), Address{}); ok {
			r.at.Row = at.Row
		}
	case t.opens("drawing") || t.opens("legacyDrawing") || t.opens("conditionalFormatting") || t.opens("dataValidation") || t.opens("tablePart"):
		r.HasExtras = true
	case string(t.name) == "mergeCell":
		if area, ok := ParseArea(t.get("ref"), Address{}); ok {
			r.Merged = append(r.Merged, area)
		}
	}
}

func (r *sheetReader) readCell(t *tags) {
	ok := true
	if name := t.attribute("r"); name != nil {
		r.at, ok = parseAddress(name, Address{})
	} else {
		r.at.Column++
	}
	if t.empty {
		return
	}
	if !ok || r.at.Row < 0 || r.at.Column < 0 || r.at.Row >= MaxRows || r.at.Column >= MaxColumns {
		r.damage = fmt.Errorf("it has a cell outside the %d rows and %d columns of a sheet", MaxRows, MaxColumns)
		return
	}
	cell := Cell{Column: uint16(r.at.Column)}
	style := 0
	if index := t.attribute("s"); index != nil {
		style, _ = strconv.Atoi(string(index))
	}
	if 0 <= style && style < len(r.book.formats) {
		cell.Format = r.book.formats[style]
	}
	var buffer [len("inlineStr")]byte
	cellType := buffer[:copy(buffer[:], t.attribute("t"))]
	var formula Formula
	saved := false
	for depth := t.depth; t.next() && t.depth >= depth; {
		switch {
		case t.opens("v"):
			saved = r.readValue(t, &cell, cellType)
		case t.opens("is"):
			saved = r.storeText(&cell, t.content(true))
		case t.opens("f"):
			formula = r.readFormula(t)
		}
	}
	if formula.Text != "" {
		r.keepFormula(&cell, formula, saved)
	}
	if cell.kind != Empty {
		r.add(cell)
	}
}

// readValue tells whether a value was saved. An empty text is one.
func (r *sheetReader) readValue(t *tags, cell *Cell, cellType []byte) bool {
	raw := bytes.TrimSpace(t.rawText)
	if t.empty {
		raw = nil
	}
	switch string(cellType) {
	case "str", "inlineStr":
		return r.storeText(cell, t.content(false))
	case "e":
		r.book.Store(cell, Value{Kind: Error, Text: unescape(raw)})
	case "d":
		r.storeText(cell, strings.TrimSuffix(strings.TrimSuffix(unescape(raw), "Z"), "T00:00:00"))
	case "b":
		if cell.kind = Truth; string(raw) == "1" || bytes.EqualFold(raw, []byte("true")) {
			cell.number = 1
		}
	case "s":
		index, err := strconv.Atoi(string(raw))
		if err == nil && 0 <= index && index < len(r.book.texts) {
			if r.book.texts[index] != "" {
				cell.kind, cell.number = Text, float64(index)
			}
		} else if len(raw) > 0 {
			r.damage = fmt.Errorf("the text of its cell %s is missing", r.at)
		}
	default:
		if number, err := strconv.ParseFloat(string(raw), 64); err == nil && !math.IsNaN(number) {
			cell.kind, cell.number = Number, number
		} else {
			r.storeText(cell, unescape(raw))
		}
	}
	return len(raw) > 0
}

func (r *sheetReader) storeText(cell *Cell, text string) bool {
	if text != "" {
		r.book.Store(cell, Value{Kind: Text, Text: unguard(text)})
	}
	return true
}

func (r *sheetReader) readFormula(t *tags) Formula {
	isShared, id := string(t.attribute("t")) == "shared", t.get("si")
	text := strings.TrimPrefix(t.content(false), "=")
	switch first := r.shared[id]; {
	case isShared && text == "":
		return Formula{Text: first.text, Shift: Address{r.at.Row - first.origin.Row, r.at.Column - first.origin.Column}}
	case isShared:
		r.shared[id] = sharedFormula{text, r.at}
	}
	return Formula{Text: text}
}

func (r *sheetReader) keepFormula(cell *Cell, formula Formula, saved bool) {
	switch r.HasFormulas = true; {
	case !saved:
		cell.kind, formula.Unsaved = Pending, true
	case r.book.recalculate && cell.kind == Number && cell.number == 0: // what XlsxWriter saves for every formula
		cell.kind, formula.Unsaved = Zeroed, true
	case !formula.maySummarise():
		return
	}
	r.formulas[r.at] = formula
}

func (r *sheetReader) add(cell Cell) {
	const largestArena = 1 << 16
	if len(r.Rows) == 0 || r.Rows[len(r.Rows)-1].Index != r.at.Row {
		r.Rows = append(r.Rows, Row{Index: r.at.Row})
	}
	row := &r.Rows[len(r.Rows)-1]
	if len(r.arena) == cap(r.arena) {
		r.arena = append(make([]Cell, 0, max(min(2*cap(r.arena), largestArena), 2*len(row.Cells), 64)), row.Cells...)
	}
	r.arena = append(r.arena, cell)
	row.Cells = slices.Clip(r.arena[len(r.arena)-len(row.Cells)-1:])
}

// finish puts in order the rows and cells that a careless program wrote out of it.
func (r *sheetReader) finish() {
	slices.SortStableFunc(r.Rows, func(a, b Row) int { return a.Index - b.Index })
	rows := r.Rows[:0]
	for _, row := range r.Rows {
		if last := len(rows) - 1; last >= 0 && rows[last].Index == row.Index {
			rows[last].Cells = append(rows[last].Cells, row.Cells...)
		} else {
			rows = append(rows, row)
		}
	}
	for _, row := range rows {
		slices.SortStableFunc(row.Cells, func(a, b Cell) int { return int(a.Column) - int(b.Column) })
	}
	r.Rows = rows
}
