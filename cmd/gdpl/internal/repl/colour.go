package repl

import (
	"strings"

	"gdpl/internal/token"
)

// The colours are among the terminal's own sixteen, so that they suit its theme.
const (
	keywordColour  = "\x1b[1;34m"
	operatorColour = "\x1b[35m"
	functionColour = "\x1b[36m"
	numberColour   = "\x1b[33m"
	textColour     = "\x1b[32m"
	commentColour  = "\x1b[2m"
	noColour       = "\x1b[0m"
)

// painter colours a line as it is typed, by the lexer's own tokens.
type painter struct{}

func (painter) Paint(line []rune, _ int) []rune {
	text := string(line)
	if isCommand(text) {
		end := len(text) - len(strings.TrimLeft(strings.TrimLeft(text, " \t")[1:], "abcdefghijklmnopqrstuvwxyz"))
		return []rune(keywordColour + text[:end] + noColour + text[end:])
	}
	var painted strings.Builder
	at := 0
	tokens := token.Scan(text)
	for i, t := range tokens {
		colour := colourOf(t, i+1 < len(tokens) && tokens[i+1].Is("("))
		if (i == 0 || tokens[i-1].Is(";") || tokens[i-1].Is("{")) && token.StartsFreeCommand(text, t) {
			colour = keywordColour
		}
		if colour != "" {
			painted.WriteString(text[at:t.Start] + colour + text[t.Start:t.End] + noColour)
			at = t.End
		}
	}
	return []rune(painted.String() + text[at:])
}

func colourOf(t token.Token, isCalled bool) string {
	is := func(classes ...token.Class) bool {
		_, found := token.Lookup(t.Text, classes...)
		return found
	}
	switch {
	case t.Kind == token.Comment:
		return commentColour
	case t.Kind == token.Text || t.Kind == token.Invalid && strings.HasPrefix(t.Text, `"`):
		return textColour
	case t.Kind == token.Number || is(token.Constant):
		return numberColour
	case is(token.Declaration, token.Command):
		return keywordColour
	case is(token.WordOperator, token.Contextual, token.Method):
		return operatorColour
	case isCalled && is(token.Function, token.Mark):
		return functionColour
	}
	return ""
}
