// Package workspace is the model that a user builds at the prompt.
//
// A workspace keeps two things in step: the compiler's program, and a journal of the statements that would build
// that program from nothing. Typed statements change the program in place. Whatever takes a statement away
// (dropping, reloading) builds a new program from the journal. The journal, with the values that let and fix have
// left, is also what gets listed and saved. Every change is a transaction over both.
package workspace

import (
	"context"
	"fmt"
	"slices"

	"gdpl/ast"
	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/token"
	"gdpl/lang"
	"gdpl/runtime/internal/interpreting/interp"
	"gdpl/runtime/internal/interpreting/load"
	"gdpl/runtime/internal/interpreting/walk"
)

// typed is the name of the source of what is entered at the prompt.
const typed = "<input>"

type workspace struct {
	session *interp.Session
	state
	defines map[string]ast.Expr
}

// state is the part of a workspace that a failed statement puts back. Its slices may grow, but no element changes.
type state struct {
	journal journal
	lets    []setting // what let has assigned
	fixes   []setting // what is fixed, as of the last time that the model could be lowered
	fixing  bool      // whether anything has ever been fixed
	feed    feed
	rebuilt bool // the program is newer than the last solve
}

// New starts an empty model. The configuration's data applies to whatever is declared later.
func New(config frontend.Config) (frontend.Workspace, error) {
	w := &workspace{session: interp.New(config), defines: map[string]ast.Expr{}}
	w.session.Intercept = w.takeOver
	for _, definition := range config.Defines {
		name, x, err := load.ParseDefinition(definition)
		if err != nil {
			return nil, err
		}
		w.defines[name] = x
		w.session.Program.Define(name, x)
	}
	for _, argument := range config.Data {
		if err := w.addSource(load.SourceOfFlag(argument)); err != nil {
			return nil, err
		}
	}
	return w, nil
}

// transact undoes a change that fails, unless it was a solve that the user stopped.
func (w *workspace) transact(ctx context.Context, change func() error) (err error) {
	before, state, restore := *w.session, w.state, w.session.Program.Snapshot()
	defer func() {
		if err == nil {
			return
		}
		if ctx.Err() != nil && w.session.Last != before.Last && w.session.Last.Interrupted {
			w.noteFixes(context.WithoutCancel(ctx))
			err = w.summarize()
			return
		}
		*w.session, w.state = before, state
		restore()
	}()
	defer diag.Recover(&err)
	if err := change(); err != nil {
		return err
	}
	if err := w.session.Program.Check(ctx); err != nil {
		return err
	}
	w.noteFixes(ctx)
	return ctx.Err()
}

func (w *workspace) Enter(ctx context.Context, text string) error {
	file, err := lang.Parse(typed, []byte(text))
	if err != nil {
		return err
	}
	for _, stmt := range file.Stmts {
		if err := w.transact(ctx, func() error { return w.enter(ctx, stmt) }); err != nil {
			found := diag.From(err)
			if decl, ok := stmt.(ast.Decl); ok && w.journal.declaration(walk.NameOf(decl)) != nil {
				found[len(found)-1].Hint("the old declaration of %s stays", walk.NameOf(decl))
			}
			return found
		}
	}
	return nil
}

func (w *workspace) enter(ctx context.Context, stmt ast.Stmt) error {
	if bare, ok := stmt.(*ast.ExprStmt); ok {
		if name, ok := bare.X.(*ast.Ident); ok && w.journal.declaration(name.Name) != nil {
			return w.showName(ctx, name, w.journal.declaration(name.Name))
		}
	}
	if err := w.check(append(w.journal.statements(), stmt)); err != nil {
		return err
	}
	if stmt, ok := stmt.(*ast.Solve); ok {
		return w.solveAndSummarize(ctx, stmt)
	}
	return w.add(ctx, []ast.Stmt{stmt}, "")
}

func (w *workspace) check(stmts []ast.Stmt) error {
	_, found := load.ResolveNames(stmts, true, &w.session.Inputs)
	return found.Err()
}

// add runs statements whose names have been resolved, and records them as coming from a file, or from the prompt.
func (w *workspace) add(ctx context.Context, stmts []ast.Stmt, file string) error {
	ahead := w.journal
	for _, stmt := range stmts {
		ahead, _ = ahead.with(w.entryOf(stmt, file))
	}
	w.setSchema(compile.SchemaOf(ahead.statements()))

	for _, stmt := range stmts {
		e := w.entryOf(stmt, file)
		if _, ok := stmt.(ast.Decl); ok && e != nil {
			stmt = e.stmt
		}
		var replaced journal
		w.journal, replaced = w.journal.with(e)
		if len(replaced) > 0 {
			if err := w.replace(ctx, e, replaced, file == ""); err != nil {
				return err
			}
			if !e.covers(replaced) {
				continue // the program has been built anew, with this statement
			}
		}
		if err := w.session.Run(ctx, []ast.Stmt{stmt}, nil); err != nil {
			return err
		}
		w.noteOverride(stmt)
	}
	return nil
}

// replace prepares for an entry that has taken the place of others in the journal.
func (w *workspace) replace(ctx context.Context, e *entry, replaced journal, alone bool) error {
	if alone {
		if err := w.check(w.journal.statements()); err != nil {
			return err
		}
	}
	for _, name := range replaced.names() {
		if alone && e.slot == "" && !slices.Contains(e.names, name) {
			fmt.Fprintf(w.session.Config.Log, "note: %s goes with the declaration that is replaced\n", name)
		}
	}
	w.lets = without(w.lets, replaced.names())
	if e.covers(replaced) {
		return nil
	}
	return w.rebuild(ctx)
}

// takeOver gives some statements the meaning that they have at a prompt.
func (w *workspace) takeOver(ctx context.Context, stmt ast.Stmt, scope *compile.Scope) (done bool, err error) {
	switch stmt := stmt.(type) {
	case *ast.ExprStmt:
		return true, w.showValue(ctx, stmt, scope)
	case *ast.Print:
		defer func() { w.markOutdated(stmt, w.session.Config.Out, err) }()
		return true, w.session.RunOne(ctx, stmt, scope)
	case *ast.Write:
		defer func() { w.markOutdated(stmt, w.session.Config.Log, err) }()
		return true, w.session.RunOne(ctx, stmt, scope)
	case *ast.Data:
		return true, w.addSource(load.SourceOf(stmt))
	case *ast.Let:
		return false, w.noteLet(ctx, stmt, scope)
	case *ast.Fix:
		w.fixing = true
	case *ast.Solve:
		w.rebuilt = false
		return false, w.settleData()
	}
	return false, nil
}

func (w *workspace) solveAndSummarize(ctx context.Context, stmt *ast.Solve) error {
	if _, err := w.lower(ctx); err != nil {
		return err
	}
	if err := w.session.RunSolve(ctx, stmt, nil, true); err != nil {
		return err
	}
	w.rebuilt = false
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return w.summarize()
}

func (w *workspace) Names(path string) []string {
	if path == "" {
		return slices.Concat(w.session.Program.Names(), w.journal.names())
	}
	if e := w.journal.declaration(path); e != nil && len(walk.All[*ast.Constraint]([]ast.Stmt{e.stmt})) > 0 {
		return token.Texts(token.RowField)
	}
	return w.session.Program.Members(path)
}
