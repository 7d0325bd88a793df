package ir

// SetPartition returns the binaries of a global row that says that exactly one of them is 1, or else nil.
func (m *Model) SetPartition(row Row) []VarID {
	if row.Owner != Global || row.Lower != row.Upper {
		return nil
	}
	var set []VarID
	for _, t := range m.TermsOf(row) {
		if v := m.Vars[t.Var]; t.Coef != row.Lower || !v.Integer || v.Lower < 0 || v.Upper > 1 {
			return nil
		}
		set = append(set, t.Var)
	}
	return set
}
