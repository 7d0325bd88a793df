package runtime

import (
	"bytes"
	"fmt"
	"math"
	"sync"

	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/runtime/internal/interpreting/results"
)

// Status says how a solve ended.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"
	Feasible   Status = "feasible" // stopped with a solution
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
	Unknown    Status = "unknown" // stopped with no solution
)

// Result is the outcome of a solve. Its solution has been checked against the model as written.
//
// Its methods take the names of "gdpl run --json": what stands in a block or a disjunct has a dotted name, such as
// "store.spill", and the indices along the way, outermost first. An index is made of numbers, strings and bools.
type Result struct {
	Status    Status
	Objective float64 // NaN without a solution
	Bound     float64 // no solution is better; infinite if nothing is known
	Gap       float64 // between the two, as a fraction; infinite if either is missing

	Warnings []Diagnostic // about the model, its data and the starting values

	result                  *results.Result
	variables, disjunctions func() lookup
}

// Entry is the value of a variable at one index. Each label is a float64, a string or a bool.
type Entry struct {
	Index []any
	Value float64
}

// Culprit is a member of a conflict.
type Culprit struct {
	Name  string // for a bound, that of its variable
	Index []any
	Kind  string // "constraint", "disjunction", "disjunct", "fix", or for a bound "lower" or "upper"
	Text  string // with the data's numbers, such as "s[2] + 5 <= 6"
	File  string
	Line  int
}

func newResult(r *results.Result, warnings diag.List) *Result {
	result := &Result{Status: Status(r.Status.String()), Objective: math.NaN(), Bound: r.Bound, Gap: r.Gap, result: r}
	if r.Solved() {
		result.Objective = r.Objective
	}
	for _, warning := range warnings {
		result.Warnings = append(result.Warnings, Diagnostic(warning.Record()))
	}
	result.variables = sync.OnceValue(func() lookup { return newLookup(r, r.Variables) })
	result.disjunctions = sync.OnceValue(func() lookup { return newLookup(r, r.Disjunctions) })
	return result
}

// Value returns the value of a variable at an index. It reports false if there is no such entry, or no solution.
func (r *Result) Value(name string, index ...any) (float64, bool) {
	entry, ok := r.variables().find(name, index)
	return entry.Value, ok
}

// Values returns every entry of a variable, in the order of its index sets.
func (r *Result) Values(name string) []Entry {
	var entries []Entry
	for _, entry := range r.variables().families[name] {
		index := make([]any, len(entry.Index))
		for i, l := range entry.Index {
			index[i] = l.Any()
		}
		entries = append(entries, Entry{Index: index, Value: entry.Value})
	}
	return entries
}

// Chosen returns the chosen members of a disjunction at an index, such as "left" or "job[3]". It reports false if
// there is no such disjunction, or no solution.
func (r *Result) Chosen(name string, index ...any) ([]string, bool) {
	entry, ok := r.disjunctions().find(name, index)
	return entry.ChosenNames(), ok
}

// Conflict returns parts of an infeasible model that cannot all hold. If it is minimal, the others can hold without
// any one of them. It is empty for any other status, or if the time ran out before one was found.
func (r *Result) Conflict() (culprits []Culprit, minimal bool) {
	for _, c := range r.result.ConflictRecords() {
		culprits = append(culprits, Culprit{Name: c.Name, Index: c.Index, Kind: c.Kind, Text: c.Text, File: c.File, Line: c.Line})
	}
	return culprits, culprits != nil && r.result.Conflict.Minimal
}

// String returns the summary that "gdpl run --all" prints. For an infeasible model, it names the conflict.
func (r *Result) String() string { return r.result.Summary(results.Layout{}) }

// MarshalJSON returns the document that "gdpl run --json" prints.
func (r *Result) MarshalJSON() ([]byte, error) {
	var document bytes.Buffer
	err := r.result.WriteJSON(&document, nil)
	return document.Bytes(), err
}

// lookup finds entries by name and index.
type lookup struct {
	families map[string][]results.Entry
	entries  map[string]results.Entry
}

func newLookup(r *results.Result, list func() []*results.Family) lookup {
	l := lookup{map[string][]results.Entry{}, map[string]results.Entry{}}
	if !r.Solved() {
		return l
	}
	for _, family := range list() {
		l.families[family.Name] = family.Entries
		for _, entry := range family.Entries {
			l.entries[family.Name+label.Subscript(entry.Index)] = entry
		}
	}
	return l
}

func (l lookup) find(name string, index []any) (results.Entry, bool) {
	entry, ok := l.entries[name+label.Subscript(labelsOf(index))]
	return entry, ok
}

func labelsOf(index []any) []label.Label {
	labels := make([]label.Label, len(index))
	for i, item := range index {
		switch item := item.(type) {
		case bool:
			labels[i] = label.OfTruth(item)
		case float64:
			labels[i] = label.OfNumber(item)
		default: // a string, or any integer type
			labels[i] = label.Parse(fmt.Sprint(item))
		}
	}
	return labels
}
