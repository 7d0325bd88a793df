package output

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// CheckPath refuses a path that cannot be written, or that holds the model or its data.
func CheckPath(path string, inputs []string, checkFormat func(string) error) error {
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
	if slices.ContainsFunc(inputs, func(input string) bool { return SameFile(input, path) }) {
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

// Ending returns a check that a path has one of some extensions.
func Ending(extensions ...string) func(string) error {
	return func(path string) error {
		if slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) {
			return nil
		}
		return fmt.Errorf("cannot write %s: its name must end in %s", path, strings.Join(extensions, " or "))
	}
}

// SameFile reports whether two paths lead to one file that exists.
func SameFile(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return first != nil && second != nil && os.SameFile(first, second)
}
