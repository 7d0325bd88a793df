package forms

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gdpl/compile"
	"gdpl/internal/ir"
	"gdpl/internal/method"
	"gdpl/internal/value"
	"gdpl/lang"
	"gdpl/runtime/internal/solving/solve"
)

var (
	firstFlag = flag.Int("first", 1, "the first seed")
	countFlag = flag.Int("count-each", 120, "how many models to run")
)

func TestFormsAgainstEnumeration(t *testing.T) {
	tally := map[string]int{}
	for seed := *firstFlag; seed < *firstFlag+*countFlag; seed++ {
		w := &writer{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), reckless: seed%4 == 0}
		text, want := w.model()
		program, model, err := lowered(t, text)
		if err != nil {
			// What needs an open side may be refused. It must never be answered wrongly.
			if tally["refused"]++; !w.reckless || !strings.Contains(err.Error(), "no hidden epsilon") {
				t.Errorf("seed %d: %v\n%s", seed, err, text)
			}
			continue
		}
		for _, way := range w.ways() {
			way.TimeLimit, way.ConflictTime, way.Threads = time.Minute, -1, 1
			got, err := solve.Solve(t.Context(), model, way)
			if errors.Is(err, compile.ErrMissingBound) && strings.HasPrefix(text, "var n integer\n") {
				tally["missing bound"]++ // what has an open side cannot be defined exactly, so it gets no inferred range
				break
			}
			if err != nil {
				t.Errorf("seed %d, %s, plain %v: %v\n%s", seed, way.Method, way.Plain, err, text)
				break
			}
			tally[got.Status.String()]++
			if read := readBack(t, program, got); !agrees(got, want) || got.Status == solve.Optimal && math.Abs(read-want) > 1e-5 {
				t.Errorf("seed %d, %s, plain %v: %s %v, read back as %v, but the least is %v\n%s", seed, way.Method, way.Plain, got.Status, got.Objective, read, want, text)
				break
			}
		}
	}
	if t.Log(tally); *countFlag > 10 && (tally["optimal"] < *countFlag || tally["missing bound"] > 1+*countFlag/200) {
		t.Errorf("too few of the solves had an optimum to compare: %v", tally)
	}
}

// ways lists the default route, every method by itself, and one of them on the default route.
func (w *writer) ways() []solve.Options {
	ways := []solve.Options{{}}
	for _, m := range method.All() {
		ways = append(ways, solve.Options{Method: m, Plain: true})
	}
	return append(ways, solve.Options{Method: pick(w, method.All()...)})
}

func agrees(got *solve.Outcome, want float64) bool {
	return got.Status == solve.Infeasible && math.IsInf(want, 1) || got.Status == solve.Optimal && math.Abs(got.Objective-want) <= 1e-5
}

func lowered(t *testing.T, text string) (*compile.Program, *ir.Model, error) {
	file, err := lang.Parse("forms.gdpl", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	program := compile.NewProgram(compile.ProgramOptions{})
	if err := program.Load(t.Context(), file); err != nil {
		return nil, nil, err
	}
	model, err := program.Lower(t.Context())
	return program, model, err
}

// readBack returns the objective as a command would see it, which is worked out from the user's variables alone.
func readBack(t *testing.T, program *compile.Program, got *solve.Outcome) float64 {
	program.SetSolution(got.Point, nil)
	goal, _ := lang.ParseExpr("goal", "goal")
	if v, err := program.Eval(t.Context(), goal, nil); err == nil && v.Kind() == value.Number {
		return v.Num()
	}
	return math.NaN()
}
