package ir

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gdpl/internal/label"
)

// String returns the model's stable text form: the variables other than indicators, the objective, the global
// rows and disjunctions with what they hold, and last each disjunct that does not stand in exactly one
// disjunction. Within each part the order is that of the ids.
func (m *Model) String() string {
	p := printer{m: m, tree: NewTree(m)}
	indicator := make([]bool, len(m.Vars))
	for _, d := range m.Disjuncts {
		indicator[d.Indicator] = true
	}
	for id, v := range m.Vars {
		if _, isResult := m.Functions.Find(VarID(id)); isResult {
			continue
		}
		if !indicator[id] || v.Lower != 0 || v.Upper != 1 {
			p.variable(VarID(id))
		}
	}
	p.objective()
	p.body(Global, "")
	for id := range m.Disjuncts {
		if len(p.tree.Homes(DisjunctID(id))) != 1 {
			p.disjunct(DisjunctID(id), "")
		}
	}
	return p.text.String()
}

// VarName returns a variable's name, or "_" and its id if it has no origin. A function's result is written as its term.
func (m *Model) VarName(id VarID) string {
	if m.IsNonlinear() {
		return m.Functions.Namer(m.ownName)(id)
	}
	return m.ownName(id)
}

func (m *Model) ownName(id VarID) string {
	if origin := m.Vars[id].Origin; origin != NoOrigin {
		return m.Name(origin)
	}
	return "_" + strconv.Itoa(int(id))
}

// FormatTerms writes terms as a model would, such as "x - 2 * y", or "0" if there are none.
func FormatTerms(terms []Term, name func(VarID) string) string {
	if len(terms) == 0 {
		return "0"
	}
	var text strings.Builder
	for i, t := range terms {
		switch {
		case i == 0 && t.Coef < 0:
			text.WriteString("-")
		case t.Coef < 0:
			text.WriteString(" - ")
		case i > 0:
			text.WriteString(" + ")
		}
		if size := math.Abs(t.Coef); size != 1 {
			text.WriteString(label.FormatNumber(size) + " * ")
		}
		text.WriteString(name(t.Var))
	}
	return text.String()
}

// FormatRange writes lower <= middle <= upper, less any infinite side.
func FormatRange(lower float64, middle string, upper float64) string {
	switch {
	case lower == upper:
		return middle + " == " + label.FormatNumber(upper)
	case math.IsInf(lower, -1):
		return middle + " <= " + label.FormatNumber(upper)
	case math.IsInf(upper, 1):
		return middle + " >= " + label.FormatNumber(lower)
	default:
		return label.FormatNumber(lower) + " <= " + middle + " <= " + label.FormatNumber(upper)
	}
}

type printer struct {
	m    *Model
	tree *Tree
	text strings.Builder
}

func (p *printer) variable(id VarID) {
	v, kind := p.m.Vars[id], ""
	if v.Integer {
		kind = " integer"
	}
	fmt.Fprintf(&p.text, "var %s%s in [%s, %s]\n",
		p.m.VarName(id), kind, label.FormatNumber(v.Lower), label.FormatNumber(v.Upper))
}

func (p *printer) objective() {
	o := p.m.Objective
	if o.Origin == NoOrigin && len(o.Terms) == 0 && o.Constant == 0 {
		return
	}
	sense, sum := "minimize", Affine{o.Terms, o.Constant}.Format(p.m.VarName)
	if o.Maximize {
		sense = "maximize"
	}
	fmt.Fprintf(&p.text, "%s %s\n", sense, sum)
}

func (p *printer) body(owner DisjunctID, indent string) {
	for _, id := range p.tree.Rows(owner) {
		row := p.m.Rows[id]
		sum := FormatTerms(p.m.TermsOf(row), p.m.VarName)
		fmt.Fprintf(&p.text, "%s%s: %s\n", indent, p.m.Name(row.Origin), FormatRange(row.Lower, sum, row.Upper))
	}
	for _, id := range p.tree.Nested(owner) {
		p.disjunction(p.m.Disjunctions[id], indent)
	}
}

func (p *printer) disjunction(d Disjunction, indent string) {
	p.text.WriteString(indent + "disjunction " + p.m.Name(d.Origin))
	if d.Inclusive {
		p.text.WriteString(" inclusive")
	}
	if d.Method != Auto {
		p.text.WriteString(" using " + d.Method.String())
	}
	if d.M != 0 {
		p.text.WriteString("(" + label.FormatNumber(d.M) + ")")
	}
	if d.Parts != 0 {
		p.text.WriteString("(" + label.FormatNumber(float64(d.Parts)) + ")")
	}
	p.text.WriteString(" {\n")
	for _, member := range p.m.MembersOf(d) {
		if len(p.tree.Homes(member)) == 1 {
			p.disjunct(member, indent+"  ")
		} else {
			p.text.WriteString(indent + "  " + p.m.Name(p.m.Disjuncts[member].Origin) + "\n")
		}
	}
	p.text.WriteString(indent + "}\n")
}

func (p *printer) disjunct(id DisjunctID, indent string) {
	p.text.WriteString(indent + "disjunct " + p.m.Name(p.m.Disjuncts[id].Origin) + " {\n")
	p.body(id, indent+"  ")
	p.text.WriteString(indent + "}\n")
}
