package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"gdpl/internal/token"
	"gdpl/lang"
)

const corners = "testdata/corners.gdpl"

// colours has the name of the rule that matched each character of each line of each file.
type colours [][][]string

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// need skips a test whose tool is missing, except in CI, which installs them all.
func need(t *testing.T, missing error) {
	t.Helper()
	if missing != nil && os.Getenv("CI") == "true" {
		t.Fatal(missing)
	} else if missing != nil {
		t.Skip(missing)
	}
}

func command(t *testing.T, name string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	need(t, cmd.Err)
	cmd.Stderr = os.Stderr
	return cmd
}

func models(t *testing.T) []string {
	examples := must(filepath.Glob("../../examples/*.gdpl"))(t)
	modules := must(filepath.Glob("../../stdlib/modules/*.gdpl"))(t)
	if len(examples) == 0 || len(modules) == 0 {
		t.Fatal("the examples or the standard modules have moved")
	}
	return append(append(examples, modules...), corners)
}

func TestGeneratedFilesAreCurrent(t *testing.T) {
	for path, generate := range outputs {
		committed := must(os.ReadFile(filepath.Join("..", path)))(t)
		if diff := cmp.Diff(string(must(generate())(t)), string(committed)); diff != "" {
			t.Errorf("%s has drifted from the vocabulary; run `make generate`:\n%s", path, diff)
		}
	}
}

func TestTextMateColoursAsTheLexerReads(t *testing.T) {
	_, err := os.Stat("../vscode/node_modules/vscode-textmate")
	need(t, err)
	files := models(t)
	printed := must(command(t, "node", append([]string{"../vscode/test/scopes.js"}, files...)...).Output())(t)
	for _, r := range oniguruma.rules() {
		printed = []byte(strings.ReplaceAll(string(printed), `"`+r.scope+`.gdpl"`, `"gdpl`+r.name+`"`))
	}
	checkColours(t, files, printed)
}

func TestVimColoursAsTheLexerReads(t *testing.T) {
	for _, editor := range []string{"vim", "nvim"} {
		t.Run(editor, func(t *testing.T) {
			files, out := models(t), filepath.Join(t.TempDir(), "groups.json")
			flags := []string{"-N", "-n", "-u", "NONE", "-i", "NONE", "-es", "-S", "testdata/groups.vim"}
			cmd := command(t, editor, append(flags, files...)...)
			cmd.Env = append(os.Environ(), "GROUPS_FILE="+out)
			must(cmd.Output())(t)
			checkColours(t, files, must(os.ReadFile(out))(t))
		})
	}
}

// cornerColours lists those names of corners.gdpl that have a colour.
const cornerColours = `last=Declared größe2=Declared binary=Declared to=Declared setting=Declared integer=Contextual ` +
	`on=Declared binary=Contextual last=Function route=Declared inclusive=Contextual using=Contextual hull=Method ` +
	`data=Declared sea=Declared data=Member time_limit=SolveOption gap=SolveOption result=Predeclared gap=Member to=Contextual ` +
	`drop=Declared while=FreeCommand solution=FreeCommand drop=FreeCommand restore=FreeCommand to=Contextual`

func checkColours(t *testing.T, files []string, encoded []byte) {
	var all colours
	if err := json.Unmarshal(encoded, &all); err != nil || len(all) != len(files) {
		t.Fatalf("got colours for %d of %d files: %v", len(all), len(files), err)
	}
	for i, file := range files {
		var names []string
		for number, line := range strings.Split(strings.TrimSpace(string(must(os.ReadFile(file))(t))), "\n") {
			var previous token.Token
			for _, next := range token.Scan(line) {
				got := colourOf(line, next, all[i][number])
				want, known := expectedColour(previous, next)
				if got == "mixed" || known && got != want {
					t.Errorf("%s:%d: %s is coloured as %q, want %q", file, number+1, next.Text, got, want)
				} else if !known && got != "" {
					names = append(names, next.Text+"="+got)
				}
				previous = next
			}
		}
		if got := strings.Join(names, " "); file == corners && got != cornerColours {
			t.Errorf("the names of %s:\n got %s\nwant %s", file, got, cornerColours)
		}
	}
}

func colourOf(line string, t token.Token, characters []string) string {
	own := characters[utf8.RuneCountInString(line[:t.Start]):utf8.RuneCountInString(line[:t.End])]
	for _, colour := range own {
		if colour != own[0] {
			return "mixed"
		}
	}
	return strings.TrimPrefix(own[0], "gdpl")
}

// expectedColour is known for every token but a name, whose colour depends on its place.
func expectedColour(previous, t token.Token) (colour string, known bool) {
	if t.Kind == token.Name || previous.Is("disjunct") || previous.Is(".") {
		return "", false
	}
	if t.Is("=") {
		return "Operator", true
	}
	byClass := map[token.Class]string{
		token.Declaration: "Declaration", token.Command: "Command", token.WordOperator: "WordOperator",
		token.Constant: "Constant", token.Operator: "Operator",
	}
	if word, ok := token.Lookup(t.Text); ok {
		return byClass[word.Class], true
	}
	return map[token.Kind]string{token.Comment: "Comment", token.Text: "Text", token.Number: "Number"}[t.Kind], true
}

func TestSnippetsParse(t *testing.T) {
	var snippets map[string]struct{ Body any }
	if err := json.Unmarshal(must(os.ReadFile("../vscode/snippets.json"))(t), &snippets); err != nil {
		t.Fatal(err)
	}
	placeholder := regexp.MustCompile(`\$\{\d:([^}]*)\}`)
	for name, snippet := range snippets {
		text, _ := snippet.Body.(string)
		lines, _ := snippet.Body.([]any)
		for _, line := range lines {
			text += line.(string) + "\n"
		}
		if _, err := lang.Parse(name, []byte(placeholder.ReplaceAllString(text, "$1"))); err != nil || text == "" {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestExtension(t *testing.T) {
	if printed, err := command(t, "node", "../vscode/test/extension.test.js").Output(); err != nil {
		t.Errorf("%v\n%s", err, printed)
	}
}
