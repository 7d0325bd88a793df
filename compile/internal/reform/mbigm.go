package reform

import "math"

// Multiple big-M (Trespalacios and Grossmann 2015). Each side a.x <= b of option j gets an M for each other option:
//
//	a.x <= b + sum over k != j of M_k y_k,    M_k = (max of a.x over option k's rows and the box) - b.
//
// Exactly one weight is 1. If it is y_j this is the row, and if it is y_k, option k implies it. No M_k exceeds
// big-M's one M, so the relaxation is never weaker. It adds no variables, and no directions that the rows lack.

func init() {
	register("mbigm", writer{write: (*compiler).multipleBigM, loose: "multiple big-M is in general weaker"})
}

func (c *compiler) multipleBigM(unit, bool) {
	ch := &c.choice
	c.measure()
	var reach []float64
	for i, row := range ch.rows {
		for side, limit := range ch.onLine(c.m, i) {
			if ch.options[row.option].dead || math.IsInf(limit, 1) {
				continue
			}
			reach = ch.spread(reach[:0], ch.rowLine[i], side)
			reach[row.option] = min(limit, ch.inBox[ch.rowLine[i]][side])
			c.switched(i, side, reach)
		}
	}
}

// switched writes one side of the i-th row's line, with a right-hand side for each option. The weights add up to 1,
// so the largest of these is the constant, and only the options below it need an entry.
func (c *compiler) switched(i, side int, reach []float64) {
	ch := &c.choice
	line, most := ch.rowLine[i], math.Inf(-1)
	for k, o := range ch.options {
		if !o.dead {
			most = max(most, reach[k])
		}
	}
	c.terms = ch.appendLine(c.terms[:0], line)
	own, constant := len(c.terms), 0.0
	for k, o := range ch.options {
		if !o.dead {
			constant += c.addWeight(o, drop(most, reach[k]))
		}
	}
	if len(c.terms) > own || most < ch.inBox[line][side] {
		c.addSide(own, side, most-constant, c.m.Rows[ch.rows[i].id].Origin)
	}
}
