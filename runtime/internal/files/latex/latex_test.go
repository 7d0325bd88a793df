package latex_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gdpl/lang"
	"gdpl/runtime/internal/files/latex"
)

func typeset(t *testing.T, source string) string {
	t.Helper()
	file, err := lang.Parse("my_model #1.gdpl", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	var tex strings.Builder
	if err := latex.Write(&tex, file); err != nil {
		t.Fatal(err)
	}
	return tex.String()
}

func TestFormulas(t *testing.T) {
	plain := strings.NewReplacer(" ", "", "\n", "", "{}", "", `\mathopen`, "", `\mathclose`, "", `\Bigl`, "", `\Bigr`, "",
		`\comma`, ",", `\allowbreak`, "", `\gap`, ";")
	for source, want := range map[string]string{
		"var x[I] in [0, 9]": `0\lex_{i}\le9;{\forall\,i\inI}`,
		"minimize (x > 3) * y + sum(x > i for i in I) + n // 6 - pi": `[x>3]\cdoty+\sum_{\substack{i\inI}}[x>i]+\lfloorn/6\rfloor-\pi`,
		"var y binary": `y\in\{0,1\}`,
		"maximize sum(x[i] + 1 for i in I if i > 2)":              `\sum_{\substack{i\inI\\i>2}}(x_{i}+1)`,
		"minimize sum(x[i] for i in I) / 2":                       `(\sum_{\substack{i\inI}}x_{i})/2`,
		"minimize 2^a^b - 2.5e-7":                                 `{2}^{{a}^{b}}-(2.5\cdot10^{-7})`,
		"constraint: not any(y[i] for i in I) and z":              `(\neg\bigvee_{\substack{i\inI}}y_{i})\wedgez`,
		"constraint: d[1].a implies x not in S":                   `d_{1}.a\Rightarrowx\notinS`,
		"disjunction d { disjunct a { x <= 1 }\n disjunct b {} }": `\disjunct{a\\x\le1}\veebar\disjunct{b}`,
		"disjunction d inclusive { f[j] for j in J }":             `\bigvee_{\substack{j\inJ}}f_{j}`,
		"template abs(v) {}\nblock b = abs(x)":                    `b=\textit{abs}(x)`,
	} {
		_, body, _ := strings.Cut(typeset(t, source), `\begin{document}`)
		if got := plain.Replace(body); !strings.Contains(got, want) {
			t.Errorf("%s\ngot  %s\nwant %s", source, got, want)
		}
	}
}

func need(t *testing.T, tool string) {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil && os.Getenv("CI") == "" {
		t.Skipf("%s is not installed", tool)
	}
}

// compile returns the path of the PDF.
func compile(t *testing.T, source string) string {
	t.Helper()
	need(t, "pdflatex")
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "model.tex"), []byte(typeset(t, source)), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "./model.tex")
	command.Dir = dir
	log, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	if strings.Contains(string(log), "mktex") {
		t.Errorf("it needs a font that the base packages lack:\n%s", log)
	}
	return filepath.Join(dir, "model.pdf")
}

func TestEveryConstructCompilesAndTextStaysText(t *testing.T) {
	source, err := os.ReadFile("testdata/everything.gdpl")
	if err != nil {
		t.Fatal(err)
	}
	pdf := compile(t, string(source))
	need(t, "pdftotext")
	text, err := exec.CommandContext(t.Context(), "pdftotext", pdf, "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`\end{document}`, `\input{x}`, "$x$", "100%", "Москва", "東", "😀", "€", "spill"} {
		if !strings.Contains(string(text), want) {
			t.Errorf("the PDF lacks %s", want)
		}
	}
}

func TestExtremesCompile(t *testing.T) {
	var every strings.Builder
	for char := rune(1); char < 0x500; char++ {
		if char != '\n' && char != '\r' && char != 0x85 {
			every.WriteRune(char)
		}
		if char%50 == 0 {
			every.WriteByte(' ')
		}
	}
	quoted := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(every.String())
	compile(t, strings.Join([]string{
		"# " + every.String(),
		fmt.Sprintf(`param p = q["%s"]`, quoted),
		"param list = [" + strings.Repeat("1, ", 50_000) + "1]",
		"disjunction wide { disjunct a { " + strings.Repeat("x + ", 5000) + "x <= 1 } }",
		"param deep = " + strings.Repeat("a[sqrt(", 100) + "1" + strings.Repeat(")]", 100),
		strings.Repeat("disjunction d { disjunct a { x <= 1\n", 40) + strings.Repeat("} }", 40),
	}, "\n"))
}
