package dat

// "set arcs := a b a c;" may hold four labels or two pairs. Where the model does not say, the file may: single labels
// are ruled out if they repeat, or if the entries of a param over the set do not fit them.

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
)

// flatList is the words of a statement that is one plain list, and how many values each entry has.
type flatList struct {
	words  []lexeme
	values int
}

// inferWidth returns the labels in a member of the set whose list comes next, or 0 if nothing speaks against one.
func (s *statement) inferWidth(name lexeme, set string) int {
	const widest = 6
	ahead := *s
	ahead.accept(":=")
	members := ahead.words()
	if !ahead.peek().is(";") {
		return 0
	}
	lists, perLine := s.listsOver(set), wordsPerLine(members)
	switch {
	case fits(members, lists, 1):
		return 0
	case lists == nil && perLine < 2 && fits(members, nil, 2):
		s.Warn(s.doc.At(name.Extent).Errorf("nothing shows whether %s holds single labels or pairs, so it is read as single labels", set).
			Hint("for pairs, write brackets, as in (a, b)"))
		return 0
	case lists == nil && perLine < 2:
		return 0
	case lists == nil && fits(members, nil, perLine):
		s.Warn(s.doc.At(name.Extent).Errorf("the labels of %s repeat, so each line is read as one member", set).
			Hint("brackets say so, as in (a, b)"))
		return perLine
	}
	for width := 2; width <= widest && lists != nil; width++ {
		if fits(members, lists, width) {
			return width
		}
	}
	return 0
}

// listsOver finds the plain lists of the params that are indexed by just one set.
func (s *statement) listsOver(set string) (lists []flatList) {
	for _, param := range s.params {
		p := *param
		p.take()
		_, _ = p.defaultValue()
		var names []lexeme
		if p.accept(":") {
			names = p.words()
		} else {
			names = append(names, p.take())
			_, _ = p.defaultValue()
		}
		if !p.accept(":=") || len(names) == 0 {
			continue
		}
		decl, _ := s.Schema.Lookup(names[0].text)
		if words := p.words(); p.peek().is(";") && len(words) > 0 && decl.Kind == dataset.Param && len(decl.Index) == 1 && decl.Index[0].Set == set {
			lists = append(lists, flatList{words, len(names)})
		}
	}
	return lists
}

// fits tells whether members of some width are distinct, and are the keys of the lists.
func fits(members []lexeme, lists []flatList, width int) bool {
	spell := func(words []lexeme) string {
		var key strings.Builder
		for _, word := range words {
			key.WriteString(word.key().Quoted() + " ")
		}
		return key.String()
	}
	known := map[string]bool{}
	for member := range slices.Chunk(members, width) {
		known[spell(member)] = true
	}
	if len(known)*width != len(members) {
		return false
	}
	for _, list := range lists {
		for entry := range slices.Chunk(list.words, width+list.values) {
			if len(entry) < width+list.values || !known[spell(entry[:width])] {
				return false
			}
		}
	}
	return true
}
