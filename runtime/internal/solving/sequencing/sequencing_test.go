package sequencing_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gdpl/runtime/internal/solving/sequencing"
)

const barred = sequencing.Barred

func table(size int, cell func() int64) (rows [][]int64) {
	for range size {
		row := make([]int64, size)
		for j := range row {
			row[j] = cell()
		}
		rows = append(rows, row)
	}
	return rows
}

// problem returns tasks with some of each kind of cost. With distances, some slopes are negative and no window binds.
func problem(random *rand.Rand, n int, distances bool) sequencing.Problem {
	some := func(most int64) int64 { return random.Int64N(most+1) * random.Int64N(2) }
	lead := some(1)
	p := sequencing.Problem{Pairs: make([][]sequencing.Pair, n), Makespan: some(3), Constant: some(9)}
	p.Lead = table(n, func() int64 { return lead * random.Int64N(2) })
	for j := range n {
		t := sequencing.Task{Size: 1 + random.Int64N(6), Deadline: 1000, Slope: some(3)}
		if t.Tail, t.Ramps = t.Size, []sequencing.Ramp{{Weight: 1 + some(3), Floor: some(4), Gap: -some(20)}}; !distances {
			t.Release, t.Deadline = some(12), 45-some(35)
		}
		for i := range j {
			if weight := some(2); weight > 0 {
				p.Pairs[i] = append(p.Pairs[i], sequencing.Pair{Other: j, Weight: 2 * weight, Gap: some(5)})
				p.Pairs[j] = append(p.Pairs[j], sequencing.Pair{Other: i, Weight: 2 * weight, Gap: some(5)})
				if distances {
					t.Slope, p.Tasks[i].Slope = t.Slope-weight, p.Tasks[i].Slope-weight
				}
			} else if random.IntN(12) == 0 {
				t.After = append(t.After, i)
			}
		}
		p.Tasks = append(p.Tasks, t)
	}
	if !distances && random.IntN(2) == 0 {
		p.Arc = table(n+1, func() int64 { return some(30) - 5 })
		p.Setup = table(n+1, func() int64 { return []int64{0, 0, some(5), some(5), some(5), some(9), barred}[random.IntN(7)] })
		for i := range n {
			p.Setup[i][i], p.Setup[i][n], p.Setup[n][n] = barred, some(30)-50, barred
		}
	}
	return p
}

// cost returns what an order costs with each task as early as it can be, or barred.
func cost(p sequencing.Problem, order []int) int64 {
	n, total := len(order), p.Constant
	last, start, free := n, int64(0), int64(0)
	for place, j := range order {
		t := p.Tasks[j]
		if start = t.Release; last < n {
			start = max(start, free+p.Lead[last][j])
		}
		if p.Setup != nil {
			start, total = max(start, free+p.Setup[last][j]), total+p.Arc[last][j]
		}
		if start > t.Deadline || slices.ContainsFunc(t.After, func(i int) bool { return !slices.Contains(order[:place], i) }) {
			return barred
		}
		total += t.Slope*start + t.Ramps[0].Weight*max(t.Ramps[0].Floor, start+t.Ramps[0].Gap)
		for _, pair := range p.Pairs[j] {
			if slices.Contains(order[:place], pair.Other) {
				total += pair.Weight * (start + pair.Gap)
			}
		}
		last, free = j, start+t.Size
	}
	if p.Setup != nil {
		if total += p.Arc[last][n]; start > -p.Setup[last][n] {
			return barred
		}
	}
	return total + p.Makespan*(start+p.Tasks[last].Tail)
}

func leastCost(p sequencing.Problem, order []int) int64 {
	if len(order) == len(p.Tasks) {
		return cost(p, order)
	}
	least := int64(barred)
	for j := range p.Tasks {
		if !slices.Contains(order, j) {
			least = min(least, leastCost(p, append(order, j)))
		}
	}
	return least
}

func TestNoOrderIsCheaper(t *testing.T) {
	feasible := 0
	for seed := range 300 {
		n := 3 + seed%5
		p := problem(rand.New(rand.NewPCG(uint64(seed), 0)), n, seed%3 == 0)
		want, got, s := leastCost(p, make([]int, 0, n)), int64(barred), sequencing.New(p)
		for !s.Done() {
			if placed, _ := s.Run(500); placed != nil {
				var order []int
				for _, own := range placed {
					order = append(order, own.Task)
				}
				got = cost(p, order)
				s.Within(got - 1)
			}
			if s.Bound() > want {
				t.Fatalf("seed %d: the bound %d is past %d", seed, s.Bound(), want)
			}
		}
		if got != want || s.Bound() != want {
			t.Fatalf("seed %d: got %d with the bound %d, want %d", seed, got, s.Bound(), want)
		}
		if want < barred {
			feasible++
		}
	}
	if feasible < 200 {
		t.Errorf("only %d problems had an order", feasible)
	}
}

func TestATaskThatGainsByWaitingIsRefused(t *testing.T) {
	p := problem(rand.New(rand.NewPCG(1, 0)), 3, false)
	if p.Tasks[0].Slope = -100; sequencing.New(p) != nil {
		t.Error("got a solver")
	}
}
