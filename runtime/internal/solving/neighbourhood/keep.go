package neighbourhood

import (
	"cmp"
	"math"
	"slices"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// keep returns the bounds in which the items that are not free have the modes and the order that they have in a
// plan. The plan is a solution, or a box in which only the items' times and modes need be fixed.
func (s *Space) keep(plan grid.Box, free []bool) grid.Box {
	kept := slices.Clone(s.Lower)
	fix := func(l grid.Lit) {
		if !kept.Fails(l) {
			kept.Assume(l)
		}
	}
	for v, item := range s.itemOf {
		if r := grid.Ref(2 * v); item >= 0 && s.Boolean[v] && !free[item] && plan.IsFixed(r) {
			fix(grid.Lit{Ref: r, Min: plan[r]})
			fix(grid.AtMost(r, plan[r]))
		}
	}
	for _, l := range s.orderings {
		switch opposed := s.isOrder[l.Ref.Neg()]; {
		case !s.isShared[l.Ref.Var()] || plan.Fails(l):
		case s.slack(l, plan, free) == unknown:
		case plan.Holds(l), opposed && s.slack(l, plan, free) >= s.slack(l.Not(), plan, free):
			fix(l)
		}
	}
	for _, clause := range s.choices {
		if !slices.ContainsFunc(clause, kept.Holds) {
			fix(s.loosest(clause, plan, free))
		}
	}
	return kept
}

const unknown = math.MinInt64

// slack returns by how much a plan satisfies a literal's edges, or unknown if one of them touches a free item.
func (s *Space) slack(l grid.Lit, plan grid.Box, free []bool) int64 {
	least := int64(math.MaxInt64)
	for _, e := range s.edgesIf.Of(l.Ref) {
		for _, r := range [2]grid.Ref{e.From, e.To} {
			if item := s.itemOf[r.Var()]; item >= 0 && free[item] || !plan.IsFixed(r) {
				return unknown
			}
		}
		least = min(least, plan.Slack(e))
	}
	return least
}

// loosest returns the ordering of a clause that a plan satisfies best, or the true literal if it satisfies none.
func (s *Space) loosest(clause []grid.Lit, plan grid.Box, free []bool) (best grid.Lit) {
	most := int64(-1)
	for _, l := range clause {
		if s.isOrder[l.Ref] && (!s.isShared[l.Ref.Var()] || !plan.Fails(l)) {
			if slack := s.slack(l, plan, free); slack > most {
				best, most = l, slack
			}
		}
	}
	return best
}

// chain returns edges under which the tasks that are not free stay within a resource's capacity: each takes its
// units from tasks that ended before it in the plan (Policella and others 2007), the latest or the earliest first.
func (s *Space) chain(c shape.Cumulative, plan grid.Box, free []bool, latestFirst bool) (edges []grid.Edge) {
	type holder struct {
		task       int // -1 for units that no task has used
		end, units int64
	}
	var order []int
	for i, t := range c.Tasks {
		if plan.Holds(t.Present) && !free[s.itemOf[t.Start.Ref.Var()]] && plan.IsFixed(t.Start.Ref) && plan.IsFixed(t.End.Ref) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(c.Tasks[i].Start.Least(plan), c.Tasks[j].Start.Least(plan)) })
	holders := []holder{{-1, math.MinInt64, c.Capacity}}
	byEnd := func(h holder, end int64) int { return cmp.Compare(h.end, end) }
	for _, i := range order {
		t := c.Tasks[i]
		done, _ := slices.BinarySearchFunc(holders, t.Start.Least(plan)+1, byEnd)
		for need := c.Needs[i]; need > 0 && done > 0; {
			at := 0
			if latestFirst {
				at = done - 1
			}
			h := &holders[at]
			taken := min(need, h.units)
			if need, h.units = need-taken, h.units-taken; h.task >= 0 {
				edges = append(edges, shape.Precedence(c.Tasks[h.task], t))
			}
			if h.units == 0 {
				holders, done = slices.Delete(holders, at, at+1), done-1
			}
		}
		at, _ := slices.BinarySearchFunc(holders, t.End.Least(plan), byEnd)
		holders = slices.Insert(holders, at, holder{i, t.End.Least(plan), c.Needs[i]})
	}
	return edges
}
