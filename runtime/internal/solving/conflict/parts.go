package conflict

import (
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/runtime/internal/solving/verify"
)

// always is the part of what is never left out: the compiler's own definitions, and the bounds of binaries.
const always = -1

// parts divides a model among the members that a conflict can have. Each is known by its place in members.
type parts struct {
	model   *ir.Model
	members []Member
	kept    []bool

	ofRow, ofDisjunction []int
	ofLower, ofUpper     []int
	byOrigin             map[ir.OriginID]int
}

func divide(m *ir.Model) *parts {
	p := &parts{model: m, byOrigin: map[ir.OriginID]int{}}
	for _, row := range m.Rows {
		p.ofRow = append(p.ofRow, p.statement(row.Origin))
	}
	for _, d := range m.Disjunctions {
		p.ofDisjunction = append(p.ofDisjunction, p.statement(d.Origin))
	}
	for _, v := range m.Vars {
		p.ofLower, p.ofUpper = append(p.ofLower, p.bound(v, LowerBound, v.Lower)), append(p.ofUpper, p.bound(v, UpperBound, v.Upper))
	}
	for _, d := range m.Disjuncts {
		p.statement(d.Origin) // an empty one has no row to name it
	}
	p.kept = slices.Repeat([]bool{true}, len(p.members))
	return p
}

var kindOfSite = map[ir.SiteKind]Kind{
	ir.ConstraintSite: Constraint, ir.DisjunctionSite: Disjunction, ir.DisjunctSite: Disjunct, ir.FixSite: Fix,
}

// statement returns the part of the outermost statement around an origin, blocks aside.
func (p *parts) statement(origin ir.OriginID) int {
	m, outermost := p.model, ir.NoOrigin
	for ; origin != ir.NoOrigin; origin = m.Origins[origin].Parent {
		if m.SiteOf(origin).Kind != ir.BlockSite {
			outermost = origin
		}
	}
	kind, listed := kindOfSite[m.SiteOf(outermost).Kind]
	if !listed {
		return always
	}
	part, known := p.byOrigin[outermost]
	if !known {
		part = len(p.members)
		p.members, p.byOrigin[outermost] = append(p.members, Member{Kind: kind, Origin: outermost}), part
	}
	return part
}

// domain returns the bounds that are taken as given. Logic is compiled on the promise that a binary is 0 or 1.
func domain(v ir.Var) (lowest, highest float64) {
	if v.Integer && v.Lower >= 0 && v.Upper <= 1 {
		return 0, 1
	}
	return math.Inf(-1), math.Inf(1)
}

func (p *parts) bound(v ir.Var, kind Kind, value float64) int {
	lowest, highest := domain(v)
	if value == lowest && kind == LowerBound || value == highest && kind == UpperBound || p.model.SiteOf(v.Origin).Kind != ir.VarSite {
		return always
	}
	p.members = append(p.members, Member{Kind: kind, Origin: v.Origin, Value: value})
	return len(p.members) - 1
}

func (p *parts) has(part int) bool { return part == always || p.kept[part] }

func (p *parts) keep(some []int, kept bool) {
	for _, part := range some {
		p.kept[part] = kept
	}
}

// keptOf lists the kept parts of some kinds.
func (p *parts) keptOf(kinds ...Kind) []int {
	var list []int
	for part, member := range p.members {
		if p.kept[part] && slices.Contains(kinds, member.Kind) {
			list = append(list, part)
		}
	}
	return list
}

// variable returns a variable with its kept bounds alone.
func (p *parts) variable(id int) ir.Var {
	v := p.model.Vars[id]
	lowest, highest := domain(v)
	if !v.Integer && p.model.SiteOf(v.Origin).Kind == ir.HelperSite {
		v.Lower, v.Upper = lowest, highest // they were derived from bounds that may be gone
	}
	if !p.has(p.ofLower[id]) {
		v.Lower = lowest
	}
	if !p.has(p.ofUpper[id]) {
		v.Upper = highest
	}
	return v
}

// build returns the model of the kept parts, with no objective and no M of the user's, which was meant for the
// whole. It keeps every VarID. A variable that nothing mentions is fixed, and its bounds are listed as idle.
func (p *parts) build() (sub *ir.Model, idle []int) {
	m := p.model
	sub = m.Derive()
	sub.Objective, sub.Rows, sub.Disjunctions = ir.Objective{Origin: ir.NoOrigin}, nil, nil
	mentioned := make([]bool, len(m.Vars))
	mention := func(d ir.DisjunctID) {
		if d != ir.Global {
			mentioned[m.Disjuncts[d].Indicator] = true
		}
	}
	for id, row := range m.Rows {
		if p.has(p.ofRow[id]) {
			sub.Rows = append(sub.Rows, row)
			mention(row.Owner)
			for _, t := range m.TermsOf(row) {
				mentioned[t.Var] = true
			}
		}
	}
	for id, d := range m.Disjunctions {
		if p.has(p.ofDisjunction[id]) {
			d.Method, d.M = ir.Auto, 0
			sub.Disjunctions = append(sub.Disjunctions, d)
			mention(d.Owner)
			for _, member := range m.MembersOf(d) {
				mention(member)
			}
		}
	}
	sub.Functions = sub.FunctionsRead(func(ir.DisjunctID) bool { return true })
	for _, f := range sub.Functions {
		for _, t := range slices.Concat(f.Args[0].Terms, f.Last().Terms) {
			mentioned[t.Var] = true
		}
	}
	sub.Vars = make([]ir.Var, len(m.Vars))
	for id := range m.Vars {
		v := p.variable(id)
		if value, ok := someValue(v); ok && !mentioned[id] {
			v.Lower, v.Upper = value, value
			idle = append(idle, p.ofLower[id], p.ofUpper[id])
		}
		sub.Vars[id] = v
	}
	return sub, slices.DeleteFunc(idle, func(part int) bool { return part == always })
}

// someValue returns a value that a variable can take, if there is one.
func someValue(v ir.Var) (float64, bool) {
	if v.Integer {
		v.Lower, v.Upper = math.Ceil(v.Lower-verify.Noise), math.Floor(v.Upper+verify.Noise)
	}
	value := min(max(0, v.Lower), v.Upper)
	return value, v.Lower <= v.Upper && !math.IsInf(value, 0)
}

// housed marks the disjuncts, declared alone, that stand in a kept disjunction. They are reported as that one.
func (p *parts) housed() map[int]bool {
	inside := map[int]bool{}
	for id, d := range p.model.Disjunctions {
		if home := p.ofDisjunction[id]; p.has(home) {
			for _, member := range p.model.MembersOf(d) {
				if part := p.statement(p.model.Disjuncts[member].Origin); part != home && part != always && p.members[part].Kind == Disjunct {
					inside[part] = true
				}
			}
		}
	}
	return inside
}
