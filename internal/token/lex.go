package token

// Lex decides two things that the grammar cannot: which braces hold statements, and which line ends end one.
//
// A "{" opens a block when its statement starts with a word that takes one, and it follows a whole operand, where no
// set can stand. A line end is a terminator unless a bracket is open, the line asks for more, or the next line cannot
// start a statement. So that one slip costs one error, a line that starts with a word such as "var" starts a new
// statement whatever is still open.

import (
	"strings"
)

// MaxDepth is how deep brackets, blocks and operators may nest: far above real use, and far below what a stack holds.
const MaxDepth = 1000

// Stream is a text as the parser reads it.
type Stream struct {
	Tokens   []Token // ends with EOF
	Comments []Token
	// Unfinished is true if more lines could complete the last statement.
	Unfinished bool
	// TooDeep is the first bracket past MaxDepth, if there is one. Lexing stops there.
	TooDeep *Token
}

// Whole reports whether a text ends where a statement can end, so that a REPL should run it rather than ask for
// another line. A whole text may still have errors.
func Whole(text string) bool { return !Lex(text).Unfinished }

// Lex splits a text, with "\n" line ends, into the tokens of its statements.
func Lex(text string) Stream {
	l := lexer{text: text}
	l.Tokens = make([]Token, 0, len(text)/3+2) // most models have a token for every three or four bytes
	newLine := false
	for t := scanAt(text, 0); t.Kind != EOF && l.TooDeep == nil; t = scanAt(text, t.End) {
		switch t.Kind {
		case Comment:
			l.Comments = append(l.Comments, t)
		case Newline:
			newLine = true
		default:
			if newLine && l.inStatement() && !l.continues(t) {
				l.endLine()
			}
			newLine = false
			l.add(t)
		}
	}
	l.Unfinished = l.TooDeep == nil && l.last().Kind != Invalid &&
		(len(l.blocks) > 0 || len(l.brackets) > 0 || l.inStatement() && (l.asksForMore() || l.awaitsBlock()))
	l.endLine()
	end := l.last().End
	l.Tokens = append(l.Tokens, Token{Kind: EOF, Start: end, End: end})
	return l.Stream
}

type lexer struct {
	Stream
	text     string
	current  statement
	previous statement // the one that a line end has just closed, if any
	blocks   []block   // open, outermost first
	brackets []byte    // open in the current statement
}

// statement is what the lexer knows of the statement that it is in.
type statement struct {
	start            int  // the position of its first token
	hasFor           bool // outside any bracket
	openIfs          int  // how many more "if" than "then" there are outside any bracket
	hasBlock, closed bool
}

type block struct {
	owner      statement
	inDisjunct bool
}

func (l *lexer) inStatement() bool { return l.current.start < len(l.Tokens) }

func (l *lexer) last() Token { return l.back(1) }

func (l *lexer) back(steps int) Token {
	if len(l.Tokens) < steps {
		return Token{Kind: Terminator}
	}
	return l.Tokens[len(l.Tokens)-steps]
}

func (l *lexer) inDisjunct() bool { return len(l.blocks) > 0 && l.blocks[len(l.blocks)-1].inDisjunct }

// afterOperand counts a reserved word as an operand where it is the name of a member or of a disjunct.
func (l *lexer) afterOperand() bool {
	return l.last().EndsOperand() || l.last().Kind == Keyword && (l.back(2).Is(".") || l.back(2).Is("disjunct"))
}

// awaitsBlock reports whether the current statement is of a kind that takes a block, and has none yet.
func (l *lexer) awaitsBlock() bool {
	if !l.inStatement() || l.last().Kind == BlockClose {
		return false
	}
	first := l.Tokens[l.current.start]
	return first.Is("disjunct") || first.Is("disjunction") || first.Is("template") || first.Is("for") || first.Is("while") || first.Is("else") ||
		first.Is("if") && l.current.openIfs > 0 && !l.current.hasFor
}

// asksForMore reports whether no statement can end with the last token.
func (l *lexer) asksForMore() bool {
	last := l.last()
	if last.Kind == BlockClose || l.afterOperand() {
		return false
	}
	return !last.StartsStatement() || last.Is("minimize") || last.Is("maximize")
}

// continues reports whether a token at the start of a line belongs to the statement above it.
func (l *lexer) continues(t Token) bool {
	next := func() Token { return scanAt(l.text, t.End) }
	switch {
	case l.last().Kind == BlockClose:
		return t.Is("else")
	case l.last().Kind == Invalid && l.last().Text[0] == '"':
		return false
	case t.StartsStatement():
		return len(l.brackets) > 0 && (next().Is(",") || next().Is("]")) // the name of a table's key
	case len(l.brackets) > 0 || l.asksForMore():
		return l.last().Is("else") || !l.startsBlockLine(t)
	case t.Is("-"):
		return !l.inDisjunct()
	case t.Is("{"):
		return l.awaitsBlock()
	case t.Is("not"):
		return next().Is("in")
	}
	return LevelOf(t.Text) != NoLevel || t.Is("then") || t.Is("else") || t.Is("=") || t.Is(",") || t.Is(":") || t.Is(".")
}

