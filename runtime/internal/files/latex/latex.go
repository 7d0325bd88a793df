// Package latex typesets a model as it is written, for pdflatex with no more than its base packages.
package latex

import (
	_ "embed"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gdpl/ast"
)

//go:embed preamble.tex
var preamble string

type printer struct {
	out      strings.Builder
	depth    int
	declared map[string]bool // names that hide a built-in function
	written  map[string]bool // every word of the source, which an index of our own must not be
	keyword  string          // of the last entry, which the next one does not repeat
}

// Write writes a whole LaTeX document.
func Write(w io.Writer, file *ast.File) error {
	p := &printer{declared: map[string]bool{}, written: wordsOf(file.Source.Text)}
	p.statements(file.Stmts)
	note := ""
	if strings.Contains(p.out.String(), "veebar") {
		note = `\bigskip{\footnotesize In a disjunction, $\veebar$ chooses exactly one member and $\vee$ at least one. ` +
			"A member's name stands above the constraints that hold when it is chosen.\\par}\n"
	}
	title := strings.TrimSuffix(filepath.Base(file.Source.Name), ".gdpl")
	_, err := fmt.Fprintf(w, "%s\\begin{document}\n\\section*{%s}\n%s%s\\end{document}\n", preamble, escape(title), p.out.String(), note)
	return err
}

func (p *printer) entry(keyword, formula string) {
	shown := keyword
	if keyword == p.keyword && slices.Contains([]string{"subject to", "set", "parameter", "variable", "expression"}, keyword) {
		shown = ""
	}
	p.keyword = keyword
	fmt.Fprintf(&p.out, "\\entry{%s}{{}%s}\n", shown, formula)
}

func (p *printer) statements(stmts []ast.Stmt) {
	for _, stmt := range stmts {
		if decl, ok := stmt.(ast.Decl); ok {
			head := decl.Header()
			if head.Doc != "" {
				fmt.Fprintf(&p.out, "\\remark{%s}\n", escape(head.Doc))
			}
			if head.Name != nil {
				p.declared[head.Name.Name] = true
			}
		}
		p.statement(stmt)
	}
}

func (p *printer) nest(body *ast.Body) {
	if p.depth >= deepest {
		p.entry("", source(body))
		return
	}
	p.depth += 2
	p.out.WriteString("\\begin{nest}\n")
	p.statements(body.Stmts)
	p.out.WriteString("\\end{nest}\n")
	p.depth, p.keyword = p.depth-2, ""
}

func (p *printer) statement(stmt ast.Stmt) {
	switch s := stmt.(type) {
	case *ast.Template:
		p.entry("template", name(s.Name.Name)+"("+names(s.Params)+")")
		p.nest(s.Body)
	case *ast.For:
		p.entry("for all", p.clauses(s.Clauses))
		p.nest(s.Body)
	case *ast.While:
		p.entry("while", p.expr(s.Cond))
		p.nest(s.Body)
	case *ast.If:
		p.entry("if", p.expr(s.Cond))
		p.nest(s.Then)
		if s.Else != nil {
			p.entry("otherwise", "")
			p.nest(s.Else)
		}
	default:
		if keyword, formula := p.declaration(stmt); keyword != "" {
			p.entry(keyword, formula)
			return
		}
		keyword, rest := splitKeyword(stmt.Where().Excerpt())
		p.entry(keyword, words(`\texttt`, rest))
	}
}

// splitKeyword takes the first word off a command, which is shown as its source.
func splitKeyword(text string) (keyword, rest string) {
	rest = strings.TrimLeftFunc(text, func(r rune) bool { return 'a' <= r && r <= 'z' })
	return text[:len(text)-len(rest)], rest
}

