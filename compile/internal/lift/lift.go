// Package lift takes the nonlinear terms out of a model's disjuncts, so that every reformulation applies as it is.
//
// The nonlinear part of a disjunct's row becomes one variable s, with bounds from interval arithmetic, and a global
// row ties s to it. That row is an inequality where the disjuncts push only one way, which keeps a convex term convex.
// Rows with the same nonlinear part share s, and so reaggregate.
//
// Every function then holds at every point, chosen or not. That is harmless if it has a moderate value and slope all
// over the box. Any other is applied to copies z of its arguments, which keep to the ranges that hold in the disjunct, and
// the disjunct gets the rows z = argument.
package lift

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gdpl/compile/internal/bounds"
	"gdpl/compile/internal/lp"
	"gdpl/internal/diag"
	"gdpl/internal/interval"
	"gdpl/internal/ir"
)

// Lifted is a model in which only global rows and the objective read functions, and results have no bounds. Its
// solutions are those of the source, on every variable that the user declared.
type Lifted struct {
	*ir.Model
	Poles    []ir.VarID // as milp.Problem has them
	Warnings diag.List
	Errors   diag.List // a pole inside the box, or a value too large
	Missing  diag.List // bounds

	meanings map[ir.VarID]ir.Affine // what each added variable stands for
}

// Names writes each added variable as what it stands for, in braces.
func (l Lifted) Names() map[ir.VarID]string {
	names := map[ir.VarID]string{}
	name := l.Functions.Namer(func(id ir.VarID) string { return cmp.Or(names[id], l.VarName(id)) })
	for _, id := range slices.Sorted(maps.Keys(l.meanings)) {
		const longest = 80
		text := []rune(l.meanings[id].Format(name))
		if len(text) > longest {
			text = append(text[:longest], []rune("...")...)
		}
		names[id] = "{" + string(text) + "}"
	}
	return names
}

// addVariable adds a variable that stands for an expression.
func (l *lifter) addVariable(meaning ir.Affine, r interval.Range, origin ir.OriginID) ir.VarID {
	id := l.AddVar(ir.Var{Lower: r.Lower, Upper: r.Upper, Origin: origin})
	l.meanings[id] = meaning
	return id
}

type lifter struct {
	Lifted
	source *ir.Model
	tree   *ir.Tree
	plain  bool

	// While the model is built, a result has its range for bounds.
	results  map[string]ir.VarID // by the function's key
	always   map[ir.VarID]ir.VarID
	standIns map[string]*standIn
	ordered  []*standIn
	reported map[ir.SiteID]bool
	rowsOf   map[ir.VarID][]ir.RowID // see implied
	solver   lp.Solver
	trees    trees
}

// standIn is the variable for a sum of results.
type standIn struct {
	variable     ir.VarID
	terms        []ir.Term
	origin       ir.OriginID
	above, below bool // whether it must be at least the sum, and at most
}

// scope is one owner's rows being lifted.
type scope struct {
	*lifter
	owner  ir.DisjunctID
	local  []ir.Var // the source's bounds where the owner is chosen
	lifted map[ir.VarID]ir.VarID
	ranges map[ir.VarID]interval.Args // of each function's arguments, by its result
	wanted map[ir.VarID]interval.Range
}

// Run lifts a model. If plain, it keeps the finite bounds as they are, and adds no row that is only a tightening.
func Run(ctx context.Context, m *ir.Model, plain bool) Lifted {
	tree := ir.NewTree(m)
	m = withHelperBounds(ctx, m, tree)
	l := &lifter{
		Lifted: Lifted{Model: m.Derive(), meanings: map[ir.VarID]ir.Affine{}}, source: m, tree: tree, plain: plain, trees: newTrees(m),
		results: map[string]ir.VarID{}, standIns: map[string]*standIn{}, reported: map[ir.SiteID]bool{},
	}
	l.Vars, l.Rows, l.Functions = slices.Clone(m.Vars), nil, nil
	tight, feasible := bounds.Propagate(ctx, m, l.tree)
	if !feasible {
		l.refute(ir.Global, ir.NoOrigin)
		return l.finish()
	}
	l.adopt(tight)
	l.always = l.liftOwner(ir.Global, tight)
	local := bounds.NewLocal(m, l.tree, tight)
	for id, d := range m.Disjuncts {
		owner := ir.DisjunctID(id)
		if m.Functions.ReadBy(l.termsOf(owner)) == nil {
			l.keepRows(owner)
		} else if !local.Under(ctx, owner, func(vars []ir.Var) { l.liftOwner(owner, vars) }) {
			l.refute(owner, d.Origin)
		}
	}
	return l.finish()
}

// adopt takes the inferred bounds, or if plain those that were missing.
func (l *lifter) adopt(tight []ir.Var) {
	for id := range l.Vars {
		v := &l.Vars[id]
		if !l.plain || math.IsInf(v.Lower, -1) {
			v.Lower = tight[id].Lower
		}
		if !l.plain || math.IsInf(v.Upper, 1) {
			v.Upper = tight[id].Upper
		}
	}
}

