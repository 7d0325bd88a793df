package results

import (
	"fmt"
	"strings"

	"gdpl/ast"
	"gdpl/internal/label"
	"gdpl/runtime/internal/solving/conflict"
)

// Culprit is one member of a conflict.
type Culprit struct {
	Name  string // dotted, without indices
	Index []label.Label
	Kind  string   // constraint, disjunction, disjunct, fix, lower or upper
	Bound *float64 // the value of a lower or upper bound
	Title string   // as a person would say it, such as "due[2]" or "x[1] >= 0"
	Span  ast.Span
}

var culpritKinds = map[conflict.Kind]string{
	conflict.Constraint: "constraint", conflict.Disjunction: "disjunction", conflict.Disjunct: "disjunct",
	conflict.Fix: "fix", conflict.LowerBound: "lower", conflict.UpperBound: "upper",
}

// Culprits lists the members of the conflict, if one was found.
func (r *Result) Culprits() []Culprit {
	if r.Conflict == nil {
		return nil
	}
	culprits := make([]Culprit, len(r.Conflict.Members))
	for i, member := range r.Conflict.Members {
		c := Culprit{Kind: culpritKinds[member.Kind], Title: r.Model.Name(member.Origin), Span: r.Model.SiteOf(member.Origin).Span}
		c.Name, c.Index = r.Model.Path(member.Origin)
		switch member.Kind {
		case conflict.LowerBound:
			c.Title, c.Bound = c.Title+" >= "+label.FormatNumber(member.Value), &member.Value
		case conflict.UpperBound:
			c.Title, c.Bound = c.Title+" <= "+label.FormatNumber(member.Value), &member.Value
		case conflict.Fix:
			c.Title = "fix " + c.Title
		}
		culprits[i] = c
	}
	return culprits
}

// Place returns the file and line of a culprit, or "" and 0.
func (c Culprit) Place() (file string, line int) {
	if c.Span.Source == nil {
		return "", 0
	}
	line, _ = c.Span.Source.Position(c.Span.Start)
	return c.Span.Source.Name, line
}

// excerptLength keeps a quoted statement to about one line of a terminal.
const excerptLength = 90

// cells gives a culprit's title, its place, and the start of its statement.
func (c Culprit) cells() []string {
	file, line := c.Place()
	if line == 0 {
		return []string{c.Title, "", ""}
	}
	text, _, _ := strings.Cut(c.Span.Excerpt(), "\n")
	if len(text) < len(strings.TrimSpace(c.Span.Source.Line(line)))/2 {
		text = c.Span.Source.Line(line) // the span is little more than a name
	}
	text = strings.Join(strings.Fields(text), " ")
	if runes := []rune(text); len(runes) > excerptLength {
		text = string(runes[:excerptLength]) + "..."
	}
	return []string{c.Title, fmt.Sprintf("%s:%d", file, line), text}
}

// Cause says why there is no optimum: a heading, then a row of cells for each member of the conflict or each
// variable that runs away. It is empty if nothing is known.
func (r *Result) Cause() (heading string, rows [][]string) {
	for _, culprit := range r.Culprits() {
		heading, rows = "These cannot all hold; without any one of them, the others can:", append(rows, culprit.cells())
	}
	switch {
	case len(rows) > 0 && !r.Conflict.Minimal:
		heading = "These cannot all hold (the set is not yet minimal: some may play no part):"
	case len(rows) == 1:
		heading = "This cannot hold:"
	}
	for _, runaway := range r.Runaway {
		origin := r.Model.Vars[runaway.Var].Origin
		direction := " falls without limit"
		if runaway.Up {
			direction = " grows without limit"
		}
		culprit := Culprit{Title: r.Model.Name(origin) + direction, Span: r.Model.SiteOf(origin).Span}
		heading, rows = "The objective improves for ever; a bound or a constraint is missing:", append(rows, culprit.cells())
	}
	return heading, rows
}
