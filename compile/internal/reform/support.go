package reform

import (
	"cmp"
	"math"
	"slices"

	"gdpl/compile/internal/lp"
	"gdpl/compile/internal/outward"
	"gdpl/internal/ir"
)

// Completion. For each option and each line a, find the largest value of a.x and of -a.x over the option's rows
// and the box. Rows on one variable shrink the box. With one more line r.x <= b, duality gives a closed form:
//
//	max a.x = min over u >= 0 of  u b + max over the box of (a - u r).x,
//
// whose minimum lies at 0 or where u cancels a variable. Several lines in one group take a linear program. Any u
// gives a valid bound, so where the work would be too great a weaker one stands in, and no hull is claimed.

const (
	// The work allowed on linear programs, in tableau cells: a base for the model, and a share for each term.
	programWork, programWorkPerTerm = 1 << 29, 1 << 12
	// What a term of a closed form costs, in the same unit.
	termWork = 4
	// Completing n options that each have lines of their own takes n * n right-hand sides. Past this many, an
	// option is measured only on its own lines and variables.
	maxVisits = 1 << 22
	// The closed form is quadratic in a line's length. Past this many, it tries only the first variables.
	maxCancellations = 64
)

type support struct {
	inBox   [][2]float64 // for each line, its reach over the box
	reaches [][]reach    // for each line, the options under which that is less
	exact   bool         // every reach is attained

	cell    []ir.Var     // the box, shrunk by the option at hand
	own     [][2]float64 // for each line, that option's limits
	limited []int        // the lines that it limits: variables first, then by group
	visited []int        // for each line, 1 + the last option to measure it
	coef    []float64    // scratch, by variable
	program []lp.Row
	solver  lp.Solver
	budget  int // for solver.Work, which also counts the closed forms
	visits  int
}

// reach is how far the two sides of a line go under an option.
type reach struct {
	option int
	to     [2]float64
}

var unlimited = [2]float64{math.Inf(1), math.Inf(1)}

// measure finds every reach of the loaded choice, and excludes the options that have no point.
func (c *compiler) measure() {
	ch := &c.choice
	if ch.complete {
		return
	}
	c.layOut()
	ch.reset()
	ch.budget = programWork + programWorkPerTerm*len(c.m.Terms)
	row, borrowed := 0, 0
	for k := range ch.options {
		for ; row < len(ch.rows) && ch.rows[row].option == k; row++ {
			ch.limit(ch.rowLine[row], ch.onLine(c.m, row))
		}
		for ; borrowed < len(ch.borrowed) && ch.borrowed[borrowed].option == k; borrowed++ {
			b, to := ch.borrowed[borrowed], unlimited
			to[b.side] = b.value
			ch.limit(b.line, to)
		}
		if o := &ch.options[k]; !o.dead && c.ctx.Err() == nil && (!ch.shrink() || !ch.measureOption(k)) {
			c.exclude(o)
		}
		ch.release()
	}
	ch.dropDead()
}

func (ch *choice) reset() {
	n := len(ch.lines)
	ch.complete, ch.exact, ch.visits = true, true, 0
	ch.reaches = slices.Grow(ch.reaches[:0], n)[:n]
	ch.inBox, ch.own, ch.visited = ch.inBox[:0], ch.own[:0], ch.visited[:0]
	for at, line := range ch.lines {
		ch.inBox = append(ch.inBox, [2]float64{outward.Max(line.terms, 1, ch.box), outward.Max(line.terms, -1, ch.box)})
		ch.reaches[at], ch.own, ch.visited = ch.reaches[at][:0], append(ch.own, unlimited), append(ch.visited, 0)
	}
	ch.cell = append(ch.cell[:0], ch.box...)
	ch.coef = slices.Grow(ch.coef[:0], len(ch.box))[:len(ch.box)]
}

func (ch *choice) dropDead() {
	if ch.live() == len(ch.options) {
		return
	}
	for at := range ch.lines {
		ch.reaches[at] = slices.DeleteFunc(ch.reaches[at], func(r reach) bool { return ch.options[r.option].dead })
	}
}

func (ch *choice) limit(line int, to [2]float64) {
	own := &ch.own[line]
	if *own == unlimited {
		ch.limited = append(ch.limited, line)
	}
	own[up], own[down] = min(own[up], to[up]), min(own[down], to[down])
}

// release forgets the option at hand.
func (ch *choice) release() {
	for _, line := range ch.limited {
		ch.own[line] = unlimited
		if line < len(ch.box) {
			ch.cell[line] = ch.box[line]
		}
	}
	ch.limited = ch.limited[:0]
}

// rank orders the lines that an option limits.
func (ch *choice) rank(line int) int {
	if line < len(ch.box) {
		return -1
	}
	return ch.groupOf(line)
}

// shrink applies the option's limits on single variables, and reports whether each limit can then be met.
func (ch *choice) shrink() bool {
	if len(ch.limited) > 1 {
		slices.SortFunc(ch.limited, func(a, b int) int { return cmp.Or(ch.rank(a)-ch.rank(b), a-b) })
	}
	for _, line := range ch.limited {
		own, terms := ch.own[line], ch.lines[line].terms
		lower, upper := max(-own[down], -outward.Max(terms, -1, ch.cell)), min(own[up], outward.Max(terms, 1, ch.cell))
		if outward.Crossed(lower, upper) {
			return false
		}
		if line < len(ch.box) {
			v := &ch.cell[line]
			v.Lower, v.Upper = max(v.Lower, -own[down]), min(v.Upper, own[up])
		}
	}
	return true
}

