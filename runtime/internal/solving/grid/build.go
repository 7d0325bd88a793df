package grid

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// Options say how to round, and what is known already.
type Options struct {
	Outer bool // round outward
	Fine  bool // give loose groups the finest step, even where their data is whole

	// Implied holds bounds that every solution of interest satisfies, or is nil. Unlike the model's own
	// bounds, they need not lie on the grid.
	Implied []ir.Var
}

type builder struct {
	source  *ir.Model
	options Options
	model   *Model
	tree    *ir.Tree
	binary  []bool // by grid variable: whether it is a two-valued integer of the model
	// roomy tells that the boxes cut off no optimum. In an exact group, some optimum ties each variable to a
	// bound, or to zero, by a chain of tight differences, and the box is longer than any such chain.
	roomy   bool
	overrun bool // some number does not fit
	scratch []ir.Term
	sizes   []float64
}

// Build restates a model, or returns nil if its numbers do not fit on a grid.
func Build(source *ir.Model, options Options) *Model {
	m := &Model{Lower: []int32{0, 0}, Exact: true, views: make([]view, len(source.Vars))}
	b := &builder{source: source, options: options, model: m, tree: ir.NewTree(source), binary: []bool{true}, roomy: true}
	b.chooseUnits()
	b.addIntegers()

	edges := make([]ir.Range, len(source.Disjuncts))
	b.addRows(ir.Global, Lit{})
	for id := range source.Disjuncts {
		edges[id].Start = int32(len(m.Edges))
		b.addRows(ir.DisjunctID(id), b.chosen(ir.DisjunctID(id)))
		edges[id].End = int32(len(m.Edges))
	}
	b.addDisjunctions(edges)
	b.addObjective()
	if b.overrun {
		return nil
	}
	m.Regular = m.Regular && m.Exact
	m.proves = (!m.Boxed || b.roomy) && (m.Exact || options.Outer)
	return m
}

// bounds returns the tightest known bounds of a variable.
func (b *builder) bounds(v ir.VarID) (lower, upper float64) {
	own := b.source.Vars[v]
	if int(v) >= len(b.options.Implied) {
		return own.Lower, own.Upper
	}
	return max(own.Lower, b.options.Implied[v].Lower), min(own.Upper, b.options.Implied[v].Upper)
}

// addVar makes the grid variable for v. A bound beyond the grid's limit gives way to the box.
func (b *builder) addVar(v ir.VarID, view view, box float64) {
	lower, upper := b.bounds(v)
	if lower, upper = snap(lower/view.unit), snap(upper/view.unit); view.unit < 0 {
		lower, upper = upper, lower
	}
	upper = math.Floor(upper)
	if view.loose && (b.options.Outer || math.Ceil(lower) > upper) {
		lower = math.Floor(lower)
	}
	lower = math.Ceil(lower)
	b.overrun = b.overrun || lower > Limit || upper < -Limit || math.IsNaN(lower) || math.IsNaN(upper) || view.unit == 0 || math.IsInf(view.unit, 0)
	if lower < -Limit {
		lower = min(-box, upper)
		b.noteBox(v, -view.unit)
	}
	if upper > Limit {
		upper = max(box, lower)
		b.noteBox(v, view.unit)
	}
	view.ref = b.newVar(lower, upper)
	b.model.views[v] = view
	b.binary = append(b.binary, b.source.Vars[v].Integer && b.source.Vars[v].Lower >= 0 && b.source.Vars[v].Upper <= 1)
	b.model.Exact = b.model.Exact && !view.loose
}

// noteBox records that a variable was given a guessed bound on the side of a direction's sign.
func (b *builder) noteBox(v ir.VarID, direction float64) {
	objective := b.source.Objective
	at, isCost := slices.BinarySearchFunc(objective.Terms, v, func(t ir.Term, v ir.VarID) int { return int(t.Var - v) })
	isPulled := isCost && objective.Sense()*objective.Terms[at].Coef*direction < 0
	b.model.Boxed, b.roomy = true, b.roomy && !isPulled && !b.source.Vars[v].Integer
}

func (b *builder) newVar(lower, upper float64) Ref {
	if lower > upper {
		b.model.Clauses, upper = append(b.model.Clauses, nil), lower
	}
	b.model.Lower = append(b.model.Lower, int32(lower), int32(-upper))
	return Ref(len(b.model.Lower) - 2)
}

// addIntegers makes the integer variables. The two indicators of a plain either-or share one.
func (b *builder) addIntegers() {
	views, box := b.model.views, b.integerBox()
	isFree := func(v ir.VarID) bool {
		lower, upper := b.bounds(v)
		return lower == 0 && upper == 1 && views[v].unit == 0
	}
	for _, d := range b.source.Disjunctions {
		members := b.source.MembersOf(d)
		if len(members) != 2 || d.Inclusive || d.Owner != ir.Global {
			continue
		}
		first, second := b.source.Disjuncts[members[0]].Indicator, b.source.Disjuncts[members[1]].Indicator
		if isFree(first) && isFree(second) {
			b.addVar(first, view{unit: 1}, box)
			views[second] = view{ref: views[first].ref.Neg(), unit: 1, offset: 1}
		}
	}
	for v, variable := range b.source.Vars {
		if variable.Integer && views[v].unit == 0 {
			b.addVar(ir.VarID(v), view{unit: 1}, box)
		}
	}
}

// integerBox guesses how large an unbounded integer may need to be.
func (b *builder) integerBox() float64 {
	largest, wide := 1.0, 1.0
	for _, row := range b.source.Rows {
		largest = max(largest, finiteSize(row.Lower), finiteSize(row.Upper))
	}
	for _, v := range b.source.Vars {
		if largest = max(largest, finiteSize(v.Lower)); v.Upper-v.Lower > 1 {
			wide++
		}
	}
	return min(fineSteps, math.Ceil(largest*wide))
}

// chosen returns the statement that a disjunct is chosen.
func (b *builder) chosen(id ir.DisjunctID) Lit {
	if id == ir.Global {
		return Lit{}
	}
	view := b.model.views[b.source.Disjuncts[id].Indicator]
	return Lit{view.ref, 1 - int32(view.offset)}
}
