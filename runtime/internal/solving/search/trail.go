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
	byReason         // source is where the reason starts in stored
)

// change is one rise of a lower bound.
type change struct {
	ref      ref
	value    int32
	before   int32 // the bound that it replaced
	previous int32 // the ref's last change before this one, or -1
	level    int32
	source   int32
	extra    int32 // byEdge: the change that pushed it; byReason: where the reason ends
	depth    uint16
	cause    cause
}

// mark is where a decision level starts.
type mark struct{ trail, stored int32 }

// trail is the bounds, and the history that explains and undoes them.
type trail struct {
	lower   grid.Box
	root    grid.Box // the bounds that hold without any decision
	latest  []int32  // by ref: its last change, or -1
	changes []change
	marks   []mark
	stored  []lit // the reasons that were given at once, end to end
	failed  change
}

func (t *trail) upper(r ref) int32  { return t.lower.Upper(r) }
func (t *trail) holds(l lit) bool   { return t.lower.Holds(l) }
func (t *trail) fails(l lit) bool   { return t.lower.Fails(l) }
func (t *trail) isFixed(r ref) bool { return t.lower.IsFixed(r) }
func (t *trail) level() int32       { return int32(len(t.marks)) }

// raise makes a literal true that does not hold yet. If it cannot be true, raise notes it and returns false.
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
		t.root[l.Ref] = l.Min
	}
	t.lower[l.Ref], t.latest[l.Ref] = l.Min, int32(len(t.changes))
	t.changes = append(t.changes, c)
	return true
}

// conclude raises a bound for a reason, which it copies.
func (t *trail) conclude(l lit, reason []lit) bool {
	t.stored = append(t.stored, reason...)
	return t.raise(l, byReason, int32(len(t.stored)-len(reason)), int32(len(t.stored)))
}

// origin returns the change that first made a literal true. It must not hold at the root.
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
