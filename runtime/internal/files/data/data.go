// Package data reads CSV, TSV, XLSX, JSON and .dat files into values for a model's sets, params and tables.
package data

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode"

	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/runtime/internal/files/data/cell"
	"gdpl/runtime/internal/files/data/input"
)

// Read reads a data file. The path may end in options, such as "?decimal=comma".
// The table is the one that the user named for the file, or "".
func Read(path string, schema dataset.Schema, table string) ([]*dataset.Binding, diag.List, error) {
	content, err := readFile(File(path))
	if err != nil {
		if failure, ok := errors.AsType[*fs.PathError](err); ok {
			err = failure.Err
		}
		return nil, nil, fmt.Errorf("cannot read %s: %w", File(path), err)
	}
	return Parse(path, content, schema, table)
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	content, err := io.ReadAll(io.LimitReader(file, input.MaxSize+1))
	if len(content) > input.MaxSize {
		return nil, fmt.Errorf("a data file may hold %d MB at most", input.MaxSize>>20)
	}
	return content, err
}

// Parse is Read for a file that is already in memory.
func Parse(path string, content []byte, schema dataset.Schema, table string) ([]*dataset.Binding, diag.List, error) {
	r, err := input.New(path, schema, table)
	if err != nil {
		return nil, nil, err
	}
	format, err := formatOf(r, content)
	if err != nil {
		return nil, nil, err
	}
	bindings, err := format.read(r, content)
	if err != nil {
		return nil, r.Warnings, err
	}
	for _, binding := range bindings {
		if err := cell.CheckRepeats(binding); err != nil {
			return nil, r.Warnings, err
		}
	}
	return bindings, r.Warnings, nil
}

// File returns a data path without its options.
func File(path string) string { return input.Path(path) }

// SplitFlag takes "ops=FILE" apart. An argument with no table, or that names an existing file, is all path.
func SplitFlag(argument string) (table, path string) {
	table, path, found := strings.Cut(argument, "=")
	if _, err := os.Stat(File(argument)); err == nil || !found || !isName(table) {
		return "", argument
	}
	return table, path
}

func isName(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool {
		return r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
	})
}
