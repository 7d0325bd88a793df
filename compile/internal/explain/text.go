package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/milp"
)

// How much of an instance is shown.
const shownRows, shownTerms = 30, 8

// Text returns the report for a person, with some lines of findings about the whole model.
func (r *Report) Text(findings []string) string {
	var text strings.Builder
	text.WriteString(r.opening(findings) + "\n")
	for _, e := range r.Disjunctions {
		text.WriteString(e.text() + "\n")
	}
	text.WriteString("The whole " + map[bool]string{false: "MILP", true: "MINLP"}[r.Nonlinear > 0] + "\n" + sizeHeading(""))
	if len(r.RootBounds) > 0 {
		fmt.Fprintf(&text, boundFormat, "root bound")
	}
	text.WriteString("\n" + sizeLine("as compiled", r.MILP) + "\n")
	if len(r.Disjunctions) > 0 {
		text.WriteString(sizeLines("all ", r.Sizes, r.RootBounds))
	}
	return text.String()
}

// At returns the text of the entries that begin within a span, or else of the innermost one around it.
func (r *Report) At(span ast.Span) string {
	var within []string
	var around *Entry
	for _, e := range r.Disjunctions {
		switch {
		case e.span.Source == nil || span.Source == nil || e.span.Source.Name != span.Source.Name:
		case span.Start <= e.span.Start && e.span.Start < span.End:
			within = append(within, e.text())
		case e.span.Start <= span.Start && span.End <= e.span.End:
			around = e
		}
	}
	if len(within) == 0 && around != nil {
		return around.text()
	}
	return strings.Join(within, "\n")
}

func (e *Entry) text() string {
	var text strings.Builder
	fact := func(name, value string) { fmt.Fprintf(&text, "  %-12s%s\n", name, value) }
	text.WriteString(e.Name)
	if place := e.span.Location(); place != "" {
		text.WriteString(" (" + place + ")")
	}
	text.WriteString(": " + e.extent() + "\n")
	if e.Count == 0 {
		return text.String()
	}
	if e.completed {
		fact("shared", "completed: the left-hand sides differ, so reagg derives rows until every disjunct has the same")
	} else {
		fact("shared", "as written: every disjunct has the same left-hand sides, up to order and scale")
	}
	if e.Settled > 0 {
		fact("presolve", fmt.Sprintf("the bounds settle %d of %d", e.Settled, e.Count))
	}
	fact("method", e.Method+": "+e.Reason+e.otherMethods())
	if e.Settled == e.Count {
		return text.String()
	}
	switch {
	case !e.HullTight:
		fact("hull-tight", "not proved: "+e.loose)
	case e.Method == ir.Hull.String():
		fact("hull-tight", "yes, by construction")
	default:
		fact("hull-tight", "yes, proved: the variables fall into groups of at most two that no row joins")
	}
	fmt.Fprintf(&text, "\n  %s becomes\n    %s\n\n", e.instance, strings.Join(e.rows, "\n    "))
	return text.String() + sizeHeading("size") + "\n" + sizeLines("", e.Sizes, nil)
}

func (e *Entry) extent() string {
	members := label.Count(e.most, "disjunct")
	if e.fewest != e.most {
		members = fmt.Sprintf("%d to %s", e.fewest, members)
	}
	switch {
	case e.Count == 0:
		return "no instances"
	case e.Kind == alone:
		return label.Count(e.Count, "disjunct") + " in no disjunction"
	case e.Kind == formula:
		return "rewritten with " + label.Count(e.Count, "disjunction") + " of " + members
	}
	return label.Count(e.Count, "disjunction") + " of " + members
}

func (e *Entry) otherMethods() (text string) {
	for _, method := range methods {
		if count := e.Methods[method.String()]; count > 0 && method.String() != e.Method {
			text += fmt.Sprintf("; %s for %d of them", method, count)
		}
	}
	return text
}

const sizeFormat, boundFormat = "  %-12s%9v%12v%9v%10v", "%15s"

func sizeHeading(title string) string {
	return fmt.Sprintf(sizeFormat, title, "rows", "continuous", "integer", "nonzeros")
}

func sizeLine(name string, size milp.Size) string {
	return fmt.Sprintf(sizeFormat, name, size.Rows, size.Continuous, size.Integer, size.Nonzeros)
}

func sizeLines(prefix string, sizes map[string]milp.Size, bounds map[string]float64) (text string) {
	for _, method := range methods {
		if size, ok := sizes[method.String()]; ok {
			text += sizeLine(prefix+method.String(), size)
		} else {
			text += fmt.Sprintf("  %-12sneeds a bound that the model lacks", prefix+method.String())
		}
		if bound, ok := bounds[method.String()]; ok {
			text += fmt.Sprintf(boundFormat, fmt.Sprintf("%.7g", bound))
		}
		text += "\n"
	}
	return text
}

// formatRows writes some rows of a problem in the model's names.
func formatRows(m *ir.Model, added map[ir.VarID]string, p *milp.Problem, rows ir.Range) (lines []string) {
	name := func(column ir.VarID) string {
		if name, ok := added[column]; ok {
			return name
		}
		return columnName(m, p, column)
	}
	for r := int(rows.Start); r < int(rows.End); r++ {
		if len(lines) == shownRows {
			return append(lines, fmt.Sprintf("... and %d more", int(rows.End)-r))
		}
		columns, coefs := p.Row(r)
		terms := make([]ir.Term, min(len(columns), shownTerms))
		for i := range terms {
			terms[i] = ir.Term{Var: ir.VarID(columns[i]), Coef: coefs[i]}
		}
		sum := ir.FormatTerms(terms, name)
		if more := len(columns) - len(terms); more > 0 {
			sum += " + ... (" + label.Count(more, "more term") + ")"
		}
		lines = append(lines, ir.FormatRange(p.RowLower[r], sum, p.RowUpper[r]))
	}
	if len(lines) == 0 {
		return []string{"no rows: the bounds imply it"}
	}
	return lines
}

// columnName calls the copy of x in a disjunct x@disjunct.
func columnName(m *ir.Model, p *milp.Problem, column ir.VarID) string {
	at, ok := slices.BinarySearchFunc(p.Copies, column, func(c milp.Copy, column ir.VarID) int {
		return cmp.Compare(c.Column, column)
	})
	if !ok {
		return m.VarName(column)
	}
	name := m.Name(p.ColOrigin[column]) + "@" + m.Name(p.Copies[at].In)
	if p.Copies[at].Rest {
		name += ".else"
	}
	return name
}
