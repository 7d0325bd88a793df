// Package xlsx reads workbooks.
package xlsx

import (
	"errors"
	"slices"

	"gdpl/internal/dataset"
	"gdpl/internal/spell"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/match"
	"gdpl/runtime/internal/files/data/tabular"
	"gdpl/runtime/internal/files/workbook"
	"gdpl/runtime/internal/files/workbook/formula"
)

// reader pairs the sheets of one workbook with the model's names.
type reader struct {
	file       *input.File
	book       *workbook.Book
	calculator *formula.Calculator
	tables     []*tabular.Table
	unnamed    string // the table that was known by its headings, so the names of sheets mean little
}

// Read binds the sheets of a workbook.
func Read(file *input.File, content []byte) ([]*dataset.Binding, error) {
	if len(content) == 0 {
		return nil, file.Errorf("the file is empty")
	}
	book, err := workbook.Open(content, input.MaxSize)
	if errors.Is(err, workbook.ErrTooLarge) {
		return nil, tooLarge(file)
	} else if err != nil {
		return nil, file.Errorf("this is not an XLSX workbook that can be read: %v", err).Hint("save it again as .xlsx or .csv")
	}
	r := &reader{file: file, book: book, calculator: formula.New(book)}
	sheets := book.Sheets
	if name := file.Options.Sheet; name != "" {
		found := match.Names(name, namesOf(sheets))
		if len(found) != 1 {
			return nil, file.Errorf("the workbook has no sheet %q", name).Hint("its sheets are %q", namesOf(sheets))
		}
		sheets = sheets[found[0] : found[0]+1]
	}
	if err := r.readSheets(sheets); err != nil {
		return nil, err
	}
	return tabular.Finish(r.tables...)
}

func tooLarge(file *input.File) error {
	return file.Errorf("the sheets of a workbook may unpack to %d MB at most", input.MaxSize>>20).Hint("save the table as .csv")
}

func namesOf(sheets []*workbook.Sheet) (names []string) {
	for _, sheet := range sheets {
		names = append(names, sheet.Name)
	}
	return names
}

// readSheets takes the sheets that are named like a declaration, and then, if no table has its sheet, one with a table's
// headings. Any other may hold settings.
func (r *reader) readSheets(sheets []*workbook.Sheet) error {
	others, hasTable := slices.Clone(sheets), false
	for _, decl := range r.wanted() {
		if found := match.Names(decl.Name, namesOf(sheets)); len(found) == 1 && r.suits(sheets[found[0]], decl) {
			if err := r.gather(sheets[found[0]], decl); err != nil {
				return err
			}
			others = slices.DeleteFunc(others, func(sheet *workbook.Sheet) bool { return sheet == sheets[found[0]] })
			hasTable = hasTable || decl.Kind == dataset.Table
		}
	}
	if r.file.Target != "" && r.tables != nil {
		return nil
	}
	others = slices.DeleteFunc(others, func(sheet *workbook.Sheet) bool { return len(sheets) > 1 && (sheet.Hidden || sheet.IsEmpty()) })
	if table, err := r.file.OnlyTable(); err == nil && !hasTable {
		if others, err = r.gatherUnnamed(others, table); err != nil {
			return err
		}
	}
	return r.readOthers(others)
}

// wanted lists the declarations that a sheet may fill.
func (r *reader) wanted() dataset.Schema {
	return slices.DeleteFunc(slices.Clone(r.file.Schema), func(decl dataset.Decl) bool {
		return decl.Kind != dataset.Table && !input.FitsRows(decl) || r.file.Target != "" && r.file.Target != decl.Name
	})
}

// suits keeps a set or a param from taking a sheet that is empty, or that a table has a claim to by its name or its headings.
func (r *reader) suits(sheet *workbook.Sheet, decl dataset.Decl) bool {
	if decl.Kind == dataset.Table || r.file.Target != "" {
		return true
	}
	names := r.wanted().Declared()
	if found := match.Names(sheet.Name, names); len(found) != 1 || names[found[0]] != decl.Name || sheet.IsEmpty() ||
		match.Names(sheet.Name, r.file.Schema.Tables().Declared()) != nil {
		return false
	}
	table, err := r.file.OnlyTable()
	return err != nil || table.Kind != dataset.Table || match.Names(table.Name, namesOf(r.book.Sheets)) != nil || !r.serves(sheet, table)
}

