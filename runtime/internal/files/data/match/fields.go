package match

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/diag"
)

// TableAt declares the table whose keys and columns are some of a file's headings.
func TableAt(name string, texts []string, keys, values []int) dataset.Decl {
	table := dataset.Decl{Name: name, Kind: dataset.Table}
	for _, position := range keys {
		table.Keys = append(table.Keys, texts[position])
	}
	for _, position := range values {
		table.Columns = append(table.Columns, dataset.Column{Name: texts[position]})
	}
	return table
}

// Headed lists the positions that have a heading.
func Headed(texts []string) (positions []int) {
	for position, text := range texts {
		if text != "" {
			positions = append(positions, position)
		}
	}
	return positions
}

// valueField finds the heading of a param's values, or returns -1.
func valueField(decl dataset.Decl, texts []string) int {
	for _, name := range []string{decl.Name, "value"} {
		if found := Names(name, texts); len(found) == 1 {
			return found[0]
		}
	}
	return -1
}

// namedKeys finds the headings that are named like the parts of an index, or like their sets. It is nil unless all are.
func namedKeys(decl dataset.Decl, texts []string) (keys []int) {
	for _, domain := range decl.Index {
		found := keysOf(domain, texts)
		if found == nil || slices.Contains(keys, found[0]) {
			return nil
		}
		keys = append(keys, found...)
	}
	return keys
}

func keysOf(domain dataset.Domain, texts []string) []int {
	for _, names := range [][]string{domain.Names, {domain.Set}, {strings.TrimSuffix(domain.Set, "s")}} {
		var keys []int
		for _, name := range names {
			if found := Names(name, texts); len(found) == 1 {
				keys = append(keys, found[0])
			}
		}
		if len(keys) == len(names) && len(keys) >= max(domain.Width, 1) {
			return keys
		}
	}
	return nil
}

// ParamFields returns the positions of a param's keys, and then that of its value.
func ParamFields(decl dataset.Decl, texts []string, place dataset.Place, warn func(*diag.Diagnostic)) ([]int, error) {
	value, keys := valueField(decl, texts), namedKeys(decl, texts)
	if others := slices.DeleteFunc(Headed(texts), func(at int) bool { return slices.Contains(keys, at) }); value < 0 && keys != nil && len(others) == 1 {
		value = others[0]
	}
	if value >= 0 && keys != nil && !slices.Contains(keys, value) {
		return append(keys, value), nil
	}
	keys = slices.DeleteFunc(Headed(texts), func(position int) bool { return position == value })
	labels, known := decl.Arity()
	if value < 0 || len(keys) < labels || known && len(keys) > labels {
		return nil, place.Errorf("the param %s needs a heading for each label of its index, and then %[1]q or \"value\"", decl.Name).
			Hint("the headings here are %q", texts)
	}
	if len(keys) > 1 {
		warn(place.Errorf("the index of %s is read from %q, in that order", decl.Name, TableAt("", texts, keys, nil).Keys).
			Hint("name the parts of its index like them, as in: param cost[source in sites, target in sites]"))
	}
	return append(keys, value), nil
}

// IsList tells the headings of a param that has an entry to a row, by their names alone.
func IsList(decl dataset.Decl, texts []string) bool {
	const listed = 3 // two keys and a value, perhaps after the row numbers that pandas writes
	value, headed := valueField(decl, texts), Headed(texts)
	return namedKeys(decl, texts) != nil || value >= 0 && value != headed[0] && (len(headed) <= listed || headed[0] == 0)
}

// NamesRows tells whether a matrix's corner is named like its first index.
func NamesRows(decl dataset.Decl, corner string) bool {
	return len(decl.Index) == 2 && keysOf(decl.Index[0], []string{corner}) != nil
}
