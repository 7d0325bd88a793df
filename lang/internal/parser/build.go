package parser

// This file turns each form into its node of the tree.

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"gdpl/ast"
	"gdpl/internal/diag"
)

func (p *parser) head(span ast.Span, name *lexer.Token, list index) ast.Head {
	return ast.Head{Span: span, Doc: p.documentation(span.Start), Name: p.name(name), Index: clausesOf(list)}
}

func (p *parser) name(t *lexer.Token) *ast.Ident {
	if t == nil {
		return nil
	}
	return p.identOf(p.tokens[position(*t)])
}

func (p *parser) quoted(t *lexer.Token) *ast.Text {
	if t == nil {
		return nil
	}
	return p.textOf(p.tokens[position(*t)])
}

func clausesOf(list any) []*ast.Clause {
	clauses, _ := list.([]*ast.Clause)
	return clauses
}

func bodyOf(parsed any) *ast.Body {
	body, _ := parsed.(*ast.Body)
	return body
}

func exprsOf[E ast.Expr](list []E) []ast.Expr {
	var exprs []ast.Expr
	for _, x := range list {
		exprs = append(exprs, x)
	}
	return exprs
}

func (f *setForm) build(p *parser, span ast.Span) ast.Stmt {
	return &ast.SetDecl{Head: p.head(span, &f.Name, f.Index), Value: f.Value}
}

func (f *paramForm) build(p *parser, span ast.Span) ast.Stmt {
	decl := &ast.ParamDecl{Head: p.head(span, &f.Name, f.Index), Default: f.Default, Value: f.Value}
	setOnce(&decl.Default, f.LateDefault, "a default")
	return decl
}

// setOnce fills a part of a declaration, if there is a value for it.
func setOnce(part *ast.Expr, value ast.Expr, what string) {
	if value == nil {
		return
	}
	if *part != nil {
		panic(failure{diag.Errorf(value.Where(), "there is %s already", what)})
	}
	*part = value
}

func (f *tableForm) build(p *parser, span ast.Span) ast.Stmt {
	decl := &ast.TableDecl{Head: p.head(span, &f.Name, nil), Rows: f.Rows}
	for _, k := range f.Keys {
		key := column{Name: k.Word.Token, Heading: k.Heading, Text: k.Text}.build(p)
		decl.Keys, decl.KeyColumns = append(decl.Keys, key.Name), append(decl.KeyColumns, key)
	}
	if !slices.ContainsFunc(decl.KeyColumns, func(key *ast.Column) bool { return key.Heading != nil || key.Text }) {
		decl.KeyColumns = nil
	}
	for _, c := range f.Columns {
		decl.Columns = append(decl.Columns, c.build(p))
	}
	return decl
}

func (c column) build(p *parser) *ast.Column {
	built := &ast.Column{Name: p.name(&c.Name), Heading: p.quoted(c.Heading), Text: c.Text != nil, Default: c.Default}
	if late := p.quoted(c.LateHeading); late != nil {
		if built.Heading != nil {
			panic(failure{diag.Errorf(late.Span, "there is a heading already")})
		}
		built.Heading = late
	}
	built.Span = built.Name.Span
	if built.Heading != nil {
		built.End = built.Heading.End
	}
	if built.Text {
		built.End = max(built.End, p.name(c.Text).End)
	}
	if built.Default != nil {
		built.End = max(built.End, built.Default.Where().End)
	}
	return built
}

func (f *varForm) build(p *parser, span ast.Span) ast.Stmt {
	decl := &ast.VarDecl{Head: p.head(span, &f.Name, f.Index)}
	for _, t := range f.Traits {
		if kind := p.name(t.Kind); kind != nil {
			if decl.Integer || decl.Binary {
				panic(failure{diag.Errorf(kind.Span, "a variable is `integer` or `binary`, and says so once")})
			}
			decl.Integer, decl.Binary = kind.Name == "integer", kind.Name == "binary"
		}
		decl.Interval = decl.Interval || t.From != nil
		setOnce(&decl.Lower, t.From, "a lower bound")
		setOnce(&decl.Lower, t.Lower, "a lower bound")
		setOnce(&decl.Upper, t.To, "an upper bound")
		setOnce(&decl.Upper, t.Upper, "an upper bound")
	}
	return decl
}

func (f *exprForm) build(p *parser, span ast.Span) ast.Stmt {
	return &ast.ExprDecl{Head: p.head(span, &f.Name, f.Index), Value: f.Value}
}

