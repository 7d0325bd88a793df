package parser

// Syntax errors in users' words.

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"gdpl/internal/diag"
	"gdpl/internal/spell"
	"gdpl/internal/token"
)

const (
	aName        = "a name"
	anExpression = "an expression"
)

func (p *parser) fail(t token.Token, message string) {
	panic(failure{diag.Errorf(p.spanOf(t), "%s", message)})
}

func (p *parser) tooDeep(t token.Token) *diag.Diagnostic {
	return diag.Errorf(p.spanOf(t), "this is nested too deeply: the limit is %d levels", token.MaxDepth)
}

func usage(keyword string) string {
	word, _ := token.Lookup(keyword)
	return "the form is: " + word.Usage
}

// unexpected fails at the next token. What was wanted there may be "".
func (p *parser) unexpected(wanted string) {
	t, first := p.peek(), p.tokens[p.start]
	if t.Kind == token.Invalid {
		p.fail(t, invalid(t))
	}
	if p.isMeantAsName(wanted) {
		panic(failure{diag.Errorf(p.spanOf(t), "`%s` is a reserved word, and cannot be a name", t.Text).Hint("choose another, such as %s_", t.Text)})
	}
	if d := p.unknownStatement(); d != nil {
		panic(failure{d})
	}
	message := "unexpected " + describe(t)
	if wanted != "" {
		message = fmt.Sprintf("expected %s, found %s", wanted, describe(t))
	}
	d := diag.Errorf(p.spanOf(t), "%s", message)
	if advice := p.advice(wanted); advice != "" {
		d.Message += ": " + advice
	} else if first.Kind == token.Keyword && wanted != anExpression && p.depthInStatement() == 0 && p.at > p.start {
		d.Hint("%s", usage(first.Text))
	}
	panic(failure{d})
}

func describe(t token.Token) string {
	const longest = 30
	switch {
	case t.Text == "":
		return "end of line"
	case utf8.RuneCountInString(t.Text) > longest:
		return "`" + string([]rune(t.Text)[:longest]) + "...`"
	}
	return "`" + t.Text + "`"
}

// depthInStatement counts the brackets that are open at the next token.
func (p *parser) depthInStatement() int {
	depth := 0
	for _, t := range p.tokens[p.start:p.at] {
		depth += bracketStep(t)
	}
	return depth
}

func bracketStep(t token.Token) int {
	switch {
	case t.Is("("), t.Is("["), t.Is("{"):
		return 1
	case t.Is(")"), t.Is("]"), t.Is("}"):
		return -1
	}
	return 0
}

func (p *parser) isMeantAsName(wanted string) bool {
	t, next := p.peek(), p.ahead(1)
	if t.Kind != token.Keyword {
		return false
	}
	return wanted == aName || p.at == p.start+1 && next.Is(":") || wanted == anExpression && t.StartsStatement()
}

// unknownStatement explains a statement that starts with a name and does not go on as an expression would.
func (p *parser) unknownStatement() *diag.Diagnostic {
	first, t := p.tokens[p.start], p.peek()
	if p.grammar == nil || first.Kind != token.Name || p.at != p.start+1 || t.Is("=") || bracketStep(t) < 0 {
		return nil
	}
	d := diag.Errorf(p.spanOf(first), "`%s` does not start a statement", first.Text)
	meant := spell.Nearest(first.Text, token.Texts(token.Declaration, token.Command, token.FreeCommand))
	switch {
	case first.Text == "elif" || first.Text == "elseif":
		return d.Hint("write `else if`")
	case meant != "" && len(first.Text) > 1:
		return d.Hint("did you mean `%s`?", meant)
	case t.Is(":"):
		return d.Hint("to name a constraint, write: constraint %s: ...", first.Text)
	}
	return nil
}

