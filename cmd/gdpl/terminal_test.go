//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
)

// hardModel is a market split problem: solutions come at once, and a proof takes hours.
const hardModel = `param a[i in 1..6, j in 1..60] = (i * 7919 + j * 104729 + i * j * j * 31) % 9973
var x[1..60] binary
minimize sum(abs(sum(a[i, j] * (x[j] - 0.5) for j in 1..60)) for i in 1..6)
`

// screen is the command on a pseudo-terminal.
type screen struct {
	*testing.T
	process  *exec.Cmd
	terminal *os.File
	output   chan string
	unread   string
}

func onTerminal(t *testing.T, folder string, environment []string, args ...string) *screen {
	s := &screen{T: t, process: exec.Command("gdpl", args...), output: make(chan string, 1024)}
	s.process.Dir = folder
	s.process.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=", "GDPL_HISTORY="+filepath.Join(folder, "history"), "GDPL_HIGHS="+solverPath(t))
	s.process.Env = append(s.process.Env, environment...)
	var err error
	if s.terminal, err = pty.StartWithSize(s.process, &pty.Winsize{Rows: 30, Cols: 80}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = s.process.Process.Kill(), s.terminal.Close() })
	go func() {
		defer close(s.output)
		buffer := make([]byte, 1<<16)
		for n, err := s.terminal.Read(buffer); err == nil; n, err = s.terminal.Read(buffer) {
			s.output <- string(buffer[:n])
		}
	}()
	return s
}

// expect waits for a pattern, and returns the output up to its end.
func (s *screen) expect(pattern string) string {
	s.Helper()
	wanted, deadline := regexp.MustCompile(pattern), time.After(30*time.Second)
	for {
		if match := wanted.FindStringIndex(s.unread); match != nil {
			seen := s.unread[:match[1]]
			s.unread = s.unread[match[1]:]
			return seen
		}
		select {
		case text, ok := <-s.output:
			if !ok {
				s.Fatalf("ended before %q, after %q", pattern, s.unread)
			}
			s.unread += text
		case <-deadline:
			s.Fatalf("no %q in %q", pattern, s.unread)
		}
	}
}

func (s *screen) send(keys string) {
	if _, err := s.terminal.WriteString(keys); err != nil {
		s.Fatal(err)
	}
}

// enter types a line, and returns what is shown up to the next prompt.
func (s *screen) enter(keys string) string {
	s.Helper()
	s.send(keys + "\r")
	return s.expect(`\r\n`) + s.expect(`gdpl> | \.\.\. `)
}

func (s *screen) answers(keys, want string) {
	s.Helper()
	if got := s.enter(keys); !strings.Contains(got, want) {
		s.Errorf("%q gave %q, without %q", keys, got, want)
	}
}

func (s *screen) exits(status int) {
	s.Helper()
	if _ = s.process.Wait(); s.process.ProcessState.ExitCode() != status {
		s.Errorf("exit status %d, not %d", s.process.ProcessState.ExitCode(), status)
	}
}