func (f *objectiveForm) build(p *parser, span ast.Span) ast.Stmt {
	return &ast.Objective{Head: p.head(span, f.Name, nil), Maximize: f.Sense == "maximize", Value: f.Value, Later: exprsOf(f.Later)}
}

func (f *conditionForm) build(p *parser, span ast.Span) ast.Stmt {
	head := p.head(span, f.Name, f.Index)
	if f.Keyword == "assert" {
		return &ast.Assert{Head: head, Body: f.Body}
	}
	return &ast.Constraint{Head: head, Body: f.Body}
}

func (f *disjunctionForm) build(p *parser, span ast.Span) ast.Stmt {
	return &ast.Disjunction{
		Head: p.head(span, &f.Name, f.Index), Inclusive: f.Inclusive || f.LateInclusive,
		Method: p.name(f.Method), M: f.M, Body: bodyOf(f.Body),
	}
}

func (f *disjunctForm) build(p *parser, span ast.Span) ast.Stmt {
	return &ast.Disjunct{Head: p.head(span, &f.Name.Token, f.Index), Body: bodyOf(f.Body)}
}

func (f *templateForm) build(p *parser, span ast.Span) ast.Stmt {
	params, _ := f.Params.([]*ast.Ident)
	return &ast.Template{Head: p.head(span, &f.Name, nil), Params: params, Body: bodyOf(f.Body)}
}

func (f *blockForm) build(p *parser, span ast.Span) ast.Stmt {
	use, ok := f.Use.(*ast.Call)
	if !ok {
		panic(failure{diag.Errorf(f.Use.Where(), "a block is a template with its arguments").Hint("%s", usage("block"))})
	}
	return &ast.Block{Head: p.head(span, &f.Name, f.Index), Use: use}
}

func (f *plotForm) build(p *parser, span ast.Span) ast.Stmt {
	return &ast.Plot{Head: p.head(span, &f.Name, f.Index), Marks: exprsOf(f.Marks)}
}

func (f *importForm) build(p *parser, span ast.Span) ast.Stmt {
	return &ast.Import{Span: span, Path: p.quoted(&f.Path)}
}

func (f *dataForm) build(p *parser, span ast.Span) ast.Stmt {
	return &ast.Data{Span: span, Table: p.name(f.Table), Path: p.quoted(&f.Path)}
}

func (f *forForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.For{Span: span, Clauses: clausesOf(f.Loop), Body: bodyOf(f.Body)}
}

func (f *ifForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.If{Span: span, Cond: f.Cond, Then: bodyOf(f.Then), Else: bodyOf(f.Else)}
}

// elseBranch parses what follows "else" in a statement.
func (p *parser) elseBranch() *ast.Body {
	if opensBlock(p.peek()) {
		return p.block()
	}
	p.enter()
	stmt := p.byGrammar("if")
	p.depth--
	return &ast.Body{Span: stmt.Where(), Stmts: []ast.Stmt{stmt}}
}

func (f *whileForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.While{Span: span, Cond: f.Cond, Body: bodyOf(f.Body)}
}

func (f *dropForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.Drop{Span: span, Restore: f.Keyword == "restore", Target: f.Target, Clauses: clausesOf(f.Loop)}
}

func (f *solutionForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.Solution{Span: span, Rank: f.Rank}
}

func (f *solveForm) build(p *parser, span ast.Span) ast.Stmt {
	stmt := &ast.Solve{Span: span}
	for _, o := range f.Options {
		option := &ast.Option{Name: p.name(&o.Name), Value: o.Value}
		option.Span = option.Name.Span
		if o.Value == nil {
			option.Value = &ast.Truth{Span: option.Span, Value: true} // a flag, as in "solve relax"
		}
		option.End = option.Value.Where().End
		stmt.Options = append(stmt.Options, option)
	}
	return stmt
}

func (f *printForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.Print{Span: span, Values: exprsOf(f.Values)}
}

func (f *letForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.Let{Span: span, Target: f.Target, Value: f.Value, Clauses: clausesOf(f.Loop)}
}

func (f *fixForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.Fix{Span: span, Target: f.Target, Value: f.Value, Clauses: clausesOf(f.Loop)}
}

func (f *unfixForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.Unfix{Span: span, Target: f.Target, Clauses: clausesOf(f.Loop)}
}

func (f *writeForm) build(_ *parser, span ast.Span) ast.Stmt {
	return &ast.Write{Span: span, Values: exprsOf(f.Values), Path: f.Path}
}
