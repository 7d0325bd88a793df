package propagator

import (
	"math/bits"

	"gdpl/runtime/internal/solving/grid"
	"gdpl/runtime/internal/solving/shape"
)

// successor ties "right after" to "some time after" in a sequence. Nothing lies between a task and the one right
// after it. So a task in between rules that out; and where it holds, what precedes the second precedes the first,
// and what follows the first follows the second.
type successor struct {
	shape.Sequence
	later, earlier [][]uint64 // by task: the set of those known to come after it, and before it
}

func newSuccessors(s shape.Sequence, _ *grid.Problem) []Propagator {
	p := &successor{Sequence: s}
	for range s.Starts {
		words := len(s.Starts)/64 + 1
		p.later, p.earlier = append(p.later, make([]uint64, words)), append(p.earlier, make([]uint64, words))
	}
	return []Propagator{p}
}

func (*successor) Priority() Priority { return Essential }

func (s *successor) Watches() (refs []grid.Ref) {
	for i, row := range s.Follows {
		for j, follows := range row {
			refs = append(refs, follows.Ref, s.Before[i][j].Ref)
		}
	}
	return refs
}

func (s *successor) Propagate(c *Context) bool {
	s.read(c.Bounds)
	c.Work += int64(3 * len(s.Starts) * len(s.Starts))
	for i, row := range s.Follows {
		for j, follows := range row {
			if c.Bounds.Fails(follows) {
				continue
			}
			if k := firstCommon(s.later[i], s.earlier[j]); k >= 0 {
				c.Because(s.Before[i][k])
				c.Because(s.Before[k][j])
				if !c.Conclude(follows.Not()) {
					return false
				}
			} else if c.Bounds.Holds(follows) && !s.keepTogether(c, i, j) {
				return false
			}
		}
	}
	return true
}

func (s *successor) read(bounds grid.Box) {
	for i := range s.Starts {
		clear(s.later[i])
		clear(s.earlier[i])
	}
	for i, row := range s.Before {
		for j, before := range row {
			if bounds.Holds(before) {
				s.later[i][j/64] |= 1 << (j % 64)
				s.earlier[j][i/64] |= 1 << (i % 64)
			}
		}
	}
}

func firstCommon(a, b []uint64) int {
	for w := range a {
		if common := a[w] & b[w]; common != 0 {
			return 64*w + bits.TrailingZeros64(common)
		}
	}
	return -1
}

func (s *successor) keepTogether(c *Context, i, j int) bool {
	for k := range s.Starts {
		for _, rule := range [2][2]grid.Lit{{s.Before[k][j], s.Before[k][i]}, {s.Before[i][k], s.Before[j][k]}} {
			if k != i && k != j && c.Bounds.Holds(rule[0]) && !c.Bounds.Holds(rule[1]) {
				c.Because(s.Follows[i][j])
				c.Because(rule[0])
				if !c.Conclude(rule[1]) {
					return false
				}
			}
		}
	}
	return true
}
