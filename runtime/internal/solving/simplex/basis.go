package simplex

import "math"

// basis is all that changes from one iteration to the next.
type basis struct {
	// By variable. One that may rise has the move 1, one that may fall -1, and one that is basic or fixed 0.
	x, reduced []float64
	move       []int8
	place      []int32 // -1 unless it is basic
	// By place. A weight is the squared length of a row of the inverse.
	head    []int32
	weight  []float64
	outside bitset // of their bounds

	value     float64 // of the objective at x
	isShifted bool    // the reduced costs are not those of the true costs
	factor    *factor
}

func newBasis(n, m int) basis {
	return basis{
		x: make([]float64, n+m), reduced: make([]float64, n+m), move: make([]int8, n+m), place: make([]int32, n+m),
		head: make([]int32, m), weight: make([]float64, m), outside: make(bitset, words(m)),
	}
}

// copyBasis keeps count of the factors' users.
func (q *LP) copyBasis(to, from *basis) {
	from.factor.users++
	q.release(to.factor)
	to.x, to.reduced, to.weight = append(to.x[:0], from.x...), append(to.reduced[:0], from.reduced...), append(to.weight[:0], from.weight...)
	to.move, to.outside = append(to.move[:0], from.move...), append(to.outside[:0], from.outside...)
	to.place, to.head = append(to.place[:0], from.place...), append(to.head[:0], from.head...)
	to.value, to.isShifted, to.factor = from.value, from.isShifted, from.factor
	q.Work += len(to.x) / 2
}

func (q *LP) release(f *factor) {
	if f != nil {
		if f.users--; f.users == 0 {
			q.spare = append(q.spare, f)
		}
	}
}

// Snapshot is an LP's basis at one time. The zero value is ready for Save.
type Snapshot struct {
	basis
	updates int
}

// Save fills a snapshot, whose memory it uses again.
func (q *LP) Save(s *Snapshot) {
	if q.settle(); q.drag() > savedDrag || q.isShifted {
		q.isShifted = false
		q.refresh()
	}
	q.copyBasis(&s.basis, &q.basis)
	s.updates = len(q.factor.pivots)
}

// Restore goes back to a snapshot, once the bounds and the objective are as they were then. Those that were saved after
// it must not be restored again.
func (q *LP) Restore(s *Snapshot) {
	q.copyBasis(&q.basis, &s.basis)
	q.factor.keepUpdates(s.updates)
	q.changed = q.changed[:0]
}

// Start is a basis in little memory. Any LP of the same problem can begin from it.
type Start struct{ basic, atUpper bitset }

// Size returns its bytes.
func (s Start) Size() int { return 8 * (len(s.basic) + len(s.atUpper)) }

// Start returns a snapshot's basis.
func (s *Snapshot) Start() Start {
	start := Start{make(bitset, words(len(s.x))), make(bitset, words(len(s.x)))}
	for _, j := range s.head {
		start.basic.set(j)
	}
	for j, move := range s.move {
		if move < 0 {
			start.atUpper.set(int32(j))
		}
	}
	return start
}

// StartFrom replaces the basis, unless it is given the zero value.
func (q *LP) StartFrom(start Start) {
	if start.basic == nil {
		return
	}
	for j := range int32(len(q.x)) {
		if q.move[j] = 1; start.atUpper.has(j) {
			q.move[j] = -1
		}
		if !start.basic.has(j) {
			q.place[j] = -1
		} else if q.place[j] < 0 {
			q.place[j] = q.m
		}
	}
	q.refresh()
}

// drag returns how much the updates have cost, against factorising afresh.
func (q *LP) drag() float64 {
	f := q.factor
	return float64(len(f.pivots)*(len(f.updates.entries)+len(f.pivots))) / float64(q.size())
}

func (q *LP) size() int { return q.factor.size() + len(q.rows.entries) + len(q.x) + 1 }

// refresh factorises the basis, and works out all else from it.
func (q *LP) refresh() {
	weights := q.x // of the basic variables, whose values follow from the rest
	for j, at := range q.place {
		if at == q.m {
			weights[j] = 1
		} else if at >= 0 {
			weights[j] = q.weight[at]
		}
	}
	q.release(q.factor)
	if last := len(q.spare) - 1; last >= 0 {
		q.factor, q.spare = q.spare[last], q.spare[:last]
	} else {
		q.factor = &factor{}
	}
	q.factor.users = 1
	for isRegular := false; !isRegular; {
		isRegular = q.eliminator.factorise(q.factor, q.place, q.head)
	}
	for at, j := range q.head {
		q.place[j], q.weight[at] = int32(at), max(weights[j], leastWeight)
	}
	q.price()
	q.Work += 8 * q.size()
}

