package solution

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// Settle replaces the parts of the model in a value by what they are in the last solution.
func (s *Solution) Settle(m *budget.Meter, v value.Value, at ast.Node) value.Value {
	switch v.Kind() {
	case value.Indexed:
		return s.settleFamily(m, v.Family(), at)
	case value.Block, value.Constraint, value.Template:
		fail.At(at, "%s is %s, which has no value", fail.Excerpt(at), v.Kind())
	}
	if concrete.IsData(m, v) {
		return v
	}
	if v.IsCollection() {
		return concrete.MapItems(v, func(item value.Value) value.Value { return s.Settle(m, item, at) })
	}
	if s == nil || s.x == nil {
		s.FailUnsolved(at)
	}
	switch v.Kind() {
	case value.Variable:
		return value.OfNumber(s.variable(ir.VarID(v.Num())))
	case value.Linear:
		a := symbolic.TermsOf(v)
		if slices.ContainsFunc(a.Terms, func(t ir.Term) bool { return t.Var < 0 && !s.holds(s.Builder.Algebra.Auxiliary(t.Var).Defined) }) {
			return value.Value{}
		}
		if number := s.affine(a); !math.IsNaN(number) {
			return value.OfNumber(number)
		}
		return value.Value{}
	case value.Formula:
		return value.OfTruth(s.holds(symbolic.ConditionOf(v)))
	case value.Disjunct:
		return value.OfTruth(s.variable(s.Builder.Algebra.VariableOf(v)) > 0.5)
	default:
		return s.chosen(s.Builder.Disjunctions[int(v.Num())])
	}
}

func (s *Solution) settleFamily(m *budget.Meter, family *value.Family, at ast.Node) value.Value {
	m.CheckSize(family.Domain.Len(), at)
	m.Charge(family.Domain.Len())
	if family.Unbound && family.Domain.Len() > 0 {
		concrete.FailMissing(family, 0, at)
	}
	settled := &value.Family{Name: family.Name, Declared: family.Declared, Headings: family.Headings, Domain: family.Domain}
	settled.Reserve(family.Domain.Len())
	for position := range family.Domain.Len() {
		settled.Put(position, s.Settle(m, family.At(position), at))
	}
	return value.OfFamily(settled)
}

// chosen returns the name of a disjunction's chosen member, or a list of names if it is inclusive.
func (s *Solution) chosen(d ir.Disjunction) value.Value {
	var names []value.Value
	for _, id := range s.Builder.MembersOf(d) {
		if s.variable(s.Builder.Disjuncts[id].Indicator) > 0.5 {
			names = append(names, value.OfText(s.Builder.MemberTitle(d, id)))
		}
	}
	if len(names) == 1 && !d.Inclusive {
		return names[0]
	}
	return value.OfList(names)
}

// variable gives an auxiliary its true value, which the solver's estimate of it need not be.
func (s *Solution) variable(id ir.VarID) float64 {
	if id >= 0 {
		return s.x[id] + 0
	}
	aux := s.Builder.Algebra.Auxiliary(id)
	if _, known := s.known[aux]; !known {
		s.known[aux] = s.auxiliary(aux)
	}
	return s.known[aux]
}

func (s *Solution) auxiliary(aux *symbolic.Auxiliary) float64 {
	switch aux.Kind {
	case symbolic.Truth:
		return value.OfTruth(s.holds(aux.Conditions[0])).Num()
	case symbolic.Choice:
		return s.affine(aux.Args[max(slices.IndexFunc(aux.Conditions, s.holds), 0)])
	case symbolic.Floor:
		return math.Floor(concrete.Rounded(s.affine(aux.Args[0]) / aux.Divisor))
	case symbolic.Remainder:
		_, remainder := concrete.FloorDivide(math.Round(s.affine(aux.Args[0])), aux.Divisor)
		return remainder
	case symbolic.Product, symbolic.Nonlinear:
		if result := aux.Function.At(s.affine(aux.Args[0]), s.affine(aux.Args[len(aux.Args)-1])); !math.IsInf(result, 0) {
			return result
		}
		return math.NaN() // it has no value here
	default:
		greatest := math.Inf(-1)
		for _, arg := range aux.Args {
			greatest = max(greatest, s.affine(arg))
		}
		return greatest
	}
}

func (s *Solution) affine(a symbolic.Affine) float64 {
	var total value.Total
	total.Add(a.Constant)
	for _, t := range a.Terms {
		total.Add(t.Coef * s.variable(t.Var))
	}
	return value.Snap(total.Sum())
}

func (s *Solution) holds(c symbolic.Condition) bool {
	if c.Formula == nil {
		return !c.Negated
	}
	var truth bool
	switch c.Form {
	case symbolic.LiteralForm:
		truth = s.variable(c.Variable) > 0.5
	case symbolic.ComparisonForm:
		truth = c.Relation.Accepts(concrete.CompareNumbers(s.affine(symbolic.Affine{Terms: c.Terms}), -c.Constant, true))
	case symbolic.And:
		truth = !slices.ContainsFunc(c.Parts, func(part symbolic.Condition) bool { return !s.holds(part) })
	case symbolic.Or:
		truth = slices.ContainsFunc(c.Parts, s.holds)
	default:
		truth = s.holds(c.Parts[0]) == s.holds(c.Parts[1])
	}
	return truth != c.Negated
}
