package lower_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gdpl/compile/internal/lower"
)

// point holds the binaries a, b and c, and the integers x and y.
type point [5]int

// term is a random piece of source, with its meaning in Go. A truth is 0 or 1.
type term struct {
	text string
	at   func(point) int
}

// writer makes random formulas, and names some of their parts so that those are shared.
type writer struct {
	*rand.Rand
	exprs          strings.Builder
	numbers, truth []term
}

func bit(truth bool) int {
	if truth {
		return 1
	}
	return 0
}

func combine(format string, a, b term, f func(a, b int) int) term {
	return term{fmt.Sprintf(format, a.text, b.text), func(p point) int { return f(a.at(p), b.at(p)) }}
}

func (w *writer) variable(from, to int) term {
	i := from + w.IntN(to-from)
	return term{"abcxy"[i : i+1], func(p point) int { return p[i] }}
}

func (w *writer) constant(from, to int) term {
	k := from + w.IntN(to-from)
	return term{fmt.Sprintf("(%d)", k), func(point) int { return k }}
}

func (w *writer) shared(known *[]term, make func() term) term {
	if len(*known) > 0 && w.IntN(3) > 0 {
		return (*known)[w.IntN(len(*known))]
	}
	t := make()
	name := fmt.Sprint("e", len(w.numbers)+len(w.truth))
	fmt.Fprintf(&w.exprs, "expr %s = %s\n", name, t.text)
	*known = append(*known, term{name, t.at})
	return term{name, t.at}
}

func (w *writer) number(depth int) term {
	if depth <= 0 {
		return []term{w.variable(3, 5), w.variable(3, 5), w.variable(0, 5), w.constant(-2, 3)}[w.IntN(4)]
	}
	deeper := func() term { return w.number(depth - 1 - w.IntN(2)) }
	switch w.IntN(12) {
	case 8:
		return combine("(%s * %s)", w.formula(depth-2), deeper(), func(a, b int) int { return a * b })
	case 9:
		c, a, b := w.formula(depth-1), deeper(), deeper()
		return term{fmt.Sprintf("(if %s then %s else %s)", c.text, a.text, b.text), func(p point) int { return c.at(p)*a.at(p) + (1-c.at(p))*b.at(p) }}
	case 10:
		return combine("(%s // %s)", deeper(), w.constant(2, 4), func(a, b int) int { return (a - (a%b+b)%b) / b })
	case 11:
		return combine("[2, -1, 0][1 + %s %% %s]", deeper(), w.constant(2, 4), func(a, b int) int { return []int{2, -1, 0}[(a%b+b)%b] })
	case 0:
		return combine("(%s + %s)", deeper(), deeper(), func(a, b int) int { return a + b })
	case 1:
		return combine("(%s - %s)", deeper(), deeper(), func(a, b int) int { return a - b })
	case 2:
		return combine("(%s * %s)", w.constant(-2, 3), deeper(), func(a, b int) int { return a * b })
	case 3:
		return combine("abs(%s - %s)", deeper(), deeper(), func(a, b int) int { return max(a-b, b-a) })
	case 4:
		return combine("min(%s, %s)", deeper(), deeper(), func(a, b int) int { return min(a, b) })
	case 5:
		return combine("max(%s, 0, %s)", deeper(), deeper(), func(a, b int) int { return max(a, 0, b) })
	case 6:
		return combine("(%s + %s)", w.formula(depth-1), deeper(), func(a, b int) int { return a + b })
	default:
		return w.shared(&w.numbers, deeper)
	}
}

var connectives = []struct {
	format string
	holds  func(a, b int) bool
}{
	{"(%s <= %s)", func(a, b int) bool { return a <= b }},
	{"(%s >= %s)", func(a, b int) bool { return a >= b }},
	{"(%s < %s)", func(a, b int) bool { return a < b }},
	{"(%s > %s)", func(a, b int) bool { return a > b }},
	{"(%s == %s)", func(a, b int) bool { return a == b }},
	{"(%s != %s)", func(a, b int) bool { return a != b }},
	{"(-1 <= %s - %s <= 1)", func(a, b int) bool { return -1 <= a-b && a-b <= 1 }},
	{"(%s + %s in {-2, 1})", func(a, b int) bool { return a+b == -2 || a+b == 1 }},
	{"(%s + %s not in 0..1)", func(a, b int) bool { return a+b < 0 || a+b > 1 }},

	{"(%s and %s)", func(a, b int) bool { return a+b == 2 }},
	{"(%s or %s)", func(a, b int) bool { return a+b >= 1 }},
	{"(%s xor %s)", func(a, b int) bool { return a != b }},
	{"(%s iff %s)", func(a, b int) bool { return a == b }},
	{"(%s implies %s)", func(a, b int) bool { return a <= b }},
	{"(not all(%s, %s))", func(a, b int) bool { return a+b < 2 }},
	{"(not any(%s, %s))", func(a, b int) bool { return a+b == 0 }},
}

const comparisons = 9 // the first of the connectives