// measureOption finds the reach of each line that shares a variable with the option, unless it has no point.
func (ch *choice) measureOption(k int) bool {
	for _, limited := range ch.limited {
		if !ch.visit(limited, k) {
			return false
		}
		for _, t := range ch.lines[limited].terms {
			lines := ch.through[t.Var]
			if ch.visits += len(lines); ch.visits > maxVisits {
				lines, ch.exact = lines[:1], false // the variable's own
			}
			for _, line := range lines {
				if !ch.visit(line, k) {
					return false
				}
			}
		}
	}
	return true
}

// visit records a line's reach under the option at hand, once, and returns false if that has no point.
func (ch *choice) visit(line, k int) bool {
	if ch.visited[line] == k+1 {
		return true
	}
	ch.visited[line] = k + 1
	to := ch.measureLine(line)
	if to != ch.inBox[line] {
		ch.reaches[line] = append(ch.reaches[line], reach{k, to})
	}
	return !math.IsInf(min(to[up], to[down]), -1)
}

func (ch *choice) measureLine(at int) [2]float64 {
	line, to, group := &ch.lines[at], ch.inBox[at], ch.groupOf(at)
	first, _ := slices.BinarySearchFunc(ch.limited, group, func(l, group int) int { return ch.rank(l) - group })
	end := first
	for end < len(ch.limited) && ch.rank(ch.limited[end]) == group {
		end++
	}
	for side, sign := range signs {
		if ch.wanted(at, side) {
			to[side] = min(to[side], ch.own[at][side], ch.furthest(line.terms, sign, ch.limited[first:end]))
		}
	}
	return to
}

// wanted reports whether a side of a line is one of the choice's directions.
func (ch *choice) wanted(line, side int) bool {
	return line < len(ch.box) && !ch.lean || ch.lines[line].written[side]
}

// furthest bounds sign * goal over the cell and the option's limits on some lines.
func (ch *choice) furthest(goal []ir.Term, sign float64, lines []int) float64 {
	bound := outward.Max(goal, sign, ch.cell)
	if ch.solver.Work > ch.budget && (len(lines) > 1 || len(lines) == 1 && len(ch.lines[lines[0]].terms) > 2) {
		ch.exact = false
		return bound
	}
	if len(lines) > 1 {
		ch.program = ch.program[:0]
		for _, l := range lines {
			ch.program = append(ch.program, lp.Row{Terms: ch.lines[l].terms, Lower: -ch.own[l][down], Upper: ch.own[l][up]})
		}
		result := ch.solver.Maximize(goal, sign, ch.program, ch.cell)
		if bound = min(bound, result.Bound); result.Optimal {
			return bound
		}
	}
	ch.exact = ch.exact && len(lines) <= 1
	for _, l := range lines {
		bound = min(bound, ch.alongLine(goal, sign, l))
	}
	return bound
}

// alongLine is the closed form: the best bound from the cell and a multiple of one line that cancels a variable.
func (ch *choice) alongLine(goal []ir.Term, sign float64, line int) float64 {
	terms, best := ch.lines[line].terms, math.Inf(1)
	for _, t := range goal[:min(len(goal), maxCancellations)] {
		at := slices.IndexFunc(terms, func(r ir.Term) bool { return r.Var == t.Var })
		if at < 0 {
			continue
		}
		multiple := sign * t.Coef / terms[at].Coef
		limit := ch.own[line][turned(up, multiple)]
		if math.IsInf(limit, 1) {
			continue
		}
		ch.solver.Work += termWork * (len(terms) + len(goal))
		var sum outward.Sum
		sum.Add(math.Abs(multiple) * limit)
		for _, g := range goal {
			ch.coef[g.Var] = sign * g.Coef
		}
		for _, r := range terms {
			rest := ch.coef[r.Var] - multiple*r.Coef
			if math.Abs(rest) > sameRatio*math.Abs(ch.coef[r.Var]) {
				sum.AddMax(rest, &ch.cell[r.Var])
			}
			ch.coef[r.Var] = 0
		}
		for _, g := range goal {
			sum.AddMax(ch.coef[g.Var], &ch.cell[g.Var])
			ch.coef[g.Var] = 0
		}
		best = min(best, sum.Up())
	}
	return best
}

// widest returns the largest reach of a line's side over all options, given how many of them are live.
func (ch *choice) widest(line, side, live int) float64 {
	if len(ch.reaches[line]) < live {
		return ch.inBox[line][side]
	}
	most := math.Inf(-1)
	for _, r := range ch.reaches[line] {
		most = max(most, r.to[side])
	}
	return most
}

// spread appends a side's reach under each option; a dead one's means nothing.
func (ch *choice) spread(to []float64, line, side int) []float64 {
	start := len(to)
	for range ch.options {
		to = append(to, ch.inBox[line][side])
	}
	for _, r := range ch.reaches[line] {
		to[start+r.option] = r.to[side]
	}
	return to
}
