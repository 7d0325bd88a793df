package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"gdpl/runtime"
)

// TestMain puts the command on the PATH of the tests, as this very binary.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"gdpl": main}) }

func solverPath(t *testing.T) string { return libraryPath(t, "highs") }

// libraryPath gives a test, whose home folder is its own, the user's copy of a solver.
func libraryPath(t *testing.T, name string) string {
	t.Helper()
	solver, err := runtime.Frontend().Solver(name)
	if err != nil {
		solver, err = runtime.Frontend().InstallSolver(t.Context(), name)
	}
	if err != nil {
		t.Fatal(err)
	}
	return solver.Path
}

func TestScripts(t *testing.T) {
	highs, scip := solverPath(t), libraryPath(t, "scip")
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GDPL_HIGHS", highs)
			env.Setenv("GDPL_SCIP", scip)
			env.Setenv("GDPL_OFFLINE", "1")
			return nil
		},
		Cmds:          map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": jsonAt},
		UpdateScripts: os.Getenv("GDPL_UPDATE") != "",
	})
}

// exits is "exits STATUS COMMAND...": it runs a command that must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, not %s", status, args[0])
	}
}

// jsonAt is "json PATH VALUE...": standard output must be one document, with each value at its path. A path's steps
// stand between slashes, and a key that is not there has the value "absent".
func jsonAt(ts *testscript.TestScript, _ bool, args []string) {
	document := []byte(ts.ReadFile("stdout"))
	if !json.Valid(document) {
		ts.Fatalf("standard output is not one JSON document")
	}
	for ; len(args) > 0; args = args[2:] {
		part := json.RawMessage(document)
		for step := range strings.SplitSeq(args[0], "/") {
			var members map[string]json.RawMessage
			var items []json.RawMessage
			if json.Unmarshal(part, &items) == nil {
				members = map[string]json.RawMessage{}
				for i, item := range items {
					members[fmt.Sprint(i)] = item
				}
			} else {
				ts.Check(json.Unmarshal(part, &members))
			}
			part = members[step]
		}
		got := bytes.NewBufferString("absent")
		if part != nil {
			got.Reset()
			ts.Check(json.Compact(got, part))
		}
		if got.String() != args[1] {
			ts.Fatalf("%s is %s, not %s", args[0], got, args[1])
		}
	}
}

func TestEveryHelpHasAnExample(t *testing.T) {
	root := newRoot()
	root.InitDefaultHelpCmd()
	for queue := []*cobra.Command{root}; len(queue) > 0; queue = append(queue[1:], queue[0].Commands()...) {
		if cmd := queue[0]; !strings.Contains(cmd.Example, "gdpl") {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
	}
}
