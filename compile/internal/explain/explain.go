// Package explain tells what becomes of each disjunction of a source, and why.
package explain

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/compile/internal/lift"
	"gdpl/compile/internal/reform"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/method"
	"gdpl/internal/milp"
)

var methods = method.All()

// The kinds of entry.
const (
	declared = "disjunction"
	formula  = "formula"  // the compiler made it, for a formula, abs, min or max
	alone    = "disjunct" // a disjunct that stands in no disjunction
)

// Report is the whole explanation.
type Report struct {
	Disjunctions []*Entry             `json:"disjunctions"`
	MILP         milp.Size            `json:"milp"`
	Sizes        map[string]milp.Size `json:"sizes"` // of the whole MILP, were every disjunction given one method
	Infeasible   bool                 `json:"infeasible,omitempty"`
	Nonlinear    int                  `json:"nonlinear,omitempty"` // terms
	// RootBounds has the value of each method's relaxation, as far as AddRootBounds has found them.
	RootBounds map[string]float64 `json:"root_bounds,omitempty"`

	advice    []string
	free      *ir.Model // as compiled, but with no disjunction that names a method
	options   reform.Options
	firstTerm string
}

// Entry is about one statement, and all its instances.
type Entry struct {
	Name      string               `json:"name"`
	Count     int                  `json:"count"`
	Method    string               `json:"method"` // that of most instances
	Shared    string               `json:"shared"`
	HullTight bool                 `json:"hull_tight"`
	Kind      string               `json:"kind"`
	Settled   int                  `json:"settled"` // instances that presolve decided
	Methods   map[string]int       `json:"methods"`
	Reason    string               `json:"reason"`
	Sizes     map[string]milp.Size `json:"sizes"`

	span         ast.Span
	fewest, most int // members
	completed    bool
	loose        string
	asked        ir.Method
	instance     string // the one whose rows are shown
	rows         []string
}

type builder struct {
	m      *ir.Model
	names  map[ir.VarID]string // of the variables that were added to the model
	bySite map[ir.SiteID]*Entry
}

// New explains a model, given also the form of it, presolved or not and lifted, that is to be compiled.
func New(ctx context.Context, source *ir.Model, lifted lift.Lifted, o reform.Options) (*Report, diag.List, error) {
	compiled := lifted.Model
	o.Record = true
	result, err := reform.Compile(ctx, compiled, o)
	if err != nil {
		return nil, nil, err
	}
	b := builder{m: source, names: lifted.Names(), bySite: map[ir.SiteID]*Entry{}}
	b.survey()
	r := &Report{
		Disjunctions: b.sorted(), MILP: result.Problem.Size(), Sizes: map[string]milp.Size{}, Infeasible: result.Infeasible,
	}
	if r.Nonlinear = len(source.Functions); r.Nonlinear > 0 {
		r.firstTerm = source.TermName(source.Functions[0])
	}
	b.conclude(result, o.Method)
	b.advise(r, compiled, o.Method, o.Plain)

	free := compiled.Derive()
	free.Disjunctions = slices.Clone(free.Disjunctions)
	for i := range free.Disjunctions {
		free.Disjunctions[i].Method, free.Disjunctions[i].M, free.Disjunctions[i].Parts = ir.Auto, 0, 0
	}
	r.free, r.options = free, o
	for _, o.Method = range methods {
		if other, err := reform.Compile(ctx, free, o); err == nil { // it fails only where the user's own M hid a missing bound
			r.Sizes[o.Method.String()] = other.Problem.Size()
			b.addSizes(o.Method, other.Records)
		}
	}
	return r, result.Warnings, nil
}

// AddRootBounds has each method's relaxation solved by a function, which gives NaN where it finds no optimum.
func (r *Report) AddRootBounds(ctx context.Context, relax func(*milp.Problem) float64) {
	if r.Nonlinear > 0 { // its relaxations are no LPs
		return
	}
	r.RootBounds = map[string]float64{}
	o := r.options
	for _, o.Method = range methods {
		if result, err := reform.Compile(ctx, r.free, o); err == nil {
			if bound := relax(result.Problem); !math.IsNaN(bound) {
				r.RootBounds[o.Method.String()] = bound
			}
		}
	}
}

// noteNonlinear withdraws the claim to the convex hull if some disjuncts have nonlinear rows.
func (e *Entry) noteNonlinear(m *ir.Model, tree *ir.Tree, members ...ir.DisjunctID) {
	for _, member := range members {
		if slices.ContainsFunc(tree.Rows(member), func(id ir.RowID) bool { return m.Functions.AnyIn(m.TermsOf(m.Rows[id])) }) {
			e.loose = "its disjuncts are nonlinear, and are relaxed with a variable in place of each such part"
		}
	}
}

