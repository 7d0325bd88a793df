// Package method is the table of reformulations. The flags, "using", completion, explain, the editors' word lists and
// the tests all read it. How each one writes its rows is in compile/internal/reform, in a file of its name.
package method

import "slices"

// Entry describes one reformulation.
type Entry struct {
	Name     string
	Argument string // what may follow the name in brackets, if anything: "M", or "P" for a count
	Doc      string // one line
}

var table = []Entry{
	{"auto", "", "One of the others, chosen for each disjunction."},
	{"bigm", "M", "Big-M. Each M is derived from the bounds, unless one is given."},
	{"hull", "", "The hull reformulation, with copies of the variables."},
	{"reagg", "", "The reaggregated hull, with no copies."},
	{"mbigm", "", "Multiple big-M: an M for each row and each other disjunct."},
	{"psplit", "P", "The hull of each row's partial sums, over P parts of the variables; 2 unless given."},
}

// ID is a place in the table.
type ID uint8

// The methods that others are built on or compared with. Any further one is found by its name.
const (
	Auto ID = iota
	BigM
	Hull
	Reagg
)

// Entry returns the method's line of the table.
func (id ID) Entry() Entry { return table[id] }

func (id ID) String() string { return table[id].Name }

// Usage returns how a model asks for the method.
func (id ID) Usage() string {
	if e := id.Entry(); e.Argument != "" {
		return "using " + e.Name + "(" + e.Argument + ")"
	}
	return "using " + id.String()
}

// Parse returns the method of that name.
func Parse(name string) (ID, bool) {
	at := slices.IndexFunc(table, func(e Entry) bool { return e.Name == name })
	return ID(max(at, 0)), at >= 0
}

// All lists the methods, without Auto.
func All() []ID {
	ids := make([]ID, len(table)-1)
	for at := range ids {
		ids[at] = ID(at + 1)
	}
	return ids
}

// Names lists the names of Auto and of all the methods.
func Names() []string {
	names := make([]string, len(table))
	for at, e := range table {
		names[at] = e.Name
	}
	return names
}
