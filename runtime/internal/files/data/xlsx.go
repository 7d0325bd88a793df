package data

import (
	"bytes"
	"slices"

	"github.com/xuri/excelize/v2"

	"gdpl/internal/dataset"
)

func (r *reader) readWorkbook(content []byte) (bindings []*dataset.Binding, err error) {
	defer func() {
		if failure := recover(); failure != nil { // excelize trusts the references inside a workbook
			bindings, err = nil, r.errorf("this workbook is damaged: %v", failure)
		}
	}()
	// With both limits alike, nothing is unpacked to a temporary file.
	book, err := excelize.OpenReader(bytes.NewReader(content),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxFileSize, UnzipXMLSizeLimit: maxFileSize})
	if err != nil {
		return nil, r.errorf("this is not an XLSX workbook that can be read: %v", err).Hint("save it again as .xlsx or .csv")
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
func (r *reader) pairSheets(book *excelize.File) (sheets []string, tables dataset.Schema, err error) {
	all := book.GetSheetList()
	if r.options.sheet != "" {
		found := matches(r.options.sheet, all)
		if len(found) != 1 {
			return nil, nil, r.errorf("the workbook has no sheet %q", r.options.sheet).Hint("its sheets are %q", all)
		}
		all = all[found[0] : found[0]+1]
	}
	for _, table := range r.tables() {
		if found := matches(table.Name, all); len(found) == 1 && (r.target == "" || r.target == table.Name) {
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
		if r.target == "" {
			r.warn(suggest(r.errorf("the model has no table named like the sheet %q", sheet), sheet, declNames(r.tables())))
		}
	}
	return sheets, tables, nil
}

// pairUnnamed takes a workbook's only sheet, or the only one with the right headings, as a CSV file would be taken.
func (r *reader) pairUnnamed(book *excelize.File, sheets []string) ([]string, dataset.Schema, error) {
	if len(sheets) == 0 {
		return nil, nil, r.errorf("the workbook is empty")
	}
	table, err := r.onlyTable()
	if err != nil && len(sheets) > 1 && r.target == "" && len(r.tables()) > 1 {
		err = r.errorf("no sheet is named like a table: the sheets are %q, and the tables are %q", sheets, declNames(r.tables())).
			Hint("rename the sheets, or pair them one by one: --data %s=%s", r.tables()[0].Name, r.with("sheet="+sheets[0]))
	}
	if err != nil || len(sheets) == 1 {
		return sheets, dataset.Schema{table}, err
	}
	fitting := slices.DeleteFunc(slices.Clone(sheets), func(sheet string) bool {
		_, h, err := r.openSheet(book, sheet, table)
		return err != nil || h.layout.matched() < len(h.layout)
	})
	if len(fitting) == 1 {
		return fitting, dataset.Schema{table}, nil
	}
	return nil, nil, r.errorf("which sheet holds the table %s? The sheets are %q", table.Name, sheets).
		Hint("name the sheet like the table, or after the file: %s", r.with("sheet="+append(fitting, sheets...)[0]))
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

func (r *reader) readSheet(book *excelize.File, sheet string, table dataset.Decl) (*dataset.Binding, error) {
	g, h, err := r.openSheet(book, sheet, table)
	if err != nil {
		return nil, err
	}
	// Numbers come typed, so whatever is left to read was entered as text, by a convention that nothing shows.
	b, err := r.readGrid(&gridTable{grid: g, header: h}, table, habit{usual: decimalPoint}, len(g.texts))
	if g.calculated != nil {
		r.warn(g.calculated.Errorf("formulas such as this one were saved without their values, and are calculated here").
			Hint("for a spreadsheet program's own values, open the workbook in one and save it again"))
	}
	return b, err
}

func (r *reader) openSheet(book *excelize.File, sheet string, table dataset.Decl) (*sheetGrid, header, error) {
	texts, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	if err != nil {
		return nil, header{}, r.errorf("the sheet %q cannot be read: %v", sheet, err)
	}
	g := &sheetGrid{book: book, file: r.name, sheet: sheet, texts: texts, dates: map[int]bool{}}
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		g.from1904 = *properties.Date1904
	}
	if err := g.unmerge(); err != nil {
		return nil, header{}, r.errorf("the sheet %q cannot be read: %v", sheet, err)
	}
	h, err := findHeader(g, table)
	if err == nil && h.texts == nil {
		err = r.errorf("the sheet %q is empty", sheet)
	}
	return g, h, err
}
