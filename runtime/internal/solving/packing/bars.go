package packing

import "math"

const (
	// weightScale turns prices into whole weights. Many small numbers divide it, so simple fractions stay exact.
	weightScale = 720720
	// pivotTolerance is the size below which a number in the simplex method counts as zero.
	pivotTolerance = 1e-9
	// barsWork bounds the knapsack cells filled for one weighting.
	barsWork = 20_000_000
)

// barWeighting returns the prices of the bar relaxation (Scheithauer 1999): cut every item into slices of
// length 1, and cover them with as few columns as possible, fractions allowed. It is solved by the simplex
// method, with a knapsack to find each entering column. Rounding errors cannot make the result wrong: the
// capacity comes from an exact knapsack on the whole weights.
func barWeighting(kinds []kind, width int) weighting {
	n := len(kinds)
	lp := bars{inverse: make([][]float64, n), values: make([]float64, n), costs: make([]float64, n)}
	sack := knapsack{kinds: kinds, best: make([]int64, width+1)}
	for k, kind := range kinds {
		lp.inverse[k] = make([]float64, n)
		lp.inverse[k][k], lp.values[k], lp.costs[k] = 1, float64(kind.Length*len(kind.members)), 1
		for range min(len(kind.members), width/kind.least(func(s Size) int { return s.Width })) {
			sack.copies = append(sack.copies, k)
		}
	}
	sack.taken = make([]int8, len(sack.copies)*(width+1))

	var best weighting
	bestBound := 0.0
	for range min(30*n, 1+barsWork/len(sack.taken)) {
		w, surplus := lp.prices(kinds)
		column, cost := make([]float64, n), 0.0
		if surplus >= 0 {
			column[surplus] = -1
		} else {
			w.capacity, cost = sack.fill(w.weights, column), 1
			if bound := float64(w.total(kinds)) / float64(w.capacity); bound > bestBound {
				best, bestBound = w, bound
			}
			if w.capacity <= weightScale+int64(n) {
				break
			}
		}
		if !lp.pivot(column, cost) {
			break
		}
	}
	return best
}

// slices returns how many slices of an item's first form one slice of a form is worth.
func (i Item) slices(form int) float64 { return float64(i.Length) / float64(i.forms()[form].Length) }

// bars is a basis of the covering LP.
type bars struct {
	inverse       [][]float64
	values, costs []float64
}

// prices returns the dual values as weights, and a row whose price is negative, or -1.
func (b *bars) prices(kinds []kind) (w weighting, surplus int) {
	w.weights, surplus = make([][2]int64, len(b.values)), -1
	for k := range w.weights {
		price := 0.0
		for row, cost := range b.costs {
			price += cost * b.inverse[row][k]
		}
		if price < -pivotTolerance {
			surplus = k
		}
		for f := range kinds[k].forms() {
			w.weights[k][f] = int64(math.Round(min(max(price, 0)*kinds[k].slices(f), 1) * weightScale))
		}
	}
	return w, surplus
}

// pivot brings a column into the basis.
func (b *bars) pivot(column []float64, cost float64) bool {
	direction, leaving := make([]float64, len(column)), -1
	for row := range direction {
		for k, entry := range column {
			direction[row] += b.inverse[row][k] * entry
		}
		if direction[row] > pivotTolerance &&
			(leaving < 0 || b.values[row]*direction[leaving] < b.values[leaving]*direction[row]) {
			leaving = row
		}
	}
	if leaving < 0 {
		return false
	}
	b.values[leaving], b.costs[leaving] = b.values[leaving]/direction[leaving], cost
	for k := range column {
		b.inverse[leaving][k] /= direction[leaving]
	}
	for row, factor := range direction {
		if row == leaving || factor == 0 {
			continue
		}
		b.values[row] -= factor * b.values[leaving]
		for k := range column {
			b.inverse[row][k] -= factor * b.inverse[leaving][k]
		}
	}
	return true
}

// knapsack finds the heaviest set of items that fit side by side.
type knapsack struct {
	kinds  []kind
	copies []int // a kind for each item that may be taken
	best   []int64
	taken  []int8 // by copy and room: the form, from 1
}

// fill returns the greatest weight, and adds the items that reach it to counts.
func (s *knapsack) fill(weights [][2]int64, counts []float64) int64 {
	clear(s.best)
	clear(s.taken)
	size := len(s.best)
	for c, k := range s.copies {
		forms := s.kinds[k].forms()
		for room := size - 1; room > 0; room-- {
			for f, form := range forms {
				if room >= form.Width && s.best[room-form.Width]+weights[k][f] > s.best[room] {
					s.best[room], s.taken[c*size+room] = s.best[room-form.Width]+weights[k][f], int8(f+1)
				}
			}
		}
	}
	for c, room := len(s.copies)-1, size-1; c >= 0; c-- {
		if k, form := s.copies[c], int(s.taken[c*size+room])-1; form >= 0 {
			counts[k] += s.kinds[k].slices(form)
			room -= s.kinds[k].forms()[form].Width
		}
	}
	return s.best[size-1]
}