// gatherUnnamed takes the only sheet with the right headings, as a CSV file would be taken, and returns the others.
func (r *reader) gatherUnnamed(sheets []*workbook.Sheet, table dataset.Decl) ([]*workbook.Sheet, error) {
	if r.tables != nil && table.Kind != dataset.Table {
		return sheets, nil
	}
	fitting := slices.DeleteFunc(slices.Clone(sheets), func(sheet *workbook.Sheet) bool { return !r.serves(sheet, table) })
	switch len(fitting) {
	case 0:
		return sheets, nil
	case 1:
		r.unnamed = table.Name
		return slices.DeleteFunc(sheets, func(sheet *workbook.Sheet) bool { return sheet == fitting[0] }), r.gather(fitting[0], table)
	}
	return nil, r.whichSheet(table, sheets, fitting[0])
}

func (r *reader) whichSheet(table dataset.Decl, sheets []*workbook.Sheet, likely *workbook.Sheet) error {
	return r.file.Errorf("which sheet holds the table %s? The sheets are %q", table.Name, namesOf(sheets)).
		Hint("name the sheet like the table, or after the file: %s", r.file.With("sheet="+likely.Name))
}

// readOthers takes the settings among the remaining sheets, and reports the rest.
func (r *reader) readOthers(sheets []*workbook.Sheet) error {
	var unread []*workbook.Sheet
	for _, sheet := range sheets {
		tables, err := r.settings(sheet)
		if err != nil {
			return err
		}
		if r.tables = append(r.tables, tables...); tables == nil {
			unread = append(unread, sheet)
		}
	}
	if r.tables == nil {
		return r.explainNone(unread)
	}
	names := slices.DeleteFunc(r.file.Schema.Declared(), func(name string) bool { return name == r.unnamed })
	for _, sheet := range unread {
		if r.file.Target == "" && (r.unnamed == "" || spell.Nearest(sheet.Name, names) != "") {
			r.file.Warn(r.file.Errorf("the model has no table, param or set named like the sheet %q", sheet.Name).Suggest("%q", sheet.Name, names))
		}
	}
	return nil
}

func (r *reader) settings(sheet *workbook.Sheet) ([]*tabular.Table, error) {
	const longest = 1 << 20 // bytes: a larger sheet is not worth reading to see whether it holds settings
	if sheet.Size() > longest {
		return nil, nil
	}
	source, err := r.open(sheet)
	if err != nil {
		return nil, err
	}
	if settings := tabular.FindSettings(r.file, source.Grid, sheet.Name); settings.Found > 0 {
		return settings.Gather(r.file, source)
	}
	return nil, nil
}

// explainNone says why none of some sheets could be read.
func (r *reader) explainNone(sheets []*workbook.Sheet) error {
	if len(sheets) == 0 {
		return r.file.Errorf("the workbook is empty")
	}
	table, err := r.file.OnlyTable()
	switch tables := r.file.Schema.Tables(); {
	case err != nil && len(sheets) > 1 && r.file.Target == "" && len(tables) > 1:
		return r.file.Errorf("no sheet is named like a table: the sheets are %q, and the tables are %q", namesOf(sheets), tables.Declared()).
			Hint("rename the sheets, or pair them one by one: --data %s=%s", tables[0].Name, r.file.With("sheet="+sheets[0].Name))
	case err != nil:
		return err
	case len(sheets) == 1:
		return r.gather(sheets[0], table)
	}
	return r.whichSheet(table, sheets, sheets[0])
}

func (r *reader) open(sheet *workbook.Sheet) (tabular.Source, error) {
	g := &grid{reader: r, Sheet: sheet}
	err := sheet.Load()
	if err == nil {
		err = g.indexMerged()
	}
	if errors.Is(err, workbook.ErrTooLarge) {
		err = tooLarge(r.file)
	} else if err != nil {
		err = r.file.Errorf("the sheet %q cannot be read: %v", sheet.Name, err).Hint("save it again as .xlsx or .csv")
	}
	// Numbers come typed, so whatever is left to read was entered as text, by a convention that no separator shows.
	return tabular.Source{Grid: g, Habit: tabular.HabitOf(0), Size: len(sheet.Rows)}, err
}

func (r *reader) serves(sheet *workbook.Sheet, decl dataset.Decl) bool {
	source, err := r.open(sheet)
	if err == nil {
		source.Header, err = tabular.FindHeader(source.Grid, decl)
	}
	return err == nil && source.Header.Serves
}

func (r *reader) gather(sheet *workbook.Sheet, decl dataset.Decl) error {
	source, err := r.open(sheet)
	if err != nil {
		return err
	}
	if source.Header, err = tabular.FindHeader(source.Grid, decl); err != nil {
		return err
	} else if source.Header.Texts == nil {
		return r.file.Errorf("the sheet %q is empty", sheet.Name)
	}
	table, err := tabular.Gather(r.file, source, decl)
	r.tables = append(r.tables, table)
	return err
}
