package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gdpl/ast"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/internal/resolve"
	"gdpl/runtime/internal/solving/conflict"
	"gdpl/runtime/internal/solving/elastic"
)

// culprit is one member of a conflict.
type culprit struct {
	conflict.Member
	text     string   // with its numbers, such as "s[2] + 5 <= 12"
	distance *float64 // by which it alone would have to be loosened, if that is known
}

var culpritKinds = map[conflict.Kind]string{
	conflict.Constraint: "constraint", conflict.Disjunction: "disjunction", conflict.Disjunct: "disjunct",
	conflict.Fix: "fix", conflict.LowerBound: "lower", conflict.UpperBound: "upper",
}

// culprits lists the members of the conflict, if one was found.
func (r *Result) culprits() (culprits []culprit) {
	if r.Conflict == nil {
		return nil
	}
	rows := newRowWriter(r.Model)
	for _, member := range r.Conflict.Members {
		c := culprit{Member: member, text: r.Instances[member.Origin]}
		if c.isBound() {
			c.text = r.Model.Name(member.Origin) + c.boundAt(0)
		} else if c.text == "" {
			c.text = rows.statement(member.Origin)
		}
		if distance, ok := r.Distances.Alone[member]; ok {
			c.distance = new(roundedUp(distance))
		}
		culprits = append(culprits, c)
	}
	return culprits
}

func (c culprit) isBound() bool {
	return c.Kind == conflict.LowerBound || c.Kind == conflict.UpperBound
}

// boundAt writes a bound that has been loosened by a distance.
func (c culprit) boundAt(distance float64) string {
	if c.Kind == conflict.LowerBound {
		return " >= " + label.FormatNumber(c.Value-distance)
	}
	return " <= " + label.FormatNumber(c.Value+distance)
}

// roundedUp gives a distance in six decimals, which still suffices.
func roundedUp(distance float64) float64 {
	if distance < 1e-3 {
		return distance
	}
	return math.Ceil(distance*1e6-1e-3) / 1e6
}

// place returns the file and line of a span, or "" and 0.
func place(span ast.Span) (file string, line int) {
	if span.Source == nil {
		return "", 0
	}
	line, _ = span.Source.Position(span.Start)
	return span.Source.Name, line
}

// excerptLength keeps a quoted statement to about one line of a terminal.
const excerptLength = 90

func shortened(text string) string {
	if runes := []rune(text); len(runes) > excerptLength {
		return string(runes[:excerptLength]) + "..."
	}
	return text
}

// quote gives a statement's place, and its start.
func quote(span ast.Span) string {
	file, line := place(span)
	if line == 0 {
		return ""
	}
	text, _, _ := strings.Cut(span.Excerpt(), "\n")
	if len(text) < len(strings.TrimSpace(span.Source.Line(line)))/2 {
		text = span.Source.Line(line) // the span is little more than a name
	}
	return fmt.Sprintf("%s:%d  %s", file, line, shortened(strings.Join(strings.Fields(text), " ")))
}

// Cause says why there is no optimum, in lines: the members of the conflict under their statements, and what would
// resolve it, or else the variables that run away. It is empty if nothing is known.
func (r *Result) Cause(layout Layout) (heading string, lines []string) {
	var runaways [][]string
	for _, runaway := range r.Runaway {
		origin, direction := r.Model.Vars[runaway.Var].Origin, " falls without limit"
		if runaway.Up {
			direction = " grows without limit"
		}
		runaways = append(runaways, []string{r.Model.Name(origin) + direction, quote(r.Model.SiteOf(origin).Span)})
	}
	if runaways != nil {
		return "The objective improves for ever; a bound or a constraint is missing:",
			layout.cut(strings.Split(strings.TrimSuffix(align(runaways, make([]bool, 2), "  "), "\n"), "\n"), "  ")
	}
	culprits := r.culprits()
	switch {
	case len(culprits) == 0:
		return "", nil
	case !r.Conflict.Minimal:
		heading = "These cannot all hold (the set is not yet minimal: some may play no part):"
	case len(culprits) == 1:
		heading = "This cannot hold:"
	default:
		heading = "These cannot all hold; without any one of them, the others can:"
	}
	var remedies []string
	previous := ""
	for _, group := range r.byStatement(culprits) {
		statement := quote(r.usersStatement(group[0].Origin))
		if statement != previous {
			lines, previous = append(lines, "  "+statement), statement
		}
		var members []string
		for _, c := range group {
			if member := r.title(c) + shortened(c.text); len(group) > 1 || !strings.HasSuffix(statement, " "+member) {
				members = append(members, "    "+member)
			}
		}
		lines = append(lines, layout.cut(members, "    ")...)
		remedies = append(remedies, layout.cut(r.remedies(group), "  ")...)
	}
	if remedies != nil {
		lines = slices.Concat(lines, []string{"", "Any one of these changes makes the model feasible:"}, remedies)
	}
	return heading, lines
}

