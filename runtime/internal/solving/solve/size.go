package solve

import (
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/milp"
)

const (
	// manyRows is the size from which compiling takes long enough to be felt.
	manyRows = 20_000
	// sizeGrace is how long a result waits for its size once the time is up.
	sizeGrace = 250 * time.Millisecond
)

// sizer compiles a model that may be answered without a MILP, only to tell that MILP's size. A large one is compiled
// beside the search, from the first solution on, so that it delays neither that nor the end.
type sizer struct {
	model  *ir.Model
	method ir.Method
	ctx    context.Context
	stop   context.CancelFunc
	first  float64 // the objective of the first solution, taken as minimised

	noted, begun sync.Once
	done         chan milp.Size
}

func newSizer(m *ir.Model, method ir.Method) *sizer {
	s := &sizer{model: m, method: method, first: math.Inf(1), done: make(chan milp.Size, 1)}
	s.ctx, s.stop = context.WithCancel(context.Background())
	return s
}

// solution takes note of the first solution, which can supply the bounds that the model lacks.
func (s *sizer) solution(objective float64) {
	s.noted.Do(func() {
		if s.first = s.model.Objective.Sense() * objective; len(s.model.Rows) >= manyRows {
			s.begun.Do(func() { go s.compile() })
		}
	})
}

func (s *sizer) compile() {
	var size milp.Size
	var err error
	defer func() { s.done <- size }()
	defer diag.Recover(&err)
	options := compile.MILPOptions{Method: s.method}
	p, _, err := compile.ToMILPContext(s.ctx, s.model, options)
	if errors.Is(err, compile.ErrMissingBound) && !math.IsInf(s.first, 1) {
		const room = 1e-6
		limited := s.model.Derive()
		limited.LimitObjective(math.Inf(-1), s.first+room*max(1, math.Abs(s.first)))
		p, _, err = compile.ToMILPContext(s.ctx, limited, options)
	}
	if err == nil {
		size = p.Size()
	}
}

// size returns the size, or none if the model cannot be compiled, or not in time.
func (s *sizer) size(ctx context.Context) milp.Size {
	s.begun.Do(func() { go s.compile() })
	select {
	case size := <-s.done:
		return size
	case <-ctx.Done():
	}
	grace := sizeGrace
	if len(s.model.Rows) >= manyRows {
		grace /= 10 // winding such a solve up takes the rest
	}
	select {
	case size := <-s.done:
		return size
	case <-time.After(grace):
		return milp.Size{}
	}
}
