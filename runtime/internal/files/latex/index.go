package latex

import (
	"fmt"
	"strings"
	"unicode"

	"gdpl/ast"
)

func wordsOf(text string) map[string]bool {
	found := map[string]bool{}
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit) }) {
		found[word] = true
	}
	return found
}

// named gives each bare set of an index list a letter to run over it: x[jobs] is set as x_i for all i in jobs.
func (p *printer) named(index []*ast.Clause) []*ast.Clause {
	const letters = "ijklmnpqrstuvw"
	clauses, next := make([]*ast.Clause, len(index)), 0
	for i, clause := range index {
		for clauses[i] = clause; len(clauses[i].Names) == 0; next++ {
			letter := fmt.Sprintf("i%d", next)
			if next < len(letters) {
				letter = letters[next : next+1]
			}
			if !p.written[letter] {
				clauses[i] = &ast.Clause{Span: clause.Span, Names: []*ast.Ident{{Name: letter}}, Over: clause.Over, Filter: clause.Filter}
			}
		}
	}
	return clauses
}

func indexed(ident *ast.Ident, index []*ast.Clause) string {
	return name(ident.Name) + subscript(index)
}

func subscript(index []*ast.Clause) string {
	var idents []*ast.Ident
	for _, clause := range index {
		idents = append(idents, clause.Names...)
	}
	if len(idents) == 0 {
		return ""
	}
	return "_{" + names(idents) + "}"
}

// forAll sets an index list. A short one is kept on one line.
func (p *printer) forAll(index []*ast.Clause) string {
	const longest = 80
	if len(index) == 0 {
		return ""
	}
	formula := `\forall\, ` + p.clauses(index)
	if index[len(index)-1].End-index[0].Start <= longest {
		formula = "{" + formula + "}"
	}
	return "\\gap\n" + formula
}
