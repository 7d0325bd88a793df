package eval

// What a top-level loop declares is a symbol for each round. Its name means the latest.

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// warnOfLastRound warns where a name stands for the last of several rounds, outside their loop.
func (c *compiler) warnOfLastRound(s *symbols.Symbol, e ast.Expr) {
	if s.Rounds() > 1 && s.Kind != symbols.Objective && !c.scope.IsIn(s.Scope) {
		d := diag.Warnf(e.Where(), "%s means only the last round of its loop, the one with %s", s.Name, s.Scope)
		c.Warn(d.NoteAt(s.Span(), "each round declares its own: put the loop's values first in the index, as in %s%s", s.Name, label.Subscript(s.Scope.Labels())))
	}
}

// roundIndex compiles an index into what a loop declared. It starts with the loop's values, unless it is an index
// into the last round's value as it stands.
func (c *compiler) roundIndex(id int, e *ast.Index, solved bool) code {
	s, push := c.Symbols.All[id], c.pushKey(e.Args)
	last, width := c.symbolValue(id, e.X, solved), len(s.Scope.Labels())
	return func(f *frame) value.Value {
		x, height := emit.Instances(last(f)), len(c.keys)
		push(f)
		key := slices.Clone(c.popKey(height))
		if len(key) < width || x.IsCollection() && (x.Kind() != value.Indexed || x.Len() > 0 && len(key) == x.Family().Domain.Width()) {
			c.warnOfLastRound(s, e.X)
			return concrete.Entry(x, key, e)
		}
		round, ok := c.Symbols.Round(id, key[:width])
		if !ok {
			fail.At(e, "%s%s does not exist: no round of its loop so far has declared it", s.Name, label.Subscript(key[:width]))
		}
		if c.current != symbols.None {
			c.Symbols.AddUses(c.current, round)
		}
		if x = c.read(round, e.X, solved); len(key) == width {
			return x
		}
		return concrete.Entry(emit.Instances(x), key[width:], e)
	}
}
