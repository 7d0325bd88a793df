package data

import (
	"slices"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
)

// shortestLooseName keeps names such as P and p, which models often tell apart, from being taken for each other.
const shortestLooseName = 3

func (r *reader) readJSON(doc *document) ([]*dataset.Binding, error) {
	j, err := scanJSON(doc)
	if err != nil {
		return nil, err
	}
	if j.isObject(0) {
		if err := j.checkUnique(j.items(0)); err != nil {
			return nil, err
		}
	}
	if r.target != "" || !j.isObject(0) {
		b, err := r.readJSONTarget(j)
		return []*dataset.Binding{b}, err
	}
	var bindings []*dataset.Binding
	keys := j.items(0)
	written := j.spellings(keys)
	for i, key := range keys {
		decl, ok := r.lookupLoosely(written, i, j.placeOf, key)
		if !ok {
			continue
		}
		b, err := r.bindJSON(j, decl, key, key+1)
		if err != nil {
			return nil, err
		}
		bindings = append(bindings, b)
	}
	return bindings, nil
}

// lookupLoosely finds the declaration for a top-level key, and warns if the model lacks it or spells it otherwise.
func (r *reader) lookupLoosely(written []string, i int, place func(int) dataset.Place, key int) (dataset.Decl, bool) {
	const mostWarnings = 50
	name, names := written[i], r.schema.Names()
	if decl, ok := r.schema.Lookup(label.Parse(name).Text); ok {
		return decl, true
	}
	if found := matches(name, names); len(found) == 1 && len(name) >= shortestLooseName {
		if meant := names[found[0]]; slices.Equal(matches(meant, written), []int{i}) {
			r.warn(place(key).Errorf("%q is read as %s", name, meant))
			return r.schema.Lookup(meant)
		}
	}
	if len(r.warnings) < mostWarnings {
		r.warnUnknown(place(key), name)
	}
	return dataset.Decl{}, false
}

// readJSONTarget reads a file that holds one value, or of which the user wants one.
func (r *reader) readJSONTarget(j *jsonDocument) (*dataset.Binding, error) {
	decl, named := r.schema.Lookup(r.target)
	if !named && r.target == "" && (j.isScalar(0) || len(r.tables()) == 0) {
		return nil, j.placeOf(0).Errorf("a JSON data file is an object with the model's names as its keys").
			Hint(`as in {"jobs": [1, 2], "rate": 0.5}`)
	}
	if !named {
		var err error
		if decl, err = r.onlyTable(); err != nil {
			return nil, err
		}
	}
	if j.isObject(0) {
		keys := j.items(0)
		if i := slices.Index(j.spellings(keys), decl.Name); i >= 0 {
			return r.bindJSON(j, decl, keys[i], keys[i]+1)
		}
	}
	return r.bindJSON(j, decl, 0, 0)
}

func (j *jsonDocument) spellings(ids []int) []string {
	texts := make([]string, len(ids))
	for i, id := range ids {
		texts[i] = j.spelling(id)
	}
	return texts
}

// checkUnique refuses a key that stands twice in an object.
func (j *jsonDocument) checkUnique(keys []int) error {
	column := make([]label.Label, len(keys))
	for i, key := range keys {
		column[i] = label.Parse(j.spelling(key))
	}
	first, again := firstRepeat([][]label.Label{column}, len(keys))
	if again < 0 {
		return nil
	}
	return j.placeOf(keys[again]).Errorf("the key %q is repeated", j.spelling(keys[again])).
		NoteAt(j.placeOf(keys[first]).Span, "it first stands here")
}
