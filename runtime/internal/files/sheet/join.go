package sheet

import (
	"fmt"
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// Grid is tables side by side: the labels of their index, then a column for each.
type Grid struct {
	Names    []string // of the tables
	Headings []string
	Keys     int             // how many of the columns are keys
	Rows     [][]label.Label // dataset.Blank where a table has no entry
}

// Join lays out tables with the same index in one grid each, and all scalars in one of names and values.
func Join(tables []Table) []Grid {
	var groups [][]Table
	for _, table := range tables {
		table.Keys = keyHeadings(table)
		if i := slices.IndexFunc(groups, func(group []Table) bool { return sameIndex(group[0], table) }); i >= 0 {
			groups[i] = append(groups[i], table)
		} else {
			groups = append(groups, []Table{table})
		}
	}
	grids := make([]Grid, len(groups))
	for i, group := range groups {
		if len(group[0].Keys) == 0 {
			grids[i] = stack(group)
		} else {
			grids[i] = sideBySide(group)
		}
	}
	return grids
}

// keyHeadings gives a distinct heading to each label of the longest index.
func keyHeadings(table Table) []string {
	keys := slices.Clone(table.Keys)
	for _, row := range table.Rows {
		for len(keys) < len(row.Index) {
			keys = append(keys, "index")
		}
	}
	return distinct(keys)
}

// distinct numbers the headings that stand more than once.
func distinct(headings []string) []string {
	var result []string
	for _, heading := range headings {
		name := heading
		for n := 2; slices.Contains(result, name); n++ {
			name = fmt.Sprintf("%s_%d", heading, n)
		}
		result = append(result, name)
	}
	return result
}

// sameIndex holds for tables with the same rows, or with the same headings and some row in common.
func sameIndex(a, b Table) bool {
	if len(a.Keys) != len(b.Keys) || a.NoValue && b.NoValue {
		return false
	}
	if sameRows(a, b) || len(a.Keys) == 0 {
		return true
	}
	if !slices.Equal(a.Keys, b.Keys) || a.NoValue || b.NoValue {
		return false
	}
	if len(a.Rows) < len(b.Rows) {
		a, b = b, a
	}
	return len(b.Rows) == 0 || slices.ContainsFunc(a.Rows, func(row Row) bool { return slices.Equal(row.Index, b.Rows[0].Index) })
}

func sameRows(a, b Table) bool {
	return slices.EqualFunc(a.Rows, b.Rows, func(p, q Row) bool { return slices.Equal(p.Index, q.Index) })
}

func blanks(n int) []label.Label { return slices.Repeat([]label.Label{dataset.Blank}, n) }

func sideBySide(tables []Table) Grid {
	g := Grid{Keys: len(tables[0].Keys), Headings: slices.Clone(tables[0].Keys)}
	rowOf, aligned := map[string]int{}, true
	for _, table := range tables {
		aligned = aligned && sameRows(tables[0], table)
		g.Names = append(g.Names, table.Name)
		if !table.NoValue {
			g.Headings = append(g.Headings, table.Name)
		}
	}
	column := g.Keys
	for _, table := range tables {
		for at, row := range table.Rows {
			if !aligned {
				key := indexKey(row.Index)
				if _, known := rowOf[key]; !known {
					rowOf[key] = len(g.Rows)
				}
				at = rowOf[key]
			}
			if at == len(g.Rows) {
				g.Rows = append(g.Rows, blanks(len(g.Headings)))
				copy(g.Rows[at], row.Index)
			}
			if !table.NoValue {
				g.Rows[at][column] = row.Value
			}
		}
		if !table.NoValue {
			column++
		}
	}
	g.Headings = distinct(g.Headings)
	return g
}

// indexKey is a text that only equal indices share.
func indexKey(index []label.Label) string {
	var key strings.Builder
	for _, l := range index {
		if l.Kind == label.Number {
			key.WriteString(exact(l.Num))
		} else {
			key.WriteString(l.Quoted())
		}
		key.WriteByte(',')
	}
	return key.String()
}

// stack lays out any tables one below the other: the name, a column for each key heading, and the value.
func stack(tables []Table) Grid {
	var g Grid
	var keys []string
	for _, table := range tables {
		g.Names = append(g.Names, table.Name)
		for _, key := range keyHeadings(table) {
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	g.Headings, g.Keys = distinct(slices.Concat([]string{"name"}, keys, []string{"value"})), 1+len(keys)
	for _, table := range tables {
		own := keyHeadings(table)
		for _, row := range table.Rows {
			cells := blanks(len(g.Headings))
			cells[0] = label.Label{Kind: label.Text, Text: table.Name}
			for i, l := range row.Index {
				cells[1+slices.Index(keys, own[i])] = l
			}
			if !table.NoValue {
				cells[g.Keys] = row.Value
			}
			g.Rows = append(g.Rows, cells)
		}
	}
	return g
}
