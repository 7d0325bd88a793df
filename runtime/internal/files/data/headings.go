package data

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/spell"
)

// headings lists the headings that a table wants: its keys, then its columns.
func headings(table dataset.Decl) []string {
	wanted := slices.Clone(table.Keys)
	for _, column := range table.Columns {
		if column.Heading != "" {
			wanted = append(wanted, column.Heading)
		} else {
			wanted = append(wanted, column.Name)
		}
	}
	return wanted
}

// fold drops what headings may differ in: case, spaces and underscores.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || isPadding(r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, strings.ReplaceAll(norm.NFKC.String(text), "ß", "ss"))
}

// foldPunctuation also drops hyphens and the like, so that "Set-up time" and "Job no." can be named in a model.
func foldPunctuation(text string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("-.:/#*?'’", r) {
			return -1
		}
		return r
	}, fold(text))
}

// matches returns the positions of the candidates that spell a name most exactly.
func matches(name string, candidates []string) []int {
	for _, form := range []func(string) string{norm.NFC.String, fold, foldPunctuation} {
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

// layout tells, for each key and column of a table, which of a file's headings match it.
type layout [][]int

func layoutOf(table dataset.Decl, found []string) layout {
	wanted := headings(table)
	l := make(layout, len(wanted))
	for i, heading := range wanted {
		if l[i] = matches(heading, found); l[i] == nil && i >= len(table.Keys) {
			l[i] = matches(table.Columns[i-len(table.Keys)].Name, found)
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

// matched counts the keys and columns that were found.
func (l layout) matched() int {
	n := 0
	for _, positions := range l {
		n += min(len(positions), 1)
	}
	return n
}

// positions returns where each key and column stands, or an error if one is missing or stands twice.
func (l layout) positions(table dataset.Decl, found []string, place func(position int) dataset.Place) ([]int, error) {
	positions := make([]int, len(l))
	for i, heading := range headings(table) {
		switch len(l[i]) {
		case 0:
			return nil, l.missing(table, i, found, place(0))
		case 1:
			positions[i] = l[i][0]
		default:
			return nil, place(l[i][1]).Errorf("two columns have the heading %q", heading).Hint("rename the one that is not meant")
		}
	}
	return positions, nil
}

func (l layout) missing(table dataset.Decl, i int, found []string, place dataset.Place) *diag.Diagnostic {
	const mostShown = 20
	heading := headings(table)[i]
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
	if at := slices.IndexFunc(unused, func(text string) bool { return strings.Contains(fold(text), fold(heading)) }); near == "" && at >= 0 {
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

// isPadding tells the spaces and invisible characters that exports leave around a text.
func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == '\u200e' || r == '\u200f'
}

func trim(text string) string {
	if text == "" || text[0]-'!' < 94 && text[len(text)-1]-'!' < 94 { // both ends are visible ASCII
		return text
	}
	return strings.TrimFunc(text, isPadding)
}
