// Package match matches a file's headings and names to the model's.
package match

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/spell"
	"gdpl/internal/textfile"
)

// Fold drops what headings may differ in: case, spaces and underscores.
func Fold(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || textfile.IsPadding(r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, strings.ReplaceAll(norm.NFKC.String(text), "ß", "ss"))
}

// FoldPunctuation also drops hyphens and the like, so that "Set-up time" and "Job no." can be named in a model.
func FoldPunctuation(text string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("-.:/#*?'’", r) {
			return -1
		}
		return r
	}, Fold(text))
}

// Names returns the positions of the candidates that spell a name most exactly.
func Names(name string, candidates []string) []int {
	for _, form := range []func(string) string{norm.NFC.String, Fold, FoldPunctuation} {
		var found []int
		wanted := form(name)
		for i, candidate := range candidates {
			if wanted != "" && form(candidate) == wanted {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// Layout tells, for each key and column of a table, which of a file's headings match it.
type Layout [][]int

// LayoutOf matches a table to the headings of a file.
func LayoutOf(table dataset.Decl, found []string) Layout {
	wanted := table.Headings()
	l := make(Layout, len(wanted))
	for i, heading := range wanted {
		if l[i] = Names(heading, found); l[i] == nil && i >= len(table.Keys) {
			l[i] = Names(table.Columns[i-len(table.Keys)].Name, found)
		}
	}
	// The column "x" does not also serve for a column X that the file lacks.
	for i := range l {
		l[i] = slices.DeleteFunc(l[i], func(at int) bool {
			return found[at] != wanted[i] && slices.Contains(wanted, found[at])
		})
	}
	return l
}

// Matched counts the keys and columns that were found.
func (l Layout) Matched() int {
	n := 0
	for _, positions := range l {
		n += min(len(positions), 1)
	}
	return n
}

// Positions returns where each key and column stands, or an error if one is missing or stands twice.
func (l Layout) Positions(table dataset.Decl, found []string, place func(position int) dataset.Place) ([]int, error) {
	positions := make([]int, len(l))
	for i, heading := range table.Headings() {
		switch len(l[i]) {
		case 0:
			return nil, l.Missing(table, i, found, place(0))
		case 1:
			positions[i] = l[i][0]
		default:
			return nil, place(l[i][1]).Errorf("two columns have the heading %q", heading).Hint("rename the one that is not meant")
		}
	}
	return positions, nil
}

// Missing reports that the i-th key or column was not found.
func (l Layout) Missing(table dataset.Decl, i int, found []string, place dataset.Place) *diag.Diagnostic {
	const mostShown = 20
	heading := table.Headings()[i]
	var shown, unused []string
	for at, text := range found {
		if text != "" && len(shown) < mostShown {
			shown = append(shown, strconv.Quote(text))
		}
		if text != "" && !slices.ContainsFunc(l, func(positions []int) bool { return slices.Contains(positions, at) }) {
			unused = append(unused, text)
		}
	}
	d := place.Errorf("the table %s needs a column with the heading %q", table.Name, heading).
		Hint("the headings here are %s", strings.Join(shown, ", "))
	near := spell.Nearest(heading, unused)
	if at := slices.IndexFunc(unused, func(text string) bool { return strings.Contains(Fold(text), Fold(heading)) }); near == "" && at >= 0 {
		near = unused[at]
	}
	switch {
	case near == "":
		return d
	case i < len(table.Keys):
		return d.Hint("if %q is meant, give the key and the heading the same name", near)
	default:
		return d.Hint("if %q is meant, declare the column as: %s = %[1]q", near, table.Columns[i-len(table.Keys)].Name)
	}
}
