// Package sheet writes values as tidy CSV, TSV, XLSX or JSON, which package data reads back.
package sheet

import (
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gdpl/ast"
	"gdpl/internal/atomicfile"
	"gdpl/internal/diag"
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

// Check tells whether Write knows a file's format, and can keep what a workbook at the path holds.
func Check(path string) error {
	_, err := writerFor(path)
	if strings.EqualFold(filepath.Ext(path), ".xlsx") {
		_, err = openWorkbook(path)
	}
	return err
}

// Write writes tables, whole or not at all, in the format that the path's extension names. It returns its warnings.
func Write(path string, tables []Table) (diag.List, error) {
	write, err := writerFor(path)
	if err != nil {
		return nil, err
	}
	to := &target{path: path}
	err = atomicfile.Write(path, func(w io.Writer) error { return write(w, tables, to) })
	return to.warnings, err
}

// target is the file that is being replaced.
type target struct {
	path     string
	warnings diag.List
}

func (t *target) warn(format string, args ...any) {
	t.warnings = append(t.warnings, diag.Warnf(ast.Span{}, format, args...))
}

type writer func(io.Writer, []Table, *target) error

// writers is the one list of the formats that are written.
var writers = map[string]writer{
	".csv":  func(w io.Writer, tables []Table, _ *target) error { return writeDelimited(w, tables, ",") },
	".tsv":  func(w io.Writer, tables []Table, _ *target) error { return writeDelimited(w, tables, "\t") },
	".json": func(w io.Writer, tables []Table, _ *target) error { return writeJSON(w, tables) },
	".xlsx": writeWorkbook,
}

func writerFor(path string) (writer, error) {
	if write := writers[strings.ToLower(filepath.Ext(path))]; write != nil {
		return write, nil
	}
	return nil, fmt.Errorf("cannot write %s: its name must end in %s", path, label.Either(slices.Sorted(maps.Keys(writers))))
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
