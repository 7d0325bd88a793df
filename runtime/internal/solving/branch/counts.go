package branch

// To forbid a task in one hour gains little if it can move to the next. To split on how often it runs in all gains much
// (Velez and Maravelias 2013). So the members that a statement makes get integers that count them: along each index, and in
// all. Each is defined by its row alone, so the solutions are the same.

import (
	"fmt"

	"gdpl/internal/ir"
)

// leastCounted is the fewest indicators that are worth a count.
const leastCounted = 4

// WithCounts returns a model with such integers after its own variables, or the model itself if there are none. It takes
// what Load does.
func WithCounts(written, m *ir.Model) *ir.Model {
	counted := m.Derive()
	for _, terms := range countable(written, m) {
		if len(terms) >= leastCounted {
			count := counted.AddVar(ir.Var{Upper: float64(len(terms)), Integer: true, Origin: ir.NoOrigin})
			counted.AddRow(ir.Row{Owner: ir.Global, Origin: ir.NoOrigin}, append(terms, ir.Term{Var: count, Coef: -1}))
		}
	}
	if len(counted.Vars) == len(m.Vars) {
		return m
	}
	return counted
}

// countable groups the free indicators by their names. It leaves out those of private disjunctions, whose
// values in an LP mean little, and one member of each pair, whose count follows from the other's.
func countable(written, m *ir.Model) (groups [][]ir.Term) {
	places, private := map[string]int{}, Private(written, m)
	for id, d := range m.Disjunctions {
		members := m.MembersOf(d)
		if private[id] || m.SiteOf(d.Origin).Kind == ir.HelperSite {
			continue
		}
		if len(members) == 2 && d.Owner == ir.Global && !d.Inclusive {
			members = members[:1]
		}
		for _, member := range members {
			own := m.Disjuncts[member]
			for _, key := range groupsOf(m, own.Origin) {
				if _, known := places[key]; !known {
					places[key], groups = len(groups), append(groups, nil)
				}
				if v := m.Vars[own.Indicator]; v.Lower < v.Upper {
					groups[places[key]] = append(groups[places[key]], ir.Term{Var: own.Indicator, Coef: 1})
				}
			}
		}
	}
	return groups
}

// groupsOf names a member's groups: one for each index that is left free, and one in which only the member's own is not.
func groupsOf(m *ir.Model, member ir.OriginID) (keys []string) {
	_, index := m.Path(member)
	for free := range index {
		keys = append(keys, fmt.Sprint(m.Origins[member].Site, free, index[:free], index[free+1:]))
	}
	if len(index) > len(m.IndexOf(member))+1 {
		keys = append(keys, fmt.Sprint(m.Origins[member].Site, m.IndexOf(member)))
	}
	return keys
}
