package lift

import (
	"math"
	"slices"

	"gdpl/internal/interval"
	"gdpl/internal/ir"
)

const (
	// A function gets copies of its arguments if its range passes this size, and they shrink it by this factor.
	// exp(x) over [0, 100] would otherwise need an M of 1e43.
	largeRange, shrinking = 1e6, 100
)

// liftFunction enters a function of the source as the owner needs it, and reports whether it can have a value there.
func (s *scope) liftFunction(f ir.Function) bool {
	local, ok := s.rangesOf(f)
	if !ok {
		return false
	}
	s.ranges[f.Result] = local
	if result, known := s.always[f.Result]; known {
		s.lifted[f.Result] = result
		return true
	}
	own := f
	own.Args = slices.Clone(f.Args)
	for i, arg := range f.Args {
		own.Args[i].Terms = s.substituted(arg.Terms)
	}
	box := interval.ArgsOf(own, s.Vars)
	everywhere, here := interval.Image(f, box), interval.Image(f, local).And(interval.OfVar(s.local[f.Result]))
	if here.IsEmpty() { // it misses by less than a tolerance, or propagation would have ruled the owner out
		here = interval.Image(f, local)
	}
	var result ir.VarID
	switch last := len(f.Args) - 1; {
	case s.owner == ir.Global:
		own.Args[last] = s.keptInDomain(own, box[last], local[last])
		result = s.enter(own, here)
	case inDomain(f, box[last]) && !interval.IsSteep(f, box[last]) && everywhere.Reach() <= max(largeRange, shrinking*here.Reach()):
		result = s.enter(own, everywhere)
	default:
		result = s.enterOnCopies(f, own, local, here)
	}
	s.lifted[f.Result] = s.pruned(f.Result, result)
	return true
}

// inDomain reports whether a function has a value all over a range of its last argument, well away from a pole.
func inDomain(f ir.Function, r interval.Range) bool {
	if f.HasPole() {
		return r.Lower >= poleMargin || r.Upper <= -poleMargin && !f.NeedsSign()
	}
	return r.Lower >= 0 || !f.NeedsSign()
}

// keptInDomain returns the last argument of a function that always holds, and keeps it to its side of 0. It
// becomes a variable, since a solver estimates a function over its variables' bounds, and would not see a row. Only the
// root of a nonlinear sum stays as it is, where an equation would hide that it is convex.
func (s *scope) keptInDomain(f ir.Function, box, allowed interval.Range) ir.Affine {
	switch origin := s.Vars[f.Result].Origin; {
	case inDomain(f, box):
		return f.Last()
	case f.HasPole() || f.Op == ir.XLogX || !s.Functions.AnyIn(f.Last().Terms):
		return s.copyOf(f.Last(), nil, allowed, origin)
	}
	s.addRow(ir.Row{Lower: 0 - f.Last().Constant, Upper: math.Inf(1), Origin: s.Vars[f.Result].Origin}, f.Last().Terms, nil)
	return f.Last()
}

// copyOf returns a new variable within a range, which equals an argument where the owner is chosen.
func (s *scope) copyOf(arg ir.Affine, written []ir.Term, r interval.Range, origin ir.OriginID) ir.Affine {
	z := s.addVariable(arg, r, origin)
	row := ir.Row{Lower: 0 - arg.Constant, Upper: 0 - arg.Constant, Origin: origin}
	s.addRow(row, append(slices.Clip(arg.Terms), ir.Term{Var: z, Coef: -1}), written)
	return ir.Affine{Terms: []ir.Term{{Var: z, Coef: 1}}}
}

// enter adds a function with a range, unless the model has it already.
func (l *lifter) enter(f ir.Function, r interval.Range) ir.VarID {
	key := f.Key()
	if result, known := l.results[key]; known {
		return result
	}
	if written, _ := l.source.Functions.Find(f.Result); written.Key() != key {
		f.Result = l.AddVar(l.Vars[f.Result])
	}
	l.Vars[f.Result].Lower, l.Vars[f.Result].Upper = r.Lower, r.Upper
	at, _ := slices.BinarySearchFunc(l.Functions, f, func(a, b ir.Function) int { return int(a.Result - b.Result) })
	l.Functions, l.results[key] = slices.Insert(l.Functions, at, f), f.Result
	return f.Result
}

// enterOnCopies applies a function to new variables, which equal its arguments where the owner is chosen.
//
// Elsewhere they are free within ranges that lie in the domain, so the function takes every value of its image.
// Holding it to a part of that image, as a quotient of two flows that may vanish calls for, therefore loses nothing.
func (s *scope) enterOnCopies(written, f ir.Function, ranges interval.Args, here interval.Range) ir.VarID {
	origin := s.Vars[f.Result].Origin
	for i, arg := range f.Args {
		f.Args[i] = s.copyOf(arg, written.Args[i].Terms, ranges[i], origin)
	}
	image, held := interval.Image(f, ranges), interval.All
	if image.Lower < -max(largeRange, shrinking*here.Reach()) {
		held.Lower = here.Lower
	}
	if image.Upper > max(largeRange, shrinking*here.Reach()) {
		held.Upper = here.Upper
	}
	result := s.enter(f, image.And(held))
	if held != interval.All {
		s.AddRow(ir.Row{Lower: held.Lower, Upper: held.Upper, Owner: ir.Global, Origin: origin}, []ir.Term{{Var: result, Coef: 1}})
	}
	return result
}
