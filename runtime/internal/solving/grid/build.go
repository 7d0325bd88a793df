package grid

import (
	"context"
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
	ctx     context.Context
	source  *ir.Model
	options Options
	model   *Model
	forced  map[ir.VarID]bool // the binaries that are alone in a set of which one is true

	edgeLits map[Edge]Lit // by the edge with no condition
	reified  map[Lit]bool // the edges' literals that have a converse
	eithers  []either
	links    links

	unproved bool // an artificial bound may cut off every optimum
	overrun  bool // some number does not fit
	scratch  []ir.Term
	sizes    []float64
}

// Build restates a model. It returns nil if its numbers do not fit on a grid, or if the context ends.
func Build(ctx context.Context, source *ir.Model, options Options) *Model {
	m := &Model{Exact: true, source: source, tree: ir.NewTree(source), views: make([]view, len(source.Vars))}
	m.Lower, m.Boolean, m.Batch = Box{0, 0}, []bool{true}, 1
	b := &builder{ctx: ctx, source: source, options: options, model: m, edgeLits: map[Edge]Lit{}, reified: map[Lit]bool{}}
	for _, step := range []func(){
		b.findForced, b.chooseUnits, b.markInlined, b.addIntegers, b.addOwnedRows, b.findLinks, b.addDisjunctions,
		b.addEithers, b.noteBinaryRows, b.addCommonEdges, b.applyUnitClauses, b.addObjective,
	} {
		if step(); b.overrun || ctx.Err() != nil {
			return nil
		}
	}
	m.Regular = m.Regular && m.Exact
	m.proves = !b.unproved && (m.Exact || options.Outer)
	return m
}

// isOver looks at the context once in a while, in a loop that is at the given round.
func (b *builder) isOver(round int) bool { return round%4096 == 0 && b.ctx.Err() != nil }

// addOwnedRows adds the global rows, and those of the disjuncts that have a variable.
func (b *builder) addOwnedRows() {
	b.addRows(ir.Global, Lit{})
	for id, d := range b.source.Disjuncts {
		if b.isOver(id) {
			return
		}
		if !b.model.views[d.Indicator].inlined {
			b.addRows(ir.DisjunctID(id), b.chosen(ir.DisjunctID(id)))
		}
	}
}

func (b *builder) addDisjunctions() {
	for id := 0; id < len(b.source.Disjunctions) && !b.isOver(id); id++ {
		b.addDisjunction(ir.DisjunctionID(id))
	}
}

// applyUnitClauses turns the rows on one wide variable into bounds, where shapes can see them.
func (b *builder) applyUnitClauses() {
	m := b.model
	for _, c := range m.Clauses {
		if len(c) == 2 && c[0] == Never && !m.IsBoolean(c[1].Ref) && !m.Lower.Fails(c[1]) {
			m.Lower.Assume(c[1])
		}
	}
}

func (b *builder) findForced() {
	b.forced = map[ir.VarID]bool{}
	for _, d := range b.source.Disjunctions {
		if members := b.source.MembersOf(d); len(members) == 1 && d.Owner == ir.Global {
			b.forced[b.source.Disjuncts[members[0]].Indicator] = true
		}
	}
	for _, row := range b.source.Rows {
		if set := b.source.SetPartition(row); len(set) == 1 {
			b.forced[set[0]] = true
		}
	}
}

func (b *builder) isBinary(v ir.VarID) bool {
	own := b.source.Vars[v]
	return own.Integer && own.Lower >= 0 && own.Upper <= 1
}

// bounds returns the tightest known bounds of a variable. A binary keeps its own: the search finds the rest at once,
// and shapes are easier to see without.
func (b *builder) bounds(v ir.VarID) (lower, upper float64) {
	own := b.source.Vars[v]
	switch {
	case b.isBinary(v) && len(b.forced) > 0 && b.forced[v]:
		return 1, own.Upper
	case b.isBinary(v) || int(v) >= len(b.options.Implied):
		return own.Lower, own.Upper
	}
	return max(own.Lower, b.options.Implied[v].Lower), min(own.Upper, b.options.Implied[v].Upper)
}

