package symbolic

import (
	"cmp"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// linear is the terms of an expression in variables; the value that points to it holds the constant.
// A term with a negative variable stands for an auxiliary.
type linear struct {
	Terms []ir.Term
	kept  bool // it is no pool's, and in normal form
}

func (al *Algebra) newLinear() *linear {
	l := al.linears.take()
	l.Terms = l.Terms[:0]
	return l
}

// Sum adds up multiples of numbers and of expressions in variables.
type Sum struct {
	*linear
	constant value.Total
	infinite bool // some addend was
}

// NewSum returns a sum of nothing.
func (al *Algebra) NewSum() Sum { return Sum{linear: al.newLinear()} }

// Add adds factor * v.
func (al *Algebra) Add(s *Sum, factor float64, v value.Value, at ast.Node) {
	switch v.Kind() {
	case value.Number, value.Truth:
		s.addConstant(factor * v.Num())
	case value.Variable, value.Disjunct:
		s.Terms = append(s.Terms, ir.Term{Var: al.VariableOf(v), Coef: factor})
	case value.Linear:
		terms := v.Ref().(*linear).Terms
		for _, t := range terms {
			s.Terms = append(s.Terms, ir.Term{Var: t.Var, Coef: factor * t.Coef})
		}
		s.addConstant(factor * v.Num())
		al.meter.Charge(len(terms))
	case value.Formula:
		s.addLiteral(factor, al.literalOf(ConditionOf(v)))
	default:
		s.addConstant(factor * concrete.Number(v, at))
	}
}

func (s *Sum) addConstant(number float64) {
	s.constant.Add(number)
	s.infinite = s.infinite || math.IsInf(number, 0)
}

func (s *Sum) addLiteral(factor float64, l literal) {
	if l.negated {
		s.addConstant(factor)
		factor = -factor
	}
	s.Terms = append(s.Terms, ir.Term{Var: l.variable, Coef: factor})
}

// Total ends a sum, and returns its value.
func (al *Algebra) Total(s *Sum, at ast.Node) value.Value {
	constant := concrete.Checked(s.constant.Sum(), s.infinite, at)
	if len(s.Terms) > 0 {
		return value.OfPart(value.Linear, constant, s.linear)
	}
	if al.linears.items[al.linears.used-1] == s.linear {
		al.linears.used--
	}
	return value.OfNumber(constant)
}

// Count returns how many of some conditions hold, plus a number.
func (al *Algebra) Count(conditions []Condition, more float64, at ast.Node) value.Value {
	s := al.NewSum()
	for _, c := range conditions {
		s.addLiteral(1, al.literalOf(c))
	}
	s.addConstant(more)
	return al.Total(&s, at)
}

// normalize sorts terms by variable and merges repeats. It drops those that cancel, but for rounding noise.
func normalize(l *linear) []ir.Term {
	if l.kept {
		return l.Terms
	}
	terms := l.Terms
	if len(terms) == 2 && terms[0].Var > terms[1].Var {
		terms[0], terms[1] = terms[1], terms[0]
	} else if len(terms) > 2 {
		slices.SortFunc(terms, func(a, b ir.Term) int { return cmp.Compare(a.Var, b.Var) })
	}
	l.Terms = terms[:0]
	for start, end := 0, 0; start < len(terms); start = end {
		merged := terms[start]
		if end = start + 1; end < len(terms) && terms[end].Var == merged.Var {
			var total value.Total
			for end = start; end < len(terms) && terms[end].Var == merged.Var; end++ {
				total.Add(terms[end].Coef)
			}
			merged.Coef = total.Sum()
		}
		if merged.Coef != 0 {
			l.Terms = append(l.Terms, merged)
		}
	}
	return l.Terms
}

// Affine is an expression in normal form.
type Affine struct {
	Terms    []ir.Term
	Constant float64
}

// finish returns a sum in normal form, with finite coefficients.
func (al *Algebra) finish(s *Sum, at ast.Node) Affine {
	a := Affine{Terms: normalize(s.linear), Constant: concrete.Checked(s.constant.Sum(), s.infinite, at)}
	for _, t := range a.Terms {
		concrete.Checked(t.Coef, false, at)
	}
	return a
}

// AffineOf returns a number or a symbolic value in normal form.
func (al *Algebra) AffineOf(v value.Value, at ast.Node) Affine {
	s := al.NewSum()
	al.Add(&s, 1, v, at)
	return al.finish(&s, at)
}

// TermsOf returns a linear value that was kept.
func TermsOf(kept value.Value) Affine { return Affine{kept.Ref().(*linear).Terms, kept.Num()} }

// scaled returns factor * a, and keeps it.
func (al *Algebra) scaled(factor float64, a Affine) Affine {
	b := Affine{Constant: factor*a.Constant + 0}
	for i := 0; i < len(a.Terms) && factor != 0; i++ {
		b.Terms = append(b.Terms, ir.Term{Var: a.Terms[i].Var, Coef: factor * a.Terms[i].Coef})
	}
	al.meter.Charge(len(a.Terms))
	return b
}

// combine returns factor * a + b.
func (al *Algebra) combine(factor float64, a, b Affine, at ast.Node) Affine {
	s := al.NewSum()
	s.addAffine(factor, a)
	s.addAffine(1, b)
	return al.finish(&s, at)
}

func (s *Sum) addAffine(factor float64, a Affine) {
	for _, t := range a.Terms {
		s.Terms = append(s.Terms, ir.Term{Var: t.Var, Coef: factor * t.Coef})
	}
	s.addConstant(factor * a.Constant)
}

// Bounds returns the least and the greatest value that the declared bounds allow.
func (al *Algebra) Bounds(a Affine) (lower, upper float64) {
	lower, upper = a.Constant, a.Constant
	for _, t := range a.Terms {
		v := al.variable(t.Var)
		lower += min(t.Coef*v.Lower, t.Coef*v.Upper)
		upper += max(t.Coef*v.Lower, t.Coef*v.Upper)
	}
	return lower, upper
}

// variable describes a variable, or the value of an auxiliary.
func (al *Algebra) variable(id ir.VarID) ir.Var {
	if id < 0 {
		return al.Auxiliary(id).Var
	}
	return al.model.Vars[id]
}

func (al *Algebra) isZeroOrOne(id ir.VarID) bool {
	v := al.variable(id)
	return v.Integer && v.Lower >= 0 && v.Upper <= 1
}

// isBinary reports whether a variable can stand in a clause.
func (al *Algebra) isBinary(id ir.VarID) bool {
	return al.isZeroOrOne(id) && (id >= 0 || al.Auxiliary(id).Kind == Truth)
}

// IsIntegral reports whether an expression is an integer at every point of the model.
func (al *Algebra) IsIntegral(a Affine) bool {
	for _, t := range a.Terms {
		if !al.variable(t.Var).Integer || !value.IsWhole(value.Snap(t.Coef)) {
			return false
		}
	}
	return value.IsWhole(value.Snap(a.Constant))
}
