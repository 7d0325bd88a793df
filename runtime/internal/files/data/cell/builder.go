// Package cell gathers the cells of a text, each with its place, into bindings.
package cell

import (
	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/input"
)

// Cell is a label and where it is written.
type Cell struct {
	label.Label
	input.Extent
}

// Builder gathers a binding from a JSON or .dat text, and is the origin of its cells.
type Builder struct {
	dataset.Binding
	doc     *input.Document
	head    input.Extent
	extents [][]input.Extent // for each column of Keys and Values
}

// NewBuilder starts a binding whose name stands at the head.
func NewBuilder(doc *input.Document, name string, kind dataset.Kind, head input.Extent) *Builder {
	b := &Builder{Binding: dataset.Binding{Name: name, Kind: kind}, doc: doc, head: head}
	b.Origin = b
	return b
}

// Locate implements dataset.Origin.
func (b *Builder) Locate(row, column int) dataset.Place {
	if row < 0 || column >= len(b.extents) {
		return b.doc.At(b.head)
	}
	return b.doc.At(b.extents[column][row])
}

// Add appends a row, which must have the shape of the first.
func (b *Builder) Add(keys, values []Cell) error {
	if b.Len == 0 {
		b.Keys, b.Values = make([][]label.Label, len(keys)), make([][]label.Label, len(values))
		b.extents = make([][]input.Extent, len(keys)+len(values))
	}
	where := b.head
	if len(values) > 0 {
		where = values[0].Extent
	}
	switch {
	case len(keys) != len(b.Keys):
		return b.doc.At(where).Errorf("this entry of %s has an index of %s, and the first one of %d", b.Name, label.Count(len(keys), "label"), len(b.Keys))
	case len(values) != len(b.Values):
		return b.doc.At(where).Errorf("this member of %s has %s, and the first one has %d", b.Name, label.Count(len(values), "label"), len(b.Values))
	}
	for i, key := range keys {
		b.Keys[i], b.extents[i] = append(b.Keys[i], key.Label), append(b.extents[i], key.Extent)
	}
	for i, value := range values {
		b.Values[i] = append(b.Values[i], value.Label)
		b.extents[len(keys)+i] = append(b.extents[len(keys)+i], value.Extent)
	}
	b.Len++
	return nil
}

// AddEmptySets marks the members of a family of sets that are empty, once the width of the others is known.
func (b *Builder) AddEmptySets(indices [][]Cell) error {
	blanks := make([]Cell, max(len(b.Values), 1))
	for _, index := range indices {
		for i := range blanks {
			blanks[i] = Cell{dataset.Blank, index[len(index)-1].Extent}
		}
		if err := b.Add(index, blanks); err != nil {
			return err
		}
	}
	return nil
}

// At places a label.
func At(l label.Label, where input.Extent) Cell { return Cell{l, where} }
