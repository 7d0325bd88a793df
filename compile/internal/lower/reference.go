package lower

import (
	"maps"
	"math"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// named compiles a name with its indices and members. In a command, a part of the model becomes its value.
func (c *compiler) named(e ast.Expr) code {
	p, run := c.Program, c.reference(e, c.command)
	if id, ok := c.symbolOf(e); !c.command || ok && c.symbols[id].kind <= columnSymbol {
		return run
	}
	return func(f *frame) value.Value { return p.settle(run(f), e) }
}

// reference compiles a name with its indices and members. If solved is set, the parts of the model are those
// that the last solve saw.
func (c *compiler) reference(e ast.Expr, solved bool) code {
	if id, ok := c.symbolOf(e); ok {
		c.warnOfLastRound(c.symbols[id], e)
		return c.symbolValue(id, e, solved)
	}
	switch e := unparen(e).(type) {
	case *ast.Ident:
		return c.localReference(e)
	case *ast.Index:
		return c.index(e, solved)
	case *ast.Member:
		return c.member(e, solved)
	default:
		return c.expr(e)
	}
}

// symbolOf resolves a top-level name, the model's own or a module's.
func (c *compiler) symbolOf(e ast.Expr) (int, bool) {
	switch e := e.(type) {
	case *ast.Ident:
		id, ok := c.home.names[e.Name]
		return id, ok && !c.isLocal(e.Name)
	case *ast.Member:
		if module := c.moduleOf(e.X); module != nil && module.modules[e.Name.Name] == nil {
			id, ok := module.names[e.Name.Name]
			if !ok {
				d := diag.Errorf(e.Name.Span, "the module %s has no %s", excerpt(e.X), e.Name.Name)
				c.fail(suggest(d, e.Name.Name, slices.Collect(maps.Keys(module.names))))
			}
			return id, true
		}
	}
	return 0, false
}

func (c *compiler) moduleOf(e ast.Expr) *namespace {
	switch e := e.(type) {
	case *ast.Ident:
		if _, hidden := c.home.names[e.Name]; !hidden && !c.isLocal(e.Name) {
			return c.home.modules[e.Name]
		}
	case *ast.Member:
		if outer := c.moduleOf(e.X); outer != nil {
			return outer.modules[e.Name.Name]
		}
	}
	return nil
}

func (c *compiler) symbolValue(id int, e ast.Expr, solved bool) code {
	p := c.Program
	c.uses = append(c.uses, id)
	if solved = solved && p.symbols[id].kind.inModel(); solved {
		c.solutionReads++
	}
	return func(*frame) value.Value {
		if known := &p.values[id]; known.state == ready && !solved {
			return known.value
		}
		return p.read(id, e, solved)
	}
}

func (p *Program) read(id int, e ast.Expr, solved bool) value.Value {
	if solved && p.symbols[id].kind.inModel() {
		return p.solvedSymbol(id, e)
	}
	return p.valueOf(id, e.Where())
}

func (c *compiler) localReference(e *ast.Ident) code {
	p := c.Program
	if at, ok := c.findLocal(e.Name); ok {
		c.reads = append(c.reads, at)
		return func(f *frame) value.Value {
			v := f.slots[at].Value
			if v.Kind() == value.None {
				p.failf(e, "%s has no value here: its declaration is in a branch not taken, or is not finished", e.Name)
			}
			return v
		}
	}
	if v, ok := c.scope.find(e.Name); ok {
		return constant(v)
	}
	switch {
	case c.home.modules[e.Name] != nil:
		c.failf(e, "%s is a module: name something in it, as in %s.name", e.Name, e.Name)
	case e.Name == "result":
		return c.wholeResult(e)
	case e.Name == "pi":
		return constant(value.OfNumber(math.Pi))
	case isBuiltin(e.Name):
		c.failf(e, "%s is a function: call it, as in %s(...)", e.Name, e.Name)
	}
	c.failUnknown(e)
	return nil
}

func (c *compiler) index(e *ast.Index, solved bool) code {
	if id, ok := c.symbolOf(e.X); ok && c.symbols[id].rounds != nil {
		return c.roundIndex(id, e, solved)
	}
	p, base := c.Program, c.reference(e.X, solved)
	if len(e.Args) != 1 {
		push := c.pushKey(e.Args)
		return func(f *frame) value.Value {
			x, height := base(f), len(p.keys)
			push(f)
			return p.entry(x, p.popKey(height), e)
		}
	}
	arg := c.operand(e.Args[0])
	return func(f *frame) value.Value {
		x, key := base(f), arg.run(f)
		if x.Kind() == value.Indexed {
			family, at := x.Family(), 0
			if key.Kind() == value.Number {
				at = family.Domain.FindNumber(key.Num())
			} else {
				at = key.PositionIn(family.Domain)
			}
			if at >= 0 {
				return p.entryAt(family, at, e)
			}
		}
		return p.entry(x, p.labelsOf(key, arg.node), e)
	}
}

// entry returns x[key].
func (p *Program) entry(x value.Value, key []label.Label, e *ast.Index) value.Value {
	switch x.Kind() {
	case value.Indexed:
		return p.entryAt(x.Family(), p.positionOf(x.Family(), key, e), e)
	case value.Map:
		return p.mapEntry(x, key, e)
	case value.List, value.Tuple, value.Set:
		if len(key) == 0 || key[0].Kind != label.Number || !value.IsWhole(key[0].Num) || key[0].Num < 1 || key[0].Num > float64(x.Len()) {
			p.failf(e, "%s%s does not exist: the positions of %s run from 1 to %d", excerpt(e.X), label.Subscript(key), x.Kind(), x.Len())
		}
		if x = x.At(int(key[0].Num) - 1); len(key) == 1 {
			return x
		}
		return p.entry(x, key[1:], e)
	default:
		p.failf(e, "%s takes no index: it is %s", excerpt(e.X), describeValue(x))
		return x
	}
}

// mapEntry also reaches into nested maps: m["a", 1] may be m["a"][1].
func (p *Program) mapEntry(x value.Value, key []label.Label, e *ast.Index) value.Value {
	for width := len(key); width > 0; width-- {
		if v, ok := x.Map().Get(key[:width]); ok && width == len(key) {
			return v
		} else if ok && v.IsCollection() {
			return p.entry(v, key[width:], e)
		}
	}
	p.failf(e, "%s%s does not exist: the map is %s", excerpt(e.X), label.Subscript(key), x.Brief())
	return x
}

func (p *Program) positionOf(family *value.Family, key []label.Label, at ast.Node) int {
	position := findRespelt(family.Domain, key)
	if position < 0 {
		p.fail(outsideDomain(diag.Errorf(at.Where(), ""), family, key))
	}
	return position
}

// outsideDomain words an error for an index that a family lacks.
func outsideDomain(d *diag.Diagnostic, family *value.Family, key []label.Label) *diag.Diagnostic {
	domain := family.Domain
	d.Message = family.Name + label.Subscript(key) + " does not exist: "
	if domain.Len() > 0 && len(key) != domain.Width() {
		d.Message += family.Name + " takes " + count(domain.Width(), "index", "indices")
		if len(key) == 1 && d.Span.Source != nil && strings.HasPrefix(d.Span.Source.Text[d.Span.End:], "[") {
			d.Hint("they stand in one pair of brackets, as in %s[i, j]", family.Name)
		}
		return d
	}
	d.Message += value.OfKey(key).Quoted() + " is outside its index set " + value.OfSet(domain).Brief()
	if len(key) == 1 && key[0].Kind == label.Text {
		const mostCandidates = 10_000
		names := make([]string, min(domain.Len(), mostCandidates))
		for i := range names {
			names[i] = domain.At(i).String()
		}
		return suggest(d, key[0].Text, names)
	}
	return d
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return label.FormatNumber(float64(n)) + " " + many
}

func (p *Program) entryAt(family *value.Family, position int, at ast.Node) value.Value {
	v := family.At(position)
	if v.Kind() == value.None {
		p.failMissing(family, position, at)
	}
	return v
}

func (p *Program) failMissing(family *value.Family, position int, at ast.Node) {
	if family.Unbound {
		panic(&failure{diagnostics: diag.List{noDataFor(family.Name, family.Declared)}, cause: absence})
	}
	d := diag.Errorf(at.Where(), "%s%s has no value", family.Name, label.Subscript(family.Domain.AppendMember(nil, position)))
	if column, row := family.At(position).Cell(); column != nil {
		d.Hint("%s: its cell is blank", column.Locate(row))
	} else if p.current >= 0 && p.values[p.current].value.Ref() == any(family) {
		d.Hint("a declaration can use only its own earlier entries")
	} else {
		d.NoteAt(family.Declared, "the entry is missing, and %s has no default", family.Name)
	}
	p.fail(d)
}
