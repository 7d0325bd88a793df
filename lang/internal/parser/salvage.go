package parser

import (
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/habit"
	"gdpl/internal/token"
)

// salvage skips a statement that failed, and keeps its names and its blocks, so that the error causes no others.
func (p *parser) salvage(start int) *ast.Broken {
	p.at = start
	first := p.peek()
	broken := &ast.Broken{}
	if first.Kind == token.Keyword {
		broken.Keyword = first.Text
	}
	if p.seemsToDeclare() {
		broken.Names = append(broken.Names, p.identOf(p.ahead(1)))
	}
	for depth := 0; !endsStatement(p.peek()); {
		if opensBlock(p.peek()) {
			broken.Bodies = append(broken.Bodies, p.block())
			continue
		}
		t := p.next()
		depth += bracketStep(t)
		switch {
		case t.Kind != token.Name || p.at <= start+2 && !first.Is("for"):
		case depth == 0 && (first.Is("table") || p.tokens[p.at-2].Is(":") && declaresByType(first)):
			broken.Names = append(broken.Names, p.identOf(t))
		case p.peek().Is("in") || p.peek().Is(",") || p.peek().Is(")") || first.Is("template"):
			broken.Locals = append(broken.Locals, p.identOf(t))
		}
	}
	broken.Span = p.spanFrom(first.Start)
	return broken
}

// seemsToDeclare reports whether the second token of a statement is a new name. The first may be a misspelt keyword.
func (p *parser) seemsToDeclare() bool {
	first := p.peek()
	switch {
	case p.ahead(1).Kind != token.Name || first.Is("data"):
		return false
	case first.Is("minimize") || first.Is("maximize"):
		return p.ahead(2).Is(":")
	}
	_, declares := token.Lookup(first.Text, token.Declaration)
	return declares || first.Kind == token.Name
}

// declaresByType reports whether a statement may be like MiniZinc's "var 1..5: x", which has its name last.
func declaresByType(first token.Token) bool {
	return slices.Contains([]string{"var", "set", "array", "par", "int", "float", "bool"}, first.Text)
}

// teach puts the GDPL spelling of another language's habits in place of the guesses that a statement's error makes.
func (p *parser) teach(broken *ast.Broken) {
	head := broken.Span
	if len(broken.Bodies) > 0 {
		head.End = broken.Bodies[0].Start
	}
	at := slices.IndexFunc(p.errors, func(d *diag.Diagnostic) bool { return head.Start <= d.Span.Start && d.Span.Start <= head.End })
	if at < 0 {
		return
	}
	if hints := habit.InStatement(head.Excerpt()); hints != nil {
		d := p.errors[at]
		_, advice, _ := strings.Cut(d.Message, ": ")
		d.Message, d.Notes = strings.TrimSuffix(d.Message, ": "+advice), nil
		for _, hint := range hints {
			d.Hint("%s", hint)
		}
	}
}
