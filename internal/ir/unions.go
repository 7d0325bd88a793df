package ir

// Unions is a forest of disjoint sets of variables.
type Unions []VarID

// NewUnions puts each of so many variables in a set of its own.
func NewUnions(vars int) Unions {
	u := make(Unions, vars)
	for v := range u {
		u[v] = VarID(v)
	}
	return u
}

// Find returns the variable that stands for a variable's set.
func (u Unions) Find(v VarID) VarID {
	for u[v] != v {
		u[v], v = u[u[v]], u[v]
	}
	return v
}

// Join makes one set of two.
func (u Unions) Join(a, b VarID) { u[u.Find(a)] = u.Find(b) }
