package formula

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/efp"
	"github.com/xuri/excelize/v2"

	"gdpl/runtime/internal/files/workbook"
)

const scratchSheet = "Sheet1"

// operand is an area, or else one value, and the column of the scratch sheet where it is put.
type operand struct {
	area
	value  value
	column int
}

func (a area) name() string { return fmt.Sprintf("%q!%s:%s", a.sheet.Name, a.First, a.Last) }

func (c *Calculator) remember(key string, v value) {
	if c.err == nil {
		c.known[key] = v
	}
}

// rewriting is a formula on its way to the scratch sheet, whose first column is kept for it.
type rewriting struct {
	text     strings.Builder
	operands []operand
	columns  int
}

func (r *rewriting) add(o operand) {
	o.column = r.columns + 1
	r.text.WriteString(workbook.Address{Column: o.column}.String())
	if r.columns += o.width(); o.First != o.Last {
		r.text.WriteString(":" + workbook.Address{Row: o.height() - 1, Column: r.columns}.String())
	}
	r.operands = append(r.operands, o)
}

// delegate has excelize calculate some tokens.
func (f frame) delegate(tokens []efp.Token) value {
	var r rewriting
	for at := 0; at < len(tokens) && f.err == nil; at++ {
		end := callEnd(tokens, at)
		if o, ok := f.operand(tokens[at:end], end-at < len(tokens) || len(tokens) == 1); ok {
			r.add(o)
			at = end - 1
		} else {
			r.text.WriteString(spell(tokens[at]))
		}
	}
	if !slices.ContainsFunc(r.operands, func(o operand) bool { return o.sheet != nil }) {
		return f.run(&r)
	}
	key := r.text.String()
	for _, o := range r.operands {
		if key += fmt.Sprintf("%#v", o.value); o.sheet != nil {
			key += o.name()
		}
	}
	v, known := f.known[key]
	if !known {
		v = f.run(&r)
		f.remember(key, v)
	}
	return v
}

// aggregates are calculated apart from the formula around them, so that a column of B2/MAX(B:B) reads the area once.
var aggregates = map[string]bool{"SUM": true, "AVERAGE": true, "MIN": true, "MAX": true, "COUNT": true, "COUNTA": true, "MEDIAN": true}

// operand resolves a reference, or a call that is only a part of its formula.
func (f frame) operand(tokens []efp.Token, isPart bool) (operand, bool) {
	name, _, isCall := callOf(tokens)
	if !isPart || !isCall && tokens[0].TSubType != efp.TokenSubTypeRange {
		return operand{}, false
	}
	if aggregates[name] {
		return operand{value: f.eval(tokens)}, true
	}
	if v, ok := f.native(tokens); ok {
		return operand{value: v}, true
	}
	a, ok := f.area(tokens)
	switch {
	case ok && a.First == a.Last:
		return operand{value: f.valueAt(a, 0, 0)}, true
	case !ok && (!isCall || name == "INDIRECT" || name == "OFFSET"):
		f.fail(fmt.Errorf("the reference %s cannot be followed", tokens[0].TValue))
	case ok:
		return operand{area: clip(a)}, true
	}
	return operand{}, false
}

// clip cuts an area such as B:B off below the sheet's last row.
func clip(a area) area {
	const spare = 1000
	last := a.First.Row
	if rows := a.sheet.Rows; len(rows) > 0 {
		last = max(last, rows[len(rows)-1].Index)
	}
	if a.Last.Row > last+spare {
		a.Last.Row = last + 1
	}
	return a
}

func spell(token efp.Token) string {
	switch token.TSubType {
	case efp.TokenSubTypeStart:
		return token.TValue + "("
	case efp.TokenSubTypeStop:
		return ")"
	case efp.TokenSubTypeText:
		return `"` + strings.ReplaceAll(token.TValue, `"`, `""`) + `"`
	case efp.TokenSubTypeIntersection:
		return " "
	}
	return token.TValue
}

func (c *Calculator) run(r *rewriting) value {
	blocks := make([][]value, len(r.operands)) // all read before any is written, since reading may use the scratch sheet too
	for i, o := range r.operands {
		if blocks[i] = []value{o.value}; !c.spend(o.height() * max(o.width()*costOfCopy, r.columns)) {
			return value{}
		}
		if o.sheet != nil {
			blocks[i] = make([]value, o.height()*o.width())
			c.each(o.area, func(row, column int, v value) { blocks[i][row*o.width()+column] = v })
		}
	}
	if c.scratch == nil {
		c.scratch = excelize.NewFile()
	}
	for i, o := range r.operands {
		for at, v := range blocks[i] {
			c.put(workbook.Address{Row: at / o.width(), Column: o.column + at%o.width()}.String(), v)
		}
	}
	if err := errors.Join(c.err, c.scratch.SetCellFormula(scratchSheet, "A1", r.text.String())); err != nil {
		return c.fail(err)
	}
	text, err := c.scratch.CalcCellValue(scratchSheet, "A1", excelize.Options{RawCellValue: true})
	switch {
	case err == nil:
		return valueOf(text)
	case err.Error() == "#DIV/0!" || err.Error() == notAvailable.Text:
		return value{Kind: workbook.Error, Text: err.Error()}
	case text == notAvailable.Text:
		return notAvailable
	}
	return c.fail(err)
}

func (c *Calculator) put(name string, v value) {
	var content any
	switch v.Kind {
	case workbook.Number:
		content = v.Number
	case workbook.Text:
		content = v.Text
	case workbook.Truth:
		content = v.Number != 0
	}
	err := c.scratch.SetCellValue(scratchSheet, name, content)
	if err == nil && v == notAvailable {
		err = c.scratch.SetCellFormula(scratchSheet, name, "NA()")
	} else if err == nil && v.Kind == workbook.Error {
		err = c.scratch.SetCellFormula(scratchSheet, name, "SQRT(-1)")
	}
	if err != nil {
		c.fail(err)
	}
}
