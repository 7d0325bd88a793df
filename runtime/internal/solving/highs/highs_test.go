package highs

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

// knapsack has the optimum 21, with all but the first item.
func knapsack() *milp.Problem {
	p := &milp.Problem{Maximize: true}
	var weights []ir.Term
	for _, item := range [][2]float64{{8, 5}, {11, 7}, {6, 4}, {4, 3}} {
		id := p.AddColumn(ir.Var{Upper: 1, Integer: true})
		p.Cost[id], weights = item[0], append(weights, ir.Term{Var: id, Coef: item[1]})
	}
	p.AddRow(math.Inf(-1), 14, weights, ir.NoOrigin)
	return p
}

func TestRunsAtOnceWithDifferentThreadCounts(t *testing.T) {
	var group sync.WaitGroup
	for worker := range 4 {
		group.Go(func() {
			for round := range 3 {
				got, err := Run(t.Context(), knapsack(), Settings{Threads: (worker + round) % 3, Seed: -round})
				if err != nil || got.Verdict != Optimal || math.Abs(got.Bound-21) > 1e-6 || got.Point[0] > 0.5 {
					t.Errorf("got %+v, %v", got, err)
				}
			}
		})
	}
	group.Wait()
}

func TestCancelledRunSaysNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, err := Run(ctx, knapsack(), Settings{}); err != nil || got.Verdict != Stopped || !math.IsInf(got.Bound, 1) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// isolate gives a test an empty cache, and a process that has loaded nothing.
func isolate(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the stand-ins are shell scripts and ELF libraries")
	}
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("GDPL_HIGHS", "")
	t.Setenv("GDPL_OFFLINE", "")
	if _, err := find(); err == nil {
		t.Skip("HiGHS is installed on the system")
	}
	loaded := state.library
	state.library = nil
	SetNotices(io.Discard)
	t.Cleanup(func() { state.library, state.notices = loaded, nil })
}

func wantError(t *testing.T, err error, words ...string) {
	t.Helper()
	if err == nil || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(err.Error(), word) }) {
		t.Errorf("got %v, want an error with %q", err, words)
	}
}

func TestWithNoLibrary(t *testing.T) {
	isolate(t)
	if _, err := Status(); !errors.Is(err, ErrNotFound) {
		t.Errorf("got %v", err)
	}
	tools := t.TempDir()
	t.Setenv("PATH", tools)
	_, err := Install(t.Context())
	wantError(t, err, "pip, which was not found", "GDPL_HIGHS")

	impostor := "#!/bin/sh\nfor w in " + wheels[0].tag + " " + wheels[1].tag + "; do echo x > highsbox-" + Version + "-py3-none-$w.whl; done\n"
	if err := os.WriteFile(filepath.Join(tools, "pip"), []byte(impostor), 0o755); err != nil {
		t.Fatal(err)
	}
	_, err = Install(t.Context())
	wantError(t, err, "SHA-256")
	if folder, _ := cacheFolder(); os.Remove(folder) != nil {
		t.Error("a refused download left files in the cache")
	}

	t.Setenv("GDPL_OFFLINE", "1")
	_, err = Install(t.Context())
	wantError(t, err, "GDPL_OFFLINE")

	t.Setenv("GDPL_HIGHS", filepath.Join(tools, "pip"))
	_, err = Install(t.Context())
	wantError(t, err, "GDPL_HIGHS names")
}

func TestNamedFolder(t *testing.T) {
	info, err := Install(t.Context())
	if err != nil || !filepath.IsAbs(info.Path) {
		t.Skip("HiGHS has no known folder:", err)
	}
	isolate(t)
	t.Setenv("GDPL_HIGHS", filepath.Dir(info.Path))
	if got, err := Status(); err != nil || got.Version != info.Version || !strings.Contains(got.Source, "GDPL_HIGHS") {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestOldReleaseIsRefused(t *testing.T) {
	isolate(t)
	path := filepath.Join(t.TempDir(), "libhighs.so")
	build := exec.Command("cc", "-shared", "-fPIC", "-x", "c", "-o", path, "-")
	build.Stdin = strings.NewReader(
		"int Highs_versionMajor() { return 1; } int Highs_versionMinor() { return 14; } int Highs_versionPatch() { return 0; }")
	if err := build.Run(); err != nil {
		t.Skip("no C compiler:", err)
	}
	t.Setenv("GDPL_HIGHS", path)
	_, err := Status()
	wantError(t, err, "1.14.0", "too old")
}
