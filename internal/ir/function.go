package ir

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"gdpl/internal/label"
)

// Op is a nonlinear operation on one or two arguments, a and b.
type Op uint8

// The operations.
const (
	Product  Op = iota // a * b
	Quotient           // a / b, where b is not 0
	Power              // a ^ exponent. A fraction needs a >= 0, and a negative exponent needs a != 0
	Exp
	Log   // where a > 0
	XLogX // a * log(a), where a >= 0; it is 0 at 0
)

// Affine is Terms + Constant, with its terms kept as a row's are.
type Affine struct {
	Terms    []Term
	Constant float64
}

// Value returns the expression's value at a point.
func (a Affine) Value(x []float64) float64 { return a.Constant + Activity(a.Terms, x) }

// Function gives a variable the value of a nonlinear term. That variable's origin is the term's place in the source.
type Function struct {
	Op       Op
	Args     []Affine // in variables that come before the result
	Exponent float64
	Result   VarID
}

// Of applies the function to numbers. The result is not finite outside the domain.
func (f Function) Of(a, b float64) float64 {
	switch f.Op {
	case Product:
		return a * b
	case Quotient:
		return a / b
	case Power:
		return math.Pow(a, f.Exponent)
	case Exp:
		return math.Exp(a)
	case Log:
		return math.Log(a)
	}
	if a == 0 {
		return 0
	}
	return a * math.Log(a)
}

// Rim is how far below 0 an argument may be and still count as 0, where the domain starts at 0 and holds it.
// It is what a row may be missed by, since such a domain is one more row.
const Rim = 1e-7

// At applies the function to the values of its arguments, allowing for the Rim.
func (f Function) At(a, b float64) float64 {
	if a < 0 && a >= -Rim && f.NeedsSign() && !f.HasPole() {
		a = 0
	}
	return f.Of(a, b)
}

// Value returns the function's value at a point. It is not finite outside the domain.
func (f Function) Value(x []float64) float64 { return f.At(f.Args[0].Value(x), f.Last().Value(x)) }

// Last returns the last argument, which is the one that a domain limits.
func (f Function) Last() Affine { return f.Args[len(f.Args)-1] }

// NeedsSign reports whether the function has no value at a negative argument.
func (f Function) NeedsSign() bool {
	return f.Op == Log || f.Op == XLogX || f.Op == Power && f.Exponent != math.Trunc(f.Exponent)
}

// HasPole reports whether the function grows without limit as its last argument nears 0.
func (f Function) HasPole() bool {
	return f.Op == Log || f.Op == Quotient || f.Op == Power && f.Exponent < 0
}

// IsPartial reports whether the function lacks a value somewhere.
func (f Function) IsPartial() bool { return f.NeedsSign() || f.HasPole() }

// Key is the same for two functions that differ only in their results.
func (f Function) Key() string {
	key := binary.LittleEndian.AppendUint64([]byte{byte(f.Op)}, math.Float64bits(f.Exponent))
	for _, arg := range f.Args {
		key = append(key, arg.Key()...)
	}
	return string(key)
}

// Key is the same for two equal expressions.
func (a Affine) Key() string {
	key := binary.LittleEndian.AppendUint64(binary.AppendUvarint(nil, uint64(len(a.Terms))), math.Float64bits(a.Constant+0))
	for _, t := range a.Terms {
		key = binary.LittleEndian.AppendUint64(binary.AppendUvarint(key, uint64(t.Var)), math.Float64bits(t.Coef))
	}
	return string(key)
}

