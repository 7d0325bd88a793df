package latex

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gdpl/ast"
	"gdpl/internal/token"
)

// TeX allows 255 levels of groups, and holds a paragraph in memory. What lies deeper is shown as its source,
// and longer lists, which are data, are cut short.
const (
	deepest   = 24
	mostItems = 200
	mostTerms = 2000
)

func operator(op ast.Op) string {
	const table = ` <= \le >= \ge == = != \ne in \in * \cdot % \bmod // \mathbin{/\!/} | \cup & \cap .. \mathbin{..}` +
		` and \wedge or \vee xor \veebar not \neg implies \Rightarrow iff \Leftrightarrow`
	if op == "not in" {
		return `\notin`
	}
	fields := strings.Fields(table)
	for i := 0; i < len(fields); i += 2 {
		if fields[i] == string(op) {
			return fields[i+1]
		}
	}
	return string(op)
}

func source(node ast.Node) string { return words(`\texttt`, node.Where().Excerpt()) }

func (p *printer) expr(e ast.Expr) string {
	if p.depth >= deepest {
		return source(e)
	}
	p.depth++
	defer func() { p.depth-- }()
	switch e := e.(type) {
	case *ast.Ident:
		if e.Name == "pi" && !p.declared[e.Name] {
			return `\pi `
		}
		return name(e.Name)
	case *ast.Number:
		return number(e.Value)
	case *ast.Text:
		return "\\text{``}" + words(`\textrm`, e.Value) + `\text{''}`
	case *ast.Truth:
		return `\mathrm{` + strconv.FormatBool(e.Value) + `}`
	case *ast.Paren:
		if choice, braced := e.X.(*ast.Choice); braced {
			return p.expr(choice)
		}
		return fence("(", p.expr(e.X), ")")
	case *ast.Unary:
		return operator(e.Op) + " " + p.expr(e.X)
	case *ast.Chain:
		return p.chain(e.Operands, e.Ops)
	case *ast.Compare:
		return p.chain(e.Operands, e.Ops)
	case *ast.Choice:
		return p.cases(e)
	case *ast.Call:
		return p.call(e)
	case *ast.Index:
		return p.subscripted(e)
	case *ast.Member:
		return p.expr(e.X) + "." + name(e.Name.Name)
	case *ast.Generator:
		return p.expr(e.Body) + ` : ` + p.clauses(e.Clauses)
	default:
		return p.collection(e)
	}
}

func (p *printer) collection(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Tuple:
		return fence("(", p.list(e.Items), ")")
	case *ast.List:
		return fence("[", p.list(e.Items), "]")
	case *ast.Set:
		if len(e.Items) == 0 {
			return `\emptyset `
		}
		return fence(`\{`, p.list(e.Items), `\}`)
	case *ast.Map:
		entries := joined(len(e.Keys), func(i int) string { return p.expr(e.Keys[i]) + ` \mapsto ` + p.expr(e.Values[i]) })
		if e.Clauses != nil {
			entries += " : " + p.clauses(e.Clauses)
		}
		return fence(`\{`, entries, `\}`)
	default:
		return source(e)
	}
}