// price works out the reduced costs, puts each variable that is not basic at the bound that suits its own, and works
// out the basic ones. Every variable has two bounds, so the basis is then dual feasible.
func (q *LP) price() {
	f, y, cost := q.factor, &q.rho, q.cost
	if q.isShifted {
		cost = q.shifted
	}
	y.clear()
	for at, j := range q.head {
		if cost[j] != 0 {
			y.put(int32(at), cost[j])
		}
	}
	f.solveTransposed(y)
	copy(q.reduced, cost)
	for at := range y.marks.all {
		i, dual := f.rowAt[at], y.value[at]
		q.reduced[q.n+i] -= dual
		for _, e := range q.rows.at(i) {
			q.reduced[e.index] -= dual * e.value
		}
	}
	for j, at := range q.place {
		if at >= 0 {
			q.reduced[j], q.move[j], q.x[j] = 0, 0, 0
		} else if q.x[j] = q.rest(int32(j)); q.x[j] != 0 {
			f.addColumn(&q.shifts, q.columns.at(int32(j)), q.x[j])
		}
	}
	q.hasShifts = true
	q.follow()
	for at := range q.m {
		q.measure(at)
	}
	q.value, q.changed = 0, q.changed[:0]
	for j, x := range q.x[:q.n] {
		q.value += q.cost[j] * x
	}
}

// rest sets the move of a variable that is not basic, and returns the bound that it rests at. If either will do, it keeps
// to its side, unless that is far out.
func (q *LP) rest(j int32) float64 {
	d, b := q.reduced[j], q.bounds[j]
	isUp := d < 0
	if math.Abs(d) <= 2*optimal {
		if isUp = q.move[j] < 0; q.move[j] == 0 {
			isUp = b.upper-q.x[j] < q.x[j]-b.lower
		}
		if b.upper-b.lower >= q.far {
			isUp = math.Abs(b.upper) < math.Abs(b.lower)
		}
	}
	switch {
	case b.lower == b.upper:
		q.move[j] = 0
	case isUp:
		q.move[j] = -1
		return b.upper
	default:
		q.move[j] = 1
	}
	return b.lower
}

// miss returns how far a variable is outside its bounds, or a number of at most 0.
func (q *LP) miss(j int32) float64 {
	x, b := q.x[j], q.bounds[j]
	if x < b.lower {
		return b.lower - x
	}
	return x - b.upper
}

func (q *LP) measure(at int32) {
	if q.miss(q.head[at]) > feasible {
		q.outside.set(at)
	} else {
		q.outside.unset(at)
	}
}

// settle takes in the bounds that have changed.
func (q *LP) settle() {
	if q.factor == nil {
		q.refresh()
	}
	for _, j := range q.changed {
		if at := q.place[j]; at >= 0 {
			q.measure(at)
		} else {
			q.shift(j, q.rest(j))
		}
	}
	q.changed = q.changed[:0]
	q.follow()
}

// flip takes a variable that is not basic to its other bound.
func (q *LP) flip(j int32) {
	if q.move[j] = -q.move[j]; q.move[j] > 0 {
		q.shift(j, q.bounds[j].lower)
	} else {
		q.shift(j, q.bounds[j].upper)
	}
}

// shift moves a variable that is not basic. The basic ones wait for follow.
func (q *LP) shift(j int32, to float64) {
	if step := to - q.x[j]; step != 0 {
		q.factor.addColumn(&q.shifts, q.columns.at(j), step)
		q.x[j], q.value, q.hasShifts = to, q.value+step*q.reduced[j], true
	}
}

func (q *LP) follow() {
	if !q.hasShifts {
		return
	}
	q.factor.solve(&q.shifts)
	for at := range q.shifts.marks.all {
		q.x[q.head[at]] -= q.shifts.value[at]
		q.shifts.value[at] = 0
		q.measure(at)
	}
	clear(q.shifts.marks)
	q.hasShifts = false
}
