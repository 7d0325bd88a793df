package token

import (
	"slices"
	"strings"

	"gdpl/internal/method"
)

// Class is the part that a word plays in the language.
type Class uint8

// The classes of the vocabulary. The first four are reserved.
const (
	Declaration  Class = iota // starts a declaration
	Command                   // starts a command
	WordOperator              // an operator that is spelt in letters
	Constant                  // a literal that is spelt in letters
	FreeCommand               // starts a command where a name could not stand, and is a free name elsewhere
	Contextual                // has a meaning in one place, and is a free name elsewhere
	Method                    // follows "using"
	Function                  // a built-in function, which any name may hide
	Mark                      // draws in a plot
	Predeclared               // a name that is there from the start
	RowField                  // follows a constraint and a dot
	ResultField               // follows "result."
	SolveOption               // follows "solve"
	Operator                  // an operator that is spelt in signs
)

// Word is one entry of the vocabulary.
type Word struct {
	Text  string
	Class Class
	Usage string // how it is written
	Doc   string // one line
}

// Reserved reports whether the word cannot be a name.
func (w Word) Reserved() bool { return w.Class <= Constant }

// Words returns the entries of some classes, in the order in which the manual lists them.
func Words(classes ...Class) []Word {
	var words []Word
	for _, class := range classes {
		for _, word := range vocabulary {
			if word.Class == class {
				words = append(words, word)
			}
		}
	}
	return words
}

// Texts returns the spellings of the entries of some classes.
func Texts(classes ...Class) []string {
	var texts []string
	for _, word := range Words(classes...) {
		texts = append(texts, word.Text)
	}
	return texts
}

// Lookup finds an entry among some classes, or among all if none is given.
func Lookup(text string, classes ...Class) (Word, bool) {
	for _, word := range vocabulary {
		if word.Text != text {
			continue
		}
		wanted := len(classes) == 0
		for _, class := range classes {
			wanted = wanted || class == word.Class
		}
		if wanted {
			return word, true
		}
	}
	return Word{}, false
}

// vocabulary is the one list of the language's words. The lexer, the resolver, the REPL, the language server,
// grammar.md and the editors' grammars all read it.
var vocabulary = slices.Concat(fixedWords, methodWords())

func methodWords() (words []Word) {
	for _, id := range method.All() {
		words = append(words, Word{id.String(), Method, id.Usage(), id.Entry().Doc})
	}
	return words
}

