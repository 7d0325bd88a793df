package resolve

import (
	"strconv"

	"gdpl/ast"
	"gdpl/internal/method"
	"gdpl/internal/token"
)

// KindOf returns the kind of name that a declaration gives.
func KindOf(decl ast.Decl) Kind {
	switch decl.(type) {
	case *ast.SetDecl:
		return Set
	case *ast.ParamDecl:
		return Param
	case *ast.TableDecl:
		return Table
	case *ast.VarDecl:
		return Variable
	case *ast.ExprDecl:
		return Expression
	case *ast.Objective:
		return Objective
	case *ast.Constraint:
		return Constraint
	case *ast.Assert:
		return Assertion
	case *ast.Disjunction:
		return Disjunction
	case *ast.Disjunct:
		return Disjunct
	case *ast.Template:
		return Template
	case *ast.Block:
		return Block
	case *ast.Plot:
		return Plot
	}
	return Unknown
}

func (r *resolver) declaration(decl ast.Decl) {
	head := decl.Header()
	symbol := r.declare(head.Name, KindOf(decl), decl)
	pop := r.clauses(head.Span, head.Index)
	// An entry of an indexed set, param or expression may be worked out from its other entries.
	symbol.recurses = head.Index != nil && (isData(symbol) || symbol.Kind == Expression) && r.lookupIsFree(symbol.Name)
	r.contents(decl, symbol)
	pop()
	symbol.pending = false
}

// lookupIsFree reports whether no declaration further out has a name.
func (r *resolver) lookupIsFree(name string) bool {
	found := r.lookup(name)
	return found == nil || found.Node == nil || found.Kind.isLabel()
}

func (r *resolver) contents(decl ast.Decl, symbol *Symbol) {
	switch d := decl.(type) {
	case *ast.SetDecl:
		r.expr(d.Value)
	case *ast.ParamDecl:
		r.exprs(d.Default, d.Value)
	case *ast.TableDecl:
		r.table(d, symbol)
	case *ast.VarDecl:
		r.exprs(d.Lower, d.Upper)
	case *ast.ExprDecl:
		r.expr(d.Value)
	case *ast.Objective:
		r.expr(d.Value)
		r.exprs(d.Later...)
	case *ast.Constraint:
		r.expr(d.Body)
		symbol.members = rowFields()
	case *ast.Assert:
		r.expr(d.Body)
	case *ast.Disjunction:
		r.method(d)
		symbol.recurses = r.lookupIsFree(symbol.Name)
		r.body(symbol, d.Body, inDisjunction)
	case *ast.Disjunct:
		symbol.recurses = r.lookupIsFree(symbol.Name)
		r.body(symbol, d.Body, inDisjunct)
	case *ast.Template:
		r.template(d, symbol)
	case *ast.Block:
		r.block(d.Use, symbol)
	case *ast.Plot:
		for _, mark := range d.Marks {
			r.mark(mark)
		}
	}
}

func (r *resolver) table(d *ast.TableDecl, symbol *Symbol) {
	r.expr(d.Rows)
	for _, column := range d.Columns {
		r.expr(column.Default)
	}
	keys := map[string]bool{}
	for _, key := range d.Keys {
		if keys[key.Name] {
			r.errorf(key, "the table `%s` has two keys called `%s`", symbol.Name, key.Name)
		}
		keys[key.Name] = true
	}
	for _, column := range d.Columns {
		r.declare(column.Name, Column, d).pending = false
	}
}

func (r *resolver) method(d *ast.Disjunction) {
	if d.Method == nil || d.Method.Name == "auto" && d.M == nil {
		return
	}
	r.oneOf(d.Method, "reformulation", token.Texts(token.Method))
	if id, known := method.Parse(d.Method.Name); known && d.M != nil && id.Entry().Argument == "" {
		r.errorf(d.M, "`%s` takes no number", id)
	}
	r.expr(d.M)
}

// body resolves the statements that declare a symbol's members.
func (r *resolver) body(owner *Symbol, body *ast.Body, inside place) {
	members := &scope{span: body.Span, owner: owner, owns: true, private: inside == inDisjunction}
	for _, earlier := range owner.Members() { // from another branch of an "if"
		earlier.branch = &branch{closed: true}
		members.add(earlier)
	}
	outside, nested, outer := r.place, r.nested, r.branch
	r.place, r.nested, r.branch = inside, false, nil
	if owner.members != nil {
		r.branch = &branch{}
	}
	owner.members = members
	pop := r.push(members)
	r.statements(body.Stmts)
	pop()
	r.place, r.nested, r.branch = outside, nested, outer
}

func (r *resolver) template(d *ast.Template, symbol *Symbol) {
	symbol.recurses = true
	defer r.push(&scope{span: d.Span, owner: symbol, barrier: true})()
	for _, name := range d.Params {
		r.bind(name, Parameter, d)
	}
	r.body(symbol, d.Body, inTemplate)
}

func (r *resolver) block(use *ast.Call, symbol *Symbol) {
	switch template := r.path(use.Func); {
	case template == nil || template.Kind == Parameter || template.Kind == Unknown:
	case template.Kind != Template:
		r.errorf(use.Func, "`%s` is %s, not a template", template.Name, template.Kind.withArticle())
	default:
		if symbol.members == nil {
			symbol.members = template.members
		} else if symbol.members != template.members {
			symbol.members = &scope{owner: &Symbol{pending: true}} // the data chooses between two templates
		}
		if params := template.Node.(*ast.Template).Params; len(params) != len(use.Args) {
			r.errorf(use, "the template `%s` takes %s, not %d", template.Name, arguments(len(params)), len(use.Args)).
				NoteAt(template.Span, "it is declared here")
		}
	}
	for _, arg := range use.Args {
		r.path(arg) // a template may be passed too
	}
}

func arguments(count int) string {
	if count == 1 {
		return "1 argument"
	}
	return strconv.Itoa(count) + " arguments"
}

func (r *resolver) mark(x ast.Expr) {
	switch x := x.(type) {
	case *ast.Generator:
		defer r.clauses(x.Span, x.Clauses)()
		r.mark(x.Body)
		return
	case *ast.Call:
		if name, ok := x.Func.(*ast.Ident); ok {
			r.oneOf(name, "mark that a plot can draw", token.Texts(token.Mark))
			r.exprs(x.Args...)
			return
		}
	}
	d := r.errorf(x, "a plot is made of marks")
	for _, word := range token.Words(token.Mark) {
		d.Hint("%s", word.Usage)
	}
}
