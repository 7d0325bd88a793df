package json

// JSON is scanned into a flat list of nodes, in the order of the text, each with its place. encoding/json keeps no
// places and hides repeated keys. Comments, trailing commas and Python's Infinity and NaN are accepted.

import (
	"encoding/json"
	"strconv"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/numeral"
)

// maxDepth is far more levels than any index has.
const maxDepth = 64

// node is a JSON value. An array is followed by its items, and an object by each key and its value.
type node struct {
	input.Extent
	next int32 // the node after this one and all that it holds
}

type tree struct {
	*input.Document
	nodes []node
	pos   int
}

func scan(doc *input.Document) (*tree, error) {
	j := &tree{Document: doc}
	if err := j.value(0); err != nil {
		return nil, err
	}
	if j.peek() != 0 || j.pos < len(j.Text) {
		return nil, j.unexpected("the end of the file")
	}
	return j, nil
}

// peek passes over spaces and comments, and returns the next byte, or 0 at the end.
func (j *tree) peek() byte {
	for j.pos < len(j.Text) {
		switch rest := j.Text[j.pos:]; {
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

func (j *tree) unexpected(wanted string) error {
	if j.pos == len(j.Text) {
		end := len(strings.TrimRight(j.Text, " \t\n"))
		return j.Place(end, end).Errorf("this JSON is cut short: expected %s", wanted)
	}
	return j.Place(j.pos, j.pos).Errorf("this is not valid JSON: expected %s", wanted)
}

func (j *tree) value(depth int) (err error) {
	first, id := j.peek(), len(j.nodes)
	j.nodes = append(j.nodes, node{Extent: input.Extent{Start: int32(j.pos)}})
	switch {
	case depth > maxDepth:
		err = j.Place(j.pos, j.pos+1).Errorf("this JSON is nested more than %d levels deep", maxDepth)
	case first == '[':
		err = j.contents(']', depth)
	case first == '{':
		err = j.contents('}', depth)
	case first == '"':
		err = j.quoted()
	default:
		err = j.word()
	}
	j.nodes[id].End, j.nodes[id].next = int32(j.pos), int32(len(j.nodes))
	return err
}

func (j *tree) contents(closer byte, depth int) error {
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

func (j *tree) key(depth int) error {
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

func (j *tree) quoted() error {
	start, escapes := j.pos, false
	for j.pos++; j.pos < len(j.Text) && j.Text[j.pos] != '\n'; j.pos++ {
		switch j.Text[j.pos] {
		case '\\':
			j.pos, escapes = j.pos+1, true
		case '"':
			if j.pos++; escapes && !json.Valid([]byte(j.Text[start:j.pos])) {
				return j.Place(start, j.pos).Errorf("this text has an escape that JSON lacks").Hint(`a backslash is written \\`)
			}
			return nil
		}
	}
	return j.Place(start, j.pos).Errorf("this quote is never closed")
}

func (j *tree) word() error {
	end := j.pos
	for end < len(j.Text) && !strings.ContainsRune(",]}:/ \t\n", rune(j.Text[end])) {
		end++
	}
	if _, ok := literal(j.Text[j.pos:end]); !ok {
		return j.unexpected("a number, a text in double quotes, true, false, null, an array or an object")
	}
	j.pos = end
	return nil
}

func literal(word string) (label.Label, bool) {
	switch word {
	case "null":
		return dataset.Blank, true
	case "true", "false", "NaN", "Infinity", "-Infinity":
		return numeral.Word(word), true
	}
	digits := strings.TrimPrefix(word, "-")
	if digits == "" || !numeral.IsDigit(digits[0]) || len(digits) > 1 && digits[0] == '0' && numeral.IsDigit(digits[1]) {
		return label.Label{}, false
	}
	number, err := strconv.ParseFloat(word, 64)
	return label.OfNumber(number), err == nil && !strings.ContainsAny(word, "xX_")
}

func (j *tree) isArray(id int) bool  { return j.Text[j.nodes[id].Start] == '[' }
func (j *tree) isObject(id int) bool { return j.Text[j.nodes[id].Start] == '{' }
func (j *tree) isText(id int) bool   { return j.Text[j.nodes[id].Start] == '"' }
func (j *tree) isScalar(id int) bool { return !j.isArray(id) && !j.isObject(id) }

func (j *tree) placeOf(id int) dataset.Place { return j.At(j.nodes[id].Extent) }

// items lists the items of an array, or the keys of an object: each key's value is the node after it.
func (j *tree) items(id int) []int {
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
func (j *tree) spelling(id int) string {
	written := j.Text[j.nodes[id].Start:j.nodes[id].End]
	if !j.isText(id) {
		return written
	}
	text := written[1 : len(written)-1]
	if strings.Contains(text, `\`) {
		_ = json.Unmarshal([]byte(written), &text) // checked by the scan
	}
	return text
}
