package study

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"gdpl/internal/gap"
)

// tolerances lets two optima each be off by what "optimal" allows, with a little to spare.
const tolerances = 3

// faults lists the runs that failed, and the pairs of methods that cannot both be right about one instance.
func faults(records []record) error {
	var found []error
	earlier := map[string][]record{}
	for _, r := range records {
		if r.Status == failed {
			found = append(found, fmt.Errorf("%s failed under %s:\n%s", r.instance(), r.method(), r.Message))
		}
		for _, other := range earlier[r.Digest] {
			if refutes(r.outcome, other.outcome) || refutes(other.outcome, r.outcome) {
				found = append(found, fmt.Errorf("METHODS DISAGREE on %s: %s says %s, but %s says %s",
					r.instance(), other.method(), other.verdict(), r.method(), r.verdict()))
			}
		}
		earlier[r.Digest] = append(earlier[r.Digest], r)
	}
	return errors.Join(found...)
}

// refutes tells whether a rules out what b claims. Even a run that was stopped places the optimum
// between its solution and its bound, and that range must meet the other's.
func refutes(a, b outcome) bool {
	if a.solved() && b.solved() && a.Status != b.Status {
		return true
	}
	if a.Objective != nil && b.Status == "infeasible" {
		return true
	}
	_, high := a.optimumRange()
	low, _ := b.optimumRange()
	return low-high > tolerances*gap.Unweighted().Tolerance(low)
}

func (o outcome) optimumRange() (low, high float64) {
	switch {
	case o.Objective != nil && o.Bound != nil:
		return min(*o.Objective, *o.Bound), max(*o.Objective, *o.Bound)
	case o.Objective != nil && o.Status == "optimal":
		return *o.Objective, *o.Objective
	}
	return math.Inf(-1), math.Inf(1)
}

// verdict is the status with the values that go with it.
func (o outcome) verdict() string {
	text := o.Status
	if o.Objective != nil {
		text += " " + strconv.FormatFloat(*o.Objective, 'g', 10, 64)
	}
	if o.Bound != nil && !o.solved() {
		text += " (bound " + strconv.FormatFloat(*o.Bound, 'g', 10, 64) + ")"
	}
	return text
}
