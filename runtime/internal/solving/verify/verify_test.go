package verify_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/verify"
)

type values map[string]float64

func pointOf(m *ir.Model, named values) []float64 {
	x := make([]float64, len(m.Vars))
	for id, v := range m.Vars {
		x[id] = named[m.Name(v.Origin)]
	}
	return x
}

func TestCheck(t *testing.T) {
	m := fixture.Model(t, `
var x in [0, 1e8]
var n integer in [0, 5]
constraint faint: 1e-12 * n <= 3e-12
disjunction d {
  disjunct low { x <= 2 }
  disjunct high { disjunction e inclusive { disjunct a { x >= 5 }; disjunct b { x >= 7 } } }
}`)
	for _, c := range []struct {
		point values
		fault string
	}{
		{values{"x": 2, "d.low": 1}, ""},
		{values{"x": 2 + 1e-8, "d.low": 1}, ""},
		{values{"x": 8, "d.high": 1, "d.high.e.a": 1, "d.high.e.b": 1}, ""},
		{values{"x": 2.00001, "d.low": 1}, "d.low"},
		{values{"x": -1e-6, "d.low": 1}, "outside its bounds"},
		{values{"x": math.NaN(), "d.low": 1}, "outside its bounds"},
		{values{"n": 1 + 1e-10, "d.low": 1}, "not whole"},
		{values{"n": 4, "d.low": 1}, "faint"},
		{values{}, "d has the wrong number"},
		{values{"x": 8, "d.high": 1}, "d.high.e has the wrong number"},
		{values{"d.low": 1, "d.high.e.a": 1}, "d.high.e has the wrong number"},
	} {
		err := verify.Check(m, pointOf(m, c.point))
		if (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%v: got %v, want %q", c.point, err, c.fault)
		}
	}
}

func TestCleanRemovesNoiseOnly(t *testing.T) {
	m := fixture.Model(t, "var n integer; var a; var b; var c; var tiny; var third\nconstraint: 1e12 * tiny >= 500")
	got, ok := verify.Clean(m, []float64{2.9999997, 26.9999999999, 0.1 + 0.2 + 1e-16, -1e-15, 5e-10, 1.0 / 3})
	if want := []float64{3, 27, 0.3, 0, 5e-10, 1.0 / 3}; !ok || !slices.Equal(got, want) || math.Signbit(got[3]) {
		t.Errorf("got %v, %v; want %v", got, ok, want)
	}
}
