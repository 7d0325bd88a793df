package symbols

import (
	"slices"
	"strings"

	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Scope holds the names of the for loops around a command. At the top level it is nil.
type Scope struct {
	outer  *Scope
	names  []string
	values []value.Value
	key    []label.Label // the values of all the loops, the outermost first
}

// Find returns the value of a loop's name.
func (s *Scope) Find(name string) (value.Value, bool) {
	for ; s != nil; s = s.outer {
		if at := slices.Index(s.names, name); at >= 0 {
			return s.values[at], true
		}
	}
	return value.Value{}, false
}

// Labels returns the values of all the loops, the outermost first.
func (s *Scope) Labels() []label.Label {
	if s == nil {
		return nil
	}
	return s.key
}

// String returns the names with their values, as in "i = 1, j = 2".
func (s *Scope) String() string {
	var parts []string
	for ; s != nil; s = s.outer {
		for i, name := range slices.Backward(s.names) {
			parts = append(parts, name+" = "+s.values[i].Brief())
		}
	}
	slices.Reverse(parts)
	return strings.Join(parts, ", ")
}

// Within returns the scope of one round of a loop that stands in this one.
func (s *Scope) Within(names []string, values []value.Value) *Scope {
	inner := &Scope{outer: s, names: names, values: values, key: slices.Clone(s.Labels())}
	for _, v := range values {
		if key, ok := v.AppendLabels(inner.key); ok {
			inner.key = key
		}
	}
	return inner
}

// IsIn reports whether the scope is another, or stands in it.
func (s *Scope) IsIn(other *Scope) bool { return s == other || s != nil && s.outer.IsIn(other) }
