package repl

import (
	"os"
	"strings"

	"golang.org/x/term"

	"gdpl/internal/token"
)

// input gives whole statements, or commands, with the comment lines right above them.
type input interface {
	statement() (string, error)
	// discard drops what was pasted and has not yet run.
	discard()
	close()
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func isCommand(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), ":") }

func isComment(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "#") }

// draft gathers the lines of one statement.
type draft struct {
	text    strings.Builder
	started bool // it has more than comments
	open    int  // brackets and braces
}

// add takes a line, and reports whether the statement can end with it.
func (d *draft) add(line string) (whole bool) {
	if !d.started && (isCommand(line) || strings.TrimSpace(line) == "") {
		d.text.Reset()
	}
	if !d.started && strings.TrimSpace(line) == "" {
		return false
	}
	if strings.TrimSpace(line) != "" || d.open > 0 {
		d.text.WriteString(line + "\n")
	}
	if !d.started && (isCommand(line) || isComment(line)) {
		return isCommand(line)
	}
	d.started = true
	closes := false
	for _, t := range token.Scan(line) {
		switch {
		case t.Is("(") || t.Is("[") || t.Is("{"):
			d.open++
		case t.Is(")") || t.Is("]") || t.Is("}"):
			d.open--
		case t.Kind == token.Invalid || t.StartsStatement():
			closes = true // the lexer gives up on open brackets here
		}
	}
	// Counting first keeps a table of many lines from being lexed again at each of them.
	return (d.open <= 0 || closes) && token.Whole(d.text.String())
}

// goesOn reports whether the next line that holds anything belongs to a statement that could already end.
func (d *draft) goesOn(peek func(at int) (line string, ok bool)) bool {
	for at := 0; d.started; at++ {
		line, ok := peek(at)
		if !ok {
			break
		}
		if strings.TrimSpace(line) != "" && !isComment(line) {
			return continues(d.text.String(), line)
		}
	}
	return false
}

// continues reports whether a file would take a line for more of the statement above it.
func continues(above, line string) bool {
	if isCommand(line) && (startsCommand(line) || !strings.HasPrefix(strings.TrimSpace(line), ": ")) {
		return false
	}
	if token.First(line).Is("-") && !startsWithKeyword(above) {
		return false // after a bare expression, -x is another one
	}
	return statements(above+line) <= statements(above)
}

func startsWithKeyword(text string) bool {
	first := token.Lex(text).Tokens[0]
	return first.StartsStatement() && !first.Is("solve")
}

// statements counts a text's statements outside any block, the unfinished one among them.
func statements(text string) (count int) {
	depth := 0
	for _, t := range token.Lex(text).Tokens {
		switch {
		case t.Kind == token.BlockOpen:
			depth++
		case t.Kind == token.BlockClose:
			depth--
		case t.Kind == token.Terminator && depth == 0:
			count++
		}
	}
	return count + min(depth, 1)
}
