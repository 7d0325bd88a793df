package differential

// On a small model the solver would hide a wrong cut or a wrong tree, by being first or by the luck of the objective.
// So each part of the portfolio is also examined alone.

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gdpl/compile"
	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/highs"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/mirror"
	"gdpl/runtime/internal/solving/primal"
	"gdpl/runtime/internal/solving/race"
	"gdpl/runtime/internal/solving/simplex"
	"gdpl/runtime/internal/solving/solve"
	"gdpl/runtime/internal/solving/tighten"
	"gdpl/runtime/internal/solving/verify"
)

// portfolioFamilies has, with each family, the parts that must have had something to do in it.
var portfolioFamilies = []struct {
	family
	exercises []string
}{
	{family{name: "plant", write: writePlant, usual: 40, harsh: true}, []string{"merged rows", "switch cuts", "hull cuts", "bounds", "trees", "heuristic optima"}},
	{family{name: "network", write: writeNetwork, usual: 10, harsh: true}, []string{"hull cuts", "bounds", "trees", "heuristic optima"}},
	{family{name: "distances", write: writeDistances, usual: 10, harsh: true}, []string{"basic steps", "trees", "heuristic optima"}},
	{family{name: "layouts", write: writeLayouts, usual: 20, harsh: true}, []string{"mirrors", "basic steps", "trees"}},
	{family{name: "general", write: writeGeneral, usual: 60}, []string{"hull cuts", "bounds", "trees"}},
	{family{name: "illscaled", write: writeIllScaled, usual: 30, harsh: true}, nil},
	{family{name: "weighted", write: writeWeighted, usual: 20, stretched: true}, nil},
}

// TestPortfolioHardCase keeps a model whose presolved form HiGHS calls infeasible at its usual tolerance.
func TestPortfolioHardCase(t *testing.T) {
	family{name: "illscaled", write: writeIllScaled, harsh: true}.tryPortfolio(t, 652, map[string]int{})
}

func TestPortfolioAgainstOracle(t *testing.T) {
	for _, f := range portfolioFamilies {
		if *familyFlag != "" && *familyFlag != f.name {
			continue
		}
		t.Run(f.name, func(t *testing.T) {
			count, tally := cmp.Or(*countFlag, f.usual), map[string]int{}
			for seed := *firstFlag; seed < *firstFlag+count; seed++ {
				f.tryPortfolio(t, seed, tally)
			}
			t.Logf("%d models: %v", count, tally)
			for _, part := range f.exercises {
				if count >= f.usual && tally[part] < count/10 {
					t.Errorf("too few %s to judge: %v", part, tally)
				}
			}
		})
	}
}

func (f family) tryPortfolio(t *testing.T, seed int, tally map[string]int) {
	w := &writer{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), factor: 1, conditions: map[int]*condition{}}
	f.write(w)
	c := &trial{T: t, family: f, writer: w, model: fixture.Model(t, w.source()), want: w.answer(), seed: seed, tally: tally}
	if math.IsNaN(c.want) {
		return
	}
	c.examine("one thread", solve.Options{Without: race.Search})
	c.examine("two threads", solve.Options{Without: race.Search, Threads: 2})
	if tight, feasible := compile.Presolve(c.model); feasible && c.status() == solve.Optimal {
		method := pick(w, ir.Auto, ir.Auto, pick(w, methods...))
		if p, _, err := compile.ToMILP(tight, compile.MILPOptions{Method: method, Presolved: true}); err == nil && mip.IsTrusted(p) {
			c.examineTightening(tight, p, tighten.Options{Method: method, Work: math.MaxInt32})
			c.examineTree(tight, p)
			c.examineMirrors(method)
			if weak, _, err := compile.ToMILP(tight, compile.MILPOptions{Method: ir.BigM, Presolved: true}); err == nil && mip.IsTrusted(weak) {
				c.examineTree(tight, weak) // which has to branch much more
			}
			c.examineHeuristics(tight, method, p)
		}
	}
	if len(c.faults) > 0 {
		t.Errorf("seed %d: the oracle says %v, but\n%s\n%s", seed, w.sense()*w.factor*c.want, strings.Join(c.faults, "\n"), w.source())
	}
}

// examineTightening looks for a solution that a cut or a bound has lost, whatever the objective thinks of it.
func (c *trial) examineTightening(tight *ir.Model, p *milp.Problem, o tighten.Options) {
	optimum := c.factor*c.want + c.sense()*c.offset
	o.Limit = func() float64 { return optimum }
	weak := o
	weak.Method = ir.BigM // which leaves the hull more to cut
	hull, hullCuts := pick(c.writer, o, weak, weak), tight
	if own, _, err := compile.ToMILP(tight, compile.MILPOptions{Method: hull.Method, Presolved: true}); err == nil {
		hullCuts = tighten.HullCuts(c.Context(), tight, own, -inf, hull)
	}
	for part, cut := range map[string]*ir.Model{
		"switch cuts": tighten.Switches(c.Context(), tight, p, o), "basic steps": tighten.BasicSteps(c.Context(), tight, p, o),
		"hull cuts": hullCuts,
	} {
		for _, row := range cut.Rows[len(tight.Rows):] {
			c.requireAtLeast(part, c.model, cut.TermsOf(row), row.Lower)
		}
	}
	if merged := tighten.Merged(tight); merged != tight {
		c.requireRowsOf(merged, tight)
		c.requireRowsOf(tight, merged)
	}
	limit, limited := optimum+pick(c.writer, inf, 0.5*c.factor, 10*gap.For(c.model, 0, 0).Noise(optimum)), c.model.Derive()
	if o.Limit = func() float64 { return limit }; limit < inf {
		limited.LimitObjective(-inf, limit)
	}
	for id, v := range tighten.Bounds(c.Context(), tight, o).Vars {
		if v.Lower > tight.Vars[id].Lower {
			c.requireAtLeast("bounds", limited, []ir.Term{{Var: ir.VarID(id), Coef: 1}}, v.Lower)
		}
		if v.Upper < tight.Vars[id].Upper {
			c.requireAtLeast("bounds", limited, []ir.Term{{Var: ir.VarID(id), Coef: -1}}, -v.Upper)
		}
	}
}

