package lower

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// target is the name that a declaration's value goes to.
type target struct {
	name    string
	symbol  int                       // or notTopLevel
	publish func(*frame, value.Value) // makes the name usable, perhaps before the declaration has finished
}

const notTopLevel = -1

// declaration compiles what may stand at the top level and in a body alike.
func (c *compiler) declaration(decl ast.Decl, at target) code {
	defer c.openScope()()
	switch decl := decl.(type) {
	case *ast.SetDecl:
		return c.dataDecl(&decl.Head, at, decl.Value, nil, true)
	case *ast.ParamDecl:
		return c.dataDecl(&decl.Head, at, decl.Value, decl.Default, false)
	case *ast.VarDecl:
		return c.variableDecl(decl, at)
	case *ast.ExprDecl:
		return c.exprDecl(decl, at)
	case *ast.Objective:
		return c.objectiveDecl(decl, at)
	case *ast.Constraint:
		return c.constraintDecl(decl, at)
	case *ast.Disjunct:
		return c.disjunctDecl(decl, at)
	case *ast.Disjunction:
		return c.disjunctionDecl(decl, at)
	case *ast.Block:
		return c.blockDecl(decl, at)
	default:
		c.failf(decl, "this can be declared only at the top level of a file")
		return nil
	}
}

// repetition is a declaration's index list.
type repetition struct {
	*loop
	target
	head     *ast.Head
	headings []string
}

func (c *compiler) repetition(head *ast.Head, at target) *repetition {
	return &repetition{headings: c.headings(head.Index), loop: c.indexList(head.Index, at.name), target: at, head: head}
}

func (r *repetition) newFamily(f *frame) *value.Family {
	return &value.Family{Name: r.name, Declared: r.head.Name.Span, Headings: r.headings, Domain: r.domain(f)}
}

// sample is after how many instances the size of all of them is guessed, to make room once.
const sample = 64

// slack leaves that part more, for the guess's error and for the declarations that follow.
const slack = 32

// instances compiles the common course of a declaration: create gives the value of each instance, and fill, if
// there is one, then runs its body.
func (r *repetition) instances(create func(*frame, []label.Label) value.Value, fill func(*frame, value.Value)) code {
	if fill == nil {
		fill = func(*frame, value.Value) {}
	}
	if len(r.clauses) == 0 {
		return func(f *frame) value.Value {
			v := create(f, nil)
			r.publish(f, v)
			fill(f, v)
			return v
		}
	}
	return func(f *frame) value.Value {
		family := r.newFamily(f)
		total, position := family.Domain.Len(), 0
		r.checkSize(total, r.head.Name)
		family.Reserve(total)
		r.publish(f, value.OfFamily(family))
		var start extent
		if r.world != nil {
			start = r.world.extent()
		}
		r.each(f, func(key []label.Label) {
			v := create(f, key)
			family.Put(position, v)
			fill(f, v)
			if position++; position == sample && r.world != nil {
				r.makeRoom(start, float64(total+total/slack-sample)/sample)
			}
		})
		return value.OfFamily(family)
	}
}

func (p *Program) makeRoom(start extent, times float64) {
	grownBy := p.world.size() - max(start.vars+start.rows+start.terms, start.origins)
	if float64(grownBy)*times < float64(p.options.Limits.ModelSize) {
		p.world.reserve(start, times)
	}
}

func (c *compiler) variableDecl(decl *ast.VarDecl, at target) code {
	p, r, s := c.Program, c.repetition(&decl.Head, at), newSite(ir.VarSite, at.name, decl)
	lower, upper := c.bound(decl.Lower, math.Inf(-1)), c.bound(decl.Upper, math.Inf(1))
	return r.instances(func(f *frame, key []label.Label) value.Value {
		v := ir.Var{Lower: lower(f), Upper: upper(f), Integer: decl.Integer || decl.Binary}
		if decl.Binary {
			v.Lower, v.Upper = max(v.Lower, 0), min(v.Upper, 1)
		}
		if v.Integer {
			v.Lower, v.Upper = value.Snap(v.Lower), value.Snap(v.Upper)
		}
		if v.Lower > v.Upper && value.Near(v.Lower, v.Upper) {
			v.Lower, v.Upper = v.Upper, v.Lower
		}
		v.Origin = p.instance(s, key)
		if p.owner != ir.Global {
			p.world.ownVariables[ir.VarID(len(p.world.Vars))] = ownVariable{owner: p.owner}
			v = p.possibleInDisjunct(v)
		}
		p.world.Vars = grown(p.world.Vars, 1)
		return ofVariable(p.world.AddVar(v))
	}, nil)
}

