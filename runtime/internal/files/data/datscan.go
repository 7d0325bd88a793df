package data

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"gdpl/internal/label"
)

// datToken is a word, a quoted text or one of the marks ; : := ( ) [ ] { } *. Commas count as spaces.
type datToken struct {
	extent
	text   string
	mark   bool
	quoted bool
	line   int32
}

func (t datToken) is(text string) bool { return !t.quoted && t.text == text }

// isRange tells "1..5", or a piece of "1 .. 5".
func (t datToken) isRange() bool {
	from, to, found := strings.Cut(t.text, "..")
	return found && !t.quoted && allDigits(from) && allDigits(to)
}

// label returns the number that a bare word spells, or else its text. "007" stays a text, as it does everywhere.
func (t datToken) label() label.Label {
	parsed := label.Parse(t.text)
	digits := strings.TrimLeft(t.text, "+-")
	if t.quoted || parsed.Kind == label.Number || digits == "" {
		return parsed
	}
	if digits[0] != '.' && !isDigit(digits[0]) || len(digits) > 1 && digits[0] == '0' && isDigit(digits[1]) {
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

func (t datToken) key() cell {
	if len(t.text) > maxExactDigits && allDigits(t.text) {
		return cell{label.Parse(t.text), t.extent}
	}
	return cell{t.label(), t.extent}
}

func (t datToken) value() cell {
	value := t.label()
	if value.Kind == label.Text && !t.quoted {
		value = readWord(t.text)
	}
	return cell{value, t.extent}
}

type datScanner struct {
	*document
	pos  int
	line int32
}

// statement returns the tokens up to the next semicolon, and that one. At the end of the text there are none.
func (s *datScanner) statement() ([]datToken, error) {
	var tokens []datToken
	if end := strings.IndexByte(s.text[s.pos:], ';'); end > 1<<16 { // spare a long statement its many doublings
		tokens = make([]datToken, 0, end/4)
	}
	for {
		if err := s.skip(); err != nil {
			return nil, err
		}
		if s.pos == len(s.text) {
			if len(tokens) == 0 || len(tokens) == 1 && tokens[0].is("end") {
				return nil, nil
			}
			return nil, s.at(tokens[0].extent).Errorf(`this statement does not end in ";"`)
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
func (s *datScanner) skip() error {
	for s.pos < len(s.text) {
		rest := s.text[s.pos:]
		char, size := utf8.DecodeRuneInString(rest)
		switch {
		case char == '#':
			line, _, _ := strings.Cut(rest, "\n")
			size = len(line)
		case strings.HasPrefix(rest, "/*"):
			if size = strings.Index(rest[2:], "*/") + len("/**/"); size < len("/**/") {
				return s.place(s.pos, s.pos+2).Errorf("this comment is never closed")
			}
		case char == '\n':
			s.line++
		case char != ',' && !isPadding(char):
			return nil
		}
		s.pos += size
	}
	return nil
}

func (s *datScanner) token() (datToken, error) {
	const marks = ";:()[]{}*="
	rest := s.text[s.pos:]
	token, size := datToken{line: s.line}, 1
	switch {
	case strings.HasPrefix(rest, ":="):
		token.text, token.mark, size = ":=", true, 2
	case rest[0] == '=':
		token.text, token.mark = ":=", true
	case strings.IndexByte(marks, rest[0]) >= 0:
		token.text, token.mark = rest[:1], true
	case rest[0] == '"' || rest[0] == '\'':
		if size = quotedLength(rest); size < 0 {
			return token, s.place(s.pos, s.pos+1).Errorf("this quote is never closed")
		}
		token.text, token.quoted = strings.ReplaceAll(rest[1:size-1], rest[:1]+rest[:1], rest[:1]), true
	default:
		size = strings.IndexFunc(rest, func(r rune) bool {
			plain := r|' ' >= 'a' && r|' ' <= 'z' || r >= '-' && r <= '9'
			return !plain && (strings.ContainsRune(marks+",#", r) || isPadding(r))
		})
		if size < 0 {
			size = len(rest)
		}
		if strings.HasPrefix(rest[size-1:], "/*") && size > 1 {
			size--
		}
		token.text = strings.ReplaceAll(rest[:size], "−", "-")
	}
	token.extent = extent{int32(s.pos), int32(s.pos + size)}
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
