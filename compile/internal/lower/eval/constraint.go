package eval

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/emit"
	"gdpl/compile/internal/lower/fail"
	"gdpl/compile/internal/lower/symbolic"
	"gdpl/compile/internal/lower/syntax"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// namedConstraint compiles a constraint whose instances a command may ask about.
func (c *compiler) namedConstraint(decl *ast.Constraint, at target) code {
	written, _ := clausesAndBody(decl.Index, decl.Body)
	headings := c.headings(written)
	l, body := c.repeated(decl.Index, decl.Body, at.name)
	ev, run, s := c.Evaluator, c.expr(body), emit.NewSite(ir.ConstraintSite, at.name, decl)
	slack := c.evidentSlack(body)
	return at.published(func(f *frame) value.Value {
		record := &emit.Constraint{Name: decl.Name, Headings: headings, Comparison: slack != nil}
		record.Begin(ev.Builder, s, ev.parent, len(ev.loopKey))
		state := func(key []label.Label) {
			switch holds := ev.algebra.Condition(run(f), body); {
			case holds != symbolic.Known(true):
				origin := ev.instance(s, key)
				record.Note(origin, holds)
				ev.cursor(origin).Require(holds)
			case slack != nil:
				record.NoteEvident(slices.Clone(key), slack(f))
			default:
				record.NoteEvident(slices.Clone(key), 0)
			}
		}
		if len(l.clauses) == 0 {
			state(nil)
		} else {
			l.each(f, state)
		}
		return record.End()
	})
}

// evidentSlack compiles the slack of a comparison that has turned out to hold whatever its variables are. It returns
// nil for anything but a chain of comparisons that set limits.
func (c *compiler) evidentSlack(body ast.Expr) func(*frame) float64 {
	chain, ok := syntax.Unparen(body).(*ast.Compare)
	if !ok || slices.ContainsFunc(chain.Ops, func(op ast.Op) bool { return op == "!=" || op == "in" || op == "not in" }) {
		return nil
	}
	sides := c.operands(chain.Operands)
	return func(f *frame) float64 {
		slack, left := math.Inf(1), 0.0
		for i, side := range sides {
			right := 0.0 // the variables cancel, or the limit is infinite
			if v := side.run(f); v.Kind() == value.Number || v.Kind() == value.Linear {
				right = v.Num()
			}
			if i > 0 && left != right || i > 0 && !math.IsInf(left, 0) {
				slack = min(slack, math.Abs(right-left))
			}
			left = right
		}
		return slack
	}
}

// rowField gives the dual or the slack of a constraint, or of each of its instances.
func (ev *Evaluator) rowField(x value.Value, e *ast.Member) value.Value {
	if x = emit.Instances(x); x.Kind() == value.Indexed {
		of := x.Family()
		all := &value.Family{Name: of.Name + "." + e.Name.Name, Declared: of.Declared, Headings: of.Headings, Domain: &value.OrderedSet{}}
		for position := range x.Len() {
			ev.Meter.Charge(1)
			concrete.AddEntries(all, of.Domain.AppendMember(nil, position), ev.rowField(x.At(position), e))
		}
		return value.OfFamily(all)
	}
	instance := x.Ref().(*emit.Instance)
	if !instance.Comparison {
		d := diag.Errorf(e.Span, "%s has no %s: it is a formula, not a comparison with <=, >= or ==", fail.Excerpt(e.X), e.Name.Name)
		fail.With(d.NoteAt(instance.Name.Span, "it is declared here"))
	}
	if e.Name.Name == "dual" {
		return value.OfNumber(ev.Solution.Dual(ev.Meter.Ctx, instance, e))
	}
	return value.OfNumber(ev.Solution.Slack(instance, e))
}

// isConstraint reports whether a value is a named constraint, an instance of one, or a family of those.
func isConstraint(v value.Value) bool {
	if v.Kind() == value.Indexed && v.Len() > 0 {
		v = v.At(0)
	}
	return v.Kind() == value.Constraint
}
