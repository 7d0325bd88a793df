package lower

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strconv"

	"gdpl/ast"
	"gdpl/compile/internal/lower/eval"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// command runs the work of a method that evaluates in a scope, and adds the scope's values to its errors.
func (p *Program) command(ctx context.Context, scope *Scope, work func(*eval.Command)) error {
	return p.ev.Guard(ctx, func() {
		p.inScope(scope, func() { work(p.ev.Command(p.symbols.Main, scope)) })
	})
}

func (p *Program) inScope(scope *Scope, work func()) {
	f := p.ev.Attempt(work)
	if f == nil {
		return
	}
	if scope != nil {
		for _, d := range f.Diagnostics {
			d.Hint("with %s", scope)
		}
	}
	panic(f)
}

// Eval evaluates an expression of a command, in which variables stand for their values in the last solution.
func (p *Program) Eval(ctx context.Context, e ast.Expr, scope *Scope) (v value.Value, err error) {
	err = p.command(ctx, scope, func(cmd *eval.Command) {
		switch v = cmd.Value(e)(); v.Kind() {
		case value.Indexed:
			v = p.ev.Solution.Settle(p.ev.Meter, v, e)
		case value.Set:
			if _, _, isRange := v.Set().Bounds(); !isRange {
				p.ev.Meter.CheckSize(v.Len(), e)
			}
		}
	})
	return v, err
}

// Test evaluates the condition of a command.
func (p *Program) Test(ctx context.Context, e ast.Expr, scope *Scope) (holds bool, err error) {
	err = p.command(ctx, scope, func(cmd *eval.Command) { holds = cmd.Test(e) })
	return holds, err
}

// Each calls body for each combination of some clauses. They are all settled before the first call, so that
// the body may change what they read.
func (p *Program) Each(ctx context.Context, clauses []*ast.Clause, scope *Scope, body func(*Scope) error) error {
	var rounds iter.Seq[*Scope]
	if err := p.command(ctx, scope, func(cmd *eval.Command) { rounds = cmd.Rounds(clauses) }); err != nil {
		return err
	}
	for round := range rounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := body(round); err != nil {
			return err
		}
	}
	return nil
}

// While calls body for as long as a loop's condition holds. What a round declares has the round's number for an index.
func (p *Program) While(ctx context.Context, stmt *ast.While, scope *Scope, body func(*Scope) error) error {
	for number := 1; ; number++ {
		var round *Scope
		err := p.command(ctx, scope, func(cmd *eval.Command) { round = p.nextRound(cmd, stmt, scope, number) })
		if err == nil && round != nil {
			err = cmp.Or(ctx.Err(), body(round))
		}
		if err != nil || round == nil {
			return err
		}
	}
}

// nextRound returns the scope of a while loop's round, or nil if the loop has ended.
func (p *Program) nextRound(cmd *eval.Command, stmt *ast.While, scope *Scope, number int) *Scope {
	if !cmd.Test(stmt.Cond) {
		return nil
	}
	if limit := p.ev.Meter.SetSize; number > limit {
		fail.Limit(stmt.Cond.Where(), "this loop may never end: the limit is %d rounds", limit)
	}
	return scope.Within([]string{"the round"}, []value.Value{value.OfNumber(float64(number))})
}

// Table evaluates an expression of a command, and lays it out in rows. A missing entry has no row.
func (p *Program) Table(ctx context.Context, e ast.Expr, scope *Scope) (table *value.Table, err error) {
	v, err := p.Eval(ctx, e, scope)
	if err != nil {
		return nil, err
	}
	table = &value.Table{Name: fail.Excerpt(e)}
	if v.Kind() != value.Indexed {
		table.Rows = []value.Row{{Value: v}}
		return table, nil
	}
	family := v.Family()
	table.Keys = distinctHeadings(family)
	labels := make([]label.Label, 0, v.Len()*family.Domain.Width())
	for position := range v.Len() {
		if entry := family.At(position); entry.Kind() != value.None {
			start := len(labels)
			labels = family.Domain.AppendMember(labels, position)
			table.Rows = append(table.Rows, value.Row{Index: labels[start:len(labels):len(labels)], Value: entry})
		}
	}
	return table, nil
}

// distinctHeadings returns one heading for each label of an index, numbering those that would repeat.
func distinctHeadings(family *value.Family) []string {
	wanted := family.Headings
	if width := family.Domain.Width(); family.Domain.Len() > 0 && len(wanted) != width || len(wanted) == 0 {
		name := "index"
		if len(wanted) == 1 {
			name = wanted[0]
		}
		wanted = slices.Repeat([]string{name}, max(width, 1))
	}
	headings, seen := slices.Clone(wanted), map[string]int{}
	for i, name := range wanted {
		if seen[name]++; seen[name] > 1 || slices.Contains(wanted[i+1:], name) {
			headings[i] += strconv.Itoa(seen[name])
		}
	}
	return headings
}