func (l *lifter) termsOf(owner ir.DisjunctID) (terms []ir.Term) {
	if owner == ir.Global {
		terms = slices.Clone(l.source.Objective.Terms)
	}
	for _, id := range l.tree.Rows(owner) {
		terms = append(terms, l.source.TermsOf(l.source.Rows[id])...)
	}
	return terms
}

func (l *lifter) keepRows(owner ir.DisjunctID) {
	for _, id := range l.tree.Rows(owner) {
		l.Rows = append(l.Rows, l.source.Rows[id])
	}
}

// refute gives an owner a false row.
func (l *lifter) refute(owner ir.DisjunctID, origin ir.OriginID) {
	l.AddRow(ir.Row{Lower: 1, Upper: math.Inf(1), Owner: owner, Origin: origin}, nil)
}

// liftOwner writes an owner's rows, and returns what has become of the results that they read.
func (l *lifter) liftOwner(owner ir.DisjunctID, local []ir.Var) map[ir.VarID]ir.VarID {
	s := &scope{lifter: l, owner: owner, local: local, lifted: map[ir.VarID]ir.VarID{}, ranges: map[ir.VarID]interval.Args{}}
	read := l.source.Functions.ReadBy(l.termsOf(owner))
	s.findWanted(read)
	for _, f := range read {
		if !s.liftFunction(f) {
			l.refute(owner, l.source.Vars[f.Result].Origin)
			return s.lifted
		}
	}
	for _, id := range l.tree.Rows(owner) {
		row := l.source.Rows[id]
		s.addRow(row, s.substituted(l.source.TermsOf(row)), l.source.TermsOf(row))
	}
	if owner == ir.Global {
		l.Objective.Terms = s.substituted(l.source.Objective.Terms)
	} else if !l.plain {
		s.addEstimates()
	}
	return s.lifted
}

func (s *scope) substituted(terms []ir.Term) []ir.Term {
	terms = slices.Clone(terms)
	for i, t := range terms {
		if result, ok := s.lifted[t.Var]; ok {
			terms[i].Var = result
		}
	}
	return ir.Normalize(terms)
}

// addRow adds a row for the owner. In a disjunct, one variable takes the place of the results.
func (s *scope) addRow(row ir.Row, terms, written []ir.Term) {
	if math.IsInf(row.Lower, -1) && math.IsInf(row.Upper, 1) {
		return
	}
	var linear, nonlinear []ir.Term
	for _, t := range terms {
		if _, isResult := s.Functions.Find(t.Var); isResult && s.owner != ir.Global {
			nonlinear = append(nonlinear, t)
		} else {
			linear = append(linear, t)
		}
	}
	if row.Owner = s.owner; nonlinear != nil {
		coef := nonlinear[0].Coef
		in := s.standInFor(nonlinear, row.Origin)
		above, below := !math.IsInf(row.Upper, 1), !math.IsInf(row.Lower, -1)
		if coef < 0 {
			above, below = below, above
		}
		in.above, in.below = in.above || above, in.below || below
		s.checkBounded(row, written, s.Vars[in.variable], above, below)
		linear = append(linear, ir.Term{Var: in.variable, Coef: coef})
	}
	s.AddRow(row, linear)
}

// standInFor returns the variable for a sum of results, divided by its first coefficient.
func (l *lifter) standInFor(terms []ir.Term, origin ir.OriginID) *standIn {
	sum := ir.Affine{Terms: slices.Clone(terms)}
	for i := range terms {
		sum.Terms[i].Coef /= terms[0].Coef
	}
	key := sum.Key()
	if l.standIns[key] == nil {
		variable := l.addVariable(sum, interval.Of(sum, l.Vars), l.Vars[terms[0].Var].Origin)
		l.standIns[key] = &standIn{variable: variable, terms: sum.Terms, origin: origin}
		l.ordered = append(l.ordered, l.standIns[key])
	}
	return l.standIns[key]
}

// finish ties the stand-ins to their sums, frees the results, and fixes those of the source that are not used.
func (l *lifter) finish() Lifted {
	for _, in := range l.ordered {
		row := ir.Row{Lower: math.Inf(-1), Upper: math.Inf(1), Owner: ir.Global, Origin: in.origin}
		if in.above {
			row.Upper = 0
		}
		if in.below {
			row.Lower = 0
		}
		l.AddRow(row, append(in.terms, ir.Term{Var: in.variable, Coef: -1}))
	}
	for _, f := range l.source.Functions {
		l.Vars[f.Result].Lower, l.Vars[f.Result].Upper = 0, 0
	}
	for _, f := range l.Functions {
		l.Vars[f.Result].Lower, l.Vars[f.Result].Upper = math.Inf(-1), math.Inf(1)
	}
	return l.Lifted
}
