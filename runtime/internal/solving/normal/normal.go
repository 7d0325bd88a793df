// Package normal respells a model so that as many of its rows as possible are differences, which is the form that
// the search and its shapes know. Each rewrite keeps the optimum, and every variable keeps its id. In their order:
//
//	idle.go        a disjunction that rules nothing out, and that nothing asks about, goes
//	labels.go      an integer that names a machine becomes a binary for each machine
//	estimates.go   the variable for an "if", a product or an index gives way to its cases
//	switches.go    a disjunction that binaries decide becomes rows that those binaries own
//	rigid.go       variables at fixed distances become one
//	selected.go    a size that a disjunction sets becomes a sum over its indicators
//	maximum.go     v == max(a, b) becomes v >= max(a, b)
//	slack.go       an equation with a slack on either side becomes two inequalities
//	bigm.go        a difference with an M of the user's own becomes a disjunction
//	defined.go     a size, a total or a wait that one row defines is substituted
//	durations.go   a time plus a duration that is a variable becomes a variable
//	ends.go        a time plus a size that depends on a choice becomes a variable
//	ramps.go       a convex cost of one time becomes costs on times
//	distance.go    a cost on the distance between two times becomes costs on times
//	whole.go       times that are whole in any case become real
package normal

import (
	"context"
	"slices"

	"gdpl/internal/ir"
)

// Model is a respelled model, with the ways between its points and the original's.
type Model struct {
	*ir.Model

	// Relaxed tells that rows were left out that an M is meant to switch off. The model's bounds then hold for the
	// original, but if that M is too small, its solutions need not.
	Relaxed bool

	original int
	forward  []func(x []float64) // each turns a solution from before its rewrite into one from after
	back     []func(x []float64) // each does the reverse; the last is applied first
	owners   map[literal]ir.DisjunctID
	hasM     map[int]bool // the rows with an M that stay
}

var rewrites = []func(*Model){
	(*Model).dropIdle,
	(*Model).encodeLabels,
	(*Model).foldEstimates,
	(*Model).dropExhaustive,
	(*Model).mergeSwitches,
	(*Model).assumeForced,
	(*Model).mergeRigid,
	(*Model).substituteSelected,
	(*Model).loosenMaxima,
	(*Model).splitSlacks,
	(*Model).recoverDisjunctions,
	(*Model).substituteSizes,
	(*Model).nameDurations,
	(*Model).substituteTotals,
	(*Model).boundDurations,
	(*Model).nameEnds,
	(*Model).dropSpare,
	(*Model).unfoldRamps,
	(*Model).unfoldDistances,
	(*Model).roundSides,
	(*Model).relaxWholeTimes,
}

// Rewrite respells a model. If the context ends, it leaves out the rewrites that are still to come.
func Rewrite(ctx context.Context, source *ir.Model) *Model {
	m := &Model{Model: source.Derive(), original: len(source.Vars), owners: map[literal]ir.DisjunctID{}, hasM: map[int]bool{}}
	m.Rows, m.Vars = slices.Clone(m.Rows), slices.Clone(m.Vars)
	for _, rewrite := range rewrites {
		if ctx.Err() == nil {
			rewrite(m)
		}
	}
	m.Rows = slices.DeleteFunc(m.Rows, isDropped)
	return m
}

// Unchanged returns a model as it is.
func Unchanged(source *ir.Model) *Model { return &Model{Model: source, original: len(source.Vars)} }

// Forward extends a solution of the original to one of this model.
func (m *Model) Forward(point []float64) []float64 {
	x := append(slices.Clone(point[:m.original]), make([]float64, len(m.Vars)-m.original)...)
	for _, set := range m.forward {
		set(x)
	}
	return x
}

// Back turns a solution of this model into one of the original that is no worse. It reuses the memory.
func (m *Model) Back(x []float64) []float64 {
	for _, repair := range slices.Backward(m.back) {
		repair(x)
	}
	return x[:m.original:m.original]
}
