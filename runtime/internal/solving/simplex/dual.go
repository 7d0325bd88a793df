package simplex

// One iteration of the dual method. The leaving row is chosen by steepest edge (Forrest and Goldfarb 1992). The ratio test
// flips variables to their other bound while that gains, and prefers large pivots within a tolerance (Koberstein 2005).

import "math"

const (
	// leastAlpha is the smallest entry that may become a pivot, and doubtful one that is taken only after a refresh.
	leastAlpha, doubtful = 1e-9, 1e-6
	// mismatch is how far the pivot as its row has it may be from the same as its column has it.
	mismatch    = 1e-7
	leastWeight = 1e-4
)

// outcome is what an iteration came to.
type outcome uint8

const (
	pivoted outcome = iota
	isDone          // there is nothing to gain
	hasRay          // rho shows that a basic variable cannot be brought within its bounds
	inaccurate
)

// candidate is a variable that could enter. The slack is its reduced cost, and both numbers are turned to be positive.
type candidate struct {
	j            int32
	alpha, slack float64
}

func (q *LP) iterate() outcome {
	at := q.leavingRow()
	if at < 0 {
		return isDone
	}
	out, side := q.head[at], -1.0
	if q.x[out] > q.bounds[out].upper {
		side = 1
	}
	q.pivotRow(at, side)
	in, flipped := q.ratioTest(q.miss(out))
	if in < 0 && q.miss(out) <= forgiven {
		q.outside.unset(at)
		return pivoted
	}
	if in < 0 {
		return hasRay
	}
	if q.enteringVector(in); !q.isAccurate(at, in, side) {
		return inaccurate
	}
	for _, c := range flipped {
		q.flip(c.j)
	}
	q.follow()
	q.exchange(at, in, side)
	return pivoted
}

func (q *LP) leavingRow() int32 {
	best, merit := int32(-1), 0.0
	for at := range q.outside.all {
		if miss := q.miss(q.head[at]); miss*miss > merit*q.weight[at] {
			best, merit = at, miss*miss/q.weight[at]
		}
	}
	return best
}

// pivotRow works out rho, a row of the inverse times a sign, and its product with each variable that is not basic.
func (q *LP) pivotRow(at int32, side float64) {
	q.rho.clear()
	q.rho.put(at, side)
	q.factor.solveTransposed(&q.rho)
	row, weight := q.row[:0], 0.0
	for k := range q.rho.marks.all {
		y := q.rho.value[k]
		if isNoise(y) {
			q.rho.value[k] = 0
			continue
		}
		i := q.factor.rowAt[k]
		q.products.add(&q.rows, i, y)
		if weight += y * y; q.place[q.n+i] < 0 {
			row = append(row, entry{q.n + i, y})
		}
		q.Work += 8 + 3*len(q.rows.at(i))
	}
	for j := range q.products.marks.all {
		if alpha := q.products.value[j]; q.place[j] < 0 && !isNoise(alpha) {
			row = append(row, entry{j, alpha})
		}
		q.products.value[j] = 0
	}
	clear(q.products.marks)
	q.row, q.weight[at] = row, weight
}

func (q *LP) enteringVector(in int32) {
	q.column.clear()
	q.factor.addColumn(&q.column, q.columns.at(in), 1)
	q.factor.solve(&q.column)
}

func (q *LP) isAccurate(at, in int32, side float64) bool {
	alpha, byRow := q.column.value[at], 0.0
	for _, e := range q.columns.at(in) {
		byRow += e.value * q.rho.value[q.factor.placeOf[e.index]]
	}
	return !isNoise(alpha) && (len(q.factor.pivots) == 0 || math.Abs(alpha) >= doubtful && math.Abs(alpha-side*byRow) <= mismatch*math.Abs(alpha))
}

// ratioTest returns the entering variable, or -1, and those that flip on the way. The slope is how far the leaving one
// has to go. The candidates are passed in groups that tie within the tolerance.
func (q *LP) ratioTest(slope float64) (in int32, flipped []candidate) {
	all := q.candidates[:0]
	for _, e := range q.row {
		if move := float64(q.move[e.index]); e.value*move > leastAlpha {
			all = append(all, candidate{e.index, e.value * move, max(q.reduced[e.index]*move, 0)})
		}
	}
	q.candidates, in = all, -1
	largest := 0.0
	for passed := 0; passed < len(all); {
		size, best := nextGroup(all[passed:])
		if largest = max(largest, best.alpha); best.alpha >= pivotShare*min(largest, 1) {
			in, flipped = best.j, all[:passed]
		}
		for _, c := range all[passed : passed+size] {
			slope -= c.alpha * (q.bounds[c.j].upper - q.bounds[c.j].lower)
		}
		if passed += size; slope <= feasible || passed == len(all) && slope <= forgiven {
			return in, flipped
		}
	}
	return -1, nil
}

// nextGroup moves the candidates with the least ratios to the front, and returns their number and their largest pivot.
func nextGroup(list []candidate) (size int, best candidate) {
	limit := math.MaxFloat64
	for _, c := range list {
		if c.slack+optimal < limit*c.alpha {
			limit = (c.slack + optimal) / c.alpha
		}
	}
	for at, c := range list {
		if !(c.slack > limit*c.alpha*(1+tiny)) {
			list[size], list[at] = c, list[size]
			if size++; c.alpha > best.alpha {
				best = c
			}
		}
	}
	return size, best
}

// exchange brings a variable into the basis, in the place of one that goes to its bound on some side.
func (q *LP) exchange(at, in int32, side float64) {
	out, alpha := q.head[at], q.column.value[at]
	bound := q.bounds[out].lower
	if side > 0 {
		bound = q.bounds[out].upper
	}
	step, price := (q.x[out]-bound)/alpha, max(side*q.reduced[in]/alpha, 0)
	if q.stalls++; price > 0 {
		q.value += step * q.reduced[in]
		for _, e := range q.row {
			q.reduced[e.index] -= price * e.value
		}
	}
	if price > optimal {
		q.stalls = 0
	}
	q.reduced[in], q.reduced[out] = 0, -side*price
	if q.move[in], q.move[out] = 0, -int8(side); q.bounds[out].lower == q.bounds[out].upper {
		q.move[out] = 0
	}
	q.x[in], q.x[out] = q.x[in]+step, bound
	q.head[at], q.place[in], q.place[out], q.column.value[at] = in, at, -1, 0

	f := q.factor
	f.solve(&q.rho)
	weight, cross := q.weight[at]/(alpha*alpha), 2*side/alpha
	for i := range q.column.marks.all {
		if value := q.column.value[i]; !isNoise(value) {
			if q.weight[i] += value * (value*weight - cross*q.rho.value[i]); q.weight[i] < leastWeight {
				q.weight[i] = leastWeight
			}
			q.x[q.head[i]] -= step * value
			q.measure(i)
			f.updates.add(i, value)
		}
	}
	f.updates.end()
	f.pivots, q.weight[at] = append(f.pivots, entry{at, 1 / alpha}), max(weight, leastWeight)
	q.measure(at)
	q.Work += 100 + len(q.x)/8 + 2*len(f.updates.entries) + 16*len(f.updates.at(int32(len(f.pivots)-1)))
}
