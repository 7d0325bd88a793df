package mirror_test

import (
	"math"
	"strings"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/branch"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/mirror"
	"gdpl/runtime/internal/solving/portfolio"
)

const layout = `
set items = 1..3
param long[i in items] = 2.1 + 1.3 * i
param short[i in items] = 0.7 * i
var x[items] in [0, 12]
var y[items] in [0, 12]
var turned[items] binary
expr w[i in items] = long[i] + (short[i] - long[i]) * turned[i]
expr h[i in items] = short[i] + (long[i] - short[i]) * turned[i]
disjunction apart[i in items, j in items if i < j] {
  disjunct left { x[i] + w[i] <= x[j] }
  disjunct right { x[j] + w[j] <= x[i] }
  disjunct below { y[i] + h[i] <= y[j] }
  disjunct above { y[j] + h[j] <= y[i] }
}
expr east[i in items] = x[i] + w[i] / 2
expr north[i in items] = y[i] + h[i] / 2
minimize sum(i * (abs(east[i] - east[j]) + abs(north[i] - north[j])) for i in items, j in items if i < j)
`

var spellings = []struct {
	name, old, new string
	mirrors        int
	isWidened      bool
}{
	{"a roomy box", "", "", 2, true},
	{"a plot", "minimize", "constraint: x[i] + w[i] <= 8 and y[i] + h[i] <= 7 for i in items\nminimize", 2, false},
	{"a scaled row", "x[j] + w[j] <= x[i]", "3 * x[i] - 3 * x[j] >= 3 * w[j]", 2, true},
	{"centres as variables", "expr east[i in items] = x[i] + w[i] / 2", "var east[items]\nconstraint: east[i] == x[i] + w[i] / 2 for i in items", 2, true},
	{"a gap on one side only", "x[j] + w[j] <= x[i]", "x[j] + w[j] + 0.001 <= x[i]", 1, true},
	{"pipes from corners", "x[i] + w[i] / 2", "x[i]", 1, true},
	{"a pull to the west", "minimize", "minimize x[2] +", 1, true},
	{"a cost on a side", "minimize", "minimize apart[1, 2].left +", 0, false},
	{"a fixed order", "minimize", "constraint: y[1] <= y[3]\nminimize", 1, true},
	{"one item kept to the west", "minimize", "constraint: x[2] + w[2] <= 5\nminimize", 1, true},
	{"more under one side", "x[i] + w[i] <= x[j]", "x[i] + w[i] <= x[j]; turned[i] == 0", 1, true},
	{"a row that joins the axes", "minimize", "constraint: x[1] + y[1] <= 4\nminimize", 0, false},
}

func TestMirrorsAreFoundInAnySpellingAndNotInNearMisses(t *testing.T) {
	for _, s := range spellings {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			m := fixture.Model(t, strings.Replace(layout, s.old, s.new, 1))
			wide, swaps := mirror.Find(m, branch.Private(m, m))
			isWidened := false
			for id, v := range wide.Vars {
				isWidened = isWidened || v.Lower < m.Vars[id].Lower-1e-9
			}
			if len(swaps) != s.mirrors || isWidened != s.isWidened {
				t.Errorf("got %d mirrors, widened: %v", len(swaps), isWidened)
			}
			for _, swap := range swaps {
				requireImages(t, m, wide, swap)
			}
		})
	}
}

// requireImages chooses each member in turn. With its image chosen, the widened model must do as well.
func requireImages(t *testing.T, m, wide *ir.Model, swap mirror.Swap) {
	with := func(m *ir.Model, chosen ir.VarID) float64 {
		fixed := m.Derive()
		fixed.AddRow(ir.Row{Lower: 1, Upper: 1, Owner: ir.Global, Origin: ir.NoOrigin}, []ir.Term{{Var: chosen, Coef: 1}})
		got, err := portfolio.Solve(t.Context(), mip.Request{Original: fixed, Threads: 1}, nil)
		if err != nil || got.Point == nil {
			return math.Inf(1)
		}
		return got.Objective
	}
	for _, d := range m.MembersOf(m.Disjunctions[0]) {
		member := m.Disjuncts[d].Indicator
		if image, moves := swap[member]; moves && with(wide, image) > with(m, member)+1e-6 {
			t.Errorf("%s does better than its image", m.VarName(member))
		}
	}
}
