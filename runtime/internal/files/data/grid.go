package data

import (
	"fmt"
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// headerSearch is how many rows of titles and notes may stand above the headings.
const headerSearch = 200

// grid is the rows of a CSV file or of a sheet. A row is known by an opaque number; the first is 0.
type grid interface {
	// row appends a row's cells, as trimmed texts, typed values or blanks. It returns the next row, or -1 at the end.
	// If wanted is not nil, the cells at other positions need only tell whether they are blank.
	row(at int, cells []label.Label, wanted []int) (_ []label.Label, next int, err error)
	place(at, position int) dataset.Place
}

// header is the row that matches a table's headings best.
type header struct {
	at, next int
	texts    []string
	layout   layout
}

// findHeader returns the best row so far, also with an error.
func findHeader(g grid, table dataset.Decl) (best header, err error) {
	switch table.Kind {
	case dataset.Set:
		table.Keys = []string{table.Name}
	case dataset.Param:
		table.Keys = []string{""} // matches nothing, which leaves the first row that is no title
	case dataset.Table:
	}
	for at, n := 0, 0; at >= 0 && n < headerSearch; n++ {
		cells, next, err := g.row(at, nil, nil)
		if err != nil {
			return best, err
		}
		h := header{at: at, next: next, texts: cellTexts(cells)}
		h.layout = layoutOf(table, h.texts)
		if filled(cells) > 0 && (best.texts == nil || h.beats(best)) {
			best = h
		}
		if h.layout.matched() == len(h.layout) {
			break
		}
		at = next
	}
	return best, nil
}

// beats prefers the row with more of the wanted headings, and then the first row that is no title.
func (h header) beats(other header) bool {
	if h.layout.matched() != other.layout.matched() {
		return h.layout.matched() > other.layout.matched()
	}
	return h.size() > 1 && (other.size() <= 1 || h.at < other.at)
}

func (h header) size() int {
	return len(slices.DeleteFunc(slices.Clone(h.texts), func(text string) bool { return text == "" }))
}

func cellTexts(cells []label.Label) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		if !isBlank(cell) {
			texts[i] = cell.String()
		}
	}
	return texts
}

func isBlank(cell label.Label) bool { return cell.Kind == dataset.Blank.Kind }

func filled(cells []label.Label) int {
	n := 0
	for _, cell := range cells {
		if !isBlank(cell) {
			n++
		}
	}
	return n
}

// gridTable is a table being read from a grid, and afterwards the origin of its cells.
type gridTable struct {
	grid
	header    header
	positions []int // of the table's keys and columns
	rows      []int32
	columns   [][]label.Label
	keys      int
	notesFrom int  // the rows from here on look like notes below the table
	commented bool // a comment has been warned of
	closed    bool // nothing may stand to the right of the headings
}

// Locate implements dataset.Origin.
func (t *gridTable) Locate(row, column int) dataset.Place {
	if row < 0 {
		return t.place(t.header.at, 0)
	}
	place := t.place(int(t.rows[row]), t.positions[column])
	place.Hint = strings.TrimSuffix(fmt.Sprintf("in the column %q, %s", t.header.texts[t.positions[column]], place.Hint), ", ")
	return place
}

// readGrid reads the rows below a header. The size is a guess at their number.
func (r *reader) readGrid(t *gridTable, table dataset.Decl, expected habit, size int) (*dataset.Binding, error) {
	if table.Kind != dataset.Table {
		return r.readLone(t, table, expected, size)
	}
	var err error
	t.positions, err = t.header.layout.positions(table, t.header.texts, func(position int) dataset.Place {
		return t.place(t.header.at, position)
	})
	if err != nil {
		return nil, err
	}
	t.keys, t.rows = len(table.Keys), make([]int32, 0, size)
	for range t.positions {
		t.columns = append(t.columns, make([]label.Label, 0, size))
	}
	if err := r.gather(t); err != nil {
		return nil, err
	}
	r.dropNotes(t)
	r.dropTotals(t)
	b := &dataset.Binding{
		Name: table.Name, Kind: dataset.Table, Len: len(t.rows),
		Keys: t.columns[:t.keys], Values: t.columns[t.keys:], Origin: t,
	}
	if b.Len == 0 {
		r.warn(b.Place().Errorf("there are no rows below the headings, so the table %s is empty", table.Name))
	}
	if err := checkKeys(b); err != nil {
		return nil, err
	}
	return b, r.readColumns(b, expected)
}

func (r *reader) gather(t *gridTable) (err error) {
	var cells []label.Label
	picked, afterGap := make([]label.Label, len(t.positions)), false
	for at, next := t.header.next, 0; at >= 0; at = next {
		if cells, next, err = t.row(at, cells[:0], t.positions); err != nil {
			return err
		}
		if width := len(t.header.texts); t.closed && len(cells) > width && filled(cells[width:]) > 0 {
			return t.place(at, width).Errorf("this row has %d cells, but there are %s", len(cells), label.Count(width, "heading")).
				Hint("put quotes around a text or a number that holds the separator")
		}
		for i, position := range t.positions {
			if picked[i] = dataset.Blank; position < len(cells) {
				picked[i] = cells[position]
			}
		}
		switch {
		case filled(picked) == 0 || t.repeatsHeader(picked):
			afterGap = true
		case t.isComment(cells):
			r.warnOfComment(t, at)
		case len(t.rows) == 0 && t.areUnits(picked):
			r.warn(t.place(at, t.positions[len(t.positions)-1]).Errorf("this row is taken for units, and left out"))
		default:
			afterGap = afterGap && isNote(picked)
			if t.add(at, picked); !afterGap {
				t.notesFrom = len(t.rows)
			}
		}
	}
	return nil
}

func (t *gridTable) add(at int, cells []label.Label) {
	t.rows = append(t.rows, int32(at))
	for i, cell := range cells {
		if cell.Kind == label.Text {
			cell = label.Parse(cell.Text)
		}
		t.columns[i] = append(t.columns[i], cell)
	}
}

// checkKeys refuses a row with no key.
func checkKeys(b *dataset.Binding) error {
	for c, column := range b.Keys {
		if row := slices.IndexFunc(column, isBlank); row >= 0 {
			return b.KeyPlace(row, c).Errorf("this row of %s has no key", b.Name).Hint("fill in the key, or delete the row")
		}
	}
	return nil
}
