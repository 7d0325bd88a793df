package search

import "gdpl/runtime/internal/solving/grid"

type (
	ref = grid.Ref
	lit = grid.Lit
)

// cause says what raised a bound.
type cause uint8

const (
	byDecision cause = iota
	byClause         // source is the clause
	byEdge           // source is the arc
	byBarring        // source is the arc that can no longer hold
	bySum            // source is the sum
	byNote           // source is where the reasons start in notes
)

// change is one rise of a lower bound.
type change struct {
	ref      ref
	value    int32
	before   int32 // the bound that it replaced
	previous int32 // the ref's last change before this one, or -1
	level    int32
	source   int32
	extra    int32 // byEdge: the change that pushed it; byNote: where the reasons end
	depth    uint16
	cause    cause
}

// mark is where a decision level starts.
type mark struct{ trail, notes int32 }

// trail is the bounds, and the history that explains and undoes them.
type trail struct {
	lower   []int32 // by ref
	floor   []int32 // by ref: the bound that holds without any decision
	latest  []int32 // by ref: its last change, or -1
	changes []change
	marks   []mark
	notes   []lit // reasons that propagators wrote down
	failed  change
}

func (t *trail) upper(r ref) int32  { return -t.lower[r.Neg()] }
func (t *trail) holds(l lit) bool   { return t.lower[l.Ref] >= l.Min }
func (t *trail) fails(l lit) bool   { return t.upper(l.Ref) < l.Min }
func (t *trail) isFixed(r ref) bool { return t.lower[r] == t.upper(r) }
func (t *trail) level() int32       { return int32(len(t.marks)) }

// raise makes a statement true that does not hold yet. If it cannot be true, raise notes it and returns false.
func (t *trail) raise(l lit, why cause, source, extra int32) bool {
	c := change{
		ref: l.Ref, value: l.Min, before: t.lower[l.Ref], previous: t.latest[l.Ref],
		level: t.level(), source: source, extra: extra, cause: why,
	}
	if t.fails(l) {
		t.failed = c
		return false
	}
	if c.level == 0 {
		t.floor[l.Ref] = l.Min
	}
	t.lower[l.Ref], t.latest[l.Ref] = l.Min, int32(len(t.changes))
	t.changes = append(t.changes, c)
	return true
}

// note writes down one reason for what a propagator is about to conclude.
func (t *trail) note(l lit) {
	if l.Min > t.floor[l.Ref] {
		t.notes = append(t.notes, l)
	}
}

// conclude raises a bound for the reasons noted from the given place on.
func (t *trail) conclude(l lit, notes int) bool {
	return t.raise(l, byNote, int32(notes), int32(len(t.notes)))
}

// refute records that the reasons noted from the given place on cannot all hold.
func (t *trail) refute(notes int) bool { return t.conclude(lit{}.Not(), notes) }

// origin returns the change that first made a statement true. It must not hold without decisions.
func (t *trail) origin(l lit) int32 {
	at := t.latest[l.Ref]
	for t.changes[at].before >= l.Min {
		at = t.changes[at].previous
	}
	return at
}

// lowerBefore returns a ref's bound as it was just before the change at the given place.
func (t *trail) lowerBefore(r ref, place int32) int32 {
	value := t.lower[r]
	for at := t.latest[r]; at >= place; at = t.changes[at].previous {
		value = t.changes[at].before
	}
	return value
}

// narrow clamps a bound that a propagator derived to the range in which statements are safe to negate.
func narrow(value int64) int32 { return int32(max(-grid.Limit-1, min(grid.Limit+1, value))) }
