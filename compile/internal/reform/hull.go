package reform

import (
	"cmp"
	"math"
	"slices"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// The hull (Balas 1974). Each option j, with weight y_j, gets a copy v_j of its variables that stands for y_j x:
//
//	x = sum of v_j,    A_j v_j <= b_j y_j,    L y_j <= v_j <= U y_j.
//
// The options that do not mention a variable share one copy of it. A disjunct has one set of copies however many
// disjunctions it stands in, which ties their hulls together. A nested disjunction splits its owner's copies
// rather than x itself.
//
// An infinite bound gives no row, so at y_j = 0 a copy may still move along a ray of its option. By the rule on
// bounds no such ray raises the left side of any row of the choice, so the chosen option's rows hold for x.

func init() { register("hull", writer{write: (*compiler).hull}) }

// copies finds each option's copy of each variable.
type copies struct {
	column map[copyKey]ir.VarID
	latest []int32 // by literal, 1 + the place in list of its newest copy
	list   []replica
	shares []share
}

type copyKey struct {
	literal int32
	of      ir.VarID
}

type replica struct {
	of, column ir.VarID
	previous   int32
}

// share is one option's copy, as a part of a sum.
type share struct {
	replica
	option option
}

func (o option) literal() int32 {
	if o.negated {
		return 2*int32(o.disjunct) + 1
	}
	return 2 * int32(o.disjunct)
}

// hull writes the loaded choice. If it is inside its owner's hull, the owner's copies are what it splits.
func (c *compiler) hull(u unit, inside bool) {
	ch, owner := &c.choice, u.Owner
	if c.copies.column == nil {
		c.copies.column, c.copies.latest = map[copyKey]ir.VarID{}, make([]int32, 2*len(c.m.Disjuncts))
	}
	for _, o := range ch.options {
		if o.negated || o.dead || !c.firstTime(o.disjunct, ir.Hull) {
			continue
		}
		for _, id := range c.rowsOf(o) {
			if row := c.m.Rows[id]; c.needed(row) && !c.partial.reaggregated(c.m.TermsOf(row)) {
				c.perspective(o, c.m.TermsOf(row), row.Lower, row.Upper, row.Origin)
			}
		}
	}
	for _, b := range ch.borrowed {
		to := unlimited
		to[b.side] = b.value
		if o := ch.options[b.option]; !o.dead {
			c.perspective(o, ch.appendLine(nil, b.line), -to[down], to[up], ch.origin)
		}
	}
	if inside && !ch.open {
		c.link(&option{disjunct: owner, indicator: c.m.Disjuncts[owner].Indicator})
	} else {
		c.link(nil)
	}
}

// perspective writes a row on an option's copies, with its limits times the option's weight.
func (c *compiler) perspective(o option, terms []ir.Term, lower, upper float64, origin ir.OriginID) {
	for _, t := range terms {
		c.copyOf(o, t.Var)
	}
	c.scaled(lower, upper, origin, func(factor float64) float64 {
		for _, t := range terms {
			c.terms = append(c.terms, ir.Term{Var: c.copyOf(o, t.Var), Coef: t.Coef})
		}
		return c.addWeight(o, factor)
	})
}

// scaled writes lower * weight <= terms <= upper * weight. The function fill adds the terms and a multiple of the
// weight to c.terms, and returns the constant part.
func (c *compiler) scaled(lower, upper float64, origin ir.OriginID, fill func(factor float64) float64) {
	if lower == upper {
		c.terms = c.terms[:0]
		constant := fill(-upper)
		c.addRow(-constant, -constant, origin)
		return
	}
	if !math.IsInf(lower, -1) {
		c.terms = c.terms[:0]
		c.addRow(-fill(-lower), math.Inf(1), origin)
	}
	if !math.IsInf(upper, 1) {
		c.terms = c.terms[:0]
		c.addRow(math.Inf(-1), -fill(-upper), origin)
	}
}

// copyOf returns an option's copy of a variable, and makes it if need be.
func (c *compiler) copyOf(o option, of ir.VarID) ir.VarID {
	key := copyKey{o.literal(), of}
	column, ok := c.copies.column[key]
	if ok {
		return column
	}
	in := milp.Copy{In: c.m.Disjuncts[o.disjunct].Origin, Rest: o.negated}
	column = c.newCopy(c.vars[of], in, func(factor float64) float64 { return c.addWeight(o, factor) })
	c.copies.column[key] = column
	c.copies.list = append(c.copies.list, replica{of, column, c.copies.latest[key.literal]})
	c.copies.latest[key.literal] = int32(len(c.copies.list))
	return column
}

// newCopy adds a column that is held within a variable's bounds times a weight.
func (c *compiler) newCopy(v ir.Var, name milp.Copy, addWeight func(factor float64) float64) ir.VarID {
	column := c.Problem.AddColumn(ir.Var{Lower: min(v.Lower, 0), Upper: max(v.Upper, 0), Origin: v.Origin})
	name.Column = column
	c.Problem.Copies = append(c.Problem.Copies, name)
	if v.Lower == 0 { // the column's own bound says it
		v.Lower = math.Inf(-1)
	}
	if v.Upper == 0 {
		v.Upper = math.Inf(1)
	}
	c.scaled(v.Lower, v.Upper, c.choice.origin, func(factor float64) float64 {
		c.terms = append(c.terms, ir.Term{Var: column, Coef: 1})
		return addWeight(factor)
	})
	return column
}

// link makes each variable's copies add up to the variable, or to the owner's copy if one is given.
func (c *compiler) link(owner *option) {
	shares, parts := c.copies.shares[:0], 0
	for _, o := range c.choice.options {
		if o.dead || owner != nil && o.negated && o.disjunct == owner.disjunct {
			continue
		}
		parts++
		if owner != nil && o.negated {
			continue
		}
		for at := c.copies.latest[o.literal()]; at > 0; at = c.copies.list[at-1].previous {
			shares = append(shares, share{c.copies.list[at-1], o})
		}
	}
	slices.SortFunc(shares, func(a, b share) int { return cmp.Or(int(a.of-b.of), int(a.column-b.column)) })
	c.copies.shares = shares
	for len(shares) > 0 {
		n := 1
		for n < len(shares) && shares[n].of == shares[0].of {
			n++
		}
		c.sum(shares[:n], owner, n < parts)
		shares = shares[n:]
	}
}

// sum writes one variable's equation, with one more copy for the rest of the options if there are any.
func (c *compiler) sum(shares []share, owner *option, rest bool) {
	of := shares[0].of
	whole, last := of, ir.VarID(-1)
	if owner != nil {
		whole = c.copyOf(*owner, of)
	}
	if rest {
		last = c.newCopy(c.vars[of], milp.Copy{In: c.choice.origin, Rest: true}, func(factor float64) float64 {
			constant := factor
			if owner != nil {
				constant = c.addWeight(*owner, factor)
			}
			for _, s := range shares {
				constant += c.addWeight(s.option, -factor)
			}
			return constant
		})
	}
	c.terms = append(c.terms[:0], ir.Term{Var: whole, Coef: 1})
	for _, s := range shares {
		c.terms = append(c.terms, ir.Term{Var: s.column, Coef: -1})
	}
	if rest {
		c.terms = append(c.terms, ir.Term{Var: last, Coef: -1})
	}
	c.addRow(0, 0, c.choice.origin)
}
