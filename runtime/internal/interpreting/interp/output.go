package interp

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gdpl/runtime/internal/files/picture"
	"gdpl/runtime/internal/files/report"
	"gdpl/runtime/internal/files/sheet"
)

// checkOutput refuses a path that cannot be written, or that holds the model or its data.
func (s *session) checkOutput(path string, checkFormat func(string) error) error {
	if err := checkFormat(path); err != nil {
		return err
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	old, _ := os.Stat(path)
	if old == nil {
		return checkWritable(path)
	}
	if old.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder", path)
	}
	if slices.ContainsFunc(s.inputs, func(input string) bool { return sameFile(input, path) }) {
		return fmt.Errorf("will not write %s: the model or its data is read from that file", path)
	}
	return nil
}

// checkWritable tries the folder of a path, since only trying tells of permissions and read-only mounts everywhere.
func checkWritable(path string) error {
	probe, err := os.CreateTemp(filepath.Dir(path), ".gdpl-")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// ending returns a check that a path has one of some extensions.
func ending(extensions ...string) func(string) error {
	return func(path string) error {
		if slices.Contains(extensions, extensionOf(path)) {
			return nil
		}
		return fmt.Errorf("cannot write %s: its name must end in %s", path, strings.Join(extensions, " or "))
	}
}

var errNoPlot = errors.New("there is nothing to draw: the model declares no plot, such as\n" +
	"  plot gantt: bar(machine[o], start[o], duration[o], o) for o in ops")

func (s *session) writeValues(_ context.Context, path string) error {
	return sheet.Write(path, slices.Concat(s.last.VariableTables(), s.last.DisjunctionTables()))
}

func (s *session) writePlots(ctx context.Context, path string) error {
	plots, err := s.pictures(ctx)
	if err != nil {
		return err
	}
	if len(plots) == 0 {
		return errNoPlot
	}
	return picture.Write(path, plots)
}

// writeReport writes the page even if a plot fails, and then returns that error.
func (s *session) writeReport(ctx context.Context, path, title string) (err error) {
	r := s.last
	page := &report.Page{Title: title, Status: r.Status.String()}
	for _, fact := range r.Facts() {
		page.Facts = append(page.Facts, report.Fact(fact))
	}
	if r.Solved() {
		page.Variables, page.Disjunctions = r.VariableTables(), r.DisjunctionTables()
		page.Plots, err = s.pictures(ctx)
	}
	_, causes := r.Cause()
	for _, cells := range causes {
		page.Conflict = append(page.Conflict, strings.Join(cells, "   "))
	}
	for _, step := range r.Trace {
		page.Progress = append(page.Progress, report.Step{Seconds: step.Elapsed.Seconds(), Best: step.Best, Bound: step.Bound})
	}
	if explanation, failure := explain(ctx, r.Model, r.Options); failure == nil {
		page.Explain = explanation.String()
	} else {
		page.Explain = failure.Error()
	}
	if failure := report.Write(path, page); failure != nil {
		return failure
	}
	return err
}
