// Package eval runs declarations and the expressions of commands.
//
// Each is compiled once into closures, whose local names are the slots of a frame. A symbol is evaluated when it
// is first needed. A set or a param then gives a value; anything else also adds to the model that is being built.
package eval

import (
	"context"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/solution"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Evaluator is the state of an evaluation. All its work must run under Guard.
type Evaluator struct {
	keyCells map[*dataset.Binding]map[string]value.Value // see keysOf

	Symbols  *symbols.Table
	Meter    *budget.Meter
	Builder  *emit.Builder
	Solution *solution.Solution // nil before the first solve
	Lenient  bool               // declarations were passed over, so an unknown name may be one of theirs

	place
	algebra *symbolic.Algebra // the builder's
	failed  map[int]*fail.Failure
	late    map[int]value.Value // see lateExpression

	trail []step        // how the evaluation got here
	keys  []label.Label // a stack of indices being put together
	args  []value.Value // a stack of arguments

	memberNames map[string]int32
	warned      map[ast.Span]bool
	report      func(*diag.Diagnostic)
}

// place is where in the model the evaluation stands.
type place struct {
	current   int // the symbol being evaluated
	owner     ir.DisjunctID
	parent    ir.OriginID   // of what is declared here
	loopKey   []label.Label // the values of the for loops since the parent
	choice    *choice       // the innermost disjunction
	ancestors []ir.DisjunctID
	depth     int // of templates
	trailBase int
}

// New returns an evaluator with no symbols. Warnings go to report, which may be nil.
func New(limits budget.Limits, report func(*diag.Diagnostic)) *Evaluator {
	ev := &Evaluator{
		Meter: &budget.Meter{Limits: limits.Times(1)}, report: report,
		memberNames: map[string]int32{}, warned: map[ast.Span]bool{},
	}
	ev.Symbols = symbols.NewTable(func() {
		ev.Builder = emit.NewBuilder(ev.Meter, ev.Warn)
		ev.algebra, ev.Meter.Model = ev.Builder.Algebra, ev.Builder
	})
	ev.Symbols.Forget()
	return ev
}

// Warn reports the first warning of each place. It passes over nil.
func (ev *Evaluator) Warn(d *diag.Diagnostic) {
	if d != nil && ev.report != nil && d.Span.Source != nil && !ev.warned[d.Span] {
		ev.warned[d.Span] = true
		ev.report(d)
	}
}

func (ev *Evaluator) topLevel(current int, loopKey []label.Label) place {
	return place{current: current, owner: ir.Global, parent: ir.NoOrigin, loopKey: loopKey, trailBase: len(ev.trail)}
}

// cursor says where the rows of an origin go.
func (ev *Evaluator) cursor(origin ir.OriginID) emit.Cursor {
	cur := emit.Cursor{Builder: ev.Builder, Owner: ev.owner, Origin: origin}
	if ev.choice != nil {
		cur.Method, cur.M, cur.Parts = ev.choice.method, ev.choice.m, ev.choice.parts
	}
	return cur
}

// Guard runs some work, and turns its failure into an error. It may be called again from within.
func (ev *Evaluator) Guard(ctx context.Context, work func()) (err error) {
	defer diag.Recover(&err)
	if err := ctx.Err(); err != nil {
		return err
	}
	m, algebra := ev.Meter, ev.algebra
	outer, outerFailed, outerCtx, outerSteps, mark := ev.place, ev.failed, m.Ctx, m.Steps, algebra.Mark()
	ev.place, ev.failed, ev.late, m.Ctx, m.Steps = ev.topLevel(symbols.None, nil), map[int]*fail.Failure{}, nil, ctx, 0
	defer func() {
		for id := range ev.failed {
			if ev.Symbols.All[id].Kind.InModel() {
				ev.Symbols.ForgetModel() // it holds half of a declaration
				break
			}
		}
		ev.place, ev.failed, m.Ctx, m.Steps = outer, outerFailed, outerCtx, outerSteps
		algebra.Release(mark)
	}()
	switch f := ev.Attempt(work); {
	case f == nil:
		return nil
	case f.Cause == fail.Interrupt:
		return ctx.Err()
	default:
		return f.Diagnostics
	}
}

// Attempt runs some work, and returns its failure if it has one. Nothing on the way up has touched the trail, so
// it still tells where the failure arose.
func (ev *Evaluator) Attempt(work func()) (f *fail.Failure) {
	where, trail, keys, args, loops := ev.place, len(ev.trail), len(ev.keys), len(ev.args), len(ev.Meter.Loops)
	defer func() {
		switch caught := recover().(type) {
		case nil:
			return
		case *fail.Failure:
			f = caught
			ev.complete(f)
		default:
			f = &fail.Failure{Diagnostics: diag.List{diag.Internal(caught)}, Cause: fail.Excess, Complete: true}
		}
		ev.place, ev.trail, ev.keys, ev.args, ev.Meter.Loops = where, ev.trail[:trail], ev.keys[:keys], ev.args[:args], ev.Meter.Loops[:loops]
	}()
	work()
	return nil
}

// succeeds is Attempt for work whose mistakes do not matter, because there is another way to the answer.
func (ev *Evaluator) succeeds(work func()) bool {
	f := ev.Attempt(work)
	if f != nil && f.Cause >= fail.Excess {
		panic(f)
	}
	return f == nil
}

// Forget drops every value, and what is known of failures.
func (ev *Evaluator) Forget() {
	ev.Symbols.Forget()
	clear(ev.failed)
}

// Compile gives a symbol the code that evaluates it.
func (ev *Evaluator) Compile(id int) {
	s := ev.Symbols.All[id]
	c := &compiler{Evaluator: ev, home: s.Home, scope: s.Scope, result: ev.Solution}
	at := target{name: s.Name, symbol: id, publish: func(_ *frame, v value.Value) { ev.Symbols.Cached(id).Value = v }}
	var run code
	switch decl := s.Decl.(type) {
	case *ast.Template:
		run = c.template(decl)
	case *ast.TableDecl:
		run = c.tablePart(decl, at, s.Ident)
	default:
		run = c.declaration(decl, at)
	}
	if ev.Symbols.AddUses(id, c.uses...); s.Kind == symbols.Column {
		ev.Symbols.AddUses(id, s.Table)
	}
	s.Run = func() value.Value { return run(c.newFrame()) }
}

// Value returns a symbol's value, and evaluates it first if need be, apart from whatever needed it.
func (ev *Evaluator) Value(id int, use ast.Span) value.Value {
	s, known := ev.Symbols.All[id], ev.Symbols.Cached(id)
	switch {
	case known.State == symbols.Ready || known.State == symbols.Running && id == ev.current && known.Value.Kind() != value.None:
		return known.Value
	case s == nil:
		fail.At(use, "%s was dropped", use.Excerpt())
	case known.State == symbols.Running:
		fail.With(diag.Errorf(use, "%s depends on itself", s.Name).NoteAt(s.Span(), "it is declared here"))
	case ev.failed[id] != nil:
		panic(ev.failed[id])
	}
	outer, mark := ev.place, ev.algebra.Mark()
	ev.place, *known = ev.topLevel(id, s.Scope.Labels()), symbols.Cached{State: symbols.Running}
	f := ev.Attempt(func() { *known = symbols.Cached{Value: ev.algebra.Keep(s.Run()), State: symbols.Ready} })
	ev.place = outer
	ev.algebra.Release(mark)
	if f != nil {
		*known, ev.failed[id] = symbols.Cached{}, f
		panic(f)
	}
	return known.Value
}
