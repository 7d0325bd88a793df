// Package workbook streams the filled cells out of an XLSX file (ECMA-376), so that time and memory follow their number.
// It also adds sheets to one. excelize does neither: it fills every row out to its last formatted cell.
package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Book is a workbook. Its sheets are read when they are first asked for.
type Book struct {
	Sheets   []*Sheet
	From1904 bool              // its days count from 1904, as on old Macs
	Names    map[string]string // the formula of each defined name, in lower case

	files            []*zip.File
	main, stylesPart string
	codes            map[int]string // of number formats, by id
	parts            map[string]*zip.File
	room             int64 // the bytes that may still be unpacked
	texts            []string
	formats          []Format // by style
	recalculate      bool     // it asks to be calculated when it is opened
}

// ErrTooLarge is the error for a workbook that unpacks to more than Open allows.
var ErrTooLarge = errors.New("too large")

// Open reads all but the sheets. No more than limit bytes will be unpacked.
func Open(content []byte, limit int64) (*Book, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	b := &Book{parts: map[string]*zip.File{}, files: archive.File, room: limit, codes: map[int]string{}, Names: map[string]string{}}
	for _, file := range archive.File {
		b.parts[partName("", file.Name)] = file
	}
	top, err := b.relations("")
	if err != nil {
		return nil, err
	}
	b.main = top["officeDocument"]
	related, err := b.relations(b.main)
	if err != nil {
		return nil, err
	}
	if err := b.scan(b.main, func(t *tags) { b.readEntry(t, related) }); err != nil {
		return nil, err
	}
	if part := related["sharedStrings"]; b.parts[part] != nil {
		err = b.scan(part, b.readSharedText)
	}
	if b.stylesPart = related["styles"]; err == nil && b.parts[b.stylesPart] != nil {
		err = b.readStyles(b.stylesPart)
	}
	return b, err
}

func partName(folder, target string) string {
	if target = strings.ReplaceAll(target, `\`, "/"); strings.HasPrefix(target, "/") {
		folder = ""
	}
	return strings.ToLower(strings.TrimPrefix(path.Join(folder, target), "/"))
}

// scan visits the tags of a part. The archive refuses a part that is longer than it declares.
func (b *Book) scan(part string, visit func(*tags)) error {
	file := b.parts[part]
	if file == nil {
		return fmt.Errorf("it has no part %q", part)
	}
	if file.UncompressedSize64 > uint64(b.room) {
		return ErrTooLarge
	}
	b.room -= int64(file.UncompressedSize64)
	in, err := file.Open()
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }()
	t := newTags(in)
	for t.next() {
		visit(t)
	}
	return t.failure()
}

func relationsOf(part string) string {
	folder, name := path.Split(part)
	return folder + "_rels/" + name + ".rels"
}

// relations returns the parts that a part refers to, both by their ids and by their kinds.
func (b *Book) relations(part string) (map[string]string, error) {
	folder, _ := path.Split(part)
	related := map[string]string{}
	return related, b.scan(relationsOf(part), func(t *tags) {
		if t.opens("Relationship") {
			target := partName(folder, t.get("Target"))
			related["#"+t.get("Id")], related[path.Base(t.get("Type"))] = target, target
		}
	})
}

func (b *Book) readEntry(t *tags, related map[string]string) {
	switch {
	case t.opens("workbookPr"):
		b.From1904 = b.From1904 || t.isSet("date1904")
	case t.opens("calcPr"):
		b.recalculate = t.isSet("fullCalcOnLoad")
	case t.opens("sheet"):
		hidden := strings.HasSuffix(strings.ToLower(t.get("state")), "hidden")
		b.Sheets = append(b.Sheets, &Sheet{Name: t.get("name"), Hidden: hidden, book: b, part: related["#"+t.get("id")]})
	case t.opens("definedName"):
		name := strings.ToLower(t.get("name"))
		if index, err := strconv.Atoi(t.get("localSheetId")); err == nil && 0 <= index && index < len(b.Sheets) {
			name = strings.ToLower(b.Sheets[index].Name) + "!" + name
		}
		b.Names[name] = t.content(false)
	}
}

func (b *Book) readSharedText(t *tags) {
	if t.opens("si") {
		b.texts = append(b.texts, unguard(t.content(true)))
	}
}

func (b *Book) readStyles(part string) error {
	inCellStyles, inFormats := false, false
	return b.scan(part, func(t *tags) {
		id, _ := strconv.Atoi(t.get("numFmtId"))
		switch {
		case string(t.name) == "numFmts":
			inFormats = !t.closes && !t.empty
		case t.opens("numFmt") && inFormats:
			b.codes[id] = t.get("formatCode")
		case string(t.name) == "cellXfs":
			inCellStyles = !t.closes && !t.empty
		case t.opens("xf") && inCellStyles:
			b.formats = append(b.formats, formatOf(id, b.codes[id]))
		}
	})
}

// Sheet finds a sheet by its name, in any case, or returns nil.
func (b *Book) Sheet(name string) *Sheet {
	for i := 0; b != nil && i < len(b.Sheets); i++ {
		if strings.EqualFold(b.Sheets[i].Name, name) {
			return b.Sheets[i]
		}
	}
	return nil
}

var guarded = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`) })

// unguard restores the characters that XML cannot hold, which a workbook writes as _x000D_.
func unguard(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return guarded().ReplaceAllStringFunc(text, func(code string) string {
		char, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(char))
	})
}
