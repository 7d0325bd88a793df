package sheet

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// readJSON takes a file that Write wrote, or the document of a result.
func readJSON(path, text string) (cells []Cell, err error) {
	var tables map[string]json.RawMessage
	var result struct {
		Format                             int
		Variables, Disjunctions, Disjuncts map[string]json.RawMessage
	}
	if err := json.Unmarshal([]byte(text), &tables); err != nil {
		return nil, fmt.Errorf("cannot read %s: it is not an object with a key for each name: %w", path, err)
	}
	if json.Unmarshal([]byte(text), &result) == nil && result.Format > 0 && result.Variables != nil {
		tables = result.Variables
		maps.Copy(tables, result.Disjunctions)
		maps.Copy(tables, result.Disjuncts)
	}
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		var rows []struct {
			Index  []json.RawMessage
			Value  json.RawMessage
			Chosen []string
		}
		if json.Unmarshal(tables[name], &rows) != nil {
			cells = append(cells, Cell{Name: name, Value: spelling(tables[name]), Place: path})
			continue
		}
		for _, row := range rows {
			cell := Cell{Name: name, Value: spelling(row.Value) + strings.Join(row.Chosen, ", "), Place: path}
			for _, label := range row.Index {
				cell.Index = append(cell.Index, spelling(label))
			}
			cells = append(cells, cell)
		}
	}
	return slices.DeleteFunc(cells, func(cell Cell) bool { return cell.Value == "" }), nil
}

// spelling gives a JSON value as a cell would hold it.
func spelling(raw json.RawMessage) (text string) {
	if json.Unmarshal(raw, &text) == nil {
		return text
	}
	return string(raw)
}
