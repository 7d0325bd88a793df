package ast

// Stmt is a declaration or a command.
type Stmt interface {
	Node
	isStmt()
}

// Decl is a statement that can give something a name.
type Decl interface {
	Stmt
	Header() *Head
}

// Head is what every declaration has. Its span covers the whole statement.
type Head struct {
	Span
	Doc   string    // the comment lines right above, without their "#"
	Name  *Ident    // nil for an unnamed objective, constraint or assertion
	Index []*Clause // nil without an index list
}

// Header returns the head itself, so that every type that embeds a Head is a Decl.
func (h *Head) Header() *Head { return h }

// Declarations.
type (
	// SetDecl is "set s = Value". Value is nil if it must come from data.
	SetDecl struct {
		Head
		Value Expr
	}

	// ParamDecl is "param p default Default = Value". Either may be nil.
	ParamDecl struct {
		Head
		Default, Value Expr
	}

	// TableDecl is "table t[Keys]: Columns = Rows". Rows is nil if they must come from data.
	TableDecl struct {
		Head
		Keys    []*Ident
		Columns []*Column
		Rows    Expr

		KeyColumns []*Column // each of the Keys, with its heading and kind; nil if none has either
	}

	// VarDecl is "var x integer in [Lower, Upper]". A missing bound is nil.
	VarDecl struct {
		Head
		Integer, Binary bool
		Lower, Upper    Expr
		Interval        bool // the bounds are written "in [a, b]"
	}

	// ExprDecl is "expr e = Value".
	ExprDecl struct {
		Head
		Value Expr
	}

	// Objective is "minimize name: Value" or "maximize name: Value, Later".
	Objective struct {
		Head
		Maximize bool
		Value    Expr
		Later    []Expr // each is optimised among the optima of those before it
	}

	// Constraint is "constraint name: Body". Body may be a *Generator.
	Constraint struct {
		Head
		Body Expr
	}

	// Assert is "assert name: Body". Body may be a *Generator.
	Assert struct {
		Head
		Body Expr
	}

	// Disjunction is "disjunction d inclusive using Method(M) { Body }". Its body holds *Disjunct, *For, *If,
	// and *ExprStmt for disjuncts that were declared alone.
	Disjunction struct {
		Head
		Inclusive bool
		Method    *Ident // nil without "using"
		M         Expr   // nil unless bigm(M)
		Body      *Body
	}

	// Disjunct is "disjunct d { Body }". An *ExprStmt in its body is a bare constraint.
	Disjunct struct {
		Head
		Body *Body
	}

	// Template is "template t(Params) { Body }".
	Template struct {
		Head
		Params []*Ident
		Body   *Body
	}

	// Block is "block b = Use", an instance of a template.
	Block struct {
		Head
		Use *Call
	}

	// Plot is "plot name: Marks". Each mark is a call of rect or bar, or a *Generator of one.
	Plot struct {
		Head
		Marks []Expr
	}
)

// Column is one column of a table. Heading is nil if it stands under its own name.
type Column struct {
	Span
	Name    *Ident
	Heading *Text
	Text    bool // its cells are never read as numbers
	Default Expr // or nil
}

// Body is the statements between braces.
type Body struct {
	Span
	Stmts []Stmt
}

// Other statements.
type (
	// Import is `import "Path"`.
	Import struct {
		Span
		Path *Text
	}

	// Data is `data Table = "Path"`. Table may be nil.
	Data struct {
		Span
		Table *Ident
		Path  *Text
	}

	// ExprStmt is an expression, or a *Generator, that stands alone.
	ExprStmt struct {
		Span
		X Expr
	}

	// For is "for Clauses { Body }".
	For struct {
		Span
		Clauses []*Clause
		Body    *Body
	}

	// If is "if Cond { Then } else { Else }". Else may be nil; "else if" is an Else that holds one *If.
	If struct {
		Span
		Cond       Expr
		Then, Else *Body
	}

	// While is "while Cond { Body }".
	While struct {
		Span
		Cond Expr
		Body *Body
	}

	// Solve is "solve name = value, ...".
	Solve struct {
		Span
		Options []*Option
	}

	// Print is "print Values".
	Print struct {
		Span
		Values []Expr
	}

	// Let is "let Target = Value", repeated over any Clauses.
	Let struct {
		Span
		Target, Value Expr
		Clauses       []*Clause
	}

	// Fix is "fix Target = Value", repeated over any Clauses. With no Value, it fixes at the last solution.
	Fix struct {
		Span
		Target, Value Expr
		Clauses       []*Clause
	}

	// Unfix is "unfix Target", repeated over any Clauses.
	Unfix struct {
		Span
		Target  Expr
		Clauses []*Clause
	}

	// Drop is "drop Target", or "restore Target", repeated over any Clauses.
	Drop struct {
		Span
		Restore bool
		Target  Expr
		Clauses []*Clause
	}

	// Solution is "solution Rank".
	Solution struct {
		Span
		Rank Expr
	}

	// Write is "write Values to Path".
	Write struct {
		Span
		Values []Expr
		Path   Expr
	}
)

// Option is one "name = value" of a solve.
type Option struct {
	Span
	Name  *Ident
	Value Expr
}

func (*Head) isStmt()     {}
func (*Import) isStmt()   {}
func (*Data) isStmt()     {}
func (*ExprStmt) isStmt() {}
func (*For) isStmt()      {}
func (*If) isStmt()       {}
func (*Solve) isStmt()    {}
func (*Print) isStmt()    {}
func (*Let) isStmt()      {}
func (*Fix) isStmt()      {}
func (*Unfix) isStmt()    {}
func (*While) isStmt()    {}
func (*Drop) isStmt()     {}
func (*Solution) isStmt() {}
func (*Write) isStmt()    {}

// Broken stands for a statement with a syntax error, in a file that was parsed in part.
type Broken struct {
	Span
	Keyword string   // the reserved word that it starts with, if any
	Names   []*Ident // what it seems to declare
	Locals  []*Ident // the index names and parameters that it seems to bind
	Bodies  []*Body
}

func (*Broken) isStmt() {}
