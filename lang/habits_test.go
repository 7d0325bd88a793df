package lang_test

import (
	"strings"
	"testing"

	"gdpl/internal/diag"
	"gdpl/internal/resolve"
	"gdpl/lang"
)

// Each line of the file is written as in another language. It must cost one error, whose hints hold each of the
// spellings after the line's ###.
func TestHabitsAreAnsweredWithTheSpelling(t *testing.T) {
	const declared = "param n = 3; set I = 1..n; param p[I] default 1; var x[I]; var y\n"
	for line := range strings.Lines(readFile(t, "testdata/habits.txt")) {
		text, spellings, _ := strings.Cut(strings.TrimSpace(line), " ### ")
		file, err := lang.Parse("m.gdpl", []byte(declared+text))
		_, found := resolve.Statements(file.Stmts, resolve.Options{})
		if found = append(diag.From(err), found...); len(found) != 1 {
			t.Errorf("%s: %d errors\n%v", text, len(found), found)
			continue
		}
		hints := ""
		for _, note := range found[0].Notes {
			hints += note.Message + "\n"
		}
		for spelling := range strings.SplitSeq(spellings, " / ") {
			if !strings.Contains(hints, spelling) {
				t.Errorf("no hint has %s\n%v", spelling, found)
			}
		}
	}
}