func number(value float64) string {
	if math.IsInf(value, 0) {
		return `\infty `
	}
	mantissa, exponent, scientific := strings.Cut(strconv.FormatFloat(value, 'g', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	switch {
	case !scientific || 0 < power && power < 9:
		return strconv.FormatFloat(value, 'f', -1, 64)
	case mantissa == "1":
		return fmt.Sprintf("{10^{%d}}", power)
	default:
		return fmt.Sprintf(`(%s \cdot 10^{%d})`, mantissa, power)
	}
}

// fence puts brackets around a formula. \left and \right would keep it from breaking across lines.
func fence(opening, formula, closing string) string {
	if isTall(formula) {
		return `\Bigl` + opening + " " + formula + `\Bigr` + closing + " "
	}
	return `\mathopen` + opening + " " + formula + `\mathclose` + closing + " "
}

func isTall(formula string) bool {
	for _, command := range []string{`\sum`, `\prod`, `\bigvee`, `\bigwedge`, `\begin`, `\disjunct`} {
		if strings.Contains(formula, command) {
			return true
		}
	}
	return false
}

func joined(n int, item func(int) string) string {
	items := make([]string, min(n, mostItems))
	for i := range items {
		items[i] = item(i)
	}
	if n > mostItems {
		items = append(items, fmt.Sprintf(`\ldots\text{ (%d in all)}`, n))
	}
	return strings.Join(items, "\\comma\n")
}

func (p *printer) list(items []ast.Expr) string {
	return joined(len(items), func(i int) string {
		if _, repeats := items[i].(*ast.Generator); repeats && len(items) > 1 {
			return fence("(", p.expr(items[i]), ")")
		}
		return p.expr(items[i])
	})
}

func (p *printer) chain(operands []ast.Expr, ops []ast.Op) string {
	switch {
	case len(ops) > 0 && ops[0] == "^":
		exponent := &ast.Chain{Span: operands[1].Where(), Operands: operands[1:], Ops: ops[1:]}
		exponent.End = operands[len(ops)].Where().End
		return "{" + p.closed(operands[0]) + "}^{" + p.expr(exponent) + "}"
	case len(ops) == 1 && ops[0] == "//":
		return fence(`\lfloor`, p.closed(operands[0])+" / "+p.closed(operands[1]), `\rfloor`)
	case len(ops) > 0 && ops[0] == "..":
		return `\{` + p.expr(operands[0]) + `, \ldots, ` + p.expr(operands[1]) + `\}`
	}
	var out strings.Builder
	for i, operand := range operands[:min(len(operands), mostTerms)] {
		if i > 0 {
			out.WriteString(" " + operator(ops[i-1]) + "\n")
		}
		if isFormula(operand) && len(ops) > 0 && token.LevelOf(string(ops[0])) > token.CompareLevel {
			out.WriteString(p.counted(operand))
		} else if i < len(ops) && bindsTighterThanSum(ops[i], operand) {
			out.WriteString(p.closed(operand))
		} else {
			out.WriteString(p.expr(operand))
		}
	}
	if len(operands) > mostTerms {
		fmt.Fprintf(&out, `\ \ldots\text{ (%d terms in all)}`, len(operands))
	}
	return out.String()
}

func isFormula(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Paren:
		return isFormula(e.X)
	case *ast.Unary:
		return e.Op == "not"
	case *ast.Chain:
		return len(e.Ops) > 0 && token.LevelOf(string(e.Ops[0])) < token.CompareLevel
	}
	_, compares := e.(*ast.Compare)
	return compares
}

// counted puts a formula that stands for 0 or 1 in Iverson's brackets.
func (p *printer) counted(e ast.Expr) string {
	if paren, ok := e.(*ast.Paren); ok {
		return p.counted(paren.X)
	}
	return fence("[", p.expr(e), "]")
}

// bindsTighterThanSum tells whether a reader would take an operator into the sum or the like that stands before it.
func bindsTighterThanSum(op ast.Op, operand ast.Expr) bool {
	if op == "*" || op == "/" || op == "//" || op == "%" {
		return true
	}
	if negation, ok := operand.(*ast.Unary); ok {
		operand = negation.X
	}
	call, ok := operand.(*ast.Call)
	return ok && (calls(call, "any") || calls(call, "all"))
}

func calls(call *ast.Call, function string) bool {
	ident, ok := call.Func.(*ast.Ident)
	return ok && ident.Name == function
}

// closed brackets a big operator, whose scope would otherwise run on.
func (p *printer) closed(e ast.Expr) string {
	formula := p.expr(e)
	if unary, ok := e.(*ast.Unary); ok {
		e = unary.X
	}
	if call, ok := e.(*ast.Call); ok && p.bigOperator(call) != "" {
		return fence("(", formula, ")")
	}
	return formula
}

func (p *printer) cases(e *ast.Choice) string {
	const mostCases = 40
	rows := ""
	for n := 1; ; n++ {
		rows += "{}" + row(e.Then, p.expr(e.Then)) + ` & \text{if } ` + row(e.Cond, p.expr(e.Cond)) + " \\\\\n"
		next, ok := e.Else.(*ast.Choice)
		if !ok || n == mostCases {
			return `\begin{cases}` + rows + "{}" + row(e.Else, p.expr(e.Else)) + ` & \text{otherwise}\end{cases}`
		}
		e = next
	}
}

// row lets a long formula wrap, where it stands in a box that would not.
func row(node ast.Node, formula string) string {
	const longest = 160
	if len(node.Where().Excerpt()) > longest {
		return `\longrow{` + formula + "}"
	}
	return formula
}

func (p *printer) subscripted(e *ast.Index) string {
	base := p.expr(e.X)
	if _, twice := e.X.(*ast.Index); twice {
		base = "{" + base + "}"
	}
	return base + "_{" + p.list(e.Args) + "}"
}

// builtin returns the name of the built-in function that is called, or "".
func (p *printer) builtin(call *ast.Call) string {
	if ident, ok := call.Func.(*ast.Ident); ok && !p.declared[ident.Name] {
		return ident.Name
	}
	return ""
}

// bigOperator returns the sign for a call such as sum(... for ...), or "".
func (p *printer) bigOperator(call *ast.Call) string {
	if len(call.Args) != 1 {
		return ""
	}
	if _, ok := call.Args[0].(*ast.Generator); !ok {
		return ""
	}
	return map[string]string{
		"sum": `\sum`, "prod": `\prod`, "min": `\min`, "max": `\max`, "any": `\bigvee`, "all": `\bigwedge`,
		"argmin": `\operatorname*{arg\,min}`, "argmax": `\operatorname*{arg\,max}`,
	}[p.builtin(call)]
}

func (p *printer) call(e *ast.Call) string {
	if sign := p.bigOperator(e); sign != "" {
		generator := e.Args[0].(*ast.Generator)
		if sign == `\sum` && isFormula(generator.Body) {
			return sign + p.limits(generator.Clauses) + " " + p.counted(generator.Body)
		}
		body := p.expr(generator.Body)
		if !isProduct(generator.Body) {
			body = fence("(", body, ")")
		}
		return sign + p.limits(generator.Clauses) + " " + body
	}
	function, args := p.builtin(e), p.list(e.Args)
	switch {
	case function == "":
		return p.expr(e.Func) + fence("(", args, ")")
	case function == "abs" || function == "len" && len(e.Args) == 1 && !strings.Contains(args, " : "):
		return fence(`\vert`, args, `\vert`)
	case function == "floor":
		return fence(`\lfloor`, args, `\rfloor`)
	case function == "ceil":
		return fence(`\lceil`, args, `\rceil`)
	case function == "sqrt":
		return `\sqrt{` + args + "}"
	default:
		return `\mathop{\textrm{` + escape(function) + `}}\nolimits` + fence("(", args, ")")
	}
}

// isProduct tells an expression that needs no brackets after a big operator.
func isProduct(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Chain:
		return e.Ops[0] == "*" || e.Ops[0] == "/" || e.Ops[0] == "^"
	case *ast.Compare:
		return false
	}
	return true
}

// limits stacks clauses under a big operator.
func (p *printer) limits(clauses []*ast.Clause) string {
	return `_{\substack{{}` + strings.Join(p.conditions(clauses), `\\{}`) + "}}"
}

func (p *printer) clauses(clauses []*ast.Clause) string {
	return strings.Join(p.conditions(clauses), ",\\ \\allowbreak\n")
}

func (p *printer) conditions(clauses []*ast.Clause) []string {
	var conditions []string
	for _, clause := range clauses {
		if len(clause.Names) == 0 {
			conditions = append(conditions, p.expr(clause.Over))
		} else {
			conditions = append(conditions, pattern(clause.Names)+` \in `+p.expr(clause.Over))
		}
		if clause.Filter != nil {
			conditions = append(conditions, p.expr(clause.Filter))
		}
	}
	return conditions
}

func names(idents []*ast.Ident) string {
	return joined(len(idents), func(i int) string { return name(idents[i].Name) })
}

func pattern(idents []*ast.Ident) string {
	if len(idents) > 1 {
		return "(" + names(idents) + ")"
	}
	return names(idents)
}
