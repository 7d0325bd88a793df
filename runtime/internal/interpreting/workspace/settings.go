package workspace

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
	"gdpl/lang"
)

// setting is something that let or fix has given a value. What led to the value, such as a loop or an earlier
// solve, is not kept: a setting is written back as one statement with a literal in it.
type setting struct {
	name, target string // as in p and p[1, 2]
	value        float64
}

func without(settings []setting, names []string) []setting {
	return slices.DeleteFunc(slices.Clone(settings), func(s setting) bool { return slices.Contains(names, s.name) })
}

// noteLet records what a let is about to assign.
func (w *workspace) noteLet(ctx context.Context, stmt *ast.Let, scope *compile.Scope) error {
	target, args := stmt.Target, []ast.Expr(nil)
	if index, ok := target.(*ast.Index); ok {
		target, args = index.X, index.Args
	}
	name := target.Where().Excerpt()
	if ident, ok := target.(*ast.Ident); ok {
		name = ident.Name
	}
	if w.readsSolution(target) && !slices.Contains(w.session.Schema.Names(), name) {
		return nil // a starting value is no part of the model
	}
	if len(args) == 0 {
		w.lets = without(w.lets, []string{name})
	}
	return w.session.Program.Each(ctx, stmt.Clauses, scope, func(scope *compile.Scope) error {
		var index []label.Label
		for _, arg := range args {
			v, err := w.session.Program.Eval(ctx, arg, scope)
			if err != nil {
				return err
			}
			index, _ = v.AppendLabels(index)
		}
		w.lets = append(w.lets, setting{name: name, target: name + label.Subscript(index)})
		return nil
	})
}

// noteFixes reads what is fixed from the model itself.
func (w *workspace) noteFixes(ctx context.Context) {
	if !w.fixing {
		return
	}
	model, err := w.session.Program.Lower(ctx)
	if err != nil {
		return
	}
	w.fixes = nil
	for _, row := range model.Rows {
		if terms := model.TermsOf(row); model.SiteOf(row.Origin).Kind == ir.FixSite && len(terms) == 1 {
			target := model.Name(model.Vars[terms[0].Var].Origin)
			w.fixes = append(w.fixes, setting{target: target, value: row.Lower / terms[0].Coef})
		}
	}
}

// settings gives the statements that bring a new program to the present values.
func (w *workspace) settings(ctx context.Context) (texts []string) {
	seen := map[string]bool{}
	for _, let := range w.lets {
		if seen[let.target] {
			continue
		}
		seen[let.target] = true
		if x, err := lang.ParseExpr(typed, let.target); err == nil {
			if v, err := w.session.Program.Eval(ctx, x, nil); err == nil {
				texts = append(texts, "let "+let.target+" = "+literal(v))
			}
		}
	}
	for _, fix := range w.fixes {
		texts = append(texts, "fix "+fix.target+" = "+literal(value.OfNumber(fix.value)))
	}
	return append(texts, w.session.Program.Switches()...)
}

// literal writes a value so that it reads back as exactly the same.
func literal(v value.Value) string {
	if number := v.Num(); v.Kind() == value.Number && number != math.Trunc(number) {
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	if !v.IsCollection() {
		return v.Quoted()
	}
	var items []string
	for i, item := range v.Items() {
		switch {
		case item.Kind() == value.None:
		case v.Kind() == value.Map:
			items = append(items, literal(v.Map().Keys[i])+": "+literal(item))
		case v.Kind() == value.Indexed:
			items = append(items, literal(v.Family().Domain.At(i))+": "+literal(item))
		default:
			items = append(items, literal(item))
		}
	}
	switch text := strings.Join(items, ", "); v.Kind() {
	case value.Tuple:
		return "(" + text + ")"
	case value.List:
		return "[" + text + "]"
	default:
		return "{" + text + "}"
	}
}
