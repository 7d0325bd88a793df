// Package reform turns a disjunctive program into a MILP.
//
// The indicators' logic is the same under every method: the members of a disjunction add up to its owner's
// indicator, or to 1. The disjuncts' rows are then enforced one choice at a time. A choice is a set of options of
// which exactly one holds, each weighted by an indicator y or by 1 - y:
//
//	a disjunction                     its members, and if it is nested, "the owner is not chosen"
//	a member of an inclusive one,
//	or a disjunct in no disjunction   the disjunct, and "it is not chosen"
package reform

import (
	"context"
	"math"
	"slices"

	"gdpl/compile/internal/bounds"
	"gdpl/compile/internal/outward"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// Options says how to compile.
type Options struct {
	Method  ir.Method // for the disjunctions that name none
	Plain   bool      // keep the rows that the bounds imply
	Refuted bool      // the model is known to have no solution, so no bound is needed
	Record  bool      // fill Result.Records
}

// Result is a compiled model.
type Result struct {
	Problem    *milp.Problem
	Warnings   diag.List
	Records    []Record
	Infeasible bool // proved so on the way; the problem then has a row that says it
}

// Record tells what became of one disjunction, or of one disjunct that stands in none.
type Record struct {
	Origin ir.OriginID
	Method ir.Method
	Reason string // why that method
	Loose  string // why its rows are not known to give the convex hull; "" if they are proved to
	Rows   ir.Range
	Size   milp.Size
}

type compiler struct {
	Options
	Result
	ctx  context.Context
	m    *ir.Model
	tree *ir.Tree
	vars []ir.Var // the bounds that every method works from

	done    []bool    // by disjunction
	written []uint16  // by disjunct, a bit for each method that has written its rows
	terms   []ir.Term // the row being built
	lastRow []int32   // by column, 1 + the last row to have it

	choice  choice
	copies  copies
	partial partial
	census  census
	search  *bounds.Search
	missing diag.List
	failed  map[ir.SiteID]bool
	risks   []risk
}

// unit is what one method is applied to: a disjunction, or a disjunct in none, as an inclusive one of its own.
type unit struct {
	ir.Disjunction
	members []ir.DisjunctID
	alone   bool
}

// Compile returns the MILP of a model. Its only errors are a missing bound and the context's.
func Compile(ctx context.Context, m *ir.Model, o Options) (Result, error) {
	c := &compiler{Options: o, ctx: ctx, m: m, tree: ir.NewTree(m)}
	c.done, c.written = make([]bool, len(m.Disjunctions)), make([]uint16, len(m.Disjuncts))
	vars, feasible := bounds.Fill(ctx, m, c.tree)
	c.vars = vars
	c.begin()
	if o.Refuted || !feasible || slices.ContainsFunc(vars, func(v ir.Var) bool { return outward.Crossed(v.Lower, v.Upper) }) {
		c.Infeasible = true
	}
	c.globalRows()
	c.Refuted = c.Infeasible // what a method finds later must not excuse a missing bound, or the methods would differ
	c.nested(ir.Global, false)
	for id := range ir.DisjunctID(len(m.Disjuncts)) {
		if Alone(c.tree, id) {
			d := ir.Disjunction{Owner: ir.Global, Origin: m.Disjuncts[id].Origin, Inclusive: true}
			c.unit(unit{Disjunction: d, members: []ir.DisjunctID{id}, alone: true}, false)
		}
	}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	if len(c.missing) > 0 {
		return Result{}, missingError{c.missing}
	}
	if c.Infeasible {
		c.Problem.AddRow(1, math.Inf(1), nil, ir.NoOrigin)
	}
	c.Warnings = c.warnings()
	return c.Result, nil
}

// Alone reports whether a disjunct holds something and stands in no disjunction.
func Alone(tree *ir.Tree, d ir.DisjunctID) bool {
	return len(tree.Homes(d)) == 0 && len(tree.Rows(d))+len(tree.Nested(d)) > 0
}

// begin makes the model's own columns, with room for what big-M will add.
func (c *compiler) begin() {
	m, n := c.m, len(c.vars)
	rows, entries := len(m.Rows)+len(m.Disjunctions), len(m.Terms)+len(m.Rows)+len(m.Members)
	p := &milp.Problem{
		Maximize: m.Objective.Maximize, Offset: m.Objective.Constant,
		Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: make([]float64, n),
		Integer: make([]bool, n), ColOrigin: make([]ir.OriginID, n),
		RowLower: make([]float64, 0, rows), RowUpper: make([]float64, 0, rows),
		RowOrigin: make([]ir.OriginID, 0, rows), RowStart: make([]int32, 0, rows),
		Col: make([]int32, 0, entries), Coef: make([]float64, 0, entries),
	}
	for i, v := range c.vars {
		p.ColLower[i], p.ColUpper[i], p.Integer[i], p.ColOrigin[i] = v.Lower, v.Upper, v.Integer, v.Origin
	}
	for _, t := range m.Objective.Terms {
		p.Cost[t.Var] = t.Coef
	}
	c.Problem = p
}

func (c *compiler) globalRows() {
	for _, id := range c.tree.Rows(ir.Global) {
		row := c.m.Rows[id]
		if outward.False(row) {
			c.Infeasible = true
		} else if c.needed(row) {
			c.Problem.AddRow(row.Lower, row.Upper, c.m.TermsOf(row), row.Origin)
		}
	}
}

// needed reports whether a row that is not false has to be written.
func (c *compiler) needed(row ir.Row) bool {
	terms := c.m.TermsOf(row)
	if c.Plain {
		return len(terms) > 0 && (!math.IsInf(row.Lower, -1) || !math.IsInf(row.Upper, 1))
	}
	return outward.Max(terms, 1, c.vars) > row.Upper || outward.Max(terms, -1, c.vars) > -row.Lower
}

// nested compiles the disjunctions that a disjunct, or Global, owns. They are inside its hull if it has one.
func (c *compiler) nested(owner ir.DisjunctID, inside bool) {
	for _, id := range c.tree.Nested(owner) {
		if !c.done[id] {
			c.done[id] = true
			d := c.m.Disjunctions[id]
			c.unit(unit{Disjunction: d, members: c.m.MembersOf(d)}, inside)
		}
	}
}

func (c *compiler) unit(u unit, inside bool) {
	if c.ctx.Err() != nil {
		return
	}
	how := c.plan(u, inside)
	method := how.method
	isPartial := method == ir.Hull && c.Method == ir.Auto && u.Owner == ir.Global && !c.Plain && c.partial.intervals == nil
	if isPartial {
		c.survey(u)
	}
	for _, member := range u.members {
		c.nested(member, method == ir.Hull)
	}
	p := c.Problem
	rows, columns, entries := len(p.RowStart), len(p.Cost), len(p.Col)
	c.logic(u)
	c.choice.lean = how.lean
	if u.Inclusive {
		for i, member := range u.members {
			c.load(u.members[i:i+1], member, u.Origin)
			c.enforce(u, method, inside)
		}
	} else {
		c.load(u.members, u.Owner, u.Origin)
		c.enforce(u, method, inside)
	}
	if isPartial {
		c.writeIntervals(u)
	}
	if c.Record {
		c.Records = append(c.Records, Record{
			Origin: u.Origin, Method: method, Reason: how.reason, Loose: c.looseness(u, method),
			Rows: ir.Range{Start: int32(rows), End: int32(len(p.RowStart))},
			Size: milp.Size{
				Rows: len(p.RowStart) - rows, Continuous: len(p.Cost) - columns,
				Integer: len(u.members), Nonzeros: len(p.Col) - entries,
			},
		})
	}
}

// logic ties the members' indicators to the owner's.
func (c *compiler) logic(u unit) {
	if u.alone {
		return
	}
	total, most := 1.0, 1.0
	c.terms = c.terms[:0]
	for _, member := range u.members {
		c.terms = append(c.terms, ir.Term{Var: c.m.Disjuncts[member].Indicator, Coef: 1})
	}
	if u.Owner != ir.Global {
		owner := ir.Term{Var: c.m.Disjuncts[u.Owner].Indicator, Coef: -1}
		if u.Inclusive {
			for _, member := range c.terms {
				c.Problem.AddRow(math.Inf(-1), 0, []ir.Term{member, owner}, u.Origin)
			}
		}
		c.terms, total, most = append(c.terms, owner), 0, 0
	}
	if u.Inclusive {
		most = math.Inf(1)
	}
	if len(c.terms) == 0 {
		c.Infeasible = true
		return
	}
	c.addRow(total, most, u.Origin)
}

// enforce writes the rows of the loaded choice.
func (c *compiler) enforce(u unit, method ir.Method, inside bool) {
	if method == ir.BigM && u.M != 0 {
		c.usersM(u)
		return
	}
	if c.suffice() {
		writers[method].write(c, u, inside)
	}
}

// firstTime reports whether a method has yet to write a disjunct's rows, and notes that it now does.
func (c *compiler) firstTime(d ir.DisjunctID, method ir.Method) bool {
	first := c.written[d]&(1<<method) == 0
	c.written[d] |= 1 << method
	return first
}

// addRow appends a row of c.terms, in their order. An indicator that a row mentions may stand in it twice.
func (c *compiler) addRow(lower, upper float64, origin ir.OriginID) {
	c.lastRow = append(c.lastRow, make([]int32, len(c.Problem.Cost)-len(c.lastRow))...)
	row := int32(len(c.Problem.RowStart) + 1)
	for _, t := range c.terms {
		if c.lastRow[t.Var] == row {
			c.terms = ir.Normalize(c.terms)
			break
		}
		c.lastRow[t.Var] = row
	}
	c.Problem.AddRow(lower+0, upper+0, c.terms, origin)
}
