package fail

import (
	"fmt"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/value"
)

// Kind reports a value of the wrong kind. A text from a data file is reported where the file has it.
func Kind(v value.Value, at ast.Node, want string) {
	if column, row := v.Cell(); column != nil {
		d := column.Locate(row).Errorf("%s is the text %s, where %s belongs", column.Name, v.Quoted(), want)
		if spelled, ok := label.Parse(v.String()).Respell(); ok && spelled.Kind == label.Number {
			d.Hint("a number stands without quotes, in a column that is not declared `text` and holds no outline numbers")
		}
		With(d.NoteAt(at.Where(), "it is used here"))
	}
	d := diag.Errorf(at.Where(), "expected %s, but %s is %s", want, Excerpt(at), Describe(v))
	switch v.Kind() {
	case value.Text:
		if _, written := at.(*ast.Text); written && want == "a number" {
			d.Hint(`to join texts, write text("week ", n, ".csv")`)
		}
	case value.Indexed:
		d.Hint("give it an index, as in %s[...]", Excerpt(at))
	case value.Set, value.Tuple:
		if _, isEntry := at.(*ast.Index); isEntry && want == "a number" {
			d.Hint("a param takes one value for each index from a list in square brackets, as in param p[I] = [3, 1, 2]")
		}
	case value.Disjunction:
		d.Hint("name one of its disjuncts, as in %s.name", Excerpt(at))
	case value.Variable, value.Linear, value.Formula, value.Disjunct:
		d.Hint("this must be known before the solve; state a condition on variables with `implies` or a disjunction")
		if v.Kind() == value.Formula {
			d.Hint("in a sum, multiply by the condition: sum(c[i] * (i <= n) for i in I)")
		}
	}
	With(d)
}

// Describe words a value, as in "the number 3".
func Describe(v value.Value) string {
	if v.Kind() == value.None || v.Kind() >= value.Indexed {
		return v.Kind().String()
	}
	return fmt.Sprintf("the %s %s", strings.TrimPrefix(v.Kind().String(), "a "), v.Brief())
}

// Excerpt returns a node's text on one line, cut short if it is long.
func Excerpt(at ast.Node) string {
	const longest = 60
	text := at.Where().Excerpt()
	letters := []rune(strings.Join(strings.Fields(text[:min(len(text), 8*longest)]), " "))
	if len(letters) > longest {
		return string(letters[:longest]) + "..."
	}
	return string(letters)
}

// Count is label.Count for a noun with a plural of its own.
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return label.FormatNumber(float64(n)) + " " + many
}

// UnknownName words the error for a name that is not among the known.
func UnknownName(at ast.Span, name string, known []string) *diag.Diagnostic {
	return diag.Errorf(at, "unknown name %s", name).Suggest("%s", name, known)
}

// NoData words the error for a name that nothing has given a value.
func NoData(name string, at ast.Span) *diag.Diagnostic {
	d := diag.Errorf(at, "%s has no value", name)
	return d.Hint("give it one in the model, in a file named by --data or `data \"file\"`, or with -D %s=...", name)
}

// SecondObjective fails for an objective too many.
func SecondObjective(at, first ast.Span) {
	With(diag.Errorf(at, "a model has one objective").NoteAt(first, "the first is here").
		Hint("to break its ties, list the objectives in order: minimize cost, delay"))
}
