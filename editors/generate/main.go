// Command generate writes the TextMate grammar and the Vim syntax file from the language's vocabulary.
// Run it from the root of the repository.
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

const notice = "Generated from internal/token by `make generate`. Do not edit."

// outputs has the maker of each file, by its path below editors/.
var outputs = map[string]func() ([]byte, error){
	"vscode/syntaxes/gdpl.tmLanguage.json": textMateGrammar,
	"vim/syntax/gdpl.vim":                  vimSyntax,
}

var oniguruma = dialect{
	group: "(?:%s)", behind: "(?<=%s)", notBehind: "(?<!%s)", ahead: "(?=%s)", notAhead: "(?!%s)",
	wordStart: `\b`, wordEnd: `\b`, letter: `\w`, quote: regexp.QuoteMeta,
}

// veryMagic is Vim's dialect after \v. A look-behind is held to 16 bytes, or Vim would try it from every column.
var veryMagic = dialect{
	group: "%(%s)", behind: "%(%s)@16<=", notBehind: "%(%s)@16<!", ahead: "%(%s)@=", notAhead: "%(%s)@!",
	wordStart: "<", wordEnd: ">", letter: `\k`,
	quote: func(literal string) string { return asciiSign.ReplaceAllString(literal, `\$0`) },
}

var asciiSign = regexp.MustCompile(`[!-/:-@^|]`)

func main() {
	for path, generate := range outputs {
		content, err := generate()
		if err == nil {
			err = os.WriteFile(filepath.Join("editors", path), content, 0o666)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}

func textMateGrammar() ([]byte, error) {
	var patterns []map[string]string
	for _, r := range oniguruma.rules() {
		patterns = append(patterns, map[string]string{"name": r.scope + ".gdpl", "match": r.pattern})
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(map[string]any{
		"comment": notice, "name": "GDPL", "scopeName": "source.gdpl", "fileTypes": []string{"gdpl"}, "patterns": patterns,
	})
	return text.Bytes(), err
}

func vimSyntax() ([]byte, error) { //nolint:unparam // the table of outputs sets the type
	var text bytes.Buffer
	fmt.Fprintf(&text, "\" %s\nif exists('b:current_syntax')\n  finish\nendif\nscriptencoding utf-8\n", notice)
	fmt.Fprint(&text, "syntax case match\nsyntax iskeyword @,48-57,_,192-255\n\n")
	// In Vim, the later of two rules wins.
	for _, r := range slices.Backward(veryMagic.rules()) {
		fmt.Fprintf(&text, "syntax match gdpl%s '\\v%s'\n", r.name, r.pattern)
		if r.looks != "" {
			fmt.Fprintf(&text, "highlight default link gdpl%s %s\n", r.name, r.looks)
		}
	}
	fmt.Fprint(&text, "\nlet b:current_syntax = 'gdpl'\n")
	return text.Bytes(), nil
}