func (w *writer) formula(depth int) term {
	deeper := func() term { return w.formula(depth - 1 - w.IntN(2)) }
	operand, c := deeper, connectives[comparisons+w.IntN(len(connectives)-comparisons)]
	switch choice := w.IntN(8); {
	case depth <= 0 && choice < 5:
		return w.variable(0, 3)
	case depth <= 0 || choice < 2:
		operand, c = func() term { return w.number(depth - 1) }, connectives[w.IntN(comparisons)]
	case choice == 2:
		return w.shared(&w.truth, deeper)
	case choice == 3:
		add := func(a, b int) int { return a + b }
		parts, kind := combine("%s, %s", deeper(), combine("%s, %s", deeper(), deeper(), add), add), w.IntN(3)
		return combine([]string{"exactly", "atmost", "atleast"}[kind]+"(%s, %s)", w.constant(0, 4), parts, func(k, n int) int {
			return bit([]bool{n == k, n <= k, n >= k}[kind])
		})
	}
	return combine(c.format, operand(), operand(), func(a, b int) int { return bit(c.holds(a, b)) })
}

// TestFormulasKeepTheirMeaning checks, at every point, that the IR has a solution exactly when the formulas hold.
func TestFormulasKeepTheirMeaning(t *testing.T) {
	const cases = 1500
	for seed := range uint64(cases) {
		w := &writer{Rand: rand.New(rand.NewPCG(seed, 1))}
		global, first, second := w.formula(w.IntN(4)), w.formula(w.IntN(3)), w.formula(w.IntN(3))
		text := fmt.Sprintf("var a binary; var b binary; var c binary; var x integer in [-2, 1]; var y integer in [0, 2]\n"+
			"%sconstraint: %s\ndisjunction d { disjunct p { %s }; disjunct q { %s } }\n", &w.exprs, global.text, first.text, second.text)
		s := newScript(t.Context(), lower.Options{})
		if err := s.runText("random.gdpl", text); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		e := newEnumerator(s.model)
		for n := range 8 * 4 * 3 {
			p := point{n & 1, n >> 1 & 1, n >> 2 & 1, n>>3&3 - 2, n >> 5}
			if got, want := e.extends(p), global.at(p) == 1 && first.at(p)+second.at(p) > 0; got != want && e.budget > 0 {
				t.Fatalf("seed %d: at %v the IR says %v, but the formulas say %v\n%s\n%s", seed, p, got, want, text, s.model)
			}
		}
	}
}

// extends reports whether values of the first variables are part of a solution.
func (e *enumerator) extends(p point) bool {
	for i, v := range p {
		e.x[i] = float64(v)
	}
	for _, checks := range e.checks[:len(p)] {
		for _, check := range checks {
			if !check() {
				return false
			}
		}
	}
	return !e.from(len(p), func() bool { return false })
}

// TestFormulasStayLinear doubles the depth of formulas whose plain expansion would be exponential.
func TestFormulasStayLinear(t *testing.T) {
	const head = "var z[0..n] binary; var x[0..n] integer in [0, 9]\n"
	for _, body := range []string{
		"constraint: any(z[i] and z[i - 1] for i in 1..n)",
		"constraint: exactly(2, x[i] <= x[i - 1] or z[i] for i in 1..n)",
		"expr e[i in 0..n] = if i == 0 then z[0] else (e[i - 1] iff x[i] >= 3)\nconstraint: e[n]",
		"expr e[i in 0..n] = if i == 0 then z[0] else (e[i - 1] and z[i] or not e[i - 1] and x[i] == 1)\nconstraint: e[n]",
		"expr e[i in 0..n] = if i == 0 then x[0] else abs(e[i - 1] - x[i])\nconstraint c[i in 1..n]: e[i] != 2",
		"expr e[i in 0..n] = if i == 0 then x[0] else if z[i] then e[i - 1] else x[i] - e[i - 1]\nconstraint c[i in 1..n]: e[i] != 2",
		"expr e[i in 0..n] = if i == 0 then x[0] else [3, 0, 1][e[i - 1]] + z[i] * e[i - 1] % 2\nconstraint c[i in 1..n]: z[i] or e[i] <= 2",
		"var y in [0, 9]\nexpr e[i in 0..n] = if i == 0 then y else (y > i / n) * e[i - 1]\nconstraint c[i in 1..n]: e[i] <= 2",
		"constraint: prod(z) * x[0] + sum(z) * x[1] >= 3",
		"expr top = max(x[i] for i in 0..n)\nconstraint c[i in 1..n]: z[i] implies top <= x[i] + 2",
	} {
		size := func(n int) int {
			s := newScript(t.Context(), lower.Options{})
			if err := s.runText("wide.gdpl", fmt.Sprintf("param n = %d\n%s%s", n, head, body)); err != nil {
				t.Fatal(err)
			}
			return len(s.model.Vars) + len(s.model.Terms)
		}
		if small, large := size(100), size(200); large*10 > small*22 {
			t.Errorf("%s: the size grows from %d to %d", body, small, large)
		}
	}
}
