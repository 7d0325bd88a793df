package symbolic

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// maximum returns the auxiliary for the greatest of some expressions, which it keeps.
func (al *Algebra) maximum(name string, args []Affine, at ast.Node) ir.VarID {
	aux := &Auxiliary{Var: ir.Var{Lower: math.Inf(-1), Upper: math.Inf(-1), Integer: true}, Kind: Max, Args: args, Name: name, Node: at}
	if name == "abs" {
		aux.Lower = 0
	}
	for _, arg := range args {
		lower, upper := al.Bounds(arg)
		aux.Lower, aux.Upper = max(aux.Lower, lower), max(aux.Upper, upper)
		aux.Integer = aux.Integer && al.IsIntegral(arg)
	}
	return al.newAuxiliary(aux, al.definedForAll(args, at))
}

// KeptAffine returns sign * v in a normal form that is not lent.
func (al *Algebra) KeptAffine(sign float64, v value.Value, at ast.Node) Affine {
	s := Sum{linear: &linear{}}
	al.Add(&s, sign, v, at)
	return al.finish(&s, at)
}

// Maximum returns sign times the greatest of some expressions.
func (al *Algebra) Maximum(name string, sign float64, args []Affine, at ast.Node) value.Value {
	if slices.ContainsFunc(args, func(a Affine) bool { return math.IsInf(a.Constant, 1) }) {
		return value.OfNumber(sign * math.Inf(1))
	}
	s := al.NewSum()
	switch args = slices.DeleteFunc(args, func(a Affine) bool { return math.IsInf(a.Constant, -1) }); len(args) {
	case 0:
		s.addConstant(sign * math.Inf(-1))
	case 1:
		s.addAffine(sign, args[0])
	default:
		s.Terms = append(s.Terms, ir.Term{Var: al.maximum(name, args, at), Coef: sign})
	}
	return al.Total(&s, at)
}

// Contenders returns a maximum without the arguments that the bounds keep below another.
func (al *Algebra) Contenders(aux *Auxiliary) *Auxiliary {
	if aux.Kind != Max {
		return aux
	}
	best, highest := 0, math.Inf(-1)
	for i, arg := range aux.Args {
		if lower, _ := al.Bounds(arg); lower > highest {
			best, highest = i, lower
		}
	}
	fewer := *aux
	fewer.Args = nil
	for i, arg := range aux.Args {
		if _, upper := al.Bounds(arg); i == best || !(upper <= highest) {
			fewer.Args = append(fewer.Args, arg)
		}
	}
	return &fewer
}
