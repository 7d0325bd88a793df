package highs

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"gdpl/runtime/internal/solving/relay"
)

// The kinds of callback that are used.
const (
	simplexInterrupt  = 1
	barrierInterrupt  = 2
	improvingSolution = 4
	mipInterrupt      = 6
	userSolution      = 9
)

// callbackOut mirrors the start of HighsCallbackDataOut.
type callbackOut struct {
	_         uintptr  // private
	_         int32    // log type
	_         float64  // running time
	_         [3]int32 // iteration counts
	_         float64  // objective
	_         [2]int64 // nodes and LP iterations
	_         float64  // primal bound
	dualBound float64
	_         float64 // gap
	solution  *float64
	length    int32
}

// callbackIn mirrors HighsCallbackDataIn.
type callbackIn struct {
	interrupt   int32
	solution    *float64
	_           uintptr // private
	hasSolution int32
	length      int32
}

// mailbox is where one run's callbacks report.
type mailbox struct {
	*relay.Mailbox
	ctx     context.Context
	columns int
	yield   func()
}

// Callbacks made by purego are never freed, so all runs share one, which finds their mailboxes by number.
var (
	mailboxes   sync.Map
	lastMailbox atomic.Uintptr
)

func newMailbox(ctx context.Context, columns int) *mailbox {
	return &mailbox{Mailbox: relay.New(), ctx: ctx, columns: columns}
}

// listen has HiGHS report to a mailbox, until the function that it returns is called.
func (l *library) listen(h instance, box *mailbox, integer bool) (stop func()) {
	id := lastMailbox.Add(1)
	mailboxes.Store(id, box)
	l.setCallback(h, l.callback, id)
	kinds := []int32{simplexInterrupt, barrierInterrupt}
	if integer {
		kinds = []int32{improvingSolution, mipInterrupt, userSolution}
	}
	for _, kind := range kinds {
		l.startCallback(h, kind)
	}
	return func() { mailboxes.Delete(id) }
}

// dispatch is the HighsCCallbackType. Windows wants every callback to return a word.
func dispatch(kind int32, _ uintptr, out *callbackOut, in *callbackIn, id uintptr) uintptr {
	found, ok := mailboxes.Load(id)
	if !ok {
		return 0
	}
	box := found.(*mailbox)
	if kind == improvingSolution || kind == mipInterrupt {
		box.post(kind, out)
	}
	if kind == userSolution {
		box.hand(in)
	} else if in != nil {
		in.interrupt = 0
		if kind != improvingSolution && box.ctx.Err() != nil {
			in.interrupt = 1
		}
	}
	return 0
}

func (b *mailbox) post(kind int32, out *callbackOut) {
	if kind == mipInterrupt {
		if b.PostBound(out.dualBound); b.yield != nil {
			b.yield()
		}
	} else if int(out.length) == b.columns {
		b.PostPoint(slices.Clone(unsafe.Slice(out.solution, b.columns)))
	}
}

// hand writes a waiting incumbent straight into HiGHS's buffer: what Highs_setCallbackSolution sets is lost when
// the callback returns.
func (b *mailbox) hand(in *callbackIn) {
	if in == nil || in.solution == nil || int(in.length) != b.columns {
		return
	}
	if incumbent := b.TakeIncumbent(); incumbent != nil {
		copy(unsafe.Slice(in.solution, b.columns), incumbent)
		in.hasSolution = 1
	}
}
