package data

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
)

// options settle what a file leaves open. They follow its name, as in "sites.csv?decimal=comma&encoding=cp1250",
// so that they work wherever a file is named.
type options struct {
	written  string // as the user wrote them, from the "?" on
	decimal  convention
	encoding encoding.Encoding
	sheet    string
	dialect  string // "ampl", "pyomo" or ""
	format   string
}

var formats = []string{"csv", "tsv", "xlsx", "json", "dat"}

var optionSuffix = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\?[a-z]+=[^?/\\]*$`) })

// File returns a data path without its options.
func File(path string) string {
	if !strings.Contains(path, "?") {
		return path
	}
	if _, err := os.Stat(path); err == nil {
		return path
	}
	return optionSuffix().ReplaceAllString(path, "")
}

func (o *options) parse(suffix string) error {
	o.written = suffix
	if suffix == "" {
		return nil
	}
	previous := ""
	for option := range strings.SplitSeq(suffix[1:], "&") {
		name, value, found := strings.Cut(option, "=")
		if !found && previous == "sheet" { // a sheet such as "R&D"
			o.sheet += "&" + option
			continue
		}
		if err := o.set(name, value); err != nil {
			return err
		}
		previous = name
	}
	return nil
}

func (o *options) set(name, value string) (err error) {
	switch name {
	case "decimal":
		if o.decimal = map[string]convention{"point": decimalPoint, "comma": decimalComma}[value]; o.decimal == 0 {
			return fmt.Errorf("decimal is point or comma, not %q", value)
		}
	case "encoding":
		if o.encoding, err = htmlindex.Get(value); err != nil {
			return fmt.Errorf("unknown encoding %q: try windows-1250, windows-1251, windows-1252, shift_jis, gbk, big5 or euc-kr", value)
		}
	case "sheet":
		o.sheet = value
	case "dialect":
		if o.dialect = value; value != "ampl" && value != "pyomo" {
			return fmt.Errorf("dialect is ampl or pyomo, not %q", value)
		}
	case "format":
		if o.format = value; !slices.Contains(formats, value) {
			return fmt.Errorf("format is one of %s, not %q", strings.Join(formats, ", "), value)
		}
	default:
		return fmt.Errorf("unknown option %q: a data file takes decimal, encoding, sheet, dialect and format", name)
	}
	return nil
}

// with spells the file's name with one more option, for a hint.
func (r *reader) with(option string) string {
	joint := "?"
	if r.options.written != "" {
		joint = "&"
	}
	return `"` + filepath.Base(r.name) + r.options.written + joint + option + `"`
}
