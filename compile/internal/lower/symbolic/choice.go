package symbolic

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// IfElse returns a where a condition on variables holds, and b elsewhere.
func (al *Algebra) IfElse(c Condition, a, b value.Value, e *ast.Choice) value.Value {
	if isLogical(a) && isLogical(b) {
		return al.either(c, c.Not(), al.Condition(a, e.Then), al.Condition(b, e.Else), e).Value()
	}
	return al.ifElse("if", c, al.KeptAffine(1, a, e.Then), al.KeptAffine(1, b, e.Else), e)
}

func (al *Algebra) ifElse(name string, c Condition, a, b Affine, at ast.Node) value.Value {
	aux := &Auxiliary{Name: name, Node: at, Args: []Affine{a, b}, Conditions: []Condition{c, c.Not()}}
	if aux.mayBeInfinite() {
		return al.ofAuxiliary(1, al.choice(aux, Known(true)), at)
	}
	s, step := al.NewSum(), al.combine(-1, b, a, at)
	s.addAffine(1, b)
	if len(step.Terms) == 0 {
		s.addLiteral(step.Constant, al.literalOf(c))
		return al.Total(&s, at)
	}
	if e, ok := al.inward(c); ok {
		// Branches that meet where the condition turns make hinges, for which the side of the boundary does not matter.
		if hinges, ok := al.hinges(name, step, e, at); ok {
			s.addAffine(1, hinges)
			return al.Total(&s, at)
		}
		if !al.isTwoSided(c) {
			j := al.jumpOf(step, e, at)
			aux.jump = &j
		}
	}
	if lower, upper := al.Bounds(step); !al.isTwoSided(c) && lower >= 0 {
		aux.order = 1
	} else if !al.isTwoSided(c) && upper <= 0 {
		aux.order = -1
	}
	return al.ofAuxiliary(1, al.choice(aux, Known(true)), at)
}

// choice enters an auxiliary of which exactly one condition holds at each point. It has a value where the given
// condition holds, and the argument that is chosen has one.
func (al *Algebra) choice(aux *Auxiliary, given Condition) ir.VarID {
	aux.Kind, aux.Var = Choice, ir.Var{Lower: math.Inf(1), Upper: math.Inf(-1), Integer: true}
	defined := al.NewJunction(And, aux.Node)
	defined.Add(given)
	defined.Add(al.definedFor(aux.Conditions[0])) // the others read the same variables
	for i, arg := range aux.Args {
		lower, upper := al.Bounds(arg)
		aux.Lower, aux.Upper, aux.Integer = min(aux.Lower, lower), max(aux.Upper, upper), aux.Integer && al.IsIntegral(arg)
		defined.Add(al.Join(Or, aux.Node, aux.Conditions[i].Not(), al.Defined(arg, aux.Node)))
	}
	return al.newAuxiliary(aux, defined.Result())
}

func (aux *Auxiliary) mayBeInfinite() bool {
	return slices.ContainsFunc(aux.Args, func(a Affine) bool { return math.IsInf(a.Constant, 0) })
}

// either states a where c holds, and b where its opposite does.
func (al *Algebra) either(c, opposite, a, b Condition, at ast.Node) Condition {
	if a == Known(true) { // so b is enough wherever it holds
		opposite = a
	} else if b == Known(true) {
		c = b
	}
	return al.Join(Or, at, al.Join(And, at, c, a), al.Join(And, at, opposite, b))
}

