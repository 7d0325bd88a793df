package lang_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/ebnf"

	"gdpl/internal/token"
	"gdpl/lang"
)

var update = flag.Bool("update", false, "rewrite the tables of grammar.md")

const grammarPage = "../grammar.md"

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func readGrammar(t testing.TB) ebnf.Grammar {
	rules := "name = . word = . number = . text = . end = .\n"
	for _, match := range regexp.MustCompile("(?s)```ebnf\n(.*?)```").FindAllStringSubmatch(readFile(t, grammarPage), -1) {
		rules += match[1]
	}
	grammar, err := ebnf.Parse(grammarPage, strings.NewReader(rules))
	if err == nil {
		err = ebnf.Verify(grammar, "File")
	}
	if err != nil {
		t.Fatal(err)
	}
	return grammar
}

// drawer draws random sentences from the grammar.
type drawer struct {
	grammar ebnf.Grammar
	random  *rand.Rand
	words   []string
}

func (d *drawer) sentence() []string {
	d.words = nil
	d.rule("Statement", "")
	return d.words
}

// chance falls as the sentence grows, so that it ends. Each level of operators has a chance, so theirs is small.
func (d *drawer) chance(rule string) bool {
	p := 0.6
	if slices.Contains(strings.Fields("Equivalence Implication Either Both Negation Comparison Union Intersection Interval Sum Product Signed"), rule) {
		p = 0.08
	}
	return d.random.Float64() < p*(1-float64(len(d.words))/50)
}

func (d *drawer) rule(name, parent string) {
	samples := map[string][]string{
		"name": {"x", "é", "default", "to"}, "word": {"x", "data", "and"}, "number": {"1", "2.", ".5e-3"}, "text": {`"a # b"`}, "end": {";"},
	}[name]
	if name == "name" && (parent == "Clause" || parent == "Names") {
		samples = []string{"i"}
	}
	if samples != nil {
		d.words = append(d.words, samples[d.random.IntN(len(samples))])
	} else {
		d.draw(d.grammar[name].Expr, name)
	}
}

func (d *drawer) draw(x ebnf.Expression, rule string) {
	switch x := x.(type) {
	case ebnf.Alternative:
		d.draw(d.choose(x, rule), rule)
	case ebnf.Sequence:
		for _, part := range x {
			d.draw(part, rule)
		}
	case *ebnf.Group:
		d.draw(x.Body, rule)
	case *ebnf.Option:
		if d.chance(rule) {
			d.draw(x.Body, rule)
		}
	case *ebnf.Repetition:
		for d.chance(rule) {
			d.draw(x.Body, rule)
		}
	case *ebnf.Token:
		d.words = append(d.words, x.String)
	case *ebnf.Name:
		d.rule(x.String, rule)
	}
}

func (d *drawer) choose(choices ebnf.Alternative, rule string) ebnf.Expression {
	switch {
	case rule == "Expression" && d.chance("Sum"):
		return choices[0]
	case rule == "Expression", rule == "Negation" && !d.chance(rule):
		return choices[1]
	case rule == "Signed" && len(choices) == 3: // not a bare choice, which would swallow what follows it
		return choices[map[bool]int{true: 0, false: 1}[d.chance(rule)]]
	case rule == "Operand" && !d.chance(rule):
		return choices[0]
	}
	return choices[d.random.IntN(len(choices))]
}

// follows reports whether the grammar derives some tokens. It finds every end of every rule from every start.
func follows(grammar ebnf.Grammar, tokens []token.Token) bool {
	m := matcher{grammar, tokens, map[attempt][]int{}}
	return slices.Contains(m.rule("File", 0), len(tokens)-1)
}

type attempt struct {
	rule  string
	start int
}

type matcher struct {
	grammar ebnf.Grammar
	tokens  []token.Token
	known   map[attempt][]int
}

func (m matcher) rule(name string, at int) []int {
	t := m.tokens[at]
	if matches, ok := map[string]bool{
		"name": t.Kind == token.Name, "word": t.IsWord(), "number": t.Kind == token.Number,
		"text": t.Kind == token.Text, "end": t.Kind == token.Terminator,
	}[name]; ok {
		return stepIf(matches, at)
	}
	ends, ok := m.known[attempt{name, at}]
	if !ok {
		ends = m.ends(m.grammar[name].Expr, []int{at})
		m.known[attempt{name, at}] = ends
	}
	return ends
}

func stepIf(matches bool, at int) []int {
	if matches {
		return []int{at + 1}
	}
	return nil
}

