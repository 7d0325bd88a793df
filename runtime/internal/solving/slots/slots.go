// Package slots restates a time-slot schedule in terms of its jobs, where machines can be seen.
//
// A slot is a disjunction whose every member says u + p <= v, for the same two variables and some p >= 0. Slots
// form a chain when each one's v is at most the next one's u. A job is a global row that asks for one of some
// members of a chain, and shares none with another job.
//
// In any solution each job then has a slot of its own. So jobs that start where their slots do, and take their
// shortest p, do not overlap, and all end by the chain's last v. The model that says only this is a relaxation:
// its bound holds for the original, and the order of its jobs suggests a solution, which must still be checked.
package slots

import (
	"cmp"
	"math"
	"slices"

	"gdpl/internal/ir"
)

// Relaxation is a model in which the slots of one chain have given way to an ordering of its jobs.
type Relaxation struct {
	Model *ir.Model // the original's variables and objective, and then some more variables

	original *ir.Model
	chain    []slot
	jobs     []job
	starts   []ir.VarID // by job
}

// Relax returns the relaxation for a model's longest chain of slots, or nil if it has none that is of use.
func Relax(m *ir.Model) *Relaxation {
	chain := longestChain(m)
	if len(chain) < leastSlots {
		return nil
	}
	inChain := make([]*member, len(m.Vars)) // by indicator
	inner := make([]bool, len(m.Vars))
	for _, s := range chain {
		inner[s.from], inner[s.to] = true, s.to != chain[len(chain)-1].to
		for i := range s.members {
			inChain[s.members[i].indicator] = &s.members[i]
		}
	}
	if slices.ContainsFunc(m.Objective.Terms, func(t ir.Term) bool { return inner[t.Var] || inChain[t.Var] != nil }) {
		return nil
	}
	r := &Relaxation{original: m, chain: chain, jobs: findJobs(m, chain, inChain)}
	if len(r.jobs) < leastSlots || len(r.jobs) > len(chain) {
		return nil
	}
	r.dropSlots(inChain)
	r.addJobs()
	return r
}

// Size returns how many slots and jobs were found.
func (r *Relaxation) Size() (slots, jobs int) { return len(r.chain), len(r.jobs) }

// dropSlots starts the model: the original without the chain, or any row that has its indicators.
func (r *Relaxation) dropSlots(inChain []*member) {
	m := r.original.Derive()
	m.Vars = slices.Clone(m.Vars)
	for v, in := range inChain {
		if in != nil {
			m.Vars[v].Lower, m.Vars[v].Upper = 0, 0
		}
	}
	dropped := func(d ir.DisjunctID) bool { return d != ir.Global && inChain[m.Disjuncts[d].Indicator] != nil }
	m.Rows = slices.DeleteFunc(slices.Clone(m.Rows), func(row ir.Row) bool {
		return dropped(row.Owner) || slices.ContainsFunc(m.TermsOf(row), func(t ir.Term) bool { return inChain[t.Var] != nil })
	})
	m.Disjunctions = slices.DeleteFunc(slices.Clone(m.Disjunctions), func(d ir.Disjunction) bool {
		return slices.ContainsFunc(m.MembersOf(d), dropped)
	})
	r.Model = m
}

func (r *Relaxation) addJobs() {
	m, end := r.Model, r.chain[len(r.chain)-1].to
	precede := func(owner ir.DisjunctID, i int, later ir.VarID) {
		row := ir.Row{Lower: math.Inf(-1), Upper: -r.jobs[i].length, Owner: owner, Origin: r.jobs[i].origin}
		m.AddRow(row, []ir.Term{{Var: r.starts[i], Coef: 1}, {Var: later, Coef: -1}})
	}
	for i, j := range r.jobs {
		r.starts = append(r.starts, m.AddVar(ir.Var{Lower: j.earliest, Upper: j.latest, Origin: j.origin}))
		precede(ir.Global, i, end)
	}
	for i, j := range r.jobs {
		for k := range i {
			before, after := m.AddDisjunct(j.origin), m.AddDisjunct(j.origin)
			precede(before, k, r.starts[i])
			precede(after, i, r.starts[k])
			m.AddDisjunction(ir.Disjunction{Owner: ir.Global, Origin: j.origin}, []ir.DisjunctID{before, after})
		}
	}
}

// Lift turns a solution of the relaxation into a point of the original whose indicators put the jobs into the
// slots in the same order. Its continuous part is yet to be worked out. It returns nil if some slot stays empty.
func (r *Relaxation) Lift(solution []float64) []float64 {
	order := make([]int, len(r.jobs))
	for i := range order {
		order[i] = i
	}
	middle := func(i int) float64 { return solution[r.starts[i]] + r.jobs[i].length/2 }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(middle(a), middle(b)) })
	point := slices.Clone(solution[:len(r.original.Vars)])
	for _, s := range r.chain {
		at := slices.IndexFunc(s.members, func(m member) bool { return len(order) > 0 && m.job == order[0] })
		if at >= 0 {
			order = order[1:]
		} else if at = slices.IndexFunc(s.members, func(m member) bool { return m.job == noJob }); at < 0 {
			return nil
		}
		point[s.members[at].indicator] = 1
	}
	return point
}
