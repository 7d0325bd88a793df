package shape

import (
	"cmp"
	"encoding/binary"
	"slices"

	"gdpl/runtime/internal/solving/grid"
)

// constraint is an edge, a clause, a sum or the objective, in one form: a kind and its numbers, with parts whose
// order does not matter.
type constraint struct {
	kind  byte
	limit int64
	when  grid.Lit
	parts []part
}

type part struct {
	ref    grid.Ref
	number int64 // a coefficient, or for a clause the least value
}

// The kinds of constraint.
const (
	linear byte = iota
	clause
	objective
)

// swapper tests whether exchanging some variables maps the model's problem onto itself.
type swapper struct {
	problem *grid.Problem
	all     []constraint
	touched grid.Groups[int32] // by plain Ref
	edgeLit map[grid.Edge]grid.Lit
	edgesIf grid.Groups[grid.Edge]
}

// newSwapper leaves out the constraints and the costs on the variables that the caller answers for.
func newSwapper(p *grid.Problem, excepted, costless []bool) *swapper {
	s := &swapper{problem: p, edgeLit: map[grid.Edge]grid.Lit{}, edgesIf: p.EdgesByCondition()}
	for _, e := range p.Edges {
		if !excepted[e.From.Var()] && !excepted[e.To.Var()] {
			s.all = append(s.all, constraint{linear, -int64(e.Gap), e.If, []part{{e.From, 1}, {e.To.Neg(), 1}}})
			s.edgeLit[grid.Edge{From: e.From, To: e.To, Gap: e.Gap}] = e.If
		}
	}
	for _, lits := range p.Clauses {
		c := constraint{kind: clause}
		for _, l := range lits {
			c.parts = append(c.parts, part{l.Ref, int64(l.Min)})
		}
		s.all = append(s.all, c)
	}
	for _, sum := range p.Sums {
		if !p.IsObjectiveSum(sum) {
			s.all = append(s.all, constraint{linear, sum.Max, sum.If, partsOf(sum.Terms, nil)})
		}
	}
	s.all = append(s.all, constraint{kind: objective, parts: partsOf(p.Costs, costless)})
	s.touched = grid.GroupByRef(len(p.Lower), func(add func(grid.Ref, int32)) {
		for id, c := range s.all {
			add(c.when.Ref.Plain(), int32(id))
			for _, part := range c.parts {
				add(part.ref.Plain(), int32(id))
			}
		}
	})
	return s
}

func partsOf(terms []grid.Term, skipped []bool) (parts []part) {
	for _, t := range terms {
		if skipped == nil || !skipped[t.Ref.Var()] {
			parts = append(parts, part{t.Ref, t.Coef})
		}
	}
	return parts
}

// swap is an exchange of variables: by plain Ref, the image of each that moves. A Boolean whose image is a negative
// Ref becomes 1 less that variable.
type swap map[grid.Ref]grid.Ref

// pair exchanges two Refs, and reports whether that fits with the rest.
func (w swap) pair(a, b grid.Ref) bool {
	for _, p := range [2][2]grid.Ref{{a, b}, {b, a}} {
		image := p[1] ^ p[0]&1
		if known, ok := w[p[0].Plain()]; ok && known != image {
			return false
		}
		w[p[0].Plain()] = image
	}
	return true
}

// image returns the Ref and the constant whose sum takes the place of a Ref.
func (w swap) image(r grid.Ref) (grid.Ref, int64) {
	image, moves := w[r.Plain()]
	switch {
	case !moves:
		return r, 0
	case r == r.Plain():
		return image, int64(image & 1)
	}
	return image.Neg(), -int64(image & 1)
}

func (w swap) lit(l grid.Lit) grid.Lit {
	image, shift := w.image(l.Ref)
	return grid.Lit{Ref: image, Min: l.Min - int32(shift)}
}

// key returns a text that is the same for two constraints exactly when they are, after the swap.
func (w swap) key(c constraint) string {
	parts := slices.Clone(c.parts)
	for k, p := range parts {
		image, shift := w.image(p.ref)
		if parts[k].ref = image; c.kind == clause {
			parts[k].number -= shift
		} else {
			c.limit -= p.number * shift
		}
	}
	slices.SortFunc(parts, func(a, b part) int { return cmp.Or(cmp.Compare(a.ref, b.ref), cmp.Compare(a.number, b.number)) })
	when := w.lit(c.when)
	text := binary.AppendVarint([]byte{c.kind}, c.limit)
	for _, p := range append(parts, part{when.Ref, int64(when.Min)}) {
		text = binary.AppendVarint(binary.AppendVarint(text, int64(p.ref)), p.number)
	}
	return string(text)
}

// carryOrders extends a swap of wide variables to the Booleans of the edges between them and the others.
func (s *swapper) carryOrders(w swap, moved []grid.Ref) bool {
	for _, r := range moved {
		for _, id := range s.touched.Of(r.Plain()) {
			when := s.all[id].when
			if _, done := w[when.Ref.Plain()]; done || len(s.edgesIf.Of(when.Ref)) == 0 {
				continue
			}
			e := s.edgesIf.Of(when.Ref)[0]
			from, _ := w.image(e.From)
			to, _ := w.image(e.To)
			image := s.edgeLit[grid.Edge{From: from, To: to, Gap: e.Gap}]
			if image.Ref == 0 || !w.pair(when.Ref, image.Ref) {
				return false
			}
		}
	}
	return true
}

// preserves reports whether a swap maps every constraint onto one, and the bounds of all but some variables too.
func (s *swapper) preserves(w swap, freeBounds ...grid.Ref) bool {
	keys, ids := map[string]bool{}, map[int32]bool{}
	for r := range w {
		for _, side := range [2]grid.Ref{r, r.Neg()} {
			bound := w.lit(grid.Lit{Ref: side, Min: s.problem.Lower[side]})
			if s.problem.Lower[bound.Ref] != bound.Min && !slices.Contains(freeBounds, r) {
				return false
			}
		}
		for _, id := range s.touched.Of(r) {
			ids[id] = true
		}
	}
	for id := range ids {
		keys[swap(nil).key(s.all[id])] = true
	}
	for id := range ids {
		if !keys[w.key(s.all[id])] {
			return false
		}
	}
	return true
}
