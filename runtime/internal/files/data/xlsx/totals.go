package xlsx

import (
	"slices"

	"gdpl/runtime/internal/files/workbook"
)

// summary returns the function of a cell that sums up other cells of its own column, and those cells.
func (g *grid) summary(at, position int) (function string, area workbook.Area) {
	function, area, ok := g.Formula(workbook.Address{Row: at, Column: position}).Summary()
	if !ok || area.First.Column != position || area.Last.Column != position || area.First.Row <= at && at <= area.Last.Row {
		return "", workbook.Area{}
	}
	return function, area
}

// Sums implements tabular.Sheet.
func (g *grid) Sums(at, position int) bool {
	const gap = 2 // a blank row may stand between
	function, area := g.summary(at, position)
	return function == "SUBTOTAL" || function == "SUM" && max(at-area.Last.Row, area.First.Row-at) <= gap && area.Last.Row > area.First.Row ||
		g.Formula(workbook.Address{Row: at, Column: position}).IsTableTotal()
}

// Summarises implements tabular.Sheet. A moving average is data; a statistic has only its like below it.
func (g *grid) Summarises(at, position, top int) bool {
	const mostStatistics = 8
	function, area := g.summary(at, position)
	if function == "" || area.First.Row > top || area.Last.Row <= top {
		return false
	}
	rest := g.RowsFrom(area.Last.Row + 1)
	return len(rest) <= mostStatistics && !slices.ContainsFunc(rest, func(row workbook.Row) bool {
		_, same := g.summary(row.Index, position)
		return g.Cell(workbook.Address{Row: row.Index, Column: position}) != nil && same != area
	})
}
