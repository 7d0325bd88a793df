// Package value holds what expressions evaluate to: scalars, tuples, lists, sets, maps and indexed names.
//
// A Value is small and passed by copy. Nothing here is safe for concurrent use, since sets index themselves
// when they are first searched.
package value

import (
	"gdpl/internal/calendar"
	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// Kind tells the sorts of value apart.
type Kind uint8

// The kinds. Those from Variable on stand for parts of a model, and only the evaluator sees them.
const (
	None Kind = iota // a missing entry
	Number
	Text
	Truth
	Tuple
	List
	Set
	Map
	Indexed

	Variable
	Linear
	Formula
	Disjunct
	Disjunction
	Block
	Constraint
	Template
	Selection
)

var kindNames = [...]string{
	"nothing", "a number", "a text", "a truth value", "a tuple", "a list", "a set", "a map", "an indexed name",
	"a variable", "an expression in variables", "a condition on variables", "a disjunct", "a disjunction",
	"a block", "a constraint", "a template", "an entry that variables pick",
}

// String names the kind as a message would, with its article.
func (k Kind) String() string { return kindNames[k] }

// Value is any value. The zero Value is None.
type Value struct {
	kind Kind
	num  float64 // a number, a truth, an id, or a position in ref
	ref  any
}

// Column is a column of a data file. Its texts and blanks remember their rows, so that an error can point there.
type Column struct {
	Name   string
	Labels []label.Label
	Locate func(row int) dataset.Place
	Dates  calendar.Order // as the user named it for the file

	datesRead  bool
	allAnswers *bool
}

// At returns a cell, or None for a blank one.
func (c *Column) At(row int) Value {
	switch cell := &c.Labels[row]; cell.Kind {
	case label.Text:
		return Value{kind: Text, num: float64(row), ref: c}
	case dataset.Blank.Kind:
		return Value{kind: None, num: float64(row), ref: c}
	default:
		return ofStored(cell)
	}
}

// OfNumber returns a number.
func OfNumber(number float64) Value { return Value{kind: Number, num: number} }

// OfText returns a text as it stands, even if it spells an integer.
func OfText(text string) Value { return Value{kind: Text, ref: &text} }

// OfTruth returns true or false.
func OfTruth(truth bool) Value {
	if truth {
		return Value{kind: Truth, num: 1}
	}
	return Value{kind: Truth}
}

// OfLabel returns a scalar.
func OfLabel(l label.Label) Value {
	if l.Kind == label.Text {
		return OfText(l.Text)
	}
	return ofStored(&l)
}

// ofStored returns a scalar without allocating: a text points into its label, which must not change.
func ofStored(l *label.Label) Value {
	switch l.Kind {
	case label.Text:
		return Value{kind: Text, ref: &l.Text}
	case label.Truth:
		return Value{kind: Truth, num: l.Num}
	default:
		return Value{kind: Number, num: l.Num}
	}
}

// OfKey returns the scalar or the tuple that some labels spell.
func OfKey(key []label.Label) Value {
	if len(key) == 1 {
		return OfLabel(key[0])
	}
	items := make([]Value, len(key))
	for i, l := range key {
		items[i] = OfLabel(l)
	}
	return OfTuple(items)
}

// OfTuple returns a tuple that owns the items.
func OfTuple(items []Value) Value { return Value{kind: Tuple, ref: items} }

// OfList returns a list that owns the items.
func OfList(items []Value) Value { return Value{kind: List, ref: items} }

// OfSet returns a set.
func OfSet(set *OrderedSet) Value { return Value{kind: Set, ref: set} }

// OfMap returns a map.
func OfMap(entries *Mapping) Value { return Value{kind: Map, ref: entries} }

// OfFamily returns an indexed name.
func OfFamily(family *Family) Value { return Value{kind: Indexed, ref: family} }

// OfPart returns a part of a model. The evaluator gives num and ref their meaning.
func OfPart(kind Kind, num float64, ref any) Value { return Value{kind: kind, num: num, ref: ref} }

// Kind returns the sort of value.
func (v Value) Kind() Kind { return v.kind }

// Num returns a number, a truth as 0 or 1, or what OfPart was given.
func (v Value) Num() float64 { return v.num }

// Ref returns what OfPart was given.
func (v Value) Ref() any { return v.ref }

// Set returns the set of a value of that kind.
func (v Value) Set() *OrderedSet { return v.ref.(*OrderedSet) }

// Map returns the entries of a value of that kind.
func (v Value) Map() *Mapping { return v.ref.(*Mapping) }

// Family returns the entries of an indexed name.
func (v Value) Family() *Family { return v.ref.(*Family) }

// Float returns a number, or a truth as 0 or 1.
func (v Value) Float() (float64, bool) { return v.num, v.kind == Number || v.kind == Truth }

// Cell returns the column and row of a text or a blank that was read from a data file, or else nil.
func (v Value) Cell() (*Column, int) {
	column, _ := v.ref.(*Column)
	return column, int(v.num)
}

// Label returns a scalar as a label.
func (v Value) Label() (label.Label, bool) {
	switch v.kind {
	case Number:
		return label.OfNumber(v.num), true
	case Truth:
		return label.OfTruth(v.num != 0), true
	case Text:
		if text, ok := v.ref.(*string); ok {
			return label.Label{Kind: label.Text, Text: *text}, true
		}
		return v.ref.(*Column).Labels[int(v.num)], true
	default:
		return label.Label{}, false
	}
}

// Labels returns a scalar or a tuple, flattened.
func (v Value) Labels() ([]label.Label, bool) { return v.AppendLabels(nil) }

// AppendLabels appends a scalar or a tuple, flattened.
func (v Value) AppendLabels(key []label.Label) ([]label.Label, bool) {
	if v.kind != Tuple {
		l, ok := v.Label()
		return append(key, l), ok
	}
	if set, ok := v.ref.(*OrderedSet); ok {
		return set.AppendMember(key, int(v.num)), true
	}
	for _, item := range v.ref.([]Value) {
		var ok bool
		if key, ok = item.AppendLabels(key); !ok {
			return key, false
		}
	}
	return key, true
}

// PositionIn returns where a tuple or a text stands in a set if it was taken from that very set, and otherwise -1.
// It saves hashing the member.
func (v Value) PositionIn(set *OrderedSet) int {
	position := int(v.num)
	switch ref := v.ref.(type) {
	case *OrderedSet:
		if ref == set && v.kind == Tuple {
			return position
		}
	case *string:
		if set.width == 1 && position < len(set.labels) && ref == &set.labels[position].Text {
			return position
		}
	}
	return -1
}

// IsCollection reports whether Len and At apply.
func (v Value) IsCollection() bool { return v.kind >= Tuple && v.kind <= Indexed }

// Len returns the number of items of a collection, and 0 for anything else.
func (v Value) Len() int {
	switch ref := v.ref.(type) {
	case []Value:
		return len(ref)
	case *OrderedSet:
		if v.kind == Tuple {
			return ref.memberLen()
		}
		return ref.Len()
	case *Mapping:
		return len(ref.Values)
	case *Family:
		return ref.Domain.Len()
	default:
		return 0
	}
}

// At returns an item of a collection, counted from 0. The items of a map or an indexed name are its values.
func (v Value) At(i int) Value {
	switch ref := v.ref.(type) {
	case []Value:
		return ref[i]
	case *OrderedSet:
		if v.kind == Tuple {
			return ref.memberItem(int(v.num), i)
		}
		return ref.At(i)
	case *Mapping:
		return ref.Values[i]
	default:
		return v.Family().At(i)
	}
}

// Parts returns the items of a tuple that was put together from values. It is nil for a member of a set.
func (v Value) Parts() []Value {
	items, _ := v.ref.([]Value)
	return items
}

// Items returns the items of a collection, which the caller must not change.
func (v Value) Items() []Value {
	if items, ok := v.ref.([]Value); ok {
		return items
	}
	items := make([]Value, v.Len())
	for i := range items {
		items[i] = v.At(i)
	}
	return items
}