// possibleInDisjunct makes an empty range rule out the variable's disjunct, and nothing else.
func (p *Program) possibleInDisjunct(v ir.Var) ir.Var {
	lower, upper := v.Lower, v.Upper
	if v.Integer {
		lower, upper = math.Ceil(lower), math.Floor(upper)
	}
	if lower > upper {
		p.origin = v.Origin
		p.require(known(false))
		v.Lower, v.Upper = 0, 0
	}
	return v
}

// bound compiles one bound of a variable, which is none if it is not given.
func (c *compiler) bound(e ast.Expr, none float64) func(*frame) float64 {
	if e == nil {
		return func(*frame) float64 { return none }
	}
	p, run := c.Program, c.expr(e)
	return func(f *frame) float64 {
		v := simplified(run(f))
		if isSymbolic(v) {
			p.failf(e, "a bound must be a number, but %s holds variables: state it as a constraint", excerpt(e))
		}
		if p.number(v, e) == -none {
			p.failf(e, "this bound is %s, which no number meets", v)
		}
		return v.Num() + 0
	}
}

func (c *compiler) exprDecl(decl *ast.ExprDecl, at target) code {
	p, r, run := c.Program, c.repetition(&decl.Head, at), c.expr(decl.Value)
	return r.instances(func(f *frame, _ []label.Label) value.Value { return p.keep(run(f)) }, nil)
}

func (c *compiler) objectiveDecl(decl *ast.Objective, at target) code {
	p, run, s := c.Program, c.expr(decl.Value), newSite(ir.ObjectiveSite, at.name, decl)
	return func(f *frame) value.Value {
		v := run(f)
		a := p.affineOf(v, decl.Value)
		if math.IsInf(a.constant, 0) {
			p.failf(decl.Value, "the objective must be finite, but it holds %s", label.FormatNumber(a.constant))
		}
		if at.publish(f, v); at.symbol == notTopLevel || at.symbol == p.objective {
			if first := p.world.Objective.Origin; first != ir.NoOrigin {
				p.failSecondObjective(decl.Span, p.world.SiteOf(first).Span)
			} else if p.owner != ir.Global {
				p.failf(decl, "an objective cannot stand inside a disjunct")
			}
			p.origin = p.instance(s, nil)
			terms := slices.Clone(p.withoutHelpers(a.terms, decl.Maximize, !decl.Maximize))
			p.world.Objective = ir.Objective{Terms: terms, Constant: a.constant, Maximize: decl.Maximize, Origin: p.origin}
		}
		return v
	}
}

func (c *compiler) constraintDecl(decl *ast.Constraint, at target) code {
	run := c.constraint(decl, decl.Index, decl.Body, at.name)
	return func(f *frame) value.Value {
		run(f)
		v := value.OfPart(value.Constraint, 0, nil)
		at.publish(f, v)
		return v
	}
}

// repeated compiles an index list together with the generator, if any, that repeats a body. It returns the body.
func (c *compiler) repeated(index []*ast.Clause, body ast.Expr, title string) (*loop, ast.Expr) {
	indexed := len(index) > 0
	for {
		generator, ok := unparen(body).(*ast.Generator)
		if !ok {
			break
		}
		index, body = slices.Concat(index, generator.Clauses), generator.Body
	}
	l := c.indexList(index, title)
	l.distinct = indexed
	return l, body
}

func (c *compiler) constraint(stmt ast.Node, index []*ast.Clause, body ast.Expr, name string) action {
	defer c.openScope()()
	l, body := c.repeated(index, body, name)
	p, run, s := c.Program, c.expr(body), newSite(ir.ConstraintSite, name, stmt)
	state := func(f *frame, key []label.Label) {
		if c := p.condition(run(f), body); c != known(true) {
			p.origin = p.instance(s, key)
			p.require(c)
		}
	}
	if len(l.clauses) == 0 {
		return func(f *frame) { state(f, nil) }
	}
	return func(f *frame) { l.each(f, func(key []label.Label) { state(f, key) }) }
}
