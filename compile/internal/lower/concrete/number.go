// Package concrete operates on values that are known before the solve: numbers, sets and indexed names.
// Each function takes the syntax to blame for a value of the wrong kind.
package concrete

import (
	"math"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/value"
)

// Truth accepts 0, 1, "yes" and "no" too, as data files and solved binaries give them.
func Truth(v value.Value, at ast.Node) bool {
	if v.Kind() == value.Text {
		v = v.Answer()
	}
	if number, ok := v.Float(); !ok || number != 0 && number != 1 {
		fail.Kind(v, at, "true or false")
	}
	return v.Num() == 1
}

// Number accepts a truth too.
func Number(v value.Value, at ast.Node) float64 {
	number, ok := v.Float()
	if !ok {
		if number, ok = v.Countable().Float(); !ok {
			fail.Kind(v, at, "a number")
		}
	}
	return number
}

// Checked refuses a result that is no number, or that overflowed.
func Checked(result float64, mayBeInfinite bool, at ast.Node) float64 {
	if result-result == 0 {
		return result
	}
	if math.IsNaN(result) {
		fail.At(at, "%s is undefined, as inf - inf and 0 * inf are", fail.Excerpt(at))
	}
	if !mayBeInfinite {
		fail.At(at, "%s overflows: it is too large for a number", fail.Excerpt(at))
	}
	return result
}

// FloorDivide rounds the quotient down, so the remainder has the divisor's sign.
func FloorDivide(a, b float64) (quotient, remainder float64) {
	if exact := value.Snap(a / b); value.IsWhole(exact) && exact != 0 && (!value.IsWhole(a) || !value.IsWhole(b)) {
		return exact, 0
	}
	remainder = math.Mod(a, b)
	quotient = math.Round((a - remainder) / b)
	if remainder != 0 && remainder < 0 != (b < 0) {
		return quotient - 1, remainder + b
	}
	return quotient, remainder
}
