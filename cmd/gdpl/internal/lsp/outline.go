package lsp

import (
	"context"

	"go.lsp.dev/protocol"

	"gdpl/ast"
	"gdpl/internal/resolve"
	"gdpl/internal/token"
)

// icons gives the nearest of the protocol's kinds, for the outline and for completion.
func icons(kind resolve.Kind) (protocol.SymbolKind, protocol.CompletionItemKind) {
	switch kind {
	case resolve.Set, resolve.Table:
		return protocol.SymbolKindArray, protocol.CompletionItemKindStruct
	case resolve.Param, resolve.Column:
		return protocol.SymbolKindConstant, protocol.CompletionItemKindConstant
	case resolve.Expression, resolve.Objective, resolve.Builtin:
		return protocol.SymbolKindFunction, protocol.CompletionItemKindFunction
	case resolve.Constraint, resolve.Assertion:
		return protocol.SymbolKindBoolean, protocol.CompletionItemKindOperator
	case resolve.Disjunction:
		return protocol.SymbolKindEnum, protocol.CompletionItemKindEnum
	case resolve.Disjunct:
		return protocol.SymbolKindEnumMember, protocol.CompletionItemKindEnumMember
	case resolve.Template:
		return protocol.SymbolKindClass, protocol.CompletionItemKindClass
	case resolve.Block, resolve.Plot, resolve.Result:
		return protocol.SymbolKindObject, protocol.CompletionItemKindValue
	case resolve.Module:
		return protocol.SymbolKindModule, protocol.CompletionItemKindModule
	case resolve.ResultField:
		return protocol.SymbolKindField, protocol.CompletionItemKindField
	}
	return protocol.SymbolKindVariable, protocol.CompletionItemKindVariable
}

// inside lists the statements in a statement's blocks.
func inside(stmt ast.Stmt) []ast.Stmt {
	var bodies []*ast.Body
	switch s := stmt.(type) {
	case *ast.Disjunction:
		bodies = append(bodies, s.Body)
	case *ast.Disjunct:
		bodies = append(bodies, s.Body)
	case *ast.Template:
		bodies = append(bodies, s.Body)
	case *ast.For:
		bodies = append(bodies, s.Body)
	case *ast.While:
		bodies = append(bodies, s.Body)
	case *ast.If:
		bodies = append(bodies, s.Then, s.Else)
	case *ast.Broken:
		bodies = s.Bodies
	}
	var stmts []ast.Stmt
	for _, body := range bodies {
		if body != nil {
			stmts = append(stmts, body.Stmts...)
		}
	}
	return stmts
}

func (s *server) outline(_ context.Context, params *protocol.DocumentSymbolParams) ([]protocol.DocumentSymbol, error) {
	d := s.documents[pathOf(params.TextDocument.URI)]
	if d == nil {
		return nil, nil
	}
	return d.entries(d.file.Stmts), nil
}

func (d *document) entries(stmts []ast.Stmt) []protocol.DocumentSymbol {
	var entries []protocol.DocumentSymbol
	for _, stmt := range stmts {
		children := d.entries(inside(stmt))
		name, kind := nameOf(stmt)
		if name == nil {
			entries = append(entries, children...)
			continue
		}
		if table, ok := stmt.(*ast.TableDecl); ok {
			for _, column := range table.Columns {
				children = append(children, d.entry(column.Name, resolve.Column, column.Span, nil))
			}
		}
		entries = append(entries, d.entry(name, kind, stmt.Where(), children))
	}
	return entries
}

func (d *document) entry(name *ast.Ident, kind resolve.Kind, whole ast.Span, children []protocol.DocumentSymbol) protocol.DocumentSymbol {
	icon, _ := icons(kind)
	return protocol.DocumentSymbol{
		Name: name.Name, Detail: new(string(kind)), Kind: icon,
		Range: d.rangeOf(whole), SelectionRange: d.rangeOf(name.Span), Children: children,
	}
}

// nameOf returns what a statement is listed as, or nil. A declaration with no name goes by its keyword.
func nameOf(stmt ast.Stmt) (*ast.Ident, resolve.Kind) {
	switch s := stmt.(type) {
	case ast.Decl:
		if name := s.Header().Name; name != nil {
			return name, resolve.KindOf(s)
		}
		keyword := s.Where()
		keyword.End = keyword.Start + token.First(keyword.Excerpt()).End
		return &ast.Ident{Span: keyword, Name: keyword.Excerpt()}, resolve.KindOf(s)
	case *ast.Import:
		return &ast.Ident{Span: s.Path.Span, Name: s.Path.Excerpt()}, resolve.Module
	case *ast.Broken:
		if len(s.Names) > 0 {
			return s.Names[0], resolve.Unknown
		}
	}
	return nil, ""
}
