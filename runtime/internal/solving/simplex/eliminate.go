package simplex

// Gaussian elimination takes the logicals, then the columns and rows with one entry left, which make no fill, and then the
// nucleus that remains by the rule of Markowitz (1957).

import (
	"math"
	"slices"
)

const (
	// A pivot must have this share of its column's largest entry, and this size.
	pivotShare, leastPivot = 0.1, 1e-10
	// searched is how many of the shortest columns are looked at for each pivot.
	searched = 3
)

// eliminator is the scratch space of a factorisation.
type eliminator struct {
	*matrix
	f        *factor
	head     []int32 // by place
	colCount []int32 // by column, its entries in rows with no place yet; -1 unless it waits for a pivot
	rowCount []int32 // by such row, its entries in waiting columns
	waiting  []int32
	queue    []int32
	ones     []float64

	// The nucleus. A row's list may name columns that are done.
	below, above [][]entry // by column: its entries in rows with no place, and with one
	across       [][]int32 // by row
	spot         []int32   // by row, 1 + its place in the column at hand
}

func newEliminator(a *matrix) eliminator {
	return eliminator{
		matrix: a, colCount: make([]int32, a.n), rowCount: make([]int32, a.m), ones: slices.Repeat([]float64{1}, int(a.m)),
		below: make([][]entry, a.n), above: make([][]entry, a.n), across: make([][]int32, a.m), spot: make([]int32, a.m),
	}
}

// factorise fills a factor and the head for the variables that have a place. If some columns depend on others, it gives
// their places to logicals instead and reports false.
func (e *eliminator) factorise(f *factor, place, head []int32) bool {
	e.f, e.head = f, head
	f.lower.truncate(0)
	f.upper.truncate(0)
	f.keepUpdates(0)
	f.rowAt, f.scale, f.placeOf = f.rowAt[:0], f.scale[:0], sized(f.placeOf, int(e.m))
	e.count(place)
	e.columnSingletons()
	e.rowSingletons()
	if e.nucleus(); len(f.rowAt) < int(e.m) {
		for _, col := range e.waiting {
			place[col] = -1
		}
		for i, at := range f.placeOf {
			if at < 0 {
				place[int(e.n)+i] = e.m
			}
		}
		return false
	}
	for _, t := range [...]*triangle{&f.lower, &f.upper} {
		for k := range t.entries {
			t.entries[k].index = f.placeOf[t.entries[k].index]
		}
	}
	f.lowerRows.transpose(&f.lower.sparse, int(e.m))
	f.upperRows.transpose(&f.upper.sparse, int(e.m))
	f.lower.finish(e.ones)
	f.lowerRows.finish(e.ones)
	f.upper.finish(f.scale)
	f.upperRows.finish(f.scale)
	return true
}

func (e *eliminator) isOpen(row int32) bool { return e.f.placeOf[row] < 0 }

// endPivot gives a row and a variable the next place, with the entries that have been added to L and U.
func (e *eliminator) endPivot(j, row int32, pivot float64) {
	f := e.f
	f.lower.end()
	f.upper.end()
	e.head[len(f.rowAt)], f.placeOf[row] = j, int32(len(f.rowAt))
	f.rowAt, f.scale = append(f.rowAt, row), append(f.scale, 1/pivot)
}

func (e *eliminator) count(place []int32) {
	for i := range e.m {
		if e.f.placeOf[i], e.rowCount[i] = -1, 0; place[e.n+i] >= 0 {
			e.endPivot(e.n+i, i, 1)
		}
	}
	e.waiting = e.waiting[:0]
	for col := range e.n {
		if e.colCount[col] = -1; place[col] < 0 {
			continue
		}
		e.colCount[col], e.waiting = 0, append(e.waiting, col)
		for _, own := range e.columns.at(col) {
			if e.isOpen(own.index) {
				e.colCount[col]++
				e.rowCount[own.index]++
			}
		}
	}
}

func (e *eliminator) columnSingletons() {
	e.queue = append(e.queue[:0], e.waiting...)
	for next := 0; next < len(e.queue); next++ {
		col := e.queue[next]
		if e.colCount[col] != 1 {
			continue
		}
		column := e.columns.at(col)
		pivot := column[slices.IndexFunc(column, func(own entry) bool { return e.isOpen(own.index) })]
		e.pivotOn(col, pivot, column)
		for _, other := range e.rows.at(pivot.index) {
			if e.colCount[other.index] > 0 {
				if e.colCount[other.index]--; e.colCount[other.index] == 1 {
					e.queue = append(e.queue, other.index)
				}
			}
		}
	}
}

