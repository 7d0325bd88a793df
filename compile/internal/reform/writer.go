package reform

import (
	"gdpl/internal/ir"
	"gdpl/internal/method"
)

// writer is how one method turns a choice into rows.
type writer struct {
	// write is called for each choice of a unit, once that is loaded and its bounds are known to suffice. The unit
	// may be inside the hull of its owner.
	write func(c *compiler, u unit, inside bool)
	// loose says why the rows are never claimed to give the convex hull; "" if they may be.
	loose string
}

var writers = map[ir.Method]writer{}

// register ties a writer to its line in the table of methods.
func register(name string, w writer) {
	id, ok := method.Parse(name)
	if !ok {
		panic("reform: " + name + " is not in the table of methods")
	}
	writers[id] = w
}

// MayBeTight reports whether a method's rows can be proved to give the convex hull.
func MayBeTight(id ir.Method) bool { return writers[id].loose == "" }
