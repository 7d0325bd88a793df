// Package parser turns text into a syntax tree.
//
// Participle has no error recovery and no notion of lines, so it is given one statement at a time, from a lexer that
// has already marked where statements end. The forms of statements are its grammar (grammar.go). Expressions, index
// lists and blocks are custom productions of that grammar: precedence climbing keeps long sums and large literals flat
// and quick, and a block runs the statement loop again, so that errors are recovered from at every depth.
//
// A syntax error unwinds to its statement by a panic of type failure, which never leaves the package.
package parser

import (
	"slices"
	"sort"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/token"
)

// maxErrors is where more errors stop being useful: the file is probably not GDPL at all.
const maxErrors = 20

type parser struct {
	source   *ast.Source
	tokens   []token.Token
	comments []token.Token
	at       int // the position of the next token
	start    int // the position of the current statement's first token
	errors   diag.List
	bodies   map[int]parsedBody // by the position of the "{"

	depth   int // how many expressions and blocks are open
	deepest int // the greatest depth within the current operand

	grammar *grammar // nil where only an expression is parsed
}

type parsedBody struct {
	body *ast.Body
	end  int
}

type failure struct{ *diag.Diagnostic }

// File parses a whole source.
func File(source *ast.Source) (*ast.File, diag.List) {
	p := newParser(source)
	file := &ast.File{Source: source}
	if p.errors != nil {
		return file, p.errors
	}
	for _, comment := range p.comments {
		file.Comments = append(file.Comments, p.spanOf(comment))
	}
	defer p.borrowGrammar()()
	file.Stmts = p.statements()
	sort.SliceStable(p.errors, func(i, j int) bool { return p.errors[i].Span.Start < p.errors[j].Span.Start })
	if len(p.errors) >= maxErrors {
		p.errors[len(p.errors)-1].Hint("too many errors: any later ones are not shown")
	}
	return file, p.errors
}

// Expr parses a source that is one expression.
func Expr(source *ast.Source) (x ast.Expr, errors diag.List) {
	p := newParser(source)
	ok := p.errors == nil && p.try(func() {
		x = p.expression()
		if p.peek().Kind != token.Terminator || p.ahead(1).Kind != token.EOF {
			p.unexpected("")
		}
	})
	if !ok {
		return nil, p.errors
	}
	return x, nil
}

func newParser(source *ast.Source) *parser {
	stream := token.Lex(source.Text)
	p := &parser{source: source, tokens: stream.Tokens, comments: stream.Comments, bodies: map[int]parsedBody{}}
	if stream.TooDeep != nil {
		p.report(p.tooDeep(*stream.TooDeep))
	}
	return p
}

// try runs a step and records its syntax error, if it has one.
func (p *parser) try(step func()) (ok bool) {
	depth := p.depth
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failure:
			p.report(cause.Diagnostic)
			p.depth = depth
		default:
			panic(cause)
		}
	}()
	step()
	return true
}

func (p *parser) report(d *diag.Diagnostic) {
	for _, earlier := range p.errors {
		if earlier.Span == d.Span {
			return
		}
	}
	if len(p.errors) < maxErrors {
		p.errors = append(p.errors, d)
	}
}

// statements parses up to the end of the file or of the current block.
func (p *parser) statements() []ast.Stmt {
	var stmts []ast.Stmt
	for {
		switch p.peek().Kind {
		case token.EOF, token.BlockClose:
			return stmts
		case token.Terminator:
			p.at++
		default:
			start := p.at
			var stmt ast.Stmt
			if !p.try(func() { stmt = p.statement() }) {
				broken := p.salvage(start)
				p.teach(broken)
				stmt = broken
			}
			stmts = append(stmts, stmt)
		}
	}
}

func (p *parser) statement() ast.Stmt {
	outer := p.start
	defer func() { p.start = outer }()
	p.start = p.at
	var stmt ast.Stmt
	if first := p.peek(); first.StartsStatement() || first.Is("for") || first.Is("if") && !p.isChoice() {
		stmt = p.byGrammar(first.Text)
	} else {
		x := p.item()
		stmt = &ast.ExprStmt{Span: x.Where(), X: x}
	}
	if !endsStatement(p.peek()) {
		p.unexpected("")
	}
	return stmt
}

func endsStatement(t token.Token) bool {
	return t.Kind == token.Terminator || t.Kind == token.BlockClose || t.Kind == token.EOF
}

// isChoice tells "if c then a else b" from "if c { ... }".
func (p *parser) isChoice() bool {
	hasThen := false
	for _, t := range p.tokens[p.at:] {
		if t.Kind == token.BlockOpen {
			return false
		}
		if endsStatement(t) {
			break
		}
		hasThen = hasThen || t.Is("then")
	}
	return hasThen
}

// block parses statements between braces, once: a statement that fails later finds its blocks among p.bodies.
func (p *parser) block() *ast.Body {
	if known, ok := p.bodies[p.at]; ok {
		p.at = known.end
		return known.body
	}
	first := p.at
	open := p.next()
	p.depth++
	stmts := p.statements()
	p.depth--
	if p.peek().Kind == token.BlockClose {
		p.at++
	} else {
		p.report(diag.Errorf(p.spanOf(open), "this `{` is never closed").Hint("add a `}` where the block ends"))
	}
	body := &ast.Body{Span: p.spanFrom(open.Start), Stmts: stmts}
	p.bodies[first] = parsedBody{body, p.at}
	return body
}

// documentation joins the comment lines right above the line that starts at an offset.
func (p *parser) documentation(offset int) string {
	text := p.source.Text
	indent := func(r rune) bool { return token.IsBlank(r) || r == ';' }
	var lines []string
	for k := sort.Search(len(p.comments), func(k int) bool { return p.comments[k].Start > offset }) - 1; k >= 0; k-- {
		comment := p.comments[k]
		before := strings.TrimRightFunc(text[:comment.Start], indent)
		if len(strings.TrimRightFunc(text[:offset], indent)) != comment.End+1 || before != "" && !strings.HasSuffix(before, "\n") {
			break
		}
		lines = append(lines, strings.TrimSpace(strings.TrimLeft(comment.Text, "#")))
		offset = comment.Start
	}
	slices.Reverse(lines)
	return strings.Join(lines, "\n")
}

func (p *parser) peek() token.Token { return p.tokens[p.at] }

func (p *parser) ahead(steps int) token.Token { return p.tokens[min(p.at+steps, len(p.tokens)-1)] }

func (p *parser) next() token.Token {
	p.at++
	return p.tokens[p.at-1]
}

// accept moves past a reserved word or a sign, if it is next.
func (p *parser) accept(text string) bool {
	if !p.peek().Is(text) {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected("`" + text + "`")
	}
}

func (p *parser) spanOf(t token.Token) ast.Span {
	return ast.Span{Source: p.source, Start: t.Start, End: t.End}
}

// spanFrom returns the span from an offset to the end of the last token that was read.
func (p *parser) spanFrom(start int) ast.Span {
	return ast.Span{Source: p.source, Start: start, End: p.tokens[p.at-1].End}
}

func (p *parser) identOf(t token.Token) *ast.Ident {
	return &ast.Ident{Span: p.spanOf(t), Name: t.Text}
}
