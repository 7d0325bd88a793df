package dat

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"gdpl/internal/label"
	"gdpl/internal/textfile"
	"gdpl/runtime/internal/files/data/cell"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/numeral"
)

// lexeme is a word, a quoted text or one of the marks ; : := ( ) [ ] { } *. Commas count as spaces.
type lexeme struct {
	input.Extent
	text   string
	mark   bool
	quoted bool
	line   int32
}

func (t lexeme) is(text string) bool { return !t.quoted && t.text == text }

// isRange tells "1..5", or a piece of "1 .. 5".
func (t lexeme) isRange() bool {
	from, to, found := strings.Cut(t.text, "..")
	return found && !t.quoted && numeral.AllDigits(from) && numeral.AllDigits(to)
}

// label returns the number that a bare word spells, or else its text. "007" stays a text, as it does everywhere.
func (t lexeme) label() label.Label {
	parsed := label.Parse(t.text)
	digits := strings.TrimLeft(t.text, "+-")
	if t.quoted || parsed.Kind == label.Number || digits == "" {
		return parsed
	}
	if digits[0] != '.' && !numeral.IsDigit(digits[0]) || len(digits) > 1 && digits[0] == '0' && numeral.IsDigit(digits[1]) {
		return parsed
	}
	plain := t.text
	if at := strings.IndexAny(plain, "dD"); at >= 0 { // Fortran's exponent
		plain = plain[:at] + "e" + plain[at+1:]
	}
	if number, err := strconv.ParseFloat(plain, 64); err == nil && !math.IsNaN(number) && !strings.ContainsAny(plain, "xX_") {
		return label.OfNumber(number)
	}
	return parsed
}

func (t lexeme) key() cell.Cell {
	if len(t.text) > numeral.MaxExactDigits && numeral.AllDigits(t.text) {
		return cell.At(label.Parse(t.text), t.Extent)
	}
	return cell.At(t.label(), t.Extent)
}

func (t lexeme) value() cell.Cell {
	value := t.label()
	if value.Kind == label.Text && !t.quoted {
		value = numeral.Word(t.text)
	}
	return cell.At(value, t.Extent)
}

type lexer struct {
	*input.Document
	pos  int
	line int32
}

// statement returns the tokens up to the next semicolon, and that one. At the end of the text there are none.
func (s *lexer) statement() ([]lexeme, error) {
	var tokens []lexeme
	if end := strings.IndexByte(s.Text[s.pos:], ';'); end > 1<<16 { // spare a long statement its many doublings
		tokens = make([]lexeme, 0, end/4)
	}
	for {
		if err := s.skip(); err != nil {
			return nil, err
		}
		if s.pos == len(s.Text) {
			if len(tokens) == 0 || len(tokens) == 1 && tokens[0].is("end") {
				return nil, nil
			}
			return nil, s.At(tokens[0].Extent).Errorf(`this statement does not end in ";"`)
		}
		token, err := s.token()
		if err != nil {
			return nil, err
		}
		if tokens = append(tokens, token); token.is(";") {
			return tokens, nil
		}
	}
}

// skip passes over spaces, commas and comments.
func (s *lexer) skip() error {
	for s.pos < len(s.Text) {
		rest := s.Text[s.pos:]
		char, size := utf8.DecodeRuneInString(rest)
		switch {
		case char == '#':
			line, _, _ := strings.Cut(rest, "\n")
			size = len(line)
		case strings.HasPrefix(rest, "/*"):
			if size = strings.Index(rest[2:], "*/") + len("/**/"); size < len("/**/") {
				return s.Place(s.pos, s.pos+2).Errorf("this comment is never closed")
			}
		case char == '\n':
			s.line++
		case char != ',' && !textfile.IsPadding(char):
			return nil
		}
		s.pos += size
	}
	return nil
}

func (s *lexer) token() (lexeme, error) {
	const marks = ";:()[]{}*="
	rest := s.Text[s.pos:]
	token, size := lexeme{line: s.line}, 1
	switch {
	case strings.HasPrefix(rest, ":="):
		token.text, token.mark, size = ":=", true, 2
	case rest[0] == '=':
		token.text, token.mark = ":=", true
	case strings.IndexByte(marks, rest[0]) >= 0:
		token.text, token.mark = rest[:1], true
	case rest[0] == '"' || rest[0] == '\'':
		if size = quotedLength(rest); size < 0 {
			return token, s.Place(s.pos, s.pos+1).Errorf("this quote is never closed")
		}
		token.text, token.quoted = strings.ReplaceAll(rest[1:size-1], rest[:1]+rest[:1], rest[:1]), true
	default:
		size = strings.IndexFunc(rest, func(r rune) bool {
			plain := r|' ' >= 'a' && r|' ' <= 'z' || r >= '-' && r <= '9'
			return !plain && (strings.ContainsRune(marks+",#", r) || textfile.IsPadding(r))
		})
		if size < 0 {
			size = len(rest)
		}
		if strings.HasPrefix(rest[size-1:], "/*") && size > 1 {
			size--
		}
		token.text = strings.ReplaceAll(rest[:size], "−", "-")
	}
	token.Extent = input.Extent{Start: int32(s.pos), End: int32(s.pos + size)}
	s.pos += size
	return token, nil
}

// quotedLength measures a quoted text, in which its own quote is doubled, or returns -1 if its line ends first.
func quotedLength(text string) int {
	for at := 1; at < len(text) && text[at] != '\n'; at++ {
		if text[at] == text[0] {
			if at++; at == len(text) || text[at] != text[0] {
				return at
			}
		}
	}
	return -1
}
