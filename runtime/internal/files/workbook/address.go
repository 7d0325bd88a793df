package workbook

import (
	"strconv"
	"strings"
)

// The size of a sheet.
const (
	MaxRows    = 1 << 20
	MaxColumns = 1 << 14
)

// Address is the place of a cell, counted from 0.
type Address struct{ Row, Column int }

// String returns a name such as "B7".
func (a Address) String() string {
	letters := ""
	for n := a.Column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters + strconv.Itoa(a.Row+1)
}

// Area is a block of cells, with both corners in it.
type Area struct{ First, Last Address }

// ParseArea reads "B2", "$B2:C$9", "B:C" or "2:9". What has no dollar sign moves by the shift.
func ParseArea(text string, shift Address) (Area, bool) {
	from, to, isBlock := strings.Cut(text, ":")
	if !isBlock {
		to = from
	}
	first, ok := parseAddress(from, shift)
	last, alsoOK := parseAddress(to, shift)
	switch {
	case isBlock && first.Row < 0 && last.Row < 0:
		first.Row, last.Row = 0, MaxRows-1
	case isBlock && first.Column < 0 && last.Column < 0:
		first.Column, last.Column = 0, MaxColumns-1
	}
	area := Area{
		Address{min(first.Row, last.Row), min(first.Column, last.Column)},
		Address{max(first.Row, last.Row), max(first.Column, last.Column)},
	}
	return area, ok && alsoOK && area.First.Row >= 0 && area.First.Column >= 0
}

// parseAddress gives -1 for a row or a column that is left out.
func parseAddress[T string | []byte](text T, shift Address) (Address, bool) {
	var a Address
	at := 0
	if at < len(text) && text[at] == '$' {
		at, shift.Column = at+1, 0
	}
	for ; at < len(text) && 'a' <= text[at]|' ' && text[at]|' ' <= 'z' && a.Column <= MaxColumns; at++ {
		a.Column = a.Column*26 + int(text[at]|' '-'a') + 1
	}
	if at < len(text) && text[at] == '$' {
		at, shift.Row = at+1, 0
	} else if at == 1 && text[0] == '$' {
		shift.Row = 0
	}
	for ; at < len(text) && '0' <= text[at] && text[at] <= '9' && a.Row <= MaxRows; at++ {
		a.Row = a.Row*10 + int(text[at]-'0')
	}
	if a.Row > 0 {
		a.Row += shift.Row
	}
	if a.Column > 0 {
		a.Column += shift.Column
	}
	return Address{a.Row - 1, a.Column - 1}, at == len(text) && at > 0 && a.Row <= MaxRows && a.Column <= MaxColumns
}
