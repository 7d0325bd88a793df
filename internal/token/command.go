package token

import "sync"

// StartsFreeCommand reports whether the first token of a statement is a command such as "drop", and not a name that is
// spelt so. It is if what follows on its line could not follow a name, so no expression changes its meaning.
func StartsFreeCommand(text string, t Token) bool {
	if t.Kind != Name || !freeCommands()[t.Text] {
		return false
	}
	switch next := scanAt(text, t.End); {
	case next.Kind == Name, next.Kind == Number, next.Kind == Text, next.Is("("), next.Kind == Keyword && next.EndsOperand():
		return true
	case next.Is("not"):
		return !scanAt(text, next.End).Is("in")
	}
	return t.Text == "while" && blockFollows(text, scanAt(text, t.End))
}

var freeCommands = sync.OnceValue(func() map[string]bool {
	words := map[string]bool{}
	for _, word := range Texts(FreeCommand) {
		words[word] = true
	}
	return words
})
