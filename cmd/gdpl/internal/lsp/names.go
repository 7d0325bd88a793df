package lsp

// What a place in a text names, and where else that name stands.

import (
	"context"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"gdpl/ast"
	"gdpl/internal/atomicfile"
	"gdpl/internal/resolve"
	"gdpl/internal/textfile"
	"gdpl/internal/token"
)

// maxVisited bounds the search for files that import another, in case the workspace is a whole disk.
const maxVisited = 20_000

// word returns the position of the word or sign at the cursor, or else of the one that ends there, or -1.
func (c cursor) word() int {
	found := -1
	for k, t := range c.tokens.Tokens {
		if t.Start > c.offset {
			break
		}
		if t.Start < t.End && c.offset <= t.End && (found < 0 || t.IsWord() || !c.tokens.Tokens[found].IsWord()) {
			found = k
		}
	}
	return found
}

// reference returns the name at the cursor. In a statement with a syntax error, it goes by the tokens.
func (c cursor) reference() (resolve.Reference, bool) {
	if reference, ok := c.info.At(c.file.Source, c.offset); ok {
		return reference, true
	}
	k := c.word()
	if k < 0 || !c.tokens.Tokens[k].IsWord() || !c.inBroken(c.file.Stmts) {
		return resolve.Reference{}, false
	}
	symbol := c.pathEndingAt(k)
	return resolve.Reference{Span: c.spanOf(c.tokens.Tokens[k]), Symbol: symbol}, symbol != nil
}

func (d *document) spanOf(t token.Token) ast.Span {
	return ast.Span{Source: d.file.Source, Start: t.Start, End: t.End}
}

func (c cursor) inBroken(stmts []ast.Stmt) bool {
	return slices.ContainsFunc(stmts, func(stmt ast.Stmt) bool {
		_, broken := stmt.(*ast.Broken)
		return stmt.Where().Start <= c.offset && c.offset <= stmt.Where().End && (broken || c.inBroken(inside(stmt)))
	})
}

// pathEndingAt finds what a path such as a[i].b[j] names, from the position of its last token.
func (d *document) pathEndingAt(k int) *resolve.Symbol {
	tokens := d.tokens.Tokens
	for depth := 0; k >= 0 && (depth > 0 || tokens[k].Is("]")); k-- {
		if tokens[k].Is("]") {
			depth++
		} else if tokens[k].Is("[") {
			depth--
		}
	}
	if k < 0 || !tokens[k].IsWord() {
		return nil
	}
	if k >= 2 && tokens[k-1].Is(".") {
		if owner := d.pathEndingAt(k - 2); owner != nil {
			return owner.Member(tokens[k].Text)
		}
		return nil
	}
	for _, symbol := range slices.Concat(d.info.Visible(d.file.Source, tokens[k].Start), d.info.Top()) { // constraints are among the latter
		if symbol.Name == tokens[k].Text {
			return symbol
		}
	}
	return nil
}

// locate turns a span of the document, or of a file that it imports, into a location.
func (d *document) locate(span ast.Span) protocol.Location {
	if d.owns(span) {
		return protocol.Location{URI: d.uri, Range: d.rangeOf(span)}
	}
	return protocol.Location{URI: uri.File(span.Source.Name), Range: lineMap(nil).rangeOf(span)}
}

func (s *server) definition(_ context.Context, params *protocol.DefinitionParams) ([]protocol.Location, error) {
	c, ok := s.cursorAt(params.TextDocumentPositionParams)
	if !ok {
		return nil, nil
	}
	reference, ok := c.reference()
	if !ok || reference.Symbol.Span.Source == nil {
		return nil, nil
	}
	span := reference.Symbol.Span
	if members := reference.Symbol.Members(); reference.Symbol.Kind == resolve.Module && len(members) > 0 {
		span = ast.Span{Source: members[0].Span.Source}
	}
	location := c.locate(span)
	if resolve.InStandardModule(span.Source) {
		path, err := unpack(span.Source)
		if err != nil {
			return nil, err
		}
		location.URI = uri.File(path)
	}
	return []protocol.Location{location}, nil
}

// unpack copies a standard module into the user's cache, since an editor can show only files.
func unpack(module *ast.Source) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	path := filepath.Join(cache, "gdpl", "modules", strings.Trim(module.Name, "<>")+".gdpl")
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	return path, atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, module.Text)
		return err
	})
}

