package parser

// The form of each statement, as a participle grammar. One token decides every choice, but for two that look ahead.

import "github.com/alecthomas/participle/v2/lexer"

type setForm struct {
	Name  lexer.Token `parser:"'set' @Name"`
	Index index       `parser:"@@?"`
	Value expression  `parser:"('=' @@)?"`
}

type paramForm struct {
	Name        lexer.Token `parser:"'param' @Name"`
	Index       index       `parser:"@@?"`
	Default     expression  `parser:"('default' @@)?"`
	Value       expression  `parser:"('=' @@"`
	LateDefault expression  `parser:"('default' @@)?)?"`
}

type tableForm struct {
	Name    lexer.Token `parser:"'table' @Name"`
	Keys    []key       `parser:"'[' @@ (',' @@)* ']'"`
	Columns []column    `parser:"(':' @@ (',' @@)*)?"`
	Rows    expression  `parser:"('=' @@)?"`
}

// key is a word, with what a column may have but for a default.
type key struct {
	Word    word         `parser:"@@"`
	Heading *lexer.Token `parser:"('=' @Text)?"`
	Text    *lexer.Token `parser:"@'text'?"`
}

// word is a name that declares nothing, and so may be a reserved word.
type word struct {
	Token lexer.Token `parser:"@(Name | Keyword)"`
}

type column struct {
	Name        lexer.Token  `parser:"@Name"`
	Heading     *lexer.Token `parser:"((?= '=' Text) '=' @Text)?"`
	Text        *lexer.Token `parser:"@'text'?"`
	Default     expression   `parser:"('default' @@)?"`
	LateHeading *lexer.Token `parser:"((?= '=' Text) '=' @Text)?"`
}

type varForm struct {
	Name   lexer.Token `parser:"'var' @Name"`
	Index  index       `parser:"@@?"`
	Traits []trait     `parser:"(@@ (','? @@)*)?"`
}

type trait struct {
	Kind  *lexer.Token `parser:"@('integer' | 'binary')"`
	From  expression   `parser:"| 'in' '[' @@"`
	To    expression   `parser:"  ',' @@ ']'"`
	Lower bound        `parser:"| '>=' @@"`
	Upper bound        `parser:"| '<=' @@"`
}

type exprForm struct {
	Name  lexer.Token `parser:"'expr' @Name"`
	Index index       `parser:"@@?"`
	Value expression  `parser:"'=' @@"`
}

type objectiveForm struct {
	Sense string       `parser:"@('minimize' | 'maximize')"`
	Name  *lexer.Token `parser:"((?= Name ':') @Name)? ':'?"`
	Value expression   `parser:"@@"`
	Later []expression `parser:"(',' @@)*"`
}

type conditionForm struct {
	Keyword string       `parser:"@('constraint' | 'assert')"`
	Name    *lexer.Token `parser:"@Name?"`
	Index   index        `parser:"@@?"`
	Body    item         `parser:"':' @@"`
}

type disjunctionForm struct {
	Name          lexer.Token  `parser:"'disjunction' @Name"`
	Index         index        `parser:"@@?"`
	Inclusive     bool         `parser:"@'inclusive'?"`
	Method        *lexer.Token `parser:"('using' @Name"`
	M             expression   `parser:"('(' @@ ')')?"`
	LateInclusive bool         `parser:"@'inclusive'?)?"`
	Body          block        `parser:"@@"`
}

type disjunctForm struct {
	Name  word  `parser:"'disjunct' @@"`
	Index index `parser:"@@?"`
	Body  block `parser:"@@"`
}

type templateForm struct {
	Name   lexer.Token `parser:"'template' @Name"`
	Params parameters  `parser:"@@"`
	Body   block       `parser:"@@"`
}

type blockForm struct {
	Name  lexer.Token `parser:"'block' @Name"`
	Index index       `parser:"@@?"`
	Use   expression  `parser:"'=' @@"`
}

type plotForm struct {
	Name  lexer.Token `parser:"'plot' @Name"`
	Index index       `parser:"@@?"`
	Marks []item      `parser:"':' @@ (',' @@)*"`
}

type importForm struct {
	Path lexer.Token `parser:"'import' @Text"`
}

type dataForm struct {
	Table *lexer.Token `parser:"'data' (@Name '=')?"`
	Path  lexer.Token  `parser:"@Text"`
}

type forForm struct {
	Loop loop  `parser:"@@"`
	Body block `parser:"@@"`
}

type ifForm struct {
	Cond expression `parser:"'if' @@"`
	Then block      `parser:"@@"`
	Else elseBranch `parser:"('else' @@)?"`
}

type whileForm struct {
	Cond expression `parser:"'while' @@"`
	Body block      `parser:"@@"`
}

type dropForm struct {
	Keyword string `parser:"@('drop' | 'restore')"`
	Target  bound  `parser:"@@"`
	Loop    loop   `parser:"@@?"`
}

type solutionForm struct {
	Rank expression `parser:"'solution' @@"`
}

type solveForm struct {
	Options []option `parser:"'solve' (@@ (',' @@)*)?"`
}

type option struct {
	Name  lexer.Token `parser:"@Name"`
	Value expression  `parser:"('=' @@)?"`
}

type printForm struct {
	Values []item `parser:"'print' (@@ (',' @@)*)?"`
}

type letForm struct {
	Target bound      `parser:"'let' @@"`
	Value  expression `parser:"'=' @@"`
	Loop   loop       `parser:"@@?"`
}

type fixForm struct {
	Target bound      `parser:"'fix' @@"`
	Value  expression `parser:"('=' @@)?"`
	Loop   loop       `parser:"@@?"`
}

type unfixForm struct {
	Target bound `parser:"'unfix' @@"`
	Loop   loop  `parser:"@@?"`
}

type writeForm struct {
	Values []expression `parser:"'write' @@ (',' @@)*"`
	Path   expression   `parser:"'to' @@"`
}

// ruleFor returns the builder of the parser for the statement that a keyword starts.
func ruleFor(keyword string) func(*grammar) func() (form, error) {
	return map[string]func(*grammar) func() (form, error){
		"set":         rule[setForm],
		"param":       rule[paramForm],
		"table":       rule[tableForm],
		"var":         rule[varForm],
		"expr":        rule[exprForm],
		"minimize":    rule[objectiveForm],
		"maximize":    rule[objectiveForm],
		"constraint":  rule[conditionForm],
		"assert":      rule[conditionForm],
		"disjunction": rule[disjunctionForm],
		"disjunct":    rule[disjunctForm],
		"template":    rule[templateForm],
		"block":       rule[blockForm],
		"plot":        rule[plotForm],
		"import":      rule[importForm],
		"data":        rule[dataForm],
		"for":         rule[forForm],
		"if":          rule[ifForm],
		"while":       rule[whileForm],
		"drop":        rule[dropForm],
		"restore":     rule[dropForm],
		"solution":    rule[solutionForm],
		"solve":       rule[solveForm],
		"print":       rule[printForm],
		"let":         rule[letForm],
		"fix":         rule[fixForm],
		"unfix":       rule[unfixForm],
		"write":       rule[writeForm],
	}[keyword]
}
