package input

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"gdpl/internal/calendar"
	"gdpl/runtime/internal/files/data/numeral"
)

// Options settle what a file leaves open. They follow its name, as in "sites.csv?decimal=comma&encoding=cp1250",
// so that they work wherever a file is named.
type Options struct {
	written  string // as the user wrote them, from the "?" on
	Decimal  numeral.Convention
	encoding encoding.Encoding
	Sheet    string
	Dialect  string // "ampl", "pyomo" or ""
	Format   string
	Dates    calendar.Order
	Limits   float64 // multiplies the limit on rows and values
}

var optionSuffix = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\?[a-z]+=[^?/\\]*$`) })

// Path returns a data path without its options.
func Path(path string) string {
	if !strings.Contains(path, "?") {
		return path
	}
	if _, err := os.Stat(path); err == nil {
		return path
	}
	return optionSuffix().ReplaceAllString(path, "")
}

func (o *Options) parse(suffix string) error {
	o.written = suffix
	if suffix == "" {
		return nil
	}
	previous := ""
	for option := range strings.SplitSeq(suffix[1:], "&") {
		name, value, found := strings.Cut(option, "=")
		if !found && previous == "sheet" { // a sheet such as "R&D"
			o.Sheet += "&" + option
			continue
		}
		if err := o.set(name, value); err != nil {
			return err
		}
		previous = name
	}
	return nil
}

func (o *Options) set(name, value string) (err error) {
	switch name {
	case "decimal":
		if o.Decimal = map[string]numeral.Convention{"point": numeral.DecimalPoint, "comma": numeral.DecimalComma}[value]; o.Decimal == 0 {
			return fmt.Errorf("decimal is point or comma, not %q", value)
		}
	case "encoding":
		if o.encoding, err = htmlindex.Get(value); err != nil {
			return fmt.Errorf("unknown encoding %q: try windows-1250, windows-1251, windows-1252, shift_jis, gbk, big5 or euc-kr", value)
		}
	case "dates":
		if o.Dates = map[string]calendar.Order{"dmy": calendar.DayFirst, "mdy": calendar.MonthFirst}[value]; o.Dates == 0 {
			return fmt.Errorf("dates is dmy or mdy, not %q", value)
		}
	case "limits":
		if o.Limits, err = strconv.ParseFloat(value, 64); err != nil || !(o.Limits > 0) {
			return fmt.Errorf("limits is a positive number, not %q", value)
		}
	case "sheet":
		o.Sheet = value
	case "dialect":
		if o.Dialect = value; value != "ampl" && value != "pyomo" {
			return fmt.Errorf("dialect is ampl or pyomo, not %q", value)
		}
	case "format":
		o.Format = value
	default:
		return fmt.Errorf("unknown option %q: a data file takes decimal, dates, encoding, sheet, dialect, format and limits", name)
	}
	return nil
}

// With spells the file's name with one more option, for a hint.
func (r *File) With(option string) string {
	joint := "?"
	if r.Options.written != "" {
		joint = "&"
	}
	return `"` + filepath.Base(r.Name) + r.Options.written + joint + option + `"`
}
