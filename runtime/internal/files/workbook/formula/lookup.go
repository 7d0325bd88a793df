package formula

import (
	"cmp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/xuri/efp"

	"gdpl/runtime/internal/files/workbook"
)

var notAvailable = value{Kind: workbook.Error, Text: "#N/A"}

// line is an index of one row or column.
type line struct {
	offsets map[value][]int
	inOrder map[workbook.Kind][]entry
}

type entry struct {
	value
	offset int
}

func folded(v value) value {
	v.Text = strings.ToLower(v.Text)
	return v
}

func (c *Calculator) lineOf(a area) *line {
	l := c.lines[a]
	if l == nil {
		l = &line{offsets: map[value][]int{}, inOrder: map[workbook.Kind][]entry{}}
		c.each(a, func(row, column int, v value) {
			v = folded(v)
			l.offsets[v], l.inOrder[v.Kind] = append(l.offsets[v], row+column), append(l.inOrder[v.Kind], entry{v, row + column})
			c.spend(costOfCopy / 3)
		})
		if c.err == nil {
			c.lines[a] = l
		}
	}
	return l
}

// find returns the offset of the first equal value, or in a sorted line that of the last which is no greater, or -1.
func (l *line) find(wanted value, exact bool) int {
	wanted = folded(wanted)
	if exact {
		if offsets := l.offsets[wanted]; offsets != nil {
			return offsets[0]
		}
		return -1
	}
	entries := l.inOrder[wanted.Kind]
	after := sort.Search(len(entries), func(i int) bool {
		return cmp.Or(cmp.Compare(entries[i].Number, wanted.Number), strings.Compare(entries[i].Text, wanted.Text)) > 0
	})
	if after == 0 {
		return -1
	}
	return entries[after-1].offset
}

// native calculates the calls that would else read a whole area each time, and those that depend on their cell.
// It leaves their rarer forms to excelize.
func (f frame) native(tokens []efp.Token) (value, bool) {
	switch name, args, _ := callOf(tokens); {
	case name == "ROW" || name == "COLUMN":
		return f.position(name, args)
	case name == "SUM" && len(args) == 1:
		return f.sum(args[0])
	case (name == "VLOOKUP" || name == "HLOOKUP") && len(args) >= 3:
		return f.tableLookup(name == "VLOOKUP", args)
	case name == "MATCH" && len(args) >= 2:
		return f.match(args)
	case name == "XLOOKUP" && (len(args) == 3 || len(args) == 4):
		return f.xlookup(args)
	case name == "SUMIF" && len(args) == 3:
		return f.sumWhere(args[2], args[:2])
	case name == "SUMIFS" && len(args) >= 3:
		return f.sumWhere(args[0], args[1:])
	case (name == "COUNTIF" || name == "COUNTIFS") && len(args) >= 2:
		rows, ok := f.rowsWhere(args)
		return number(float64(len(rows))), ok
	}
	return value{}, false
}

func (f frame) position(name string, args [][]efp.Token) (value, bool) {
	a, ok := area{Area: workbook.Area{First: f.at}}, true
	if len(args) > 0 {
		a, ok = f.area(args[0])
	}
	if name == "ROW" {
		return number(float64(a.First.Row + 1)), ok
	}
	return number(float64(a.First.Column + 1)), ok
}

func (f frame) sum(arg []efp.Token) (value, bool) {
	a, ok := f.area(arg)
	if !ok {
		return value{}, false
	}
	key := a.name()
	total, known := f.known[key]
	if !known {
		above := a
		above.Last.Row--
		if total, known = f.known[above.name()]; known { // a running total
			a = a.row(a.height() - 1)
		} else {
			total = number(0)
		}
		f.each(a, func(_, _ int, v value) { total = plus(total, v) })
		f.remember(key, total)
	}
	return total, true
}

// plus adds as SUM does, which passes over texts and truths.
func plus(total, v value) value {
	if v.Kind == workbook.Error {
		return v
	}
	if v.Kind == workbook.Number && total.Kind == workbook.Number {
		total.Number += v.Number
	}
	return total
}

