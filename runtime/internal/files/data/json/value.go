package json

import (
	"slices"
	"strings"

	"gdpl/internal/dataset"
	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/cell"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/numeral"
)

// valueReader reads the value of one name.
type valueReader struct {
	*tree
	*cell.Builder
	decl      dataset.Decl
	warn      func(*diag.Diagnostic)
	emptySets [][]cell.Cell
	keyed     bool // some entry has been reached by a label, not by its position
}

func bind(r *input.File, j *tree, decl dataset.Decl, head, id int) (*dataset.Binding, error) {
	v := &valueReader{tree: j, Builder: cell.NewBuilder(j.Document, decl.Name, decl.Kind, j.nodes[head].Extent), decl: decl, warn: r.Warn}
	var err error
	switch {
	case decl.Kind == dataset.Table:
		err = v.table(id)
	case j.spelling(id) == "null" && !j.isText(id):
		err = j.placeOf(id).Errorf("%s is null", decl.Name).Hint("give it a value, or leave the key out")
	case decl.Kind == dataset.Param && input.FitsRows(decl) && v.startsWithObject(id) && !v.isRecords(id):
		err = v.paramOfRecords(id)
	case decl.Kind == dataset.Param && v.areEntryRows(id):
		err = v.paramOfRows(id)
	default:
		err = v.entries(id, nil)
	}
	if err == nil {
		err = v.AddEmptySets(v.emptySets)
	}
	return &v.Binding, err
}

// entries walks objects and arrays down to a param's values, or to the sets of a family.
func (v *valueReader) entries(id int, index []cell.Cell) error {
	labels, _ := v.decl.Arity()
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
	return v.Add(index, []cell.Cell{value})
}

func (v *valueReader) keyedEntries(id int, index []cell.Cell) error {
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
func (v *valueReader) keyCells(key, depth int) []cell.Cell {
	text, where := v.spelling(key), v.nodes[key].Extent
	labels, known := v.decl.Arity()
	bracketed := len(text) > 2 && (text[0] == '(' && text[len(text)-1] == ')' || text[0] == '[' && text[len(text)-1] == ']')
	last := v.isScalar(key+1) || v.Kind == dataset.Set && v.isArray(key+1)
	if !last || !strings.Contains(text, ",") || depth+1 >= labels && (known || !bracketed) {
		return []cell.Cell{cell.At(label.Parse(text), where)}
	}
	if bracketed {
		text = text[1 : len(text)-1]
	}
	var cells []cell.Cell
	for part := range strings.SplitSeq(text, ",") {
		cells = append(cells, cell.At(label.Parse(strings.Trim(part, ` '"`)), where))
	}
	return cells
}

func (v *valueReader) listedEntries(id int, index []cell.Cell) error {
	if v.keyed && v.Kind == dataset.Param && !v.Positional && v.Len == 0 {
		v.Labelled = len(index)
	}
	if v.Positional = true; v.keyed && (v.Labelled == 0 || len(index) != v.Labelled) {
		return v.mixed(id)
	}
	for i, item := range v.items(id) {
		position := cell.At(label.OfNumber(float64(i+1)), v.nodes[item].Extent)
		if err := v.entries(item, append(index, position)); err != nil {
			return err
		}
	}
	return nil
}

func (v *valueReader) mixed(id int) error {
	return v.placeOf(id).Errorf("the value of %s mixes arrays and objects", v.Name).
		Hint(`use objects at every level, {"a": {"x": 1}}, arrays in the order of the sets, [[1]], or one array for each key, {"a": [1]}`)
}

func (j *tree) startsWithObject(id int) bool {
	return j.isArray(id) && int(j.nodes[id].next) > id+1 && j.isObject(id+1)
}

// isRecords tells an array of {"index": ..., "value": ...}, as `write` and Pyomo give.
func (j *tree) isRecords(id int) bool {
	if !j.startsWithObject(id) {
		return false
	}
	_, _, ok := j.record(id + 1)
	return ok
}

func (j *tree) record(id int) (index, value int, ok bool) {
	if keys := j.items(id); j.isObject(id) && len(keys) == 2 {
		names := j.spellings(keys)
		if i := slices.Index(names, "index"); i >= 0 && names[1-i] == "value" {
			return keys[i] + 1, keys[1-i] + 1, true
		}
	}
	return 0, 0, false
}

func (v *valueReader) records(id int) error {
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

func (v *valueReader) members(id int, index []cell.Cell) error {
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
			err = v.Add(index, member)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// tuple reads a label, or an array of them.
func (v *valueReader) tuple(id int) ([]cell.Cell, error) {
	items := []int{id}
	if v.isArray(id) {
		items = v.items(id)
	}
	cells := make([]cell.Cell, len(items))
	for i, item := range items {
		var err error
		if cells[i], err = v.label(item); err != nil {
			return nil, err
		}
	}
	return cells, nil
}

// label reads a key or a member.
func (v *valueReader) label(id int) (cell.Cell, error) {
	if text := v.spelling(id); v.isText(id) || len(text) > numeral.MaxExactDigits && numeral.AllDigits(text) {
		return cell.At(label.Parse(text), v.nodes[id].Extent), nil
	}
	c, err := v.scalar(id)
	if err == nil && dataset.IsBlank(c.Label) {
		err = v.placeOf(id).Errorf("a label of %s cannot be null", v.Name)
	}
	return c, err
}

// scalar reads a value. JSON has no infinity, so the texts "inf" and "-inf" stand for it.
func (v *valueReader) scalar(id int) (cell.Cell, error) {
	c, text := cell.Cell{Extent: v.nodes[id].Extent}, v.spelling(id)
	switch {
	case !v.isScalar(id):
		d := v.placeOf(id).Errorf("expected a number or a text for %s", v.Name)
		if v.Kind == dataset.Set && v.isObject(id) {
			d.Hint("an array of records fills a table, as in: table %s[key]: column", v.Name)
		}
		return c, d
	case !v.isText(id):
		c.Label, _ = literal(text)
	case text == "inf" || text == "-inf" || text == "Infinity" || text == "-Infinity":
		c.Label = numeral.Word(text)
	default:
		c.Label = label.Parse(text)
	}
	return c, nil
}
