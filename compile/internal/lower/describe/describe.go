// Package describe shows what a declaration has become, for the REPL and the language server.
package describe

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// describedLines is how much of a long declaration Describe shows.
const describedLines = 24

// Symbol gives a declaration's size, and its first values, bounds or rows.
func Symbol(b *emit.Builder, s *symbols.Symbol, v value.Value) string {
	d := &description{Builder: b}
	if s.Kind == symbols.Structure {
		d.structure(s)
	} else {
		d.values(s, v)
	}
	return strings.Join(d.lines, "\n")
}

type description struct {
	*emit.Builder
	tree  *ir.Tree
	lines []string
}

// addf reports whether there is room for more.
func (d *description) addf(depth int, format string, args ...any) bool {
	if len(d.lines) == describedLines {
		format, args = "...", nil
	}
	if len(d.lines) <= describedLines {
		d.lines = append(d.lines, strings.Repeat("  ", depth)+fmt.Sprintf(format, args...))
	}
	return len(d.lines) <= describedLines
}

func keywordOf(s *symbols.Symbol) string {
	if s.Kind == symbols.Column {
		return "param"
	}
	text := s.Decl.Where().Excerpt()
	return text[:max(strings.IndexFunc(text, func(r rune) bool { return r < 'a' || r > 'z' }), 0)]
}

func (d *description) values(s *symbols.Symbol, v value.Value) {
	if v.Kind() != value.Indexed {
		d.addf(0, "%s %s%s", keywordOf(s), s.Name, d.entry(s, v))
		return
	}
	d.addf(0, "%s %s: %s", keywordOf(s), s.Name, fail.Count(v.Len(), "entry", "entries"))
	for position := range v.Len() {
		index := label.Subscript(v.Family().Domain.AppendMember(nil, position))
		if !d.addf(1, "%s%s%s", s.Name, index, d.entry(s, v.At(position))) {
			return
		}
	}
}

func (d *description) entry(s *symbols.Symbol, v value.Value) string {
	switch {
	case s.Kind == symbols.Variable:
		x, kind := d.Vars[int(v.Num())], ""
		if x.Integer && x.Lower == 0 && x.Upper == 1 {
			return " binary"
		} else if x.Integer {
			kind = " integer"
		}
		return fmt.Sprintf("%s in [%s, %s]", kind, label.FormatNumber(x.Lower), label.FormatNumber(x.Upper))
	case v.Kind() == value.None:
		return " has no value"
	case v.Kind() == value.Set:
		return " = " + v.Brief() + "  # " + label.Count(v.Len(), "member")
	case v.Kind() == value.Linear && slices.ContainsFunc(symbolic.TermsOf(v).Terms, d.isRewritten):
		return " = " + fail.Excerpt(syntax.MainExpr(s.Decl))
	case v.Kind() == value.Linear:
		return " = " + d.affine(symbolic.TermsOf(v))
	case v.Kind() == value.Formula:
		return " = " + map[bool]string{true: "not "}[symbolic.ConditionOf(v).Negated] + "(" + fail.Excerpt(symbolic.ConditionOf(v).Node) + ")"
	case v.Kind() >= value.Variable && v.Kind() <= value.Block:
		return " = " + d.Name(d.OriginOf(v))
	default:
		return " = " + v.Brief()
	}
}

// isRewritten reports whether a term is one of several that a piece of source became, and so has no text of its own.
func (d *description) isRewritten(t ir.Term) bool {
	return t.Var < 0 && !slices.Contains([]string{"min", "max", "abs"}, d.Algebra.Auxiliary(t.Var).Name)
}

func (d *description) affine(a symbolic.Affine) string {
	const mostTerms = 12
	var text strings.Builder
	write := func(coefficient float64, name string) {
		sign := map[[2]bool]string{{true, true}: "-", {false, true}: " - ", {false, false}: " + "}[[2]bool{text.Len() == 0, coefficient < 0}]
		size := label.FormatNumber(math.Abs(coefficient))
		if name != "" && size == "1" {
			size = ""
		} else if name != "" {
			size += " * "
		}
		text.WriteString(sign + size + name)
	}
	for _, t := range a.Terms[:min(len(a.Terms), mostTerms)] {
		if t.Var >= 0 {
			write(t.Coef, d.Name(d.Vars[t.Var].Origin))
		} else if h := d.Algebra.Auxiliary(t.Var); h.Name == "min" {
			write(-t.Coef, fail.Excerpt(h.Node))
		} else {
			write(t.Coef, fail.Excerpt(h.Node))
		}
	}
	if len(a.Terms) > mostTerms {
		text.WriteString(" + ...")
	}
	if a.Constant != 0 || text.Len() == 0 {
		write(a.Constant, "")
	}
	return text.String()
}

// structure lists the rows and disjunctions that descend from a declaration.
func (d *description) structure(s *symbols.Symbol) {
	descends := func(origin ir.OriginID) bool {
		for origin != ir.NoOrigin && d.Origins[origin].Parent != ir.NoOrigin {
			origin = d.Origins[origin].Parent
		}
		return d.SiteOf(origin).Span == s.Decl.Where()
	}
	instances := 0
	for id, origin := range d.Origins {
		if origin.Parent == ir.NoOrigin && descends(ir.OriginID(id)) {
			instances++
		}
	}
	d.tree = ir.NewTree(&d.Model)
	d.addf(0, "%s %s: %s", keywordOf(s), s.Name, label.Count(instances, "instance"))
	if _, alone := s.Decl.(*ast.Disjunct); !alone {
		d.contents(ir.Global, 1, descends)
		return
	}
	for id, disjunct := range d.Disjuncts {
		if d.Origins[disjunct.Origin].Parent == ir.NoOrigin && descends(disjunct.Origin) && d.addf(1, "%s", d.Name(disjunct.Origin)) {
			d.contents(ir.DisjunctID(id), 2, nil)
		}
	}
}

func (d *description) contents(owner ir.DisjunctID, depth int, wanted func(ir.OriginID) bool) {
	for _, id := range d.tree.Rows(owner) {
		if row := d.Rows[id]; wanted == nil && !d.addf(depth, "%s", d.row(row)) {
			return
		} else if wanted != nil && wanted(row.Origin) && !d.addf(depth, "%s: %s", d.Name(row.Origin), d.row(row)) {
			return
		}
	}
	for _, id := range d.tree.Nested(owner) {
		disjunction := d.Disjunctions[id]
		if wanted != nil && !wanted(disjunction.Origin) {
			continue
		}
		if !d.addf(depth, "%s", d.Name(disjunction.Origin)) {
			return
		}
		for _, member := range d.MembersOf(disjunction) {
			if d.addf(depth+1, "%s", d.MemberTitle(disjunction, member)) {
				d.contents(member, depth+2, nil)
			}
		}
	}
}

func (d *description) row(row ir.Row) string {
	return ir.FormatRange(row.Lower, d.affine(symbolic.Affine{Terms: d.TermsOf(row)}), row.Upper)
}
