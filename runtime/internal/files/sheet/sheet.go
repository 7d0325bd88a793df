// Package sheet writes values as tidy CSV, TSV, XLSX or JSON, which package data reads back.
package sheet

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"gdpl/internal/atomicfile"
	"gdpl/internal/label"
)

// Table is the values of one name.
type Table struct {
	Name    string
	Keys    []string // a heading for each label of the index; none for a scalar
	Rows    []Row
	NoValue bool // a set: its members are the rows' indices
}

// Row is one entry of a table.
type Row struct {
	Index []label.Label
	Value label.Label
	Set   *Table // if the value is a set, which Value then spells: for the formats that can nest
}

// Check tells whether Write knows a file's format.
func Check(path string) error {
	_, err := writerFor(path)
	return err
}

// Write writes tables, whole or not at all, in the format that the path's extension names.
func Write(path string, tables []Table) error {
	write, err := writerFor(path)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, tables) })
}

func writerFor(path string) (func(io.Writer, []Table) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		return func(w io.Writer, tables []Table) error { return writeDelimited(w, tables, ",") }, nil
	case ".tsv":
		return func(w io.Writer, tables []Table) error { return writeDelimited(w, tables, "\t") }, nil
	case ".xlsx":
		return writeWorkbook, nil
	case ".json":
		return writeJSON, nil
	}
	return nil, fmt.Errorf("cannot write %s: its name must end in .csv, .tsv, .xlsx or .json", path)
}

// exact spells a number with all the digits that it takes to read it back.
func exact(number float64) string {
	if math.IsInf(number, 0) || number == math.Trunc(number) && math.Abs(number) < 1<<53 {
		return label.FormatNumber(number)
	}
	if size := math.Abs(number); 1e-4 <= size && size < 1e15 {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return strconv.FormatFloat(number, 'e', -1, 64)
}
