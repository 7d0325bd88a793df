package latex

import (
	"fmt"
	"strings"

	"gdpl/ast"
	"gdpl/internal/method"
)

// boxDepth is what a disjunct costs of the depth allowed, since its box takes several of TeX's groups.
const boxDepth = 3

// connective is how the members of a disjunction are joined: between two, and over a set.
type connective struct{ between, over string }

func (p *printer) disjunction(d *ast.Disjunction) string {
	join := connective{`\veebar`, `\bigveebar`}
	if d.Inclusive {
		join = connective{`\vee`, `\bigvee`}
	}
	formula := p.members(d.Body, join)
	if d.Method != nil {
		formula += `\gap\text{by ` + escape(d.Method.Name) + "}"
	}
	if d.M != nil {
		id, _ := method.Parse(d.Method.Name)
		formula += `,\ ` + id.Entry().Argument + " = " + p.expr(d.M)
	}
	return formula
}

func (p *printer) members(body *ast.Body, join connective) string {
	if p.depth >= deepest {
		return source(body)
	}
	p.depth++
	defer func() { p.depth-- }()
	members := make([]string, min(len(body.Stmts), mostItems))
	for i := range members {
		members[i] = p.member(body.Stmts[i], join)
	}
	switch {
	case len(members) == 0:
		return `\mathrm{false}`
	case len(members) < len(body.Stmts):
		members = append(members, fmt.Sprintf(`\ldots\text{ (%d in all)}`, len(body.Stmts)))
	}
	return strings.Join(members, " "+join.between+"\n")
}

func (p *printer) member(stmt ast.Stmt, join connective) string {
	switch s := stmt.(type) {
	case *ast.Disjunct:
		index := p.named(s.Index)
		if len(index) == 0 {
			return p.disjunct(s, nil)
		}
		return join.over + p.limits(index) + p.disjunct(s, index)
	case *ast.ExprStmt:
		if generator, ok := s.X.(*ast.Generator); ok {
			return join.over + p.limits(generator.Clauses) + p.expr(generator.Body)
		}
		return p.expr(s.X)
	case *ast.For:
		return join.over + p.limits(s.Clauses) + fence("(", p.members(s.Body, join), ")")
	case *ast.If:
		formula := p.members(s.Then, join) + `\text{ if }` + p.expr(s.Cond)
		if s.Else != nil {
			formula += `,\text{ otherwise }` + p.members(s.Else, join)
		}
		return fence("(", formula, ")")
	default:
		return source(stmt)
	}
}

// disjunct sets a name over its constraints, in brackets.
func (p *printer) disjunct(d *ast.Disjunct, index []*ast.Clause) string {
	return `\disjunct{{}` + indexed(d.Name, index) + p.rows(d.Body, " \\\\\n{}") + "}"
}

// rows sets each statement of a disjunct after a separator.
func (p *printer) rows(body *ast.Body, separator string) string {
	if p.depth >= deepest {
		return separator + row(body, source(body))
	}
	p.depth += boxDepth
	defer func() { p.depth -= boxDepth }()
	var out strings.Builder
	for _, stmt := range body.Stmts[:min(len(body.Stmts), mostItems)] {
		out.WriteString(separator + p.constraint(stmt))
	}
	if len(body.Stmts) > mostItems {
		fmt.Fprintf(&out, `%s\ldots\text{ (%d in all)}`, separator, len(body.Stmts))
	}
	return out.String()
}

func (p *printer) constraint(stmt ast.Stmt) string {
	switch s := stmt.(type) {
	case *ast.ExprStmt:
		return row(s, p.repeated(s.X))
	case *ast.For:
		return p.group(s.Body) + p.forAll(s.Clauses)
	case *ast.If:
		cases := p.group(s.Then) + ` & \text{if } ` + row(s.Cond, p.expr(s.Cond))
		if s.Else != nil {
			cases += " \\\\\n" + p.group(s.Else) + ` & \text{otherwise}`
		}
		return `\begin{cases}` + cases + `\end{cases}`
	case *ast.Disjunction:
		if len(s.Body.Stmts) <= 4 { // these fit side by side, however long their source is
			return p.tagged(&s.Head, p.disjunction(s))
		}
	}
	if keyword, formula := p.declaration(stmt); keyword != "" {
		return row(stmt, formula)
	}
	return row(stmt, source(stmt))
}

// group sets the statements of a for or an if, braced if there are several.
func (p *printer) group(body *ast.Body) string {
	const separator = " \\\\\n{}"
	rows := "{}" + strings.TrimPrefix(p.rows(body, separator), separator)
	if len(body.Stmts) > 1 {
		return `\left\{\begin{gathered}` + rows + `\end{gathered}\right\}`
	}
	return rows
}
