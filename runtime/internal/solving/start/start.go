// Package start turns values that are known before a solve into a solution to start it from.
//
// Values are a slice with an entry for each variable of a model, and NaN where there is none.
package start

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/solve"
	"gdpl/runtime/internal/solving/verify"
)

const (
	// patience is how long a completion is looked for. It may outlast a shorter time limit: a start is often given
	// just because there is little time.
	patience = 3 * time.Second
	// improving is how long the first completion is then improved. Most are proved the best well within that.
	improving = 300 * time.Millisecond
)

// Carry moves a point to another model by name and index. The compiler's auxiliary variables share their names, and
// are matched in order. That is a guess, which is checked like any start.
func Carry(from *ir.Model, point []float64, to *ir.Model) []float64 {
	byName := make(map[string][]float64, len(point))
	for id, v := range from.Vars {
		name := from.Name(v.Origin)
		byName[name] = append(byName[name], point[id])
	}
	values := None(to)
	for id, v := range to.Vars {
		if name := to.Name(v.Origin); len(byName[name]) > 0 {
			values[id], byName[name] = byName[name][0], byName[name][1:]
		}
	}
	return values
}

// None returns values that say nothing.
func None(m *ir.Model) []float64 { return slices.Repeat([]float64{math.NaN()}, len(m.Vars)) }

// Declared returns the values without those of auxiliary variables, and whether every other variable has one.
func Declared(m *ir.Model, values []float64) (declared []float64, whole bool) {
	declared, whole = slices.Clone(values), true
	for id, v := range m.Vars {
		if m.SiteOf(v.Origin).Kind == ir.HelperSite {
			declared[id] = math.NaN()
		} else if math.IsNaN(values[id]) {
			whole = false
		}
	}
	return declared, whole
}

// Complete returns a solution that agrees with the values of the declared variables, or nil if it finds none.
func Complete(ctx context.Context, m *ir.Model, values []float64, o solve.Options) []float64 {
	if point, ok := verify.Clean(m, values); ok {
		return point
	}
	declared, _ := Declared(m, values)
	if known := countKnown(declared); known == 0 || known == len(declared) {
		return nil
	}
	return complete(ctx, m, declared, o, -1).Point
}

// complete solves for the variables that have no value. The time for a conflict is as solve.Options has it.
func complete(ctx context.Context, m *ir.Model, values []float64, o solve.Options, conflictTime time.Duration) *solve.Outcome {
	if point, ok := verify.Clean(m, values); ok {
		return &solve.Outcome{Point: point}
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	stopSoon := sync.OnceValue(func() *time.Timer { return time.AfterFunc(improving, stop) })
	outcome, err := solve.Solve(ctx, held(m, values), solve.Options{
		Method: o.Method, Threads: o.Threads, Seed: o.Seed, TimeLimit: patience, ConflictTime: conflictTime,
		Progress: func(p solve.Progress) {
			if !math.IsInf(p.Best, 0) {
				stopSoon()
			}
		},
	})
	if err != nil { // the solve itself will meet it, if it matters
		return &solve.Outcome{}
	}
	return outcome
}

func isKnown(value float64) bool { return !math.IsNaN(value) }

// held returns the model with each variable held at its value, or at the nearest one that it may take.
func held(m *ir.Model, values []float64) *ir.Model {
	fixed := m.Derive()
	fixed.Vars = slices.Clone(m.Vars)
	for id, value := range verify.Round(m, values) {
		if v := &fixed.Vars[id]; isKnown(value) && v.Lower <= value && value <= v.Upper {
			v.Lower, v.Upper = value, value
		}
	}
	return fixed
}
