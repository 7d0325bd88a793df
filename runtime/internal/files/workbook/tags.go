package workbook

// encoding/xml takes ten seconds over a sheet of a million rows. A workbook's XML is plain, and "<" stands in it only
// where a tag starts, so we cut the stream there: each piece is one tag and the text that follows it.

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"
	"strings"
)

// longestPiece is far above the 32,767 characters that a cell holds.
const longestPiece = 4 << 20

// tags is a cursor over the tags of an XML part. Its slices last until the next step.
type tags struct {
	in          *bufio.Reader
	name        []byte // without its namespace
	attributes  []byte
	rawText     []byte
	closes      bool // </name>
	empty       bool // <name/>
	depth       int
	err         error
	long, cdata []byte
}

func newTags(in io.Reader) *tags {
	t := &tags{in: bufio.NewReaderSize(in, 1<<16)}
	t.piece()
	return t
}

// piece reads up to the next "<".
func (t *tags) piece() []byte {
	piece, err := t.in.ReadSlice('<')
	for t.long = t.long[:0]; errors.Is(err, bufio.ErrBufferFull); {
		if t.long = append(t.long, piece...); len(t.long) > longestPiece {
			t.err = errors.New("a text is longer than any cell holds")
			return nil
		}
		piece, err = t.in.ReadSlice('<')
	}
	if len(t.long) > 0 {
		t.long = append(t.long, piece...)
		piece = t.long
	}
	if t.err = err; err == nil {
		piece = piece[:len(piece)-1]
	}
	return piece
}

// next steps to the next tag. At the end, failure tells whether the part was whole.
func (t *tags) next() bool {
	for t.err == nil {
		switch piece := t.piece(); {
		case len(piece) == 0 || piece[0] == '?':
		case bytes.HasPrefix(piece, []byte("![CDATA[")):
			text, rest, _ := strings.Cut(t.through(piece, "]]>")[len("![CDATA["):], "]]>")
			t.name, t.closes, t.empty, t.rawText = []byte("#"), false, true, []byte(html.EscapeString(text)+rest)
			return true
		case bytes.HasPrefix(piece, []byte("!--")):
			t.through(piece, "-->")
		case piece[0] != '!':
			t.split(piece)
			return true
		}
	}
	return false
}

// through joins the pieces of a section in which "<" is plain text.
func (t *tags) through(piece []byte, end string) string {
	for t.cdata = append(t.cdata[:0], piece...); !bytes.Contains(piece, []byte(end)) && t.err == nil && len(t.cdata) < longestPiece; {
		piece = t.piece()
		t.cdata = append(append(t.cdata, '<'), piece...)
	}
	return string(t.cdata)
}

func (t *tags) split(piece []byte) {
	if t.closes = piece[0] == '/'; t.closes {
		piece = piece[1:]
	}
	start, at := 0, 0
	for ; at < len(piece) && piece[at] > ' ' && piece[at] != '>' && piece[at] != '/'; at++ {
		if piece[at] == ':' {
			start = at + 1
		}
	}
	end := at
	for quote := byte(0); end < len(piece) && (piece[end] != '>' || quote != 0); end++ {
		if piece[end] == quote {
			quote = 0
		} else if quote == 0 && (piece[end] == '"' || piece[end] == '\'') {
			quote = piece[end]
		}
	}
	t.name, t.attributes, t.rawText = piece[start:at], piece[at:end], piece[min(end+1, len(piece)):]
	if t.empty = end > 0 && piece[end-1] == '/'; t.closes {
		t.depth--
	} else if !t.empty {
		t.depth++
	}
}

func (t *tags) failure() error {
	switch {
	case !errors.Is(t.err, io.EOF):
		return t.err
	case t.depth != 0:
		return errors.New("its XML is cut short")
	}
	return nil
}

func (t *tags) opens(name string) bool { return !t.closes && string(t.name) == name }

// attribute returns the bytes of an attribute's value, whatever its namespace, or nil.
func (t *tags) attribute(name string) []byte {
	for rest := t.attributes; ; {
		open := 0
		for open < len(rest) && rest[open] != '"' && rest[open] != '\'' {
			open++
		}
		if open == len(rest) {
			return nil
		}
		size, end := bytes.IndexByte(rest[open+1:], rest[open]), open
		for end > 0 && (rest[end-1] == '=' || rest[end-1] <= ' ') {
			end--
		}
		if size < 0 {
			return nil
		}
		if start := end - len(name); start > 0 && string(rest[start:end]) == name && (rest[start-1] <= ' ' || rest[start-1] == ':') {
			return rest[open+1 : open+1+size]
		}
		rest = rest[open+size+2:]
	}
}

func (t *tags) get(name string) string { return unescape(t.attribute(name)) }

func (t *tags) isSet(name string) bool { return t.get(name) == "1" || t.get(name) == "true" }

// content reads on to the end of the element that has just opened, and returns its text. Of a rich text, that is the
// text of its runs, without the phonetic guides.
func (t *tags) content(rich bool) string {
	if t.empty {
		return ""
	}
	var text []byte
	if !rich {
		text = append(text, t.rawText...)
	}
	for depth, phonetic := t.depth, false; t.next() && t.depth >= depth; {
		if string(t.name) == "rPh" {
			phonetic = !t.closes && !t.empty
		}
		if !phonetic && (string(t.name) == "#" || t.opens("t") && !t.empty) {
			text = append(text, t.rawText...)
		}
	}
	return unescape(text)
}

func unescape(text []byte) string { return html.UnescapeString(string(text)) }
