package latex_test

import (
	"strings"
	"testing"
)

func TestLoopsAndLaterObjectives(t *testing.T) {
	const source = "minimize a, b\nwhile c.dual > 1 { constraint cut: a <= 2; drop c }\nsolution 2"
	tex := typeset(t, source)
	for _, want := range []string{`a,\gap\text{then }b`, `\entry{while}`, `\begin{nest}`, `\entry{drop}`, `\entry{solution}`} {
		if !strings.Contains(tex, want) {
			t.Errorf("no %s in\n%s", want, tex)
		}
	}
	compile(t, source)
}
