package export

// The text form of AMPL's .nl format (Gay 2005, "Writing .nl Files"). It has no names, so they stand in comments.
// It wants the nonlinear rows first, and the columns in the order of their kinds below.

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// The kinds of column. Each of the first three is followed by one for its integers.
const (
	curvedInBoth = 2 * iota
	curvedInRows
	curvedInObjective
	linearColumn

	binaryColumn  = linearColumn + 1
	integerColumn = linearColumn + 2
	resultColumn  = linearColumn + 3 // not written
)

// body is a row or the objective.
type body struct {
	linear []ir.Term // with a 0 for each column that stands only in the nonlinear part
	curved []ir.Term // in results
	row    int
}

type nlWriter struct {
	output
	p         *milp.Problem
	objective body
	rows      []body
	columns   []ir.VarID // in the file's order
	place     []int      // by column
	count     [resultColumn + 1]int
}

// NL writes a problem, linear or not, in the .nl format.
func NL(w io.Writer, m *ir.Model, p *milp.Problem) error {
	p = portable(p)
	out := &nlWriter{output: newOutput(w), p: p}
	out.arrange()
	out.header()
	rows := newNamer(m, len(p.RowStart))
	for at, b := range out.rows {
		out.line(fmt.Sprintf("C%d\t#%s", at, rows.finish(rows.appendOrigin(nil, p.RowOrigin[b.row]), 0, "row")))
		out.sum(ir.Affine{Terms: b.curved})
	}
	out.line("O0 " + map[bool]string{false: "0", true: "1"}[p.Maximize])
	out.sum(ir.Affine{Terms: out.objective.curved})
	out.line("r")
	for _, b := range out.rows {
		out.limits(p.RowLower[b.row], p.RowUpper[b.row])
		out.endLine()
	}
	out.line("b")
	names := columnNames(m, p)
	for _, col := range out.columns {
		out.limits(p.ColLower[col], p.ColUpper[col])
		out.line("\t#" + string(names.at(int(col))))
	}
	out.gradients()
	out.flush()
	return out.err
}

// arrange puts the rows and columns in the format's order.
func (w *nlWriter) arrange() {
	p := w.p
	inRows, inObjective := make([]bool, len(p.Cost)), make([]bool, len(p.Cost))
	var costs []ir.Term
	for col, cost := range p.Cost {
		if cost != 0 {
			costs = append(costs, ir.Term{Var: ir.VarID(col), Coef: cost})
		}
	}
	w.objective = w.bodyOf(costs, inObjective)
	for r := range p.RowStart {
		var terms []ir.Term
		cols, coefs := p.Row(r)
		for at, col := range cols {
			terms = append(terms, ir.Term{Var: ir.VarID(col), Coef: coefs[at]})
		}
		w.rows = append(w.rows, w.bodyOf(terms, inRows))
		w.rows[r].row = r
	}
	slices.SortStableFunc(w.rows, func(a, b body) int { return min(len(b.curved), 1) - min(len(a.curved), 1) })
	kinds := make([]int, len(p.Cost))
	for col := range kinds {
		kinds[col] = w.kindOf(col, inRows[col], inObjective[col])
		if w.count[kinds[col]]++; kinds[col] != resultColumn {
			w.columns = append(w.columns, ir.VarID(col))
		}
	}
	slices.SortStableFunc(w.columns, func(a, b ir.VarID) int { return kinds[a] - kinds[b] })
	w.place = make([]int, len(p.Cost))
	for at, col := range w.columns {
		w.place[col] = at
	}
}

func (w *nlWriter) isResult(col ir.VarID) bool {
	_, found := w.p.Functions.Find(col)
	return found
}

// bodyOf splits some terms, and marks the columns that their nonlinear part reads.
func (w *nlWriter) bodyOf(terms []ir.Term, read []bool) (b body) {
	coefs := map[ir.VarID]float64{}
	for _, f := range w.p.Functions.ReadBy(terms) {
		for _, t := range slices.Concat(f.Args[0].Terms, f.Last().Terms) {
			if !w.isResult(t.Var) {
				read[t.Var], coefs[t.Var] = true, 0
			}
		}
	}
	for _, t := range terms {
		if w.isResult(t.Var) {
			b.curved = append(b.curved, t)
		} else {
			coefs[t.Var] = t.Coef
		}
	}
	for col, coef := range coefs {
		b.linear = append(b.linear, ir.Term{Var: col, Coef: coef})
	}
	return b
}

func (w *nlWriter) kindOf(col int, inRows, inObjective bool) int {
	whole := 0
	if w.p.Integer[col] {
		whole = 1
	}
	switch {
	case w.isResult(ir.VarID(col)):
		return resultColumn
	case inRows && inObjective:
		return curvedInBoth + whole
	case inRows:
		return curvedInRows + whole
	case inObjective:
		return curvedInObjective + whole
	case whole == 0:
		return linearColumn
	case w.p.ColLower[col] == 0 && w.p.ColUpper[col] == 1:
		return binaryColumn
	}
	return integerColumn
}

