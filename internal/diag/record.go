package diag

import (
	"regexp"
	"strconv"
)

// Record is an error as JSON gives it. One with no place has no file, and a line and a column of 0.
type Record struct {
	File    string   `json:"file"`
	Line    int      `json:"line"`
	Column  int      `json:"column"`
	Message string   `json:"message"`
	Notes   []string `json:"notes,omitempty"`
}

// Records lists the errors that an error carries, without the warnings.
func Records(err error) (records []Record) {
	for _, d := range From(err) {
		if !d.Warning {
			records = append(records, d.Record())
		}
	}
	return records
}

// Record gives a diagnostic's place as numbers, and its notes as texts.
func (d *Diagnostic) Record() Record {
	r := Record{Message: d.Message}
	if source := d.Span.Source; source != nil {
		r.File = source.Name
		r.Line, r.Column = source.Position(d.Span.Start)
	} else if parts := regexp.MustCompile(`(?s)^(.*?)(?::(\d+)(?::(\d+))?)?$`).FindStringSubmatch(d.Place); parts != nil {
		r.File = parts[1]
		r.Line, _ = strconv.Atoi(parts[2])
		r.Column, _ = strconv.Atoi(parts[3])
	}
	for _, note := range d.Notes {
		if note.Span.Source != nil {
			note.Message = note.Span.Location() + ": " + note.Message
		}
		r.Notes = append(r.Notes, note.Message)
	}
	return r
}
