package data

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// jsonValue reads the value of one name.
type jsonValue struct {
	*jsonDocument
	*builder
	decl      dataset.Decl
	emptySets [][]cell
	keyed     bool // some entry has been reached by a label, not by its position
}

func (r *reader) bindJSON(j *jsonDocument, decl dataset.Decl, head, id int) (*dataset.Binding, error) {
	v := &jsonValue{jsonDocument: j, builder: newBuilder(j.document, decl.Name, decl.Kind, j.nodes[head].extent), decl: decl}
	var err error
	switch {
	case decl.Kind == dataset.Table:
		err = v.table(id)
	case j.spelling(id) == "null" && !j.isText(id):
		err = j.placeOf(id).Errorf("%s is null", decl.Name).Hint("give it a value, or leave the key out")
	case decl.Kind == dataset.Param && fitsRows(decl) && v.startsWithObject(id) && !v.isRecords(id):
		err = v.paramOfRecords(r, id)
	case decl.Kind == dataset.Param && v.areEntryRows(id):
		err = v.paramOfRows(id)
	default:
		err = v.entries(id, nil)
	}
	if err == nil {
		err = v.addEmptySets(v.emptySets)
	}
	return &v.Binding, err
}

// entries walks objects and arrays down to a param's values, or to the sets of a family.
func (v *jsonValue) entries(id int, index []cell) error {
	labels, _ := arity(v.decl)
	if v.Positional {
		labels = len(v.decl.Index)
	}
	switch {
	case v.isRecords(id) && index == nil:
		return v.records(id)
	case v.isObject(id) && (v.Kind == dataset.Param || labels > 0):
		return v.keyedEntries(id, index)
	case v.Kind == dataset.Set && (len(index) >= labels || !v.isArray(id)):
		return v.members(id, index)
	case v.isArray(id):
		return v.listedEntries(id, index)
	}
	value, err := v.scalar(id)
	if err != nil {
		return err
	}
	if v.Labelled > 0 && len(index) <= v.Labelled {
		return v.mixed(id)
	}
	return v.add(index, []cell{value})
}

func (v *jsonValue) keyedEntries(id int, index []cell) error {
	if v.keyed = true; v.Positional && len(index) >= v.Labelled {
		return v.mixed(id)
	}
	keys := v.items(id)
	if err := v.checkUnique(keys); err != nil {
		return err
	}
	for _, key := range keys {
		if err := v.entries(key+1, append(index, v.keyCells(key, len(index))...)); err != nil {
			return err
		}
	}
	return nil
}

// keyCells reads an object's key. The last one of an index may stand for several labels: "a,b" or "('a', 'b')".
func (v *jsonValue) keyCells(key, depth int) []cell {
	text, where := v.spelling(key), v.nodes[key].extent
	labels, known := arity(v.decl)
	bracketed := len(text) > 2 && (text[0] == '(' && text[len(text)-1] == ')' || text[0] == '[' && text[len(text)-1] == ']')
	last := v.isScalar(key+1) || v.Kind == dataset.Set && v.isArray(key+1)
	if !last || !strings.Contains(text, ",") || depth+1 >= labels && (known || !bracketed) {
		return []cell{{label.Parse(text), where}}
	}
	if bracketed {
		text = text[1 : len(text)-1]
	}
	var cells []cell
	for part := range strings.SplitSeq(text, ",") {
		cells = append(cells, cell{label.Parse(strings.Trim(part, ` '"`)), where})
	}
	return cells
}

func (v *jsonValue) listedEntries(id int, index []cell) error {
	if v.keyed && v.Kind == dataset.Param && !v.Positional && v.Len == 0 {
		v.Labelled = len(index)
	}
	if v.Positional = true; v.keyed && (v.Labelled == 0 || len(index) != v.Labelled) {
		return v.mixed(id)
	}
	for i, item := range v.items(id) {
		position := cell{label.OfNumber(float64(i + 1)), v.nodes[item].extent}
		if err := v.entries(item, append(index, position)); err != nil {
			return err
		}
	}
	return nil
}

