package cell

import (
	"slices"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// SpellTexts turns the numbers and truths of a table's text columns back into what the file says, so that 1.10 stays so.
func SpellTexts(b *dataset.Binding, schema dataset.Schema) {
	columns := slices.Concat(b.Keys, b.Values)
	for _, table := range schema.Tables() {
		fields := table.Fields()
		if at := slices.IndexFunc(table.Columns, func(c dataset.Column) bool { return c.Name == b.Name }); at >= 0 {
			if fields = append(fields[:len(table.Keys)], table.Columns[at]); b.Positional {
				fields = append(make([]dataset.Column, len(b.Keys)), table.Columns[at])
			}
		} else if table.Name != b.Name {
			continue
		}
		for c, column := range columns[:min(len(columns), len(fields))] {
			for row := 0; fields[c].Text && row < len(column); row++ {
				if cell := column[row]; !dataset.IsBlank(cell) && cell != label.Parse(cell.String()) {
					column[row] = label.Parse(b.KeyPlace(row, c).Span.Excerpt())
				}
			}
		}
	}
}
