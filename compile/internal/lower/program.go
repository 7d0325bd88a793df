// Package lower turns declarations and data into the IR, and runs the commands that change or read a model.
//
// It holds the Program, and the statements that act on it. The work is done by the packages beneath it, each of
// which imports only those after it: eval, describe, solution, emit, fill, symbolic, concrete, symbols, budget,
// fail, schema, syntax.
package lower

import (
	"context"
	"maps"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/eval"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/solution"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

type (
	// Limits turn a runaway model into a quick error.
	Limits = budget.Limits
	// Scope holds the names of the for loops around a command.
	Scope = symbols.Scope
	// Rank orders the sources of data files.
	Rank = symbols.Rank
)

// The ranks of data files.
const (
	FromModel = symbols.FromModel
	FromFlag  = symbols.FromFlag
)

// Options configure a Program. The zero value serves.
type Options struct {
	Limits  Limits
	Replace bool // a name that is declared again replaces the old one

	// Warn receives each warning as it is found. It may be nil.
	Warn func(*diag.Diagnostic)
	// Duals works out the duals of a solution, when a command first asks for one. It may be nil.
	Duals solution.Duals
	// ReadFile reads an imported file. If it is nil, the file system does.
	ReadFile func(path string) ([]byte, error)
	// ReadData reads the file that a data statement in an imported file names. If it is nil, none is read.
	ReadData func(*ast.Data, dataset.Schema) ([]*dataset.Binding, error)
}

// Program is a model's declarations, data and last solution. It is not safe for concurrent use.
type Program struct {
	options Options
	ev      *eval.Evaluator
	symbols *symbols.Table // the evaluator's

	fixes    emit.Fixes
	switches emit.Switches
	starts   []emit.Fixes // for the next solve

	lowered  solution.Model // as of the last Lower
	solves   int
	outdated bool

	letRuns       map[*ast.Let]letRun
	importDepth   int
	skippedChange bool // Load has passed over a command that would have changed what follows
}

// NewProgram returns a program with no declarations.
func NewProgram(options Options) *Program {
	ev := eval.New(options.Limits, options.Warn)
	ev.Symbols.Replace = options.Replace
	return &Program{options: options, ev: ev, symbols: ev.Symbols, fixes: emit.Fixes{}, letRuns: map[*ast.Let]letRun{}}
}

// Snapshot returns a function that undoes every change made from now on.
func (p *Program) Snapshot() (restore func()) {
	restoreSymbols, fixes, last, outdated := p.symbols.Snapshot(), maps.Clone(p.fixes), p.ev.Solution, p.outdated
	switches, starts := p.switches, p.starts
	return func() {
		restoreSymbols()
		p.switches, p.starts = switches, starts
		p.fixes, p.ev.Solution, p.outdated = maps.Clone(fixes), last, outdated
	}
}

// Bind gives values to names, declared or still to be. Of two bindings of one rank, the later wins.
func (p *Program) Bind(bindings []*dataset.Binding, rank Rank) {
	p.symbols.Bind(p.symbols.Main, bindings, rank)
	p.symbols.Forget()
	p.outdated = true
}

// Define gives a name a value that beats every data file.
func (p *Program) Define(name string, e ast.Expr) {
	p.symbols.Define(name, e)
	p.symbols.Forget()
	p.outdated = true
}

// Declare adds a declaration or an import. Only an assertion is evaluated at once. If it fails, nothing changes.
func (p *Program) Declare(ctx context.Context, stmt ast.Stmt, scope *Scope) error {
	return p.ev.Guard(ctx, func() { p.declare(p.symbols.Main, stmt, scope) })
}

func (p *Program) declare(home *symbols.Namespace, stmt ast.Stmt, scope *Scope) {
	switch stmt := stmt.(type) {
	case *ast.Import:
		p.importModule(home, stmt)
	case *ast.Assert:
		p.inScope(scope, func() { p.ev.Command(home, scope).Assert(stmt) })
	case *ast.Plot:
	case ast.Decl:
		p.symbols.Add(symbols.Symbol{Decl: stmt, Home: home, Scope: scope, Solves: p.solves}, func(ids []int) {
			for _, id := range ids {
				p.ev.Compile(id)
			}
			if p.symbols.All[ids[0]].Kind == symbols.Objective {
				p.setObjective(ids[0])
			}
		})
		p.outdated = true
	default:
		fail.At(stmt, "expected a declaration")
	}
}

// setObjective allows a second objective only where a solve, or a round of a loop, has come between.
func (p *Program) setObjective(id int) {
	if first := p.symbols.Objective; first != symbols.None && first != id {
		if old := p.symbols.All[first]; !p.options.Replace && old.Solves == p.solves && old.Scope == nil && !p.skippedChange {
			fail.SecondObjective(p.symbols.All[id].Span(), old.Span())
		}
	}
	p.symbols.SetObjective(id)
}

// Drop removes a declaration that no other uses.
func (p *Program) Drop(name string) error {
	id, ok := p.symbols.Main.Names[name]
	if !ok {
		return diag.List{fail.UnknownName(ast.Span{}, name, p.Names())}
	}
	err := p.symbols.Drop(id)
	p.outdated = p.outdated || err == nil
	return err
}

// Lower evaluates whatever has not been yet, and returns the model. It reports the first error of each declaration.
func (p *Program) Lower(ctx context.Context) (model *ir.Model, err error) {
	err = p.ev.Guard(ctx, func() {
		p.evaluateAll(true)
		model = p.ev.Builder.Finish(p.fixes)
		p.lowered = solution.Model{Builder: p.ev.Builder, Record: p.symbols.Record(), Finished: model, Stated: model.Rows, Duals: p.options.Duals}
		p.switches.Apply(model)
		model.Functions = model.FunctionsRead(func(ir.DisjunctID) bool { return true })
	})
	return model, err
}

// Check is Lower for a model that may still lack data: it is silent on what cannot be evaluated for that reason.
func (p *Program) Check(ctx context.Context) error {
	return p.ev.Guard(ctx, func() { p.evaluateAll(false) })
}

func (p *Program) evaluateAll(needData bool) {
	if !p.symbols.EvaluatedInOrder() {
		p.symbols.ForgetModel()
	}
	var found diag.List
	lacksData := false
	for id, s := range p.symbols.All {
		if s == nil || p.symbols.AwaitsData(id) || len(found) >= fail.MostErrors {
			continue
		}
		p.ev.Meter.Steps = 0
		f := p.ev.Attempt(func() { p.ev.Value(id, ast.Span{}) })
		if f == nil || f.Cause == fail.Absence && !needData {
			continue
		}
		if f.Cause == fail.Interrupt {
			panic(f)
		}
		fail.Merge(&found, f.Diagnostics)
		lacksData = lacksData || f.Cause == fail.Absence
		if f.Cause == fail.Excess {
			break
		}
	}
	if lacksData {
		fail.Merge(&found, p.missingData())
	}
	fail.All(fail.Mistake, found)
	p.ev.Builder.WarnOfOwnVariables(p.ev.Warn)
}

func (p *Program) missingData() (found diag.List) {
	for id, users := range p.symbols.Users() {
		if s := p.symbols.All[id]; len(users) > 0 && s != nil && s.Kind != symbols.Column && p.symbols.AwaitsData(id) {
			found = append(found, fail.NoData(s.Name, s.Span()))
		}
	}
	return found
}

// SetSolution records the outcome of solving the model that Lower last returned: its point, or nil if it has
// none, and the members of "result".
func (p *Program) SetSolution(x []float64, result map[string]value.Value) {
	p.ev.Solution, p.solves, p.outdated = solution.New(p.lowered, x, result), p.solves+1, false
}

// SelectSolution puts another solution of the last solve's model in the place of the present one.
func (p *Program) SelectSolution(x []float64, result map[string]value.Value) {
	p.ev.Solution = solution.New(p.ev.Solution.Model, x, result)
}

// LaterObjectives returns the values of the objectives after the first, at a solution of the model that Lower last returned.
func (p *Program) LaterObjectives(x []float64) []float64 {
	return solution.New(p.lowered, x, nil).Later()
}

// Outdated reports whether the program has changed since the last solve.
func (p *Program) Outdated() bool { return p.ev.Solution != nil && p.outdated }