// search looks a value up in a line. It declines wildcards.
func (f frame) search(arg []efp.Token, in area, exact bool, found func(offset int) value) (value, bool) {
	wanted := f.eval(arg)
	switch {
	case wanted.Kind == workbook.Error:
		return wanted, true
	case strings.ContainsAny(wanted.Text, "*?~") || in.height() > 1 && in.width() > 1:
		return value{}, false
	}
	if offset := f.lineOf(in).find(wanted, exact); offset >= 0 {
		return found(offset), true
	}
	return notAvailable, true
}

// mode reads the optional last argument of a look-up: 0 for an exact match, and 1 for a sorted line.
func (f frame) mode(args [][]efp.Token, at int) float64 {
	switch {
	case at >= len(args):
		return 1
	case len(args[at]) == 0:
		return 0
	}
	return f.eval(args[at]).Number
}

func (f frame) tableLookup(vertical bool, args [][]efp.Token) (value, bool) {
	table, ok := f.area(args[1])
	n, exact := int(f.eval(args[2]).Number)-1, f.mode(args, 3) == 0
	switch {
	case ok && vertical && 0 <= n && n < table.width():
		return f.search(args[0], table.column(0), exact, func(offset int) value { return f.valueAt(table, offset, n) })
	case ok && !vertical && 0 <= n && n < table.height():
		return f.search(args[0], table.row(0), exact, func(offset int) value { return f.valueAt(table, n, offset) })
	}
	return value{}, false
}

func (f frame) match(args [][]efp.Token) (value, bool) {
	in, ok := f.area(args[1])
	if mode := f.mode(args, 2); ok && mode >= 0 {
		return f.search(args[0], in, mode == 0, func(offset int) value { return number(float64(offset + 1)) })
	}
	return value{}, false
}

func (f frame) xlookup(args [][]efp.Token) (value, bool) {
	in, ok := f.area(args[1])
	out, alsoOK := f.area(args[2])
	if !ok || !alsoOK || in.height() != out.height() || in.width() != out.width() {
		return value{}, false
	}
	found := false
	v, ok := f.search(args[0], in, true, func(offset int) value {
		found = true
		return f.valueAt(out, offset/in.width(), offset%in.width())
	})
	if ok && !found && v == notAvailable && len(args) == 4 {
		v = f.eval(args[3])
	}
	return v, ok
}

func (f frame) sumWhere(summed []efp.Token, conditions [][]efp.Token) (value, bool) {
	a, ok := f.area(summed)
	rows, alsoOK := f.rowsWhere(conditions)
	total := number(0)
	for i := 0; ok && i < len(rows) && f.spend(1); i++ {
		total = plus(total, f.valueAt(a, rows[i], 0))
	}
	return total, ok && alsoOK
}

// rowsWhere finds the rows at which some columns equal their criteria. It declines comparisons and wildcards.
func (f frame) rowsWhere(conditions [][]efp.Token) (rows []int, ok bool) {
	for at := 0; at+1 < len(conditions); at += 2 {
		in, ok := f.area(conditions[at])
		wanted := folded(f.eval(conditions[at+1]))
		if n, err := strconv.ParseFloat(wanted.Text, 64); err == nil {
			wanted = number(n)
		}
		if !ok || in.width() > 1 || wanted.Kind != workbook.Number && (wanted.Text == "" || strings.ContainsAny(wanted.Text, "<>=*?~")) {
			return nil, false
		}
		l := f.lineOf(in)
		equal := slices.Clone(l.offsets[wanted])
		if wanted.Kind == workbook.Number { // a criterion also matches the number as a text
			equal = append(equal, l.offsets[value{Kind: workbook.Text, Text: strconv.FormatFloat(wanted.Number, 'f', -1, 64)}]...)
			slices.Sort(equal)
		}
		if f.spend(len(equal)); at > 0 {
			equal = slices.DeleteFunc(equal, func(row int) bool { _, both := slices.BinarySearch(rows, row); return !both })
		}
		rows = equal
	}
	return rows, true
}
