package study

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

const (
	// overtime is how long past its limit a run may go before it is killed. The limit
	// covers the solve alone, and a large model needs a while to compile and to print.
	overtime = 30 * time.Second
	// signalDelay is ample for a signal that was sent to a run and to this process to reach both.
	signalDelay = 100 * time.Millisecond
	// longestLimit, in seconds, keeps a limit that means "none" within the range of a time.Duration.
	longestLimit = 1e9
)

// answer is what a study reads of `gdpl run --json`.
type answer struct {
	outcome
	Seconds struct {
		Solve float64 `json:"solve"`
	} `json:"seconds"`
}

// measure makes one run. The LP bound comes from a second process, so that it adds nothing to the run's time.
// It reports false when the study was stopped: the result of a run that was cut short says nothing of its method.
func (s *Study) measure(ctx context.Context, run Run) (record, bool) {
	r := record{Format: format, Run: run, Threads: s.Threads, Version: s.Version}
	relaxed, _ := s.spawn(ctx, run, "--relax") // whatever fails here fails again below, or only costs the bound
	if relaxed.Status == "optimal" {
		r.LPBound = relaxed.Objective
	}

	began := time.Now()
	result, err := s.spawn(ctx, run)
	r.Seconds = time.Since(began).Round(time.Microsecond).Seconds()
	r.outcome, r.SolveSeconds = result.outcome, result.Seconds.Solve
	if errors.Is(err, context.DeadlineExceeded) {
		r.Status, r.Message = "unknown", "killed long after its time limit"
	} else if err != nil {
		r.Status, r.Message = failed, err.Error()
	}
	if r.solved() {
		return r, true
	}
	select {
	case <-ctx.Done():
		return r, false
	case <-time.After(signalDelay):
		return r, true
	}
}

func (s *Study) spawn(ctx context.Context, run Run, flags ...string) (answer, error) {
	ctx, cancel := context.WithTimeout(ctx, time.Duration(min(run.TimeLimit, longestLimit)*float64(time.Second))+overtime)
	defer cancel()

	args := append([]string{"run", "--json", "--reform", run.Reform, "--threads", strconv.Itoa(s.Threads),
		"--time-limit", strconv.FormatFloat(run.TimeLimit, 'f', -1, 64)}, flags...)
	if run.Plain {
		args = append(args, "--plain")
	}
	if run.Data != "" {
		args = append(args, "--data", run.Data)
	}
	var messages bytes.Buffer
	cmd := exec.CommandContext(ctx, s.Executable, append(args, "--", run.Model)...)
	cmd.Stderr = &messages
	endWithParent(cmd)

	// An exit status other than 0 comes with a result too, as for an infeasible model.
	printed, err := cmd.Output()
	var result answer
	if json.Unmarshal(printed, &result) == nil && result.Status != "" && result.Status != failed {
		return result, nil
	}
	if ctx.Err() != nil {
		return answer{}, ctx.Err()
	}
	if message := strings.TrimSpace(messages.String()); message != "" {
		return answer{}, errors.New(message)
	}
	if err != nil {
		return answer{}, fmt.Errorf("no result: %w", err)
	}
	return answer{}, errors.New("no result")
}
