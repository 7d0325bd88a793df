package resolve

import (
	"slices"

	"gdpl/ast"
	"gdpl/internal/token"
)

// Kind is what a name stands for, as messages call it.
type Kind string

// The kinds of name.
const (
	Set         Kind = "set"
	Param       Kind = "param"
	Table       Kind = "table"
	Column      Kind = "column"
	Variable    Kind = "variable"
	Expression  Kind = "expression"
	Objective   Kind = "objective"
	Constraint  Kind = "constraint"
	Assertion   Kind = "assertion"
	Disjunction Kind = "disjunction"
	Disjunct    Kind = "disjunct"
	Template    Kind = "template"
	Block       Kind = "block"
	Plot        Kind = "plot"
	Module      Kind = "module"
	Index       Kind = "index name"
	Parameter   Kind = "template parameter"
	Unknown     Kind = "name" // declared by a statement with a syntax error
	Builtin     Kind = "built-in function"
	Constant    Kind = "built-in constant"
	Result      Kind = "result"
	ResultField Kind = "field of the result"
)

// withArticle gives "a set" or "an objective".
func (k Kind) withArticle() string {
	if slices.Contains([]Kind{Expression, Objective, Assertion, Index}, k) {
		return "an " + string(k)
	}
	return "a " + string(k)
}

// isLabel reports whether names of the kind only label something, and have no value.
func (k Kind) isLabel() bool { return k == Constraint || k == Assertion || k == Plot }

// Symbol is one declared name.
type Symbol struct {
	Name  string
	Kind  Kind
	Span  ast.Span   // of the name where it is declared; zero for what is built in
	Node  ast.Node   // the statement or clause that declares it; nil for what is built in
	Owner *Symbol    // the template, disjunction or disjunct that it is declared in, if any
	Word  token.Word // for what is built in

	members  *scope // nil if it has none, or if they are not known
	branch   *branch
	pending  bool // its declaration is still being read
	recurses bool // its declaration may use it
}

// Members lists the names that can follow the symbol and a dot.
func (s *Symbol) Members() []*Symbol {
	if s.members == nil {
		return nil
	}
	return s.members.ordered
}

// Member returns the member of a name, or nil.
func (s *Symbol) Member(name string) *Symbol {
	if s.members == nil {
		return nil
	}
	return s.members.byName[name]
}

// Reference is one place where a name is declared or used.
type Reference struct {
	Span     ast.Span
	Symbol   *Symbol
	Declares bool
}

// Info tells what the names of a program, and of the files that it imports, stand for.
type Info struct {
	References []Reference

	top    *scope
	scopes []*scope // all but those of files, outer before inner
}

// Top lists the names that the main file declares.
func (info *Info) Top() []*Symbol { return info.top.ordered }

// At returns the reference that covers or ends at an offset.
func (info *Info) At(source *ast.Source, offset int) (Reference, bool) {
	for _, reference := range info.References {
		if covers(reference.Span, source, offset) {
			return reference, true
		}
	}
	return Reference{}, false
}

// Visible lists the names that an expression at an offset of the main file can use, innermost first.
func (info *Info) Visible(source *ast.Source, offset int) []*Symbol {
	inner := info.top
	for _, s := range info.scopes {
		if covers(s.span, source, offset) {
			inner = s
		}
	}
	var visible []*Symbol
	seen := map[string]bool{}
	for s := inner; s != nil; s = s.parent {
		for _, symbol := range s.ordered {
			// A generator's index names are used before they are written.
			if !s.private && !seen[symbol.Name] && !symbol.Kind.isLabel() && (!s.owns || symbol.Span.End < offset) {
				seen[symbol.Name] = true
				visible = append(visible, symbol)
			}
		}
	}
	return append(visible, slices.DeleteFunc(predeclared().all(), func(s *Symbol) bool { return seen[s.Name] })...)
}

func covers(span ast.Span, source *ast.Source, offset int) bool {
	return span.Source == source && span.Start <= offset && offset <= span.End
}
