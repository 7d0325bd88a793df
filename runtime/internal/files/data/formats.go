package data

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/csv"
	"gdpl/runtime/internal/files/data/dat"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/json"
	"gdpl/runtime/internal/files/data/xlsx"
)

// formats is the one list of data formats. Messages, completion and `gdpl bench` all read it.
var formats = []format{
	{name: "csv", aliases: []string{"txt"}, measure: rows, read: text(csv.Read)},
	{name: "tsv", measure: rows, read: text(csv.Read)},
	{name: "tab", measure: rows, read: text(csv.Read)},
	{name: "xlsx", aliases: []string{"xlsm"}, magic: "PK\x03\x04", read: xlsx.Read},
	{name: "json", keyed: true, measure: values, read: text(json.Read)},
	{name: "dat", keyed: true, measure: words, read: text(dat.Read)},
}

type format struct {
	name    string   // its extension, and its value of ?format=
	aliases []string // other extensions, which are read but never offered
	magic   string   // the first bytes, which beat the extension
	keyed   bool     // it names its own sets and params
	measure measure
	read    reader
}

type reader func(file *input.File, content []byte) ([]*dataset.Binding, error)

// text decodes a file for a reader of text.
func text(read func(*input.File, *input.Document) ([]*dataset.Binding, error)) reader {
	return func(file *input.File, content []byte) ([]*dataset.Binding, error) {
		doc, err := file.Decode(content)
		if err != nil {
			return nil, err
		}
		return read(file, doc)
	}
}

// Extensions lists the usual extension of each format, with its dot.
func Extensions() (extensions []string) {
	for _, f := range formats {
		extensions = append(extensions, "."+f.name)
	}
	return extensions
}

// IsKeyed tells by its name whether a file names its own sets and params.
func IsKeyed(path string) bool {
	return slices.ContainsFunc(formats, func(f format) bool { return f.keyed && f.name == extensionOf(File(path)) })
}

func extensionOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// formatOf tells a file's format by its option, its first bytes or its extension, in that order.
func formatOf(file *input.File, content []byte) (format, error) {
	extension, named := extensionOf(file.Name), file.Options.Format
	at := slices.IndexFunc(formats, func(f format) bool { return f.magic != "" && bytes.HasPrefix(content, []byte(f.magic)) })
	switch {
	case named != "":
		if at = slices.IndexFunc(formats, func(f format) bool { return f.name == named }); at < 0 {
			return format{}, file.Errorf("format is one of %s, not %q", strings.ReplaceAll(strings.Join(Extensions(), ", "), ".", ""), named)
		}
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		return format{}, file.Errorf("this is an old .xls workbook, or one with a password").Hint("save it as .xlsx, with no password")
	case slices.Contains([]string{"ods", "xlsb", "numbers"}, extension):
		return format{}, file.Errorf(".%s workbooks are not read", extension).Hint("save it as .xlsx or .csv")
	case at < 0:
		at = slices.IndexFunc(formats, func(f format) bool { return f.name == extension || slices.Contains(f.aliases, extension) })
	}
	if at < 0 {
		return format{}, file.Errorf("the name does not tell the format of this data file").
			Hint("end it in %s, or name the format: %s", label.Either(Extensions()), file.With("format=csv"))
	}
	return formats[at], nil
}
