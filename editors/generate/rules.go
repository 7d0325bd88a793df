package main

import (
	"slices"
	"strings"

	"gdpl/internal/token"
)

// dialect is one editor's way to write regular expressions. In the first five fields, %s stands for a pattern.
type dialect struct {
	group, behind, notBehind, ahead, notAhead string
	wordStart, wordEnd, letter                string
	quote                                     func(literal string) string
}

// rule colours whatever its pattern matches. Where two rules match at one place, the earlier one wins.
type rule struct {
	scope   string // TextMate's name for it
	name    string // Vim's, after "gdpl"
	looks   string // the standard Vim group whose colour it takes
	pattern string
}

// naming are the declarations whose next word is always the name that they declare.
func naming() []string {
	return slices.DeleteFunc(token.Texts(token.Declaration), func(word string) bool {
		return slices.Contains([]string{"minimize", "maximize", "import", "data"}, word)
	})
}

// signs has the longest first, so that "<=" is not read as "<".
func signs() []string {
	all := append(token.Texts(token.Operator), "=")
	for _, like := range token.Lookalikes {
		all = append(all, string(like.Character))
	}
	slices.SortStableFunc(all, func(a, b string) int { return len(b) - len(a) })
	return all
}

// rules colours a word that is not reserved only where it has its meaning: `last(S)`, but not a param called `last`.
func (d dialect) rules() []rule {
	name := d.letter + "+"
	reserved := token.Texts(token.Declaration, token.Command, token.WordOperator)
	afterOperand := fill(d.behind, d.letter+` |[\])"] `) + fill(d.notBehind, d.spaced(reserved...))
	called, assigned := fill(d.ahead, ` *\(`), fill(d.ahead, ` *\=`+fill(d.notAhead, `\=`))
	infix := slices.DeleteFunc(append(token.Texts(token.WordOperator, token.Contextual), "for", "if"), func(word string) bool { return word == "not" })
	operandFollows := fill(d.ahead, ` +`+fill(d.notAhead, d.anyOf(infix)+d.wordEnd)+fill(d.group, d.letter+`|\(`))
	mantissa := fill(d.group, `\d[0-9_]*`+fill(d.group, `\.`+fill(d.notAhead, `\.`)+`[0-9_]*`)+`?|\.\d[0-9_]*`)

	return []rule{
		{"comment.line.number-sign", "Comment", "Comment", `#.*`},
		{"string.quoted.double", "Text", "String", `"` + fill(d.group, `[^"\\]|\\.`) + `*"?`},
		{"constant.numeric", "Number", "Number", fill(d.notBehind, d.letter) + mantissa + fill(d.group, `[eE][-+−]?\d+`) + "?"},
		{"variable.other.member", "Member", "", fill(d.behind, `\.`) + fill(d.notBehind, `\.\.`) + name},
		{"entity.name.type", "Declared", "Identifier", fill(d.behind, d.spaced(naming()...)) + name},
		{"storage.type", "Declaration", "Type", d.words(token.Declaration)},
		{"keyword.control", "Command", "Statement", d.words(token.Command)},
		{"keyword.control.command", "FreeCommand", "Statement", d.words(token.FreeCommand) + operandFollows},
		{"keyword.operator.word", "WordOperator", "Keyword", d.words(token.WordOperator)},
		{"constant.language", "Constant", "Constant", d.words(token.Constant)},
		{"support.constant", "Method", "Constant", fill(d.behind, d.spaced("using")) + d.words(token.Method)},
		{"support.function", "Function", "Function", d.words(token.Function, token.Mark) + called},
		{"storage.modifier", "Contextual", "StorageClass", afterOperand + d.words(token.Contextual)},
		{"variable.language", "Predeclared", "Special", d.words(token.Predeclared) + fill(d.ahead, `\.`)},
		{"variable.parameter", "SolveOption", "Special", fill(d.behind, d.spaced("solve")+"|, ") + d.words(token.SolveOption) + assigned},
		{"keyword.operator", "Operator", "Operator", d.anyOf(signs())},
	}
}

func fill(form, pattern string) string { return strings.Replace(form, "%s", pattern, 1) }

func (d dialect) anyOf(literals []string) string {
	quoted := make([]string, len(literals))
	for i, literal := range literals {
		quoted[i] = d.quote(literal)
	}
	return fill(d.group, strings.Join(quoted, "|"))
}

func (d dialect) words(classes ...token.Class) string {
	return d.wordStart + d.anyOf(token.Texts(classes...)) + d.wordEnd
}

// spaced matches any of some words and one space. Each choice has a fixed length, as a look-behind needs.
func (d dialect) spaced(words ...string) string {
	return d.wordStart + strings.Join(words, " |"+d.wordStart) + " "
}
