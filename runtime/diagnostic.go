package runtime

import "gdpl/internal/diag"

// Diagnostic is an error or a warning. Lines and columns count from 1. With no place, they are 0 and File is empty.
type Diagnostic struct {
	File         string
	Line, Column int
	Message      string
	Notes        []string // hints, index values and other places
}

// Diagnostics lists the faults that an error of this package stands for, also if it has been wrapped.
func Diagnostics(err error) (all []Diagnostic) {
	for _, record := range diag.Records(err) {
		all = append(all, Diagnostic(record))
	}
	return all
}
