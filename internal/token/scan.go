// Package token holds the lexer and the vocabulary of GDPL. The lexer never fails: what it cannot read becomes an
// Invalid token, for the parser to explain.
package token

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Kind is the sort of a token.
type Kind uint8

// The kinds of token. Scan gives those up to Newline; Lex drops comments and newlines, and adds the rest.
const (
	Invalid    Kind = iota // a stray character, or a text that is not closed
	Name                   // a word that is not reserved
	Keyword                // a reserved word; from Lex, also a free command where it starts one
	Number                 // digits, not yet converted
	Text                   // a quoted text, with its quotes and escapes
	Sign                   // an operator, a bracket or a punctuation mark
	Comment                // from "#" to the end of the line
	Newline                // "\n"
	BlockOpen              // a "{" that holds statements
	BlockClose             // its "}"
	Terminator             // a ";", or the empty place at the end of a line where a statement ends
	EOF                    // the empty place after the last token
)

// Token is the bytes from Start up to End of a text.
type Token struct {
	Kind       Kind
	Text       string // a word in NFC, a sign in ASCII, anything else as written
	Start, End int
}

// Is reports whether the token is a given reserved word or sign. A block's braces are not signs.
func (t Token) Is(text string) bool { return t.Text == text && (t.Kind == Sign || t.Kind == Keyword) }

// IsWord reports whether the token is a name or a reserved word.
func (t Token) IsWord() bool { return t.Kind == Name || t.Kind == Keyword }

// EndsOperand reports whether an expression can end with the token.
func (t Token) EndsOperand() bool {
	switch t.Kind {
	case Name, Number, Text, Invalid:
		return true
	case Keyword:
		return reserved()[t.Text] == Constant
	default:
		return t.Is(")") || t.Is("]") || t.Is("}")
	}
}

// StartsStatement reports whether the token is a word that can do nothing but start a statement.
func (t Token) StartsStatement() bool {
	return t.Kind == Keyword && reserved()[t.Text] <= Command && t.Text != "for" && t.Text != "if"
}

var reserved = sync.OnceValue(func() map[string]Class {
	classes := make(map[string]Class, 64)
	for _, word := range vocabulary {
		if word.Reserved() {
			classes[word.Text] = word.Class
		}
	}
	return classes
})

// IsName reports whether a text can be declared as a name.
func IsName(text string) bool {
	t := scanAt(text, 0)
	return t.Kind == Name && t.Start == 0 && t.End == len(text)
}

// Scan splits a text into tokens, comments and newlines among them, with no regard for statements.
// It is what a highlighter needs.
func Scan(text string) []Token {
	var tokens []Token
	for t := scanAt(text, 0); t.Kind != EOF; t = scanAt(text, t.End) {
		tokens = append(tokens, t)
	}
	return tokens
}

// First returns the first token of a text.
func First(text string) Token { return scanAt(text, 0) }

// scanAt returns the first token at or after an offset.
func scanAt(text string, start int) Token {
	r, size := utf8.DecodeRuneInString(text[start:])
	for IsBlank(r) {
		start += size
		r, size = utf8.DecodeRuneInString(text[start:])
	}
	rest := text[start:]
	var kind Kind
	switch {
	case rest == "":
		kind = EOF
	case r == '\n':
		kind = Newline
	case r == '#':
		kind, size = Comment, lineLength(rest)
	case r == '"':
		kind, size = scanText(rest)
	case isDigit(rest, 0), r == '.' && isDigit(rest, 1):
		kind, size = Number, numberLength(rest)
	case r == '_' || unicode.IsLetter(r):
		return scanWord(rest, start)
	default:
		if sign, length := scanSign(rest, r); sign != "" {
			return Token{Sign, sign, start, start + length}
		}
	}
	return Token{kind, rest[:size], start, start + size}
}

// IsBlank accepts every space but the newline, and the invisible characters that come with pasted text.
func IsBlank(r rune) bool {
	return r != '\n' && unicode.IsSpace(r) || r == '\u200b' || r == '\u2060' || r == '\ufeff'
}

func isDigit(text string, at int) bool { return at < len(text) && '0' <= text[at] && text[at] <= '9' }

func lineLength(text string) int {
	if end := strings.IndexByte(text, '\n'); end >= 0 {
		return end
	}
	return len(text)
}

func scanWord(rest string, start int) Token {
	length := strings.IndexFunc(rest, func(r rune) bool {
		return r != '_' && !unicode.IsLetter(r) && !unicode.IsNumber(r) && (r < utf8.RuneSelf || !unicode.IsMark(r))
	})
	if length < 0 {
		length = len(rest)
	}
	t := Token{Name, norm.NFC.String(rest[:length]), start, start + length}
	if _, ok := reserved()[t.Text]; ok {
		t.Kind = Keyword
	}
	return t
}

func scanText(rest string) (Kind, int) {
	at := 1
	for ; at < len(rest) && rest[at] != '\n'; at++ {
		if rest[at] == '"' {
			return Text, at + 1
		}
		if rest[at] == '\\' && at+1 < len(rest) && rest[at+1] != '\n' {
			at++
		}
	}
	return Invalid, at
}

// numberLength measures 12, 1_000, 1.5, .5, 5. or 2e-3. The dots of "1..n" are not part of a number.
func numberLength(rest string) int {
	at := skipDigits(rest, 0)
	if strings.HasPrefix(rest[at:], ".") && !strings.HasPrefix(rest[at:], "..") {
		at = skipDigits(rest, at+1)
	}
	if at == len(rest) || rest[at] != 'e' && rest[at] != 'E' {
		return at
	}
	for _, sign := range []string{"", "+", "-", "−"} {
		if digits := at + 1 + len(sign); strings.HasPrefix(rest[at+1:], sign) && isDigit(rest, digits) {
			return skipDigits(rest, digits)
		}
	}
	return at
}

func skipDigits(text string, at int) int {
	for isDigit(text, at) || at > 0 && isDigit(text, at-1) && isDigit(text, at+1) && text[at] == '_' {
		at++
	}
	return at
}

// Lookalikes are the characters that stand for a sign, as pasted from a paper.
var Lookalikes = []struct {
	Character rune
	Sign      string
}{{'≤', "<="}, {'⩽', "<="}, {'≦', "<="}, {'≥', ">="}, {'⩾', ">="}, {'≧', ">="}, {'≠', "!="}, {'−', "-"}, {'–', "-"}}

// scanSign returns the ASCII spelling of the sign that starts a text, and its length as written.
func scanSign(rest string, first rune) (string, int) {
	if len(rest) >= 2 && LevelOf(rest[:2]) != NoLevel {
		return rest[:2], 2
	}
	if decomposed := "=\u0338"; strings.HasPrefix(rest, decomposed) {
		return "!=", len(decomposed)
	}
	if strings.ContainsRune("()[]{},:;.=<>|&+-*/%^", first) {
		return rest[:1], 1
	}
	for _, like := range Lookalikes {
		if like.Character == first {
			return like.Sign, utf8.RuneLen(first)
		}
	}
	return "", 0
}
