// Package json reads JSON data.
package json

import (
	"slices"

	"gdpl/internal/dataset"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/data/cell"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/match"
)

// shortestLooseName keeps names such as P and p, which models often tell apart, from being taken for each other.
const shortestLooseName = 3

// Read binds each top-level key, or the whole text if it is one value.
func Read(r *input.File, doc *input.Document) ([]*dataset.Binding, error) {
	j, err := scan(doc)
	if err != nil {
		return nil, err
	}
	if j.isObject(0) {
		if err := j.checkUnique(j.items(0)); err != nil {
			return nil, err
		}
	}
	if r.Target != "" || !j.isObject(0) {
		b, err := readTarget(r, j)
		return []*dataset.Binding{b}, err
	}
	var bindings []*dataset.Binding
	keys := j.items(0)
	written := j.spellings(keys)
	for i, key := range keys {
		decl, ok := lookupLoosely(r, written, i, j.placeOf, key)
		if !ok {
			continue
		}
		b, err := bind(r, j, decl, key, key+1)
		if err != nil {
			return nil, err
		}
		bindings = append(bindings, b)
	}
	return bindings, nil
}

// lookupLoosely finds the declaration for a top-level key, and warns if the model lacks it or spells it otherwise.
func lookupLoosely(r *input.File, written []string, i int, place func(int) dataset.Place, key int) (dataset.Decl, bool) {
	const mostWarnings = 50
	name, names := written[i], r.Schema.Names()
	if decl, ok := r.Schema.Lookup(label.Parse(name).Text); ok {
		return decl, true
	}
	if found := match.Names(name, names); len(found) == 1 && len(name) >= shortestLooseName {
		if meant := names[found[0]]; slices.Equal(match.Names(meant, written), []int{i}) {
			r.Warn(place(key).Errorf("%q is read as %s", name, meant))
			return r.Schema.Lookup(meant)
		}
	}
	if len(r.Warnings) < mostWarnings {
		r.WarnUnknown(place(key), name)
	}
	return dataset.Decl{}, false
}

// readTarget reads a file that holds one value, or of which the user wants one.
func readTarget(r *input.File, j *tree) (*dataset.Binding, error) {
	decl, named := r.Schema.Lookup(r.Target)
	if !named && r.Target == "" && (j.isScalar(0) || len(r.Schema.Tables()) == 0) {
		return nil, j.placeOf(0).Errorf("a JSON data file is an object with the model's names as its keys").
			Hint(`as in {"jobs": [1, 2], "rate": 0.5}`)
	}
	if !named {
		var err error
		if decl, err = r.OnlyTable(); err != nil {
			return nil, err
		}
	}
	if j.isObject(0) {
		keys := j.items(0)
		if i := slices.Index(j.spellings(keys), decl.Name); i >= 0 {
			return bind(r, j, decl, keys[i], keys[i]+1)
		}
	}
	return bind(r, j, decl, 0, 0)
}

func (j *tree) spellings(ids []int) []string {
	texts := make([]string, len(ids))
	for i, id := range ids {
		texts[i] = j.spelling(id)
	}
	return texts
}

// checkUnique refuses a key that stands twice in an object.
func (j *tree) checkUnique(keys []int) error {
	column := make([]label.Label, len(keys))
	for i, key := range keys {
		column[i] = label.Parse(j.spelling(key))
	}
	first, again := cell.FirstRepeat([][]label.Label{column}, len(keys))
	if again < 0 {
		return nil
	}
	return j.placeOf(keys[again]).Errorf("the key %q is repeated", j.spelling(keys[again])).
		NoteAt(j.placeOf(keys[first]).Span, "it first stands here")
}
