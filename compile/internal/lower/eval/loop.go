package eval

import (
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lower/concrete"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/value"
)

// loop is a generator's clauses, or an index list.
type loop struct {
	*Evaluator
	clauses     []*clause
	rectangular bool // no clause has a filter or depends on another
	stored      bool // something is kept for each combination, so they count as the members of a set
	distinct    bool // it is an index list, so a list loses its repeats
}

// clause is one "names in set if filter".
type clause struct {
	*ast.Clause
	over   code
	slots  []int // of the names
	member int   // the slot of the whole member
	filter func(*frame) bool
	lookup *lookup

	first       bool
	independent bool   // its set is the same whatever the earlier clauses hold
	title       string // on the last clause of an index list, the declaration's name
}

// loop compiles clauses, and leaves their names in scope.
func (c *compiler) loop(clauses []*ast.Clause) *loop { return c.compileLoop(clauses, false) }

func (c *compiler) indexList(clauses []*ast.Clause, title string) *loop {
	l := c.compileLoop(clauses, true)
	if l.stored = true; len(clauses) > 0 {
		l.clauses[len(clauses)-1].title = title
	}
	return l
}

func (c *compiler) compileLoop(clauses []*ast.Clause, distinct bool) *loop {
	l, outside := &loop{Evaluator: c.Evaluator, rectangular: true, distinct: distinct}, c.slots
	for i, written := range clauses {
		cl := &clause{Clause: written, first: i == 0}
		cl.independent = c.innermost(func() { cl.over = c.expr(written.Over) }) < outside
		cl.member = c.newSlot()
		for _, name := range written.Names {
			cl.slots = append(cl.slots, c.bindLocal(name.Name))
		}
		if written.Filter != nil {
			cl.filter = c.test(written.Filter)
		}
		cl.lookup = c.lookupFor(cl, clauses[i:])
		l.clauses = append(l.clauses, cl)
		l.rectangular = l.rectangular && cl.independent && cl.filter == nil
	}
	return l
}

// run calls body for each combination, until it returns false. It reports whether it came to the end.
func (l *loop) run(f *frame, body func() bool) bool {
	if !l.stored {
		return l.from(0, 1, f, body)
	}
	// Past this many, it pays to count them all before they fill the memory.
	many, seen := min(1<<18, l.Meter.SetSize), 0
	return l.from(0, 1, f, func() bool {
		if seen++; seen == many && len(l.clauses) > 0 {
			l.checkCount(f)
		}
		return body()
	})
}

func (l *loop) checkCount(f *frame) {
	apart, total, work := &frame{slots: slices.Clone(f.slots), memos: slices.Clone(f.memos)}, 0, l.Meter.Steps
	l.succeeds(func() {
		if l.rectangular {
			total = l.product(apart).Len()
			return
		}
		l.from(0, 1, apart, func() bool {
			total++
			return total <= l.Meter.SetSize
		})
	})
	l.Meter.Steps = work
	l.Meter.CheckSize(total, l.clauses[0])
}

// from runs the clauses from one on. They are known to be run at least so many times.
func (l *loop) from(at int, times float64, f *frame, body func() bool) bool {
	if at == len(l.clauses) {
		return body()
	}
	cl := l.clauses[at]
	over := l.members(cl, f)
	steps := over.Len()
	var candidates []int32
	found := false
	if cl.lookup != nil && over.Kind() == value.Set && steps > 0 {
		if candidates, found = cl.lookup.find(f, over.Set()); found {
			steps = len(candidates)
		}
	}
	if !cl.independent || cl.lookup != nil {
		times = 1
	}
	times *= float64(steps)
	l.Meter.CheckWork(times, cl)
	if cl.filter != nil {
		times = 1
	}
	own := len(l.Meter.Loops)
	l.trail = append(l.trail, step{frame: f, clause: cl})
	if l.rectangular {
		l.Meter.Begin(steps)
	}
	finished := true
	for i := 0; i < steps && finished; i++ {
		position := i
		if found {
			position = int(candidates[i])
		}
		l.bind(cl, f, over, position)
		if own < len(l.Meter.Loops) {
			l.Meter.Loops[own].Done = i
		}
		l.Meter.Charge(1)
		finished = !l.passes(cl, f) || l.from(at+1, times, f, body)
	}
	l.trail, l.Meter.Loops = l.trail[:len(l.trail)-1], l.Meter.Loops[:own]
	return finished
}

func (ev *Evaluator) passes(cl *clause, f *frame) bool {
	if cl.filter == nil {
		return true
	}
	mark := ev.algebra.Mark()
	passes := cl.filter(f)
	ev.algebra.Release(mark)
	return passes
}

// members returns what a clause runs over: a set or a list, or the keys of a map or of an indexed name.
func (l *loop) members(cl *clause, f *frame) value.Value {
	over := cl.over(f)
	switch over.Kind() {
	case value.Set:
		return over
	case value.Indexed:
		return value.OfSet(over.Family().Domain)
	case value.Map:
		over = value.OfList(over.Map().Keys)
	case value.Tuple:
		over = value.OfList(over.Items())
	}
	if l.distinct || over.Kind() != value.List {
		return value.OfSet(concrete.AsSet(l.Meter, over, cl.Over))
	}
	return over
}

// bind gives a clause's names their values. They take a tuple apart by its labels, or else by its parts.
func (ev *Evaluator) bind(cl *clause, f *frame, over value.Value, position int) {
	member, names := over.At(position), len(cl.slots)
	f.set(cl.member, member)
	switch {
	case names == 0:
	case names == 1:
		f.set(cl.slots[0], member)
	case over.Kind() == value.Set && over.Set().Width() == names:
		for i, at := range cl.slots {
			f.set(at, over.Set().Part(position, i))
		}
	case over.Kind() == value.Set && len(over.Set().Groups()) == names:
		for i, at := range cl.slots {
			f.set(at, over.Set().Group(position, i))
		}
	default:
		if labels, ok := member.Labels(); ok && len(labels) == names {
			member = value.OfKey(labels)
		}
		if member.Len() != names || member.Kind() > value.List {
			ev.trail = ev.trail[:max(len(ev.trail)-1, ev.trailBase)]
			fail.At(cl, "cannot take %s apart into %d names", fail.Describe(member), names)
		}
		for i, at := range cl.slots {
			f.set(at, member.At(i))
		}
	}
}
