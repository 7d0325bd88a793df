package repl

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gdpl/internal/spell"
	"gdpl/internal/token"
)

// argument says what follows a command.
type argument uint8

const (
	nothing argument = iota
	aFile
	someNames
	maybeName
)

type command struct {
	name     string
	argument argument
	help     string
	run      func(r *repl, ctx context.Context, argument string) error
}

func (c command) usage() string {
	return ":" + c.name + [...]string{"", " FILE", " NAME...", " [NAME]"}[c.argument]
}

func commands() []command {
	return []command{
		{"help", maybeName, "show this, or how a keyword or a function is written", (*repl).help},
		{"load", aFile, "run a file, as if it were typed", (*repl).load},
		{"reload", nothing, "load the last file again, in place of what it said before", (*repl).reload},
		{"save", aFile, "write the model as a .gdpl file that gdpl run solves", (*repl).save},
		{"list", nothing, "show the model's statements, numbered", (*repl).list},
		{"drop", someNames, "remove declarations, by name or by number", (*repl).drop},
		{"explain", maybeName, "tell how the disjunctions, or one of them, are reformulated", (*repl).explain},
		{"export", aFile, "write the model as .lp, .mps, .nl or .tex", (*repl).export},
		{"plot", aFile, "draw the last solution's plots (.svg), or a report (.html)", (*repl).plot},
		{"reset", nothing, "forget everything", (*repl).reset},
		{"quit", nothing, "leave; so does Ctrl-D", func(*repl, context.Context, string) error { return errQuit }},
	}
}

// matching lists the commands that a word is short for.
func matching(word string) []command {
	word = strings.NewReplacer("exit", "quit", "?", "help").Replace(word)
	return slices.DeleteFunc(commands(), func(c command) bool { return !strings.HasPrefix(c.name, word) })
}

// startsCommand reports whether a line is a command even in the middle of a statement, where ": x <= 1" is not.
func startsCommand(line string) bool {
	word, _, _ := strings.Cut(strings.TrimSpace(line), " ")
	return slices.ContainsFunc(commands(), func(c command) bool { return word == ":"+c.name })
}

// isBareCommand reports whether a text is one of the words that newcomers try first.
func isBareCommand(text string) bool {
	return slices.Contains([]string{"help", "quit", "exit"}, strings.TrimSpace(text))
}

func (r *repl) declares(name string) bool { return slices.Contains(r.workspace.Names(""), name) }

func (r *repl) command(ctx context.Context, line string) error {
	word, rest, _ := strings.Cut(strings.ReplaceAll(line, "\t", " "), " ")
	found := matching(word)
	if len(found) != 1 {
		return unknownCommand(word, found)
	}
	c, rest := found[0], strings.TrimSpace(rest)
	if rest == "" && (c.argument == aFile || c.argument == someNames) || rest != "" && c.argument == nothing {
		return fmt.Errorf("it is written %s", c.usage())
	}
	if c.argument == aFile {
		rest = pathOf(rest)
	}
	return c.run(r, ctx, rest)
}

func unknownCommand(word string, candidates []command) error {
	if len(candidates) > 0 && word != "" {
		return fmt.Errorf(":%s could be :%s or :%s", word, candidates[0].name, candidates[1].name)
	}
	var names []string
	for _, c := range commands() {
		names = append(names, c.name)
	}
	if near := spell.Nearest(word, names); near != "" {
		return fmt.Errorf("there is no command :%s; did you mean :%s?", word, near)
	}
	return fmt.Errorf("there is no command :%s; :help lists them", word)
}

// pathOf takes the quotes off a path, and puts the home folder for a leading ~.
func pathOf(text string) string {
	if unquoted, err := strconv.Unquote(text); err == nil {
		text = unquoted
	} else if len(text) > 1 && strings.ContainsAny(text[:1], `'"`) && text[len(text)-1] == text[0] {
		text = text[1 : len(text)-1]
	}
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(text, "~/") {
		return filepath.Join(home, text[2:])
	}
	return text
}

const introduction = `Type any statement of a model. For example:

  var made in [0, 100]
  disjunction oven { disjunct off { made == 0 }; disjunct on { made >= 40 } }
  constraint enough: made >= 25
  minimize made
  solve

An expression prints its value, and a name shows its declaration, expanded.
Declaring a name again replaces it. Tab completes, Ctrl-R searches the history,
and Ctrl-C clears the line or stops a solve.
`

func (r *repl) help(_ context.Context, topic string) error {
	if topic == "" {
		fmt.Fprint(r.Out, introduction, "\n")
	}
	known := topic == ""
	if word, ok := token.Lookup(topic); ok {
		fmt.Fprintf(r.Out, "  %s\n%s\n", word.Usage, word.Doc)
		known = true
	}
	for _, c := range commands() {
		if topic == "" || strings.TrimPrefix(topic, ":") == c.name {
			fmt.Fprintf(r.Out, "  %-16s %s\n", c.usage(), c.help)
			known = true
		}
	}
	if !known {
		return fmt.Errorf("there is no help on %s; there is on the commands, the functions and these keywords:\n  %s",
			topic, strings.Join(token.Texts(token.Declaration, token.Command, token.FreeCommand), " "))
	}
	return nil
}

func (r *repl) load(ctx context.Context, path string) error {
	if _, err := os.Stat(path); err == nil {
		r.loaded = path // even if it has errors, since repairing it and reloading is what comes next
	}
	return r.confirm(r.workspace.Load(ctx, path), "loaded "+path)
}

func (r *repl) reload(ctx context.Context, _ string) error {
	if r.loaded == "" {
		return errors.New("no file has been loaded")
	}
	return r.load(ctx, r.loaded)
}

func (r *repl) save(ctx context.Context, path string) error {
	if filepath.Ext(path) == "" {
		path += ".gdpl"
	}
	return r.confirm(r.workspace.Save(ctx, path), "wrote "+path)
}

func (r *repl) export(ctx context.Context, path string) error {
	return r.confirm(r.workspace.Export(ctx, path), "wrote "+path)
}

func (r *repl) plot(ctx context.Context, path string) error {
	return r.confirm(r.workspace.Plot(ctx, path), "wrote "+path)
}

func (r *repl) drop(ctx context.Context, names string) error {
	return r.workspace.Drop(ctx, strings.Fields(strings.ReplaceAll(names, ",", " ")))
}

func (r *repl) list(ctx context.Context, _ string) error {
	text, err := r.workspace.List(ctx)
	if text == "" {
		return r.confirm(err, "nothing is declared yet")
	}
	fmt.Fprint(r.Out, text)
	return err
}

func (r *repl) explain(ctx context.Context, name string) error {
	text, err := r.workspace.Explain(ctx, name)
	if err == nil {
		fmt.Fprintln(r.Out, strings.TrimRight(text, "\n"))
	}
	return err
}

func (r *repl) reset(context.Context, string) error {
	workspace, err := r.NewWorkspace()
	if err == nil {
		r.workspace = workspace
	}
	return err
}

// confirm tells a person at a terminal that something silent went well.
func (r *repl) confirm(err error, message string) error {
	if err == nil && isTerminal(r.In) {
		fmt.Fprintln(r.Log, message)
	}
	return err
}
