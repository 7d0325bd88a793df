// Package xlsx reads workbooks.
package xlsx

import (
	"bytes"
	"slices"

	"github.com/xuri/excelize/v2"

	"gdpl/internal/dataset"
	"gdpl/runtime/internal/files/data/input"
	"gdpl/runtime/internal/files/data/match"
	"gdpl/runtime/internal/files/data/tabular"
)

// workbook reads the sheets of one file.
type workbook struct{ *input.File }

// Read binds the sheets of a workbook.
func Read(file *input.File, content []byte) (bindings []*dataset.Binding, err error) {
	r := workbook{file}
	defer func() {
		if failure := recover(); failure != nil { // excelize trusts the references inside a workbook
			bindings, err = nil, r.Errorf("this workbook is damaged: %v", failure)
		}
	}()
	// With both limits alike, nothing is unpacked to a temporary file.
	book, err := excelize.OpenReader(bytes.NewReader(content),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: input.MaxSize, UnzipXMLSizeLimit: input.MaxSize})
	if err != nil {
		return nil, r.Errorf("this is not an XLSX workbook that can be read: %v", err).Hint("save it again as .xlsx or .csv")
	}
	defer func() { _ = book.Close() }()

	sheets, tables, err := r.pairSheets(book)
	if err != nil {
		return nil, err
	}
	for i, sheet := range sheets {
		b, err := r.readSheet(book, sheet, tables[i])
		if err != nil {
			return nil, err
		}
		bindings = append(bindings, b)
	}
	return bindings, nil
}

// pairSheets decides which sheets are read, and the table that each fills.
func (r workbook) pairSheets(book *excelize.File) (sheets []string, tables dataset.Schema, err error) {
	all := book.GetSheetList()
	if r.Options.Sheet != "" {
		found := match.Names(r.Options.Sheet, all)
		if len(found) != 1 {
			return nil, nil, r.Errorf("the workbook has no sheet %q", r.Options.Sheet).Hint("its sheets are %q", all)
		}
		all = all[found[0] : found[0]+1]
	}
	for _, table := range r.Schema.Tables() {
		if found := match.Names(table.Name, all); len(found) == 1 && (r.Target == "" || r.Target == table.Name) {
			sheets, tables = append(sheets, all[found[0]]), append(tables, table)
		}
	}
	others := slices.DeleteFunc(slices.Clone(all), func(sheet string) bool {
		visible, _ := book.GetSheetVisible(sheet)
		return slices.Contains(sheets, sheet) || len(all) > 1 && (!visible || isEmptySheet(book, sheet))
	})
	if sheets == nil {
		return r.pairUnnamed(book, others)
	}
	for _, sheet := range others {
		if r.Target == "" {
			r.Warn(r.Errorf("the model has no table named like the sheet %q", sheet).Suggest("%q", sheet, r.Schema.Tables().Declared()))
		}
	}
	return sheets, tables, nil
}

// pairUnnamed takes a workbook's only sheet, or the only one with the right headings, as a CSV file would be taken.
func (r workbook) pairUnnamed(book *excelize.File, sheets []string) ([]string, dataset.Schema, error) {
	if len(sheets) == 0 {
		return nil, nil, r.Errorf("the workbook is empty")
	}
	table, err := r.OnlyTable()
	if err != nil && len(sheets) > 1 && r.Target == "" && len(r.Schema.Tables()) > 1 {
		err = r.Errorf("no sheet is named like a table: the sheets are %q, and the tables are %q", sheets, r.Schema.Tables().Declared()).
			Hint("rename the sheets, or pair them one by one: --data %s=%s", r.Schema.Tables()[0].Name, r.With("sheet="+sheets[0]))
	}
	if err != nil || len(sheets) == 1 {
		return sheets, dataset.Schema{table}, err
	}
	fitting := slices.DeleteFunc(slices.Clone(sheets), func(sheet string) bool {
		_, h, err := r.openSheet(book, sheet, table)
		return err != nil || h.Layout.Matched() < len(h.Layout)
	})
	if len(fitting) == 1 {
		return fitting, dataset.Schema{table}, nil
	}
	return nil, nil, r.Errorf("which sheet holds the table %s? The sheets are %q", table.Name, sheets).
		Hint("name the sheet like the table, or after the file: %s", r.With("sheet="+append(fitting, sheets...)[0]))
}

func isEmptySheet(book *excelize.File, sheet string) bool {
	rows, err := book.Rows(sheet)
	if err != nil {
		return true // a chart
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if cells, _ := rows.Columns(); len(cells) > 0 {
			return false
		}
	}
	return true
}

func (r workbook) readSheet(book *excelize.File, sheet string, table dataset.Decl) (*dataset.Binding, error) {
	g, h, err := r.openSheet(book, sheet, table)
	if err != nil {
		return nil, err
	}
	// Numbers come typed, so whatever is left to read was entered as text, by a convention that nothing shows.
	b, err := tabular.Read(r.File, tabular.Source{Grid: g, Header: h, Habit: tabular.HabitOf('\t'), Size: len(g.texts)}, table)
	if g.calculated != nil {
		r.Warn(g.calculated.Errorf("formulas such as this one were saved without their values, and are calculated here").
			Hint("for a spreadsheet program's own values, open the workbook in one and save it again"))
	}
	return b, err
}

func (r workbook) openSheet(book *excelize.File, sheet string, table dataset.Decl) (*sheetGrid, tabular.Header, error) {
	texts, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	if err != nil {
		return nil, tabular.Header{}, r.Errorf("the sheet %q cannot be read: %v", sheet, err)
	}
	g := &sheetGrid{book: book, file: r.Name, sheet: sheet, texts: texts, dates: map[int]bool{}}
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		g.from1904 = *properties.Date1904
	}
	if err := g.unmerge(); err != nil {
		return nil, tabular.Header{}, r.Errorf("the sheet %q cannot be read: %v", sheet, err)
	}
	h, err := tabular.FindHeader(g, table)
	if err == nil && h.Texts == nil {
		err = r.Errorf("the sheet %q is empty", sheet)
	}
	return g, h, err
}
