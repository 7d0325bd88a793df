package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// alone is an empty folder in which the command runs.
type alone struct {
	*testing.T
	folder string
}

func newAlone(t *testing.T) alone {
	t.Parallel()
	return alone{t, t.TempDir()}
}

// run returns standard output. The command must end with the given status.
func (a alone) run(status int, args ...string) string {
	a.Helper()
	var messages bytes.Buffer
	cmd := exec.CommandContext(a.Context(), "gdpl", args...)
	cmd.Dir, cmd.Stderr, cmd.Env = a.folder, &messages, append(os.Environ(), "GDPL_HIGHS="+solverPath(a.T), "GDPL_SCIP="+libraryPath(a.T, "scip"))
	printed, err := cmd.Output()
	if cmd.ProcessState.ExitCode() != status {
		a.Fatalf("gdpl %s: want exit status %d, got %v\n%s", strings.Join(args, " "), status, err, &messages)
	}
	return string(printed)
}

func (a alone) save(name, text string) {
	a.Helper()
	if err := os.WriteFile(filepath.Join(a.folder, name), []byte(text), 0o666); err != nil {
		a.Fatal(err)
	}
}

func (a alone) proves(optimum float64, args ...string) {
	a.Helper()
	var result struct {
		Status    string
		Objective float64
	}
	err := json.Unmarshal([]byte(a.run(exitOK, append([]string{"run", "--json"}, args...)...)), &result)
	if err != nil || result.Status != "optimal" || math.Abs(result.Objective-optimum) > 1e-6*max(1, math.Abs(optimum)) {
		a.Errorf("%v: got %+v (%v), want the optimum %v", args, result, err, optimum)
	}
}

// The optima were found without GDPL: by CP-SAT, or by trying every choice.
var exampleOptima = map[string]float64{
	"facility": 8884, "jobshop": 22, "process": 4547.5, "strip": 16, "strip_symmetry": 16, "sweep": 3900,
	"unit_general": 35, "unit_immediate": 35, "unit_slots": 35, "commitment": 423630, "week": 400, "orders": 120,
	"circles": 41573.2624, "eight_process": 68.00974, // as published, to 41573.26 and 68.0097
}

func TestEveryExampleRunsAloneToItsOptimum(t *testing.T) {
	for _, name := range exampleNames("*.gdpl") {
		t.Run(name, func(t *testing.T) {
			a := newAlone(t)
			text := a.run(exitOK, "example", name)
			a.save("m.gdpl", text)
			if !strings.Contains(text, "\nplot ") {
				a.proves(exampleOptima[name], "m.gdpl")
				return
			}
			a.proves(exampleOptima[name], "m.gdpl", "--plot", "m.svg")
			if picture, err := os.ReadFile(filepath.Join(a.folder, "m.svg")); !bytes.Contains(picture, []byte("<rect")) {
				t.Errorf("nothing is drawn: %v", err)
			}
		})
	}
}
