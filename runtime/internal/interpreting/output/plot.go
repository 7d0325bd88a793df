package output

import (
	"context"
	"io"
	"slices"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/label"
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
			var marks []*mark
			err := view.each(ctx, decl.Marks, scope, func(x ast.Expr, scope *compile.Scope) error {
				m, err := view.evalMark(ctx, x, scope)
				marks = append(marks, m)
				return err
			})
			plot := picture.Plot{Name: walk.NameOf(decl) + label.Subscript(view.indexOf(ctx, decl.Index, scope))}
			if err == nil {
				err = addMarks(&plot, marks)
			}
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

// DrawPlots writes the plots as SVG, or nothing if there are none.
func (view View) DrawPlots(ctx context.Context, w io.Writer) error {
	plots, err := view.pictures(ctx)
	if err != nil || len(plots) == 0 {
		return err
	}
	return picture.SVG(w, plots...)
}
