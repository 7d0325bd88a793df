// Package habit knows what users of AMPL, GAMS, MiniZinc, Pyomo and JuMP write, and how GDPL spells it.
//
// It is asked only about text that has an error already, so a pattern need not tell a habit from valid GDPL.
package habit

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"gdpl/internal/token"
)

// mostHints keeps the advice on one statement readable.
const mostHints = 4

// spelling is a pattern, and a hint that may quote its groups as $1 and so on.
type spelling struct{ pattern, hint string }

// The patterns' shorthands: a name, and the inside of a pair of brackets with one more level within.
var shorthands = strings.NewReplacer("NAME", `[\pL_][\pL\pN_]*`, "INNER", `(?:[^(){}]|[({][^(){}]*[)}])*`)

var patterns = sync.OnceValue(func() (compiled []*regexp.Regexp) {
	for _, s := range spellings {
		compiled = append(compiled, regexp.MustCompile(shorthands.Replace(s.pattern)))
	}
	return compiled
})

// InStatement returns a hint for each habit that a statement's text shows, in the order in which they stand.
func InStatement(text string) (hints []string) {
	text = plain(text)
	starts := map[string]int{}
	for i, pattern := range patterns() {
		if match := pattern.FindStringSubmatchIndex(text); match != nil {
			if hint := string(pattern.ExpandString(nil, spellings[i].hint, text, match)); !slices.Contains(hints, hint) {
				hints, starts[hint] = append(hints, hint), match[0]
			}
		}
	}
	slices.SortStableFunc(hints, func(a, b string) int { return starts[a] - starts[b] })
	return hints[:min(len(hints), mostHints)]
}

// plain gives the start of a statement without its comments and the content of its texts, and with single spaces.
func plain(text string) string {
	const longest = 2000
	var out strings.Builder
	end := 0
	for _, t := range token.Scan(text[:min(len(text), longest)]) {
		if t.Start > end && !strings.HasSuffix(out.String(), "\n") {
			out.WriteByte(' ')
		}
		switch end = t.End; t.Kind {
		case token.Comment:
		case token.Text:
			out.WriteString(`""`)
		default:
			out.WriteString(t.Text)
		}
	}
	return out.String()
}

// OfName says what stands for a name that another language has built in, or returns "".
func OfName(name string) string {
	for _, s := range names {
		if slices.Contains(strings.Fields(s.pattern), name) {
			return s.hint
		}
	}
	return ""
}