// same reports whether two symbols are one, even if they come from two parses of its file.
func same(a, b *resolve.Symbol) bool {
	return a == b || a.Span.Source != nil && b.Span.Source != nil && a.Span.Source.Name == b.Span.Source.Name && a.Span.Start == b.Span.Start
}

// uses lists the references to a symbol in the document's own text, in order.
func (d *document) uses(symbol *resolve.Symbol) []resolve.Reference {
	var found []resolve.Reference
	for _, reference := range d.info.References {
		if reference.Span.Source == d.file.Source && same(reference.Symbol, symbol) {
			found = append(found, reference)
		}
	}
	slices.SortFunc(found, func(a, b resolve.Reference) int { return a.Span.Start - b.Span.Start })
	return found
}

// related returns the documents that may use a symbol: a given one first, and then any file, open or in the
// workspace, that could reach it.
func (s *server) related(from *document, symbol *resolve.Symbol) []*document {
	documents := []*document{from}
	if symbol.Span.Source == nil || symbol.Kind == resolve.Index || symbol.Kind == resolve.Parameter {
		return documents
	}
	texts, home := s.openTexts(), symbol.Span.Source.Name
	for _, path := range s.modelPaths(from, home) {
		text, open := texts[path]
		if !open {
			data, err := os.ReadFile(path)
			source, decodeErr := textfile.Decode(path, data)
			if err != nil || decodeErr != nil {
				continue
			}
			text = source.Text
		}
		if path != from.path && (path == home || strings.Contains(text, "import")) {
			d := analyze(path, text, texts)
			if open {
				d.uri = s.documents[path].uri
			}
			documents = append(documents, d)
		}
	}
	return documents
}

// modelPaths lists the open documents, a symbol's home, and the models of the workspace or else beside a document.
func (s *server) modelPaths(from *document, home string) []string {
	paths := slices.AppendSeq([]string{home}, maps.Keys(s.documents))
	folders, visited := s.folders, 0
	if len(folders) == 0 && from.uri.IsFile() {
		folders = []string{filepath.Dir(from.path)}
	}
	for _, folder := range slices.Compact(slices.Sorted(slices.Values(folders))) {
		_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, _ error) error { // what cannot be read is left out
			switch visited++; {
			case visited > maxVisited || entry == nil:
				return fs.SkipAll
			case entry.IsDir() && path != folder && strings.HasPrefix(entry.Name(), "."):
				return fs.SkipDir
			case entry.Type().IsRegular() && filepath.Ext(path) == ".gdpl":
				paths = append(paths, path)
			}
			return nil
		})
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// symbolAt returns the document and the reference at a position. Its symbol is nil if there is none.
func (s *server) symbolAt(position protocol.TextDocumentPositionParams) (*document, resolve.Reference) {
	c, ok := s.cursorAt(position)
	if !ok {
		return nil, resolve.Reference{}
	}
	reference, _ := c.reference()
	return c.document, reference
}

func (s *server) references(_ context.Context, params *protocol.ReferenceParams) ([]protocol.Location, error) {
	from, at := s.symbolAt(params.TextDocumentPositionParams)
	if at.Symbol == nil {
		return nil, nil
	}
	var locations []protocol.Location
	for _, d := range s.related(from, at.Symbol) {
		for _, use := range d.uses(at.Symbol) {
			if !use.Declares || params.Context.IncludeDeclaration {
				locations = append(locations, d.locate(use.Span))
			}
		}
	}
	return locations, nil
}

func (s *server) highlight(_ context.Context, params *protocol.DocumentHighlightParams) ([]protocol.DocumentHighlight, error) {
	d, at := s.symbolAt(params.TextDocumentPositionParams)
	if at.Symbol == nil {
		return nil, nil
	}
	var highlights []protocol.DocumentHighlight
	for _, use := range d.uses(at.Symbol) {
		kind := protocol.DocumentHighlightKindRead
		if use.Declares {
			kind = protocol.DocumentHighlightKindWrite
		}
		highlights = append(highlights, protocol.DocumentHighlight{Range: d.rangeOf(use.Span), Kind: kind})
	}
	return highlights, nil
}
