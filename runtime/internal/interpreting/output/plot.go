package output

import (
	"context"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
	"gdpl/runtime/internal/files/picture"
	"gdpl/runtime/internal/interpreting/walk"
)

// Plots are pictures that are drawn only when they are asked for, from the last solution.
type Plots []declaredPlot

type declaredPlot struct {
	decl  *ast.Plot
	scope *compile.Scope
}

// With returns the plots with one more, in place of any of its name.
func (plots Plots) With(decl *ast.Plot, scope *compile.Scope) Plots {
	others := slices.DeleteFunc(slices.Clone(plots), func(old declaredPlot) bool {
		return old.decl == decl || decl.Name != nil && walk.NameOf(old.decl) == decl.Name.Name
	})
	return append(others, declaredPlot{decl, scope})
}

// pictures evaluates every plot, and one with an index list once for each index.
func (view View) pictures(ctx context.Context) (plots []picture.Plot, err error) {
	for _, declared := range view.Plots {
		decl := declared.decl
		err := view.Evaluator.Each(ctx, decl.Index, declared.scope, func(scope *compile.Scope) error {
			plot := picture.Plot{Name: walk.NameOf(decl) + label.Subscript(view.indexOf(ctx, decl.Index, scope))}
			err := view.each(ctx, decl.Marks, scope, func(mark ast.Expr, scope *compile.Scope) error {
				return view.addMark(ctx, &plot, mark, scope)
			})
			plots = append(plots, plot)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return plots, nil
}

// indexOf gives the values of the names that some clauses bind.
func (view View) indexOf(ctx context.Context, clauses []*ast.Clause, scope *compile.Scope) (index []label.Label) {
	for _, clause := range clauses {
		for _, name := range clause.Names {
			if v, err := view.Evaluator.Eval(ctx, name, scope); err == nil {
				index, _ = v.AppendLabels(index)
			}
		}
	}
	return index
}

// markForms gives how each mark is written, and which of its arguments are numbers. The label may be left out.
var markForms = map[string]struct {
	usage       string
	first, last int
}{
	"rect": {"rect(x, y, width, height, label)", 0, 3},
	"bar":  {"bar(row, start, duration, label)", 1, 2},
}

// markOf checks the form of a mark.
func markOf(mark ast.Expr) (name string, args []ast.Expr, err error) {
	if call, ok := mark.(*ast.Call); ok {
		if ident, ok := call.Func.(*ast.Ident); ok {
			name, args = ident.Name, call.Args
		}
	}
	form, known := markForms[name]
	switch {
	case !known:
		err = diag.Errorf(mark.Where(), "a plot draws %s or %s", markForms["rect"].usage, markForms["bar"].usage)
	case len(args) <= form.last || len(args) > form.last+2:
		err = diag.Errorf(mark.Where(), "%s is written %s", name, form.usage)
	}
	return name, args, err
}

// CheckMarks finds the marks of a wrong form, so that they do not wait to be found until after a solve.
func CheckMarks(stmts []ast.Stmt) (found diag.List) {
	for _, plot := range walk.All[*ast.Plot](stmts) {
		for _, mark := range plot.Marks {
			for generator, ok := mark.(*ast.Generator); ok; generator, ok = mark.(*ast.Generator) {
				mark = generator.Body
			}
			_, _, err := markOf(mark)
			found = append(found, diag.From(err)...)
		}
	}
	return found
}

func (view View) addMark(ctx context.Context, plot *picture.Plot, mark ast.Expr, scope *compile.Scope) error {
	name, args, err := markOf(mark)
	if err != nil {
		return err
	}
	form := markForms[name]
	var numbers [4]float64
	var labels [5][]label.Label
	for i, arg := range args {
		v, err := view.Evaluator.Eval(ctx, arg, scope)
		if err != nil {
			return err
		}
		if i < form.first || i > form.last {
			labels[i] = labelsOf(v)
			continue
		}
		number, ok := v.Float()
		if !ok || math.IsInf(number, 0) {
			return diag.Errorf(arg.Where(), "%s needs a finite number here, not %s", name, v.Brief()).Hint("it is written %s", form.usage)
		}
		numbers[i] = number
	}
	if name == "rect" {
		plot.Rects = append(plot.Rects, picture.Rect{X: numbers[0], Y: numbers[1], Width: numbers[2], Height: numbers[3], Label: labels[4]})
	} else {
		plot.Bars = append(plot.Bars, picture.Bar{Row: labels[0], Start: numbers[1], Length: numbers[2], Label: labels[3]})
	}
	return nil
}

func labelsOf(v value.Value) []label.Label {
	if labels, ok := v.Labels(); ok {
		return labels
	}
	return []label.Label{{Kind: label.Text, Text: v.Brief()}}
}
