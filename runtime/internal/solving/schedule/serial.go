package schedule

import (
	"math"
	"slices"
)

// serial turns a list of activities into a schedule: each in turn starts as soon as its predecessors and its
// resources allow (Kelley 1963). It then justifies that, by shifting all as late as costs nothing and as early as
// possible again, which is never worse and often better (Valls, Ballestín and Quintanilla 2005).
type serial struct {
	*Shop
	rank     []int64 // by activity: its place in the order of the precedences
	profiles []profile
	keys     []int64
	spent    []int64
	work     int64
}

// listed is a plan with the list that gives it.
type listed struct {
	plan
	list       []int32
	cost, late int64
}

func newSerial(s *Shop) *serial {
	n := len(s.activities)
	g := &serial{Shop: s, rank: make([]int64, n), keys: make([]int64, n), profiles: make([]profile, len(s.machines)), spent: make([]int64, len(s.budgets))}
	for at, k := range s.order {
		g.rank[k] = int64(at)
	}
	return g
}

func (g *serial) modeIn(p *listed, k int32) *mode { return &g.activities[k].modes[p.modes[k]] }

// justify schedules a list, and leaves in it the order of the starts.
func (g *serial) justify(p *listed) {
	g.forward(p)
	g.backward(p)
	g.sort(p, func(k int32) int64 { return p.starts[k] })
	g.forward(p)
	g.sort(p, func(k int32) int64 { return p.starts[k] })
	g.price(p)
}

// sort orders the list by a key, as far as the precedences allow.
func (g *serial) sort(p *listed, key func(int32) int64) {
	n := int64(len(g.order))
	for at, k := range g.order {
		own := key(k) * n
		for _, l := range g.activities[k].preds {
			own = max(own, g.keys[g.rank[l.other]]-g.rank[l.other])
		}
		g.keys[at] = own + int64(at)
	}
	slices.Sort(g.keys)
	for at, key := range g.keys {
		p.list[at] = g.order[(key%n+n)%n]
	}
	g.work += 12 * n
}

func (g *serial) clear() {
	for k := range g.profiles {
		g.profiles[k].reset(g.capacityOf(int32(k)))
	}
}

func (g *serial) forward(p *listed) {
	g.clear()
	for _, k := range p.list {
		m := g.modeIn(p, k)
		start := m.release
		for _, l := range g.activities[k].preds {
			start = max(start, p.starts[l.other]+l.distance(g.modeIn(p, l.other), m))
		}
		p.starts[k] = g.place(m, start, false)
	}
}

// backward is forward with time reversed, from the ends that the activities have.
func (g *serial) backward(p *listed) {
	last := int64(math.MinInt64)
	g.sort(p, func(k int32) int64 {
		end := p.starts[k] + g.modeIn(p, k).reach()
		last = max(last, end)
		return end
	})
	g.clear()
	for _, k := range slices.Backward(p.list) {
		a, m := &g.activities[k], g.modeIn(p, k)
		latest := max(p.starts[k], min(m.deadline, last-m.reach(), a.freeUntil(m)))
		for _, l := range a.succs {
			latest = min(latest, p.starts[l.other]-l.distance(m, g.modeIn(p, l.other)))
		}
		p.starts[k] = -g.place(m, -latest, true)
	}
}

// place takes a mode's resources at the first start that fits, from a given one on.
func (g *serial) place(m *mode, start int64, isMirrored bool) int64 {
	lead := func(u *use) int64 {
		if isMirrored {
			return -u.trail
		}
		return u.lead
	}
	for k, fitting := 0, 0; fitting < len(m.uses); fitting++ {
		u := &m.uses[k]
		if fit := g.profiles[u.machine].fit(start+lead(u), u.trail-u.lead, g.needOf(u)) - lead(u); fit > start {
			start, fitting = fit, 0
		}
		if k, g.work = k+1, g.work+6; k == len(m.uses) {
			k = 0
		}
	}
	for k := range m.uses {
		if u := &m.uses[k]; u.trail > u.lead {
			g.profiles[u.machine].take(start+lead(u), start+lead(u)+u.trail-u.lead, g.needOf(u))
		}
	}
	g.work += int64(8*len(m.uses) + 6)
	return start
}

// price counts what is past a budget or a capacity as lateness.
func (g *serial) price(p *listed) {
	p.cost, p.late = 0, 0
	clear(g.spent)
	for k := range int32(len(g.activities)) {
		m := g.modeIn(p, k)
		cost, late := g.activities[k].cost(m, p.starts[k])
		p.cost, p.late = p.cost+cost, p.late+late
		for _, s := range m.spends {
			g.spent[s.budget] += s.amount
		}
		for i := range m.uses {
			p.late += max(0, g.needOf(&m.uses[i])-g.capacityOf(m.uses[i].machine))
		}
	}
	for k, spent := range g.spent {
		p.late += max(0, spent-g.budgets[k])
	}
}

// reach returns how long after its start a mode has let go of all that it takes.
func (m *mode) reach() int64 {
	reach := m.length
	for _, u := range m.uses {
		reach = max(reach, u.trail)
	}
	return reach
}

// freeUntil returns the start up to which waiting costs an activity nothing.
func (a *activity) freeUntil(m *mode) int64 {
	if a.weight > 0 {
		return noFloor
	}
	until := int64(math.MaxInt64)
	for _, r := range a.ramps {
		if r.ofEnd {
			r.gap += m.length
		}
		until = min(until, r.floor-r.gap)
	}
	return until
}
