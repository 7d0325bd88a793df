package series_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/series"
	"gdpl/runtime/internal/solving/solve"
	"gdpl/runtime/internal/solving/verify"
)

// instance is a random model of three integers. The last has no upper bound, but costs so much that none beyond
// those that are tried can be among the best.
type instance struct {
	first, second, row [3]int
	limit              int
}

func draw(random *rand.Rand) (in instance) {
	for i := range 3 {
		in.first[i], in.second[i], in.row[i] = random.IntN(3)-1, random.IntN(7)-3, random.IntN(7)-3
	}
	in.first[2], in.row[2], in.limit = 2, 0, random.IntN(6)-2
	return in
}

func (in instance) text(sense string, sign int) string {
	sum := func(c [3]int) string { return fmt.Sprintf("(%d * a + %d * b + %d * n)", c[0], c[1], c[2]) }
	return fmt.Sprintf("var a binary; var b integer in [-2, 2]; var n integer >= 0\nconstraint: %s <= %d or b >= 2\n%s %d * %s, %[4]d * abs%[6]s",
		sum(in.row), in.limit, sense, sign, sum(in.first), sum(in.second))
}

func (in instance) values(x [3]int) (objectives []int, feasible bool) {
	dot := func(c [3]int) int { return c[0]*x[0] + c[1]*x[1] + c[2]*x[2] }
	return []int{dot(in.first), max(dot(in.second), -dot(in.second))}, dot(in.row) <= in.limit || x[1] >= 2
}

func TestBestAgreesWithEnumeration(t *testing.T) {
	const count = 6
	for seed := range uint64(40) {
		in := draw(rand.New(rand.NewPCG(seed, 1)))
		var want [][]int
		for k := range 2 * 5 * 12 {
			if objectives, feasible := in.values([3]int{k % 2, k/2%5 - 2, k / 10}); feasible {
				want = append(want, objectives)
			}
		}
		slices.SortFunc(want, slices.Compare)

		sense, sign := "minimize", 1
		if seed%2 == 1 {
			sense, sign = "maximize", -1
		}
		m := fixture.Model(t, in.text(sense, sign))
		options := solve.Options{Method: []ir.Method{ir.Auto, ir.BigM, ir.Hull}[seed%3], Plain: seed%5 == 0, Threads: 1}
		outcomes, err := series.Best(t.Context(), m, options, count)
		if err != nil || len(outcomes) != count {
			t.Fatalf("seed %d: %d solutions, %v", seed, len(outcomes), err)
		}
		seen := map[[3]int]bool{}
		for rank, o := range outcomes {
			x := [3]int{int(o.Point[0]), int(o.Point[1]), int(o.Point[2])}
			got, _ := in.values(x)
			if seen[x] || !slices.Equal(got, want[rank]) || o.Status != solve.Optimal || verify.Check(m, o.Point) != nil ||
				math.Abs(o.Objective-float64(sign*got[0])) > 1e-9 {
				t.Errorf("seed %d: solution %d is %v, %s with %v, not a new one with %v", seed, rank+1, x, o.Status, got, want[rank])
			}
			seen[x] = true
		}
	}
}
