package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// pages returns the text of the README and of every page of the manual, by path.
func pages(t *testing.T) map[string]string {
	top, _ := filepath.Glob("../../*.md")
	manual, _ := filepath.Glob("../../docs/*.md")
	if len(manual) == 0 {
		t.Fatal("no page was found")
	}
	texts := map[string]string{}
	for _, page := range append(top, manual...) {
		content, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		texts[page] = string(content)
	}
	return texts
}

// listing is a fenced block of a page.
type listing struct {
	line           int
	language, text string
	file           string // the name that the paragraph before it says to save it as
	after          string // the rest of the page
}

var (
	fenced = regexp.MustCompile("(?ms)^ *```(\\S*)\n(.*?)^ *```\n+")
	saveAs = regexp.MustCompile("[Ss]ave (?:[^`.]*)as\\s+`([^`]+)`(?:[^\n]|\n[^\n])*\n*$")
)

func listings(page string) []listing {
	var all []listing
	end := 0
	for _, at := range fenced.FindAllStringSubmatchIndex(page, -1) {
		l := listing{line: 1 + strings.Count(page[:at[0]], "\n"), language: page[at[2]:at[3]], text: page[at[4]:at[5]], after: page[at[1]:]}
		if name := saveAs.FindStringSubmatch(page[end:at[0]]); name != nil {
			l.file = name[1]
		}
		all, end = append(all, l), at[1]
	}
	return all
}

// TestListingsInTheDocs runs each listing in a folder that holds the files which its page has told the reader to save.
func TestListingsInTheDocs(t *testing.T) {
	for page, text := range pages(t) {
		all := listings(text)
		for i, l := range all {
			run := runners[l.language]
			if run == nil {
				continue
			}
			t.Run(fmt.Sprintf("%s:%d", filepath.Base(page), l.line), func(t *testing.T) {
				a := newAlone(t)
				for _, earlier := range all[:i+1] {
					if earlier.file != "" {
						a.save(earlier.file, earlier.text)
					}
				}
				run(a, l)
			})
		}
	}
}

var runners = map[string]func(alone, listing){"gdpl": runModel, "console": runConsole, "repl": runPrompt, "ampl": runAMPL}

var (
	optimumClaim = regexp.MustCompile(`^The optimum is (-?\d+(?:\.\d+)?)`)
	outputClaim  = regexp.MustCompile("(?s)^(?:It )?prints:?\n+```(?:text)?\n(.*?)```")
	messageClaim = regexp.MustCompile("(?s)^It (is refused|warns):\n+```text\n(.*?)```")
)

// runModel expects a solution, unless the text right after the listing claims something else, which must then be true.
func runModel(a alone, l listing) {
	if l.file != "" && strings.HasPrefix(l.after, "```console") {
		if !strings.Contains(listings(l.after)[0].text, l.file) {
			a.Errorf("the commands below do not use %s", l.file)
		}
		return
	}
	a.save("m.gdpl", l.text)
	if claim := optimumClaim.FindStringSubmatch(l.after); claim != nil {
		value, _ := strconv.ParseFloat(claim[1], 64)
		a.proves(value, "m.gdpl")
		return
	}
	if claim := messageClaim.FindStringSubmatch(l.after); claim != nil {
		status := map[string]int{"is refused": 1, "warns": exitOK}[claim[1]]
		a.shows(a.shell("gdpl run m.gdpl > /dev/null; echo status $?"), fmt.Sprintf("%s...status %d", claim[2], status))
		return
	}
	printed := a.run(claimedStatus(l.after), "run", "m.gdpl")
	if claim := outputClaim.FindStringSubmatch(l.after); claim != nil && printed != claim[1] {
		a.Errorf("it prints\n%s\nand not\n%s", printed, claim[1])
	}
}

func claimedStatus(text string) int {
	switch {
	case strings.HasPrefix(text, "The model is infeasible"):
		return exitInfeasible
	case strings.HasPrefix(text, "The model is unbounded"):
		return exitUnbounded
	}
	return exitOK
}

// runConsole runs each line that starts with "$ ", and expects the lines below it.
func runConsole(a alone, l listing) {
	for _, step := range strings.Split("\n"+l.text, "\n$ ")[1:] {
		command, want, _ := strings.Cut(step, "\n")
		a.shows(a.shell(command), want)
	}
}

// runPrompt types what follows the REPL's prompts, and expects the other lines.
func runPrompt(a alone, l listing) {
	var typed, want strings.Builder
	for line := range strings.Lines(l.text) {
		if strings.HasPrefix(line, "gdpl> ") || strings.HasPrefix(line, "  ... ") {
			typed.WriteString(line[len("gdpl> "):])
		} else {
			want.WriteString(line)
		}
	}
	a.save("typed", typed.String())
	a.shows(a.shell("gdpl < typed"), want.String())
}

// runAMPL gives the model to GLPK, which reads AMPL, and expects the next optimum that the page claims.
func runAMPL(a alone, l listing) {
	if _, err := exec.LookPath("glpsol"); err != nil && os.Getenv("CI") != "true" {
		a.Skip(err)
	}
	a.save("m.mod", l.text)
	_, claim, _ := strings.Cut(l.after, "The optimum is ")
	optimum, _, _ := strings.Cut(claim, ".")
	a.shows(a.shell("glpsol -m m.mod -o report > /dev/null; grep Objective report"), "Objective: ... = "+optimum+" (...)")
}

// shell returns all that a command line writes. A listing that cares about its status prints it.
func (a alone) shell(line string) string {
	cmd := exec.CommandContext(a.Context(), "sh", "-c", line)
	if cmd.Err != nil {
		a.Skip(cmd.Err)
	}
	cmd.Dir, cmd.Env = a.folder, append(os.Environ(), "GDPL_HIGHS="+solverPath(a.T), "GDPL_SCIP="+libraryPath(a.T, "scip"))
	printed, _ := cmd.CombinedOutput()
	return string(printed)
}

// shows compares the texts without their white space. In want, "..." stands for anything.
func (a alone) shows(got, want string) {
	a.Helper()
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), "") }
	pattern := strings.ReplaceAll(regexp.QuoteMeta(squeeze(want)), `\.\.\.`, ".*")
	if !regexp.MustCompile("^" + pattern + "$").MatchString(squeeze(got)) {
		a.Errorf("it shows\n%s\nand not\n%s", got, want)
	}
}
