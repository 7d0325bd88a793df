package value

import (
	"maps"
	"slices"

	"gdpl/ast"
	"gdpl/internal/label"
)

// Mapping is a map, in the order written. Its keys may differ in width.
type Mapping struct {
	Keys, Values []Value

	positions map[string]int
}

// Put adds an entry, and reports false if the key is there already.
func (m *Mapping) Put(key []label.Label, v Value) bool {
	name := label.Subscript(key)
	if _, repeated := m.positions[name]; repeated {
		return false
	}
	if m.positions == nil {
		m.positions = map[string]int{}
	}
	m.positions[name] = len(m.Keys)
	m.Keys, m.Values = append(m.Keys, OfKey(key)), append(m.Values, v)
	return true
}

// Get returns the value under a key.
func (m *Mapping) Get(key []label.Label) (Value, bool) {
	if at, ok := m.positions[label.Subscript(key)]; ok {
		return m.Values[at], true
	}
	return Value{}, false
}

// WithValues returns a finished map with the same keys.
func (m *Mapping) WithValues(values []Value) *Mapping {
	return &Mapping{Keys: m.Keys, Values: values, positions: m.positions}
}

// Family is an indexed name: one value for each member of a domain.
type Family struct {
	Name     string
	Declared ast.Span
	Headings []string // one for each label of an index, where the model names them
	Domain   *OrderedSet
	Default  Value // of the entries that are None
	Unbound  bool  // it awaits data

	Unfinished bool // its declaration is still running

	dense  []Value
	sparse map[int]Value // the entries far beyond the dense ones
}

// denseGap is how far past the stored entries a new one may lie and still be stored densely.
const denseGap = 1024

// Reserve stores the first entries densely, in whatever order they come.
func (f *Family) Reserve(entries int) {
	f.dense = append(f.dense, make([]Value, max(entries-len(f.dense), 0))...)
}

// Put sets the entry at a position of the domain.
func (f *Family) Put(position int, v Value) {
	if position >= len(f.dense) && position-len(f.dense) < denseGap && f.sparse == nil {
		if position >= cap(f.dense) {
			f.dense = slices.Grow(f.dense, position+1)
		}
		f.dense = f.dense[:position+1]
	}
	if position < len(f.dense) {
		f.dense[position] = v
		return
	}
	if f.sparse == nil {
		f.sparse = map[int]Value{}
	}
	f.sparse[position] = v
}

// At returns the entry at a position of the domain, or else the default, or else None.
func (f *Family) At(position int) Value {
	var v Value
	if position < len(f.dense) {
		v = f.dense[position]
	} else {
		v = f.sparse[position]
	}
	if v.kind == None && f.Default.kind != None {
		return f.Default
	}
	return v
}

// Clone returns a family whose entries can change without touching this one's.
func (f *Family) Clone() *Family {
	clone := *f
	clone.dense, clone.sparse = slices.Clone(f.dense), maps.Clone(f.sparse)
	return &clone
}

// Table is a value laid out in rows, for printing and writing.
type Table struct {
	Name string
	Keys []string // a heading for each label of an index; none for a scalar, which has one row
	Rows []Row
}

// Row is one entry of a table.
type Row struct {
	Index []label.Label
	Value Value
}
