package tabular

// A file of rows may also fill one param or set. Nothing in the model names its headings then, so they are worked out
// from the file, which is then read as a table.

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/match"
	"gdpl/runtime/internal/files/data/numeral"
)

// layOutLone finds the keys and values of a set or a param.
func (t *Table) layOutLone(decl dataset.Decl) (err error) {
	var keys, values []int
	t.reshape = func(b *dataset.Binding) []*dataset.Binding {
		if b.Kind = decl.Kind; b.Kind == dataset.Set {
			b.Keys, b.Values = nil, b.Keys
		}
		return []*dataset.Binding{b}
	}
	if decl.Kind == dataset.Set {
		keys, err = t.setFields(decl)
	} else if corner, ok := t.Header.corner(decl); ok {
		keys, t.reshape = []int{corner}, t.unpivot
		if values, err = t.matrixColumns(corner); len(decl.Index) == 2 && decl.Index[0].Set == decl.Index[1].Set && decl.Index[0].Set != "" {
			t.Header.spellLikeRows(corner)
		}
	} else if first, ok := t.Header.runsAcross(decl); ok {
		t.reshape = t.unpivot
		values, err = t.matrixColumns(first - 1)
	} else if keys, err = t.paramFields(decl); err == nil {
		keys, values = keys[:len(keys)-1], keys[len(keys)-1:]
	}
	t.decl, t.positions = match.TableAt(decl.Name, t.Header.Texts, keys, values), slices.Concat(keys, values)
	return err
}

var memberHeadings = []string{"name", "names", "id", "key", "label", "code", "member", "members", "item", "items", "value"}

// startsASeries tells a first cell that differs from the second only in its digits, as M1 does from M2.
func (t *Table) startsASeries(position int) bool {
	stem := func(text string) string { return strings.TrimRight(text, "0123456789") }
	if t.Header.next < 0 {
		return false
	}
	below, _ := readHeader(t.Grid, t.Header.next)
	first, second := t.Header.Texts[position], textAt(below.Texts, position)
	return stem(first) != first && stem(second) != second && stem(first) == stem(second)
}

func (t *Table) setFields(decl dataset.Decl) ([]int, error) {
	headed := match.Headed(t.Header.Texts)
	switch width := max(decl.Width, decl.LeastWidth); {
	case t.Header.found() == 1:
		return t.Header.Layout[0], nil
	case width <= 1 && len(headed) == 1 && slices.Contains(memberHeadings, match.Fold(t.Header.Texts[headed[0]])):
		return headed, nil
	case width <= 1 && len(headed) == 1 && t.startsASeries(headed[0]):
		t.Header.next, t.Header.Texts = t.Header.at, make([]string, len(t.Header.Texts)) // there is no heading
		return headed, nil
	case width > 1 && len(headed) == width && !slices.ContainsFunc(t.Header.Texts, isNumber):
		t.file.Warn(t.Locate(-1, 0).Errorf("this row is taken for the headings of %s, and not for a member", decl.Name).
			Hint("to name them, declare it as a table, as in: table %s[from, to]", decl.Name))
		return headed, nil
	}
	return nil, t.Locate(-1, 0).Errorf("the set %s needs one column with the heading %[1]q", decl.Name).
		Hint("for other headings, declare it as a table, as in: table %s[key]", decl.Name)
}

// paramFields also takes a last heading of any name for that of the values, if it stands above numbers.
func (t *Table) paramFields(decl dataset.Decl) ([]int, error) {
	h, place := t.Header, t.Locate(-1, 0)
	fields, err := match.ParamFields(decl, h.Texts, place, t.file.Warn)
	if last := slices.Max(match.Headed(h.Texts)); err != nil && h.below != nil && isWord(h.Texts[last]) && isNumber(textAt(h.below[0], last)) {
		renamed := slices.Clone(h.Texts)
		renamed[last] = decl.Name
		if fields, other := match.ParamFields(decl, renamed, place, t.file.Warn); other == nil {
			return fields, nil
		}
	}
	return fields, err
}

func isNumber(text string) bool { return numeral.Read(text).IsNumber() }

// isWord tells a text that can be no value in a column of numbers.
func isWord(text string) bool {
	return !isNumber(text) && !isError(text) && numeral.Word(text).Kind == label.Text &&
		!slices.Contains([]string{"", "na", "nan", "null", "none"}, match.FoldPunctuation(text))
}
