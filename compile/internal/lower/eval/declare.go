package eval

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// target is the name that a declaration's value goes to.
type target struct {
	name    string
	symbol  int                       // or symbols.None
	publish func(*frame, value.Value) // makes the name usable, perhaps before the declaration has finished
}

// published returns code that publishes what other code gives.
func (at target) published(run code) code {
	return func(f *frame) value.Value {
		v := run(f)
		at.publish(f, v)
		return v
	}
}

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
		fail.At(decl, "this can be declared only at the top level of a file")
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
		r.Meter.CheckSize(total, r.head.Name)
		family.Reserve(total)
		r.publish(f, value.OfFamily(family))
		start := r.Builder.Extent()
		family.Unfinished = true
		r.each(f, func(key []label.Label) {
			v := create(f, key)
			family.Put(position, v)
			fill(f, v)
			if position++; position == sample {
				r.Builder.Reserve(start, float64(total+total/slack-sample)/sample)
			}
		})
		family.Unfinished = false
		return value.OfFamily(family)
	}
}

func (c *compiler) variableDecl(decl *ast.VarDecl, at target) code {
	r, s := c.repetition(&decl.Head, at), emit.NewSite(ir.VarSite, at.name, decl)
	lower, upper := c.bound(decl.Lower, math.Inf(-1)), c.bound(decl.Upper, math.Inf(1))
	return r.instances(func(f *frame, key []label.Label) value.Value {
		low, high := lower(f), upper(f)
		if decl.Binary {
			low, high = max(low, 0), min(high, 1)
		}
		return symbolic.OfVariable(c.cursor(c.instance(s, key)).NewVariable(low, high, decl.Integer || decl.Binary))
	}, nil)
}

// bound compiles one bound of a variable, which is none if it is not given.
func (c *compiler) bound(e ast.Expr, none float64) func(*frame) float64 {
	if e == nil {
		return func(*frame) float64 { return none }
	}
	run := c.expr(e)
	return func(f *frame) float64 {
		v := symbolic.Simplified(run(f))
		if symbolic.Is(v) {
			fail.At(e, "a bound must be a number, but %s holds variables: state it as a constraint", fail.Excerpt(e))
		}
		if concrete.Number(v, e) == -none {
			fail.At(e, "this bound is %s, which no number meets", v)
		}
		return v.Num() + 0
	}
}

func (c *compiler) exprDecl(decl *ast.ExprDecl, at target) code {
	r, run := c.repetition(&decl.Head, at), c.expr(decl.Value)
	return r.instances(func(f *frame, _ []label.Label) value.Value { return c.algebra.Keep(run(f)) }, nil)
}

func (c *compiler) objectiveDecl(decl *ast.Objective, at target) code {
	goals, s := c.operands(append([]ast.Expr{decl.Value}, decl.Later...)), emit.NewSite(ir.ObjectiveSite, at.name, decl)
	return func(f *frame) value.Value {
		v := goals[0].run(f)
		affines := []symbolic.Affine{c.finite(v, decl.Value)}
		for _, later := range goals[1:] {
			affines = append(affines, c.finite(later.run(f), later.node))
		}
		if at.publish(f, v); at.symbol == symbols.None || at.symbol == c.Symbols.Objective {
			if first := c.Builder.Objective.Origin; first != ir.NoOrigin {
				fail.SecondObjective(decl.Span, c.Builder.SiteOf(first).Span)
			} else if c.owner != ir.Global {
				fail.At(decl, "an objective cannot stand inside a disjunct")
			}
			c.cursor(c.instance(s, nil)).SetObjectives(affines, decl.Maximize)
		}
		return v
	}
}

// finite returns an objective's terms, in memory of their own.
func (c *compiler) finite(v value.Value, at ast.Node) symbolic.Affine {
	a := c.algebra.AffineOf(v, at)
	if math.IsInf(a.Constant, 0) {
		fail.At(at, "the objective must be finite, but it holds %s", label.FormatNumber(a.Constant))
	}
	a.Terms = slices.Clone(a.Terms)
	return a
}

func (c *compiler) constraintDecl(decl *ast.Constraint, at target) code {
	if decl.Name != nil {
		return c.namedConstraint(decl, at)
	}
	run := c.constraint(decl, decl.Index, decl.Body, at.name)
	return at.published(func(f *frame) value.Value {
		run(f)
		return value.OfPart(value.Constraint, 0, nil)
	})
}

// repeated compiles an index list together with the generator, if any, that repeats a body. It returns the body.
func (c *compiler) repeated(index []*ast.Clause, body ast.Expr, title string) (*loop, ast.Expr) {
	indexed := len(index) > 0
	index, body = clausesAndBody(index, body)
	l := c.indexList(index, title)
	l.distinct = indexed
	return l, body
}

func clausesAndBody(index []*ast.Clause, body ast.Expr) ([]*ast.Clause, ast.Expr) {
	if generator, ok := syntax.Unparen(body).(*ast.Generator); ok {
		return clausesAndBody(slices.Concat(index, generator.Clauses), generator.Body)
	}
	return index, body
}

func (c *compiler) constraint(stmt ast.Node, index []*ast.Clause, body ast.Expr, name string) action {
	defer c.openScope()()
	l, body := c.repeated(index, body, name)
	ev, run, s := c.Evaluator, c.expr(body), emit.NewSite(ir.ConstraintSite, name, stmt)
	state := func(f *frame, key []label.Label) {
		if c := ev.algebra.Condition(run(f), body); c != symbolic.Known(true) {
			ev.cursor(ev.instance(s, key)).Require(c)
		}
	}
	if len(l.clauses) == 0 {
		return func(f *frame) { state(f, nil) }
	}
	return func(f *frame) { l.each(f, func(key []label.Label) { state(f, key) }) }
}

// instance adds the origin of one instance of a declaration.
func (ev *Evaluator) instance(s *emit.Site, key []label.Label) ir.OriginID {
	if len(ev.loopKey) > 0 {
		key = slices.Concat(ev.loopKey, key)
	}
	ev.Meter.Charge(1)
	return ev.Builder.NewOrigin(s, ev.parent, key)
}
