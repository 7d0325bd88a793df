package repl

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/chzyer/readline"
)

// terminal reads typed input, with editing, history, completion and colours.
type terminal struct {
	editor   *readline.Instance
	keyboard *keyboard
}

const (
	prompt       = "gdpl> "
	morePrompt   = "  ... "
	historyLimit = 2000
)

func newTerminal(complete completer) (*terminal, error) {
	keyboard := newKeyboard(readline.Stdin)
	config := &readline.Config{
		HistoryFile: historyFile(), HistoryLimit: historyLimit, HistorySearchFold: true, DisableAutoSaveHistory: true,
		AutoComplete: complete, EOFPrompt: "\n", FuncGetWidth: screenWidth, Stdin: keyboard,
	}
	if os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" {
		config.Painter = painter{}
	}
	editor, err := readline.NewEx(config)
	return &terminal{editor, keyboard}, err
}

// screenWidth has an answer for a terminal that does not know its size: readline cannot work with none.
func screenWidth() int {
	if width := readline.GetScreenWidth(); width > 0 {
		return width
	}
	return 80
}

// historyFile is in the user's configuration folder, unless GDPL_HISTORY names another. It is "" if there is none.
func historyFile() string {
	path, chosen := os.LookupEnv("GDPL_HISTORY")
	if folder, err := os.UserConfigDir(); !chosen && err == nil {
		path = filepath.Join(folder, "gdpl", "history")
	}
	if path != "" {
		_ = os.MkdirAll(filepath.Dir(path), 0o700) // without it, the history lasts for this run only
	}
	return path
}

func (t *terminal) statement() (string, error) {
	var d draft
	setPasteMode(markPastes) // again each time, since a shell unsets it after Ctrl-Z
	for {
		t.editor.SetPrompt(prompt)
		if d.started {
			t.editor.SetPrompt(morePrompt)
		}
		line, err := t.editor.Readline()
		if errors.Is(err, readline.ErrInterrupt) {
			d = draft{}
			continue
		}
		if err != nil {
			return "", err
		}
		if strings.TrimSpace(line) != "" {
			_ = t.editor.SaveHistory(line)
		}
		line = asPasted(line)
		if d.started && startsCommand(line) {
			d = draft{} // the user has given up on the statement
		}
		if d.add(line) && !d.goesOn(t.keyboard.peek) {
			return d.text.String(), nil
		}
	}
}

func (t *terminal) discard() { t.keyboard.discard() }

func (t *terminal) close() {
	setPasteMode(unmarkPastes)
	_ = t.keyboard.Close()
	_ = t.editor.Close()
}

func setPasteMode(mode string) {
	if runtime.GOOS != "windows" && os.Getenv("TERM") != "dumb" {
		fmt.Fprint(os.Stdout, mode)
	}
}
