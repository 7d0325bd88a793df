package symbols

import (
	"slices"

	"gdpl/internal/value"
)

// Cached is a symbol's value.
type Cached struct {
	Value value.Value
	State State
	owned bool // nothing else holds the value, so let may change it in place
}

// State is how far a symbol has been evaluated.
type State uint8

// The states.
const (
	Unevaluated State = iota
	Running
	Ready
)

// Cached returns where a symbol's value is kept, until the next symbol is added.
func (t *Table) Cached(id int) *Cached { return &t.cache[id] }

// Record is the symbols and their values at one time.
type Record struct {
	Symbols []*Symbol
	Values  []Cached
}

// Record returns a copy that later changes do not touch.
func (t *Table) Record() Record { return Record{slices.Clone(t.All), slices.Clone(t.cache)} }

// Forget drops every value.
func (t *Table) Forget() {
	t.cache, t.users = make([]Cached, len(t.All)), nil
	t.dropModel()
}

// ForgetModel drops the parts of the model, and keeps the data.
func (t *Table) ForgetModel() {
	for id, s := range t.All {
		if s != nil && s.Kind.InModel() {
			t.cache[id] = Cached{}
		}
	}
	t.dropModel()
}

// forgetDependents drops the values that were computed from a symbol.
func (t *Table) forgetDependents(id int) {
	inModel := false
	for _, user := range t.Dependents(id) {
		inModel = inModel || t.cache[user].State == Ready && t.All[user].Kind.InModel()
		t.cache[user] = Cached{}
	}
	if inModel {
		t.ForgetModel()
	}
}

// EvaluatedInOrder reports whether the model so far is that of its first declarations. It is not after, say, a fix
// of a later variable, and the ids would then depend on the script.
func (t *Table) EvaluatedInOrder() bool {
	gap := false
	for id, s := range t.All {
		if s != nil && s.Kind.InModel() {
			if gap && t.cache[id].State == Ready {
				return false
			}
			gap = gap || t.cache[id].State != Ready
		}
	}
	return true
}

// AddUses records that a symbol reads some others.
func (t *Table) AddUses(id int, used ...int) {
	s := t.All[id]
	for _, other := range used {
		if at, known := slices.BinarySearch(s.uses, other); !known {
			s.uses, t.users = slices.Insert(s.uses, at, other), nil
		}
	}
}

// Users lists, for each symbol, the others that read it.
func (t *Table) Users() [][]int {
	if t.users == nil {
		t.users = make([][]int, len(t.All))
		for id, s := range t.All {
			for i := 0; s != nil && i < len(s.uses); i++ {
				if used := s.uses[i]; used != id && used < len(t.users) {
					t.users[used] = append(t.users[used], id)
				}
			}
		}
	}
	return t.users
}

// Dependents lists the symbols that read one, directly or through others.
func (t *Table) Dependents(id int) []int {
	users, seen, found := t.Users(), map[int]bool{id: true}, []int{id}
	for i := 0; i < len(found); i++ {
		for _, user := range users[found[i]] {
			if !seen[user] {
				seen[user], found = true, append(found, user)
			}
		}
	}
	return found[1:]
}
