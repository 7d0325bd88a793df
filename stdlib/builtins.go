// Package stdlib holds the built-in functions on data, and the standard modules.
//
// The built-ins that also take variables (sum, prod, min, max, abs, floor, ceil, any, all, exactly, atmost,
// atleast, lb, ub, integral) or that need their generator's index (argmin, argmax) are part of the compiler.
package stdlib

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Function is a built-in function on data.
type Function struct {
	MinArgs, MaxArgs int

	Numeric bool // every argument is a number
	Many    bool // a generator or several arguments arrive as one list
	Dates   bool // its texts are dates
	Call    func(args []value.Value) (value.Value, error)
}

// Builtin returns the function of that name.
func Builtin(name string) (Function, bool) {
	switch name {
	case "exp":
		return numeric(math.Exp), true
	case "sin", "cos", "tan":
		return Function{MinArgs: 1, MaxArgs: 1, Numeric: true, Call: func(args []value.Value) (value.Value, error) { return trigonometric(name, args[0]) }}, true
	case "atan2":
		return Function{MinArgs: 2, MaxArgs: 2, Numeric: true, Call: func(args []value.Value) (value.Value, error) {
			return value.OfNumber(math.Atan2(args[0].Num()+0, args[1].Num()+0)), nil
		}}, true
	case "sqrt":
		return Function{MinArgs: 1, MaxArgs: 1, Numeric: true, Call: sqrt}, true
	case "log":
		return Function{MinArgs: 1, MaxArgs: 2, Numeric: true, Call: log}, true
	case "round":
		return Function{MinArgs: 1, MaxArgs: 2, Numeric: true, Call: round}, true
	case "len":
		return many(length), true
	case "first":
		return many(func(v value.Value) (value.Value, error) { return end(name, v, 0) }), true
	case "last":
		return many(func(v value.Value) (value.Value, error) { return end(name, v, v.Len()-1) }), true
	case "sorted":
		return many(sorted), true
	case "next":
		return stepper(1, "last", "after"), true
	case "prev":
		return stepper(-1, "first", "before"), true
	case "ord":
		return Function{MinArgs: 2, MaxArgs: 2, Call: ord}, true
	case "text":
		return Function{MinArgs: 1, MaxArgs: math.MaxInt, Call: text}, true
	default:
		return cellFunction(name)
	}
}

func numeric(f func(float64) float64) Function {
	return Function{MinArgs: 1, MaxArgs: 1, Numeric: true, Call: func(args []value.Value) (value.Value, error) {
		x := args[0].Num()
		if y := f(x); !math.IsInf(y, 0) || math.IsInf(x, 0) {
			return value.OfNumber(y), nil
		}
		return value.Value{}, fmt.Errorf("the result for %s is too large for a number", args[0])
	}}
}

func many(f func(value.Value) (value.Value, error)) Function {
	call := func(args []value.Value) (value.Value, error) { return f(args[0]) }
	return Function{MinArgs: 1, MaxArgs: math.MaxInt, Many: true, Call: call}
}

// trigonometric is exact at multiples of a right angle, so that cos(pi / 2) is no coefficient of 6e-17.
func trigonometric(name string, angle value.Value) (value.Value, error) {
	const mostTurns = 1e6 // beyond this, a number no longer tells a right angle from rounding noise
	sin, cos := math.Sincos(angle.Num())
	if quarters := angle.Num() / (math.Pi / 2); value.IsWhole(value.Snap(quarters)) && math.Abs(quarters) < mostTurns {
		sin, cos = math.Round(sin), math.Round(cos)
	}
	result := map[string]float64{"sin": sin, "cos": cos, "tan": sin / cos}[name]
	if result-result != 0 {
		return value.Value{}, fmt.Errorf("%s is undefined at %s", name, angle)
	}
	return value.OfNumber(result + 0), nil
}

func sqrt(args []value.Value) (value.Value, error) {
	if args[0].Num() < 0 {
		return value.Value{}, fmt.Errorf("sqrt of the negative number %s", args[0])
	}
	return value.OfNumber(math.Sqrt(args[0].Num())), nil
}

func log(args []value.Value) (value.Value, error) {
	if args[0].Num() <= 0 {
		return value.Value{}, fmt.Errorf("log needs a positive number, not %s", args[0])
	}
	result := math.Log(args[0].Num())
	if len(args) == 1 {
		return value.OfNumber(result), nil
	}
	base := args[1].Num()
	if base <= 0 || base == 1 || math.IsInf(base, 0) {
		return value.Value{}, fmt.Errorf("log needs a finite positive base other than 1, not %s", args[1])
	}
	return value.OfNumber(value.Snap(result / math.Log(base))), nil
}

