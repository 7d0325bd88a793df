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
			if wanted != "" && candidate != "" && form(candidate) == wanted {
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
	for i, field := range table.Fields() {
		if l[i] = Names(wanted[i], found); l[i] == nil && field.Heading != "" {
			l[i] = Names(field.Name, found)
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

// Absent is the position of a column with a default that the file lacks.
const Absent = -1

// Serves tells whether all is found that has no default.
func (l Layout) Serves(table dataset.Decl) bool {
	for i, field := range table.Fields() {
		if len(l[i]) == 0 && !field.Optional {
			return false
		}
	}
	return true
}

// Positions returns where each key and column stands, or an error if one is missing or stands twice.
func (l Layout) Positions(table dataset.Decl, found []string, place func(position int) dataset.Place, warn func(*diag.Diagnostic)) ([]int, error) {
	positions := make([]int, len(l))
	for i, heading := range table.Headings() {
		switch len(l[i]) {
		case 0:
			if err := l.Lack(table, i, found, place(0), warn); err != nil {
				return nil, err
			}
			positions[i] = Absent
		case 1:
			positions[i] = l[i][0]
		default:
			return nil, place(l[i][1]).Errorf("two columns have the heading %q", heading).Hint("rename the one that is not meant")
		}
	}
	return positions, nil
}

// Lack reports that the i-th key or column was not found. If it has a default, that is a warning, and only if another
// heading is close to it.
func (l Layout) Lack(table dataset.Decl, i int, found []string, place dataset.Place, warn func(*diag.Diagnostic)) error {
	const mostShown = 20
	field, heading := table.Fields()[i], table.Headings()[i]
	var shown, unused []string
	for at, text := range found {
		if text != "" && len(shown) < mostShown {
			shown = append(shown, strconv.Quote(text))
		}
		if text != "" && !slices.ContainsFunc(l, func(positions []int) bool { return slices.Contains(positions, at) }) {
			unused = append(unused, text)
		}
	}
	near := spell.Nearest(heading, unused)
	if at := slices.IndexFunc(unused, func(text string) bool { return strings.Contains(Fold(text), Fold(heading)) }); near == "" && at >= 0 {
		near = unused[at]
	}
	const advice = "if %q is meant, declare the %s as: %s = %[1]q"
	if field.Optional {
		if near != "" {
			warn(place.Errorf("no column has the heading %q, so all of %s take the default", heading, field.Name).Hint(advice, near, "column", field.Name))
		}
		return nil
	}
	d := place.Errorf("the table %s needs a column with the heading %q", table.Name, heading).
		Hint("the headings here are %s", strings.Join(shown, ", "))
	switch {
	case near == "":
		return d
	case i < len(table.Keys):
		return d.Hint(advice, near, "key", field.Name)
	default:
		return d.Hint(advice, near, "column", field.Name)
	}
}
