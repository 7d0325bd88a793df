package xlsx

import (
	"errors"
	"fmt"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/tabular"
	"gdpl/runtime/internal/files/workbook"
	"gdpl/runtime/internal/files/workbook/formula"
)

// grid is one sheet as a tabular.Sheet. Its rows are known by their numbers, from 0.
type grid struct {
	*reader
	*workbook.Sheet
	merged     map[int][]workbook.Area // by filled row
	calculated bool                    // a formula with no saved value has been warned of
	doubted    bool                    // and so has one that was saved with 0
}

// indexMerged notes the merged cells of each filled row. In a sound sheet they do not overlap, which bounds the work.
func (g *grid) indexMerged() error {
	const most = 20_000_000
	g.merged = map[int][]workbook.Area{}
	entries := 0
	for _, area := range g.Merged {
		if g.Cell(area.First) == nil {
			continue
		}
		for _, row := range g.RowsFrom(area.First.Row) {
			if row.Index > area.Last.Row {
				break
			}
			if entries++; entries > most {
				return errors.New("it has too many merged cells")
			}
			g.merged[row.Index] = append(g.merged[row.Index], area)
		}
	}
	return nil
}

// Place implements tabular.Grid.
func (g *grid) Place(at, position int) dataset.Place {
	return dataset.Place{
		Name: fmt.Sprintf("%s:%d:%d", g.file.Name, at+1, position+1),
		Hint: fmt.Sprintf("at cell %s of the sheet %q", workbook.Address{Row: at, Column: position}, g.Name),
	}
}

// next passes over all but one of the empty rows between two filled ones.
func (g *grid) next(at int) (row workbook.Row, next int) {
	switch rows := g.RowsFrom(at); {
	case len(rows) == 0:
		return row, -1
	case rows[0].Index > at:
		return row, rows[0].Index
	case len(rows) == 1:
		return rows[0], -1
	default:
		return rows[0], at + 1
	}
}

// Row implements tabular.Grid. It serves to look for headings, so a formula that fails is just a blank.
func (g *grid) Row(at int, cells []label.Label) ([]label.Label, int, error) {
	row, next := g.next(at)
	if row.Cells == nil {
		return cells, next, nil
	}
	width := int(row.Cells[len(row.Cells)-1].Column) + 1
	for _, area := range g.merged[at] {
		if area.First.Row < at || area.Last.Column < 2*width { // not a title that is merged across the whole sheet
			width = max(width, area.Last.Column+1)
		}
	}
	for position := range width {
		cell, err := g.cell(g.source(at, position), false)
		if err != nil {
			cell = dataset.Blank
		}
		cells = append(cells, cell)
	}
	return cells, next, nil
}

// Pick implements tabular.Sheet.
func (g *grid) Pick(at int, positions []int, cells []label.Label) (next int, err error) {
	_, next = g.next(at)
	for i, position := range positions {
		if cells[i] = dataset.Blank; position < 0 {
			continue
		}
		if cells[i], err = g.cell(g.source(at, position), true); err != nil {
			return 0, err
		}
	}
	return next, nil
}

// source returns where a cell's value stands, which for merged cells is at their top left.
func (g *grid) source(at, position int) workbook.Address {
	for _, area := range g.merged[at] {
		if area.First.Column <= position && position <= area.Last.Column {
			return area.First
		}
	}
	return workbook.Address{Row: at, Column: position}
}

// AreMerged implements tabular.Sheet.
func (g *grid) AreMerged(at, first, last int) bool { return g.source(at, first) == g.source(at, last) }

// Shown implements tabular.Sheet.
func (g *grid) Shown(at, position int) string {
	cell := g.Cell(g.source(at, position))
	if value := g.book.Value(cell); value.Kind == workbook.Number {
		if text, ok := cell.Format.Show(value.Number); ok {
			return text
		}
	}
	return ""
}

// cell reads a cell. If it is data, a formula in it that had to be calculated is warned of.
func (g *grid) cell(at workbook.Address, isData bool) (label.Label, error) {
	cell := g.Cell(at)
	value := g.book.Value(cell)
	if value.Kind == workbook.Pending || value.Kind == workbook.Zeroed {
		var err error
		if value, err = g.calculate(at, value.Kind, isData); err != nil {
			return dataset.Blank, err
		}
	}
	if isData && !g.calculated && g.Formula(at).Unsaved {
		g.calculated = true
		g.file.Warn(g.Place(at.Row, at.Column).Errorf("formulas such as this one were saved without their values, and are calculated here").
			Hint("for a spreadsheet program's own values, open the workbook in one and save it again"))
	}
	switch value.Kind {
	case workbook.Truth:
		return label.OfTruth(value.Number != 0), nil
	case workbook.Number:
		if text, ok := g.book.Moment(value.Number, cell.Format.Shows); ok {
			return tabular.TextCell(text), nil
		}
		return label.OfNumber(value.Number), nil
	}
	return tabular.TextCell(value.Text), nil
}

func (g *grid) calculate(at workbook.Address, saved workbook.Kind, isData bool) (value workbook.Value, err error) {
	defer func() {
		if failure := recover(); failure != nil { // excelize trusts the arguments of its functions
			err = g.Place(at.Row, at.Column).Errorf("the formula =%s cannot be calculated: %v", g.Formula(at).Text, failure)
		}
	}()
	value, err = g.calculator.Calculate(g.Sheet, at)
	if err == nil || !isData {
		return value, err
	}
	if g.Formula(at).IsTableTotal() { // its row is left out
		return workbook.Value{}, nil
	}
	const advice = "open the workbook in a spreadsheet program, and save it again"
	place := g.Place(at.Row, at.Column)
	if saved == workbook.Zeroed && !errors.Is(err, formula.ErrTooLong) {
		if !g.doubted {
			g.file.Warn(place.Errorf("the formula =%s cannot be calculated here, and is read as the 0 that it was saved with", g.Formula(at).Text).Hint(advice))
		}
		g.doubted = true
		return workbook.Value{Kind: workbook.Number}, nil
	}
	return value, place.Errorf("the formula =%s was saved without its value", g.Formula(at).Text).
		Hint("it cannot be calculated here: %v", err).Hint(advice)
}