// round takes halves away from zero, as a spreadsheet does.
func round(args []value.Value) (value.Value, error) {
	const mostDigits = 300 // beyond this the scale overflows
	x, digits := args[0].Num(), 0.0
	if len(args) == 2 {
		digits = args[1].Num()
	}
	if !value.IsWhole(digits) || math.Abs(digits) > mostDigits {
		return value.Value{}, fmt.Errorf("round needs a small whole number of digits, not %s", args[1])
	}
	nearest := func(y float64) float64 { return math.Round(value.Snap(2*y) / 2) }
	scale := math.Pow(10, math.Abs(digits))
	switch {
	case math.Abs(x)*math.Pow(10, digits) >= 1<<53:
		return args[0], nil
	case digits < 0:
		return value.OfNumber(nearest(x/scale) * scale), nil
	default:
		return value.OfNumber(nearest(x*scale) / scale), nil
	}
}

func length(v value.Value) (value.Value, error) {
	if v.Kind() == value.Text {
		return value.OfNumber(float64(utf8.RuneCountInString(v.String()))), nil
	}
	return value.OfNumber(float64(v.Len())), needCollection("len", v)
}

func needCollection(name string, v value.Value) error {
	if v.IsCollection() {
		return nil
	}
	return fmt.Errorf("%s needs a set, a list or a generator, not %s", name, v.Kind())
}

func end(name string, v value.Value, position int) (value.Value, error) {
	if err := needCollection(name, v); err != nil {
		return value.Value{}, err
	}
	if v.Len() == 0 {
		return value.Value{}, fmt.Errorf("%s of an empty set or list", name)
	}
	return v.At(position), nil
}

// sorted returns a set for a set, and a list for anything else.
func sorted(v value.Value) (value.Value, error) {
	err := needCollection("sorted", v)
	items := slices.Clone(v.Items())
	slices.SortStableFunc(items, func(a, b value.Value) int {
		order, ok := value.Compare(a, b)
		if !ok && err == nil {
			err = fmt.Errorf("sorted cannot order %s and %s", a.Kind(), b.Kind())
		}
		return order
	})
	if v.Kind() != value.Set {
		return value.OfList(items), err
	}
	set := &value.OrderedSet{}
	set.SetGroups(v.Set().Groups())
	var key []label.Label
	for _, item := range items {
		key, _ = item.AppendLabels(key[:0])
		set.Push(key)
	}
	return value.OfSet(set), err
}

func position(member, in value.Value) (int, error) {
	var at int
	switch in.Kind() {
	case value.Set:
		var buffer [4]label.Label
		if at = member.PositionIn(in.Set()); at >= 0 {
			return at, nil
		}
		if key, ok := member.AppendLabels(buffer[:0]); ok {
			at = in.Set().Find(key)
		}
	case value.List:
		at = slices.IndexFunc(in.Items(), func(item value.Value) bool { return value.Equal(item, member) })
	default:
		return 0, fmt.Errorf("the second argument must be a set, not %s", in.Kind())
	}
	if at < 0 {
		return 0, fmt.Errorf("%s is not in %s", member.Brief(), in.Brief())
	}
	return at, nil
}

func ord(args []value.Value) (value.Value, error) {
	at, err := position(args[0], args[1])
	return value.OfNumber(float64(at + 1)), err
}

func stepper(step int, edge, side string) Function {
	return Function{MinArgs: 2, MaxArgs: 2, Call: func(args []value.Value) (value.Value, error) {
		at, err := position(args[0], args[1])
		if err != nil {
			return value.Value{}, err
		}
		if at += step; at < 0 || at >= args[1].Len() {
			return value.Value{}, fmt.Errorf("%s is the %s member: nothing comes %s it", args[0].Brief(), edge, side)
		}
		return args[1].At(at), nil
	}}
}

// longestText stops a text that doubles itself before it fills the memory.
const longestText = 1 << 20

func text(args []value.Value) (value.Value, error) {
	var joined strings.Builder
	for _, arg := range args {
		if _, ok := arg.Labels(); !ok {
			return value.Value{}, fmt.Errorf("text joins numbers, texts, truths and tuples, not %s", arg.Kind())
		}
		if joined.WriteString(arg.String()); joined.Len() > longestText {
			return value.Value{}, errors.New("this text is longer than a million bytes")
		}
	}
	return value.OfLabel(label.Parse(joined.String())), nil
}
