package symbolic

import (
	"slices"

	"gdpl/ast"
)

// Junction gathers the parts of an and or an or, and folds those that are known.
type Junction struct {
	*Formula
	decided bool
}

// NewJunction starts an And or an Or.
func (al *Algebra) NewJunction(form Form, at ast.Node) Junction {
	return Junction{Formula: al.newFormula(form, at)}
}

// Add reports whether later parts can still matter.
func (j *Junction) Add(c Condition) bool {
	if c.Formula == nil {
		j.decided = j.decided || c.Negated == (j.Form == And)
	} else {
		j.include(c)
	}
	return !j.decided
}

func (f *Formula) include(c Condition) {
	f.Parts, f.size = append(f.Parts, c), f.size+c.size
	f.Compares, f.twoWay, f.partial = f.Compares || c.Compares, f.twoWay || c.twoWay, f.partial || c.partial
}

// Result returns the condition that the parts make.
func (j *Junction) Result() Condition {
	switch {
	case j.decided || len(j.Parts) == 0:
		return Known(j.decided != (j.Form == And))
	case len(j.Parts) == 1:
		return j.Parts[0]
	default:
		return Condition{Formula: j.Formula}
	}
}

// Join returns the And or the Or of some conditions.
func (al *Algebra) Join(form Form, at ast.Node, parts ...Condition) Condition {
	j := al.NewJunction(form, at)
	for _, part := range parts {
		j.Add(part)
	}
	return j.Result()
}

// Equivalence will be unfolded into two copies of each side. A side that holds another is therefore replaced by
// its truth, which keeps the size linear.
func (al *Algebra) Equivalence(a, b Condition, at ast.Node) Condition {
	if a.Formula == nil {
		return b.NegatedIf(a.Negated)
	}
	if b.Formula == nil {
		return a.NegatedIf(b.Negated)
	}
	f := al.newFormula(Iff, at)
	for _, side := range [...]Condition{a, b} {
		if side.twoWay {
			side = al.ofLiteral(al.literalOf(side), side.Node)
		}
		f.include(side)
	}
	f.twoWay = true
	return Condition{Formula: f}
}

// largestShared is the size up to which a named formula is copied into each use. A larger one is replaced by its
// truth, so that formulas built from each other cannot double at each step.
const largestShared = 64

func (al *Algebra) keepCondition(c Condition) Condition {
	if c.size > largestShared {
		c = al.ofLiteral(al.literalOf(c), c.Node)
	}
	kept := al.copyCondition(c)
	al.shareIn(kept.Formula)
	return kept
}

func (al *Algebra) copyCondition(c Condition) Condition {
	if c.Formula == nil || c.kept {
		return c
	}
	f := *c.Formula
	f.kept, f.Terms, f.Parts = true, slices.Clone(f.Terms), make([]Condition, len(f.Parts))
	for i, part := range c.Parts {
		f.Parts[i] = al.copyCondition(part)
	}
	return Condition{&f, c.Negated}
}
