package frontend

import "encoding/json"

// Input is a set, param or table that data can be given to.
type Input struct {
	Name   string   `json:"name"`
	Kind   string   `json:"kind"`
	Labels int      `json:"labels"` // in the index of a param or a family of sets, as far as the model shows
	Keys   []string `json:"keys"`   // the headings of a table's keys
}

// Answer is the result of a run, for a program that shows it in its own way.
type Answer struct {
	Document json.RawMessage     `json:"document"` // as --json prints it
	Summary  string              `json:"summary"`
	Headings map[string][]string `json:"headings"` // of the index of each name that has values
	Plot     string              `json:"plot"`     // SVG, or "" if there is nothing to draw
}
