package resolve

// Why a name is unknown can often be told only at the end of its file, so the error is explained then.

import (
	"regexp"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/habit"
	"gdpl/internal/spell"
	"gdpl/internal/token"
	"gdpl/stdlib"
)

type unknownName struct {
	name  *ast.Ident
	scope *scope
	err   *diag.Diagnostic
}

func (r *resolver) unknownName(name *ast.Ident) {
	line := func(x *ast.Ident) int {
		line, _ := x.Source.Position(x.Start)
		return line
	}
	for _, earlier := range r.unknown {
		if earlier.name.Name == name.Name && earlier.name.Source == name.Source && line(earlier.name) == line(name) {
			return
		}
	}
	if d := diag.Errorf(name.Span, "unknown name `%s`", name.Name); r.report(d) {
		r.unknown = append(r.unknown, unknownName{name, r.scope, d})
	}
}

func (r *resolver) explainUnknown() {
	for _, u := range r.unknown {
		r.explain(u)
	}
	r.unknown = nil
}

func (r *resolver) explain(u unknownName) {
	name := u.name.Name
	var candidates []string
	for s := u.scope; s != nil; s = s.parent {
		if later := s.byName[name]; later != nil && !s.private {
			u.err.Message = "`" + name + "` is used before it is declared"
			u.err.NoteAt(later.Span, "it is declared here")
			return
		}
		if !s.private {
			candidates = append(candidates, namesOf(s.ordered)...)
		}
	}
	candidates = append(append(candidates, namesOf(predeclared().ordered)...), token.Texts(token.Constant)...)
	_, isModule := stdlib.Module(name)
	word, _ := token.Lookup(name, token.Method, token.Mark)
	near, elsewhere := spell.Nearest(name, candidates), r.declaredElsewhere(u.name)
	switch {
	case elsewhere != nil && elsewhere.Kind != Index:
		u.err.NoteAt(elsewhere.Span, "it is a member of `%s`: reach it as %s", elsewhere.Owner.Name, pathTo(elsewhere))
	case isModule:
		u.err.Hint("to use the standard module, first write: import %q", name)
	case word.Class == token.Method:
		u.err.Hint("as an option's value, it stands in quotes: %q", name)
	case word.Class == token.Mark && strings.HasPrefix(u.name.Source.Text[u.name.End:], "("):
		u.err.Hint("%s stands only in a plot", word.Usage)
	case habit.OfName(name) != "":
		u.err.Hint("%s", habit.OfName(name))
	case sumsOver.MatchString(u.name.Source.Text[max(u.name.Start-len("prod( "), 0):min(u.name.End+len(" in "), len(u.name.Source.Text))]):
		u.err.Hint("the term comes first, then its index: sum(x[%s] for %[1]s in I)", name)
	case isIndexOf(name, near):
		u.err.Hint("an index name must be bound in this statement, as in [%s in %s] or `for %[1]s in %[2]s`", name, near)
	case near != "" && (elsewhere == nil || len(name) > 2):
		u.err.Hint("did you mean `%s`?", near)
	case elsewhere != nil:
		u.err.Hint("an index name must be bound in this statement, as in [%s in S] or `for %s in S`", name, name)
	case isListed(u.name):
		u.err.Hint("a label stands in quotes: %q", name)
	}
}

// sumsOver matches the start of sum(i in I, ...).
var sumsOver = regexp.MustCompile(`(?:sum|prod|min|max)\( ?\pL\w* in $`)

// isIndexOf reports whether a name is the small letter of a set's capital, as i is of I.
func isIndexOf(name, set string) bool {
	return len(name) == 1 && name != set && strings.ToUpper(name) == set
}

// isListed reports whether a name is a whole item of a set that is written out, as in {red, green}.
func isListed(name *ast.Ident) bool {
	before, after := strings.TrimRight(name.Source.Text[:name.Start], " "), strings.TrimLeft(name.Source.Text[name.End:], " ")
	opening := strings.LastIndexAny(before, "{}[]()")
	return opening >= 0 && before[opening] == '{' && strings.ContainsAny(before[len(before)-1:], "{,") && strings.IndexAny(after, ",}") == 0
}

// declaredElsewhere finds a member or an index name that is spelt the same, but is out of reach.
func (r *resolver) declaredElsewhere(name *ast.Ident) *Symbol {
	var found *Symbol
	for _, reference := range r.info.References {
		symbol := reference.Symbol
		if symbol.Name != name.Name || symbol.Span.Source != name.Source || symbol.Kind == Parameter {
			continue
		}
		if symbol.Kind == Index {
			found = symbol
		} else if symbol.Owner != nil && !symbol.Kind.isLabel() {
			return symbol
		}
	}
	return found
}

// pathTo spells how a member is reached, such as "apart[...].left".
func pathTo(s *Symbol) string {
	path := s.Name
	if s.Kind == Template {
		path = "(a block of " + path + ")"
	}
	if decl, ok := s.Node.(ast.Decl); ok && decl.Header().Index != nil {
		path += "[...]"
	}
	if s.Owner == nil {
		return path
	}
	return pathTo(s.Owner) + "." + path
}

func namesOf(symbols []*Symbol) []string {
	names := make([]string, len(symbols))
	for k, symbol := range symbols {
		names[k] = symbol.Name
	}
	return names
}

func listOf(symbols []*Symbol) string {
	const most = 12
	if len(symbols) > most {
		return listOf(symbols[:most]) + ", ..."
	}
	return strings.Join(namesOf(symbols), ", ")
}
