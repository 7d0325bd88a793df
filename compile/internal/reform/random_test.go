package reform_test

import (
	"context"
	"errors"
	"flag"
	"slices"
	"testing"

	"gdpl/compile"
	"gdpl/compile/internal/modeltest"
	"gdpl/compile/internal/reform"
	"gdpl/internal/ir"
	"gdpl/internal/method"
)

var models = flag.Uint64("models", 800, "how many random models to try")

// weakestFirst is the order of the methods' relaxations.
var weakestFirst = []ir.Method{ir.BigM, ir.Reagg, ir.Hull}

func everyMode() (modes []compile.MILPOptions) {
	for _, method := range append(method.All(), ir.Auto) {
		modes = append(modes, compile.MILPOptions{Method: method}, compile.MILPOptions{Method: method, Plain: true})
	}
	return modes
}

func least(t *testing.T, m *ir.Model, o compile.MILPOptions) (value float64, compiled bool) {
	t.Helper()
	p, _, err := compile.ToMILP(m, o)
	if errors.Is(err, compile.ErrMissingBound) {
		return 0, false
	} else if err != nil {
		t.Fatal(err)
	}
	return modeltest.Least(p), true
}

func TestEveryMethodHasTheOptimumOfEnumeration(t *testing.T) {
	refused := uint64(0)
	for seed := range *models {
		m := modeltest.Random(seed)
		before, want := m.String(), modeltest.Enumerate(m)
		_, bounded := least(t, m, compile.MILPOptions{})
		for _, mode := range everyMode() {
			got, compiled := least(t, m, mode)
			if compiled != bounded {
				t.Fatalf("seed %d, %+v: bounds suffice: %v, but by default: %v\n%v", seed, mode, compiled, bounded, m)
			}
			if compiled && !modeltest.Close(got, want) {
				t.Fatalf("seed %d, %+v: got %v, want %v\n%v", seed, mode, got, want, m)
			}
		}
		if m.String() != before {
			t.Fatalf("seed %d: compiling changed the model", seed)
		}
		if !bounded {
			refused++
		}
	}
	if refused == 0 || refused > *models/4 {
		t.Errorf("%d of %d models lack a bound; the generator should make some, and not many", refused, *models)
	}
}

func TestMethodsMixInOneModel(t *testing.T) {
	all := method.All()
	for seed := range *models {
		m := modeltest.Random(seed)
		for i, digits := 0, seed; i < len(m.Disjunctions); i, digits = i+1, digits/uint64(len(all)) {
			m.Disjunctions[i].Method = all[digits%uint64(len(all))]
		}
		got, compiled := least(t, m, compile.MILPOptions{Plain: true})
		if want := modeltest.Enumerate(m); compiled && !modeltest.Close(got, want) {
			t.Fatalf("seed %d: got %v, want %v\n%v", seed, got, want, m)
		}
	}
}

func TestRelaxationsAreOrderedAndTightWhereClaimed(t *testing.T) {
	claims := uint64(0)
	for seed := range *models {
		m := modeltest.Random(seed)
		result, err := reform.Compile(t.Context(), m, reform.Options{Method: ir.Reagg, Plain: true, Record: true})
		if err != nil {
			continue
		}
		var values []float64
		for i, method := range weakestFirst {
			value, _ := least(t, m, compile.MILPOptions{Method: method, Plain: true, Relax: true})
			if values = append(values, value); i > 0 && value < values[i-1] && !modeltest.Close(value, values[i-1]) {
				t.Fatalf("seed %d: %v give %v\n%v", seed, weakestFirst, values, m)
			}
		}
		if slices.ContainsFunc(result.Records, func(r reform.Record) bool { return r.Loose != "" }) {
			continue
		}
		if claims++; !modeltest.Close(values[1], values[2]) {
			t.Fatalf("seed %d: claimed hull-tight, but %v give %v\n%v", seed, weakestFirst, values, m)
		}
	}
	if claims < *models/10 {
		t.Errorf("only %d of %d models are hull-tight", claims, *models)
	}
}

func TestCompilingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(50) {
		if _, _, err := compile.ToMILPContext(ctx, modeltest.Random(seed), compile.MILPOptions{}); !errors.Is(err, context.Canceled) {
			t.Fatalf("seed %d: got %v", seed, err)
		}
	}
}

func TestPresolveKeepsTheSolutions(t *testing.T) {
	for seed := range *models {
		m := modeltest.Random(seed)
		tight, feasible := compile.Presolve(m)
		if !feasible {
			tight = m.Derive()
			tight.AddDisjunction(ir.Disjunction{Owner: ir.Global, Origin: ir.NoOrigin}, nil)
		}
		for _, maximize := range []bool{false, true} {
			m.Objective.Maximize, tight.Objective.Maximize = maximize, maximize
			if got, want := modeltest.Enumerate(tight), modeltest.Enumerate(m); !modeltest.Close(got, want) {
				t.Fatalf("seed %d: got %v, want %v\n%v\npresolved:\n%v", seed, got, want, m, tight)
			}
		}
	}
}
