package sheet

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"gdpl/internal/textfile"
)

// Cell is one value of a file that Write wrote, as it is spelt there.
type Cell struct {
	Name  string
	Index []string
	Value string
	Place string
}

// Read takes the values of some names back out of a file that Write wrote, or out of the document of a result. It is
// given the key headings of each name. It also lists the cells of other names, where it can tell them.
func Read(path string, keys map[string][]string) ([]Cell, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	extension := strings.ToLower(filepath.Ext(path))
	if extension == ".xlsx" {
		return readWorkbook(path, content, keys)
	}
	if !slices.Contains([]string{".json", ".csv", ".tsv"}, extension) {
		return nil, fmt.Errorf("cannot read %s: its name must end in .csv, .tsv, .xlsx or .json", path)
	}
	source, err := textfile.Decode(path, content)
	if err != nil {
		return nil, err
	}
	if extension == ".json" {
		return readJSON(path, source.Text)
	}
	return readDelimited(path, source.Text, keys)
}

// readDelimited also takes the semicolons and decimal commas of a file that a spreadsheet has saved again.
func readDelimited(path, text string, keys map[string][]string) ([]Cell, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.FieldsPerRecord = -1
	if header, _, _ := strings.Cut(text, "\n"); strings.ContainsAny(header, ",;\t") {
		reader.Comma = rune(header[strings.IndexAny(header, ",;\t")])
	}
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	for _, row := range rows {
		for i, field := range row {
			if strings.HasPrefix(field, "'") && strings.IndexAny(strings.TrimLeft(field, "' \t\r\n"), "=+-@") == 0 {
				row[i] = field[1:]
			}
		}
	}
	cells := cellsOf(path, rows, rows, keys)
	for i, cell := range cells {
		if reader.Comma == ';' && strings.Trim(cell.Value, "+-0123456789eE") == "," {
			cells[i].Value = strings.Replace(cell.Value, ",", ".", 1)
		}
	}
	return cells, nil
}

func readWorkbook(path string, content []byte, keys map[string][]string) (cells []Cell, err error) {
	book, err := excelize.OpenReader(bytes.NewReader(content))
	if err != nil {
		return nil, fmt.Errorf("cannot read %s as a workbook: %w", path, err)
	}
	defer func() { _ = book.Close() }()
	for _, name := range book.GetSheetList() {
		shown, err := book.GetRows(name)
		stored, other := book.GetRows(name, excelize.Options{RawCellValue: true})
		if err = errors.Join(err, other); err != nil {
			return nil, fmt.Errorf("cannot read the sheet %s of %s: %w", name, path, err)
		}
		cells = append(cells, cellsOf(path, shown, stored, keys)...)
	}
	return cells, nil
}

// cellsOf undoes stack or sideBySide. Labels are taken as they are shown, and values with all their digits.
func cellsOf(path string, shown, stored [][]string, keys map[string][]string) (cells []Cell) {
	if len(shown) == 0 {
		return nil
	}
	headings := shown[0]
	at := func(rows [][]string, row, column int) string {
		if row >= len(rows) || column < 0 || column >= len(rows[row]) {
			return ""
		}
		return rows[row][column]
	}
	add := func(name string, row int, keyColumns []int, column int) {
		cell := Cell{Name: name, Value: at(stored, row, column), Place: fmt.Sprintf("%s:%d:%d", path, row+1, column+1)}
		for _, key := range keyColumns {
			cell.Index = append(cell.Index, at(shown, row, key))
		}
		if cell.Value != "" {
			cells = append(cells, cell)
		}
	}
	width := keyCount(headings, keys)
	for row := 1; row < len(shown); row++ {
		if name := at(shown, row, 0); width < 0 && len(headings) > 1 && headings[0] == "name" {
			add(name, row, stackedKeys(headings, shown[row], keys[name]), len(headings)-1)
		}
		for column := width; width > 0 && column < len(headings); column++ {
			add(headings[column], row, upTo(width), column)
		}
	}
	return cells
}

// keyCount returns how many columns of tables that stand side by side are keys, or -1 if the tables are stacked.
func keyCount(headings []string, keys map[string][]string) int {
	for width := 1; width < len(headings); width++ {
		if slices.ContainsFunc(headings[width:], func(name string) bool { return len(keys[name]) == width }) &&
			(headings[0] != "name" || headings[len(headings)-1] != "value" || len(keys) == len(headings)-width) {
			return width
		}
	}
	return -1
}

// stackedKeys finds the columns of a row's index: by their headings, or else those that are filled.
func stackedKeys(headings, row, keys []string) (columns []int) {
	for _, key := range distinct(keys) {
		columns = append(columns, slices.Index(headings[1:len(headings)-1], key)+1)
	}
	if !slices.Contains(columns, 0) {
		return columns
	}
	return slices.DeleteFunc(upTo(min(len(row), len(headings)-1)), func(column int) bool { return column == 0 || row[column] == "" })
}

func upTo(count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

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
