package sheet

import (
	"bufio"
	"encoding/json"
	"io"
	"math"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// writeDelimited writes one grid: the tables side by side if they share their index, and else stacked.
func writeDelimited(w io.Writer, tables []Table, separator string) error {
	grids := Join(tables)
	if len(grids) != 1 {
		grids = []Grid{stack(tables)}
	}
	out, fields := bufio.NewWriter(w), make([]string, len(grids[0].Headings))
	for i, heading := range grids[0].Headings {
		fields[i] = textField(heading)
	}
	_, _ = out.WriteString(strings.Join(fields, separator) + "\n") // Flush reports any failure
	for _, row := range grids[0].Rows {
		for i, cell := range row {
			fields[i] = field(cell)
		}
		_, _ = out.WriteString(strings.Join(fields, separator) + "\n")
	}
	return out.Flush()
}

func field(cell label.Label) string {
	switch cell.Kind {
	case dataset.Blank.Kind:
		return ""
	case label.Number:
		return exact(cell.Num)
	default:
		return textField(cell.String())
	}
}

// textField puts an apostrophe before a text that a spreadsheet would evaluate. It quotes a text with any usual
// separator, not just this file's, since a spreadsheet splits at the one of its own locale.
func textField(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, "' \t\r\n"), "=+-@") == 0 {
		text = "'" + text
	}
	if strings.ContainsAny(text, "\",;\t\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// writeJSON writes an object with a key for each table, and a line for each row.
func writeJSON(w io.Writer, tables []Table) error {
	names := make([]string, len(tables))
	for i, table := range tables {
		names[i] = table.Name
	}
	out := bufio.NewWriter(w)
	_ = out.WriteByte('{') // Flush reports any failure
	for i, name := range distinct(names) {
		if i > 0 {
			_ = out.WriteByte(',')
		}
		_, _ = out.WriteString("\n  " + jsonText(name) + ": ")
		writeJSONValue(out, tables[i])
	}
	_, _ = out.WriteString("\n}\n")
	return out.Flush()
}

func writeJSONValue(out *bufio.Writer, table Table) {
	switch {
	case len(table.Rows) == 0:
		_, _ = out.WriteString("[]")
		return
	case len(table.Rows) == 1 && len(table.Rows[0].Index) == 0 && !table.NoValue:
		_, _ = out.WriteString(jsonLabel(table.Rows[0].Value))
		return
	}
	before := "[\n    "
	for _, row := range table.Rows {
		_, _ = out.WriteString(before + jsonRow(row, table.NoValue))
		before = ",\n    "
	}
	_, _ = out.WriteString("\n  ]")
}

func jsonRow(row Row, isMember bool) string {
	labels := make([]string, len(row.Index))
	for i, l := range row.Index {
		labels[i] = jsonLabel(l)
	}
	switch {
	case isMember && len(labels) == 1:
		return labels[0]
	case isMember:
		return jsonArray(labels)
	}
	value := jsonLabel(row.Value)
	if row.Set != nil {
		members := make([]string, len(row.Set.Rows))
		for i, member := range row.Set.Rows {
			members[i] = jsonRow(member, true)
		}
		value = jsonArray(members)
	}
	return `{"index": ` + jsonArray(labels) + `, "value": ` + value + "}"
}

func jsonArray(items []string) string { return "[" + strings.Join(items, ", ") + "]" }

func jsonLabel(l label.Label) string {
	switch {
	case l == dataset.Blank || math.IsNaN(l.Num):
		return "null"
	case l.Kind == label.Text || math.IsInf(l.Num, 0):
		return jsonText(l.String())
	case l.Kind == label.Truth:
		return l.String()
	default:
		return exact(l.Num)
	}
}

func jsonText(text string) string {
	quoted, _ := json.Marshal(text) // a string always can be
	return string(quoted)
}
