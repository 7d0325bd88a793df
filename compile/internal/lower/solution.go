package lower

import (
	"maps"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// snapshot is the model as one Lower saw it.
type snapshot struct {
	world   *world
	symbols []*symbol
	values  []cached
}

// solution is the outcome of a solve. It keeps its own model, so that later changes do not disturb it.
type solution struct {
	snapshot
	x       []float64 // nil if none was found
	result  map[string]value.Value
	helpers map[*helper]float64
}

// SetSolution records the outcome of solving the model that Lower last returned: its point, or nil if it has
// none, and the members of "result".
func (p *Program) SetSolution(x []float64, result map[string]value.Value) {
	p.solution = &solution{x: x, result: result, helpers: map[*helper]float64{}}
	if p.outdated = false; p.lowered != nil {
		p.solution.snapshot = *p.lowered
	}
}

// Outdated reports whether the program has changed since the last solve.
func (p *Program) Outdated() bool { return p.solution != nil && p.outdated }

// solvedSymbol returns a part of the model as the last solve saw it.
func (p *Program) solvedSymbol(id int, e ast.Expr) value.Value {
	s, last := p.symbols[id], p.solution
	seen := last != nil && id < len(last.symbols) && last.symbols[id] != nil && last.symbols[id].name == s.name
	if seen && (last.symbols[id] == s || s.kind != exprSymbol) {
		return last.values[id].value
	}
	if s.kind != exprSymbol {
		p.failUnsolved(e)
	}
	return p.lateExpression(id, e)
}

// lateExpression computes an expression that the solve did not see from the values of its parts.
func (p *Program) lateExpression(id int, e ast.Expr) value.Value {
	if v, ok := p.late[id]; ok {
		if v.Kind() == value.None {
			p.failf(e, "%s depends on itself", excerpt(e))
		}
		return v
	}
	if p.late == nil {
		p.late = map[int]value.Value{}
	}
	s, c := p.symbols[id], p.commandCompiler(p.namespaceOf(p.symbols[id]), p.symbols[id].scope)
	p.late[id] = value.Value{}
	run := c.declaration(s.decl, target{name: s.name, symbol: id, publish: func(_ *frame, v value.Value) { p.late[id] = v }})
	if f := p.attempt(func() { run(c.newFrame()) }); f != nil {
		delete(p.late, id)
		panic(f)
	}
	return p.late[id]
}

func (p *Program) failUnsolved(at ast.Node) {
	d := diag.Errorf(at.Where(), "%s has no value", excerpt(at))
	switch last := p.solution; {
	case last == nil:
		d.Message += " yet: nothing has been solved"
		d.Hint("put `solve` before this; or, for a rule that the solver must keep, write `implies` or a disjunction")
	case last.x == nil:
		d.Message += ": the last solve found no solution"
		if status, ok := last.result["status"]; ok {
			d.Hint("result.status is %s; test it first", status.Quoted())
		}
	default:
		d.Message += " yet: it was declared after the last solve"
	}
	p.failFor(absence, d)
}

func (c *compiler) resultField(e *ast.Member) code {
	p, last := c.Program, c.result
	c.solutionReads++
	return func(*frame) value.Value {
		if last == nil {
			p.failFor(absence, diag.Errorf(e.Span, "%s has no value yet: nothing has been solved", excerpt(e)))
		}
		v := last.result[e.Name.Name]
		if v.Kind() == value.None {
			if _, known := last.result[e.Name.Name]; last.x == nil && (known || slices.Contains([]string{"objective", "bound", "gap"}, e.Name.Name)) {
				p.failUnsolved(e)
			}
			names := slices.Sorted(maps.Keys(last.result))
			p.fail(suggest(diag.Errorf(e.Name.Span, "this result has no %s", e.Name.Name), e.Name.Name, names))
		}
		return v
	}
}

func (c *compiler) wholeResult(e *ast.Ident) code {
	p, last := c.Program, c.result
	return func(*frame) value.Value {
		if last == nil {
			p.failUnsolved(e)
		}
		entries := &value.Mapping{}
		for _, name := range slices.Sorted(maps.Keys(last.result)) {
			if v := last.result[name]; v.Kind() != value.None {
				entries.Put([]label.Label{label.Parse(name)}, v)
			}
		}
		return value.OfMap(entries)
	}
}

// settle replaces the parts of the model in a value by what they are in the last solution.
func (p *Program) settle(v value.Value, at ast.Node) value.Value {
	switch v.Kind() {
	case value.Indexed:
		return p.settleFamily(v.Family(), at)
	case value.Block, value.Constraint, value.Template:
		p.failf(at, "%s is %s, which has no value", excerpt(at), v.Kind())
	}
	if p.isData(v) {
		return v
	}
	if v.IsCollection() {
		return mapItems(v, func(item value.Value) value.Value { return p.settle(item, at) })
	}
	s := p.solution
	if s == nil || s.x == nil {
		p.failUnsolved(at)
	}
	switch v.Kind() {
	case value.Variable:
		return value.OfNumber(s.variable(ir.VarID(v.Num())))
	case value.Linear:
		return value.OfNumber(s.affine(affine{v.Ref().(*linear).terms, v.Num()}))
	case value.Formula:
		return value.OfTruth(s.holds(conditionOf(v)))
	case value.Disjunct:
		return value.OfTruth(s.variable(s.world.variableOf(v)) > 0.5)
	default:
		return s.chosen(s.world.Disjunctions[int(v.Num())])
	}
}

func (p *Program) settleFamily(family *value.Family, at ast.Node) value.Value {
	p.checkSize(family.Domain.Len(), at)
	p.charge(family.Domain.Len())
	if family.Unbound && family.Domain.Len() > 0 {
		p.failMissing(family, 0, at)
	}
	settled := &value.Family{Name: family.Name, Declared: family.Declared, Headings: family.Headings, Domain: family.Domain}
	settled.Reserve(family.Domain.Len())
	for position := range family.Domain.Len() {
		settled.Put(position, p.settle(family.At(position), at))
	}
	return value.OfFamily(settled)
}

// chosen returns the name of a disjunction's chosen member, or a list of names if it is inclusive.
func (s *solution) chosen(d ir.Disjunction) value.Value {
	var names []value.Value
	for _, id := range s.world.MembersOf(d) {
		if s.variable(s.world.Disjuncts[id].Indicator) > 0.5 {
			names = append(names, value.OfText(s.world.memberTitle(d, id)))
		}
	}
	if len(names) == 1 && !d.Inclusive {
		return names[0]
	}
	return value.OfList(names)
}

// memberTitle names a disjunct as seen from a disjunction that it stands in.
func (w *world) memberTitle(d ir.Disjunction, id ir.DisjunctID) string {
	origin := w.Disjuncts[id].Origin
	if w.Origins[origin].Parent != d.Origin {
		return w.Name(origin)
	}
	return w.SiteOf(origin).Name + label.Subscript(w.IndexOf(origin))
}

// variable gives a helper its true value, which the solver's estimate of it need not be.
func (s *solution) variable(id ir.VarID) float64 {
	if id >= 0 {
		return s.x[id] + 0
	}
	h := s.world.helperOf(id)
	result, known := s.helpers[h]
	if known {
		return result
	}
	if h.args == nil {
		result = value.OfTruth(s.holds(h.truth)).Num()
	} else {
		result = math.Inf(-1)
		for _, arg := range h.args {
			result = max(result, s.affine(arg))
		}
	}
	s.helpers[h] = result
	return result
}

func (s *solution) affine(a affine) float64 {
	var total value.Total
	total.Add(a.constant)
	for _, t := range a.terms {
		total.Add(t.Coef * s.variable(t.Var))
	}
	return value.Snap(total.Sum())
}

func (s *solution) holds(c condition) bool {
	var truth bool
	switch c.form {
	case literalForm:
		truth = s.variable(c.variable) > 0.5
	case comparisonForm:
		truth = c.relation.accepts(compareNumbers(s.affine(affine{terms: c.terms}), -c.constant, true))
	case conjunction:
		truth = !slices.ContainsFunc(c.parts, func(part condition) bool { return !s.holds(part) })
	case alternation:
		truth = slices.ContainsFunc(c.parts, s.holds)
	default:
		truth = s.holds(c.parts[0]) == s.holds(c.parts[1])
	}
	return truth != c.negated
}