// startsBlockLine reports whether a line is the head of a "for" or an "if" statement: it has a "{" after an operand.
// A statement that awaits its own block is given the benefit of the doubt.
func (l *lexer) startsBlockLine(t Token) bool {
	return (t.Is("for") || t.Is("if")) && !l.awaitsBlock() && blockFollows(l.text, t)
}

// blockFollows reports whether the rest of a line has a "{" after an operand.
func blockFollows(text string, t Token) bool {
	for t.Kind != Newline && t.Kind != EOF && !t.Is(";") {
		next := scanAt(text, t.End)
		if next.Is("{") && t.EndsOperand() {
			return t.Text != "default" && t.Text != "to"
		}
		t = next
	}
	return false
}

func (l *lexer) add(t Token) {
	if l.last().Kind == BlockClose && !t.Is("else") && !t.Is(";") && !t.Is("}") {
		l.endLine()
	}
	if !l.inStatement() && StartsFreeCommand(l.text, t) {
		t.Kind = Keyword
	}
	switch {
	case t.Is(";") && len(l.brackets) == 0:
		t.Kind = Terminator
		l.end(t)
		l.previous = statement{}
		return
	case t.Is("{") && l.opensBlock():
		l.openBlock(t)
		return
	case t.Is("(") || t.Is("[") || t.Is("{"):
		l.brackets = append(l.brackets, t.Text[0])
		l.checkDepth(t)
	case t.Is(")") || t.Is("]"):
		l.brackets = l.brackets[:max(0, len(l.brackets)-1)]
	case t.Is("}"):
		if at := strings.LastIndexByte(string(l.brackets), '{'); at >= 0 {
			l.brackets = l.brackets[:at]
		} else if len(l.blocks) > 0 {
			l.closeBlock(t)
			return
		} else {
			l.brackets = l.brackets[:0]
		}
	case t.Kind == Keyword && len(l.brackets) == 0 && !l.last().Is("."):
		l.current.count(t.Text)
	}
	l.Tokens = append(l.Tokens, t)
}

func (s *statement) count(keyword string) {
	switch keyword {
	case "for":
		s.hasFor = true
	case "if":
		s.openIfs++
	case "then":
		s.openIfs--
	}
}

func (l *lexer) opensBlock() bool {
	if l.last().Is("else") && (l.back(2).Kind == BlockClose || l.current.start == len(l.Tokens)-1) {
		return true
	}
	return l.awaitsBlock() && (l.afterOperand() || l.last().StartsStatement())
}

func (l *lexer) openBlock(t Token) {
	l.current.hasBlock = true
	l.blocks = append(l.blocks, block{l.current, l.inDisjunct() || l.Tokens[l.current.start].Is("disjunct")})
	t.Kind = BlockOpen
	l.startAfter(t)
	l.previous = statement{}
	l.checkDepth(t)
}

func (l *lexer) closeBlock(t Token) {
	l.joinClause()
	t.Kind = BlockClose
	l.startAfter(t)
	l.previous, l.current = statement{}, l.blocks[len(l.blocks)-1].owner
	l.blocks = l.blocks[:len(l.blocks)-1]
}

func (l *lexer) checkDepth(t Token) {
	if len(l.blocks)+len(l.brackets) > MaxDepth {
		deepest := t
		l.TooDeep = &deepest
	}
}

// endLine ends the current statement, if there is one, right after its last token.
func (l *lexer) endLine() {
	if l.inStatement() {
		end := l.last().End
		l.end(Token{Kind: Terminator, Start: end, End: end})
	}
}

func (l *lexer) end(terminator Token) {
	l.joinClause()
	l.previous = l.current
	l.previous.closed = true
	l.startAfter(terminator)
}

func (l *lexer) startAfter(t Token) {
	l.Tokens = append(l.Tokens, t)
	l.brackets = l.brackets[:0]
	l.current = statement{start: len(l.Tokens)}
}

// joinClause makes an indented "for" or "if" line with no block the tail of the statement above it, since it can be
// nothing else.
func (l *lexer) joinClause() {
	above, start := l.previous, l.current.start
	if !l.inStatement() || !above.closed || above.hasBlock || l.current.hasBlock {
		return
	}
	first := l.Tokens[start]
	isClause := first.Is("for") || first.Is("if") && above.hasFor && l.current.openIfs > 0
	if isClause && l.column(first) > l.column(l.Tokens[above.start]) {
		l.Tokens = append(l.Tokens[:start-1], l.Tokens[start:]...)
		l.current = statement{start: above.start, hasFor: true}
	}
}

func (l *lexer) column(t Token) int { return t.Start - strings.LastIndexByte(l.text[:t.Start], '\n') }
