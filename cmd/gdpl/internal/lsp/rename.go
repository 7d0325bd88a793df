package lsp

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"gdpl/internal/resolve"
	"gdpl/internal/token"
)

func refuse(format string, args ...any) error { return jsonrpc2.Errorf(requestFailed, format, args...) }

func checkRenamable(symbol *resolve.Symbol) error {
	switch {
	case symbol == nil:
		return refuse("there is no declared name here")
	case symbol.Span.Source == nil || resolve.InStandardModule(symbol.Span.Source):
		return refuse("`%s` is part of GDPL, and cannot be renamed", symbol.Name)
	case symbol.Kind == resolve.Module:
		return refuse("a module is named after its file")
	}
	return nil
}

func (s *server) prepareRename(_ context.Context, params *protocol.PrepareRenameParams) (*protocol.Range, error) {
	d, at := s.symbolAt(params.TextDocumentPositionParams)
	if err := checkRenamable(at.Symbol); err != nil {
		return nil, err
	}
	return new(d.rangeOf(at.Span)), nil
}

// rename makes the edits, and then resolves the edited texts to prove that every name still means what it did.
func (s *server) rename(_ context.Context, params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	from, at := s.symbolAt(params.TextDocumentPositionParams)
	if err := checkRenamable(at.Symbol); err != nil {
		return nil, err
	}
	if !token.IsName(params.NewName) {
		return nil, refuse("`%s` cannot be a name: use letters, digits and _, and no reserved word", params.NewName)
	}
	changes, texts := map[uri.URI][]protocol.TextEdit{}, s.openTexts()
	var edited []*document
	for _, d := range s.related(from, at.Symbol) {
		uses := d.uses(at.Symbol)
		if len(uses) == 0 {
			continue
		}
		if d.syntaxErrors != nil {
			return nil, refuse("%s has syntax errors, which could hide a use of `%s`: mend them first", filepath.Base(d.path), at.Symbol.Name)
		}
		var text strings.Builder
		done := 0
		for _, use := range uses {
			changes[d.uri] = append(changes[d.uri], protocol.TextEdit{Range: d.rangeOf(use.Span), NewText: params.NewName})
			text.WriteString(d.file.Source.Text[done:use.Span.Start] + params.NewName)
			done = use.Span.End
		}
		texts[d.path], edited = text.String()+d.file.Source.Text[done:], append(edited, d)
	}
	for _, before := range edited {
		after := analyze(before.path, texts[before.path], texts)
		if after.syntaxErrors != nil || len(after.nameErrors) > len(before.nameErrors) || !slices.Equal(bindings(before), bindings(after)) {
			return nil, refuse("`%s` would clash with another name in %s", params.NewName, filepath.Base(before.path))
		}
	}
	return &protocol.WorkspaceEdit{Changes: changes}, nil
}

// bindings numbers the symbol of each reference, in the order in which the symbols first appear.
func bindings(d *document) []int {
	numbers := map[*resolve.Symbol]int{}
	var list []int
	for _, reference := range d.info.References {
		if _, seen := numbers[reference.Symbol]; !seen {
			numbers[reference.Symbol] = len(numbers)
		}
		list = append(list, numbers[reference.Symbol])
	}
	return list
}
