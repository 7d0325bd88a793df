package reform

import (
	"math"
	"slices"

	"gdpl/compile/internal/outward"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
)

// Big-M. Each side a.x <= b of a disjunct with indicator y becomes
//
//	a.x <= b + M (1 - y),    M = (max of a.x over the box) - b.
//
// At y = 1 this is the row, and at y = 0 the box implies it. Where the box leaves a.x unbounded, the maximum is
// taken over the other options instead. A side with M <= 0 always holds, and needs no row.

// A difference below this share of its operands is rounding noise, and would only be a coefficient too small for
// a solver to keep.
const noise = 1e-13

func init() { register("bigm", writer{write: (*compiler).bigM, loose: "big-M is in general weaker"}) }

func (c *compiler) bigM(unit, bool) {
	c.eachSide(func(row ir.Row, side int, o option, most float64) {
		limit := limits(row)[side]
		if most > limit || c.isOpen(row, side) {
			c.relaxed(row, side, o, max(most, limit))
		}
	})
}

// eachSide visits the limited sides of the loaded choice's rows, with how far each can go. A disjunct in many
// disjunctions is visited once.
func (c *compiler) eachSide(visit func(row ir.Row, side int, o option, most float64)) {
	ch := &c.choice
	live, at := ch.live(), 0 // at follows the row through the layout, which an open choice has
	for k, o := range ch.options {
		if o.negated || o.dead || !c.firstTime(o.disjunct, ir.BigM) {
			continue
		}
		for _, id := range c.rowsOf(o) {
			row := c.m.Rows[id]
			for side, limit := range limits(row) {
				if math.IsInf(limit, 1) || row.Terms.Start == row.Terms.End {
					continue
				}
				most := outward.Max(c.m.TermsOf(row), signs[side], c.vars)
				if ch.open && math.IsInf(most, 1) {
					at = ch.find(at, k, id)
					most = ch.widestOfRow(at, side, live)
				}
				visit(row, side, o, most)
			}
		}
	}
}

// find returns the place of an option's row in the layout, at or after from.
func (l *layout) find(from, option int, id ir.RowID) int {
	return from + slices.IndexFunc(l.rows[from:], func(row placed) bool { return row.option == option && row.id == id })
}

// widestOfRow returns the largest reach of the i-th row's side over all options, in the row's own scale.
func (ch *choice) widestOfRow(i, side, live int) float64 {
	line, first := ch.rowLine[i], ch.terms[ch.rows[i].terms.Start].Coef
	var sum outward.Sum
	sum.Add(ch.widest(line, turned(side, first), live) * math.Abs(first))
	return sum.Over(ch.lines[line].terms[0].Coef).Up()
}

// relaxed writes a side so that it has its own limit if the option holds, and most if not.
func (c *compiler) relaxed(row ir.Row, side int, o option, most float64) {
	c.terms = append(c.terms[:0], c.m.TermsOf(row)...)
	own := len(c.terms)
	c.addWeight(o, drop(most, limits(row)[side]))
	c.addSide(own, side, most, row.Origin)
}

// drop returns from - to, rounded so that from less the result is not below to.
func drop(from, to float64) float64 {
	if from-to <= noise*math.Abs(to) {
		return 0
	}
	var rise outward.Sum
	rise.Add(to)
	rise.Add(-from)
	return max(0, -rise.Up())
}

// risk is the worst row of a statement whose own M is below the safe one.
type risk struct {
	disjunction, row ir.OriginID
	given, safe      float64
}

// usersM writes the rows with the M that the user gave, which needs no bounds.
func (c *compiler) usersM(u unit) {
	if c.choice.open {
		c.measure()
	}
	c.eachSide(func(row ir.Row, side int, o option, most float64) {
		limit := limits(row)[side]
		c.relaxed(row, side, o, limit+u.M)
		if safe := most - limit; !math.IsInf(safe, 1) && outward.Crossed(safe, u.M) {
			c.noteRisk(risk{u.Origin, row.Origin, u.M, safe})
		}
	})
}

func (c *compiler) noteRisk(r risk) {
	at := slices.IndexFunc(c.risks, func(old risk) bool { return c.siteOf(old.disjunction) == c.siteOf(r.disjunction) })
	if at < 0 {
		c.risks = append(c.risks, r)
	} else if r.safe-r.given > c.risks[at].safe-c.risks[at].given {
		c.risks[at] = r
	}
}

func (c *compiler) warnings() (list diag.List) {
	for _, r := range c.risks {
		list = append(list, diag.Warnf(c.spanOf(r.disjunction),
			"M = %s is below the safe value %s derived for %s, so solutions may be cut off",
			label.FormatNumber(r.given), label.FormatNumber(r.safe), c.m.Name(r.disjunction)).
			NoteAt(c.spanOf(r.row), "this constraint can be off by that much; `using bigm` alone derives each M"))
	}
	return list
}
