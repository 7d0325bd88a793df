package simplex_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/solver"
	"gdpl/runtime/internal/solving/solver/solvertest"
)

func TestSuite(t *testing.T) { solvertest.Run(t, simplex.Solver{Solver: highs.Solver{}}) }

// randomProblem has many ties, some columns with no bound, and rows of all sizes.
func randomProblem(r *rand.Rand) *milp.Problem {
	p := &milp.Problem{Maximize: r.IntN(2) == 0, Offset: float64(r.IntN(9))}
	var inside []float64
	for range 1 + r.IntN(40) {
		v := ir.Var{Lower: float64(-r.IntN(3)), Upper: float64(r.IntN(6))}
		inside = append(inside, v.Lower+float64(r.IntN(int(v.Upper-v.Lower)+1)))
		if r.IntN(12) == 0 {
			v.Upper = math.Inf(1)
		}
		if r.IntN(20) == 0 {
			v.Lower = math.Inf(-1)
		}
		p.Cost[p.AddColumn(v)] = float64(r.IntN(2) * (r.IntN(9) - 4))
	}
	for range r.IntN(4) {
		a, b := p.AddColumn(ir.Var{Upper: 1, Integer: true}), p.AddColumn(ir.Var{Upper: 1, Integer: true})
		p.Cost[a], p.Cost[b], inside = float64(r.IntN(3)), float64(r.IntN(3)), append(inside, 0, 1)
		p.AddRow(1, 1, []ir.Term{{Var: a, Coef: 1}, {Var: b, Coef: 1}}, ir.NoOrigin)
	}
	for range r.IntN(50) {
		var terms []ir.Term
		unit := math.Pow(8, float64(r.IntN(5)-2))
		for range 1 + r.IntN(6) {
			terms = append(terms, ir.Term{Var: ir.VarID(r.IntN(len(inside))), Coef: unit * float64(r.IntN(9)-4)})
		}
		terms = ir.Normalize(terms)
		at, rooms := ir.Activity(terms, inside), []float64{0, unit, 3 * unit, math.Inf(1), math.Inf(1)}
		p.AddRow(at-rooms[r.IntN(5)], at+rooms[r.IntN(5)], terms, ir.NoOrigin)
	}
	return p
}

// A walk narrows bounds, goes back to snapshots, and changes bases. HiGHS solves each LP on the way from scratch.
func TestAgreesWithHiGHS(t *testing.T) {
	tally := map[solver.Verdict]int{}
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		p := randomProblem(r)
		lp, now := simplex.New(p), *p
		now.Integer = make([]bool, len(p.Cost))
		var snapshots []*simplex.Snapshot
		var saved []milp.Problem
		for range 10 {
			got := lp.Solve(t.Context(), 0)
			tally[got.Verdict]++
			compare(t, seed, &now, got)
			if back := r.IntN(2*len(saved) + 1); back < len(saved) {
				snapshots, saved, now = snapshots[:back+1], saved[:back+1], saved[back]
				for col := range p.Cost {
					lp.SetBounds(ir.VarID(col), now.ColLower[col], now.ColUpper[col])
				}
				if lp.Restore(snapshots[back]); r.IntN(3) == 0 {
					lp.StartFrom(snapshots[0].Start())
				}
			} else {
				snapshots, saved = append(snapshots, &simplex.Snapshot{}), append(saved, now)
				lp.Save(snapshots[len(snapshots)-1])
			}
			col := r.IntN(len(p.Cost))
			now.ColLower, now.ColUpper = slices.Clone(now.ColLower), slices.Clone(now.ColUpper)
			now.ColLower[col] = min(max(float64(r.IntN(5)-2), p.ColLower[col]), p.ColUpper[col])
			now.ColUpper[col] = min(now.ColLower[col]+float64(r.IntN(3)), p.ColUpper[col])
			lp.SetBounds(ir.VarID(col), now.ColLower[col], now.ColUpper[col])
		}
	}
	if tally[solver.Optimal] < 1000 || tally[solver.Infeasible] < 300 {
		t.Errorf("too few of each verdict to judge: %v", tally)
	}
}

func compare(t *testing.T, seed uint64, p *milp.Problem, got solver.Answer) {
	want, err := highs.Solver{}.Solve(t.Context(), p, solver.Settings{Threads: 1, SecondOpinion: true})
	if want.Verdict == solver.Unbounded {
		want.Verdict = solver.Failed
	}
	if err != nil || got.Verdict != want.Verdict {
		t.Fatalf("seed %d: the verdict is %v, and HiGHS's %v, %v", seed, got.Verdict, want.Verdict, err)
	}
	if got.Verdict != solver.Optimal {
		return
	}
	if math.Abs(got.Bound-want.Bound) > 1e-6 {
		t.Fatalf("seed %d: the bound is %v, and HiGHS's %v", seed, got.Bound, want.Bound)
	}
	for r := range p.RowStart {
		cols, coefs := p.Row(r)
		sum := 0.0
		for at, col := range cols {
			sum += coefs[at] * got.Point[col]
		}
		if sum < p.RowLower[r]-1e-5 || sum > p.RowUpper[r]+1e-5 {
			t.Fatalf("seed %d: row %d is at %v", seed, r, sum)
		}
	}
}

func TestNewObjectivesAgreeWithHiGHS(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 2))
		p := randomProblem(r)
		lp, now := simplex.New(p), *p
		now.Integer, now.Maximize, now.Offset = make([]bool, len(p.Cost)), false, 0
		for range 5 {
			aim := ir.Term{Var: ir.VarID(r.IntN(len(p.Cost))), Coef: r.NormFloat64()}
			now.Cost = make([]float64, len(p.Cost))
			now.Cost[aim.Var] = aim.Coef
			lp.Minimize([]ir.Term{aim})
			compare(t, seed, &now, lp.Solve(t.Context(), 0))
		}
	}
}

// A tree fixes columns by what their reduced costs promise.
func TestReducedCostsAreNoMoreThanAStepCosts(t *testing.T) {
	steps := 0
	for seed := range uint64(200) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 1)))
		for col := range ir.VarID(len(p.Cost)) {
			lp := simplex.New(p)
			if lp.Run(t.Context(), 0) != solver.Optimal || math.Abs(lp.Reduced(col)) < 1e-6 {
				continue
			}
			promised, to := lp.Bound()+math.Abs(lp.Reduced(col)), p.ColLower[col]+1
			if lp.Reduced(col) < 0 {
				to = p.ColUpper[col] - 1
			}
			lp.SetBounds(col, to, to)
			if steps++; lp.Run(t.Context(), 0) == solver.Optimal && lp.Bound() < promised-1e-6 {
				t.Fatalf("seed %d: column %d promises %v, but gives %v", seed, col, promised, lp.Bound())
			}
		}
	}
	if steps < 200 {
		t.Errorf("only %d steps", steps)
	}
}