// usersStatement returns where a part was declared, or for a part of a standard module, the user's block that holds it.
func (r *Result) usersStatement(origin ir.OriginID) ast.Span {
	for {
		span, parent := r.Model.SiteOf(origin).Span, r.Model.Origins[origin].Parent
		if !resolve.InStandardModule(span.Source) || parent == ir.NoOrigin {
			return span
		}
		origin = parent
	}
}

// cut leaves out the tail of a long list.
func (layout Layout) cut(lines []string, indent string) []string {
	if most := layout.MaxRows / 2; most > 0 && len(lines) > most+1 {
		return append(lines[:most], fmt.Sprintf("%s... %d more; %s", indent, len(lines)-most, layout.SeeAll(nil)))
	}
	return lines
}

func (r *Result) byStatement(culprits []culprit) (groups [][]culprit) {
	position := map[ir.SiteID]int{}
	for _, c := range culprits {
		site := r.Model.Origins[c.Origin].Site
		if _, seen := position[site]; !seen {
			position[site], groups = len(groups), append(groups, nil)
		}
		groups[position[site]] = append(groups[position[site]], c)
	}
	return groups
}

// title goes before a member's text, unless that says it all.
func (r *Result) title(c culprit) string {
	if o := r.Model.Origins[c.Origin]; c.isBound() || c.Kind == conflict.Fix ||
		r.Model.SiteOf(c.Origin).Name == "" && o.Parent == ir.NoOrigin && len(r.Model.IndexOf(c.Origin)) == 0 {
		return ""
	}
	return r.Model.Name(c.Origin) + ": "
}

// remedies says how far the instances of one statement must move: all together, and each alone.
func (r *Result) remedies(group []culprit) (lines []string) {
	name, _ := r.Model.Path(group[0].Origin)
	if file, line := place(r.Model.SiteOf(group[0].Origin).Span); r.Model.SiteOf(group[0].Origin).Name == "" {
		name += fmt.Sprintf(" at %s:%d", file, line)
	}
	for _, kind := range []conflict.Kind{conflict.Constraint, conflict.LowerBound, conflict.UpperBound} {
		if distance, ok := r.Distances.Together[elastic.Limit{Site: r.Model.Origins[group[0].Origin].Site, Kind: kind}]; ok {
			action := map[conflict.Kind]string{conflict.LowerBound: "lower the lower bound of", conflict.UpperBound: "raise the upper bound of"}[kind]
			lines = append(lines, fmt.Sprintf("  %s every %s by %s", cmp.Or(action, "loosen"), name, label.FormatNumber(roundedUp(distance))))
		}
	}
	for _, c := range group {
		switch {
		case c.distance == nil:
		case c.isBound():
			lines = append(lines, "  allow "+r.Model.Name(c.Origin)+c.boundAt(*c.distance))
		default:
			lines = append(lines, "  loosen "+cmp.Or(strings.TrimSuffix(r.title(c), ": "), shortened(c.text))+" by "+label.FormatNumber(*c.distance))
		}
	}
	return lines
}
