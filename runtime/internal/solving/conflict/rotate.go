package conflict

// A point that breaks one member alone proves that member needed. Moving one variable to repair that member often
// breaks just one other, which is then proved needed too, and so on (model rotation; Marques-Silva and Lynce 2011).
// A chain of a thousand precedences, or a sum of a thousand bounds, thus costs one call of the oracle.

import (
	"context"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/verify"
)

// rotation walks from one point, which it changes and restores.
type rotation struct {
	*finder
	x       []float64
	rowsOf  map[ir.VarID][]int // the kept rows in force that mention a variable
	ownRows map[int][]int      // the same rows, by part
	boundOf map[int]ir.VarID
	pinned  map[ir.VarID]bool // indicators, which are never moved
	visited map[int]bool
}

// rotate marks a part as needed, given a point that satisfies all the others, and then every part it can reach.
func (f *finder) rotate(ctx context.Context, part int, point []float64) {
	f.needed[part] = true
	if slices.Contains(f.ofDisjunction, part) || f.model.IsNonlinear() {
		return // it may be broken by its choice, which no move repairs; and a move does not carry through functions
	}
	m := f.model
	r := &rotation{
		finder: f, x: slices.Clone(point), rowsOf: map[ir.VarID][]int{}, ownRows: map[int][]int{},
		boundOf: map[int]ir.VarID{}, pinned: map[ir.VarID]bool{}, visited: map[int]bool{},
	}
	for _, d := range m.Disjuncts {
		r.pinned[d.Indicator] = true
	}
	for id, row := range m.Rows {
		if owner := f.ofRow[id]; f.has(owner) && verify.Active(m, row.Owner, point) {
			r.ownRows[owner] = append(r.ownRows[owner], id)
			for _, t := range m.TermsOf(row) {
				r.rowsOf[t.Var] = append(r.rowsOf[t.Var], id)
			}
		}
	}
	for id := range m.Vars {
		r.boundOf[f.ofLower[id]], r.boundOf[f.ofUpper[id]] = ir.VarID(id), ir.VarID(id)
	}
	r.from(ctx, part)
}

// from tries each single move that could repair a part, the only one that the point breaks.
func (r *rotation) from(ctx context.Context, part int) {
	r.needed[part], r.visited[part] = true, true
	if id, isBound := r.boundOf[part]; isBound {
		r.move(ctx, id, r.members[part].Value)
		return
	}
	broken := slices.DeleteFunc(slices.Clone(r.ownRows[part]), r.holds)
	if len(broken) != 1 {
		return
	}
	row := r.model.Rows[broken[0]]
	terms := r.model.TermsOf(row)
	activity := ir.Activity(terms, r.x)
	shortfall := min(max(activity, row.Lower), row.Upper) - activity
	for _, t := range terms {
		if !r.pinned[t.Var] {
			r.move(ctx, t.Var, r.x[t.Var]+shortfall/t.Coef)
		}
	}
}

func (r *rotation) holds(row int) bool { return verify.Excess(r.model, r.model.Rows[row], r.x) == 0 }

// move sets a variable to a value, or just beyond if it must be whole, and goes on if exactly one new part breaks.
func (r *rotation) move(ctx context.Context, id ir.VarID, value float64) {
	old, v := r.x[id], r.model.Vars[id]
	if v.Integer {
		value = old + math.Copysign(math.Ceil(math.Abs(value-old)), value-old)
	}
	if lowest, highest := domain(v); ctx.Err() != nil || math.IsInf(value, 0) || value < lowest || value > highest {
		return
	}
	r.x[id] = value
	defer func() { r.x[id] = old }()

	var broken []int
	if value < v.Lower && r.has(r.ofLower[id]) {
		broken = append(broken, r.ofLower[id])
	}
	if value > v.Upper && r.has(r.ofUpper[id]) {
		broken = append(broken, r.ofUpper[id])
	}
	for _, row := range r.rowsOf[id] {
		if len(broken) < 2 && !slices.Contains(broken, r.ofRow[row]) && !r.holds(row) {
			broken = append(broken, r.ofRow[row])
		}
	}
	if len(broken) == 1 && broken[0] != always && !r.visited[broken[0]] {
		r.from(ctx, broken[0])
	}
}
