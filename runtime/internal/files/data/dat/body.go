package dat

import (
	"slices"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/cell"
)

// entryReader reads the templates, lists and matrices of one statement.
type entryReader struct {
	*statement
	name       string
	width      int  // the labels of an entry
	known      bool // false while the width is only the least possible
	values     int  // the values of an entry: none for a set
	tabbed     bool
	slice      []cell.Cell // the template in force, with blanks for its stars; nil for all stars
	transposed bool
	emit       func(labels, values []cell.Cell) error
}

func (b *entryReader) read() error {
	for !b.peek().is(";") {
		var err error
		switch token := b.peek(); {
		case b.accept(":="):
		case token.is("(") && len(b.tokens) > 3 && b.tokens[1].is("tr") && b.tokens[2].is(")"):
			b.tokens, b.transposed = b.tokens[3:], true
			b.accept(":")
			err = b.matrix(token)
		case token.is("(") || token.is("["):
			err = b.newTemplate()
		case b.accept(":"):
			err = b.matrix(token)
		case token.is("*") && b.values == 0:
			err = b.errorAt(token, "a star stands only in a template, such as (a, *)")
		case token.mark:
			err = b.errorAt(token, "unexpected %q: a .dat file holds plain values, with no expressions or declarations", token.text)
		default:
			err = b.list()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// template reads "[a, *]" or "(a, *)".
func (s *statement) template() ([]cell.Cell, error) {
	closer := "]"
	if s.take().is("(") {
		closer = ")"
	}
	var cells []cell.Cell
	for token := s.take(); !token.is(closer) || len(cells) == 0; token = s.take() {
		switch {
		case token.is("*"):
			cells = append(cells, cell.At(dataset.Blank, token.Extent))
		case token.mark:
			return nil, s.errorAt(token, "expected a label, a star or %q", closer)
		default:
			cells = append(cells, token.key())
		}
	}
	return cells, nil
}

func (b *entryReader) newTemplate() error {
	opening := b.peek()
	cells, err := b.template()
	if err != nil {
		return err
	}
	if b.known && len(cells) != b.width {
		return b.errorAt(opening, "this has %s, but %s takes %d", label.Count(len(cells), "label"), b.name, b.width)
	}
	b.width, b.known, b.slice, b.transposed = len(cells), true, cells, false
	if b.free() > 0 {
		return nil
	}
	// With no star it is one whole entry, and what follows has no template.
	b.slice = nil
	values := make([]cell.Cell, b.values)
	for i := range values {
		token := b.take()
		if token.mark {
			return b.errorAt(token, "expected a value of %s", b.name)
		}
		values[i] = b.value(token)
	}
	return b.emit(cells, values)
}

// free counts the labels that the template leaves open.
func (b *entryReader) free() int {
	if b.slice == nil {
		return b.width
	}
	stars := 0
	for _, c := range b.slice {
		if dataset.IsBlank(c.Label) {
			stars++
		}
	}
	return stars
}

// fill puts words in the place of the template's stars.
func (b *entryReader) fill(words []lexeme) []cell.Cell {
	labels := make([]cell.Cell, b.width)
	for i := range labels {
		if b.slice != nil && !dataset.IsBlank(b.slice[i].Label) {
			labels[i] = b.slice[i]
		} else {
			labels[i], words = words[0].key(), words[1:]
		}
	}
	return labels
}

func (b *entryReader) value(token lexeme) cell.Cell {
	if token.is(b.missing) {
		return cell.At(dataset.Blank, token.Extent)
	}
	return token.value()
}

func (b *entryReader) list() error {
	words := b.words()
	if perLine := wordsPerLine(words); !b.known && b.values > 0 && perLine-b.values > b.width && perLine%(b.width+b.values) != 0 {
		b.width = perLine - b.values
	}
	b.known = true
	free := b.free()
	if b.width == 0 && len(words) > b.values {
		return b.errorAt(words[b.values], "%s has no index in the model, so it takes one value", b.name)
	}
	if i := slices.IndexFunc(words, lexeme.isRange); i >= 0 && b.values == 0 {
		return b.errorAt(words[i], "a range is not supported in a set's data: list the members, or write the range in the model")
	}
	values := make([]cell.Cell, b.values)
	for entry := range slices.Chunk(words, free+b.values) {
		if len(entry) < free+b.values {
			return b.uneven(words, free, b.values)
		}
		for i := range values {
			values[i] = b.value(entry[free+i])
		}
		if err := b.emit(b.fill(entry), values); err != nil {
			return err
		}
	}
	return nil
}

// wordsPerLine returns the number of words on each line if there are several lines and all have as many, or else 0.
func wordsPerLine(words []lexeme) int {
	n := slices.IndexFunc(words, func(t lexeme) bool { return t.line != words[0].line })
	if n <= 0 || len(words)%n != 0 {
		return 0
	}
	for i := 1; i < len(words); i++ {
		if (words[i].line != words[i-1].line) != (i%n == 0) {
			return 0
		}
	}
	return n
}

// uneven reports words that do not make whole entries, at the first line that does not.
func (b *entryReader) uneven(words []lexeme, labels, values int) error {
	size, start := labels+values, 0
	for i := range words {
		if i > 0 && words[i].line != words[i-1].line {
			if i%size != 0 {
				break
			}
			start = i
		}
	}
	if values == 0 {
		return b.errorAt(words[start], "the members of %s do not come out even here: each has %s", b.name, label.Count(labels, "label"))
	}
	return b.errorAt(words[start], "the entries of %s do not come out even here: each has %s and %s",
		b.name, label.Count(labels, "label"), label.Count(values, "value"))
}

// matrix reads "columns := rows", from after the colon. Several lines of columns, each after a colon, give each
// column several labels; the labels of a row make up the rest.
func (b *entryReader) matrix(opening lexeme) error {
	headers := [][]lexeme{b.words()}
	for b.accept(":") {
		headers = append(headers, b.words())
	}
	columns := len(headers[0])
	switch {
	case b.tabbed:
		return b.errorAt(opening, "a matrix is not supported in a statement that lists several params")
	case !b.accept(":="):
		return b.errorAt(b.peek(), `expected ":=" after the column labels`)
	case columns == 0 || slices.ContainsFunc(headers, func(h []lexeme) bool { return len(h) != columns }):
		return b.errorAt(opening, "each line of column labels needs one for every column")
	}
	words := b.words()
	if !b.known {
		b.width, b.known = max(b.width, len(headers)+max(1, wordsPerLine(words)-columns)), true
	}
	labels := b.free() - len(headers)
	if labels < 1 {
		return b.errorAt(opening, "a matrix gives at least %d labels, but %s takes %d here", len(headers)+1, b.name, b.free())
	}
	if len(words)%(labels+columns) != 0 {
		return b.uneven(words, labels, columns)
	}
	for row := range slices.Chunk(words, labels+columns) {
		for column, entry := range row[labels:] {
			if err := b.matrixEntry(row[:labels], headers, column, entry); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *entryReader) matrixEntry(row []lexeme, headers [][]lexeme, column int, entry lexeme) error {
	above := make([]lexeme, len(headers))
	for i, header := range headers {
		above[i] = header[column]
	}
	if b.transposed {
		row, above = above, row
	}
	labels := b.fill(slices.Concat(row, above))
	switch {
	case b.values > 0:
		return b.emit(labels, []cell.Cell{b.value(entry)})
	case entry.is("+"):
		return b.emit(labels, nil)
	case entry.is("-"):
		return nil
	}
	return b.errorAt(entry, "expected + or - in the matrix of the set %s", b.name)
}
