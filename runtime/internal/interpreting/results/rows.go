package results

import (
	"math"
	"strings"

	"gdpl/internal/ir"
	"gdpl/internal/label"
)

// shownParts is how many rows, members or terms are written out.
const shownParts = 8

// rowWriter writes a statement from the rows that it became, for where its source cannot be evaluated again.
type rowWriter struct {
	*ir.Model
	tree  *ir.Tree
	parts map[ir.OriginID][]func() string // what stands in no disjunct, by the origin of its statement
}

func newRowWriter(m *ir.Model) *rowWriter {
	w := &rowWriter{m, ir.NewTree(m), map[ir.OriginID][]func() string{}}
	add := func(origin ir.OriginID, write func() string) {
		for origin != ir.NoOrigin && m.SiteOf(origin).Kind == ir.HelperSite {
			origin = m.Origins[origin].Parent
		}
		w.parts[origin] = append(w.parts[origin], write)
	}
	for _, id := range w.tree.Rows(ir.Global) {
		add(m.Rows[id].Origin, func() string { return w.row(m.Rows[id]) })
	}
	for _, id := range w.tree.Nested(ir.Global) {
		add(m.Disjunctions[id].Origin, func() string { return w.disjunction(m.Disjunctions[id]) })
	}
	for id, d := range m.Disjuncts {
		if m.SiteOf(d.Origin).Kind == ir.DisjunctSite {
			add(d.Origin, func() string { return "if chosen, " + w.disjunct(ir.DisjunctID(id)) })
		}
	}
	return w
}

func (w *rowWriter) statement(origin ir.OriginID) string {
	return joinSome(w.parts[origin], "; ", func(write func() string) string { return write() })
}

func joinSome[T any](items []T, separator string, write func(T) string) string {
	var texts []string
	for _, item := range items[:min(len(items), shownParts)] {
		texts = append(texts, write(item))
	}
	if len(items) > shownParts {
		texts = append(texts, "...")
	}
	return strings.Join(texts, separator)
}

func (w *rowWriter) disjunction(d ir.Disjunction) string {
	if len(w.MembersOf(d)) == 0 {
		return "it has no member"
	}
	return joinSome(w.MembersOf(d), " or ", w.disjunct)
}

func (w *rowWriter) disjunct(id ir.DisjunctID) string {
	rows := w.tree.Rows(id)
	if len(rows) == 0 || len(w.tree.Nested(id)) > 0 {
		return w.Name(w.Disjuncts[id].Origin)
	}
	return joinSome(rows, " and ", func(id ir.RowID) string { return w.row(w.Rows[id]) })
}

// row writes a row as people do, with no minus signs: s[1] + 3 <= s[2].
func (w *rowWriter) row(row ir.Row) string {
	var left, right []ir.Term
	for _, t := range w.TermsOf(row) {
		if t.Coef > 0 {
			left = append(left, t)
		} else {
			right = append(right, ir.Term{Var: t.Var, Coef: -t.Coef})
		}
	}
	relation, limit := " <= ", row.Upper
	switch {
	case left == nil && right == nil:
		return "false"
	case row.Lower == row.Upper:
		relation = " == "
	case math.IsInf(row.Upper, 1):
		relation, limit = " >= ", row.Lower
	case !math.IsInf(row.Lower, -1):
		return ir.FormatRange(row.Lower, ir.FormatTerms(w.TermsOf(row), w.VarName), row.Upper)
	}
	if right == nil || left != nil && limit >= 0 {
		return w.side(left, 0) + relation + w.side(right, limit)
	}
	return w.side(left, -limit) + relation + w.side(right, 0)
}

func (w *rowWriter) side(terms []ir.Term, constant float64) string {
	text := joinSome(terms, " + ", func(t ir.Term) string { return ir.FormatTerms([]ir.Term{t}, w.VarName) })
	switch {
	case text == "":
		return label.FormatNumber(constant + 0)
	case constant != 0:
		return text + " + " + label.FormatNumber(constant)
	}
	return text
}
