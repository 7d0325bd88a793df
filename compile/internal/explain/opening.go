package explain

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gdpl/internal/ir"
	"gdpl/internal/label"
)

// looseRange is how many times wider than every number in a disjunction a variable's range must be to look like a
// guess. It is what the disjunction's coefficients are made from.
const looseRange = 1000

// opening says in a few lines what was found, how it will be solved, and what would help.
func (r *Report) opening(findings []string) string {
	count, settled, byMethod := 0, 0, map[string]int{}
	for _, e := range r.Disjunctions {
		count, settled = count+e.Count, settled+e.Settled
		for method, instances := range e.Methods {
			byMethod[method] += instances
		}
	}
	found := []string{"no disjunctions"}
	if count > 0 {
		found[0] = label.Count(count, "disjunction") + " from " + label.Count(len(r.Disjunctions), "statement")
	}
	if settled > 0 {
		found[0] += fmt.Sprintf(", of which the bounds settle %d", settled)
	}
	kind := "as a MILP"
	if r.Nonlinear > 0 {
		found, kind = append(found, label.Count(r.Nonlinear, "nonlinear term")+", such as "+r.firstTerm), "by SCIP, as a MINLP"
	}
	solved := []string{fmt.Sprintf("%s of %s and %s (%d integer)", kind,
		label.Count(r.MILP.Rows, "row"), label.Count(r.MILP.Continuous+r.MILP.Integer, "column"), r.MILP.Integer)}
	for _, method := range slices.Sorted(maps.Keys(byMethod)) {
		solved[0] += fmt.Sprintf(", with %s for %s", method, label.Count(byMethod[method], "disjunction"))
	}
	for _, line := range findings {
		if strings.HasPrefix(line, "the search") {
			solved = append(solved, line)
		} else {
			found = append(found, line)
		}
	}
	advice := r.advice
	if advice == nil {
		advice = []string{"nothing stands out"}
	}
	paragraph := func(title string, lines []string) string {
		return fmt.Sprintf("%-12s%s\n", title, strings.Join(lines, fmt.Sprintf("\n%12s", "")))
	}
	return paragraph("Found", found) + paragraph("Solved", solved) + paragraph("Would help", advice)
}

// advise lists what the user could change, given the model as it is compiled.
func (b *builder) advise(r *Report, compiled *ir.Model, asked ir.Method, plain bool) {
	if r.Infeasible {
		r.advice = []string{"`gdpl run`, which tells why the bounds alone leave no solution"}
		return
	}
	if plain {
		r.advice = append(r.advice, "leaving out --plain, which switches off tightening, cuts and the search")
	}
	if f, id, open := b.m.OpenArgument(b.m.Functions, compiled.Vars); open {
		r.advice = append(r.advice, fmt.Sprintf("bounds on %s: without them, %s may keep a solve from a proof", b.m.VarName(id), b.m.TermName(f)))
	}
	widest := b.widest(compiled)
	for _, e := range r.Disjunctions {
		if id, ok := widest[e]; ok {
			v := compiled.Vars[id]
			r.advice = append(r.advice, fmt.Sprintf("tighter bounds on %s: its range of %s sets the coefficients of %s",
				b.m.VarName(id), label.FormatNumber(v.Upper-v.Lower), e.Name))
		}
		if (e.asked != ir.Auto || asked != ir.Auto) && !e.HullTight && e.Settled < e.Count {
			r.advice = append(r.advice, fmt.Sprintf("leaving the method of %s to GDPL: %s was asked for, and is not proved tight", e.Name, e.Method))
		}
	}
}

// widest finds, for each entry that has one, the declared variable whose range is furthest out of scale.
func (b *builder) widest(m *ir.Model) map[*Entry]ir.VarID {
	tree, scale, widest := ir.NewTree(m), map[*Entry]float64{}, map[*Entry]ir.VarID{}
	width := func(id ir.VarID) float64 { return m.Vars[id].Upper - m.Vars[id].Lower }
	for _, d := range m.Disjunctions {
		e := b.bySite[b.key(d.Origin)]
		for _, member := range m.MembersOf(d) {
			for _, id := range tree.Rows(member) {
				row := m.Rows[id]
				scale[e] = max(scale[e], 1, finiteSize(row.Lower), finiteSize(row.Upper))
				for _, t := range m.TermsOf(row) {
					if old, ok := widest[e]; m.SiteOf(m.Vars[t.Var].Origin).Kind == ir.VarSite && finiteSize(width(t.Var)) > 0 && (!ok || width(t.Var) > width(old)) {
						widest[e] = t.Var
					}
				}
			}
		}
	}
	maps.DeleteFunc(widest, func(e *Entry, id ir.VarID) bool { return width(id) < looseRange*scale[e] })
	return widest
}

func finiteSize(x float64) float64 {
	if math.IsInf(x, 0) {
		return 0
	}
	return math.Abs(x)
}
