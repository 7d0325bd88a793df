package main

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"sync"
	"time"

	"golang.org/x/term"

	"gdpl/internal/frontend"
)

// redrawEvery is also how long a solve runs before it gets a line, so that quick ones never flicker.
const redrawEvery = 200 * time.Millisecond

// progressLine keeps one line of a terminal up to date while a solve runs.
type progressLine struct {
	terminal *os.File

	mutex            sync.Mutex
	timer            *time.Timer // nil between solves
	started          time.Time
	best, bound, gap float64
	drawn            bool
}

// newProgressLine returns nil unless the file is a terminal that can redraw a line.
func newProgressLine(file *os.File) frontend.Watcher {
	if !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return &progressLine{terminal: file}
}

func (p *progressLine) Begin() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.started, p.best, p.bound, p.gap = time.Now(), math.Inf(1), math.Inf(1), math.Inf(1)
	p.timer = time.AfterFunc(redrawEvery, p.draw)
}

func (p *progressLine) Improve(best, bound, gap float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.best, p.bound, p.gap = best, bound, gap
}

func (p *progressLine) End() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.timer.Stop()
	if p.drawn {
		fmt.Fprint(p.terminal, "\r\x1b[K")
	}
	p.timer, p.drawn = nil, false
}

func (p *progressLine) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.timer == nil {
		return
	}
	line := progressText(time.Since(p.started), p.best, p.bound, p.gap) + "   (Ctrl-C stops)"
	if width, _, err := term.GetSize(int(p.terminal.Fd())); err == nil && width > 0 && len(line) >= width {
		line = line[:width-1] // a line that wraps cannot be redrawn
	}
	// The cursor goes back to the start, so that any other message overwrites the line and is not lost behind it.
	fmt.Fprint(p.terminal, "\r"+line+"\x1b[K\r")
	p.drawn = true
	p.timer.Reset(redrawEvery)
}

func progressText(elapsed time.Duration, best, bound, gap float64) string {
	return fmt.Sprintf("%.1f s   best %s   bound %s   gap %s", elapsed.Seconds(), figure(best, 8, ""), figure(bound, 8, ""), figure(100*gap, 3, "%"))
}

func figure(x float64, digits int, unit string) string {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return "-"
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64) + unit
}
