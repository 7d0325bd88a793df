package syntax

import (
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
)

// MistakenComment looks for the comment marks of other languages, which are operators here. One is taken for a
// comment if a single word follows to the end of the line, and it is set off from its left or follows a plain number.
func MistakenComment(e *ast.Chain) *diag.Diagnostic {
	for i, op := range e.Ops {
		left, word, mark := e.Operands[i], e.Operands[i+1], string(op)
		if negative, ok := word.(*ast.Unary); ok && op == "-" {
			word, mark = negative.X, "--"
		}
		if mark != "//" && mark != "%" && mark != "--" {
			continue
		}
		text := e.Source.Text
		before, _, found := strings.Cut(text[left.Where().End:word.Where().Start], mark)
		rest, _, _ := strings.Cut(text[word.Where().End:], "\n")
		rest, _, _ = strings.Cut(rest, "#")
		_, isName := word.(*ast.Ident)
		_, isNumber := word.(*ast.Number)
		_, afterNumber := left.(*ast.Number)
		setOff := len(before) > 1 || before == "\t" || before == "\n"
		if found && strings.TrimSpace(rest) == "" && (setOff && (isName || isNumber) || isName && (afterNumber || mark == "--")) {
			start := left.Where().End + len(before)
			does := map[string]string{"//": "divides by", "%": "takes the remainder by", "--": "adds"}[mark]
			d := diag.Warnf(ast.Span{Source: e.Source, Start: start, End: word.Where().End}, "%s is no comment: it %s %s", mark, does, word.Where().Excerpt())
			return d.Hint("a comment starts with #; if the arithmetic is meant, put it in parentheses")
		}
	}
	return nil
}
