// Package textfile turns the bytes of a text file into UTF-8 with "\n" line ends.
package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"gdpl/ast"
	"gdpl/internal/diag"
)

const (
	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

// Decode reads UTF-8, with or without a byte-order mark, or UTF-16 with one. It always returns a source; if the
// bytes are something else, the error is a *diag.Diagnostic at the first character that cannot be read.
func Decode(name string, data []byte) (*ast.Source, error) {
	var text string
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe, 0, 0}), bytes.HasPrefix(data, []byte{0, 0, 0xfe, 0xff}):
		return refuse(name, "", "", "this file is in UTF-32")
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		var whole bool
		if text, whole = fromUTF16(data); !whole {
			return refuse(name, text, "", "this UTF-16 file is damaged or cut short")
		}
	default:
		text = string(data)
	}
	text = strings.TrimSuffix(strings.TrimPrefix(text, byteOrderMark), dosEndOfFile)
	if at := strings.IndexByte(text, 0); at >= 0 {
		return refuse(name, text[:at], "", "this file holds a zero byte: it is not text, or it is UTF-16 with no byte-order mark")
	}
	if !utf8.ValidString(text) {
		at := firstInvalid(text)
		return refuse(name, text[:at], text[at:], fmt.Sprintf("byte 0x%02X is not UTF-8: this file may be in a Windows or Mac code page", text[at]))
	}
	return ast.NewSource(name, unifyLineEnds(text)), nil
}

// refuse reports a fault that lies between two parts of a text.
func refuse(name, before, after, message string) (*ast.Source, error) {
	before = unifyLineEnds(strings.ToValidUTF8(before, "\ufffd"))
	source := ast.NewSource(name, before+unifyLineEnds(strings.ToValidUTF8(after, "\ufffd")))
	return source, diag.Errorf(ast.Span{Source: source, Start: len(before), End: len(before)}, "%s", message).Hint("save it as UTF-8")
}

// fromUTF16 decodes, in the order that the byte-order mark gives, up to the first fault.
func fromUTF16(data []byte) (text string, whole bool) {
	var order binary.ByteOrder = binary.LittleEndian
	if data[0] == 0xfe {
		order = binary.BigEndian
	}
	out := make([]byte, 0, len(data)/2)
	for data = data[2:]; len(data) >= 2; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); r == utf8.RuneError {
				break
			}
			data = data[2:]
		}
		out = utf8.AppendRune(out, r)
	}
	return string(out), len(data) == 0
}

func firstInvalid(text string) int {
	for at, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[at:], "\ufffd") {
			return at
		}
	}
	return len(text)
}

// unifyLineEnds rewrites the line ends of Windows, of the classic Mac OS, and of Unicode.
func unifyLineEnds(text string) string {
	for _, end := range []string{"\r\n", "\r", "\u0085", "\u2028", "\u2029"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	return text
}

// IsPadding tells the spaces and invisible characters that exports leave around a text.
func IsPadding(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == '\u200e' || r == '\u200f'
}

// Trim takes the padding off a text.
func Trim(text string) string {
	if text == "" || text[0]-'!' < 94 && text[len(text)-1]-'!' < 94 { // both ends are visible ASCII
		return text
	}
	return strings.TrimFunc(text, IsPadding)
}
