// Package formulation measures, explains and exports the MILP that a solve would make of a model, and solves nothing.
package formulation

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gdpl/compile"
	"gdpl/internal/atomicfile"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solve"
)

// census counts what the user declared, and the disjunctions that formulas became. A disjunct's
// constraints count as part of its disjunction.
func census(m *ir.Model) string {
	var count [ir.HelperSite + 1]int
	for _, origin := range m.Origins {
		if kind := m.Sites[origin.Site].Kind; kind != ir.ConstraintSite || m.SiteOf(origin.Parent).Kind != ir.DisjunctSite {
			count[kind]++
		}
	}
	text := label.Count(count[ir.VarSite], "variable") + ", " + label.Count(count[ir.ConstraintSite], "constraint") +
		", " + label.Count(len(m.Disjunctions), "disjunction")
	if implicit := len(m.Disjunctions) - count[ir.DisjunctionSite]; implicit > 0 {
		text += fmt.Sprintf(" (%d from formulas and functions)", implicit)
	}
	return text
}

func milpOptions(options solve.Options) compile.MILPOptions {
	return compile.MILPOptions{Method: options.Method, Plain: options.Plain, Relax: options.Relax}
}

// Compiled is a model with its MILP.
type Compiled struct {
	Warnings diag.List

	model, bounded *ir.Model // the same, unless bounds had to be supplied
	problem        *milp.Problem
}

// Compile reformulates a model.
func Compile(ctx context.Context, model *ir.Model, options solve.Options) (*Compiled, error) {
	return await(ctx, func() (c *Compiled, err error) {
		c = &Compiled{model: model, bounded: model}
		c.problem, c.Warnings, err = compile.ToMILP(model, milpOptions(options))
		if bounded, ok := boundedAsSolved(ctx, model, options, err); ok {
			c.bounded = bounded
			c.problem, c.Warnings, err = compile.ToMILP(bounded, milpOptions(options))
		}
		return c, err
	})
}

// Size describes the size of the model and of its MILP.
func (c *Compiled) Size() string {
	size, kind := c.problem.Size(), "MILP"
	if c.model.IsNonlinear() {
		kind = "MINLP with " + label.Count(len(c.problem.Functions), "nonlinear term")
	}
	return fmt.Sprintf("%s; as a %s, %s and %s (%d integer)", census(c.model), kind,
		label.Count(size.Rows, "row"), label.Count(size.Continuous+size.Integer, "column"), size.Integer)
}

// Explain tells how a model is reformulated, and what a solve would see in it.
func Explain(ctx context.Context, model *ir.Model, options solve.Options) (*compile.Explanation, error) {
	return await(ctx, func() (*compile.Explanation, error) {
		explanation, err := compile.Explain(model, milpOptions(options))
		var findings []string
		if bounded, ok := boundedAsSolved(ctx, model, options, err); ok {
			explanation, err = compile.Explain(bounded, milpOptions(options))
			findings = []string{"the missing bounds come from a first solution and the objective"}
		}
		if err == nil && !options.Plain && !options.Relax {
			explanation.Findings = append(solve.Findings(model), findings...)
		}
		return explanation, err
	})
}

// boundedAsSolved supplies the bounds for want of which a model failed to compile, if a solve would supply them.
func boundedAsSolved(ctx context.Context, model *ir.Model, options solve.Options, failure error) (*ir.Model, bool) {
	if !errors.Is(failure, compile.ErrMissingBound) || options.Plain || options.Relax {
		return nil, false
	}
	return solve.Bounded(ctx, model)
}

// Export writes a MILP in the format that a path's extension names, LP, MPS or .nl, and returns what the user should know of it.
func (c *Compiled) Export(path string) (notes string, err error) {
	write := compile.WriteLP
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case extension == ".nl":
		write = compile.WriteNL
	case c.model.IsNonlinear():
		return "", c.model.NotLinear("an LP or MPS file cannot hold it").Hint("write an .nl file, which SCIP, BARON, Couenne and others read")
	case extension == ".mps":
		if write = compile.WriteMPS; c.problem.Maximize {
			notes = fmt.Sprintf("note: MPS has no portable way to maximize, so %s minimizes the negated objective\n", path)
		}
	}
	if c.bounded != c.model {
		notes += fmt.Sprintf("note: the model lacks bounds, so %s holds only the solutions that are as good as a first one.\n"+
			"  The optimum is the same. To keep every solution, bound the variables: --plain names them.\n", path)
	}
	return notes, atomicfile.Write(path, func(w io.Writer) error { return write(w, c.bounded, c.problem) })
}

// await runs work that cannot be cancelled, and stops waiting for it when the context ends. The work must share
// nothing but finished models with the caller.
func await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() { done <- err }()
		defer diag.Recover(&err)
		result, err = work()
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return *new(T), ctx.Err()
	}
}