func folderWith(t *testing.T, files map[string]string) string {
	folder := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func TestPromptContinuesCompletesAndRemembers(t *testing.T) {
	wide := strings.Repeat("w", 90)
	folder := folderWith(t, map[string]string{"model.gdpl": "param loaded = 77\n", "a" + wide: "", "ab" + wide: ""})
	s := onTerminal(t, folder, nil)
	s.expect("gdpl> ")
	s.answers("var quantity[1..2] in [0, 10]", "\x1b[1;34mvar\x1b[0m")
	s.answers("disjunction mode[k in 1..2] {", " ... ")
	s.answers("\tdisjunct small { quant\t[k] <= 2 }; disjunct large { quantity[k] >= 5 }", " ... ")
	s.answers("}", "gdpl> ")
	s.enter("minim\t quantity[1]")
	s.enter("fix mode[1].la\t = true")
	s.answers("solve ref\t = \"hull\"", "optimal")
	s.answers("result.obj\t * 11", "\r\n55\r\n")
	s.answers(":loa\tmod\t", "loaded model.gdpl")
	s.answers(":load a\t\t\t\x01", "cannot read a")
	s.answers("loaded + 1", "78")

	// Ctrl-C drops a statement that has been begun, and an error does not spoil the exit status.
	s.answers("param p = (1 +", " ... ")
	s.send("2\x03")
	s.expect(`\r\n.*gdpl> `)
	s.answers("p", "<input>:1:1:")
	s.send("\x04")
	s.exits(0)

	s = onTerminal(t, folder, []string{"NO_COLOR=1"}, "repl", "model.gdpl")
	s.expect("gdpl> ")
	s.send("\x12ded +\r")
	s.expect(`78\r\n`)
	s.expect("gdpl> ")
	if got := s.enter("print 12"); regexp.MustCompile("\x1b\\[[0-9;]*m").MatchString(got) {
		t.Errorf("colours despite NO_COLOR: %q", got)
	}
	s.send(":quit\r")
	s.exits(0)
}

func TestPastedTextMeansWhatAFileMeans(t *testing.T) {
	const text = `var x in [1, 2]
var y in [3, 4]
constraint enough
	: x >=	1
minimize 10*x

	# and the other
	+ y
solve
if x > 5 {
	print "large"
}
else { print "small", result.objective * 2, "a	b" == "a\tb" }`
	for name, pieces := range map[string][]string{
		"unmarked":                        {strings.ReplaceAll(text, "\n", "\r") + "\r"},
		"from Windows":                    {strings.ReplaceAll(text, "\n", "\r\n") + "\r\n"},
		"marked":                          {"\x1b[200~" + text + "\n\x1b[201~"},
		"marked, slow, and ended by hand": slices.Concat([]string{"\x1b[200~"}, strings.SplitAfter(text, "x\n"), []string{"\x1b[201~", "\r"}),
	} {
		t.Run(name, func(t *testing.T) {
			s := onTerminal(t, t.TempDir(), nil)
			s.expect(`\x1b\[\?2004h(?s:.*)gdpl> `)
			for _, piece := range pieces {
				s.send(piece)
				time.Sleep(150 * time.Millisecond)
			}
			s.expect(`Objective +13 `)
			s.expect(`small 26 true\r\n`)
			s.expect("gdpl> ")
			s.enter("minimize x")
			s.answers("+ y", "has already run without it")
			s.answers("-y", "\r\n-3\r\n")
			s.send("\x04")
			s.expect(`\x1b\[\?2004l`)
		})
	}
}

func TestCtrlCAtThePromptKeepsTheBestSolution(t *testing.T) {
	s := onTerminal(t, folderWith(t, map[string]string{"hard.gdpl": hardModel}), nil, "repl", "hard.gdpl")
	s.expect("gdpl> ")
	s.send("solve threads = 1\r")
	s.expect(`best \d`)
	s.send("\x03")
	s.expect(`feasible \(interrupted`)
	s.expect("gdpl> ")
	s.answers("print result.status, x[1] >= 0", "feasible true")

	s.send("for i in 1..100000 { if i == 1 { print 6 * 7 }; for j in 1..100000 { } }\r")
	s.expect(`42\r\n`)
	s.send("\x03")
	s.expect("interrupted; nothing has changed")
	s.expect("gdpl> ")
	s.answers("print result.status", "feasible")
}

func TestCtrlCEndsARunWithItsBestSolution(t *testing.T) {
	folder := folderWith(t, map[string]string{"hard.gdpl": hardModel + "for k in 1..9 { solve; print \"after\" }\n"})
	s := onTerminal(t, folder, nil, "run", "hard.gdpl", "--threads", "1", "--out", "best.csv")
	s.expect(`\d s +best \d.* bound .* gap `)
	s.send("\x03")
	if shown := s.expect(`Objective +\d`); !strings.Contains(shown, "feasible (interrupted") || strings.Contains(shown, "after") {
		t.Errorf("shown: %q", shown)
	}
	s.exits(0)
	if _, err := os.Stat(filepath.Join(folder, "best.csv")); err != nil {
		t.Error(err)
	}
}

func TestSecondCtrlCQuitsAtOnce(t *testing.T) {
	folder := folderWith(t, map[string]string{"m.gdpl": "print 42\nwrite 1 to \"stuck.csv\"\n"})
	if err := syscall.Mkfifo(filepath.Join(folder, "stuck.csv"), 0o600); err != nil { // nobody reads it
		t.Fatal(err)
	}
	s := onTerminal(t, folder, nil, "run", "m.gdpl")
	s.expect("42")
	go func() {
		for err := error(nil); err == nil; err = s.process.Process.Signal(os.Interrupt) {
			time.Sleep(5 * echoWindow)
		}
	}()
	s.exits(exitInterrupted)
}
