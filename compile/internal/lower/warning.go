package lower

// Some models are right by the letter and wrong for their author. They keep their meaning, and gain a warning.

import (
	"math"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// warn reports the first warning of each place.
func (p *Program) warn(d *diag.Diagnostic) {
	if p.options.Warn != nil && d.Span.Source != nil && !p.warned[d.Span] {
		p.warned[d.Span] = true
		p.options.Warn(d)
	}
}

// warning compiles warn(values), which is true. In a standard module it blames the user's block.
func (c *compiler) warning(e *ast.Call) code {
	p, args := c.Program, c.operands(e.Args)
	return func(f *frame) value.Value {
		at, text := e.Span, ""
		for i := len(p.trail) - 1; i >= p.trailBase && strings.HasPrefix(at.Source.Name, "<"); i-- {
			if p.trail[i].clause == nil {
				at = p.trail[i].use
			}
		}
		for _, v := range evaluateEach(f, args) {
			if v.Kind() == value.Text {
				text += v.String()
			} else {
				text += v.Brief()
			}
		}
		p.warn(diag.Warnf(at, "%s", text))
		return value.OfTruth(true)
	}
}

// warnOfComments looks for the comment marks of other languages, which are operators here. One is taken for a
// comment if a single word follows to the end of the line, and it is set off from its left or follows a plain number.
func (p *Program) warnOfComments(e *ast.Chain) {
	for i, op := range e.Ops {
		left, word, mark := e.Operands[i], e.Operands[i+1], string(op)
		if negative, ok := word.(*ast.Unary); ok && op == "-" {
			word, mark = negative.X, "--"
		}
		if mark != "//" && mark != "%" && mark != "--" {
			continue
		}
		text := e.Source.Text
		before, _, found := strings.Cut(text[left.Where().End:word.Where().Start], mark)
		rest, _, _ := strings.Cut(text[word.Where().End:], "\n")
		rest, _, _ = strings.Cut(rest, "#")
		_, isName := word.(*ast.Ident)
		_, isNumber := word.(*ast.Number)
		_, afterNumber := left.(*ast.Number)
		setOff := len(before) > 1 || before == "\t" || before == "\n"
		if found && strings.TrimSpace(rest) == "" && (setOff && (isName || isNumber) || isName && (afterNumber || mark == "--")) {
			start := left.Where().End + len(before)
			does := map[string]string{"//": "divides by", "%": "takes the remainder by", "--": "adds"}[mark]
			d := diag.Warnf(ast.Span{Source: e.Source, Start: start, End: word.Where().End}, "%s is no comment: it %s %s", mark, does, excerpt(word))
			p.warn(d.Hint("a comment starts with #; if the arithmetic is meant, put it in parentheses"))
		}
	}
}

// letRun is the last time that a let statement ran.
type letRun struct {
	symbols int // how many there were
	entries []assignment
}

// warnOfRewrite looks for a let that comes round again, and changes what a constraint declared meanwhile reads.
func (p *Program) warnOfRewrite(stmt *ast.Let, id int, entries []assignment) {
	last, again := p.letRuns[stmt]
	p.letRuns[stmt] = letRun{len(p.symbols), entries}
	if !again || last.symbols >= len(p.symbols) || p.warned[stmt.Span] {
		return
	}
	before := map[string]value.Value{}
	for _, entry := range last.entries {
		before[label.Subscript(entry.key)] = entry.value
	}
	changes := func(entry assignment) bool {
		old, had := before[label.Subscript(entry.key)]
		return had && !value.Equal(old, entry.value)
	}
	if !slices.ContainsFunc(entries, changes) {
		return
	}
	for _, user := range p.dependents(id) {
		if s := p.symbols[user]; user >= last.symbols && s.kind == structureSymbol {
			name := p.symbols[id].name
			d := diag.Warnf(stmt.Span, "this also rewrites what the earlier rounds declared with %s", name)
			d.NoteAt(s.span(), "every round's instance of this reads the new %s", name)
			p.warn(d.Hint("to keep each round's value, give %s an index for the round, as in `let %[1]s[k] = ...`", name))
			return
		}
	}
}

// ownVariable is a variable that a disjunct declares.
type ownVariable struct {
	owner  ir.DisjunctID
	pinned bool // a row outside the disjunct holds it
}

// warnOfOwnVariables looks for a disjunct's variable that counts even when the disjunct is not chosen: its range
// lacks 0 and a sum outside reads it, or the objective is free to push it to a bound other than 0.
func (p *Program) warnOfOwnVariables(m *ir.Model) {
	own := p.world.ownVariables
	if len(own) == 0 {
		return
	}
	report := func(id ir.VarID, use ir.OriginID) {
		v, disjunct := m.Vars[id], m.Name(m.Disjuncts[own[id].owner].Origin)
		d := diag.Warnf(m.SiteOf(v.Origin).Span, "%s keeps the range [%s, %s] when %s is not chosen",
			m.Name(v.Origin), label.FormatNumber(v.Lower), label.FormatNumber(v.Upper), disjunct)
		d.NoteAt(m.SiteOf(use).Span, "so it counts here either way")
		p.warn(d.Hint("for 0 when it is not chosen, write %s * %s", disjunct, m.Name(v.Origin)))
	}
	lacksZero := func(id ir.VarID) bool { return m.Vars[id].Lower > 0 || m.Vars[id].Upper < 0 }
	for _, row := range m.Rows {
		for _, t := range m.TermsOf(row) {
			if v, ok := own[t.Var]; ok && !p.world.isWithin(row.Origin, m.Disjuncts[v.owner].Origin) {
				own[t.Var] = ownVariable{v.owner, true}
				if row.Owner == ir.Global && len(m.TermsOf(row)) > 1 && lacksZero(t.Var) {
					report(t.Var, row.Origin)
				}
			}
		}
	}
	for _, t := range m.Objective.Terms {
		sought := m.Vars[t.Var].Lower
		if m.Objective.Sense()*t.Coef < 0 {
			sought = m.Vars[t.Var].Upper
		}
		if v, ok := own[t.Var]; ok && (lacksZero(t.Var) || !v.pinned && math.Abs(sought) > 0) {
			report(t.Var, m.Objective.Origin)
		}
	}
}
