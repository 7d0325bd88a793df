package repl

import (
	"bufio"
	"io"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// pipe reads input that is not typed. It looks a line ahead, so that a statement goes on as it would in a file.
type pipe struct {
	lines <-chan string
	ahead []string
	err   error // set before lines is closed
}

// patience is how long a pipe waits for a line that might continue a statement. A program that drives the REPL
// sends no such line before it has had its answer.
const patience = 100 * time.Millisecond

func newPipe(in io.Reader) *pipe {
	lines := make(chan string, 64)
	p := &pipe{lines: lines}
	go func() {
		defer close(lines)
		reader := bufio.NewReader(transform.NewReader(in, unicode.BOMOverride(transform.Nop)))
		for p.err == nil {
			var text string
			if text, p.err = reader.ReadString('\n'); text != "" {
				for line := range strings.SplitSeq(strings.TrimSuffix(strings.TrimSuffix(text, "\n"), "\r"), "\r") {
					lines <- line
				}
			}
		}
	}()
	return p
}

// readAhead reports whether another line came.
func (p *pipe) readAhead(giveUp <-chan time.Time) bool {
	select {
	case line, ok := <-p.lines:
		if ok {
			p.ahead = append(p.ahead, line)
		}
		return ok
	case <-giveUp:
		return false
	}
}

func (p *pipe) statement() (string, error) {
	var d draft
	for {
		if len(p.ahead) == 0 && !p.readAhead(nil) {
			if d.started {
				return d.text.String(), nil
			}
			return "", p.err
		}
		line := p.ahead[0]
		if d.started && startsCommand(line) {
			return d.text.String(), nil
		}
		p.ahead = p.ahead[1:]
		if d.add(line) && !d.goesOn(p.peek) {
			return d.text.String(), nil
		}
	}
}

// peek returns a line that is still to be read, counted from 0, if it comes soon.
func (p *pipe) peek(at int) (string, bool) {
	if at == len(p.ahead) && !p.readAhead(time.After(patience)) {
		return "", false
	}
	return p.ahead[at], true
}

func (p *pipe) discard() {}

func (p *pipe) close() {}
