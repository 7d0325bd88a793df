package results

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gdpl/internal/gap"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/sheet"
	"gdpl/runtime/internal/solving/solve"
)

// Fact is one line of a summary's head.
type Fact struct{ Name, Value string }

var provers = map[string]string{
	solve.ByHiGHS:  "proved by HiGHS",
	solve.BySCIP:   "proved by SCIP",
	solve.ByBound:  "proved by a bound",
	solve.BySearch: "proved by search",
}

// Facts lists the status, and the numbers that go with it.
func (r *Result) Facts() []Fact {
	facts := []Fact{{"Status", r.Status.String() + r.remark()}}
	if r.Solved() && r.Model.Objective.Origin != ir.NoOrigin {
		facts = append(facts, Fact{"Objective", r.objectives(", then ") + " (" + r.goal() + ")"})
	}
	if r.open() {
		facts = append(facts, Fact{"Bound", label.FormatNumber(r.Bound)})
		if finite(r.Gap) {
			facts = append(facts, Fact{"Gap", Percent(r.Gap)})
		}
	}
	if r.Solutions != nil {
		facts = append(facts, Fact{"Solutions", strconv.Itoa(len(r.Solutions))})
	}
	if r.LPBound != nil {
		facts = append(facts, Fact{"LP bound", label.FormatNumber(*r.LPBound)})
	}
	return append(facts, Fact{"Time", r.duration()})
}

// open reports whether there is a bound that says more than the objective does.
func (r *Result) open() bool {
	return finite(r.Bound) && (r.Status == solve.Unknown || r.Status == solve.Feasible && r.Gap > 0 || r.Solved() && r.Gap > gap.Default)
}

func (r *Result) remark() string {
	var remarks []string
	if r.Relaxed {
		remarks = append(remarks, "LP relaxation")
	}
	stop := "stopped"
	if r.Interrupted {
		stop = "interrupted"
	}
	switch {
	case r.Status == solve.Feasible:
		remarks = append(remarks, stop+" before a proof")
	case r.Status == solve.Unknown:
		remarks = append(remarks, stop+" with no solution")
	case r.ProvedBy != "":
		remarks = append(remarks, provers[r.ProvedBy])
	}
	if len(remarks) == 0 {
		return ""
	}
	return " (" + strings.Join(remarks, ", ") + ")"
}

func (r *Result) goal() string {
	sense := "minimize"
	if r.Model.Objective.Maximize {
		sense = "maximize"
	}
	return strings.TrimSpace(sense + " " + r.Model.SiteOf(r.Model.Objective.Origin).Name)
}

func (r *Result) duration() string {
	total := r.Seconds() + r.LowerTime.Seconds()
	if total < 1 {
		return fmt.Sprintf("%.3f s", total)
	}
	return fmt.Sprintf("%.1f s", total)
}

// Percent shows a gap.
func Percent(gap float64) string {
	if gap >= 1 {
		return fmt.Sprintf("%.0f%%", 100*gap)
	}
	return fmt.Sprintf("%.3g%%", 100*gap)
}

// StatusLine is all that a script's solve says.
func (r *Result) StatusLine() string {
	line := "solve: " + r.Status.String() + r.remark()
	if r.Solved() {
		line += ", objective " + r.objectives(" then ")
	}
	if r.open() && finite(r.Gap) {
		line += ", gap " + Percent(r.Gap)
	}
	return line + ", " + r.duration()
}

// Summary gives the facts, then the solution's tables or the cause of there being none.
func (r *Result) Summary(layout Layout) string {
	var head [][]string
	for _, fact := range r.Facts() {
		head = append(head, []string{fact.Name, fact.Value})
	}
	parts := []string{align(head, make([]bool, 2), "")}
	if r.Solved() {
		layout.SkipZeros, layout.Matrices = true, true
		parts = slices.Concat(parts, r.formatSolution(layout), r.formatAlternatives(layout))
	} else if heading, lines := r.Cause(layout); heading != "" {
		parts = append(parts, heading+"\n"+strings.Join(lines, "\n")+"\n")
	}
	text := parts[0]
	for _, part := range parts[1:] {
		if part != "" {
			text += "\n" + part
		}
	}
	return text
}

// formatSolution gives the file's own variables and disjunctions, and then those within blocks and disjuncts. A long
// table of pairwise choices, which the variables show better, shrinks to a line.
func (r *Result) formatSolution(layout Layout) (parts []string) {
	var groups [4][]sheet.Table
	var pairwise []string
	count := 0
	declared := map[string]bool{}
	for _, site := range r.Declared {
		declared[site.Name] = site.Kind == ir.VarSite
	}
	for kind, tables := range [][]sheet.Table{r.VariableTables(), r.DisjunctionTables()} {
		for _, table := range tables {
			switch {
			case layout.MaxRows > 0 && len(table.Rows) > layout.MaxRows && !declared[table.Name] && isPairwise(table):
				pairwise, count = append(pairwise, table.Name), count+len(table.Rows)
			case strings.Contains(table.Name, "."):
				groups[2+kind] = append(groups[2+kind], table)
			default:
				groups[kind] = append(groups[kind], table)
			}
		}
	}
	for _, tables := range groups {
		parts = append(parts, FormatTables(tables, layout))
	}
	if pairwise != nil {
		parts = append(parts, fmt.Sprintf("%s: %d pairwise choices; %s\n", strings.Join(pairwise, ", "), count, layout.SeeAll(pairwise)))
	}
	return parts
}
