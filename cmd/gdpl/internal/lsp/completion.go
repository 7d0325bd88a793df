package lsp

// Completion goes by the tokens before the cursor, since the statement that is being typed seldom parses.

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"gdpl/internal/resolve"
	"gdpl/internal/token"
	"gdpl/stdlib"
)

type items = []protocol.CompletionItem

func (s *server) completion(_ context.Context, params *protocol.CompletionParams) (items, error) {
	c, ok := s.cursorAt(params.TextDocumentPositionParams)
	if !ok {
		return nil, nil
	}
	found := c.candidates(s.runtime.DataExtensions())
	for k := range found {
		found[k].SortText = protocol.NewOptional(fmt.Sprintf("%06d", k))
	}
	return found, nil
}

func (c cursor) candidates(dataExtensions []string) items {
	if slices.ContainsFunc(c.tokens.Comments, func(t token.Token) bool { return t.Start < c.offset && c.offset <= t.End }) {
		return nil
	}
	k := c.previous()
	if k < 0 || separates(c.tokens.Tokens[k]) {
		return append(words(token.Declaration, token.Command, token.FreeCommand), c.visible(c.offset)...)
	}
	previous, first := c.tokens.Tokens[k], c.tokens.Tokens[c.statementStart(k)]
	switch {
	case strings.HasPrefix(previous.Text, `"`) && (c.offset < previous.End || previous.Kind == token.Invalid):
		return c.files(first, previous, dataExtensions)
	case c.offset == previous.End && (previous.Kind == token.Text || previous.Kind == token.Number || previous.Is("..")):
		return nil // a trigger character that starts nothing
	case previous.Is("."):
		if owner := c.pathEndingAt(k - 1); owner != nil {
			return symbols(owner.Members())
		}
		return nil
	case first.Is("disjunction") && previous.Text == "using":
		return words(token.Method)
	case first.Is("solve") && (previous == first || previous.Is(",")):
		return words(token.SolveOption)
	case previous == first && (first.Text == "drop" || first.Text == "restore"):
		return symbols(slices.DeleteFunc(slices.Clone(c.info.Top()), func(s *resolve.Symbol) bool {
			return s.Kind != resolve.Constraint && s.Kind != resolve.Disjunction && s.Kind != resolve.Block
		}))
	case previous == first && (first.Text == "while" || first.Text == "solution"):
	case previous == first && namesFollow(first):
		return nil
	case previous.EndsOperand() && previous.Text != "default" && previous.Text != "to":
		return afterOperand(first)
	case first.Is("plot") && previous.Is(":"):
		return words(token.Mark)
	}
	return slices.Concat(c.visible(previous.End), words(token.Constant), keywords("not", "if"))
}

// previous returns the position of the last token before the word that is being typed, or -1.
func (c cursor) previous() int {
	k := -1
	for at, t := range c.tokens.Tokens {
		if t.Start >= c.offset || t.Kind == token.EOF || t.IsWord() && c.offset <= t.End {
			break
		}
		// The lexer ends a statement right after its last token, but the user may go on until the line ends.
		if t.Start < t.End || strings.Contains(c.file.Source.Text[t.Start:c.offset], "\n") {
			k = at
		}
	}
	return k
}

// namesFollow reports whether a keyword is followed by a new name.
func namesFollow(keyword token.Token) bool {
	_, declares := token.Lookup(keyword.Text, token.Declaration)
	return keyword.Is("for") || declares && !keyword.Is("minimize") && !keyword.Is("maximize")
}

func afterOperand(first token.Token) items {
	var found items
	for _, word := range token.Words(token.Contextual) {
		if token.First(word.Usage).Text == first.Text || word.Text == "default" && first.Is("table") {
			found = append(found, wordItem(word))
		}
	}
	return slices.Concat(found, keywords("for", "if"), words(token.WordOperator))
}

func (d *document) visible(offset int) items { return symbols(d.info.Visible(d.file.Source, offset)) }

func symbols(list []*resolve.Symbol) items {
	var found items
	for _, symbol := range list {
		_, icon := icons(symbol.Kind)
		item := protocol.CompletionItem{Label: symbol.Name, Kind: icon, Detail: protocol.NewOptional(heading(symbol))}
		if text := documentation(symbol); text != "" {
			item.Documentation = markdown(text)
		}
		found = append(found, item)
	}
	return found
}

func words(classes ...token.Class) items {
	var found items
	for _, word := range token.Words(classes...) {
		found = append(found, wordItem(word))
	}
	return found
}

func keywords(texts ...string) items {
	return slices.DeleteFunc(words(token.Command, token.WordOperator), func(item protocol.CompletionItem) bool {
		return !slices.Contains(texts, item.Label)
	})
}

func wordItem(word token.Word) protocol.CompletionItem {
	return protocol.CompletionItem{
		Label: word.Text, Kind: protocol.CompletionItemKindKeyword,
		Detail: protocol.NewOptional(word.Usage), Documentation: protocol.String(word.Doc),
	}
}

// files completes the quoted path of an import or of a data statement.
func (c cursor) files(first, text token.Token, data []string) items {
	extensions := map[string][]string{"import": {".gdpl"}, "data": data}[first.Text]
	if extensions == nil {
		return nil
	}
	folder, partial := filepath.Split(c.file.Source.Text[text.Start+1 : c.offset])
	typed := c.rangeOf(c.spanOf(token.Token{Start: c.offset - len(partial), End: c.offset}))
	var found items
	add := func(name string, kind protocol.CompletionItemKind) {
		found = append(found, protocol.CompletionItem{Label: name, Kind: kind, TextEdit: &protocol.TextEdit{Range: typed, NewText: name}})
	}
	if first.Is("import") && folder == "" {
		for _, name := range stdlib.Modules() {
			add(name, protocol.CompletionItemKindModule)
		}
	}
	if !filepath.IsAbs(folder) {
		folder = filepath.Join(filepath.Dir(c.path), folder)
	}
	entries, _ := os.ReadDir(folder) // a folder that is not there has nothing to offer
	for _, entry := range entries {
		switch name := entry.Name(); {
		case strings.HasPrefix(name, ".") || filepath.Join(folder, name) == c.path:
		case entry.IsDir():
			add(name+"/", protocol.CompletionItemKindFolder)
		case slices.Contains(extensions, strings.ToLower(filepath.Ext(name))):
			add(name, protocol.CompletionItemKindFile)
		}
	}
	return found
}