// requireRowsOf requires that every solution of one model meet the global rows that only another has.
func (c *trial) requireRowsOf(other, m *ir.Model) {
	for _, row := range other.Rows {
		if terms := other.TermsOf(row); !slices.Contains(m.Rows, row) {
			negated := slices.Clone(terms)
			for at := range negated {
				negated[at].Coef *= -1
			}
			c.requireAtLeast("merged rows", m, terms, row.Lower)
			c.requireAtLeast("merged rows", m, negated, -row.Upper)
		}
	}
}

func (c *trial) requireAtLeast(part string, m *ir.Model, terms []ir.Term, limit float64) {
	if limit == -inf {
		return
	}
	c.tally[part]++
	aimed := m.Derive()
	aimed.Objective = ir.Objective{Terms: terms, Origin: ir.NoOrigin}
	least, err := mip.Solve(c.Context(), mip.Request{Original: aimed, Method: ir.BigM, Plain: true, Threads: 1})
	if err == nil && least.Point != nil && least.Objective < limit-1e-5*max(1, math.Abs(limit)) {
		c.faultf("%s: %s >= %v, but a solution has %v", part, ir.FormatTerms(terms, m.VarName), limit, least.Objective)
	}
}

// best is the goal of a tree, and the incumbent of the heuristics.
type best struct {
	model *ir.Model
	point []float64
	value float64
}

func (b *best) Best() ([]float64, float64) { return b.point, b.value }

func (b *best) Offer(point []float64, value float64) {
	if value < b.value {
		b.point, b.value = point, value
	}
}

func (b *best) Cutoff() float64 {
	if b.point == nil {
		return inf
	}
	return gap.For(b.model, 0, 0).Cutoff(b.value, 0.5)
}

func (b *best) Found(ctx context.Context, x []float64) {
	if point, _ := mip.Polish(ctx, b.model, x); point != nil {
		b.Offer(point, b.model.Objective.Sense()*verify.Objective(b.model, point))
	}
}

// examineTree requires that the bound of two trees, which take turns at one pool, never pass the optimum.
func (c *trial) examineTree(tight *ir.Model, p *milp.Problem, mirrors ...mirror.Swap) {
	const mostSteps = 4000 // unbounded integers may have no last node
	goal, pool := &best{model: c.model, value: inf}, branch.NewPool(mirrors...)
	trees := []*branch.Tree{branch.NewTree(c.model, tight, p, pool, goal), branch.NewTree(c.model, tight, p, pool, goal)}
	if c.chance(0.5) { // so that there is a cut-off from the start, just above the optimum
		goal.Offer([]float64{}, c.factor*(c.want+pick(c.writer, 0.01, 0.5, 3))+c.sense()*c.offset)
	}
	for step := 0; !pool.Standing().IsExhausted && step < mostSteps; step++ {
		pick(c.writer, trees...).Step(c.Context())
		if bound := c.sense() * pool.Standing().Bound; c.plainValue(bound) > c.want+c.slack() {
			c.faultf("tree: the bound %v passed the optimum", bound)
			return
		}
	}
	if gap.For(c.model, 0, 0).Proves(pool.Standing().Bound, goal.value) {
		c.tally["trees"]++
	}
}

// examineMirrors examines a tree that leaves out mirror images.
func (c *trial) examineMirrors(method ir.Method) {
	wide, mirrors := mirror.Find(c.model, branch.Private(c.model, c.model))
	if tight, feasible := compile.Presolve(wide); feasible && mirrors != nil {
		if p, _, err := compile.ToMILP(tight, compile.MILPOptions{Method: method, Presolved: true}); err == nil && mip.IsTrusted(p) {
			c.tally["mirrors"]++
			c.examineTree(tight, p, mirrors...)
		}
	}
}

// examineHeuristics requires that whatever the moves offer be a solution.
func (c *trial) examineHeuristics(tight *ir.Model, method ir.Method, p *milp.Problem) {
	const steps = 10
	found := &best{model: c.model, value: inf}
	s := primal.New(c.Context(), primal.Options{
		Original: c.model, Model: tight, Problem: p, Method: method, Rule: gap.For(c.model, 0, 0),
		Solver: simplex.Solver{Solver: highs.Solver{}}, Incumbent: found, Seed: uint64(c.seed), Repeatable: true,
	})
	if s == nil {
		return
	}
	defer s.Close()
	for range steps {
		if s.Step(c.Context()); found.point != nil && verify.Check(c.model, found.point) != nil {
			c.faultf("heuristics: %v", verify.Check(c.model, found.point))
		}
	}
	if found.point != nil && math.Abs(c.plainValue(c.sense()*found.value)-c.want) <= c.slack() {
		c.tally["heuristic optima"]++
	}
}
