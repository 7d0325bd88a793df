package scip

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"

	"gdpl/internal/diag"
	"gdpl/runtime/internal/solving/solver"
)

// mostThreads is how many OS threads ever run SCIP. Its derivatives keep their memory by thread, in a table of 64
// places that are never given back, so the same few threads must serve every solve.
const mostThreads = 48

var (
	jobs        = make(chan func())
	threadsMade = make(chan struct{}, mostThreads)
)

// onOwnThread runs a job on one of SCIP's threads and waits for it, unless the context ends before one is free.
func onOwnThread(ctx context.Context, job func() error) error {
	done := make(chan error, 1)
	work := func() {
		var err error
		defer func() { done <- err }()
		defer diag.Recover(&err)
		err = job()
	}
	select {
	case jobs <- work:
		return <-done
	default:
	}
	select {
	case jobs <- work:
	case threadsMade <- struct{}{}:
		go func() {
			runtime.LockOSThread()
			for next := work; ; next = <-jobs {
				next()
			}
		}()
	case <-ctx.Done():
		return nil
	}
	return <-done
}

// instance is one SCIP, with the objects that are held for it. It keeps the first failure: a call after that would get
// null handles, so whoever makes one asks ok first.
type instance struct {
	*library
	h           handle
	err         error
	vars, exprs []handle
}

// with gives a job a quiet SCIP, and frees that afterwards.
func (l *library) with(ctx context.Context, job func(*instance)) error {
	return onOwnThread(ctx, func() error {
		in := &instance{library: l}
		if !in.did("start", l.create(&in.h)) {
			return in.err
		}
		defer in.close()
		if l.quiet(in.h, 1); in.did("start", l.includePlugins(in.h)) && in.did("start", l.createProblem(in.h, "gdpl")) {
			job(in)
		}
		return in.err
	})
}

// close releases the expressions first, since they hold the variables.
func (in *instance) close() {
	for i := range in.exprs {
		in.releaseExpr(in.h, &in.exprs[i])
	}
	for i := range in.vars {
		in.releaseVar(in.h, &in.vars[i])
	}
	in.free(&in.h)
}

func (in *instance) ok() bool { return in.err == nil }

const noMemory code = -1

// did notes a call's return code, and reports whether all is well so far.
func (in *instance) did(what string, c code) bool {
	switch {
	case c == okay || in.err != nil:
	case c == noMemory:
		in.err = errors.New("SCIP has run out of memory")
	default:
		in.err = fmt.Errorf("SCIP fails to %s, with the code %d", what, c)
	}
	return in.ok()
}

// set gives a parameter a value.
func (in *instance) set(name string, value any) {
	text := fmt.Sprint(value)
	if truth, isTruth := value.(bool); isTruth {
		text = map[bool]string{true: "TRUE", false: "FALSE"}[truth]
	}
	if in.ok() {
		in.did("set "+name+" to "+text, in.setParam(in.h, name, text))
	}
}

// finite brings an infinite bound to SCIP's own infinity.
func finite(x float64) float64 { return min(max(x, -solver.Infinite), solver.Infinite) }

func nameOf(prefix string, number int) string { return prefix + strconv.Itoa(number) }
