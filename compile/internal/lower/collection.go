package lower

import (
	"math"
	"slices"

	"gdpl/ast"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// collection compiles a list, a set, a map or a generator, which on its own is a list.
func (c *compiler) collection(e ast.Expr) code {
	switch e := e.(type) {
	case *ast.List:
		return c.list(c.items(e.Items), e)
	case *ast.Generator:
		return c.list(c.items([]ast.Expr{e}), e)
	case *ast.Set:
		return c.setLiteral(e)
	case *ast.Map:
		return c.mapLiteral(e)
	default:
		c.failf(ast.Span{}, "an expression is missing")
		return nil
	}
}

// item is one expression of a list or of a call, with the loop that repeats it if it is a generator.
type item struct {
	operand
	loop *loop
}

type items []item

func (c *compiler) items(exprs []ast.Expr) items {
	compiled := make(items, len(exprs))
	for i, e := range exprs {
		if generator, ok := unparen(e).(*ast.Generator); ok {
			closeScope := c.openScope()
			compiled[i].loop = c.loop(generator.Clauses)
			compiled[i].operand = c.operand(generator.Body)
			closeScope()
		} else {
			compiled[i].operand = c.operand(e)
		}
	}
	return compiled
}

// each calls visit, until it returns false, whenever an item is ready to be evaluated.
func (list items) each(f *frame, visit func(o operand) bool) {
	for _, it := range list {
		if it.loop == nil {
			if !visit(it.operand) {
				return
			}
		} else if !it.loop.run(f, func() bool { return visit(it.operand) }) {
			return
		}
	}
}

// store marks the generators as ones whose every value is kept.
func (list items) store() items {
	for _, it := range list {
		if it.loop != nil {
			it.loop.stored = true
		}
	}
	return list
}

func (c *compiler) list(list items, at ast.Node) code {
	p, list := c.Program, list.store()
	return func(f *frame) value.Value {
		values := make([]value.Value, 0, len(list))
		list.each(f, func(o operand) bool {
			values = append(grown(values, 1), o.run(f))
			p.checkSize(len(values), at)
			return true
		})
		return value.OfList(values)
	}
}

func (c *compiler) setLiteral(e *ast.Set) code {
	p, list := c.Program, c.items(e.Items)
	if isInjective(e) {
		list.store()
	}
	if slices.ContainsFunc(list, item.isRange) {
		return c.rangesLiteral(list, e)
	}
	return func(f *frame) value.Value {
		set := &value.OrderedSet{}
		list.each(f, func(o operand) bool {
			mark := p.mark()
			p.addToSet(set, o.run(f), o.node)
			p.release(mark)
			return true
		})
		return value.OfSet(set)
	}
}

func (o operand) isRange() bool {
	chain, ok := o.node.(*ast.Chain)
	return ok && chain.Ops[0] == ".."
}

// rangesLiteral compiles a set such as {1..3, 7}, as the union of its items.
func (c *compiler) rangesLiteral(list items, e *ast.Set) code {
	p := c.Program
	return func(f *frame) value.Value {
		var sets []*value.OrderedSet
		list.each(f, func(o operand) bool {
			if v := o.run(f); o.isRange() {
				sets = append(sets, v.Set())
			} else {
				sets = append(sets, &value.OrderedSet{})
				p.addToSet(sets[len(sets)-1], v, o.node)
			}
			p.checkSize(len(sets), e)
			return true
		})
		result := p.combineRanges("|", sets, e)
		if result == nil {
			result = &value.OrderedSet{}
			for _, set := range sets {
				p.addAll(result, value.OfSet(set), e)
			}
		}
		return value.OfSet(result)
	}
}

// isInjective reports whether a comprehension is sure to have a member for each step, as {(i, j) for i in I, j in J} is.
func isInjective(e *ast.Set) bool {
	if len(e.Items) != 1 {
		return false
	}
	generator, ok := e.Items[0].(*ast.Generator)
	if !ok {
		return false
	}
	parts := []ast.Expr{generator.Body}
	if tuple, ok := generator.Body.(*ast.Tuple); ok {
		parts = tuple.Items
	}
	return !slices.ContainsFunc(generator.Clauses, func(cl *ast.Clause) bool {
		return len(cl.Names) != 1 || !slices.ContainsFunc(parts, func(part ast.Expr) bool { return part.Where().Excerpt() == cl.Names[0].Name })
	})
}

func (p *Program) addToSet(set *value.OrderedSet, v value.Value, at ast.Node) {
	key := p.labelsOf(v, at)
	if set.Len() == 0 && v.Kind() == value.Tuple && v.Len() < len(key) {
		widths := make([]int, v.Len())
		for i := range widths {
			labels, _ := v.At(i).Labels()
			widths[i] = len(labels)
		}
		set.SetGroups(widths)
	}
	if set.Len() > 0 && len(key) != set.Width() {
		p.failf(at, "the members of a set must be alike, but %s has %s and %s has %d",
			set.At(0).Brief(), count(set.Width(), "part", "parts"), v.Brief(), len(key))
	}
	set.Add(key)
	p.checkSize(set.Len(), at)
}

func (p *Program) addAll(set *value.OrderedSet, from value.Value, at ast.Node) {
	p.checkSize(from.Len(), at)
	for i := range from.Len() {
		p.addToSet(set, from.At(i), at)
		p.charge(1)
	}
}

// asSet accepts a list too, without its repeats.
func (p *Program) asSet(v value.Value, at ast.Node) *value.OrderedSet {
	if v.Kind() == value.Set {
		return v.Set()
	}
	if v.Kind() != value.List {
		p.failKind(v, at, "a set")
	}
	set := &value.OrderedSet{}
	p.addAll(set, v, at)
	return set
}

func (c *compiler) mapLiteral(e *ast.Map) code {
	defer c.openScope()()
	p, repeat, keys, values := c.Program, c.loop(e.Clauses), c.operands(e.Keys), c.operands(e.Values)
	repeat.stored = true
	return func(f *frame) value.Value {
		entries := &value.Mapping{}
		repeat.run(f, func() bool {
			for i, k := range keys {
				key, v := k.run(f), values[i].run(f)
				if !entries.Put(p.labelsOf(key, k.node), v) {
					p.failf(k.node, "the key %s is repeated", key.Brief())
				}
			}
			return true
		})
		return value.OfMap(entries)
	}
}

// integers compiles first..last.
func (c *compiler) integers(e *ast.Chain) code {
	if len(e.Operands) != 2 {
		c.failf(e, "a range has two ends, as in 1..n; for steps write {2 * k for k in 1..n}")
	}
	p, ends := c.Program, c.operands(e.Operands)
	end := func(f *frame, o operand) float64 {
		const largest = 1 << 52 // so that the number of members is exact
		number := value.Snap(p.number(o.run(f), o.node))
		if math.Abs(number) > largest {
			p.failf(o.node, "this end of a range is too large: it is %s, and the limit is %d", label.FormatNumber(number), largest)
		}
		if !value.IsWhole(number) {
			p.failf(o.node, "the ends of a range must be whole numbers, but this one is %s", label.FormatNumber(number))
		}
		return number
	}
	return func(f *frame) value.Value { return value.OfSet(value.Range(end(f, ends[0]), end(f, ends[1]))) }
}

func (c *compiler) setOperation(e *ast.Chain) code {
	p, operands := c.Program, c.operands(e.Operands)
	return func(f *frame) value.Value { return p.combineSets(f, operands[0].run(f), operands, e) }
}

func (p *Program) combineSets(f *frame, first value.Value, operands []operand, e *ast.Chain) value.Value {
	sets := []*value.OrderedSet{p.asSet(first, operands[0].node)}
	for i, o := range operands[1:] {
		if op := e.Ops[i]; op != "|" && op != "&" && op != "-" && op != "*" {
			p.failf(e, "%s does not apply to sets, whose operators are | (union), &, - and *", op)
		}
		sets = append(sets, p.asSet(o.run(f), o.node))
	}
	result := sets[0]
	if ranges := p.combineRanges(e.Ops[0], sets, e); ranges != nil {
		return value.OfSet(ranges)
	}
	switch e.Ops[0] {
	case "*":
		result = p.product(sets, e)
	case "|":
		result = &value.OrderedSet{}
		for i, set := range sets {
			p.addAll(result, value.OfSet(set), operands[i].node)
		}
	default:
		for _, set := range sets[1:] {
			result = p.sift(result, set, e.Ops[0] == "&", e)
		}
	}
	return value.OfSet(result)
}

// combineRanges works on sets of integers run by run, if some are ranges. Otherwise it returns nil.
func (p *Program) combineRanges(op ast.Op, sets []*value.OrderedSet, at ast.Node) *value.OrderedSet {
	if op == "*" || op == "|" && !slices.ContainsFunc(sets, (*value.OrderedSet).IsRanges) || op != "|" && !sets[0].IsRanges() {
		return nil
	}
	result := &value.Runs{}
	for i, set := range sets {
		// Runs in no order take quadratic time, so a long list of scattered members is merged as a list.
		const mostScattered = 10_000
		runs, ok := set.Runs()
		if !ok || op == "|" && !set.IsRanges() && len(runs) > mostScattered {
			return nil
		}
		p.checkSize(len(runs), at)
		p.charge(len(runs))
		if i > 0 && op != "|" {
			result = result.Sifted(runs, op == "&")
			continue
		}
		for _, run := range runs {
			result.Add(run)
		}
	}
	return result.Set()
}

func (p *Program) product(sets []*value.OrderedSet, at ast.Node) *value.OrderedSet {
	const widest = 1000 // a product of products of one member would otherwise double without end
	product := value.Product(sets...)
	if product == nil || product.Width() > widest {
		p.failLimit(at.Where(), "this product of sets is too large: it is beyond any limit")
	}
	return product
}

// sift returns the members of a that are in b, or that are not, in a's order.
func (p *Program) sift(a, b *value.OrderedSet, inside bool, at ast.Node) *value.OrderedSet {
	if a.Len() > 0 && b.Len() > 0 && a.Width() != b.Width() {
		p.failf(at, "these sets cannot share a member: one has members such as %s, the other such as %s", a.At(0).Brief(), b.At(0).Brief())
	}
	var key []label.Label
	var positions []int
	walked, probed := a, b
	if inside && b.Len() < a.Len() {
		walked, probed = b, a
	}
	p.checkSize(walked.Len(), at)
	p.charge(walked.Len())
	for position := range walked.Len() {
		key = walked.AppendMember(key[:0], position)
		if found := probed.Find(key); walked != a && found >= 0 {
			positions = append(positions, found)
		} else if walked == a && found >= 0 == inside {
			positions = append(positions, position)
		}
	}
	slices.Sort(positions)
	result := &value.OrderedSet{}
	result.SetGroups(a.Groups())
	for _, position := range positions {
		key = a.AppendMember(key[:0], position)
		result.Push(key)
	}
	return result
}