// declaration returns a declaration's keyword and formula, or "" for a statement that is no mathematics.
func (p *printer) declaration(stmt ast.Stmt) (keyword, formula string) {
	switch s := stmt.(type) {
	case *ast.SetDecl:
		return "set", p.definition(&s.Head, p.equals(s.Value))
	case *ast.ParamDecl:
		value := p.equals(s.Value)
		if s.Default != nil {
			value += `\gap\text{by default }` + p.expr(s.Default)
		}
		if isListing(s.Value) && s.Index != nil { // the value is that of the whole param, not of one entry
			return "parameter", name(s.Name.Name) + value + `\gap\text{over }` + p.clauses(s.Index)
		}
		return "parameter", p.definition(&s.Head, value)
	case *ast.TableDecl:
		return "table", p.table(s)
	case *ast.VarDecl:
		return "variable", p.variable(s)
	case *ast.ExprDecl:
		return "expression", p.definition(&s.Head, p.equals(s.Value))
	case *ast.Block:
		return "block", p.definition(&s.Head, p.equals(s.Use))
	case *ast.Objective:
		if keyword, formula = "minimize", p.expr(s.Value); s.Maximize {
			keyword = "maximize"
		}
		for _, later := range s.Later {
			formula += `,\gap\text{then }` + p.expr(later)
		}
		return keyword, p.tagged(&s.Head, formula)
	case *ast.Constraint:
		return "subject to", p.tagged(&s.Head, p.repeated(s.Body))
	case *ast.Assert:
		return "check", p.tagged(&s.Head, p.repeated(s.Body))
	case *ast.Disjunction:
		return "subject to", p.tagged(&s.Head, p.disjunction(s))
	case *ast.Disjunct:
		index := p.named(s.Index)
		return "disjunct", p.disjunct(s, index) + p.forAll(index)
	}
	return "", ""
}

func isListing(e ast.Expr) bool {
	switch e.(type) {
	case *ast.List, *ast.Map:
		return true
	}
	return false
}

func (p *printer) equals(value ast.Expr) string {
	if value == nil {
		return ""
	}
	return " = " + p.expr(value)
}

// definition sets "name with its index, rest, for all of the index".
func (p *printer) definition(head *ast.Head, rest string) string {
	index := p.named(head.Index)
	return indexed(head.Name, index) + rest + p.forAll(index)
}

// tagged sets "name: formula, for all of the index".
func (p *printer) tagged(head *ast.Head, formula string) string {
	index := p.named(head.Index)
	if head.Name != nil {
		formula = `\textsf{` + escape(head.Name.Name) + `}` + subscript(index) + `\colon\;\; {}` + formula
	}
	return formula + p.forAll(index)
}

// repeated sets a constraint, which may be a generator.
func (p *printer) repeated(e ast.Expr) string {
	if generator, ok := e.(*ast.Generator); ok {
		return p.expr(generator.Body) + p.forAll(generator.Clauses)
	}
	return p.expr(e)
}

func (p *printer) variable(v *ast.VarDecl) string {
	index := p.named(v.Index)
	formula := indexed(v.Name, index)
	switch {
	case v.Lower != nil && v.Upper != nil:
		formula = p.expr(v.Lower) + ` \le ` + formula + ` \le ` + p.expr(v.Upper)
	case v.Lower != nil:
		formula += ` \ge ` + p.expr(v.Lower)
	case v.Upper != nil:
		formula += ` \le ` + p.expr(v.Upper)
	}
	domain, bounded := `\mathbb{R}`, v.Lower != nil || v.Upper != nil
	if v.Binary {
		domain = `\{0, 1\}`
	} else if v.Integer {
		domain = `\mathbb{Z}`
	}
	if !bounded {
		formula += ` \in ` + domain
	} else if v.Binary || v.Integer {
		formula += `,\gap {` + indexed(v.Name, index) + ` \in ` + domain + "}"
	}
	return formula + p.forAll(index)
}

// traits sets a column's heading, kind and default in brackets, if it has any.
func (p *printer) traits(column *ast.Column) string {
	var parts []string
	if column.Heading != nil {
		parts = append(parts, p.expr(column.Heading))
	}
	if column.Text {
		parts = append(parts, `\text{text}`)
	}
	if column.Default != nil {
		parts = append(parts, `\text{default }`+p.expr(column.Default))
	}
	if parts == nil {
		return ""
	}
	return `\ (` + strings.Join(parts, `,\ `) + ")"
}

func (p *printer) table(t *ast.TableDecl) string {
	formula := name(t.Name.Name) + `\text{ of }` + pattern(t.Keys)
	for _, key := range t.KeyColumns {
		if traits := p.traits(key); len(t.Keys) == 1 {
			formula += traits
		} else if traits != "" {
			formula += `,\ ` + name(key.Name.Name) + traits
		}
	}
	if len(t.Columns) > 0 {
		formula += `,\text{ with }` + joined(len(t.Columns), func(i int) string {
			return `\,` + name(t.Columns[i].Name.Name) + "_{" + names(t.Keys) + "}" + p.traits(t.Columns[i])
		})
	}
	if t.Rows != nil {
		formula += `\colon\gap ` + p.expr(t.Rows)
	}
	return formula
}