func (m matcher) ends(x ebnf.Expression, starts []int) (ends []int) {
	switch x := x.(type) {
	case ebnf.Alternative:
		for _, choice := range x {
			ends = append(ends, m.ends(choice, starts)...)
		}
	case ebnf.Sequence:
		ends = slices.Clone(starts)
		for _, part := range x {
			ends = m.ends(part, ends)
		}
	case *ebnf.Group:
		ends = m.ends(x.Body, starts)
	case *ebnf.Option:
		ends = append(m.ends(x.Body, starts), starts...)
	case *ebnf.Repetition:
		for ; len(starts) > 0; starts = m.ends(x.Body, starts) {
			ends = append(ends, starts...)
		}
	case *ebnf.Token:
		for _, at := range starts {
			ends = append(ends, stepIf(m.tokens[at].Text == x.String, at)...)
		}
	case *ebnf.Name:
		for _, at := range starts {
			ends = append(ends, m.rule(x.String, at)...)
		}
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

// provisos matches the errors for what the page forbids in words, not in its rules.
var provisos = regexp.MustCompile("bound already|says so once|the form is: table")

// takenForName matches a free command before a token that leaves it a name.
var takenForName = regexp.MustCompile(`\b(drop|restore|solution|while) ([-+\[{]|if\b)`)

func TestWhatTheGrammarDerivesParses(t *testing.T) {
	d := drawer{grammar: readGrammar(t), random: rand.New(rand.NewPCG(1, 1))}
	for range 3000 {
		text := strings.Join(d.sentence(), " ")
		if _, err := lang.Parse("drawn", []byte(text)); err != nil && !takenForName.MatchString(text) && !provisos.MatchString(err.Error()) {
			t.Errorf("%s\n%v", text, err)
		}
	}
}

func TestWhatParsesFollowsTheGrammar(t *testing.T) {
	d := drawer{grammar: readGrammar(t), random: rand.New(rand.NewPCG(2, 2))}
	texts := models(t)
	spare := append(token.Texts(token.Declaration, token.Command, token.WordOperator, token.Contextual, token.Operator), strings.Fields(`( ) [ ] { } , : . = x 1 "a"`)...)
	for range 6000 {
		words := d.sentence()
		at, cut := d.random.IntN(len(words)), d.random.IntN(2)
		inserted := []string{spare[d.random.IntN(len(spare))]}[d.random.IntN(2):]
		texts = append(texts, strings.Join(slices.Replace(words, at, at+cut, inserted...), " "))
	}
	for _, text := range texts {
		if _, err := lang.Parse("changed", []byte(text)); err == nil && !follows(d.grammar, token.Lex(text).Tokens) {
			t.Errorf("parses, but is not in the grammar: %s", text)
		}
	}
}

func TestWordsOfTheGrammarAreTheVocabulary(t *testing.T) {
	page := readFile(t, grammarPage)
	rules, _, _ := strings.Cut(page, "## Words")
	words := token.Texts(token.Declaration, token.Command, token.FreeCommand, token.WordOperator, token.Constant, token.Contextual, token.Operator)
	for _, word := range words {
		if !strings.Contains(rules, `"`+word+`"`) {
			t.Errorf("no rule uses %q", word)
		}
	}
	for _, match := range regexp.MustCompile(`"([a-z]+)"`).FindAllStringSubmatch(rules, -1) {
		if !slices.Contains(words, match[1]) {
			t.Errorf("%q is not in the vocabulary", match[1])
		}
	}
	const marker = "-update -->\n"
	head, _, _ := strings.Cut(page, marker)
	want := head + marker + wordTables()
	if *update {
		if err := os.WriteFile(grammarPage, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if page != want {
		t.Error("grammar.md is out of date: run go test ./lang -run TestWords -update")
	}
}

func wordTables() string {
	var text strings.Builder
	table := func(title string, classes ...token.Class) {
		fmt.Fprintf(&text, "\n### %s\n\n| Word | Use | Meaning |\n|---|---|---|\n", title)
		escape := strings.NewReplacer("|", `\|`).Replace
		for _, word := range token.Words(classes...) {
			fmt.Fprintf(&text, "| `%s` | `%s` | %s |\n", escape(word.Text), escape(word.Usage), word.Doc)
		}
	}
	table("Reserved words", token.Declaration, token.Command, token.WordOperator, token.Constant)
	table("Words that are free as names", token.FreeCommand, token.Contextual, token.Method, token.Mark)
	table("Operators", token.Operator)
	table("Built-in functions", token.Function)
	table("Options of solve", token.SolveOption)
	table("The result", token.Predeclared, token.ResultField, token.RowField)
	return text.String()
}
