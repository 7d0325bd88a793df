package sheet

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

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
	return readDelimited(path, source.Text, keys), nil
}

// readDelimited also takes the semicolons and decimal commas of a file that a spreadsheet has saved again.
func readDelimited(path, text string, keys map[string][]string) (cells []Cell) {
	for _, separator := range ",;\t|" {
		if found := readSeparated(path, text, separator, keys); len(found) > len(cells) {
			cells = found
		}
	}
	return cells
}

func readSeparated(path, text string, separator rune, keys map[string][]string) []Cell {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, true, separator != '\t'
	var rows [][]string
	for row, err := reader.Read(); err == nil; row, err = reader.Read() { // with these settings, only the end is an error
		for line, _ := reader.FieldPos(0); len(rows) < line-1; {
			rows = append(rows, nil)
		}
		rows = append(rows, row)
	}
	for _, row := range rows {
		for i, field := range row {
			if strings.HasPrefix(field, "'") && strings.IndexAny(strings.TrimLeft(field, "' \t\r\n"), "=+-@") == 0 {
				row[i] = field[1:]
			}
		}
	}
	cells := cellsOf(path, rows, keys)
	for i, cell := range cells {
		if separator != ',' && strings.Trim(cell.Value, "+-0123456789eE") == "," {
			cells[i].Value = strings.Replace(cell.Value, ",", ".", 1)
		}
	}
	return cells
}

// cellsOf undoes stack or sideBySide.
func cellsOf(path string, rows [][]string, keys map[string][]string) (cells []Cell) {
	header, first, headings := findHeader(rows, keys)
	at := func(row, column int) string {
		if first+column >= len(rows[row]) {
			return ""
		}
		return rows[row][first+column]
	}
	add := func(name string, row int, keyColumns []int, column int) {
		cell := Cell{Name: name, Value: strings.TrimSpace(at(row, column)), Place: fmt.Sprintf("%s:%d:%d", path, row+1, first+column+1)}
		for _, key := range keyColumns {
			cell.Index = append(cell.Index, at(row, key))
		}
		if cell.Value != "" {
			cells = append(cells, cell)
		}
	}
	width := keyCount(headings, keys)
	for row := header + 1; row < len(rows) && headings != nil; row++ {
		if name := strings.TrimSpace(at(row, 0)); width < 0 && name != "" {
			add(name, row, stackedKeys(headings, rows[row][first:], keys[name]), lastValue(headings))
		}
		for column := width; width > 0 && column < len(headings); column++ {
			add(headings[column], row, upTo(width), column)
		}
	}
	return cells
}

// findHeader finds the first row with the headings of either layout, and its first column, past any title or margin
// that has been added. It returns the headings as the model spells them, whatever their case.
func findHeader(rows [][]string, keys map[string][]string) (row, first int, headings []string) {
	spellings := map[string]string{"name": "name", "value": "value"}
	for name, own := range keys {
		for _, word := range append([]string{name}, own...) {
			spellings[strings.ToLower(word)], spellings[word] = cmp.Or(spellings[strings.ToLower(word)], word), word
		}
	}
	for row, cells := range rows {
		first, headings = max(0, slices.IndexFunc(cells, func(cell string) bool { return cell != "" })), nil
		for _, cell := range cells[first:] {
			cell = strings.TrimSpace(cell)
			headings = append(headings, cmp.Or(spellings[cell], spellings[strings.ToLower(cell)], cell))
		}
		if keyCount(headings, keys) > 0 || lastValue(headings) > 0 {
			return row, first, headings
		}
	}
	return 0, 0, nil
}

// lastValue returns the column of the values of stacked tables, or -1 if the headings are not theirs.
func lastValue(headings []string) int {
	for column, heading := range slices.Backward(headings) {
		if headings[0] == "name" && strings.HasPrefix(heading, "value") {
			return column
		}
	}
	return -1
}

// keyCount returns how many columns of tables that stand side by side are keys, or -1 if the tables are stacked.
func keyCount(headings []string, keys map[string][]string) int {
	for width := 1; width < len(headings); width++ {
		if slices.ContainsFunc(headings[width:], func(name string) bool { return len(keys[name]) == width }) &&
			(lastValue(headings) < 0 || len(keys) == len(headings)-width) {
			return width
		}
	}
	return -1
}

// stackedKeys finds the columns of a row's index: by their headings, or else those that are filled.
func stackedKeys(headings, row, keys []string) (columns []int) {
	for _, key := range distinct(keys) {
		columns = append(columns, slices.Index(headings[1:lastValue(headings)], key)+1)
	}
	if !slices.Contains(columns, 0) {
		return columns
	}
	return slices.DeleteFunc(upTo(min(len(row), lastValue(headings))), func(column int) bool { return column == 0 || row[column] == "" })
}

func upTo(count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
