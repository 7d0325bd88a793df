package data

// JSON is scanned into a flat list of nodes, in the order of the text, each with its place. encoding/json keeps no
// places and hides repeated keys. Comments, trailing commas and Python's Infinity and NaN are accepted.

import (
	"encoding/json"
	"strconv"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// maxJSONDepth is far more levels than any index has.
const maxJSONDepth = 64

// node is a JSON value. An array is followed by its items, and an object by each key and its value.
type node struct {
	extent
	next int32 // the node after this one and all that it holds
}

type jsonDocument struct {
	*document
	nodes []node
	pos   int
}

func scanJSON(doc *document) (*jsonDocument, error) {
	j := &jsonDocument{document: doc}
	if err := j.value(0); err != nil {
		return nil, err
	}
	if j.peek() != 0 || j.pos < len(j.text) {
		return nil, j.unexpected("the end of the file")
	}
	return j, nil
}

// peek passes over spaces and comments, and returns the next byte, or 0 at the end.
func (j *jsonDocument) peek() byte {
	for j.pos < len(j.text) {
		switch rest := j.text[j.pos:]; {
		case rest[0] == ' ' || rest[0] == '\n' || rest[0] == '\t':
			j.pos++
		case strings.HasPrefix(rest, "//"):
			line, _, _ := strings.Cut(rest, "\n")
			j.pos += len(line)
		case strings.HasPrefix(rest, "/*") && strings.Contains(rest[2:], "*/"):
			j.pos += strings.Index(rest[2:], "*/") + len("/**/")
		default:
			return rest[0]
		}
	}
	return 0
}

func (j *jsonDocument) unexpected(wanted string) error {
	if j.pos == len(j.text) {
		end := len(strings.TrimRight(j.text, " \t\n"))
		return j.place(end, end).Errorf("this JSON is cut short: expected %s", wanted)
	}
	return j.place(j.pos, j.pos).Errorf("this is not valid JSON: expected %s", wanted)
}

func (j *jsonDocument) value(depth int) (err error) {
	first, id := j.peek(), len(j.nodes)
	j.nodes = append(j.nodes, node{extent: extent{start: int32(j.pos)}})
	switch {
	case depth > maxJSONDepth:
		err = j.place(j.pos, j.pos+1).Errorf("this JSON is nested more than %d levels deep", maxJSONDepth)
	case first == '[':
		err = j.contents(']', depth)
	case first == '{':
		err = j.contents('}', depth)
	case first == '"':
		err = j.quoted()
	default:
		err = j.word()
	}
	j.nodes[id].end, j.nodes[id].next = int32(j.pos), int32(len(j.nodes))
	return err
}

func (j *jsonDocument) contents(closer byte, depth int) error {
	for j.pos++; j.peek() != closer; {
		if closer == '}' {
			if err := j.key(depth); err != nil {
				return err
			}
		}
		if err := j.value(depth + 1); err != nil {
			return err
		}
		if next := j.peek(); next == ',' {
			j.pos++
		} else if next != closer {
			return j.unexpected(`"," or "` + string(closer) + `"`)
		}
	}
	j.pos++
	return nil
}

func (j *jsonDocument) key(depth int) error {
	if j.peek() != '"' {
		return j.unexpected("a key in double quotes")
	}
	if err := j.value(depth); err != nil {
		return err
	}
	if j.peek() != ':' {
		return j.unexpected(`":"`)
	}
	j.pos++
	return nil
}

func (j *jsonDocument) quoted() error {
	start, escapes := j.pos, false
	for j.pos++; j.pos < len(j.text) && j.text[j.pos] != '\n'; j.pos++ {
		switch j.text[j.pos] {
		case '\\':
			j.pos, escapes = j.pos+1, true
		case '"':
			if j.pos++; escapes && !json.Valid([]byte(j.text[start:j.pos])) {
				return j.place(start, j.pos).Errorf("this text has an escape that JSON lacks").Hint(`a backslash is written \\`)
			}
			return nil
		}
	}
	return j.place(start, j.pos).Errorf("this quote is never closed")
}

func (j *jsonDocument) word() error {
	end := j.pos
	for end < len(j.text) && !strings.ContainsRune(",]}:/ \t\n", rune(j.text[end])) {
		end++
	}
	if _, ok := jsonWord(j.text[j.pos:end]); !ok {
		return j.unexpected("a number, a text in double quotes, true, false, null, an array or an object")
	}
	j.pos = end
	return nil
}

func jsonWord(word string) (label.Label, bool) {
	switch word {
	case "null":
		return dataset.Blank, true
	case "true", "false", "NaN", "Infinity", "-Infinity":
		return readWord(word), true
	}
	digits := strings.TrimPrefix(word, "-")
	if digits == "" || !isDigit(digits[0]) || len(digits) > 1 && digits[0] == '0' && isDigit(digits[1]) {
		return label.Label{}, false
	}
	number, err := strconv.ParseFloat(word, 64)
	return label.OfNumber(number), err == nil && !strings.ContainsAny(word, "xX_")
}

func (j *jsonDocument) isArray(id int) bool  { return j.text[j.nodes[id].start] == '[' }
func (j *jsonDocument) isObject(id int) bool { return j.text[j.nodes[id].start] == '{' }
func (j *jsonDocument) isText(id int) bool   { return j.text[j.nodes[id].start] == '"' }
func (j *jsonDocument) isScalar(id int) bool { return !j.isArray(id) && !j.isObject(id) }

func (j *jsonDocument) placeOf(id int) dataset.Place { return j.at(j.nodes[id].extent) }

// items lists the items of an array, or the keys of an object: each key's value is the node after it.
func (j *jsonDocument) items(id int) []int {
	var items []int
	for item := id + 1; item < int(j.nodes[id].next); item = int(j.nodes[item].next) {
		items = append(items, item)
		if j.isObject(id) {
			item++
		}
	}
	return items
}

// spelling returns a text without its quotes and escapes, and any other node as it is written.
func (j *jsonDocument) spelling(id int) string {
	written := j.text[j.nodes[id].start:j.nodes[id].end]
	if !j.isText(id) {
		return written
	}
	text := written[1 : len(written)-1]
	if strings.Contains(text, `\`) {
		_ = json.Unmarshal([]byte(written), &text) // checked by the scan
	}
	return text
}
