// Package repl is GDPL's prompt. It gathers lines into statements, hands them to a workspace, and runs the
// commands that start with a colon.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/token"
)

// Options set up a REPL.
type Options struct {
	NewWorkspace func() (frontend.Workspace, error)
	File         string // to load first, or ""
	Version      string

	In       io.Reader
	Out, Log io.Writer
}

// ErrFailed is returned when input that was not typed at a terminal had errors. They have been shown.
var ErrFailed = errors.New("the input had errors")

var errQuit = errors.New("quit")

type repl struct {
	Options
	workspace frontend.Workspace
	input     input
	signals   chan os.Signal
	loaded    string // the file that :reload reads
	previous  string // the statement that was entered last
	failed    bool
}

// Run reads statements until the input ends or says :quit.
func Run(options Options) (err error) {
	r := &repl{Options: options, signals: make(chan os.Signal, 1)}
	if r.workspace, err = options.NewWorkspace(); err != nil {
		return err
	}
	interactive := isTerminal(options.In) && isTerminal(options.Out)
	if interactive {
		fmt.Fprintf(r.Out, "GDPL %s. Type :help for help, and :quit or Ctrl-D to leave.\n", options.Version)
		if r.input, err = newTerminal(r.complete); err != nil {
			return err
		}
	} else {
		r.input = newPipe(options.In)
	}
	defer r.input.close()
	signal.Notify(r.signals, os.Interrupt)
	defer signal.Stop(r.signals)

	if options.File != "" {
		r.do(func(ctx context.Context) error { return r.load(ctx, options.File) })
	}
	if err := r.loop(); err != nil {
		return err
	}
	if r.failed && !interactive {
		return ErrFailed
	}
	return nil
}

func (r *repl) loop() error {
	for {
		text, err := r.input.statement()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case r.do(func(ctx context.Context) error { return r.execute(ctx, text) }):
			return nil
		}
	}
}

// errTooLate keeps a line such as "+ y" from passing for an expression of its own, and the model from lacking it unseen.
var errTooLate = errors.New("this line would continue the statement above, which has already run without it\n" +
	"  enter that statement again, with each line but the last ending in its operator, or in `} else {`")

func (r *repl) execute(ctx context.Context, text string) error {
	previous := r.previous
	r.previous = ""
	if line := strings.TrimSpace(text); isCommand(line) {
		return r.command(ctx, line[1:])
	}
	if word := token.First(text).Text; isBareCommand(text) && !r.declares(word) {
		return r.command(ctx, word)
	}
	if first := token.First(text); previous != "" && !first.Is("-") && !first.Is("for") && continues(previous, text) &&
		(startsWithKeyword(previous) || first.Is("else")) {
		r.previous = previous
		return errTooLate
	}
	err := r.workspace.Enter(ctx, text)
	if err == nil {
		r.previous = text
	}
	return err
}

// do runs one piece of work, which Ctrl-C cancels, and shows its error. It reports whether to quit.
func (r *repl) do(work func(context.Context) error) (quit bool) {
	ctx, cancel := context.WithCancel(context.Background())
	select {
	case <-r.signals: // one that came too late for the work before
	default:
	}
	watched := make(chan struct{})
	go func() {
		defer close(watched)
		select {
		case <-r.signals:
			if isTerminal(r.Log) {
				fmt.Fprintln(r.Log) // after the terminal's ^C
			}
			cancel()
		case <-ctx.Done():
		}
	}()
	err := guarded(ctx, work)
	interrupted := ctx.Err() != nil
	cancel()
	<-watched
	if interrupted {
		r.input.discard()
	}

	switch {
	case errors.Is(err, errQuit):
		return true
	case err != nil && interrupted:
		fmt.Fprintln(r.Log, "interrupted; nothing has changed")
	case err != nil:
		fmt.Fprintln(r.Log, err)
	}
	r.failed = r.failed || err != nil
	return false
}

func guarded(ctx context.Context, work func(context.Context) error) (err error) {
	defer diag.Recover(&err)
	return work(ctx)
}
