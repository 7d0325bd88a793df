package repl

import (
	"bytes"
	"io"
	"strings"
	"sync"
	"time"
	"unicode"
)

// A terminal that has been sent markPastes puts pasteStart and pasteEnd around pasted text.
const (
	markPastes   = "\x1b[?2004h"
	unmarkPastes = "\x1b[?2004l"
	pasteStart   = "\x1b[200~"
	pasteEnd     = "\x1b[201~"
)

const (
	// burstGap is shorter than any pause of a typist after Enter, and longer than those within a paste.
	burstGap = 60 * time.Millisecond
	// markedGap is how long the end of a marked paste is awaited, over a slow connection.
	markedGap = 2 * time.Second
	// pastedTab stands in for a pasted tab while a line is edited, where a real one would complete a word. It is a
	// space that no normalized text holds.
	pastedTab = "\u2001"
)

// keyboard stands between a terminal and the line editor. It takes in a paste whole, and hands it on a line at a
// time, so that the lines still to come can be looked at. A paste is known by its marks or, where the terminal sets
// none, by more text coming right after a line end.
type keyboard struct {
	chunks <-chan []byte
	closed chan struct{}

	mutex   sync.Mutex
	pending []byte // with "\r" for each line end
}

func newKeyboard(in io.Reader) *keyboard {
	chunks, closed := make(chan []byte, 64), make(chan struct{})
	go func() {
		defer close(chunks)
		for err := error(nil); err == nil; {
			chunk, n := make([]byte, 4096), 0
			if n, err = in.Read(chunk); n > 0 {
				chunks <- chunk[:n]
			}
		}
	}()
	return &keyboard{chunks: chunks, closed: closed}
}

func (k *keyboard) Close() error {
	close(k.closed)
	return nil
}

func (k *keyboard) Read(p []byte) (int, error) {
	for {
		if n := k.take(p); n > 0 {
			return n, nil
		}
		burst := k.burst()
		if burst == nil {
			return 0, io.EOF
		}
		k.mutex.Lock()
		k.pending = append(k.pending, keysOf(string(burst))...)
		k.mutex.Unlock()
	}
}

// take moves out what is pending, up to and with the first line end.
func (k *keyboard) take(p []byte) int {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	line := k.pending
	if end := bytes.IndexByte(line, '\r'); end >= 0 {
		line = line[:end+1]
	}
	n := copy(p, line)
	k.pending = k.pending[n:]
	return n
}

// burst waits for input, and returns it with all that belongs to the same paste, or nil at the end of the input.
func (k *keyboard) burst() (burst []byte) {
	var giveUp <-chan time.Time
	for {
		select {
		case chunk, ok := <-k.chunks:
			if !ok {
				return burst
			}
			burst = append(burst, chunk...)
		case <-giveUp:
			if len(k.chunks) == 0 {
				return burst
			}
		case <-k.closed:
			return nil
		}
		escape := bytes.LastIndexByte(burst, '\x1b')
		switch {
		case bytes.LastIndex(burst, []byte(pasteStart)) > bytes.LastIndex(burst, []byte(pasteEnd)):
			giveUp = time.After(markedGap)
		case bytes.ContainsAny(burst, "\r\n"), escape >= 0 && strings.HasPrefix(pasteStart, string(burst[escape:])):
			giveUp = time.After(burstGap)
		default:
			return burst
		}
	}
}

// keysOf makes sure that the editor takes what was pasted for text, and none of it for a key that edits.
func keysOf(burst string) string {
	burst = strings.NewReplacer("\r\n", "\r", "\n", "\r").Replace(burst)
	if !strings.Contains(burst, pasteStart) && strings.Contains(strings.TrimRight(burst, "\r"), "\r") {
		return strings.ReplaceAll(burst, "\t", pastedTab)
	}
	var keys strings.Builder
	for burst != "" {
		var typed, pasted string
		typed, burst, _ = strings.Cut(burst, pasteStart)
		pasted, burst, _ = strings.Cut(burst, pasteEnd)
		keys.WriteString(typed + strings.Map(func(r rune) rune {
			if r != '\r' && unicode.IsControl(r) {
				return ' '
			}
			return r
		}, strings.ReplaceAll(pasted, "\t", pastedTab)))
	}
	return keys.String()
}

// peek returns a line of those that are pending, counted from 0. The last may be unfinished.
func (k *keyboard) peek(at int) (string, bool) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	lines := bytes.SplitN(k.pending, []byte("\r"), at+2)
	if at >= len(lines) {
		return "", false
	}
	return asPasted(string(lines[at])), true
}

// discard forgets the rest of a paste.
func (k *keyboard) discard() {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.pending = nil
}

func asPasted(line string) string { return strings.ReplaceAll(line, pastedTab, "\t") }
