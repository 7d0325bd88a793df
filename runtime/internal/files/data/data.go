// Package data reads CSV, TSV, XLSX, JSON and .dat files into values for a model's sets, params and tables.
package data

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"unicode"

	"gdpl/internal/calendar"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/runtime/internal/files/data/cell"
	"gdpl/runtime/internal/files/data/input"
)

// Read reads a data file. The path may end in options, such as "?decimal=comma".
// The table is the one that the user named for the file, or "".
func Read(path string, schema dataset.Schema, table string) ([]*dataset.Binding, diag.List, error) {
	return ReadWithin(1, path, schema, table)
}

// ReadWithin is Read with the limit on rows multiplied by a factor.
func ReadWithin(limits float64, path string, schema dataset.Schema, table string) ([]*dataset.Binding, diag.List, error) {
	file, err := input.New(path, schema, table)
	if err != nil {
		return nil, nil, err
	}
	file.Options.Limits = max(file.Options.Limits, limits, 1)
	content, err := readFile(file)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot read %s: %w", file.Name, failure.Err)
	}
	if err != nil {
		return nil, nil, err
	}
	return parse(file, content)
}

// Parse is Read for a file that is already in memory.
func Parse(path string, content []byte, schema dataset.Schema, table string) ([]*dataset.Binding, diag.List, error) {
	file, err := input.New(path, schema, table)
	if err != nil {
		return nil, nil, err
	}
	return parse(file, content)
}

func parse(file *input.File, content []byte) ([]*dataset.Binding, diag.List, error) {
	format, err := formatOf(file, content)
	if err != nil {
		return nil, nil, err
	}
	bindings, err := format.read(file, content)
	if err != nil {
		return nil, file.Warnings, err
	}
	settleDates(bindings, file.Options.Dates)
	for i, binding := range bindings {
		if format.keyed {
			cell.SpellTexts(binding, file.Schema)
		}
		if err := cell.CheckRepeats(binding); err != nil {
			return nil, file.Warnings, err
		}
		if first := slices.IndexFunc(bindings[:i], func(b *dataset.Binding) bool { return b.Name == binding.Name }); first >= 0 {
			return nil, file.Warnings, binding.Place().Errorf("%s is given a value twice", binding.Name).Hint("%s: it first stands here", bindings[first].Place())
		}
	}
	return bindings, file.Warnings, nil
}

// settleDates notes the order that the user named. Failing that, a file's single values settle each other, as a column would.
func settleDates(bindings []*dataset.Binding, named calendar.Order) {
	isSingle := func(b *dataset.Binding) bool { return b.Kind == dataset.Param && len(b.Keys) == 0 && b.Len == 1 }
	var shown calendar.Order
	for _, b := range bindings {
		if isSingle(b) {
			shown |= calendar.OrderOf(b.Values[0])
		}
	}
	for _, b := range bindings {
		if b.Dates = named; named == calendar.Unsettled && isSingle(b) {
			b.Dates = shown
		}
	}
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
