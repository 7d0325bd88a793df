package input

import (
	"gdpl/ast"
	"gdpl/internal/dataset"
)

// Document is a decoded text.
type Document struct {
	Text   string
	source *ast.Source
}

// Place returns the place of some bytes.
func (d *Document) Place(start, end int) dataset.Place {
	return dataset.Place{Span: ast.Span{Source: d.source, Start: min(start, len(d.Text)), End: min(end, len(d.Text))}}
}

// Extent is some bytes of a document.
type Extent struct{ Start, End int32 }

// At returns the place of an extent.
func (d *Document) At(e Extent) dataset.Place { return d.Place(int(e.Start), int(e.End)) }
