package reform

import (
	"errors"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/bounds"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
)

// One rule decides whether bounds suffice, for every method: each row's left side must be bounded under each
// other option of its choice. The variables' bounds usually show it. Failing that, the option's own rows may.
// Failing that, a search of the whole model may, and its bound is then lent to the option as one more row.

// ErrMissingBound marks the error of a model that breaks the rule.
var ErrMissingBound = errors.New("a bound is missing")

type missingError struct{ list diag.List }

func (e missingError) Error() string   { return e.list.Error() }
func (e missingError) Unwrap() []error { return []error{e.list, ErrMissingBound} }

// MissingBounds returns the error of some diagnostics that each name a missing bound.
func MissingBounds(list diag.List) error { return missingError{list} }

// gap is a side of a line that nothing bounds under an option.
type gap struct {
	line, side, option int
	ray                []ir.Term
}

// suffice applies the rule to the loaded choice, and reports the first failure of each statement.
func (c *compiler) suffice() bool {
	if !c.choice.open {
		return true
	}
	site := c.siteOf(c.choice.origin)
	if c.failed[site] || c.Refuted {
		return false
	}
	g := c.borrow()
	if g == nil {
		return true
	}
	if c.failed == nil {
		c.failed = map[ir.SiteID]bool{}
	}
	c.failed[site], c.missing = true, append(c.missing, c.describe(g))
	return false
}

// borrow bounds each written side under each option, and returns the first that it cannot.
func (c *compiler) borrow() *gap {
	ch := &c.choice
	c.measure()
	var reach []float64
	for at, line := range ch.lines {
		for side, written := range line.written {
			if !written || !math.IsInf(ch.inBox[at][side], 1) {
				continue
			}
			reach = ch.spread(reach[:0], at, side)
			if g := c.borrowSide(at, side, reach); g != nil {
				return g
			}
		}
	}
	ch.dropDead()
	if len(ch.borrowed) > 0 {
		slices.SortStableFunc(ch.borrowed, func(a, b loan) int { return a.option - b.option })
		ch.complete = false
		c.measure()
	}
	return nil
}

func (c *compiler) borrowSide(line, side int, reach []float64) *gap {
	ch := &c.choice
	for k := range ch.options {
		o := &ch.options[k]
		if o.dead || !math.IsInf(reach[k], 1) {
			continue
		}
		if c.search == nil {
			c.search = bounds.NewSearch(c.ctx, c.m, c.tree, c.vars)
		}
		c.terms = ch.appendLine(c.terms[:0], line)
		switch bound, ray := c.search.Max(c.terms, signs[side], o.disjunct, !o.negated); {
		case math.IsInf(bound, 1):
			return &gap{line, side, k, ray}
		case math.IsInf(bound, -1):
			c.exclude(o)
		default:
			ch.borrowed = append(ch.borrowed, loan{k, line, side, bound})
		}
	}
	return nil
}

// describe names the variable, the side and the constraint of a gap.
func (c *compiler) describe(g *gap) *diag.Diagnostic {
	ch := &c.choice
	var row ir.Row
	for i, placed := range slices.Backward(ch.rows) {
		if ch.rowLine[i] == g.line && !math.IsInf(ch.onLine(c.m, i)[g.side], 1) {
			row = c.m.Rows[placed.id]
		}
	}
	culprit := c.culprit(g)
	name, side, example := c.m.VarName(culprit.Var), "upper", "<="
	if culprit.Coef < 0 {
		side, example = "lower", ">="
	}
	what := "this constraint of " + c.m.Name(c.m.Disjuncts[row.Owner].Origin)
	if site := c.m.SiteOf(row.Origin); site.Kind == ir.ConstraintSite && site.Name != "" {
		what = "constraint " + c.m.Name(row.Origin)
	} else if c.m.SiteOf(c.m.Disjuncts[row.Owner].Origin).Kind == ir.HelperSite {
		statement := Statement(c.m, row.Origin)
		if what = c.m.Name(statement); c.m.SiteOf(statement).Name == "" && c.m.Origins[statement].Parent == ir.NoOrigin {
			what = "this " + what
		}
	}
	d := diag.Errorf(c.spanOf(row.Origin), "%s has no %s bound, and %s needs one", name, side, what)
	if o := ch.options[g.option]; c.m.SiteOf(c.m.Disjuncts[o.disjunct].Origin).Kind != ir.HelperSite {
		when := "is chosen"
		if o.negated {
			when = "is not chosen"
		}
		d = d.Hint("no limit on it could be inferred for when %s %s", c.m.Name(c.m.Disjuncts[o.disjunct].Origin), when)
	}
	d = d.NoteAt(c.spanOf(c.vars[culprit.Var].Origin), "give it one here, with `%s` or `in [low, high]`", example)
	if c.m.SiteOf(ch.origin).Kind == ir.DisjunctionSite {
		d = d.Hint("or take the risk of an M of your own, with `using bigm(M)` on the disjunction")
	}
	return d
}

// culprit picks the variable to blame, with the sign of its missing bound. It prefers one that the user declared,
// then one that was seen to run away, then one of the row's own.
func (c *compiler) culprit(g *gap) ir.Term {
	own := c.choice.appendLine(nil, g.line)
	for i := range own {
		own[i].Coef *= signs[g.side]
	}
	best, most := own[0], -1
	for _, t := range slices.Concat(own, g.ray) {
		score := 0
		if c.m.SiteOf(c.vars[t.Var].Origin).Kind == ir.VarSite {
			score += 2
		}
		if slices.ContainsFunc(g.ray, func(r ir.Term) bool { return r.Var == t.Var && r.Coef*t.Coef > 0 }) {
			score++
		}
		if score > most && isMissing(c.vars[t.Var], t.Coef) {
			best, most = t, score
		}
	}
	return best
}

// Statement returns an origin, or for one of the compiler's own, the nearest above it that the user wrote.
func Statement(m *ir.Model, id ir.OriginID) ir.OriginID {
	for id != ir.NoOrigin && m.SiteOf(id).Kind == ir.HelperSite && m.Origins[id].Parent != ir.NoOrigin {
		id = m.Origins[id].Parent
	}
	return id
}

func (c *compiler) spanOf(id ir.OriginID) ast.Span {
	if span := c.m.SiteOf(id).Span; span.Source != nil {
		return span
	}
	return c.m.SiteOf(Statement(c.m, id)).Span
}

func (c *compiler) siteOf(id ir.OriginID) ir.SiteID {
	if id == ir.NoOrigin {
		return -1
	}
	return c.m.Origins[id].Site
}
