// Command gdpl solves, checks, explains and exports GDPL models.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"gdpl/internal/diag"
	"gdpl/internal/frontend"
)

// The exit statuses.
const (
	exitOK = iota
	exitError
	exitUsage
	exitInfeasible
	exitUnbounded
	exitNoSolution
)

// exitStatus is the error of a command that has said all there is to say, and only has its status left to give.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// usagef reports a mistake in the command line, not in a model or its data.
func usagef(format string, args ...any) error {
	return frontend.UsageError{Err: fmt.Errorf(format, args...)}
}

func main() {
	delayFirstCollection()
	os.Exit(execute(os.Args[1:]))
}

// execute runs one command line and returns its exit status.
func execute(args []string) int {
	out := &watchedWriter{Writer: os.Stdout}
	cmd, err := dispatch(args, out)
	if _, said := errors.AsType[exitStatus](err); err != nil && !said && !out.used && wantsJSON(args) {
		encoder := json.NewEncoder(os.Stdout)
		encoder.SetEscapeHTML(false)
		_ = encoder.Encode(errorDocument{1, "error", diag.Records(err)}) // standard error has it too
	}
	return report(os.Stderr, cmd, err)
}

// errorDocument is what --json prints when there is no result.
type errorDocument struct {
	Format int           `json:"format"`
	Status string        `json:"status"`
	Errors []diag.Record `json:"errors"`
}

// wantsJSON looks at the arguments themselves, since a wrong flag ends their parsing.
func wantsJSON(args []string) bool {
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	return slices.Contains(args, "--json") || slices.Contains(args, "--json=true")
}

// watchedWriter knows whether a document has been printed, so that no second one follows.
type watchedWriter struct {
	io.Writer
	used bool
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	w.used = true
	return w.Writer.Write(p)
}

func dispatch(args []string, out io.Writer) (cmd *cobra.Command, err error) {
	defer diag.Recover(&err)
	root := newRoot()
	root.SetArgs(args)
	if wantsJSON(args) {
		root.SetOut(out)
	}
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err = root.ExecuteC()
	if err != nil && !started {
		err = frontend.UsageError{Err: err}
	}
	return cmd, err
}

// report prints a command's error and returns the exit status that it stands for.
func report(w io.Writer, cmd *cobra.Command, err error) int {
	if err == nil {
		return exitOK
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	if _, ok := errors.AsType[frontend.UsageError](err); ok {
		fmt.Fprintf(w, "gdpl: %v\nSee '%s --help'.\n", err, cmd.CommandPath())
		return exitUsage
	}
	for _, d := range diag.From(err) {
		if d.Place == "" && d.Span.Source == nil {
			fmt.Fprint(w, "gdpl: ")
		}
		fmt.Fprintln(w, d)
	}
	return exitError
}
