package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/runtime"
)

func init() { register(newAttached) }

// request is the first line of an attached command's input.
type request struct {
	Task string // "inputs", "run", "explain" or "export"
	Name string // of the file in which the text is taken to stand
	Text []byte
	Path string // of an export
}

// newAttached serves the Python package, which ships with this binary, so it may change in any release.
//
// Whatever follows the request, or the end of the input, acts as a first Ctrl-C. That works on every system, and no
// solve outlives its caller. Each line of the output is an event: a JSON array of its kind and its content.
func newAttached() *cobra.Command {
	var model modelFlags
	var outputs frontend.Outputs
	cmd := &cobra.Command{
		Use: "attached", Short: "Serve the Python package", Example: "  gdpl attached --time-limit 10", Hidden: true, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			config, err := model.configure(cmd)
			if err != nil {
				return err
			}
			var asked request
			input := bufio.NewReader(cmd.InOrStdin())
			if line, err := input.ReadBytes('\n'); err != nil || json.Unmarshal(line, &asked) != nil {
				return usagef("this command is for the Python package alone")
			}
			go func() {
				_, _ = input.ReadByte()
				stop()
			}()
			e := &events{encoder: json.NewEncoder(cmd.OutOrStdout())}
			config.Text = append([]byte{}, asked.Text...)
			config.Out, config.Log, config.Watcher = stream{e, "print"}, stream{e, "log"}, e
			outputs.Deliver = func(answer frontend.Answer) { e.send("answer", answer) }
			err = serve(ctx, asked, config, outputs, e)
			if _, misused := errors.AsType[frontend.UsageError](err); misused {
				return err
			} else if err != nil {
				e.send("failure", map[string]any{"text": err.Error(), "errors": diag.Records(err)})
			}
			return nil
		},
	}
	model.addData(cmd)
	model.addCompile(cmd)
	model.addSolve(cmd)
	cmd.Flags().StringVar(&outputs.Values, "out", "", "as for run")
	cmd.Flags().StringVar(&outputs.Plot, "plot", "", "as for run")
	cmd.Flags().StringVar(&outputs.Report, "report", "", "as for run")
	return cmd
}

func serve(ctx context.Context, asked request, config frontend.Config, outputs frontend.Outputs, e *events) error {
	job, err := runtime.Frontend().Open(asked.Name, config)
	if err != nil {
		return err
	}
	switch asked.Task {
	case "inputs":
		e.send("answer", job.Inputs())
	case "run":
		_, err = job.Run(ctx, outputs)
	case "export":
		err = job.Export(ctx, asked.Path)
	case "explain":
		var explanation frontend.Explanation
		if explanation, err = job.Explain(ctx); err == nil {
			e.send("answer", explanation.String())
		}
	default:
		err = fmt.Errorf("there is no task %q", asked.Task)
	}
	return err
}

// events writes whole lines for several goroutines, and watches the solves.
type events struct {
	mutex   sync.Mutex
	encoder *json.Encoder

	began, reported time.Time
	best            float64
}

// boundEvery is the least time between two reports of the same solution.
const boundEvery = time.Second

func (e *events) send(kind string, content any) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	_ = e.encoder.Encode([]any{kind, content}) // a caller that has gone has closed the input too
}

func (e *events) Begin() { e.began, e.best = time.Now(), math.NaN() }
func (e *events) End()   {}

func (e *events) Improve(best, bound, gap float64) {
	e.mutex.Lock()
	due := best != e.best || time.Since(e.reported) >= boundEvery
	if due {
		e.best, e.reported = best, time.Now()
	}
	e.mutex.Unlock()
	if due {
		e.send("progress", progressText(time.Since(e.began), best, bound, gap)+"\n")
	}
}

// stream sends each write as an event of one kind.
type stream struct {
	events *events
	kind   string
}

func (s stream) Write(text []byte) (int, error) {
	s.events.send(s.kind, string(text))
	return len(text), nil
}
