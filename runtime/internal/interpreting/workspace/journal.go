package workspace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/resolve"
	"gdpl/internal/token"
	"gdpl/internal/value"
	"gdpl/lang"
	"gdpl/runtime/internal/interpreting/interp"
	"gdpl/runtime/internal/interpreting/load"
	"gdpl/runtime/internal/interpreting/walk"
)

// entry is a statement that is part of a workspace's model.
type entry struct {
	stmt  ast.Stmt
	file  string   // that it was loaded from, or ""
	doc   string   // its comment, or that of the declaration that it replaced
	names []string // that it declares
	slot  string   // what it fills whatever its name: the objective, or one data file
	uses  map[string]bool
}

// journal lists entries so that every name is declared before its use. Its methods return new journals.
type journal []*entry

// entryOf returns what a statement adds to the model, or nil if it adds nothing.
func (w *workspace) entryOf(stmt ast.Stmt, file string) *entry {
	lasting := func(s ast.Stmt) bool {
		switch s.(type) {
		case *ast.Assert:
			return !w.readsSolution(s)
		case ast.Decl, *ast.Import, *ast.Data:
			return true
		}
		return false
	}
	if !walk.Contains(stmt, lasting) {
		return nil
	}
	e := &entry{stmt: w.settled(stmt, lasting), file: file, uses: namesIn(stmt)}
	if decl, ok := stmt.(ast.Decl); ok {
		e.doc = decl.Header().Doc
		if old := w.journal.declaration(walk.NameOf(decl)); old != nil && e.doc == "" {
			e.doc = old.doc
		}
	}
	walk.Visit(e.stmt, e.declare)
	return e
}

func (e *entry) declare(stmt ast.Stmt) {
	if decl, ok := stmt.(ast.Decl); ok && walk.NameOf(decl) != "" {
		e.names = append(e.names, walk.NameOf(decl))
	}
	switch stmt := stmt.(type) {
	case *ast.TableDecl:
		for _, column := range stmt.Columns {
			e.names = append(e.names, column.Name.Name)
		}
	case *ast.Import:
		e.names = append(e.names, resolve.ModuleName(stmt))
	case *ast.Objective:
		e.slot = "objective"
	case *ast.Data:
		e.slot = "data " + load.SourceOf(stmt).Path
	}
}

// settled returns a statement as it can be run again later: without the commands inside it, and with the present
// values of result.objective and its like.
func (w *workspace) settled(stmt ast.Stmt, lasting func(ast.Stmt) bool) ast.Stmt {
	span := stmt.Where()
	text := []byte(span.Excerpt())
	walk.Visit(stmt, func(inner ast.Stmt) {
		if !walk.Contains(inner, lasting) {
			for at := inner.Where().Start; at < inner.Where().End; at++ {
				text[at-span.Start] = ' '
			}
		}
	})
	settled := string(text)
	if _, isPlot := stmt.(*ast.Plot); w.session.Last != nil && !isPlot && !slices.Contains(w.journal.names(), "result") {
		settled = withFields(settled, interp.FieldsOf(w.session.Last))
	}
	if settled != span.Excerpt() {
		if file, err := lang.Parse(span.Source.Name, []byte(settled)); err == nil && len(file.Stmts) == 1 {
			return file.Stmts[0]
		}
	}
	return stmt
}

func withFields(text string, fields map[string]value.Value) string {
	tokens := token.Scan(text)
	for i := len(tokens) - 3; i >= 0; i-- {
		field, known := fields[tokens[i+2].Text]
		if known && tokens[i].Text == "result" && tokens[i+1].Is(".") && (i == 0 || !tokens[i-1].Is(".")) {
			written := literal(field)
			if strings.HasPrefix(written, "-") {
				written = "(" + written + ")"
			}
			text = text[:tokens[i].Start] + written + text[tokens[i+2].End:]
		}
	}
	return text
}

// namesIn gives every name that a node's text holds, apart from members.
func namesIn(node ast.Node) map[string]bool {
	names := map[string]bool{}
	var before token.Token
	for _, t := range token.Scan(node.Where().Excerpt()) {
		if t.Kind == token.Name && !before.Is(".") {
			names[t.Text] = true
		}
		before = t
	}
	return names
}

func (e *entry) needs(other *entry) bool {
	return slices.ContainsFunc(other.names, func(name string) bool { return e.uses[name] })
}

// covers reports whether declaring the entry leaves nothing of those that it replaces.
func (e *entry) covers(replaced journal) bool {
	_, isPlain := replaced[0].stmt.(ast.Decl)
	_, isData := replaced[0].stmt.(*ast.Data)
	return isData || len(replaced) == 1 && isPlain && fmt.Sprintf("%T", e.stmt) == fmt.Sprintf("%T", replaced[0].stmt) &&
		!slices.ContainsFunc(replaced.names(), func(name string) bool { return !slices.Contains(e.names, name) })
}

// with adds an entry, in the place of those that declare one of its names. If it needs something that comes later,
// it goes to the end, and whatever needs it follows.
func (j journal) with(e *entry) (added, replaced journal) {
	if e == nil {
		return j, nil
	}
	clashes := func(old *entry) bool {
		return old.slot != "" && old.slot == e.slot ||
			slices.ContainsFunc(old.names, func(name string) bool { return slices.Contains(e.names, name) })
	}
	first := slices.IndexFunc(j, clashes)
	if first < 0 {
		return append(slices.Clip(j), e), nil
	}
	replaced = j.without(func(old *entry) bool { return !clashes(old) })
	after := j[first:].without(clashes)
	if e.slot == "" && !slices.ContainsFunc(after, e.needs) {
		return slices.Concat(j[:first], journal{e}, after), replaced
	}
	followers := after.dependents(journal{e})
	others := after.without(func(old *entry) bool { return slices.Contains(followers, old) })
	return slices.Concat(j[:first], others, journal{e}, followers), replaced
}

func (j journal) without(unwanted func(*entry) bool) journal {
	return slices.DeleteFunc(slices.Clone(j), unwanted)
}

// dependents lists the entries that need some others, directly or not.
func (j journal) dependents(roots journal) journal {
	needed := slices.Clone(roots)
	for _, e := range j {
		if slices.ContainsFunc(needed, e.needs) {
			needed = append(needed, e)
		}
	}
	return needed[len(roots):]
}

func (j journal) statements() []ast.Stmt {
	stmts := make([]ast.Stmt, len(j))
	for i, e := range j {
		stmts[i] = e.stmt
	}
	return stmts
}

func (j journal) names() (names []string) {
	for _, e := range j {
		names = append(names, e.names...)
	}
	return names
}

// declaration returns the entry that declares a name, or nil.
func (j journal) declaration(name string) *entry {
	for _, e := range j {
		if slices.Contains(e.names, name) {
			return e
		}
	}
	return nil
}

// handle is how a user refers to an entry: by its name, or else by its number.
func (j journal) handle(e *entry) string {
	if len(e.names) > 0 {
		return e.names[0]
	}
	return strconv.Itoa(slices.Index(j, e) + 1)
}

func (j journal) find(handles []string) (found journal, err error) {
	for _, handle := range handles {
		e := j.declaration(norm.NFC.String(handle))
		if number, err := strconv.Atoi(handle); err == nil && number >= 1 && number <= len(j) {
			e = j[number-1]
		}
		if e == nil {
			return nil, diag.Errorf(ast.Span{}, "nothing is named or numbered %s; :list shows what there is", handle).Suggest("%s", handle, j.names())
		}
		found = append(found, e)
	}
	return found, nil
}
