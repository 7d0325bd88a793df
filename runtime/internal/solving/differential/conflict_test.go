package differential

import (
	"math"
	"slices"
	"strings"

	"gdpl/runtime/internal/solving/conflict"
	"gdpl/runtime/internal/solving/solve"
)

// examineConflict has the oracle confirm that an infeasible model's conflict is one, and is minimal.
func (c *trial) examineConflict() {
	got, err := solve.Solve(c.Context(), c.model, solve.Options{Threads: 1, ConflictTime: patience})
	if err != nil || got.Status != solve.Infeasible {
		return // reported already, unless a bound is missing
	}
	if got.Conflict == nil {
		c.faultf("there is no conflict: %v", got.Warnings)
		return
	}
	members := got.Conflict.Members
	var names []string
	for _, member := range members {
		names = append(names, c.model.Name(member.Origin)+" at "+c.model.SiteOf(member.Origin).Span.Location())
	}
	if c.answerOf(members) < math.Inf(1) {
		c.faultf("these can all hold: %q", names)
	}
	if !got.Conflict.Minimal {
		c.tally["conflict not minimal"]++
		return
	}
	c.tally["conflict"]++
	for at := range members {
		if c.answerOf(slices.Delete(slices.Clone(members), at, at+1)) == math.Inf(1) {
			c.faultf("%s is not needed in %q", names[at], names)
		}
	}
}

// answerOf returns 0 if some members can hold, +Inf if they cannot, and NaN if the oracle cannot tell.
func (c *trial) answerOf(members []conflict.Member) float64 {
	has := func(entry int, kinds ...conflict.Kind) bool {
		return slices.ContainsFunc(members, func(m conflict.Member) bool {
			span := c.model.SiteOf(m.Origin).Span
			return slices.Contains(kinds, m.Kind) && c.entryAt(span.Start) == entry
		})
	}
	var variables []*variable
	for _, v := range c.variables {
		loose := *v
		lowest, highest := -inf, inf
		if v.integer && v.lower >= 0 && v.upper <= 1 {
			lowest, highest = 0, 1
		}
		if !has(v.entry, conflict.LowerBound) {
			loose.lower = lowest
		}
		if !has(v.entry, conflict.UpperBound) {
			loose.upper = highest
		}
		variables = append(variables, &loose)
	}
	// From the last to the first, since a disjunct that is declared alone comes along with what has it as a member.
	kept, text := allOf(), ""
	for entry, line := range slices.Backward(c.lines) {
		housed := strings.HasPrefix(line, "disjunct ") && strings.Contains(text, "  "+strings.Fields(line)[1]+"\n")
		if housed || has(entry, conflict.Constraint, conflict.Disjunction, conflict.Disjunct) {
			kept.parts, text = append(kept.parts, c.conditions[entry]), text+line
		}
	}
	return optimum(variables, make([]float64, len(variables)), kept, conflictNodes)
}

// conflictNodes limits the oracle, whose branching need not end once several integers have lost their bounds.
const conflictNodes = 300

// entryAt returns which of the writer's lines holds an offset of the source.
func (w *writer) entryAt(offset int) int {
	return slices.IndexFunc(w.lines, func(line string) bool {
		offset -= len(line) + 1
		return offset < 0
	})
}