// choiceByCases relates coef * aux + rest to zero, with one alternative for each of the choice's cases.
func (al *Algebra) choiceByCases(coef float64, aux *Auxiliary, rest Affine, r concrete.Relation, l *concrete.Link) Condition {
	holds := func(i int) Condition { return al.compare(al.combine(coef, aux.Args[i], rest, l), r, l) }
	if len(aux.Args) != 2 {
		some := al.NewJunction(Or, l)
		for i, c := range aux.Conditions {
			some.Add(al.Join(And, l, c, holds(i)))
		}
		return some.Result()
	}
	c, opposite, a, b := aux.Conditions[0], aux.Conditions[1], holds(0), holds(1)
	if j := aux.jump; j != nil {
		c, opposite = al.closedIf(c, *j, coef, r), al.closedIf(opposite, *j, -coef, r)
	}
	// If one argument is always the harder to satisfy, its case needs no condition. That leaves only one side of
	// the condition to enforce, which may be the closed one.
	switch {
	case aux.order == 0 || r == concrete.Equal && (a == Known(true) || b == Known(true)):
	case r == concrete.Equal:
		return al.bothSides(coef, aux, rest, l)
	case aux.order*coef > 0 == (r == concrete.AtMost):
		c = Known(true)
	default:
		opposite = Known(true)
	}
	return al.either(c, opposite, a, b, l)
}

// product multiplies two expressions in variables.
func (al *Algebra) product(x, y Affine, at ast.Node) value.Value {
	if !al.onBinaries(x) && (al.onBinaries(y) || al.isPick(y)) || al.onBinaries(y) && len(y.Terms) < len(x.Terms) {
		x, y = y, x
	}
	switch {
	case al.onBinaries(x):
		return al.binariesTimes(x, y, at)
	case al.isPick(x):
		al.share(y.Terms)
		pick := al.Auxiliary(x.Terms[0].Var)
		aux := &Auxiliary{Name: "product", Node: at, Conditions: slices.Clone(pick.Conditions)}
		for _, arg := range pick.Args {
			aux.Args = append(aux.Args, al.scaled(x.Terms[0].Coef*arg.Constant+x.Constant, y))
		}
		return al.ofAuxiliary(1, al.choice(aux, al.Join(And, at, pick.Defined, al.Defined(y, at))), at)
	}
	return al.nonlinearProduct(x, y, at)
}

func (al *Algebra) onBinaries(a Affine) bool {
	return !slices.ContainsFunc(a.Terms, func(t ir.Term) bool { return !al.isZeroOrOne(t.Var) })
}

// isPick reports whether an expression is one of some numbers, as price[n] is.
func (al *Algebra) isPick(a Affine) bool {
	if len(a.Terms) != 1 || a.Terms[0].Var >= 0 {
		return false
	}
	aux := al.Auxiliary(a.Terms[0].Var)
	return aux.Kind == Choice && !aux.mayBeInfinite() && !slices.ContainsFunc(aux.Args, func(arg Affine) bool { return len(arg.Terms) > 0 })
}

// binariesTimes multiplies out: z * y is y if z else 0, and for a binary y, the truth of z and y.
func (al *Algebra) binariesTimes(x, y Affine, at ast.Node) value.Value {
	oneBinary := len(y.Terms) == 1 && al.onBinaries(y)
	if t := x.Terms[0]; len(x.Terms) == 1 && !oneBinary {
		return al.ifElse("product", al.isOne(t.Var, at), al.scaled(t.Coef+x.Constant, y), al.scaled(x.Constant, y), at)
	}
	if oneBinary { // and so is x, or it would be the second factor
		a, onA, offA := al.switchOf(x, at)
		b, onB, offB := al.switchOf(y, at)
		s := al.NewSum()
		s.addAffine(offB, x)
		s.addLiteral(offA*(onB-offB), al.literalOf(b))
		s.addLiteral((onA-offA)*(onB-offB), al.literalOf(al.Join(And, at, a, b)))
		return al.Total(&s, at)
	}
	al.share(y.Terms)
	s := al.NewSum()
	s.addAffine(x.Constant, y)
	for _, t := range x.Terms {
		al.Add(&s, t.Coef, al.ifElse("product", al.isOne(t.Var, at), y, Affine{}, at), at)
	}
	return al.Total(&s, at)
}

// switchOf reads an expression in one binary as a condition, with the values where it holds and where it does not.
// The second is 0 if either is.
func (al *Algebra) switchOf(a Affine, at ast.Node) (c Condition, on, off float64) {
	c, on, off = al.isOne(a.Terms[0].Var, at), a.Terms[0].Coef+a.Constant, a.Constant
	if on == 0 {
		return c.Not(), off, on
	}
	return c, on, off
}