// survey makes an entry for each statement, with what can be seen in the model as written.
func (b *builder) survey() {
	m, tree := b.m, ir.NewTree(b.m)
	asWritten := reform.AsWritten(m, tree)
	for _, d := range m.Disjunctions {
		e := b.count(d.Origin, declared, len(m.MembersOf(d)))
		e.asked, e.completed = d.Method, e.completed || !asWritten(m.MembersOf(d))
		e.noteNonlinear(m, tree, m.MembersOf(d)...)
	}
	for id, d := range m.Disjuncts {
		if reform.Alone(tree, ir.DisjunctID(id)) {
			e := b.count(d.Origin, alone, 1)
			e.completed = true
			e.noteNonlinear(m, tree, ir.DisjunctID(id))
		}
	}
	for id, site := range m.Sites {
		if site.Kind == ir.DisjunctionSite && b.bySite[ir.SiteID(id)] == nil {
			b.bySite[ir.SiteID(id)] = newEntry(site.Name, declared, site.Span)
		}
	}
}

func newEntry(name, kind string, span ast.Span) *Entry {
	return &Entry{Name: name, Kind: kind, span: span, Methods: map[string]int{}, Sizes: map[string]milp.Size{}}
}

// count adds an instance to its statement's entry.
func (b *builder) count(origin ir.OriginID, kind string, members int) *Entry {
	e := b.bySite[b.key(origin)]
	if e == nil {
		statement := reform.Statement(b.m, origin)
		if b.m.SiteOf(origin).Kind == ir.HelperSite {
			kind = formula
		}
		name, _ := b.m.Path(statement)
		e = newEntry(name, kind, b.m.SiteOf(statement).Span)
		e.fewest, b.bySite[b.key(origin)] = members, e
	}
	e.Count, e.fewest, e.most = e.Count+1, min(e.fewest, members), max(e.most, members)
	return e
}

// key returns the site of the statement that an origin belongs to.
func (b *builder) key(origin ir.OriginID) ir.SiteID {
	if origin == ir.NoOrigin {
		return -1
	}
	return b.m.Origins[reform.Statement(b.m, origin)].Site
}

// sorted lists the entries by file, in the order in which files were met, and then by place.
func (b *builder) sorted() []*Entry {
	entries, files := []*Entry{}, map[*ast.Source]int{}
	for _, site := range slices.Sorted(maps.Keys(b.bySite)) {
		e := b.bySite[site]
		if entries = append(entries, e); files[e.span.Source] == 0 {
			files[e.span.Source] = len(files) + 1
		}
	}
	slices.SortStableFunc(entries, func(a, b *Entry) int {
		return cmp.Or(files[a.span.Source]-files[b.span.Source], a.span.Start-b.span.Start)
	})
	return entries
}

// conclude sums up what the compiler did with each statement's instances.
func (b *builder) conclude(result reform.Result, asked ir.Method) {
	records := map[*Entry][]reform.Record{}
	for _, record := range result.Records {
		e := b.bySite[b.key(record.Origin)]
		records[e] = append(records[e], record)
	}
	for _, e := range b.bySite {
		e.Shared, e.Settled = "as written", e.Count-len(records[e])
		if e.completed {
			e.Shared = "completed"
		}
		if len(records[e]) == 0 {
			method := cmp.Or(e.asked, asked, ir.Reagg)
			e.Method, e.Reason, e.HullTight = method.String(), "no choice is left to make", reform.MayBeTight(method)
			continue
		}
		for _, record := range records[e] {
			e.Methods[record.Method.String()]++
			e.loose = cmp.Or(e.loose, record.Loose)
		}
		shown := slices.MaxFunc(records[e], func(a, b reform.Record) int {
			return cmp.Or(e.Methods[a.Method.String()]-e.Methods[b.Method.String()], a.Size.Integer-b.Size.Integer)
		})
		e.Method, e.Reason, e.HullTight = shown.Method.String(), shown.Reason, e.loose == ""
		e.instance, e.rows = b.m.Name(reform.Statement(b.m, shown.Origin)), formatRows(b.m, b.names, result.Problem, shown.Rows)
	}
}

func (b *builder) addSizes(method ir.Method, records []reform.Record) {
	for _, record := range records {
		sizes := b.bySite[b.key(record.Origin)].Sizes
		sum, part := sizes[method.String()], record.Size
		sizes[method.String()] = milp.Size{
			Rows: sum.Rows + part.Rows, Continuous: sum.Continuous + part.Continuous,
			Integer: sum.Integer + part.Integer, Nonzeros: sum.Nonzeros + part.Nonzeros,
		}
	}
}