func (w *nlWriter) header() {
	var ranges, equations, curved, entries int
	for _, b := range w.rows {
		if lower, upper := w.p.RowLower[b.row], w.p.RowUpper[b.row]; lower == upper {
			equations++
		} else if !math.IsInf(lower, 0) && !math.IsInf(upper, 0) {
			ranges++
		}
		curved, entries = curved+min(len(b.curved), 1), entries+len(b.linear)
	}
	n := w.count
	both := n[curvedInBoth] + n[curvedInBoth+1]
	inRows, inObjective := both+n[curvedInRows]+n[curvedInRows+1], both
	if own := n[curvedInObjective] + n[curvedInObjective+1]; own > 0 { // it is a place, and so passes those of the rows
		inObjective = inRows + own
	}
	w.word(fmt.Sprintf("g3 1 1 0\n %d %d 1 %d %d\n %d %d\n 0 0\n %d %d %d\n 0 0 0 1\n %d %d %d %d %d\n %d %d\n 0 0\n 0 0 0 0 0\n",
		len(w.columns), len(w.rows), ranges, equations, curved, min(len(w.objective.curved), 1), inRows, inObjective, both,
		n[binaryColumn], n[integerColumn], n[curvedInBoth+1], n[curvedInRows+1], n[curvedInObjective+1], entries, len(w.objective.linear)))
}

func (w *nlWriter) limits(lower, upper float64) {
	kind, numbers := "0", []float64{lower, upper}
	switch noLower, noUpper := math.IsInf(lower, -1), math.IsInf(upper, 1); {
	case noLower && noUpper:
		kind, numbers = "3", nil
	case noLower:
		kind, numbers = "1", numbers[1:]
	case noUpper:
		kind, numbers = "2", numbers[:1]
	case lower == upper:
		kind, numbers = "4", numbers[:1]
	}
	w.word(kind)
	for _, x := range numbers {
		w.number(x)
	}
}

// gradients writes how many entries lie in the columns up to each, and then the linear parts.
func (w *nlWriter) gradients() {
	entries := make([]int, len(w.columns))
	for _, b := range w.rows {
		for _, t := range b.linear {
			entries[w.place[t.Var]]++
		}
	}
	w.line("k" + strconv.Itoa(len(entries)-1))
	total := 0
	for _, count := range entries[:len(entries)-1] {
		total += count
		w.line(strconv.Itoa(total))
	}
	for at, b := range w.rows {
		w.gradient("J"+strconv.Itoa(at), b.linear)
	}
	w.gradient("G0", w.objective.linear)
}

func (w *nlWriter) gradient(title string, terms []ir.Term) {
	if len(terms) > 0 {
		w.line(title + " " + strconv.Itoa(len(terms)))
	}
	slices.SortFunc(terms, func(a, b ir.Term) int { return w.place[a.Var] - w.place[b.Var] })
	for _, t := range terms {
		w.word(strconv.Itoa(w.place[t.Var]))
		w.number(t.Coef)
		w.endLine()
	}
}

// The operators of an expression, which is written in prefix order.
const opPlus, opTimes, opOver, opPower, opLog, opExp, opSum = "o0", "o2", "o3", "o5", "o43", "o44", "o54"

func (w *nlWriter) constant(x float64) { w.line("n" + strconv.FormatFloat(x, 'g', -1, 64)) }

func (w *nlWriter) sum(a ir.Affine) {
	parts := len(a.Terms)
	hasConstant := a.Constant != 0 || parts == 0
	if hasConstant {
		parts++
	}
	if parts == 2 {
		w.line(opPlus)
	} else if parts > 2 {
		w.line(opSum + "\n" + strconv.Itoa(parts))
	}
	for _, t := range a.Terms {
		if t.Coef != 1 {
			w.line(opTimes)
			w.constant(t.Coef)
		}
		if f, isResult := w.p.Functions.Find(t.Var); isResult {
			w.function(f)
		} else {
			w.line("v" + strconv.Itoa(w.place[t.Var]))
		}
	}
	if hasConstant {
		w.constant(a.Constant)
	}
}

var operators = map[ir.Op]string{ir.Product: opTimes, ir.Quotient: opOver, ir.Power: opPower, ir.Exp: opExp, ir.Log: opLog, ir.XLogX: opTimes}

func (w *nlWriter) function(f ir.Function) {
	w.line(operators[f.Op])
	for _, arg := range f.Args {
		w.sum(arg)
	}
	switch f.Op {
	case ir.Power:
		w.constant(f.Exponent)
	case ir.XLogX:
		w.line(opLog)
		w.sum(f.Args[0])
	}
}
