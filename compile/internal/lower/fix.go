package lower

import (
	"cmp"
	"context"
	"maps"
	"math"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/eval"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/fill"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/value"
)

// Fix holds variables or disjuncts at a value, or with none given, at their values in the last solution.
func (p *Program) Fix(ctx context.Context, stmt *ast.Fix, scope *Scope) error {
	return p.command(ctx, scope, func(cmd *eval.Command) {
		given := cmp.Or(stmt.Value, stmt.Target)
		each, target, run, added := cmd.Loop(stmt.Clauses), cmd.Part(stmt.Target), cmd.Value(given), emit.Fixes{}
		each(func() {
			p.eachTarget(target(), run(), stmt.Target, given, func(id ir.VarID, v value.Value) {
				if math.IsInf(concrete.Number(v, given), 0) {
					fail.At(given, "cannot fix %s at %s", fail.Excerpt(stmt.Target), v)
				}
				added[p.ev.Builder.PathOf(id)] = emit.Fix{Value: v.Num(), At: stmt.Span}
			})
		})
		maps.Copy(p.fixes, added)
		p.outdated = true
	})
}

// Unfix frees variables or disjuncts again.
func (p *Program) Unfix(ctx context.Context, stmt *ast.Unfix, scope *Scope) error {
	return p.command(ctx, scope, func(cmd *eval.Command) {
		each, target, kept := cmd.Loop(stmt.Clauses), cmd.Part(stmt.Target), maps.Clone(p.fixes)
		each(func() {
			p.eachTarget(target(), value.Value{}, stmt.Target, stmt.Target, func(id ir.VarID, _ value.Value) {
				delete(kept, p.ev.Builder.PathOf(id))
			})
		})
		p.fixes, p.outdated = kept, true
	})
}

// eachTarget pairs each variable of a target with its part of a value. A whole disjunction is paired with the
// names of its chosen members, as a command shows them.
func (p *Program) eachTarget(target, v value.Value, at, atValue ast.Node, visit func(ir.VarID, value.Value)) {
	b := p.ev.Builder
	switch target.Kind() {
	case value.Variable, value.Disjunct:
		visit(b.Algebra.VariableOf(target), v)
	case value.Disjunction:
		p.eachMemberTarget(b.Disjunctions[int(target.Num())], v, atValue, visit)
	case value.Indexed:
		if v.Kind() == value.List || v.Kind() == value.Map || v.Kind() == value.Indexed {
			values := &value.Family{Name: target.Family().Name, Domain: target.Family().Domain}
			fill.Filler{Meter: p.ev.Meter, Family: values}.Spread(v, atValue)
			v = value.OfFamily(values)
		}
		for position := range target.Len() {
			part := v
			if v.Kind() == value.Indexed {
				if part = v.At(position); part.Kind() == value.None {
					continue
				}
			}
			p.ev.Meter.Charge(1)
			p.eachTarget(concrete.EntryAt(target.Family(), position, at), part, at, atValue, visit)
		}
	default:
		d := diag.Errorf(at.Where(), "only variables and disjuncts can be fixed, but %s is %s", fail.Excerpt(at), fail.Describe(target))
		fail.With(d.Hint("to change a param, use let"))
	}
}

func (p *Program) eachMemberTarget(d ir.Disjunction, v value.Value, at ast.Node, visit func(ir.VarID, value.Value)) {
	chosen := map[string]bool{}
	if v.Kind() == value.Text && v.String() != "" {
		chosen[v.String()] = true
	} else if v.Kind() != value.None && v.Kind() != value.List && v.Kind() != value.Text {
		fail.Kind(v, at, "the name of a disjunct")
	}
	for _, name := range v.Items() {
		chosen[name.String()] = true
	}
	for _, id := range p.ev.Builder.MembersOf(d) {
		name := p.ev.Builder.MemberTitle(d, id)
		visit(p.ev.Builder.Disjuncts[id].Indicator, value.OfTruth(chosen[name]))
		delete(chosen, name)
	}
	for name := range chosen {
		fail.At(at, "%s has no member %s", p.ev.Builder.Name(d.Origin), name)
	}
}
