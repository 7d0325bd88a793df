package emit

// Size measures the model. It counts origins too, since empty blocks and true constraints add nothing else.
func (b *Builder) Size() int {
	// Templates that use themselves make a new site for each path, each with sites of its own: they count for much.
	const siteWeight = 500
	keptTerms, _ := b.Algebra.Held()
	return max(b.Extent().size(), keptTerms, siteWeight*b.deepSites)
}

// Pending measures the expressions and formulas that are lent, each of which takes the memory of a few nonzeros.
func (b *Builder) Pending() int {
	const weight = 8
	_, lent := b.Algebra.Held()
	return weight * lent
}

// Extent is the lengths of a builder's slices.
type Extent struct{ vars, rows, terms, disjuncts, disjunctions, members, origins, labels, names int }

// Extent returns the lengths so far.
func (b *Builder) Extent() Extent {
	return Extent{
		len(b.Vars), len(b.Rows), len(b.Terms), len(b.Disjuncts), len(b.Disjunctions), len(b.Members),
		len(b.Origins), len(b.Labels), len(b.members),
	}
}

func (e Extent) size() int { return max(e.vars+e.rows+e.terms, e.origins) }

// Reserve makes room for the growth since an extent to be repeated some more times, if the limit allows that.
func (b *Builder) Reserve(since Extent, times float64) {
	if float64(b.Extent().size()-since.size())*times >= float64(b.meter.ModelSize) {
		return
	}
	b.Vars, b.Rows = reserved(b.Vars, since.vars, times), reserved(b.Rows, since.rows, times)
	b.Terms, b.Labels = reserved(b.Terms, since.terms, times), reserved(b.Labels, since.labels, times)
	b.Disjuncts, b.Members = reserved(b.Disjuncts, since.disjuncts, times), reserved(b.Members, since.members, times)
	b.Disjunctions = reserved(b.Disjunctions, since.disjunctions, times)
	b.Origins, b.members = reserved(b.Origins, since.origins, times), reserved(b.members, since.names, times)
}

func reserved[T any](items []T, since int, times float64) []T {
	more := int(float64(len(items)-since) * times)
	if len(items)+more <= cap(items) {
		return items
	}
	return append(make([]T, 0, max(len(items)+more, 2*len(items))), items...)
}
