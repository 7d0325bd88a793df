package normal_test

import (
	"slices"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/normal"
	"gdpl/runtime/internal/solving/verify"
)

// times is three of them, each in enough rows to be no slack.
const times = `var x integer in [0, 3]; var y integer in [0, 3]; var z integer in [0, 2]
	constraint: x + y + z <= 7; constraint: x + 2 * y + z >= 1
`

// Every variable here has a small range, so that all the whole points can be listed.
var cases = []struct {
	name, source string
	isRespelled  bool
}{
	{"a size that a disjunction sets", `var w integer in [0, 2]; minimize y + w - x
		disjunction d { disjunct a { w == 1 }; disjunct b { 2 * w == 4 } }; constraint: x + w <= y`, true},
	{"a size that one member leaves open", `var w integer in [0, 2]; minimize y + w - x
		disjunction d { disjunct a { w == 1 }; disjunct b { w >= 1 } }; constraint: x + w <= y`, false},
	{"a size under an inclusive disjunction", `var w integer in [0, 2]; minimize y - x
		disjunction d inclusive { disjunct a { w == 1 }; disjunct b { w == 1 } }; constraint: x + w <= y`, false},
	{"two slacks", `var e integer in [0, 3]; var l integer in [1, 2]; minimize e + 2 * l - x; constraint: x + e - l == 1`, true},
	{"a slack that pays", `var e integer in [0, 3]; var l integer in [0, 2]; minimize l - 2 * e; constraint: x + e - l == 1`, false},
	{"a slack that moves in steps of two", `var e integer in [0, 3]; var l integer in [0, 2]; minimize e + l
		constraint: x + 2 * e - 2 * l == 1`, false},
	{"an M that switches its row off", `var b binary; minimize y - x - b; constraint: x + 2 <= y + 9 * (1 - b)`, true},
	{"an M that is too small", `var b binary; minimize y - x - b; constraint: x + 2 <= y + 4 * (1 - b)`, true},
	{"a length that depends on a choice", `var b binary; minimize x + y + z - 2 * b
		constraint: x + 1 + b <= y or y + 1 <= x; constraint: x + 1 + b <= z or z + 1 <= x`, true},
	{"a distance", `var v integer in [0, 9]; minimize 2 * v - x; constraint: v >= x - y - 1; constraint: v >= y - x + 1`, true},
	{"a distance with a limit", `var v integer in [0, 1]; minimize v - 2 * x + 2 * y; constraint: v >= x - y`, false},
	{"a distance with a wider limit", `var v integer in [0, 2]; minimize v - 2 * x + 2 * y; constraint: v >= x - y`, true},
	{"a distance with a floor", `var v integer in [1, 9]; minimize v; constraint: v >= x - y; constraint: v >= y - x`, false},
	{"a distance that is rounded up", `var v integer in [0, 9]; minimize v - x; constraint: 2 * v >= x - y`, false},
	{"an indicator above a difference", `disjunction d { disjunct a { z == 0 }; disjunct b { z >= 2 } }
		minimize d.a + z; constraint: d.a >= x - y`, false},
	{"two costs that lie above lines in each other", `var u in [0, 3]; var v in [0, 3]; minimize 3 * u + 2 * v
		constraint: u + v >= 2; constraint: u + 2 * v >= 3; constraint: v >= z - 1; constraint: v >= 1 - z`, false},
	{"a choice inside an implication", `var on binary; minimize x - on
		disjunction d { disjunct a { on == 0 }; disjunct b { x >= 2 or y >= 3 } }`, true},
	{"a choice inside an implication that a row asks about", `var on binary; minimize x + on
		disjunction d { disjunct a { on == 0 }; disjunct b { disjunction e { disjunct p { x >= 2 }; disjunct q { y >= 3 } } } }
		constraint: d.b.e.p + z >= 1`, false},
	{"cases that cover a difference", `minimize x - y
		disjunction d { disjunct a { x <= y - 1 }; disjunct b { x == y }; disjunct c { x >= y + 1 } }`, true},
	{"cases that leave a hole", `minimize x - y
		disjunction d { disjunct a { x <= y - 1 }; disjunct b { x == y }; disjunct c { x >= y + 2 } }`, false},
}

// eachSolution visits the solutions that go on from some values.
func eachSolution(m *ir.Model, point []float64, visit func([]float64)) {
	if len(point) == len(m.Vars) {
		if verify.Check(m, point) == nil {
			visit(slices.Clone(point))
		}
		return
	}
	for value := m.Vars[len(point)].Lower; value <= m.Vars[len(point)].Upper; value++ {
		eachSolution(m, append(point, value), visit)
	}
}

func TestSolutionsGoBothWaysAndGetNoWorse(t *testing.T) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			source := fixture.Model(t, times+c.source)
			rows, vars := slices.Clone(source.Rows), slices.Clone(source.Vars)
			m, count := normal.Rewrite(t.Context(), source), 0
			if !slices.Equal(source.Rows, rows) || !slices.Equal(source.Vars, vars) {
				t.Fatal("the source has changed")
			}
			if c.isRespelled && slices.Equal(m.Rows, rows) {
				t.Error("nothing was respelled")
			}
			check := func(from, to *ir.Model, way func([]float64) []float64) {
				eachSolution(from, nil, func(x []float64) {
					count++
					image := way(slices.Clone(x))
					if err := verify.Check(to, image); err != nil || to.Objective.Value(image) > from.Objective.Value(x)+1e-9 {
						t.Fatalf("%v becomes %v: %v", x, image, err)
					}
				})
			}
			check(source, m.Model, m.Forward)
			if check(m.Model, source, m.Back); count == 0 {
				t.Error("there is no solution")
			}
		})
	}
}