// advice names the slip that most likely led to the next token, or returns "".
func (p *parser) advice(wanted string) string {
	t, first := p.peek(), p.tokens[p.start]
	before := p.tokens[max(p.at-1, 0)]
	if before.Kind == token.Sign && before.End == t.Start && p.at > 0 {
		if advice := borrowedOperator(before.Text + t.Text); advice != "" {
			return advice
		}
	}
	switch {
	case t.Is("="):
		return p.adviceOnEquals()
	case t.Is("==") && wanted == "`=`", t.Is("==") && p.at == p.start+2 && (first.Is("param") || first.Is("set")):
		return "a value is given with a single `=`"
	case bracketStep(t) < 0 && p.depthInStatement() <= 0 && (wanted == "" || p.at == p.start):
		return "no bracket is open here"
	case t.Is("//") && p.at == p.start, t.Is("/") && p.ahead(1).Is("*"):
		return "a comment starts with `#`"
	case t.Is("else") && p.at == p.start:
		return "no `if` comes right before it"
	case t.Is("if") && p.elseFollows():
		return "a choice is written `if condition then a else b`"
	case t.Is(":") && wanted == "`{`":
		return "a body stands in braces, and indentation means nothing"
	case t.Is(",") && first.Is("[") && p.depth > 0 && p.depthInStatement() == 0:
		return "each member of a disjunction is written `disjunct name { constraints }`"
	case t.StartsStatement() && p.depthInStatement() == 0:
		return "put a `;` or a new line between two statements"
	case first.Is("var") && p.depthInStatement() == 0:
		return adviceOnVar(t, before)
	case before.Kind == token.Number && (t.Kind == token.Name || t.Is("(")), before.Is(")") && t.Is("("):
		return "to multiply, write `*`"
	}
	return ""
}

// elseFollows tells Python's `a if condition else b` from an `if` that starts a statement or filters a generator.
func (p *parser) elseFollows() bool {
	for _, t := range p.tokens[p.at+1:] {
		if t.Text == "" || t.Is(";") || t.Is("{") || t.Is("then") || t.Is("else") {
			return t.Is("else")
		}
	}
	return false
}

func borrowedOperator(signs string) string {
	switch signs {
	case "**":
		return "a power is written `^`"
	case "&&":
		return "write `and`"
	case "||":
		return "write `or`"
	case "<>":
		return "write `!=`"
	case "<=>":
		return "write `iff`"
	case "===":
		return "write `==`"
	}
	return ""
}

func (p *parser) adviceOnEquals() string {
	first, next := p.tokens[p.start], p.ahead(1)
	switch {
	case next.Is("<") && next.Start == p.peek().End:
		return "write `<=`"
	case next.Is(">") && next.Start == p.peek().End:
		return "write `>=` or `implies`"
	case first.Is("var") && p.depthInStatement() == 0:
		return "a variable has bounds, not a value; use `param`, `expr` or `fix`"
	case first.Kind == token.Name && p.at == p.start+1 && p.depth == 0:
		return "write `==` to compare, `param " + first.Text + " = ...` to declare, or `let " + first.Text + " = ...` to change a param"
	case (first.Is("minimize") || first.Is("maximize") || first.Is("constraint")) && p.at == p.start+2 && p.tokens[p.at-1].Kind == token.Name:
		return "put `:` after a name, and write `==` to compare"
	}
	return "write `==` to compare"
}

func adviceOnVar(t, before token.Token) string {
	switch {
	case before.Is("in"):
		return "bounds are written in [lower, upper], and whole values are asked for with `integer`"
	case t.Is(">") || t.Is("<"):
		return "a bound is written `" + t.Text + "=`"
	case t.Is(",") || before.Is(",") && t.Kind == token.Name:
		return "each variable has a declaration of its own"
	case t.Kind == token.Name:
		if near := spell.Nearest(t.Text, []string{"integer", "binary"}); near != "" {
			return "did you mean `" + near + "`?"
		}
	}
	return ""
}

// invalid explains a token that the lexer could not read.
func invalid(t token.Token) string {
	r, _ := utf8.DecodeRuneInString(t.Text)
	if r == '"' {
		return "this text has no closing `\"` on its line"
	}
	message := fmt.Sprintf("unexpected character `%c`", r)
	if !unicode.IsGraphic(r) || unicode.IsMark(r) {
		message = fmt.Sprintf("unexpected character %U", r)
	}
	for _, stray := range []struct{ characters, advice string }{
		{"'`‘’“”„«»", `text stands between straight double quotes, "like this"`},
		{"!¬~", "write `not`"}, {"×·⋅∗", "write `*`"}, {"÷", "write `/`"}, {"—‐‑", "write `-`"}, {"…", "write `..`"},
		{"∈", "write `in`"}, {"∉", "write `not in`"}, {"∞", "write `inf`"}, {"∑", "write sum(... for i in I)"},
		{"∧", "write `and`"}, {"∨", "write `or`"}, {"⇒→⟹", "write `implies`"}, {"⇔↔⟺", "write `iff`"},
		{"∪", "write `|`"}, {"∩", "write `&`"}, {"∀", "write `for`"},
		{`\`, "a statement goes on by itself when a line ends in an operator, or the next starts with one"},
	} {
		if strings.ContainsRune(stray.characters, r) {
			return message + ": " + stray.advice
		}
	}
	return message
}
