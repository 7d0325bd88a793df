package reform

import (
	"math"
	"slices"

	"gdpl/internal/ir"
)

// The reaggregated hull (Jeroslow 1988, Blair 1990, Lee and Bernal Neira 2026). If all options share one matrix,
// the hull's rows add up to rows without copies. Completion makes them share one: for each direction a of any
// row, and for +x and -x, option j has b_j(a) = max of a.x over its rows and the box. Then
//
//	a.x <= sum of b_j(a) y_j.
//
// These rows are valid, hold each chosen row, and are never weaker than big-M. They give the convex hull when the
// variables fall into groups of at most two that no row joins: the hull at fixed weights is a weighted sum of
// polygons, and such a sum has no edge direction that its terms lack. With three variables it can have more.

// Subtracting one reach from another keeps a row sparse. Past this size it would cost digits that matter.
const subtractBelow = 1e6

func init() { register("reagg", writer{write: (*compiler).reagg}) }

func (c *compiler) reagg(unit, bool) {
	ch := &c.choice
	c.measure()
	live := ch.live()
	if live == 0 {
		return
	}
	skip := ch.implied(live)
	for i := range ch.lines {
		at := (i + len(ch.box)) % len(ch.lines) // the lines of several terms first
		if skip[at] == [2]bool{} && ch.isEquation(at, live) {
			constant := c.weighted(at, up, 0)
			c.addRow(-constant, -constant, ch.origin)
			continue
		}
		for side := range signs {
			if !skip[at][side] {
				c.aggregate(at, side, live)
			}
		}
	}
}

// isEquation reports whether every option fixes a line's value.
func (ch *choice) isEquation(line, live int) bool {
	reaches := ch.reaches[line]
	return len(reaches) == live && !slices.ContainsFunc(reaches, func(r reach) bool { return r.to[up] != -r.to[down] })
}

// aggregate writes one direction's row. The weights add up to 1, so any base may be taken from every reach.
func (c *compiler) aggregate(line, side, live int) {
	ch := &c.choice
	base := ch.widest(line, side, live)
	if len(ch.reaches[line]) == live && math.Abs(base) > subtractBelow {
		base = 0
	}
	if !c.Plain && c.throughZero(line, side, base, live) {
		return
	}
	constant := c.weighted(line, side, base)
	c.addSide(len(ch.lines[line].terms), side, base-constant, ch.origin)
}

// throughZero writes a direction's row with the base 0, if no more options then need an entry: x <= U y, which is what a
// solver knows for a switch, and not x + U (the other weights) <= U.
func (c *compiler) throughZero(line, side int, widest float64, live int) bool {
	ch := &c.choice
	zeros, plain := 0, live
	for _, r := range ch.reaches[line] {
		if r.to[side] == 0 {
			zeros++
		}
		if r.to[side] != widest {
			plain--
		}
	}
	if zeros < plain || widest == 0 {
		return false
	}
	c.terms = ch.appendLine(c.terms[:0], line)
	constant := 0.0
	for k, reach := range ch.spread(nil, line, side) {
		if !ch.options[k].dead {
			constant += c.addWeight(ch.options[k], -reach)
		}
	}
	c.addSide(len(ch.lines[line].terms), side, -constant, ch.origin)
	return true
}

// weighted sets c.terms to a line, and then each option's weight times base less its reach. It returns the
// constant part.
func (c *compiler) weighted(line, side int, base float64) (constant float64) {
	ch := &c.choice
	c.terms = ch.appendLine(c.terms[:0], line)
	for _, r := range ch.reaches[line] {
		factor := -r.to[side]
		if base != 0 {
			factor = drop(base, r.to[side])
		}
		constant += c.addWeight(ch.options[r.option], factor)
	}
	return constant
}

// looseness tells why the rows just written for a unit are not known to give its convex hull, or returns "".
func (c *compiler) looseness(u unit, method ir.Method) string {
	switch ch := &c.choice; {
	case !MayBeTight(method):
		return writers[method].loose
	case u.Inclusive && len(u.members) > 1:
		return "the members of an inclusive disjunction are relaxed one by one"
	case u.Owner != ir.Global || slices.ContainsFunc(u.members, c.nests):
		return "no proof is made for nested disjunctions"
	case method == ir.Hull:
		return ""
	case slices.ContainsFunc(u.members, c.isShared):
		return "it shares disjuncts with other disjunctions, and only the hull method uses that"
	case len(u.members) == 0 || ch.live() <= 1:
		return ""
	case ch.lean:
		return "this is the short form, without the rows that completion adds for single variables"
	case !ch.polygons:
		return "its rows join three or more variables"
	case !ch.complete || !ch.exact:
		return "some right-hand sides are valid but not proved the tightest"
	}
	return ""
}

// AsWritten returns a function that reports whether some disjuncts have the same left-hand sides, up to order
// and scale.
func AsWritten(m *ir.Model, tree *ir.Tree) func(members []ir.DisjunctID) bool {
	c := &compiler{m: m, tree: tree, vars: m.Vars}
	return func(members []ir.DisjunctID) bool {
		c.choice.options, c.choice.laidOut = c.choice.options[:0], false
		for _, member := range members {
			c.choice.options = append(c.choice.options, option{disjunct: member})
		}
		c.layOut()
		return c.choice.asWritten(m)
	}
}