// Format writes a function as a model would.
func (f Function) Format(name func(VarID) string) string {
	bare, factor := make([]string, len(f.Args)), make([]string, len(f.Args))
	for i, arg := range f.Args {
		bare[i] = arg.Format(name)
		if factor[i] = bare[i]; len(arg.Terms) != 1 || arg.Terms[0].Coef != 1 || arg.Constant != 0 {
			factor[i] = "(" + bare[i] + ")"
		}
	}
	switch {
	case f.Op == Product:
		return "(" + factor[0] + " * " + factor[1] + ")"
	case f.Op == Quotient:
		return "(" + factor[0] + " / " + factor[1] + ")"
	case f.Op == Exp:
		return "exp(" + bare[0] + ")"
	case f.Op == Log:
		return "log(" + bare[0] + ")"
	case f.Op == XLogX:
		return "(" + factor[0] + " * log(" + bare[0] + "))"
	case f.Exponent == -1:
		return "(1 / " + factor[0] + ")"
	case f.Exponent == 0.5:
		return "sqrt(" + bare[0] + ")"
	}
	return factor[0] + "^" + label.FormatNumber(f.Exponent)
}

// Format writes an expression as a model would.
func (a Affine) Format(name func(VarID) string) string {
	switch sum := FormatTerms(a.Terms, name); {
	case len(a.Terms) == 0:
		return label.FormatNumber(a.Constant)
	case a.Constant > 0:
		return sum + " + " + label.FormatNumber(a.Constant)
	case a.Constant < 0:
		return sum + " - " + label.FormatNumber(-a.Constant)
	default:
		return sum
	}
}

// Functions are in the order of their results, so each comes after those that it reads.
type Functions []Function

// Find returns the function of which a variable is the result.
func (all Functions) Find(id VarID) (Function, bool) {
	at, found := slices.BinarySearchFunc(all, id, func(f Function, id VarID) int { return cmp.Compare(f.Result, id) })
	if !found {
		return Function{}, false
	}
	return all[at], true
}

// AnyIn reports whether some terms hold a result.
func (all Functions) AnyIn(terms []Term) bool {
	return len(all) > 0 && slices.ContainsFunc(terms, func(t Term) bool {
		_, isResult := all.Find(t.Var)
		return isResult
	})
}

// ReadBy returns the functions whose results some terms hold, directly or through others.
func (all Functions) ReadBy(terms []Term) (read Functions) {
	if !all.AnyIn(terms) {
		return nil
	}
	seen := map[VarID]bool{}
	visit := func(terms []Term) {
		for _, t := range terms {
			if f, ok := all.Find(t.Var); ok && !seen[t.Var] {
				seen[t.Var], read = true, append(read, f)
			}
		}
	}
	visit(terms)
	for i := 0; i < len(read); i++ {
		for _, arg := range read[i].Args {
			visit(arg.Terms)
		}
	}
	read.Sort()
	return read
}

// Sort puts functions in the order of their results.
func (all Functions) Sort() {
	slices.SortFunc(all, func(a, b Function) int { return cmp.Compare(a.Result, b.Result) })
}

// Namer extends a way to name variables: it writes a function's result as its term, to a depth that a line can show.
func (all Functions) Namer(name func(VarID) string) func(VarID) string {
	const deepest = 4
	depth := 0
	var namer func(VarID) string
	namer = func(id VarID) string {
		f, ok := all.Find(id)
		if !ok {
			return name(id)
		}
		if depth == deepest {
			return "..."
		}
		depth++
		defer func() { depth-- }()
		return f.Format(namer)
	}
	return namer
}

// IsNonlinear reports whether a model has functions.
func (m *Model) IsNonlinear() bool { return len(m.Functions) > 0 }

// FunctionsRead returns the functions that the objectives read, and the rows of the owners that count.
func (m *Model) FunctionsRead(counts func(owner DisjunctID) bool) Functions {
	if !m.IsNonlinear() {
		return nil
	}
	terms := slices.Clone(m.Objective.Terms)
	for _, o := range m.Later {
		terms = append(terms, o.Terms...)
	}
	for _, row := range m.Rows {
		if counts(row.Owner) {
			terms = append(terms, m.TermsOf(row)...)
		}
	}
	return m.Functions.ReadBy(terms)
}
