package tabular

// Some cells look like numbers and are labels: the outline numbers 1.1 and 1.10, or the list "1,2". Their columns stay
// texts, so that they go on matching the keys that they refer to.

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/numeral"
)

// column is one field of a table.
type column struct {
	*Table
	index int
}

func (c column) cells() []label.Label   { return c.columns[c.index] }
func (c column) field() *dataset.Column { return &c.fields[c.index] }

// keyColumn is a column of keys, with an index of their spellings that is built when it is first needed.
type keyColumn struct {
	column
	decimals bool // some key looks like one
	members  map[label.Label]bool
}

type keyColumns []*keyColumn

// findLabels marks as Text the fields that hold labels.
func findLabels(tables []*Table) (keys keyColumns) {
	var all []column
	for _, t := range tables {
		for index := range t.columns {
			c := column{t, index}
			if all = append(all, c); c.field().Text {
				c.spellNumbers()
			}
			if index < t.keys {
				c.field().Text = c.field().Text || !areMeasures(c.cells())
				keys = append(keys, &keyColumn{column: c, decimals: slices.ContainsFunc(c.cells(), isDecimal)})
			}
		}
	}
	for _, c := range all {
		if c.index >= c.keys && c.field().Text {
			c.link(keys, func(*keyColumn) bool { return true })
		}
	}
	for _, c := range all {
		if c.field().Text {
			continue
		}
		// Hours such as 1.5 may all be outline numbers by chance, so something more must show that they are.
		if c.index < c.keys || c.field().Labels || slices.ContainsFunc(c.cells(), isList) || isOutline(c.cells()) {
			c.link(keys, func(key *keyColumn) bool { return key.field().Text })
		}
		if c.field().Labels && isOutline(c.cells()) || slices.ContainsFunc(c.cells(), isList) && keys.holdLists(c.cells()) {
			c.field().Text = true
		}
	}
	return keys
}

// link makes texts of a column and of the decimal keys that it refers to, if there are such.
func (c column) link(keys keyColumns, eligible func(*keyColumn) bool) {
	keys = slices.DeleteFunc(slices.Clone(keys), func(key *keyColumn) bool { return !key.decimals || key.column == c || !eligible(key) })
	if len(keys) == 0 || !slices.ContainsFunc(c.cells(), func(cell label.Label) bool { return strings.Contains(cell.String(), ".") }) {
		return
	}
	if key := keys.holding(c.cells()); key != nil {
		for _, linked := range []column{c, key.column} {
			linked.field().Text = true
			linked.spellNumbers()
		}
	}
}

// spellNumbers turns a workbook's decimals and truths into the texts that it shows. A plain integer is one everywhere.
func (c column) spellNumbers() {
	for row := range c.cells() {
		c.cells()[row] = c.spelled(row)
	}
}

func (c column) spelled(row int) label.Label {
	cell := c.cells()[row]
	if cell.Kind == label.Text || dataset.IsBlank(cell) || c.sheet == nil {
		return cell
	}
	if shown := c.sheet.Shown(int(c.rows[row]), c.positions[c.index]); shown != "" && (c.field().Text || isDecimal(cell)) {
		return label.Parse(shown)
	}
	return label.Parse(cell.String())
}

// holding returns a column among whose keys are all the labels that some cells list, or nil.
func (keys keyColumns) holding(cells []label.Label) *keyColumn {
	for _, key := range keys {
		if key.members == nil {
			key.members = map[label.Label]bool{}
			for row, cell := range key.cells() {
				key.members[cell], key.members[key.spelled(row)] = true, true
			}
		}
		if !slices.ContainsFunc(cells, func(cell label.Label) bool { return !key.holds(cell) }) {
			return key
		}
	}
	return nil
}

func (key *keyColumn) holds(cell label.Label) bool {
	if dataset.IsBlank(cell) || key.members[cell] {
		return true
	}
	parts := label.Split(strings.ReplaceAll(cell.String(), " ", ","), "")
	return parts != nil && !slices.ContainsFunc(parts, func(part label.Label) bool { return !key.members[part] })
}

// holdLists tells lists of keys that no reading of numbers will change.
func (keys keyColumns) holdLists(cells []label.Label) bool {
	key := keys.holding(cells)
	return key != nil && !key.decimals
}

// isList tells "1,2,3" or "1, 2", which start like a number and are none.
func isList(cell label.Label) bool {
	text := cell.Text
	return text != "" && numeral.IsDigit(text[0]) && strings.ContainsAny(text, ",; ") && strings.Trim(text, "0123456789.,; ") == "" && !isNumber(text)
}

func isDecimal(cell label.Label) bool {
	whole, fraction, found := strings.Cut(cell.Text, ".")
	return cell.Num != float64(int64(cell.Num)) || found && whole != "" && fraction != "" && numeral.AllDigits(whole) && numeral.AllDigits(fraction)
}

// isOutline tells a column with 1.2.1, or with 1.10 beside 1.2, and with nothing but digits and points.
func isOutline(cells []label.Label) bool {
	var short, padded, deep bool
	for _, cell := range cells {
		if strings.Trim(cell.Text, "0123456789.") != "" {
			return false
		}
		_, fraction, _ := strings.Cut(cell.Text, ".")
		short = short || len(fraction) == 1 || cell.Kind == label.Number && isDecimal(cell)
		padded = padded || len(fraction) > 1 && fraction[0] != '0' && strings.HasSuffix(fraction, "0")
		deep = deep || strings.Contains(fraction, ".") && !isNumber(cell.Text)
	}
	return deep || short && padded
}

// areMeasures tells whether keys such as 0.5, 1, 1.5 or 0.50, 1.00 are numbers. They are if every text among them
// is a plain decimal, and they are spelled alike; 1.1 and 1.10, or 1 and 1.0, are codes that must stay apart.
func areMeasures(keys []label.Label) bool {
	shortest, aligned, places := true, true, -1
	for _, key := range keys {
		fraction := ""
		if key.Kind == label.Text {
			at := strings.IndexAny(key.Text, ".,")
			if at < 0 || !numeral.AllDigits(strings.TrimPrefix(key.Text[:at], "-")) || !isNumber(key.Text) {
				return false
			}
			if fraction = key.Text[at+1:]; fraction == "" || !numeral.AllDigits(fraction) || len(key.Text) > numeral.MaxExactDigits {
				return false
			}
		}
		shortest = shortest && !strings.HasSuffix(fraction, "0")
		aligned = aligned && (places < 0 || places == len(fraction))
		places = len(fraction)
	}
	return shortest || aligned
}
