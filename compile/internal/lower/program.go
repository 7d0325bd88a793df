// Package lower evaluates declarations and data into the IR.
//
// Each top-level declaration becomes a symbol, and is compiled at once into closures whose local names are slots
// of a frame. A symbol is evaluated when it is first needed and then remembered, until something that it depends
// on changes. Evaluating a set or a param gives a value; evaluating anything else also adds to the world, the
// ir.Model under construction. Inside the package an error is a panic with a *failure, which every exported
// method turns back into an error.
package lower

import (
	"context"
	"maps"
	"slices"

	"gdpl/ast"
	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// Options configure a Program. The zero value serves.
type Options struct {
	Limits  Limits
	Replace bool // a name that is declared again replaces the old one

	// Warn receives each warning as it is found. It may be nil.
	Warn func(*diag.Diagnostic)
	// ReadFile reads an imported file. If it is nil, the file system does.
	ReadFile func(path string) ([]byte, error)
	// ReadData reads the file that a data statement in an imported file names. If it is nil, none is read.
	ReadData func(*ast.Data, dataset.Schema) ([]*dataset.Binding, error)
}

// Program is a model's declarations, data and last solution. It is not safe for concurrent use.
type Program struct {
	options Options
	definitions
	machine

	values []cached // by symbol
	users  [][]int  // by symbol: who reads it. It is rebuilt on demand
	world  *world   // nil until a part of the model is evaluated

	lowered  *snapshot // as of the last Lower
	solution *solution // nil before the first solve
	outdated bool

	skippedChange bool // Load has passed over a command that would have changed what follows
	skippedNames  bool // or over declarations

	memberNames map[string]int32
	warned      map[ast.Span]bool
	letRuns     map[*ast.Let]letRun
}

// definitions is all that the user has said, and so all that Snapshot must save.
type definitions struct {
	symbols   []*symbol // nil where one was dropped
	main      *namespace
	modules   map[string]*namespace // by path
	imports   []*ast.Import
	objective int // a symbol, or -1
	bound     map[string]binding
	defines   map[string]ast.Expr
	lets      map[int]assignments
	fixes     fixes
}

// NewProgram returns a program with no declarations.
func NewProgram(options Options) *Program {
	options.Limits = options.Limits.orDefault()
	return &Program{
		options:     options,
		memberNames: map[string]int32{}, warned: map[ast.Span]bool{}, letRuns: map[*ast.Let]letRun{},
		definitions: definitions{
			main: newNamespace(""), modules: map[string]*namespace{}, objective: -1,
			bound: map[string]binding{}, defines: map[string]ast.Expr{}, lets: map[int]assignments{},
		},
	}
}

// Snapshot returns a function that undoes every change made from now on.
func (p *Program) Snapshot() (restore func()) {
	saved, solution, outdated := p.clone(), p.solution, p.outdated
	return func() {
		p.definitions, p.solution, p.outdated = saved.clone(), solution, outdated
		p.forget()
	}
}

func (d definitions) clone() definitions {
	d.symbols, d.imports, d.main = slices.Clone(d.symbols), slices.Clip(d.imports), d.main.clone()
	d.modules, d.bound, d.defines, d.lets = maps.Clone(d.modules), maps.Clone(d.bound), maps.Clone(d.defines), maps.Clone(d.lets)
	d.fixes = maps.Clone(d.fixes)
	return d
}

// Lower evaluates whatever has not been yet, and returns the model. It reports the first error of each declaration.
func (p *Program) Lower(ctx context.Context) (*ir.Model, error) {
	var model *ir.Model
	err := p.guard(ctx, func() {
		p.evaluateAll(true)
		model = p.finishModel()
		p.lowered = &snapshot{world: p.world, symbols: slices.Clone(p.symbols), values: slices.Clone(p.values)}
	})
	return model, err
}

// Check is Lower for a model that may still lack data: it is silent on what cannot be evaluated for that reason.
func (p *Program) Check(ctx context.Context) error {
	return p.guard(ctx, func() {
		p.evaluateAll(false)
		p.warnOfOwnVariables(&p.world.Model)
	})
}

// mostErrors keeps a flood of errors from hiding the first.
const mostErrors = 20

// evaluatedInOrder reports whether the model so far is that of its first declarations. It is not after, say, a fix
// of a later variable, and the ids would then depend on the script.
func (p *Program) evaluatedInOrder() bool {
	gap := false
	for id, s := range p.symbols {
		if s != nil && s.kind.inModel() {
			if gap && p.values[id].state == ready {
				return false
			}
			gap = gap || p.values[id].state != ready
		}
	}
	return true
}

func (p *Program) evaluateAll(needData bool) {
	if !p.evaluatedInOrder() {
		p.forgetModel()
	}
	p.needWorld()
	var found errorList
	lacksData := false
	for id, s := range p.symbols {
		if s == nil || p.awaitsData(id) || len(found.list) >= mostErrors {
			continue
		}
		p.work = 0
		f := p.attempt(func() { p.valueOf(id, ast.Span{}) })
		if f == nil || f.cause == absence && !needData {
			continue
		}
		if f.cause == interrupt {
			panic(f)
		}
		found.add(f.diagnostics...)
		lacksData = lacksData || f.cause == absence
		if f.cause == excess {
			break
		}
	}
	if lacksData {
		for id, users := range p.usersOfSymbols() {
			if len(users) > 0 && p.symbols[id] != nil && p.symbols[id].kind != columnSymbol && p.awaitsData(id) {
				found.add(noData(p.symbols[id]))
			}
		}
	}
	found.raise()
}

// errorList gathers diagnostics, each once.
type errorList struct{ list diag.List }

func (l *errorList) add(diagnostics ...*diag.Diagnostic) {
	for _, d := range diagnostics {
		same := func(old *diag.Diagnostic) bool {
			return old.Span == d.Span && old.Place == d.Place && old.Message == d.Message
		}
		if !slices.ContainsFunc(l.list, same) {
			l.list = append(l.list, d)
		}
	}
}

func (l *errorList) raise() {
	if len(l.list) > 0 {
		panic(&failure{diagnostics: l.list})
	}
}

// cached is a symbol's value.
type cached struct {
	value value.Value
	state state
	owned bool // nothing else holds the value, so let may change it in place
}

type state uint8

const (
	unevaluated state = iota
	running
	ready
)

// valueOf returns a symbol's value, and evaluates it first if need be.
func (p *Program) valueOf(id int, use ast.Span) value.Value {
	c := &p.values[id]
	if c.state == ready || c.state == running && id == p.current && c.value.Kind() != value.None {
		return c.value
	}
	s := p.symbols[id]
	switch {
	case s == nil:
		p.failf(use, "%s was dropped", use.Excerpt())
	case c.state == running:
		p.fail(diag.Errorf(use, "%s depends on itself", s.name).NoteAt(s.span(), "it is declared here"))
	case p.failed[id] != nil:
		panic(p.failed[id])
	}
	p.evaluate(id)
	return p.values[id].value
}

// evaluate runs a symbol's code, apart from whatever needed it.
func (p *Program) evaluate(id int) {
	s, outer, mark := p.symbols[id], p.place, p.mark()
	if s.kind.inModel() {
		p.needWorld()
	}
	p.place = place{current: id, owner: ir.Global, parent: ir.NoOrigin, trailBase: len(p.trail), loopKey: s.scope.labels()}
	p.values[id] = cached{state: running}
	f := p.attempt(func() { p.values[id].value = p.keep(s.run()) })
	p.place = outer
	p.release(mark)
	if f != nil {
		p.values[id], p.failed[id] = cached{}, f
		panic(f)
	}
	p.values[id].state = ready
}

// forget drops every value.
func (p *Program) forget() {
	p.values, p.users, p.world = make([]cached, len(p.symbols)), nil, nil
}

// forgetModel drops the world, and keeps the data.
func (p *Program) forgetModel() {
	p.world = nil
	for id, s := range p.symbols {
		if s != nil && s.kind.inModel() {
			p.values[id] = cached{}
		}
	}
}

// forgetUsers drops the values that were computed from a symbol.
func (p *Program) forgetUsers(id int) {
	inModel := false
	for _, user := range p.dependents(id) {
		inModel = inModel || p.values[user].state == ready && p.symbols[user].kind.inModel()
		p.values[user] = cached{}
	}
	if inModel {
		p.forgetModel()
	}
}

// dependents lists the symbols that read one, directly or through others.
func (p *Program) dependents(id int) []int {
	users, seen, found := p.usersOfSymbols(), map[int]bool{id: true}, []int{id}
	for i := 0; i < len(found); i++ {
		for _, user := range users[found[i]] {
			if !seen[user] {
				seen[user], found = true, append(found, user)
			}
		}
	}
	return found[1:]
}

func (p *Program) usersOfSymbols() [][]int {
	if p.users == nil {
		p.users = make([][]int, len(p.symbols))
		for id, s := range p.symbols {
			if s == nil {
				continue
			}
			for _, used := range s.uses {
				if used != id && used < len(p.users) {
					p.users[used] = append(p.users[used], id)
				}
			}
		}
	}
	return p.users
}
