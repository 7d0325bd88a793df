package lower

import (
	"slices"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// rounds is the symbols that one declaration in a top-level loop has made, by the loop's values.
type rounds struct{ byKey map[string]int }

// warnOfLastRound warns where a name stands for the last of several rounds, outside their loop.
func (c *compiler) warnOfLastRound(s *symbol, e ast.Expr) {
	for scope := c.scope; scope != nil; scope = scope.outer {
		if scope == s.scope {
			return
		}
	}
	if s.rounds != nil && len(s.rounds.byKey) > 1 && s.kind != objectiveSymbol {
		d := diag.Warnf(e.Where(), "%s means only the last round of its loop, the one with %s", s.name, s.scope)
		c.warn(d.NoteAt(s.span(), "each round declares its own: put the loop's values first in the index, as in %s%s", s.name, label.Subscript(s.scope.key)))
	}
}

// roundIndex compiles an index into what a loop declared. It starts with the loop's values, unless it is an index
// into the last round's value as it stands.
func (c *compiler) roundIndex(id int, e *ast.Index, solved bool) code {
	p, s, push := c.Program, c.symbols[id], c.pushKey(e.Args)
	last, width := c.symbolValue(id, e.X, solved), len(s.scope.key)
	return func(f *frame) value.Value {
		x, height := last(f), len(p.keys)
		push(f)
		key := slices.Clone(p.popKey(height))
		if x.Kind() == value.Indexed && x.Len() > 0 && len(key) == x.Family().Domain.Width() || x.IsCollection() && x.Kind() != value.Indexed || len(key) < width {
			c.warnOfLastRound(s, e.X)
			return p.entry(x, key, e)
		}
		round, ok := s.rounds.byKey[label.Subscript(key[:width])]
		if !ok || round > id || p.symbols[round] == nil || p.symbols[round].rounds != s.rounds {
			p.failf(e, "%s%s does not exist: no round of its loop so far has declared it", s.name, label.Subscript(key[:width]))
		}
		if p.current >= 0 && round != id {
			p.symbols[p.current].uses, p.users = append(p.symbols[p.current].uses, round), nil
		}
		if x = p.read(round, e.X, solved); len(key) == width {
			return x
		}
		return p.entry(x, key[width:], e)
	}
}