func (v *jsonValue) mixed(id int) error {
	return v.placeOf(id).Errorf("the value of %s mixes arrays and objects", v.Name).
		Hint(`use objects at every level, {"a": {"x": 1}}, arrays in the order of the sets, [[1]], or one array for each key, {"a": [1]}`)
}

func (j *jsonDocument) startsWithObject(id int) bool {
	return j.isArray(id) && int(j.nodes[id].next) > id+1 && j.isObject(id+1)
}

// isRecords tells an array of {"index": ..., "value": ...}, as `write` and Pyomo give.
func (j *jsonDocument) isRecords(id int) bool {
	if !j.startsWithObject(id) {
		return false
	}
	_, _, ok := j.record(id + 1)
	return ok
}

func (j *jsonDocument) record(id int) (index, value int, ok bool) {
	if keys := j.items(id); j.isObject(id) && len(keys) == 2 {
		names := j.spellings(keys)
		if i := slices.Index(names, "index"); i >= 0 && names[1-i] == "value" {
			return keys[i] + 1, keys[1-i] + 1, true
		}
	}
	return 0, 0, false
}

func (v *jsonValue) records(id int) error {
	v.keyed = true
	for _, item := range v.items(id) {
		indexNode, value, ok := v.record(item)
		if !ok {
			return v.placeOf(item).Errorf(`each record of %s has just an "index" and a "value"`, v.Name)
		}
		index, err := v.tuple(indexNode)
		if err == nil {
			err = v.entries(value, index)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (v *jsonValue) members(id int, index []cell) error {
	if !v.isArray(id) {
		return v.placeOf(id).Errorf("the set %s needs an array of its members", v.Name)
	}
	items := v.items(id)
	if len(items) == 0 && len(index) > 0 {
		v.emptySets = append(v.emptySets, slices.Clone(index))
	}
	for _, item := range items {
		member, err := v.tuple(item)
		if err == nil && len(member) == 0 {
			err = v.placeOf(item).Errorf("a member of %s needs at least one label", v.Name)
		}
		if err == nil {
			err = v.add(index, member)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// tuple reads a label, or an array of them.
func (v *jsonValue) tuple(id int) ([]cell, error) {
	items := []int{id}
	if v.isArray(id) {
		items = v.items(id)
	}
	cells := make([]cell, len(items))
	for i, item := range items {
		var err error
		if cells[i], err = v.label(item); err != nil {
			return nil, err
		}
	}
	return cells, nil
}

// label reads a key or a member.
func (v *jsonValue) label(id int) (cell, error) {
	if text := v.spelling(id); v.isText(id) || len(text) > maxExactDigits && allDigits(text) {
		return cell{label.Parse(text), v.nodes[id].extent}, nil
	}
	c, err := v.scalar(id)
	if err == nil && isBlank(c.Label) {
		err = v.placeOf(id).Errorf("a label of %s cannot be null", v.Name)
	}
	return c, err
}

// scalar reads a value. JSON has no infinity, so the texts "inf" and "-inf" stand for it.
func (v *jsonValue) scalar(id int) (cell, error) {
	c, text := cell{extent: v.nodes[id].extent}, v.spelling(id)
	switch {
	case !v.isScalar(id):
		d := v.placeOf(id).Errorf("expected a number or a text for %s", v.Name)
		if v.Kind == dataset.Set && v.isObject(id) {
			d.Hint("an array of records fills a table, as in: table %s[key]: column", v.Name)
		}
		return c, d
	case !v.isText(id):
		c.Label, _ = jsonWord(text)
	case text == "inf" || text == "-inf" || text == "Infinity" || text == "-Infinity":
		c.Label = readWord(text)
	default:
		c.Label = label.Parse(text)
	}
	return c, nil
}