func (e *eliminator) rowSingletons() {
	e.queue = e.queue[:0]
	for i, count := range e.rowCount {
		if count == 1 && e.isOpen(int32(i)) {
			e.queue = append(e.queue, int32(i))
		}
	}
	for next := 0; next < len(e.queue); next++ {
		i := e.queue[next]
		if e.rowCount[i] != 1 {
			continue
		}
		row := e.rows.at(i)
		last := row[slices.IndexFunc(row, func(own entry) bool { return e.colCount[own.index] >= 0 })]
		e.pivotOn(last.index, entry{i, last.value}, e.columns.at(last.index))
		for _, other := range e.columns.at(last.index) {
			if e.rowCount[other.index]--; e.rowCount[other.index] == 1 && e.isOpen(other.index) {
				e.queue = append(e.queue, other.index)
			}
		}
	}
}

// pivotOn takes a column as the earlier steps have left it.
func (e *eliminator) pivotOn(col int32, pivot entry, column []entry) {
	for _, own := range column {
		if !e.isOpen(own.index) {
			e.f.upper.add(own.index, own.value)
		} else if own.index != pivot.index {
			e.f.lower.add(own.index, own.value/pivot.value)
		}
	}
	e.colCount[col] = -1
	e.endPivot(col, pivot.index, pivot.value)
}

// nucleus leaves waiting only the columns that depend on others.
func (e *eliminator) nucleus() {
	e.waiting = slices.DeleteFunc(e.waiting, func(col int32) bool { return e.colCount[col] < 0 })
	for i := range e.across {
		e.across[i] = e.across[i][:0]
	}
	for _, col := range e.waiting {
		e.below[col], e.above[col] = e.below[col][:0], e.above[col][:0]
		for _, own := range e.columns.at(col) {
			if e.isOpen(own.index) {
				e.below[col], e.across[own.index] = append(e.below[col], own), append(e.across[own.index], col)
			} else {
				e.above[col] = append(e.above[col], own)
			}
		}
	}
	for at, pivot := e.choosePivot(); at >= 0; at, pivot = e.choosePivot() {
		col, last := e.waiting[at], len(e.waiting)-1
		e.waiting[at], e.waiting = e.waiting[last], e.waiting[:last]
		e.f.upper.entries = append(e.f.upper.entries, e.above[col]...)
		e.pivotOn(col, pivot, e.below[col])
		multipliers := e.f.lower.at(e.f.placeOf[pivot.index])
		for _, own := range multipliers {
			e.rowCount[own.index]--
		}
		for _, other := range e.across[pivot.index] {
			if e.colCount[other] >= 0 {
				e.update(other, pivot.index, multipliers)
			}
		}
	}
}

// choosePivot returns a place among the waiting columns and an entry of that column, or -1.
func (e *eliminator) choosePivot() (best int, pivot entry) {
	best = -1
	leastFill, shortest, seen := int32(math.MaxInt32), int32(math.MaxInt32), 0
	for at, col := range e.waiting {
		length := e.colCount[col]
		if length > shortest || length == shortest && seen >= searched {
			continue
		}
		own, ok := e.sparsestEntry(e.below[col])
		if !ok {
			continue
		}
		if seen++; length < shortest {
			shortest, seen = length, 1
		}
		if fill := (length - 1) * (e.rowCount[own.index] - 1); fill < leastFill {
			best, pivot, leastFill = at, own, fill
		}
		if leastFill <= 1 {
			break
		}
	}
	return best, pivot
}

// sparsestEntry picks, among a column's entries that are large enough, the one with the shortest row.
func (e *eliminator) sparsestEntry(column []entry) (best entry, found bool) {
	least := leastPivot
	for _, own := range column {
		if share := pivotShare * math.Abs(own.value); share > least {
			least = share
		}
	}
	for _, own := range column {
		if math.Abs(own.value) >= least && (!found || e.rowCount[own.index] < e.rowCount[best.index]) {
			best, found = own, true
		}
	}
	return best, found
}

// update moves a column's entry in the pivot row to U, and takes that times the multipliers from the rest.
func (e *eliminator) update(col, row int32, multipliers []entry) {
	column := e.below[col]
	for at, own := range column {
		e.spot[own.index] = int32(at + 1)
	}
	at := e.spot[row] - 1
	top := column[at]
	if !isNoise(top.value) {
		e.above[col] = append(e.above[col], top)
		for _, own := range multipliers {
			if spot := e.spot[own.index]; spot > 0 {
				column[spot-1].value -= top.value * own.value
				continue
			}
			column, e.across[own.index] = append(column, entry{own.index, -top.value * own.value}), append(e.across[own.index], col)
			e.rowCount[own.index]++
		}
	}
	for _, own := range e.below[col] {
		e.spot[own.index] = 0
	}
	last := len(column) - 1
	column[at] = column[last]
	e.below[col], e.colCount[col] = column[:last], int32(last)
}
