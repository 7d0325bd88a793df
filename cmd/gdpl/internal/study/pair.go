package study

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gdpl/internal/diag"
)

// Inputs are the files of a study.
type Inputs struct {
	Models, Data []string
	named        map[string]bool // given by name, not found in a folder
	extensions   []string        // of the files that count as data in a folder
}

// Gather sorts paths into models and data. A folder stands for the models and data files below it.
func Gather(paths, dataExtensions []string) (*Inputs, error) {
	in := &Inputs{named: map[string]bool{}, extensions: dataExtensions}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
		}
		if info.IsDir() {
			// The separator makes the walk follow a folder that is a symbolic link.
			if err := filepath.WalkDir(path+string(filepath.Separator), in.visit); err != nil {
				return nil, err
			}
			continue
		}
		in.add(path)
		in.named[filepath.Clean(path)] = true
	}
	return in, nil
}

func (in *Inputs) visit(path string, entry fs.DirEntry, err error) error {
	if err == nil && !entry.IsDir() && (isModel(path) || slices.Contains(in.extensions, extension(path))) {
		in.add(path)
	}
	return err
}

func (in *Inputs) add(path string) {
	list := &in.Data
	if isModel(path) {
		list = &in.Models
	}
	if path = filepath.Clean(path); !slices.Contains(*list, path) {
		*list = append(*list, path)
	}
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }
func isModel(path string) bool     { return extension(path) == ".gdpl" }

// Fit tells whether a data file gives any of a model's names, and what goes wrong when the two are put together.
type Fit func(Pair) (binds bool, err error)

// Pairs matches each model with the files that give it data and leave it free of errors; with no data
// files, each model runs alone. It tells notes what it leaves out. The error is for the files that were
// named, have no partner, and failed with one: they may be broken, but the pairs are still good to run.
func (in *Inputs) Pairs(fit Fit, notes io.Writer) ([]Pair, error) {
	var pairs []Pair
	paired, failures := map[string]bool{}, map[string]error{}
	for _, model := range in.Models {
		if len(in.Data) == 0 {
			pairs, paired[model] = append(pairs, Pair{Model: model}), true
		}
		for _, data := range in.Data {
			binds, err := fit(Pair{model, data})
			if binds && err == nil {
				pairs, paired[model], paired[data] = append(pairs, Pair{model, data}), true, true
			} else if binds {
				fmt.Fprintf(notes, "warning: %s is not run on %s: %s\n", model, data, firstLine(err.Error()))
				failures[model], failures[data] = err, err
			} else {
				failures[data] = cmp.Or(failures[data], err)
			}
		}
	}
	var broken diag.List
	for _, path := range slices.Concat(in.Models, in.Data) {
		if paired[path] {
			continue
		}
		fmt.Fprintf(notes, "warning: %s is left out: it fits none of the other files\n", path)
		if failures[path] != nil && in.named[path] {
			broken = append(broken, diag.From(failures[path])...)
		}
	}
	if len(broken) > 0 {
		return pairs, broken
	}
	return pairs, nil
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}
