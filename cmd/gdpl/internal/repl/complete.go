package repl

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"

	"gdpl/internal/token"
	"gdpl/stdlib"
)

// completer gives what may stand at the end of a text, and the part of it that is there already.
type completer func(before string) (typed string, candidates []string)

// mostCandidates keeps the list within a screen, which readline needs to draw it.
const mostCandidates = 60

// Do serves readline, which wants the rest of each candidate.
func (complete completer) Do(line []rune, cursor int) (rests [][]rune, length int) {
	before := string(line[:cursor])
	if strings.TrimSpace(before) == "" {
		return [][]rune{[]rune("  ")}, 0 // an indent, typed or pasted
	}
	typed, candidates := complete(before)
	slices.Sort(candidates)
	candidates = slices.DeleteFunc(slices.Compact(candidates), func(c string) bool { return !strings.HasPrefix(c, typed) })
	// readline panics on a list with an entry as wide as the screen. Such a list shrinks to what its entries share.
	tooWide := func(c string) bool { return runewidth.StringWidth(c)+2 >= screenWidth() }
	if len(candidates) > mostCandidates || slices.ContainsFunc(candidates, tooWide) {
		candidates = []string{commonPrefix(candidates[0], candidates[len(candidates)-1])}
		if tooWide(candidates[0]) {
			return [][]rune{[]rune(candidates[0][len(typed):])}, 0
		}
	}
	for _, candidate := range candidates {
		rests = append(rests, []rune(candidate[len(typed):]))
	}
	return rests, len([]rune(typed))
}

func commonPrefix(a, b string) string {
	for at, r := range a {
		if !strings.HasPrefix(b[at:], string(r)) {
			return a[:at]
		}
	}
	return a
}

func (r *repl) complete(before string) (typed string, candidates []string) {
	if isCommand(before) {
		return r.completeCommand(strings.TrimLeft(before, " \t")[1:])
	}
	tokens := token.Scan(before)
	if len(tokens) == 0 || tokens[len(tokens)-1].Kind == token.Comment {
		return "", nil
	}
	if last := tokens[len(tokens)-1]; last.Kind == token.Invalid && strings.HasPrefix(before[last.Start:], `"`) {
		typed, candidates = paths(before[last.Start+1:])
		if tokens[0].Is("import") && typed == before[last.Start+1:] {
			candidates = append(candidates, stdlib.Modules()...)
		}
		return typed, candidates
	}
	typed = lastWord(before)
	tokens = token.Scan(strings.TrimSuffix(before, typed))
	if len(tokens) == 0 {
		return typed, append(r.workspace.Names(""), token.Texts(token.Declaration, token.Command, token.FreeCommand, token.Function, token.Predeclared)...)
	}
	switch last := tokens[len(tokens)-1]; {
	case last.Is("."):
		return typed, r.members(dottedPath(tokens[:len(tokens)-1]))
	case last.Text == "using":
		return typed, token.Texts(token.Method)
	case last.Is("solve") || last.Is(",") && tokens[0].Is("solve"):
		return typed, token.Texts(token.SolveOption)
	}
	return typed, append(r.workspace.Names(""), token.Texts(token.Declaration, token.Command, token.FreeCommand, token.WordOperator,
		token.Constant, token.Contextual, token.Function, token.Mark, token.Predeclared)...)
}

func (r *repl) members(path string) []string {
	switch {
	case path == "":
		return nil
	case path == "result" && !r.declares(path):
		return token.Texts(token.ResultField)
	}
	return r.workspace.Names(path)
}

func (r *repl) completeCommand(line string) (typed string, candidates []string) {
	word, rest, hasArgument := strings.Cut(line, " ")
	found := matching(word)
	switch {
	case !hasArgument:
		for _, c := range found {
			candidates = append(candidates, c.name+" ")
		}
		return word, candidates
	case len(found) != 1 || found[0].argument == nothing:
		return "", nil
	case found[0].argument == aFile:
		return paths(strings.TrimLeft(rest, ` "`))
	case found[0].name == "help":
		return lastWord(rest), token.Texts(token.Declaration, token.Command, token.FreeCommand, token.Function, token.Mark)
	}
	return lastWord(rest), r.workspace.Names("")
}

func lastWord(text string) string {
	rest := strings.TrimRightFunc(text, func(r rune) bool { return r == '_' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) })
	return text[len(rest):]
}

// dottedPath gives the path that some tokens end with, without its indices: slot.job for slot[t + 1].job[i].
func dottedPath(tokens []token.Token) string {
	var names []string
	depth, wantsName := 0, true
	for _, t := range slices.Backward(tokens) {
		switch {
		case t.Is("]") && wantsName:
			depth++
		case depth > 0:
			if t.Is("[") {
				depth--
			}
		case wantsName && t.IsWord():
			names, wantsName = slices.Insert(names, 0, t.Text), false
		case !wantsName && t.Is("."):
			wantsName = true
		default:
			return strings.Join(names, ".")
		}
	}
	return strings.Join(names, ".")
}

// paths completes the last part of a path.
func paths(path string) (typed string, candidates []string) {
	folder, typed := filepath.Split(path)
	entries, _ := os.ReadDir(pathOf(folder + "."))
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() {
			name += "/"
		}
		hidden := strings.HasPrefix(name, ".") && !strings.HasPrefix(typed, ".")
		if !hidden && !strings.ContainsFunc(name, unicode.IsControl) {
			candidates = append(candidates, name)
		}
	}
	return typed, candidates
}
