package data

import (
	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// extent is some bytes of a document.
type extent struct{ start, end int32 }

func (d *document) at(e extent) dataset.Place { return d.place(int(e.start), int(e.end)) }

// cell is a label and where it is written.
type cell struct {
	label.Label
	extent
}

// builder gathers a binding from a JSON or .dat text, and is the origin of its cells.
type builder struct {
	dataset.Binding
	doc     *document
	head    extent
	extents [][]extent // for each column of Keys and Values
}

func newBuilder(doc *document, name string, kind dataset.Kind, head extent) *builder {
	b := &builder{Binding: dataset.Binding{Name: name, Kind: kind}, doc: doc, head: head}
	b.Origin = b
	return b
}

// Locate implements dataset.Origin.
func (b *builder) Locate(row, column int) dataset.Place {
	if row < 0 || column >= len(b.extents) {
		return b.doc.at(b.head)
	}
	return b.doc.at(b.extents[column][row])
}

// add appends a row, which must have the shape of the first.
func (b *builder) add(keys, values []cell) error {
	if b.Len == 0 {
		b.Keys, b.Values = make([][]label.Label, len(keys)), make([][]label.Label, len(values))
		b.extents = make([][]extent, len(keys)+len(values))
	}
	where := b.head
	if len(values) > 0 {
		where = values[0].extent
	}
	switch {
	case len(keys) != len(b.Keys):
		return b.doc.at(where).Errorf("this entry of %s has an index of %s, and the first one of %d", b.Name, label.Count(len(keys), "label"), len(b.Keys))
	case len(values) != len(b.Values):
		return b.doc.at(where).Errorf("this member of %s has %s, and the first one has %d", b.Name, label.Count(len(values), "label"), len(b.Values))
	}
	for i, key := range keys {
		b.Keys[i], b.extents[i] = append(b.Keys[i], key.Label), append(b.extents[i], key.extent)
	}
	for i, value := range values {
		b.Values[i] = append(b.Values[i], value.Label)
		b.extents[len(keys)+i] = append(b.extents[len(keys)+i], value.extent)
	}
	b.Len++
	return nil
}

// addEmptySets marks the members of a family of sets that are empty, once the width of the others is known.
func (b *builder) addEmptySets(indices [][]cell) error {
	blanks := make([]cell, max(len(b.Values), 1))
	for _, index := range indices {
		for i := range blanks {
			blanks[i] = cell{dataset.Blank, index[len(index)-1].extent}
		}
		if err := b.add(index, blanks); err != nil {
			return err
		}
	}
	return nil
}

// arity returns the labels in a declaration's index, and whether the model shows that; if not, it is the least number.
func arity(decl dataset.Decl) (labels int, known bool) {
	known = true
	for _, domain := range decl.Index {
		labels += max(domain.Width, 1)
		known = known && domain.Width > 0
	}
	return labels, known
}