// addVar makes the grid variable for v. A bound beyond the grid's limit gives way to the horizon.
func (b *builder) addVar(v ir.VarID, view view, h horizon) {
	m := b.model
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
	view.ref = Ref(len(m.Lower))
	if lower < -Limit {
		lower = min(-h.steps, upper)
		b.noteArtificial(v, view.ref, -view.unit, h)
	}
	if upper > Limit {
		upper = max(h.steps, lower)
		b.noteArtificial(v, view.ref.Neg(), view.unit, h)
	}
	b.newVar(lower, upper)
	m.views[v], m.Boolean[view.ref.Var()] = view, b.isBinary(v) && lower <= 1 && upper >= 0
	m.Exact = m.Exact && !view.loose
}

func (b *builder) newVar(lower, upper float64) Ref {
	if lower > upper {
		b.model.Clauses, upper = append(b.model.Clauses, nil), lower
	}
	return b.model.AddVar(int32(lower), int32(upper))
}

// addIntegers makes the integer variables. Two binaries of which exactly one is 1 share one.
func (b *builder) addIntegers() {
	views, guess := b.model.views, b.integerHorizon()
	isFree := func(v ir.VarID) bool {
		lower, upper := b.bounds(v)
		return lower == 0 && upper == 1 && views[v] == view{}
	}
	share := func(first, second ir.VarID) {
		if isFree(first) && isFree(second) && first != second {
			b.addVar(first, view{unit: 1}, guess)
			views[second] = view{ref: views[first].ref.Neg(), unit: 1, offset: 1}
		}
	}
	for _, d := range b.source.Disjunctions {
		if members := b.source.MembersOf(d); len(members) == 2 && !d.Inclusive && d.Owner == ir.Global {
			share(b.source.Disjuncts[members[0]].Indicator, b.source.Disjuncts[members[1]].Indicator)
		}
	}
	for _, row := range b.source.Rows {
		if set := b.source.SetPartition(row); len(set) == 2 {
			share(set[0], set[1])
		}
	}
	direction := b.integerDirection()
	for v, variable := range b.source.Vars {
		switch id := ir.VarID(v); {
		case !variable.Integer || views[v] != view{}:
		case b.isBinary(id):
			b.addVar(id, view{unit: 1}, guess)
		default:
			b.addVar(id, view{unit: direction}, guess)
		}
	}
}

// integerDirection is -1 if the objective wants all its wide terms high, so that time runs backwards, and else 1.
func (b *builder) integerDirection() float64 {
	objective := b.source.Objective
	wide := slices.DeleteFunc(slices.Clone(objective.Terms), func(t ir.Term) bool { return b.isBinary(t.Var) })
	if len(wide) == 0 || slices.ContainsFunc(wide, func(t ir.Term) bool { return objective.Sense()*t.Coef > 0 }) {
		return 1
	}
	return -1
}

// truth returns the literal that a binary is 1.
func (b *builder) truth(v ir.VarID) Lit {
	view := b.model.views[v]
	return Lit{view.ref, 1 - int32(view.offset)}
}

// chosen returns the literal that a disjunct is chosen.
func (b *builder) chosen(id ir.DisjunctID) Lit {
	if id != ir.Global {
		if l := b.truth(b.source.Disjuncts[id].Indicator); !b.model.Lower.Holds(l) {
			return l
		}
	}
	return Lit{}
}

// noteBinaryRows keeps the global rows over binaries alone, as modes and knapsacks.
func (b *builder) noteBinaryRows() {
	m := b.model
	for _, id := range m.tree.Rows(ir.Global) {
		row := b.source.Rows[id]
		terms := b.source.TermsOf(row)
		switch {
		case len(terms) == 0 || slices.ContainsFunc(terms, func(t ir.Term) bool { return !b.isBinary(t.Var) }):
		case b.source.SetPartition(row) != nil:
			m.Modes = append(m.Modes, b.knapsack(terms, 1/row.Upper, 1).Lits)
		case math.IsInf(row.Upper, 1):
			m.Knapsacks = append(m.Knapsacks, b.knapsack(terms, -1, -row.Lower))
		default:
			m.Knapsacks = append(m.Knapsacks, b.knapsack(terms, 1, row.Upper))
		}
	}
}

func (b *builder) knapsack(terms []ir.Term, factor, limit float64) Knapsack {
	k := Knapsack{Lits: make([]Lit, len(terms)), Weights: make([]float64, len(terms)), Max: limit}
	for at, t := range terms {
		if k.Lits[at], k.Weights[at] = b.truth(t.Var), factor*t.Coef; k.Weights[at] < 0 {
			k.Lits[at], k.Weights[at], k.Max = k.Lits[at].Not(), -k.Weights[at], k.Max-k.Weights[at]
		}
	}
	return k
}
