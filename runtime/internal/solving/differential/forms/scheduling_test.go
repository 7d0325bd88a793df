package forms

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gdpl/internal/method"
	"gdpl/runtime/internal/solving/solve"
)

// plan is some tasks at given times, all multiples of a step. Ties and tasks of no length are common.
type plan struct {
	*writer
	step                  float64
	start, duration, need []float64
	from, to              []float64
	setup                 [][]float64
}

func (p *plan) times(count, most int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = p.step * float64(p.IntN(most+1))
	}
	return values
}

func listed(values any) string { return strings.ReplaceAll(fmt.Sprint(values), " ", ", ") }

func (p *plan) finish(i int) float64 { return p.start[i] + p.duration[i] }

func (p *plan) resting(at float64) bool {
	for b := range p.from {
		if p.from[b] <= at && at < p.to[b] {
			return true
		}
	}
	return false
}

func verdict(fits bool) float64 {
	if fits {
		return 0
	}
	return math.Inf(1)
}

func (p *plan) cumulative() (string, float64) {
	fits := true
	for _, at := range p.start {
		load := 0.0
		for i, start := range p.start {
			load += p.need[i] * bit(start <= at && at < p.finish(i))
		}
		fits = fits && load <= 2*p.step
	}
	return fmt.Sprintf("block b = scheduling.cumulative(T, start, duration, need, %v)", 2*p.step), verdict(fits)
}

// optional finds the most tasks that can be present.
func (p *plan) optional() (string, float64) {
	best := 0.0
	for present := range 1 << len(p.start) {
		count := 0.0
		for i := range p.start {
			count += float64(present >> i & 1)
			for j := range i {
				if present>>i&(present>>j)&1 != 0 && p.finish(i) > p.start[j] && p.finish(j) > p.start[i] {
					count = math.Inf(-1)
				}
			}
		}
		best = max(best, count)
	}
	return "var here[T] binary\nblock b = scheduling.no_overlap_optional(T, start, duration, here)\nminimize -sum(here)", -best
}

// sequence finds the least total of set-ups among the orders that fit.
func (p *plan) sequence() (string, float64) {
	var after func(order []int) float64
	after = func(order []int) float64 {
		best := verdict(len(order) == len(p.start))
		for j := range p.start {
			if last := len(order) - 1; last < 0 {
				best = min(best, after([]int{j}))
			} else if i := order[last]; !slices.Contains(order, j) && p.finish(i)+p.setup[i][j] <= p.start[j] {
				best = min(best, p.setup[i][j]+after(append(slices.Clip(order), j)))
			}
		}
		return best
	}
	return "param setup[T, T] = " + listed(p.setup) + "\nblock b = scheduling.sequence(T, start, duration, setup)\n" +
		"minimize sum(setup[i, j] * b.follows[i, j] for i in T, j in T if i != j)", after(nil)
}

func (p *plan) avoid() (string, float64) {
	fits := true
	for i, at := range p.start {
		for fits = fits && (!p.resting(at) || !p.resting(at-p.step)); at < p.finish(i); at += p.step {
			fits = fits && !p.resting(at)
		}
	}
	return "block b = scheduling.avoid(T, start, duration, B, from, to)", verdict(fits)
}

// pause adds up the ends of the tasks that take time. In whole times an end is certain, so there it is pushed upwards.
func (p *plan) pause() (string, float64) {
	total, sign := 0.0, 1.0
	for i, at := range p.start {
		for left := p.duration[i]; left > 0; at += p.step {
			left -= p.step * bit(!p.resting(at))
		}
		total += at * bit(p.duration[i] > 0)
	}
	if p.step == 1 {
		sign = -1
	}
	return fmt.Sprintf("block b = scheduling.pause(T, start, duration, B, from, to)\nminimize %v * sum(b.finish[i] for i in T if lasts[i] > 0)", sign), sign * total
}

func (p *plan) head() string {
	kind := map[bool]string{true: "integer"}[p.step == 1]
	duration := pick(p.writer, "param duration[i in T] = lasts[i]", "var duration[T] "+kind+" in [0, 4]\nconstraint: duration[i] == lasts[i] for i in T")
	return fmt.Sprintf("import \"scheduling\"\nset T = 1..%d; set B = 1..%d\nparam at[T] = %s; param lasts[T] = %s; param need[T] = %s\n"+
		"param from[B] = %s; param to[B] = %s\nvar start[T] %s in [0, 12]\nconstraint: start[i] == at[i] for i in T\n%s\n",
		len(p.start), len(p.from), listed(p.start), listed(p.duration), listed(p.need), listed(p.from), listed(p.to), kind, duration)
}

func TestSchedulingTemplatesJudgePlans(t *testing.T) {
	templates := []func(*plan) (string, float64){(*plan).cumulative, (*plan).optional, (*plan).sequence, (*plan).avoid, (*plan).pause}
	for seed := *firstFlag; seed < *firstFlag+3**countFlag; seed++ {
		p := &plan{writer: &writer{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}}
		p.step = pick(p.writer, 1, 0.5)
		tasks, breaks := p.IntN(5), p.IntN(4)
		p.start, p.duration, p.need = p.times(tasks, pick(p.writer, 1, 4, 12)), p.times(tasks, pick(p.writer, 1, 4)), p.times(tasks, 2)
		p.from, p.to = p.times(breaks, 10), p.times(breaks, 3)
		for b := range p.to {
			p.to[b] += p.from[b]
		}
		for range tasks {
			p.setup = append(p.setup, p.times(tasks, 1))
		}
		body, want := templates[seed%len(templates)](p)
		text := p.head() + body
		_, model, err := lowered(t, text)
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		for _, way := range []solve.Options{{}, {Method: pick(p.writer, method.All()...), Plain: true}} {
			way.TimeLimit, way.ConflictTime, way.Threads = time.Minute, -1, 1
			if got, err := solve.Solve(t.Context(), model, way); err != nil || !agrees(got, want) {
				t.Fatalf("seed %d, %s: got %+v (%v), want %v\n%s", seed, way.Method, got, err, want, text)
			}
		}
	}
}
