package results

import (
	"fmt"
	"slices"
	"strings"

	"gdpl/internal/label"
	"gdpl/runtime/internal/files/sheet"
)

// formatAlternatives gives each solution after the best as what differs in it.
func (r *Result) formatAlternatives(layout Layout) (parts []string) {
	if len(r.Solutions) == 0 {
		return nil
	}
	best := slices.Concat(r.VariableTables(), r.DisjunctionTables())
	layout.SkipZeros, layout.Matrices = false, false
	for i, other := range r.Solutions[1:] {
		var changes []sheet.Table
		for k, table := range slices.Concat(other.VariableTables(), other.DisjunctionTables()) {
			rows := table.Rows
			table.Rows = nil
			for at, row := range rows {
				if row.Value != best[k].Rows[at].Value {
					table.Rows = append(table.Rows, row)
				}
			}
			if table.Rows != nil {
				changes = append(changes, table)
			}
		}
		heading := fmt.Sprintf("Solution %d: %s, objective %s. It differs from the best in:\n", i+2, other.Status, other.objectives(", then "))
		parts = append(parts, heading+FormatTables(changes, layout))
	}
	return parts
}

// objectives writes the value of each objective.
func (r *Result) objectives(separator string) string {
	texts := []string{label.FormatNumber(r.Objective)}
	for _, value := range r.Later {
		texts = append(texts, label.FormatNumber(value))
	}
	return strings.Join(texts, separator)
}