var fixedWords = []Word{
	{"set", Declaration, "set name[index] = members", "An ordered set with no repeats. With no value, it comes from data."},
	{"param", Declaration, "param name[index] default value = values", "A number, a text or a truth value. With no value, it comes from data."},
	{"table", Declaration, "table name[key, ...]: column, ... = rows", "A set of keys, and a param for each column."},
	{"var", Declaration, "var name[index] integer in [lower, upper]", "A decision variable: continuous and free, unless it says otherwise."},
	{"expr", Declaration, "expr name[index] = expression", "A name for an expression in the variables."},
	{"minimize", Declaration, "minimize name: expression", "The objective, to be made as small as possible. The name is optional. More, after commas, break ties in order."},
	{"maximize", Declaration, "maximize name: expression", "The objective, to be made as large as possible. The name is optional. More, after commas, break ties in order."},
	{"constraint", Declaration, "constraint name[index]: formula", "A comparison or a formula that must hold. The name is optional."},
	{"assert", Declaration, "assert name[index]: condition", "A check on data or on a result. The name is optional."},
	{"disjunction", Declaration, "disjunction name[index] inclusive using method { disjuncts }", "A choice of exactly one member, or of at least one if inclusive."},
	{"disjunct", Declaration, "disjunct name[index] { constraints }", "Constraints that hold when it is chosen. Its name is its indicator."},
	{"template", Declaration, "template name(parameter, ...) { declarations }", "Declarations to be used many times, through blocks."},
	{"block", Declaration, "block name[index] = template(argument, ...)", "An instance of a template. Its members are reached with a dot."},
	{"import", Declaration, `import "module"`, "Makes a standard module or a file available under its base name."},
	{"data", Declaration, `data table = "file"`, "Gives values from a file to sets, params and tables. The table is optional."},
	{"plot", Declaration, "plot name: mark(...) for i in I", "A picture, which --plot and --report draw."},

	{"solve", Command, "solve option = value, ...", "Solves the model as it stands. The options are the flags of gdpl run."},
	{"print", Command, "print value, ...", "Writes values on one line, and an indexed name as a table."},
	{"let", Command, "let name[i] = value", "Changes a param or a set, and what depends on it follows. It gives a variable a starting value."},
	{"fix", Command, "fix name[i] = value", "Holds a variable or an indicator at a value, or at its last solution."},
	{"unfix", Command, "unfix name[i]", "Frees what fix held."},
	{"write", Command, `write name, ... to "file"`, "Writes values to a CSV, XLSX or JSON file."},
	{"for", Command, "for i in I if condition { statements }", "Repeats statements, or the expression before it, over a set."},
	{"if", Command, "if condition { statements } else { statements }", "Chooses statements by data, or a value by data or variables, or filters a generator."},

	{"while", FreeCommand, "while condition { statements }", "Repeats statements for as long as a condition holds."},
	{"drop", FreeCommand, "drop name[i]", "Switches a constraint, a disjunction or a block off."},
	{"restore", FreeCommand, "restore name[i]", "Switches on again what drop switched off."},
	{"solution", FreeCommand, "solution k", "Makes the variables stand for the k-th best solution of the last solve."},

	{"then", WordOperator, "if condition then a else b", "The value where the condition holds."},
	{"else", WordOperator, "if condition then a else b", "The value or the statements where the condition does not hold."},
	{"iff", WordOperator, "a iff b", "True when both sides are true or both are false."},
	{"implies", WordOperator, "a implies b", "True unless a is true and b is false."},
	{"or", WordOperator, "a or b", "True when at least one side is."},
	{"xor", WordOperator, "a xor b", "True when exactly one side is."},
	{"and", WordOperator, "a and b", "True when both sides are."},
	{"not", WordOperator, "not a", "True when a is false."},
	{"in", WordOperator, "e in S", "Tests or runs over the members of a set, or gives a variable's bounds."},

	{"true", Constant, "true", "The truth value that counts as 1."},
	{"false", Constant, "false", "The truth value that counts as 0."},
	{"inf", Constant, "inf", "Infinity: as a bound, no bound."},

	{"integer", Contextual, "var name integer", "The variable takes whole values."},
	{"binary", Contextual, "var name binary", "The variable is 0 or 1, and is also a truth value."},
	{"default", Contextual, "param name[index] default value", "The value of each entry that is not given. A table's column may have one too."},
	{"text", Contextual, "table name[key]: column text", "The column's cells stay texts, even those that look like decimals."},
	{"inclusive", Contextual, "disjunction name inclusive { disjuncts }", "At least one member is chosen, not exactly one."},
	{"using", Contextual, "disjunction name using method { disjuncts }", "The reformulation of this disjunction. It overrides --reform."},
	{"to", Contextual, `write name to "file"`, "The file to write."},

	{"sum", Function, "sum(values)", "The sum; 0 if there are no values."},
	{"prod", Function, "prod(values)", "The product; 1 if there are no values."},
	{"min", Function, "min(values)", "The least value. It may be of variables."},
	{"max", Function, "max(values)", "The greatest value. It may be of variables."},
	{"abs", Function, "abs(x)", "The absolute value. It may be of variables."},
	{"len", Function, "len(S)", "The number of members."},
	{"floor", Function, "floor(x)", "The greatest integer that is not above x. It may be of variables."},
	{"ceil", Function, "ceil(x)", "The least integer that is not below x. It may be of variables."},
	{"round", Function, "round(x)", "The nearest integer."},
	{"sqrt", Function, "sqrt(x)", "The square root."},
	{"exp", Function, "exp(x)", "e to the power x."},
	{"log", Function, "log(x)", "The natural logarithm."},
	{"sin", Function, "sin(x)", "The sine of an angle in radians."},
	{"cos", Function, "cos(x)", "The cosine of an angle in radians."},
	{"tan", Function, "tan(x)", "The tangent of an angle in radians."},
	{"atan2", Function, "atan2(y, x)", "The angle of the point (x, y), from -pi to pi."},
	{"lb", Function, "lb(x)", "The least value that the declared bounds allow an expression."},
	{"ub", Function, "ub(x)", "The greatest value that the declared bounds allow an expression."},
	{"integral", Function, "integral(x)", "True when the declarations make an expression a whole number."},
	{"warn", Function, "warn(values)", "Shows the values as a warning, and is true."},
	{"first", Function, "first(S)", "The first member."},
	{"last", Function, "last(S)", "The last member."},
	{"next", Function, "next(e, S)", "The member of S after e."},
	{"prev", Function, "prev(e, S)", "The member of S before e."},
	{"ord", Function, "ord(e, S)", "The position of e in S, from 1."},
	{"sorted", Function, "sorted(values)", "The values in rising order."},
	{"text", Function, "text(values)", "The values joined into one text, as for a file name."},
	{"split", Function, "split(text, separator)", "The set of labels in a text; with no separator, at commas and semicolons."},
	{"to_minutes", Function, "to_minutes(duration)", "The minutes in a duration such as 1:30, 45 min or 2 h."},
	{"minutes_between", Function, "minutes_between(from, to)", "The minutes from one date or time to another."},
	{"add_minutes", Function, "add_minutes(date, minutes)", "A later date, as a text such as 2031-03-03 10:00."},
	{"argmin", Function, "argmin(p[i] for i in I)", "The index at which the value is least."},
	{"argmax", Function, "argmax(p[i] for i in I)", "The index at which the value is greatest."},
	{"any", Function, "any(truths)", "True when at least one is."},
	{"all", Function, "all(truths)", "True when every one is."},
	{"exactly", Function, "exactly(n, truths)", "True when exactly n are."},
	{"atmost", Function, "atmost(n, truths)", "True when n or fewer are."},
	{"atleast", Function, "atleast(n, truths)", "True when n or more are."},

	{"rect", Mark, "rect(x, y, width, height, label, colour)", "A rectangle, from its lower left corner."},
	{"circle", Mark, "circle(x, y, radius, label, colour)", "A circle, by its centre."},
	{"link", Mark, "link(x1, y1, x2, y2, label, colour)", "A straight connection in a layout."},
	{"bar", Mark, "bar(row, start, duration, label, colour)", "A bar of a Gantt chart."},
	{"setup", Mark, "setup(row, start, duration, label)", "A hatched set-up in a Gantt chart."},
	{"due", Mark, "due(row, time, label)", "A flag at a due date, red if a bar with its label ends later."},
	{"shade", Mark, "shade(start, duration, label, row)", "A shaded break, across all rows unless one is named."},
	{"line", Mark, "line(time, value, label, colour)", "A point of the line with that label."},
	{"step", Mark, "step(time, value, label, colour)", "A value that holds until the next one with that label."},
	{"stack", Mark, "stack(start, duration, amount, label, colour)", "A bar on top of the others at that time."},
	{"dates", Mark, "dates(origin, unit)", "Puts dates on the time axis. The unit is a duration, by default a minute."},

	{"result", Predeclared, "result.status", "The outcome of the last solve."},
	{"pi", Predeclared, "pi", "Half a turn, in radians."},

	{"status", ResultField, "result.status", `"optimal", "feasible", "infeasible", "unbounded" or "unknown".`},
	{"objective", ResultField, "result.objective", "The objective's value at the solution."},
	{"objectives", ResultField, "result.objectives", "The values of all the objectives, as a list."},
	{"solutions", ResultField, "result.solutions", "How many solutions the solve has kept."},
	{"bound", ResultField, "result.bound", "The best value that the objective may still have."},
	{"gap", ResultField, "result.gap", "The relative distance between the objective and its bound."},
	{"proved_by", ResultField, "result.proved_by", `"highs", "scip", "bound" or "search".`},
	{"seconds", ResultField, "result.seconds", "How long the solve took."},

	{"dual", RowField, "name[i].dual", "The objective's change for a unit more on the constraint's right-hand side, with the choices held."},
	{"slack", RowField, "name[i].slack", "How far the constraint is from its limit."},

	{"reform", SolveOption, `solve reform = "hull"`, `The reformulation: "` + strings.Join(method.Names(), `", "`) + `".`},
	{"solver", SolveOption, `solve solver = "scip"`, `The solver: "highs", "scip", or "auto", which takes SCIP only for a nonlinear model.`},
	{"plain", SolveOption, "solve plain = true", "Hands the reformulation straight to HiGHS."},
	{"relax", SolveOption, "solve relax = true", "Solves the LP relaxation."},
	{"time_limit", SolveOption, "solve time_limit = 30", "Stops after so many seconds."},
	{"gap", SolveOption, "solve gap = 0.01", "The relative gap that counts as optimal."},
	{"solutions", SolveOption, "solve solutions = 3", "Finds so many of the best solutions that differ in a choice."},
	{"threads", SolveOption, "solve threads = 1", "How many cores to use."},
	{"seed", SolveOption, "solve seed = 7", "The seed of the random choices."},

	{"==", Operator, "a == b", "Equal."},
	{"!=", Operator, "a != b", "Not equal. Of reals, it may be counted or assumed, but not required."},
	{"<=", Operator, "a <= b", "At most."},
	{">=", Operator, "a >= b", "At least."},
	{"<", Operator, "a < b", "Less than. Of reals, it may be counted or assumed, but not required."},
	{">", Operator, "a > b", "Greater than. Of reals, it may be counted or assumed, but not required."},
	{"|", Operator, "A | B", "The union of two sets."},
	{"&", Operator, "A & B", "The intersection of two sets."},
	{"..", Operator, "a..b", "The integers from a to b, both included."},
	{"+", Operator, "a + b", "The sum."},
	{"-", Operator, "a - b", "The difference of two numbers or of two sets."},
	{"*", Operator, "a * b", "The product of two numbers or of two sets."},
	{"/", Operator, "a / b", "The quotient."},
	{"//", Operator, "a // b", "The quotient, rounded down."},
	{"%", Operator, "a % b", "The remainder."},
	{"^", Operator, "a ^ b", "The power."},
}

// Level is how tightly an operator binds.
type Level uint8

// The levels, from loosest to tightest.
const (
	NoLevel Level = iota
	IffLevel
	ImpliesLevel
	OrLevel
	AndLevel
	NotLevel
	CompareLevel
	UnionLevel
	IntersectionLevel
	RangeLevel
	SumLevel
	ProductLevel
	SignLevel
	PowerLevel
)

// LevelOf returns the level of a binary operator, or NoLevel for any other text.
func LevelOf(operator string) Level {
	switch operator {
	case "iff":
		return IffLevel
	case "implies":
		return ImpliesLevel
	case "or", "xor":
		return OrLevel
	case "and":
		return AndLevel
	case "==", "!=", "<=", ">=", "<", ">", "in", "not in":
		return CompareLevel
	case "|":
		return UnionLevel
	case "&":
		return IntersectionLevel
	case "..":
		return RangeLevel
	case "+", "-":
		return SumLevel
	case "*", "/", "//", "%":
		return ProductLevel
	case "^":
		return PowerLevel
	}
	return NoLevel
}
