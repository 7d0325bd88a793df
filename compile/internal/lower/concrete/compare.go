package concrete

import (
	"cmp"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/budget"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Relation is the set of orders that a comparison accepts.
type Relation uint8

// The relations.
const (
	Less Relation = 1 << iota
	Equal
	Greater

	AtMost  = Less | Equal
	AtLeast = Greater | Equal
	Unequal = Less | Greater
)

var relationNames = []ast.Op{Less: "<", Equal: "==", AtMost: "<=", Greater: ">", Unequal: "!=", AtLeast: ">="}

// RelationOf returns an operator's relation, or 0 for in and not in.
func RelationOf(op ast.Op) Relation { return Relation(max(slices.Index(relationNames, op), 0)) }

func (r Relation) String() string { return string(relationNames[r]) }

// Accepts reports whether an order of -1, 0 or 1 is in the relation.
func (r Relation) Accepts(order int) bool { return r>>(order+1)&1 != 0 }

// Negated returns the relation that holds when this one does not.
func (r Relation) Negated() Relation { return r ^ (Less | Equal | Greater) }

// Mirrored returns the relation with its sides swapped.
func (r Relation) Mirrored() Relation { return r&Equal | r&Less<<2 | r&Greater>>2 }

// Link is one comparison of a chain.
type Link struct {
	ast.Span
	Left, Right ast.Node
	Relation    Relation // none for in and not in
	Absent      bool     // not in
	OfSolution  bool     // it reads values that a solver computed
}

// A solver's values are good to about these tolerances, so a command does not tell closer ones apart.
const (
	solvedAbsolute = 1e-7
	solvedRelative = 1e-9
)

// CompareNumbers orders two numbers up to rounding noise, or up to a solver's tolerance.
func CompareNumbers(a, b float64, ofSolution bool) int {
	if value.Near(a, b) {
		return 0
	}
	if ofSolution && math.Abs(a-b) <= solvedAbsolute+solvedRelative*min(math.Abs(a), math.Abs(b)) && (!value.IsWhole(a) || !value.IsWhole(b)) {
		return 0
	}
	return cmp.Compare(a, b)
}

// Rounded returns the whole number that a solver's value stands for, or else the value.
func Rounded(solved float64) float64 {
	if whole := math.Round(solved); CompareNumbers(solved, whole, true) == 0 {
		return whole
	}
	return solved
}

// Relate compares two values.
func Relate(m *budget.Meter, a, b value.Value, l *Link) bool {
	for i, v := range [...]value.Value{a, b} {
		if v.Kind() >= value.Indexed {
			fail.Kind(v, [...]ast.Node{l.Left, l.Right}[i], "a value to compare")
		}
	}
	if a.Kind() != b.Kind() {
		a, b = likeOther(a, b), likeOther(b, a)
	}
	if a.Kind() == value.Set && b.Kind() == value.Set && min(a.Len(), b.Len()) > 0 {
		m.CheckSize(min(a.Len(), b.Len()), l)
		m.Charge(min(a.Len(), b.Len()))
	}
	if l.Relation == Equal || l.Relation == Unequal {
		return value.Equal(a, b) == (l.Relation == Equal)
	}
	if a.Kind() == value.Set && b.Kind() == value.Set {
		if l.Relation&Greater != 0 {
			a, b = b, a
		}
		return (a.Len() < b.Len() || a.Len() == b.Len() && l.Relation&Equal != 0) && a.Set().Within(b.Set())
	}
	if column, _ := a.Cell(); column != nil && b.Kind() == value.Number {
		fail.Kind(a, l.Left, "a number")
	}
	if column, _ := b.Cell(); column != nil && a.Kind() == value.Number {
		fail.Kind(b, l.Right, "a number")
	}
	order, ok := value.Compare(a, b)
	if !ok {
		fail.At(l, "cannot order %s and %s", fail.Describe(a), fail.Describe(b))
	}
	return l.Relation.Accepts(order)
}

// Contains looks among the members of a set or list, or the keys of a map or indexed name.
func Contains(m *budget.Meter, in, member value.Value, atMember, atCollection ast.Node) bool {
	var buffer [4]label.Label
	switch in.Kind() {
	case value.Set:
		return member.PositionIn(in.Set()) >= 0 || in.Set().Find(AppendKey(buffer[:0], member, atMember)) >= 0
	case value.Indexed:
		at := in.Family().Domain.Find(AppendKey(buffer[:0], member, atMember))
		return at >= 0 && in.At(at).Kind() != value.None
	case value.Map:
		_, ok := in.Map().Get(AppendKey(buffer[:0], member, atMember))
		return ok
	case value.List, value.Tuple:
		if !IsData(m, in) {
			fail.At(atCollection, "in needs data on its right, but this holds variables")
		}
		m.Charge(in.Len())
		return slices.ContainsFunc(in.Items(), func(item value.Value) bool { return value.Equal(item, member) })
	default:
		fail.Kind(in, atCollection, "a set")
		return false
	}
}

// Ranking finds the first of the least, or of the greatest, among data.
type Ranking struct {
	meter *budget.Meter
	Sign  int
	Best  value.Value
	At    ast.Node
}

// NewRanking starts a ranking for min, max, argmin or argmax.
func NewRanking(m *budget.Meter, name string) Ranking {
	if name == "min" || name == "argmin" {
		return Ranking{meter: m, Sign: -1}
	}
	return Ranking{meter: m, Sign: 1}
}

// Offer reports whether a value is the best so far.
func (r *Ranking) Offer(v value.Value, at ast.Node) bool {
	if v.Kind() != value.Number {
		if _, ordered := value.Compare(v, v); !ordered {
			fail.Kind(v, at, "a number")
		}
	}
	order := r.Sign
	if r.Best.Kind() == value.Number && v.Kind() == value.Number {
		order = CompareNumbers(v.Num(), r.Best.Num(), false)
	} else if r.Best.Kind() != value.None {
		if Relate(r.meter, v, r.Best, &Link{Span: at.Where(), Left: at, Right: r.At, Relation: Less}) {
			order = -1
		} else {
			order, _ = value.Compare(v, r.Best)
		}
	}
	if order == r.Sign {
		r.Best, r.At = v, at
	}
	return order == r.Sign
}

// likeOther reads "yes" and "no" as truths beside a truth or a number.
func likeOther(v, other value.Value) value.Value {
	switch other.Kind() {
	case value.Truth:
		return v.Answer()
	case value.Number:
		return v.Countable()
	default:
		return v
	}
}
