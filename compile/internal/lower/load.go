package lower

import (
	"context"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/diag"
)

// Load declares all that a file does. Of its commands it runs only let, outside the loops that declare nothing.
// It passes over what lacks data or a solution, and over an assertion that something passed over could change.
func (p *Program) Load(ctx context.Context, file *ast.File) error {
	return p.ev.Guard(ctx, func() {
		var found diag.List
		p.load(p.symbols.Main, file.Stmts, nil, &found)
		fail.All(fail.Mistake, found)
	})
}

func (p *Program) load(home *symbols.Namespace, stmts []ast.Stmt, scope *Scope, found *diag.List) {
	for _, stmt := range stmts {
		if len(*found) >= fail.MostErrors {
			return
		}
		if scope == nil {
			p.ev.Meter.Steps = 0
		}
		p.ev.Meter.Charge(1)
		switch f := p.ev.Attempt(func() { p.loadStatement(home, stmt, scope, found) }); {
		case f == nil:
		case f.Cause == fail.Absence && home == p.symbols.Main:
			_, isAssertion := stmt.(*ast.Assert)
			p.skippedChange = p.skippedChange || syntax.Changes(stmt)
			p.ev.Lenient = p.ev.Lenient || syntax.Declares(stmt) && !isAssertion
		case f.Cause >= fail.Excess:
			f.Diagnostics = append(*found, f.Diagnostics...)
			panic(f)
		default:
			fail.Merge(found, f.Diagnostics)
		}
	}
}

func (p *Program) loadStatement(home *symbols.Namespace, stmt ast.Stmt, scope *Scope, found *diag.List) {
	if let, ok := stmt.(*ast.Let); ok {
		p.let(p.ev.Command(home, scope), let)
		return
	}
	if home == p.symbols.Main && !syntax.Declares(stmt) {
		p.skippedChange = p.skippedChange || syntax.Changes(stmt)
		return
	}
	switch stmt := stmt.(type) {
	case *ast.For:
		for round := range p.ev.Command(home, scope).Rounds(stmt.Clauses) {
			p.load(home, stmt.Body.Stmts, round, found)
		}
	case *ast.While: // the model's own may wait for a solve, so it gets one round
		for number := 1; ; number++ {
			round := p.nextRound(p.ev.Command(home, scope), stmt, scope, number)
			if round == nil {
				break
			}
			if p.load(home, stmt.Body.Stmts, round, found); home == p.symbols.Main || len(*found) > 0 {
				p.skippedChange = p.skippedChange || home == p.symbols.Main
				break
			}
		}
	case *ast.If:
		branch := stmt.Else
		if p.ev.Command(home, scope).Test(stmt.Cond) {
			branch = stmt.Then
		}
		if branch != nil {
			p.load(home, branch.Stmts, scope, found)
		}
	case *ast.Assert:
		if !p.skippedChange {
			p.declare(home, stmt, scope)
		}
	case ast.Decl, *ast.Import:
		p.declare(home, stmt, scope)
	case *ast.Data: // loadModule has read it
	default:
		fail.At(stmt, "an imported file can only declare things and use let: other commands belong in the model that imports it")
	}
}
