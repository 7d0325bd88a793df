package lsp

import (
	"context"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"gdpl/ast"
	"gdpl/internal/frontend"
	"gdpl/internal/resolve"
	"gdpl/internal/token"
)

// maxHeading is how many characters of a declaration are shown: a line or two, not a table's rows.
const maxHeading = 160

func (s *server) hover(ctx context.Context, params *protocol.HoverParams) (*protocol.Hover, error) {
	c, ok := s.cursorAt(params.TextDocumentPositionParams)
	if !ok {
		return nil, nil
	}
	reference, ok := c.reference()
	if !ok {
		return c.hoverWord(), nil
	}
	jsonrpc2.Async(ctx) // the evaluation may take a while, and typing must go on
	symbol := reference.Symbol
	return c.hoverText(reference.Span, fenced("gdpl", heading(symbol)), documentation(symbol), fenced("text", c.facts(s.life, symbol))), nil
}

// hoverWord explains a keyword or an operator.
func (c cursor) hoverWord() *protocol.Hover {
	k := c.word()
	if k < 0 {
		return nil
	}
	t := c.tokens.Tokens[k]
	word, ok := token.Lookup(t.Text, token.Declaration, token.Command, token.FreeCommand, token.WordOperator, token.Constant,
		token.Contextual, token.Method, token.Mark, token.SolveOption, token.Operator)
	if !ok || !c.canMean(k, word) {
		return nil
	}
	return c.hoverText(c.spanOf(t), fenced("gdpl", word.Usage), word.Doc)
}

// canMean reports whether a token stands in the kind of statement in which a word that is not reserved has its meaning.
func (d *document) canMean(k int, word token.Word) bool {
	keyword := map[token.Class]string{token.Method: "disjunction", token.Mark: "plot", token.SolveOption: "solve"}[word.Class]
	if word.Class == token.Contextual || word.Class == token.FreeCommand {
		keyword = token.First(word.Usage).Text
	}
	first := d.tokens.Tokens[d.statementStart(k)]
	return keyword == "" || first.Is(keyword) || word.Text == "default" && first.Is("table") && d.tokens.Tokens[k-1].EndsOperand()
}

// statementStart returns the position of the first token of the statement that holds a token.
func (d *document) statementStart(k int) int {
	for k > 0 && !separates(d.tokens.Tokens[k-1]) {
		k--
	}
	return k
}

func separates(t token.Token) bool {
	return t.Kind == token.Terminator || t.Kind == token.BlockOpen || t.Kind == token.BlockClose
}

func (d *document) hoverText(span ast.Span, parts ...string) *protocol.Hover {
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return &protocol.Hover{Range: new(d.rangeOf(span)), Contents: markdown(strings.Join(parts, "\n\n"))}
}

func markdown(text string) *protocol.MarkupContent {
	return &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: text}
}

// fenced sets a text as code, in a fence that the text cannot close.
func fenced(language, text string) string {
	if text = strings.TrimRight(text, "\n"); text == "" {
		return ""
	}
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence + language + "\n" + text + "\n" + fence
}

// heading shows how a symbol is declared, on one line and without its block.
func heading(symbol *resolve.Symbol) string {
	if symbol.Node == nil {
		return symbol.Word.Usage
	}
	return headingOf(symbol.Node)
}

func headingOf(node ast.Node) string {
	span := node.Where()
	switch node := node.(type) {
	case *ast.Disjunction:
		span.End = node.Body.Start
	case *ast.Template:
		span.End = node.Body.Start
	}
	const enough = 20 * maxHeading // bytes, leaving room for comments and indentation
	text := span.Excerpt()
	text = text[:min(len(text), enough)]
	var line strings.Builder
	end := 0
	for _, t := range token.Scan(text) {
		if t.Kind == token.Comment || t.Kind == token.Newline {
			continue
		}
		if line.Len() > maxHeading || t.End == enough {
			return line.String() + " ..."
		}
		if gap := text[end:t.Start]; gap != "" {
			line.WriteByte(' ')
		}
		line.WriteString(t.Text)
		end = t.End
	}
	return line.String()
}

// documentation gives, in Markdown, the comment above a declaration or the vocabulary's line.
func documentation(symbol *resolve.Symbol) string {
	text := symbol.Word.Doc
	if decl, ok := symbol.Node.(ast.Decl); ok {
		text = decl.Header().Doc
	}
	switch symbol.Kind {
	case resolve.Index:
		text = "An index name."
	case resolve.Parameter:
		text = "A parameter of the template."
	}
	// A comment is prose, in which a[i] * b and <b> mean nothing special. Only `code` keeps its meaning.
	parts := strings.Split(text, "`")
	for k := 0; k < len(parts); k += 2 {
		parts[k] = strings.NewReplacer(`\`, `\\`, "*", `\*`, "<", `\<`, "](", `]\(`).Replace(parts[k])
	}
	return strings.Join(parts, "`")
}

// facts tells what evaluation knows of a symbol: its size and bounds, or how a disjunction is reformulated.
func (d *document) facts(ctx context.Context, symbol *resolve.Symbol) string {
	switch {
	case symbol.Node == nil || !d.owns(symbol.Span):
		return ""
	case symbol.Kind == resolve.Index || symbol.Kind == resolve.Parameter || symbol.Kind == resolve.Template || symbol.Kind == resolve.Module:
		return ""
	}
	return d.evaluation.ask(ctx, func(ctx context.Context, inspection frontend.Inspection) string {
		if symbol.Kind == resolve.Disjunction {
			if text := inspection.Explain(ctx, symbol.Node.Where()); text != "" {
				return text
			}
		}
		if symbol.Owner != nil {
			return ""
		}
		return inspection.Describe(ctx, symbol.Name)
	})
}
