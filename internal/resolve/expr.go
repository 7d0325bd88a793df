package resolve

import (
	"gdpl/ast"
	"gdpl/internal/spell"
	"slices"
)

func (r *resolver) exprs(list ...ast.Expr) {
	for _, x := range list {
		r.expr(x)
	}
}

// expr resolves an expression that must have a value. It may be nil.
func (r *resolver) expr(x ast.Expr) {
	switch x := x.(type) {
	case *ast.Ident, *ast.Index, *ast.Member:
		r.value(x)
	case *ast.Paren:
		r.expr(x.X)
	case *ast.Tuple:
		r.exprs(x.Items...)
	case *ast.List:
		r.exprs(x.Items...)
	case *ast.Set:
		r.exprs(x.Items...)
	case *ast.Map:
		defer r.clauses(x.Span, x.Clauses)()
		for k := range x.Keys {
			r.exprs(x.Keys[k], x.Values[k])
		}
	case *ast.Generator:
		defer r.clauses(x.Span, x.Clauses)()
		r.expr(x.Body)
	case *ast.Unary:
		r.expr(x.X)
	case *ast.Chain:
		r.exprs(x.Operands...)
	case *ast.Compare:
		r.exprs(x.Operands...)
	case *ast.Choice:
		r.exprs(x.Cond, x.Then, x.Else)
	case *ast.Call:
		r.call(x)
	}
}

// value resolves a path that must have a value.
func (r *resolver) value(x ast.Expr) *Symbol {
	symbol := r.path(x)
	if symbol == nil {
		return nil
	}
	switch name := symbol.Name; symbol.Kind {
	case Builtin:
		r.errorf(x, "`%s` is a built-in function, and nothing else has that name", name).Hint("it is called as %s", symbol.Word.Usage)
	case Template:
		r.errorf(x, "`%s` is a template, which has no value", name).Hint("use it in a block: block b = %s(...)", name)
	case Module:
		r.errorf(x, "`%s` is a module, which has no value", name).Hint("its names follow a dot: %s", listOf(symbol.Members()))
	case Constraint, Assertion, Plot:
		r.errorf(x, "`%s` is %s, which has no value", name, symbol.Kind.withArticle()).NoteAt(symbol.Span, "it is declared here")
	default:
		return symbol
	}
	return nil
}

// path resolves an expression, and returns the symbol that it names or is an instance of, if that is known.
func (r *resolver) path(x ast.Expr) *Symbol {
	switch x := x.(type) {
	case *ast.Ident:
		return r.ident(x)
	case *ast.Index:
		symbol := r.path(x.X)
		r.exprs(x.Args...)
		return symbol
	case *ast.Member:
		if owner := r.labelPath(x.X); owner != nil {
			return r.member(owner, x.Name)
		}
	default:
		r.expr(x)
	}
	return nil
}

// labelPath is path where a constraint may be meant, whose name elsewhere gives way to a built-in function's.
func (r *resolver) labelPath(x ast.Expr) *Symbol {
	switch x := x.(type) {
	case *ast.Index:
		defer r.exprs(x.Args...)
		return r.labelPath(x.X)
	case *ast.Ident:
		found := r.lookup(x.Name)
		for s := r.scope; s != nil && found != nil && found.Kind == Builtin; s = s.parent {
			if symbol := s.byName[x.Name]; symbol != nil && symbol.Kind == Constraint && !symbol.pending {
				r.refer(x.Span, symbol, false)
				return symbol
			}
		}
	}
	return r.path(x)
}

func (r *resolver) ident(x *ast.Ident) *Symbol {
	symbol := r.lookup(x.Name)
	if symbol == nil {
		r.unknownName(x)
		return nil
	}
	r.refer(x.Span, symbol, false)
	return symbol
}

func (r *resolver) member(owner *Symbol, name *ast.Ident) *Symbol {
	if symbol := owner.Member(name.Name); symbol != nil {
		r.refer(name.Span, symbol, false)
		return symbol
	}
	switch {
	case owner.members != nil && !owner.pending && (owner.members.owner == nil || !owner.members.owner.pending):
		d := r.errorf(name, "`%s` has no member `%s`", owner.Name, name.Name)
		if near := spell.Nearest(name.Name, namesOf(owner.Members())); name.Name == "indicator_var" || name.Name == "binary_indicator_var" {
			d.Hint("a disjunct's name is its indicator, in logic and in arithmetic")
		} else if near != "" {
			d.Hint("did you mean `%s`?", near)
		} else if len(owner.Members()) > 0 {
			d.Hint("it has: %s", listOf(owner.Members()))
		}
	case owner.Kind == Table:
		r.errorf(name, "a table has no members").Hint("each column is a name of its own: write %s[...]", name.Name)
	case isData(owner) || owner.Kind == Variable || owner.Kind == Builtin || owner.Kind.isLabel():
		d := r.errorf(name, "`%s` is %s, which has no members", owner.Name, owner.Kind.withArticle())
		if owner.Kind == Variable && name.Name == "value" {
			d.Hint("after a solve, a variable in a command stands for its value")
		}
		if owner.Kind == Variable && slices.Contains([]string{"dual", "slack", "rc"}, name.Name) {
			d.Hint("only a named constraint has a dual and a slack, so state the bound as one: constraint floor: %s >= 0", owner.Name)
		}
		if isData(owner) && slices.Contains([]string{"length", "size", "len"}, name.Name) {
			d.Hint("write len(%s)", owner.Name)
		}
	}
	return nil
}

func isData(s *Symbol) bool {
	return s.Kind == Set || s.Kind == Param || s.Kind == Table || s.Kind == Column
}

func (r *resolver) call(x *ast.Call) {
	switch callee := r.callee(x.Func); {
	case callee == nil || callee.Kind == Builtin || callee.Kind == Unknown:
	case callee.Kind == Template:
		r.errorf(x.Func, "`%s` is a template, not a function", callee.Name).Hint("use it in a block: block b = %s(...)", x.Func.Where().Excerpt())
	default:
		d := r.errorf(x.Func, "`%s` is %s, not a function", callee.Name, callee.Kind.withArticle())
		if predeclared().byName[callee.Name] != nil && callee.Span.Source != nil {
			d.NoteAt(callee.Span, "this declaration hides the built-in function")
		} else {
			d.Hint("an index stands in square brackets, as in %s[i], and a product needs a `*`", callee.Name)
		}
	}
	r.exprs(x.Args...)
}

// callee resolves what is called. Within its own declaration, a name does not yet hide a built-in function.
func (r *resolver) callee(x ast.Expr) *Symbol {
	if name, ok := x.(*ast.Ident); ok {
		if found, builtin := r.lookup(name.Name), predeclared().byName[name.Name]; builtin != nil && found.pending {
			r.refer(name.Span, builtin, false)
			return builtin
		}
	}
	return r.path(x)
}
