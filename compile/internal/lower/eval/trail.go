package eval

import (
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbols"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/resolve"
)

// step is a running loop clause, or else a block that is using a template.
type step struct {
	frame  *frame
	clause *clause
	use    ast.Span
	block  ir.OriginID
}

// complete gives a failure what only the trail knows.
func (ev *Evaluator) complete(f *fail.Failure) {
	for i := 0; i < len(f.Diagnostics) && !f.Complete; i++ {
		d, last := f.Diagnostics[i], len(ev.trail)-1
		switch {
		case f.Cause != fail.Excess || d.Span.Source != nil:
		case last >= ev.trailBase && ev.trail[last].clause != nil:
			d.Span = ev.trail[last].clause.Span
		case ev.current != symbols.None:
			d.Span = ev.Symbols.All[ev.current].Span()
		}
		f.Diagnostics[i] = ev.withTrail(d)
	}
	f.Complete = true
}

// mostUses is how many of the blocks that led to an error are shown, beside the outermost.
const mostUses = 3

// withTrail adds the index values, and the blocks that led here, innermost first.
func (ev *Evaluator) withTrail(d *diag.Diagnostic) *diag.Diagnostic {
	steps := ev.trail[ev.trailBase:]
	isUse := func(s step) bool { return s.clause == nil }
	outermost, end, uses := slices.IndexFunc(steps, isUse), len(steps), 0
	for at := len(steps) - 1; at >= -1; at-- {
		if at >= 0 && !isUse(steps[at]) {
			continue
		}
		if text := describeLoops(steps[at+1 : end]); text != "" && (uses <= mostUses || at < 0) {
			d.Hint("%s", text)
		}
		again := at >= 0 && end < len(steps) && steps[end].use == steps[at].use
		if at >= 0 && (uses < mostUses || at == outermost) && !again {
			d.NoteAt(steps[at].use, "in the block %s, which uses the template here", ev.Builder.OwnName(steps[at].block))
		}
		end, uses = at, uses+1
	}
	if ev.current != symbols.None && ev.Symbols.All[ev.current].Scope != nil {
		d.Hint("with %s", ev.Symbols.All[ev.current].Scope)
	}
	return ev.blameUser(d)
}

// blameUser moves a diagnostic from a standard module, which the user cannot edit, to the block that uses it.
func (ev *Evaluator) blameUser(d *diag.Diagnostic) *diag.Diagnostic {
	use := ev.usersPlace(d.Span)
	if use == d.Span {
		return d
	}
	d.Notes = slices.DeleteFunc(d.Notes, func(n diag.Note) bool { return n.Span == use })
	d.NoteAt(d.Span, "it arises here, in the standard module").Span = use
	return d
}

// usersPlace returns the place itself, or for one in a standard module, the user's block that leads there.
func (ev *Evaluator) usersPlace(at ast.Span) ast.Span {
	for i := len(ev.trail) - 1; i >= ev.trailBase && resolve.InStandardModule(at.Source); i-- {
		if ev.trail[i].clause == nil {
			at = ev.trail[i].use
		}
	}
	return at
}

// describeLoops returns, for example, "in chain[3], with i = 3".
func describeLoops(steps []step) string {
	var instances, names []string
	var key []label.Label
	for _, s := range steps {
		if s.clause.first {
			key = nil
		}
		key, _ = s.frame.slots[s.clause.member].AppendLabels(key)
		if s.clause.title != "" {
			instances = append(instances, s.clause.title+label.Subscript(key))
		}
		for i, name := range s.clause.Names {
			names = append(names, name.Name+" = "+s.frame.slots[s.clause.slots[i]].Brief())
		}
	}
	var parts []string
	if len(instances) > 0 {
		parts = append(parts, "in "+strings.Join(instances, ", "))
	}
	if len(names) > 0 {
		parts = append(parts, "with "+strings.Join(names, ", "))
	}
	return strings.Join(parts, ", ")
}
